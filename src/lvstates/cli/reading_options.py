"""The MATRIX argument and the reading options that every command on a user's matrix shares."""

from collections.abc import Callable
from dataclasses import Field
from functools import wraps
from pathlib import Path
from typing import Any

import click

from lvstates.io.readers.options import OPTIONS, choices


def community_argument(command: Callable[..., Any]) -> Callable[..., Any]:
    """Add MATRIX and the reading options to a command, which receives `reading` in their place.

    What was inferred on the way goes to standard error. A bad file raises InputError.
    """

    @wraps(command)
    def read_then_run(*args: Any, matrix: Path, **options: Any) -> Any:
        # The reader is imported here so that --help does not wait for NumPy.
        from lvstates.io.readers.community import load_community

        reading = load_community(matrix, **{name: options.pop(name) for name in OPTIONS})
        for note in reading.notes:
            click.echo(f"note: {note}", err=True)
        return command(*args, reading=reading, **options)

    decorated = read_then_run
    for name, option in reversed(OPTIONS.items()):
        decorated = click.option(f"--{name}", **option.metadata, **_parsing(option))(decorated)
    return click.argument("matrix", type=click.Path(path_type=Path, readable=False))(decorated)


def _parsing(option: Field[Any]) -> dict[str, Any]:
    """How click is to parse an option, which follows from its type and default in Python."""
    if words := choices(option.type):
        return {"type": click.Choice(words)}
    if option.type is bool:
        return {"is_flag": True}
    return {"type": float if option.type == float | None else str, "multiple": option.default == ()}
