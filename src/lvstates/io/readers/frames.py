"""Finding a table in a grid: its block of numbers, its labels, and the titles around it."""

from dataclasses import dataclass, replace
from typing import Self

import numpy as np

from lvstates.arrays import Booleans
from lvstates.errors import InputError
from lvstates.io.messages import listed
from lvstates.io.readers import limits
from lvstates.io.readers.grid import Grid
from lvstates.io.readers.headers import (
    MARGIN_ROWS,
    align_short_header,
    could_be_labels,
    matching_sides,
)
from lvstates.io.readers.labels import (
    heads_index,
    is_counter,
    match_labels,
    vector_role,
)
from lvstates.io.readers.options import Options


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
    limits.check_shape(len(grid), grid.width)
    if not grid.numbers.any():
        found = f"starts with {listed(filter(None, grid.text[0]), 3)}" if len(grid) else "is empty"
        raise InputError(f"no table of numbers was found; the content {found}.")
    grid = align_short_header(grid)
    frame = _frame_around(grid, *matching_sides(grid))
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
    _require_no_lost_header(frame)
    return _without_index(frame)


def _require_no_lost_header(frame: Frame) -> None:
    """Columns must not be taken in the rows' order if a line that was passed over names them."""
    names = set(frame.row_labels)
    if frame.header is not None or len(names) < 2 or is_counter(frame.row_labels):
        return
    for line in frame.grid.text[: frame.rows[0]][-MARGIN_ROWS:]:
        if all(name in " ".join(line).split() or name in line for name in names):
            raise InputError(
                f"the header {listed(filter(None, line), 3)} does not line up with the columns. "
                "Separate its names in the same way as the numbers."
            )


def note_surroundings(frame: Frame, options: Options) -> None:
    """Say which titles, footnotes and columns of remarks were passed over."""
    lines = sorted(set(range(len(frame.grid))) - {*frame.rows, frame.header})
    columns = sorted(set(range(frame.grid.width)) - {*frame.columns, frame.stub})
    table = [row for row in (frame.header, *frame.rows) if row is not None]
    text = frame.grid.text
    for side, outside in (("line", text[lines]), ("column", text[table].T[columns])):
        if starts := [next(filter(None, cells)) for cells in outside if any(cells)]:
            options.note(f"passed over each {side} that starts {listed(starts, 4)}.")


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
    beyond = grid.filled[frame.rows].sum(axis=0) == 0
    beyond[: frame.columns[-1]] = False
    lines = range(frame.rows[0])[::-1][:MARGIN_ROWS]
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
    sides = [line[line.entries] for line in (body[0, 1:], body[1:, 0])]
    across, down = (side.text.tolist() for side in sides)
    fewest = min(len(across), len(down))
    if fewest < 2:
        return False
    counting = is_counter(across) and is_counter(down)
    repeating = counting or 2 * len(match_labels(across, down)) > fewest
    if body.entries[0, 0]:
        doubtful = counting and len(down) > 2
    elif body.words[0, 0] or np.diagonal(body.numbers).any():
        return repeating
    else:
        # A symmetric matrix with an empty diagonal repeats its first row too.
        doubtful = repeating and all(map(could_be_labels, sides))
        if doubtful and not np.array_equal(body.values, body.values.T, equal_nan=True):
            return True
    if doubtful:
        raise InputError(
            f"the first row and column both hold {listed(down, 3)}, which could be labels or "
            "strengths. Pass --labels both or --labels none."
        )
    return False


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
    return not all(text.lstrip("-").isdecimal() for text in map(str, frame.body.text.flat))


def _without_index(frame: Frame) -> Frame:
    """Drop the row numbers that pandas and R write before a column of names."""
    if frame.stub is None or frame.columns[0] > frame.stub or len(frame.columns) < 2:
        return frame
    whole = all(text.isdecimal() for text in frame.body.text[:, 0])
    if whole and heads_index(frame.column_labels[0]):
        return replace(frame, columns=frame.columns[1:])
    return frame
