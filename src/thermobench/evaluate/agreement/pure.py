"""Our answer for each kind of row on a pure compound."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import partial

import numpy as np
import pandas as pd

from thermobench._arrays import Array, Indices, Mask
from thermobench._declarations import PROPERTIES, Kind, Property, properties_of
from thermobench._units import ATM, MAX_PRESSURE
from thermobench.chemistry.structure import molar_mass
from thermobench.curate.constants import MOLAR_MASS_TOLERANCE, TOLERANCES
from thermobench.curate.curves import errors
from thermobench.curate.curves.causes import OVER_THE_SOLID, likely_cause
from thermobench.curate.curves.sources import Source
from thermobench.curate.curves.unstated_phase import over_the_solid
from thermobench.curate.imported_curves import curve_function
from thermobench.evaluate.agreement.beside import BANDS_TOLERATED, Beside, Cause, Known
from thermobench.ingest.reading import OF_THE_STABLE_CRYSTAL
from thermobench.models.base import Substance
from thermobench.models.solids.freezing import solids_of
from thermobench.models.vapor_pressure.liquid_curve import LiquidCurve
from thermobench.properties.fluid import curve_of
from thermobench.properties.liquid import curve_of_property
from thermobench.properties.solid import solid_curve

Comparison = Callable[[pd.DataFrame, Substance, Known], Iterator[Beside]]
# An estimated critical constant may be this many times as far off as two measured ones.
_ESTIMATED = 3.0
# A curve that states no range is compared where ours has these pressures.
_USUAL_RANGE_PA = np.array([1e4, ATM])
# Sound papers differ by this much: in K on a melting point, and as a share on its enthalpy.
_MELTING_SCATTER_K, _FUSION_SCATTER = 1.0, 0.03


def _where(rows: pd.DataFrame, column: str, applies: Mask) -> Array:
    return np.where(applies, rows[column].to_numpy(float), np.nan)


def _on_the_curve(what: str, kind: str, t: Array, p: Array, curve: LiquidCurve, is_series: bool = True) -> Beside:
    """By the test, and with the causes, that a refresh has for a source."""
    ours, of_kind = curve.ln_p_continued(t), errors.KINDS[kind]
    band = curve.ln_uncertainty(np.clip(t, curve.t_low, curve.tc))
    error = np.maximum(of_kind.times_a_paper * errors.paper_error(ours), of_kind.floor)

    def diagnose(at: Indices) -> Cause:
        at = at[np.argsort(t[at])]
        return likely_cause(Source(kind, "", at, t[at], np.log(p[at]), error[at], np.zeros(at.size, bool)), curve)

    return Beside(what, "Pa", p, np.exp(ours), band, True, np.hypot(band, 3 * error), is_series, diagnose)


def _seem_solid(rows: pd.DataFrame, substance: Substance) -> Mask:
    """The points whose phase is not stated, and that fit the solid's curve and not the liquid's."""
    t, ln_p = rows["temperature_k"].to_numpy(), np.log(rows["pressure_pa"].to_numpy())
    found = np.zeros(len(rows), bool)
    if (
        substance.solid
        and substance.curve
        and substance.curve.own_band
        and (t < substance.solid.melting_point.value).any()
    ):
        ratio = np.where(rows["phase_assumed"].fillna(False), substance.solid.ln_ratio(t), np.nan)
        for at in rows.groupby(["file", "source_id", "dataset"], dropna=False).indices.values():
            found[at] = over_the_solid(t[at], ln_p[at], errors.paper_error(ln_p[at]), ratio[at], substance.curve)
    return found


def _vapor_pressures(rows: pd.DataFrame, substance: Substance, _: Known) -> Iterator[Beside]:
    t, curve, is_solid = rows["temperature_k"].to_numpy(), curve_of(substance), (rows["phase"] == "solid").to_numpy()
    seem_solid = _seem_solid(rows, substance)
    yield _on_the_curve("points", "paper", t, _where(rows, "pressure_pa", ~is_solid & ~seem_solid), curve)
    if seem_solid.any():
        found = _on_the_curve("points below melting", "paper", t, _where(rows, "pressure_pa", seem_solid), curve)
        yield replace(found, diagnose=lambda _: OVER_THE_SOLID, is_wrong=True)
    if is_solid.any():
        solid = solid_curve(substance)
        ours = np.where(solid.covers(t), solid(t), np.nan)
        yield Beside("sublimation points", "Pa", _where(rows, "pressure_pa", is_solid), ours, solid.ln_uncertainty(t))


def _curves(rows: pd.DataFrame, substance: Substance, _: Known) -> Iterator[Beside]:
    """Each at the end or the middle of its range where it is farthest from ours."""
    curve, points = curve_of(substance), []
    for row in rows.itertuples():
        ends = [row.t_min_k, row.t_max_k] if row.t_min_k < row.t_max_k else curve.temperature(_USUAL_RANGE_PA)
        t = np.clip(np.linspace(ends[0], ends[1], 3), curve.t_low, curve.tc)
        # A curve that gives no number is far off.
        p = np.clip(np.nan_to_num(curve_function(row)(t)), 1e-300, 1e300)
        worst = np.argmax(_on_the_curve("", "published_curve", t, p, curve).misses)
        points.append((t[worst], p[worst]))
    t, p = np.array(points).T
    yield _on_the_curve("published curve", "published_curve", t, p, curve, is_series=False)


def _enthalpies(rows: pd.DataFrame, substance: Substance, _: Known) -> Iterator[Beside]:
    t, curve, is_solid = rows["temperature_k"].to_numpy(), curve_of(substance), (rows["phase"] == "solid").to_numpy()
    values = partial(_where, rows, PROPERTIES["vaporization_enthalpy"].column)
    inside = np.where(curve.covers(t), t, np.nan)
    yield Beside("enthalpy", "J/mol", values(~is_solid), curve.enthalpy(inside), curve.enthalpy_uncertainty(inside))
    if is_solid.any():
        solid = solid_curve(substance)
        ours = np.where(solid.covers(t), solid.enthalpy(t), np.nan)
        yield Beside("enthalpy of sublimation", "J/mol", values(is_solid), ours, solid.enthalpy_uncertainty(t))


def _constants(rows: pd.DataFrame, substance: Substance, _: Known) -> Iterator[Beside]:
    """Each by itself, so that a wrong one hides no other."""
    masses = rows["stated_molar_mass_g_mol"].to_numpy(float)
    band = MOLAR_MASS_TOLERANCE / BANDS_TOLERATED
    yield Beside("molar mass", "g/mol", masses, molar_mass(substance.smiles), band, is_ratio=False, is_series=False)
    curve = curve_of(substance)
    tb = float(curve.temperature(ATM))
    band, values = curve.ln_uncertainty(tb) / curve.slope(tb), rows["tb_k"].to_numpy(float)
    causes = _on_the_curve("", "boiling_point", values, np.full(len(rows), ATM), curve).diagnose
    yield Beside("boiling point", "K", values, tb, band, False, TOLERANCES["tb_k"] * tb, False, causes)
    of_the_curve = {"tc_k": curve.tc, "pc_pa": curve.pc, "omega": -1 - np.log10(curve(0.7 * curve.tc) / curve.pc)}
    for one in (PROPERTIES[name] for name in ("tc", "pc", "omega")):
        known = substance.constants.get(one.column)
        ours, times = (
            (known.value, 1) if known and known.origin == "measured" else (of_the_curve[one.column], _ESTIMATED)
        )
        band, values = times * TOLERANCES[one.column] / BANDS_TOLERATED, rows[one.column].to_numpy(float)
        yield Beside(one.label, one.unit * bool(one.dimension), values, ours, band, one.error == "ln", is_series=False)


def _fusion(rows: pd.DataFrame, substance: Substance, _: Known) -> Iterator[Beside]:
    """A change between crystals is not compared."""
    (solid,), melts = solids_of([substance]), rows["change"].isin(OF_THE_STABLE_CRYSTAL).to_numpy()
    point, enthalpy = solid.melting_point, solid.enthalpy
    t, band = rows["temperature_k"].to_numpy(float), 2 * np.hypot(point.error, _MELTING_SCATTER_K)
    yield Beside("melting point", "K", t, np.where(melts, point.value, np.nan), band, is_ratio=False, is_series=False)
    values, band = (
        rows["enthalpy_j_mol"].to_numpy(float),
        2 * np.hypot(enthalpy.error / enthalpy.value, _FUSION_SCATTER),
    )
    yield Beside("enthalpy of fusion", "J/mol", values, np.where(melts, enthalpy.value, np.nan), band, is_series=False)


def _of_a_liquid(declared: Property, rows: pd.DataFrame, substance: Substance, known: Known) -> Iterator[Beside]:
    (curves,) = known.liquids([substance])
    t, curve = (
        _where(rows, "temperature_k", ~(rows["pressure_pa"] > MAX_PRESSURE)),
        curve_of_property(curves, declared.name),
    )
    yield Beside(declared.label, declared.unit, rows[declared.column].to_numpy(float), curve(t), curve.uncertainty(t))
    if "kinematic_viscosity_m2_s" in rows:
        values, ours = (
            rows["kinematic_viscosity_m2_s"].to_numpy(float),
            curve(t) / curve_of_property(curves, "density")(t),
        )
        yield Beside("kinematic viscosity", "m2/s", values, ours, curve.uncertainty(t))


OF_PURE_COMPOUNDS: dict[str, Comparison] = {
    "vapor_pressure": _vapor_pressures,
    "published_curves": _curves,
    "published_correlations": _curves,
    "vaporization_enthalpy": _enthalpies,
    "constants": _constants,
    "fusion": _fusion,
    **{one.table: partial(_of_a_liquid, one) for one in properties_of(Kind.LIQUID)},
}
