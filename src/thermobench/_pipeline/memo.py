"""Work that is done compound by compound, or system by system, and redone only where its input changed."""

import json
from collections.abc import Callable, Collection, Container, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from typing import Any, NamedTuple

import pandas as pd
import pyarrow as pa

from thermobench._files import write_atomically
from thermobench._frames import among, as_arrow, rows_among
from thermobench._pipeline.digests import frame_subjects, hashed, subject_keys
from thermobench._pipeline.frames import Frames
from thermobench._pipeline.plan import digest
from thermobench._pipeline.runner import Runner, share_out
from thermobench.curate.schemas.columns import Tables
from thermobench.ingest import packing

_WORTH_A_BATCH = 4000
Computation = Callable[[], Any]


class Cost(NamedTuple):
    """About what a function takes, for sharing out its work. The unit is a row of a curve's evidence."""

    of_a_subject: float = 10
    of_a_row: float = 1


_USUAL_COST = Cost()


@dataclass(frozen=True)
class Subjects:
    """What a function works on. `rows_of` gives some subjects' tables, and each key is a digest of one's share."""

    keys: Mapping[str, str]
    rows_of: Callable[[Collection[str]], Sequence[pd.DataFrame]]
    by: str = "compound_id"

    @classmethod
    def of(cls, *tables: pd.DataFrame, by: str = "compound_id") -> "Subjects":
        """Those of the first table."""
        keys = subject_keys(*(frame_subjects(rows, by) for rows in tables))
        return cls(keys, lambda names: [rows[among(rows[by], names)] for rows in tables], by)

    @classmethod
    def stored(cls, tables: Frames, wanted: Container[str]) -> "Subjects":
        """Those compounds of the first table that are wanted. Only the rows of those that have changed are loaded."""
        keys = {subject: key for subject, key in tables.subject_keys().items() if subject in wanted}
        return cls(keys, lambda names: list(tables.only(names).values()))


@dataclass(frozen=True)
class Remembered:
    tables: Tables
    redone: int
    total: int


def _batch(function: Callable[..., Tables], *tables: pd.DataFrame) -> dict[str, pa.Table]:
    return {name: as_arrow(rows) for name, rows in function(*tables).items()}


def _joined(parts: list[dict[str, pa.Table]], by: str) -> dict[str, pa.Table]:
    return {
        name: pa.concat_tables(tables, promote_options="permissive").sort_by(by)
        for name in sorted({name for part in parts for name in part})
        if (tables := [part[name] for part in parts if len(part.get(name, ()))])
    }


@dataclass(frozen=True)
class Memo:
    runner: Runner
    folder: Path

    def _computed(
        self, function: Callable[..., Tables], subjects: Subjects, stale: list[str], cost: Cost
    ) -> list[dict[str, pa.Table]]:
        tables = subjects.rows_of(stale)
        costs = (tables[0].groupby(subjects.by).size() * cost.of_a_row + cost.of_a_subject).to_dict()
        batches = [
            (function, *(rows[among(rows[subjects.by], names)] for rows in tables))
            for names in share_out(costs, self.runner.cores, _WORTH_A_BATCH)
        ]
        return self.runner.map(_batch, batches)

    def per_subject(
        self, name: str, function: Callable[..., Tables], subjects: Subjects, salt: Any = None, cost: Cost = _USUAL_COST
    ) -> Remembered:
        """`function(*tables)` as if on all the subjects. `salt` is all else that counts.

        Every table, given or returned, has the subjects' column.
        """
        path, by, salted = self.folder / name, subjects.by, digest(salt)
        keys = {subject: hashed(salted, key) for subject, key in subjects.keys.items()}
        stored = packing.unpack_arrow([path]) if packing.is_whole(path) else {}
        known = dict(zip(*stored.pop("keys").to_pydict().values(), strict=True)) if stored else {}
        stale = [subject for subject, key in keys.items() if known.get(subject) != key]
        if known != keys:
            fresh = keys.keys() - stale
            kept = {name: rows_among(rows, by, fresh) for name, rows in stored.items()}
            stored = _joined([kept, *(self._computed(function, subjects, stale, cost) if stale else ())], by)
            listed = pa.table({by: list(keys), "key": list(keys.values())})
            write_atomically(path, packing.pack_arrow(stored | {"keys": listed}))
        return Remembered(
            {name: rows.to_pandas(use_threads=False) for name, rows in stored.items()}, len(stale), len(keys)
        )


def _one_by_one(computations: list[Computation]) -> list[Any]:
    return [compute() for compute in computations]


def per_key(
    path: Path, computations: Mapping[str, Computation], run: Callable[[list[Computation]], list[Any]] = _one_by_one
) -> list[Any]:
    """Each result, where its key is a digest of its input. It always passes through JSON, so it is the same."""
    known = dict[str, str]()
    with suppress(OSError, ValueError, TypeError, AttributeError):
        checksum, texts = json.loads(path.read_bytes())
        known = texts if checksum == hashed(*texts, *texts.values()) else {}
    missing = [key for key in computations if key not in known]
    new = dict(zip(missing, map(json.dumps, run([computations[key] for key in missing])), strict=True))
    texts = {key: known.get(key) or new[key] for key in computations}
    if texts != known:
        write_atomically(path, json.dumps([hashed(*texts, *texts.values()), texts]).encode())
    return [json.loads(text) for text in texts.values()]
