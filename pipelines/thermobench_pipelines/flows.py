"""The refresh as a Prefect flow: a task for each stage.

A stage names the tables that it reads and writes, and hands on only their paths and digests. Prefect draws the graph
from what each task is handed. That wiring stands once, in thermobench/_pipeline/order.py, so `--direct` shares it.
"""

from prefect import Task, flow

from thermobench._pipeline import downloading, order, refresh
from thermobench._pipeline.graph import Step
from thermobench._pipeline.refresh import RefreshResult, run_refresh
from thermobench._pipeline.stages import compare, evaluate, flag, judge, pairs, read, refine, score, theses, validate
from thermobench._workspace import Workspace
from thermobench_pipelines._artifacts import create_artifacts
from thermobench_pipelines._tasks import TaskRunner, as_tasks

__all__ = ["refresh_flow"]


def _tasks() -> dict[Step, Task]:
    return as_tasks(
        downloading.download,  # a URL, to the cache; Prefect retries it
        refresh.find_inputs,  # raw/ and --source, to a list of files with checksums
        read.read,  # files and handbooks, to rows in SI units
        validate.validate,  # rows, to screened tables and rejects
        refine.refine,  # vapor pressures, to Antoine curves within the tolerance
        evaluate.evaluate,  # all the evidence, to one curve for each compound
        judge.judge_pressures,  # curves, to a verdict on every vapor pressure
        judge.judge_constants,  # on every constant and enthalpy
        judge.judge_mixtures,  # and on every measurement of a mixture
        flag.flag,  # verdicts, to a list of what looks wrong
        pairs.regress,  # a well-measured pair's data, to NRTL parameters
        score.score,  # every model, to its predictions
        compare.rank_on_compounds,  # predictions, to rankings for pure compounds
        compare.rank_on_mixtures,  # and for mixtures
        compare.compare,  # rankings, to the tables of scores
        pairs.choose_defaults,  # rankings, to the default for each kind of mixture
        theses.recompute_theses,  # predictions, to the theses' tables
        order.publish,  # all the tables, to a snapshot
        refresh.report,  # the snapshot, to reports/
    )


@flow(name="thermobench-refresh", persist_result=False)
def refresh_flow(
    workspace: str,
    sources: list[str] | None = None,
    bundled: bool | None = None,
    criterion: str | None = None,
    tolerance: float | None = None,
    strict: bool | None = None,
    cosmo: str | None = None,
) -> RefreshResult:
    """Refresh the workspace's database and its report. None leaves a setting to thermobench.toml."""
    place = Workspace.at(workspace)
    given = {
        "bundled": bundled,
        "criterion": criterion,
        "tolerance": tolerance,
        "strict": strict,
        "cosmo": cosmo,
    }
    result = run_refresh(place, {"sources": tuple(sources or ()), **given}, TaskRunner(_tasks()))
    create_artifacts(place, result)
    return result
