"""The order of the stages, and what each is handed. Prefect, Dask and `--direct` all run this one function."""

from dataclasses import dataclass
from typing import Any

from threadpoolctl import threadpool_limits

from thermobench._errors import InputError
from thermobench._pipeline.graph import Graph, step
from thermobench._pipeline.messages import located
from thermobench._pipeline.plan import Plan
from thermobench._pipeline.runner import Runner
from thermobench._pipeline.shelf import read_frame
from thermobench._pipeline.stage import Done, forget_work_of_other_code, records_of, shelf_of
from thermobench._pipeline.stages.compare import compare, rank_on_compounds, rank_on_mixtures
from thermobench._pipeline.stages.evaluate import evaluate
from thermobench._pipeline.stages.flag import flag
from thermobench._pipeline.stages.judge import judge_constants, judge_mixtures, judge_pressures
from thermobench._pipeline.stages.pairs import choose_defaults, regress
from thermobench._pipeline.stages.read import read
from thermobench._pipeline.stages.refine import refine
from thermobench._pipeline.stages.score import score
from thermobench._pipeline.stages.theses import recompute_theses
from thermobench._pipeline.stages.validate import validate
from thermobench.curate.schemas import TABLES
from thermobench.store import publishing
from thermobench.store.snapshots import Snapshot


@dataclass(frozen=True)
class Built:
    snapshot: Snapshot
    files_read: int
    compounds_fitted: int


def _faults(plan: Plan, validated: Done) -> Any:
    return plan.faults_among(read_frame("rejects", validated.tables["rejects"].path))


@step("Publish")
def publish(runner: Runner, plan: Plan, faults: int, *upstream: Done) -> Snapshot:
    """Make the tables a new snapshot, whole or not at all."""
    tables = {name: stored for done in upstream for name, stored in done.tables.items()}
    notes = {name: [one for done in upstream for one in getattr(done, name)] for name in ("warnings", "stale")}
    manifest = plan.described() | notes | {"faults": faults}
    snapshot = publishing.publish(plan.workspace.curated, {name: tables[name] for name in TABLES}, manifest)
    # The cache holds the last run's tables and no others.
    shelf_of(plan).keep_only(records_of(plan).iterdir())
    runner.log(f"Published snapshot {snapshot.number}, of {len(TABLES)} tables.")
    return snapshot


def _in_order(plan: Plan, runner: Runner) -> Built:
    rows = runner.run(read, plan)
    validated = runner.run(validate, plan, rows)
    faults = _faults(plan, validated)
    if plan.settings.strict and len(faults):
        refusal = f"{len(faults)} rejects under --strict, so nothing was published:"
        raise InputError("\n  ".join([refusal, *located(faults, "reason", "rejects")[:5]]))
    # Of the stages that can begin, the first named goes first.
    graph = Graph()
    refined = graph.add(refine, plan, rows, validated)
    evaluated = graph.add(evaluate, plan, rows, validated)
    pressures = graph.add(judge_pressures, plan, validated, refined, evaluated)
    mixtures = graph.add(judge_mixtures, plan, rows, validated, evaluated)
    constants = graph.add(judge_constants, plan, rows, validated, refined, evaluated)
    judged = (pressures, mixtures, constants)
    regressed = graph.add(regress, plan, rows, evaluated, mixtures)
    scored = graph.add(score, plan, rows, validated, evaluated, *judged)
    flagged = graph.add(flag, plan, rows, validated, evaluated, pressures, constants)
    on_compounds = graph.add(rank_on_compounds, plan, rows, scored)
    on_mixtures = graph.add(rank_on_mixtures, plan, regressed, scored)
    chosen = graph.add(choose_defaults, plan, rows, regressed, on_mixtures)
    compared = graph.add(compare, plan, rows, pressures, constants, on_compounds, on_mixtures)
    recomputed = graph.add(recompute_theses, plan, rows, validated, refined, evaluated, *judged, scored)
    curated = (rows, validated, refined, evaluated, *judged, flagged, regressed)
    published = graph.add(publish, plan, len(faults), *curated, scored, on_compounds, compared, chosen, recomputed)
    runner.run_graph(graph)
    return Built(graph.results[published], rows.redone, graph.results[refined].redone)


def build(plan: Plan, runner: Runner) -> Built:
    forget_work_of_other_code(plan)
    # As in the workers. More threads add in another order, so a result would depend on where it was computed.
    with threadpool_limits(1, "blas"):
        return _in_order(plan, runner)
