"""The Lotka-Volterra model, in its competition and generalised forms."""

from collections import Counter
from collections.abc import Iterable
from typing import Any, Self

import numpy as np
from numpy.typing import ArrayLike
from scipy import sparse

from lvstates.arrays import Floats, real_array
from lvstates.errors import InputError
from lvstates.forms import Form


class Community:
    """A Lotka-Volterra community, dx_i/dt = r_i x_i (1 - sum_j alpha_ij x_j / K_i).

    Parameters
    ----------
    alpha : array_like or scipy.sparse array
        The square competition matrix. Row i is the species affected, competition is positive, and
        the diagonal is taken as given.
    growth : float or array_like, optional
        The growth rates r: one number, or one for each species. The default is 1.
    capacity : float or array_like, optional
        The carrying capacities K, given in the same way. The default is 1.
    names : iterable, optional
        The species' names. The default is "0", "1" and so on.

    Attributes
    ----------
    matrix : ndarray or scipy.sparse.csr_array
        The matrix as given, alpha or A. Like every attribute, it is read-only.
    interactions : ndarray or scipy.sparse.csr_array
        The matrix A of the `glv` form, whichever form was given.
    growth : ndarray
        The growth rates r.
    capacity : ndarray or None
        The carrying capacities K, or None in the `glv` form.
    names : tuple of str
        The species' names.
    form : {"competition", "glv"}
        The equation that `matrix` belongs to.

    Raises
    ------
    InputError
        If the shapes disagree, a value is not finite, a capacity is not positive, or a name is
        repeated.

    Examples
    --------
    >>> lv.Community([[1, 0.5], [0.25, 1]], capacity=[100, 20], names=["oak", "ash"])
    <Community of 2 species, competition form, dense>
    """

    matrix: Any
    interactions: Any
    growth: Floats
    capacity: Floats | None
    names: tuple[str, ...]
    form: Form

    def __init__(
        self,
        alpha: Any,
        growth: ArrayLike | None = None,
        capacity: ArrayLike | None = None,
        names: Iterable[object] | None = None,
    ) -> None:
        self._adopt("competition", alpha, 1.0 if growth is None else growth, names)
        self.capacity = _per_species(1.0 if capacity is None else capacity, "capacity", self.names)
        if (self.capacity <= 0).any():
            first = int(np.argmax(self.capacity <= 0))
            raise InputError(
                f'the capacity of species "{self.names[first]}" is {self.capacity[first]:g}; '
                "capacities must be positive."
            )
        with np.errstate(over="ignore", invalid="ignore"):
            self.interactions = _scale_rows(self.matrix, -self.growth / self.capacity)
        _require_finite(self.interactions, self.names, "growth * alpha / capacity")

    @classmethod
    def from_glv(
        cls, interactions: Any, growth: ArrayLike, names: Iterable[object] | None = None
    ) -> Self:
        """The community dx_i/dt = x_i (r_i + sum_j A_ij x_j), where competition is negative.

        Parameters
        ----------
        interactions : array_like or scipy.sparse array
            The square matrix A. Row i is the species affected.
        growth : float or array_like
            The growth rates r, of either sign: one number, or one for each species.
        names : iterable, optional
            The species' names.

        Returns
        -------
        Community
            The community, in the `glv` form.

        Raises
        ------
        InputError
            If the shapes disagree, a value is not finite, or a name is repeated.

        Examples
        --------
        >>> lv.Community.from_glv([[-0.1, -0.5], [0.2, 0]], [2, -1], names=["hare", "lynx"])
        <Community of 2 species, glv form, dense>
        """
        if growth is None:
            raise InputError("a community in the glv form needs growth rates.")
        community = cls.__new__(cls)
        community._adopt("glv", interactions, growth, names)
        community.capacity = None
        community.interactions = community.matrix
        return community

    def _adopt(
        self, form: Form, matrix: Any, growth: ArrayLike, names: Iterable[object] | None
    ) -> None:
        self.form = form
        self.matrix = _square_matrix(matrix)
        self.names = _species_names(names, self.matrix.shape[0])
        _require_finite(self.matrix, self.names, "the matrix")
        self.growth = _per_species(growth, "growth rate", self.names)

    def __len__(self) -> int:
        return len(self.names)

    def __repr__(self) -> str:
        storage = "sparse" if sparse.issparse(self.matrix) else "dense"
        return f"<Community of {len(self)} species, {self.form} form, {storage}>"


def dense(matrix: Any) -> Floats:
    """A dense or sparse matrix as an array."""
    return matrix.toarray() if sparse.issparse(matrix) else matrix


def _square_matrix(values: Any) -> Any:
    matrix = values if sparse.issparse(values) else real_array(values, "the matrix")
    if matrix.ndim != 2 or matrix.shape[0] != matrix.shape[1] or matrix.shape[0] == 0:
        raise InputError(f"the matrix must be square and not empty; its shape is {matrix.shape}.")
    if sparse.issparse(matrix):
        matrix = sparse.csr_array(matrix, copy=True)
        matrix.data = real_array(matrix.data, "the matrix")
        matrix.sum_duplicates()
        matrix.eliminate_zeros()
    else:
        matrix.flags.writeable = False
    return matrix


def _scale_rows(matrix: Any, factors: Floats) -> Any:
    if sparse.issparse(matrix):
        scaled = matrix.copy()
        scaled.data *= np.repeat(factors, np.diff(matrix.indptr))
        scaled.eliminate_zeros()
    else:
        scaled = factors[:, None] * matrix
        scaled.flags.writeable = False
    return scaled


def _require_finite(matrix: Any, names: tuple[str, ...], what: str) -> None:
    if np.isfinite(matrix.data if sparse.issparse(matrix) else matrix).all():
        return
    cells = sparse.coo_array(matrix)
    first = np.argmin(np.isfinite(cells.data))
    raise InputError(
        f'{what} is {cells.data[first]} at row "{names[cells.row[first]]}", '
        f'column "{names[cells.col[first]]}"; every entry must be finite.'
    )


def _species_names(names: Iterable[object] | None, size: int) -> tuple[str, ...]:
    if names is None:
        return tuple(map(str, range(size)))
    labels = tuple(map(str, names))
    if len(labels) != size:
        raise InputError(f"there are {len(labels)} names for {size} species.")
    name, uses = Counter(labels).most_common(1)[0]
    if uses > 1:
        raise InputError(f'{uses} species are named "{name}"; names must differ.')
    return labels


def _per_species(values: ArrayLike, what: str, names: tuple[str, ...]) -> Floats:
    vector = real_array(values, f"the {what}").squeeze()
    if vector.ndim == 0:
        vector = np.full(len(names), vector)
    if vector.shape != (len(names),):
        raise InputError(
            f"the {what} must be one number, or one for each of the {len(names)} species; "
            f"its shape is {vector.shape}."
        )
    if not np.isfinite(vector).all():
        first = int(np.argmin(np.isfinite(vector)))
        raise InputError(
            f'the {what} of species "{names[first]}" is {vector[first]}; it must be finite.'
        )
    vector.flags.writeable = False
    return vector
