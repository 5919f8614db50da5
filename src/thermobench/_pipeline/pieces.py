"""A part of a stage that stands alone, such as one table's checks. It is redone only if its arguments have changed."""

import hashlib
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import pandas as pd

from thermobench._pipeline.memo import row_hashes
from thermobench._pipeline.plan import digest
from thermobench._pipeline.runner import Runner
from thermobench._pipeline.shelf import Output, Shelf, read_frame
from thermobench.store.snapshots import Stored

_ROWS_WORTH_WORKERS = 80_000


@dataclass(frozen=True)
class Shelved:
    """A table that is loaded only if its piece has to be redone."""

    name: str
    stored: Stored


@dataclass(frozen=True)
class Piece:
    """The function returns tables by name.

    Its arguments are frames, `Shelved` tables, or values with a full repr. A path counts only by its name, which for a
    file on the shelf follows from its content.
    """

    name: str
    function: Callable[..., Mapping[str, Output]]
    arguments: tuple[Any, ...]


def _fingerprint(argument: Any) -> str:
    if isinstance(argument, Shelved):
        return argument.stored.sha256
    if isinstance(argument, Path):
        return argument.name
    if isinstance(argument, pd.DataFrame):
        return hashlib.sha256(",".join(argument.columns).encode() + row_hashes(argument).tobytes()).hexdigest()
    return repr(argument)


def _compute(piece: Piece, shelf: Shelf, record: Path, key: str) -> dict[str, Stored]:
    arguments = (read_frame(one.name, one.stored.path) if isinstance(one, Shelved) else one for one in piece.arguments)
    tables = {name: shelf.put(name, table) for name, table in piece.function(*arguments).items()}
    shelf.note(record, key, tables)
    return tables


def run_pieces(runner: Runner, shelf: Shelf, folder: Path, pieces: Sequence[Piece]) -> list[dict[str, Stored]]:
    found, batches = {}, {}
    for piece in pieces:
        record, key = folder / f"{piece.name}.json", digest(*map(_fingerprint, piece.arguments))
        known, found[piece.name] = shelf.recall(record)
        if known != key:
            batches[piece.name] = piece, shelf, record, key
    rows = sum(one.stored.rows for piece, *_ in batches.values() for one in piece.arguments if isinstance(one, Shelved))
    found |= zip(batches, runner.map(_compute, list(batches.values()), rows < _ROWS_WORTH_WORKERS), strict=True)
    return list(found.values())
