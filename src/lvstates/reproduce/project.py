"""What the Snakefile sees: a plan for each scale, and look-ups from wildcards to orders."""

import atexit
import re
import sys
from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from lvstates.errors import InputError
from lvstates.reproduce.config import validate
from lvstates.reproduce.config_files import check_config_file
from lvstates.reproduce.guard import claim_folder
from lvstates.reproduce.jobs import Stage
from lvstates.reproduce.orders import Order
from lvstates.reproduce.plan import Plan, figure_label
from lvstates.reproduce.reference import REFERENCE


@contextmanager
def plain_errors() -> Iterator[None]:
    """End on bad input with its message, where Snakemake would print a traceback."""
    try:
        yield
    except InputError as error:
        sys.exit(f"error: {error}")


class Project:
    """The validated config and its plans, which the rules find by the wildcard `scale`.

    The plan "redrawn" draws from the reference tables, which no rule computes.
    """

    def __init__(self, config: Mapping[str, Any], files: Iterable[str], home: str) -> None:
        captions = Path(home, "workflow", "report")
        with plain_errors():
            for file in files:
                check_config_file(Path(file))
            configs = validate(config)
            self.plans: dict[str, Plan] = {
                scale: Plan(settings, scale, captions) for scale, settings in configs.items()
            }
        self.plans["redrawn"] = Plan(
            configs["paper"], "paper", captions, tables=REFERENCE, figures="results/redrawn"
        )
        self.scale = configs["quick"].scale

    def everything(self, scale: str) -> Callable[[Any], list[str]]:
        """An input function for every file of a plan. The page alone would hide a deleted one."""
        stages = [Stage.FIGURES] if scale == "redrawn" else []
        return lambda wildcards: self.plans[scale].everything(*stages)

    def reference_order(self, scale: str) -> Callable[[Any], str]:
        """The parameter of a rule that copies a run to the reference, or compares the two."""
        return lambda wildcards: self.plans[scale].reference_order().to_json()

    def inputs(self, stage: str) -> Callable[[Any], list[str]]:
        """A rule's input function."""
        return lambda wildcards: self._order(stage, wildcards).inputs

    def order(self, stage: str) -> Callable[[Any], str]:
        """A rule's one parameter."""
        return lambda wildcards: self._order(stage, wildcards).to_json()

    def names(self, stage: str) -> str:
        """A pattern that matches just the jobs of `stage`, so that other paths have no rule."""
        names = {name for plan in self.plans.values() for name in plan.names(stage)}
        return "|".join(map(re.escape, sorted(names))) or "(?!)"

    def category(self, wildcards: Any) -> str:
        """A figure's heading in Snakemake's report."""
        chapters = self.plans[wildcards.scale].chapters
        return next(each.title for each in chapters if wildcards.name.startswith(f"{each.name}/"))

    def labels(self, wildcards: Any) -> dict[str, str]:
        """A figure's row in Snakemake's report."""
        job = self.plans[wildcards.scale].jobs[Stage.FIGURES, wildcards.name]
        return {"figure": figure_label(job.name), "title": job.title}

    def start(self) -> None:
        """Claim the results folder for this run."""
        with plain_errors():
            claim_folder(Path("results"))

    def finish(self) -> None:
        """Say where the page is."""
        pages = [Path("results", name, "index.html") for name in self.plans]
        if made := [page for page in pages if page.exists()]:
            newest = max(made, key=lambda page: page.stat().st_mtime)
            # At exit, so that it comes after Snakemake's own last words.
            atexit.register(print, f"Open {newest.resolve()}", file=sys.stderr)

    def _order(self, stage: str, wildcards: Any) -> Order:
        plan = self.plans[wildcards.scale]
        if stage == "ledger":
            return plan.ledger_order()
        if stage == "page":
            return plan.page_order()
        with plain_errors():
            return plan.order(stage, wildcards.name)
