"""The final verdict on every measurement, and the constants that the models are given."""

import pandas as pd

from thermobench._frames import among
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
from thermobench.properties.knowledge import KNOWN_FROM, Knowledge
from thermobench.properties.measure_next import measure_next

_MIXTURES = tuple(table.name for table in mixtures.TABLES)
_PURE = ("vapor_pressure", "constants", "vaporization_enthalpy")
_CURVES = ("liquid_curves", "curve_evidence", "antoine_fits")


def _curve_flags(curves: pd.DataFrame, *frames: pd.DataFrame) -> Tables:
    tables = dict(zip(("compounds", "handbook_curves", *CURVE_TABLES), frames, strict=True))
    return {"flags": curve_flags(tables, liquid_curves_by_id(curves))}


def _curve_flags_piece(work: Work) -> Piece:
    imported = pd.concat(work[name]["compound_id"] for name in CURVE_TABLES)
    curves, compounds = (
        work[name][among(work[name]["compound_id"], imported)] for name in ("liquid_curves", "compounds")
    )
    return Piece(
        "curve_flags", _curve_flags, (curves, compounds, *map(work.shelved, ("handbook_curves", *CURVE_TABLES)))
    )


def _fatty_tables(*frames: pd.DataFrame) -> Tables:
    known = Knowledge.of(dict(zip(KNOWN_FROM, frames, strict=True)))
    return {"fatty_boiling_points": fatty_table(known), "measure_next": measure_next(known)}


def _fatty_piece(tables: Tables) -> Piece:
    fatty = [compound.compound_id for compound in catalog().fatty]
    frames = (tables[name][among(tables[name]["compound_id"], fatty)] for name in KNOWN_FROM)
    return Piece("fatty_tables", _fatty_tables, tuple(frames))


def _flags(work: Work, tables: Tables, critical: pd.DataFrame, of_curves: pd.DataFrame) -> pd.DataFrame:
    doubted = [
        tables[name].query("status == 'outlier'").assign(kind=name, message=lambda rows: rows["reason"])
        for name in ("constants", "vaporization_enthalpy")
    ]
    series = implausible(tables["vapor_pressure"], critical, phases=("solid",))
    parts = (work["reading_flags"], work["curve_flags"], of_curves, series, *doubted)
    return as_table("flags", pd.concat(map(TABLES["flags"].conform, parts), ignore_index=True), tables["compounds"])


@stage(
    "Judge",
    reads=(
        *(f"screened_{name}" for name in (*_PURE, "flash_point")),
        *(*_CURVES, "handbook_curves", *CURVE_TABLES),
        *("compounds", "antoine_verdicts", "curve_verdicts", "reading_flags", "curve_flags"),
    ),
    writes=(*_PURE, "model_inputs", "flags", "fatty_boiling_points", "measure_next"),
)
def judge(work: Work) -> Outputs:
    """Give the pure compounds' measurements their verdicts, and choose the constants that the models are told."""
    tables = work.screened(*_PURE, "flash_point", *_CURVES, "compounds")
    points = verdicts.with_point_verdicts(tables["vapor_pressure"], work["curve_verdicts"])
    tables["vapor_pressure"] = refinement.with_verdicts(points, work["antoine_verdicts"], tables["antoine_fits"])

    found = work.memo.per_subject(judge_constants, constants_evidence(tables), subject_cost=2)
    work.did(found.redone, found.total, "compounds' constants")
    tables |= {
        name: as_table(name, found.tables.get(name), tables["compounds"]) for name in ("constants", "model_inputs")
    }

    critical = wide(best_values(tables["constants"]))
    enthalpies = verdicts.with_enthalpy_verdicts(tables["vaporization_enthalpy"], tables["curve_evidence"])
    tables["vaporization_enthalpy"] = curate_enthalpy(enthalpies, critical["tc_k"])

    of_curves, fatty = work.pieces(_curve_flags_piece(work), _fatty_piece(tables))
    flags = _flags(work, tables, critical, read_frame("flags", of_curves["flags"].path))
    work.warnings += located(work.plan.of_the_user(flags), "message", "flags")
    return {**tables, **fatty, "flags": flags}


def _mixture_piece(work: Work, name: str) -> Piece:
    screened = f"screened_{name}"
    curves = work.compounds_in(screened, of="liquid_curves") if name == "bubble_point" else None
    return Piece(f"judge_{name}", curate_mixture, (name, work.shelved(screened), work.compounds_in(screened), curves))


@stage(
    "Judge mixtures",
    reads=(*(f"screened_{name}" for name in _MIXTURES), "compounds", "liquid_curves"),
    writes=_MIXTURES,
)
def judge_mixtures(work: Work) -> Outputs:
    """Check the mixtures' compositions, their end points, and their consistency by Gibbs and Duhem."""
    pieces = work.pieces(*(_mixture_piece(work, name) for name in _MIXTURES))
    return {name: stored for piece in pieces for name, stored in piece.items()}
