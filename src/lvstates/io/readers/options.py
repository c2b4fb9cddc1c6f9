"""What the user has said about a file, and the notes on what they have not."""

import math
import re
from dataclasses import dataclass, field, fields
from numbers import Real
from typing import Any, Literal, get_args

from lvstates.community import Form
from lvstates.errors import InputError

Sides = Literal["both", "rows", "columns", "none"]
DecimalMark = Literal["point", "comma"]
Spelling = Literal["shell", "python", "config"]

_FLAGS = ("transpose", "symmetric")


@dataclass(frozen=True)
class Options:
    """The arguments of `read_community`. Each step adds what it infers to `notes`."""

    growth: Any = None
    capacity: Any = None
    form: Form | None = None
    transpose: bool = False
    sheet: str | int | None = None
    variable: str | None = None
    cells: str | None = None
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
            allowed = get_args(choices)
            self._require(name, getattr(self, name) in allowed, f"one of {', '.join(allowed)}")
        for name in ("missing", "diagonal"):
            value = getattr(self, name)
            self._require(name, isinstance(value, Real) and math.isfinite(value), "a finite number")
        for name in _FLAGS:
            self._require(name, getattr(self, name) in (True, False), "true or false")
        for name in ("cells", "encoding"):
            self._require(name, isinstance(getattr(self, name), str), "text")

    def _require(self, name: str, valid: bool, what: str) -> None:
        if not valid and getattr(self, name) is not None:
            raise InputError(f"the option {name} is {getattr(self, name)!r}; it must be {what}.")

    def note(self, inference: str) -> None:
        self.notes.append(inference)

    @property
    def requested(self) -> list[str]:
        """The words by which the user asked for growth rates and capacities."""
        return [source for source in (self.growth, self.capacity) if isinstance(source, str)]


_NAMES = "|".join(option.name for option in fields(Options))
_CHOICES = "|".join([*get_args(Form), *get_args(Sides), *get_args(DecimalMark)])
# The first branch steps over a user's quoted text, which must stay as it is.
_MENTION = re.compile(rf'"[^"]*"|(?<!\S)--({_NAMES})\b(?: ("[^"]*"|\d+|(?:{_CHOICES})\b))?')


def respelt(message: str, spelling: Spelling) -> str:
    """Turn the shell's --missing 0, as messages write it, into `missing=0` or `missing: 0`."""

    def mention(match: re.Match[str]) -> str:
        name, value = match.groups()
        if name is None:
            return match[0]
        if spelling == "config":
            value = "true" if name in _FLAGS else value
            return f"`{name}: {value}`" if value else f"`{name}`"
        if name in _FLAGS:
            return f"`{name}=True`"
        value = f'"{value}"' if value and value.isalpha() else value
        return f"`{name}={value}`" if value else f"`{name}`"

    return message if spelling == "shell" else _MENTION.sub(mention, message)
