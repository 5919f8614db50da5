"""Each compound's curve, for the compounds whose evidence has changed."""

from collections.abc import Callable, Collection
from functools import partial

import pandas as pd

from thermobench._pipeline.memo import Remembered, Subjects
from thermobench._pipeline.stage import Outputs, Work, stage
from thermobench._pipeline.stages.validate import written_as
from thermobench._workspace import TRAINED_FILE
from thermobench.curate.curves.evidence import EVIDENCE_TABLES, gather
from thermobench.curate.curves.swaps import as_swapped, suspected_swaps, with_partners_set_aside
from thermobench.curate.curves.tables import evaluate_compounds
from thermobench.curate.curves.verdicts import curve_tables, with_faint_points
from thermobench.curate.schemas.columns import Tables

TRAINED = f"raw/parameters/{TRAINED_FILE}"


def _evaluated(
    work: Work, name: str, keys: dict[str, str], evidence_of: Callable[[Collection[str]], pd.DataFrame]
) -> Remembered:
    function = partial(evaluate_compounds, model=work.plan.workspace.structure_model)
    subjects = Subjects(keys, lambda ids: [evidence_of(ids)])
    return work.memo.per_subject(name, function, subjects, work.plan.digests_of(TRAINED))


def _without_swaps(work: Work, evaluated: Tables, keys: dict[str, str]) -> Tables:
    suspects = suspected_swaps(evaluated)
    papers = {other.compound_id: other.source_id for _, other in suspects}
    own_keys = {key: keys[key] + paper for key, paper in papers.items()}
    again = _evaluated(work, "swapped", own_keys, lambda ids: as_swapped(gather(work.tables.only(ids)), papers))
    return with_partners_set_aside(evaluated, suspects, again.tables)


@stage(
    "Evaluate",
    reads=tuple(map(written_as, EVIDENCE_TABLES)),
    writes=("liquid_curves", "recommended_curves", "curve_evidence", "paper_bias", "curve_verdicts", "curve_flags"),
    settings=lambda plan: plan.digests_of(TRAINED),
)
def evaluate(work: Work) -> Outputs:
    """Update each compound's prior from structure by all its evidence, and find the wrong sources."""
    keys = work.tables.subject_keys()
    found = _evaluated(work, "curves", keys, lambda ids: gather(work.tables.only(ids)))
    work.did(found.redone, found.total, "compounds")
    evaluated = _without_swaps(work, found.tables, keys)
    faint = work.tables.only(with_faint_points(evaluated))["vapor_pressure"]
    return curve_tables(evaluated, work.tables["compounds"], faint)
