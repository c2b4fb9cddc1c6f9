"""The matrix that a table of any shape gives."""

from dataclasses import dataclass, field

import numpy as np

from lvstates.arrays import Booleans, Floats
from lvstates.io.messages import quoted
from lvstates.io.readers.table.grid import Grid


@dataclass(frozen=True)
class Matrix:
    """A square matrix as it stands in a file. `values` is NaN where a cell is missing.

    `cells` is where each value came from, and `beside` holds the table's other rows and columns
    by name, in the order of the species.
    """

    values: Floats
    names: list[str] | None = None
    cells: Grid | None = None
    beside: dict[str, Grid] = field(default_factory=dict)

    def species(self, index: int) -> str:
        return quoted(self.names[index]) if self.names else str(index + 1)

    def describe_first(self, marked: Booleans) -> str:
        """The start of a message: where the first marked cell is, and what it holds."""
        row, column = map(int, np.argwhere(marked)[0])
        cell = f"the cell at row {self.species(row)}, column {self.species(column)}"
        if self.cells is None:
            return f"{cell} is {self.values[row, column]}"
        return f"{cell} ({self.cells.place(row, column)}) is {self.cells.shown(row, column)}"
