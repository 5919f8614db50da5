"""Melting points, sublimation pressures, and the freezing points of blends."""

from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from thermobench._api.arguments import Names, Scalar, Temperatures, listed
from thermobench._api.compositions import Composition, read_feed
from thermobench._api.results import answered
from thermobench._api.session import Session, open_session
from thermobench._api.states import is_doubtful
from thermobench._arrays import Array
from thermobench._errors import DomainError, InputError, StoreError
from thermobench._workspace import Location
from thermobench.chemistry.compound import SYSTEM_JOINER
from thermobench.models.base import Substance, join_notes, notes_by_state
from thermobench.models.solids.freezing import PURE_CRYSTALS, solids_of
from thermobench.models.solids.solid import Known
from thermobench.models.vapor_pressure.liquid_curve import REGIMES
from thermobench.models.vapor_pressure.wagner_distribution import BAND_FACTOR
from thermobench.properties import solid as solids
from thermobench.properties.blend import Blend
from thermobench.properties.numbers import Quantity

# The standard deviations of the user's own values: in K, and as a share.
_GIVEN_ERRORS = 0.5, 0.03


def _session(workspace: Location, cosmo: Location = None) -> Session:
    session = open_session(workspace, cosmo)
    if session.snapshot and not session.snapshot.has_solids:
        raise StoreError(
            "this database was made by an earlier release, without solids: run `thermobench refresh` first"
        )
    return session


def _with_melting(session: Session, substance: Substance, tm_k: Scalar | None, enthalpy: float | None) -> Substance:
    """With the user's values in its solid. An enthalpy that we had estimated is estimated again."""
    from thermobench.curate.solids.melting import FattySeries, completed

    ours, name = substance.solid, substance.compound.name
    point = ours.melting_point if ours else None
    if tm_k is not None:
        given = Temperatures.of(tm_k, "the melting point")
        if given.values.size != 1 or (substance.curve and given.values[0] >= substance.curve.tc):
            raise InputError(f"the melting point of {name} must be one temperature, below its critical point")
        if substance.curve and given.highest_bare < substance.curve.t_low:
            raise InputError(
                f"{name} cannot melt at {tm_k} K. For °C write {tm_k}C; if you do mean kelvin, write {tm_k}K"
            )
        point = Known(float(given.values[0]), _GIVEN_ERRORS[0], "user", "user")
    known = ours.enthalpy if ours and ours.enthalpy.origin in ("measured", "handbook") else None
    if enthalpy is not None:
        if not 100 <= enthalpy < 1e6:
            raise InputError(f"an enthalpy of fusion of {enthalpy:g} J/mol is impossible: is it in kJ/mol?")
        known = Known(enthalpy, _GIVEN_ERRORS[1] * enthalpy, "user", "user")
    series = FattySeries(session.melting_neighbors())
    solid = completed(substance.compound.smiles, point, known, ours.changes if ours else (), series)
    if point and not solid:
        raise DomainError(f"the structure of {name} is unknown, so its enthalpy of fusion must be given too")
    return replace(substance, solid=solid)


def predict_melting_point(compounds: Names, *, workspace: Location = None) -> pd.DataFrame:
    """The evaluated melting point and enthalpy of fusion, each with the half-width of its 95 % band.

    >>> round(predict_melting_point("water")["temperature_k"][0])
    273
    """
    session, rows = _session(workspace), []
    for substance in session.substances([session.compound(name) for name in listed(compounds)], with_parameters=False):
        name, solid = substance.compound.name, substance.solid
        row: dict[str, Any] = {"compound": name, "temperature_k": np.nan, "model": "melting_points"}
        if solid is None:
            rows.append(row | {"note": "no melting point is known"})
            continue
        point, enthalpy = solid.melting_point, solid.enthalpy
        changes = [f"its crystal changes at {t:.1f} K, by {heat:.0f} J/mol" for t, heat in solid.changes]
        rows.append(
            row
            | {"temperature_k": point.value, "band_k": BAND_FACTOR * point.error, "origin": point.origin}
            | {
                "fusion_enthalpy_j_mol": solid.fitted_enthalpy,
                "band_pct": 100 * BAND_FACTOR * enthalpy.error / enthalpy.value,
            }
            | {"enthalpy_origin": enthalpy.origin, "source": solids.rests_on(solid)}
            | {"note": join_notes(solids.cautions(solid, name), *changes)}
        )
    return answered(rows, "temperature_k").drop(columns="model")


def _sublimation(substance: Substance, t: Array) -> pd.DataFrame:
    name = substance.compound.name
    table = pd.DataFrame({"compound": name, "temperature_k": t, "pressure_pa": np.nan, "model": "recommended-curve"})
    try:
        curve = solids.solid_curve(substance)
    except DomainError as error:
        return table.assign(note=str(error))
    melting, solid = curve.solid.melting_point.value, curve.solid
    inside = np.where(curve.covers(t), t, np.nan)
    reasons = {
        f"it melts at {melting:.5g} K, so there is no solid: ask for its vapor-pressure": t > melting,
        f"below {curve.t_low:.0f} K, where its curve ends": t < curve.t_low,
        join_notes(solids.cautions(solid, name), curve.liquid.warning): curve.covers(t),
    }
    own = f"{solid.rests_on} over the solid, " * bool(solid.rests_on)
    return table.assign(
        pressure_pa=curve(inside),
        band_pct=100 * curve.ln_uncertainty(inside),
        curve_band_pct=100 * curve.own_uncertainty(inside),
        sublimation_enthalpy_j_mol=curve.enthalpy(inside),
        enthalpy_band_pct=100 * curve.enthalpy_uncertainty(inside),
        regime=np.where(curve.covers(t), np.take(REGIMES, solids.regimes(curve, t)), ""),
        source=f"{own}the liquid's curve of grade {curve.liquid.grade}, {solids.rests_on(solid)}",
        note=notes_by_state(reasons, t.size),
    )


def predict_sublimation_pressure(
    compounds: Names,
    temperature_k: Quantity,
    *,
    tm_k: Scalar | None = None,
    hfus_j_mol: float | None = None,
    workspace: Location = None,
) -> pd.DataFrame:
    """The pressure over the solid, and the enthalpy of sublimation. The bands are as in `predict_vapor_pressure`.

    `tm_k` and `hfus_j_mol` are the user's own melting point and enthalpy of fusion.

    >>> round(predict_sublimation_pressure("water", "-20C")["pressure_pa"][0])
    103
    """
    session, t = _session(workspace), Temperatures.of(temperature_k)
    substances = session.substances([session.compound(name) for name in listed(compounds)], with_parameters=False)
    if tm_k is not None or hfus_j_mol is not None:
        if len(substances) > 1:
            raise InputError("constants can be given for one compound at a time")
        substances = [session.with_new_curve(_with_melting(session, one, tm_k, hfus_j_mol), {}) for one in substances]
    if substances and all(one.solid and t.highest_bare < one.solid.melting_point.value / 2 for one in substances):
        bare = f"{t.highest_bare:g}"
        raise InputError(f"{bare} K is far too cold. For {bare} °C write {bare}C; if you do mean kelvin, write {bare}K")
    tables = [_sublimation(one, t.values) for one in substances]
    return answered(pd.concat(tables, ignore_index=True) if tables else [], "pressure_pa")


def _pure_cautions(components: list[Substance], solid: Array) -> dict[str, Any]:
    """Only those of the crystal that appears."""
    return {
        solids.cautions(one.solid, one.compound.name): solid == at for at, one in enumerate(components) if one.solid
    }


def predict_freezing_point(
    composition: Composition,
    model: str | None = None,
    *,
    basis: str = "mole",
    tm_k: Mapping[str, Scalar] | None = None,
    plot: Location = None,
    workspace: Location = None,
    cosmo: Location = None,
) -> pd.DataFrame:
    """The temperature at which the first solid appears, and which it is: a row for each composition.

    For a biodiesel it is the cloud point. Each solid is a pure crystal. `tm_k` holds the user's melting points by name,
    and nine answers in ten are within `error_k`.

    >>> predict_freezing_point({"C16:0": 0.4, "C18:0": 0.6})["solid"][0]
    'stearic acid'
    """
    session = _session(workspace, cosmo)
    feed = read_feed(session, composition, basis)
    given = {session.compound(name).compound_id: (name, value) for name, value in (tm_k or {}).items()}
    for key in given.keys() - {one.compound.compound_id for one in feed.components}:
        raise InputError(f"a melting point is given for {given[key][0]}, which is not in the blend")
    components = [
        _with_melting(session, one, given[one.compound.compound_id][1], None)
        if one.compound.compound_id in given
        else one
        for one in feed.components
    ]
    blend = Blend(components, session.defaults, model)
    found = blend.freezing_points(feed.x)
    if np.isnan(found.t).all():
        raise DomainError("no freezing point was found: the blend may form three liquids")
    names, is_found = np.array([one.compound.name for one in components]), np.isfinite(found.t)
    doubts, (which, models) = blend.doubts(feed.x, found.t).of_pairs(), blend.choice.labels(found.t)
    remarks = doubts | _pure_cautions(components, np.where(is_found, found.solid, -1))
    remarks |= {"it splits into two liquids before it freezes": found.liquids.splits, "none was found": ~is_found}
    remarks |= dict.fromkeys((blend.choice.liquid.note, feed.note), True) | {PURE_CRYSTALS: feed.x.max(axis=1) < 1}
    sources = np.array([solids.rests_on(one) for one in solids_of(components)])
    table = pd.DataFrame(
        {"system": SYSTEM_JOINER.join(feed.names)}
        | {f"{basis}_fraction_{number}": column for number, column in enumerate(feed.given.T, start=1)}
        | {"temperature_k": found.t, "error_k": blend.freezing_point_error(found)}
        | {"solid": np.where(is_found, names[found.solid], ""), "model": np.take(models, which)}
        | {"source": np.where(is_found, sources[found.solid], ""), "note": notes_by_state(remarks, len(feed.x))}
        | {"doubtful": is_doubtful(doubts, len(feed.x))}
    )
    if plot:
        from thermobench._api.diagrams import draw_liquidus

        draw_liquidus(session, feed, blend, Path(plot))
    return table
