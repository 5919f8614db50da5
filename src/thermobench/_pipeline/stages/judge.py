"""The final verdict on every measurement, and the constants that the models are given."""

import pandas as pd

from thermobench._frames import of_compounds
from thermobench._pipeline.frames import Frames, screened_name
from thermobench._pipeline.memo import Subjects
from thermobench._pipeline.messages import located
from thermobench._pipeline.pieces import Piece
from thermobench._pipeline.shelf import read_frame
from thermobench._pipeline.stage import Outputs, Work, stage
from thermobench.chemistry.catalog import catalog
from thermobench.curate import refinement
from thermobench.curate.constants import best_values, wide
from thermobench.curate.curves import verdicts
from thermobench.curate.enthalpy import curate_enthalpy
from thermobench.curate.imported_curves import CURVE_TABLES, curve_flags
from thermobench.curate.merge import as_table
from thermobench.curate.mixtures import curate_mixture
from thermobench.curate.model_inputs import constants_evidence, judge_constants
from thermobench.curate.plausibility import implausible
from thermobench.curate.schemas import TABLES, mixtures
from thermobench.curate.schemas.columns import Tables
from thermobench.curate.stored import liquid_curves_by_id
from thermobench.properties.fatty_table import fatty_table
from thermobench.properties.knowledge import Knowledge
from thermobench.properties.measure_next import measure_next

_MIXTURES = tuple(table.name for table in mixtures.TABLES)
_PURE = ("vapor_pressure", "constants", "vaporization_enthalpy")
_CURVES = ("liquid_curves", "curve_evidence", "antoine_fits")


def _curve_flags(imported: Frames, known: Frames) -> Tables:
    return {"flags": curve_flags({**imported, **known}, liquid_curves_by_id(known["liquid_curves"]))}


def _curve_flags_piece(work: Work) -> Piece:
    ids = {key for name in CURVE_TABLES for key in work.distinct(name, "compound_id")}
    known = work.tables.named("liquid_curves", "compounds").only(ids)
    return Piece("curve_flags", _curve_flags, (work.tables.named("handbook_curves", *CURVE_TABLES), known))


def _fatty_tables(inputs: pd.DataFrame, known: Frames) -> Tables:
    knowledge = Knowledge.of({"model_inputs": inputs, **known})
    return {"fatty_boiling_points": fatty_table(knowledge), "measure_next": measure_next(knowledge)}


def _fatty_piece(work: Work, inputs: pd.DataFrame) -> Piece:
    fatty = [compound.compound_id for compound in catalog().fatty]
    known = work.tables.named("compounds", "liquid_curves").only(fatty)
    return Piece("fatty_tables", _fatty_tables, (of_compounds(inputs, fatty), known))


def _flags(work: Work, tables: Tables, critical: pd.DataFrame, of_curves: pd.DataFrame) -> pd.DataFrame:
    doubted = [
        tables[name].query("status == 'outlier'").assign(kind=name, message=lambda rows: rows["reason"])
        for name in ("constants", "vaporization_enthalpy")
    ]
    series = implausible(tables["vapor_pressure"], critical, phases=("solid",))
    parts = (work.tables["reading_flags"], work.tables["curve_flags"], of_curves, series, *doubted)
    return as_table("flags", pd.concat(map(TABLES["flags"].conform, parts), ignore_index=True), tables["compounds"])


@stage(
    "Judge",
    reads=(
        *map(screened_name, (*_PURE, "flash_point")),
        *(*_CURVES, "handbook_curves", *CURVE_TABLES),
        *("compounds", "antoine_verdicts", "curve_verdicts", "reading_flags", "curve_flags"),
    ),
    writes=(*_PURE, "model_inputs", "flags", "fatty_boiling_points", "measure_next"),
)
def judge(work: Work) -> Outputs:
    """Give the pure compounds' measurements their verdicts, and choose the constants that the models are told."""
    tables = {
        name: work.tables[name] for name in (*_PURE, "flash_point", "curve_evidence", "antoine_fits", "compounds")
    }
    points = verdicts.with_point_verdicts(tables["vapor_pressure"], work.tables["curve_verdicts"])
    tables["vapor_pressure"] = refinement.with_verdicts(points, work.tables["antoine_verdicts"], tables["antoine_fits"])

    found = work.memo.per_subject(
        "constants", judge_constants, Subjects.of(*constants_evidence(tables)), subject_cost=2
    )
    work.did(found.redone, found.total, "compounds' constants")
    tables |= {
        name: as_table(name, found.tables.get(name), tables["compounds"]) for name in ("constants", "model_inputs")
    }

    critical = wide(best_values(tables["constants"]))
    enthalpies = verdicts.with_enthalpy_verdicts(tables["vaporization_enthalpy"], tables["curve_evidence"])
    tables["vaporization_enthalpy"] = curate_enthalpy(enthalpies, critical["tc_k"])

    of_curves, fatty = work.pieces(_curve_flags_piece(work), _fatty_piece(work, tables["model_inputs"]))
    flags = _flags(work, tables, critical, read_frame("flags", of_curves["flags"].path))
    work.warnings += located(work.plan.of_the_user(flags), "message", "flags")
    return {**tables, **fatty, "flags": flags}


def _judge_mixture(name: str, screened: Frames, known: Frames) -> Tables:
    curves = known["liquid_curves"] if name == "bubble_point" else None
    return curate_mixture(name, screened[name], known["compounds"], curves)


def _mixture_piece(work: Work, name: str) -> Piece:
    needed = ("compounds", "liquid_curves") if name == "bubble_point" else ("compounds",)
    known = work.about_compounds_in(screened_name(name), *needed)
    return Piece(f"judge_{name}", _judge_mixture, (name, work.tables.named(name), known))


@stage(
    "Judge mixtures",
    reads=(*map(screened_name, _MIXTURES), "compounds", "liquid_curves"),
    writes=_MIXTURES,
)
def judge_mixtures(work: Work) -> Outputs:
    """Check the mixtures' compositions, their end points, and their consistency by Gibbs and Duhem."""
    pieces = work.pieces(*(_mixture_piece(work, name) for name in _MIXTURES))
    return {name: stored for piece in pieces for name, stored in piece.items()}
