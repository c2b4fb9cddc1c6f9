"""results/reference: the figures, their tables and the claims of a whole run at paper scale."""

import shutil
from pathlib import Path

from lvstates.errors import InputError
from lvstates.io.atomic import whole_file
from lvstates.reproduce.orders import Order

REFERENCE = "results/reference"


def publish_reference(order: Order) -> None:
    """Replace the reference with the order's files, which are keyed by their paths within it."""
    if missing := order.values["missing"]:
        raise InputError(f"the reference covers every paper; add {missing[0]} to `papers`.")
    wanted = {Path(REFERENCE, name): source for name, source in order.files.items()}
    for target, source in wanted.items():
        with whole_file(target) as partial:
            shutil.copyfile(source, partial)
    for stale in set(filter(Path.is_file, Path(REFERENCE).rglob("*"))) - set(wanted):
        stale.unlink()
