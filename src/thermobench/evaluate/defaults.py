"""Which model a mixture gets by default, and how wrong to expect it to be (docs/mixtures.md)."""

from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc
import pyarrow.parquet as pq

from thermobench._arrays import Indices
from thermobench._frames import Columns, columns_by
from thermobench.curate.schemas.columns import Tables
from thermobench.evaluate.comparison import ALL
from thermobench.evaluate.ranking import MIN_SUBJECTS
from thermobench.evaluate.scoring import evaluator_of
from thermobench.evaluate.statistics import misses_of
from thermobench.properties.evidence import NEVER_DEFAULT, PROPERTIES, Defaults

_COVERAGE = 0.9
# A few systems understate how bad the next can be, so the whole population counts as this many more.
_PRIOR_SUBJECTS = 3.0
_LABELS = {
    "property": "property",
    "model": "model",
    "family": "kind",
    "subject_id": "system_id",
    "point_id": "point_id",
}


def error_quantiles(misses: pd.DataFrame, by: str, units: str) -> Iterator[tuple[str, int, float]]:
    """For each group and for all: its units, each of which counts once, and its error at nine points in ten."""
    rows = misses[["miss", by, units]].sort_values("miss")
    values, (unit, _) = rows["miss"].to_numpy(), pd.factorize(rows[units])
    weights = 1 / np.bincount(unit)[unit]

    prior = np.cumsum(weights) * _PRIOR_SUBJECTS / weights.sum()

    def quantile(at: Indices) -> float:
        """The first value at which these points' weights, with the prior's, pass the coverage."""
        own = np.append(0.0, np.cumsum(weights[at]))
        enough = np.searchsorted(prior, _COVERAGE * (own[-1] + prior[-1]) - own)
        return float(values[np.maximum(np.append(0, at), enough).min()])

    yield ALL, round(weights.sum()), quantile(np.arange(values.size))
    for name, at in rows.groupby(by, sort=False).indices.items():
        yield name, round(weights[at].sum()), quantile(at)


def _may_hold(file: pq.ParquetFile, group: int, properties: Sequence[str]) -> bool:
    """A row group holds the properties of one evaluator. Arrow's own filter would read them all."""
    names = file.metadata.row_group(group).column(file.schema_arrow.names.index("property")).statistics
    return names is None or not names.has_min_max or not set(evaluator_of(names.min).properties).isdisjoint(properties)


def predictive_misses(predictions: Path, properties: Sequence[str] = PROPERTIES) -> pd.DataFrame:
    """With the labels as categories, since there may be millions of rows."""
    file = pq.ParquetFile(predictions, read_dictionary=[*_LABELS, "league"])
    groups = [group for group in range(file.num_row_groups) if _may_hold(file, group, properties)]
    table = file.read_row_groups(groups, [*_LABELS, "league", "predicted", "reference"], use_threads=False)
    ranked = pc.and_(table["league"].is_valid(), table["predicted"].is_valid())
    table = table.drop_columns("league").filter(pc.and_(ranked, pc.is_in(table["property"], pa.array(properties))))
    rows = table.to_pandas(use_threads=False).rename(columns=_LABELS)
    predicted, reference = rows.pop("predicted"), rows.pop("reference")
    scale = np.where(rows["property"] == "idac", 1 + predicted.abs(), 1.0)
    return rows.assign(miss=np.abs(misses_of(rows["property"], predicted, reference)), scale=scale)


def _places(comparison: pd.DataFrame) -> pd.DataFrame:
    """The ranked models by rank, then the narrower ones by their distance from the first."""
    rows = comparison[comparison["property"].isin(PROPERTIES) & ~comparison["model"].isin(NEVER_DEFAULT)]
    rows = rows[rows["n_subjects"] >= MIN_SUBJECTS].sort_values(["rank", "difference", "model"])
    rows = rows[["property", "subject", "model"]].astype("str").rename(columns={"subject": "kind"})
    return rows.assign(place=rows.groupby(["property", "kind"]).cumcount() + 1)


def summed_up_misses(predictions: Path, properties: Sequence[str], checked_points: pd.DataFrame) -> Tables:
    """Each model's errors by kind of system, and its misses at the points where a regressed pair is checked."""
    misses = predictive_misses(predictions, properties)
    scaled = misses[["kind", "system_id"]].assign(miss=misses["miss"] / misses["scale"])
    errors = [
        (*keys, *found)
        for keys, at in misses.groupby(["property", "model"]).indices.items()
        for found in error_quantiles(scaled.iloc[at], "kind", "system_id")
    ]
    is_checked = misses["point_id"].isin(set(checked_points["point_id"].tolist()))
    return {
        "mixture_errors": pd.DataFrame(errors, columns=["property", "model", "kind", "n_subjects", "error_90"]),
        "rival_misses": misses[is_checked],
    }


def mixture_defaults(errors: pd.DataFrame, comparison: pd.DataFrame) -> pd.DataFrame:
    labels = dict.fromkeys(("property", "model", "kind"), "str")
    return errors.drop(columns="place").astype(labels).merge(_places(comparison), how="left")


def _mean(values: Any) -> float:
    return float(values.mean()) if values.size else np.nan


def _against_rival(name: str, checks: Columns, rivals: Columns | None, defaults: Defaults) -> dict[str, Any]:
    """The rival is the first of the predictive order that answers."""
    answered = ~np.isnan(checks["miss"])
    points, own = checks["point"][answered], np.abs(checks["miss"][answered])
    found = {"n_points": own.size, "n_papers": len(set(checks["source_id"][answered])), "error": _mean(own)}
    order = [model for model in defaults.order(name, rivals["kind"][0]) if model in rivals["model"]] if rivals else []
    if not rivals or not order:
        return found | {"used": own.size > 0}
    rival = order[0]
    their_points, theirs = (rivals[column][rivals["model"] == rival] for column in ("point", "miss"))
    rival_error = _mean(theirs[np.isin(their_points, points)])
    # A split that is missed has no error, so it must not be missed more often.
    often_enough = own.size >= _COVERAGE * np.unique(their_points).size
    beats = _mean(own[np.isin(points, their_points)]) < rival_error and often_enough
    return found | {"rival": rival, "rival_error": rival_error, "used": bool(beats)}


def pair_scores(checks: pd.DataFrame, misses: pd.DataFrame, defaults: Defaults) -> pd.DataFrame:
    keys, numbered = ["system_id", "property"], checks.assign(point=pd.factorize(checks["point_id"])[0])
    rivals = columns_by(misses.merge(numbered[[*keys, "point_id", "point"]]), keys)
    scores = pd.DataFrame(
        dict(zip(keys, key, strict=True)) | _against_rival(key[1], own, rivals.get(key), defaults)
        for key, own in columns_by(numbered, keys).items()
    )
    found = checks.dropna(subset="miss").assign(
        miss=checks["miss"].abs(), paper=checks["system_id"] + checks["source_id"]
    )
    errors = [
        (system_id, name, error)
        for name, rows in found.groupby("property")
        for system_id, _, error in error_quantiles(rows, "system_id", "paper")
    ]
    return scores.merge(pd.DataFrame(errors, columns=[*keys, "error_90"]), how="left")


def with_uses(fits: pd.DataFrame, scores: pd.DataFrame) -> tuple[pd.DataFrame, pd.DataFrame]:
    """The fits with what each is the default for, and the scores in step. One that splits falsely is never used."""
    sound = fits.loc[~fits["false_split"], "system_id"]
    scores = scores.assign(used=scores["used"] & scores["system_id"].isin(sound))
    judging = scores[scores["used"] & (scores["property"] != "vapor_composition")]
    uses = judging.groupby("system_id")["property"].agg(", ".join)
    errors = 100 * scores[scores["property"] == "bubble_point"].set_index("system_id")["error"]
    return fits.assign(used_for=fits["system_id"].map(uses), error_pct=fits["system_id"].map(errors)), scores
