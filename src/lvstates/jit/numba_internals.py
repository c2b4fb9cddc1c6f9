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

from llvmlite import ir
from numba import types
from numba.extending import lower_builtin, type_callable

from lvstates.jit import LANES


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


def define_in_simd(add_multiple: Any) -> bool:
    """Compile `jit.add_multiple` as explicit SIMD instructions, and return whether that can be.

    Tableau rows hold a few dozen numbers. On loops so short, the compiler's own overlap checks and
    remainder loops cost several times the arithmetic, so rows are padded to whole vectors instead.
    """
    for_range = _find("cgutils:for_range")
    if not (for_range and _find("base:BaseContext.make_array")):
        return False

    @lower_builtin(add_multiple, types.Array, types.Array, types.Number, types.Array)
    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        as_array = context.make_array(signature.args[0])
        arrays = [as_array(context, builder, arguments[k]) for k in (0, 1, 3)]
        vector = ir.VectorType(ir.DoubleType(), LANES)
        factor = context.cast(builder, arguments[2], signature.args[2], types.float64)
        factors = ir.Constant(vector, None)
        for lane in range(LANES):
            factors = builder.insert_element(factors, factor, ir.IntType(32)(lane))
        count = builder.udiv(arrays[0].nitems, arrays[0].nitems.type(LANES))
        with for_range(builder, count) as loop:
            into, first, second = (
                builder.gep(builder.bitcast(array.data, vector.as_pointer()), [loop.index])
                for array in arrays
            )
            product = builder.fmul(factors, builder.load(second, align=8), flags=["contract"])
            total = builder.fadd(builder.load(first, align=8), product, flags=["contract"])
            builder.store(total, into, align=8)
        return context.get_dummy_value()

    def result_type(target: Any, base: Any, factor: Any, row: Any) -> Any:
        are_rows = all(array == types.float64[::1] for array in (target, base, row))
        return types.none if are_rows and isinstance(factor, types.Number) else None

    type_callable(add_multiple)(lambda _: result_type)
    return True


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
