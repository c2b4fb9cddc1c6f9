"""The sheets of an Excel workbook."""

import io
import warnings
from typing import Any

import openpyxl

from lvstates.errors import InputError
from lvstates.files.reading import limits
from lvstates.files.reading.grid import Row, typed_cell


def read_sheets(data: bytes) -> dict[str, list[Row] | InputError]:
    """The rows of each sheet, or the reason why that sheet cannot be used."""
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")  # They concern formatting that would be lost on saving.
        results, formulas = (
            openpyxl.load_workbook(
                io.BytesIO(data), read_only=True, data_only=saved, keep_links=False
            )
            for saved in (True, False)
        )
        sheets: dict[str, list[Row] | InputError] = {}
        for sheet in results.worksheets:
            try:
                sheets[sheet.title] = _rows(sheet, formulas[sheet.title])
            except InputError as error:
                sheets[sheet.title] = error
    return sheets


def _rows(results: Any, formulas: Any) -> list[Row]:
    # Many programs record a sheet's extent wrongly.
    results.reset_dimensions()
    formulas.reset_dimensions()
    rows: list[Row] = []
    blanks, count = set(), 0
    for number, cells in enumerate(results.iter_rows(), start=1):
        count += max(len(cells), 1)
        limits.check_cells(count)
        # A formula whose saved result is "" has the type of text.
        blanks |= {
            (number, at) for at, c in enumerate(cells) if c.value is None and c.data_type == "n"
        }
        if any(cell.value is not None for cell in cells):
            rows.append((number, [typed_cell(cell.value) for cell in cells]))
    if blanks:
        _require_saved_results(formulas, blanks)
    return rows


def _require_saved_results(formulas: Any, blanks: set[tuple[int, int]]) -> None:
    for cells in formulas.iter_rows():
        for cell in cells:
            if cell.data_type == "f" and (cell.row, cell.column - 1) in blanks:
                raise InputError(
                    f"cell {cell.coordinate} is a formula with no saved result. Open the workbook "
                    "in a spreadsheet program and save it, or replace the formulas by values."
                )
