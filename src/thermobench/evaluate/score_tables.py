"""model_scores and side_scores: the statistics of each subject and family, with each model's rank."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from thermobench._arrays import Mask
from thermobench._frames import ranks
from thermobench.curate.arrow_tables import conformed, finished_arrow, with_columns
from thermobench.curate.schemas.scores import LEAGUES, MODEL_SCORES, SIDE_SCORES
from thermobench.evaluate.comparison import ALL, Rows, contests
from thermobench.evaluate.leagues import UNRANKED
from thermobench.evaluate.predictions import MEASURED
from thermobench.evaluate.ranking import MIN_SUBJECTS
from thermobench.evaluate.statistics import ABSOLUTE, POOLED_BY, by_family, labels_of


class _Place(NamedTuple):
    rank: float = np.nan
    n_common: float = np.nan
    common_error: float = np.nan
    league: str | None = None


# By the labels of POOLED_BY.
_Places = dict[tuple[str, ...], _Place]


def _is_among(labels: pa.ChunkedArray, wanted: list[str]) -> Mask:
    return pc.is_in(labels, pa.array(wanted)).to_numpy()


def _places_by_basis(subject_scores: pa.Table) -> _Places:
    """The rule of the leagues on the data that are scored apart, where no interval is needed."""
    is_apart = ~_is_among(subject_scores["basis"], [MEASURED]) & ~_is_among(subject_scores["model"], list(UNRANKED))
    places: _Places = {}
    for labels, contest in contests(subject_scores, "basis", is_apart):
        order, shared = contest.ranking.order, contest.ranking.shared
        points = contest.points[order][:, shared].sum(axis=1)
        errors = contest.ranking.errors[order][:, shared].mean(axis=1)
        for place, model in enumerate(order):
            places[*labels, contest.models[model], contest.subject] = _Place(place + 1, points[place], errors[place])
    return places


def _headline_places(comparison: Rows) -> _Places:
    """The ranks of the league that is told most, among those with enough compounds to decide; else the fullest."""
    firsts = sorted(
        (row for row in comparison if row.get("rank") == 1),
        key=lambda row: (min(row["n_subjects"], MIN_SUBJECTS), LEAGUES.index(row["league"])),
    )
    leagues = {(row["property"], row["subject"]): row["league"] for row in firsts}
    return {
        (row["property"], MEASURED, row["model"], row["subject"]): _Place(
            row["rank"], row["n_points"], row["error"], row["league"]
        )
        for row in comparison
        if row.get("rank") and row["league"] == leagues[row["property"], row["subject"]]
    }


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


def _family_rows(subject_scores: pa.Table, comparison: Callable[[], Rows]) -> pa.Table:
    rows, places = by_family(subject_scores), _places_by_basis(subject_scores) | _headline_places(comparison())
    found = zip(*(places.get(labels, _Place()) for labels in labels_of(rows, POOLED_BY)), strict=True)
    columns = {name: pa.array(values, from_pandas=True) for name, values in zip(_Place._fields, found, strict=True)}
    scope = pc.if_else(pc.equal(rows["subject"], ALL), ALL, "family")
    return with_columns(rows, scope=scope, subject_id=rows["subject"], **columns)


def score_tables(subject_scores: pa.Table, comparison: Callable[[], Rows]) -> dict[str, pa.Table]:
    """From `scores_with_deviations` and the rankings, which are asked for last. They are checked and in order."""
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
    return {table.name: finished_arrow(table, rows.filter(chosen)) for table, chosen in shares}
