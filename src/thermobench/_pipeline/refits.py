"""The models that a refresh fits. They take seconds, so they are remembered until what they learn from changes."""

import json
import operator
from collections.abc import Mapping
from contextlib import suppress
from functools import partial
from pathlib import Path
from typing import Any

import pandas as pd

from thermobench._errors import DomainError
from thermobench._pipeline.digests import frame_digest
from thermobench._pipeline.frames import Frames
from thermobench._pipeline.memo import Computation, Cost, Memo, Subjects, per_key
from thermobench._pipeline.runner import Weight
from thermobench.chemistry.groups.refit_terms import RefitTerms, refit_terms
from thermobench.curate.schemas.columns import Tables
from thermobench.curate.stored import compounds_by_id
from thermobench.evaluate import constants, vapor_pressure
from thermobench.evaluate.scoring import refit
from thermobench.properties.knowledge import KNOWN_FROM, Knowledge

# As `refit` gives them.
Refits = dict[str, Any]
_BY_CONSTANT = "refitted_constants.json"
_COST_OF_TERMS = Cost(of_a_subject=6)


def _terms(compounds: pd.DataFrame) -> Tables:
    rows = []
    for row in compounds.dropna(subset="smiles").itertuples():
        with suppress(DomainError):
            rows.append((row.compound_id, json.dumps(refit_terms(row.smiles))))
    return {"terms": pd.DataFrame(rows, columns=["compound_id", "terms"])}


def remembered_terms(tables: Frames, memo: Memo) -> dict[str, RefitTerms]:
    """Of the compounds with constants. One new constant moves the refits on them all, but divides no molecule again."""
    compounds = Subjects.stored(tables.named("compounds"), tables.rows_by_subject("constants"))
    found = memo.per_subject("refit_terms", _terms, compounds, cost=_COST_OF_TERMS).tables.get("terms")
    if found is None:
        return {}
    terms = (RefitTerms(*json.loads(text)) for text in found["terms"].tolist())
    return dict(zip(found["compound_id"].tolist(), terms, strict=True))


def _together(parts: list[Refits]) -> Refits:
    return {key: fit for part in parts for key, fit in part.items()}


def _for_acids(tables: Frames) -> Refits:
    return refit("vapor_pressure", vapor_pressure.training_series(tables, Knowledge.of(tables)))


def _for_constants(
    tables: Frames, families: Mapping[str, str], terms: Mapping[str, RefitTerms], record: Path
) -> Refits:
    """Most changes in the table leave the chosen values of a constant as they were."""
    knowledge = Knowledge(compounds_by_id(tables["compounds"]), {}, {}, families=families, refit_terms=terms)
    jobs: dict[str, Computation] = {}
    for name, points in constants.EVALUATOR.points(tables, knowledge).groupby("property"):
        series = constants.training_series(points, knowledge)
        smiles = [one.substance.compound.smiles for one in series]
        learned = points[["property", "subject_id", "reference"]].assign(smiles=smiles)
        jobs[frame_digest(learned)] = partial(refit, name, series)
    return _together(per_key(record, jobs))


def refitted(tables: Frames, knowledge: Knowledge, memo: Memo) -> Refits:
    of_acids = tables.only(vapor_pressure.refitted_compounds(knowledge))
    acids = of_acids.named(*vapor_pressure.EVALUATOR.tables, *KNOWN_FROM)
    measured = tables.only(tables.rows_by_subject("constants")).named("constants", "compounds")
    jobs = {
        f"constants {measured.digest}": partial(
            _for_constants, measured, knowledge.families, knowledge.refit_terms, memo.folder / _BY_CONSTANT
        ),
        f"acids {acids.digest}": partial(_for_acids, acids),
    }

    def run(due: list[Computation]) -> list[Refits]:
        return memo.runner.map(operator.call, [(one,) for one in due], Weight.MODERATE)

    return _together(per_key(memo.folder / "refits.json", jobs, run))
