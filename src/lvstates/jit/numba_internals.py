"""Every use of an interface that numba does not promise to keep.

Each one only saves time. If a release of numba changes it, the kernels fall back to plain
`numba.njit`: they count references, leave vectorising to the compiler, or go uncached.
"""

import pickle
import warnings
from contextlib import suppress
from functools import cache
from pkgutil import resolve_name
from typing import Any


def setting(name: str) -> Any:
    """What numba made of the environment variable NUMBA_`name`, or None."""
    return _find(f"config:{name}")


def lean_options(*, allocates: bool, from_python: bool) -> dict[str, bool]:
    """The options of `numba.njit` that leave out reference counting and the entry points."""
    wanted = {} if allocates else {"_nrt": False}
    if not from_python:
        wanted |= {"no_cpython_wrapper": True, "no_cfunc_wrapper": True}
    return {name: value for name, value in wanted.items() if _find(f"cpu:CPUTargetOptions.{name}")}


def attach_cache(dispatcher: Any, files: Any) -> None:
    """Make a compiled function keep its machine code in `files`, a `KernelCache`."""
    ours, usual = _DispatcherCache(files), getattr(dispatcher, "_cache", None)
    if usual and all(hasattr(ours, name) for name in dir(usual) if not name.startswith("_")):
        dispatcher._cache = ours
    else:
        _warn_of_no_cache()


class _DispatcherCache:
    """The interface of `numba.core.caching.NullCache`, which numba calls around a compilation."""

    cache_path = None

    def __init__(self, files: Any) -> None:
        self._files = files

    def load_overload(self, signature: Any, context: Any) -> Any:
        # Whether the file is damaged or numba has changed, the remedy is to compile afresh.
        with suppress(Exception):
            _prepare_to_load(context)
            if code := self._files.load(repr((signature, context.codegen().magic_tuple()))):
                stored_signature, parts = pickle.loads(code)
                if stored_signature == signature:
                    return _find("compiler:CompileResult")._rebuild(context, *parts)
        return None

    def save_overload(self, signature: Any, result: Any) -> None:
        try:
            if not result.library.has_dynamic_globals:
                code = _find("serialize:dumps")((signature, _parts_to_store(result)))
                self._files.save(repr((signature, result.codegen.magic_tuple())), code)
        except (AttributeError, KeyError, TypeError):
            _warn_of_no_cache()

    def flush(self) -> None:
        """Do nothing, since these files cannot go out of date and are always in use."""

    enable = disable = flush


def _parts_to_store(result: Any) -> tuple[Any, ...]:
    """A compiled kernel, without the environments of numba's versions of NumPy's functions.

    An environment holds the Python objects that machine code uses. These hold none, and restoring
    them would import much of the compiler.
    """
    *parts, environments = result._reduce()
    needed = (
        environment
        for environment in environments
        if environment.consts or not environment.globals["__name__"].startswith("numba.np.")
    )
    return *parts, tuple(needed)


def _prepare_to_load(context: Any) -> None:
    """Start numba's memory manager, which is all that finished machine code needs.

    numba's own cache refreshes the whole context, and so imports all that it can compile, with
    scipy.linalg.
    """
    initialise = _find("runtime:rtsys.initialize")
    if initialise:
        initialise(context)
    else:
        context.refresh()


def _find(name: str) -> Any:
    """The object `module:attribute` in `numba.core`, or None if it is no longer there."""
    try:
        return resolve_name(f"numba.core.{name}")
    except (ImportError, AttributeError):
        return None


@cache
def _warn_of_no_cache() -> None:
    warnings.warn(
        "lvstates cannot cache its kernels with this version of numba, so every process compiles "
        "them again. Results are not affected. An older numba or a newer lvstates avoids the wait.",
        RuntimeWarning,
        stacklevel=1,
    )
