"""What the user has said about a file, and the notes on what they have not."""

import math
from dataclasses import dataclass, field
from numbers import Real
from typing import Any, Literal, get_args

from lvstates.community import Form
from lvstates.errors import InputError

Sides = Literal["both", "rows", "columns", "none"]
DecimalMark = Literal["point", "comma"]


@dataclass(frozen=True)
class Options:
    """The arguments of `read_community`. Each step adds what it infers to `notes`."""

    growth: Any = None
    capacity: Any = None
    form: Form | None = None
    transpose: bool = False
    sheet: str | int | None = None
    variable: str | None = None
    missing: float | None = None
    diagonal: float | None = None
    symmetric: bool = False
    affected: str | int | None = None
    names: Any = None
    labels: Sides | None = None
    ignore: tuple[str, ...] = ()
    decimal: DecimalMark | None = None
    encoding: str | None = None
    notes: list[str] = field(default_factory=list)

    def __post_init__(self) -> None:
        for name, choices in {"form": Form, "labels": Sides, "decimal": DecimalMark}.items():
            value = getattr(self, name)
            if value is not None and value not in get_args(choices):
                allowed = ", ".join(get_args(choices))
                raise InputError(f"--{name} is {value!r}; it must be one of {allowed}.")
        for name in ("missing", "diagonal"):
            value = getattr(self, name)
            if value is not None and not (isinstance(value, Real) and math.isfinite(value)):
                raise InputError(f"--{name} is {value!r}; it must be a finite number.")

    def note(self, inference: str) -> None:
        self.notes.append(inference)

    @property
    def requested(self) -> list[str]:
        """The words by which the user asked for growth rates and capacities."""
        return [source for source in (self.growth, self.capacity) if isinstance(source, str)]
