"""Where the steps of a refresh run: here and on every core, unless a subclass says otherwise."""

import gc
import os
import pkgutil
import platform
import threading
import time
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import suppress
from contextvars import ContextVar, copy_context
from dataclasses import dataclass
from typing import Any, TypeVar

import loky

Result = TypeVar("Result")
Item = TypeVar("Item")
# One thread for each worker. And loky would take the name tables that a worker loads for a leak, and restart it.
_WORKER_ENVIRONMENT = dict.fromkeys(("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS"), "1") | {
    "LOKY_MAX_MEMORY_LEAK_SIZE": "1e12",
}
# Each takes nearly half a gigabyte.
_MOST_WORKERS = 8
_IN_A_LANE = ContextVar("in_a_lane", default=False)


def tune_this_process() -> None:
    """For a process that is ours alone, before it imports Arrow."""
    # Arrow's usual pool holds on to freed memory, and glibc's fragments. Only this platform surely has jemalloc.
    has_jemalloc = (platform.system(), platform.machine()) == ("Linux", "x86_64")
    os.environ.setdefault("ARROW_DEFAULT_MEMORY_POOL", "jemalloc" if has_jemalloc else "system")
    # A refresh makes millions of objects that live long. Looking them over would take a tenth of its time.
    gc.set_threshold(100_000)


def _start_worker(parent: int, preload: str) -> None:
    def exit_with_parent() -> None:
        while os.getppid() == parent:
            time.sleep(0.5)
        os._exit(1)

    threading.Thread(target=exit_with_parent, daemon=True).start()
    tune_this_process()
    if hasattr(os, "nice"):
        # Everything waits for the parent, so it goes first.
        os.nice(5)
    if preload:
        pkgutil.resolve_name(preload)()


@dataclass(frozen=True)
class Step:
    """One step of a refresh. Its function is given the runner first."""

    title: str
    function: Callable[..., Any]
    description: str


def step(title: str) -> Callable[[Callable[..., Any]], Step]:
    return lambda function: Step(title, function, function.__doc__ or "")


class Runner:
    def __init__(self) -> None:
        self.cores = min(loky.cpu_count(), _MOST_WORKERS)
        self._pool: Any = None
        # Done once a worker has loaded what it needs; and whether the workers have had heavy batches.
        self._ready: Future[None] = Future()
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

    def side_by_side(self, *lanes: Callable[[], Any]) -> list[Any]:
        """The results of steps that do not depend on each other.

        In this process they take turns, as some libraries load their tables unsafely: one goes on while the others wait
        for their batches. So the workers are kept busy.
        """
        if self._pool is None:
            return [lane() for lane in lanes]

        started = threading.Semaphore(0)

        def in_turn(lane: Callable[[], Any]) -> Any:
            _IN_A_LANE.set(True)
            with self._turn:
                started.release()
                return lane()

        # The last lane stays in this thread, where it can use the memory that earlier steps have freed.
        with ThreadPoolExecutor(len(lanes)) as threads:
            futures = []
            try:
                for lane in lanes[:-1]:
                    futures.append(threads.submit(copy_context().run, in_turn, lane))
                    started.acquire()
                last = copy_context().run(in_turn, lanes[-1])
                return [*(future.result() for future in futures), last]
            except KeyboardInterrupt:
                self._interrupted = True
                self.release()
                raise

    def map(self, function: Callable[..., Result], batches: Sequence[tuple], light: bool = False) -> list[Result]:
        """The function's result for each batch of arguments, in order. `light` ones wait for no worker to start."""
        if self._interrupted:
            raise KeyboardInterrupt
        results = []
        self._count(0, len(batches))
        for result in self._results(function, batches, light or len(batches) <= 1):
            results.append(result)
            self._count(1, 0)
        return results

    def _count(self, done: int, added: int) -> None:
        """Steps that run side by side share one count."""
        self._done, self._total = self._done + done, self._total + added
        if self._total > 1:
            self.advance(self._done, self._total)
        if self._done == self._total:
            self._done = self._total = 0

    def _results(self, function: Callable[..., Result], batches: Sequence[tuple], light: bool) -> Iterator[Result]:
        if self.cores == 1 or (light and not (self._pool and (self._worked or self._ready.done()))):
            return (function(*batch) for batch in batches)
        self.start_workers()
        self._worked |= not light
        return map(self._awaited, [self._pool.submit(function, *batch) for batch in batches])

    def _awaited(self, future: Future[Result]) -> Result:
        if not _IN_A_LANE.get():
            return future.result()
        self._turn.release()
        try:
            return future.result()
        finally:
            self._turn.acquire()

    def start_workers(self, preload: str = "") -> None:
        """Each calls `preload`, named as "module:function", while this process goes on.

        Unlike multiprocessing, loky does not import the caller's script again.
        """
        if self._pool is None and self.cores > 1:
            options = {"initializer": _start_worker, "initargs": (os.getpid(), preload), "env": _WORKER_ENVIRONMENT}
            self._pool = loky.ProcessPoolExecutor(self.cores, **options)
            self._ready, self._worked = self._pool.submit(time.sleep, 0), False

    def renew_workers(self, preload: str) -> None:
        """Replace those that have worked, to be rid of what they have loaded."""
        if self._pool is not None and self._worked:
            self.release()
            self.start_workers(preload)

    def release(self) -> None:
        """End the workers and free their memory. Another batch starts new ones."""
        pool, self._pool = self._pool, None
        if pool is not None:
            pool.shutdown(wait=True, kill_workers=True)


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
