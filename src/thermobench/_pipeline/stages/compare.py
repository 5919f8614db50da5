"""The rankings."""

from concurrent.futures import ThreadPoolExecutor
from functools import partial

import pyarrow.compute as pc

from thermobench._pipeline.shelf import read_arrow
from thermobench._pipeline.stage import Outputs, Work, stage
from thermobench.curate.schemas.working import SUBJECT_SCORES
from thermobench.evaluate import breakdown
from thermobench.evaluate.comparison import compare_in_leagues, score_tables
from thermobench.evaluate.statistics import by_family
from thermobench.evaluate.vapor_pressure import ONLY_RECOMMENDED

_RANKINGS = ("model_comparison", "model_scores", "side_scores", "model_breakdown")


@stage("Compare", reads=("predictions", "subject_scores", *breakdown.FLAGGED_IN), writes=_RANKINGS)
def compare(work: Work) -> Outputs:
    """Rank the models in each league, with intervals and ties."""
    listed = read_arrow("subject_scores", work.path("subject_scores"))
    listed = listed.filter(pc.not_equal(listed["basis"], ONLY_RECOMMENDED))
    if not listed.num_rows:
        return dict.fromkeys(_RANKINGS)
    scores = SUBJECT_SCORES.conform(listed.drop_columns("deviations").to_pandas(use_threads=False))
    # DuckDB works outside Python's lock, so its queries run beside the resampling.
    with ThreadPoolExecutor(1) as beside:
        families = beside.submit(by_family, listed)
        classes = beside.submit(breakdown.breakdown, work.path("predictions"), work.path("compounds"))
        comparison = compare_in_leagues(scores, partial(work.memo.per_key, "standings"))
    flagged = {name: work.path(name) for name in breakdown.FLAGGED_IN}
    return score_tables(scores, families.result(), comparison) | {
        "model_comparison": breakdown.with_flagged(comparison, flagged) if len(comparison) else None,
        "model_breakdown": classes.result(),
    }
