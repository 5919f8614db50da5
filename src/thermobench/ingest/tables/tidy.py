"""A large, tidy table of pure compounds, read column by column. It gives the same rows as reading line by line.

Its start is planned like any table. Then the rows with the same labels go through their layout together, as arrays.
Whatever is not plain sends the whole file the ordinary way.
"""

from collections import defaultdict
from dataclasses import dataclass, field, fields, replace
from functools import partial
from pathlib import PurePosixPath

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc
from pyarrow import csv

from thermobench._arrays import Array, Indices
from thermobench._errors import InputError
from thermobench._text import detect_encoding
from thermobench.ingest.reading import Document, Reading, Row, as_arrow
from thermobench.ingest.sidecar import Sidecar
from thermobench.ingest.tables.blocks import header_score, names_a_summary
from thermobench.ingest.tables.clues import Clue
from thermobench.ingest.tables.columns import Columns
from thermobench.ingest.tables.grids import SPACES, TEXT_SUFFIXES, Grid, Line, read_grids, text_cell
from thermobench.ingest.tables.layouts import OF_ONE_COMPOUND
from thermobench.ingest.tables.numbers import Number
from thermobench.ingest.tables.parts import Part
from thermobench.ingest.tables.plan import Plan
from thermobench.ingest.tables.record import Record
from thermobench.ingest.tables.saturation import SERIES, why_unsaturated
from thermobench.ingest.tables.sheet import Sheet
from thermobench.ingest.tables.vocabulary import IDENTIFIERS, is_numeric

SMALLEST_BYTES = 500_000
_START_BYTES = 20_000
_ROWS_PER_GROUP = 4


class _NotTidyError(Exception):
    pass


def _require(condition: object) -> None:
    if not condition:
        raise _NotTidyError


@dataclass(slots=True)
class _Rows(Record):
    """The first of some rows with the same labels, which answers with the numbers of all."""

    numbers: dict[str, Array] = field(default_factory=dict)

    def number(self, role: str) -> Number:
        first = Record.number(self, role)
        return Number(self.heading(role).all_to_si(self.numbers[role])) if role in self.numbers else first  # type: ignore[arg-type]


def _numbers(cells: pa.ChunkedArray, mark: str | None) -> Array:
    """NaN for an empty cell."""
    _require(
        mark and pc.all(pc.match_substring_regex(cells, rf"^(-?\d+([{mark}]\d+)?([eE][-+]?\d{{1,2}})?)?$")).as_py()
    )
    with_points = pc.replace_substring(cells, ",", ".") if mark == "," else cells
    return pc.if_else(pc.equal(cells, ""), None, with_points).cast(pa.float64()).to_numpy()


def _batch(groups: list[tuple[Indices, Row]], lines: Indices, raw: pa.ChunkedArray) -> pa.Table:
    """One table's rows in the order of the file, from each group's places and its row of labels and arrays."""
    places = np.concatenate([at for at, _ in groups])
    order = np.argsort(places)
    group_of = np.repeat(np.arange(len(groups)), [at.size for at, _ in groups])[order]
    arrays = {name for _, row in groups for name, value in row.items() if isinstance(value, np.ndarray)}
    labels = as_arrow(
        [{name: value for name, value in row.items() if name not in (*arrays, "row")} for _, row in groups]
    )
    batch = labels.take(group_of).append_column("row", [lines[places[order]]])
    for name in sorted(arrays):
        values = [np.broadcast_to(np.array(row.get(name), dtype=float), at.shape) for at, row in groups]
        batch = batch.append_column(name, pa.array(np.concatenate(values)[order], from_pandas=True))
    return batch.append_column("raw", raw.take(places[order]))


class _TidySheet(Sheet):
    def _body(self, part: Part) -> list[pa.ChunkedArray]:
        """Every line from the first row on, as a column of texts for each heading."""
        names, content = [str(at) for at in range(len(part.header.texts))], self.document.content
        end = len(content.rstrip(b"\r\n"))
        try:
            table = csv.read_csv(
                pa.BufferReader(pa.py_buffer(content)[:end]),
                csv.ReadOptions(skip_rows=part.rows[0][0] - 1, column_names=names, use_threads=False),
                csv.ParseOptions(delimiter=self.grid.delimiter, ignore_empty_lines=False),
                csv.ConvertOptions(column_types=dict.fromkeys(names, pa.string())),
            )
        except pa.ArrowInvalid as error:
            raise _NotTidyError from error
        _require(len(table) + part.rows[0][0] - 1 == content.count(b"\n", 0, end) + 1)
        return table.columns

    def _require_plain_rows(self, body: list[pa.ChunkedArray], part: Part, plan: Plan) -> None:
        """No comment, mean or gap, no label that is carried down, and no column that the start leaves empty."""
        read = {at for at, _ in plan.panel.values()}
        _require(set(part.header.headings) <= read and not pc.any(pc.starts_with(body[0], "#")).as_py())
        for at in set(range(len(body))) - read - part.header.ignored:
            _require(any(cells[at] != "" for _, cells in part.rows) or pc.all(pc.equal(body[at], "")).as_py())
        for cells in body[:3]:
            words = pc.unique(cells.filter(pc.match_substring_regex(cells, r"^\D"))).to_pylist()
            _require(not any(names_a_summary(text_cell(word)) for word in words))
        labels = {role: at for role, (at, _) in plan.panel.items() if not is_numeric(role)}
        for at in [at for role, at in labels.items() if role in IDENTIFIERS][:1] or labels.values():
            _require(all(map(text_cell, pc.unique(body[at]).to_pylist())))

    def _groups(self, body: list[pa.ChunkedArray], numbers: dict[str, Array], plan: Plan) -> list[Indices]:
        """The places of the rows that have the same labels and the same empty cells."""
        keys = {role: np.isnan(values) for role, values in numbers.items()}
        _require(not np.all(list(keys.values()), axis=0).any())
        for role, (at, _) in plan.panel.items():
            if role not in numbers:
                keys[role] = body[at].combine_chunks().dictionary_encode().indices.to_numpy()
        groups = pd.DataFrame(keys).groupby(list(keys), sort=False).indices
        _require(_ROWS_PER_GROUP * len(groups) <= len(body[0]))
        return sorted(groups.values(), key=lambda places: places[0])

    def _require_saturation(self, batch: pa.Table, plan: Plan, columns: Columns) -> None:
        unknown = next(iter(columns.with_clue(Clue.UNKNOWN)), "")
        points = batch.select([*SERIES, "temperature_k", "pressure_pa"]).filter(pc.field("pressure_pa") > 0)
        series = points.group_by(list(SERIES)).aggregate([("temperature_k", "list"), ("pressure_pa", "list")])
        for t, p in zip(series["temperature_k_list"], series["pressure_pa_list"], strict=True):
            _require(
                not why_unsaturated(t.values.to_numpy().tolist(), p.values.to_numpy().tolist(), plan.beside, unknown)
            )

    def read_rows(self, part: Part, plan: Plan, columns: Columns) -> None:
        _require(set(plan.layouts) <= set(OF_ONE_COMPOUND) and not any(one.blocks for one in plan.questions))
        body = self._body(part)
        self._require_plain_rows(body, part, plan)
        numbers = {role: _numbers(body[at], self.marks[at]) for role, (at, _) in plan.panel.items() if is_numeric(role)}
        lines, groups = np.arange(len(body[0])) + part.rows[0][0], self._groups(body, numbers, plan)

        def as_lines(places: Indices) -> list[Line]:
            rows = zip(*(cells.take(places).to_pylist() for cells in body), strict=True)
            return [
                (line, list(map(text_cell, cells))) for line, cells in zip(lines[places].tolist(), rows, strict=True)
            ]

        firsts = self.records(replace(part, rows=as_lines(np.array([places[0] for places in groups]))), plan)
        by_table, refused = defaultdict(list), []
        for places, (_, first) in zip(groups, firsts, strict=True):
            own = {role: values[places] for role, values in numbers.items()}
            results = list(
                self.rows_of(_Rows(**{one.name: getattr(first, one.name) for one in fields(Record)}, numbers=own), plan)
            )
            if any(isinstance(one, InputError) for one in results):
                refused.append(places)
                continue
            for table, row in (one for one in results if isinstance(one, tuple)):
                by_table[table].append((places, row))
        if refused:
            super().read_rows(replace(part, rows=as_lines(np.sort(np.concatenate(refused)))), plan, columns)
        raw = pc.binary_join_element_wise(*body, self.grid.delimiter)
        for table, rows in by_table.items():
            self.reading.batches.append((table, batch := _batch(rows, lines, raw)))
            if table == "vapor_pressure" and self.context.sidecar.table != "vapor_pressure":
                self._require_saturation(batch, plan, columns)


def _start(document: Document, sidecar: Sidecar) -> Grid:
    start = replace(document, content=document.content[:_START_BYTES].rpartition(b"\n")[0])
    return read_grids(start, None, partial(header_score, sidecar=sidecar))[0]


def read_tidy(document: Document, sidecar: Sidecar) -> Reading | None:
    """None if the file is small, or anything but one plain table to its end."""
    content, reading = document.content, Reading()
    try:
        _require(len(content) >= SMALLEST_BYTES and PurePosixPath(document.label).suffix.lower() in TEXT_SUFFIXES)
        _require(not sidecar.encoding and b"\0" not in content and detect_encoding(content).startswith("utf-8"))
        sheet = _TidySheet(_start(document, sidecar), document, sidecar, reading)
        _require(sheet.grid.delimiter != SPACES and len(sheet.found.blocks) == 1)
        (block,) = sheet.found.blocks
        _require(all(block.header.texts) and not (block.header.panels or block.notes or sheet.found.summaries))
        _require(all(len(cells) == len(block.header.texts) for _, cells in block.rows))
        sheet.read()
    except (_NotTidyError, InputError):
        return None
    is_settled = not any(one.blocks and one.choices[:1] and one.choices[0].is_testable for one in reading.questions)
    return reading if reading.batches and is_settled else None
