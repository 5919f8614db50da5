"""The rankings, and our figures beside those of the theses."""

from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from functools import partial

from thermobench._pipeline.shelf import read_arrow
from thermobench._pipeline.stage import Outputs, Work, stage
from thermobench._pipeline.stages.refine import criterion
from thermobench._pipeline.stages.score import knowledge_of
from thermobench.curate.stored import fitted_tables
from thermobench.evaluate import breakdown
from thermobench.evaluate.comparison import compare_in_leagues, score_tables
from thermobench.evaluate.statistics import by_family
from thermobench.evaluate.theses import THESIS_TABLES, compare_with_theses, predictions_for_theses
from thermobench.evaluate.theses.evangelista import method_picks
from thermobench.evaluate.vapor_pressure import ONLY_RECOMMENDED
from thermobench.evaluate.variants import compare_variants
from thermobench.properties.knowledge import KNOWN_FROM

_RANKINGS = ("model_comparison", "model_scores", "side_scores", "model_breakdown")


@stage("Compare", reads=("predictions", "subject_scores", "deviations", *breakdown.FLAGGED_IN), writes=_RANKINGS)
def compare(work: Work) -> Outputs:
    """Rank the models in each league, with intervals and ties."""
    scores = work["subject_scores"][work["subject_scores"]["basis"] != ONLY_RECOMMENDED]
    if scores.empty:
        return dict.fromkeys(_RANKINGS)
    # DuckDB works outside Python's lock, so its queries run beside the resampling.
    with ThreadPoolExecutor(1) as beside:
        families = beside.submit(by_family, scores, read_arrow("deviations", work.path("deviations")))
        classes = beside.submit(breakdown.breakdown, work.path("predictions"), work.path("compounds"))
        comparison = compare_in_leagues(scores, partial(work.memo.per_key, "standings"))
    flagged = {name: work.path(name) for name in breakdown.FLAGGED_IN}
    return score_tables(scores, families.result(), comparison) | {
        "model_comparison": breakdown.with_flagged(comparison, flagged) if len(comparison) else None,
        "model_breakdown": classes.result(),
    }


@stage(
    "Recompute the theses",
    reads=(*THESIS_TABLES, *KNOWN_FROM, "predictions", "fitted_parameters", "own_values"),
    writes=("thesis_comparison", "method_picks", "comparison_variants"),
    settings=lambda plan: (criterion(plan), plan.digests_of("raw/parameters/")),
)
def recompute_theses(work: Work) -> Outputs:
    """Set our figures beside those that the five theses print."""
    known = knowledge_of(work)
    known = replace(known, tables={**known.tables, **fitted_tables(work["fitted_parameters"])})
    tables = {name: work[name] for name in (*THESIS_TABLES, "own_values")}
    tables |= predictions_for_theses(work.path("predictions"))
    return {
        "thesis_comparison": compare_with_theses(tables, known),
        "method_picks": method_picks(tables, known),
        "comparison_variants": compare_variants(tables, known, *criterion(work.plan)),
    }
