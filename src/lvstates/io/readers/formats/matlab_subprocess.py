"""The program that `matlab` runs. It turns a .mat file on standard input into an .npz archive.

A variable that cannot be used is saved as a bare string, which says why.
"""

import io
import math
import sys
from collections.abc import Iterator
from contextlib import suppress
from itertools import islice
from typing import Any
from zipfile import ZipFile

import numpy as np
from scipy import sparse
from scipy.io import matlab

_MEMORY = 2**31
_MOST_VARIABLES = 1_000


def _variables(data: bytes, most_numbers: int) -> Iterator[tuple[str, Any]]:
    for name, value in matlab.loadmat(io.BytesIO(data)).items():
        if not name.startswith("__"):
            yield from _flattened(name, value, most_numbers)


def _flattened(name: str, value: Any, most_numbers: int) -> Iterator[tuple[str, Any]]:
    """Arrays under the names that MATLAB would use for them: fit.A, runs(2).A, samples{3}."""
    if isinstance(value, matlab.MatlabOpaque | matlab.MatlabFunction):
        yield name, "a MATLAB object; convert it with table2array or cellstr"
    elif math.prod(value.shape) > most_numbers:
        yield name, f"more than the limit of {most_numbers:,} entries"
    elif sparse.issparse(value):
        yield name, value.toarray()
    elif value.dtype.names:
        for at, record in enumerate(value.ravel(order="F"), start=1):
            stem = name if value.size == 1 else f"{name}({at})"
            for field in value.dtype.names:
                yield from _flattened(f"{stem}.{field}", record[field], most_numbers)
    elif value.dtype != object:
        yield name, value
    elif all(cell.size <= 1 and cell.dtype.kind in "iufU" for cell in value.flat):
        texts = [str(cell.item()) if cell.size else "" for cell in value.flat]
        yield name, np.array(texts, dtype=str).reshape(value.shape)
    else:
        for at, cell in enumerate(value.ravel(order="F"), start=1):
            yield from _flattened(f"{name}{{{at}}}", cell, most_numbers)


def _main() -> None:
    # A damaged header can ask for any amount of memory. Not every system can limit it.
    with suppress(ImportError, ValueError, OSError):
        import resource

        resource.setrlimit(resource.RLIMIT_DATA, (_MEMORY, _MEMORY))
    variables = _variables(sys.stdin.buffer.read(), int(sys.argv[1]))
    archive = io.BytesIO()
    with ZipFile(archive, "w") as members:
        for name, value in islice(variables, _MOST_VARIABLES):
            with members.open(f"{name}.npy", "w") as member:
                np.save(member, value, allow_pickle=False)
    sys.stdout.buffer.write(archive.getvalue())


if __name__ == "__main__":
    _main()
