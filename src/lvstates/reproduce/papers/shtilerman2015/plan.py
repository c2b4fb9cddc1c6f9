"""The jobs behind the seven figures and the claims."""

from collections.abc import Callable
from typing import Any

from lvstates.reproduce.jobs import Job, Stage, batches
from lvstates.reproduce.monte_carlo.histories import (
    plan_histories,
    plan_saturation,
    readable_groups,
)
from lvstates.reproduce.papers.shtilerman2015 import claims, experiments, figures, tables
from lvstates.reproduce.papers.shtilerman2015.settings import Settings

PAPER = "shtilerman2015"
RELAXATIONS_PER_JOB = 6


def plan(settings: Settings, seed: int) -> list[Job]:
    """The figures, in order, and the claims."""
    histories = plan_histories(PAPER, settings.sweep(), seed)
    relaxations = _relaxations(settings, seed)
    drawn = _tables(settings, histories, relaxations, seed)
    pictures = [
        Job(Stage.FIGURES, f"{PAPER}/{name}", getattr(figures, name), **inputs)
        for name, inputs in drawn.items()
    ]
    rest = dict(settings.equilibrium)
    ledger = Job(
        Stage.CLAIMS,
        PAPER,
        claims.decide,
        measures=_examine(
            experiments.measure_histories, histories, cluster_gap=settings.cluster_gap, **rest
        ),
        shuffles=_examine(
            experiments.shuffle_histories,
            _at(histories, [settings.fig2.h]),
            shuffles=settings.shuffles,
            seed=seed,
            **rest,
        ),
        relaxations=relaxations,
    )
    return [*pictures, ledger]


def _tables(
    settings: Settings, histories: list[Job], relaxations: list[Job], seed: int
) -> dict[str, dict[str, Job]]:
    """The tables of each figure, by the names under which its function takes them."""
    firsts = [job for job in histories if job.arguments["runs"][0]["replicate"] == 0]
    one, four = _at(firsts, settings.fig1.h), _at(firsts, settings.fig4.h)
    two, five, six = (_at(firsts, [fig.h]) for fig in (settings.fig2, settings.fig5, settings.fig6))
    saturated = plan_saturation(PAPER, _at(histories, settings.fig3.h))
    matrix = _table(tables.fig2_matrix, histories=two, seed=seed)
    shown, gap = settings.fig1.speciations, settings.cluster_gap
    return {
        "fig1": {"table": _table(tables.fig1, histories=one, shown_speciations=shown)},
        "fig2": {
            "series": _table(tables.fig2_series, histories=two),
            "matrix": matrix,
            "histogram": _table(tables.fig2_histogram, matrix=matrix),
        },
        "fig3": {"table": _table(tables.fig3, saturated=saturated)},
        "fig4": {"table": _table(tables.fig4, histories=four, cluster_gap=gap)},
        "fig5": {
            "tree": _table(tables.fig5_tree, histories=five),
            "matrix": _table(tables.fig5_matrix, histories=five),
        },
        "fig6": {"table": _table(tables.fig6, histories=six, cluster_gap=gap)},
        "fig7": {"table": _table(tables.fig7, relaxations=relaxations[0])},
    }


def _at(histories: list[Job], h: list[float]) -> list[Job]:
    return [job for job in histories if job.arguments["runs"][0]["h"] in h]


def _table(function: Callable[..., Any], **arguments: Any) -> Job:
    return Job(Stage.METRICS, f"{PAPER}/{function.__name__}", function, **arguments)


def _examine(function: Callable[..., Any], histories: list[Job], **arguments: Any) -> list[Job]:
    name = f"{PAPER}/{function.__name__}"
    return [
        Job(Stage.EQUILIBRIA, f"{name}_{k}", function, histories=group, **arguments)
        for k, group in enumerate(readable_groups(histories))
    ]


def _relaxations(settings: Settings, seed: int) -> list[Job]:
    runs = settings.relaxation_sweep().runs()
    return [
        Job(
            Stage.DYNAMICS,
            f"{PAPER}/relaxations_{k}",
            experiments.time_relaxations,
            runs=[runs[replicate] for replicate in batch],
            measurements=settings.fig7.measurements,
            seed=seed,
            **dict(settings.equilibrium),
        )
        for k, batch in enumerate(batches(len(runs), RELAXATIONS_PER_JOB))
    ]
