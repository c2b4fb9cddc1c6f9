"""The script that set-up runs leaves no kernel for a command or a job to compile."""

import subprocess
import sys
from pathlib import Path

# A kernel is covered if it has run, or if a covered kernel calls it and so holds its code.
UNCOVERED = """
import gc, importlib, pathlib, runpy
import lvstates
from lvstates.jit import Kernel

runpy.run_path("scripts/compile_kernels.py")
package = pathlib.Path(lvstates.__file__).parent
for file in package.rglob("*.py"):
    if "from lvstates.jit import" in file.read_text(encoding="utf-8"):
        name = ".".join(file.relative_to(package.parent).with_suffix("").parts)
        importlib.import_module(name.removesuffix(".__init__"))
kernels = [value for value in gc.get_objects() if type(value) is Kernel]
covered = [kernel for kernel in kernels if kernel.signatures]
for caller in covered:
    names = caller.function.__code__.co_names
    covered += [kernel for kernel in kernels if kernel.__name__ in names and kernel not in covered]
print(*(k.__name__ for k in kernels if k not in covered and k.options.get("from_python", True)))
"""


def test_the_script_compiles_every_kernel():
    command = [sys.executable, "-c", UNCOVERED]
    assert subprocess.check_output(command, cwd=Path(__file__).parents[1], text=True).split() == []
