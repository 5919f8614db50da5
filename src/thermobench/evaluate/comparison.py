"""From each subject's errors to the rankings: model_comparison, and the ranks of model_scores and side_scores."""

import hashlib
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np
import pandas as pd

from thermobench._arrays import Array
from thermobench.curate.schemas.columns import Tables
from thermobench.curate.schemas.scores import LEAGUES
from thermobench.evaluate.leagues import UNRANKED
from thermobench.evaluate.predictions import MEASURED
from thermobench.evaluate.ranking import MIN_SUBJECTS, Ranking, rank, standings
from thermobench.evaluate.statistics import ABSOLUTE

ALL = "all"
_RANK_COLUMNS = ["rank", "n_common", "common_error"]
# By a digest of its input.
Computations = Mapping[str, Callable[[], Any]]


@dataclass(frozen=True)
class _Contest:
    """The models on one family's compounds, or on all."""

    subject: str
    models: list[str]
    ranking: Ranking
    points: Array
    fed: Array

    @property
    def digest(self) -> str:
        grids = (grid.tobytes() for grid in (self.ranking.errors, self.points, self.fed))
        return hashlib.sha256(b"".join([repr((self.subject, self.models)).encode(), *grids])).hexdigest()

    def n_points(self, model: int) -> int:
        return int(self.points[model, self.ranking.compared_on(model)].sum())


def _contests(scores: pd.DataFrame) -> Iterator[_Contest]:
    """`scores` holds one row for each subject and model."""
    row, models = pd.factorize(scores["model"].astype("str"), sort=True)
    column, subjects = pd.factorize(scores["subject_id"], sort=True)
    grids = {name: np.full((len(models), len(subjects)), np.nan) for name in ("error", "n_points", "fed_from_data")}
    for name, grid in grids.items():
        grid[row, column] = scores[name].to_numpy(float)
    families = np.empty(len(subjects), object)
    families[column] = scores["family"].to_numpy()
    for subject in (ALL, *sorted(set(families))):
        errors, points, fed = (grid[:, (families == subject) | (subject == ALL)] for grid in grids.values())
        if np.isfinite(errors).any():
            yield _Contest(subject, list(models), rank(errors), points, fed)


def _standings(contest: _Contest, name: str, league: str) -> list[dict[str, Any]]:
    covered = np.isfinite(contest.ranking.errors)
    shared = {"property": name, "league": league, "measure": "absolute" if name in ABSOLUTE else "ln"}
    return [
        standing
        | shared
        | {
            "subject": contest.subject,
            "model": contest.models[model],
            "coverage": covered[model].mean(),
            "n_points": contest.n_points(model),
            "fed_from_data": contest.fed[model, covered[model]].mean(),
        }
        for model, standing in standings(contest.ranking).items()
    ]


def _compute_all(computations: Computations) -> list[Any]:
    return [compute() for compute in computations.values()]


def compare_in_leagues(
    subject_scores: pd.DataFrame, results_of: Callable[[Computations], list[Any]] = _compute_all
) -> pd.DataFrame:
    """Rows of model_comparison, but for the count of flagged points. `results_of` may remember earlier results."""
    computations = {
        f"{name} {league} {contest.digest}": partial(_standings, contest, name, league)
        for (name, league), scores in subject_scores.groupby(["property", "league"], observed=True)
        for contest in _contests(scores)
    }
    return pd.DataFrame(row for rows in results_of(computations) for row in rows)


def _ranks_by_basis(subject_scores: pd.DataFrame) -> pd.DataFrame:
    """The same rule on the data that are scored apart, where no interval is needed."""
    rows = []
    apart = subject_scores[(subject_scores["basis"] != MEASURED) & ~subject_scores["model"].isin(UNRANKED)]
    for (name, basis), scores in apart.groupby(["property", "basis"], observed=True):
        for contest in _contests(scores):
            for place, model in enumerate(contest.ranking.order, start=1):
                error = contest.ranking.errors[model, contest.ranking.shared].mean()
                rows.append(
                    (name, basis, contest.subject, contest.models[model], place, contest.n_points(model), error)
                )
    return pd.DataFrame(rows, columns=["property", "basis", "subject", "model", *_RANK_COLUMNS])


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
    return rows[["property", "basis", "subject", "model", "league", *_RANK_COLUMNS]]


def _subject_rows(subject_scores: pd.DataFrame) -> pd.DataFrame:
    """On one compound, the models that cover it are ranked by their errors."""
    rows = subject_scores[subject_scores["n_points"] > 0].sort_values("model", kind="stable")
    error = rows["error"].mask(rows["model"].isin(UNRANKED))
    place = error.groupby([rows["property"], rows["basis"], rows["subject_id"]], observed=True).rank(method="first")
    return rows.assign(rank=place, n_subjects=1, common_error=error, n_common=rows["n_points"].where(error.notna()))


def _family_rows(subject_scores: pd.DataFrame, by_family: pd.DataFrame, comparison: pd.DataFrame) -> pd.DataFrame:
    keys = ["property", "basis", "subject", "model"]
    scored = subject_scores[["property", "basis", "model", "error"]].assign(answered=subject_scores["n_points"] > 0)
    totals = pd.concat(
        scored.assign(subject=subject)
        .groupby(keys, observed=True, as_index=False)
        .agg(n_subjects=("answered", "sum"), error=("error", "mean"))
        for subject in (subject_scores["family"], ALL)
    )
    ranks = pd.concat([_ranks_by_basis(subject_scores), *([_headline_ranks(comparison)] if len(comparison) else [])])
    rows = by_family.merge(totals, on=keys).merge(ranks, on=keys, how="left")
    return rows.assign(scope=np.where(rows["subject"] == ALL, ALL, "family"), subject_id=rows["subject"])


def score_tables(subject_scores: pd.DataFrame, by_family: pd.DataFrame, comparison: pd.DataFrame) -> Tables:
    """model_scores and side_scores."""
    parts = [_subject_rows(subject_scores), _family_rows(subject_scores, by_family, comparison)]
    rows = pd.concat(parts, ignore_index=True)
    absolute = rows["property"].isin(ABSOLUTE)
    rows = rows.assign(
        best=rows["rank"] == 1,
        ranked_by=np.where(absolute, "mae", "ln_pct"),
        common_error=rows["common_error"] * np.where(absolute, 1, 100),
    )
    return {"model_scores": rows[rows["basis"] == MEASURED], "side_scores": rows[rows["basis"] != MEASURED]}
