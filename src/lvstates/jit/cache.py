"""Where compiled kernels are kept between runs.

Left alone, numba caches beside the source and misses edits to a callee in another file. It also
keeps an index that processes rewrite without a lock, so that two of them, on one machine or over
a shared file system, can leave it pointing at the wrong code. This cache lives outside the
package and has no index: each file is named after everything that determines its content.
"""

import hashlib
import os
import re
import sys
import uuid
from collections.abc import Callable
from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import Any

import numba
import platformdirs

from lvstates.jit.numba_internals import setting

_IMPORT = re.compile(r"^from (lvstates[\w.]*) import (\([^)]*\)|.*)", re.MULTILINE)


class KernelCache:
    """The compiled versions of one function. A file is either whole or absent.

    A folder that is full, read-only or missing costs only a compilation.
    """

    def __init__(self, function: Callable[..., Any]) -> None:
        self._module, self._name = function.__module__, function.__qualname__
        self._sources = _source_digest(self._module)

    def load(self, key: str) -> bytes | None:
        with suppress(OSError, RuntimeError):  # RuntimeError means that there is no home folder.
            return self._path(key).read_bytes()
        return None

    def save(self, key: str, code: bytes) -> None:
        with suppress(OSError, RuntimeError):
            path = self._path(key)
            path.parent.mkdir(parents=True, exist_ok=True)
            partial = path.with_name(f".{uuid.uuid4().hex}")
            try:
                partial.write_bytes(code)
                partial.replace(path)
            finally:
                partial.unlink(missing_ok=True)

    def _path(self, key: str) -> Path:
        return cache_folder() / self._sources / _digest(self._module, self._name, key)


def cache_folder() -> Path:
    """A folder under NUMBA_CACHE_DIR, XDG_CACHE_HOME or else the platform's usual place."""
    chosen = setting("CACHE_DIR") or os.environ.get("XDG_CACHE_HOME")
    return Path(chosen, "lvstates") if chosen else platformdirs.user_cache_path("lvstates", False)


@cache
def _source_digest(module: str) -> str:
    """A hash of the compiler, its settings and all source that the kernels of `module` can use."""
    settings = setting("OPT"), setting("BOUNDSCHECK")
    compiler = repr((sys.implementation.cache_tag, numba.__version__, settings))
    return _digest(compiler, *map(_source, sorted(_imported_modules(module, set()))))


def _imported_modules(module: str, found: set[str]) -> set[str]:
    """`module`, and the modules of this package that it takes functions or constants from."""
    found.add(module)
    for home, names in _IMPORT.findall(_source(module)):
        for name in (home, *(f"{home}.{name}" for name in re.findall(r"\w+", names))):
            if name in sys.modules and name not in found:
                _imported_modules(name, found)
    return found


@cache
def _source(module: str) -> str:
    return Path(str(sys.modules[module].__file__)).read_text(encoding="utf-8")


def _digest(*texts: str) -> str:
    return hashlib.sha256("\0".join(texts).encode()).hexdigest()[:20]
