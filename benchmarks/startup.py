"""How long a command takes in a new process, with an empty cache of kernels and with a full one."""

import os
import resource
import subprocess
import sys
from collections.abc import Iterator
from pathlib import Path
from statistics import median
from tempfile import TemporaryDirectory

from benchmarks.harness import Measurement

EXAMPLE = Path(__file__).parents[1] / "examples" / "competitors.csv"
REPEATS = 5


def measure() -> Iterator[Measurement]:
    for command in ("states", "simulate"):
        with TemporaryDirectory() as cache:
            first, *later = (_seconds(command, cache) for _ in range(1 + REPEATS))
        yield Measurement(
            f"`lvstates {command}` on five species, from start to exit",
            f"{first:.2f} s with nothing compiled, then {median(later):.2f} s",
        )


def _seconds(command: str, cache: str) -> float:
    """The processor time of one call."""
    before = _time_of_children()
    subprocess.run(
        [sys.executable, "-m", "lvstates", command, EXAMPLE],
        env=os.environ | {"NUMBA_CACHE_DIR": cache},
        capture_output=True,
        check=True,
    )
    return _time_of_children() - before


def _time_of_children() -> float:
    usage = resource.getrusage(resource.RUSAGE_CHILDREN)
    return usage.ru_utime + usage.ru_stime
