"""The search for stable states as a command runs it: with progress, and open to Ctrl-C."""

import signal
from collections.abc import Iterator
from contextlib import contextmanager
from itertools import chain
from threading import Event

from lvstates.cli.terminal import note, note_if_slow, progress_bar
from lvstates.community import Community
from lvstates.equilibria.states import Limits, States, search_in_slices

# At most this many abundances are held, since 2^N invadable points would exhaust any memory.
MAX_VALUES = 20_000_000
COMPILING = "still working. A first run compiles the engines, which later runs need not do."


def search(
    community: Community,
    interrupt: Event,
    *,
    invadable: bool = False,
    max_states: int | None,
    time_limit: float | None,
) -> States:
    """Run `stable_states`, except that Ctrl-C sets `interrupt` and ends it with what was found."""
    limits, endings = Limits(max_states, time_limit), []
    slices = search_in_slices(community, invadable=invadable)
    with note_if_slow(COMPILING):
        first = next(slices)

    def watched() -> Iterator[States]:
        held = 0
        for piece in chain([first], slices):
            bar.update(len(piece))
            yield piece
            held += piece.abundances.size + piece.marginal.size + piece.invadable.size
            if interrupt.is_set() or held >= MAX_VALUES:
                full = f"the limit of {MAX_VALUES:,} abundances"
                endings.append("Ctrl-C" if interrupt.is_set() else full)
                return

    layout = "searching: {n:,} stable states after {elapsed}"
    with _deferred_interrupt(interrupt), progress_bar(bar_format=layout) as bar:
        states = limits.gather(watched())
    if not states.complete:
        endings.append("--max-states" if len(states) == max_states else "--time-limit")
        note(f"the list is incomplete: {endings[0]} ended the search.")
    return states


@contextmanager
def _deferred_interrupt(interrupt: Event) -> Iterator[None]:
    """The first Ctrl-C sets the event, and a second acts as usual."""
    usual = signal.getsignal(signal.SIGINT)

    def defer(*_: object) -> None:
        interrupt.set()
        signal.signal(signal.SIGINT, usual)

    if usual is not signal.SIG_IGN:
        signal.signal(signal.SIGINT, defer)
    try:
        yield
    finally:
        signal.signal(signal.SIGINT, usual)
