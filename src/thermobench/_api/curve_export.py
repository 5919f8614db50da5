"""Curves as the constants that simulators take."""

from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np
import pandas as pd

from thermobench._api.arguments import Names, Scalar, Temperatures, listed
from thermobench._api.session import open_session
from thermobench._arrays import Array
from thermobench._errors import DomainError, InputError
from thermobench._workspace import Location
from thermobench.chemistry.compound import Compound
from thermobench.chemistry.stability import decomposition
from thermobench.curate.antoine_check import beside_curves
from thermobench.curate.stored import compounds_by_id
from thermobench.models.base import Substance, join_notes
from thermobench.models.vapor_pressure.antoine import Convention, antoine, antoine_through
from thermobench.models.vapor_pressure.correlations import CORRELATIONS, converted
from thermobench.models.vapor_pressure.curves import Curve
from thermobench.properties.fluid import curve_of
from thermobench.store.snapshots import Snapshot, open_snapshot

CURVE_FORMS = ("antoine", "dippr-101", "wagner", "wagner-3-6")


def _antoine_rows(fits: pd.DataFrame, convention: Convention) -> pd.DataFrame:
    a, b, c = convention.from_stored(fits["a"], fits["b"], fits["c"])
    kept = fits[["compound_id", "compound", "inchikey", "a", "b", "c", "t_min_k", "t_max_k", "n_points", "aard_pct"]]
    return kept.assign(a=a, b=b, c=c, equation=str(convention), **fits[["curve_deviation_pct", "warning"]])


def _row(curve: Curve, form: str, names: dict[str, Any], described: dict[str, Any]) -> dict[str, Any]:
    constants, difference = converted(curve, form)
    critical = {"tc_k": curve.tc, "pc_pa": np.exp(constants[0])} if CORRELATIONS[form].needs_tc else {}
    return {
        **names,
        **dict(zip("abcde", constants, strict=True)),
        **critical,
        "t_min_k": curve.t_min,
        "t_max_k": curve.t_max,
        **described,
        "max_difference_pct": 100 * difference,
        "equation": CORRELATIONS[form].equation,
    }


def _measured_rows(table: pd.DataFrame, form: str) -> Iterator[dict[str, Any]]:
    for row in table.to_dict("records"):
        tc = row["tc_k"] if row["form"] == "wagner" else None
        if tc or not CORRELATIONS[form].needs_tc:
            curve = Curve(row["form"], tuple(row[name] for name in "abcde"), row["t_min_k"], row["t_max_k"], tc)
            names = {name: row[name] for name in ("compound_id", "compound", "inchikey")}
            yield _row(curve, form, names, {name: row[name] for name in ("grade", "uncertainty_pct", "warning")})


def _antoine_row(
    curve: Curve, convention: Convention, names: dict[str, Any], described: dict[str, Any]
) -> dict[str, Any]:
    t = np.linspace(curve.t_min, curve.t_max, 60)
    constants = antoine_through(t, curve(t))
    return {
        **names,
        **dict(zip("abc", convention.from_stored(*constants), strict=True)),
        **{"t_min_k": curve.t_min, "t_max_k": curve.t_max, **described},
        "max_difference_pct": 100 * np.abs(antoine(t, *constants) / curve(t) - 1).max(),
        "equation": str(convention),
    }


def _refitted_rows(
    substances: list[Substance], form: str, convention: Convention, ends: Array | None
) -> Iterator[dict[str, Any]]:
    """Each compound's curve between these temperatures, if it reaches them, or else over its whole range."""
    for substance in (one for one in substances if one.curve):
        own, compound = curve_of(substance), substance.compound
        low, high = (own.t_low, own.tc) if ends is None else ends
        if low < own.t_low or high > own.tc:
            continue
        onset, decomposes = decomposition(compound.smiles)
        names = {"compound_id": compound.compound_id, "compound": compound.name, "inchikey": compound.inchikey}
        described = {
            "grade": own.grade,
            "uncertainty_pct": 100 * own.ln_uncertainty((low + high) / 2),
            "warning": join_notes(own.warning, f"it {decomposes}" if high > onset else "") or None,
            "tc_origin": own.tc_origin,
        }
        curve = Curve("wagner", own.coefficients, low, high, own.tc)
        yield (
            _antoine_row(curve, convention, names, described)
            if form == "antoine"
            else _row(curve, form, names, described)
        )


def _named_range(span: str | Sequence[Scalar], substances: list[Substance]) -> Array:
    ends = span.split(":") if isinstance(span, str) else list(span)
    if len(ends) != 2:
        raise InputError(f"the range is measured, whole, or two temperatures such as 150C:250C, not {span!r}")
    t = Temperatures.of(ends).meant_for(substances, every=True)
    if t[1] - t[0] < 1:
        raise InputError("the range must rise by 1 K or more")
    return t


def _stored_rows(snapshot: Snapshot, wanted: list[Compound], form: str, convention: Convention) -> pd.DataFrame:
    table = snapshot.read("antoine_fits" if form == "antoine" else "recommended_curves")
    table = table[table["compound_id"].isin([one.compound_id for one in wanted])] if wanted else table
    if form != "antoine":
        return pd.DataFrame(_measured_rows(table, form))
    if not snapshot.has_solids:
        table = beside_curves(table, snapshot.read("liquid_curves"), snapshot.read("vapor_pressure"))
    return _antoine_rows(table, convention)


def export_curves(
    form: str = "antoine",
    compounds: Names = (),
    *,
    convention: str | None = None,
    workspace: Location = None,
    span: str | Sequence[Scalar] = "measured",
) -> pd.DataFrame:
    """Constants as simulators take them, each row with its equation and its range.

    Each compound's curve is fitted over the `span`: "measured", "whole", or two temperatures, as in "150C:250C". Only
    "antoine" over the measured range is another thing: the refined fit to the points alone, with its distance from the
    curve. Antoine's constants are in `convention` (log10,bar,K unless stated), and the others in Pa and K.

    Example: `export_curves("antoine", ["palmitic acid"], span="150C:250C")`
    """
    if form not in CURVE_FORMS or (convention and form != "antoine"):
        raise InputError(f"the forms are {', '.join(CURVE_FORMS)}, and only antoine takes a convention")
    if span == "whole" and form == "antoine":
        raise InputError("Antoine's three constants cannot span the whole range: name one, such as 150C:250C")
    session, units = open_session(workspace), Convention.parse(convention or "log10,bar,K")
    wanted = [session.compound(name) for name in listed(compounds)]
    if span == "measured":
        rows = _stored_rows(open_snapshot(session.workspace.curated), wanted, form, units)
    else:
        chosen = wanted or list(compounds_by_id(open_snapshot(session.workspace.curated).read("compounds")).values())
        substances = session.substances(chosen)
        ends = None if span == "whole" else _named_range(span, substances)
        rows = pd.DataFrame(_refitted_rows(substances, form, units, ends))
    if lacking := [one.name for one in wanted if one.compound_id not in set(rows.get("compound_id", ()))]:
        hints = {"measured": " from measurements: name a --range, such as 150C:250C", "whole": ""}
        hint = hints.get(str(span), " over that range")
        raise DomainError(f"there is no {form} curve of {lacking[0]}{hint}")
    return rows.drop(columns="compound_id", errors="ignore").reset_index(drop=True)
