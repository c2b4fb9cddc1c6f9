"""Edge lists, which have a line for each pair of species: recognising one, and its matrix."""

import re
import unicodedata
from collections import Counter
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from lvstates.arrays import Floats, Integers
from lvstates.errors import InputError
from lvstates.io.messages import counted, listed, quoted
from lvstates.io.readers import limits
from lvstates.io.readers.options import Options
from lvstates.io.readers.shapes.matrix import Matrix
from lvstates.io.readers.table.grid import Grid
from lvstates.io.readers.table.headers import align_short_header
from lvstates.io.readers.table.labels import (
    find_label,
    is_numbering,
    is_summary,
    match_labels,
    normalised,
)

# Headers that say which species of a pair is affected, and which acts on it.
_AFFECTED = {"affected", "to", "target", "focal", "recipient", "receiver", "row", "i"}
_ACTING = {"from", "source", "competitor", "neighbour", "neighbor", "donor", "actor", "effector"}
_ACTING |= {"column", "col", "j"}
_STRENGTHS = {"strength", "weight", "value", "alpha", "alphaij", "aij", "interaction", "effect"}
_STRENGTHS |= {"coefficient", "interactionstrength", "estimate"}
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


def edge_matrix(edges: EdgeList, column: str | None, options: Options) -> Matrix:
    """The matrix of an edge list, with strengths from `column`. Unlisted pairs do not interact."""
    strength = _strength_column(edges, column, options)
    lines, growth = _split_off_growth(edges, options)
    lines = _without_ignored(lines, edges.ends, options)
    names = _species(lines[:, edges.ends], options)
    index = {name: at for at, name in enumerate(names)}
    first, second = (np.array([index[name] for name in lines.text[:, end]]) for end in edges.ends)
    _require_single_listing(lines, first * len(names) + second, edges.ends)

    given = lines[:, strength]
    gaps = np.isnan(given.values) & ~given.words
    given[~gaps].require_numbers("strength")
    if options.missing is None:
        given[first != second].require_numbers("strength", "Fill it in, or pass --missing 0.")
    values = np.zeros((len(names), len(names)))
    if options.symmetric:
        values[second, first] = given.values
    values[first, second] = given.values
    if _affected_end(edges, values, options) == edges.ends[1]:
        values = values.T
    _note_unlisted(values, len(lines), options)
    if len(growth) == 0:
        return Matrix(values, names)
    return Matrix(
        values, names, beside={"growth_rate": _by_species(growth, names, edges)[:, strength]}
    )


def _strength_column(edges: EdgeList, wanted: str | None, options: Options) -> int:
    numeric = np.flatnonzero(edges.lines.numbers.any(axis=0)).tolist()
    columns = {
        edges.headers[at]: at for at in numeric if at not in edges.ends and edges.headers[at]
    }
    headers = list(columns)
    if not headers:
        raise InputError("the edge list has no column of strengths. Add one after the species.")
    if wanted is not None:
        found = find_label(str(wanted), headers)
        chosen = [] if found is None else [headers[found]]
    else:
        chosen = [
            header for header in headers if len(headers) == 1 or normalised(header) in _STRENGTHS
        ]
    if len(chosen) != 1:
        raise InputError(f"name the column of strengths with --variable: one of {listed(headers)}.")
    if len(headers) > 1 and wanted is None:
        options.note(f"strengths are from column {quoted(chosen[0])}; --variable picks another.")
    return columns[chosen[0]]


def _split_off_growth(edges: EdgeList, options: Options) -> tuple[Grid, Grid]:
    """The lines of interactions, and those of growth rates, which MDSINE and BEEM mix with them."""
    lines = edges.lines
    if (column := find_label("parameter_type", edges.headers)) is not None:
        kinds = lines.text[:, column]
        if others := sorted(set(kinds) - {"interaction", "growth_rate"}):
            options.note(f"parameters of type {listed(others)} were not used.")
        return lines[kinds == "interaction"], lines[kinds == "growth_rate"]
    if edges.affected is not None:
        acting = lines[:, sum(edges.ends) - edges.affected]
        sourceless, targets = ~acting.words & ~acting.numbers, lines.text[:, edges.affected]
        everyone = {*targets, *acting.text[~sourceless]}
        if set(targets[sourceless]) == everyone and not everyone & {*acting.text[sourceless]}:
            options.note("lines without an acting species were read as growth rates.")
            return lines[~sourceless], lines[sourceless]
    return lines, lines[:0]


def _by_species(growth: Grid, names: list[str], edges: EdgeList) -> Grid:
    end = max(edges.ends, key=lambda end: len(set(growth.text[:, end]) & set(names)))
    species = growth.text[:, end].tolist()
    if odd := [name for name in names if species.count(name) != 1]:
        raise InputError(f"there must be exactly one line with the growth rate of {listed(odd)}.")
    return growth[[species.index(name) for name in names]]


def _without_ignored(lines: Grid, ends: Ends, options: Options) -> Grid:
    if unknown := set(options.ignore) - set(lines.text[:, ends].flat):
        raise InputError(f"--ignore names {listed(sorted(unknown))}, but no species is called so.")
    return lines[~np.isin(lines.text[:, ends], list(options.ignore)).any(axis=1)]


def _species(ends: Grid, options: Options) -> list[str]:
    """Numbered species in order of number, and named ones in order of first mention."""
    if len(ends) == 0:
        raise InputError("the edge list has no interactions.")
    if not ends.filled.all():
        place = ends.place(*np.argwhere(~ends.filled)[0])
        raise InputError(f"the species at {place} is empty. Fill it in.")
    mentions = Counter(map(str, ends.text.flat))
    limits.check_species(len(mentions))
    if all(name.isdecimal() for name in mentions):
        return sorted(mentions, key=float)
    _require_one_spelling(list(mentions))
    if lone := [name for name, count in mentions.items() if count == 1]:
        options.note(f"named only once, so perhaps misspelt: {listed(lone, 4)}.")
    return list(mentions)


def _require_one_spelling(names: list[str]) -> None:
    spellings: dict[str, str] = {}
    for name in names:
        plain = re.sub(r"[ ._]+", " ", unicodedata.normalize("NFKC", name).casefold()).strip()
        other = spellings.setdefault(plain, name)
        if other != name and len(name) > 2:  # Genotypes such as aa and Aa do differ.
            raise InputError(
                f"{quoted(other)} and {quoted(name)} look like one species. "
                "Spell them alike, or rename one."
            )


def _require_single_listing(lines: Grid, pairs: Integers, ends: Ends) -> None:
    seen: dict[int, int] = {}
    for at, pair in enumerate(pairs.tolist()):
        if seen.setdefault(pair, at) != at:
            raise InputError(
                f"the pair {listed(lines.text[at, ends])} is a duplicate: it is on lines "
                f"{lines.lines[seen[pair], 0]} and {lines.lines[at, 0]}. Keep one of them."
            )


def _affected_end(edges: EdgeList, values: Floats, options: Options) -> int:
    headers = {end: quoted(edges.headers[end]) for end in edges.ends}
    choices = " or ".join(f"--affected {header}" for header in headers.values())
    if options.affected is not None:
        for labels in (
            [edges.headers[end] for end in edges.ends],
            [str(end + 1) for end in headers],
        ):
            if (found := find_label(str(options.affected), labels)) is not None:
                return edges.ends[found]
        raise InputError(f"no column of species is {quoted(options.affected)}. Pass {choices}.")
    if options.symmetric or np.array_equal(values, values.T, equal_nan=True):
        return edges.ends[0]
    if edges.affected is None:
        raise InputError(
            "this is an edge list that does not say which species of a pair is affected. "
            f"Pass {choices}, or --symmetric if each pair acts both ways."
        )
    acting = headers[sum(edges.ends) - edges.affected]
    options.note(
        f"each line was read as the effect of {acting} on {headers[edges.affected]}; "
        f"for the reverse, pass --affected {acting}."
    )
    return edges.affected


def _note_unlisted(values: Floats, count: int, options: Options) -> None:
    listing = f"an edge list of {counted(count, 'line')} was read"
    options.note(listing + ("." if count == values.size else "; pairs not listed do not interact."))
    links = (values != 0) & ~np.eye(len(values), dtype=bool)
    if links.any() and not (links & links.T).any():
        options.note("every effect runs one way only; if pairs act both ways, pass --symmetric.")
