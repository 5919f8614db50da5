"""The rankings of the models, and where a model of one's own would stand in them."""

import difflib
import warnings
from collections.abc import Callable
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
import pyarrow as pa

from thermobench._api.arguments import Names
from thermobench._api.selecting import Limits, selected_points, selection_of
from thermobench._api.session import open_session
from thermobench._arrays import Array
from thermobench._declarations import MOLE_FRACTION, PROPERTIES
from thermobench._errors import DomainError, InputError, StoreError
from thermobench._workspace import Location, Workspace
from thermobench.chemistry.compound import SYSTEM_JOINER
from thermobench.chemistry.selection import ALL, Selection
from thermobench.curate.schemas import TABLES
from thermobench.curate.stored import compounds_by_id
from thermobench.evaluate import leagues
from thermobench.evaluate.comparison import compare_in_leagues
from thermobench.evaluate.own_models import usable
from thermobench.evaluate.scoring import SCORED_TABLES, evaluator_of
from thermobench.evaluate.statistics import by_subject
from thermobench.properties.knowledge import KNOWN_FROM, Knowledge
from thermobench.store.snapshots import Snapshot, open_snapshot


def current(workspace: Location) -> Snapshot:
    snapshot = open_snapshot(Workspace.at(workspace).curated)
    if not snapshot.has_curves:
        raise StoreError("this database was made by an earlier release: run `thermobench refresh` first")
    return snapshot


def _among(rows: pd.DataFrame, column: str, wanted: str, noun: str) -> pd.DataFrame:
    if (chosen := rows[rows[column] == wanted]).empty:
        known = list(dict.fromkeys(rows[column]))
        close = difflib.get_close_matches(wanted, known, n=5) if len(known) > 30 else known
        raise InputError(
            f"the {noun} {wanted!r} has no ranking; these have: {', '.join(close or known[:30]) or 'none'}"
        )
    return chosen


def _in_order(rows: pd.DataFrame, league: str | None) -> pd.DataFrame:
    rows = _among(rows, "league", league, "league") if league else rows
    ordered = rows.assign(order=rows["league"].astype("str").map(leagues.LEAGUES.index)).sort_values(
        ["order", "rank", "difference", "model"]
    )
    return ordered.drop(columns="order").reset_index(drop=True)


def selected_predictions(snapshot: Snapshot, name: str, selection: Selection, *filters: Any) -> pd.DataFrame:
    rows = snapshot.read("predictions", filters=[("property", "==", name), *filters])
    return selected_points(rows, name, selection, compounds_by_id(snapshot.read("compounds")))


def ranking_of(scores: pd.DataFrame, selection: Selection) -> pd.DataFrame:
    """From the rows of `by_subject`, by the one rule."""
    rows = compare_in_leagues(scores.assign(family=ALL)).assign(subject=selection.label)
    return _in_order(TABLES["model_comparison"].conform(rows), None)


def _nothing_to_rank(name: str) -> InputError:
    return InputError(f"the selection has no ranking: the database has no accepted measurements of {name} for it")


def compare(
    family: str = "all",
    property: str = "vapor_pressure",
    league: str | None = None,
    *,
    compounds: Names | None = None,
    file: str | Path | None = None,
    smarts: str | None = None,
    carbons: Limits = None,
    pressure: Limits = None,
    workspace: Location = None,
) -> pd.DataFrame:
    """Rank the models on one property of some compounds, league by league and the best model first.

    The compounds are those that meet every condition: the `family`, the list in `compounds` or in a `file`, the
    `smarts` pattern, and the limits on `carbons`. Limits on `pressure` choose among their points.

    Example:
        thermobench.compare("fatty_alcohol", league="structure", carbons=(8, 18), pressure="1mbar:1atm")
    """
    name, snapshot = property.replace("-", "_"), current(workspace)
    stored = _among(snapshot.read("model_comparison"), "property", name, "property")
    selection = selection_of(open_session(workspace), family, compounds, file, smarts, carbons, pressure)
    if len(rows := stored[stored["subject"] == selection.label]):
        return _in_order(rows, league)
    predictions = selected_predictions(snapshot, name, selection, ("league", "in", leagues.LEAGUES))
    if predictions["predicted"].isna().all():
        raise _nothing_to_rank(name)
    return _in_order(ranking_of(by_subject(pa.Table.from_pandas(predictions)), selection), league)


def _points(snapshot: Snapshot, name: str, league: str) -> tuple[pd.DataFrame, Knowledge]:
    tables = {table: snapshot.read(table) for table in (*SCORED_TABLES, *KNOWN_FROM)}
    knowledge = Knowledge.of(tables)
    points = evaluator_of(name).points(tables, knowledge)
    points = points[(points["property"] == name) & points["league"].isin(leagues.GIVEN)]
    if points.empty:
        raise DomainError(f"the database has no accepted measurements of {name}")
    return _among(points, "league", league, "league").reset_index(drop=True), knowledge


def _described(points: pd.DataFrame, knowledge: Knowledge, league: str) -> pd.DataFrame:
    """The points as a model may see them: without the measured value."""
    ids = points["subject_id"].str.split(SYSTEM_JOINER, regex=False)
    shown = points[["property", "point_id"]].assign(part=points.reindex(columns=["part"])["part"].fillna(0).astype(int))
    size = ids.map(len).max()
    for place in range(size):
        compounds = ids.map(lambda keys, at=place: knowledge.compounds[keys[at]] if at < len(keys) else None)
        for column, attribute in (("compound", "name"), ("inchikey", "inchikey"), ("smiles", "smiles")):
            shown[f"{column}_{place + 1}" if size > 1 else column] = [
                one and getattr(one, attribute) for one in compounds
            ]
    for name in leagues.GIVEN[league]:
        shown[name] = [knowledge.constants[key][name].value for key in points["subject_id"]]
    if "x" in points:
        fractions = [{f"x{place}": x for place, x in enumerate(blend, start=1)} for blend in points["x"]]
        points = points.join(pd.DataFrame(fractions, points.index))
    state = points.filter(regex=r"^(temperature_k|x\d+(_[ab])?)$").dropna(axis=1, how="all")
    if shown["property"][0] == "binodal":
        state = state.assign(x1=points["reference"].round(1))
    return shown.join(state)


def export_points(
    property: str = "vapor_pressure", league: str = "structure", *, workspace: Location = None
) -> pd.DataFrame:
    """The points that a model of this property is scored on. Fill in `predicted`, and save it as raw/models/NAME.csv.

    Example:
        thermobench.export_points("vapor_pressure").to_csv("points.csv", index=False)
    """
    name = property.replace("-", "_")
    points, knowledge = _points(current(workspace), name, league)
    return _described(points, knowledge, league).assign(quantity=PROPERTIES[name].quantity, predicted=np.nan)


def _call(function: Callable[..., Any], rows: pd.DataFrame, league: str) -> Array:
    """On one subject's points at once, or one by one if the function takes no arrays."""
    smiles = rows.filter(like="smiles").iloc[0].dropna().tolist()
    given = {name: float(rows[name].iloc[0]) for name in leagues.GIVEN[league]}
    x = rows.filter(regex=r"^x\d+$").dropna(axis=1).to_numpy()
    state = [x] if x.size else []
    state += [rows["temperature_k"].to_numpy()] if "temperature_k" in rows else []
    identity = smiles[0] if "smiles" in rows else smiles
    try:
        return np.broadcast_to(np.asarray(function(identity, *state, **given), dtype=float), len(rows))
    except (TypeError, ValueError):
        if not state:
            raise
        return np.array([function(identity, *one, **given) for one in zip(*state, strict=True)], dtype=float)


def _values(function: Callable[..., Any], described: pd.DataFrame, subjects: pd.Series, league: str) -> Array:
    values, failures = np.full(len(described), np.nan), []
    for subject, at in subjects.groupby(subjects).indices.items():
        if "name:" not in subject:
            try:
                values[at] = _call(function, described.iloc[at], league)
            except Exception as error:  # Any error means that the model does not cover this compound.
                failures.append(error)
    if not np.isfinite(values).any():
        cause = failures[0] if failures else None
        raise DomainError(f"the function gave no value at all{f': {cause!r}' if cause else ''}") from cause
    if failures:
        warnings.warn(
            f"the function failed for {len(failures)} compounds or systems, first with {failures[0]!r}", stacklevel=3
        )
    return values


def score_model(
    function: Callable[..., Any],
    family: str = "all",
    property: str = "vapor_pressure",
    league: str = "structure",
    *,
    name: str = "your-model",
    compounds: Names | None = None,
    file: str | Path | None = None,
    smarts: str | None = None,
    carbons: Limits = None,
    pressure: Limits = None,
    workspace: Location = None,
) -> pd.DataFrame:
    """The ranking of `compare` for the same selection, with a row for this function under `name`. Nothing is stored.

    It is called for each compound as `function(smiles, temperature_k)`, without the temperature for a constant, and
    for a mixture as `function([smiles, ...], x, temperature_k)`. What the league is given comes as the keywords `tb_k`,
    `tc_k` and `pc_pa`. It returns SI values; NaN or an exception means that it does not apply.

    Example:
        def trouton(smiles, temperature_k, tb_k):
            return 101325 * numpy.exp(10.6 * (1 - tb_k / temperature_k))

        thermobench.score_model(trouton, "hydrocarbon", league="boiling-point")
    """
    property, snapshot = property.replace("-", "_"), current(workspace)
    if property in PROPERTIES and PROPERTIES[property].unit == MOLE_FRACTION:
        raise InputError(
            f"a function cannot be scored on {property}: fill in `export_points`, and put it in raw/models"
        )
    points, knowledge = _points(snapshot, property, league)
    selection = selection_of(open_session(workspace), family, compounds, file, smarts, carbons, pressure)
    if (points := selected_points(points, property, selection, knowledge.compounds)).empty:
        raise _nothing_to_rank(property)
    others = selected_predictions(snapshot, property, selection, ("league", "==", league))
    if name in set(others["model"].unique()):
        raise InputError(f"there is a model {name!r} already: give another name")
    values = usable(
        _values(function, _described(points, knowledge, league), points["subject_id"], league), points["property"]
    )
    own = TABLES["predictions"].conform(points.assign(model=name, predicted=values, fed_from_data=False))
    scores = pd.concat([by_subject(pa.Table.from_pandas(rows)) for rows in (others, own)])
    return ranking_of(scores, selection).drop(columns="n_flagged")
