import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

import lvstates

CALLER = """
from lvstates.jit import kernel
from lvstates.offsets import OFFSET
from lvstates.factors import times

@kernel()
def compute(x):
    return times(x) + OFFSET
"""
FACTORS = "from lvstates.jit import kernel\n@kernel()\ndef times(x):\n    return {} * x\n"
PROGRAM = (
    "import sys; from lvstates.caller import compute; "
    "print(compute(eval(sys.argv[1])), len(compute.stats.cache_hits))"
)


@pytest.fixture
def package(tmp_path):
    """A package with the real jit.py, and a kernel with a callee and a constant in other files."""
    folder = tmp_path / "lvstates"
    folder.mkdir()
    shutil.copy(Path(lvstates.__file__).with_name("jit.py"), folder)
    (folder / "__init__.py").touch()
    (folder / "caller.py").write_text(CALLER)
    (folder / "factors.py").write_text(FACTORS.format(2))
    (folder / "offsets.py").write_text("OFFSET = 1\n")
    return folder


def start(package, argument="10", cache="cache"):
    settings = {"PYTHONPATH": str(package.parent), "NUMBA_CACHE_DIR": str(package.parent / cache)}
    command = [sys.executable, "-B", "-c", PROGRAM, argument]
    return subprocess.Popen(command, env=os.environ | settings, stdout=subprocess.PIPE, text=True)


def value_and_hits(process):
    return process.communicate()[0].split()


def test_cache_serves_until_a_callee_or_a_constant_elsewhere_is_edited(package):
    assert value_and_hits(start(package)) == ["21", "0"]
    assert value_and_hits(start(package)) == ["21", "1"]
    (package / "factors.py").write_text(FACTORS.format(3))
    assert value_and_hits(start(package)) == ["31", "0"]
    (package / "offsets.py").write_text("OFFSET = 5\n")
    assert value_and_hits(start(package)) == ["35", "0"]
    assert not list(package.rglob("__pycache__"))


def test_processes_that_compile_at_once_keep_their_own_signatures(package):
    for hits in "01":
        whole, real = start(package, "10"), start(package, "0.25")
        assert (value_and_hits(whole), value_and_hits(real)) == (["21", hits], ["1.5", hits])


def test_truncated_or_unwritable_cache_only_costs_a_compilation(package):
    value_and_hits(start(package))
    for file in filter(Path.is_file, (package.parent / "cache").rglob("*")):
        file.write_bytes(file.read_bytes()[:100])
    assert value_and_hits(start(package)) == ["21", "0"]
    assert value_and_hits(start(package, cache="lvstates/jit.py/below")) == ["21", "0"]
