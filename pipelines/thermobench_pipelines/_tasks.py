"""Run the steps of a refresh, and their batches, as Prefect tasks."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from contextvars import ContextVar
from functools import partial
from typing import Any

from prefect import Task, get_run_logger, task
from prefect.cache_policies import NO_CACHE
from prefect.context import FlowRunContext
from prefect.task_runners import ThreadPoolTaskRunner

from thermobench._pipeline.graph import Step
from thermobench._pipeline.runner import Runner, Weight
from thermobench_pipelines._progress import TalkingRunner

# The stages have a cache of their own, which works without Prefect too.
_UNCACHED: dict[str, Any] = {"cache_policy": NO_CACHE, "persist_result": False}
# Not an argument of the tasks: Prefect sends those to Dask with every batch, and a runner cannot be pickled.
_RUNNER: ContextVar[Runner] = ContextVar("runner")


def _perform(step: Step, *upstream: Any) -> Any:
    runner = _RUNNER.get()
    runner.progress(step.title)
    return step.function(runner, *upstream)


def _as_task(step: Step) -> Task:
    def run(*upstream: Any) -> Any:
        return _perform(step, *upstream)

    # Prefect tells tasks apart by the name of their function.
    run.__name__ = run.__qualname__ = step.title.lower().replace(" ", "_")
    return task(name=step.title, task_run_name=step.title, description=step.description, **_UNCACHED)(run)


def as_tasks(*steps: Step) -> dict[Step, Task]:
    return {step: _as_task(step) for step in steps}


@task(**_UNCACHED)
def batch(work: Callable[[], Any]) -> Any:
    """A share of one stage's work. It comes in a partial, so that Prefect does not walk its tables."""
    return work()


class TaskRunner(TalkingRunner):
    def __init__(self, tasks: Mapping[Step, Task]) -> None:
        super().__init__()
        context = FlowRunContext.get()
        self._tasks = tasks
        _RUNNER.set(self)
        self._on_cluster = context is not None and not isinstance(context.task_runner, ThreadPoolTaskRunner)

    def log(self, message: str) -> None:
        get_run_logger().info(message)

    def run(self, step: Step, *arguments: Any) -> Any:
        return self._tasks[step](*arguments)

    def run_with_retries(self, step: Step, *arguments: Any, retries: int, on: type[Exception]) -> Any:
        def may_help(_task: Any, _run: Any, state: Any) -> bool:
            return isinstance(state.result(raise_on_failure=False), on)

        return self._tasks[step].with_options(retries=retries, retry_condition_fn=may_help)(*arguments)

    def start_workers(self) -> None:
        if not self._on_cluster:
            super().start_workers()

    def _results(self, function: Callable[..., Any], batches: Sequence[tuple], weight: Weight) -> Iterator[Any]:
        """On this machine worker processes do the batches, and the stage's own task waits for them.

        A light batch takes less time than a task for it would, so it is not sent to a cluster.
        """
        if not self._on_cluster or weight is Weight.LIGHT:
            return super()._results(function, batches, weight)
        named = batch.with_options(name=f"{self.step_title}: batch")
        return (future.result() for future in [named.submit(partial(function, *arguments)) for arguments in batches])
