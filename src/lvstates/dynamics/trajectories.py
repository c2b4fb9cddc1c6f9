"""The trajectory of any community from one start: cycles, chaos and blow-ups included."""

import math
from numbers import Real
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from lvstates.arrays import Floats, real_array
from lvstates.community import Community
from lvstates.dynamics.scipy_solvers import PreciseFlow, Step
from lvstates.errors import InputError

MAX_VALUES = 200_000_000
# This limits the steps between two output times, so that an endless run raises an error.
MAX_STEPS = 200_000


class IntegrationError(InputError):
    """An `InputError` for a run of `simulate` that ended early.

    Attributes
    ----------
    time : float
        When the run ended.
    trajectory : pandas.DataFrame
        The rows for the times before that.
    """

    time: float
    trajectory: pd.DataFrame


class BlowUpError(IntegrationError):
    """An `IntegrationError` for a run in which an abundance grew without bound.

    Attributes
    ----------
    species : str
        The name of the species that blew up first.
    """

    species: str


def simulate(
    community: Community, start: Any, times: ArrayLike, *, migration: float = 0.0
) -> pd.DataFrame:
    """Integrate a community from one start.

    Abundances are never negative, and without migration a species that starts absent stays absent.

    Parameters
    ----------
    community : Community
        Any community, dense or sparse, in any units.
    start : float, array_like, dict or pandas.Series
        The abundances at `times[0]`: one number for all species, one for each, or values by name,
        where species left out are absent.
    times : array_like
        The increasing times at which to report the abundances.
    migration : float, optional
        A constant inflow, added to every dx_i/dt.

    Returns
    -------
    pandas.DataFrame
        The abundances, with a row for each time and a column for each species.

    Raises
    ------
    BlowUpError
        If an abundance grows without bound. The error holds the trajectory so far.
    IntegrationError
        If the run cannot be followed to its end for another reason.
    InputError
        If the start, the times or the migration are not valid.

    Examples
    --------
    A species alone follows the logistic curve.

    >>> path = lv.simulate(lv.Community([[1]], names=["yeast"]), 0.5, [0, 1, 2])
    >>> path["yeast"].round(4).tolist()
    [0.5, 0.7311, 0.8808]
    """
    if not isinstance(community, Community):
        raise InputError(
            f"simulate needs a Community, not a {type(community).__name__}; "
            "wrap a competition matrix as Community(matrix)."
        )
    if not (isinstance(migration, Real) and 0 <= float(migration) < math.inf):
        raise InputError(f"migration is {migration!r}; it must be a finite number, zero or more.")
    start, times = start_abundances(community, start), _checked_times(times, len(community))
    rows = np.zeros((len(times), len(community)))
    rows[0] = start
    if len(times) > 1 and (migration or start.any()):
        flow = PreciseFlow(community, start, float(migration), times - times[0])
        _fill(rows, flow, times, community.names)
    return _frame(rows, times, community.names)


def start_abundances(community: Community, start: Any) -> Floats:
    """`start`, in any form that `simulate` takes, as one abundance for each species."""
    names = community.names
    if hasattr(start, "items") and not _is_unlabelled(start, names):
        start = _by_name(list(start.items()), names)
    values = real_array(start, "the start")
    if values.ndim == 0:
        values = np.full(len(names), values)
    if values.squeeze().ndim > 1 or values.size != len(names):
        raise InputError(
            f"the start must be one number, or one for each of the {len(names)} species; "
            f"its shape is {values.shape}."
        )
    values = values.ravel()
    valid = np.isfinite(values) & (values >= 0)
    if not valid.all():
        first = int(np.argmin(valid))
        raise InputError(
            f'species "{names[first]}" starts at {values[first]:g}; '
            "abundances must be finite, and zero or more."
        )
    return values + 0.0  # This turns -0.0 into 0.0.


def _is_unlabelled(start: Any, names: tuple[str, ...]) -> bool:
    counted = isinstance(getattr(start, "index", None), pd.RangeIndex)
    return counted and not set(map(str, start.index)) <= set(names)


def _by_name(pairs: list[tuple[object, Any]], names: tuple[str, ...]) -> list[Any]:
    known, given = set(names), dict[str, Any]()
    for key, value in pairs:
        if str(key) not in known:
            some = ", ".join(f'"{name}"' for name in names[:8]) + ", ..." * (len(names) > 8)
            raise InputError(f'the start names "{key}", but the species are {some}.')
        if str(key) in given:
            raise InputError(f'the start names "{key}" twice; give each species once.')
        given[str(key)] = value
    return [given.get(name, 0.0) for name in names]


def _checked_times(values: ArrayLike, size: int) -> Floats:
    times = real_array(values, "the times")
    if times.ndim != 1 or not len(times):
        raise InputError(
            "the times must be a list whose first entry is the time of the start, "
            f"such as numpy.linspace(0, 100, 201); their shape is {times.shape}."
        )
    if not math.isfinite(float(times.max()) - float(times.min())):
        raise InputError("the times must be finite.")
    if (times[1:] <= times[:-1]).any():
        first = int(np.argmax(times[1:] <= times[:-1]))
        raise InputError(f"the times must increase; {times[first + 1]:g} follows {times[first]:g}.")
    if len(times) * size > MAX_VALUES:
        raise InputError(
            f"{len(times):,} times for {size:,} species are more than the limit of "
            f"{MAX_VALUES:,} values. Ask for fewer times."
        )
    return times


def _fill(rows: Floats, flow: PreciseFlow, times: Floats, names: tuple[str, ...]) -> None:
    """Fill every row but the first, or raise an error that carries the rows filled so far."""
    elapsed, filled, idle, now = times - times[0], 1, 0, 0.0
    error: IntegrationError | None = None
    for step in flow.steps():
        now, idle = step.end, idle + 1
        if (step.logs > flow.ceilings).any():
            error, now = _blow_up(flow, step, float(times[0]), names)
        reached = int(elapsed.searchsorted(now, "left" if error else "right"))
        if reached > filled:
            rows[filled:reached, flow.members] = np.exp(step.at(elapsed[filled:reached])).T
            filled, idle = reached, 0
        if error or filled == len(times) or idle > MAX_STEPS:
            break
    if filled == len(times):
        return
    error = error or _stall(times[0] + now, out_of_steps=idle > MAX_STEPS)
    error.time = float(times[0] + now)
    error.trajectory = _frame(rows[:filled], times[:filled], names)
    raise error


def _blow_up(
    flow: PreciseFlow, step: Step, origin: float, names: tuple[str, ...]
) -> tuple[BlowUpError, float]:
    member, elapsed = step.first_to_pass(flow.ceilings)
    species = names[flow.members[member]]
    error = BlowUpError(
        f'the community blows up at time {origin + elapsed:.6g}, when species "{species}" passes '
        f"{math.exp(flow.ceilings[member]):.0e}. Nothing limits its growth: "
        "check its self-limitation and the signs of the matrix."
    )
    error.species = species
    return error, elapsed


def _stall(time: float, *, out_of_steps: bool) -> IntegrationError:
    if out_of_steps:
        return IntegrationError(
            f"the run stops at time {time:.6g}, after {MAX_STEPS:,} steps since the last time "
            "asked for. Ask for a shorter run, or for times closer together."
        )
    return IntegrationError(
        f"the run stops at time {time:.6g}, where its rates are too extreme to follow. "
        "Check the units of the matrix and of the start."
    )


def _frame(rows: Floats, times: Floats, names: tuple[str, ...]) -> pd.DataFrame:
    return pd.DataFrame(rows, index=pd.Index(times, name="time"), columns=list(names), copy=False)
