"""Our answer for each kind of row on a mixture. The blend has its components in the order of the rows."""

from collections.abc import Callable, Iterator

import numpy as np
import pandas as pd

from thermobench._arrays import Array
from thermobench._units import MAX_PRESSURE
from thermobench.evaluate.agreement.beside import Beside
from thermobench.models.flash_point import liaw
from thermobench.models.flash_point.pure import PURE_FLASH_ERROR_K, pure_flash_point
from thermobench.models.mixtures.liquid_liquid import Split, miscibility_gap
from thermobench.properties.blend import Blend
from thermobench.properties.fractions import absolute_errors

# From an error that nine answers in ten stay within to a 95 % band.
_TO_BAND = 1.96 / 1.645
# What a sound paper may be off by, however sure we are: in ln P, in a mole fraction, and in J/mol.
_PRESSURE_FLOOR, _FRACTION_FLOOR, _ENTHALPY_FLOOR = 0.05, 0.03, 100.0
_FRACTION = "mole fraction"


def _fractions(rows: pd.DataFrame, blend: Blend, suffix: str = "") -> Array:
    return rows[[f"x{number + 1}{suffix}" for number in range(len(blend.components))]].to_numpy(float)


def _temperatures(rows: pd.DataFrame) -> Array:
    """We have no answer for a compressed liquid."""
    return rows["temperature_k"].mask(rows["pressure_pa"] > MAX_PRESSURE).to_numpy(float)


def _bubble_points(rows: pd.DataFrame, blend: Blend) -> Iterator[Beside]:
    system = blend.system()
    found = system.bubble_pressure(_fractions(rows, blend), _temperatures(rows))
    band = _TO_BAND * blend.pressure_error(system, found)
    yield Beside("bubble pressure", "Pa", rows["pressure_pa"].to_numpy(), found.p, band, tolerance=_PRESSURE_FLOOR)
    band = _TO_BAND * np.nan_to_num(absolute_errors(found.y, blend.vapor_errors(system, found))[:, 0])
    yield Beside("y1", _FRACTION, rows["y1"].to_numpy(float), found.y[:, 0], band, False, _FRACTION_FLOOR)


def _excess_enthalpies(rows: pd.DataFrame, blend: Blend) -> Iterator[Beside]:
    x, values = _fractions(rows, blend), rows["excess_enthalpy_j_mol"].to_numpy()
    ours, band = blend.excess_enthalpy(x, _temperatures(rows)), _TO_BAND * blend.choice.enthalpy_error(x)
    yield Beside("excess enthalpy", "J/mol", values, ours, band, False, _ENTHALPY_FLOOR)


def _infinite_dilution(rows: pd.DataFrame, blend: Blend) -> Iterator[Beside]:
    x, t = np.tile([0.0, 1.0], (len(rows), 1)), _temperatures(rows)
    ours, band = np.exp(blend.choice.liquid.ln_gamma(x, t)[:, 0]), _TO_BAND * blend.choice.ln_gamma_error(x, t)[:, 0]
    yield Beside("activity at infinite dilution", "", rows["gamma_inf"].to_numpy(), ours, band)


def _saturated(what: str, x: Array, t: Array, found: Split, blend: Blend) -> Beside:
    """Beside the nearer of our two liquids, by the fraction that is farthest off. Where we have one liquid, by none."""
    is_first = np.abs(found.first - x).sum(axis=1) < np.abs(found.second - x).sum(axis=1)
    ours = np.where(found.splits[:, None], np.where(is_first[:, None], found.first, found.second), np.nan)
    band = _TO_BAND * np.nan_to_num(absolute_errors(ours, blend.solubility_errors(ours, t)))
    worst = np.arange(len(x)), np.argmax(np.abs(x - ours) / np.maximum(band, _FRACTION_FLOOR), axis=1)
    return Beside(what, _FRACTION, x[worst], ours[worst], band[worst], False, _FRACTION_FLOOR)


def _gap(blend: Blend, t: Array) -> Split:
    """Of a binary."""
    liquid = blend.choice.liquid
    return miscibility_gap(liquid.ln_gamma, t) if liquid.can_split else Split.none(np.full((t.size, 2), 0.5))


def _binodal(rows: pd.DataFrame, blend: Blend) -> Iterator[Beside]:
    """One point of a ternary does not say which tie line it ends."""
    x, t = _fractions(rows, blend), _temperatures(rows)
    yield _saturated("mutual solubility", x, t, _gap(blend, t) if x.shape[1] == 2 else Split.none(x), blend)


def _tie_lines(rows: pd.DataFrame, blend: Blend) -> Iterator[Beside]:
    ends, t = {name: _fractions(rows, blend, f"_{name}") for name in "ab"}, _temperatures(rows)
    found = _gap(blend, t) if len(blend.components) == 2 else blend.liquids((ends["a"] + ends["b"]) / 2, t)
    yield from (_saturated(f"liquid {name}", x, t, found, blend) for name, x in ends.items())


def _liquidus(rows: pd.DataFrame, blend: Blend) -> Iterator[Beside]:
    found = blend.freezing_points(_fractions(rows, blend))
    band = _TO_BAND * blend.freezing_point_error(found)
    yield Beside("freezing point", "K", rows["temperature_k"].to_numpy(), found.t, band, is_ratio=False)


def _miscible(rows: pd.DataFrame, blend: Blend) -> Iterator[Beside]:
    """In the middle of its range, unless our own answer is in doubt there."""
    t = (rows["t_min_k"] + rows["t_max_k"]).to_numpy() / 2
    splits = _gap(blend, t).splits
    is_doubtful = np.any([np.isnan(t), *blend.doubts(np.full((len(t), 2), 0.5), t).of_pairs().values()], axis=0)
    yield Beside("number of liquids", "", np.ones(len(t)), np.where(is_doubtful, np.nan, 1 + splits), 0.5, False)


def _flash_points(rows: pd.DataFrame, blend: Blend) -> Iterator[Beside]:
    values = rows["flash_point_k"].to_numpy()
    if len(blend.components) == 1:
        known = pure_flash_point(blend.components[0])
        yield Beside(
            "flash point", "K", values, known.value, _TO_BAND * PURE_FLASH_ERROR_K[known.origin], False, 0, False
        )
        return
    x, fuel = np.array(rows["mole_fractions"].tolist()), blend.fuel()
    found = liaw.flash_points(fuel, x)
    yield Beside("flash point", "K", values, found.t, _TO_BAND * blend.flash_point_error(fuel, x, found), False)


OF_MIXTURES: dict[str, Callable[[pd.DataFrame, Blend], Iterator[Beside]]] = {
    "bubble_point": _bubble_points,
    "excess_enthalpy": _excess_enthalpies,
    "idac": _infinite_dilution,
    "binodal": _binodal,
    "tie_line": _tie_lines,
    "liquidus": _liquidus,
    "miscible": _miscible,
    "flash_point": _flash_points,
}
