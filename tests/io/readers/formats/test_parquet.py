"""Data frames, as pandas writes them to parquet and to workbooks."""

import pandas as pd
import pytest

from tests.io.readers.files import saved


@pytest.mark.parametrize("names", [("oak", "ash", "elm"), ("NA", "001", "$a$")])
@pytest.mark.parametrize(
    "save",
    [
        lambda table, file: table.to_parquet(file),
        lambda table, file: table.reset_index(names="species").to_parquet(file),
        lambda table, file: table.to_excel(file, startrow=3, startcol=2),
    ],
)
def test_labelled_frames(read, trees, names, save):
    table = pd.DataFrame(trees.alpha, names, names).iloc[:, ::-1].assign(K=trees.capacity)
    community = read(saved(lambda file: save(table, file)))
    trees.check(community, names)
    assert tuple(community.capacity) == trees.capacity


def test_edge_list_in_parquet(read, trees):
    table = pd.DataFrame(trees.alpha, trees.names, trees.names).stack()
    table = table.rename_axis(["target", "source"]).reset_index(name="weight")
    trees.check(read(saved(table.to_parquet)))


def test_text_that_starts_like_parquet_is_text(read):
    assert read("PAR1,PAR2\n1,0.5\n0.25,1\n").names == ("PAR1", "PAR2")
