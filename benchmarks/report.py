"""The benchmarks' results as Markdown."""

import platform
import re
from contextlib import suppress
from importlib.metadata import version
from pathlib import Path

from benchmarks.harness import Comparison, Measurement
from docs.generate.blocks import markdown_table


def tables(rows: list[Comparison | Measurement]) -> str:
    """Every comparison, then every measurement."""
    comparisons = [
        (
            row.work,
            row.baseline,
            _duration(row.seconds),
            _duration(row.baseline_seconds),
            f"**{_ratio(row.ratio)}**",
            row.agreement if row.agrees else f"DISAGREE: {row.agreement}",
        )
        for row in rows
        if isinstance(row, Comparison)
    ]
    header = ("work", "baseline", "lvstates", "baseline's time", "ratio", "agreement")
    others = [(row.work, row.result) for row in rows if isinstance(row, Measurement)]
    return f"{markdown_table(header, comparisons)}\n\n{markdown_table(('work', 'result'), others)}"


def headline(rows: list[Comparison | Measurement]) -> str:
    """For each kind of work, the speed-up over the usual method and over the closest rival."""
    groups: dict[str, list[Comparison]] = {}
    for row in rows:
        if isinstance(row, Comparison) and row.headline:
            groups.setdefault(row.headline, []).append(row)
    cells = [
        (
            work,
            _duration(usual.seconds),
            _beside(usual),
            _beside(min(others, key=lambda row: row.ratio)) if others else "no other was tried",
        )
        for work, (usual, *others) in groups.items()
    ]
    return markdown_table(
        ("work", "time", "against the baseline", "against the closest rival"), cells
    )


def machine() -> str:
    """The processor and the versions that matter."""
    processor = platform.machine()
    with suppress(OSError, IndexError):
        processor = re.findall(r"model name\s*: (.*)", Path("/proc/cpuinfo").read_text())[0]
    packages = ", ".join(f"{name} {version(name)}" for name in ("numba", "numpy", "scipy"))
    return f"One core of: {processor}. Python {platform.python_version()}, {packages}."


def _beside(row: Comparison) -> str:
    return f"**{_ratio(row.ratio)}** {row.baseline}"


def _ratio(ratio: float) -> str:
    return f"{float(f'{ratio:.3g}'):,g}×"


def _duration(seconds: float) -> str:
    return f"{seconds:.3g} s" if seconds >= 0.9995 else f"{1000 * seconds:.3g} ms"
