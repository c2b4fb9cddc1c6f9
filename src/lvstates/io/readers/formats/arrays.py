"""Formats that store arrays: NumPy's .npy and .npz, SciPy's sparse .npz, and Matrix Market."""

import io

import numpy as np

from lvstates.errors import InputError
from lvstates.io.messages import quoted
from lvstates.io.readers import limits
from lvstates.io.readers.formats.document import Content, Parts
from lvstates.io.readers.table.grid import typed_cell


def read_npy(data: bytes) -> Parts:
    return {"": _load_array(data)}


def _load_array(data: bytes) -> Content:
    try:
        return _content(np.load(io.BytesIO(data), allow_pickle=False))
    except ValueError as error:
        if "allow_pickle" not in str(error):
            raise
    return InputError(
        "the array holds pickled Python objects, which are never loaded because they can "
        "run code. Save it with dtype float or str."
    )


def read_npz(data: bytes, members: dict[str, bytes]) -> Parts:
    arrays = {name[:-4]: array for name, array in members.items() if name.endswith(".npy")}
    if {"format", "shape", "data"} <= set(arrays):
        return {"": _read_sparse_npz(data)}
    return {name: _load_array(array) for name, array in arrays.items()}


def _read_sparse_npz(data: bytes) -> Content:
    from scipy import sparse

    matrix = sparse.load_npz(io.BytesIO(data))
    limits.check_species(max(matrix.shape))
    if hasattr(matrix, "check_format"):
        matrix.check_format()  # SciPy would otherwise write to indices that are out of range.
    return _content(matrix.toarray())


def read_matrix_market(data: bytes) -> Parts:
    from scipy.io import mminfo, mmread

    from lvstates.community import dense

    rows, columns, entries, *_ = mminfo(io.BytesIO(data))
    limits.check_species(max(rows, columns))
    if entries > len(data):
        raise ValueError("fewer entries than announced")
    return {"": _content(dense(mmread(io.BytesIO(data + b"\n"), spmatrix=False)))}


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
