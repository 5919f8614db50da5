"""The checks and the order of a table that is too large for a round trip through pandas."""

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from thermobench._arrays import Indices
from thermobench.curate.schemas.columns import Table
from thermobench.curate.validation import validated


def checked_arrow(table: Table, rows: pa.Table) -> pa.Table:
    """Exactly the table's columns, with their types, and valid by its pandera schema."""
    schema = table.arrow_schema()
    columns = [rows[name] if name in rows.column_names else pa.nulls(len(rows)) for name in schema.names]
    typed = pa.table(columns, schema.names).cast(schema)
    constrained = [column.name for column in table.columns if column.is_constrained or column.name in table.order]
    validated(table, typed.select(constrained).to_pandas(use_threads=False))
    return typed


def _alphabetical(labels: pa.DictionaryArray) -> pa.DictionaryArray:
    """With only the labels that are used, in order. Equal rows then give equal files, however they came together."""
    used = np.flatnonzero(np.bincount(labels.indices.drop_null().to_numpy(), minlength=len(labels.dictionary)))
    used = used[pc.sort_indices(labels.dictionary.take(used)).to_numpy()]
    places = np.zeros(len(labels.dictionary), np.int32)
    places[used] = np.arange(used.size)
    return pa.DictionaryArray.from_arrays(pc.take(places, labels.indices), labels.dictionary.take(used))


def ranks(texts: pa.Array | pa.ChunkedArray) -> Indices:
    """For each text or label, a number that sorts as it does."""
    texts = texts.combine_chunks() if isinstance(texts, pa.ChunkedArray) else texts
    labels = _alphabetical(pc.dictionary_encode(texts))
    return labels.indices.fill_null(len(labels.dictionary)).to_numpy()


def in_order(table: Table, rows: pa.Table) -> pa.Table:
    """The table must be ordered by texts and labels only."""
    whole = [column.combine_chunks() for column in rows.columns]
    rows = pa.table(
        [_alphabetical(one) if pa.types.is_dictionary(one.type) else one for one in whole], rows.schema.names
    )
    return rows.take(np.lexsort([ranks(rows[name]) for name in reversed(table.order)]))
