"""model_scores and side_scores: the statistics of each subject and family, with each model's rank."""

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from thermobench._arrays import Mask
from thermobench._frames import ranks
from thermobench.curate.arrow_tables import checked_arrow, conformed, in_order, with_columns
from thermobench.curate.schemas.scores import LEAGUES, MODEL_SCORES, SIDE_SCORES
from thermobench.evaluate.comparison import ALL, CONTESTED, contests
from thermobench.evaluate.leagues import UNRANKED
from thermobench.evaluate.predictions import MEASURED
from thermobench.evaluate.ranking import MIN_SUBJECTS
from thermobench.evaluate.statistics import ABSOLUTE, by_family

_KEYS = ["property", "basis", "subject", "model"]
_RANK_COLUMNS = ["rank", "n_common", "common_error"]


def _is_among(labels: pa.ChunkedArray, wanted: list[str]) -> Mask:
    return pc.is_in(labels, pa.array(wanted)).to_numpy()


def _ranks_by_basis(subject_scores: pd.DataFrame) -> pd.DataFrame:
    """The rule of the leagues on the data that are scored apart, where no interval is needed."""
    rows = []
    apart = subject_scores[(subject_scores["basis"] != MEASURED) & ~subject_scores["model"].isin(UNRANKED)]
    for (name, basis), scores in apart.groupby(["property", "basis"], observed=True):
        for contest in contests(scores):
            order, shared = contest.ranking.order, contest.ranking.shared
            points = contest.points[order][:, shared].sum(axis=1)
            errors = contest.ranking.errors[order][:, shared].mean(axis=1)
            rows += [
                (name, basis, contest.subject, contest.models[model], place + 1, points[place], errors[place])
                for place, model in enumerate(order)
            ]
    return pd.DataFrame(rows, columns=[*_KEYS, *_RANK_COLUMNS])


def _headline_ranks(comparison: pd.DataFrame) -> pd.DataFrame:
    """The ranks of the league that is told most, among those with enough compounds to decide; else the fullest."""
    ranked = comparison[comparison["rank"].notna()]
    firsts = ranked[ranked["rank"] == 1]
    firsts = firsts.assign(
        enough=firsts["n_subjects"].clip(upper=MIN_SUBJECTS), told=firsts["league"].map(LEAGUES.index)
    )
    chosen = firsts.sort_values(["enough", "told"]).drop_duplicates(["property", "subject"], keep="last")
    rows = ranked.merge(chosen[["property", "subject", "league"]]).assign(basis=MEASURED)
    rows = rows.rename(columns={"n_points": "n_common", "error": "common_error"})
    return rows[[*_KEYS, "league", *_RANK_COLUMNS]]


def _subject_rows(subject_scores: pa.Table) -> pa.Table:
    """On one compound, the models that cover it are ranked by their errors."""
    rows = subject_scores.drop_columns("deviations").filter(pc.greater(subject_scores["n_points"], 0))
    error = np.where(_is_among(rows["model"], list(UNRANKED)), np.nan, rows["error"].to_numpy())
    subject = np.array([ranks(rows[name]) for name in ("subject_id", "basis", "property")])
    order, position = np.lexsort([ranks(rows["model"]), error, *subject]), np.arange(len(rows))
    is_first = np.diff(subject[:, order], prepend=-1).any(axis=0)
    place = np.empty(len(rows))
    place[order] = 1 + position - np.maximum.accumulate(position * is_first)
    rank, n_common = np.where(np.isnan(error), np.nan, [place, rows["n_points"].to_numpy()])
    return with_columns(rows, rank=rank, n_subjects=np.ones(len(rows)), common_error=error, n_common=n_common)


def _family_rows(subject_scores: pa.Table, comparison: pd.DataFrame) -> pa.Table:
    apart = _ranks_by_basis(subject_scores.select(CONTESTED).to_pandas(use_threads=False))
    places = pd.concat([apart, _headline_ranks(comparison)]) if len(comparison) else apart
    rows = by_family(subject_scores).merge(places, on=_KEYS, how="left")
    rows = rows.assign(scope=np.where(rows["subject"] == ALL, ALL, "family"), subject_id=rows["subject"])
    return pa.Table.from_pandas(SIDE_SCORES.conform(rows), nthreads=1)


def score_tables(subject_scores: pa.Table, comparison: pd.DataFrame) -> dict[str, pa.Table]:
    """From `scores_with_deviations` and the rankings. They are checked and in order."""
    parts = (_subject_rows(subject_scores), _family_rows(subject_scores, comparison))
    rows = pa.concat_tables([conformed(SIDE_SCORES, part) for part in parts])
    is_absolute, is_measured = _is_among(rows["property"], list(ABSOLUTE)), _is_among(rows["basis"], [MEASURED])
    rows = with_columns(
        rows,
        best=rows["rank"].to_numpy() == 1,
        ranked_by=pa.DictionaryArray.from_arrays(is_absolute.astype(np.int32), ["ln_pct", "mae"]),
        common_error=rows["common_error"].to_numpy() * np.where(is_absolute, 1, 100),
    )
    shares = ((MODEL_SCORES, is_measured), (SIDE_SCORES, ~is_measured))
    return {table.name: in_order(table, checked_arrow(table, rows.filter(chosen))) for table, chosen in shares}
