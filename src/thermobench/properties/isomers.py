"""Answers for a structure that leaves E or Z open: they say so, and their bands cover both isomers."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from thermobench._arrays import Array
from thermobench.models.base import Substance, join_notes
from thermobench.models.liquids.curve import PropertyCurve
from thermobench.models.solids.solid import Known
from thermobench.models.vapor_pressure.liquid_curve import LiquidCurve
from thermobench.properties.liquid import Curves

OPEN_GEOMETRY = "its structure leaves E or Z open, so the band covers both isomers"


def _covering(widths: Sequence[float], needed: Sequence[Array]) -> tuple[float, ...]:
    """Where an isomer has no value, it asks for nothing."""
    return tuple(np.fmax.reduce(np.array([widths, *needed])).tolist()) if len(widths) else ()


def _vapor_pressure(curve: LiquidCurve, isomers: Sequence[LiquidCurve]) -> LiquidCurve:
    t = np.array(curve.band[0])
    apart = [np.abs(one.ln_p(t) - curve.ln_p(t)) for one in isomers]
    pairs = list(zip(apart, isomers, strict=True))
    with np.errstate(all="ignore"):
        slopes = [np.abs(one.slope(t) / curve.slope(t) - 1) for one in isomers]
    return replace(
        curve,
        band=(curve.band[0], _covering(curve.band[1], [gap + one.ln_uncertainty(t) for gap, one in pairs])),
        own_band=_covering(curve.own_band, [gap + one.own_uncertainty(t) for gap, one in pairs]),
        slope_band=_covering(curve.slope_band, slopes),
        warning=join_notes(curve.warning, OPEN_GEOMETRY),
    )


def _melting_point(known: Known, isomers: Sequence[Known]) -> Known:
    """Two of its standard deviations reach each isomer's value."""
    return replace(known, error=max([known.error, *(abs(one.value - known.value) / 2 + one.error for one in isomers)]))


def covering_isomers(substance: Substance, isomers: Sequence[Substance]) -> Substance:
    curve, solid = substance.curve, substance.solid
    if curve:
        curve = _vapor_pressure(curve, [one.curve for one in isomers if one.curve])
    if solid:
        points = [one.solid.melting_point for one in isomers if one.solid]
        solid = replace(solid, melting_point=_melting_point(solid.melting_point, points))
    return replace(substance, curve=curve, solid=solid)


def _property(curve: PropertyCurve, isomers: Sequence[PropertyCurve]) -> PropertyCurve:
    t = np.linspace(*curve.span, len(curve.band))
    # A surface tension ends at zero.
    ours = np.where(curve(t) > 0, curve(t), np.nan)
    band, own_band = (
        _covering(widths, [np.abs(np.log(one(t) / ours)) + one.uncertainty(t, is_own) for one in isomers])
        for widths, is_own in ((curve.band, False), (curve.own_band, True))
    )
    return replace(curve, band=band, own_band=own_band, warning=join_notes(curve.warning, OPEN_GEOMETRY))


def liquid_covering_isomers(curves: Curves, isomers: Sequence[Curves]) -> Curves:
    return {
        name: _property(curve, [one for other in isomers if isinstance(one := other[name], PropertyCurve)])
        if isinstance(curve, PropertyCurve)
        else curve
        for name, curve in curves.items()
    }
