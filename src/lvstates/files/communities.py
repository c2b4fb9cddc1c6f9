"""Reading a community from a user's file. The steps are in `lvstates.files.reading`."""

import logging
from collections.abc import Iterable
from os import PathLike
from pathlib import Path
from typing import Any, NamedTuple

from lvstates.arrays import Floats
from lvstates.community import Community, Form
from lvstates.errors import InputError
from lvstates.files.reading.documents import open_document
from lvstates.files.reading.form import settle_form
from lvstates.files.reading.matrices import complete_values
from lvstates.files.reading.messages import listed, located
from lvstates.files.reading.options import DecimalMark, Options, Sides
from lvstates.files.reading.selection import choose_part, read_matrix
from lvstates.files.reading.sources import Sources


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
    Whatever is ambiguous raises InputError, which names an option: --sheet there is `sheet` here.

    Args:
        growth: numbers, a dict or Series by species, a file, "FILE:NAME", or the name of a
            column, row, sheet or variable in `path`. By default, one called "growth" or "r".
        capacity: the same, for the competition form. By default, one called "capacity" or "K".
        form: "competition" or "glv". By default, from the sign of the diagonal.
        transpose: columns, not rows, are the species affected.
        sheet: the name of a workbook's sheet, or its number from 1.
        variable: the matrix in a .mat or .npz file, or an edge list's column of strengths.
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
        transpose=transpose,
        sheet=sheet,
        variable=variable,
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
    ignore: str | Iterable[str] = (),
    **settings: Any,
) -> Reading:
    """`read_community`, returning its notes instead of logging them."""
    if not isinstance(path, str | PathLike):
        raise InputError(f"a path is needed, not a {type(path).__name__}; Community takes arrays.")
    ignored = (ignore,) if isinstance(ignore, str) else tuple(map(str, ignore))
    options = Options(growth, capacity, form, ignore=ignored, **settings)
    with located(path):
        document = open_document(Path(path), options)
        part = choose_part(document, options)
    with located(document.place(part)):
        matrix = read_matrix(document, part, options)
        values = complete_values(matrix, options)
    options.note(
        f"{len(values)} species; each {'column' if options.transpose else 'row'} of the matrix is "
        + (
            "the species affected."
            if options.transpose
            else "the species affected (see --transpose)."
        )
    )
    sources = Sources(document, part, matrix, options)
    community = _assemble(values.T if options.transpose else values, sources, options)
    if sources.unused:
        options.note(f"not used: {listed(sources.unused)}.")
    return Reading(community, tuple(dict.fromkeys(options.notes)))


def _assemble(values: Floats, sources: Sources, options: Options) -> Community:
    with located(sources.place):
        form = settle_form(values, sources.species, options)
    growth = sources.vector("growth rate", options.growth)
    if form == "glv":
        with located(sources.place):
            _check_glv(growth, sources, options)
            return Community.from_glv(values, growth, sources.species)

    capacity = sources.vector("capacity", options.capacity)
    for symbol, vector, option in (("r", growth, "--growth"), ("K", capacity, "--capacity")):
        if vector is None:
            options.note(f"{symbol} = 1 for every species; {option} gives other values.")
    if growth is not None and (growth < 0).any():
        options.note("in the competition form, a negative growth rate reverses its species' row.")
    with located(sources.place):
        return Community(values, growth, capacity, sources.species)


def _check_glv(growth: Floats | None, sources: Sources, options: Options) -> None:
    if growth is None:
        offered = (
            f" The file offers {listed(sources.candidates())}." if sources.candidates() else ""
        )
        raise InputError(
            "a matrix in the glv form, where competition is negative, needs growth rates. "
            f"Pass --growth with a file, numbers, or a name in this file.{offered}"
        )
    if options.capacity is not None:
        raise InputError(
            "a matrix in the glv form, where competition is negative, has no capacities: "
            "its diagonal sets them. Leave out --capacity."
        )
