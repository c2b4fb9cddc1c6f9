"""The jobs behind the three figures."""

from collections.abc import Callable
from typing import Any

from lvstates.reproduce.jobs import Job, Stage, batches
from lvstates.reproduce.monte_carlo.assembly import plan_assembly
from lvstates.reproduce.monte_carlo.enumeration import plan_counts
from lvstates.reproduce.monte_carlo.histories import plan_histories, readable_groups
from lvstates.reproduce.papers.extensions import basins, figures, growth, sensitivity
from lvstates.reproduce.papers.extensions.settings import Evenness, Growth, Sensitivity, Settings

PAPER = "extensions"


def plan(settings: Settings, seed: int) -> list[Job]:
    """The figures, in order. They test no published statement, so there are no claims."""
    return [_fig1(settings.fig1, seed), _fig2(settings.fig2, seed), _fig3(settings.fig3, seed)]


def _fig1(settings: Growth, seed: int) -> Job:
    counts = []
    for name, each in settings.ensembles().items():
        points = [
            {"size": size, "eta": each.eta, "sigma": growth.matching_sigma(size, settings.alpha)}
            for size in each.sizes
        ]
        counts += plan_counts(f"{PAPER}/{name}", points, each.matrices, each.matrices_per_job, seed)
    curves = _table("fig1_curves", growth.log_counts, counts=counts)
    fit = {"alpha": settings.alpha, "fit_from": settings.fit_from}
    slopes = _table("fig1_slopes", growth.slopes, curves=curves, **fit)
    return Job(Stage.FIGURES, f"{PAPER}/fig1", figures.fig1, curves=curves, slopes=slopes)


def _fig2(settings: Evenness, seed: int) -> Job:
    census = []
    for pool in settings.pools:
        name = f"{PAPER}/regular{pool.sizes[-1]}"
        assembly = plan_assembly(name, settings.sweep(pool), seed)
        for k, replicates in enumerate(batches(pool.graphs, pool.graphs_per_job)):
            runs = [job for job in assembly.runs if {*job.arguments["replicates"]} & {*replicates}]
            inputs = {"graphs": assembly.graphs, "runs": runs, "replicates": replicates}
            census.append(Job(Stage.EQUILIBRIA, f"{name}/{k}", basins.count_by_richness, **inputs))
    shown = {"size": settings.shown_size, "alphas": settings.basin_alphas}
    return Job(
        Stage.FIGURES,
        f"{PAPER}/fig2",
        figures.fig2,
        diversity=_table("fig2_diversity", basins.diversity_curves, census=census),
        basins=_table("fig2_basins", basins.basin_curves, census=census, **shown),
    )


def _fig3(settings: Sensitivity, seed: int) -> Job:
    saturated = [
        Job(
            Stage.EQUILIBRIA,
            f"{PAPER}/saturated_{k}",
            sensitivity.saturation_with_drift,
            histories=histories,
        )
        for k, histories in enumerate(readable_groups(plan_histories(PAPER, settings, seed)))
    ]
    base = settings.model_dump(include={"base_threshold", "base_interval"})
    table = _table("fig3", sensitivity.sensitivity_curves, saturated=saturated, **base)
    return Job(Stage.FIGURES, f"{PAPER}/fig3", figures.fig3, table=table)


def _table(name: str, function: Callable[..., Any], **arguments: Any) -> Job:
    return Job(Stage.METRICS, f"{PAPER}/{name}", function, **arguments)
