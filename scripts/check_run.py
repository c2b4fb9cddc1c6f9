"""Compare a run with results/reference."""

from pathlib import Path

from lvstates.reproduce.checks import check_run
from lvstates.reproduce.orders import Order
from lvstates.reproduce.reference import REFERENCE
from lvstates.reproduce.runner import main


def check(order: Order) -> None:
    files = [Path(file) for file in order.files.values()]
    print(check_run(Path("results", order.scale), files, Path(REFERENCE)))


main(check)
