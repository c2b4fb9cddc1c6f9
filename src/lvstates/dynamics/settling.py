"""Where a community ends up from each of many starts."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray
from scipy import sparse

from lvstates.arrays import Floats, real_array
from lvstates.community import Community
from lvstates.dynamics.chebyshev import checkpoints
from lvstates.dynamics.chebyshev_system import build_system, suits_chebyshev
from lvstates.dynamics.convergence import ConvergenceTest, Status
from lvstates.dynamics.lsoda import LogFlow
from lvstates.errors import InputError
from lvstates.scaling import natural_scales

__all__ = ["Endpoints", "Status", "settle"]

# With no `max_time`, a start gets this many of the slowest species' time scales, but an
# oscillating one, whose steps never lengthen, only this many evaluations of the growth rates.
TIME_SCALES = 1e7
EVALUATIONS = 50_000


@dataclass(frozen=True, eq=False)
class Endpoints:
    """The end of each start, from `settle`. `len` gives the number of starts.

    Attributes
    ----------
    abundances : ndarray
        A row for each start and a column for each species. A settled row is the exact equilibrium,
        with zeros for absent species. Any other row is the last point of its trajectory.
    status : ndarray of str
        A word for each start: "settled", "marginal", "invadable", "unstable", "displaced",
        "cycling", "moving" or "diverged".
    time : ndarray
        The time at which each start was stopped.
    """

    abundances: Floats
    status: NDArray[np.str_]
    time: Floats

    def __len__(self) -> int:
        return len(self.status)


def settle(
    community: Community,
    starts: ArrayLike,
    migration: float = 1e-10,
    *,
    max_time: float | None = None,
    tolerance: float = 1e-3,
) -> Endpoints:
    """Follow each start until it is close to a certified stable state, or cannot be followed.

    Parameters
    ----------
    community : Community
        Any community, dense or sparse.
    starts : array_like
        The initial abundances, with a row for each start. A single start may be one-dimensional.
    migration : float, optional
        An inflow added to every dx/dt, in the community's units of abundance per time.
    max_time : float, optional
        When to give up. The default is 1e7 over the slowest growth rate, or sooner for a start
        that keeps oscillating.
    tolerance : float, optional
        The relative error allowed in a step. It can change which state a start near the edge of a
        basin reaches, but not the abundances of that state.

    Returns
    -------
    Endpoints
        Where, how and when each start ended.

    Raises
    ------
    InputError
        If a start is negative, not finite or of the wrong length, or an option is out of range.

    References
    ----------
    Symmetric communities are integrated by the Runge-Kutta-Chebyshev method of Sommeijer, Shampine
    and Verwer (1998).

    Examples
    --------
    >>> ends = lv.settle(lv.Community([[1, 2], [2, 1]]), [[0.9, 0.1], [0.1, 0.9]])
    >>> ends.status.tolist()
    ['settled', 'settled']
    >>> ends.abundances.tolist()
    [[1.0, 0.0], [0.0, 1.0]]
    """
    if not isinstance(community, Community):
        raise InputError("settle needs a Community; wrap a matrix as Community(matrix).")
    points = _checked_starts(starts, community)
    migration = _number(migration, "migration", "finite and not negative", 0, np.finfo(float).max)
    tolerance = _number(tolerance, "tolerance", "from 1e-9 to 0.01", 1e-9, 1e-2)
    if max_time is not None:
        max_time = _number(max_time, "max_time", "positive and finite", 5e-324, np.finfo(float).max)
    settler = _Settler(community, migration, max_time, tolerance)
    status, time = np.empty(len(points), f"U{max(map(len, Status))}"), np.empty(len(points))
    for k, start in enumerate(points):
        status[k], points[k], time[k] = settler.follow(start)
    return Endpoints(points, status, time)


class _Settler:
    """What the starts of one call share. None of it changes what happens to any one of them."""

    def __init__(
        self, community: Community, migration: float, max_time: float | None, tolerance: float
    ) -> None:
        # The copy is writeable, since read-only arrays would compile each kernel a second time.
        self.matrix = sparse.csr_array(community.interactions, copy=True)
        self.growth = community.growth
        self.migration, self.tolerance = migration, tolerance
        self.scales = natural_scales(self.matrix, self.growth)
        self.horizon = max_time or TIME_SCALES / float(self.scales.rate.min())
        self.budget = np.inf if max_time else EVALUATIONS
        self.convergence = ConvergenceTest(community, self.matrix, self.scales, migration)
        self.system = None
        if suits_chebyshev(self.matrix, self.scales):
            self.system = build_system(self.matrix, self.growth, self.scales, migration)

    def follow(self, start: Floats) -> tuple[Status, Floats, float]:
        return self._by_chebyshev(start) or self._by_lsoda(start)

    def _by_chebyshev(self, start: Floats) -> tuple[Status, Floats, float] | None:
        """The end by the Chebyshev scheme, or None if that does not apply or breaks down."""
        if self.system is None:
            return None
        viable = (start > 0) | (self.migration > 0)
        time, x = 0.0, start
        for time, x in checkpoints(self.system, start, self.horizon, self.tolerance):
            if end := self.convergence.limit(x, viable):
                return *end, time
        return (*self.convergence.final_status(x, viable), time) if time == self.horizon else None

    def _by_lsoda(self, start: Floats) -> tuple[Status, Floats, float]:
        viable = (start > 0) | (self.migration > 0)
        flow = LogFlow(self.matrix, self.growth, self.scales, self.migration, start)
        time, x = 0.0, start
        for time, x in flow.samples(self.horizon, self.tolerance, self.budget):
            if flow.diverged:
                return Status.DIVERGED, x, time
            if end := self.convergence.limit(x, viable):
                return *end, time
        status, x = self.convergence.final_status(x, viable)
        return Status.CYCLING if status == Status.MOVING and flow.is_cycling() else status, x, time


def _checked_starts(starts: ArrayLike, community: Community) -> Floats:
    given = real_array(starts, "the starts")
    if given.ndim not in (1, 2) or given.shape[-1] != len(community):
        raise InputError(
            f"the starts have shape {given.shape}; give one row for each start, "
            f"with an abundance for each of the {len(community)} species."
        )
    points = np.atleast_2d(given)
    valid = np.isfinite(points) & (points >= 0)
    if not valid.all():
        row, species = np.argwhere(~valid)[0]
        raise InputError(
            f"start {row} has abundance {points[row, species]:g} for species "
            f'"{community.names[species]}"; abundances must be finite and not negative.'
        )
    return points


def _number(value: Any, name: str, rule: str, least: float, most: float) -> float:
    number = real_array(value, name)
    if number.ndim or not least <= number <= most:
        raise InputError(f"{name} is {value}; it must be one number, {rule}.")
    return float(number)
