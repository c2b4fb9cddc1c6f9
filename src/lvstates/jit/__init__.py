"""Compilation of the hot loops, with a cache that can be trusted.

Left alone, numba caches beside the source and misses edits to a callee in another file. It also
keeps an index that processes rewrite without a lock, so that two of them, on one machine or over
a shared file system, can leave it pointing at the wrong code. Here the cache lives outside the
package and has no index: each file is named after everything that determines its content.
"""

import hashlib
import os
import pickle
import re
import sys
import uuid
from collections.abc import Callable
from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import Any, TypeVar

import numba
from llvmlite import binding
from numba.core import serialize

Function = TypeVar("Function", bound=Callable[..., Any])

_config: Any = numba.config
_IMPORT = re.compile(r"^from (lvstates[\w.]*) import (\([^)]*\)|.*)", re.MULTILINE)


def kernel(**options: Any) -> Callable[[Function], Function]:
    """`numba.njit` with a safe cache. Division by zero gives inf or NaN, as in NumPy."""

    def compile_lazily(function: Function) -> Any:
        # numba reads this setting while decorating. Restoring it leaves users' own kernels alone.
        users_folder = _config.CACHE_DIR
        folder = _cache_folder(users_folder, function.__module__)
        _config.CACHE_DIR = str(folder or "")
        try:
            settings = {"cache": folder is not None, "error_model": "numpy", **options}
            compiled = numba.njit(**settings)(function)
        finally:
            _config.CACHE_DIR = users_folder
        if folder is not None and hasattr(compiled, "_cache"):
            compiled._cache._cache_file = Shelf(folder, function.__qualname__)
        return compiled

    return compile_lazily


class Shelf:
    """Takes the place of numba's index. A file is whole or absent, and any fault is a miss."""

    def __init__(self, folder: Path, function: str) -> None:
        self.folder, self.function = folder, function

    def load(self, key: object) -> Any:
        with suppress(OSError, EOFError, pickle.UnpicklingError):
            stored_key, code = pickle.loads(self._path(key).read_bytes())
            return code if stored_key == key else None
        return None

    def save(self, key: object, code: object) -> None:
        partial = self.folder / f".{uuid.uuid4().hex}"
        with suppress(OSError):
            try:
                partial.write_bytes(serialize.dumps((key, code)))
                partial.replace(self._path(key))
            finally:
                partial.unlink(missing_ok=True)

    def flush(self) -> None:
        """Nothing here can go out of date."""

    def _path(self, key: object) -> Path:
        return self.folder / _digest(self.function, repr(key))


@cache
def _cache_folder(users_folder: str, module: str) -> Path | None:
    """Where the kernels of `module` are cached, or None if nothing can be written there."""
    sources = [_source(name) for name in sorted(_imported_modules(module, set()))]
    home = os.environ.get("XDG_CACHE_HOME") or os.path.expanduser("~/.cache")  # noqa: PTH111
    folder = Path(users_folder or home) / "lvstates" / _digest(_toolchain(), module, *sources)
    try:
        folder.mkdir(parents=True, exist_ok=True)
    except OSError:
        return None
    return folder if os.access(folder, os.W_OK) else None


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


@cache
def _toolchain() -> str:
    processor = binding.get_host_cpu_name(), binding.get_host_cpu_features().flatten()
    compiler = sys.implementation.cache_tag, numba.__version__, _config.OPT, _config.BOUNDSCHECK
    return repr((processor, compiler))


def _digest(*texts: str) -> str:
    return hashlib.sha256("\0".join(texts).encode()).hexdigest()[:20]
