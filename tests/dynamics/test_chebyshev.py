import numpy as np
import pytest
from numpy.polynomial import Chebyshev
from scipy import sparse
from scipy.integrate import solve_ivp

from lvstates.dynamics.chebyshev import DAMPING, STABLE_LENGTH, chebyshev_step, checkpoints
from lvstates.dynamics.chebyshev_system import build_system, suits_chebyshev
from lvstates.scaling import natural_scales


def system_of(matrix, growth, migration):
    matrix = sparse.csr_array(matrix)
    return build_system(matrix, growth, natural_scales(matrix, growth), migration)


def random_problem(seed, density, size=12):
    """A, r and a start. Density None is the fully connected community of equal strengths."""
    rng = np.random.default_rng(seed)
    links = np.full((size, size), 0.3)
    if density is not None:
        links = rng.normal(0.3, 0.2, (size, size)) * (rng.random((size, size)) < density)
    links = np.triu(links, 1)
    growth = rng.uniform(0.5, 2, size)
    return -growth[:, None] * (np.eye(size) + links + links.T), growth, rng.random(size)


def fast_step(matrix, growth, migration, x, length, stages):
    work = np.empty((3, len(x)))
    slope = x * (growth + matrix @ x) + migration
    chebyshev_step(system_of(matrix, growth, migration), x, slope, length, stages, work)
    return work[0]


def plain_step(slope_at, x, length, stages):
    """The scheme as Sommeijer, Shampine and Verwer print it."""
    w0 = 1 + DAMPING / stages**2
    T = [Chebyshev.basis(j) for j in range(stages + 1)]
    w1 = T[-1].deriv()(w0) / T[-1].deriv(2)(w0)
    b = [T[max(j, 2)].deriv(2)(w0) / T[max(j, 2)].deriv()(w0) ** 2 for j in range(stages + 1)]
    y = [x, x + b[1] * w1 * length * slope_at(x)]
    for j in range(2, stages + 1):
        mu, nu, mu_tilde = 2 * b[j] * w0 / b[j - 1], -b[j] / b[j - 2], 2 * b[j] * w1 / b[j - 1]
        slopes = slope_at(y[-1]) - (1 - b[j - 1] * T[j - 1](w0)) * slope_at(x)
        y.append((1 - mu - nu) * x + mu * y[-1] + nu * y[-2] + mu_tilde * length * slopes)
    return y[-1]


def precise(matrix, growth, migration, x, duration):
    def slope_at(_, x):
        return x * (growth + matrix @ x) + migration

    return solve_ivp(slope_at, (0, duration), x, "DOP853", rtol=1e-12, atol=1e-100).y[:, -1]


@pytest.mark.parametrize("density", [0, 0.2, 1, None])
@pytest.mark.parametrize("stages", [2, 3, 8, 25])
def test_step_equals_its_plain_twin(density, stages):
    matrix, growth, x = random_problem(stages, density)
    expected = plain_step(lambda x: x * (growth + matrix @ x) + 1e-3, x, 0.2, stages)
    assert fast_step(matrix, growth, 1e-3, x, 0.2, stages) == pytest.approx(expected, rel=1e-9)


@pytest.mark.parametrize("stages", [2, 7])
def test_halving_the_step_quarters_the_error(stages):
    matrix, growth, start = random_problem(1, 0.4)
    errors = []
    for steps in (64, 128):
        x = start
        for _ in range(steps):
            x = fast_step(matrix, growth, 1e-3, x, 1 / steps, stages)
        errors.append(np.abs(x - precise(matrix, growth, 1e-3, start, 1)).max())
    assert np.log2(errors[0] / errors[1]) == pytest.approx(2, abs=0.1)


@pytest.mark.parametrize("stages", [2, 5, 40, 400])
def test_disturbances_shrink_over_the_whole_stable_length(stages):
    growth = np.linspace(0.01, 1, 200)
    longest = STABLE_LENGTH * (stages**2 - 1)
    after = fast_step(-np.diag(growth), growth, 0.0, np.full(200, 1 + 1e-7), longest, stages)
    assert np.abs(after - 1).max() < 1e-7


@pytest.mark.parametrize("migration", [0.0, 1e-10])
@pytest.mark.parametrize("density", [0.5, None])
def test_trajectory_converges_with_the_tolerance_for_rare_species_too(migration, density):
    matrix, growth, start = random_problem(2, density)
    start[:4] = 1e-9
    expected = precise(matrix, growth, migration, start, 30)
    for tolerance, error in [(1e-3, 0.1), (1e-7, 1e-3)]:
        *_, (time, x) = checkpoints(system_of(matrix, growth, migration), start, 30.0, tolerance)
        assert time == 30
        assert x == pytest.approx(expected, rel=error, abs=0)


def test_species_returns_on_time_from_below_the_smallest_float():
    # The first species dies at rate 1 until the second, growing at 0.01, ousts the third.
    matrix = -np.array([[1, 0, 2], [0, 0.01, 1e-9], [0.5, 3, 1]])
    growth, start = np.array([1, 0.01, 1]), np.array([1e-3, 1e-6, 1.0])

    def log_slope(_, logs):
        return growth + matrix @ np.exp(np.minimum(logs, 5))

    path = solve_ivp(log_slope, (0, 2050), np.log(start), "LSODA", rtol=1e-10, max_step=1)
    assert path.y[0].min() < -1000 < -500 < path.y[0, -1] < -10
    *_, (_, x) = checkpoints(system_of(matrix, growth, 0.0), start, 2050.0, 1e-6)
    assert np.log(x[0]) == pytest.approx(path.y[0, -1], abs=2)


def suits(matrix, growth):
    matrix = sparse.csr_array(matrix)
    return suits_chebyshev(matrix, natural_scales(matrix, np.asarray(growth, float)))


def test_symmetric_community_suits_the_scheme_in_any_units():
    matrix, growth, _ = random_problem(3, 0.4)
    assert suits(matrix * np.logspace(-9, 9, 12), growth)


@pytest.mark.parametrize(
    ("matrix", "growth"),
    [
        ([[-1, -1.6, -0.6], [-0.6, -1, -1.6], [-1.6, -0.6, -1]], [1, 1, 1]),
        ([[-1, -1], [1, -1]], [1, -1]),
        ([[-1, -1], [0, -1]], [1, 1]),
        ([[0, -1], [-1, -1]], [1, 1]),
        ([[-1, -0.5], [-0.5, -1]], [1, 1e6]),
    ],
    ids=["intransitive", "predation", "one way", "no self-limitation", "stiff"],
)
def test_other_communities_do_not(matrix, growth):
    assert not suits(np.array(matrix, float), growth)
