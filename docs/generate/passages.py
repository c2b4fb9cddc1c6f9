"""The passages of the manual that are made from the code and from results/reference."""

import inspect
import re
import subprocess
import sys
import tempfile
from collections.abc import Callable
from functools import cache
from typing import Any

import click
import pandas as pd
import yaml

import lvstates
from docs.generate.blocks import ROOT, markdown_table
from lvstates.cli.main import main
from lvstates.io.store import read_table
from lvstates.reproduce.config import validate
from lvstates.reproduce.drawing import fill_caption
from lvstates.reproduce.jobs import Stage
from lvstates.reproduce.ledger import VERDICTS, readable_claims
from lvstates.reproduce.plan import Plan, figure_label
from lvstates.reproduce.reference import REFERENCE
from lvstates.reproduce.runner import load_arguments


def rule_graph() -> str:
    """Snakemake's graph of the rules behind the default target."""
    with tempfile.TemporaryDirectory() as folder:
        command = ["lvstates", "reproduce", "--directory", folder, "--", "--rulegraph"]
        dot = subprocess.run(
            [sys.executable, "-m", *command], check=True, capture_output=True, text=True
        ).stdout
    rules = dict(re.findall(r'(\d+)\[label = "(\w+)"', dot))
    links = {(rules[a], rules[b]) for a, b in re.findall(r"(\d+) -> (\d+)", dot)}
    arrows = [f"    {a} --> {b}" for a, b in sorted(links) if b not in (a, "all")]
    return "\n".join(["```mermaid", "flowchart TB", *arrows, "```"])


def gallery() -> str:
    """Every reference figure with its caption."""
    plan, parts = _reference_plan(), []
    for chapter in plan.chapters:
        parts += [f"## {chapter.title}", chapter.source]
        for job in (job for job in chapter.jobs if job.stage is Stage.FIGURES):
            order = plan.order(job.stage, job.name)
            parts += [
                f"### {figure_label(job.name)}. {job.title}",
                f'<img src="../{REFERENCE}/figures/{job.name}.png" width="680" alt="">',
                f"<p>{' '.join(fill_caption(order, load_arguments(order)).split())}</p>",
            ]
    return "\n\n".join(parts)


def verdict_counts() -> str:
    """How many claims of each paper have each verdict."""
    counts = pd.crosstab(_claims()["paper"], _claims()["verdict"])
    counts = counts.reindex(columns=list(VERDICTS), fill_value=0)
    rows = [
        (chapter.title, *counts.loc[chapter.name])
        for chapter in _reference_plan().chapters
        if chapter.name in counts.index
    ]
    return markdown_table(("paper", *VERDICTS), rows)


def open_claims() -> str:
    """The claims that are not confirmed."""
    rows = [
        (
            f"{claim['paper']}, {claim['place']}",
            claim["statement"],
            f"{claim['quantity']}: **{claim['value']}**",
            claim["verdict"],
        )
        for claim in readable_claims(_claims().query("verdict != 'confirmed'"))
    ]
    cells = [[cell.replace("|", r"\|") for cell in row] for row in rows]
    return markdown_table(("where", "statement", "measured", "verdict"), cells)


def python_reference() -> str:
    """The signature and docstring of each public name: functions, then types, then errors."""
    values = {name: getattr(lvstates, name) for name in lvstates.__all__}
    errors = [name for name in values if name.endswith("Error")]
    functions = [name for name in values if inspect.isfunction(values[name])]
    types = [name for name in values if name not in errors + functions]
    groups = {"Functions": functions, "Types": types, "Errors": errors}
    index = [
        (title, ", ".join(f"[`{name}`](#{name.lower()})" for name in names))
        for title, names in groups.items()
    ]
    parts = [markdown_table(("kind", "names"), index)]
    for title, names in groups.items():
        parts += [f"## {title}", *(_documented(name, values[name]) for name in names)]
    return "\n\n".join(parts)


def command_reference() -> str:
    """What --help prints for each command."""
    parts = []
    for name, command in main.commands.items():
        context = click.Context(command, info_name=f"lvstates {name}", terminal_width=98)
        parts += [f"## lvstates {name}", f"```text\n{command.get_help(context)}\n```"]
    return "\n\n".join(parts)


def _documented(name: str, value: Any, heading: str = "###") -> str:
    """A numpydoc docstring as Markdown, followed by those of any public methods."""
    summary, *sections = re.split(r"\n\n(\w[\w ]*)\n-{3,}\n", inspect.getdoc(value) or "")
    parts = [f"{heading} {name}", summary]
    if inspect.isroutine(value) or "Parameters" in sections:
        parts.insert(1, f"```python\n{_signature(name, value)}\n```")
    for title, text in zip(sections[::2], sections[1::2], strict=True):
        if title in ("Parameters", "Attributes", "Returns", "Raises"):
            entries = re.findall(r"^(\S.*?)(?: : (.*))?\n((?: +.*\n?)+)", text, re.MULTILINE)
            text = "\n".join(
                f"- `{key}`{kind and f' ({kind})'}: {' '.join(meaning.split())}"
                for key, kind, meaning in entries
            )
        parts += [f"**{title}**", re.sub(r"(?m)^>>>.*(\n.+)*", r"```pycon\n\g<0>\n```", text)]
    for member in vars(value) if inspect.isclass(value) else ():
        if not member.startswith("_") and inspect.isroutine(getattr(value, member)):
            parts.append(_documented(f"{name}.{member}", getattr(value, member), "####"))
    return "\n\n".join(parts)


def _signature(name: str, function: Any) -> str:
    bare = [
        parameter.replace(annotation=parameter.empty)
        for parameter in inspect.signature(function).parameters.values()
        if parameter.name != "self"
    ]
    return f"{name}{inspect.Signature(bare)}"


@cache
def _claims() -> pd.DataFrame:
    return read_table(ROOT / REFERENCE / "claims.parquet")


@cache
def _reference_plan() -> Plan:
    config = validate(yaml.safe_load((ROOT / "config.yaml").read_bytes()))["paper"]
    return Plan(config, "paper", ROOT / "workflow" / "report", tables=str(ROOT / REFERENCE))


PASSAGES: dict[tuple[str, str], Callable[[], str]] = {
    ("README.md", "verdicts"): verdict_counts,
    ("docs/architecture.md", "rule-graph"): rule_graph,
    ("docs/claims.md", "open-claims"): open_claims,
    ("docs/commands.md", "commands"): command_reference,
    ("docs/gallery.md", "gallery"): gallery,
    ("docs/python.md", "python"): python_reference,
}
