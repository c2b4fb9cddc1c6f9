"""Reading a community from a user's file."""

import logging
from pathlib import Path
from typing import Any, NamedTuple

import pandas as pd

from lvstates.community import EQUATIONS, Community, Form
from lvstates.errors import InputError


class Reading(NamedTuple):
    """A community, and a sentence for each thing that was inferred in reading it."""

    community: Community
    notes: tuple[str, ...]


def read_community(
    path: str | Path, growth: Any = None, capacity: Any = None, form: Form | None = None, **how: Any
) -> Community:
    """Read a community from a file, and log what was inferred."""
    reading = load_community(path, growth, capacity, form, **how)
    for note in reading.notes:
        logging.getLogger("lvstates").warning(note)
    return reading.community


def load_community(
    path: str | Path, growth: Any = None, capacity: Any = None, form: Form | None = None, **how: Any
) -> Reading:
    """Read a CSV file with labels on both sides."""
    try:
        table = pd.read_csv(path, index_col=0)
        matrix = table[table.index].to_numpy(float)
    except (OSError, ValueError, KeyError) as error:
        raise InputError(f"{path}: not a labelled CSV matrix ({error}).") from None
    matrix = matrix.T if how.get("transpose") else matrix
    growth = table.get(growth or "growth", growth)
    form = form or ("glv" if matrix.trace() < 0 else "competition")
    if form == "glv":
        community = Community.from_glv(matrix, growth, table.index)
    else:
        community = Community(matrix, growth, table.get(capacity, capacity), table.index)
    return Reading(community, (f"{form} form: {EQUATIONS[form]}",))
