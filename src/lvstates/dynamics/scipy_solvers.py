"""SciPy's integrators on log abundances, which cannot turn negative and never underflow."""

import warnings
from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np
from scipy import sparse
from scipy.integrate import BDF, DOP853, LSODA, OdeSolver
from scipy.optimize import brentq

from lvstates.arrays import Floats
from lvstates.community import Community, dense
from lvstates.dynamics.interrupts import held_interrupt

# An absolute error in a logarithm is a relative error in the abundance, whatever its unit.
TOLERANCES = {"atol": 1e-10, "rtol": 1e-12}
# A species has blown up once it drives rates this many times the fastest at the start,
RUNAWAY = 1e30
# or once it nears the largest floating-point number.
LARGEST = 1e300
# Under migration no species starts below the inflow over this share of the shortest time scale.
HEAD_START = 1e-12
# The clock is reset when a step falls below this share of its reading, to keep the step's digits.
SHORTEST_STEP = 1e-7
# The most that the logarithm of a species may rise in a step that leaves it abundant.
LONGEST_LEAP = 10
# A sparse community larger than this never gets a dense Jacobian.
LARGEST_DENSE = 500
# Explicit steps that cost less than factorising the Jacobian of such a community.
AFFORDABLE_STEPS = 20_000


class Step(NamedTuple):
    """The latest step of `solver`, whose clock was set to zero at the time `origin`."""

    solver: OdeSolver
    origin: float
    end: float
    logs: Floats

    def at(self, times: Floats) -> Floats:
        """Log abundances (species x times) within the step."""
        solver = self.solver
        return solver.dense_output()(np.clip(times - self.origin, solver.t_old, solver.t))

    def first_to_pass(self, ceilings: Floats) -> tuple[int, float]:
        """Which log abundance passes its ceiling first in this step, and when."""
        path, early, late = self.solver.dense_output(), self.solver.t_old, self.solver.t

        def excess(share: float) -> Floats:
            return path(early + share * (late - early)) - ceilings

        crosses = excess(0).max() < 0 < excess(1).max()
        share = brentq(lambda share: excess(share).max(), 0, 1) if crosses else 1.0
        return int(excess(share).argmax()), self.origin + early + share * (late - early)


class PreciseFlow:
    """du_i/dt = r_i + sum_j A_ij x_j + migration / x_i, for u = ln x, from time 0 to `times[-1]`.

    Attributes:
        members: the species that can be present. Everything else here is about these alone.
        ceilings: the log abundances that count as a blow-up.
    """

    def __init__(self, community: Community, start: Floats, migration: float, times: Floats):
        self.members = np.flatnonzero((start > 0) | (migration > 0))
        self.matrix = community.interactions[self.members][:, self.members]
        if len(self.members) <= LARGEST_DENSE:
            self.matrix = dense(self.matrix)
        self.growth, self.duration = community.growth[self.members], float(times[-1])
        self.strengths, start = abs(self.matrix), start[self.members]
        with np.errstate(all="ignore"):
            self.log_migration = np.log(migration) if migration else None
            effects = dense(self.strengths.max(axis=0)).ravel()
            fastest = max(
                (np.abs(self.growth) + self.strengths @ start).max(),
                np.sqrt(migration * effects.max()),
                1 / self.duration,
            )
            head_start = np.log(migration) + np.log(HEAD_START * min(1 / fastest, times[1] or 1))
            self.start = np.maximum(np.log(start), head_start)
            ceilings = np.log(np.minimum(RUNAWAY * fastest / effects, LARGEST))
        self.ceilings = np.maximum(ceilings, self.start)
        self.caps, self.abundant = self.ceilings + 1, ceilings - np.log(RUNAWAY)

    def steps(self) -> Iterator[Step]:
        """Step to the end, or until the solver can get no further."""
        origin, logs = 0.0, self.start
        method = DOP853 if sparse.issparse(self.matrix) else LSODA
        while solver := self._solver(method, logs, self.duration - origin):
            clock = 0.0
            while _advance(solver) and not self._leaps(logs, solver.y):
                clock, logs = solver.t, solver.y
                if solver.status == "finished":
                    yield Step(solver, origin, self.duration, logs)
                    return
                yield Step(solver, origin, origin + clock, logs)
                if method is DOP853 and self._is_stiff(solver):
                    method = BDF
                    break
                if solver.step_size < SHORTEST_STEP * clock:
                    break
            if clock == 0:
                return
            origin += clock

    def _solver(self, method: type[OdeSolver], logs: Floats, remaining: float) -> OdeSolver | None:
        with np.errstate(all="ignore"):
            pace = np.abs(self._rates(0, logs)).max() + self._stiffness(logs)
            if not np.isfinite(pace):
                return None
            first_step = min(1e-4 / pace, remaining)
            options = {} if method is DOP853 else {"jac": self._jacobian}
            return method(
                self._rates, 0.0, logs, remaining, first_step=first_step, **TOLERANCES, **options
            )

    def _abundances(self, logs: Floats) -> Floats:
        # Trial steps can overshoot by any amount, and must give a large error rather than NaN.
        return np.exp(np.minimum(logs, self.caps))

    def _inflow(self, logs: Floats) -> Any:
        if self.log_migration is None:
            return 0.0
        return np.exp(np.minimum(self.log_migration - logs, 300))

    def _rates(self, _time: float, logs: Floats) -> Floats:
        return self.growth + self.matrix @ self._abundances(logs) + self._inflow(logs)

    def _jacobian(self, _time: float, logs: Floats) -> Any:
        diagonal = sparse.diags_array if sparse.issparse(self.matrix) else np.diag
        dilution = diagonal(np.zeros(len(logs)) + self._inflow(logs))
        return self.matrix * self._abundances(logs) - dilution

    def _stiffness(self, logs: Floats) -> float:
        """A bound on the moduli of the Jacobian's eigenvalues."""
        return (self.strengths @ self._abundances(logs) + self._inflow(logs)).max()

    def _leaps(self, before: Floats, after: Floats) -> bool:
        """Whether a rare species, whose long steps are exact, has overshot into abundance."""
        return bool((after > np.maximum(before + LONGEST_LEAP, self.abundant)).any())

    def _is_stiff(self, solver: OdeSolver) -> bool:
        """Whether stability rather than accuracy limits the step, with far to go."""
        is_far = solver.t_bound - solver.t > AFFORDABLE_STEPS * solver.step_size
        return is_far and solver.step_size * self._stiffness(solver.y) > 2


def _advance(solver: OdeSolver) -> bool:
    """Take one step. A failure is not final: a fresh solver with a short first step may go on."""
    with held_interrupt(), warnings.catch_warnings(action="ignore"), np.errstate(all="ignore"):
        solver.step()
    return solver.status != "failed" and bool(np.isfinite(solver.y).all())
