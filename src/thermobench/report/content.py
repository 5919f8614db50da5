"""What a page is made of, and the queries that fill it."""

import hashlib
import re
from collections import defaultdict
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import lru_cache
from typing import Any, NamedTuple, TypeVar

import duckdb
import numpy as np
import pyarrow as pa

from thermobench.report.plots import Figure

Row = tuple[Any, ...]
Found = TypeVar("Found")
# The verdicts of the points that are shown as dropped.
DROPPED = ("outlier", "excluded")


class Link(NamedTuple):
    """`target` is a file of the report, counted from its top, or a web address."""

    text: str
    target: str


@dataclass(frozen=True)
class Table:
    name: str
    columns: Sequence[str]
    rows: Sequence[Row]
    caption: str = ""
    # A folded table shows only its name until it is opened.
    folded: bool = False
    # The columns after so many are only in the download.
    shown: int | None = None

    @property
    def slug(self) -> str:
        return slug(self.name)

    @property
    def plain_rows(self) -> list[Row]:
        return [tuple(cell.text if isinstance(cell, Link) else cell for cell in row) for row in self.rows]


@dataclass(frozen=True)
class Section:
    title: str
    # Paragraphs, with a blank line between them.
    text: str = ""
    tables: Sequence[Table] = ()
    figures: Sequence[Figure] = ()
    links: Sequence[Link] = ()
    # A macro of templates/widgets.html, and what it is given.
    widget: str = ""
    data: Any = None

    @property
    def views(self) -> list[str]:
        """A figure may belong to a `view`. A menu then shows one view at a time."""
        return list(dict.fromkeys(plot["view"] for plot in self.figures if "view" in plot))


@dataclass(frozen=True)
class Page:
    file: str
    title: str
    lead: str = ""
    sections: Sequence[Section] = field(default_factory=list)
    # The files in static/ that it needs, beside those that every page has.
    scripts: Sequence[str] = ()
    # What tells it from other pages of the same title, in the browser's tab and in the names of its downloads.
    qualifier: str = ""


# For many pages of one kind, by subject: its file, and a digest of all that the page shows.
Keys = Mapping[Any, tuple[str, str]]


def slug(text: str) -> str:
    return re.sub(r"[^a-z0-9]+", "-", text.lower())[:70].strip("-")


@lru_cache(maxsize=16_384)
def page_of(subject_id: str) -> str:
    """A compound's page is named by its InChIKey. Anything else may hold any character, so it is hashed."""
    if re.fullmatch(r"[A-Z]{14}-[A-Z]{10}-[A-Z]", subject_id):
        return f"compounds/{subject_id}.html"
    folder = "compounds" if subject_id.startswith("name:") and " + " not in subject_id else "systems"
    return f"{folder}/{hashlib.sha256(subject_id.encode()).hexdigest()[:16]}.html"


@dataclass(frozen=True)
class Reader:
    connection: duckdb.DuckDBPyConnection
    _kept: dict[Any, Any] = field(default_factory=dict)

    def once(self, read: Callable[..., Found], *arguments: Any) -> Found:
        """`read(self, *arguments)`, for what many pages show. Callers must not change it."""
        if (read, arguments) not in self._kept:
            self._kept[read, arguments] = read(self, *arguments)
        return self._kept[read, arguments]

    def rows(self, query: str, *parameters: Any) -> list[Row]:
        return self.connection.execute(query, parameters).fetchall()

    def records(self, query: str, *parameters: Any) -> list[dict[str, Any]]:
        rows = self.rows(query, *parameters)
        return [dict(zip((column[0] for column in self.connection.description), row, strict=True)) for row in rows]

    def table(self, name: str, query: str, *parameters: Any, **options: Any) -> Table:
        rows = self.rows(query, *parameters)
        return Table(name, [column[0] for column in self.connection.description], rows, **options)

    def only(self, subjects: Sequence[str]) -> None:
        """Fill the table `wanted`, by which the queries of a batch of pages are narrowed."""
        self.connection.register("wanted", pa.table({"id": pa.array(subjects, pa.string())}))

    def grouped(self, query: str, *parameters: Any) -> tuple[list[str], dict[Any, list[Row]]]:
        """The rows by their first column, and the names of the other columns."""
        groups = defaultdict(list)
        for key, *rest in self.rows(query, *parameters):
            groups[key].append(tuple(rest))
        return [column[0] for column in self.connection.description[1:]], dict(groups)

    def arrays(self, query: str, *parameters: Any) -> dict[Any, dict[str, np.ndarray]]:
        """As `grouped`, column by column. The query orders its rows by the first column."""
        result = self.connection.sql(query, params=parameters).to_arrow_table()
        keys, *columns = (column.to_numpy() for column in result.columns)
        starts = np.flatnonzero(np.append(len(keys) > 0, keys[1:] != keys[:-1]))
        return {
            keys[start]: {
                name: values[start:end] for name, values in zip(result.column_names[1:], columns, strict=True)
            }
            for start, end in zip(starts, [*starts[1:], len(keys)], strict=False)
        }

    def crossed(
        self, name: str, corner: str, query: str, *parameters: Any, caption: str = "", folded: bool = False
    ) -> Table:
        """A query's rows of (row, column, value), laid out as a grid in the order in which they come."""
        cells = {(row, column): value for row, column, value in self.rows(query, *parameters)}
        rows, columns = (list(dict.fromkeys(key[at] for key in cells)) for at in (0, 1))
        grid = [(row, *(cells.get((row, column)) for column in columns)) for row in rows]
        return Table(name, [corner, *columns], grid, caption, folded)
