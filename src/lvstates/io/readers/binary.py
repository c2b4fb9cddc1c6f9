"""Formats that store arrays and data frames: NumPy, MATLAB, Matrix Market and parquet."""

import io
from typing import Any
from zipfile import ZIP_DEFLATED, ZIP_STORED, ZipFile

import numpy as np

from lvstates.arrays import Floats
from lvstates.errors import InputError
from lvstates.io.messages import quoted
from lvstates.io.readers import limits
from lvstates.io.readers.grid import Row, typed_cell

# Numbers, the rows of a table, or the reason why neither can be had.
Content = Floats | list[Row] | InputError

# SciPy and pyarrow are imported where they are needed, since most files need neither.


def unzip(data: bytes) -> dict[str, bytes]:
    """The members of an archive, unpacked no further than the limit whatever sizes it declares."""
    with ZipFile(io.BytesIO(data)) as archive:
        members = archive.infolist()
        limits.check_bytes(sum(member.file_size for member in members))
        if any(member.compress_type not in (ZIP_STORED, ZIP_DEFLATED) for member in members):
            raise InputError("the archive is compressed in an unusual way. Unpack it first.")
        return {
            member.filename: archive.open(member).read(member.file_size + 1) for member in members
        }


def read_npy(data: bytes) -> Content:
    try:
        return _content(np.load(io.BytesIO(data), allow_pickle=False))
    except ValueError as error:
        if "allow_pickle" not in str(error):
            raise
    return InputError(
        "the array holds pickled Python objects, which are never loaded because they can "
        "run code. Save it with dtype float or str."
    )


def read_npz(data: bytes, members: dict[str, bytes]) -> dict[str, Content]:
    arrays = {name[:-4]: array for name, array in members.items() if name.endswith(".npy")}
    if {"format", "shape", "data"} <= set(arrays):
        return {"": _read_sparse_npz(data)}
    return {name: read_npy(array) for name, array in arrays.items()}


def _read_sparse_npz(data: bytes) -> Content:
    from scipy import sparse

    matrix = sparse.load_npz(io.BytesIO(data))
    limits.check_species(max(matrix.shape))
    if hasattr(matrix, "check_format"):
        matrix.check_format()  # Indices out of range would be written to unchecked.
    return _content(matrix.toarray())


def read_mat(data: bytes) -> dict[str, Content]:
    from lvstates.io.readers import matlab

    limits.check_bytes(matlab.unpacked_size(data, limits.MAX_BYTES))
    archive = matlab.convert(data, limits.MAX_SPECIES**2)
    if not (variables := read_npz(archive, unzip(archive))):
        raise ValueError("it has no variables")
    return variables


def read_matrix_market(data: bytes) -> Content:
    from scipy.io import mminfo, mmread

    from lvstates.community import dense

    rows, columns, entries, *_ = mminfo(io.BytesIO(data))
    limits.check_species(max(rows, columns))
    if entries > len(data):
        raise ValueError("fewer entries than announced")
    return _content(dense(mmread(io.BytesIO(data + b"\n"), spmatrix=False)))


def read_parquet(data: bytes) -> list[Row]:
    import pandas as pd
    from pyarrow import BufferReader, parquet

    layout = parquet.read_metadata(BufferReader(data))
    groups = [layout.row_group(at) for at in range(layout.num_row_groups)]
    chunks = [group.column(at) for group in groups for at in range(layout.num_columns)]
    limits.check_cells(max(layout.num_rows, sum(chunk.num_values for chunk in chunks)))
    limits.check_bytes(sum(chunk.total_uncompressed_size for chunk in chunks))
    # As dictionaries, repeated texts are unpacked only once.
    file = parquet.ParquetFile(BufferReader(data), read_dictionary=layout.schema.names)
    table = file.read(use_threads=False).to_pandas(use_threads=False)
    # An index is written even if it only counts: the corner then marks numeric labels as labels.
    rows: list[Any] = [["", *map(str, table.columns)], *table.itertuples(name=None)]
    if table.index.name is not None:
        rows[0][0] = table.index.name
    cells = [["" if cell is pd.NA else typed_cell(cell) for cell in row] for row in rows]
    return list(enumerate(cells, start=1))


def _content(array: np.ndarray) -> Content:
    if array.dtype.kind in "US" and array.ndim == 0:
        return InputError(f"it holds no numbers: {quoted(array.astype(str), longest=100)}.")
    array = array.squeeze() if array.ndim > 2 else array
    if array.ndim > 2:
        return InputError(f"its shape is {array.shape}. Save one matrix, such as the mean.")
    if array.size > limits.MAX_SPECIES**2:
        return InputError(f"it has more than the limit of {limits.MAX_SPECIES**2:,} entries.")
    if array.dtype.kind in "biuf":
        return np.atleast_2d(array).astype(np.float64)
    limits.check_cells(array.size)
    if array.dtype.names and array.ndim == 1:
        rows = [array.dtype.names, *array.tolist()]
    elif array.dtype.kind in "US":
        rows = np.atleast_2d(array).astype(str).tolist()
    else:
        return InputError(f"its values are {array.dtype}; they must be real numbers.")
    return [(number, list(map(typed_cell, row))) for number, row in enumerate(rows, start=1)]
