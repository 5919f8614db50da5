"""The liquids behind a part's bubble points, kept so that a new vapor pressure does not solve them again."""

from collections import defaultdict
from collections.abc import Iterator, Mapping
from typing import NamedTuple

import numpy as np
import pyarrow as pa

from thermobench._pipeline.digests import hashed
from thermobench.chemistry.compound import SYSTEM_JOINER
from thermobench.curate.schemas.working import SOLVED_LIQUIDS
from thermobench.evaluate.predictions import Group, LiquidStep, Outcome, Solved, Substances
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
    def __init__(self, step: LiquidStep, told: Mapping[str, Told], earlier: pa.Table | None) -> None:
        self._step, self._told = step, told
        self._earlier = {} if earlier is None else _by_key(earlier)
        self._rows: list[dict[str, object]] = []

    def predict(self, group: Group, substances: Substances) -> Iterator[Outcome]:
        system, basis, states = group["subject_id"][0], group["basis"][0], self._step.states(group)
        told = [self._told[one] for one in system.split(SYSTEM_JOINER)]
        key = hashed(system, basis, states.tobytes().hex(), *(one.digest for one in told))
        liquids = self._earlier.get(key) or list(self._step.solve([one.substance for one in told], states, basis))
        self._rows += [{"subject_id": system, "key": key, **one._asdict()} for one in liquids]
        return self._step.finish(liquids, group, substances)

    def used(self) -> pa.Table:
        """All that `predict` has solved or found."""
        return pa.Table.from_pylist(self._rows, SOLVED_LIQUIDS.arrow_schema())
