"""Workbooks as sheets of rows: .xlsx, .xls and .ods."""

import io
import re
import warnings
import zipfile
from collections.abc import Iterable, Iterator
from typing import Any

from thermobench._errors import InputError
from thermobench.ingest import limits

# Each sheet's name and rows.
Sheets = list[tuple[str, Iterable[Iterable[Any]]]]
_ODS_ROW, _ODS_CELLS = "{*}table-row", ("{*}table-cell", "{*}covered-table-cell")


def xlsx_sheets(content: bytes) -> Sheets:
    """The cells of all the sheets count together, the empty ones too, and before any is kept."""
    import openpyxl

    try:
        with warnings.catch_warnings(action="ignore"):
            sheets, cells = openpyxl.load_workbook(io.BytesIO(content), read_only=True, data_only=True).worksheets, 0
            for sheet in sheets:
                sheet.reset_dimensions()
                for row in sheet.iter_rows(values_only=True):
                    limits.check_cells(cells := cells + len(row) + limits.CELLS_PER_ROW)
            return [(sheet.title, list(sheet.iter_rows(values_only=True))) for sheet in sheets]
    except InputError:
        raise
    except Exception as error:  # openpyxl passes on whatever its zip and XML layers raise.
        raise InputError(f"not a readable workbook: {error}") from error


def _repeats(element: Any) -> int:
    return next((int(value) for name, value in element.items() if re.search("number-.*-repeated", name)), 1)


def _ods_extents(content: bytes) -> Iterator[int]:
    """The cells of each sheet up to its farthest value. A few bytes can say that one is repeated a billion times."""
    from lxml import etree

    height = width = row = 0
    with zipfile.ZipFile(io.BytesIO(content)) as archive, archive.open("content.xml") as stream:
        for _, element in etree.iterparse(stream, tag=(_ODS_ROW, "{*}table"), resolve_entities=False):
            if element.tag.endswith("table"):
                yield height * (width + limits.CELLS_PER_ROW)
                height = width = row = 0
                continue
            row, column = row + _repeats(element), 0
            for cell in element.iterchildren(*_ODS_CELLS):
                column += _repeats(cell)
                if len(cell) or any(name.endswith("value-type") for name in cell.attrib):
                    height, width = row, max(width, column)
            element.clear()


def calamine_sheets(content: bytes) -> Sheets:
    """Of an .xls or .ods file."""
    from python_calamine import CalamineWorkbook

    try:
        if content.startswith(b"PK"):
            limits.check_cells(sum(_ods_extents(content)))
        book, sheets, cells = CalamineWorkbook.from_filelike(io.BytesIO(content)), Sheets(), 0
        for sheet in (book.get_sheet_by_name(name, load_merged_cells=False) for name in book.sheet_names):
            if sheet.end:
                limits.check_cells(cells := cells + (sheet.end[0] + 1) * (sheet.end[1] + 1 + limits.CELLS_PER_ROW))
                sheets.append((sheet.name, sheet.to_python(skip_empty_area=False)))
        return sheets
    except (InputError, KeyboardInterrupt):
        raise
    except BaseException as error:  # A damaged file makes its Rust code panic, which is no Exception.
        raise InputError(f"not a readable workbook: {error}") from error
