"""A hash of just the code that a function can reach, so that an edit reruns just what it touches.

Snakemake does not look into imported modules. Here the source is read, never run: from a function
to the top-level names that it mentions, and on through this package's imports. Comments,
docstrings and layout do not count.
"""

import ast
import hashlib
from collections import defaultdict
from collections.abc import Callable, Iterator
from functools import cache
from pathlib import Path
from typing import Any

PACKAGE = Path(__file__).parents[1]

Name = tuple[str, str]
"""A module and a top-level name in it."""

# Stand-ins for a name: the statements of a module that bind nothing, and all of a module.
_EFFECTS, _EVERYTHING = "<effects>", "<everything>"


def fingerprint(*functions: Callable[..., Any], data: Path | None = None) -> str:
    """A short hash of the code that `functions` can reach, and of the files under `data`."""
    return _fingerprint(tuple((each.__module__, each.__name__) for each in functions), data)


@cache
def _fingerprint(roots: tuple[Name, ...], data: Path | None) -> str:
    reached, waiting = set(roots), list(roots)
    while waiting:
        fresh = _definition(*waiting.pop())[1] - reached
        reached |= fresh
        waiting += fresh
    # The texts are sorted without their modules, so that moving a function changes nothing.
    texts = sorted({_definition(*name)[0] for name in reached} - {""})
    if data is not None:
        texts += [file.read_text(encoding="utf-8") for file in sorted(data.glob("[!.]*"))]
    return hashlib.sha256("\n".join(texts).encode()).hexdigest()[:16]


@cache
def _definition(module: str, name: str) -> tuple[str, frozenset[Name]]:
    """The source of a top-level name, and the names that it leads to."""
    statements, imports = _read(module)
    if name == _EVERYTHING:
        return "", frozenset((module, each) for each in [*statements, *imports])
    nodes = statements.get(name, [])
    texts = [ast.unparse(node) for node in nodes]
    leads = {(module, _EFFECTS)}.union(*(_mentions(module, node) for node in nodes))
    for origin in imports.get(name, ()):
        home, _, member = origin.rpartition(".")
        if _source(origin):
            leads.add((origin, _EVERYTHING))
        elif _source(home):
            leads.add((home, member))
        else:
            texts.append(f"import {origin} as {name}")
    return "\n".join(texts), frozenset(leads)


def _mentions(module: str, node: ast.AST) -> Iterator[Name]:
    if isinstance(node, ast.Attribute) and isinstance(node.value, ast.Name):
        origins = _read(module)[1].get(node.value.id, [])
        if origins and all(map(_source, origins)):
            yield from ((origin, node.attr) for origin in origins)
            return
    if isinstance(node, ast.Name):
        yield module, node.id
    for child in ast.iter_child_nodes(node):
        yield from _mentions(module, child)


@cache
def _read(module: str) -> tuple[dict[str, list[ast.stmt]], dict[str, list[str]]]:
    """A module's top-level statements and its imports at any depth, by the names they bind."""
    source = _source(module)
    if source is None:
        raise ValueError(f"a job's function must be part of {PACKAGE.name}, and {module} is not")
    tree = ast.parse(source.read_bytes())
    statements, imports = defaultdict(list), defaultdict(list)
    for node in ast.walk(tree):
        if isinstance(node, ast.Import | ast.ImportFrom):
            prefix = f"{node.module}." if isinstance(node, ast.ImportFrom) else ""
            for alias in node.names:
                bound, _, _ = (alias.asname or alias.name).partition(".")
                imports[bound].append(prefix + (alias.name if prefix or alias.asname else bound))
        elif isinstance(node, ast.Module | ast.ClassDef | ast.FunctionDef):
            node.body = [line for line in node.body if not _is_docstring(line)]
    for statement in tree.body:
        for name in _bound_by(statement):
            statements[name].append(statement)
    return dict(statements), dict(imports)


def _bound_by(statement: ast.stmt) -> list[str]:
    if isinstance(statement, ast.FunctionDef | ast.ClassDef):
        return [statement.name]
    if isinstance(statement, ast.Import | ast.ImportFrom):
        return []
    if isinstance(statement, ast.If) and ast.unparse(statement.test) == "TYPE_CHECKING":
        return []
    if isinstance(statement, ast.Assign | ast.AnnAssign):
        targets = statement.targets if isinstance(statement, ast.Assign) else [statement.target]
        parts = [part for target in targets for part in ast.walk(target)]
        if not any(isinstance(part, ast.Attribute | ast.Subscript) for part in parts):
            return [part.id for part in parts if isinstance(part, ast.Name)]
    return [_EFFECTS]


def _is_docstring(statement: ast.stmt) -> bool:
    return isinstance(statement, ast.Expr) and isinstance(statement.value, ast.Constant)


@cache
def _source(module: str) -> Path | None:
    """The file of a module of this package, or None for anything else."""
    first, *rest = module.split(".")
    if first != PACKAGE.name:
        return None
    path = PACKAGE.joinpath(*rest)
    for file in (path / "__init__.py", path.with_suffix(".py")):
        # The names are compared since some file systems take "Community" for "community".
        if file.is_file() and any(entry.name == file.name for entry in file.parent.iterdir()):
            return file
    return None
