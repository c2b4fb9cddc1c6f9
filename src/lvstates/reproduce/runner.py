"""Carry out one order: read its tables, call the library, and write the result."""

import os
import re
import sys
import time
import traceback
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import Any

import pandas as pd

from lvstates.errors import InputError
from lvstates.io.store import read_table, write_table
from lvstates.reproduce.lineage import lineage
from lvstates.reproduce.orders import Order


def main(work: Callable[[Order], None]) -> None:
    """Run `work` on the order on the command line, and log to the file named after it.

    A failure also goes to standard error, since a full disk leaves no room for a log.
    """
    order, log = Order.from_json(sys.argv[1]), Path(sys.argv[2])
    failure = ""
    heading = f"{order.function} -> {order.outputs[0]}\nvalues: {order.values}\n"
    _log(log, heading)
    try:
        work(order)
    except InputError as error:
        failure = f"error: {error}\n"
    except KeyboardInterrupt:
        failure = f"interrupted while making {order.outputs[0]}\n"
    except Exception:
        failure = traceback.format_exc()
    _log(log, heading + failure + _costs())
    print(failure, end="", file=sys.stderr, flush=True)
    sys.stdout.flush()
    # Everything is written. Tearing down numba and pandas would add a tenth to a short job.
    os._exit(1 if failure else 0)


def make_table(order: Order) -> None:
    """Store the table that the order's function returns, with all the parameters behind it."""
    table = order.load_function()(**load_arguments(order))
    parameters = lineage(order.table_paths, order.values)
    seed = parameters.pop("seed", None)
    write_table(order.output_paths[0], table, parameters=parameters, seed=seed, scale=order.scale)


def make_folder(order: Order) -> None:
    """Let the order's function write the folder of its first output."""
    order.load_function()(folder=order.output_paths[0].parent, **load_arguments(order))


def load_arguments(order: Order) -> dict[str, Any]:
    """The order's arguments as its function takes them."""
    tables = {
        name: pd.concat([read_table(Path(path)) for path in paths], ignore_index=True)
        for name, paths in order.tables.items()
    }
    return order.values | tables | {name: Path(path) for name, path in order.files.items()}


def _log(log: Path, text: str) -> None:
    with suppress(OSError):
        log.write_text(text, encoding="utf-8")


def _costs() -> str:
    """Processor time, imports included, and peak memory where the system reports it."""
    costs = f"CPU seconds: {time.process_time():.1f}\n"
    # getrusage would count the memory of the Snakemake process that forked this one.
    with suppress(OSError):
        for peak in re.findall(r"VmHWM:\s*(\d+) kB", Path("/proc/self/status").read_text()):
            costs += f"peak MB: {int(peak) // 1024}\n"
    return costs
