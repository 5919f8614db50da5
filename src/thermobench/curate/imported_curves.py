"""Curves that files give as constants: their points as evidence, and the checks that a slip in them shows in."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from thermobench._arrays import Array
from thermobench._units import ATM
from thermobench.chemistry.compound import SKELETON
from thermobench.models.vapor_pressure.conventions import LETTERS, Equation, Pressure
from thermobench.models.vapor_pressure.curves import Curve, nodes_between
from thermobench.models.vapor_pressure.liquid_curve import LiquidCurve

CURVE_TABLES = ("published_curves", "published_correlations")
_PLACE = ["compound_id", "source_id", "file", "row"]
# A sound curve boils within this share of Tb, beyond the uncertainty of our own.
_BOILING_TOLERANCE = 0.02
# Two compounds' curves that differ by less, in ln P, all along a range have one origin.
_SAME_CURVE = 0.001
_SEARCH_K = np.geomspace(2.0, 3000.0, 1500)


@dataclass(frozen=True)
class _Curve:
    row: Any
    function: Pressure

    def __call__(self, t: Array) -> Array:
        with np.errstate(all="ignore"):
            return self.function(t)

    @property
    def place(self) -> dict[str, Any]:
        return {name: getattr(self.row, name) for name in _PLACE}

    def covers(self, t: Any, margin: float) -> Any:
        """A curve that states no range claims every temperature."""
        return np.logical_not((t < self.row.t_min_k - margin) | (t > self.row.t_max_k + margin))


def curve_function(row: Any) -> Pressure:
    """Of a row of either table."""
    if not hasattr(row, "convention"):
        return Curve("antoine", (row.a, row.b, row.c), row.t_min_k, row.t_max_k)
    constants = {name: getattr(row, name) for name in LETTERS} | {"tc": row.tc_k, "pc": row.pc_pa}
    return Equation.parse(row.convention).curve({name: one for name, one in constants.items() if np.isfinite(one)})


def _curves(tables: Mapping[str, pd.DataFrame]) -> Iterator[_Curve]:
    return (_Curve(row, curve_function(row)) for name in CURVE_TABLES for row in tables[name].itertuples())


def curve_points(tables: Mapping[str, pd.DataFrame]) -> pd.DataFrame:
    """A few points along each curve that states its range."""
    rows = []
    for curve in _curves(tables):
        if curve.row.t_min_k < curve.row.t_max_k:
            t = nodes_between(np.array(curve.row.t_min_k), np.array(curve.row.t_max_k))
            points = zip(t, curve(t), strict=True)
            rows += [curve.place | {"temperature_k": at, "pressure_pa": p} for at, p in points if 1e-30 < p < 1e9]
    return pd.DataFrame(rows, columns=[*_PLACE, "temperature_k", "pressure_pa"]).assign(kind="published_curve")


def _boils_elsewhere(curve: _Curve, ours: LiquidCurve) -> str | None:
    tb = float(ours.temperature(ATM))
    if not (tb > 0 and curve.covers(tb, margin=0.05 * tb)):
        return None
    uncertainty = _BOILING_TOLERANCE * tb + float(ours.ln_uncertainty(tb) / ours.slope(tb))
    below, above = curve(np.array([tb - uncertainty, min(tb + uncertainty, ours.tc - 1)]))
    if below <= ATM <= above:
        return None
    boiling = _SEARCH_K[curve(_SEARCH_K) >= ATM]
    seen = f"boils at {boiling[0]:.0f} K" if boiling.size else "never reaches 1 atm"
    return f"this curve {seen}, and {curve.row.compound} at {tb:.0f} K: a typing slip, or another convention?"


def _original(curve: _Curve, others: pd.DataFrame) -> str | None:
    """Stereoisomers share the first block of their InChIKey, and may well share a curve."""
    t = others["temperature_k"].to_numpy(float)
    with np.errstate(all="ignore"):
        is_same = np.abs(np.log(curve(t) / others["pressure_pa"].to_numpy(float))) < _SAME_CURVE
    is_same &= (others["skeleton"] != curve.row.compound_id[:SKELETON]).to_numpy()
    if not is_same.any():
        return None
    for _, points in others[is_same].groupby(_PLACE, dropna=False):
        first = points.iloc[0]
        if len(points) == first["n_points"] > 2:
            return f"this curve is that of {first['compound']} in {first['source_id']}: is one copied from the other?"
    return None


def curve_flags(tables: Mapping[str, pd.DataFrame], ours: Mapping[str, LiquidCurve]) -> pd.DataFrame:
    """Rows for the flags table. The `tables` are the two of curves, with `handbook_curves` and `compounds`."""
    names = tables["compounds"].set_index("compound_id")["name"]
    imported = curve_points(tables)
    imported["compound"] = imported["compound_id"].map(names)
    others = pd.concat([tables["handbook_curves"].query("kind != 'sublimation_curve'"), imported], ignore_index=True)
    others["n_points"] = others.groupby(_PLACE, dropna=False)["temperature_k"].transform("size")
    others["skeleton"] = others["compound_id"].astype("str").str[:SKELETON]
    rows = []
    for curve in _curves(tables):
        own = ours.get(curve.row.compound_id)
        found = {"boiling_point": own and _boils_elsewhere(curve, own), "copied": _original(curve, others)}
        rows += [curve.place | {"kind": kind, "message": message} for kind, message in found.items() if message]
    return pd.DataFrame(rows, columns=[*_PLACE, "kind", "message"])
