"""The stable states of a community, within limits of time and number."""

from collections.abc import Iterator

from lvstates.community import Community
from lvstates.equilibria.states import Limits, States, search_in_slices


def stable_states(
    community: Community,
    *,
    invadable: bool = False,
    max_states: int | None = None,
    time_limit: float | None = None,
    progress: bool = False,
) -> States:
    """Find every feasible, stable and uninvadable state of a community.

    The search is exact, and its cost can grow exponentially with the number of species.

    Parameters
    ----------
    community : Community
        A community of at most 2,000 species.
    invadable : bool, optional
        Whether also to list the feasible, internally stable fixed points that can be invaded, the
        empty one included. There can be very many more of these.
    max_states : int, optional
        Stop once this many stable states are found.
    time_limit : float, optional
        Stop after about this many seconds.
    progress : bool, optional
        Whether to show the number of states found so far on standard error.

    Returns
    -------
    States
        The stable states, the marginal fixed points, and whether the search was complete.

    Raises
    ------
    InputError
        If the community is too large, or a limit is not a positive number.

    References
    ----------
    Fried, Shnerb and Kessler (2017), "Alternative steady states in ecological networks".

    Examples
    --------
    Two species that each harm the other more than themselves cannot coexist.

    >>> rivals = lv.Community([[1, 2], [2, 1]], names=["oak", "ash"])
    >>> lv.stable_states(rivals).abundances.tolist()
    [[1.0, 0.0], [0.0, 1.0]]
    """
    limits = Limits(max_states, time_limit)
    slices = search_in_slices(community, invadable=invadable)
    return limits.gather(_with_progress(slices) if progress else slices)


def _with_progress(slices: Iterator[States]) -> Iterator[States]:
    from tqdm import tqdm

    layout = "searching: {n:,} stable states after {elapsed}"
    with tqdm(bar_format=layout, miniters=0, leave=False) as bar:
        for piece in slices:
            bar.update(len(piece))
            yield piece
