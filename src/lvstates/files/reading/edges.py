"""Edge lists and other long tables: a line for each pair of species."""

from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from lvstates.errors import InputError
from lvstates.files.reading import limits
from lvstates.files.reading.frames import align_short_header
from lvstates.files.reading.grid import Grid
from lvstates.files.reading.labels import find_label, heads_index, is_counter, key
from lvstates.files.reading.matrices import Matrix
from lvstates.files.reading.messages import counted, listed, quoted
from lvstates.files.reading.options import Options

# Headers that say which species of a pair is affected, and which acts on it.
_AFFECTED = {"affected", "to", "target", "focal", "recipient", "receiver", "row", "i"}
_ACTING = {"from", "source", "competitor", "neighbour", "neighbor", "donor", "actor", "effector"}
_ACTING |= {"column", "col", "j"}
_STRENGTHS = {"strength", "weight", "value", "alpha", "alphaij", "aij", "interaction", "effect"}
_STRENGTHS |= {"coefficient", "interactionstrength", "estimate"}
_HEADER_LINES = 50
_WIDEST = 30


@dataclass(frozen=True)
class EdgeList:
    """`ends` are the two columns of `lines` that hold species. Unnamed columns count from "1"."""

    lines: Grid
    heads: list[str]
    ends: tuple[int, int]


def find_edge_list(grid: Grid, options: Options) -> EdgeList | None:
    """The grid as an edge list, if it is one."""
    told = options.affected is not None
    if not told and (options.labels or grid.width > _WIDEST):
        return None
    if grid.width >= 2:
        grid = align_short_header(grid)
        full = np.flatnonzero(grid.filled.sum(axis=1) >= min(3, grid.width))
        for start in full[:_HEADER_LINES]:
            edges = _starting_at(grid, full[full >= start], told)
            if edges or grid[start].numbers[-1]:
                break
        if len(full) and edges:
            return edges
    if told:
        raise InputError("--affected is for edge lists, but no two columns hold species.")
    return None


def _starting_at(grid: Grid, rows: np.ndarray, told: bool) -> EdgeList | None:
    first = grid[rows[0]]
    headed = not first.numbers[1:].any() or is_counter(first.text[1:]) and not first.filled[0]
    heads = first.text.tolist() if headed else [str(at + 1) for at in range(grid.width)]
    # A line that lacks its strength is still an edge; a footnote has one cell.
    below = grid[rows[0] + headed :]
    lines = below[below.filled.sum(axis=1) >= 2]
    if len(lines) == 0 or (headed and not lines[0].entries.any() and lines.numbers.any()):
        return None
    ends = _named_ends(heads, lines) or _evident_ends(heads, lines, told)
    return EdgeList(lines, heads, ends) if ends else None


def _role(head: str) -> str:
    name = key(head)
    for filler in ("species", "taxon", "name", "node", "id"):
        name = name.replace(filler, "")
    return name


def _holds_species(column: Grid) -> bool:
    return bool(column.words.any()) or all(text.isdecimal() for text in column.text)


def _named_ends(heads: list[str], lines: Grid) -> tuple[int, int] | None:
    affected = [at for at, head in enumerate(heads) if _role(head) in _AFFECTED]
    acting = [at for at, head in enumerate(heads) if _role(head) in _ACTING]
    if len(affected) != 1 or len(acting) != 1:
        return None
    first, second = sorted(affected + acting)
    # In a matrix, species may be called i and j.
    if heads[first] in lines.text[:, 0] or (len(heads[first]) == 1 and first > 1):
        return None
    return (first, second) if all(_holds_species(lines[:, at]) for at in (first, second)) else None


def _evident_ends(heads: list[str], lines: Grid, told: bool) -> tuple[int, int] | None:
    """Two columns that draw on the same species."""
    columns = [at for at in range(lines.width) if _holds_species(lines[:, at])]
    if (
        len(columns) > 2
        and heads_index(heads[0])
        and heads[0] != "1"
        and is_counter(lines.text[:, 0])
    ):
        columns = columns[1:]
    for first, second in pairwise(columns):
        left, right = lines.text[:, first], lines.text[:, second]
        shared = set(left[left != right]) & set(right)
        overlap = 2 * len(shared) >= min(len(set(left)), len(set(right)))
        if lines.words[:, first].any() and lines.words[:, second].any():
            if overlap:
                return first, second
        elif overlap and lines.width - first == 3 and len(lines) > lines.width + 1:
            return first, second
    return (columns[0], columns[1]) if told and len(columns) > 1 else None


def edge_matrix(edges: EdgeList, options: Options) -> Matrix:
    """The matrix of an edge list. Pairs that it leaves out do not interact."""
    strength = _strength_column(edges, options)
    lines, growth = _split_parameters(edges)
    ignored = np.isin(lines.text[:, edges.ends], options.ignore).any(axis=1)
    lines = lines[~ignored]
    names = _species(lines[:, edges.ends])
    index = {name: at for at, name in enumerate(names)}
    first, second = (np.array([index[name] for name in lines.text[:, end]]) for end in edges.ends)
    _require_single_listing(lines, first * len(names) + second, edges.ends)

    given = lines[:, strength]
    gaps = np.isnan(given.values) & ~given.words
    excused = (options.missing is not None) | (first == second)
    given[~(gaps & excused)].require_numbers("strength (--missing gives a value to gaps)")
    values = np.zeros((len(names), len(names)))
    if options.symmetric:
        values[second, first] = given.values
    values[first, second] = given.values
    if _affected_end(edges, values, options) == edges.ends[1]:
        values = values.T
    _note_unlisted(values, len(lines), options)
    beside = {"growth_rate": _growth_rates(growth, names, edges, strength)} if len(growth) else {}
    return Matrix(values, names, beside=beside)


def _strength_column(edges: EdgeList, options: Options) -> int:
    numeric = [at for at in range(len(edges.heads)) if edges.lines[:, at].numbers.any()]
    columns = {edges.heads[at]: at for at in numeric if at not in edges.ends and edges.heads[at]}
    heads = list(columns)
    if not heads:
        raise InputError("the edge list has no column of strengths. Add one after the species.")
    if options.variable is not None:
        found = find_label(options.variable, heads)
        chosen = [] if found is None else [heads[found]]
    else:
        chosen = [head for head in heads if len(heads) == 1 or key(head) in _STRENGTHS]
    if len(chosen) != 1:
        raise InputError(f"name the column of strengths with --variable: one of {listed(heads)}.")
    if len(heads) > 1 and options.variable is None:
        options.note(f"strengths are from column {quoted(chosen[0])}; --variable picks another.")
    return columns[chosen[0]]


def _split_parameters(edges: EdgeList) -> tuple[Grid, Grid]:
    """The lines of interactions, and those of growth rates, which MDSINE puts in the same table."""
    column = find_label("parameter_type", edges.heads)
    if column is None:
        return edges.lines, edges.lines[:0]
    kinds = edges.lines.text[:, column]
    return edges.lines[kinds == "interaction"], edges.lines[kinds == "growth_rate"]


def _growth_rates(lines: Grid, names: list[str], edges: EdgeList, strength: int) -> Grid:
    end = max(edges.ends, key=lambda end: len(set(lines.text[:, end]) & set(names)))
    species = lines.text[:, end].tolist()
    if odd := [name for name in names if species.count(name) != 1]:
        raise InputError(f"there must be exactly one growth_rate line for {listed(odd)}.")
    return lines[[species.index(name) for name in names], strength]


def _species(ends: Grid) -> list[str]:
    """Numbered species in order of number, and named ones in order of first mention."""
    if len(ends) == 0:
        raise InputError("the edge list has no interactions.")
    for row, column in np.argwhere(~ends.filled):
        raise InputError(f"the species at {ends.place(row, column)} is empty. Fill it in.")
    names = list(dict.fromkeys(ends.text.ravel()))
    limits.check_species(len(names))
    if all(name.isdecimal() for name in names):
        return sorted(names, key=float)
    spellings: dict[str, str] = {}
    for name in names:
        other = spellings.setdefault(name.casefold().replace(" ", ".").replace("_", "."), name)
        if other != name and len(name) > 2:
            raise InputError(
                f"{quoted(other)} and {quoted(name)} look like one species. "
                "Spell them alike, or rename one."
            )
    return names


def _require_single_listing(lines: Grid, pairs: np.ndarray, ends: tuple[int, int]) -> None:
    seen: dict[int, int] = {}
    for at, pair in enumerate(pairs.tolist()):
        if seen.setdefault(pair, at) != at:
            raise InputError(
                f"the pair {listed(lines.text[at, ends])} is a duplicate: it is on lines "
                f"{lines.lines[seen[pair], 0]} and {lines.lines[at, 0]}. Keep one of them."
            )


def _affected_end(edges: EdgeList, values: np.ndarray, options: Options) -> int:
    heads = [edges.heads[end] for end in edges.ends]
    choices = " or ".join(f"--affected {quoted(head)}" for head in heads)
    if options.affected is not None:
        found = find_label(str(options.affected), heads)
        if found is None:
            found = find_label(str(options.affected), [str(end + 1) for end in edges.ends])
        if found is None:
            raise InputError(f"no column of species is {quoted(options.affected)}. Pass {choices}.")
        return edges.ends[found]
    if options.symmetric or np.array_equal(values, values.T, equal_nan=True):
        return edges.ends[0]
    if _named_ends(edges.heads, edges.lines) is None:
        raise InputError(
            f"this is an edge list that does not say which species of a pair is affected. "
            f"Pass {choices}, or --symmetric if each pair acts both ways."
        )
    found = int(_role(heads[1]) in _AFFECTED)
    options.note(
        f"each line was read as the effect of {quoted(heads[1 - found])} on "
        f"{quoted(heads[found])}; for the reverse, pass --affected {quoted(heads[1 - found])}."
    )
    return edges.ends[found]


def _note_unlisted(values: np.ndarray, count: int, options: Options) -> None:
    listing = f"an edge list of {counted(count, 'line')} was read"
    options.note(listing + ("." if count == values.size else "; pairs not listed do not interact."))
    links = (values != 0) & ~np.eye(len(values), dtype=bool)
    if links.any() and not (links & links.T).any():
        options.note("every effect runs one way only; if pairs act both ways, pass --symmetric.")
