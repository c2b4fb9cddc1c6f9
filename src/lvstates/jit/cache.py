"""Where compiled kernels are kept between runs.

Left alone, numba caches beside the source and misses edits to a callee in another file. It also
keeps an index that processes rewrite without a lock, so that two of them, on one machine or over
a shared file system, can leave it pointing at the wrong code. This cache lives outside the
package and has no index: each file is named after everything that determines its content.
"""

import os
import uuid
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import Any

import platformdirs

from lvstates.jit.numba_internals import setting
from lvstates.jit.sources import digest


class KernelCache:
    """The compiled versions of one function. A file is either whole or absent.

    `sources` is a hash of the compiler, its settings and all source that the function can use.
    A folder that is full, read-only or missing costs only a compilation.
    """

    def __init__(self, function: Callable[..., Any], sources: str) -> None:
        self._module, self._name = function.__module__, function.__qualname__
        self._sources = sources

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
        return cache_folder() / self._sources / digest(self._module, self._name, key)


def cache_folder() -> Path:
    """A folder under NUMBA_CACHE_DIR, XDG_CACHE_HOME or else the platform's usual place."""
    chosen = setting("CACHE_DIR") or os.environ.get("XDG_CACHE_HOME")
    return Path(chosen, "lvstates") if chosen else platformdirs.user_cache_path("lvstates", False)


def is_writable() -> bool:
    """Whether the cache can take a new file."""
    with suppress(OSError, RuntimeError):
        cache_folder().mkdir(parents=True, exist_ok=True)
        return os.access(cache_folder(), os.W_OK)
    return False
