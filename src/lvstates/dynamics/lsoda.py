"""Long trajectories of any community, by SciPy's multistep methods on log abundances.

Logarithms keep abundances positive, and follow a species to any depth and back. A run can take tens
of thousands of steps, so SciPy takes many in each call, with compiled growth rates.
"""

import math
import warnings
from collections import deque
from collections.abc import Iterator
from typing import Any

import numpy as np
from scipy import sparse

from lvstates.arrays import Floats, Integers
from lvstates.dynamics.interrupts import held_interrupt
from lvstates.jit import kernel
from lvstates.scaling import Scales

# A species has diverged at this multiple of both its start and what the others could sustain.
DIVERGENCE = 1e10
LARGEST_LOG = 690.0
# Above this size a sparse community is not given the dense Jacobian that a stiff method needs.
LARGEST_DENSE = 500
EVALUATIONS_PER_SAMPLE = 100
STEPS_PER_CALL = 200
# Local errors add up over the many cycles of an oscillation, so the steps are held tighter.
TIGHTENING = 1e-3
# Cycling is judged on the latest samples after this share of the time, by swings of this size.
RECENT_SAMPLES, TRANSIENT, SWING = 100, 1 / 30, 1e-2
# Chaotic transients last longer among more species. From this many on, a run that keeps swinging
# gets the whole budget, and with fewer as little as a quarter of it.
MANY_SPECIES = 50


class LogFlow:
    """One trajectory. Species that are absent and cannot arrive are left out of it."""

    def __init__(
        self,
        matrix: sparse.csr_array,
        growth: Floats,
        scales: Scales,
        migration: float,
        start: Floats,
    ) -> None:
        gross = scales.rate + abs(matrix) @ np.maximum(start, scales.abundance)
        instant = 0.1 / gross.max()
        sustained = np.maximum(scales.abundance * (gross / scales.rate), migration / scales.rate)
        # The solvers multiply times together, so their unit lies midway between the extremes.
        self._unit = math.sqrt(instant) / math.sqrt(scales.rate.min())
        self._instant = instant / self._unit
        self._viable = viable = (start > 0) | (migration > 0)
        self._matrix = matrix if viable.all() else matrix[viable][:, viable]
        self._growth = growth[viable]
        self._log_migration = math.log(migration) if migration else -math.inf
        with np.errstate(divide="ignore"):
            # Zero has no logarithm: such a species starts with the migrants of a negligible time.
            self._logs = np.maximum(
                np.log(start[viable]), self._log_migration + math.log(1e-6 * instant)
            )
            highest = np.maximum(self._logs, np.log(sustained[viable]))
        self._ceiling = np.minimum(highest + math.log(DIVERGENCE), LARGEST_LOG)
        self._recent: deque[tuple[float, Floats]] = deque(maxlen=RECENT_SAMPLES)
        self.diverged = False

    def samples(
        self, horizon: float, tolerance: float, budget: float
    ) -> Iterator[tuple[float, Floats]]:
        """Times and abundances, until `horizon`, divergence or `budget` evaluations."""
        if not self._viable.any():
            return
        evaluations = np.zeros(1, np.int64)
        solver = self._solver(tolerance, evaluations)
        span, end = 10 * self._instant, horizon / self._unit
        while solver.t < end and not self.diverged and self._is_worth(evaluations[0] / budget):
            before, spent = solver.t, evaluations[0]
            # Running out of steps is routine, and needs no warning.
            with held_interrupt(), warnings.catch_warnings(action="ignore"):
                logs = solver.integrate(min(before + span, end)).copy()
            if not np.isfinite(logs).all() or (solver.t == before and (logs == self._logs).all()):
                return
            self._logs, self.diverged = logs, bool((logs > self._ceiling).any())
            self._recent.append((solver.t, logs))
            x = np.zeros(len(self._viable))
            x[self._viable] = np.exp(np.minimum(logs, LARGEST_LOG))
            yield horizon if solver.t >= end else solver.t * self._unit, x
            factor = 2 if evaluations[0] - spent < EVALUATIONS_PER_SAMPLE else 0.7
            span = min(max(factor * span, 1e-9 * solver.t), solver.t / 2)

    def is_cycling(self) -> bool:
        """Whether some species has turned twice, late in the run."""
        late = [logs for time, logs in self._recent if time > TRANSIENT * self._recent[-1][0]]
        turns, heading = np.zeros((2, len(self._logs)))
        for move in np.diff(late, axis=0) if late else ():
            direction = np.sign(move) * (np.abs(move) > SWING)
            turns += direction * heading < 0
            heading = np.where(direction == 0, heading, direction)
        return bool((turns >= 2).any())

    def _is_worth(self, share: float) -> bool:
        """Whether to go on with this share of the budget spent: not if the swings never shrink."""
        if share < max(0.25, len(self._logs) / MANY_SPECIES) or share >= 1:
            return share < 1
        halves = np.array_split([logs for _, logs in self._recent], 2)
        earlier, later = (np.std(half, axis=0).max() for half in halves)
        return not (later > 0.97 * earlier and self.is_cycling())

    def _solver(self, tolerance: float, evaluations: Integers) -> Any:
        from scipy.integrate import ode  # Slow to import, and symmetric communities do without.

        matrix, size = self._matrix, len(self._logs)
        rows = (matrix.indptr.astype(np.uint64), matrix.indices.astype(np.uint32), matrix.data)
        terms = (*rows, self._growth, self._log_migration, self._ceiling, self._unit, evaluations)
        is_dense = size <= LARGEST_DENSE or 10 * matrix.nnz > size**2
        solver = ode(lambda _, logs: _slopes(logs, *terms), self._jacobian if is_dense else None)
        solver.set_integrator(
            "lsoda" if is_dense else "vode",
            atol=TIGHTENING * tolerance,
            rtol=1e-13,
            nsteps=STEPS_PER_CALL,
            first_step=1e-7 * self._instant,
        )
        return solver.set_initial_value(self._logs)

    def _jacobian(self, _: float, logs: Floats) -> Floats:
        jacobian = self._matrix.toarray() * np.exp(np.minimum(logs, self._ceiling + 15))
        arrivals = np.exp(np.minimum(self._log_migration - logs, LARGEST_LOG))
        return (jacobian - np.diag(arrivals)) * (self._unit * _brake(logs, self._ceiling))


@kernel()
def _brake(logs: Floats, ceiling: Floats) -> float:
    """A factor that slows time past the ceiling, so that a blow-up is no singularity."""
    excess = -np.inf
    for i in range(len(logs)):
        excess = max(excess, logs[i] - ceiling[i])
    return 1 / (1 + math.exp(min(2 * (excess - 2), LARGEST_LOG)))


@kernel(fastmath={"contract", "reassoc"})
def _slopes(
    logs: Floats,
    starts: Integers,
    columns: Integers,
    values: Floats,
    growth: Floats,
    log_migration: float,
    ceiling: Floats,
    unit: float,
    evaluations: Integers,
) -> Floats:
    """The change in ln x per `unit` of time, with the matrix in compressed rows."""
    evaluations[0] += 1
    size, clock = len(logs), unit * _brake(logs, ceiling)
    x, slopes = np.empty(size), np.empty(size)
    for i in range(size):
        x[i] = math.exp(min(logs[i], ceiling[i] + 15)) if logs[i] > -LARGEST_LOG else 0.0
    for i in range(size):
        rate = growth[i] + math.exp(min(log_migration - logs[i], LARGEST_LOG))
        row = values[starts[i] : starts[i + 1]]
        if len(row) == size:
            for j in range(size):
                rate += row[j] * x[j]
        else:
            for entry in range(starts[i], starts[i + 1]):
                rate += values[entry] * x[columns[entry]]
        slopes[i] = clock * rate
    return slopes
