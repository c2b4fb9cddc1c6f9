"""Parquet tables, as pandas writes them."""

from typing import Any

from lvstates.io.readers import limits
from lvstates.io.readers.formats.document import Parts
from lvstates.io.readers.table.grid import typed_cell


def read_parquet(data: bytes) -> Parts:
    import pandas as pd
    from pyarrow import BufferReader, parquet

    layout = parquet.read_metadata(BufferReader(data))
    groups = [layout.row_group(at) for at in range(layout.num_row_groups)]
    chunks = [group.column(at) for group in groups for at in range(layout.num_columns)]
    limits.check_cells(max(layout.num_rows, sum(chunk.num_values for chunk in chunks)))
    limits.check_bytes(sum(chunk.total_uncompressed_size for chunk in chunks))
    # Columns are read as dictionaries, so that a repeated text is unpacked only once.
    file = parquet.ParquetFile(BufferReader(data), read_dictionary=layout.schema.names)
    table = file.read(use_threads=False).to_pandas(use_threads=False)
    # The index is kept even if it only counts rows: its empty corner shows that numbers are labels.
    rows: list[Any] = [["", *map(str, table.columns)], *table.itertuples(name=None)]
    if table.index.name is not None:
        rows[0][0] = table.index.name
    cells = [["" if cell is pd.NA else typed_cell(cell) for cell in row] for row in rows]
    return {"": list(enumerate(cells, start=1))}
