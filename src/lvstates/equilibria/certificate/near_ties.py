"""A second look at invaders of a community that holds nearly identical species.

Such species share their total in a poorly determined way, but an invader that resembles them feels
only the total. Adding up their separate errors would call its growth rate a tie when it is not.
"""

import numpy as np

from lvstates.arrays import Booleans, Floats
from lvstates.community import Community, dense
from lvstates.equilibria.certificate.screening import LOOSE
from lvstates.equilibria.certificate.verdicts import INVADABLE, MARGINAL, STABLE, TOLERANCE

LARGEST_SUPPORT = 2000


def reconsider_ties(
    community: Community, present: Booleans, abundance: Floats, rates: Floats, doubts: Floats
) -> int:
    """STABLE, MARGINAL or INVADABLE, for absent species whose `rates` are within their `doubts`."""
    members, tied = np.flatnonzero(present), np.flatnonzero(~present & ~(rates < -doubts))
    if not 0 < len(members) <= LARGEST_SUPPORT:
        return MARGINAL
    within, onto = (
        dense(community.interactions[rows][:, members]) * abundance[members]
        for rows in (members, tied)
    )
    gross = np.abs(community.growth[members]) + np.abs(within).sum(axis=1)
    try:
        # How each invader's rate responds to a relative change in each resident's equation.
        response = np.abs(np.linalg.solve((within / gross[:, None]).T, onto.T))
    except np.linalg.LinAlgError:
        return MARGINAL
    terms = np.abs(community.growth[tied]) + np.abs(onto).sum(axis=1) + response.sum(axis=0)
    sharper = LOOSE * (TOLERANCE * terms + np.abs(rates[members] / gross) @ response)
    if (rates[tied] > sharper).any():
        return INVADABLE
    return STABLE if (rates[tied] < -sharper).all() else MARGINAL
