"""Recognising an edge list: a table with a line for each pair of species."""

import re
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from lvstates.errors import InputError
from lvstates.io.messages import listed
from lvstates.io.readers.options import Options
from lvstates.io.readers.shapes.headers import align_short_header
from lvstates.io.readers.table.grid import Grid
from lvstates.io.readers.table.labels import is_numbering, is_summary, match_labels, normalised

# Headers that say which species of a pair is affected, and which acts on it.
_AFFECTED = {"affected", "to", "target", "focal", "recipient", "receiver", "row", "i"}
_ACTING = {"from", "source", "competitor", "neighbour", "neighbor", "donor", "actor", "effector"}
_ACTING |= {"column", "col", "j"}
_FILLER = re.compile("species|taxon|name|node|id")
_HEADER_LINES = 50
_WIDEST = 30

Ends = tuple[int, int]


@dataclass(frozen=True)
class EdgeList:
    """The lines of an edge list, and the headers of its columns, which are numbers if it has none.

    `ends` are the two columns that hold species, and `affected` is the one that the header calls
    the species affected, if it says so.
    """

    lines: Grid
    headers: list[str]
    ends: Ends
    affected: int | None = None


def find_edge_list(grid: Grid, options: Options) -> EdgeList | None:
    """The grid as an edge list, if it is one."""
    is_declared = options.affected is not None
    if not is_declared and (options.labels or grid.width > _WIDEST):
        return None
    grid = align_short_header(grid)
    edges = _by_header(grid, options) or _by_content(grid, options)
    if is_declared and edges is None:
        raise InputError(
            "--affected is for edge lists, which have two columns of species and one of strengths."
        )
    return edges


def _by_header(grid: Grid, options: Options) -> EdgeList | None:
    for row in range(min(len(grid) - 1, _HEADER_LINES)):
        headers, below = grid.text[row].tolist(), grid[row + 1 :]
        roles = [_FILLER.sub("", normalised(header)) for header in headers]
        affected = [at for at, role in enumerate(roles) if role in _AFFECTED]
        acting = [at for at, role in enumerate(roles) if role in _ACTING]
        if len(affected) != 1 or len(acting) != 1:
            continue
        first, second = sorted(affected + acting)
        # The columns of a matrix may be called i and j too.
        if headers[first] in below.text[:, 0] or (len(headers[first]) == 1 and first > 1):
            continue
        if _holds_species(below[:, first]) and _holds_species(below[:, second]):
            lines = _without_footnotes(below, (first, second), options)
            return EdgeList(lines, headers, (first, second), affected[0])
    return None


def _by_content(grid: Grid, options: Options) -> EdgeList | None:
    rows = np.flatnonzero((grid.filled.sum(axis=1) >= 3) & grid.numbers.any(axis=1))
    numbered = len(rows) > 1 and _is_column_numbering(grid[rows[0]], grid[rows[1]])
    rows = rows[int(numbered) :]
    if len(rows) == 0:
        return None
    start = rows[0]
    above = grid.text[start - 1].tolist() if start else []
    ends = _overlapping_columns(grid[rows], bool(above), options.affected is not None)
    if ends is None or len(match_labels(above, grid.text[start:, 0].tolist())) > 2:
        return None  # A header that names the rows is that of a matrix.
    species = set(grid[rows].text[:, ends].flat)
    while start and not numbered and species & set(grid.text[start - 1, ends]):
        start -= 1  # This line is an edge too, and lacks its strength.
    has_header = start and grid.filled[start - 1, ends].all()
    headers = (
        grid.text[start - 1].tolist() if has_header else [str(at + 1) for at in range(grid.width)]
    )
    return EdgeList(_without_footnotes(grid[start:], ends, options), headers, ends)


def _is_column_numbering(line: Grid, following: Grid) -> bool:
    """Whether a line is the 0, 1, 2 that pandas writes over columns without names."""
    return is_numbering(line.text[line.filled]) and bool(
        following.words.any() or not line.filled[0]
    )


def _holds_species(column: Grid) -> bool:
    return bool(column.words.any()) or all(map(str.isdecimal, column.text[column.numbers]))


def _overlapping_columns(lines: Grid, has_header: bool, is_declared: bool) -> Ends | None:
    """Two neighbouring columns that draw on the same species."""
    columns = [at for at in range(lines.width) if _holds_species(lines[:, at])]
    indexed = has_header and lines.width > 3 and len(columns) > 2 and is_numbering(lines.text[:, 0])
    columns = columns[1:] if indexed else columns
    named = 2 * (lines.filled & ~lines.numbers).sum(axis=0) > len(lines)
    # Whole numbers could be strengths, unless the table is too long to be a matrix.
    long = lines.width == 3 + indexed and (~lines.words.any(axis=1)).sum() > lines.width + 1
    for first, second in pairwise(columns):
        left, right = lines.text[:, first], lines.text[:, second]
        overlap = 2 * len(set(left[left != right]) & set(right)) >= min(len({*left}), len({*right}))
        if overlap and ((named[first] and named[second]) or (long and first == indexed)):
            return first, second
    return (columns[0], columns[1]) if is_declared and len(columns) > 1 else None


def _without_footnotes(lines: Grid, ends: Ends, options: Options) -> Grid:
    """Drop footnotes and totals. A short line that starts with a species is refused later."""
    several = lines.filled.sum(axis=1) > 1
    species = set(lines[several].text[:, ends].flat) - {""}
    kept = several | [name in species for name in lines.text[:, ends[0]]]
    for row in np.flatnonzero(~lines.filled[:, ends].all(axis=1)):
        kept[row] &= not is_summary(lines.text[row, 0])
    if starts := [next(filter(None, line)) for line in lines.text[~kept]]:
        options.note(f"passed over each line that starts {listed(starts, 4)}.")
    return lines[kept]
