"""One run at a time in a folder, by a lock that dies with its process.

Snakemake's own lock is a file that outlives a killed run and must be cleared by hand, even when it
is not known whether that run is dead. The operating system drops this one by itself.
"""

import fcntl
import os
import sys
from pathlib import Path

from lvstates.errors import InputError
from lvstates.io.atomic import PARTIAL, write_failure, write_text


def claim_folder(results: Path) -> None:
    """Hold `results` until this process ends, and clear what a killed run left half written."""
    lock = results / ".lock"
    try:
        results.mkdir(parents=True, exist_ok=True)
        descriptor = os.open(lock, os.O_RDWR | os.O_CREAT, 0o666)
    except OSError as error:
        raise write_failure(lock, error) from None
    try:
        fcntl.flock(descriptor, fcntl.LOCK_EX | fcntl.LOCK_NB)
    except BlockingIOError:
        os.close(descriptor)
        raise InputError(
            f"another run is at work in {results.resolve()}. Wait for it to end, or choose "
            "another folder with --directory."
        ) from None
    except OSError:
        print(f"note: {results} cannot be locked; start one run at a time.", file=sys.stderr)
    for leftover in results.rglob(f".*{PARTIAL}"):
        leftover.unlink(missing_ok=True)
    require_room(results)


def require_room(folder: Path) -> None:
    """Refuse a folder that is read-only or on a full disk."""
    probe = folder / f".probe{PARTIAL}"
    write_text(probe, " " * 2**16)
    probe.unlink(missing_ok=True)
