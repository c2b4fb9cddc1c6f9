"""Whether a trajectory has arrived at an equilibrium, and at what kind."""

from enum import StrEnum

import numpy as np
from scipy import sparse

from lvstates.arrays import Booleans, Floats
from lvstates.community import Community
from lvstates.equilibria.certificate import Verdict, certify
from lvstates.scaling import Scales

# Both are shares of a species' gross rate: the sum of the sizes of the terms in its growth rate.
AT_REST = 1e-4
NEAR = 1e-2
# A species whose rate is this far from zero is not part of a tie.
CLEARLY = 1e-9
# Species on the verge of extinction or invasion are moved in or out at most this many times.
REPAIRS = 4
REMEMBERED_ABUNDANCES = 2_000_000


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


class Judge:
    """Compares points of trajectories with the certified equilibria of one community."""

    def __init__(
        self, community: Community, matrix: sparse.csr_array, scales: Scales, migration: float
    ) -> None:
        self._community, self._scales, self._migration = community, scales, migration
        self._matrix, self._sizes = matrix, abs(matrix)
        self._crowding = np.divide(
            scales.pace, scales.abundance, out=np.zeros(len(community)), where=scales.abundance > 0
        )
        self._known: dict[bytes, tuple[Verdict, Floats]] = {}

    def destination(self, x: Floats, viable: Booleans) -> tuple[Status, Floats] | None:
        """The end of a trajectory through `x`, if it is already certain.

        `viable` marks the species that are there or can arrive, however rare they are.
        """
        return self._certain_end(x, viable) if self._unrest(x, viable) <= AT_REST else None

    def last_word(self, x: Floats, viable: Booleans) -> tuple[Status, Floats]:
        """The end of a trajectory that is followed no further than `x`."""
        return self._certain_end(x, viable) or (self._diagnosis(x, viable), x)

    def _certain_end(self, x: Floats, viable: Booleans) -> tuple[Status, Floats] | None:
        verdict, point = self._nearest(x, viable)
        if verdict not in (Verdict.STABLE, Verdict.INVADABLE) or not self._is_near(x, point):
            return None
        if verdict == Verdict.STABLE:
            return Status.SETTLED, point
        declining = self._relative_rates(point) < -CLEARLY
        return (Status.INVADABLE, x) if declining[viable & (point == 0)].all() else None

    def _diagnosis(self, x: Floats, viable: Booleans) -> Status:
        """Why a trajectory that ends at `x` has no destination."""
        unrest = self._unrest(x, viable)
        if unrest > AT_REST:
            return Status.MOVING
        verdict, point = self._nearest(x, viable)
        near = self._is_near(x, point)
        if (self._relative_rates(x)[~viable] > AT_REST).any():
            return Status.INVADABLE
        if near and verdict == Verdict.UNSTABLE:
            return Status.UNSTABLE
        if verdict == Verdict.SINGULAR or (near and verdict == Verdict.MARGINAL):
            return Status.MARGINAL
        inflow = self._migration / self._gross(x) * self._crowding / self._gross(x)
        return Status.DISPLACED if unrest < inflow.max() / 100 else Status.MOVING

    def _gross(self, x: Floats) -> Floats:
        return self._scales.pace + self._sizes @ x

    def _relative_rates(self, x: Floats) -> Floats:
        return (self._community.growth + self._matrix @ x) / self._gross(x)

    def _unrest(self, x: Floats, viable: Booleans) -> float:
        """The fastest change in abundance, or growth per head: a rare invader moves nothing yet."""
        gross = self._gross(x)
        rates = self._community.growth + self._matrix @ x
        change = np.abs(x * (rates / gross) + self._migration / gross) * self._crowding / gross
        return float(np.maximum(rates / gross, change).max(where=viable, initial=0))

    def _is_near(self, x: Floats, point: Floats) -> bool:
        """Whether every species meets much the same surroundings at both points."""
        return bool((self._sizes @ np.abs(x - point) <= NEAR * self._gross(point)).all())

    def _nearest(self, x: Floats, viable: Booleans) -> tuple[Verdict, Floats]:
        """The fixed point that `x` seems to approach, with the verdict on it.

        No cut in abundance tells a slowly dying species from a rare survivor, so the certificate
        corrects the first guess.
        """
        rates = self._community.growth + self._matrix @ x
        present = viable & (x * self._crowding > -rates)
        for _ in range(REPAIRS):
            verdict, point = self._certify(present)
            if verdict == Verdict.INFEASIBLE:
                wrong = present & (point * self._crowding <= CLEARLY * self._scales.pace)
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
        if key not in self._known:
            if len(self._known) * len(present) > REMEMBERED_ABUNDANCES:
                self._known.clear()
            verdicts, points = certify(self._community, present[None])
            self._known[key] = Verdict(verdicts[0]), points[0]
        return self._known[key]
