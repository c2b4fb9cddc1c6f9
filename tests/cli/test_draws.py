"""`--draws` on the command line."""

import io

import numpy as np
import pandas as pd
import pytest

from tests.cli.commands import refusal, run, states_json

# Oak wins in two draws and ash in one; in the fourth either can.
STRENGTHS = [(0.2, 1.2), (0.3, 1.1), (1.3, 0.1), (1.1, 1.1)]
STACK = np.array([[[1, a], [b, 1]] for a, b in STRENGTHS])


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    np.savez("fit.npz", alpha=STACK, names=["oak", "=ash"])


def test_the_table_gives_states_outcomes_and_species():
    lines = [
        " ".join(line.split()) for line in run("states", "fit.npz", "--draws").stdout.split("\n")
    ]
    assert lines[0] == "Of 4 draws, 3 have one stable state, 1 several and 0 none."
    assert "3 75.0% 30.1% to 95.4% oak" in lines
    assert "1 25.0% 4.6% to 69.9% several" in lines
    assert "2 50.0% 15.0% to 85.0% 25.0% =ash" in lines


def test_csv_and_json_agree():
    found = states_json("fit.npz", "--draws")
    assert [(each["species"], each["share"]) for each in found["states"]] == [
        (["oak"], 0.75),
        (["=ash"], 0.5),
    ]
    table = pd.read_csv(io.StringIO(run("states", "fit.npz", "--draws", "--format", "csv").stdout))
    rows = [*found["states"], *found["outcomes"].values(), *found["persistence"].values()]
    assert table["high"].tolist() == pytest.approx([row["high"] for row in rows])
    assert table["species"][1] == "'=ash"


def test_a_limit_is_reported_and_drops_no_draw():
    np.save("three.npy", [np.eye(3), np.eye(3), np.eye(3), 2 - np.eye(3)])
    assert (
        "In 1 more draw a limit" in run("states", "three.npy", "--draws", "--max-states", 2).stdout
    )


def test_several_files_need_the_flag():
    files = [f"{at}.txt" for at in range(4)]
    for file, matrix in zip(files, STACK, strict=True):
        np.savetxt(file, matrix)
    assert states_json(*files, "--draws")["draws"] == 4
    assert "pass --draws" in run("states", *files, status=2).stderr
    assert "pass --draws" in refusal("states", "fit.npz")


def test_sampling_follows_the_seed():
    np.savetxt("mean.txt", [[1, 0.9], [0.9, 1]])
    first, same, other = (
        states_json("mean.txt", "--sd", 0.1, "--count", 50, "--seed", seed) for seed in (1, 1, 2)
    )
    assert first == same != other
    assert first["draws"] == 50
