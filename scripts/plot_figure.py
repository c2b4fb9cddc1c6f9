"""Draw one figure from its tables, and fill in its caption."""

from functools import partial
from pathlib import Path

from lvstates.io.atomic import write_text
from lvstates.reproduce.drawing import draw_figure, fill_caption
from lvstates.reproduce.scripting import logged, named_function, read_inputs

with logged(snakemake) as params:
    tables = read_inputs(snakemake)
    caption = fill_caption(params["caption"], tables, snakemake.input)
    draw_figure(
        partial(named_function(snakemake), **tables),
        [Path(snakemake.output.png), Path(snakemake.output.pdf)],
        paper=snakemake.wildcards.paper,
        scale=snakemake.wildcards.scale,
    )
    write_text(Path(snakemake.output.caption), caption)
