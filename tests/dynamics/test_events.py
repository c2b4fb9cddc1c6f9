import numpy as np
import pandas as pd
import pytest
from scipy import sparse

import lvstates as lv
from tests.dynamics import slow_disturbances as slow

TREES = lv.Community([[1, 0.5], [0.25, 1]], [1, 2], [100, 20], ["oak", "ash"])


def random_case(seed, size=4):
    """A food web and events on a coarse clock, so that they often meet each other and the rows."""
    rng = np.random.default_rng(seed)
    eats = np.triu(rng.uniform(0, 1, (size, size)), 1)
    community = lv.Community.from_glv(
        0.3 * eats.T - eats - np.eye(size), rng.uniform(-0.2, 1, size)
    )
    events = []
    for time in rng.integers(0, 13, 8) / 2:
        dose = {"dose": rng.random(), "susceptibility": rng.normal(size=size)}
        actions = [
            {"add": rng.random(size) * (rng.random(size) < 0.5)},
            {"remove": str(rng.integers(size))},
            {"dilute": rng.uniform(1, 100)},
            dose | {"until": time + rng.integers(1, 8) / 2},
            dose,
        ]
        events.append({"time": time} | actions[rng.integers(len(actions))])
    return community, rng.random(size) * (rng.random(size) < 0.8), events


@pytest.mark.parametrize("seed", range(20))
def test_events_agree_with_scipy_run_piece_by_piece(seed):
    community, start, events = random_case(seed)
    times = np.arange(0, 7.0, 1 + seed % 3)
    path = lv.simulate(community, start, times, events=events).to_numpy()
    assert path == pytest.approx(slow.with_events(community, start, times, events), rel=1e-7, abs=0)


def test_a_dose_adds_to_the_growth_rate_and_leaves_the_crowding():
    yeast = lv.Community([[1]], growth=2, capacity=100)
    path = lv.simulate(yeast, 1, [0, 50], events=[{"time": 0, "dose": 3, "susceptibility": -0.5}])
    assert path.iloc[-1, 0] == pytest.approx(100 * (2 - 1.5) / 2)


def test_events_at_one_time_act_in_their_order_and_the_row_shows_the_result():
    add, dilute = {"time": 3, "add": {"ash": 4}}, {"time": 3, "dilute": 2}
    assert lv.simulate(TREES, [8, 0], [3], events=[add, dilute]).iloc[0].tolist() == [4, 2]
    assert lv.simulate(TREES, [8, 0], [3], events=[dilute, add]).iloc[0].tolist() == [4, 4]


def test_labelled_numbers_are_matched_by_label():
    def run(values):
        dose = {"time": 0, "dose": -1, "susceptibility": values}
        events = [dose, {"time": 1, "add": values}, {"time": 2, "dilute": values}]
        return lv.simulate(TREES, 1, [0, 3], events=events)

    pd.testing.assert_frame_equal(run(pd.Series({"ash": 3, "oak": 2})), run([2, 3]))


def test_migration_brings_back_a_species_that_was_removed():
    events = [{"time": 1, "remove": "ash"}]
    assert lv.simulate(TREES, 1, [0, 1.001], events=events)["ash"].iloc[-1] == 0
    path = lv.simulate(TREES, 1, [0, 1.001], events=events, migration=0.5)
    assert path["ash"].iloc[-1] == pytest.approx(0.0005, rel=2e-3)


def test_many_communities_and_starts_give_what_each_gives_alone():
    (first, start, events), (second, other, _) = random_case(1), random_case(2)
    second = lv.Community.from_glv(sparse.csr_array(second.interactions), second.growth)
    paths = lv.simulate([first, second], [start, other], range(7), events=events)
    for c, community in enumerate([first, second]):
        for s, one in enumerate([start, other]):
            alone = lv.simulate(community, one, range(7), events=events)
            pd.testing.assert_frame_equal(paths.loc[c, s], alone)


def test_a_blow_up_after_an_event_keeps_the_rows_before_it_and_the_other_runs():
    partners = lv.Community([[1, -2], [-2, 1]], names=["bee", "sage"])
    events = [{"time": 2.5, "add": {"sage": 1}}, {"time": 5, "dilute": 2}]
    with pytest.raises(lv.BlowUpError) as caught:
        lv.simulate(partners, [[1, 0], [0, 0]], range(7), events=events)
    assert caught.value.time == pytest.approx(2.5 + np.log(2))
    assert caught.value.trajectory.loc[0].index.tolist() == [0, 1, 2, 3]
    assert caught.value.trajectory.loc[1, "sage"].iloc[-1] == pytest.approx(1 / (1 + np.exp(-1)))


@pytest.mark.parametrize(
    ("event", "cause"),
    [
        ("dilute", "must be a dict"),
        ({"time": 1}, "just one of"),
        ({"time": 1, "dilute": 2, "remove": "oak"}, "just one of"),
        ({"dilute": 2}, '"time" is missing'),
        ({"time": np.nan, "dilute": 2}, "finite"),
        ({"time": 11, "dilute": 2}, "outside the run"),
        ({"time": -1, "dose": 1, "susceptibility": 1}, "outside the run"),
        ({"time": 1, "dilute": 0.1}, "leaves a tenth"),
        ({"time": 1, "until": 2, "dilute": 2}, '"until" is none of its keys'),
        ({"time": 1, "add": {"elm": 1}}, "elm"),
        ({"time": 1, "add": [1, 2, 3]}, "each of the 2 species"),
        ({"time": 1, "add": -1}, "negative"),
        ({"time": 1, "remove": ["elm"]}, "elm"),
        ({"time": 1, "remove": {"oak": 0.5}}, "list of names"),
        ({"time": 1, "dose": 1}, "susceptibility"),
        ({"time": 1, "dose": 1, "susceptibility": [1, np.nan]}, "finite"),
        ({"time": 1, "until": 1, "dose": 1, "susceptibility": 1}, "not after"),
    ],
)
def test_a_bad_event_is_refused_by_number_and_cause(event, cause):
    with pytest.raises(lv.InputError, match=f"event 2.*{cause}"):
        lv.simulate(TREES, 1, [0, 10], events=[{"time": 0, "dilute": 1}, event])


def test_one_event_must_be_in_a_list():
    with pytest.raises(lv.InputError, match="list of dicts"):
        lv.simulate(TREES, 1, [0, 10], events={"time": 0, "dilute": 2})
