"""What the certificate can say about a set of species."""

from enum import IntEnum

# Every coefficient is taken to be known to this relative precision, some hundreds of roundings.
# A margin that such changes could close is a tie. Being relative, it holds in any units.
TOLERANCE = 1e-13


class Verdict(IntEnum):
    """The verdict on a set of species. Where several apply, the last is given."""

    STABLE = 0
    """Feasible and internally stable, and every absent species declines."""
    MARGINAL = 1
    """Feasible, and nothing definitely grows, but some rate is within rounding of zero."""
    INVADABLE = 2
    """Feasible and strictly internally stable, but some absent species grows."""
    UNSTABLE = 3
    """Feasible, but a disturbance grows, or the point is both neutral and invadable."""
    INFEASIBLE = 4
    """Some abundance is negative, or within rounding of zero."""
    SINGULAR = 5
    """There is no fixed point, or a continuum of them, to within rounding."""


# Kernels compute with plain integers.
STABLE, MARGINAL, INVADABLE, UNSTABLE, INFEASIBLE, SINGULAR = map(int, Verdict)
UNDECIDED = -1
