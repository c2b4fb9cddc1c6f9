"""What every benchmark reports, and how it is timed."""

import time
from collections.abc import Callable
from dataclasses import dataclass
from typing import TypeVar

Result = TypeVar("Result")


@dataclass(frozen=True)
class Comparison:
    """One piece of work done by lvstates and by a baseline, and whether their answers agree.

    Comparisons with the same `headline` make one row of the README's table. The first is the
    usual method, and the closest of the others stands beside it.
    """

    work: str
    baseline: str
    seconds: float
    baseline_seconds: float
    agreement: str
    agrees: bool
    headline: str = ""

    @property
    def ratio(self) -> float:
        return self.baseline_seconds / self.seconds


@dataclass(frozen=True)
class Measurement:
    """A figure that has no baseline, such as reach or memory, with its units in `result`."""

    work: str
    result: str


def throughput(loop: str, operations: float, seconds: float) -> Measurement:
    """The rate of an inner loop that does so many floating-point `operations` in `seconds`."""
    from benchmarks.peak import peak  # NumPy must not be imported before its threads are set.

    # The peak is taken beside each loop, since a shared machine's speed drifts.
    rate, most = operations / seconds, peak()
    return Measurement(
        f"inner loop: {loop}",
        f"{rate / 1e9:.1f} GFLOP/s, {rate / most:.0%} of the peak of {most / 1e9:.0f}",
    )


def timed(work: Callable[[], Result], *, repeats: int = 1) -> tuple[float, Result]:
    """The median processor time of `repeats` calls of `work`, and its result."""
    seconds = []
    for _ in range(repeats):
        start = time.process_time()
        result = work()
        seconds.append(time.process_time() - start)
    return sorted(seconds)[repeats // 2], result
