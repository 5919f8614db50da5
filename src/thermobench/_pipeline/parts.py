"""The predictions, kept in parts by subject, so that a change rewrites one part and no process holds them all."""

import hashlib
import math
import pickle
import zlib
from collections import defaultdict
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, fields, replace
from functools import cache
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from thermobench._pipeline.memo import row_keys
from thermobench._pipeline.shelf import SCHEMAS, Shelf, checked, read_arrow
from thermobench.chemistry.compound import SYSTEM_JOINER
from thermobench.curate.arrow_tables import checked_arrow, in_order
from thermobench.evaluate.predictions import Evaluator, Substances, predict_points
from thermobench.evaluate.scoring import EVALUATORS
from thermobench.evaluate.statistics import scores_with_deviations
from thermobench.models.base import Substance
from thermobench.properties.knowledge import Knowledge
from thermobench.store.snapshots import Stored

_RECORD = "keys.json"
_OWN_FIELDS = [one.name for one in fields(Substance) if one.name not in ("tables", "profiles", "structure_model")]
# Each part has a fixed overhead, so more than a few are made only to bound the memory.
_COST_OF_A_PART, _FEW_PARTS, _POINTS_OF_A_PART = 30_000, 8, 8_000
# In points: about what it costs to run every model once for a subject, and to rewrite a part.
_SUBJECT_COST, _COST_OF_A_REWRITE = 100, 500


@dataclass(frozen=True)
class Part:
    evaluator: str
    folder: Path
    # For each of its subjects, a digest of all that its predictions depend on.
    keys: Mapping[str, str]

    # Its tables after the last run.
    tables: Mapping[str, Stored]

    @property
    def record(self) -> Path:
        return self.folder / _RECORD


@dataclass(frozen=True)
class Update:
    """The work that brings a part up to date: its subjects that have changed."""

    part: Part
    kept: list[str]
    points: pd.DataFrame
    substances: Substances
    cost: float


class Planner:
    """Finds each evaluator's parts, and the subjects in them that have changed. `salt` is all else that counts."""

    def __init__(self, folder: Path, salt: str, knowledge: Knowledge) -> None:
        self._folder, self._salt, self._substance = folder, salt, cache(knowledge.substance)
        self._hashed: dict[int, tuple[Any, str]] = {}

    def _once(self, value: Any, as_bytes: Callable[[Any], bytes] = lambda one: repr(one).encode()) -> str:
        """The evaluators share what they tell of a compound, and the compounds share tables, so each is hashed once."""
        if id(value) not in self._hashed:
            self._hashed[id(value)] = value, hashlib.sha256(as_bytes(value)).hexdigest()
        return self._hashed[id(value)][1]

    def _fingerprint(self, substance: Substance) -> str:
        shared = (*substance.tables.items(), *substance.profiles.items())
        own = (self._once(getattr(substance, name)) for name in _OWN_FIELDS)
        return "".join([*own, *(name + self._once(value, pickle.dumps) for name, value in shared)])

    def _keys(self, points: pd.DataFrame, substances: Substances, number: int) -> dict[int, dict[str, str]]:
        """A subject's part follows from its identifier, so the rows come in one order whatever was redone."""
        fingerprints = {key: self._fingerprint(substance) for key, substance in substances.items()}
        keys: dict[int, dict[str, str]] = defaultdict(dict)
        for subject, rows in row_keys(points, "subject_id").items():
            text = "".join([self._salt, rows, *(fingerprints[key] for key in subject.split(SYSTEM_JOINER))])
            keys[zlib.crc32(subject.encode()) % number][subject] = hashlib.sha256(text.encode()).hexdigest()[:32]
        return keys

    def parts(self, evaluator: Evaluator, points: pd.DataFrame) -> Iterator[Part | Update]:
        places = points.groupby("subject_id").indices
        ids = {key for subject in places for key in subject.split(SYSTEM_JOINER)}
        substances = {key: evaluator.needs(self._substance(key)) for key in ids}
        costs = {subject: at.size * evaluator.cost + _SUBJECT_COST for subject, at in places.items()}
        wanted = max(1, min(sum(costs.values()) / _COST_OF_A_PART, _FEW_PARTS), len(points) / _POINTS_OF_A_PART)
        number = 2 ** math.ceil(math.log2(wanted))
        for place, keys in sorted(self._keys(points, substances, number).items()):
            folder = self._folder / f"{evaluator.name}-{place}-of-{number}"
            before, tables = Shelf(folder).recall(folder / _RECORD)
            part = Part(evaluator.name, folder, keys, tables)
            if before == keys:
                yield part
                continue
            kept = [subject for subject, key in keys.items() if before and before.get(subject) == key]
            stale = keys.keys() - kept
            needed = {key: substances[key] for subject in stale for key in subject.split(SYSTEM_JOINER)}
            rows = np.sort(np.concatenate([np.zeros(0, int), *(places[subject] for subject in stale)]))
            yield Update(part, kept, points.iloc[rows], needed, _COST_OF_A_REWRITE + sum(costs[one] for one in stale))


def _computed(update: Update) -> dict[str, pa.Table]:
    evaluator, points = EVALUATORS[update.part.evaluator], update.points
    predictions = predict_points(evaluator, points, update.substances)
    chosen = [
        points[rows].assign(label=label) for label, rows in evaluator.selections(points, update.substances).items()
    ]
    scores = scores_with_deviations(predictions, checked("selections", pd.concat(chosen)) if chosen else None)
    return {"predictions": predictions, "subject_scores": scores}


def _updated(update: Update) -> Part:
    """Only the new rows are checked: the others were, when they were new."""
    part, shelf, tables = update.part, Shelf(update.part.folder), {}
    for name, table in _computed(update).items():
        pieces = [checked_arrow(SCHEMAS[name], table)]
        if update.kept:
            old = read_arrow(name, part.tables[name].path)
            pieces.append(old.filter(pc.is_in(old["subject_id"], pa.array(update.kept))))
        tables[name] = shelf.put(name, in_order(SCHEMAS[name], pa.concat_tables(pieces)))
    shelf.note(part.record, part.keys, tables)
    shelf.keep_only([part.record])
    return replace(part, tables=tables)


def update_parts(updates: list[Update]) -> list[Part]:
    return [_updated(update) for update in updates]
