"""Join the claims of all papers, as a table and as Markdown."""

from pathlib import Path

from lvstates.io.atomic import write_text
from lvstates.reproduce.claims import claims_table, with_marks
from lvstates.reproduce.ledger import ledger_markdown
from lvstates.reproduce.scripting import logged, read_tables, save_table

with logged(snakemake):
    # The ledger is empty if no paper with claims was chosen.
    claims = with_marks(read_tables(snakemake.input)) if snakemake.input else claims_table("", [])
    save_table(snakemake, claims)
    write_text(Path(snakemake.output.markdown), ledger_markdown(claims, snakemake.wildcards.scale))
