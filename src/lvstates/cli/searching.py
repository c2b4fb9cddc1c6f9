"""The search for stable states as a command runs it: with progress, and open to Ctrl-C."""

import math
import signal
import time
from collections.abc import Iterator
from contextlib import contextmanager
from threading import Event
from typing import NamedTuple

from lvstates.cli.terminal import note, note_if_slow, progress_bar
from lvstates.community import Community
from lvstates.equilibria.states import States, _certified_slices, _check_request, _in_order

# Abundances held at once. Invadable points can run to 2^N, and would exhaust any memory.
MAX_VALUES = 20_000_000
COMPILING = "still working. A first run compiles the engines, which later runs need not do."


class Search(NamedTuple):
    states: States
    interrupted: bool


def search(
    community: Community, *, invadable: bool, max_states: int | None, time_limit: float | None
) -> Search:
    """`stable_states`, except that Ctrl-C ends it with what was found, and a note says why."""
    _check_request(community, max_states, time_limit)
    slices = _certified_slices(community, invadable)
    with note_if_slow(COMPILING):
        found = [next(slices)]
    deadline, wanted = time.monotonic() + (time_limit or math.inf), max_states or math.inf
    held, layout = 0, "searching: {n:,} stable states after {elapsed}"
    with _deferred_interrupt() as interrupt, progress_bar(bar_format=layout) as bar:
        stable = 0
        while True:
            last = found[-1]
            bar.update(len(last))
            stable += len(last)
            held += last.abundances.size + last.marginal.size + last.invadable.size
            endings = {
                "Ctrl-C": interrupt.is_set(),
                "--max-states": stable >= wanted,
                "--time-limit": time.monotonic() >= deadline,
                f"the limit of {MAX_VALUES:,} abundances": held >= MAX_VALUES,
            }
            if last.complete or any(endings.values()):
                break
            found.append(next(slices))
    states = States(
        _in_order([piece.abundances for piece in found])[:max_states],
        _in_order([piece.marginal for piece in found]),
        _in_order([piece.invadable for piece in found]),
        last.complete and stable <= wanted,
        community.names,
    )
    if not states.complete:
        note(f"the list is incomplete: {max(endings, key=endings.__getitem__)} ended the search.")
    return Search(states, interrupt.is_set())


@contextmanager
def _deferred_interrupt() -> Iterator[Event]:
    """The first Ctrl-C sets the event, and a second acts as usual."""
    interrupt, usual = Event(), signal.getsignal(signal.SIGINT)

    def defer(*_: object) -> None:
        interrupt.set()
        signal.signal(signal.SIGINT, usual)

    if usual is not signal.SIG_IGN:
        signal.signal(signal.SIGINT, defer)
    try:
        yield interrupt
    finally:
        signal.signal(signal.SIGINT, usual)
