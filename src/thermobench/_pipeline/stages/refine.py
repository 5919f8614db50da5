"""The Antoine refinement, for the compounds whose points have changed."""

from functools import partial

from thermobench._pipeline.memo import Cost, Subjects
from thermobench._pipeline.plan import Plan
from thermobench._pipeline.stage import Outputs, Work, stage
from thermobench.curate.merge import as_table
from thermobench.curate.refinement import candidates, refine_compounds

# This makes the bundled data one batch, so after an install one worker compiles the solver while the other goes on.
_COST = Cost(of_a_subject=1, of_a_row=0.1)


def criterion(plan: Plan) -> tuple[str, float]:
    return plan.settings.criterion, float(plan.settings.tolerance)


@stage(
    "Refine",
    reads=("screened_vapor_pressure", "compounds"),
    writes=("antoine_fits", "antoine_verdicts"),
    settings=criterion,
)
def refine(work: Work) -> Outputs:
    """Fit Antoine's equation, and drop points until the rest are within the tolerance."""
    rule, tolerance = criterion(work.plan)
    refined = partial(refine_compounds, criterion=rule, tolerance_pct=tolerance)
    subjects = Subjects.of(candidates(work.tables["vapor_pressure"]))
    found = work.memo.per_subject("refined", refined, subjects, criterion(work.plan), _COST)
    work.did(found.redone, found.total, "compounds")
    return {
        "antoine_fits": as_table("antoine_fits", found.tables.get("curves"), work.tables["compounds"]),
        "antoine_verdicts": found.tables.get("verdicts"),
    }
