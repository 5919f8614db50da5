"""Work that is done compound by compound, or system by system, and redone only where its input changed."""

import hashlib
import json
from collections.abc import Callable, Mapping
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from thermobench._files import write_atomically
from thermobench._frames import among
from thermobench._pipeline.plan import digest
from thermobench._pipeline.runner import Runner, share_out
from thermobench.curate.schemas.columns import Tables
from thermobench.ingest import packing

_ROWS_WORTH_A_BATCH = 4000


def _hashable(values: pd.Series) -> pd.Series:
    """pandas cannot hash a list."""
    if values.dtype != object:
        return values
    return values.map(lambda cell: repr(cell.tolist() if isinstance(cell, np.ndarray) else cell)).astype("str")


def row_hashes(rows: pd.DataFrame) -> np.ndarray:
    columns = pd.DataFrame({name: _hashable(values) for name, values in rows.items()}, copy=False)
    return pd.util.hash_pandas_object(columns, index=False).to_numpy()


def row_keys(rows: pd.DataFrame, by: str) -> dict[str, str]:
    """For each value of a column, a digest of its rows."""
    hashes, names = row_hashes(rows), ",".join(rows.columns).encode()
    return {
        name: hashlib.sha256(names + hashes[at].tobytes()).hexdigest() for name, at in rows.groupby(by).indices.items()
    }


@dataclass(frozen=True)
class Remembered:
    tables: Tables
    redone: int
    total: int


@dataclass(frozen=True)
class Memo:
    runner: Runner
    folder: Path

    def per_subject(
        self,
        function: Callable[..., Tables],
        tables: list[pd.DataFrame],
        *settings: Any,
        by: str = "compound_id",
        subject_cost: float = 10.0,
    ) -> Remembered:
        """`function(*tables, *settings)` as if on all the rows. Every table, given or returned, has the column `by`."""
        salt, parts = digest(*settings), [row_keys(rows, by) for rows in tables]
        keys = {
            name: hashlib.sha256("".join([salt, *(part.get(name, "-") for part in parts)]).encode()).hexdigest()
            for name in parts[0]
        }
        path = self.folder / function.__name__
        stored = packing.unpack([packed]) if path.is_file() and packing.is_whole(packed := path.read_bytes()) else {}
        known = stored.pop("keys", pd.DataFrame(columns=[by, "key"]))
        fresh = {
            name for name, key in zip(known[by].tolist(), known["key"].tolist(), strict=True) if keys.get(name) == key
        }
        sizes = tables[0].groupby(by).size().to_dict()
        stale = {name: sizes[name] + subject_cost for name in keys if name not in fresh}
        batches = [
            (*(rows[among(rows[by], names)] for rows in tables), *settings)
            for names in share_out(stale, self.runner.cores, _ROWS_WORTH_A_BATCH)
        ]
        kept = {name: frame[among(frame[by], fresh)] for name, frame in stored.items()}
        results = _joined([kept, *self.runner.map(function, batches)], by)
        if stale or len(fresh) < len(known):
            write_atomically(
                path, packing.pack_frames(results | {"keys": pd.DataFrame(keys.items(), columns=[by, "key"])})
            )
        return Remembered(results, len(stale), len(keys))


def per_key(path: Path, computations: Mapping[str, Callable[[], Any]]) -> list[Any]:
    """Each result, where its key is a digest of its input. It always passes through JSON, so it is the same."""
    known = dict[str, str]()
    with suppress(OSError, ValueError, TypeError):
        checksum, texts = json.loads(path.read_bytes())
        known = texts if checksum == digest(texts) else {}
    texts = {key: known.get(key) or json.dumps(compute()) for key, compute in computations.items()}
    if texts != known:
        write_atomically(path, json.dumps([digest(texts), texts]).encode())
    return [json.loads(text) for text in texts.values()]


def _joined(parts: list[Mapping[str, pd.DataFrame]], by: str) -> Tables:
    return {
        name: pd.concat(frames, ignore_index=True).sort_values(by, kind="stable", ignore_index=True)
        for name in sorted({name for part in parts for name in part})
        if (frames := [part[name] for part in parts if len(part.get(name, ()))])
    }
