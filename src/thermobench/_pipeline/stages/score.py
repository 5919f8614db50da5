"""Every model against the curated points, for the compounds and systems that have changed."""

import shutil
from collections.abc import Iterator
from dataclasses import replace
from itertools import chain

import pandas as pd

from thermobench._pipeline.digests import hashed
from thermobench._pipeline.parts import Part, update_parts
from thermobench._pipeline.pieces import Keyed, Piece
from thermobench._pipeline.plan import digest
from thermobench._pipeline.planner import Planned, Planner
from thermobench._pipeline.refits import refitted, remembered_terms
from thermobench._pipeline.runner import Weight, share_out
from thermobench._pipeline.shelf import Shelf
from thermobench._pipeline.stage import Outputs, Work, parts_of, stage
from thermobench._pipeline.stages.evaluate import TRAINED
from thermobench.chemistry.cosmo.profiles import read_profiles
from thermobench.evaluate.own_models import registry_rows
from thermobench.evaluate.scoring import (
    EVALUATORS,
    SCORED_TABLES,
    fitted_parameters,
    left_out_tables,
    registry_table,
)
from thermobench.ingest.binary_parameters import supplied_tables
from thermobench.properties.knowledge import KNOWN_FROM, Knowledge
from thermobench.store.snapshots import Stored

# The subjects' scores go on in a table for each set of properties, so that only those that changed are ranked again.
SCORES_OF = {one.properties: f"scores_of_{one.properties[0]}" for one in EVALUATORS.values()}
PREDICTED = ("predictions", "prediction_digests")
_SUMMARIES = tuple(name for one in EVALUATORS.values() for name in one.summaries)
# Workers take seconds to start and to load the models.
_COST_WORTH_A_BATCH, _COST_WORTH_WORKERS = 3000, 50_000


def predictions_of(work: Work, *properties: str) -> Keyed:
    """For a later stage's piece that reads only these properties' rows: the file of the predictions."""
    rows = work.tables["prediction_digests"]
    return Keyed(work.path("predictions"), rows.loc[rows["property"].isin(properties), "digest"].tolist())


def _own_models(work: Work, scored: list[tuple[str, str]]) -> pd.DataFrame:
    """Rows of the models table. A model that met no scored point gets a warning."""
    own = work.tables["own_values"]
    listed = registry_rows(own, pd.DataFrame(scored, columns=["property", "model"]))
    idle = own.loc[~own["model"].isin(listed["model"]), "file"].unique()
    work.warnings += [f"{file} gives no value for any point that is scored" for file in idle]
    return listed


def _start(work: Work, planned: Planned) -> Iterator[list[Part]]:
    updates = planned.updates
    costs = {place: update.cost for place, update in enumerate(updates)}
    batches = [([updates[at] for at in places],) for places in share_out(costs, work.runner.cores, _COST_WORTH_A_BATCH)]
    weight = Weight.MODERATE if sum(costs.values()) < _COST_WORTH_WORKERS else Weight.HEAVY
    return work.runner.start(update_parts, batches, weight)


def _updated(work: Work, planner: Planner) -> tuple[list[Planned], list[Part]]:
    """The workers score for one evaluator while the next is planned."""
    plans, started = list[Planned](), []
    for evaluator in EVALUATORS.values():
        plans.append(planner.plan(evaluator))
        started.append(_start(work, plans[-1]))
    updated = {part.folder: part for batch in chain(*started) for part in batch}
    parts = [updated.get(part.folder, part) for planned in plans for part in planned.parts]
    for unused in set(parts_of(work.plan).glob("*-of-*")) - {part.folder for part in parts}:
        shutil.rmtree(unused)
    redone = {subject for planned in plans for one in planned.updates for subject in one.part.keys.keys() - one.kept}
    work.did(len(redone), len({subject for part in parts for subject in part.keys}), "compounds and systems")
    return plans, parts


def _join(shelf: Shelf, table: str, name: str, parts: list[Stored]) -> Outputs:
    return {name: shelf.join(table, parts)}


def _join_piece(work: Work, table: str, name: str, parts: list[Part]) -> Piece:
    files = [part.tables[table] for part in parts]
    return Piece(
        f"join_{name}", _join, (Keyed(work.shelf, None), table, name, Keyed(files, [one.sha256 for one in files]))
    )


def _joined(work: Work, parts: list[Part]) -> Outputs:
    pieces, digests = [_join_piece(work, "predictions", "predictions", parts)], dict[str, str]()
    for properties, name in SCORES_OF.items():
        own = [part for part in parts if EVALUATORS[part.evaluator].properties == properties]
        pieces.append(_join_piece(work, "subject_scores", name, own))
        digests |= dict.fromkeys(properties, hashed(*(part.tables["predictions"].sha256 for part in own)))
    pieces += [_join_piece(work, name, name, [one for one in parts if name in one.tables]) for name in _SUMMARIES]
    joined = work.tables_of(*pieces)
    return {**joined, "prediction_digests": pd.DataFrame(digests.items(), columns=["property", "digest"])}


@stage(
    "Score",
    reads=(*SCORED_TABLES, *KNOWN_FROM, "own_values"),
    writes=(*PREDICTED, *SCORES_OF.values(), *_SUMMARIES, "fitted_parameters", "models"),
    settings=lambda plan: plan.digests_of("raw/parameters/", "cosmo/"),
)
def score(work: Work) -> Outputs:
    """Run every model on every point that it can be judged by."""
    workspace, tables = work.plan.workspace, work.tables.lean()
    known = replace(Knowledge.of(tables), refit_terms=remembered_terms(tables, work.memo))
    profiles, unread = read_profiles(workspace.surface_files(work.plan.settings))
    work.warnings += unread
    supplied, refits = supplied_tables(workspace.raw), refitted(tables, known, work.memo)
    told = replace(
        known,
        tables={**supplied, **{key: one["all"] for key, one in refits.items()}},
        left_out=left_out_tables(refits),
        profiles=profiles,
        structure_model=workspace.structure_model,
    )
    planner = Planner(parts_of(work.plan), digest(work.plan.digests_of(TRAINED)), tables, told)
    plans, parts = _updated(work, planner)
    own_models = _own_models(work, [one for planned in plans for one in planned.own_models])
    return {
        **_joined(work, parts),
        "fitted_parameters": fitted_parameters(refits),
        "models": pd.concat([registry_table(supplied), own_models]),
    }
