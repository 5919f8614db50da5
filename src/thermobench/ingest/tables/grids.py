"""Any table file as grids of cells, before anything is understood of them."""

import csv
import io
import json
import math
import re
import zipfile
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from pathlib import PurePosixPath
from typing import Any

from thermobench._errors import InputError
from thermobench._text import decode
from thermobench.ingest import archives, limits
from thermobench.ingest.reading import Document
from thermobench.ingest.tables import markup, word, workbooks
from thermobench.ingest.tables.numbers import Cell

_MARKUP = {
    **dict.fromkeys((".md", ".markdown"), markup.markdown_lines),
    **dict.fromkeys((".html", ".htm"), markup.html_lines),
    ".tex": markup.latex_lines,
}
# No suffix: a URL, or a table pasted into a file without one.
TEXT_SUFFIXES = (".csv", ".tsv", ".tab", ".txt", ".dat", ".prn", "")
WORKBOOK_SUFFIXES = (".xlsx", ".xlsm", ".xls", ".ods")
TABLE_SUFFIXES = (*TEXT_SUFFIXES, *WORKBOOK_SUFFIXES, ".docx", ".pdf", ".json", ".jsonl", ".parquet", *_MARKUP)
_ZIP, _OLD_OFFICE = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"
SPACES = " "
_DELIMITERS = ("\t", ";", ",", "|", "，", SPACES)
_HEADER_SEARCH_LINES = 200

Line = tuple[int, list[Cell]]


@dataclass(frozen=True)
class Grid:
    """With the delimiter SPACES, each line is one cell, which is split once the header is known."""

    lines: list[Line]
    sheet: str | None = None
    delimiter: str | None = None
    # Whether it is a document, in which text need not be about the table.
    has_prose: bool = False
    # Of cells that were inferred, and that the user must confirm.
    checksum: str = ""


def text_cell(text: str) -> Cell:
    return " ".join(text.replace("\u200b", "").split())


def _cell(value: Any) -> Cell:
    if value is None or (isinstance(value, float) and math.isnan(value)):
        return ""
    if isinstance(value, int | float) and not isinstance(value, bool) and abs(value) < 1e300:
        return float(value)
    return text_cell(str(value))


def _split(lines: list[str], delimiter: str) -> Iterator[Line]:
    if delimiter == SPACES:
        for number, line in enumerate(lines, start=1):
            yield number, [line.strip().replace("\t", "  ")]
        return
    at = 0
    while at < len(lines):
        # A quote that is never closed would swallow the rest of the file, so a record gets only a few lines.
        reader = csv.reader(lines[at : at + 8], delimiter=delimiter, skipinitialspace=True)
        cells, used = next(reader), reader.line_num
        if used > 1 and "".join(lines[at : at + used]).count('"') % 2:
            cells, used = lines[at].split(delimiter), 1
        yield at + 1, list(map(text_cell, cells))
        at += used


def _text_grid(text: str, header_score: Callable[[Grid], float]) -> Grid:
    """The delimiter is the one under which a header is best understood."""
    lines = [line + "\n" for line in re.split(r"\r\r\n|\r\n|\r|\n", text)]
    try:
        start = lines[:_HEADER_SEARCH_LINES]
        best = max(_DELIMITERS, key=lambda mark: header_score(Grid(list(_split(start, mark)), delimiter=mark)))
        return Grid(list(_split(lines, best)), delimiter=best)
    except csv.Error as error:
        raise InputError(f"not a readable table: {error}") from error


def _numbered(rows: Iterable[Iterable[Any]], first: int = 1) -> list[Line]:
    return [(number, [_cell(value) for value in row]) for number, row in enumerate(rows, start=first)]


def _document_grid(lines: Sequence[tuple[int, Sequence[str]]]) -> Grid:
    limits.check_cells(sum(len(cells) for _, cells in lines))
    return Grid([(number, list(map(text_cell, cells))) for number, cells in lines], delimiter="|", has_prose=True)


def _office_grids(content: bytes) -> list[Grid]:
    """Told by their content, as programs often write one kind under the suffix of another."""
    names: list[str] = []
    if content.startswith(_ZIP):
        # It is a zip archive, and gets the same limits.
        list(archives.members(io.BytesIO(content), limits.Budget(len(content)), lambda _: False))
        names = zipfile.ZipFile(io.BytesIO(content)).namelist()
    if "word/document.xml" in names:
        return [_document_grid(word.word_lines(content))]
    is_xlsx = content.startswith(_ZIP) and "content.xml" not in names
    sheets = workbooks.xlsx_sheets(content) if is_xlsx else workbooks.calamine_sheets(content)
    return [Grid(_numbered(rows), name) for name, rows in sheets]


def _json_grids(data: Any, name: str | None = None) -> list[Grid]:
    """Records, columns, pandas's "split" form, or an object whose entries are such tables.

    Row 1 is the first record.
    """
    if isinstance(data, list) and data and all(isinstance(item, dict) for item in data):
        keys = list(dict.fromkeys(key for item in data for key in item))
        limits.check_cells(len(keys) * len(data))
        return [Grid(_numbered([keys, *([item.get(key) for key in keys] for item in data)], 0), name)]
    if isinstance(data, list) and data and all(isinstance(item, list) for item in data):
        return [Grid(_numbered(data), name)]
    if not isinstance(data, dict):
        return []
    if isinstance(data.get("columns"), list) and isinstance(data.get("data"), list):
        return _json_grids([data["columns"], *data["data"]], name)
    shared = {key: value for key, value in data.items() if not isinstance(value, list | dict)}
    columns: dict[str, dict] = {
        key: dict(enumerate(v)) if isinstance(v, list) else v for key, v in data.items() if key not in shared
    }
    if not any(isinstance(cell, list | dict) for column in columns.values() for cell in column.values()):
        index = dict.fromkeys(at for column in columns.values() for at in column) or [None]
        return _json_grids([shared | {key: column.get(at) for key, column in columns.items()} for at in index], name)
    grids = []
    for key in columns:
        records = isinstance(data[key], list) and all(isinstance(item, dict) for item in data[key])
        grids += _json_grids([shared | item for item in data[key]] if records else data[key], key)
    return grids


def parse_json(text: str) -> Any:
    try:
        try:
            return json.loads(text)
        except json.JSONDecodeError as error:
            if error.msg != "Extra data":
                raise
            return [json.loads(line) for line in text.splitlines() if line.strip()]
    except (ValueError, RecursionError) as error:
        raise InputError(f"not valid JSON: {error}") from error


def _parquet_grid(content: bytes) -> Grid:
    import pyarrow as pa
    import pyarrow.parquet as pq

    try:
        file = pq.ParquetFile(io.BytesIO(content))
        limits.check_cells(file.metadata.num_rows * file.metadata.num_columns)
        table = file.read()
    except (pa.ArrowException, OSError) as error:
        raise InputError(f"not a readable Parquet file: {error}") from error
    return Grid(_numbered([table.column_names, *zip(*(c.to_pylist() for c in table.columns), strict=True)], 0))


def is_binary(content: bytes) -> bool:
    return content.startswith((_ZIP, _OLD_OFFICE, b"PAR1"))


def read_grids(document: Document, encoding: str | None, header_score: Callable[[Grid], float]) -> list[Grid]:
    suffix = PurePosixPath(document.label).suffix.lower()
    if document.content.startswith((_ZIP, _OLD_OFFICE)):
        return _office_grids(document.content)
    if suffix == ".parquet":
        return [_parquet_grid(document.content)]
    if suffix in (".pdf", ".docx", ".ods"):
        raise InputError(f"its content is not that of a {suffix} file that this reader takes")
    text = decode(document.content, encoding)
    # Instruments and web sites save an HTML table as .xls.
    if suffix in _MARKUP or (suffix == ".xls" and re.search("<table", text, re.I)):
        return [_document_grid(_MARKUP.get(suffix, markup.html_lines)(text))]
    return _json_grids(parse_json(text)) if suffix in (".json", ".jsonl") else [_text_grid(text, header_score)]
