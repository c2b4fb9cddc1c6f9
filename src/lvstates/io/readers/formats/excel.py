"""The sheets of an Excel workbook."""

import io
import re
import warnings
from itertools import chain
from typing import Any

from lvstates.errors import InputError
from lvstates.io.readers import limits
from lvstates.io.readers.formats.document import Sheets
from lvstates.io.readers.table.grid import Row, typed_cell

_FORMULA = re.compile(rb"[<:]f[ >/]")


def read_sheets(data: bytes, members: dict[str, bytes]) -> Sheets:
    """The rows of each sheet, or the reason why that sheet cannot be used."""
    markup = [content for name, content in members.items() if name.endswith(".xml")]
    # A cell takes four tags. Counting them is far quicker than reading them.
    limits.check_cells(sum(content.count(b"<") for content in markup) // 4)
    has_formulas = any(map(_FORMULA.search, markup))
    sheets = Sheets()
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")  # They concern formatting that would be lost on saving.
        results = _open(data, saved_results=True)
        formulas = _open(data, saved_results=False) if has_formulas else {}
        for name, sheet in results.items():
            try:
                sheets[name] = _rows(sheet)
                if has_formulas:
                    _require_saved_results(sheet, formulas[name])
            except InputError as error:
                sheets[name] = error
    return sheets


def _open(data: bytes, *, saved_results: bool) -> dict[str, Any]:
    import openpyxl

    book = openpyxl.load_workbook(
        io.BytesIO(data), read_only=True, data_only=saved_results, keep_links=False
    )
    for sheet in book.worksheets:
        sheet.reset_dimensions()  # Many programs record a sheet's extent wrongly.
    return {sheet.title: sheet for sheet in book.worksheets}


def _rows(sheet: Any) -> list[Row]:
    rows: list[Row] = []
    count = 0
    for number, values in enumerate(sheet.iter_rows(values_only=True), start=1):
        count += max(len(values), 1)
        limits.check_cells(count)
        if any(value is not None for value in values):
            rows.append((number, list(map(typed_cell, values))))
    return rows


def _require_saved_results(results: Any, formulas: Any) -> None:
    cells = (chain.from_iterable(sheet.iter_rows()) for sheet in (results, formulas))
    for result, formula in zip(*cells, strict=True):
        # A formula whose saved result is "" has the type of text, not of a number.
        if formula.data_type == "f" and result.value is None and result.data_type == "n":
            raise InputError(
                f"cell {formula.coordinate} is a formula with no saved result. Open the workbook "
                "in a spreadsheet program and save it, or replace the formulas by values."
            )
