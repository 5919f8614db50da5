"""Every model against the curated points, for the compounds and systems that have changed."""

import shutil
from dataclasses import replace
from functools import cache, partial
from typing import Any

import pandas as pd

from thermobench._pipeline.memo import row_keys
from thermobench._pipeline.parts import PART_TABLES, Part, Update, plan_parts, update_parts
from thermobench._pipeline.plan import digest
from thermobench._pipeline.runner import share_out
from thermobench._pipeline.stage import Outputs, Work, stage
from thermobench._pipeline.stages.evaluate import TRAINED
from thermobench.chemistry.compound import SYSTEM_JOINER
from thermobench.chemistry.cosmo.profiles import read_profiles
from thermobench.curate.schemas.columns import Tables
from thermobench.evaluate import constants, vapor_pressure
from thermobench.evaluate.own_models import registry_rows, with_own_values
from thermobench.evaluate.predictions import OWN
from thermobench.evaluate.scoring import (
    EVALUATORS,
    SCORED_TABLES,
    fitted_parameters,
    left_out_tables,
    refit,
    registry_table,
)
from thermobench.ingest.binary_parameters import supplied_tables
from thermobench.properties.knowledge import KNOWN_FROM, Knowledge

# Workers take seconds to start and to load the models.
_COST_WORTH_A_BATCH, _COST_WORTH_WORKERS = 10_000, 50_000


def knowledge_of(work: Work) -> Knowledge:
    workspace = work.plan.workspace
    known = Knowledge.of(work)
    return replace(known, tables=supplied_tables(workspace.raw), structure_model=workspace.structure_model)


def _refit_constant(name: str, rows: pd.DataFrame, knowledge: Knowledge) -> dict[str, Any]:
    return refit(name, constants.training_series(rows, knowledge))


def _refits(work: Work, points: Tables, knowledge: Knowledge) -> dict[str, Any]:
    """The acids are few, and are simply fitted again. The constants take seconds, so they are remembered."""
    acids = vapor_pressure.training_series(points["vapor_pressure"], knowledge)
    found = refit("vapor_pressure", acids)
    for name, rows in points["constants"].groupby("property"):
        key = row_keys(rows[["property", "subject_id", "reference"]], "property")
        fit = partial(_refit_constant, name, rows, knowledge)
        found |= work.memo.per_key(f"refit_{name}", {key[name]: fit})[0]
    return found


def _own_models(work: Work, points: Tables) -> pd.DataFrame:
    """Rows of the models table. A model that met no scored point gets a warning."""
    own = work["own_values"]
    scored = [
        (name, column.split(":", 2)[2])
        for rows in points.values()
        for column in rows
        if column.startswith(OWN)
        for name in rows.loc[rows[column].notna(), "property"].unique()
    ]
    listed = registry_rows(own, pd.DataFrame(scored, columns=["property", "model"]))
    idle = own.loc[~own["model"].isin(listed["model"]), "file"].unique()
    work.warnings += [f"{file} gives no value for any point that is scored" for file in idle]
    return listed


def _update(work: Work, points: Tables, knowledge: Knowledge) -> list[Part]:
    folder, salt = work.plan.workspace.cache / "predictions", digest(work.plan.digests_of(TRAINED))
    planned, hashed = list[Part | Update](), dict[int, Any]()
    whole = cache(knowledge.substance)
    for name, rows in points.items():
        ids = {key for subject in rows["subject_id"].unique().tolist() for key in subject.split(SYSTEM_JOINER)}
        substances = {key: EVALUATORS[name].needs(whole(key)) for key in ids}
        planned += plan_parts(EVALUATORS[name], rows, substances, salt, folder, hashed)
    updates = [one for one in planned if isinstance(one, Update)]
    costs = {place: update.cost for place, update in enumerate(updates)}
    batches = [([updates[at] for at in places],) for places in share_out(costs, work.runner.cores, _COST_WORTH_A_BATCH)]
    results = work.runner.map(update_parts, batches, light=sum(costs.values()) < _COST_WORTH_WORKERS)
    updated = {part.folder: part for batch in results for part in batch}
    parts = [updated[one.part.folder] if isinstance(one, Update) else one for one in planned]
    for unused in set(folder.glob("*")) - {part.folder for part in parts}:
        shutil.rmtree(unused)
    redone = {subject for update in updates for subject in update.part.keys.keys() - update.kept}
    work.did(len(redone), len({subject for part in parts for subject in part.keys}), "compounds and systems")
    return parts


@stage(
    "Score",
    reads=(*SCORED_TABLES, *KNOWN_FROM, "own_values"),
    writes=(*PART_TABLES, "fitted_parameters", "models"),
    settings=lambda plan: plan.digests_of("raw/parameters/", "cosmo/"),
)
def score(work: Work) -> Outputs:
    """Run every model on every point that it can be judged by."""
    profiles, unread = read_profiles(work.plan.workspace.surface_files(work.plan.settings))
    work.warnings += unread
    knowledge = replace(knowledge_of(work), profiles=profiles)
    points = {name: evaluator.points(work, knowledge) for name, evaluator in EVALUATORS.items()}
    points |= {
        name: with_own_values(points[name], work["own_values"])
        for name, one in EVALUATORS.items()
        if one.takes_own_models
    }
    models = pd.concat([registry_table(knowledge.tables), _own_models(work, points)])

    refits = _refits(work, points, knowledge)
    fitted = {key: one["all"] for key, one in refits.items()}
    knowledge = replace(knowledge, tables={**knowledge.tables, **fitted}, left_out=left_out_tables(refits))
    parts = _update(work, points, knowledge)
    return {
        **{name: work.shelf.join(name, [part.tables[name] for part in parts]) for name in PART_TABLES},
        "fitted_parameters": fitted_parameters(refits),
        "models": models,
    }
