"""Digests of tables, as a whole and subject by subject, by which the work on unchanged rows is skipped."""

import hashlib
from collections.abc import Collection, Mapping
from functools import lru_cache
from pathlib import Path
from typing import NamedTuple

import pandas as pd
import pyarrow as pa

from thermobench._frames import as_arrow
from thermobench.store.query import over, quoted
from thermobench.store.snapshots import Stored


class Rows(NamedTuple):
    """One subject's rows in a table. The digest changes with any cell, and with their order."""

    digest: str
    size: int


def hashed(*texts: str) -> str:
    return hashlib.sha256("\0".join(texts).encode()).hexdigest()[:32]


def frame_digest(frame: pd.DataFrame) -> str:
    table, sink = as_arrow(frame).combine_chunks(), pa.BufferOutputStream()
    with pa.ipc.new_stream(sink, table.schema) as stream:
        stream.write_table(table)
    return hashlib.sha256(sink.getvalue()).hexdigest()


def _by_subject(rows: pa.Table | Path, by: str, without: Collection[str] = ()) -> dict[str, Rows]:
    query = f"""SELECT {quoted(by)}::TEXT, hash(list(hash(one)))::TEXT, count(*)
                FROM (SELECT COLUMNS(lambda name: name NOT IN {sorted(without)}) FROM given) one
                GROUP BY 1 ORDER BY 1"""
    with over(given=rows) as connection:
        return {subject: Rows(digest, size) for subject, digest, size in connection.execute(query).fetchall()}


def frame_subjects(frame: pd.DataFrame, by: str) -> Mapping[str, Rows]:
    return _by_subject(as_arrow(frame).combine_chunks(), by) if len(frame) else {}


@lru_cache(maxsize=32)
def stored_subjects(stored: Stored, by: str, without: frozenset[str]) -> Mapping[str, Rows]:
    """Several stages ask for the same table."""
    return _by_subject(stored.path, by, without) if stored.rows else {}


def subject_keys(first: Mapping[str, Rows], *others: Mapping[str, Rows]) -> dict[str, str]:
    """For each subject of the first table, a digest of its rows in them all."""
    tables = (first, *others)
    return {key: hashed(*[table[key].digest if key in table else "" for table in tables]) for key in first}
