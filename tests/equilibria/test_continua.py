"""A continuum of neutrally stable fixed points is always reported as a tie."""

import numpy as np
import pytest

from lvstates import Community, stable_states

# Species 0 and 1 are interchangeable. Each keeps out the invader that the other lets in.
GUARDED = np.array([[1, 1, 0.5, 2], [1, 1, 2, 0.5], [0.5, 2, 1, 3], [2, 0.5, 3, 1]])


def guarded(*, symmetric):
    alpha = GUARDED.copy()
    alpha[0, 3] += 0 if symmetric else 0.25
    return alpha


@pytest.mark.parametrize("invadable", [False, True])
@pytest.mark.parametrize("symmetric", [True, False])
@pytest.mark.parametrize("units", [np.ones(4), np.array([1e-12, 1e12, 3, 1e-5])])
def test_a_continuum_whose_ends_are_invaded_is_shown_by_its_middle(symmetric, units, invadable):
    community = Community(guarded(symmetric=symmetric) * units, growth=[1, 2, 3, 4])
    found = stable_states(community, invadable=invadable)
    np.testing.assert_allclose(found.marginal * units, [[0.5, 0.5, 0, 0]])
    assert found.complete


@pytest.mark.parametrize("symmetric", [True, False])
def test_a_continuum_that_is_invaded_everywhere_is_no_tie(symmetric):
    alpha = guarded(symmetric=symmetric)
    alpha[alpha == 2] = 1.25  # In the middle, each invader feels 0.875.
    found = stable_states(Community(alpha))
    assert (len(found.marginal), found.complete) == (0, True)


def test_a_continuum_of_saddles_is_no_tie():
    # The twins 0 and 1 are bistable with species 2, and alone they lose to species 3.
    alpha = [[1, 1, 2, 2], [1, 1, 2, 2], [2, 2, 1, 2], [0.9, 0.9, 3, 1]]
    found = stable_states(Community(alpha))
    np.testing.assert_allclose(found.abundances, [[0, 0, 1, 0], [0, 0, 0, 1]])
    assert len(found.marginal) == 0


def test_a_species_that_never_changes_can_hold_off_a_blow_up():
    # Species 0 has no self-limitation, and declines only where species 1 exceeds 1.
    ((first, second),) = stable_states(Community.from_glv([[0, -1], [0, 0]], [1, 0])).marginal
    assert first == 0
    assert second >= 1


def test_a_ring_of_four_at_strength_one_half_is_shown_by_its_ends():
    alpha = [np.roll([1, 0.5, 0, 0.5], k) for k in range(4)]
    found = stable_states(Community(alpha))
    assert len(found) == 0
    np.testing.assert_allclose(found.marginal, [[1, 0, 1, 0], [0, 1, 0, 1]])
