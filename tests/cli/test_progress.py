"""What `lvstates reproduce` shows, on a toy workflow of a few short jobs."""

import os
import pty
import re
import signal
import subprocess
import sys
import termios
import time
from contextlib import suppress

import pytest

from snakemake_logger_plugin_lvstates import display
from snakemake_logger_plugin_lvstates.forecast import Forecast, duration_text

SNAKEFILE = """
rule page:
    input: "part0", "part1"
    output: "results/quick/index.html"
    shell: "touch {output}"

rule part:
    output: "part{n}"
    shell: "sh job.sh && touch {output}"
"""


@pytest.fixture
def start(tmp_path):
    def run(job, *options, ours=(), output=subprocess.PIPE):
        (tmp_path / "Snakefile").write_text(SNAKEFILE)
        (tmp_path / "job.sh").write_text(job)
        command = [sys.executable, "-m", "lvstates", "reproduce", *ours]
        return subprocess.Popen(
            [*command, "--", "--snakefile=Snakefile", "--cores=1", *options],
            cwd=tmp_path,
            env=os.environ | {"TERM": "xterm"},
            stdout=output,
            stderr=subprocess.STDOUT,
            text=True,
            start_new_session=True,
        )

    return run


def test_a_run_prints_a_few_lines_and_always_ends_with_the_page(start, tmp_path):
    # Snakemake would read this in place of ours, and do nothing.
    (tmp_path / "profiles/default").mkdir(parents=True)
    (tmp_path / "profiles/default/config.yaml").write_text("dry-run: true")
    page = f"Open {tmp_path}/results/quick/index.html"
    _profile, first, finished, last = start("true").communicate()[0].splitlines()
    assert (first, last) == ("Running 3 jobs.", page)
    assert finished.startswith("Finished 3 jobs in")
    assert start("true").communicate()[0].splitlines()[1:] == ["Everything is up to date.", page]


def test_verbose_leaves_the_output_to_snakemake(start):
    output = start("true", ours=["--verbose"]).communicate()[0]
    assert re.search(r"^part +2$", output, re.MULTILINE)
    assert output.splitlines()[-1].startswith("Open ")


@pytest.mark.parametrize(
    ("option", "expected"), [("--dry-run", "This was a dry-run"), ("--list-rules", "\npart\n")]
)
def test_an_inquiry_gets_snakemakes_own_answer(start, option, expected):
    output = start("true", option).communicate()[0]
    assert expected in output
    assert "Open " not in output


def test_in_a_terminal_a_failure_appears_in_full_above_the_bar(start):
    screen, terminal = pty.openpty()
    termios.tcsetwinsize(terminal, (24, 100))
    with start("sleep 1.5; echo 'error: bad matrix' >&2; exit 1", output=terminal) as process:
        os.close(terminal)
        shown = b""
        with suppress(OSError):  # Linux ends a terminal's output with an error.
            while chunk := os.read(screen, 4096):
                shown += chunk
    os.close(screen)
    assert process.returncode == 1
    assert re.search(r"0 of 3 jobs, [\d:]+, estimating the time left  part", shown.decode())
    lines = [line.rpartition("\r")[2] for line in shown.decode().split("\r\n")]
    assert lines.index("error: bad matrix") < lines.index("Error in rule part:")
    assert lines[-2] == "Stopped after 0 of 3 jobs. The same command resumes the run."


def test_a_signal_reaches_snakemake(start, tmp_path):
    process = start("touch begun; sleep 1")
    while not (tmp_path / "begun").exists():
        assert process.poll() is None
        time.sleep(0.01)
    process.send_signal(signal.SIGTERM)
    output = process.communicate()[0]
    assert "Will exit after finishing currently running jobs" in output
    assert not (tmp_path / "results").exists()


def test_long_jobs_do_not_set_the_time_of_short_ones():
    forecast = Forecast({"long": 6, "short": 102})
    jobs = [("long", 0, 100), ("long", 0, 100), ("short", 100, 101), ("short", 100, 101)]
    for pair in (0, 2):
        for job in (pair, pair + 1):
            assert forecast.seconds_left(jobs[job][1]) is None
            forecast.start(job, *jobs[job][:2])
        for job in (pair, pair + 1):
            forecast.finish(job, jobs[job][2])
    assert forecast.seconds_left(101) == (4 * 100 + 100 * 1) / 2


def test_a_long_run_without_a_terminal_prints_ten_lines(monkeypatch, capsys):
    monkeypatch.setattr(display, "SHORTEST_SILENCE", 0)
    forecast = Forecast({"rule": 200})
    lines = display.Lines()
    for job in range(200):
        forecast.start(job, "rule", 6 * job)
        forecast.finish(job, 6 * job + 6)
        lines.update(forecast)
    printed = capsys.readouterr().err.splitlines()
    assert len(printed) == 10
    assert printed[5] == "100 of 200 jobs done, about 10 min left."


@pytest.mark.parametrize(("seconds", "text"), [(40, "40 s"), (170, "3 min"), (7190, "2 h 0 min")])
def test_durations_are_rounded(seconds, text):
    assert duration_text(seconds) == text
