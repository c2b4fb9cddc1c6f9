"""The size of the feasibility domain, against closed forms and plain counting."""

import math

import numpy as np
import pytest
from pytest import approx
from scipy import linalg, special

import lvstates as lv
from tests.coexistence.twins import rescaled, vano
from tests.equilibria.random_communities import GENERIC, random_community


def assert_near(found, share, precision):
    assert abs(found.share - share) <= 4 * found.error <= 4 * precision * share


@pytest.mark.parametrize("size", [1, 2, 10, 150])
def test_species_that_do_not_interact_have_one_orthant(size):
    found = lv.feasibility(lv.Community(np.eye(size)), samples=1024)
    assert (found.share, found.per_species) == approx((0.5**size, 0.5), rel=1e-6, abs=0)


@pytest.mark.parametrize("seed", range(5))
def test_three_species_have_the_solid_angle_of_van_oosterom_and_strackee(seed):
    matrix = np.random.default_rng(seed).normal(size=(3, 3))
    a, b, c = (matrix / np.linalg.norm(matrix, axis=0)).T
    angle = 2 * math.atan2(abs(a @ np.cross(b, c)), 1 + a @ b + b @ c + c @ a)
    assert_near(lv.feasibility(lv.Community.from_glv(matrix, 1)), angle / (4 * math.pi), 1e-3)


@pytest.mark.parametrize("kind", GENERIC)
def test_the_share_is_that_of_random_growth_rates_which_are_feasible(kind):
    community = random_community(kind, 1, 4, symmetric=False, decades=3)
    rates = np.random.default_rng(1).normal(size=(4, 300_000))
    counted = (np.linalg.solve(-community.interactions, rates) > 0).all(axis=0).mean()
    share = lv.feasibility(community).share
    assert abs(share - counted) < 4 * math.sqrt(share / rates.shape[1])


def test_abundances_with_correlation_one_half_are_all_positive_once_in_n_plus_one():
    matrix = np.linalg.inv(linalg.sqrtm(np.eye(30) + 1))
    assert_near(lv.feasibility(lv.Community(matrix)), 1 / 31, 0.01)


@pytest.mark.parametrize(("size", "strength"), [(5, 1 - 1e-9), (20, 0.9), (60, 0.5)])
def test_a_very_thin_cone_keeps_its_relative_precision(size, strength):
    # With equal strengths, |A x|^2 = a |x|^2 + b sum(x)^2. The integral over sum(x) has a closed
    # form, and what remains hardly varies over the simplex.
    a, b = (1 - strength) ** 2, strength * (2 + (size - 2) * strength)
    squares = (np.random.default_rng(1).dirichlet(np.ones(size), 100_000) ** 2).sum(axis=1)
    log_determinant = (size - 1) * math.log(1 - strength) + math.log(1 + (size - 1) * strength)
    log_radial = special.gammaln(size / 2) - math.log(2) - size / 2 * math.log(math.pi)
    share = ((b + a * squares) ** (-size / 2)).mean()
    share *= math.exp(log_determinant + log_radial - special.gammaln(size))
    found = lv.feasibility(lv.Community(np.where(np.eye(size), 1, strength)))
    assert share < 1e-35
    assert_near(found, share, 0.03)


@pytest.mark.parametrize("gap", [1e-3, 1e-6, 1e-10])
def test_mutualists_on_the_verge_of_explosion_have_nearly_half_the_circle(gap):
    found = lv.feasibility(lv.Community([[1, gap - 1], [gap - 1, 1]]))
    assert_near(found, 0.25 + math.atan(1 - gap) / math.pi, 1e-4)


def test_the_error_is_the_scatter_between_seeds():
    found = [lv.feasibility(vano(), samples=1024, seed=seed) for seed in range(20)]
    scatter = np.std([each.share for each in found], ddof=1)
    assert 0.6 < scatter / np.mean([each.error for each in found]) < 1.6


def test_units_do_not_matter_and_a_singular_matrix_has_no_domain():
    assert lv.feasibility(rescaled(vano(), 1)).share == approx(lv.feasibility(vano()).share)
    assert lv.feasibility(lv.Community(np.ones((3, 3)))) == lv.Feasibility(0, 0, 0)


@pytest.mark.parametrize("options", [{"samples": 0}, {"samples": 1.5}, {"seed": -1}])
def test_bad_options_are_named(options):
    with pytest.raises(lv.InputError, match=next(iter(options))):
        lv.feasibility(vano(), **options)
