"""The final verdict on every measurement, and the constants that the models are given."""

from thermobench._pipeline.frames import Frames, screened_name
from thermobench._pipeline.memo import Subjects
from thermobench._pipeline.pieces import Piece
from thermobench._pipeline.stage import Outputs, Work, stage
from thermobench.curate import refinement
from thermobench.curate.constants import best_values, wide
from thermobench.curate.curves import verdicts
from thermobench.curate.enthalpy import curate_enthalpy
from thermobench.curate.merge import as_table
from thermobench.curate.mixtures import curate_mixture
from thermobench.curate.model_inputs import constants_evidence, judge_constants
from thermobench.curate.schemas import mixtures
from thermobench.curate.schemas.columns import Tables

_MIXTURES = tuple(table.name for table in mixtures.TABLES)
PURE = ("vapor_pressure", "constants", "vaporization_enthalpy")


@stage(
    "Judge",
    reads=(
        *map(screened_name, (*PURE, "flash_point")),
        *("compounds", "curve_evidence", "curve_verdicts", "antoine_fits", "antoine_verdicts"),
    ),
    writes=(*PURE, "model_inputs"),
)
def judge(work: Work) -> Outputs:
    """Give the pure compounds' measurements their verdicts, and choose the constants that the models are told."""
    tables = {name: work.tables[name] for name in (*PURE, "flash_point", "curve_evidence", "antoine_fits", "compounds")}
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
    return tables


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
    return work.tables_of(*(_mixture_piece(work, name) for name in _MIXTURES))
