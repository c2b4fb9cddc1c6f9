"""How far a run has come, and how long the rest will take."""

import threading
from collections import Counter, defaultdict
from collections.abc import Mapping

# The workflow starts its long jobs first, so a rule that has yet to start has short ones.
UNSEEN_JOB_SECONDS = 3.0
FEWEST_FINISHED = 3


class Forecast:
    """The jobs of a run. Their lengths differ a hundredfold, so each rule has its own mean."""

    def __init__(self, jobs: Mapping[str, int]) -> None:
        self.total = sum(jobs.values())
        self.done = 0
        self.begun: float | None = None
        self.duration = 0.0
        self._jobs = dict(jobs)
        self._running: dict[int, tuple[str, float]] = {}
        self._lengths: dict[str, list[float]] = defaultdict(list)
        self._slots = 1
        self._lock = threading.Lock()  # The display reads from a thread of its own.

    def start(self, job: int, rule: str, now: float) -> None:
        """Note that a job began at the time `now`, in seconds."""
        with self._lock:
            self.begun = now if self.begun is None else self.begun
            self._running[job] = rule, now
            self._slots = max(self._slots, len(self._running))

    def finish(self, job: int, now: float) -> None:
        """Note that a job ended well."""
        with self._lock:
            self.done += 1
            if job in self._running:
                rule, began = self._running.pop(job)
                self._lengths[rule].append(now - began)
            self.duration = now - (now if self.begun is None else self.begun)

    def fail(self, job: int) -> None:
        """Note that a job failed. It is still to be done."""
        with self._lock:
            self._running.pop(job, None)

    def running_rules(self) -> list[str]:
        """The rules at work, the busiest first."""
        with self._lock:
            rules = Counter(rule for rule, _ in self._running.values())
        return [rule for rule, _ in rules.most_common()]

    def seconds_left(self, now: float) -> float | None:
        """The work that remains, shared among as many jobs as have run at once. None at first."""
        if self.done < FEWEST_FINISHED:
            return None
        work, longest = 0.0, 0.0
        with self._lock:
            for rule, count in self._jobs.items():
                lengths = self._lengths[rule]
                ages = [now - began for name, began in self._running.values() if name == rule]
                # Running jobs count too, or the quick ones that end first would set the mean.
                spent = sum(lengths) + sum(ages)
                mean = spent / len(lengths) if lengths else max([UNSEEN_JOB_SECONDS, *ages])
                # A running job is taken to be half done, unless it has only just begun.
                rests = [max(mean - age, mean / 2) for age in ages]
                work += mean * max(0, count - len(lengths) - len(ages)) + sum(rests)
                longest = max([longest, *rests])
        return max(work / self._slots, longest)


def duration_text(seconds: float) -> str:
    """Such as "40 s", "3 min" or "1 h 20 min"."""
    if seconds < 90:
        return f"{seconds:.0f} s"
    hours, minutes = divmod(round(seconds / 60), 60)
    return f"{hours} h {minutes} min" if hours else f"{minutes} min"
