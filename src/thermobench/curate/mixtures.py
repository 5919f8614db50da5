"""Verdicts on mixture data: compositions, end points, and the Gibbs-Duhem equation."""

from collections import Counter
from collections.abc import Mapping

import numpy as np
import pandas as pd

from thermobench._arrays import Array
from thermobench._units import MAX_CLOSURE, MAX_PRESSURE
from thermobench.chemistry.compound import Compound
from thermobench.chemistry.family import ACIDS
from thermobench.chemistry.structure import heavy_atoms
from thermobench.curate.flash_points import with_flash_verdicts
from thermobench.curate.screening import judge
from thermobench.curate.stored import compounds_by_id, liquid_curves_by_id
from thermobench.models.vapor_pressure.liquid_curve import LiquidCurve

_END_POINT_TOLERANCE = 0.05
_ALL_BUT_PURE, _FAR = 0.99, 0.2
# Van Ness (Pure Appl. Chem. 67, 1995, 859) grades up to 0.225; beyond is his worst class.
_MAX_RESIDUAL = 0.225
_FEWEST_COMPOSITIONS = 5
_ATHERMAL_MARGIN = 3.0
_SERIES = ["system_id", "source_id", "file", "dataset", "compound_id_1"]


def van_ness_residual(x1: Array, ln_gamma: Array) -> float:
    """Fit gE/RT by Redlich-Kister. If the data obey Gibbs-Duhem, its slope is their ln(gamma1/gamma2)."""
    x2, u = 1 - x1, 2 * x1 - 1
    powers = np.arange(min(4, x1.size - 3))
    terms, lower = u[:, None] ** powers, u[:, None] ** np.maximum(powers - 1, 0)
    excess = x1 * ln_gamma[:, 0] + x2 * ln_gamma[:, 1]
    constants = np.linalg.lstsq((x1 * x2)[:, None] * terms, excess)[0]
    slope = (2 * (x1 * x2)[:, None] * powers * lower - u[:, None] * terms) @ constants
    return float(np.sqrt(np.mean((ln_gamma[:, 0] - ln_gamma[:, 1] - slope) ** 2)))


def _end_points(frame: pd.DataFrame, curves: Mapping[str, LiquidCurve]) -> pd.DataFrame:
    for n in (1, 2, 3):
        ends, reasons = frame[frame[f"x{n}"] == 1], {}
        t, p = ends["temperature_k"].to_numpy(), ends["pressure_pa"].to_numpy()
        for key, at in ends.groupby(f"compound_id_{n}").indices.items():
            if curve := curves.get(key):
                off = np.log(p[at] / curve(t[at]))
                is_off = np.abs(off) > np.maximum(curve.ln_uncertainty(t[at]), _END_POINT_TOLERANCE)
                for row, by in zip(ends.index[at[is_off]], off[is_off], strict=True):
                    reasons[row] = f"this end point is {100 * np.expm1(by):+.0f} % from the pure compound's curve"
        found = pd.Series(reasons, dtype="str").reindex(frame.index)
        frame = judge(frame, found.notna(), "outlier", found)
    return frame


def _exchanged(frame: pd.DataFrame, curves: Mapping[str, LiquidCurve]) -> pd.DataFrame:
    """A series whose pure end lies on the other component's curve, and far from its own, has the two exchanged."""
    is_exchanged, t, ln_p = np.zeros(len(frame), bool), frame["temperature_k"].to_numpy(), np.log(frame["pressure_pa"])
    for own, other in ((1, 2), (2, 1)):
        x = frame[f"x{own}"].to_numpy()
        ends = np.flatnonzero(frame["x3"].isna() & (x >= _ALL_BUT_PURE))
        for keys, places in frame.iloc[ends].groupby([f"compound_id_{own}", f"compound_id_{other}"]).indices.items():
            if all(key in curves for key in keys):
                at = ends[places]
                from_own, from_other = (ln_p.to_numpy()[at] - curves[key].ln_p(t[at]) for key in keys)
                # A trace of a light component raises the pressure, but no trace lowers it.
                is_far = (from_own < -_FAR) | ((from_own > _FAR) & (x[at] == 1))
                is_exchanged[at] = is_far & (np.abs(from_other) < _END_POINT_TOLERANCE)
    series = [frame[name] for name in _SERIES]
    in_series = pd.Series(is_exchanged, frame.index).groupby(series, dropna=False, sort=False).transform("any")
    return judge(frame, in_series, "outlier", "its series ends on the other component's curve: are the two exchanged?")


def _gibbs_duhem(frame: pd.DataFrame, curves: Mapping[str, LiquidCurve], acids: set[str]) -> pd.DataFrame:
    # Near either end, a small error in y is a large one in gamma.
    inner = (
        (frame["status"] == "accepted")
        & frame["x3"].isna()
        & frame["x1"].between(0.05, 0.95)
        & frame["y1"].between(0.001, 0.999)
        & (frame["y_origin"] != "calculated")
    )
    rows, residuals = frame[inner].fillna({"dataset": ""}), np.full(inner.sum(), np.nan)
    t, p, x, y = (rows[name].to_numpy() for name in ("temperature_k", "pressure_pa", ["x1", "x2"], ["y1", "y2"]))
    ids = rows[["compound_id_1", "compound_id_2"]].to_numpy()
    for at in rows.groupby(_SERIES).indices.values():
        # An acid's vapor is far from ideal, so the test would blame the data for the model's fault.
        testable = all(key in curves and key not in acids for key in ids[at[0]])
        if not testable or at.size < _FEWEST_COMPOSITIONS:
            continue
        fixed = t if len(set(t[at].tolist())) < len(set(p[at].tolist())) else p
        for level in (level for level, n in Counter(fixed[at].tolist()).items() if n >= _FEWEST_COMPOSITIONS):
            one = at[fixed[at] == level]
            is_enough = len(set(x[one, 0].tolist())) >= _FEWEST_COMPOSITIONS
            if is_enough and not any(curves[key].regime(t[one]).any() for key in ids[at[0]]):
                saturation = np.column_stack([curves[key](t[one]) for key in ids[at[0]]])
                residuals[one] = van_ness_residual(x[one, 0], np.log(y[one] * p[one, None] / x[one] / saturation))
    frame = frame.assign(consistency_rms=pd.Series(residuals, rows.index))
    return judge(frame, frame["consistency_rms"] > _MAX_RESIDUAL, "outlier", "its series fails the Gibbs-Duhem test")


def _below_the_athermal_limit(frame: pd.DataFrame, compounds: Mapping[str, Compound]) -> pd.DataFrame:
    """A hydrocarbon forms no bonds with its solvent, so only their sizes can bring its gamma below one.

    Flory and Huggins give that limit. A series that passes it threefold has a wrong unit or basis throughout.
    """

    def limit(solute: Compound, solvent: Compound) -> float:
        if solute.family != "hydrocarbon" or not solvent.smiles:
            return 0.0
        ratio = heavy_atoms(str(solute.smiles)) / heavy_atoms(solvent.smiles)
        return float(ratio * np.exp(1 - ratio))

    pairs = list(zip(frame["compound_id_solute"].tolist(), frame["compound_id_solvent"].tolist(), strict=True))
    limits = {pair: limit(*map(compounds.__getitem__, pair)) for pair in set(pairs)}
    lowest = pd.Series([limits[pair] for pair in pairs], frame.index, dtype=float)
    is_impossible = (_ATHERMAL_MARGIN * frame["gamma_inf"] < lowest).astype(float).where(lowest > 0)
    share = is_impossible.groupby([frame["source_id"], frame["compound_id_solvent"]]).transform("mean")
    reason = "in this solvent, its paper's hydrocarbons are far below what their sizes allow: a wrong unit or basis?"
    return judge(frame, share > 0.5, "outlier", reason)


def with_closure_verdicts(frame: pd.DataFrame) -> pd.DataFrame:
    off = frame["closure"][frame["closure"].abs() > MAX_CLOSURE]
    return judge(
        frame, off.notna(), "outlier", off.map(lambda by: f"its fractions add up to {1 + by:.3g}").astype("str")
    )


def curate_mixture(name: str, tables: Mapping[str, pd.DataFrame]) -> pd.DataFrame:
    """One screened table with its verdicts. Only bubble and flash points are judged by the `liquid_curves`."""
    frame, compounds = with_flash_verdicts(tables) if name == "flash_point" else tables[name], tables["compounds"]
    frame = with_closure_verdicts(frame) if "closure" in frame else frame
    if name == "idac":
        frame = _below_the_athermal_limit(frame, compounds_by_id(compounds))
    if name == "bubble_point":
        by_id = liquid_curves_by_id(tables["liquid_curves"])
        frame = _end_points(_exchanged(frame, by_id), by_id)
        compressed = frame["pressure_pa"] > MAX_PRESSURE
        frame = judge(frame, compressed, "not_refined", "above 1 MPa, where the vapor is far from ideal")
        frame = _gibbs_duhem(frame, by_id, set(compounds.loc[compounds["family"].isin(ACIDS), "compound_id"]))
    return frame
