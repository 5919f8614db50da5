"""Series that a paper printed under the wrong one of its compounds. Only here does one compound bear on another."""

from collections import defaultdict
from collections.abc import Mapping
from typing import Any

import pandas as pd

from thermobench._frames import among, of_compounds
from thermobench.curate.curves.causes import CONTRADICTED
from thermobench.curate.curves.evaluation import USED, WRONG
from thermobench.curate.curves.evidence import SERIES_KINDS
from thermobench.curate.schemas.columns import Tables
from thermobench.curate.stored import liquid_curves_by_id
from thermobench.models.vapor_pressure.liquid_curve import LiquidCurve

# A series that is wrong, and one of another compound in its paper. Each is a row of the evaluation's `sources`.
Pair = tuple[Any, Any]
# A loose hit on some compound of a long paper would be chance, unless that compound's series is wrong too.
_CLOSE_HIT = 0.02


def _curves(evaluated: Tables, wanted: set[str]) -> Mapping[str, LiquidCurve]:
    curves = evaluated.get("curves", pd.DataFrame())
    return liquid_curves_by_id(of_compounds(curves, wanted)) if len(curves) else {}


def _miss(series: Any, curve: LiquidCurve) -> float:
    return float(abs(curve.ln_p(series.t_k) - series.ln_p))


def _fits(series: Any, curve: LiquidCurve | None) -> bool:
    return curve is not None and bool(_miss(series, curve) < curve.ln_uncertainty(series.t_k))


def _pairs(sources: pd.DataFrame) -> list[Pair]:
    """Each series that is wrong for no known cause, with each series of another compound in its paper."""
    series, papers = sources[among(sources["kind"], SERIES_KINDS)], defaultdict(list)
    for one in series[among(series["source_id"], series["source_id"][series["flag"] == CONTRADICTED])].itertuples():
        papers[one.source_id].append(one)
    return [
        (wrong, other)
        for paper in papers.values()
        for wrong in paper
        if wrong.flag == CONTRADICTED
        for other in paper
        if other.compound_id != wrong.compound_id
    ]


def suspected_swaps(evaluated: Tables) -> list[Pair]:
    """The other half of a swap may pass for sound alone. It is suspected if it lies on the wrong one's curve."""
    if (sources := evaluated.get("sources", pd.DataFrame())).empty:
        return []
    pairs = [(wrong, other) for wrong, other in _pairs(sources) if other.status == USED]
    curves = _curves(evaluated, {wrong.compound_id for wrong, _ in pairs})
    # A series that any other source bears out is no partner.
    papers = sources[sources["status"] == USED].groupby("compound_id")["source_id"].nunique().to_dict()
    return [
        (wrong, other)
        for wrong, other in pairs
        if papers[other.compound_id] == 1 and _fits(other, curves.get(wrong.compound_id))
    ]


def as_swapped(evidence: pd.DataFrame, papers: Mapping[str, str]) -> pd.DataFrame:
    """With each compound's series of one paper marked as another compound's."""
    return evidence.assign(swapped=evidence["source_id"] == evidence["compound_id"].map(papers))


def with_partners_set_aside(evaluated: Tables, suspects: list[Pair], again: Tables) -> Tables:
    """A partner is wrong if the two series fit only when exchanged. `again` has evaluated the partners `as_swapped`."""
    curves = _curves(again, {other.compound_id for _, other in suspects})
    partners = {
        other.compound_id
        for wrong, other in suspects
        if _fits(wrong, without := curves.get(other.compound_id)) and not _fits(other, without)
    }
    if not partners:
        return evaluated
    return {
        name: pd.concat(
            [rows[~among(rows["compound_id"], partners)], of_compounds(again.get(name, rows[:0]), partners)],
            ignore_index=True,
        )
        for name, rows in evaluated.items()
    }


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
