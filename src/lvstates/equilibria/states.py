"""Every stable state of a community: a search proposes supports, and the certificate decides."""

import math
import time
from collections.abc import Iterator
from dataclasses import dataclass
from numbers import Integral, Real
from typing import TYPE_CHECKING

import numpy as np

from lvstates.arrays import Booleans, Floats
from lvstates.community import Community
from lvstates.equilibria.certificate import Certificates, certify
from lvstates.equilibria.certificate.verdicts import INVADABLE, MARGINAL, SINGULAR, STABLE
from lvstates.equilibria.search import monotone, symmetric
from lvstates.equilibria.search.continua import marginal_point
from lvstates.equilibria.search.general import GeneralSearch
from lvstates.equilibria.search.lcp import build_lcp
from lvstates.equilibria.search.symmetric import SymmetricSearch
from lvstates.errors import InputError

if TYPE_CHECKING:
    import pandas as pd

Search = SymmetricSearch | GeneralSearch

MAX_SPECIES = 2000
# The search does about this many operations between checks of the limits and of Ctrl-C.
SLICE_WORK = 2**25
# Up to this size the whole search is quicker than the shortcut for weak interactions.
SMALL = 10


@dataclass(frozen=True, eq=False, repr=False)
class States:
    """The stable states of a community, from `stable_states`. `len` gives their number.

    Each array has a row for each fixed point and a column for each species, with zeros for absent
    species. Rows with the first species come first, then those with the second, and so on.

    Attributes
    ----------
    abundances : ndarray
        The feasible, stable states that no absent species can invade.
    marginal : ndarray
        The fixed points whose stability or resistance to invasion is an exact tie. A continuum of
        fixed points is shown by its ends, or else by one point inside it.
    invadable : ndarray
        The feasible, internally stable fixed points that can be invaded, if they were asked for.
    complete : bool
        False if a limit ended the search, so that there may be more.
    names : tuple of str
        The species' names.
    starts : int
        The number of random starts that were followed to find states. A quick search needs none.
    missing_share : float
        With 95% confidence, a stable state that is not listed attracts at most this share of random
        starts. It is zero if the search was complete.
    """

    abundances: Floats
    marginal: Floats
    invadable: Floats
    complete: bool
    names: tuple[str, ...]
    starts: int = 0
    missing_share: float = 0.0

    def __len__(self) -> int:
        return len(self.abundances)

    def __repr__(self) -> str:
        ending = "" if self.complete else ", incomplete"
        counts = f"{len(self)} stable, {len(self.marginal)} marginal"
        return f"<States of {len(self.names)} species: {counts}{ending}>"

    def to_frame(self) -> "pd.DataFrame":
        """The stable states as a table.

        Returns
        -------
        pandas.DataFrame
            The abundances, with a row for each state and a column for each species.
        """
        import pandas as pd

        index = pd.RangeIndex(len(self), name="state")
        return pd.DataFrame(self.abundances, index=index, columns=list(self.names), copy=True)


def search_states(community: Community, *, invadable: bool = False) -> States:
    """The whole search, with no limits and no random starts."""
    return Limits(None, None).gather(search_in_slices(community, invadable=invadable))


@dataclass(frozen=True)
class Limits:
    """When a search ends early."""

    max_states: int | None
    time_limit: float | None

    def __post_init__(self) -> None:
        states, seconds = self.max_states, self.time_limit
        if states is not None and not (isinstance(states, Integral) and int(states) > 0):
            raise InputError(f"max_states is {states!r}; it must be a whole number above zero.")
        if seconds is not None and not (isinstance(seconds, Real) and float(seconds) > 0):
            raise InputError(f"time_limit is {seconds!r}; it must be a positive number of seconds.")

    def gather(self, slices: Iterator[States]) -> States:
        """Join the slices of a search, until they end or a limit is reached."""
        # The clock starts after the first slice, which may have waited for the compiler.
        found = [next(slices)]
        deadline = time.monotonic() + (self.time_limit or math.inf)
        count, wanted = len(found[0]), self.max_states or math.inf
        while count < wanted and time.monotonic() < deadline:
            if (piece := next(slices, None)) is None:
                break
            found.append(piece)
            count += len(piece)
        return States(
            _in_order([piece.abundances for piece in found])[: self.max_states],
            _in_order([piece.marginal for piece in found]),
            _in_order([piece.invadable for piece in found]),
            found[-1].complete and count <= wanted,
            found[-1].names,
        )


def _check_community(community: object) -> None:
    if not isinstance(community, Community):
        raise InputError(
            f"stable_states needs a Community, not a {type(community).__name__}; "
            "wrap a competition matrix as Community(matrix)."
        )
    if len(community) > MAX_SPECIES:
        raise InputError(
            f"the community has {len(community):,} species, and the exact search takes at most "
            f"{MAX_SPECIES:,}. Use settle to find the states that given starts reach."
        )


def _choose_search(community: Community, invadable: bool) -> Search:
    problem = build_lcp(community)
    if not invadable:
        if len(community) > SMALL and (decided := monotone.decide_species(problem)):
            present, absent = decided
            problem.upper[absent] = 0.0
            # Every block is regular and definite here, so symmetry has nothing to prune.
            return GeneralSearch(problem._replace(symmetric=False), present, invadable=False)
        if symmetric.suits(problem):
            return SymmetricSearch(problem)
    return GeneralSearch(problem, np.zeros(len(community), bool), invadable=invadable)


def search_in_slices(community: Community, *, invadable: bool) -> Iterator[States]:
    """What each slice of the search finds. Only the last one is marked complete."""
    _check_community(community)
    search, nothing = _choose_search(community, invadable), np.empty((0, len(community)))
    has_marginal, met_singular = False, not community.interactions.diagonal().all()
    for _, (verdicts, abundances) in _proposals(community, search):
        marginal = abundances[verdicts == MARGINAL]
        has_marginal |= len(marginal) > 0
        met_singular = met_singular or search.may_skip_continua or SINGULAR in verdicts.tolist()
        yield States(
            abundances[verdicts == STABLE],
            marginal,
            abundances[verdicts == INVADABLE] if invadable else nothing,
            search.depth < 0 and (has_marginal or not met_singular),
            community.names,
        )
    # A continuum whose ends can all be invaded has shown no marginal point so far.
    if met_singular and not has_marginal:
        for point in _points_on_continua(community):
            if point is not None:
                yield States(nothing, point[None], nothing, True, community.names)
                return
            yield States(nothing, nothing, nothing, False, community.names)
        yield States(nothing, nothing, nothing, True, community.names)


def _proposals(community: Community, search: Search) -> Iterator[tuple[Booleans, Certificates]]:
    """Supports and their certificates, in slices that are cut by work and so are reproducible."""
    size = len(community)
    buffer = np.empty((min(max(8 * SLICE_WORK // size**3, 1), 1024), size), bool)
    while search.depth >= 0:
        supports = buffer[: search.advance(buffer, SLICE_WORK // (size**2 + 100))]
        yield supports, certify(community, supports)


def _points_on_continua(community: Community) -> Iterator[Floats | None]:
    """Marginal points of singular supports, with None after each piece of work that finds none."""
    problem, none_present = build_lcp(community, singular=True), np.zeros(len(community), bool)
    search = GeneralSearch(problem, none_present, invadable=False, singular=True)
    for supports, certificates in _proposals(community, search):
        yield None
        for support in supports[certificates.verdicts == SINGULAR]:
            yield marginal_point(community, support, problem.units)


def _in_order(pieces: list[Floats]) -> Floats:
    rows = pieces[0] if len(pieces) == 1 else np.concatenate(pieces)
    if len(rows) > 1:
        absences = np.packbits(rows == 0, axis=1)
        rows = rows[np.lexsort(absences.T[::-1])]
    rows.flags.writeable = False
    return rows
