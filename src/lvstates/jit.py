"""Compilation of the hot loops, with a cache that can be trusted.

Left alone, numba caches beside the source, misses edits to a callee in another file, and lets
unlike processors race for the same files. Here the cache lives outside the package, in a folder
named after the processor and the source of everything that the kernel can call.
"""

import hashlib
import os
import sys
from collections.abc import Callable
from functools import cache
from pathlib import Path
from types import ModuleType
from typing import Any, TypeVar

import numba
from llvmlite import binding

Function = TypeVar("Function", bound=Callable[..., Any])


def kernel(**options: Any) -> Callable[[Function], Function]:
    """`numba.njit` with a safe cache. Division by zero gives inf or NaN, as in NumPy."""

    def compile_lazily(function: Function) -> Any:
        # numba reads this setting while decorating. Restoring it leaves users' own kernels alone.
        users_folder = numba.config.CACHE_DIR  # type: ignore[attr-defined]
        folder = _cache_folder(users_folder, function.__module__)
        numba.config.CACHE_DIR = str(folder or "")  # type: ignore[attr-defined]
        try:
            settings = {"cache": folder is not None, "error_model": "numpy", **options}
            return numba.njit(**settings)(function)
        finally:
            numba.config.CACHE_DIR = users_folder  # type: ignore[attr-defined]

    return compile_lazily


@cache
def _cache_folder(users_folder: str, module: str) -> Path | None:
    """Where the kernels of `module` are cached, or None if nothing can be written there."""
    digest = hashlib.sha256(_processor().encode())
    for name in sorted(_callee_modules(module, set())):
        digest.update(Path(str(sys.modules[name].__file__)).read_bytes())
    home = os.environ.get("XDG_CACHE_HOME") or os.path.expanduser("~/.cache")  # noqa: PTH111
    folder = Path(users_folder or home) / "lvstates" / digest.hexdigest()[:16]
    try:
        folder.mkdir(parents=True, exist_ok=True)
    except OSError:
        return None
    return folder if os.access(folder, os.W_OK) else None


def _callee_modules(module: str, found: set[str]) -> set[str]:
    """`module` and the modules of this package that it takes functions or classes from."""
    found.add(module)
    for value in list(vars(sys.modules[module]).values()):
        home = value.__name__ if isinstance(value, ModuleType) else getattr(value, "__module__", "")
        if str(home).startswith("lvstates.") and home not in found:
            _callee_modules(home, found)
    return found


@cache
def _processor() -> str:
    return f"{binding.get_host_cpu_name()} {binding.get_host_cpu_features().flatten()}"
