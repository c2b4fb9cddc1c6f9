"""Making a kernel run the same machine code when just compiled as when loaded from the cache.

numba copies a kernel's callees into it and optimises them again, which under `fastmath` can change
their rounding. A process that loads the kernel runs those copies. The process that compiled it has
the originals too, under the same names, and would run them instead.
"""

from contextlib import suppress
from typing import Any

from numba.core.compiler import Compiler


class OwnCallees(Compiler):
    """A `pipeline_class` that hides a kernel's copies from the linker, once they are optimised."""

    def __init__(self, *arguments: Any) -> None:
        super().__init__(*arguments)
        with suppress(AttributeError):  # These are private to numba. Without them, all still runs.
            library = self.state.targetctx.codegen().create_library("lvstates kernel")
            library.enable_object_caching()
            finalise = library._finalize_final_module

            def hide_and_finalise() -> None:
                for function in library._final_module.functions:
                    if function.linkage.name == "linkonce_odr":
                        function.linkage = "internal"
                finalise()

            library._finalize_final_module = hide_and_finalise
            self.state.library = library
