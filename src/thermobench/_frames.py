"""What pandas does slowly with columns of texts."""

from collections.abc import Container, Iterable, Mapping, Sequence
from typing import Any, TypeAlias

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from thermobench._arrays import Indices

# Some rows of a table, as an array for each column.
Columns: TypeAlias = Mapping[str, Any]


def as_arrow(frame: pd.DataFrame) -> pa.Table:
    """Only the columns: neither the index nor pandas' metadata."""
    return pa.Table.from_pandas(frame, preserve_index=False, nthreads=1).replace_schema_metadata()


def in_one_piece(frame: pd.DataFrame) -> pd.DataFrame:
    """After a `concat` the texts lie in chunks, which pandas would join anew each time that it takes some rows."""
    texts = {name: pa.chunked_array(pa.array(values)) for name, values in frame.items() if values.dtype == "str"}
    return frame.assign(**{name: pd.array(one.combine_chunks(), "str") for name, one in texts.items()})


def _as_texts(texts: pd.Series | pd.Index) -> pa.Array | pa.ChunkedArray:
    return pa.array(texts.astype("str").array, pa.large_string())


def among(texts: pd.Series, wanted: Iterable[str] | pd.Series) -> pd.Series:
    """As `isin`, which converts the wanted texts one by one.

    >>> among(pd.Series(["a", None, "b"]), {"b", "c"}).tolist()
    [False, False, True]
    """
    listed = pa.array(wanted if isinstance(wanted, pd.Series) else list(wanted), pa.large_string())
    found = pc.is_in(pa.array(texts, pa.large_string(), from_pandas=True), listed, skip_nulls=True)
    return pd.Series(found.to_numpy(zero_copy_only=False), texts.index)


def rows_among(rows: pa.Table, column: str, wanted: Iterable[str]) -> pa.Table:
    return rows.filter(pc.is_in(rows[column], pa.array(list(wanted), pa.string())))


def looked_up(keys: pd.Series, texts: pd.Series) -> pd.Series:
    """As `keys.map(texts)`.

    >>> looked_up(pd.Series(["b", "c"]), pd.Series({"a": "one", "b": "two"})).tolist()
    ['two', nan]
    """
    found = _as_texts(texts).take(pc.index_in(_as_texts(keys), _as_texts(texts.index), skip_nulls=True))
    return pd.Series(pd.array(found, "str"), keys.index)


def rows_for(keys: pd.Series, frame: pd.DataFrame, column: str) -> pd.DataFrame:
    """For each key, the other columns of the row that has it, as by a left join.

    >>> rows_for(pd.Series(["b", "c"]), pd.DataFrame({"key": ["a", "b"], "n": [1, 2]}), "key")["n"].tolist()
    [2.0, nan]
    """
    places = pc.index_in(_as_texts(keys), _as_texts(frame[column]), skip_nulls=True).fill_null(-1).to_numpy()
    return frame.drop(columns=column).reset_index(drop=True).reindex(places).set_axis(keys.index)


def of_compounds(frame: pd.DataFrame, ids: Iterable[str] | pd.Series) -> pd.DataFrame:
    return frame[among(frame["compound_id"], ids)]


def as_columns(frame: pd.DataFrame) -> Columns:
    return {name: values.to_numpy() for name, values in frame.items()}


def selected(columns: Columns, rows: Any) -> Columns:
    return {name: values[rows] for name, values in columns.items()}


def columns_by(frame: pd.DataFrame, keys: str | list[str]) -> dict[Any, Columns]:
    """Each group's rows, for code that would spend its time in pandas on many small groups.

    >>> columns_by(pd.DataFrame({"key": ["b", "a", "b"], "n": [1, 2, 3]}), "key")["b"]["n"].tolist()
    [1, 3]
    """
    columns = as_columns(frame)
    return {key: selected(columns, at) for key, at in frame.groupby(keys).indices.items()}


def alphabetical(texts: pa.Array | pa.ChunkedArray | pd.Series) -> pa.DictionaryArray:
    """With only the labels that are used, in order. Equal rows then give equal files, however they came together."""
    texts = pa.array(texts, from_pandas=True) if isinstance(texts, pd.Series) else texts
    labels = pc.dictionary_encode(texts.combine_chunks() if isinstance(texts, pa.ChunkedArray) else texts)
    used = np.flatnonzero(np.bincount(labels.indices.drop_null().to_numpy(), minlength=len(labels.dictionary)))
    used = used[pc.sort_indices(labels.dictionary.take(used)).to_numpy()]
    places = np.zeros(len(labels.dictionary), np.int32)
    places[used] = np.arange(used.size)
    return pa.DictionaryArray.from_arrays(pc.take(places, labels.indices), labels.dictionary.take(used))


def ranks(texts: pa.Array | pa.ChunkedArray | pd.Series) -> Indices:
    """For each text or label, a number that sorts as it does. An empty one comes last.

    >>> ranks(pa.array(["b", None, "a", "b"])).tolist()
    [1, 2, 0, 1]
    """
    labels = alphabetical(texts)
    return labels.indices.fill_null(len(labels.dictionary)).to_numpy()


def sort_order(columns: Sequence[pd.Series | pa.ChunkedArray], descending: Container[int] = ()) -> Indices:
    """The rows by these columns, as a stable sort gives them. Empty values come last.

    >>> sort_order([pd.Series(["b", "a", "a"]), pd.Series([0.0, 2.0, 1.0])]).tolist()
    [2, 1, 0]
    """
    keys = {}
    for place, column in enumerate(columns):
        values = pa.chunked_array(pa.array(column, from_pandas=True)) if isinstance(column, pd.Series) else column
        keys[str(place)] = pa.array(ranks(values)) if pa.types.is_dictionary(values.type) else values.combine_chunks()
    directions = [(name, "descending" if place in descending else "ascending") for place, name in enumerate(keys)]
    return pc.sort_indices(pa.record_batch(keys), directions).to_numpy().astype(np.int64)


def sorted_by(frame: pd.DataFrame, names: Sequence[str]) -> pd.DataFrame:
    """As `sort_values` with a new index."""
    return frame.take(sort_order([frame[name] for name in names])).reset_index(drop=True)
