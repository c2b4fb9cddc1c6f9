"""Labels in the arguments and results of `simulate` and `settle`, and species that are absent."""

import itertools
import pickle

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose

import lvstates as lv

pytestmark = pytest.mark.filterwarnings("error")

TREES = lv.Community([[1, 0.5], [0.25, 1]], names=["oak", "ash"])
RIVALS = lv.Community([[1, 2], [3, 1]], names=["oak", "ash"])
PLOTS = pd.DataFrame({"ash": [0.1, 0.9, 0.01], "oak": [0.9, 0.1, 0.5]}, ["west", "east", "north"])


@pytest.mark.parametrize(
    "start", [pd.Series({"ash": 0, "oak": 0.5}), {"oak": 0.5}, pd.DataFrame({"oak": [0.5]})]
)
def test_settle_matches_a_start_by_label(start):
    assert lv.settle(TREES, start, migration=0).abundances.tolist() == [[1, 0]]


@pytest.mark.parametrize("starts", [PLOTS, PLOTS.T])
def test_the_starts_of_a_frame_keep_their_labels(starts):
    frame = lv.settle(RIVALS, starts).to_frame()
    assert list(frame) == ["oak", "ash", "status", "time"]
    assert frame["oak"].to_dict() == {"west": 1, "east": 0, "north": 1}
    paths = lv.simulate(RIVALS, starts, [0, 1])
    assert paths.index.names == ["start", "time"]
    assert paths.loc[("east", 0)].to_dict() == {"oak": 0.1, "ash": 0.9}
    assert paths.loc["north"].equals(lv.simulate(RIVALS, [0.5, 0.01], [0, 1]))


def test_unknown_labels_are_refused_by_name():
    with pytest.raises(lv.InputError, match='no species is named "elm"'):
        lv.settle(TREES, PLOTS.rename(columns={"ash": "elm"}))
    with pytest.raises(lv.InputError, match=r'migration .* "elm"'):
        lv.settle(TREES, [1, 1], {"elm": 1e-9})
    with pytest.raises(lv.InputError, match='-1 for species "ash"'):
        lv.simulate(TREES, 1, [0, 1], migration={"ash": -1})


@pytest.mark.parametrize("migration", [{"ash": 2}, pd.Series({"ash": 2, "oak": 0}), [0, 2]])
def test_migration_is_matched_by_label(migration):
    end = lv.simulate(TREES, 0, [0, 50], migration=migration).loc[50]
    assert end.tolist() == pytest.approx([0, 2], rel=1e-9, abs=0)  # The root of x (1 - x) + 2.


def test_only_the_species_with_migrants_arrive():
    ends = lv.settle(lv.Community(np.eye(3), names="abc"), {"a": 0.5}, {"c": 1e-10})
    assert (ends.status[0], ends.abundances.tolist()) == ("invadable", [[1, 0, 1]])


def test_the_default_migration_warns_of_a_start_with_zeros():
    with pytest.warns(UserWarning, match=r'"ash" is absent from start 1.*migration=0') as caught:
        ends = lv.settle(TREES, [[0.5, 0.5], [0.5, 0]])
    assert caught[0].filename == __file__
    assert np.array_equal(ends.abundances[1:], lv.settle(TREES, [0.5, 0], 1e-10).abundances)
    assert_allclose(ends.abundances[1], [4 / 7, 6 / 7])


@pytest.mark.parametrize(
    ("third_row", "status"), [([0, 0, 1], "invadable"), ([1, 0, 1], "marginal")]
)
def test_a_closed_community_ends_exactly_although_a_species_dies_slowly(third_row, status):
    ends = lv.settle(lv.Community([[1, 0.5, 0], [1.005, 1, 0], third_row]), [0.5, 0.5, 0], 0)
    assert (ends.status[0], ends.abundances.tolist()) == (status, [[1, 0, 0]])


def test_every_sub_community_ends_at_a_stable_state_of_its_own():
    rng = np.random.default_rng(0)
    alpha = rng.uniform(-0.1, 1.1, (6, 6))
    np.fill_diagonal(alpha, 1)
    growth, members = rng.uniform(0.5, 2, 6), np.array(list(itertools.product([0, 1], repeat=6)))
    ends = lv.settle(lv.Community(alpha, growth), 0.01 * members, migration=0)
    assert set(ends.status) == {"settled", "invadable"}
    assert not ends.abundances[members == 0].any()
    for added, end in zip(members > 0, ends.abundances, strict=True):
        present = end > 0
        exact = np.linalg.solve(alpha[np.ix_(present, present)], np.ones(present.sum()))
        assert_allclose(end[present], exact, rtol=1e-12)
        assert (alpha @ end > 1)[added & ~present].all()


def test_endpoints_print_their_outcomes():
    assert repr(lv.settle(RIVALS, PLOTS)).splitlines() == [
        "<Endpoints of 3 starts, 2 species>",
        "      2 settled: oak 1",
        "      1 settled: ash 1",
    ]
    ends = lv.settle(lv.Community(2 - np.eye(12)), [*(np.eye(12) + 0.01), np.ones(12)], max_time=99)
    assert repr(ends).endswith("3 in 3 other ways")
    assert repr(lv.settle(RIVALS, np.empty((0, 2)))) == "<Endpoints of 0 starts, 2 species>"


def test_a_species_may_be_called_time():
    frame = lv.settle(lv.Community([[1]], names=["time"]), [0.5]).to_frame()
    assert (list(frame), frame["time"][0]) == (["time", "status", "time_"], 1)


def test_a_blow_up_among_many_starts_keeps_every_row_that_was_reached():
    mutualists = lv.Community([[1, -2], [-2, 1]], names=["oak", "ash"])
    starts = pd.DataFrame({"oak": [1, 1], "ash": [0, 1]}, ["alone", "both"])
    with pytest.raises(lv.BlowUpError, match=r"1 of 2 runs .* start both, .* 0\.693147") as caught:
        lv.simulate(mutualists, starts, np.linspace(0, 1, 11))
    path = pickle.loads(pickle.dumps(caught.value)).trajectory
    assert path.groupby("start").size().to_dict() == {"alone": 11, "both": 7}
