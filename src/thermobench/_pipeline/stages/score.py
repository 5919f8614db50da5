"""Every model against the curated points, for the compounds and systems that have changed."""

import shutil
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any

import pandas as pd

from thermobench._pipeline.memo import per_key, row_keys
from thermobench._pipeline.parts import Part, Update, update_parts
from thermobench._pipeline.plan import digest
from thermobench._pipeline.planner import Planner
from thermobench._pipeline.runner import share_out
from thermobench._pipeline.stage import Outputs, Work, stage
from thermobench._pipeline.stages.evaluate import TRAINED
from thermobench.chemistry.cosmo.profiles import read_profiles
from thermobench.evaluate import constants, vapor_pressure
from thermobench.evaluate.own_models import registry_rows, with_own_values
from thermobench.evaluate.scoring import (
    EVALUATORS,
    SCORED_TABLES,
    fitted_parameters,
    left_out_tables,
    refit,
    registry_table,
)
from thermobench.ingest.binary_parameters import supplied_tables
from thermobench.models.base import Series
from thermobench.properties.knowledge import KNOWN_FROM, Knowledge
from thermobench.store.snapshots import Stored

# The subjects' scores go on in a table for each set of properties, so that only those that changed are ranked again.
SCORES_OF = {one.properties: f"scores_of_{one.properties[0]}" for one in EVALUATORS.values()}
# Workers take seconds to start and to load the models.
_COST_WORTH_A_BATCH, _COST_WORTH_WORKERS = 3000, 50_000


def knowledge_of(work: Work) -> Knowledge:
    workspace = work.plan.workspace
    known = Knowledge.of(work.lean())
    return replace(known, tables=supplied_tables(workspace.raw), structure_model=workspace.structure_model)


def _parts_folder(work: Work) -> Path:
    return work.plan.workspace.cache / "predictions"


def _refit_once(name: str, series: list[Series], key: str, record: Path) -> dict[str, Any]:
    return per_key(record, {key: partial(refit, name, series)})[0]


def _refits(work: Work, knowledge: Knowledge) -> dict[str, Any]:
    """The constants take seconds to fit, so they are remembered until a measurement of one changes."""
    acids = vapor_pressure.training_series(work.lean(), knowledge)
    seen = [
        (one.substance.compound, one.substance.constants, one.basis, *one.temperature, *one.values) for one in acids
    ]
    jobs = {"vapor_pressure": (acids, digest(repr(seen)))}
    for name, rows in constants.EVALUATOR.points(work.lean(), knowledge).groupby("property"):
        key = row_keys(rows[["property", "subject_id", "reference"]], "property")[name]
        jobs[name] = constants.training_series(rows, knowledge), key
    batches = [(name, *job, work.memo.folder / f"refit_{name}.json") for name, job in jobs.items()]
    return {key: fit for found in work.runner.map(_refit_once, batches, light=True) for key, fit in found.items()}


def _own_models(work: Work, scored: list[tuple[str, str]]) -> pd.DataFrame:
    """Rows of the models table. A model that met no scored point gets a warning."""
    own = work["own_values"]
    listed = registry_rows(own, pd.DataFrame(scored, columns=["property", "model"]))
    idle = own.loc[~own["model"].isin(listed["model"]), "file"].unique()
    work.warnings += [f"{file} gives no value for any point that is scored" for file in idle]
    return listed


def _plan(work: Work, knowledge: Knowledge) -> tuple[list[Part | Update], list[tuple[str, str]]]:
    """The parts, and the user's models that met a point of each property. One evaluator's tables are held at a time."""
    planner = Planner(_parts_folder(work), digest(work.plan.digests_of(TRAINED)), knowledge)
    planned, scored = list[Part | Update](), []
    for evaluator in EVALUATORS.values():
        if not (found := planner.as_before(evaluator, work.inputs)):
            tables = work.lean()
            points = evaluator.points(tables, knowledge)
            if evaluator.takes_own_models:
                points = with_own_values(points, work["own_values"])
            found = planner.anew(
                evaluator, points, {name: work.inputs[name] for name in (*tables.loaded, "own_values")}
            )
        planned += found.parts
        scored += found.own_models
    return planned, scored


def _update(work: Work, planned: list[Part | Update]) -> list[Part]:
    updates = [one for one in planned if isinstance(one, Update)]
    costs = {place: update.cost for place, update in enumerate(updates)}
    batches = [([updates[at] for at in places],) for places in share_out(costs, work.runner.cores, _COST_WORTH_A_BATCH)]
    results = work.runner.map(update_parts, batches, light=sum(costs.values()) < _COST_WORTH_WORKERS)
    updated = {part.folder: part for batch in results for part in batch}
    parts = [updated[one.part.folder] if isinstance(one, Update) else one for one in planned]
    for unused in set(_parts_folder(work).glob("*-of-*")) - {part.folder for part in parts}:
        shutil.rmtree(unused)
    redone = {subject for update in updates for subject in update.part.keys.keys() - update.kept}
    work.did(len(redone), len({subject for part in parts for subject in part.keys}), "compounds and systems")
    return parts


def _joined(work: Work, parts: list[Part]) -> dict[str, Stored]:
    joined = {"predictions": work.shelf.join("predictions", [part.tables["predictions"] for part in parts])}
    for properties, name in SCORES_OF.items():
        own = [part.tables["subject_scores"] for part in parts if EVALUATORS[part.evaluator].properties == properties]
        joined[name] = work.shelf.join("subject_scores", own)
    return joined


@stage(
    "Score",
    reads=(*SCORED_TABLES, *KNOWN_FROM, "own_values"),
    writes=("predictions", *SCORES_OF.values(), "fitted_parameters", "models"),
    settings=lambda plan: plan.digests_of("raw/parameters/", "cosmo/"),
)
def score(work: Work) -> Outputs:
    """Run every model on every point that it can be judged by."""
    profiles, unread = read_profiles(work.plan.workspace.surface_files(work.plan.settings))
    work.warnings += unread
    knowledge = replace(knowledge_of(work), profiles=profiles)
    refits = _refits(work, knowledge)
    fitted = {key: one["all"] for key, one in refits.items()}
    told = replace(knowledge, tables={**knowledge.tables, **fitted}, left_out=left_out_tables(refits))
    planned, scored = _plan(work, told)
    return {
        **_joined(work, _update(work, planned)),
        "fitted_parameters": fitted_parameters(refits),
        "models": pd.concat([registry_table(knowledge.tables), _own_models(work, scored)]),
    }
