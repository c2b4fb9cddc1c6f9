"""Running the commands, in this process or in their own."""

import json
import os
import subprocess
import sys
from pathlib import Path

import pandas as pd
import pytest
from click.testing import CliRunner

from lvstates.cli.main import main

EXAMPLES = Path(__file__).parents[2] / "examples"
AWKWARD_NAMES = ["$a^{$b", "_hidden", "=1+1", "<script>x</script>", "state", "time", "桜, a"]


def run(*arguments, status=0):
    result = CliRunner().invoke(main, list(map(str, arguments)), catch_exceptions=False)
    assert result.exit_code == status, result.output
    return result


def refusal(*arguments):
    """The one line of a command that fails."""
    (line,) = [
        line for line in run(*arguments, status=1).stderr.splitlines() if line[:5] != "note:"
    ]
    assert line.startswith("error: ")
    return line


def states_json(*arguments):
    text = run("states", *arguments, "--format", "json").stdout
    return json.loads(text, parse_constant=pytest.fail)


def launch(*arguments, **options):
    streams = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "text": True} | options
    return subprocess.Popen([sys.executable, "-m", "lvstates", *map(str, arguments)], **streams)


def saved(folder, matrix, names=None):
    names = names or [f"s{k}" for k in range(len(matrix))]
    pd.DataFrame(matrix, names, names).to_csv(folder / "community.csv")
    return folder / "community.csv"


def published(path):
    if "LVSTATES_TEST_DATA" not in os.environ:
        pytest.skip("LVSTATES_TEST_DATA is not set")
    return Path(os.environ["LVSTATES_TEST_DATA"], path)
