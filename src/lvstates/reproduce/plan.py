"""From the config to every job of one scale, and from a job to its order."""

import hashlib
import re
from collections.abc import Iterable
from dataclasses import dataclass
from importlib import import_module
from pathlib import Path
from typing import Any

import yaml

from lvstates.errors import InputError
from lvstates.io.pages import TEMPLATES
from lvstates.reproduce.communities import plan as plan_communities
from lvstates.reproduce.config import PAPERS, Config, Scale
from lvstates.reproduce.drawing import make_figure
from lvstates.reproduce.fingerprints import fingerprint
from lvstates.reproduce.gallery import make_gallery
from lvstates.reproduce.jobs import Job, Stage, with_ancestors
from lvstates.reproduce.ledger import join_claims, make_ledger
from lvstates.reproduce.orders import Order
from lvstates.reproduce.reference import REFERENCE
from lvstates.reproduce.sweeps.plan import CHAPTER, plan_sweeps


@dataclass(frozen=True)
class Chapter:
    """A section of the page, such as a paper, with its figures and claims."""

    name: str
    title: str
    source: str
    jobs: list[Job]


class Plan:
    """Every job at one scale.

    `tables` and `figures` are the folders that hold the results, by default results/<scale>.
    """

    def __init__(
        self, config: Config, scale: Scale, captions: Path, *, tables: str = "", figures: str = ""
    ) -> None:
        self.scale = scale
        self.tables = tables or f"results/{scale}"
        self.figures = figures or f"results/{scale}"
        self.chapters = [_paper(name, config, captions) for name in config.papers]
        if config.sweeps and self.tables != REFERENCE:
            swept = plan_sweeps(config.sweeps, config.seed)
            self.chapters.append(Chapter(CHAPTER, "Your sweeps", "From your config.", swept))
        self._orders: dict[Job, Order] = {}
        self.jobs: dict[tuple[str, str], Job] = {}
        finals = [job for chapter in self.chapters for job in chapter.jobs]
        if self.tables != REFERENCE:
            finals += plan_communities(config.communities, config.seed)
        for job in with_ancestors(finals):
            twin = self.jobs.setdefault((job.stage, job.name), job)
            if twin is not job and self._order(twin) != self._order(job):
                raise ValueError(f"two different jobs are named {job.stage}/{job.name}")

    def names(self, stage: str) -> list[str]:
        """The names of the jobs of one stage."""
        return [name for found, name in self.jobs if found == stage]

    def order(self, stage: str, name: str) -> Order:
        """What the script of `stage` is told, for the job `name`."""
        if (stage, name) not in self.jobs:
            raise InputError(f"the config has no job {stage}/{name} at {self.scale} scale.")
        return self._order(self.jobs[stage, name])

    def outputs(self, job: Job) -> list[str]:
        """The files that `job` writes."""
        if job.stage is Stage.FIGURES:
            picture = f"{self.figures}/figures/{job.name}"
            return [f"{picture}.png", f"{picture}.pdf", f"{self.figures}/captions/{job.name}.html"]
        if job.stage is Stage.COMMUNITIES:
            return [f"{self.tables}/communities/{job.name}/index.html"]
        return [f"{self.tables}/{job.stage}/{job.name}.parquet"]

    def everything(self, *stages: Stage) -> list[str]:
        """The page, the ledger and the files of all jobs, or of those in `stages`."""
        jobs = [job for job in self.jobs.values() if not stages or job.stage in stages]
        files = [path for job in jobs for path in self.outputs(job)]
        return [f"{self.figures}/index.html", *self.ledger_order().outputs, *files]

    def ledger_order(self) -> Order:
        """The order for claims.parquet and claims.md."""
        jobs = [job for job in self.jobs.values() if job.stage is Stage.CLAIMS]
        return Order(
            _address(join_claims),
            fingerprint(join_claims, make_ledger),
            self.scale,
            [f"{self.tables}/claims.parquet", f"{self.tables}/claims.md"],
            tables={"claims": [self.outputs(job)[0] for job in jobs]} if jobs else {},
            upstream=self._upstream(jobs),
        )

    def page_order(self) -> Order:
        """The order for index.html."""
        sections = [self._page_section(chapter) for chapter in self.chapters]
        communities = {
            name: self.order(Stage.COMMUNITIES, name).outputs[0]
            for name in self.names(Stage.COMMUNITIES)
        }
        shown = [
            path
            for section in sections
            for figure in section["figures"]
            for path in figure["outputs"] + figure["tables"]
        ]
        return Order(
            _address(make_gallery),
            fingerprint(make_gallery, data=TEMPLATES),
            self.scale,
            [f"{self.figures}/index.html"],
            values={"sections": sections, "communities": communities},
            tables={"claims": [f"{self.tables}/claims.parquet"]},
            files={str(k): path for k, path in enumerate([*shown, *communities.values()])},
            upstream=self._upstream(job for chapter in self.chapters for job in chapter.jobs),
        )

    def reference_order(self) -> Order:
        """An order that lists the files which the reference keeps, by their paths within it."""
        paths = self.ledger_order().outputs
        for (stage, name), job in self.jobs.items():
            if stage == Stage.FIGURES and name.partition("/")[0] in PAPERS:
                paths.append(self.outputs(job)[0])
                paths += [self.outputs(table)[0] for jobs in job.inputs.values() for table in jobs]
        chosen = {chapter.name for chapter in self.chapters}
        return Order(
            function="reference",
            fingerprint="",
            scale=self.scale,
            outputs=[REFERENCE],
            values={"missing": [paper for paper in PAPERS if paper not in chosen]},
            files={path.removeprefix(f"{self.tables}/"): path for path in paths},
        )

    def _page_section(self, chapter: Chapter) -> dict[str, Any]:
        figures = [
            {
                "name": job.name,
                "number": figure_number(job.name),
                "label": figure_label(job.name),
                "title": job.title,
                "outputs": self.outputs(job),
                "tables": self._order(job).inputs,
            }
            for job in chapter.jobs
            if job.stage is Stage.FIGURES
        ]
        heading = {"name": chapter.name, "title": chapter.title, "source": chapter.source}
        return heading | {"figures": figures}

    def _order(self, job: Job) -> Order:
        if job not in self._orders:
            self._orders[job] = self._write_order(job)
        return self._orders[job]

    def _write_order(self, job: Job) -> Order:
        tables = {
            name: [self.outputs(earlier)[0] for earlier in jobs]
            for name, jobs in job.inputs.items()
        }
        rest = {name: value for name, value in job.arguments.items() if name not in tables}
        files = {name: str(value) for name, value in rest.items() if isinstance(value, Path)}
        values = {name: value for name, value in rest.items() if name not in files}
        return Order(
            _address(job.function),
            _job_fingerprint(job),
            self.scale,
            self.outputs(job),
            values,
            tables,
            files,
            job.caption,
            self._upstream(earlier for jobs in job.inputs.values() for earlier in jobs),
        )

    def _upstream(self, jobs: Iterable[Job]) -> str:
        orders = "".join(self._order(job).to_json() for job in jobs)
        return hashlib.sha256(orders.encode()).hexdigest()[:16]


def figure_number(name: str) -> int | None:
    """4 for "fried2017/fig4", and None for a figure that has a name of its own."""
    found = re.fullmatch(r".*/fig(\d+)", name)
    return int(found[1]) if found else None


def figure_label(name: str) -> str:
    """What a figure is called within its section."""
    number = figure_number(name)
    return name.rpartition("/")[2] if number is None else f"Fig. {number}"


def _paper(name: str, config: Config, captions: Path) -> Chapter:
    words = yaml.safe_load((captions / f"{name}.yaml").read_text(encoding="utf-8"))
    jobs = import_module(f"lvstates.reproduce.papers.{name}.plan").plan(
        getattr(config, name), config.seed
    )
    for job in jobs:
        if job.stage is Stage.FIGURES:
            job.captioned(**words["figures"][job.name.removeprefix(f"{name}/")])
    return Chapter(name, words["title"], words["source"], jobs)


def _job_fingerprint(job: Job) -> str:
    if job.stage is Stage.FIGURES:
        return fingerprint(job.function, make_figure)
    return fingerprint(job.function, data=TEMPLATES if job.stage is Stage.COMMUNITIES else None)


def _address(function: Any) -> str:
    return f"{function.__module__}:{function.__name__}"
