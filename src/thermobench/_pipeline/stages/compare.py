"""The rankings, for the properties whose scores have changed."""

from functools import partial
from pathlib import Path

import pandas as pd

from thermobench._pipeline.memo import per_key
from thermobench._pipeline.pieces import Piece
from thermobench._pipeline.shelf import read_arrow, read_frame
from thermobench._pipeline.stage import Outputs, Work, stage
from thermobench._pipeline.stages.score import SCORES_OF
from thermobench.curate.schemas.columns import Tables
from thermobench.evaluate import breakdown
from thermobench.evaluate.comparison import compare_in_leagues, score_tables
from thermobench.evaluate.defaults import summed_up_misses
from thermobench.evaluate.statistics import DEVIATIONS, by_family
from thermobench.evaluate.vapor_pressure import ONLY_RECOMMENDED

_SCORE_TABLES = ("model_scores", "side_scores")


def _rank(path: Path, standings: Path) -> Tables:
    scores = read_frame("subject_scores", path, without=["deviations"])
    if (scores := scores[scores["basis"] != ONLY_RECOMMENDED]).empty:
        return {}
    families = by_family(scores, read_arrow("subject_scores", path, DEVIATIONS))
    comparison = compare_in_leagues(scores, partial(per_key, standings))
    return score_tables(scores, families, comparison) | {"model_comparison": comparison}


def _break_down(predictions: Path, compounds: Path) -> Tables:
    return {"model_breakdown": breakdown.breakdown(predictions, compounds)}


@stage(
    "Compare",
    reads=("predictions", "pair_checks", *SCORES_OF.values(), *breakdown.FLAGGED_IN),
    writes=("model_comparison", *_SCORE_TABLES, "model_breakdown", "mixture_errors", "rival_misses"),
)
def compare(work: Work) -> Outputs:
    """Rank the models in each league, with intervals and ties."""
    misses, *ranked, classes = work.pieces(
        Piece("misses", summed_up_misses, (work.path("predictions"), work.shelved("pair_checks"))),
        *(Piece(name, _rank, (work.path(name), work.memo.folder / f"{name}.json")) for name in SCORES_OF.values()),
        Piece("breakdown", _break_down, (work.path("predictions"), work.path("compounds"))),
    )
    ranked = [tables for tables in ranked if tables]
    scores = {name: work.shelf.join(name, [tables[name] for tables in ranked]) for name in _SCORE_TABLES}
    standings = [read_frame("model_comparison", tables["model_comparison"].path) for tables in ranked]
    flagged = {name: work.path(name) for name in breakdown.FLAGGED_IN}
    comparison = breakdown.with_flagged(pd.concat(standings).drop(columns="n_flagged"), flagged) if standings else None
    return {"model_comparison": comparison, **scores, **classes, **misses}
