"""Our figures beside those of the theses, and the fatty rankings on other points."""

from dataclasses import replace
from pathlib import Path

import pandas as pd

from thermobench._frames import among
from thermobench._pipeline.pieces import Piece
from thermobench._pipeline.stage import Outputs, Work, stage
from thermobench._pipeline.stages.evaluate import TRAINED
from thermobench._pipeline.stages.refine import criterion
from thermobench._pipeline.stages.score import knowledge_of
from thermobench.curate.schemas.columns import Tables
from thermobench.curate.stored import fitted_tables
from thermobench.evaluate.theses import THESIS_TABLES, compare_with_theses, predictions_for_theses
from thermobench.evaluate.theses.evangelista import method_picks
from thermobench.evaluate.variants import FAMILIES, compare_variants
from thermobench.properties.knowledge import KNOWN_FROM, Knowledge, Parameters

_OF_THE_FATTY = ("vapor_pressure", *KNOWN_FROM)


def _variants(
    rule: tuple[str, float], supplied: Parameters, model: Path | None, _model_digest: list[str], *frames: pd.DataFrame
) -> Tables:
    tables = dict(zip(("own_values", *_OF_THE_FATTY), frames, strict=True))
    known = replace(Knowledge.of(tables), tables=supplied, structure_model=model)
    return {"comparison_variants": compare_variants(tables, known, *rule)}


def _variants_piece(work: Work, known: Knowledge) -> Piece:
    fatty = [key for key in known.compounds if known.family(key) in FAMILIES]
    frames = (work[name][among(work[name]["compound_id"], fatty)] for name in _OF_THE_FATTY)
    settings = (criterion(work.plan), known.tables, known.structure_model, work.plan.digests_of(TRAINED))
    return Piece("variants", _variants, (*settings, work.shelved("own_values"), *frames))


@stage(
    "Recompute the theses",
    reads=(*THESIS_TABLES, *KNOWN_FROM, "predictions", "fitted_parameters", "own_values"),
    writes=("thesis_comparison", "method_picks", "comparison_variants"),
    settings=lambda plan: (criterion(plan), plan.digests_of("raw/parameters/")),
)
def recompute_theses(work: Work) -> Outputs:
    """Set our figures beside those that the five theses print."""
    known, predictions = knowledge_of(work), predictions_for_theses(work.path("predictions"))
    constants, compounds = predictions["constant_predictions"], work["compounds"]
    scored = compounds[among(compounds["compound_id"], constants["subject_id"])]
    variants, picks = work.pieces(_variants_piece(work, known), Piece("picks", method_picks, (constants, scored)))
    known = replace(known, tables={**known.tables, **fitted_tables(work["fitted_parameters"])})
    tables = {name: work[name] for name in THESIS_TABLES} | predictions
    return {"thesis_comparison": compare_with_theses(tables, known), **variants, **picks}
