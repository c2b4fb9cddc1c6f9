"""Whether a trajectory has converged to an equilibrium, and to what kind."""

from enum import StrEnum

import numpy as np
from scipy import sparse

from lvstates.arrays import Booleans, Floats
from lvstates.community import Community
from lvstates.equilibria.certificate import Verdict, certify
from lvstates.scaling import Scales

# Both are shares of a species' gross rate, the sum of the absolute terms of its growth rate.
AT_REST = 1e-4
NEAR = 1e-2
# A species whose rate is this far from zero is not part of a tie.
TIE_TOLERANCE = 1e-9
# Species on the verge of extinction or invasion are moved in or out at most this many times.
SUPPORT_CORRECTIONS = 4
CACHED_ABUNDANCES = 2_000_000


class Status(StrEnum):
    """What became of a start."""

    SETTLED = "settled"
    """Close to a certified stable, uninvadable state."""
    MARGINAL = "marginal"
    """At rest on a tie: a neutral fixed point, or a continuum of them."""
    INVADABLE = "invadable"
    """At rest only because a species that could invade started absent, with no migration."""
    UNSTABLE = "unstable"
    """Balanced on an unstable fixed point, as a perfectly symmetric start can be."""
    DISPLACED = "displaced"
    """At rest, but held away from any stable state by migration."""
    CYCLING = "cycling"
    """Still oscillating, regularly or not."""
    MOVING = "moving"
    """Still on its way when the time ran out."""
    DIVERGED = "diverged"
    """Some abundance grew without bound."""


class ConvergenceTest:
    """Compares points of trajectories with the certified equilibria of one community."""

    def __init__(
        self, community: Community, matrix: sparse.csr_array, scales: Scales, migration: float
    ) -> None:
        self._community, self._scales, self._migration = community, scales, migration
        self._matrix, self._magnitudes = matrix, abs(matrix)
        self._self_limitation = np.divide(
            scales.rate, scales.abundance, out=np.zeros(len(community)), where=scales.abundance > 0
        )
        self._certificates: dict[bytes, tuple[Verdict, Floats]] = {}

    def limit(self, x: Floats, viable: Booleans) -> tuple[Status, Floats] | None:
        """The end of a trajectory through `x`, if it is already certain.

        `viable` marks the species that are there or can arrive, however rare they are.
        """
        return self._certified_limit(x, viable) if self._residual(x, viable) <= AT_REST else None

    def final_status(self, x: Floats, viable: Booleans) -> tuple[Status, Floats]:
        """The end of a trajectory that is followed no further than `x`."""
        return self._certified_limit(x, viable) or (self._diagnosis(x, viable), x)

    def _certified_limit(self, x: Floats, viable: Booleans) -> tuple[Status, Floats] | None:
        verdict, point = self._nearest(x, viable)
        if verdict not in (Verdict.STABLE, Verdict.INVADABLE) or not self._is_near(x, point):
            return None
        if verdict == Verdict.STABLE:
            return Status.SETTLED, point
        declining = self._relative_rates(point) < -TIE_TOLERANCE
        return (Status.INVADABLE, x) if declining[viable & (point == 0)].all() else None

    def _diagnosis(self, x: Floats, viable: Booleans) -> Status:
        """Why a trajectory that ends at `x` has no certified limit."""
        residual = self._residual(x, viable)
        if residual > AT_REST:
            return Status.MOVING
        verdict, point = self._nearest(x, viable)
        near = self._is_near(x, point)
        if (self._relative_rates(x)[~viable] > AT_REST).any():
            return Status.INVADABLE
        if near and verdict == Verdict.UNSTABLE:
            return Status.UNSTABLE
        if verdict == Verdict.SINGULAR or (near and verdict == Verdict.MARGINAL):
            return Status.MARGINAL
        inflow = (
            self._migration / self._gross_rates(x) * self._self_limitation / self._gross_rates(x)
        )
        return Status.DISPLACED if residual < inflow.max() / 100 else Status.MOVING

    def _gross_rates(self, x: Floats) -> Floats:
        return self._scales.rate + self._magnitudes @ x

    def _relative_rates(self, x: Floats) -> Floats:
        return (self._community.growth + self._matrix @ x) / self._gross_rates(x)

    def _residual(self, x: Floats, viable: Booleans) -> float:
        """The fastest change in abundance, or per-capita growth, which reveals rare invaders."""
        gross = self._gross_rates(x)
        rates = self._community.growth + self._matrix @ x
        change = (
            np.abs(x * (rates / gross) + self._migration / gross) * self._self_limitation / gross
        )
        return float(np.maximum(rates / gross, change).max(where=viable, initial=0))

    def _is_near(self, x: Floats, point: Floats) -> bool:
        """Whether every term of every growth rate is much the same at both points."""
        return bool((self._magnitudes @ np.abs(x - point) <= NEAR * self._gross_rates(point)).all())

    def _nearest(self, x: Floats, viable: Booleans) -> tuple[Verdict, Floats]:
        """The fixed point that `x` seems to approach, with the verdict on it.

        No abundance threshold tells a slowly dying species from a rare survivor, so the certificate
        corrects the first guess.
        """
        rates = self._community.growth + self._matrix @ x
        present = viable & (x * self._self_limitation > -rates)
        for _ in range(SUPPORT_CORRECTIONS):
            verdict, point = self._certify(present)
            if verdict == Verdict.INFEASIBLE:
                wrong = present & (
                    point * self._self_limitation <= TIE_TOLERANCE * self._scales.rate
                )
            elif verdict == Verdict.INVADABLE:
                wrong = viable & ~present & (self._relative_rates(point) > 0)
            else:
                break
            if not wrong.any() or not self._is_near(x, np.maximum(point, 0)):
                break
            present = present ^ wrong
        return verdict, point

    def _certify(self, present: Booleans) -> tuple[Verdict, Floats]:
        key = np.packbits(present).tobytes()
        if key not in self._certificates:
            if len(self._certificates) * len(present) > CACHED_ABUNDANCES:
                self._certificates.clear()
            verdicts, points = certify(self._community, present[None])
            self._certificates[key] = Verdict(verdicts[0]), points[0]
        return self._certificates[key]
