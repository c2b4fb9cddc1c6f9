import os

import pytest
import yaml
from click.testing import CliRunner

from lvstates.cli.main import main


@pytest.fixture
def reproduce(monkeypatch, tmp_path):
    """Runs the command, and returns its result and the arguments that it hands to Snakemake."""

    def run(*arguments):
        handed = []
        monkeypatch.setenv("LVSTATES_PROGRESS", "")  # So that it is restored.
        monkeypatch.setattr(os, "execv", lambda _, command: handed.extend(command[7:]))
        command = ["reproduce", "--directory", str(tmp_path), *arguments]
        return CliRunner().invoke(main, command), handed

    return run


@pytest.mark.parametrize("theirs", [["--config", "seed=2"], ["-C", "seed=2"], ["--config=seed=2"]])
def test_the_scale_joins_the_users_own_config_values(reproduce, theirs):
    _, (_page, *handed) = reproduce("--scale", "paper", "target", "--", *theirs)
    assert handed == ["target", theirs[0].partition("=")[0], "scale=paper", "seed=2"]


def test_a_users_config_file_comes_after_the_folders(reproduce, tmp_path):
    (tmp_path / "config.yaml").write_text("seed: 2")
    _, (_page, *handed) = reproduce("--", "--configfile", "mine.yaml")
    assert handed == ["--configfile", str(tmp_path / "config.yaml"), "mine.yaml"]


@pytest.mark.parametrize(
    ("config", "arguments", "folder"),
    [
        ("seed: 2", [], "quick"),
        ("scale: paper", [], "paper"),
        ("scale: paper", ["--scale", "quick", "check"], "quick"),
        ("seed: 2", ["--", "--config", "seed=3", "scale=paper"], "paper"),
        ("seed: 2", ["results/paper/figures/fried2017/fig2.png"], "paper"),
        ("seed: 2", ["redraw"], "redrawn"),
    ],
)
def test_the_page_is_that_of_the_run(reproduce, tmp_path, config, arguments, folder):
    (tmp_path / "config.yaml").write_text(config)
    _, (page, *_) = reproduce(*arguments)
    assert page == f"--logger-lvstates-page={tmp_path}/results/{folder}/index.html"


def test_a_written_config_has_the_scale_and_is_never_overwritten(reproduce, tmp_path):
    result, handed = reproduce("--write-config", "--scale", "paper")
    assert (result.exit_code, handed) == (0, [])
    assert "config.yaml exists already" in reproduce("--write-config")[0].stderr
    assert yaml.safe_load((tmp_path / "config.yaml").read_bytes())["scale"] == "paper"


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (b"seed: [1", "not valid YAML"),
        (b"", "holds no keys"),
        ("seed: 1".encode("utf-16"), "not UTF-8"),
        (b"seed: 1\nseed: 2", '"seed" twice'),
    ],
)
def test_a_broken_config_file_is_named(reproduce, tmp_path, content, message):
    (tmp_path / "config.yaml").write_bytes(content)
    result, handed = reproduce()
    assert (result.exit_code, handed) == (1, [])
    assert "config.yaml" in result.stderr
    assert message in result.stderr
