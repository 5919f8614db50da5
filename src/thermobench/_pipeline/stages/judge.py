"""The final verdict on every measurement, and the constants that the models are given."""

from thermobench._pipeline.frames import Frames, screened_name
from thermobench._pipeline.memo import Cost, Subjects
from thermobench._pipeline.pieces import Piece
from thermobench._pipeline.stage import Outputs, Work, stage
from thermobench.curate import refinement
from thermobench.curate.curves import verdicts
from thermobench.curate.enthalpy import curate_enthalpy
from thermobench.curate.merge import as_table
from thermobench.curate.mixtures import curate_mixture
from thermobench.curate.model_inputs import (
    chosen_constants,
    constants_evidence,
    measured_critical_points,
    unspoiled_fits,
)
from thermobench.curate.schemas import OF_PURE_COMPOUNDS, mixtures
from thermobench.curate.schemas.columns import Tables

_MIXTURES = tuple(table.name for table in mixtures.TABLES)
_VERDICTS = ("antoine_fits", "antoine_verdicts", "curve_verdicts")


def _judge_points(tables: Frames) -> Tables:
    points = verdicts.with_point_verdicts(tables["vapor_pressure"], tables["curve_verdicts"])
    return {"vapor_pressure": refinement.with_verdicts(points, tables["antoine_verdicts"], tables["antoine_fits"])}


@stage("Judge pressures", reads=(screened_name("vapor_pressure"), *_VERDICTS), writes=("vapor_pressure",))
def judge_pressures(work: Work) -> Outputs:
    """Give each vapor pressure the verdicts of the Antoine fit and of the compound's curve."""
    # As a piece, so that a worker does it while the constants are judged.
    return work.tables_of(Piece("judge_vapor_pressure", _judge_points, (work.tables,)))


@stage(
    "Judge constants",
    reads=(
        *map(screened_name, (*OF_PURE_COMPOUNDS, "flash_point")),
        *("compounds", "curve_evidence", *_VERDICTS),
    ),
    writes=("constants", "vaporization_enthalpy", "model_inputs"),
)
def judge_constants(work: Work) -> Outputs:
    """Give the constants and enthalpies their verdicts, and choose the constants that the models are told."""
    tables, compounds = work.tables, work.tables["compounds"]
    evidence = constants_evidence(tables, unspoiled_fits(tables))
    found = work.memo.per_subject("constants", chosen_constants, Subjects.of(*evidence), cost=Cost(of_a_subject=2))
    work.did(found.redone, found.total, "compounds' constants")
    judged = {name: as_table(name, found.tables.get(name), compounds) for name in ("constants", "model_inputs")}
    enthalpies = verdicts.with_enthalpy_verdicts(tables["vaporization_enthalpy"], tables["curve_evidence"])
    critical = measured_critical_points(judged["model_inputs"])
    return judged | {"vaporization_enthalpy": curate_enthalpy(enthalpies, critical["tc_k"])}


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
