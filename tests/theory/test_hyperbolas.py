import numpy as np
import pytest

from lvstates.theory.hyperbolas import Hyperbolas


def dip(depth):
    """1 / (1 + a) + 1 / (2 - a) - 4/3 - depth, which is least at a = 1/2, where it is -depth."""
    weights = np.array([[1], [1], [-4 / 3 - depth]])
    return Hyperbolas(weights, np.array([1.0, 2, 1]), np.array([1.0, -1, 0]))


def test_a_gap_far_narrower_than_any_grid_is_found():
    half_width = np.sqrt(9 / 4 - 3 / (4 / 3 + 1e-10))
    windows = dip(1e-10).positive_windows(0.1, 1.37)
    assert np.ravel(windows) == pytest.approx(
        [0.1, 0.5 - half_width, 0.5 + half_width, 1.37], abs=1e-9
    )


def test_touching_zero_closes_no_window():
    assert dip(0).positive_windows(0.1, 1.37) == [(0.1, 1.37)]


def test_function_that_is_never_positive_has_no_window():
    assert dip(5).positive_windows(0, 1) == []
