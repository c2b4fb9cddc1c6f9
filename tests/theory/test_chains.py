import math

import numpy as np
import pytest

from lvstates.theory.chains import allowed_chains, chain_abundances, chain_critical_alpha
from lvstates.theory.subgraphs import critical_alpha


def row_of(length):
    return np.eye(length, k=1) + np.eye(length, k=-1)


def test_chain_of_four_is_lost_at_the_golden_ratio():
    assert chain_critical_alpha(4) == pytest.approx((math.sqrt(5) - 1) / 2)


@pytest.mark.parametrize("length", range(1, 14))
def test_closed_form_is_the_root_found_numerically(length):
    assert chain_critical_alpha(length) == pytest.approx(critical_alpha(row_of(length)), rel=1e-12)


@pytest.mark.parametrize("alpha", [0.05, 0.3, 0.5, 0.51])
@pytest.mark.parametrize("length", [1, 2, 5, 8])
def test_abundances_solve_the_fixed_point_equations(length, alpha):
    matrix = np.eye(length) + alpha * row_of(length)
    assert matrix @ chain_abundances(length, alpha) == pytest.approx(np.ones(length))


@pytest.mark.parametrize(("alpha", "lengths"), [(1.0, [1]), (0.7, [1, 2]), (0.55, [1, 2, 4, 6])])
def test_longer_chains_are_allowed_as_competition_weakens(alpha, lengths):
    assert allowed_chains(alpha) == lengths
