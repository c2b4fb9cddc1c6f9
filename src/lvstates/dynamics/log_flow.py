"""Trajectories of any community, by SciPy's multistep methods on log abundances.

Logarithms keep abundances positive, and follow a species to any depth and back.
"""

import math
import warnings
from collections.abc import Iterator
from typing import Any

import numpy as np
from scipy import sparse

from lvstates.arrays import Floats, Integers
from lvstates.dynamics.scales import Scales
from lvstates.jit import kernel

# A species has diverged at this multiple of both its start and what the others could sustain.
DIVERGENCE = 1e10
LARGEST_LOG = 690.0
# Above this size a sparse community is not given the dense Jacobian that a stiff method needs.
LARGEST_DENSE = 500
EVALUATIONS_PER_SAMPLE = 100
STEPS_PER_CALL = 500
# Local errors add up over the many cycles of an oscillation, so the steps are held tighter.
TIGHTENING = 1e-3
# Cycling is a swing of this size in log abundance, both ways, after this share of the time.
SWING, TRANSIENT = 1e-2, 1 / 30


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
        gross = scales.pace + abs(matrix) @ np.maximum(start, scales.abundance)
        self._instant = 0.1 / gross.max()
        sustained = np.maximum(scales.abundance * (gross / scales.pace), migration / scales.pace)
        # Zero has no logarithm: such a species starts with the migrants of a negligible time.
        start = np.maximum(start, 1e-6 * self._instant * migration)
        self._viable = viable = start > 0
        self._matrix = matrix if viable.all() else matrix[viable][:, viable]
        self._growth = growth[viable]
        self._log_migration = math.log(migration) if migration else -math.inf
        self._logs = np.log(start[viable])
        ceiling = np.log(np.maximum(start, sustained)[viable]) + math.log(DIVERGENCE)
        self._ceiling = np.minimum(ceiling, LARGEST_LOG)
        self._history: list[tuple[float, Floats]] = []
        self.diverged = False

    def samples(
        self, horizon: float, tolerance: float, budget: float
    ) -> Iterator[tuple[float, Floats]]:
        """Times and abundances, until `horizon`, divergence or `budget` evaluations."""
        if not self._viable.any():
            return
        evaluations = np.zeros(1, np.int64)
        solver = self._solver(tolerance, evaluations)
        span = 10 * self._instant
        while solver.t < horizon and evaluations[0] < budget and not self.diverged:
            before, spent = solver.t, evaluations[0]
            with warnings.catch_warnings(action="ignore"):  # Running out of steps is routine.
                logs = solver.integrate(min(before + span, horizon)).copy()
            if not np.isfinite(logs).all() or (solver.t == before and (logs == self._logs).all()):
                return
            self._logs = logs
            self.diverged = bool((logs > self._ceiling).any())
            self._remember(solver.t, logs)
            x = np.zeros(len(self._viable))
            x[self._viable] = np.exp(np.minimum(logs, LARGEST_LOG))
            yield solver.t, x
            factor = 2 if evaluations[0] - spent < EVALUATIONS_PER_SAMPLE else 0.7
            span = min(max(factor * span, 1e-9 * solver.t), solver.t / 2)

    def is_cycling(self) -> bool:
        """Whether some species both rose and fell back, or the reverse, twice, late in the run."""
        if not self._history:
            return False
        moves = np.diff([logs for _, logs in self._history], axis=0)
        turns, heading = np.zeros((2, len(self._logs)))
        for move in moves:
            direction = np.sign(move) * (np.abs(move) > SWING)
            turns += direction * heading < 0
            heading = np.where(direction == 0, heading, direction)
        return bool(turns.max() >= 2)

    def _remember(self, time: float, logs: Floats) -> None:
        self._history.append((time, logs))
        while self._history[0][0] < TRANSIENT * time or len(self._history) > 100:
            del self._history[0]

    def _solver(self, tolerance: float, evaluations: Integers) -> Any:
        from scipy.integrate import ode  # Slow to import, and symmetric communities do without.

        matrix, size = self._matrix, len(self._logs)
        rows = (matrix.indptr.astype(np.uint64), matrix.indices.astype(np.uint32), matrix.data)
        terms = (*rows, self._growth, self._log_migration, self._ceiling, evaluations)
        options = {"atol": TIGHTENING * tolerance, "rtol": 1e-13, "nsteps": STEPS_PER_CALL}
        options["first_step"] = 1e-7 * self._instant
        if size <= LARGEST_DENSE or 10 * matrix.nnz > size**2:
            solver = ode(lambda _, logs: _slopes(logs, *terms), self._jacobian)
            solver.set_integrator("lsoda", **options)
        else:
            solver = ode(lambda _, logs: _slopes(logs, *terms))
            solver.set_integrator("vode", method="adams", **options)
        return solver.set_initial_value(self._logs)

    def _jacobian(self, _: float, logs: Floats) -> Floats:
        jacobian = self._matrix.toarray() * np.exp(np.minimum(logs, LARGEST_LOG))
        arrivals = np.exp(np.minimum(self._log_migration - logs, LARGEST_LOG))
        return (jacobian - np.diag(arrivals)) * _brake(logs, self._ceiling)


@kernel()
def _brake(logs: Floats, ceiling: Floats) -> float:
    """A factor that slows time near the ceiling, so that a blow-up is no singularity."""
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
    evaluations: Integers,
) -> Floats:
    """d(ln x)/dt, with the matrix in compressed rows."""
    evaluations[0] += 1
    size, brake = len(logs), _brake(logs, ceiling)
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
        slopes[i] = brake * rate
    return slopes
