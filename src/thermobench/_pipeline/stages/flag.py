"""What a curator should look at, and the tables of the fatty series. The scores need none of these."""

import pandas as pd

from thermobench._pipeline.frames import Frames
from thermobench._pipeline.memo import Subjects
from thermobench._pipeline.messages import located
from thermobench._pipeline.pieces import Piece
from thermobench._pipeline.shelf import read_frame
from thermobench._pipeline.stage import Outputs, Work, stage
from thermobench.chemistry.catalog import catalog
from thermobench.curate.imported_curves import CURVE_TABLES, curve_flags
from thermobench.curate.merge import as_table
from thermobench.curate.model_inputs import measured_critical_points
from thermobench.curate.plausibility import implausible
from thermobench.curate.schemas import OF_PURE_COMPOUNDS, TABLES
from thermobench.curate.schemas.columns import Tables
from thermobench.curate.stored import liquid_curves_by_id
from thermobench.properties.fatty_table import fatty_table
from thermobench.properties.knowledge import KNOWN_FROM, Knowledge
from thermobench.properties.measure_next import measure_next

_FATTY_TABLES = ("fatty_boiling_points", "measure_next")


def _curve_flags(imported: Frames, known: Frames) -> Tables:
    return {"flags": curve_flags({**imported, **known}, liquid_curves_by_id(known["liquid_curves"]))}


def _curve_flags_piece(work: Work) -> Piece:
    ids = {key for name in CURVE_TABLES for key in work.distinct(name, "compound_id")}
    known = work.tables.named("liquid_curves", "compounds").only(ids)
    return Piece("curve_flags", _curve_flags, (work.tables.named("handbook_curves", *CURVE_TABLES), known))


def _value_flags(tables: Frames) -> Tables:
    critical = measured_critical_points(tables["model_inputs"])
    series = implausible(tables["vapor_pressure"], critical, phases=("solid",))
    doubted = [
        tables[name].query("status == 'outlier'").assign(kind=name, message=lambda rows: rows["reason"])
        for name in ("constants", "vaporization_enthalpy")
    ]
    return {"flags": pd.concat(map(TABLES["flags"].conform, (series, *doubted)), ignore_index=True)}


def _of_fatty_compounds(*known: pd.DataFrame) -> Tables:
    knowledge = Knowledge.of(dict(zip(KNOWN_FROM, known, strict=True)))
    return {"fatty_boiling_points": fatty_table(knowledge), "measure_next": measure_next(knowledge)}


def _fatty_tables(work: Work) -> Outputs:
    fatty = Subjects.stored(work.tables.named(*KNOWN_FROM), {compound.compound_id for compound in catalog().fatty})
    found = work.memo.per_subject("fatty", _of_fatty_compounds, fatty).tables
    return {name: found.get(name) for name in _FATTY_TABLES}


@stage(
    "Flag",
    reads=(*OF_PURE_COMPOUNDS, *KNOWN_FROM, "handbook_curves", *CURVE_TABLES, "reading_flags", "curve_flags"),
    writes=("flags", *_FATTY_TABLES),
)
def flag(work: Work) -> Outputs:
    """List what looks wrong, the fatty compounds' boiling points, and where a measurement would tell most."""
    flagged = work.pieces(
        _curve_flags_piece(work),
        Piece("value_flags", _value_flags, (work.tables.named(*OF_PURE_COMPOUNDS, "model_inputs"),)),
    )
    parts = [work.tables["reading_flags"], work.tables["curve_flags"]]
    parts += [read_frame("flags", one["flags"].path) for one in flagged]
    flags = as_table("flags", pd.concat(parts, ignore_index=True), work.tables["compounds"])
    work.warnings += located(work.plan.of_the_user(flags), "message", "flags")
    return {**_fatty_tables(work), "flags": flags}
