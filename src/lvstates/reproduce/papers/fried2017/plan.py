"""The jobs behind the nine figures and the claims."""

from collections.abc import Callable
from typing import Any

from lvstates.reproduce.jobs import Job, Stage
from lvstates.reproduce.monte_carlo.enumeration import draw_matrices, plan_counts
from lvstates.reproduce.papers.fried2017 import claims, experiments, figures, tables
from lvstates.reproduce.papers.fried2017.settings import Binomial, Gamma, Settings

PAPER = "fried2017"


def plan(settings: Settings, seed: int) -> list[Job]:
    """The figures, in order, and the claims."""
    symmetric = _gamma_counts("symmetric", settings.gamma, 0.0, seed)
    asymmetric = _gamma_counts("asymmetric", settings.gamma, 1.0, seed)
    drawn = {
        "fig1": _table("fig1", tables.fig1, **dict(settings.fig1)),
        "fig2": _table("fig2", tables.fig2, **dict(settings.fig2)),
        "fig3": _table("fig3", tables.fig3, **dict(settings.fig3)),
        "fig4": _table("fig4", tables.gamma_curve, counts=symmetric),
        "fig5": _table("fig5", tables.fig5, **dict(settings.fig5)),
        "fig6": _table("fig6", tables.gamma_curve, counts=asymmetric),
        "fig7": _table("fig7", tables.fig7, **dict(settings.fig7)),
        "fig8": _table("fig8", tables.fig8, **dict(settings.fig8)),
        "fig9": _table("fig9", tables.fig9, **dict(settings.fig9)),
    }
    ledger = Job(
        Stage.CLAIMS,
        PAPER,
        claims.decide,
        cliques=_clique_counts(settings.binomial, seed),
        limits=_table("limits", experiments.check_limits),
        symmetric=drawn["fig4"],
        asymmetric=drawn["fig6"],
        sizes=drawn["fig9"],
    )
    pictures = [
        Job(Stage.FIGURES, f"{PAPER}/{name}", getattr(figures, name), table=table)
        for name, table in drawn.items()
    ]
    return [*pictures, ledger]


def _table(name: str, function: Callable[..., Any], **arguments: Any) -> Job:
    return Job(Stage.METRICS, f"{PAPER}/{name}", function, **arguments)


def _gamma_counts(name: str, gamma: Gamma, eta: float, seed: int) -> list[Job]:
    points = [
        {"size": gamma.size, "strength": gamma.strength, "eta": eta, "sigma": sigma}
        for sigma in gamma.sigmas
    ]
    return plan_counts(f"{PAPER}/{name}", points, gamma.matrices, gamma.matrices_per_job, seed)


def _clique_counts(binomial: Binomial, seed: int) -> Job:
    cases = [(binomial.strong, eta) for eta in (0.0, 0.5, 1.0)]
    cases += [(binomial.moderate, eta) for eta in (0.0, 1.0)]
    matrices = Job(
        Stage.MATRICES,
        f"{PAPER}/binomial",
        draw_matrices,
        points=[
            {"size": binomial.size, "p": binomial.p, "strength": strength, "eta": eta}
            for strength, eta in dict.fromkeys(cases)
        ],
        replicates=list(range(binomial.matrices)),
        seed=seed,
    )
    return Job(Stage.EQUILIBRIA, f"{PAPER}/binomial", experiments.match_cliques, matrices=matrices)
