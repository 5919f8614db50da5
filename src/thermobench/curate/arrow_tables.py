"""A table as it is stored: typed, valid by its pandera schema, and in order."""

from typing import Any

import numpy as np
import pandas as pd
import pyarrow as pa

from thermobench._frames import alphabetical, sort_order
from thermobench.curate.schemas.columns import Table
from thermobench.curate.validation import validated


def conformed(table: Table, rows: pa.Table) -> pa.Table:
    """Exactly the table's columns, with their types. A column that is absent is empty."""
    schema = table.arrow_schema()
    columns = [rows[name] if name in rows.column_names else pa.nulls(len(rows)) for name in schema.names]
    return pa.table(columns, schema.names).cast(schema)


def with_columns(rows: pa.Table, **columns: Any) -> pa.Table:
    """As pandas's `assign`. NaN is an empty value."""
    new = {
        name: pa.array(one, from_pandas=True) if isinstance(one, np.ndarray) else one for name, one in columns.items()
    }
    return pa.table(dict(zip(rows.column_names, rows.columns, strict=True)) | new)


def checked_arrow(table: Table, rows: pa.Table) -> pa.Table:
    """Conformed and valid, for rows that are too many for a round trip through pandas."""
    typed = conformed(table, rows)
    constrained = [column.name for column in table.columns if column.is_constrained or column.name in table.order]
    if len(typed):
        validated(table, typed.select(constrained).to_pandas(use_threads=False))
    return typed


def in_order(table: Table, rows: pa.Table) -> pa.Table:
    """Rows that the table's order does not tell apart stay as they came."""
    whole = [alphabetical(one) if pa.types.is_dictionary(one.type) else one.combine_chunks() for one in rows.columns]
    rows = pa.table(whole, rows.schema.names)
    order = sort_order([rows[name] for name in table.order])
    return rows if (np.diff(order) > 0).all() else rows.take(order)


def finished(table: Table, frame: pd.DataFrame | None) -> pa.Table:
    valid = validated(table, table.conform(frame))
    return in_order(table, pa.Table.from_pandas(valid, table.arrow_schema(), preserve_index=False, nthreads=1))


def finished_arrow(table: Table, rows: pa.Table) -> pa.Table:
    return in_order(table, checked_arrow(table, rows))
