"""index.html: the verdicts at a glance, then every figure with its caption, claims and data."""

import os
import struct
from collections import Counter
from pathlib import Path
from typing import Any

from lvstates.io.pages import write_page
from lvstates.io.store import read_provenance, read_table
from lvstates.reproduce.ledger import VERDICTS, readable_claims
from lvstates.reproduce.lineage import lineage
from lvstates.reproduce.orders import Order

_LISTED_VALUES = 6
_SCREEN_PIXELS_PER_PIXEL = 0.64


def make_gallery(order: Order) -> None:
    """Write the page for the order's `sections` of figures and its `communities`."""
    (page,), (ledger,) = order.output_paths, order.tables["claims"]
    claims = readable_claims(read_table(Path(ledger)))
    write_page(
        page,
        "gallery.html",
        scale=order.scale,
        seed=read_provenance(Path(ledger)).seed,
        verdicts=VERDICTS,
        ledger=_link(str(Path(ledger).with_suffix("")), page),
        sections=[_section(section, claims, page) for section in order.values["sections"]],
        communities={name: _link(path, page) for name, path in order.values["communities"].items()},
    )


def _section(section: dict[str, Any], claims: list[dict[str, Any]], page: Path) -> dict[str, Any]:
    own = [claim for claim in claims if claim["paper"] == section["name"]]
    figures = [_figure(figure, own, page) for figure in section["figures"]]
    placed = {claim["id"] for figure in figures for claim in figure["claims"]}
    return section | {
        "figures": figures,
        "claims": own,
        "tally": Counter(claim["verdict"] for claim in own),
        "other_claims": [claim for claim in own if claim["id"] not in placed],
    }


def _figure(figure: dict[str, Any], claims: list[dict[str, Any]], page: Path) -> dict[str, Any]:
    png, pdf, caption = figure["outputs"]
    parameters = lineage(figure["tables"], {})
    parameters.pop("experiment", None)
    # Sizes that are known before the pictures load keep links to claims on target.
    width, height = struct.unpack(">II", Path(png).read_bytes()[16:24])
    return figure | {
        "png": _link(png, page),
        "pdf": _link(pdf, page),
        "width": round(width * _SCREEN_PIXELS_PER_PIXEL),
        "height": round(height * _SCREEN_PIXELS_PER_PIXEL),
        "caption": Path(caption).read_text(encoding="utf-8"),
        "tables": {Path(table).name: _link(table, page) for table in figure["tables"]},
        "parameters": {name: _values_text(values) for name, values in parameters.items()},
        "claims": [claim for claim in claims if claim["figure"] == figure["number"]],
    }


def _values_text(values: Any) -> str:
    listed = values if isinstance(values, list) else [values]
    texts = [f"{value:.6g}" if isinstance(value, float) else str(value) for value in listed]
    if len(texts) > _LISTED_VALUES and isinstance(listed[0], int | float):
        return f"{len(texts):,} values from {texts[0]} to {texts[-1]}"
    return ", ".join(texts)


def _link(path: str, page: Path) -> str:
    return Path(os.path.relpath(path, page.parent)).as_posix()
