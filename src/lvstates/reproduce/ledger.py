"""The claims of all papers in one ledger, as a table and as Markdown."""

import math
from collections import Counter
from typing import Any, get_args

import pandas as pd

from lvstates.reproduce.claims import Verdict

VERDICTS = get_args(Verdict)

_INTRODUCTION = """\
# Claims

Each row is a statement of a paper, decided from tables computed at {scale} scale. An uncertainty is
one standard error; a value without one is exact. A claim is inconclusive when the samples cannot
decide it.
"""


def ledger_markdown(claims: pd.DataFrame, scale: str) -> str:
    """The ledger for people to read."""
    lines = [_INTRODUCTION.format(scale=scale)]
    for paper, rows in claims.groupby("paper", sort=False):
        lines += [f"## {paper}\n", f"{tally_text(rows)}.\n"]
        lines += ["| verdict | claim | published | measured | rule |", "| --- " * 5 + "|"]
        lines += [_markdown_row(claim) for claim in readable_claims(rows)]
        lines.append("")
    return "\n".join(lines)


def tally_text(claims: pd.DataFrame) -> str:
    """Such as "9 confirmed, 2 contradicted, 0 inconclusive"."""
    tally = Counter(claims["verdict"])
    return ", ".join(f"{tally[verdict]} {verdict}" for verdict in VERDICTS)


def readable_claims(claims: pd.DataFrame) -> list[dict[str, Any]]:
    """The rows of the ledger, each with its measurement in words under `value`."""
    rows = claims.to_dict("records")
    return [row | {"value": measurement_text(row["measured"], row["uncertainty"])} for row in rows]


def measurement_text(value: float, uncertainty: float) -> str:
    """A value to the precision of two digits of its uncertainty."""
    if math.isnan(value):
        return "not measured"
    if not 0 < uncertainty < math.inf:
        return f"{value:,.0f}" if value.is_integer() else f"{value:.5g}"
    decimals = max(0, 1 - math.floor(math.log10(uncertainty)))
    return f"{value:,.{decimals}f} ± {uncertainty:,.{decimals}f}"


def _markdown_row(claim: dict[str, Any]) -> str:
    text = {name: _escaped(str(value)) for name, value in claim.items()}
    note = f" *{text['note']}*" if claim["note"] else ""
    cells = [
        text["verdict"] if claim["verdict"] == "confirmed" else f"**{text['verdict']}**",
        f"{text['statement']} ({text['place']}; `{claim['id']}`){note}",
        text["published"],
        f"{text['quantity']}: **{text['value']}**",
        text["rule"],
    ]
    return f"| {' | '.join(cells)} |"


def _escaped(text: str) -> str:
    return "".join(f"\\{sign}" if sign in "|*<\\" else sign for sign in text)
