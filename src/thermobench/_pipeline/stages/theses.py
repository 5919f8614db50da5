"""Our figures beside those of the theses, and the fatty rankings on other points."""

from dataclasses import replace
from pathlib import Path

import pandas as pd

from thermobench._frames import of_compounds
from thermobench._pipeline.frames import Frames
from thermobench._pipeline.pieces import Keyed, Piece
from thermobench._pipeline.shelf import read_frame
from thermobench._pipeline.stage import Outputs, Work, stage
from thermobench._pipeline.stages.refine import criterion
from thermobench._pipeline.stages.score import PREDICTED, predictions_of
from thermobench._workspace import Workspace
from thermobench.curate.schemas.columns import Tables
from thermobench.curate.stored import fitted_tables
from thermobench.evaluate.constants import PROPERTIES
from thermobench.evaluate.theses import THESES, OnCompounds, OnPredictions, evangelista, predictions_for
from thermobench.evaluate.variants import FAMILIES, compare_variants
from thermobench.ingest.binary_parameters import supplied_tables
from thermobench.properties.knowledge import KNOWN_FROM, Knowledge

_PARAMETERS = "raw/parameters/"


def _knowledge(tables: Frames, workspace: Workspace) -> Knowledge:
    supplied = supplied_tables(workspace.raw)
    return replace(Knowledge.of(tables), tables=supplied, structure_model=workspace.structure_model)


def _numbered(title: str, rows: pd.DataFrame) -> Tables:
    return {"thesis_comparison": rows.assign(thesis=title, position=range(len(rows)))}


def _on_compounds(title: str, thesis: OnCompounds, tables: Frames, fitted: Frames, workspace: Workspace) -> Tables:
    known = _knowledge(tables, workspace)
    known = replace(known, tables={**known.tables, **fitted_tables(fitted["fitted_parameters"])})
    return _numbered(title, thesis.rows(tables, known))


def _on_predictions(title: str, thesis: OnPredictions, tables: Frames, predictions: Path) -> Tables:
    return _numbered(title, thesis.rows(tables, predictions))


def _picks(predictions: Path, tables: Frames) -> Tables:
    rows = predictions_for(evangelista.PREDICTIONS, predictions)
    return evangelista.method_picks(rows, of_compounds(tables["compounds"], rows["subject_id"]))


def _variants(rule: tuple[str, float], fatty: Frames, own: Frames, workspace: Workspace) -> Tables:
    return {"comparison_variants": compare_variants({**fatty, **own}, _knowledge(fatty, workspace), *rule)}


def _parameters(work: Work) -> Keyed:
    return Keyed(work.plan.workspace, work.plan.digests_of(_PARAMETERS))


def _thesis_piece(work: Work, title: str) -> Piece:
    thesis, name = THESES[title], title.split()[0].lower()
    if isinstance(thesis, OnCompounds):
        tables = work.tables.named(*thesis.tables, *KNOWN_FROM).only(thesis.compounds())
        return Piece(
            name,
            _on_compounds,
            (title, Keyed(thesis, title), tables, work.tables.named("fitted_parameters"), _parameters(work)),
        )
    return Piece(
        name,
        _on_predictions,
        (title, Keyed(thesis, title), work.tables.named(*thesis.tables), predictions_of(work, *thesis.properties)),
    )


def _variants_piece(work: Work) -> Piece:
    compounds = work.tables["compounds"]
    fatty = work.tables.named("vapor_pressure", *KNOWN_FROM).only(
        compounds["compound_id"][compounds["family"].isin(FAMILIES)]
    )
    return Piece(
        "variants", _variants, (criterion(work.plan), fatty, work.tables.named("own_values"), _parameters(work))
    )


@stage(
    "Recompute the theses",
    reads=(
        *(name for one in THESES.values() for name in one.tables),
        *KNOWN_FROM,
        *PREDICTED,
        "fitted_parameters",
        "own_values",
    ),
    writes=("thesis_comparison", "method_picks", "comparison_variants"),
    settings=lambda plan: (criterion(plan), plan.digests_of(_PARAMETERS)),
)
def recompute_theses(work: Work) -> Outputs:
    """Set our figures beside those that the five theses print."""
    variants, picks, *theses = work.pieces(
        _variants_piece(work),
        Piece("picks", _picks, (predictions_of(work, *PROPERTIES.values()), work.tables.named("compounds"))),
        *(_thesis_piece(work, title) for title in THESES),
    )
    rows = pd.concat(
        read_frame("thesis_comparison", one["thesis_comparison"].path).sort_values("position") for one in theses
    )
    return {"thesis_comparison": rows.assign(position=range(len(rows))), **variants, **picks}
