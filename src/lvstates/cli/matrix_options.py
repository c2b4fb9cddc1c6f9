"""The MATRIX argument and the reading options that every command on a user's matrix shares."""

from collections.abc import Callable
from functools import wraps
from pathlib import Path
from typing import Any

import click

_OPTIONS: dict[str, dict[str, Any]] = {
    "growth": {
        "metavar": "FILE|NAME|NUMBERS",
        "help": "Growth rates: a file, FILE:NAME, numbers, or a column, row, range, sheet "
        "or variable of MATRIX.",
    },
    "capacity": {
        "metavar": "FILE|NAME|NUMBERS",
        "help": "Carrying capacities of the competition form, given like --growth.",
    },
    "form": {
        "type": click.Choice(["competition", "glv"]),
        "help": "Competition is positive in the competition form and negative in the glv form. "
        "Default: from the sign of the diagonal.",
    },
    "transpose": {"is_flag": True, "help": "Columns, not rows, are the species affected."},
    "sheet": {"metavar": "NAME", "help": "The sheet of a workbook that holds the matrix."},
    "variable": {
        "metavar": "NAME",
        "help": "The matrix in a .mat or .npz file, or the column of strengths in an edge list.",
    },
    "cells": {
        "metavar": "RANGE",
        "help": "The cells that hold the matrix and its labels, such as B3:H10.",
    },
    "missing": {"type": float, "metavar": "NUMBER", "help": "The value of empty and NA cells."},
    "diagonal": {
        "type": float,
        "metavar": "NUMBER",
        "help": "The value of empty and zero cells on the diagonal. "
        "Default: unit self-limitation, if the whole diagonal is so.",
    },
    "symmetric": {"is_flag": True, "help": "Each pair is given once and acts both ways."},
    "affected": {
        "metavar": "COLUMN",
        "help": "The column of an edge list that holds the species affected, by name or number.",
    },
    "names": {
        "metavar": "FILE|NAME|LIST",
        "help": "Species names in row order: a file, a variable in MATRIX, or a,b,c.",
    },
    "labels": {
        "type": click.Choice(["both", "rows", "columns", "none"]),
        "help": "The sides of the table that carry labels. With both, labels that differ are "
        "paired in order. Default: detected.",
    },
    "ignore": {
        "metavar": "NAME",
        "multiple": True,
        "help": "Leave out the row and column of this name. May be repeated.",
    },
    "decimal": {
        "type": click.Choice(["point", "comma"]),
        "help": "The decimal mark. Default: detected.",
    },
    "encoding": {"metavar": "NAME", "help": "The text encoding, such as cp1251 or shift_jis."},
}


def community_argument(command: Callable[..., Any]) -> Callable[..., Any]:
    """Add MATRIX and the reading options to a command, which receives `community` in their place.

    What was inferred on the way goes to standard error. A bad file raises InputError.
    """

    @wraps(command)
    def read_then_run(*args: Any, matrix: Path, **options: Any) -> Any:
        # Imported here so that --help does not wait for NumPy.
        from lvstates.io.communities import load_community

        reading = load_community(matrix, **{name: options.pop(name) for name in _OPTIONS})
        for note in reading.notes:
            click.echo(f"note: {note}", err=True)
        return command(*args, community=reading.community, **options)

    decorated = read_then_run
    for name, settings in reversed(_OPTIONS.items()):
        decorated = click.option(f"--{name}", **settings)(decorated)
    return click.argument("matrix", type=click.Path(path_type=Path, readable=False))(decorated)
