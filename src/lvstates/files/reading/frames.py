"""Finding a table in a grid: its block of numbers, its labels, and the titles around it."""

from dataclasses import dataclass, replace
from typing import Self

import numpy as np

from lvstates.arrays import Booleans
from lvstates.errors import InputError
from lvstates.files.reading.grid import Grid
from lvstates.files.reading.labels import (
    heads_index,
    is_counter,
    loose_key,
    match_labels,
    vector_role,
)
from lvstates.files.reading.messages import listed
from lvstates.files.reading.options import Options

# Labels are sought this far in from the edges of the grid.
_MARGIN_ROWS = 50
_MARGIN_COLUMNS = 10


@dataclass(frozen=True)
class Frame:
    """The `rows` and `columns` of `grid` that hold numbers.

    `header` is the row of column labels and `stub` the column of row labels, where there is one.
    """

    grid: Grid
    rows: list[int]
    columns: list[int]
    header: int | None = None
    stub: int | None = None

    @property
    def T(self) -> Self:
        return type(self)(self.grid.T, self.columns, self.rows, self.stub, self.header)

    @property
    def body(self) -> Grid:
        return self.grid[np.ix_(self.rows, self.columns)]

    @property
    def row_labels(self) -> list[str]:
        return self.T.column_labels

    @property
    def column_labels(self) -> list[str]:
        """One for each column, empty where it has none."""
        if self.header is None:
            return [""] * len(self.columns)
        labels = self.grid.text[self.header, self.columns]
        # A column that the header passes over may be named in another line above it.
        above = self.grid.text[: self.rows[0], self.columns][::-1]
        return [label or next(filter(None, above[:, at]), "") for at, label in enumerate(labels)]

    def with_first_column_as_stub(self) -> Self:
        return replace(self, stub=self.columns[0], columns=self.columns[1:])


def find_frame(grid: Grid, options: Options) -> Frame:
    if not grid.numbers.any():
        found = f"starts with {listed(filter(None, grid.text[0]), 3)}" if len(grid) else "is empty"
        raise InputError(f"no table of numbers was found; the content {found}.")
    grid = align_short_header(grid)
    frame = _frame_around(grid, *_matching_sides(grid))
    if frame.header is None:
        frame = replace(frame, header=_header_above(frame))
    if frame.stub is None:
        frame = replace(frame, stub=_stub_beside(frame))
    frame = (
        _with_numeric_labels(frame, options) if options.labels is None else _as_told(frame, options)
    )
    if not (frame.rows and frame.columns):
        raise InputError("no table of numbers was found beside the labels; check --labels.")
    if frame.header is not None and frame.stub is None and not frame.column_labels[0]:
        return replace(frame, header=None)  # It was a title, one word short of the table's width.
    return _without_index(frame)


def note_surroundings(frame: Frame, options: Options) -> None:
    """Say which titles, footnotes and columns of remarks were passed over."""
    lines = sorted(set(range(len(frame.grid))) - {*frame.rows, frame.header})
    columns = sorted(set(range(frame.grid.width)) - {*frame.columns, frame.stub})
    table = [row for row in (frame.header, *frame.rows) if row is not None]
    text = frame.grid.text
    for side, outside in (("line", text[lines]), ("column", text[table].T[columns])):
        if starts := [next(filter(None, cells)) for cells in outside if any(cells)]:
            options.note(f"passed over each {side} that starts {listed(starts, 4)}.")


def align_short_header(grid: Grid) -> Grid:
    """Move a header one cell to the right if, like R's, it has no cell over the row labels."""
    if grid.width < 2:
        return grid
    for row in range(min(len(grid) - 1, _MARGIN_ROWS)):
        header, below = grid[row], grid[row + 1 :]
        if header.filled[-1] or not header.filled[:-1].all():
            continue
        if _is_short_header(header, below):
            order = np.tile(np.arange(grid.width), (len(grid), 1))
            order[row] = np.roll(order[row], 1)
            return grid[np.arange(len(grid))[:, None], order]
    return grid


def _is_short_header(line: Grid, below: Grid) -> bool:
    """Whether a line whose last cell is empty holds labels, and is not data with a gap."""
    names_rows = set(line.text[:-1]) >= set(below.text[:, 0])
    is_edge = set(line.text[:2]) & set(below.text[below.words[:, 1], 1])
    is_text = line.words[-2] and not line.numbers.any()
    last_is_data = 2 * below.entries[:, -1].sum() >= below.entries.any(axis=1).sum() > 0
    return bool((names_rows or is_text) and last_is_data and not is_edge)


def _names_in_margin(grid: Grid, margin: int) -> dict[int, list[str]]:
    """For each row near the top or bottom, its cells that could be names, and "" for the rest."""
    found = {}
    for row in sorted({*range(len(grid))[:margin], *range(len(grid))[-margin:]}):
        line = grid[row]
        filled = line.text[line.filled]
        # A species may be called NA, but then no other in the line is.
        all_names = not line.numbers.any() and len(set(filled)) == len(filled)
        if all_names or line.words.any():
            names = np.where(line.filled if all_names else line.words, line.text, "")
            found[row] = list(map(loose_key, names))
    return found


def _matching_sides(grid: Grid) -> tuple[int | None, int | None]:
    """The row and the column that share most names, if they share enough to be the labels."""
    best, sides = 0, (0, 0)
    stubs = _names_in_margin(grid.T, _MARGIN_COLUMNS)
    for row, across in _names_in_margin(grid, _MARGIN_ROWS).items():
        for column, down in stubs.items():
            shared = {*across[:column], *across[column + 1 :]} & {*down[:row], *down[row + 1 :]}
            if len(shared - {""}) > best:
                best, sides = len(shared - {""}), (row, column)
    labelled = grid.words[:, sides[1]] & grid.numbers.any(axis=1)
    return sides if best > 0 and 2 * best >= labelled.sum() else (None, None)


def _frame_around(grid: Grid, header: int | None, stub: int | None) -> Frame:
    """The block of numbers. Where both sides are labelled, a species' line belongs to it always."""
    named_rows, named_columns = np.zeros(len(grid), bool), np.zeros(grid.width, bool)
    entries, words = grid.entries, grid.words
    if header is not None and stub is not None:
        across, down = grid.text[header].copy(), grid.text[:, stub].copy()
        across[stub] = down[header] = ""
        pairs = match_labels(down.tolist(), across.tolist())
        named_rows[list(pairs)] = named_columns[list(pairs.values())] = True
        entries[header] = entries[:, stub] = False
        entries[(down == "") & ~grid.numbers.any(axis=1)] = False  # Dashes in a line of units.

    numeric = (entries & grid.numbers).any(axis=1)
    count = entries[numeric].sum(axis=0)
    columns = named_columns | ((count > 0) & (count >= words[numeric].sum(axis=0)))
    count = entries[:, columns].sum(axis=1)
    # Titles and footnotes may hold a number too, but beside words and in few columns.
    sure = named_rows | ((count > 0) & ((2 * count >= columns.sum()) | ~words.any(axis=1)))
    rows = named_rows | (_span(sure) & (count > 0))
    if not rows.any():
        raise InputError("no table of numbers was found, only text with a few numbers in it.")
    columns &= named_columns | entries[rows].any(axis=0)
    return Frame(
        grid, np.flatnonzero(rows).tolist(), np.flatnonzero(columns).tolist(), header, stub
    )


def _span(marks: Booleans) -> Booleans:
    """True from the first mark to the last."""
    return np.logical_or.accumulate(marks) & np.logical_or.accumulate(marks[::-1])[::-1]


def _header_above(frame: Frame) -> int | None:
    """The nearest line that names every column, except perhaps one of row numbers."""
    grid, named = frame.grid, frame.columns[1:] or frame.columns
    beyond = ~grid.filled[frame.rows].any(axis=0)
    beyond[: frame.columns[-1]] = False
    lines = range(frame.rows[0])[::-1][:_MARGIN_ROWS]
    full = [
        at for at in lines if grid[at].filled[named].all() and not grid[at].filled[beyond].any()
    ]
    # A line of units, or the rule under a Markdown header, repeats itself.
    return max(full, key=lambda at: len(set(grid.text[at, named])), default=None)


def _stub_beside(frame: Frame) -> int | None:
    """The column of text before the numbers that tells most rows apart."""
    before = frame.grid[frame.rows]
    limit = frame.columns[min(1, len(frame.columns) - 1)]  # Row numbers may come first.
    texts = [at for at in range(limit) if at not in frame.columns]
    texts = [at for at in texts if 2 * before.filled[:, at].sum() > len(before)]
    return max(texts, key=lambda at: len(set(before.text[:, at])), default=None)


def _as_told(frame: Frame, options: Options) -> Frame:
    """The frame with labels on just the sides that --labels names."""
    for side in ("rows", "columns"):
        if options.labels not in (side, "both"):
            frame = replace(frame, stub=None)
        elif frame.stub is None and frame.columns:
            frame = frame.with_first_column_as_stub()
        frame = frame.T
    return frame


def _with_numeric_labels(frame: Frame, options: Options) -> Frame:
    """Take the first row or column of numbers for labels, where it cannot be anything else."""
    if frame.header is None and frame.stub is None and _is_bordered(frame.body):
        options.note("the numbers in the first row and column were read as labels.")
        return frame.with_first_column_as_stub().T.with_first_column_as_stub().T
    for side in ("column", "row"):
        if frame.stub is None and _starts_with_index(frame, side, options):
            options.note(f"the numbers in the first {side} were read as labels.")
            frame = frame.with_first_column_as_stub()
        frame = frame.T
    return frame


def _is_bordered(body: Grid) -> bool:
    """Whether the first row and the first column repeat each other, as labels do."""
    across, down = (line.text[line.numbers].tolist() for line in (body[0, 1:], body[1:, 0]))
    if min(len(across), len(down)) < 2:
        return False
    counting = is_counter(across) and is_counter(down)
    if body.numbers[0, 0]:
        if counting and len(down) > 2:
            raise InputError(
                f"the first row and column count {', '.join(down[:3])}, and could be labels or "
                "strengths. Pass --labels both or --labels none."
            )
        return False
    shared = len(match_labels(across, down))
    # A symmetric matrix with an empty diagonal has the same border.
    hollow = not np.diagonal(body.numbers).any()
    return counting or (not hollow and 2 * shared > min(len(across), len(down)))


def _starts_with_index(frame: Frame, side: str, options: Options) -> bool:
    first, heads = frame.body[:, 0], frame.column_labels
    labels = first.text[first.numbers].tolist()
    if len(frame.columns) < 2 or not labels or len(set(labels)) < len(labels):
        return False
    spare = len(frame.columns) - len(labels)
    if frame.header is not None:
        whole = all(label.isdecimal() for label in labels)
        if (whole and not heads[0]) or len(match_labels(labels, heads[1:])) == len(first):
            return spare > 0 or not heads[0]
        if heads[0] and heads_index(heads[0]):
            return spare > 0 and is_counter(labels)
    spare -= sum(vector_role(head) is not None for head in heads)
    spare -= sum(place in options.requested for place in (f"first-{side}", f"last-{side}"))
    if spare < 1 or len(labels) < 3 or not is_counter(labels):
        return False
    # Among whole numbers, 1, 2, 3 could be strengths like the rest.
    return not all(text.lstrip("-").isdecimal() for text in frame.body.text.flat)


def _without_index(frame: Frame) -> Frame:
    """Drop the row numbers that pandas and R write before a column of names."""
    if frame.stub is None or frame.columns[0] > frame.stub or len(frame.columns) < 2:
        return frame
    whole = all(text.isdecimal() for text in frame.body.text[:, 0])
    if whole and heads_index(frame.column_labels[0]):
        return replace(frame, columns=frame.columns[1:])
    return frame
