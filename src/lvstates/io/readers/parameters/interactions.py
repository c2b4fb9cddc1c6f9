"""Finding the interaction matrix in a file, as --sheet, --variable and --cells direct."""

from contextlib import suppress
from dataclasses import replace

from lvstates.arrays import Floats
from lvstates.errors import InputError
from lvstates.io.messages import listed, quoted
from lvstates.io.readers import limits
from lvstates.io.readers.formats.document import Document
from lvstates.io.readers.options import Options
from lvstates.io.readers.shapes.edge_list import edge_matrix, find_edge_list
from lvstates.io.readers.shapes.matrix import Matrix
from lvstates.io.readers.shapes.number_block import NumberBlock, find_number_block
from lvstates.io.readers.shapes.square_matrix import find_matrix
from lvstates.io.readers.table.grid import Grid, build_grid
from lvstates.io.readers.table.labels import match_labels, parameter_named
from lvstates.io.readers.table.selection import select_lines


def choose_part(document: Document, options: Options) -> str:
    names, noun = list(document.parts), document.noun
    if options.sheet is not None and noun != "sheet":
        raise InputError("--sheet is for workbooks, and this file is not one.")
    wanted = options.sheet if noun == "sheet" else options.variable
    if wanted is not None and names != [""]:
        by_number = {str(number): name for number, name in enumerate(names, 1) if noun == "sheet"}
        found = document.find(str(wanted)) or by_number.get(str(wanted))
        if found is None:
            raise InputError(f"there is no {noun} {quoted(wanted)}, only {listed(names, 20)}.")
        if found != wanted:
            options.note(f"the matrix is {noun} {quoted(found)}.")
        return found
    if len(names) == 1:
        return names[0]

    vectors = {document.resolve(address)[0] for address in options.requested}
    likely = [
        name for name in names if name not in vectors and _may_be_matrix(document, name, options)
    ]
    if stacks := [name for name in names if getattr(document.parts[name], "may_be_stack", False)]:
        # Beside a stack of matrices, a square array of growth rates holds their draws.
        likely = [name for name in likely if not parameter_named(document.own_name(name))] or stacks
    if len(likely) == 1:
        options.note(f"the matrix is {noun} {quoted(likely[0])}, the only one that fits.")
        return likely[0]
    if likely:
        raise InputError(
            f"several {noun}s could be the matrix: {listed(likely, 20)}. Name one with --{noun}."
        )
    raise InputError(
        f"no {noun} holds a square matrix. To see what is wrong with one, name it with "
        f"--{noun}: {listed(names, 20) or 'the file has none'}."
    )


def _may_be_matrix(document: Document, name: str, options: Options) -> bool:
    """Whether a part could be the matrix. A faulty one counts, or another would be read."""
    trial = replace(options)  # The copy has its own notes, which are discarded.
    try:
        part = document.read(name, trial)
    except InputError:
        return document.noun == "sheet"
    if not isinstance(part, Grid):
        return len(part) > 1 and part.shape[0] == part.shape[1]
    if parameter_named(name) or not part.numbers.any():
        return False
    with suppress(InputError):
        return len(read_matrix(document, name, trial).values) > 1
    with suppress(InputError):
        return bool(find_edge_list(part, trial)) or _resembles_matrix(
            find_number_block(part, trial)
        )
    return False


def _resembles_matrix(table: NumberBlock) -> bool:
    if len(match_labels(table.row_labels, table.column_labels)) > 1:
        return True
    short, long = sorted((len(table.rows), len(table.columns)))
    return (
        short > 2 and long <= 2 * short + 2 and not any(map(parameter_named, table.column_labels))
    )


def read_matrix(document: Document, name: str, options: Options) -> Matrix:
    part = document.read(name, options)
    in_variable = document.noun == "variable" and name != ""
    if not isinstance(part, Grid):
        if _is_whole_matrix(part, options):
            return Matrix(part)
        limits.check_cells(part.size)
        part = build_grid(list(enumerate(part.tolist(), start=1)), "point", options)
    if options.cells is not None:
        part = part.cropped(options.cells)
    part = select_lines(part, options)
    if edges := find_edge_list(part, options):
        return edge_matrix(edges, None if in_variable else options.variable, options)
    if options.variable is not None and not in_variable:
        raise InputError("--variable is for .mat and .npz files and edge lists, and this is none.")
    return find_matrix(part, options)


def _is_whole_matrix(array: Floats, options: Options) -> bool:
    """Whether an array can be taken as it is. Otherwise it is searched like a table."""
    has_layout = options.affected is not None or options.labels or options.cells or options.ignore
    return array.shape[0] == array.shape[1] > 0 and not has_layout
