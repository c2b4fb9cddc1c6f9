"""What every benchmark reports, and how it is timed."""

import time
from collections.abc import Callable
from dataclasses import dataclass
from typing import TypeVar

Result = TypeVar("Result")


@dataclass(frozen=True)
class Comparison:
    """One piece of work done by lvstates and by a baseline, and whether their answers agree."""

    work: str
    baseline: str
    seconds: float
    baseline_seconds: float
    agreement: str
    agrees: bool
    target: float | None = None

    @property
    def ratio(self) -> float:
        return self.baseline_seconds / self.seconds


@dataclass(frozen=True)
class Measurement:
    """A figure that has no baseline, such as reach or memory, with its units in `result`."""

    work: str
    result: str


def timed(work: Callable[[], Result], *, repeats: int = 1) -> tuple[float, Result]:
    """The median processor time of `repeats` calls of `work`, and its result."""
    seconds = []
    for _ in range(repeats):
        start = time.process_time()
        result = work()
        seconds.append(time.process_time() - start)
    return sorted(seconds)[repeats // 2], result
