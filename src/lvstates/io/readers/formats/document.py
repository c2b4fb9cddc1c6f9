"""An opened file: its sheets or variables by name, whatever its format."""

from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path

from lvstates.arrays import Floats
from lvstates.errors import InputError
from lvstates.io.messages import quoted
from lvstates.io.readers.options import Options
from lvstates.io.readers.table.grid import Grid, Row, build_grid
from lvstates.io.readers.table.labels import find_label

# A sheet or variable holds numbers or a table, or else the reason why it cannot be used. That error
# is raised only if the part is asked for.
Content = Floats | list[Row] | Grid | InputError
Parts = Mapping[str, Content]


class Sheets(dict[str, Content]):
    """The parts of a workbook, which --sheet chooses among. Other parts are variables."""


@dataclass(frozen=True)
class Document:
    """The sheets or variables of a file, by name. Other files have one part, named ""."""

    path: Path
    parts: Parts

    @property
    def noun(self) -> str:
        """The word for a part of this file in messages."""
        return "sheet" if isinstance(self.parts, Sheets) else "variable"

    def find(self, name: str) -> str | None:
        """The part called `name`. The field of a struct answers to its own name too."""
        names = list(self.parts)
        found = find_label(name, names)
        if found is None:
            found = find_label(name, list(map(self.own_name, names)))
        return None if found is None else names[found]

    def resolve(self, address: str) -> tuple[str | None, str]:
        """Split PART, PART:REST or REST into the part, if one is named, and the rest."""
        if part := self.find(address):
            return part, ""
        head, _, rest = address.partition(":")
        return (part, rest) if (part := self.find(head)) else (None, address)

    def own_name(self, part: str) -> str:
        """A variable's name without that of its struct."""
        return part if self.noun == "sheet" else part.rpartition(".")[2]

    def neighbours(self, part: str) -> list[str]:
        """The other parts, but not the fields of other structs, which belong to other fits."""
        structs = {name: name.removesuffix(self.own_name(name)) for name in self.parts}
        return [
            name for name in structs if name != part and structs[part].startswith(structs[name])
        ]

    def place(self, name: str) -> str:
        return f"{self.path}, {self.noun} {quoted(name)}" if name else str(self.path)

    def read(self, name: str, options: Options) -> Grid | Floats:
        part = self.parts[name]
        if isinstance(part, InputError):
            raise part
        if isinstance(part, list):
            return build_grid(part, "point", options, in_sheet=self.noun == "sheet")
        return part
