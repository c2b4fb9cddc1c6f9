"""Jobs as values: a function, its arguments, and the name under which its result is stored.

An argument that is itself a job reaches the function as that job's table, and a list of jobs as
their tables joined end to end. So a figure's job holds everything that it depends on, and the
workflow finds the whole graph by walking back from the figures and the claims.
"""

from collections.abc import Callable, Iterable, Iterator
from enum import StrEnum
from typing import Any


class Stage(StrEnum):
    """A step of the workflow. The value is its folder under results/<scale>."""

    MATRICES = "matrices"
    DYNAMICS = "dynamics"
    EQUILIBRIA = "equilibria"
    METRICS = "metrics"
    FIGURES = "figures"
    CLAIMS = "claims"
    COMMUNITIES = "communities"


class Job:
    """One call of a top-level function of this package.

    Other than jobs, an argument is anything that JSON can hold, or the `Path` of a user's file.
    The function returns a DataFrame, except in two stages: under FIGURES it takes only tables and
    returns a matplotlib Figure, and under COMMUNITIES it is given a `folder` to write.
    """

    def __init__(
        self, stage: Stage, name: str, function: Callable[..., Any], /, **arguments: Any
    ) -> None:
        self.stage, self.name, self.function, self.arguments = stage, name, function, arguments
        self.title = self.caption = ""

    def __repr__(self) -> str:
        return f"<Job {self.stage}/{self.name}>"

    def captioned(self, title: str, caption: str) -> "Job":
        """Give a figure its title, as text, and its caption, as a template of HTML."""
        self.title, self.caption = title, caption
        return self

    @property
    def inputs(self) -> dict[str, list["Job"]]:
        """The arguments that are jobs or lists of jobs."""
        listed = {
            name: value if isinstance(value, list) else [value]
            for name, value in self.arguments.items()
        }
        return {name: jobs for name, jobs in listed.items() if jobs and isinstance(jobs[0], Job)}


def with_ancestors(finals: Iterable[Job]) -> Iterator[Job]:
    """Each job that `finals` need, and `finals` themselves, every one after its inputs."""
    seen: set[Job] = set()

    def visit(job: Job) -> Iterator[Job]:
        if job not in seen:
            seen.add(job)
            for inputs in job.inputs.values():
                for earlier in inputs:
                    yield from visit(earlier)
            yield job

    for final in finals:
        yield from visit(final)


def batches(count: int, per_job: int) -> list[list[int]]:
    """The replicates 0 to `count` - 1, at most `per_job` to a list."""
    return [list(range(first, min(first + per_job, count))) for first in range(0, count, per_job)]
