"""Refresh the generated passages of the manual, and its picture: `make docs`."""

from docs.generate.blocks import write_block
from docs.generate.passages import PASSAGES
from docs.generate.picture import PICTURE, draw_picture

for (file, name), passage in PASSAGES.items():
    write_block(file, name, passage())
draw_picture(PICTURE)
