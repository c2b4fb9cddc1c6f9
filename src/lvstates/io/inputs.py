"""The files that a user's options name, so that they are tracked and never written over."""

import os
from collections.abc import Iterable
from pathlib import Path

from lvstates.errors import InputError

# The reading options, other than the matrix, whose value can name a file.
FILE_OPTIONS = ("growth", "capacity", "names")


def named_file(source: object) -> Path | None:
    """The existing file that `source` names as FILE or FILE:NAME, if any."""
    if not isinstance(source, str | os.PathLike):
        return None
    # Both halves may hold colons, as in fit.xlsx:Sheet1:B2:B12.
    pieces = os.fspath(source).split(":")
    paths = [":".join(pieces[:cut]) for cut in range(len(pieces), 0, -1)]
    # Path.is_file raises on a long list of numbers.
    return next((Path(path) for path in paths if os.path.isfile(path)), None)  # noqa: PTH113


def refuse_to_overwrite(outputs: Iterable[Path], sources: Iterable[object]) -> None:
    """Raise InputError if an output is, by any path or link, a file that `sources` name."""
    inputs = list(filter(None, map(named_file, sources)))
    for output in outputs:
        # Resolved first, since "new/../matrix.csv" exists only once "new" has been made.
        target = Path(os.path.realpath(output))
        if target.exists() and any(map(target.samefile, inputs)):
            raise InputError(f"{output} is an input of this command. Write to another place.")
