"""A part of a stage that stands alone, such as one table's checks. It is redone only if its arguments have changed."""

import operator
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import Any

import pandas as pd

from thermobench._pipeline.digests import frame_digest
from thermobench._pipeline.frames import Frames
from thermobench._pipeline.plan import digest
from thermobench._pipeline.runner import Runner, Weight
from thermobench._pipeline.shelf import Output, Shelf
from thermobench.store.snapshots import Stored

_ROWS_WORTH_WORKERS = 80_000


@dataclass(frozen=True)
class Keyed:
    """An argument that counts by its key alone, such as a file of which only some rows are read."""

    value: Any
    key: Any


@dataclass(frozen=True)
class Piece:
    """The function returns tables by name.

    Its arguments are frames, `Frames`, `Keyed` values, or values with a full repr. A path counts only by its name,
    which for a file in the cache follows from its content.
    """

    name: str
    function: Callable[..., Mapping[str, Output]]
    arguments: tuple[Any, ...]


def _fingerprint(argument: Any) -> Any:
    if isinstance(argument, Frames):
        return argument.digest
    if isinstance(argument, Keyed):
        return argument.key
    if isinstance(argument, Path):
        return argument.name
    if isinstance(argument, pd.DataFrame):
        return frame_digest(argument)
    return repr(argument)


def _handed_over(argument: Any) -> Any:
    if isinstance(argument, Frames):
        # A copy, so that what it loads is let go with it.
        return argument.unloaded()
    return argument.value if isinstance(argument, Keyed) else argument


def _compute(piece: Piece, shelf: Shelf, record: Path, key: str) -> dict[str, Stored]:
    outputs = piece.function(*map(_handed_over, piece.arguments))
    tables = {name: shelf.put(name, table) for name, table in outputs.items()}
    shelf.note(record, key, tables)
    return tables


def run_pieces(runner: Runner, shelf: Shelf, folder: Path, pieces: Sequence[Piece]) -> list[dict[str, Stored]]:
    found, batches = {}, {}
    for piece in pieces:
        record, key = folder / f"{piece.name}.json", digest(*map(_fingerprint, piece.arguments))
        known, found[piece.name] = shelf.recall(record, partial(operator.eq, key))
        if not known:
            batches[piece.name] = piece, shelf, record, key
    given = [one for piece, *_ in batches.values() for one in piece.arguments if isinstance(one, Frames)]
    rows = sum(stored.rows for frames in given for stored in frames.inputs.values())
    weight = Weight.LIGHT if rows < _ROWS_WORTH_WORKERS else Weight.HEAVY
    found |= zip(batches, runner.map(_compute, list(batches.values()), weight), strict=True)
    return list(found.values())
