"""Imports run one way, as docs/architecture.md says."""

import ast
from pathlib import Path

import pytest

import lvstates

PACKAGE = Path(lvstates.__file__).parent
SCIENCE = {"ensembles", "dynamics", "equilibria", "theory", "metrics"}
FLOORS = [
    {"community", "arrays", "errors", "jit", "seeds"},
    SCIENCE,
    {"plotting", "files"},
    {"experiments"},
    {"papers", "custom"},
    {"workflow"},
    {"cli", "__main__", "__init__"},
]
HEIGHT = {part: height for height, floor in enumerate(FLOORS) for part in floor}


def imports(file):
    for node in ast.walk(ast.parse(file.read_bytes())):
        if isinstance(node, ast.Import):
            yield from (alias.name.split(".") for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            assert not node.level, "the fingerprints follow absolute imports only"
            yield from ([*node.module.split("."), alias.name] for alias in node.names)


@pytest.mark.parametrize("part", sorted(HEIGHT))
def test_nothing_imports_from_above(part):
    files = [*PACKAGE.glob(f"{part}.py"), *PACKAGE.glob(f"{part}/**/*.py")]
    assert files
    for file in files:
        for library, *inner in imports(file):
            assert library != "snakemake", file
            assert part not in SCIENCE or library not in {"matplotlib", "pydantic", "yaml"}, file
            if library == "lvstates" and inner != ["__version__"]:
                assert HEIGHT[inner[0]] <= HEIGHT[part], file
                if part == inner[0] == "papers":
                    assert inner[1] == file.relative_to(PACKAGE).parts[1], file


def test_every_part_has_a_floor():
    parts = {path.relative_to(PACKAGE).parts[0] for path in PACKAGE.rglob("*.py")}
    assert {part.removesuffix(".py") for part in parts} == set(HEIGHT)
