"""`stable_states` against closed forms, and its options."""

import tracemalloc

import networkx as nx
import numpy as np
import pytest
from scipy import sparse

from lvstates import Community, InputError, stable_states
from tests.equilibria.random_communities import gamma, mirrored, on_graph, self_limited

NESTED = [[1, 0, 1.5], [2.5, 1, 0.25], [1.25, 0.5, 1]]


def triangles(count):
    return on_graph(nx.disjoint_union_all([nx.complete_graph(3)] * count), 2)


def supports(rows):
    return [np.flatnonzero(row).tolist() for row in rows]


@pytest.mark.parametrize(("size", "perrin_number"), [(5, 5), (10, 17), (12, 29), (30, 4610)])
def test_strongly_competing_ring_has_perrin_many_states(size, perrin_number):
    assert len(stable_states(on_graph(nx.cycle_graph(size), 1.5))) == perrin_number


@pytest.mark.parametrize(("size", "padovan_number"), [(1, 1), (2, 2), (6, 5), (10, 16), (15, 65)])
def test_strongly_competing_path_has_padovan_many_states(size, padovan_number):
    assert len(stable_states(on_graph(nx.path_graph(size), 1.5))) == padovan_number


@pytest.mark.parametrize("count", [1, 4, 8])
def test_each_triangle_multiplies_the_states_by_three(count):
    assert len(stable_states(triangles(count))) == 3**count


def test_a_stable_state_can_contain_an_unstable_set():
    found = stable_states(Community(NESTED))
    assert supports(found.abundances) == [[0, 1, 2], [0]]
    np.testing.assert_allclose(found.abundances[0], np.linalg.solve(NESTED, np.ones(3)))


def test_rock_paper_scissors_has_no_stable_state():
    found = stable_states(Community([[1, 2, 0.5], [0.5, 1, 2], [2, 0.5, 1]]))
    assert found.abundances.shape == found.marginal.shape == found.invadable.shape == (0, 3)
    assert found.complete


def test_a_community_that_cannot_grow_has_the_empty_state():
    found = stable_states(Community.from_glv(-np.eye(12), -1))
    np.testing.assert_array_equal(found.abundances, np.zeros((1, 12)))


@pytest.mark.parametrize("size", [2, 100])
def test_identical_species_are_each_marginal_alone(size):
    found = stable_states(Community(np.ones((size, size))))
    assert len(found) == 0
    np.testing.assert_allclose(found.marginal, np.eye(size))


def test_a_predator_and_its_prey_circle_a_marginal_point():
    found = stable_states(Community.from_glv([[0, -2], [0.5, 0]], [1, -1]))
    assert len(found) == 0
    np.testing.assert_allclose(found.marginal, [[2, 0.5]])


def test_invadable_points_include_the_empty_one():
    found = stable_states(Community([[1, 0.5], [0.5, 1]]), invadable=True)
    np.testing.assert_allclose(found.abundances, [[2 / 3, 2 / 3]])
    np.testing.assert_allclose(found.invadable, [[1, 0], [0, 1], [0, 0]])


def test_states_of_150_strong_competitors_are_the_maximal_cliques():
    friends = nx.gnp_random_graph(150, 0.15, seed=1)
    found = stable_states(on_graph(nx.complement(friends), 100))
    assert sorted(supports(found.abundances)) == sorted(map(sorted, nx.find_cliques(friends)))


def test_each_of_70_unequal_bullies_can_hold_the_ground_alone():
    alpha = self_limited(np.random.default_rng(0).uniform(100, 200, (70, 70)))
    alpha[:, 5:] = np.eye(70)[:, 5:]  # All but five species harm nobody.
    np.testing.assert_allclose(stable_states(Community(alpha)).abundances, np.eye(70)[:5])


@pytest.mark.parametrize("symmetric", [True, False])
def test_hundreds_of_weakly_interacting_species_have_one_state(symmetric):
    alpha = self_limited(np.random.default_rng(0).normal(2 / 400, 0.45 / 20, (400, 400)))
    alpha = mirrored(alpha) if symmetric else alpha
    (state,) = stable_states(Community(alpha)).abundances
    assert 300 < np.count_nonzero(state) < 400
    np.testing.assert_allclose(np.minimum(state, alpha @ state - 1), 0, atol=1e-12)


def test_sparse_input_gives_the_states_of_dense_input():
    community = on_graph(nx.petersen_graph(), 0.7)
    np.testing.assert_allclose(
        stable_states(Community(sparse.csr_array(community.matrix))).abundances,
        stable_states(community).abundances,
    )


@pytest.mark.parametrize(
    ("limit", "length", "complete"),
    [(1, 1, False), (26, 26, False), (27, 27, True), (28, 27, True)],
)
def test_a_limit_on_states_is_reported_only_if_it_cuts(limit, length, complete):
    found = stable_states(triangles(3), max_states=limit)
    assert (len(found), found.complete) == (length, complete)


@pytest.mark.parametrize("limit", [{"max_states": 10}, {"time_limit": 1e-3}])
def test_limits_end_a_search_of_3_to_the_30_states(limit):
    found = stable_states(triangles(30), **limit)
    assert not found.complete
    assert "incomplete" in repr(found)
    assert len(found) > 0
    np.testing.assert_allclose(found.abundances.reshape(-1, 3).sum(axis=1), 1)


def test_a_time_limit_ends_an_asymmetric_search():
    community = Community(gamma(np.random.default_rng(0), 120, 1))
    assert not stable_states(community, time_limit=1e-3).complete


def test_progress_goes_to_standard_error_only_when_asked(capsys):
    stable_states(triangles(2))
    assert capsys.readouterr() == ("", "")
    assert len(stable_states(triangles(2), progress=True)) == 9
    printed = capsys.readouterr()
    assert printed.out == ""
    assert "stable states" in printed.err


def test_the_frame_has_a_row_for_each_state_and_a_column_for_each_name():
    community = Community([[1, 2], [2, 1]], capacity=[3, 4], names=["oak", "ash"])
    assert stable_states(community).to_frame().to_dict("list") == {"oak": [3, 0], "ash": [0, 4]}


@pytest.mark.parametrize(
    ("option", "value"),
    [
        ("max_states", 0),
        ("max_states", 2.5),
        ("time_limit", -1),
        ("time_limit", np.nan),
        ("time_limit", "1"),
    ],
)
def test_impossible_limits_are_refused_by_name(option, value):
    with pytest.raises(InputError, match=option):
        stable_states(triangles(1), **{option: value})


def test_a_bare_matrix_is_refused():
    with pytest.raises(InputError, match=r"Community\(matrix\)"):
        stable_states(np.eye(2))


def test_a_huge_network_is_refused_before_it_is_made_dense():
    chain = sparse.diags_array([2.0, 1.0, 2.0], offsets=[-1, 0, 1], shape=(100_000, 100_000))
    with pytest.raises(InputError, match=r"100,000 species.*at most 2,000"):
        stable_states(Community(chain))


def test_a_huge_community_of_small_parts_is_searched_without_being_made_dense():
    # Each species excludes the next, except that the first two exclude each other.
    alpha = sparse.diags_array([2.0, 1.0], offsets=[-1, 0], shape=(5000, 5000), format="lil")
    alpha[0, 1] = 2
    community = Community(alpha)
    stable_states(Community(alpha[:500, :500]))  # The kernels are loaded before the count.
    tracemalloc.start()
    found = stable_states(community)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    np.testing.assert_array_equal(found.abundances, np.tile([[1, 0], [0, 1]], 2500))
    assert found.complete
    assert peak < 40e6  # The dense matrix would take 200 MB.


def test_printing_shows_the_first_states_by_name():
    lines = repr(stable_states(triangles(7))).splitlines()
    assert lines[0] == "<States of 21 species: 2187 stable, 0 marginal>"
    assert lines[1] == "stable 0: 0 = 1, 3 = 1, 6 = 1, 9 = 1, 12 = 1, 15 = 1 and 1 more"
    assert lines[11:] == ["and 2,177 more stable points"]


def test_marginal_and_invadable_points_have_frames_too():
    found = stable_states(Community(np.ones((2, 2)), names=["oak", "ash"]), invadable=True)
    assert found.to_frame("marginal").to_dict("list") == {"oak": [1, 0], "ash": [0, 1]}
    assert found.to_frame("invadable").to_dict("list") == {"oak": [0], "ash": [0]}
    assert "invadable 0: no species" in repr(found)
    with pytest.raises(InputError, match="marginal"):
        found.to_frame("unstable")
