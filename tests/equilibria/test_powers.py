"""The test of stability by powers of the Cayley transform, against eigenvalues."""

import numpy as np
import pytest

from lvstates import Community
from lvstates.equilibria.certificate import Verdict, certify, large_blocks


@pytest.fixture
def without_eigenvalues(monkeypatch):
    """Makes the certificate call marginal whatever it would need eigenvalues for."""
    monkeypatch.setattr(large_blocks, "block_stability", lambda *_: int(Verdict.MARGINAL))


def with_margin(rng, size, margin):
    """A community in odd units, whose Jacobian's rightmost eigenvalue has the real part -margin."""
    jacobian = rng.normal(size=(size, size)) / np.sqrt(size)
    jacobian -= (np.linalg.eigvals(jacobian).real.max() + margin) * np.eye(size)
    point = 10 ** rng.uniform(-10, 10, size)
    return Community.from_glv(jacobian / point, -jacobian.sum(axis=1))


def verdict_on_all(community):
    return certify(community, np.ones((1, len(community)), bool)).verdicts[0]


@pytest.mark.parametrize("size", [3, 8, 9, 20])
@pytest.mark.parametrize("margin", [0.3, 0.02, -0.02, -0.3])
def test_clear_cases_need_no_eigenvalues(without_eigenvalues, size, margin):
    rng = np.random.default_rng(size)
    for _ in range(10):
        expected = Verdict.STABLE if margin > 0 else Verdict.UNSTABLE
        assert verdict_on_all(with_margin(rng, size, margin)) == expected


@pytest.mark.parametrize("margin", [1e-3, 1e-5, 1e-7, -1e-7, -1e-5, -1e-3])
def test_close_cases_are_never_misjudged(without_eigenvalues, margin):
    rng = np.random.default_rng(0)
    wrong = Verdict.UNSTABLE if margin > 0 else Verdict.STABLE
    assert wrong not in {verdict_on_all(with_margin(rng, 3 + k % 10, margin)) for k in range(60)}


@pytest.mark.parametrize("harm", [1.5, 1.25, 2])
def test_neutral_cycles_are_left_undecided(without_eigenvalues, harm):
    # May and Leonard's three competitors are neutral where the two strengths add up to two.
    alpha = [np.roll([1, harm, 2 - harm], shift) for shift in range(3)]
    assert verdict_on_all(Community(alpha)) == Verdict.MARGINAL
