"""Verdicts on permanence, against known cases, plain versions of the theorems, and the dynamics."""

import doctest
from collections import Counter

import networkx as nx
import numpy as np
import pytest
from scipy.integrate import solve_ivp
from scipy.optimize import linprog

import lvstates as lv
from lvstates.coexistence.boundedness import is_bounded
from tests.coexistence.twins import exact_graph, exact_points, may_leonard, rescaled, vano
from tests.equilibria.random_communities import TIED, all_supports, random_community

glv = lv.Community.from_glv
CHAIN = [[-1, -1, 0], [0.5, 0, -1], [0, 0.5, 0]]
# Each prey would grow without bound were it not for a predator that a start may lack.
UNLIMITED_PREY = [[0, -1, 0], [1, -1, 0], [0, 0, -1]]

CASES = {
    "one species": (lv.Community([[1]]), "permanent", "no cycle"),
    "one that dies": (glv([[-1]], -1), "impermanent", "No fixed point"),
    "one that grows for ever": (glv([[0]], 1), "impermanent", "No fixed point"),
    "weak rivals": (lv.Community([[1, 0.5], [0.5, 1]]), "permanent", "no cycle"),
    "strong rivals": (lv.Community([[1, 2], [2, 1]]), "impermanent", "saddle"),
    "three strong rivals": (lv.Community(2 - np.eye(3)), "impermanent", '"0" alone'),
    "exclusion": (lv.Community([[1, 2], [0.25, 1]]), "impermanent", "No fixed point"),
    "weak mutualists": (lv.Community([[1, -0.9], [-0.9, 1]]), "permanent", "no cycle"),
    "strong mutualists": (lv.Community([[1, -2], [-2, 1]]), "impermanent", "No fixed point"),
    "identical species": (lv.Community([[1, 1], [1, 1]]), "undecided", "tie"),
    "an invader on a tie": (lv.Community([[1, 0.5], [1, 1]]), "undecided", "tie"),
    "neutral cycles": (glv([[0, -1], [1, 0]], [1, -1]), "impermanent", "trace"),
    "a food chain": (glv(CHAIN, [1, -0.1, -0.1]), "permanent", "no cycle"),
    "two consumers of one prey": (
        glv([[-1, -1, -1], [1, 0, 0], [1, 0, 0]], [1, -0.2, -0.3]),
        "impermanent",
        "No fixed point",
    ),
    "unlimited prey": (glv(UNLIMITED_PREY, [1, -1, 1]), "undecided", "bounded"),
    "a repelling cycle": (may_leonard(0.5, 1.3), "permanent", "Jansen's test passes"),
    "an attracting cycle": (may_leonard(0.8, 1.3), "impermanent", "heteroclinic"),
    "a neutral cycle": (may_leonard(0.75, 1.25), "undecided", "Jansen"),
    "a limit cycle": (vano(0.88), "permanent", "Jansen's test passes"),
}


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("case", CASES)
def test_known_communities_in_any_units(case):
    community, verdict, words = CASES[case]
    for each in (community, rescaled(community, 1), rescaled(community, 2)):
        answer = lv.permanence(each)
        assert (answer.verdict, words in answer.reason) == (verdict, True), answer


def plain_verdict(community):
    """The theorems as they are printed, for competitors, whose abundances are always bounded."""
    points, size = exact_points(community), len(community)
    rates = np.array([point[1] for members, point in points.items() if len(members) < size])
    if len(rates) == len(points) or (rates.max(axis=1) <= 0).any():
        return "impermanent"
    if nx.is_directed_acyclic_graph(exact_graph(community)):
        return "permanent"
    jansen = linprog(np.ones(size), -rates, -np.ones(len(rates)), bounds=(1, None))
    return "permanent" if jansen.success else "undecided"


def cyclic_competitors(rng, size):
    """Each species tends to beat the next, which makes cycles common."""
    ring = np.roll(np.eye(size), 1, axis=1)
    matrix = rng.uniform(0.9, 1.7) * ring + rng.uniform(0.2, 1.5) * (1 - ring) * (1 - ring.T / 2)
    matrix = np.where(np.eye(size), 1, matrix * rng.lognormal(0, 0.15, (size, size)))
    return lv.Community(matrix, growth=rng.uniform(0.5, 2, size))


def lowest_log_abundance(community, start):
    """The least over the second half of a long run by SciPy."""

    def rates(_, logs):
        return community.growth + community.interactions @ np.exp(logs)

    run = solve_ivp(
        rates,
        (0, 4000),
        np.log(start),
        "LSODA",
        np.linspace(2000, 4000, 200),
        rtol=1e-5,
        max_step=5,
    )
    assert np.isfinite(run.y).all()
    return run.y.min()


def test_verdicts_agree_with_the_printed_theorems_and_with_the_dynamics():
    rng, seen = np.random.default_rng(1), Counter()
    for size in [3, 4, 5] * 60:
        community = cyclic_competitors(rng, size)
        answer, plain = lv.permanence(community), plain_verdict(community)
        assert answer.verdict == plain or (plain, answer.verdict) == ("undecided", "impermanent")
        way = next((w for w in ("passes", "no cycle", "heteroclinic") if w in answer.reason), "")
        seen[way] += 1
        if way and seen[way] <= 4:
            # Starts near the boundary come back from it, or sink further.
            lowest = lowest_log_abundance(community, np.r_[1, np.full(size - 1, 1e-9)])
            assert (lowest > np.log(1e-9)) == (answer.verdict == "permanent")
    assert min(seen.values()) >= 4
    assert len(seen) == 4


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("kind", TIED)
def test_degenerate_communities_are_never_permanent_against_exact_arithmetic(kind):
    for seed in range(20):
        community = random_community(kind, seed, 2 + seed % 3, symmetric=seed % 2)
        if lv.permanence(community).verdict == "permanent":
            *boundary, interior = exact_points(community).values()
            assert interior[0].all()
            assert all(rates.max() > 0 for _, rates in boundary)


def test_a_tie_on_the_boundary_is_left_to_jansens_test():
    # The third species neither grows nor declines until the first has arrived.
    answer = lv.permanence(glv([[-1, 0, 0], [0, -1, 0], [1, 0, -1]], [1, 1, 0]))
    assert answer.verdict == "permanent"
    assert "because of a tie at the empty fixed point" in answer.reason


def test_boundedness_under_self_limitation_is_hofbauer_and_sigmunds_condition():
    rng, answers = np.random.default_rng(2), []
    for _ in range(40):
        matrix = np.where(np.eye(3), -1, rng.normal(0.4, 1.5, (3, 3)))
        blocks = [matrix[np.ix_(each, each)] for each in all_supports(3)[:-1]]
        # Abundances escape if some subset has a mixture in which no member is held back.
        escapes = any(
            linprog(0 * block[0], -block, 0 * block[0], [np.ones(len(block))], [1]).success
            for block in blocks
        )
        answers.append(is_bounded(glv(matrix, 1)))
        assert answers[-1] != escapes
    assert 10 < sum(answers) < 30


def test_a_loop_of_consumers_is_bounded_only_if_it_loses_biomass():
    ring = np.roll(np.eye(3), 1, axis=1)
    assert is_bounded(glv(0.9 * ring - ring.T, -1))
    assert not is_bounded(glv(1.1 * ring - ring.T, -1))


def test_large_communities_get_the_quick_tests_or_a_reason_that_names_the_size():
    rng = np.random.default_rng(3)
    weak = lv.Community(np.eye(150) + rng.normal(0, 0.01, (150, 150)))
    assert lv.permanence(rescaled(weak, 1)).verdict == "permanent"
    assert (
        lv.permanence(lv.Community(np.eye(150) + rng.random((150, 150)))).verdict == "impermanent"
    )
    answer = lv.permanence(lv.Community(np.kron(np.eye(6), vano().matrix)))
    assert (answer.verdict, "skipped for size" in answer.reason) == ("undecided", True)


def test_the_manuals_example_prints_what_is_shown():
    failed, attempted = doctest.testfile("../../docs/coexistence.md")
    assert (failed, attempted > 0) == (0, True)


def test_jansens_test_fails_for_vanos_chaos():
    assert lv.permanence(vano()).verdict == plain_verdict(vano()) == "undecided"


def test_a_verdict_is_not_a_truth_value():
    with pytest.raises(TypeError, match="three verdicts"):
        bool(lv.permanence(vano()))
