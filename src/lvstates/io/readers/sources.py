"""Where growth rates and capacities come from: numbers, the matrix's own file, or another."""

import re
from os import PathLike
from pathlib import Path
from typing import Any

import numpy as np

from lvstates.arrays import Floats, real_array
from lvstates.errors import InputError
from lvstates.io.inputs import split_off_path
from lvstates.io.messages import listed, located, quoted
from lvstates.io.readers.cells import read_number, tidy
from lvstates.io.readers.documents import Document, open_document
from lvstates.io.readers.grid import Grid, is_range
from lvstates.io.readers.labels import find_label, is_counter, vector_role
from lvstates.io.readers.matrices import Matrix
from lvstates.io.readers.names import given_names, stored_names
from lvstates.io.readers.options import Options
from lvstates.io.readers.vectors import Vector, array_vector, find_vector, in_species_order

_OPTIONS = {"growth rate": "--growth", "capacity": "--capacity"}


class Sources:
    """Looks up what belongs to each species of `matrix`, which is `part` of `document`."""

    def __init__(self, document: Document, part: str, matrix: Matrix, options: Options) -> None:
        self.document, self.part, self.matrix, self.options = document, part, matrix, options
        self.place = document.place(part)
        self.neighbours = document.neighbours(part)
        self.unused = list(matrix.beside)
        size = len(matrix.values)
        if options.names is not None:
            names = given_names(document, size, options)
        else:
            names = matrix.names or stored_names(document, self.neighbours, size, options)
        self.species = names or [str(number) for number in range(size)]
        self.named = bool(names)

    def vector(self, role: str, source: Any) -> Floats | None:
        """The growth rates or capacities. Without a source, those that the file calls so."""
        if source is None and (source := self._usual_name(role)) is None:
            return None
        place, vector = self._look_up(role, source)
        with located(place):
            values = in_species_order(vector, role, self.species, self.options)
        self._adopt_names(vector.labels or [], place)
        return values

    def candidates(self) -> list[str]:
        """The names of whatever in the file could be a vector."""
        size = len(self.species)
        return self.unused + [
            name
            for name in self.neighbours
            if self.document.noun == "sheet"
            or getattr(self.document.parts[name], "shape", ()) in ((1, size), (size, 1), (1, 1))
        ]

    def offer(self) -> str:
        """A last sentence for a message that asks for a vector."""
        return f" The file offers {listed(self.candidates())}." if self.candidates() else ""

    def _adopt_names(self, labels: list[str], place: str) -> None:
        """Species that are only numbered take the names of a vector that was matched by order."""
        numbered = self.options.names is None and is_counter(self.species)
        by_order = len(labels) == len(self.species) and set(labels) != set(self.species)
        if numbered and by_order and not is_counter(labels):
            self.species, self.named = labels, True
            self.options.note(f"the species take their names from {place}.")

    def _usual_name(self, role: str) -> str | None:
        names = [
            name
            for name in self.candidates()
            if vector_role(name if name in self.unused else self.document.own_name(name)) == role
        ]
        if len(names) > 1:
            raise InputError(
                f"{self.place}: each of {listed(names)} could hold the {role}. "
                f"Name one with {_OPTIONS[role]}."
            )
        if names:
            self.options.note(f"each {role} is from {quoted(names[0])} in the same file.")
        return names[0] if names else None

    def _look_up(self, role: str, source: Any) -> tuple[str, Vector]:
        """A vector, and its place for messages."""
        option = _OPTIONS[role]
        if isinstance(source, PathLike):
            return self._from_file(Path(source), "", role)
        if not isinstance(source, str):
            with located(option):
                return option, _from_python(source, role)
        if (numbers := _typed_numbers(source, self.options)) is not None:
            return option, Vector(numbers)
        path, address = split_off_path(source)
        if path and source not in [*self.matrix.beside, *self.document.parts]:
            return self._from_file(Path(path), address, role)
        if (vector := self._from_beside(source, role)) is not None:
            return self.place, vector
        part, name = self.document.resolve(source)
        if part is None and not is_range(source):
            raise InputError(
                f"{option} {quoted(source, 200)} is not a file, a list of numbers, or a name "
                f"beside the matrix in {self.place}.{self.offer()}"
            )
        return self._from_part(self.document, part or self.part, name, role)

    def _from_beside(self, name: str, role: str) -> Vector | None:
        beside = list(self.matrix.beside)
        found = find_label(name, beside)
        if found is None and len(beside) == 1 and re.fullmatch("(first|last)-(row|column)", name):
            found = 0
        if found is None:
            return None
        self.unused = [other for other in self.unused if other != beside[found]]
        with located(self.place):
            return Vector(self.matrix.beside[beside[found]].require_numbers(role), self.species)

    def _from_file(self, path: Path, address: str, role: str) -> tuple[str, Vector]:
        with located(path):
            document = open_document(path, self.options, self.species)
            part, name = document.resolve(address)
            parts = list(document.parts) if part is None else [part]
            if len(parts) > 1:
                parts = [part for part in parts if vector_role(document.own_name(part)) == role]
            if len(parts) != 1:
                raise InputError(
                    f"name the {document.noun} that holds the {role} after the file, as in "
                    f"FILE:NAME. There are {listed(document.parts, 20)}."
                )
        return self._from_part(document, parts[0], name, role)

    def _from_part(self, document: Document, part: str, name: str, role: str) -> tuple[str, Vector]:
        """`name` is that of a row or column, a range of cells, or empty."""
        with located(document.place(part)):
            content = document.read(part, self.options)
            if isinstance(content, Grid):
                vector = find_vector(content, role, name, self.species, self.options)
            elif name:
                raise InputError(f"there is no {quoted(name)} in this array.")
            else:
                vector = array_vector(content, role)
        return document.place(part), vector


def _typed_numbers(text: str, options: Options) -> Floats | None:
    commas = "." not in text and (options.decimal == "comma" or ";" in text)
    words = re.split(r"[;\s]+" if commas else r"[,;\s]+", text.strip("[]() "))
    numbers = [read_number(word, "comma" if commas else "point") for word in words]
    return None if None in numbers else np.array(numbers)


def _from_python(source: Any, role: str) -> Vector:
    """Numbers, or a dict or pandas Series of them by name."""
    if not hasattr(source, "items"):
        return array_vector(real_array(source, f"the {role}"), role)
    pairs = list(source.items())
    numbers = real_array([value for _, value in pairs], f"the {role}")
    labels = [tidy(str(label)) for label, _ in pairs]
    if numbers.size != len(labels):
        raise InputError(f"it must hold one {role} for each name. Pass a Series or a dict.")
    return Vector(numbers.ravel(), labels)
