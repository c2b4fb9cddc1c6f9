"""The jobs behind the eleven figures and the claims."""

from collections.abc import Callable
from typing import Any

from lvstates.reproduce.jobs import Job, Stage
from lvstates.reproduce.monte_carlo.assembly import assembly_curves, plan_assembly
from lvstates.reproduce.papers.marcus2022 import drawings, experiments, tables
from lvstates.reproduce.papers.marcus2022.claims.ledger import decide
from lvstates.reproduce.papers.marcus2022.figures import collective, jumps, schematics
from lvstates.reproduce.papers.marcus2022.settings import Settings

PAPER = "marcus2022"


def plan(settings: Settings, seed: int) -> list[Job]:
    """The figures, in order, and the claims."""
    study = _Study(settings, seed)
    pictures = [*_jumps(study), *_collective(study), *_schematics(study)]
    pictures.sort(key=lambda job: int(job.name.removeprefix(f"{PAPER}/fig")))
    return [*pictures, _claims(study)]


class _Study:
    """The computations that figures and claims share."""

    def __init__(self, settings: Settings, seed: int) -> None:
        self.settings, self.seed = settings, seed
        self.sweeps = {
            name: plan_assembly(f"{PAPER}/{name}", sweep, seed)
            for name, sweep in settings.sweeps().items()
        }
        self.trees = _long(
            "trees",
            experiments.tree_census,
            tree_size=settings.trees.size,
            tree_size_at_degree_3=settings.trees.size_at_degree_3,
        )
        self.breakups = self.random(
            "breakups",
            experiments.break_trees,
            tree_size=settings.emergence.size,
            sigma=settings.emergence.sigma,
            draws=settings.emergence.draws,
        )
        self.limits = self.random(
            "limits",
            experiments.definiteness_limits,
            degrees=[3, 4],
            sizes=sorted({*settings.sizes, *settings.uniqueness.sizes}),
            graphs=max(settings.fig3.graphs, settings.uniqueness.graphs),
        )
        sites = self.random(
            "sites", experiments.percolate_sites, sizes=settings.sizes, **dict(settings.fig11)
        )
        self.percolating = {
            "sites": sites,
            "regular": self.summaries("regular_scaling"),
            "broad": self.summaries("broad_scaling"),
        }
        self.thresholds = self.random(
            "thresholds", experiments.percolation_thresholds, **self.percolating
        )

    def random(self, name: str, function: Callable[..., Any], **arguments: Any) -> Job:
        return _long(name, function, seed=self.seed, **arguments)

    def summaries(self, *prefixes: str) -> list[Job]:
        """The summaries of the sweeps whose names start with any of `prefixes`."""
        chosen = [jobs for name, jobs in self.sweeps.items() if name.startswith(prefixes)]
        return [job for jobs in chosen for job in jobs.summaries]

    def first_runs(self, prefix: str) -> dict[str, list[Job]]:
        """The `graphs` of those sweeps, and the `runs` that include their first replicate."""
        chosen = [jobs for name, jobs in self.sweeps.items() if name.startswith(prefix)]
        return {
            "graphs": [jobs.graphs[0] for jobs in chosen],
            "runs": [jobs.runs[0] for jobs in chosen],
        }

    def diversity(self, name: str, *prefixes: str) -> Job:
        summaries = self.summaries(*prefixes)
        return _table(name, tables.diversity, summaries=summaries, size=self.settings.size)


def _jumps(study: _Study) -> list[Job]:
    settings = study.settings
    fig1, fig2, fig9 = settings.fig1, settings.fig2, settings.fig9
    sides = fig2.model_dump(exclude={"alphas"})
    return [
        _figure(
            jumps.fig1,
            table=_table(
                "fig1",
                tables.fig1,
                summaries=study.summaries("regular", "complete"),
                thresholds=study.thresholds,
                size=settings.size,
            ),
            networks=_table(
                "fig1_networks",
                drawings.fig1,
                network_size=fig1.size,
                shown=fig1.alphas,
                migration=settings.migration,
                seed=study.seed,
            ),
        ),
        _figure(
            jumps.fig2,
            table=study.diversity("fig2", "regular"),
            ranks=_table(
                "fig2_ranks",
                tables.fig2_ranks,
                **study.first_runs("regular"),
                size=settings.size,
                shown=fig2.alphas,
                **sides,
            ),
            chains=_table("fig2_chains", drawings.fig2, **sides),
        ),
        _figure(
            jumps.fig7,
            histogram=_table(
                "fig7_histogram",
                tables.fig7_histogram,
                trees=study.trees,
                tree_size=settings.trees.size,
            ),
            table=study.diversity("fig7", "tree_jump"),
            tree=_table("fig7_tree", drawings.fig7),
        ),
        _figure(
            jumps.fig9,
            table=_table(
                "fig9", tables.fig9, summaries=study.summaries("regular_scaling"), **dict(fig9)
            ),
            networks=_table("fig9_networks", drawings.fig9),
        ),
    ]


def _collective(study: _Study) -> list[Job]:
    settings, thresholds = study.settings, study.thresholds
    both = study.summaries("erdos_renyi_scaling", "broad_scaling")
    return [
        _figure(
            collective.fig3,
            unique=_table(
                "fig3_unique",
                tables.fig3_unique,
                limits=study.limits,
                sizes=settings.sizes,
                alphas=settings.fig3.alphas,
            ),
            largest=_table(
                "fig3_largest",
                tables.fig3_largest,
                summaries=study.summaries("regular_scaling"),
                thresholds=thresholds,
            ),
        ),
        _figure(
            collective.fig4,
            table=study.diversity("fig4", "regular", "erdos_renyi", "narrow", "broad"),
            scaling=_table(
                "fig4_scaling", assembly_curves, summaries=study.summaries("broad_scaling")
            ),
        ),
        _figure(collective.fig10, table=_table("fig10", assembly_curves, summaries=both)),
        _figure(
            collective.fig11,
            table=_table("fig11", tables.fig11, thresholds=thresholds, **study.percolating),
        ),
    ]


def _schematics(study: _Study) -> list[Job]:
    settings = study.settings
    neighbourhood = _table(
        "fig6",
        drawings.fig6,
        **study.first_runs("regular_scaling"),
        size=settings.sizes[-1],
        shown=settings.fig6.alphas,
        radius=settings.fig6.radius,
    )
    return [
        _figure(schematics.fig5, table=_table("fig5", drawings.fig5, breakups=study.breakups)),
        _figure(schematics.fig6, table=neighbourhood),
        _figure(schematics.fig8, table=_table("fig8", drawings.fig8, alpha=settings.fig8.alpha)),
    ]


def _claims(study: _Study) -> Job:
    settings = study.settings
    return Job(
        Stage.CLAIMS,
        PAPER,
        decide,
        checks=study.random("checks", experiments.check_theory),
        trees=study.trees,
        breakups=study.breakups,
        triangles=study.random(
            "triangles",
            experiments.count_triangles,
            size=settings.size,
            graphs=settings.triangle_graphs,
        ),
        limits=study.limits,
        thresholds=study.thresholds,
        regular=study.summaries("regular"),
        erdos_renyi=study.summaries("erdos_renyi_scaling"),
        broad=study.summaries("broad_scaling"),
        tree_jump=study.summaries("tree_jump"),
        uniqueness=study.summaries("uniqueness"),
        size=settings.size,
    )


def _long(name: str, function: Callable[..., Any], **arguments: Any) -> Job:
    return Job(Stage.EQUILIBRIA, f"{PAPER}/{name}", function, **arguments)


def _table(name: str, function: Callable[..., Any], **arguments: Any) -> Job:
    return Job(Stage.METRICS, f"{PAPER}/{name}", function, **arguments)


def _figure(function: Callable[..., Any], **inputs: Job) -> Job:
    return Job(Stage.FIGURES, f"{PAPER}/{function.__name__}", function, **inputs)
