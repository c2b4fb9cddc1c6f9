"""Workbooks, arrays and parquet, and the guards against damaged and oversized files."""

import gzip
import io
import pickle
import zipfile
from pathlib import Path

import numpy as np
import openpyxl
import pandas as pd
import pytest
import scipy.io
from scipy import sparse

from lvstates import InputError, read_community
from lvstates.io.readers import limits


def saved(save):
    """The bytes that `save` writes to a file."""
    file = io.BytesIO()
    save(file)
    return file.getvalue()


def workbook(**sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    return saved(book.save)


def mat(**variables):
    return saved(lambda file: scipy.io.savemat(file, variables, do_compression=True))


@pytest.fixture
def rows(trees):
    body = [[name, *row] for name, row in zip(trees.names, trees.alpha, strict=True)]
    return [[None, *trees.names], *body]


ARRAY_FORMATS = {
    "npy": np.save,
    "npy in Fortran order": lambda file, alpha: np.save(file, np.asfortranarray(alpha)),
    "npz": lambda file, alpha: np.savez_compressed(file, A=alpha, steps=np.arange(7)),
    "sparse npz": lambda file, alpha: sparse.save_npz(file, sparse.csr_array(alpha)),
    "Matrix Market": lambda file, alpha: scipy.io.mmwrite(file, sparse.coo_array(alpha)),
    "mat": lambda file, alpha: scipy.io.savemat(file, {"A": alpha, "n": 3}),
    "sparse mat": lambda file, alpha: scipy.io.savemat(file, {"A": sparse.csc_array(alpha)}),
    "savetxt": np.savetxt,
    "parquet": lambda file, alpha: pd.DataFrame(alpha).to_parquet(file),
    "xlsx": lambda file, alpha: pd.DataFrame(alpha).to_excel(file),
}


@pytest.mark.parametrize("kind", ARRAY_FORMATS)
def test_arrays_are_recognised_by_content(read, trees, kind):
    data = saved(lambda file: ARRAY_FORMATS[kind](file, np.array(trees.alpha)))
    trees.check(read(data), "012")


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


def test_a_supplementary_workbook_needs_no_options(read, trees, rows):
    rates = [["Taxon", "mean", "growth", "sd"], ["elm", 1, 1.5, 2], ["oak", 1, 0.9, 2]]
    data = workbook(
        Legend=[["Table S1. Parameters"], ["Version", 2]],
        Interactions=[["Table S1a"], [], *rows, [], ["Rows are affected."]],
        Growth=[*rates, ["ash", 1, 0.8, 2]],
        Sheet3=[],
    )
    community = read(data)
    trees.check(community)
    assert tuple(community.growth) == trees.growth


def test_one_of_several_sheets_is_named(read, refusal, trees, rows):
    data = workbook(dry=[[1, 0.5], [0.5, 1]], wet=rows)
    assert '"dry", "wet". Name one with --sheet' in refusal(data)
    assert '"dry", "wet"' in refusal(data, sheet="damp")
    trees.check(read(data, sheet="wet"))
    trees.check(read(data, sheet=2))


def test_a_sheet_with_a_fault_is_not_passed_over_for_another(refusal, rows):
    assert "--sheet" in refusal(workbook(means=rows[:-1], errors=rows))


@pytest.mark.parametrize("cell", ["=1/2", True, pd.Timestamp("2020-01-05"), "#REF!"])
def test_a_cell_that_is_no_number_is_refused_by_address(refusal, rows, cell):
    rows[1][2] = cell
    assert "cell C2" in refusal(workbook(fit=rows), missing=0)


def test_a_matlab_struct_gives_matrix_growth_and_names(read, refusal, trees):
    wet = {"A": np.array(trees.alpha), "r": trees.growth, "taxa": np.array(trees.names, object)}
    data = mat(wet=wet, dry={"A": np.eye(3), "r": [5, 6, 7], "K": [2, 2, 2]})
    assert '"wet.A", "dry.A". Name one with --variable' in refusal(data)
    community = read(data, variable="wet.A")
    trees.check(community)
    assert (tuple(community.growth), tuple(community.capacity)) == (trees.growth, (1, 1, 1))


def test_an_npz_gives_a_capacity_for_all_species(read, trees):
    data = saved(lambda file: np.savez(file, alpha=trees.alpha, K=50, names=trees.names))
    community = read(data)
    trees.check(community)
    assert community.capacity.tolist() == [50, 50, 50]


def test_a_structured_array_names_its_species(read):
    array = np.array([(1, 0.5), (0.25, 2)], dtype=[("BO", float), ("BT", float)])
    assert read(saved(lambda file: np.save(file, array))).names == ("BO", "BT")


@pytest.mark.parametrize(
    ("array", "expected"),
    [
        (np.ones((4, 2, 2)), "(4, 2, 2)"),
        (np.eye(2) * 1j, "real numbers"),
        (np.ones((2, 5)), "square"),
        (np.ones((0, 0)), "empty"),
        (np.array([[1, np.nan], [0, 1]]), "--missing"),
        (np.array([[1, np.inf], [0, 1]]), "finite"),
    ],
)
def test_unusable_arrays(refusal, array, expected):
    assert expected in refusal(saved(lambda file: np.save(file, array)))


class Witness:
    """Leaves a file behind if it is ever unpickled."""

    def __reduce__(self):
        return Path.touch, (Path("unpickled"),)


@pytest.mark.parametrize(
    "save",
    [
        lambda file: pickle.dump(Witness(), file),
        lambda file: np.save(file, np.array([Witness()])),
        lambda file: np.savez(file, A=np.array([Witness()])),
    ],
)
def test_nothing_is_unpickled(refusal, save):
    assert "pickle" in refusal(saved(save))
    assert not Path("unpickled").exists()


@pytest.mark.parametrize(
    ("data", "expected"),
    [
        (b"", "empty"),
        (b"\xef\xbb\xbf \n", "empty"),
        (b"MATLAB 7.3 MAT-file" + bytes(600), "'-v7'"),
        (b"\xd0\xcf\x11\xe0" + bytes(600), ".xls"),
        (gzip.compress(b"RDX3\nX\n"), "write.csv"),
        (b"<!DOCTYPE html>", "web page"),
        (b"version https://git-lfs.github.com/spec/v1", "git lfs pull"),
        (b"\x89PNG\r\n\x1a\n\0\0\0\r", "binary"),
        (b"1,0.5\n0.5,\x001\n", "line 2"),
    ],
)
def test_other_kinds_of_file_are_named(refusal, data, expected):
    assert expected in refusal(data)


def test_missing_files_and_folders(tmp_path):
    with pytest.raises(InputError, match=r"absent\.csv.*No such file"):
        read_community(tmp_path / "absent.csv")
    with pytest.raises(InputError, match="folder"):
        read_community(tmp_path)


@pytest.mark.parametrize("kind", ["npy", "npz", "sparse npz", "mat", "parquet", "xlsx"])
def test_truncated_files_are_called_damaged(refusal, trees, kind):
    data = saved(lambda file: ARRAY_FORMATS[kind](file, np.array(trees.alpha)))
    for length in (len(data) // 2, len(data) - 9):
        assert "damaged" in refusal(data[:length])


@pytest.mark.parametrize("kind", ["npz", "mat", "xlsx", "gzip", "parquet"])
def test_files_that_unpack_past_the_limit_are_refused(refusal, monkeypatch, kind):
    monkeypatch.setattr(limits, "MAX_BYTES", 2**20)
    zeros = np.zeros((600, 600))
    data = {
        "npz": lambda: saved(lambda file: np.savez_compressed(file, A=zeros)),
        "mat": lambda: mat(fit={"A": zeros}),
        "xlsx": lambda: workbook(A=[[f"{n}" + "x" * 30_000] for n in range(50)]),
        "gzip": lambda: gzip.compress(b"0," * 2**20),
        "parquet": lambda: saved(pd.DataFrame({"a": ["x" * 2**21]}).to_parquet),
    }[kind]()
    assert len(data) < 2**20
    assert "limit of 1 MiB" in refusal(data)


def test_an_archive_that_understates_its_size_is_refused(refusal):
    file = io.BytesIO()
    with zipfile.ZipFile(file, "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("A.npy", bytes(2**20))
        archive.getinfo("A.npy").file_size = 100
    assert "damaged" in refusal(file.getvalue())


@pytest.mark.parametrize("separator", [",", " "])
def test_too_many_cells_of_text(refusal, separator):
    assert "limit of 5,000,000 cells" in refusal((f"0{separator}" * 2_300 + "\n") * 2_300)


def test_too_many_lines_or_columns_of_text(refusal):
    assert "limit of 500,000 lines" in refusal("1\n" * 500_001)
    assert "limit of 5,000 species" in refusal("1," * 20_000)


def test_too_many_cells_in_a_workbook(refusal, monkeypatch):
    monkeypatch.setattr(limits, "MAX_CELLS", 1_000)
    assert "limit of 1,000 cells" in refusal(workbook(A=np.eye(40).tolist()))


def test_too_many_species(refusal):
    edges = "to,from,w\n" + "".join(f"s{n},s{n + 1},1\n" for n in range(5_000))
    vast = sparse.coo_array(([1.0], ([0], [0])), shape=(10**6, 10**6))
    assert "limit of 5,000" in refusal(edges)
    assert "limit of 5,000" in refusal(saved(lambda file: sparse.save_npz(file, vast)))
    assert "limit of 5,000" in refusal(saved(lambda file: scipy.io.mmwrite(file, vast)))
    assert "limit" in refusal(mat(A=vast.tocsc()))
