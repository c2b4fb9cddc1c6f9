import io

import numpy as np
import pandas as pd
import pytest

import lvstates as lv
from tests.cli.commands import AWKWARD_NAMES, EXAMPLES, published, refusal, run, saved

GUT, VANO = EXAMPLES / "gut.csv", EXAMPLES / "vano.csv"


def table(*arguments):
    return pd.read_csv(io.StringIO(run(*arguments, "--format", "csv").stdout))


def test_states_names_the_command_that_tells_what_happens_instead():
    assert "`lvstates attractor`" in run("states", VANO).stderr
    assert "attractor" not in run("states", GUT).stderr


def test_attractor_has_a_row_for_each_start():
    found = table("attractor", VANO, "--start", "x1=0.5", "--starts", 1, "--max-time", 3e4)
    assert found["kind"].tolist() == ["equilibrium", "chaotic"]
    assert found["lyapunov_exponent"].tolist() == pytest.approx([-1, 0.0203], abs=2e-3)
    assert found["x1"].tolist() == pytest.approx([1, 0.3013], abs=2e-3)


def test_attractor_says_which_species_blows_up(tmp_path):
    shown = run("attractor", saved(tmp_path, [[1, -3], [-2, 1]])).stdout
    assert shown == 'start 1: unbounded\n  Species "s0" grows without bound.\n'


def test_removals_are_those_of_python_for_the_states_asked_for():
    community = lv.read_community(GUT)
    expected = lv.removals(community, lv.stable_states(community).abundances[0])
    assert set(table("removals", GUT)["state"]) == {1, 2, 3}
    for choice in (
        ["--state", 1],
        ["--start", "Bacteroides=1,Blautia=1,Roseburia=1,Akkermansia=1"],
    ):
        found = table("removals", GUT, *choice).set_index("removed")
        assert found["keystoneness"].to_dict() == pytest.approx(expected["keystoneness"].to_dict())
        assert found.loc["Bacteroides", "invaders"] == "Prevotella; Enterococcus"
        blautia = expected.loc["Bacteroides", "abundances"]["Blautia"]
        assert found.loc["Bacteroides", "Blautia"] == pytest.approx(blautia)


@pytest.mark.parametrize("command", ["attractor", "removals"])
def test_awkward_names_stay_text(command, tmp_path):
    alpha = np.where(np.eye(len(AWKWARD_NAMES)), 1, 0.5)
    path = saved(tmp_path, alpha, AWKWARD_NAMES)
    assert "'=1+1" in run(command, path, "--format", "csv").stdout
    assert "=1+1" in run(command, path).stdout


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (["removals", VANO], "lvstates attractor"),
        (["moves", VANO], "lvstates attractor"),
        (["removals", GUT, "--state", 4], "found 3 stable states"),
        (["removals", GUT, "--state", 1, "--start", 1], "only one"),
    ],
)
def test_what_cannot_be_disturbed_is_refused(arguments, cause):
    assert cause in refusal(*arguments)


def test_barnesiella_moves_steins_infected_gut_to_the_other_state():
    moves = table("moves", published("stein2013/stein_parameters.csv"))
    (added,) = moves[moves["action"] == "add"].itertuples()
    assert (added.source, added.species, added.target) == (2, "Barnesiella", 1)
