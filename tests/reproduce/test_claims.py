import math

import pytest

from lvstates.reproduce.claims import (
    estimate_within,
    exactly_within,
    mean_within,
    share_within,
    without_exception,
)


@pytest.mark.parametrize(
    ("mean", "sem", "samples", "verdict"),
    [
        (1.5, 0.1, 100, "confirmed"),
        (2.5, 0.1, 100, "contradicted"),
        (0.5, 0.1, 100, "contradicted"),
        (1.9, 0.1, 100, "inconclusive"),
        (2.1, 0.1, 100, "inconclusive"),
        # Student's t at two degrees of freedom is 4.30.
        (1.5, 0.116, 3, "confirmed"),
        (1.5, 0.117, 3, "inconclusive"),
        (1.5, 0.0, 2, "inconclusive"),
        (math.nan, 0.1, 100, "inconclusive"),
        (9.0, math.nan, 100, "inconclusive"),
    ],
)
def test_an_interval_decides_only_when_it_is_wholly_in_or_out(mean, sem, samples, verdict):
    assert estimate_within(mean, sem, samples, low=1, high=2).verdict == verdict


def test_mean_ignores_what_was_not_measured():
    decision = mean_within([1, 2, 3, math.nan], high=10)
    assert (decision.measured, decision.uncertainty) == pytest.approx((2, 3**-0.5))
    assert mean_within([], high=10).verdict == "inconclusive"


@pytest.mark.parametrize(
    ("outcomes", "verdict"),
    # Five tosses of a fair coin agree one time in 16, and six one time in 32.
    [
        ([], "inconclusive"),
        ([0] * 5, "inconclusive"),
        ([0] * 6, "contradicted"),
        ([1] * 5, "inconclusive"),
        ([1] * 6, "confirmed"),
    ],
)
def test_a_few_outcomes_that_agree_do_not_decide_a_share(outcomes, verdict):
    assert share_within(outcomes, low=0.5).verdict == verdict


def test_exact_values():
    verdicts = [exactly_within(value, high=1).verdict for value in (1, 1.001, math.nan)]
    assert verdicts == ["confirmed", "contradicted", "inconclusive"]


def test_one_exception_contradicts_however_few_the_cases():
    verdicts = [without_exception(*case, fewest=10).verdict for case in ((0, 10), (0, 9), (1, 1))]
    assert verdicts == ["confirmed", "inconclusive", "contradicted"]
