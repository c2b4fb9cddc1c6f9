"""Claims, and the rules that decide them.

A tolerance comes from the paper's stated precision, and is fixed before the result is seen.
"""

import math
from collections.abc import Iterable
from dataclasses import asdict, dataclass
from typing import Literal

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike
from scipy import special

from lvstates.metrics.intervals import binomial_interval

Verdict = Literal["confirmed", "contradicted", "inconclusive"]

CONFIDENCE = 0.95
FEWEST_SAMPLES = 3


@dataclass(frozen=True)
class Decision:
    """A measured value, its standard error (zero if it is exact), and what a rule made of them."""

    measured: float
    uncertainty: float
    rule: str
    verdict: Verdict


@dataclass(frozen=True)
class Claim:
    """A statement of a paper, in plain text.

    Attributes:
        id: a short name in lower case with hyphens, unique in its paper.
        place: where the paper says it, such as "Eq. 18".
        figure: the number of the figure that it belongs with, if any.
        statement: what the paper says, in our words.
        published: the value as the paper gives it.
        quantity: what the measured number is.
        decision: the number and the verdict.
        note: what holds instead, or what limits the test.
    """

    id: str
    place: str
    figure: int | None
    statement: str
    published: str
    quantity: str
    decision: Decision
    note: str = ""


def estimate_within(
    mean: float, sem: float, samples: int, *, low: float = -math.inf, high: float = math.inf
) -> Decision:
    """Decide by the 95% interval (Student's t) of an estimate from independent samples.

    Wholly inside [low, high] confirms, wholly outside contradicts, and anything else is open.
    """
    rule = f"95% interval {_describe(low, high)}"
    if not (samples >= FEWEST_SAMPLES and math.isfinite(sem)):
        return Decision(float(mean), float(sem), rule, "inconclusive")
    reach = sem * special.stdtrit(samples - 1, (1 + CONFIDENCE) / 2)
    return Decision(float(mean), float(sem), rule, _compare(mean - reach, mean + reach, low, high))


def mean_within(values: ArrayLike, *, low: float = -math.inf, high: float = math.inf) -> Decision:
    """`estimate_within` for the mean of independent values. NaN counts as not measured."""
    known = pd.Series(np.asarray(values, dtype=float)).dropna()
    return estimate_within(known.mean(), known.sem(), len(known), low=low, high=high)


def share_within(outcomes: ArrayLike, *, low: float = 0.0, high: float = 1.0) -> Decision:
    """Decide the probability of a yes from independent outcomes, by its exact 95% interval.

    Student's interval would have no width when a few outcomes happen to agree.
    """
    yes, trials = int(np.sum(outcomes)), int(np.size(outcomes))
    rule = f"95% interval (Clopper-Pearson) {_describe(low, high)}"
    if trials < FEWEST_SAMPLES:
        return Decision(yes / trials if trials else math.nan, math.nan, rule, "inconclusive")
    least, most = binomial_interval(yes, trials, "exact", CONFIDENCE)
    # The spread of the share's posterior under Jeffreys' prior, which is never zero.
    error = math.sqrt((yes + 0.5) * (trials - yes + 0.5) / (trials + 2)) / (trials + 1)
    return Decision(yes / trials, error, rule, _compare(least, most, low, high))


def exactly_within(value: float, *, low: float = -math.inf, high: float = math.inf) -> Decision:
    """Decide a value that has no sampling error. NaN, as from an empty table, leaves it open."""
    verdict = _compare(value, value, low, high)
    return Decision(float(value), 0.0, f"value {_describe(low, high)}", verdict)


def without_exception(exceptions: int, cases: int, *, fewest: int) -> Decision:
    """Decide a statement about all cases: one exception contradicts, and `fewest` cases confirm."""
    rule = f"no exception in {fewest:,} or more cases ({cases:,} were tried)"
    verdict: Verdict = "confirmed" if cases >= fewest else "inconclusive"
    return Decision(float(exceptions), 0.0, rule, "contradicted" if exceptions else verdict)


def claims_table(paper: str, claims: Iterable[Claim]) -> pd.DataFrame:
    """The rows of the ledger for `claims`."""
    rows = [{"paper": paper, **asdict(claim), **asdict(claim.decision)} for claim in claims]
    return pd.DataFrame(rows, columns=list(COLUMNS)).astype(COLUMNS)


COLUMNS = {
    "paper": "str",
    "id": "str",
    "place": "str",
    "figure": "float64",
    "statement": "str",
    "published": "str",
    "quantity": "str",
    "measured": "float64",
    "uncertainty": "float64",
    "rule": "str",
    "verdict": "str",
    "note": "str",
}


def _compare(least: float, most: float, low: float, high: float) -> Verdict:
    if low <= least and most <= high:
        return "confirmed"
    return "contradicted" if most < low or high < least else "inconclusive"


def _describe(low: float, high: float) -> str:
    if math.isinf(low):
        return f"at most {high:.6g}"
    return f"at least {low:.6g}" if math.isinf(high) else f"between {low:.6g} and {high:.6g}"
