"""Rows of cells, saved in each format that people keep tables in."""

import csv
import io

import docx
import openpyxl
import xlwt
from odf import opendocument, table, text
from reportlab.lib.styles import getSampleStyleSheet
from reportlab.platypus import Paragraph, SimpleDocTemplate, Table


def _typed(cell):
    try:
        return float(cell)
    except ValueError:
        return cell or None


def _delimited(rows, path, delimiter):
    with path.open("w", encoding="utf-8", newline="") as file:
        csv.writer(file, delimiter=delimiter).writerows(rows)


def _xlsx(rows, path):
    book = openpyxl.Workbook()
    for row in rows:
        book.active.append(list(map(_typed, row)))
    book.save(path)


def _xls(rows, path):
    book = xlwt.Workbook()
    sheet = book.add_sheet("Sheet1")
    for line, row in enumerate(rows):
        for at, cell in enumerate(row):
            sheet.write(line, at, _typed(cell))
    book.save(path)


def _ods(rows, path):
    book, sheet = opendocument.OpenDocumentSpreadsheet(), table.Table(name="Sheet1")
    for row in rows:
        sheet.addElement(line := table.TableRow())
        for cell in row or [""]:
            is_number = isinstance(_typed(cell), float)
            kind = {"valuetype": "float", "value": cell} if is_number else {"valuetype": "string"} if cell else {}
            line.addElement(element := table.TableCell(**kind))
            element.addElement(text.P(text=cell))
    book.spreadsheet.addElement(sheet)
    book.save(path)


def _stretches(rows):
    """Each line of one cell as a text, and each run of the others as a table."""
    run = []
    for row in [*rows, []]:
        if len(row) > 1:
            run.append(row)
            continue
        yield from ([[[*one, *[""] * (max(map(len, run)) - len(one))] for one in run]] if run else [])
        yield from row
        run = []


def _docx(rows, path):
    document = docx.Document()
    for stretch in _stretches(rows):
        if isinstance(stretch, str):
            document.add_paragraph(stretch)
            continue
        for line, row in zip(document.add_table(len(stretch), len(stretch[0])).rows, stretch, strict=True):
            for cell, value in zip(line.cells, row, strict=True):
                cell.text = value
    document.save(path)


def _pdf(rows, path):
    style = getSampleStyleSheet()["Normal"]
    parts = [Paragraph(one, style) if isinstance(one, str) else Table(one, spaceAfter=12) for one in _stretches(rows)]
    SimpleDocTemplate(buffer := io.BytesIO(), invariant=True, pagesize=(900, 840)).build(parts)
    path.write_bytes(buffer.getvalue())


def save(rows, path):
    writers = {".xlsx": _xlsx, ".xls": _xls, ".ods": _ods, ".docx": _docx, ".pdf": _pdf}
    if path.suffix in writers:
        writers[path.suffix](rows, path)
    else:
        _delimited(rows, path, {".csv": ",", ".tsv": "\t"}[path.suffix])
    return path
