"""The evidence on how the number of states grows, and on the forms for large N or alpha.

Several forms err by a share of about ln(ln N) / ln N, which is large in any real pool. So each is
evaluated `far` into its limit, where it is judged, and also where a reader might use it.
"""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import product

import pandas as pd

from lvstates.theory import clique_limits as limits
from lvstates.theory.cliques import log_expected_states, log_states_in_vast_pool

ALPHAS, PS, MIXED = (0.1, 1.0, 10.0), (0.3, 0.5, 0.8), (0.25, 0.5, 0.75)
ALMOST_ASYMMETRIC = (0.9, 0.99)
# Each pair is a value within a reader's reach, and one far into the limit. The last two go as far
# as floating point allows.
POOLS, SMALL_ALPHAS = (1000, 100_000), (0.1, 1e-6)
VAST_POOLS, LARGE_ALPHAS = (1e3, 1e300), (20.0, 1e150)
# The step in eta over which a slope is taken.
STEP = 1e-6


@dataclass(frozen=True)
class Row:
    """An exact value, the paper's formula for it if there is one, and where they were taken."""

    check: str
    exact: float
    formula: float = math.nan
    far: bool = True
    size: float = math.nan
    alpha: float = math.nan
    p: float = math.nan
    eta: float = 0.0


def check_asymptotics() -> pd.DataFrame:
    """A `Row` for each test."""
    return pd.DataFrame([*_growth(), *_waves(), *_in_alpha(), *_in_size(), *_at_fixed_p()])


def _growth() -> Iterator[Row]:
    etas = (0.0, *MIXED, *ALMOST_ASYMMETRIC)
    for alpha, eta, n in product(ALPHAS, etas, (10_000, 20_000, 40_000)):
        exact = log_expected_states(n, 1 - alpha / n, eta)
        yield Row("growth at fixed alpha", exact, size=n, alpha=alpha, eta=eta)
    for p, eta, n in product(PS, (0.0, *MIXED, 1.0), POOLS):
        yield Row("growth at fixed p", log_states_in_vast_pool(n, p, eta), size=n, p=p, eta=eta)


def _waves() -> Iterator[Row]:
    """The asymmetric count where Eq. A.9 gives a whole richness, and halfway to the next."""
    for p, roughly in product(PS, (1e100, 1e200)):
        whole = round(limits.logarithmic_size(roughly, p))
        for check, richness in (("crest", whole), ("trough", whole + 0.5)):
            n = richness / p**richness
            yield Row(check, log_states_in_vast_pool(n, p, 1.0), size=n, p=p, eta=1.0)


def _in_alpha() -> Iterator[Row]:
    for alpha, far in zip(SMALL_ALPHAS, (False, True), strict=True):
        yield Row("Eq. 16", 1 - limits.commonest_fraction(alpha), alpha, far, alpha=alpha)
        yield Row("Eq. 16", limits.peak_exponent(alpha), alpha / 2, far, alpha=alpha)
    # At a larger alpha the error of Eq. 17 would be lost in rounding.
    for alpha in (1e4, 1e8):
        exact, formula = limits.commonest_fraction(alpha), limits.implicit_fraction(alpha)
        yield Row("Eq. 17", exact, formula, alpha=alpha)
    for alpha, far in zip(LARGE_ALPHAS, (False, True), strict=True):
        exact, formula = limits.peak_exponent(alpha), limits.rough_exponent(alpha)
        yield Row("Eq. 19", exact, formula, far, alpha=alpha)
        for eta in MIXED:
            exact = limits.commonest_fraction(alpha, eta)
            formula = limits.lambert_fraction(alpha, eta)
            yield Row("Eq. 39", exact, formula, far, alpha=alpha, eta=eta)


def _in_size() -> Iterator[Row]:
    for n, far in zip(POOLS, (False, True), strict=True):
        for gamma in (1.0, 10.0):
            exact = math.exp(log_expected_states(n, 1 - gamma / n**2))
            yield Row("few competitors", exact, math.exp(gamma / 2), far, size=n, alpha=gamma / n)
        for alpha in ALPHAS:
            near, at = (log_expected_states(n, 1 - alpha / n, eta) for eta in (1 - STEP, 1.0))
            formula = n * limits.slope_in_symmetry(alpha)
            yield Row("Eq. 40", (near - at) / STEP, formula, far, size=n, alpha=alpha, eta=1.0)
    n = POOLS[0]
    exact, formula = log_expected_states(n, 1 - 1 / n), limits.log_laplace_count(n, 1.0)
    yield Row("Eq. 15 mended", exact, formula, size=n, alpha=1.0)


def _at_fixed_p() -> Iterator[Row]:
    for (n, far), p in product(zip(VAST_POOLS, (False, True), strict=True), PS):
        for eta in (0.0, *MIXED):
            exact = log_states_in_vast_pool(n, p, eta)
            formula = limits.log_count_at_fixed_p(n, p, eta)
            yield Row("Eq. A.8" if eta else "Eq. 20", exact, formula, far, size=n, p=p, eta=eta)
        near, at = (log_states_in_vast_pool(n, p, eta) for eta in (1 - STEP, 1.0))
        formula = limits.slope_at_fixed_p(n, p)
        yield Row("Eq. A.11", (near - at) / STEP, formula, far, size=n, p=p, eta=1.0)
