"""Refresh the generated passages of the manual: `make docs`."""

from docs.generate.blocks import write_block
from docs.generate.passages import PASSAGES

for (file, name), passage in PASSAGES.items():
    write_block(file, name, passage())
