"""Series that a paper printed under the wrong one of its compounds. Only here does one compound bear on another."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

import pandas as pd

from thermobench._frames import among
from thermobench.curate.curves.causes import CONTRADICTED
from thermobench.curate.curves.evaluation import USED, WRONG
from thermobench.curate.curves.evidence import SERIES_KINDS
from thermobench.curate.curves.tables import evaluate_compounds
from thermobench.curate.schemas.columns import Tables
from thermobench.curate.schemas.curves import LIQUID_CURVES
from thermobench.curate.stored import liquid_curves_by_id
from thermobench.models.vapor_pressure.liquid_curve import LiquidCurve

# A loose hit on some compound of a long paper would be chance, unless that compound's series is wrong too.
_CLOSE_HIT = 0.02


def _curves(evaluated: Tables, wanted: set[str]) -> dict[str, LiquidCurve]:
    curves = LIQUID_CURVES.conform(evaluated.get("curves"))
    return liquid_curves_by_id(curves[among(curves["compound_id"], wanted)])


def _miss(series: Any, curve: LiquidCurve) -> float:
    return float(abs(curve.ln_p(series.t_k) - series.ln_p))


def _fits(series: Any, curve: LiquidCurve | None) -> bool:
    return curve is not None and bool(_miss(series, curve) < curve.ln_uncertainty(series.t_k))


def _pairs(sources: pd.DataFrame) -> list[tuple[Any, Any]]:
    """Each series that is wrong for no known cause, with each series of another compound in its paper."""
    series = sources[sources["kind"].isin(SERIES_KINDS)]
    suspects = list(
        series[among(series["source_id"], series["source_id"][series["flag"] == CONTRADICTED])].itertuples()
    )
    return [
        (wrong, other)
        for wrong in suspects
        if wrong.flag == CONTRADICTED
        for other in suspects
        if other.source_id == wrong.source_id and other.compound_id != wrong.compound_id
    ]


def with_partners_set_aside(evaluated: Tables, evidence: pd.DataFrame, model: Path | None) -> Tables:
    """The other half of a swap may pass for sound alone. It is wrong if the two series fit only when exchanged."""
    if "sources" not in evaluated or evaluated["sources"].empty:
        return evaluated
    pairs, used = _pairs(evaluated["sources"]), evaluated["sources"][evaluated["sources"]["status"] == USED]
    curves = _curves(evaluated, {wrong.compound_id for wrong, _ in pairs})
    # A series that any other source bears out is no partner.
    alone = used.groupby("compound_id")["source_id"].nunique() == 1
    for wrong, other in pairs:
        if other.status != USED or not alone[other.compound_id] or not _fits(other, curves.get(wrong.compound_id)):
            continue
        own = evidence[evidence["compound_id"] == other.compound_id]
        again = evaluate_compounds(own.assign(swapped=own["source_id"] == other.source_id), model)
        without = _curves(again, {other.compound_id}).get(other.compound_id)
        if _fits(wrong, without) and not _fits(other, without):
            evaluated = {
                name: pd.concat([rows[rows["compound_id"] != other.compound_id], again[name]], ignore_index=True)
                for name, rows in evaluated.items()
            }
    return evaluated


def with_swaps_named(evaluated: Tables, names: Mapping[str, str]) -> pd.DataFrame:
    """The sources. Where a wrong series lies on the curve of another compound of its paper, its reason says so."""
    sources = evaluated.get("sources", pd.DataFrame())
    if sources.empty:
        return sources
    pairs, reasons = _pairs(sources), sources["reason"].copy()
    curves = _curves(evaluated, {other.compound_id for _, other in pairs})
    for wrong, other in pairs:
        curve = curves.get(other.compound_id)
        if curve and (_fits(wrong, curve) if other.status == WRONG else _miss(wrong, curve) < _CLOSE_HIT):
            seen = wrong.reason.partition(":")[0]
            reasons[wrong.Index] = f"{seen}, and fits {names[other.compound_id]} of the same paper: swapped?"
    return sources.assign(reason=reasons)
