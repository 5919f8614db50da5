"""Which parts the predictions have, and which subjects in them must be scored again."""

import hashlib
import json
import math
import pickle
import zlib
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, fields
from functools import cache
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from thermobench._files import write_atomically
from thermobench._frames import in_one_piece
from thermobench._pipeline.memo import row_keys
from thermobench._pipeline.parts import RECORD, Part, Update
from thermobench._pipeline.plan import digest
from thermobench._pipeline.shelf import Shelf
from thermobench.chemistry.compound import SYSTEM_JOINER
from thermobench.evaluate.own_models import scored_own_models
from thermobench.evaluate.predictions import Evaluator, Substances
from thermobench.models.base import Substance
from thermobench.properties.knowledge import Knowledge
from thermobench.store.snapshots import Stored

_OWN_FIELDS = [one.name for one in fields(Substance) if one.name not in ("tables", "profiles", "structure_model")]
# Each part has a fixed overhead, so more than a few are made only to bound the memory.
_COST_OF_A_PART, _FEW_PARTS, _POINTS_OF_A_PART = 30_000, 8, 8_000
# In points: about what it costs to run every model once for a subject, and to rewrite a part.
_SUBJECT_COST, _COST_OF_A_REWRITE = 100, 500


@dataclass(frozen=True)
class Planned:
    parts: Sequence[Part | Update]
    # Each property and model of the user's that met one of the points.
    own_models: list[tuple[str, str]]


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

    def _substances(self, evaluator: Evaluator, subjects: Iterable[str]) -> Substances:
        ids = {key for subject in subjects for key in subject.split(SYSTEM_JOINER)}
        return {key: evaluator.needs(self._substance(key)) for key in sorted(ids)}

    def _keys(self, points: pd.DataFrame, substances: Substances, number: int) -> dict[int, dict[str, str]]:
        """A subject's part follows from its identifier, so the rows come in one order whatever was redone."""
        fingerprints = {key: self._fingerprint(substance) for key, substance in substances.items()}
        keys: dict[int, dict[str, str]] = defaultdict(dict)
        for subject, rows in row_keys(points, "subject_id").items():
            text = "".join([self._salt, rows, *(fingerprints[key] for key in subject.split(SYSTEM_JOINER))])
            keys[zlib.crc32(subject.encode()) % number][subject] = hashlib.sha256(text.encode()).hexdigest()[:32]
        return keys

    def _parts(self, evaluator: Evaluator, points: pd.DataFrame) -> Iterator[Part | Update]:
        points, places = in_one_piece(points), points.groupby("subject_id").indices
        substances = self._substances(evaluator, places)
        costs = {subject: at.size * evaluator.cost + _SUBJECT_COST for subject, at in places.items()}
        wanted = max(1, min(sum(costs.values()) / _COST_OF_A_PART, _FEW_PARTS), len(points) / _POINTS_OF_A_PART)
        number = 2 ** math.ceil(math.log2(wanted))
        for place, keys in sorted(self._keys(points, substances, number).items()):
            folder = self._folder / f"{evaluator.name}-{place}-of-{number}"
            before, tables = Shelf(folder).recall(folder / RECORD)
            part = Part(evaluator.name, folder, keys, tables)
            if before == keys:
                yield part
                continue
            kept = [subject for subject, key in keys.items() if before and before.get(subject) == key]
            stale = keys.keys() - kept
            needed = {key: substances[key] for subject in stale for key in subject.split(SYSTEM_JOINER)}
            rows = np.sort(np.concatenate([np.zeros(0, int), *(places[subject] for subject in stale)]))
            yield Update(part, kept, points.iloc[rows], needed, _COST_OF_A_REWRITE + sum(costs[one] for one in stale))

    def _summary(self, evaluator: Evaluator, parts: Sequence[Part], tables: Mapping[str, Stored]) -> str:
        """A digest of these parts' keys, and of all that those would now follow from."""
        substances = self._substances(evaluator, (subject for part in parts for subject in part.keys))
        told, read = map(self._fingerprint, substances.values()), {name: one.sha256 for name, one in tables.items()}
        return digest(self._salt, "".join(told), read, [part.keys for part in parts])

    def anew(self, evaluator: Evaluator, points: pd.DataFrame, tables: Mapping[str, Stored]) -> Planned:
        """`tables` are those that the points come from."""
        found = Planned(list(self._parts(evaluator, points)), scored_own_models(points))
        parts = [one.part if isinstance(one, Update) else one for one in found.parts]
        summary = self._summary(evaluator, parts, tables)
        record = [summary, list(tables), [part.folder.name for part in parts], found.own_models]
        write_atomically(self._folder / f"{evaluator.name}.json", json.dumps(record).encode())
        return found

    def as_before(self, evaluator: Evaluator, inputs: Mapping[str, Stored]) -> Planned | None:
        """The last run's parts, if they are whole and nothing that they follow from has changed."""
        with suppress(OSError, ValueError, KeyError, TypeError):
            summary, names, folders, own_models = json.loads((self._folder / f"{evaluator.name}.json").read_bytes())
            paths = [self._folder / name for name in folders]
            parts = [Part(evaluator.name, path, *Shelf(path).recall(path / RECORD)) for path in paths]
            if summary == self._summary(evaluator, parts, {name: inputs[name] for name in names}):
                return Planned(parts, [tuple(pair) for pair in own_models])
        return None
