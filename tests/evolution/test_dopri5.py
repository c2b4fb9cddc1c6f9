import numpy as np
import pytest

from lvstates.evolution import dopri5
from lvstates.evolution.dopri5 import advance
from lvstates.evolution.history import evolve
from tests.evolution.slow_evolution import follow


def assert_agrees_with_scipy(competition, start, growth, duration):
    ends = advance(competition + growth * np.eye(len(start)), start, growth, duration)
    expected = follow(competition, start, duration, growth)
    np.testing.assert_allclose(ends, expected, rtol=1e-4, atol=1e-12)


@pytest.mark.parametrize("start", [1e-9, 0.05, 1.0, 40.0])
@pytest.mark.parametrize("duration", [1e-6, 0.3, 7.0, 2000.0])
def test_lone_species_follows_the_logistic_curve(start, duration):
    expected = 1 / (1 + (1 / start - 1) * np.exp(-0.7 * duration))
    end = advance(np.full((1, 1), 0.7), np.array([start]), 0.7, duration)
    assert end == pytest.approx(expected, rel=1e-7)


@pytest.mark.parametrize("growth", [1e-3, 0.3, 1.0, 4.0, 1e3])
@pytest.mark.parametrize("duration", [0.01, 3.0, 100.0, 2000.0])
def test_random_competitors_agree_with_scipy(growth, duration):
    rng = np.random.default_rng(5)
    for size in (2, 3, 9, 22):
        competition = rng.gamma(30, 0.7 / 30, (size, size)) * (1 - np.eye(size))
        assert_agrees_with_scipy(competition, rng.uniform(0.001, 0.3, size), growth, duration)


@pytest.mark.parametrize("h", [1.0, 0.95, 0.8])
def test_epoch_of_an_evolved_community_agrees_with_scipy(h):
    history = evolve(h, 1500, seed=2)
    start = history.abundances * np.random.default_rng(3).uniform(0.05, 1, len(history.species))
    assert_agrees_with_scipy(history.competition, start, 1.0, 2000.0)


def test_species_that_sinks_far_below_any_threshold_comes_back():
    rock_paper_scissors = np.array([[0, 1.4, 0.7], [0.7, 0, 1.4], [1.4, 0.7, 0]])
    start = np.array([0.9, 1e-12, 0.1])
    ends = advance(rock_paper_scissors + np.eye(3), start, 1.0, 400.0)
    assert np.log(ends) == pytest.approx(np.log(follow(rock_paper_scissors, start, 400)), abs=1e-3)


def test_long_epoch_is_split_into_calls_without_losing_time(monkeypatch):
    calls, integrate = [], dopri5._integrate
    monkeypatch.setattr(dopri5, "_integrate", lambda *a: calls.append(1) or integrate(*a))
    # Species 0 and 1 keep the steps short. Species 2 affects no one, and sinks at a steady 1e-6.
    matrix = np.array([[1, 0.2, 0], [0.3, 1, 0], [1 + 1e-6, 0.2 + 2e-7, 1]])
    ends = advance(matrix, np.array([0.8 / 0.94, 0.7 / 0.94, 1e-15]), 1.0, 1e6)
    assert len(calls) > 1
    assert ends == pytest.approx([0.8 / 0.94, 0.7 / 0.94, 1e-15 / np.e], rel=1e-4, abs=0)


def test_fast_exponential_matches_numpy():
    for value in np.linspace(-40, 5, 200):
        assert dopri5._exp(value) == pytest.approx(np.exp(value), rel=1e-12, abs=0)
