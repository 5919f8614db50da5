"""The predictions, kept in parts by subject, so that a change rewrites one part and no process holds them all."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from pathlib import Path

import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from thermobench._frames import rows_among
from thermobench._pipeline.liquids import Liquids, Told
from thermobench._pipeline.shelf import SCHEMAS, Shelf, read_arrow
from thermobench.curate.arrow_tables import checked_arrow, in_order
from thermobench.curate.schemas.working import SOLVED_LIQUIDS
from thermobench.evaluate.predictions import Evaluator, InTwoSteps, Substances, predict_points
from thermobench.evaluate.scoring import EVALUATORS
from thermobench.evaluate.statistics import scores_with_deviations, with_selections
from thermobench.evaluate.vapor_pressure import ONLY_RECOMMENDED
from thermobench.store.snapshots import Stored

RECORD = "keys.json"


@dataclass(frozen=True)
class Part:
    evaluator: str
    folder: Path
    # For each of its subjects, a digest of all that its predictions depend on.
    keys: Mapping[str, str]
    # Its tables after the last run.
    tables: Mapping[str, Stored]

    @property
    def record(self) -> Path:
        return self.folder / RECORD


@dataclass(frozen=True)
class Update:
    """The work that brings a part up to date: its subjects that have changed."""

    part: Part
    kept: list[str]
    points: pd.DataFrame
    substances: Substances
    told_for_liquids: Mapping[str, Told]
    cost: float


def _scored(evaluator: Evaluator, update: Update) -> dict[str, pa.Table]:
    points = update.points
    predictions = predict_points(evaluator, points, update.substances)
    chosen = {label: points[rows] for label, rows in evaluator.selections(points, update.substances).items()}
    scores = scores_with_deviations(with_selections(predictions, chosen))
    # These points are predicted only for the selection that they belong to.
    scores = scores.filter(pc.not_equal(scores["basis"].cast(pa.string()), ONLY_RECOMMENDED))
    summaries = {name: summed_up(predictions) for name, summed_up in evaluator.summaries.items()}
    return {"predictions": predictions, "subject_scores": scores, **summaries}


def _computed(update: Update, before: Mapping[str, pa.Table]) -> dict[str, pa.Table]:
    evaluator, name = EVALUATORS[update.part.evaluator], SOLVED_LIQUIDS.name
    if not isinstance(steps := evaluator.predict, InTwoSteps):
        return _scored(evaluator, update)
    stale = update.part.keys.keys() - update.kept
    earlier = rows_among(before[name], "subject_id", stale) if before else None
    liquids = Liquids(steps, update.told_for_liquids, earlier)
    tables = _scored(replace(evaluator, predict=replace(steps, solve=liquids.solve)), update)
    return tables | {name: liquids.used()}


def _updated(update: Update) -> Part:
    """Only the new rows are checked: the others were, when they were new."""
    part, shelf, tables = update.part, Shelf(update.part.folder), {}
    of_use = [name for name in part.tables if update.kept or name == SOLVED_LIQUIDS.name]
    before = {name: read_arrow(name, part.tables[name].path) for name in of_use}
    for name, table in _computed(update, before).items():
        pieces = [checked_arrow(SCHEMAS[name], table)]
        if update.kept:
            pieces.append(rows_among(before.pop(name), "subject_id", update.kept))
        tables[name] = shelf.put(name, in_order(SCHEMAS[name], pa.concat_tables(pieces)))
    shelf.note(part.record, part.keys, tables)
    shelf.keep_only([part.record])
    return replace(part, tables=tables)


def update_parts(updates: list[Update]) -> list[Part]:
    return [_updated(update) for update in updates]
