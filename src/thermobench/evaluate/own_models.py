"""A user's own models as columns of the points that are scored."""

import numpy as np
import pandas as pd

from thermobench._arrays import Array
from thermobench.evaluate.predictions import OWN
from thermobench.evaluate.statistics import ABSOLUTE
from thermobench.models.vapor_pressure.conventions import Equation

UNKNOWN_TRAINING = "Your own model: we cannot know what it was trained on"
_CONSTANTS = (*"abcdefg", "tc", "pc")


def _from_curves(points: pd.DataFrame, rows: pd.DataFrame) -> Array:
    """A compound may have several curves, each for its own range. The first that covers a point counts."""
    values, t = np.full(len(points), np.nan), points["temperature_k"].to_numpy()
    places = points.groupby("subject_id").indices
    for row in reversed(rows[rows["compound_id"].isin(places)].to_dict("records")):
        at = places[row["compound_id"]]
        at = at[~(t[at] < row["t_min"]) & ~(t[at] > row["t_max"])]
        constants = {name: row[name] for name in _CONSTANTS if np.isfinite(row[name])}
        with np.errstate(all="ignore"):
            values[at] = Equation.parse(row["convention"]).curve(constants)(t[at])
    return values


def _by_point(points: pd.DataFrame, rows: pd.DataFrame) -> Array:
    keys = ["property", "point_id", "part"]
    wanted = points.reindex(columns=keys).fillna({"part": 0}).astype({"part": int})
    return wanted.merge(rows[[*keys, "predicted"]].astype({"part": int}), on=keys, how="left")["predicted"].to_numpy()


def usable(values: Array, properties: pd.Series) -> Array:
    """A ratio to a measurement needs a value above zero."""
    return np.where(np.isfinite(values) & ((values > 0) | properties.isin(ABSOLUTE)), values, np.nan)


def with_own_values(points: pd.DataFrame, own_values: pd.DataFrame) -> pd.DataFrame:
    """One more column for each model that has a value for any of these points."""
    columns = {}
    relevant = own_values[own_values["property"].isin(points["property"].unique())]
    for (name, league), rows in relevant.groupby(["model", "league"]):
        values = (_from_curves if rows["convention"].notna().any() else _by_point)(points, rows)
        if np.isfinite(values := usable(values, points["property"])).any():
            columns[f"{OWN}{league}:{name}"] = values
    return points.assign(**columns)


def scored_own_models(points: pd.DataFrame) -> list[tuple[str, str]]:
    """Each property and model for which `with_own_values` found a value."""
    return [
        (name, column.split(":", 2)[2])
        for column in points
        if column.startswith(OWN)
        for name in points.loc[points[column].notna(), "property"].unique()
    ]


def registry_rows(own_values: pd.DataFrame, scored: pd.DataFrame) -> pd.DataFrame:
    """Rows of the models table. `scored` lists the models with each property for which they gave a value."""
    rows = own_values.drop_duplicates(["property", "model"]).merge(scored.astype("str"), on=["property", "model"])
    return rows.assign(parameters="supplied", inputs=rows["league"], domain=UNKNOWN_TRAINING)
