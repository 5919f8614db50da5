"""Our figures beside those of the theses, and the fatty rankings on other points."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path

import pandas as pd

from thermobench._frames import of_compounds
from thermobench._pipeline.digests import frame_digest
from thermobench._pipeline.frames import Frames
from thermobench._pipeline.memo import Subjects
from thermobench._pipeline.pieces import Keyed, Piece
from thermobench._pipeline.shelf import read_frame
from thermobench._pipeline.stage import Outputs, Work, stage
from thermobench._pipeline.stages.refine import criterion
from thermobench._pipeline.stages.score import PREDICTED, predictions_of
from thermobench.curate.schemas.columns import Tables
from thermobench.curate.stored import fitted_tables
from thermobench.evaluate.constants import PROPERTIES
from thermobench.evaluate.theses import THESES, OnCompounds, OnPredictions, evangelista, predictions_for
from thermobench.evaluate.variants import FAMILIES, compare_variants, variant_scores
from thermobench.ingest.binary_parameters import supplied_tables
from thermobench.properties.knowledge import KNOWN_FROM, Knowledge, Parameters

_PARAMETERS = "raw/parameters/"


@dataclass(frozen=True)
class _Supplied:
    """What the workspace adds to the tables. Reading it takes the catalog of names, which a worker may lack."""

    tables: Parameters
    structure_model: Path | None

    def knowledge(self, tables: Mapping[str, pd.DataFrame]) -> Knowledge:
        return replace(Knowledge.of(tables), tables=self.tables, structure_model=self.structure_model)


def _numbered(title: str, rows: pd.DataFrame) -> Tables:
    return {"thesis_comparison": rows.assign(thesis=title, position=range(len(rows)))}


def _on_compounds(title: str, thesis: OnCompounds, tables: Frames, fitted: pd.DataFrame, supplied: _Supplied) -> Tables:
    known = supplied.knowledge(tables)
    known = replace(known, tables={**known.tables, **fitted_tables(fitted)})
    return _numbered(title, thesis.rows(tables, known))


def _on_predictions(title: str, thesis: OnPredictions, tables: Frames, predictions: Path) -> Tables:
    return _numbered(title, thesis.rows(tables, predictions))


def _picks(predictions: Path, tables: Frames) -> Tables:
    rows = predictions_for(evangelista.PREDICTIONS, predictions)
    return evangelista.method_picks(rows, of_compounds(tables["compounds"], rows["subject_id"]))


def _score_variants(
    rule: tuple[str, float], own_values: pd.DataFrame, supplied: _Supplied, points: pd.DataFrame, *known: pd.DataFrame
) -> Tables:
    knowledge = supplied.knowledge(dict(zip(KNOWN_FROM, known, strict=True)))
    scores = variant_scores(points, own_values, knowledge, *rule)
    return {"scores": scores.assign(compound_id=scores["subject_id"])}


def _rank_variants(scores: pd.DataFrame) -> Tables:
    return {"comparison_variants": compare_variants(scores)}


def _thesis_piece(work: Work, title: str, supplied: Keyed) -> Piece:
    thesis, name = THESES[title], title.split()[0].lower()
    if isinstance(thesis, OnCompounds):
        tables = work.tables.named(*thesis.tables, *KNOWN_FROM).lean().only(thesis.compounds())
        fitted = work.tables["fitted_parameters"]
        # Labels that no row has any longer would count as a change.
        own = fitted[fitted["property"].isin(thesis.refitted)].astype({"property": "str", "model": "str"})
        return Piece(name, _on_compounds, (title, Keyed(thesis, title), tables, own, supplied))
    return Piece(
        name,
        _on_predictions,
        (title, Keyed(thesis, title), work.tables.named(*thesis.tables), predictions_of(work, *thesis.properties)),
    )


def _variants_piece(work: Work, supplied: Keyed) -> Piece:
    """Only the compounds that have changed are scored again."""
    compounds, own_values, rule = work.tables["compounds"], work.tables["own_values"], criterion(work.plan)
    fatty = set(compounds["compound_id"][compounds["family"].isin(FAMILIES)])
    subjects = Subjects.stored(work.tables.named("vapor_pressure", *KNOWN_FROM).lean(), fatty)
    salt = rule, frame_digest(own_values), supplied.key
    function = partial(_score_variants, rule, own_values, supplied.value)
    scores = work.memo.per_subject("variants", function, subjects, salt).tables.get("scores", pd.DataFrame())
    return Piece("variants", _rank_variants, (scores,))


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
    workspace = work.plan.workspace
    supplied = Keyed(
        _Supplied(supplied_tables(workspace.raw), workspace.structure_model), work.plan.digests_of(_PARAMETERS)
    )
    variants, picks, *theses = work.pieces(
        _variants_piece(work, supplied),
        Piece("picks", _picks, (predictions_of(work, *PROPERTIES.values()), work.tables.named("compounds"))),
        *(_thesis_piece(work, title, supplied) for title in THESES),
    )
    rows = pd.concat(
        read_frame("thesis_comparison", one["thesis_comparison"].path).sort_values("position") for one in theses
    )
    return {"thesis_comparison": rows.assign(position=range(len(rows))), **variants, **picks}
