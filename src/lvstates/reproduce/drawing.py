"""Carry out the order for a figure: its PNG, its PDF and its caption."""

import pandas as pd
from matplotlib.figure import Figure
from matplotlib.layout_engine import ConstrainedLayoutEngine

from lvstates.io.atomic import write_text
from lvstates.io.pages import fill_fragment
from lvstates.plotting.style import GREY, house_style, save_figure
from lvstates.reproduce.lineage import lineage
from lvstates.reproduce.orders import Order
from lvstates.reproduce.runner import load_arguments

_STRIP_INCHES = 0.14


def make_figure(order: Order) -> None:
    """Draw a figure from its tables alone."""
    png, pdf, caption = order.output_paths
    tables = load_arguments(order)
    text = fill_caption(order, tables)
    marks = ["not from the papers"] if png.parent.name == "extensions" else []
    if order.scale == "quick":
        marks.append("quick scale")
    with house_style():
        figure = order.load_function()(**tables)
        if marks:
            _mark_corner(figure, " · ".join(marks))
        save_figure(figure, png)
        save_figure(figure, pdf)
    write_text(caption, text)


def fill_caption(order: Order, tables: dict[str, pd.DataFrame]) -> str:
    """A figure's caption as HTML, with its numbers taken from its tables."""
    return fill_fragment(order.caption, parameters=lineage(order.table_paths, {}), **tables)


def _mark_corner(figure: Figure, text: str) -> None:
    """Write `text` in a strip of its own, so that it covers nothing."""
    strip = _STRIP_INCHES / figure.get_figheight()
    if isinstance(layout := figure.get_layout_engine(), ConstrainedLayoutEngine):
        layout.set(rect=(0, strip, 1, 1 - strip))
    figure.text(0.995, strip / 4, text, ha="right", va="bottom", fontsize=6.5, color=GREY)
