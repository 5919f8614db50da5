"""Take results out: any table or query, curves in a simulator's form, and the references."""

import re
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from decimal import Decimal
from pathlib import Path
from typing import Any

import duckdb
import pyarrow.parquet as pq

from thermobench import _cells
from thermobench._errors import InputError
from thermobench._workspace import Location, Workspace
from thermobench.curate.provenance import with_bibliography
from thermobench.report.bibtex import bibtex
from thermobench.store import query
from thermobench.store.read_only import require_read_only
from thermobench.store.snapshots import open_snapshot

_XLSX_ROWS = 1_048_575


@contextmanager
def _replacing(path: Path, workspace: Location) -> Iterator[Path]:
    """A draft that takes the file's place once it is whole."""
    if path.resolve().is_relative_to(Workspace.at(workspace).curated):
        raise InputError(f"{path} lies in the store, which only a refresh may change")
    draft = path.with_name(f".draft-{path.name}")
    try:
        draft.unlink(missing_ok=True)
        yield draft
        draft.replace(path)
    except OSError as error:
        raise InputError(f"{path} cannot be written: {error.strerror or error}") from error
    finally:
        draft.unlink(missing_ok=True)


def _rows(table: Any) -> Iterator[tuple]:
    for batch in table.to_batches(50_000):
        yield from zip(*(column.to_pylist() for column in batch.columns), strict=True)


def _write_xlsx(tables: dict[str, Any], path: Path) -> None:
    from openpyxl import Workbook
    from openpyxl.cell import WriteOnlyCell

    book = Workbook(write_only=True)

    def cell(sheet: Any, value: Any) -> Any:
        if value is None or isinstance(value, int | float | Decimal):
            return _cells.plain(value)
        text = _cells.printable(str(value))
        if not text.startswith(("=", "#")):
            return text
        # Otherwise it would be stored as a formula or an error. Such a cell takes far longer to write.
        marked = WriteOnlyCell(sheet, text)
        marked.data_type = "s"
        return marked

    if large := [name for name, table in tables.items() if table.num_rows > _XLSX_ROWS]:
        raise InputError(f"{large[0]} has more rows than a sheet holds: export it as Parquet or CSV, or select fewer")
    for name, table in tables.items():
        sheet = book.create_sheet(name[:31])
        for row in (table.column_names, *_rows(table)):
            sheet.append([cell(sheet, value) for value in row])
    book.save(path)


def _write_duckdb(tables: dict[str, Any], path: Path) -> None:
    with duckdb.connect(path) as connection:
        for name, table in tables.items():
            connection.from_arrow(table).create(name)


def _write_csv(tables: dict[str, Any], path: Path) -> None:
    (table,) = tables.values()
    path.write_text(_cells.to_csv(table.column_names, _rows(table)), encoding="utf-8", newline="")


_WRITERS: dict[str, Callable[[dict[str, Any], Path], None]] = {
    ".csv": _write_csv,
    ".xlsx": _write_xlsx,
    ".parquet": lambda tables, path: pq.write_table(*tables.values(), path),
    ".duckdb": _write_duckdb,
}


def write_tables(tables: dict[str, Any], path: Path, workspace: Location) -> Path:
    """Arrow tables, in the format that the file's name says."""
    suffix = path.suffix.lower()
    if suffix not in _WRITERS or (len(tables) > 1 and suffix != ".duckdb"):
        raise InputError(f"the file's name must end in {', '.join(_WRITERS)}; for all the tables, in .duckdb")
    with _replacing(path, workspace) as draft:
        draft.touch()
        draft.unlink()
        _WRITERS[suffix](tables, draft)
    return path


def write_text(text: str, path: Path, workspace: Location) -> Path:
    with _replacing(path, workspace) as draft:
        draft.write_text(text, encoding="utf-8")
    return path


def export(what: str, path: str | Path, *, workspace: Location = None, snapshot: int | None = None) -> Path:
    """Write a table, a SELECT, or "all" the tables, as .csv, .xlsx, .parquet or .duckdb.

    Example: `export("antoine_fits", "fits.xlsx")`.
    """
    opened = open_snapshot(Workspace.at(workspace).curated, snapshot)
    names = list(opened.files()) if what == "all" else [what] if what in opened.files() else []
    if not names and re.fullmatch(r"\w+", what):
        raise InputError(f"there is no table {what!r}; the tables are {', '.join(opened.files())}")
    with query.connect(opened) as connection:
        tables = {name: connection.table(name).to_arrow_table() for name in names}
        if not names:
            require_read_only(connection, what)
            tables["result"] = connection.sql(what).to_arrow_table()
    return write_tables(tables, Path(path), workspace)


def export_references(*, workspace: Location = None) -> str:
    """Every source as BibTeX. Example: `print(export_references())`."""
    sources = with_bibliography(open_snapshot(Workspace.at(workspace).curated).read("sources"))
    return bibtex(_cells.row_dicts(sources))
