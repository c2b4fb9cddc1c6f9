"""A compiled integrator for communities whose Jacobian has a real spectrum.

The scheme is the damped second-order Runge-Kutta-Chebyshev method of Sommeijer, Shampine and
Verwer (1998). A step of s stages is stable up to a length of about 0.65 s^2 over the spectral
radius, so a slow invasion is crossed in long steps with nothing but sparse products. A species too
rare to affect any other within a step grows exponentially instead, and does not limit the step.

Up to eight runs step side by side. Every so often, and whenever one stops, the seats are filled
afresh, in the narrowest layout that holds the runs. All that a run carries from step to step is in
its own record and state, so neither its companions nor these moves change a digit of it.
"""

import math
from typing import Any, NamedTuple

import numpy as np

from lvstates.arrays import Floats, Integers
from lvstates.dynamics.chebyshev_step import (
    blend,
    chebyshev_step,
    grow_exponentially,
    product,
    spectral_radius,
)
from lvstates.dynamics.chebyshev_system import System
from lvstates.dynamics.workers import check_cancelled
from lvstates.jit import inlined, kernel
from lvstates.jit.interleaved import WIDTH, load, store
from lvstates.jit.lanes import Lanes, aligned_zeros, any_less, if_less

# The longest stable step is this factor times (stages^2 - 1) / spectral radius.
STABLE_LENGTH = 0.65
MAX_STAGES = 400  # Rounding errors grow with the square of the stages.
STEPS_PER_RADIUS, STEPS_PER_SEATING = 8, 32
# Which state is reached is decided early, so the tolerance is tightest then. It grows by its first
# value every LOOSENING_TIME time scales, up to LOOSEST times that value.
LOOSENING_TIME, LOOSEST = 10.0, 20.0
# A trajectory is tested for convergence once all its scaled rates of change are below this.
STEADY = 1e-5
# A trajectory this far above its scales may be blowing up, which the scheme cannot follow. That is
# checked at the start, and then every so many stages.
RUNAWAY, STAGES_PER_CHECK = 1e6, 4096
# A trajectory that needs more stages than this is too stiff for an explicit scheme.
STAGE_BUDGET = 1_000_000
# One compiled call visits about this many matrix entries, so that Ctrl-C is prompt.
ENTRIES_PER_CALL = 100_000_000

# A run can be NEARLY_STEADY only after its `next_check`, and is LOST when the scheme cannot follow
# it. The kernel moves only those that are RUNNING.
RUNNING, NEARLY_STEADY, AT_HORIZON, LOST, FINISHED = range(5)
RECORD = np.dtype(
    [
        ("outcome", np.int64),
        ("time", float),
        ("next_check", float),
        ("length", float),  # The length proposed for the next step.
        ("radius", float),
        ("radius_steps_left", np.int64),
        ("stages", np.int64),  # The stages spent so far.
        ("last_stages", np.int64),
        ("checks", np.int64),  # How often it has been checked for running away.
        ("restless", np.int64),  # The species that last showed the run not to be steady.
    ]
)
# A run's state is these three arrays, and a step needs as many again.
X, RATES, LOGS = range(3)
Arrays = tuple[Floats, Floats, Floats]
# These are the rows of `lanes`, which has a number for each lane. MAXIMA holds the bounds on the
# spectral radius before a step, and the errors after it.
LENGTH, STAGES, ACCEPTED, MAXIMA = range(4)

_inner = kernel(allocates=False, from_python=False, cache=False)


class Settings(NamedTuple):
    horizon: float
    tolerance: float
    slowest_rate: float


class Runs:
    """The trajectories from some starts of one system, each with a record of how far it has got."""

    def __init__(self, system: System, starts: Floats, horizon: float, tolerance: float) -> None:
        self._system = system
        self._settings = Settings(horizon, tolerance, float(system.rate_scale.min()))
        size, points = len(system.influence), starts[:, system.species]
        self._states = np.zeros((len(starts), 3, size))
        self._states[:, X] = 1.0  # Any positive abundance will do for the dummies.
        self._states[:, X, : points.shape[1]] = points
        if system.migration == 0:
            with np.errstate(divide="ignore"):
                self._states[:, LOGS] = np.log(self._states[:, X])
        self.records = np.zeros(len(starts), RECORD)
        self.records["length"] = 0.01 / system.rate_scale.max()
        self.records["outcome"][(points >= RUNAWAY * system.abundance_scale).any(axis=1)] = LOST
        most = (
            1 if len(system.rates.background) else min(WIDTH, 1 << (len(starts) - 1).bit_length())
        )
        rows = size * most // WIDTH
        self._work = aligned_zeros(6 * rows, WIDTH).reshape(6, rows, WIDTH)
        self._lanes, self._seats = np.zeros((MAXIMA + 1, WIDTH)), np.zeros(most, np.int64)

    def advance(self) -> None:
        """Follow every run that is RUNNING until it has another outcome."""
        stage_limit = 1 + ENTRIES_PER_CALL // (len(self._system.rates.weights) + self._work[0].size)
        scratch = self._work, self._lanes, self._seats
        while (self.records["outcome"] == RUNNING).any():
            _advance(
                self._system, self._settings, self.records, self._states, *scratch, stage_limit
            )
            check_cancelled()

    def abundances(self, runs: Integers) -> Floats:
        """A row for each of `runs`, in the community's order of species."""
        species = self._system.species
        x = np.empty((len(runs), len(species)))
        x[:, species] = self._states[runs, X, : len(species)]
        return x


@kernel(allocates=False, nogil=True)
def _advance(
    system: System,
    settings: Settings,
    records: Any,
    states: Floats,
    work: Floats,
    lanes: Floats,
    seats: Integers,
    stage_limit: int,
) -> None:
    """Take steps until no run is RUNNING, or through about `stage_limit` stages."""
    while stage_limit > 0:
        seated, runs = _choose(records, seats)
        if not len(seated):
            return
        rows = states.shape[2] * runs // WIDTH
        x, rates, logs = work[0][:rows], work[1][:rows], work[2][:rows]
        new_rates, new, spare = work[3][:rows], work[4][:rows], work[5][:rows]
        _seat(system, records, states, seated, (x, rates, logs), runs)
        for lane in range(WIDTH):  # An empty seat takes steps of no length.
            lanes[LENGTH, lane], lanes[STAGES, lane], lanes[ACCEPTED, lane] = 0, 2, 1
        for _ in range(STEPS_PER_SEATING):
            if _is_radius_due(records, seated):
                store(lanes, MAXIMA, spectral_radius(system, x, rates, new, spare, runs))
            stage_limit -= _plan_steps(settings, records, seated, lanes, runs)
            length, stages = load(lanes, LENGTH), load(lanes, STAGES)
            new, spare = chebyshev_step(system, x, rates, length, stages, new, spare, runs)
            product(system.rates, new, new_rates, runs)
            grow_exponentially(system.migration, x, logs, rates, new_rates, length, spare)
            store(lanes, MAXIMA, blend(system, x, rates, new, new_rates, spare, length, runs))
            _judge_steps(settings, records, seated, lanes, runs)
            if system.migration == 0:
                _update_logs(logs, rates, new, new_rates, spare, lanes)
            _undo_rejected(load(lanes, ACCEPTED), x, rates, new, new_rates)
            x, rates, new, new_rates = new, new_rates, x, rates
            all_running = True
            for seat, run in enumerate(seated):
                record = records[run]
                record["outcome"] = _outcome(system, settings, record, x, rates, seat, runs)
                all_running &= record["outcome"] == RUNNING
            if stage_limit <= 0 or not all_running:
                break
        _unseat(system, states, seated, (x, rates, logs), runs)


@inlined()
def _choose(records: Any, seats: Integers) -> tuple[Integers, int]:
    """The runs to follow next, in `seats`, and the narrowest layout that holds them.

    A step lasts as long as its slowest run, so the runs with the fewest stages go together.
    """
    count, runs = 0, 1
    for run in range(len(records)):
        if records[run]["outcome"] != RUNNING:
            continue
        place = count
        while place and records[run]["last_stages"] < records[seats[place - 1]]["last_stages"]:
            if place < len(seats):
                seats[place] = seats[place - 1]
            place -= 1
        if place < len(seats):
            seats[place], count = run, min(count + 1, len(seats))
    while runs < count:
        runs *= 2
    return seats[:count], runs


@inlined()
def _cell(species: int, seat: int, runs: int) -> tuple[Any, Any]:
    position = np.uint64(species * runs + seat)
    return position // np.uint64(WIDTH), position % np.uint64(WIDTH)


@_inner
def _seat(
    system: System, records: Any, states: Floats, seated: Integers, arrays: Arrays, runs: int
) -> None:
    """Interleave the states of the `seated` runs. One that has yet to begin gets its rates."""
    for kind in range(len(arrays) if system.migration == 0 else LOGS):
        array = arrays[kind]
        if kind == RATES:
            product(system.rates, arrays[X], array, runs)
        for seat, run in enumerate(seated):
            if kind != RATES or records[run]["stages"]:
                for i in range(states.shape[2]):
                    array[_cell(i, seat, runs)] = states[run, kind, i]


@_inner
def _unseat(system: System, states: Floats, seated: Integers, arrays: Arrays, runs: int) -> None:
    for kind in range(len(arrays) if system.migration == 0 else LOGS):
        array = arrays[kind]
        for seat, run in enumerate(seated):
            for i in range(states.shape[2]):
                states[run, kind, i] = array[_cell(i, seat, runs)]


@inlined()
def _is_radius_due(records: Any, seated: Integers) -> bool:
    is_due = False
    for run in seated:
        is_due |= records[run]["radius_steps_left"] == 0
    return is_due


@inlined()
def _largest(lanes: Floats, seat: int, runs: int) -> float:
    """The largest of the MAXIMA in the lanes of one seat."""
    largest, lane = 0.0, seat
    while lane < WIDTH:
        largest, lane = max(largest, lanes[MAXIMA, lane]), lane + runs
    return largest


@inlined()
def _copy_to_all_lanes(lanes: Floats, runs: int) -> None:
    """Repeat what the first lane of each seat holds in its other lanes."""
    for lane in range(runs, WIDTH):
        for row in range(MAXIMA):
            lanes[row, lane] = lanes[row, lane - runs]


@_inner
def _plan_steps(
    settings: Settings, records: Any, seated: Integers, lanes: Floats, runs: int
) -> int:
    """Choose the LENGTH and STAGES of each run's step, and return the most stages."""
    most = 0
    for seat, run in enumerate(seated):
        record = records[run]
        if record["radius_steps_left"] == 0:
            record["radius"] = 1.05 * _largest(lanes, seat, runs)
            record["radius_steps_left"] = STEPS_PER_RADIUS
        reach = STABLE_LENGTH / record["radius"]
        step = min(record["length"], settings.horizon - record["time"], reach * (MAX_STAGES**2 - 1))
        stages = math.ceil(math.sqrt(1 + step / reach)) if step > 3 * reach else 2
        record["stages"], record["last_stages"] = record["stages"] + stages, stages
        lanes[LENGTH, seat], lanes[STAGES, seat] = step, stages
        most = max(most, stages)
    _copy_to_all_lanes(lanes, runs)
    return most


@_inner
def _judge_steps(
    settings: Settings, records: Any, seated: Integers, lanes: Floats, runs: int
) -> None:
    """Accept or reject each run's step by its error, and propose the length of the next."""
    for seat, run in enumerate(seated):
        record, step = records[run], lanes[LENGTH, seat]
        loosening = min(LOOSEST, 1 + record["time"] * settings.slowest_rate / LOOSENING_TIME)
        error = _largest(lanes, seat, runs) / (settings.tolerance * loosening)
        lanes[ACCEPTED, seat] = error <= 1
        if error <= 1:
            is_last = step == settings.horizon - record["time"]
            record["time"] = settings.horizon if is_last else record["time"] + step
            record["length"] = step * min(4.0, 0.85 / np.cbrt(error))
            record["radius_steps_left"] -= 1
        else:
            record["length"] = step * (0.8 / np.cbrt(error) if error < 500 else 0.1)
            record["radius_steps_left"] = 0
    _copy_to_all_lanes(lanes, runs)


@_inner
def _update_logs(
    logs: Floats, rates: Floats, new: Floats, new_rates: Floats, exact: Floats, lanes: Floats
) -> None:
    for row in range(len(logs)):
        for lane in range(WIDTH):
            cell, half_step = (row, lane), 0.5 * lanes[LENGTH, lane]
            if lanes[ACCEPTED, lane] and half_step > 0:
                grown = logs[cell] + half_step * (rates[cell] + new_rates[cell])
                logs[cell] = grown if new[cell] == exact[cell] else np.log(new[cell])


@inlined()
def _undo_rejected(
    accepted: Lanes, x: Floats, rates: Floats, new: Floats, new_rates: Floats
) -> None:
    if any_less(accepted, 1):
        for row in range(len(x)):
            store(new, row, if_less(accepted, 1, load(x, row), load(new, row)))
            store(new_rates, row, if_less(accepted, 1, load(rates, row), load(new_rates, row)))


@inlined()
def _outcome(
    system: System, settings: Settings, record: Any, x: Floats, rates: Floats, seat: int, runs: int
) -> int:
    time = record["time"]
    if time == settings.horizon:
        return AT_HORIZON
    if not time + record["length"] > time or record["stages"] >= STAGE_BUDGET:
        return LOST
    if record["stages"] >= record["checks"] * STAGES_PER_CHECK:
        record["checks"] += 1
        for i, scale in enumerate(system.abundance_scale):
            if not x[_cell(i, seat, runs)] < RUNAWAY * scale:
                return LOST
    if time > record["next_check"] and _is_steady(system, record, x, rates, seat, runs):
        return NEARLY_STEADY
    return RUNNING


@inlined()
def _is_steady(system: System, record: Any, x: Floats, rates: Floats, seat: int, runs: int) -> bool:
    """The species that was restless after the last step usually still is, so it is tried first."""
    i, size = record["restless"], len(system.rate_scale)
    for _ in range(size):
        cell, scale = _cell(i, seat, runs), system.rate_scale[i]
        slope = x[cell] * rates[cell] + system.migration
        grows = slope > 0 and rates[cell] > STEADY * scale
        if grows or abs(slope) / scale * system.influence[i] > STEADY * scale:
            record["restless"] = i
            return False
        i = i + 1 if i + 1 < size else 0
    return True
