"""What a command imports and compiles before it answers."""

import os

import numpy as np
import pytest

from tests.cli.commands import EXAMPLES, launch, saved


def finished(*arguments, cache, **settings):
    process = launch(*arguments, env=os.environ | {"NUMBA_CACHE_DIR": str(cache)} | settings)
    output, notes = process.communicate()
    assert process.returncode == 0, notes
    return output, notes


@pytest.mark.parametrize("layout", ["table", "json"])
def test_five_species_need_no_compiler_and_no_heavy_library(tmp_path, layout):
    arguments = "states", EXAMPLES / "competitors.csv", "--format", layout
    output, notes = finished(*arguments, cache=tmp_path, PYTHONPROFILEIMPORTTIME="1")
    imported = {line.rpartition("|")[2].strip() for line in notes.splitlines()}
    heavy = {"numba", "scipy", "pandas", "pyarrow", "pydantic", "networkx", "matplotlib", "joblib"}
    assert "3 stable states" in output + notes
    assert imported & {"numpy", *heavy} == {"numpy"}
    assert "compiling" not in notes


def test_a_small_survey_of_coexistence_compiles_nothing(tmp_path):
    finished("coexistence", EXAMPLES / "vano.csv", cache=tmp_path)
    assert not list(tmp_path.iterdir())


def test_compiling_is_announced_once_and_loading_is_silent(tmp_path):
    matrix = saved(tmp_path, 2 - np.eye(20))
    (output, first), (again, second) = (finished("states", matrix, cache=tmp_path) for _ in "ab")
    (notice,) = [line for line in first.splitlines() if line not in second.splitlines()]
    assert notice.startswith("note: compiling")
    assert notice.endswith("only once.")
    assert output == again
    assert output.startswith("20 stable states.")
