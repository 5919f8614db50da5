"""The Tb, Tc, Pc and omega that the models are given, and where each came from."""

from collections import defaultdict
from collections.abc import Mapping
from contextlib import suppress

import numpy as np
import pandas as pd

from thermobench._errors import DomainError
from thermobench._units import ATM
from thermobench.chemistry import handbook
from thermobench.chemistry.compound import Compound
from thermobench.chemistry.structure import molar_mass
from thermobench.curate.constants import best_values, curate_constants
from thermobench.curate.flash_points import with_flash_verdicts
from thermobench.curate.merge import as_table
from thermobench.curate.schemas.columns import Tables
from thermobench.curate.stored import Constants, compounds_by_id
from thermobench.models.base import Constant
from thermobench.models.constants.nannoolal import nannoolal_pc, nannoolal_tb, nannoolal_tc
from thermobench.models.liquids.volume import ROOM_K
from thermobench.models.vapor_pressure.antoine import antoine_temperature
from thermobench.models.vapor_pressure.corresponding_states import ambrose_walton_omega
from thermobench.models.vapor_pressure.curves import Curve

# The columns that a wrong piece of evidence puts in doubt.
_DOUBTED = {"boiling_point": ("tb_k",), "critical_point": ("tc_k", "pc_pa")}


def _measured(constants: pd.DataFrame) -> dict[str, Constants]:
    known: dict[str, Constants] = defaultdict(dict)
    for row in best_values(constants).itertuples():
        known[row.compound_id][row.name] = Constant(row.value, "measured", row.source_id)
    return known


def complete(compound: Compound, given: Mapping[str, Constant], curve: Curve | None = None) -> Constants:
    """Fill the gaps: from the curve inside its range, else by Nannoolal's methods, and omega last from Tb."""
    known = dict(given)
    if curve and "tb_k" not in known and curve(curve.t_min) <= ATM <= curve(curve.t_max):
        known["tb_k"] = Constant(antoine_temperature(ATM, *curve.coefficients), "curve", "antoine_fits", True)
    estimates = {
        "tb_k": lambda smiles: (nannoolal_tb(smiles), False),
        "tc_k": lambda smiles: (nannoolal_tc(smiles, known["tb_k"].value), known["tb_k"].from_curve),
        "pc_pa": lambda smiles: (nannoolal_pc(smiles), False),
    }
    for name, estimate in estimates.items():
        if name not in known and compound.smiles and (name != "tc_k" or "tb_k" in known):
            with suppress(DomainError):
                value, from_curve = estimate(compound.smiles)
                known[name] = Constant(value, "estimated", "nannoolal", from_curve)
    if "omega" not in known and {"tc_k", "pc_pa"} <= known.keys():
        tc, pc, tb = known["tc_k"], known["pc_pa"], known.get("tb_k")
        if curve and curve.covers(0.7 * tc.value):
            known["omega"] = Constant(
                -1 - np.log10(float(curve(0.7 * tc.value)) / pc.value), "curve", "antoine_fits", True
            )
        elif tb and tb.value < tc.value:
            omega = ambrose_walton_omega(tb.value, tc.value, pc.value)
            known["omega"] = Constant(omega, "estimated", "ambrose-walton", tb.from_curve)
    return known


def antoine_curves(fits: pd.DataFrame) -> dict[str, Curve]:
    return {
        row.compound_id: Curve("antoine", (row.a, row.b, row.c), row.t_min_k, row.t_max_k) for row in fits.itertuples()
    }


def _pure_flash_points(table: pd.DataFrame) -> pd.DataFrame:
    """A pinned value, else the lowest measured, which errs on the safe side, else a calculated one."""
    pure = table[(table["compound_ids"].map(len) == 1) & table["status"].isin(["accepted", "not_refined"])]
    ranked = pure.sort_values(["decision", "status", "flash_point_k", "source_id"]).drop_duplicates("system_id")
    source = ranked["source_id"].mask(ranked["origin"] == "calculated", ranked["source_id"] + " (calculated)")
    return pd.DataFrame(
        {"compound_id": ranked["system_id"], "flash_point_k": ranked["flash_point_k"], "source": source}
    )


def _model_inputs(
    compounds: Mapping[str, Compound], constants: pd.DataFrame, fits: pd.DataFrame, flash_points: pd.DataFrame
) -> pd.DataFrame:
    tabulated, curves = _measured(constants), antoine_curves(fits)
    flashes = {row.compound_id: (row.flash_point_k, row.source) for row in flash_points.itertuples()}
    rows = []
    for compound_id, compound in compounds.items():
        row: dict[str, object] = {
            "compound_id": compound_id,
            "dipole_debye": handbook.dipole_moment(compound.cas),
        }
        row["volume_m3_mol"] = (
            molar_mass(compound.smiles) / 1000 / handbook.density(compound.cas) if compound.smiles else np.nan
        )
        row["flash_point_k"], row["flash_point_source"] = (
            flashes.get(compound_id) or handbook.flash_point(compound.cas) or (np.nan, None)
        )
        for name, constant in complete(compound, tabulated[compound_id], curves.get(compound_id)).items():
            stem = name.split("_")[0]
            row |= {name: constant.value, f"{stem}_origin": constant.origin}
            row |= {f"{stem}_source": constant.source, f"{stem}_from_curve": constant.from_curve}
        rows.append(row)
    return pd.DataFrame(rows)


def measured_critical_points(inputs: pd.DataFrame) -> pd.DataFrame:
    """From model_inputs: tc_k and pc_pa by compound. An estimated one is empty."""
    rows = inputs.set_index("compound_id")
    stems = {"tc_k": "tc", "pc_pa": "pc"}
    return pd.DataFrame({name: rows[name].where(rows[f"{stem}_origin"] == "measured") for name, stem in stems.items()})


def constants_evidence(tables: Mapping[str, pd.DataFrame], judged_points: pd.DataFrame) -> Tables:
    """The tables of `chosen_constants`. An Antoine fit through a point that was found wrong gives no constant."""
    evidence, fits = tables["curve_evidence"], tables["antoine_fits"]
    wrong = evidence[(evidence["status"] == "wrong") & evidence["kind"].isin(list(_DOUBTED))]
    wrong_points = judged_points[judged_points["flagged"].notna() & (judged_points["status"] == "accepted")]
    return {
        "compounds": tables["compounds"],
        "constants": tables["constants"],
        "wrong": wrong[["compound_id", "kind", "point_id", "reason"]],
        "fits": fits[~fits["compound_id"].isin(wrong_points["compound_id"].unique())],
        "melting": tables["melting_points"][["compound_id", "melting_point_k"]],
        "flash_points": _pure_flash_points(with_flash_verdicts(tables)),
    }


def chosen_constants(tables: Tables) -> Tables:
    """The constants with their verdicts, and the models' inputs."""
    compounds, wrong = tables["compounds"], tables["wrong"].itertuples()
    contradicted = {(row.point_id, name): row.reason for row in wrong for name in _DOUBTED[row.kind]}
    constants = curate_constants(tables["constants"], compounds, contradicted)
    inputs = _model_inputs(compounds_by_id(compounds), constants, tables["fits"], tables["flash_points"])
    inputs["melting_point_k"] = inputs["compound_id"].map(tables["melting"].set_index("compound_id")["melting_point_k"])
    # The handbook's density of what is frozen in a room was measured at a temperature that its table has lost.
    inputs["volume_m3_mol"] = inputs["volume_m3_mol"].mask(inputs["melting_point_k"] > ROOM_K)
    return {"constants": constants, "model_inputs": as_table("model_inputs", inputs, compounds)}
