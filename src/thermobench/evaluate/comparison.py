"""From each subject's errors to the rankings of model_comparison."""

import hashlib
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np
import pandas as pd
import pyarrow as pa

from thermobench._arrays import Array, Mask
from thermobench._frames import alphabetical, as_arrow, ranks
from thermobench.evaluate.ranking import Ranking, rank, standings
from thermobench.evaluate.statistics import ABSOLUTE

ALL = "all"
_GRIDS = ("error", "n_points", "fed_from_data")
# What a contest asks of the subjects' scores.
CONTESTED = ["property", "basis", "league", "family", "subject_id", "model", *_GRIDS]
Rows = list[dict[str, Any]]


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


def _contests_of(scores: pa.Table) -> Iterator[Contest]:
    """`scores` holds one row for each subject and model."""
    models, families = alphabetical(scores["model"]), alphabetical(scores["family"])
    column, names = ranks(scores["subject_id"]), models.dictionary.to_pylist()
    grids = np.full((len(_GRIDS), len(names), column.max() + 1), np.nan)
    grids[:, models.indices.to_numpy(), column] = [scores[name].to_numpy() for name in _GRIDS]
    family_of = np.empty(column.max() + 1, int)
    family_of[column] = families.indices.to_numpy()
    members = {family: family_of == place for place, family in enumerate(families.dictionary.to_pylist())}
    for subject, is_member in ({ALL: family_of >= 0} | members).items():
        errors, points, fed = (grid[:, is_member] for grid in grids)
        if np.isfinite(errors).any():
            yield Contest(subject, names, rank(errors), points, fed)


def contests(
    scores: pa.Table, by: str, takes_part: Mask | pa.ChunkedArray
) -> Iterator[tuple[tuple[str, str], Contest]]:
    """For each property and each label in the column `by`."""
    scores = scores.select(CONTESTED).filter(takes_part).combine_chunks()
    properties, labels = ranks(scores["property"]), ranks(scores[by])
    groups = properties * (labels.max(initial=0) + 1) + labels
    for group in np.unique(groups):
        rows = scores.filter(groups == group)
        for contest in _contests_of(rows):
            yield (rows["property"][0].as_py(), rows[by][0].as_py()), contest


def _standings(contest: Contest, name: str, league: str) -> Rows:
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


def league_computations(subject_scores: pa.Table) -> dict[str, Callable[[], Rows]]:
    """What gives each contest's rows of model_comparison, by a digest of its input."""
    return {
        f"{name} {league} {contest.digest}": partial(_standings, contest, name, league)
        for (name, league), contest in contests(subject_scores, "league", subject_scores["league"].is_valid())
    }


def compare_in_leagues(subject_scores: pd.DataFrame) -> pd.DataFrame:
    """Rows of model_comparison, but for the count of flagged points."""
    computations = league_computations(as_arrow(subject_scores[CONTESTED]))
    return pd.DataFrame(row for compute in computations.values() for row in compute())
