"""Where growth rates, capacities and names come from: numbers, the matrix's file, or another."""

import os
import re
from collections.abc import Iterable
from pathlib import Path
from typing import Any

import numpy as np

from lvstates.arrays import Floats, real_array
from lvstates.errors import InputError
from lvstates.files.reading.cells import read_number, tidy
from lvstates.files.reading.documents import Document, open_document
from lvstates.files.reading.grid import Grid
from lvstates.files.reading.labels import find_label, is_counter, key, require_distinct, vector_role
from lvstates.files.reading.matrices import Matrix
from lvstates.files.reading.messages import counted, listed, located, quoted
from lvstates.files.reading.options import Options
from lvstates.files.reading.vectors import Vector, array_vector, find_vector, in_species_order

_OPTIONS = {"growth rate": "--growth", "capacity": "--capacity"}
_NAME_LISTS = re.compile("name|species|tax[ao]|label|strain|otu")


class Sources:
    """Looks up what belongs to each species of `matrix`, which is `part` of `document`."""

    def __init__(self, document: Document, part: str, matrix: Matrix, options: Options) -> None:
        self.document, self.matrix, self.options = document, matrix, options
        self.place = document.place(part)
        self.other_parts = [name for name in document.parts if name != part]
        self.unused = list(matrix.beside)
        self.species = self._species()

    def vector(self, role: str, source: Any) -> Floats | None:
        """The growth rates or capacities. Without a source, those that the file calls so."""
        if source is None:
            source = self._usual_name(role)
        if source is None:
            return None
        place, vector = self._look_up(role, source)
        with located(place):
            values = in_species_order(vector, role, self.species, self.options)
        labels = vector.labels
        if labels and is_counter(self.species) and not is_counter(labels) and self._unnamed(labels):
            self.species = labels
            self.options.note(f"the species take their names from {place}.")
        return values

    def candidates(self) -> list[str]:
        """The names of whatever in the file could be a vector and has not been used."""
        size = len(self.species)
        parts = self.document.parts
        return self.unused + [
            name
            for name in self.other_parts
            if self.document.noun == "sheet"
            or getattr(parts[name], "shape", ()) in ((1, size), (size, 1))
        ]

    def _unnamed(self, labels: list[str]) -> bool:
        return self.options.names is None and len(labels) == len(self.species)

    def _usual_name(self, role: str) -> str | None:
        names = [
            name
            for name in self.candidates()
            if vector_role(name.rpartition(".")[2] if name in self.other_parts else name) == role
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
        option = _OPTIONS[role]
        if isinstance(source, os.PathLike):
            return self._from_file(Path(source), None, role)
        if not isinstance(source, str):
            with located(option):
                return option, _from_python(source, role)
        if (numbers := self._typed_numbers(source)) is not None:
            return option, Vector(numbers)
        if not _is_file(source) or source in [*self.matrix.beside, *self.other_parts]:
            if (found := self._from_same_file(source, role)) is not None:
                return found
        path, _, name = source.rpartition(":")
        if _is_file(source) or _is_file(path):
            whole = _is_file(source)
            return self._from_file(Path(source if whole else path), None if whole else name, role)
        offered = f" It offers {listed(self.candidates())}." if self.candidates() else ""
        raise InputError(
            f"{option} {quoted(source, 200)} is not a file, a list of numbers, or a name "
            f"beside the matrix in {self.place}.{offered}"
        )

    def _typed_numbers(self, text: str) -> Floats | None:
        mark = self.options.decimal or ("comma" if ";" in text and "," in text else "point")
        words = re.split(r"[;\s]+" if mark == "comma" else r"[,;\s]+", text.strip("[]() "))
        numbers = [read_number(word, mark) for word in words]
        return None if None in numbers else np.array(numbers)

    def _from_same_file(self, name: str, role: str) -> tuple[str, Vector] | None:
        beside = list(self.matrix.beside)
        found = find_label(name, beside)
        if found is None and len(beside) == 1 and re.fullmatch("(first|last)-(row|column)", name):
            found = 0
        if found is not None:
            self.unused = [other for other in self.unused if other != beside[found]]
            with located(self.place):
                values = self.matrix.beside[beside[found]].require_numbers(role)
            return self.place, Vector(values, self.species)
        if (part := self.document.find(name)) in self.other_parts:
            return self._from_part(self.document, str(part), None, role)
        return None

    def _from_file(self, path: Path, name: str | None, role: str) -> tuple[str, Vector]:
        with located(path):
            document = open_document(path, self.options, vector=True)
            parts = list(document.parts)
            if name is not None and (part := document.find(name)):
                parts, name = [part], None
            elif len(parts) > 1:
                parts = [part for part in parts if vector_role(part.rpartition(".")[2]) == role]
            if len(parts) != 1:
                raise InputError(
                    f"name the {document.noun} that holds the {role} after the file, as in "
                    f"FILE:NAME. There are {listed(document.parts, 20)}."
                )
        return self._from_part(document, parts[0], name, role)

    def _from_part(
        self, document: Document, part: str, name: str | None, role: str
    ) -> tuple[str, Vector]:
        with located(document.place(part)):
            content = document.read(part, self.options)
            if isinstance(content, Grid):
                vector = find_vector(content, role, name, self.species, self.options)
            else:
                vector = array_vector(content, role)
        return document.place(part), vector

    def _species(self) -> list[str]:
        size, source = len(self.matrix.values), self.options.names
        if source is None and self.matrix.names is None:
            source = self._list_of_names(size)
        if source is None:
            return self.matrix.names or [str(number) for number in range(size)]
        with located("--names"):
            names = self._read_names(source, size)
            if len(names) != size or not all(names):
                raise InputError(
                    f"it gives {counted(sum(map(bool, names)), 'name')} for {size} species."
                )
            require_distinct(names, "name", lambda at: f"place {at + 1}")
        return names

    def _list_of_names(self, size: int) -> str | None:
        lists = [name for name in self.other_parts if _NAME_LISTS.search(key(name))]
        lists = [name for name in lists if isinstance(self.document.parts[name], list)]
        lists = [name for name in lists if len(self._read_names(name, size)) == size]
        if len(lists) != 1:
            return None
        self.options.note(f"the species take their names from {quoted(lists[0])} in the same file.")
        return lists[0]

    def _read_names(self, source: Any, size: int) -> list[str]:
        if not isinstance(source, str | os.PathLike):
            if not isinstance(source, Iterable):
                raise InputError("it must be a list of names, a file or a variable.")
            return [tidy(str(name)) for name in source]
        if (part := self.document.find(str(source))) in self.other_parts:
            content = self.document.read(str(part), self.options)
        elif _is_file(source):
            document = open_document(Path(source), self.options)
            content = document.read(next(iter(document.parts), ""), self.options)
        else:
            return [tidy(name) for name in str(source).split(",")]
        if not isinstance(content, Grid):
            return [f"{number:.15g}" for number in content.ravel()]
        if len(content) == 1:
            return content.text[0].tolist()
        names = (
            content.text[:, int(content.words.sum(axis=0).argmax())].tolist()
            if len(content)
            else []
        )
        if len(names) == size + 1 and (names[0] == "x" or _NAME_LISTS.search(key(names[0]))):
            return names[1:]
        return names


def _is_file(path: str | os.PathLike[str]) -> bool:
    return os.path.exists(path)  # noqa: PTH110 (Path.exists raises on a long name, and takes "" for ".")


def _from_python(source: Any, role: str) -> Vector:
    """Numbers, or a dict or pandas Series of them by name."""
    if hasattr(source, "keys"):
        labels = [tidy(str(label)) for label in source.keys()]  # noqa: SIM118 (a Series)
        numbers = real_array([value for _, value in source.items()], f"the {role}")
        return Vector(array_vector(numbers, role).values, labels)
    return array_vector(real_array(source, f"the {role}"), role)
