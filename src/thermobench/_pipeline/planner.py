"""Which parts the predictions have, and which subjects in them must be scored again."""

import hashlib
import math
import pickle
import zlib
from collections import Counter, defaultdict
from collections.abc import Collection, Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from thermobench._frames import in_one_piece
from thermobench._pipeline.digests import Rows, frame_digest, hashed
from thermobench._pipeline.frames import Frames
from thermobench._pipeline.liquids import Told
from thermobench._pipeline.parts import RECORD, Part, Update
from thermobench._pipeline.shelf import Shelf
from thermobench.chemistry.compound import SYSTEM_JOINER, components_in
from thermobench.evaluate.own_models import scored_own_models, with_own_values
from thermobench.evaluate.predictions import Evaluator, InTwoSteps, Needs
from thermobench.properties.knowledge import KNOWN_FROM, Knowledge

# Each part has a fixed overhead, so more than a few are made only to bound the memory.
_COST_OF_A_PART, _FEW_PARTS, _POINTS_OF_A_PART = 30_000, 8, 8_000
# In points: about what it costs to run every model once for a subject, and to rewrite a part.
_SUBJECT_COST, _COST_OF_A_REWRITE = 100, 500
_NO_ROWS = Rows("", 0)


@dataclass(frozen=True)
class Planned:
    parts: list[Part]
    updates: list[Update]
    # Each property and model of the user's that met one of the points.
    own_models: list[tuple[str, str]]


def _number_of_parts(evaluator: Evaluator, rows: Counter[str]) -> int:
    points = rows.total() * evaluator.points_of_a_row
    cost = points * evaluator.cost + len(rows) * _SUBJECT_COST
    return 2 ** math.ceil(math.log2(max(1, min(cost / _COST_OF_A_PART, _FEW_PARTS), points / _POINTS_OF_A_PART)))


def _place(kin: str, within: str, parts: int) -> int:
    """Kin share a part, or a few among many parts, so that one change rewrites few."""
    return (zlib.crc32(kin.encode()) + zlib.crc32(within.encode()) % math.ceil(parts / _FEW_PARTS)) % parts


class Planner:
    """Works from the digests of the subjects' rows, and loads only the rows that changed. `salt` is all else."""

    def __init__(self, folder: Path, salt: str, tables: Frames, knowledge: Knowledge) -> None:
        self._folder, self._salt, self._tables, self._knowledge = folder, salt, tables, knowledge
        self._known = [tables.rows_by_subject(name) for name in KNOWN_FROM]
        self._hashed: dict[int, str] = {}
        self._shared_digests: dict[tuple[Needs, str], str] = {}

    def _once(self, shared: Any) -> str:
        """Many compounds share a table of parameters, which the knowledge keeps alive."""
        if id(shared) not in self._hashed:
            self._hashed[id(shared)] = hashlib.sha256(pickle.dumps(shared)).hexdigest()
        return self._hashed[id(shared)]

    def _shared(self, needs: Needs, left_out_of: str) -> str:
        """A digest of the profiles and tables that a compound is told. They differ only where a fit left it out."""
        if (needs, left_out_of) not in self._shared_digests:
            tables = self._knowledge.tables_for(left_out_of, needs.tables)
            profiles = self._once(self._knowledge.profiles) if needs.profiles else ""
            self._shared_digests[needs, left_out_of] = hashed(
                profiles, *(name + self._once(table) for name, table in tables.items())
            )
        return self._shared_digests[needs, left_out_of]

    def _told(self, needs: Needs, key: str) -> str:
        """The digests of what `needs.substance` gives."""
        compounds, constants, curves = self._known
        return ",".join(
            (
                compounds.get(key, _NO_ROWS).digest,
                constants.get(key, _NO_ROWS).digest if needs.constants else "",
                curves.get(key, _NO_ROWS).digest if needs.curve else "",
                self._shared(needs, key if key in self._knowledge.left_out else ""),
            )
        )

    def _told_for_liquids(self, evaluator: Evaluator, ids: Collection[str]) -> dict[str, Told]:
        if not isinstance(steps := evaluator.predict, InTwoSteps):
            return {}
        needed = {key: steps.needs(self._knowledge, key) for key in ids}
        return {
            key: Told(needs.substance(self._knowledge, key), self._salt + self._told(needs, key))
            for key, needs in needed.items()
        }

    def _keys(self, evaluator: Evaluator, subjects: Collection[str], salt: str) -> dict[str, str]:
        """For each subject, a digest of all that its predictions depend on."""
        tables = [self._tables.rows_by_subject(name) for name in evaluator.tables]

        def rows_of(subject: str) -> str:
            return ",".join([table.get(subject, _NO_ROWS).digest for table in tables])

        told = {
            key: self._told(evaluator.needs(self._knowledge, key), key) + rows_of(key)
            for key in components_in(subjects)
        }
        return {one: hashed(salt, rows_of(one), *map(told.__getitem__, one.split(SYSTEM_JOINER))) for one in subjects}

    def _parts(self, evaluator: Evaluator, salt: str) -> Iterator[tuple[Part, list[str] | None]]:
        """Each part with its unchanged subjects; None if it is as it was.

        A subject's part follows from what it is, so the rows come in one order whatever was redone.
        """
        rows, shares = Counter[str](), defaultdict[int, dict[str, str]](dict)
        for name in evaluator.tables:
            rows.update({subject: one.size for subject, one in self._tables.rows_by_subject(name).items()})
        number = _number_of_parts(evaluator, rows)
        for subject, key in self._keys(evaluator, rows, salt).items():
            shares[_place(*evaluator.kinship(self._knowledge, subject), number)][subject] = key
        for place, keys in sorted(shares.items()):
            folder = self._folder / f"{evaluator.name}-{place}-of-{number}"
            before, tables = Shelf(folder).recall(folder / RECORD)
            kept = [subject for subject, key in keys.items() if before and before.get(subject) == key]
            yield Part(evaluator.name, folder, keys, tables), None if before == keys else kept

    def _updates(
        self, evaluator: Evaluator, changed: list[tuple[Part, list[str]]], points: pd.DataFrame
    ) -> Iterator[Update]:
        points, places = in_one_piece(points), points.groupby("subject_id").indices
        for part, kept in changed:
            stale = (part.keys.keys() - kept) & places.keys()
            rows = np.sort(np.concatenate([np.zeros(0, int), *(places[subject] for subject in stale)]))
            ids = components_in(stale)
            told = {key: evaluator.needs(self._knowledge, key).substance(self._knowledge, key) for key in ids}
            cost = _COST_OF_A_REWRITE + rows.size * evaluator.cost + len(stale) * _SUBJECT_COST
            yield Update(part, kept, points.iloc[rows], told, self._told_for_liquids(evaluator, ids), cost)

    def _with_own_models(self, evaluator: Evaluator) -> tuple[pd.DataFrame | None, list[tuple[str, str]], str]:
        """If the user has such models: all the points, the models that met one, and a digest of both.

        A model gets rows for every subject once it meets any point, so here the subjects are not independent.
        """
        own = self._tables["own_values"]
        own = own[own["property"].isin(evaluator.properties)]
        if own.empty or not evaluator.takes_own_models:
            return None, [], ""
        points = with_own_values(evaluator.points(self._tables, self._knowledge), own)
        met = sorted(scored_own_models(points))
        return points, met, hashed(frame_digest(own), repr(met))

    def plan(self, evaluator: Evaluator) -> Planned:
        points, own_models, own_digest = self._with_own_models(evaluator)
        parts = list(self._parts(evaluator, self._salt + own_digest))
        updates = []
        if changed := [(part, kept) for part, kept in parts if kept is not None]:
            if points is None:
                stale = {subject for part, kept in changed for subject in part.keys.keys() - kept}
                points = evaluator.points(self._tables.only(stale | components_in(stale)), self._knowledge)
            updates = list(self._updates(evaluator, changed, points))
        return Planned([part for part, _ in parts], updates, own_models)
