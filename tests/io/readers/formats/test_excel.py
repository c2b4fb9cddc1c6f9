"""Workbooks, and the choice among their sheets."""

import pandas as pd
import pytest

from tests.io.readers.files import workbook


@pytest.fixture
def rows(trees):
    body = [[name, *row] for name, row in zip(trees.names, trees.alpha, strict=True)]
    return [[None, *trees.names], *body]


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
