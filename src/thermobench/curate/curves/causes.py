"""Say how a wrong source differs from the curve, and what probably caused it."""

from dataclasses import replace

import numpy as np

from thermobench.curate.curves.evaluation import log_residuals
from thermobench.curate.curves.sources import Source
from thermobench.curate.slips import FALLING, SCALE_SLIPS, unit_slip
from thermobench.models.vapor_pressure.liquid_curve import LiquidCurve

# The kind of flag for a source that no known slip explains.
CONTRADICTED = "contradicted"
OVER_THE_SOLID = "over_the_solid", "it lies below the melting point and fits the solid's curve: if so, state its phase"


def _doubt(source: Source, curve: LiquidCurve) -> float:
    """How far in ln P a sound source could lie from the curve."""
    band = curve.ln_uncertainty(np.clip(source.t, curve.t_low, curve.tc))
    return float(np.median(np.hypot(band, 3 * source.error)))


def _fits(source: Source, curve: LiquidCurve) -> bool:
    return bool(np.median(np.abs(log_residuals(source, curve))) < _doubt(source, curve))


def _scale_slip(source: Source, curve: LiquidCurve) -> str | None:
    for shift, cause in SCALE_SLIPS:
        moved = replace(source, t=source.t + shift)
        if curve.t_low < moved.t[0] and _fits(moved, curve):
            return f"it would fit if moved by {shift:+} K: {cause}?"
    return None


def _how_far(offset: float) -> str:
    if abs(offset) < 0.7:
        return f"{100 * abs(np.expm1(offset)):.0f} % {'above' if offset > 0 else 'below'}"
    return f"{np.exp(min(abs(offset), 600)):.3g} times {'above' if offset > 0 else 'below'}"


def _of_a_boiling_point(source: Source, curve: LiquidCurve, against: str) -> str:
    t, expected = source.t[0], curve.temperature(np.exp(source.ln_p[0]))
    seen = (
        f"Tb of {t:g} K is not the {expected:.1f} K of {against}"
        if np.isfinite(expected)
        else f"Tb of {t:g} K contradicts {against}"
    )
    if 5 < (reached := curve(t)) < 7e4:
        return f"{seen}: measured under vacuum, near {reached:.0f} Pa?"
    return f"{seen}: a typing slip, or another compound?"


def _of_a_series(source: Source, curve: LiquidCurve, against: str) -> tuple[str, str]:
    offsets = log_residuals(source, curve)
    offset = float(np.median(offsets))
    seen = f"it lies {_how_far(offset)} {against}"
    # A small factor has many other causes, so it must match a unit more closely.
    if slip := unit_slip(offset, min(_doubt(source, curve) + 0.1, (offset / 6) ** 2, 1.2)):
        return "unit", f"{seen}: {slip[1]}?"
    if abs(offset) < np.ptp(offsets) / 2:
        return CONTRADICTED, f"its slope disagrees with {against}: a typing slip, or a fit taken past its data?"
    if offset < 0 and offsets[-1] - offsets[0] > 0.1 * (source.ln_p[-1] - source.ln_p[0]) > 0:
        return CONTRADICTED, f"{seen}, and is steeper: over the solid?"
    return CONTRADICTED, f"{seen}: another compound, or an impure or decomposing sample?"


def likely_cause(source: Source, curve: LiquidCurve | None) -> tuple[str, str]:
    """The kind of flag, and its message."""
    if source.is_over_the_solid:
        return OVER_THE_SOLID
    if source.t.size > 2 and np.ptp(source.t) > 1 and np.polyfit(source.t, source.ln_p, 1)[0] < 0:
        return "falling", FALLING
    if curve is None:
        return CONTRADICTED, "no liquid has such a curve: a wrong unit or column?"
    against = "the other evidence" if curve.supported else "what its structure suggests"
    if source.kind == "enthalpy":
        offset = log_residuals(source, curve)[0]
        return CONTRADICTED, f"the enthalpy lies {_how_far(offset)} the curve's: of sublimation, or in another unit?"
    placed = replace(source, ln_p=np.nan_to_num(source.ln_p, nan=curve.coefficients[0]))
    if cause := _scale_slip(placed, curve):
        return "temperature_scale", cause
    if source.kind == "boiling_point":
        return CONTRADICTED, _of_a_boiling_point(source, curve, against)
    if source.kind == "critical_point":
        given = (
            f"{source.t[0]:g} K"
            if np.isnan(source.ln_p[0])
            else f"{source.t[0]:g} K and {np.exp(source.ln_p[0]):.4g} Pa"
        )
        return (
            CONTRADICTED,
            f"a critical point at {given} is off the curve through {against}: a typing slip, or an estimate?",
        )
    return _of_a_series(source, curve, against)
