"""The liquids behind a part's bubble points, kept so that a new vapor pressure does not solve them again."""

from collections import defaultdict
from collections.abc import Mapping
from typing import NamedTuple

import numpy as np
import pyarrow as pa

from thermobench._pipeline.digests import hashed
from thermobench.chemistry.compound import SYSTEM_JOINER
from thermobench.curate.schemas.working import SOLVED_LIQUIDS
from thermobench.evaluate.predictions import Group, InTwoSteps, Solved, Substances
from thermobench.models.base import Substance


class Told(NamedTuple):
    """What the models of the liquid are told of a compound, and a digest of it."""

    substance: Substance
    digest: str


def _by_key(table: pa.Table) -> dict[str, list[Solved]]:
    found = defaultdict(list)
    for row in table.to_pylist():
        row["activities"] = np.array(row["activities"], float)
        found[row["key"]].append(Solved(*(row[name] for name in Solved._fields)))
    return found


class Liquids:
    def __init__(self, steps: InTwoSteps, told: Mapping[str, Told], earlier: pa.Table | None) -> None:
        self._steps, self._told = steps, told
        self._earlier = {} if earlier is None else _by_key(earlier)
        self._rows: list[dict[str, object]] = []

    def solve(self, group: Group, _substances: Substances) -> list[Solved]:
        """It is told only what the key covers."""
        system, states = group["subject_id"][0], self._steps.states(group)
        told = {one: self._told[one] for one in system.split(SYSTEM_JOINER)}
        key = hashed(system, group["basis"][0], states.tobytes().hex(), *(one.digest for one in told.values()))
        substances = {name: one.substance for name, one in told.items()}
        liquids = self._earlier.get(key) or list(self._steps.solve(group, substances))
        self._rows += [{"subject_id": system, "key": key, **one._asdict()} for one in liquids]
        return liquids

    def used(self) -> pa.Table:
        """All that `solve` has given."""
        return pa.Table.from_pylist(self._rows, SOLVED_LIQUIDS.arrow_schema())
