"""Every model against the curated points, for the compounds and systems that have changed."""

from collections.abc import Iterator, Mapping
from dataclasses import replace
from functools import partial
from itertools import chain

import numpy as np
import pandas as pd
import pyarrow as pa

from thermobench._cache_key import cache_key
from thermobench._pipeline.runner import Job
from thermobench._pipeline.stage import Outputs, Work, stage
from thermobench._pipeline.subject_cache import Results, Update, digests_by
from thermobench._pipeline.table_cache import SCHEMAS
from thermobench.chemistry.compound import SYSTEM_JOINER, components_in
from thermobench.chemistry.cosmo.profiles import read_profiles
from thermobench.curate.validation import checked_arrow
from thermobench.evaluate import refits
from thermobench.evaluate.own_models import registry_rows, scored_own_models, with_own_values
from thermobench.evaluate.predictions import Evaluator, Substances
from thermobench.evaluate.scoring import EVALUATORS, SCORED_TABLES, registry_table, score_points
from thermobench.ingest.binary_parameters import supplied_tables
from thermobench.properties.knowledge import KNOWN_FROM, Knowledge

_RESULTS = ("predictions", "subject_scores", "errors_by_decade")


def _scored(evaluator: str, points: pd.DataFrame, substances: Substances) -> Results:
    tables = score_points(EVALUATORS[evaluator], points, substances)
    return {name: checked_arrow(SCHEMAS[name], rows) for name, rows in tables.items()}


class _Scoring:
    """Plans each evaluator's work. A subject's key covers its points, and its compounds' inputs to the models."""

    def __init__(self, work: Work, knowledge: Knowledge) -> None:
        self._work, self.knowledge = work, knowledge
        self._digests = {name: digests_by("compound_id", work.tables[name]) for name in KNOWN_FROM}
        self._files_key = cache_key(work.plan.identities("raw/parameters/", "cosmo/"))
        # By "model/property": the key of the data that it was refitted on.
        self._refit_keys: dict[str, str] = {}

    def _inputs_of(self, evaluator: Evaluator, compound_id: str) -> list[str | None]:
        needs = evaluator.needs(self.knowledge, compound_id)
        rows = [self._digests[name].get(compound_id) for name in needs.known_from]
        return [*rows, *(key for name, key in self._refit_keys.items() if name in needs.tables)]

    def keys(self, evaluator: Evaluator, points: pd.DataFrame) -> dict[str, str]:
        digests = digests_by("subject_id", points)
        inputs = {key: self._inputs_of(evaluator, key) for key in components_in(digests)}
        return {
            subject: cache_key(
                self._files_key, list(points), digest, [inputs[key] for key in subject.split(SYSTEM_JOINER)]
            )
            for subject, digest in digests.items()
        }

    def plan(self, evaluator: Evaluator, points: pd.DataFrame) -> Update:
        places = points.groupby("subject_id").indices

        def job_for(subjects: list[str]) -> Job[Results]:
            rows = points.iloc[np.sort(np.concatenate([places[subject] for subject in subjects]))]
            return partial(_scored, evaluator.name, rows, evaluator.substances(self.knowledge, subjects))

        # Under its bare name, an evaluator could share a folder with a step of curation, and each would clear it.
        name, keys = f"scores of {evaluator.name}", self.keys(evaluator, points)
        return self._work.subject_cache.plan(name, "subject_id", keys, job_for, evaluator.partition_size)

    def plan_refits(self, training: Mapping[str, pd.DataFrame]) -> tuple[Update, dict[str, str]]:
        """The subject of a refit is its property."""
        keys = {name: cache_key(self.keys(refits.evaluator_for(name), points)) for name, points in training.items()}

        def job_for(names: list[str]) -> Job[Results]:
            return partial(refits.refit, {name: refits.series_of(training[name], self.knowledge) for name in names})

        return self._work.subject_cache.plan("refits", "property", keys, job_for, 1), keys

    def use_refits(self, fitted: pd.DataFrame, keys: Mapping[str, str]) -> None:
        tables, left_out = refits.parameter_tables(fitted)
        self.knowledge = replace(self.knowledge, tables={**self.knowledge.tables, **tables}, left_out=left_out)
        self._refit_keys = {name: keys[name.partition("/")[2]] for name in tables}


def _knowledge(work: Work) -> Knowledge:
    profiles, unread = read_profiles(work.plan.contents("cosmo/"))
    work.warnings += unread
    supplied = supplied_tables(work.plan.parameter_tables())
    return replace(
        Knowledge.of(work.tables), tables=supplied, profiles=profiles, structure_model=work.plan.structure_model
    )


def _own_models(work: Work, points: Mapping[str, pd.DataFrame]) -> pd.DataFrame:
    """Rows of the models table for the user's models. One that met no scored point gets a warning."""
    own, scored = work.tables["own_values"], [one for rows in points.values() for one in scored_own_models(rows)]
    listed = registry_rows(own, pd.DataFrame(scored, columns=["property", "model"]))
    idle = own.loc[~own["model"].isin(listed["model"]), "file"].unique()
    work.warnings += [f"{file} gives no value for any point that is scored" for file in idle]
    return listed


def _parts(updates: list[Update], name: str) -> Iterator[pa.Table]:
    return chain.from_iterable(update.parts(name) for update in updates)


@stage(
    "Score",
    reads=(*SCORED_TABLES, *KNOWN_FROM, "own_values"),
    writes=(*_RESULTS, "fitted_parameters", "models"),
    settings=lambda plan: {"your parameters": plan.identities("raw/parameters/", "cosmo/")},
)
def score(work: Work) -> Outputs:
    """Refit the models that we fit, and run every model on every point that it can be judged by."""
    scoring, own_values = _Scoring(work, knowledge := _knowledge(work)), work.tables["own_values"]
    refitting, refit_keys = scoring.plan_refits(refits.training_points(work.tables, knowledge))
    refitted = work.runner.submit(refitting.jobs)
    points = {name: one.points(work.tables, knowledge) for name, one in EVALUATORS.items()}
    points |= {
        name: with_own_values(rows, own_values) for name, rows in points.items() if EVALUATORS[name].takes_own_models
    }
    work.runner.collect(refitted, len(refitting.jobs))
    scoring.use_refits(fitted := refitting.tables()["refits"], refit_keys)
    updates, running = [], []
    for name, rows in points.items():
        updates.append(scoring.plan(EVALUATORS[name], rows))
        running.append(work.runner.submit(updates[-1].jobs))
    work.runner.collect(chain(*running), sum(len(update.jobs) for update in updates))
    changed, subjects = (set(chain(*(getattr(one, part) for one in updates))) for part in ("changed", "subjects"))
    work.did(len(changed), len(subjects), "compounds and systems")
    return {
        **{name: _parts(updates, name) for name in _RESULTS},
        "fitted_parameters": refits.fitted_parameters(fitted),
        "models": pd.concat([registry_table(knowledge.tables), _own_models(work, points)]),
    }
