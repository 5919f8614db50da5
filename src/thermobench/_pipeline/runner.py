"""Where the steps of a refresh run: here and on every core, unless a subclass says otherwise."""

import threading
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import FIRST_COMPLETED, Future, ThreadPoolExecutor, wait
from contextlib import suppress
from contextvars import ContextVar, copy_context
from enum import IntEnum
from typing import Any, TypeVar

import loky

from thermobench._pipeline.graph import Call, Graph, Step
from thermobench._pipeline.workers import Workers

Result = TypeVar("Result")
Item = TypeVar("Item")
# Each takes up to half a gigabyte.
MOST_WORKERS = 8
_IN_A_LANE = ContextVar("in_a_lane", default=False)


class Weight(IntEnum):
    """How much some batches are worth waiting for."""

    # Done here, unless the workers are ready.
    LIGHT = 0
    # Left to workers that are starting, as they load the models anyway; but not worth starting any.
    MODERATE = 1
    HEAVY = 2


class Runner:
    def __init__(self) -> None:
        self.cores = min(loky.cpu_count(), MOST_WORKERS)
        self._pool: Workers | None = None
        # Whether the workers have had heavy batches.
        self._worked = False
        self._turn, self._interrupted = threading.Lock(), False
        self._done = self._total = 0

    def progress(self, message: str) -> None:
        """Told of each step as it starts."""

    def log(self, message: str) -> None:
        """Told what the present step did."""

    def skipped(self) -> None:
        self.log("Skipped: nothing that it depends on has changed.")

    def advance(self, done: float, total: float | None, what: str = "") -> None:
        """Told how far the present step's batches, or a download's bytes, have come."""

    def run(self, step: Step, *arguments: Any) -> Any:
        self.progress(step.title)
        return step.function(self, *arguments)

    def run_with_retries(self, step: Step, *arguments: Any, retries: int, on: type[Exception]) -> Any:
        for _ in range(retries):
            with suppress(on):
                return self.run(step, *arguments)
        return self.run(step, *arguments)

    def run_graph(self, graph: Graph) -> None:
        """Each step begins when those that it is handed have ended. After a failure, those that have begun go on."""
        while self._pool is None and (ready := graph.take_next()):
            call, arguments = ready
            graph.results[call] = self.run(call.step, *arguments)
        with ThreadPoolExecutor(len(graph.waiting) + 1) as threads:
            try:
                self._side_by_side(graph, threads)
            except KeyboardInterrupt:
                self._interrupted = True
                self.release()
                raise

    def _side_by_side(self, graph: Graph, threads: ThreadPoolExecutor) -> None:
        """In this process the steps take turns, as some libraries load their tables unsafely.

        One goes on while the others wait for their batches, so the workers are kept busy.
        """
        started, running = threading.Semaphore(0), dict[Future[Any], Call]()

        def in_turn(step: Step, *arguments: Any) -> Any:
            _IN_A_LANE.set(True)
            with self._turn:
                started.release()
                return self.run(step, *arguments)

        try:
            while graph.waiting or running:
                ready = graph.take_next()
                if ready:
                    call, arguments = ready
                    running[threads.submit(copy_context().run, in_turn, call.step, *arguments)] = call
                    started.acquire()
                for future in wait(running, 0 if ready else None, FIRST_COMPLETED).done:
                    graph.results[running.pop(future)] = future.result()
        except Exception:
            wait(running)
            raise

    def start(
        self, function: Callable[..., Result], batches: Sequence[tuple], weight: Weight = Weight.HEAVY
    ) -> Iterator[Result]:
        """The function's result for each batch of arguments, in order. Workers begin before it is asked for."""
        if self._interrupted:
            raise KeyboardInterrupt
        self._count(0, len(batches))
        weight = min(weight, Weight.MODERATE) if len(batches) <= 1 else weight
        return map(self._counted, self._results(function, batches, weight))

    def map(
        self, function: Callable[..., Result], batches: Sequence[tuple], weight: Weight = Weight.HEAVY
    ) -> list[Result]:
        if len(batches) == 1 and self._pool and not self._worked and not _IN_A_LANE.get():
            # This process would only wait, while a worker loaded the tables of names that it may have already.
            return [function(*batches[0])]
        return list(self.start(function, batches, weight))

    def _counted(self, result: Result) -> Result:
        self._count(1, 0)
        return result

    def _count(self, done: int, added: int) -> None:
        """Steps that run side by side share one count."""
        self._done, self._total = self._done + done, self._total + added
        if self._total > 1:
            self.advance(self._done, self._total)
        if self._done == self._total:
            self._done = self._total = 0

    def _results(self, function: Callable[..., Result], batches: Sequence[tuple], weight: Weight) -> Iterator[Result]:
        if weight is Weight.HEAVY:
            self.start_workers()
            self._worked = True
        pool = self._pool
        if pool is None or (weight is Weight.LIGHT and not pool.readiness.done()):
            return (function(*batch) for batch in batches)
        if batches and not pool.readiness.done():
            self._awaited(pool.readiness)
        return map(self._awaited, [pool.submit(function, *batch) for batch in batches])

    def _awaited(self, future: Future[Result]) -> Result:
        if not _IN_A_LANE.get():
            return future.result()
        self._turn.release()
        try:
            return future.result()
        finally:
            self._turn.acquire()

    def start_workers(self) -> None:
        if self._pool is None and self.cores > 1:
            self._pool, self._worked = Workers(self.cores), False

    def renew_workers(self) -> None:
        """Replace those that have worked, to be rid of what they have loaded."""
        if self._pool is not None and self._worked:
            self.release()
            self.start_workers()

    def release(self) -> None:
        """End the workers and free their memory. Another batch starts new ones."""
        pool, self._pool = self._pool, None
        if pool is not None:
            pool.stop()


def share_out(costs: dict[Item, float], cores: int, worth_a_batch: float) -> list[list[Item]]:
    """Items in batches of about equal cost: one batch for a small job, and a few for each core for a large one.

    A very large job gets more, which bounds each worker's memory.
    """
    most = round(sum(costs.values()) / worth_a_batch)
    number = max(1, min(len(costs), max(8 * cores, most // 5), most))
    batches: list[list[Item]] = [[] for _ in range(number)]
    loads = [0.0] * number
    for item in sorted(costs, key=costs.__getitem__, reverse=True):
        lightest = loads.index(min(loads))
        batches[lightest].append(item)
        loads[lightest] += costs[item]
    return [batch for batch in batches if batch]
