"""MATLAB files of versions 4 to 7.

They are read in a subprocess, since SciPy's reader crashes the interpreter on some damaged files.
"""

import os
import struct
import subprocess
import sys
import zlib
from pathlib import Path

from lvstates.io.readers import limits
from lvstates.io.readers.formats.arrays import read_npz
from lvstates.io.readers.formats.compression import unzip
from lvstates.io.readers.formats.document import Parts

_HEADER_BYTES = 128
_COMPRESSED = 15
_SECONDS = 60
_PROGRAM = Path(__file__).with_name("matlab_subprocess.py")


def read_mat(data: bytes) -> Parts:
    limits.check_bytes(_unpacked_size(data, limits.MAX_BYTES))
    archive = _as_npz(data)
    if not (variables := read_npz(archive, unzip(archive))):
        raise ValueError("it has no variables")
    return variables


def _unpacked_size(data: bytes, most: int) -> int:
    """The bytes that a version 5 file unpacks to, counted no further than just past `most`."""
    layout = "<II" if data[126:128] == b"IM" else ">II"
    at, size = _HEADER_BYTES, 0
    while data.startswith(b"MATLAB") and at + 8 <= len(data) and size <= most:
        kind, length = struct.unpack_from(layout, data, at)
        element = data[at + 8 : at + 8 + length]
        if kind == _COMPRESSED:
            element = zlib.decompressobj().decompress(element, most + 1)
        at, size = at + 8 + length, size + len(element)
    return size


def _as_npz(data: bytes) -> bytes:
    command = [sys.executable, "-P", str(_PROGRAM), str(limits.MAX_SPECIES**2)]
    # Each idle BLAS thread would count against the child's memory.
    environment = {**os.environ, "OPENBLAS_NUM_THREADS": "1"}
    child = subprocess.run(
        command, input=data, capture_output=True, timeout=_SECONDS, env=environment, check=False
    )
    if child.returncode:
        raise ValueError(
            child.stderr.decode(errors="replace").strip().rpartition("\n")[2] or "crash"
        )
    return child.stdout
