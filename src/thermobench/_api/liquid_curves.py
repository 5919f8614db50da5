"""A compound's five liquid properties: those that a snapshot holds, and the others evaluated on demand."""

from collections.abc import Mapping, Sequence
from functools import cache

import pandas as pd

from thermobench._cells import row_dicts
from thermobench._errors import DomainError
from thermobench.curate.liquids.compound import Liquid, is_fatty
from thermobench.curate.liquids.sources import gather
from thermobench.curate.liquids.tables import as_liquids, fitted_series, shipped_series
from thermobench.curate.schemas import TABLES
from thermobench.models.base import Substance
from thermobench.models.liquids.curve import PropertyCurve, property_curve_of
from thermobench.models.liquids.dependence import DEPENDENCES
from thermobench.models.liquids.series import Series
from thermobench.properties.liquid import Curves
from thermobench.store.snapshots import Snapshot


@cache
def _shipped(bundled: bool) -> Mapping[str, Series]:
    return fitted_series(shipped_series()[: None if bundled else 0])


def _evidence(substances: Sequence[Substance], bundled: bool) -> pd.DataFrame:
    if not substances:
        return gather({name: TABLES[name].conform(None) for name in (*DEPENDENCES, "handbook_liquids")})
    from thermobench._api.unstored import liquid_evidence

    return liquid_evidence([one.compound for one in substances], bundled)


def _curve_or_reason(liquid: Liquid, name: str) -> PropertyCurve | str:
    try:
        return liquid.curve(name)
    except DomainError as error:
        return str(error)


def looked_up(substances: Sequence[Substance], snapshot: Snapshot | None, bundled: bool) -> dict[str, Curves]:
    """A snapshot has a curve wherever its compound has evidence. One of an earlier format has none."""
    snapshot = snapshot if snapshot and snapshot.has_solids else None
    ids = {"compound_id": [one.compound.compound_id for one in substances]}
    held = set(snapshot.rows("compounds", ids)["compound_id"]) if snapshot else set()
    rows = row_dicts(snapshot.rows("property_curves", ids)) if snapshot else []
    stored = {(row["compound_id"], row["property"]): property_curve_of(row) for row in rows}
    unheld = [one for one in substances if one.compound.compound_id not in held]
    series: Mapping[str, Series] = {}
    if any(is_fatty(one.compound.smiles) for one in unheld):
        series = fitted_series(snapshot.read("property_series")) if snapshot else _shipped(bundled)
    liquids = as_liquids(substances, _evidence(unheld, bundled), series)
    return {
        key: {name: stored.get((key, name)) or _curve_or_reason(liquid, name) for name in DEPENDENCES}
        for key, liquid in zip(ids["compound_id"], liquids, strict=True)
    }
