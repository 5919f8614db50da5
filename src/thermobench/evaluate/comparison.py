"""From each subject's errors to the rankings of model_comparison."""

import hashlib
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np
import pandas as pd

from thermobench._arrays import Array
from thermobench._frames import alphabetical, ranks
from thermobench.evaluate.ranking import Ranking, rank, standings
from thermobench.evaluate.statistics import ABSOLUTE

ALL = "all"
# What a contest asks of the subjects' scores.
CONTESTED = ["property", "basis", "league", "family", "subject_id", "model", "error", "n_points", "fed_from_data"]
# By a digest of its input.
Computations = Mapping[str, Callable[[], Any]]


@dataclass(frozen=True)
class Contest:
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


def contests(scores: pd.DataFrame) -> Iterator[Contest]:
    """`scores` holds one row for each subject and model."""
    models, families, column = (
        alphabetical(scores["model"]),
        alphabetical(scores["family"]),
        ranks(scores["subject_id"]),
    )
    names, grids = models.dictionary.to_pylist(), np.full((3, len(models.dictionary), column.max() + 1), np.nan)
    grids[:, models.indices.to_numpy(), column] = scores[["error", "n_points", "fed_from_data"]].to_numpy(float).T
    family_of = np.empty(column.max() + 1, int)
    family_of[column] = families.indices.to_numpy()
    members = {family: family_of == place for place, family in enumerate(families.dictionary.to_pylist())}
    for subject, is_member in ({ALL: family_of >= 0} | members).items():
        errors, points, fed = (grid[:, is_member] for grid in grids)
        if np.isfinite(errors).any():
            yield Contest(subject, names, rank(errors), points, fed)


def _standings(contest: Contest, name: str, league: str) -> list[dict[str, Any]]:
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
        for contest in contests(scores)
    }
    return pd.DataFrame(row for rows in results_of(computations) for row in rows)
