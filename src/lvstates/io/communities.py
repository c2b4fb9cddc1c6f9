"""Reading a community from a user's file. The steps are in `lvstates.io.readers`."""

import logging
from collections.abc import Iterable
from os import PathLike
from pathlib import Path
from typing import Any, NamedTuple

from lvstates.arrays import Floats
from lvstates.community import Community, Form
from lvstates.errors import InputError
from lvstates.io.readers.documents import open_document
from lvstates.io.readers.form import settle_form
from lvstates.io.readers.matrices import complete_values
from lvstates.io.readers.messages import listed, located
from lvstates.io.readers.options import DecimalMark, Options, Sides, Spelling, respelt
from lvstates.io.readers.selection import choose_part, read_matrix
from lvstates.io.readers.sources import Sources


class Reading(NamedTuple):
    """A community, and a sentence for each thing that was inferred in reading it."""

    community: Community
    notes: tuple[str, ...]


def read_community(
    path: str | PathLike[str],
    growth: Any = None,
    capacity: Any = None,
    form: Form | None = None,
    *,
    transpose: bool = False,
    sheet: str | int | None = None,
    variable: str | None = None,
    cells: str | None = None,
    missing: float | None = None,
    diagonal: float | None = None,
    symmetric: bool = False,
    affected: str | int | None = None,
    names: str | PathLike[str] | Iterable[object] | None = None,
    labels: Sides | None = None,
    ignore: str | Iterable[str] = (),
    decimal: DecimalMark | None = None,
    encoding: str | None = None,
) -> Community:
    """Read a matrix or an edge list from text, .xlsx, .mat, .npy, .npz or .parquet.

    Whatever is inferred, the equation included, is logged as a warning to the "lvstates" logger.
    Whatever is ambiguous raises InputError, which names the option that settles it.

    Args:
        growth: numbers, a dict or Series by species, a file, "FILE:NAME", or the name of a
            column, row, sheet or variable in `path`. By default, one called "growth" or "r".
        capacity: the same, for the competition form. By default, one called "capacity" or "K".
        form: "competition" or "glv". By default, from the sign of the diagonal.
        transpose: columns, not rows, are the species affected.
        sheet: the name of a workbook's sheet, or its number from 1.
        variable: the matrix in a .mat or .npz file, or an edge list's column of strengths.
        cells: the range that holds the matrix and its labels, such as "B3:H10".
        missing: the value of empty and NA cells.
        diagonal: the value of empty and zero cells on the diagonal. By default, unit
            self-limitation if the whole diagonal is so.
        symmetric: each pair is given once and acts both ways.
        affected: an edge list's column of affected species, by name or by number from 1.
        names: species names in row order, or a file or variable that holds them.
        labels: the sides that carry labels: "both", "rows", "columns" or "none".
        ignore: names of rows and columns to leave out.
        decimal: "point" or "comma".
        encoding: that of a text file without a byte-order mark.
    """
    reading = load_community(
        path,
        growth,
        capacity,
        form,
        spelling="python",
        transpose=transpose,
        sheet=sheet,
        variable=variable,
        cells=cells,
        missing=missing,
        diagonal=diagonal,
        symmetric=symmetric,
        affected=affected,
        names=names,
        labels=labels,
        ignore=ignore,
        decimal=decimal,
        encoding=encoding,
    )
    for note in reading.notes:
        logging.getLogger("lvstates").warning("%s: %s", path, note)
    return reading.community


def load_community(
    path: str | PathLike[str],
    growth: Any = None,
    capacity: Any = None,
    form: Form | None = None,
    *,
    spelling: Spelling = "shell",
    ignore: str | Iterable[str] | None = (),
    **settings: Any,
) -> Reading:
    """`read_community`, returning its notes instead of logging them.

    `spelling` is how notes and errors write an option: --missing 0 for the "shell", `missing=0`
    for "python", and `missing: 0` for a "config" file.
    """
    if not isinstance(path, str | PathLike):
        raise InputError(f"a path is needed, not a {type(path).__name__}; Community takes arrays.")
    ignored = ignore if isinstance(ignore, Iterable) and not isinstance(ignore, str) else [ignore]
    try:
        names = tuple(str(name) for name in ignored if name is not None)
        options = Options(growth, capacity, form, ignore=names, **settings)
        community = _read(Path(path), options)
    except InputError as error:
        raise InputError(respelt(str(error), spelling)) from None
    notes = dict.fromkeys(respelt(note, spelling) for note in options.notes)
    return Reading(community, tuple(notes))


def _read(path: Path, options: Options) -> Community:
    with located(path):
        document = open_document(path, options)
        part = choose_part(document, options)
    with located(document.place(part)):
        matrix = read_matrix(document, part, options)
        values = complete_values(matrix, options)
    sources = Sources(document, part, matrix, options)
    if options.transpose:
        values = values.T
        options.note(f"{len(values)} species; each column is the species affected.")
    else:
        options.note(f"{len(values)} species; each row is the species affected (see --transpose).")
    with located(sources.place):
        form = settle_form(values, sources.species, options)
    community = (_glv if form == "glv" else _competition)(values, sources, options)
    if not sources.named:
        options.note("the species have no names, and are numbered from 0 (see --names).")
    if sources.unused:
        options.note(f"not used: {listed(sources.unused)}.")
    return community


def _competition(alpha: Floats, sources: Sources, options: Options) -> Community:
    growth = sources.vector("growth rate", options.growth)
    capacity = sources.vector("capacity", options.capacity)
    if growth is None:
        options.note("r = 1 for every species; --growth gives other values.")
    elif (growth < 0).any():
        options.note("in the competition form, a negative growth rate reverses its species' row.")
    if capacity is None:
        options.note("K = 1 for every species; --capacity gives other values.")
    with located(sources.place):
        return Community(alpha, growth, capacity, sources.species)


def _glv(interactions: Floats, sources: Sources, options: Options) -> Community:
    growth = sources.vector("growth rate", options.growth)
    with located(sources.place):
        if growth is None:
            raise InputError(
                "a matrix in the glv form, where competition is negative, needs growth rates. "
                f"Pass --growth with a file, numbers, or a name in this file.{sources.offer()}"
            )
        if options.capacity is not None:
            raise InputError(
                "a matrix in the glv form, where competition is negative, has no capacities: "
                "its diagonal sets them. Leave out --capacity."
            )
        return Community.from_glv(interactions, growth, sources.species)
