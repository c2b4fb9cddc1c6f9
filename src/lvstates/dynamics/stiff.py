"""The fallback for stiff runs: SciPy's implicit methods on log abundances."""

import threading
from collections.abc import Generator, Iterator
from contextlib import closing, contextmanager
from typing import Any, NamedTuple

import numpy as np
from scipy import sparse
from scipy.integrate import BDF, LSODA, OdeSolver
from scipy.optimize import brentq

from lvstates.arrays import Floats
from lvstates.community import Community, dense
from lvstates.dynamics.interrupts import held_interrupt
from lvstates.dynamics.taylor import LARGEST_DENSE
from lvstates.dynamics.workers import check_cancelled

# The clock is reset when a step falls below this share of its reading, to keep the step's digits.
SHORTEST_STEP = 1e-7
# The most that the logarithm of a species may rise in a step that leaves it abundant.
LONGEST_LEAP = 10
# LSODA begins with an explicit method. It can miss that a run is stiff if the fast species have
# already come to rest, so it gives way to BDF after this many steps at the limit of stability.
EXPLICIT_STEPS = 100

# Before SciPy 1.17, LSODA keeps its state in global variables.
_ONE_AT_A_TIME = threading.Lock()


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


class StiffFlow:
    """du_i/dt = r_i + sum_j A_ij x_j + m_i / x_i, for u = ln x, from the log abundances `logs`.

    An absolute error in a logarithm is a relative error in the abundance, whatever its unit.

    Attributes
    ----------
    members : ndarray
        The species that can be present. Everything else here is about these alone.
    ceilings : ndarray
        The log abundances that count as a blow-up.
    """

    def __init__(
        self,
        community: Community,
        migration: Floats,
        logs: Floats,
        ceilings: Floats,
        tolerance: float,
    ) -> None:
        self.members = members = np.flatnonzero(logs > -np.inf)
        self.matrix = community.interactions[members][:, members]
        if len(members) <= LARGEST_DENSE:
            self.matrix = dense(self.matrix)
        self.growth, self.strengths = community.growth[members], abs(self.matrix)
        self.start, self.ceilings = logs[members], ceilings[members]
        self.caps = self.ceilings + 1
        self.tolerances = {"atol": tolerance, "rtol": 1e-12}
        with np.errstate(all="ignore"):
            self.log_migration = np.log(migration[members])
            fastest = (np.abs(self.growth) + self.strengths @ np.exp(self.start)).max()
            self.abundant = np.log(fastest / dense(self.strengths.max(axis=0)).ravel())

    @contextmanager
    def steps(self, time: float, end: float) -> Iterator[Iterator[Step]]:
        """The steps from `time` to `end`, or until the solver can get no further."""
        with _ONE_AT_A_TIME, np.errstate(all="ignore"), closing(self._steps(time, end)) as steps:
            yield steps

    def _steps(self, origin: float, end: float) -> Generator[Step, None, None]:
        logs, method = self.start, BDF if sparse.issparse(self.matrix) else LSODA
        while solver := self._solver(method, logs, end - origin):
            clock, cramped = 0.0, 0
            while _advance(solver) and not self._leaps(logs, solver.y):
                clock, logs = solver.t, solver.y
                if solver.status == "finished":
                    yield Step(solver, origin, end, logs)
                    return
                yield Step(solver, origin, origin + clock, logs)
                if not solver.njev and solver.step_size * self._stiffness(logs) > 0.2:
                    cramped += 1
                if cramped > EXPLICIT_STEPS:
                    method = BDF
                    break
                if solver.step_size < SHORTEST_STEP * clock:
                    break
            if clock == 0:
                return
            origin += clock

    def _solver(self, method: type[OdeSolver], logs: Floats, remaining: float) -> OdeSolver | None:
        pace = np.abs(self._rates(0, logs)).max() + self._stiffness(logs)
        if not np.isfinite(pace):
            return None
        options = {"first_step": min(1e-4 / pace, remaining), "jac": self._jacobian}
        return method(self._rates, 0.0, logs, remaining, **self.tolerances, **options)

    def _abundances(self, logs: Floats) -> Floats:
        # Trial steps can overshoot by any amount, and must give a large error rather than NaN.
        return np.exp(np.minimum(logs, self.caps))

    def _inflow(self, logs: Floats) -> Floats:
        return np.exp(np.minimum(self.log_migration - logs, 300))

    def _rates(self, _time: float, logs: Floats) -> Floats:
        return self.growth + self.matrix @ self._abundances(logs) + self._inflow(logs)

    def _jacobian(self, _time: float, logs: Floats) -> Any:
        diagonal = sparse.diags_array if sparse.issparse(self.matrix) else np.diag
        dilution = diagonal(self._inflow(logs))
        return self.matrix * self._abundances(logs) - dilution

    def _stiffness(self, logs: Floats) -> float:
        """A bound on the moduli of the Jacobian's eigenvalues."""
        return (self.strengths @ self._abundances(logs) + self._inflow(logs)).max()

    def _leaps(self, before: Floats, after: Floats) -> bool:
        """Whether a rare species, whose long steps are exact, has overshot into abundance."""
        return bool((after > np.maximum(before + LONGEST_LEAP, self.abundant)).any())


def _advance(solver: OdeSolver) -> bool:
    """Take one step. A failure is not final: a fresh solver with a short first step may go on."""
    check_cancelled()
    try:
        with held_interrupt():
            solver.step()
    except UserWarning:  # LSODA warns of a failure, and the caller may have made that an error.
        return False
    return solver.status != "failed" and bool(np.isfinite(solver.y).all())
