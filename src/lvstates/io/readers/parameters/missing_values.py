"""Filling the gaps of a matrix, as --missing and --symmetric direct."""

import numpy as np

from lvstates.arrays import Booleans, Floats
from lvstates.errors import InputError
from lvstates.io.messages import counted
from lvstates.io.readers.options import Options
from lvstates.io.readers.shapes.matrix import Matrix


def fill_missing(matrix: Matrix, options: Options) -> Floats:
    """The values, all finite. A diagonal that is wholly empty comes back as zeros."""
    bad = np.isinf(matrix.values)
    if matrix.cells is not None:
        bad |= matrix.cells.words
    if bad.any():
        raise InputError(
            f"{matrix.describe_first(bad)}, which is not a finite number. "
            "Correct it, or leave it empty and pass --missing."
        )
    values = matrix.values.copy()
    if options.symmetric:
        _mirror(values, matrix, options)
    diagonal = np.diagonal(values)
    if options.diagonal is not None or not np.nan_to_num(diagonal).any():
        np.fill_diagonal(values, np.nan_to_num(diagonal))
    gaps = np.isnan(values)
    if gaps.any():
        values[gaps] = _missing_value(matrix, gaps, options)
    return values


def _mirror(values: Floats, matrix: Matrix, options: Options) -> None:
    gaps = np.isnan(values)
    # Sparse formats, and MATLAB's triu, write the other half as zeros.
    for half in (np.tri(len(values), k=-1, dtype=bool), ~np.tri(len(values), dtype=bool)):
        if not np.nan_to_num(values[half]).any():
            gaps |= half & ~gaps.T
            break
    values[gaps] = values.T[gaps]
    unequal = (values != values.T) & ~np.isnan(values)
    if unequal.any():
        raise InputError(
            f"{matrix.describe_first(unequal)}, but its mirror image differs. "
            "Correct one of them, or leave out --symmetric."
        )


def _missing_value(matrix: Matrix, gaps: Booleans, options: Options) -> float:
    count = counted(int(gaps.sum()), "missing cell")
    if options.missing is None:
        triangular = (gaps ^ gaps.T).sum() == len(gaps) * (len(gaps) - 1)
        mirror = " If each pair acts both ways, pass --symmetric." if triangular else ""
        raise InputError(
            f"{matrix.describe_first(gaps)} ({count} in all). "
            f"Fill them in, or pass --missing 0 to treat them as no interaction.{mirror}"
        )
    on_diagonal = f", {np.trace(gaps)} on the diagonal," if np.trace(gaps) else ""
    options.note(f"{count}{on_diagonal} set to {options.missing:g}.")
    return options.missing
