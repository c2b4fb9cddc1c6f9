"""The eleven figures, each from its tables alone."""

from lvstates.reproduce.papers.marcus2022.figures.collective import fig3, fig4, fig10, fig11
from lvstates.reproduce.papers.marcus2022.figures.jumps import fig1, fig2, fig7, fig9
from lvstates.reproduce.papers.marcus2022.figures.schematics import fig5, fig6, fig8

__all__ = ["fig1", "fig2", "fig3", "fig4", "fig5", "fig6", "fig7", "fig8", "fig9", "fig10", "fig11"]
