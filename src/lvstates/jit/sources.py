"""A hash of the source that a module's kernels can use, which keys their cache."""

import hashlib
import re
import sys
from functools import cache
from pathlib import Path

_IMPORT = re.compile(r"\nfrom (lvstates[\w.]*) import (\([^)]*\)|.*)")


@cache
def source_digest(module: str) -> str:
    """A hash of `module` and of all that it imports from this package, outside functions."""
    return digest(*map(_source, sorted(_imported_modules(module, set()))))


def _imported_modules(module: str, found: set[str]) -> set[str]:
    """`module`, and the modules of this package that it takes functions or constants from."""
    found.add(module)
    for home, names in _IMPORT.findall(f"\n{_source(module)}"):
        for name in (home, *(f"{home}.{name}" for name in re.findall(r"\w+", names))):
            if name in sys.modules and name not in found:
                _imported_modules(name, found)
    return found


@cache
def _source(module: str) -> str:
    return Path(str(sys.modules[module].__file__)).read_text(encoding="utf-8")


def digest(*texts: str) -> str:
    return hashlib.sha256("\0".join(texts).encode()).hexdigest()[:20]
