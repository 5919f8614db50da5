"""Constants from structure, for compounds and oils, and the enthalpy and volumes of a pure liquid."""

from collections.abc import Iterator, Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from thermobench._api.arguments import Names, Scalar, Temperatures, listed, with_constants
from thermobench._api.compositions import read_feed
from thermobench._api.liquids import liquid_tables
from thermobench._api.results import answered, either, origins, stacked
from thermobench._api.session import Session, open_session
from thermobench._api.vapor_pressure import pure_substances
from thermobench._arrays import Array, Values
from thermobench._declarations import VAPORIZATION_ENTHALPY
from thermobench._errors import InputError
from thermobench._workspace import Location
from thermobench.chemistry.compound import SYSTEM_JOINER
from thermobench.chemistry.structure import molar_mass
from thermobench.evaluate.constants import PROPERTIES
from thermobench.models.base import Estimate, Substance, join_notes
from thermobench.models.registry import models_of, named
from thermobench.models.vapor_pressure.corresponding_states import riedel
from thermobench.properties.cautions import with_cautions
from thermobench.properties.fluid import RECOMMENDED, curve_of, enthalpy_estimate
from thermobench.properties.liquid import property_estimate
from thermobench.properties.numbers import Quantity
from thermobench.properties.oils import named_blend
from thermobench.report import plots
from thermobench.report.plot_files import save_plot

_VOLUME = "liquid_volume_m3_mol"
_VOLUME_COLUMNS = ("compound", "temperature_k", _VOLUME, "density_kg_m3", "model", "source", "note", "band_pct")
_RECOMMENDED_VOLUME = "recommended-volume"
_ESTIMATES = (
    "estimated from the structure, each with its method's mean error on like compounds. Prefer a measured value"
)
# Each constant's column of errors, and the score that fills it.
_ERRORS = {
    "tb": ("tb_error_k", "mae"),
    "tc": ("tc_error_k", "mae"),
    "pc": ("pc_error_pct", "aard_pct"),
    "omega": ("omega_error", "mae"),
}
_FALLBACK_ORDER = ("nannoolal", "constantinou-gani", "joback", "abdulelah-gani")


def _constants(session: Session, substance: Substance, known: Substance, model: str | None) -> dict[str, Any]:
    """From one method, or each constant from the best-scoring method that can give it. `known` has measured ones."""
    row: dict[str, Any] = {"compound": substance.compound.name, "model": model}
    used, notes, errors, measured = [], [], {}, {}
    for column, name in PROPERTIES.items():
        scores = session.scores(name, substance.compound.family)
        order = [model] if model else [*scores.index, *_FALLBACK_ORDER]
        chosen, result = None, None
        for entry in (entry for one in order for entry in models_of(name) if entry.name == one):
            chosen, result = entry.name, entry.estimate(substance)
            if not np.isnan(result.values):
                break
        row[column] = float(result.values) if result else np.nan
        if np.isfinite(row[column]):
            used.append(f"{name}: {chosen}")
        error_column, score = _ERRORS[name]
        errors[error_column] = float(scores[score].get(chosen, np.nan)) if np.isfinite(row[column]) else np.nan
        constant = known.constants.get(column)
        measured[f"measured_{column}"] = constant.value if constant and constant.origin == "measured" else np.nan
        notes += [result.note if np.isfinite(row[column]) else f"{name}: {result.reason}"] if result else []
    if row["tb_k"] >= row["tc_k"]:
        notes.append("impossible: Tb is not below Tc")
    return row | {"model": model or ", ".join(used) or "every method", "note": join_notes(*notes), **errors, **measured}


def _by_kay(rows: list[dict[str, Any]], weights: np.ndarray, name: str, note: str) -> dict[str, Any]:
    """A constant that any component lacks is left out: a partial sum would look like a value."""
    means = {column: float(weights @ [row[column] for row in rows]) for column in ("molar_mass_kg_mol", *PROPERTIES)}
    lacking = [f"{row['compound']}: {row['note']}" for row in rows if row["note"]]
    return {"compound": name, "model": "kay", "fraction": 1.0, **means, "note": join_notes(note, *lacking)}


def predict_constants(
    compounds: Names | Mapping[str, float],
    model: str | None = None,
    *,
    tb_k: Scalar | None = None,
    basis: str = "mole",
    kay: str = "mole",
    plot: Location = None,
    workspace: Location = None,
) -> pd.DataFrame:
    """Tb, Tc, Pc and omega from structure alone; a measured `tb_k` improves Tc.

    Beside each estimate stand its method's mean error on the compound's family, and the measured value if we hold one.

    For fractions by name (on `basis`) or a bundled oil, the last row is their mean by Kay's rule,
    on "mole" fractions as Kay defined it or on "mass" fractions as Evangelista (2021) applies it.

    Example: `predict_constants("CCCCCC(=O)O", "joback")`
    """
    session = open_session(workspace)
    if model and model != "all":
        model = named(model, *PROPERTIES.values())[0].name
    if kay not in ("mole", "mass"):
        raise InputError("Kay's rule is applied on mole or mass fractions")
    blended = isinstance(compounds, Mapping) or (len(listed(compounds)) == 1 and named_blend(listed(compounds)[0]))
    mixture = read_feed(session, compounds, basis) if blended else None
    substances = (
        mixture.components if mixture else session.substances([session.compound(name) for name in listed(compounds)])
    )
    if (tb_k and len(substances) > 1) or (mixture and model == "all"):
        raise InputError("a boiling point is given for one compound at a time, and a mixture takes one model")
    methods = (
        list(dict.fromkeys(entry.name for entry in models_of(*PROPERTIES.values()))) if model == "all" else [model]
    )
    bare = [
        replace(one, constants={"tb_k": with_constants(one, {"tb_k": tb_k}).constants["tb_k"]} if tb_k else {})
        for one in substances
    ]
    rows = [_constants(session, *pair, method) for pair in zip(bare, substances, strict=True) for method in methods]
    if mixture:
        masses = np.array([molar_mass(one.smiles) / 1000 for one in substances])
        weights = mixture.x[0] * (masses if kay == "mass" else 1)
        weights /= weights.sum()
        rows = [
            {"compound": row["compound"], "model": row["model"], "fraction": w, "molar_mass_kg_mol": m} | row
            for row, w, m in zip(rows, weights, masses, strict=True)
        ]
        note = join_notes(f"on {kay} fractions", mixture.note)
        rows.append(_by_kay(rows, weights, SYSTEM_JOINER.join(mixture.names), note))
    frame = answered(rows, *PROPERTIES).assign(source=_ESTIMATES)
    if plot:
        _plot_saturation(rows[-1:] if mixture else rows, Path(plot))
    return frame


def _plot_saturation(rows: list[dict[str, Any]], path: Path) -> None:
    traces = []
    for row in (row for row in rows if row["tb_k"] < row["tc_k"] and row["pc_pa"] > 101325):
        t = np.linspace(0.45 * row["tc_k"], row["tc_k"], 100)
        traces.append(
            plots.line(t, riedel(t, row["tb_k"], row["tc_k"], row["pc_pa"]), f"{row['compound']} ({row['model']})")
        )
    if not traces:
        raise InputError("nothing can be plotted: a curve needs Tb, Tc and Pc")
    title = "Riedel's curve through the estimated Tb, Tc and Pc"
    save_plot(plots.figure(title, traces, "T/K", "P/Pa", log_y=True), path)


def _estimates(
    session: Session, name: str, substance: Substance, model: str, t: Array
) -> Iterator[tuple[str, str, Estimate]]:
    """Each model's name, what it was given, and its estimate."""
    if name == "liquid_volume" and model in (_RECOMMENDED_VOLUME, "all"):
        if not isinstance(curve := session.liquids([substance])[0]["density"], str) and substance.compound.smiles:
            found = property_estimate(substance, curve, t)
            yield (
                _RECOMMENDED_VOLUME,
                curve.rests_on,
                replace(found, values=molar_mass(substance.smiles) / 1000 / found.values),
            )
        else:
            yield (
                _RECOMMENDED_VOLUME,
                "Gunn and Yamada's equation",
                named("gunn-yamada", name)[0].estimate(substance, t),
            )
    elif model == RECOMMENDED or (model == "all" and substance.curve):
        yield RECOMMENDED, curve_of(substance).rests_on, enthalpy_estimate(substance, t)
    if model not in (RECOMMENDED, _RECOMMENDED_VOLUME):
        for entry in models_of(name) if model == "all" else named(model, name):
            of_curve = "the compound's curve" if "curve" in entry.inputs else ""
            yield (
                entry.name,
                join_notes(of_curve, origins(substance, entry.inputs)),
                with_cautions(entry.estimate(substance, t), substance, t, is_pressure=False),
            )


def _density(substance: Substance, column: str, volumes: Array) -> dict[str, Array]:
    mass = molar_mass(substance.smiles) / 1000 if substance.compound.smiles else np.nan
    return {"density_kg_m3": mass / volumes} if column == _VOLUME else {}


def _band(result: Estimate) -> dict[str, Values]:
    return {"band_pct": np.nan if result.ln_uncertainty is None else 100 * result.ln_uncertainty}


def _at_temperatures(
    name: str,
    column: str,
    compounds: Names,
    temperature_k: Quantity,
    model: str,
    given: Mapping[str, Scalar | None],
    workspace: Location,
) -> pd.DataFrame:
    session, parts = open_session(workspace), []
    substances = pure_substances(session, compounds, given, model)
    t = Temperatures.of(temperature_k).meant_for(substances, every=True)
    for substance in substances:
        frames = [
            pd.DataFrame(
                {
                    "compound": substance.compound.name,
                    "temperature_k": t,
                    column: result.values,
                    **_density(substance, column, result.values),
                    "model": used,
                    "source": source,
                    "note": either(np.isfinite(result.values), result.note, result.reason),
                    **(_band(result) if name != "second_virial" else {}),
                }
            )
            for used, source, result in _estimates(session, name, substance, model, t)
        ]
        parts.append(frames)
    return answered(stacked(parts), column)


def predict_vaporization_enthalpy(
    compounds: Names,
    temperature_k: Quantity,
    model: str | None = None,
    *,
    tb_k: Scalar | None = None,
    tc_k: Scalar | None = None,
    pc_pa: Scalar | None = None,
    omega: float | None = None,
    hvap_tb_j_mol: float | None = None,
    vapor_volume_m3_mol: float | None = None,
    liquid_volume_m3_mol: float | None = None,
    workspace: Location = None,
) -> pd.DataFrame:
    """Without `model`: from the slope of the compound's curve, with the half-width of its 95 % band in `band_pct`.

    Given saturated volumes take the place of our estimate of them, and a given enthalpy is carried by Watson's rule.

    Example: `predict_vaporization_enthalpy("methyl oleate", "200C")`
    """
    volumes = {"vapor_volume_m3_mol": vapor_volume_m3_mol, "liquid_volume_m3_mol": liquid_volume_m3_mol}
    if any(volumes.values()) and not (all(volumes.values()) and np.size(temperature_k) == 1):
        raise InputError("give both saturated volumes, and the one temperature at which they hold")
    given = {"tb_k": tb_k, "tc_k": tc_k, "pc_pa": pc_pa, "omega": omega, "hvap_tb_j_mol": hvap_tb_j_mol, **volumes}
    model = model or (
        "watson-vetere" if hvap_tb_j_mol else "tofik-given-volumes" if vapor_volume_m3_mol else RECOMMENDED
    )
    declared = VAPORIZATION_ENTHALPY
    return _at_temperatures(declared.name, declared.column, compounds, temperature_k, model, given, workspace)


def predict_liquid_volume(
    compounds: Names,
    temperature_k: Quantity,
    model: str | None = None,
    *,
    tc_k: Scalar | None = None,
    pc_pa: Scalar | None = None,
    omega: float | None = None,
    workspace: Location = None,
) -> pd.DataFrame:
    """The saturated liquid's molar volume, and its density.

    It is from the evaluated density, also of an oil or a fuel. Given Tc and Pc, it is Gunn and Yamada's.

    >>> round(predict_liquid_volume("water", "20C")["density_kg_m3"][0], -1)
    1000.0
    """
    given = {"tc_k": tc_k, "pc_pa": pc_pa, "omega": omega}
    model = model or ("gunn-yamada" if tc_k and pc_pa else _RECOMMENDED_VOLUME)
    if any(map(named_blend, listed(compounds))):
        own = RECOMMENDED if model == _RECOMMENDED_VOLUME else model
        found = liquid_tables(open_session(workspace), "density", compounds, temperature_k, own, "mole")
        tables = [[table.assign(**{_VOLUME: mass / table["density_kg_m3"]})] for mass, (table,) in found]
        return answered(stacked(tables)[[*_VOLUME_COLUMNS]], _VOLUME)
    return _at_temperatures("liquid_volume", _VOLUME, compounds, temperature_k, model, given, workspace)


def predict_second_virial(
    compounds: Names,
    temperature_k: Quantity,
    *,
    tc_k: Scalar | None = None,
    pc_pa: Scalar | None = None,
    omega: float | None = None,
    workspace: Location = None,
) -> pd.DataFrame:
    """The second virial coefficient, by Tsonopoulos.

    Example: `predict_second_virial("ethanol", "100C")`
    """
    given = {"tc_k": tc_k, "pc_pa": pc_pa, "omega": omega}
    return _at_temperatures(
        "second_virial", "second_virial_m3_mol", compounds, temperature_k, "tsonopoulos", given, workspace
    )
