"""Generated passages of the manual, which stand between two comments in a page."""

import re
from collections.abc import Iterable, Sequence
from pathlib import Path

ROOT = Path(__file__).parents[2]


def with_block(page: str, name: str, text: str) -> str:
    """`page` with `text` in place of its block called `name`."""
    pattern = rf"(<!-- generated: {name} -->\n).*?(<!-- end -->)"
    filled, found = re.subn(pattern, lambda m: f"{m[1]}{text.strip()}\n{m[2]}", page, flags=re.S)
    if not found:
        raise ValueError(f"the page has no block {name}")
    return filled


def write_block(file: str, name: str, text: str) -> None:
    """Replace a block in a file, whose path starts at the top of the repository."""
    path = ROOT / file
    path.write_text(with_block(path.read_text(encoding="utf-8"), name, text), encoding="utf-8")


def markdown_table(header: Sequence[str], rows: Iterable[Sequence[object]]) -> str:
    """A table whose cells are Markdown already."""
    lines = [header, ["---"] * len(header), *rows]
    return "\n".join(f"| {' | '.join(map(str, line))} |" for line in lines)
