"""The processes that do the batches of a refresh."""

import atexit
import gc
import multiprocessing
import os
import platform
import sys
import threading
import time
from collections.abc import Callable
from concurrent.futures import Future
from contextlib import suppress
from typing import Any

import loky

# One thread for each worker. And loky would take the name tables that a worker loads for a leak, and restart it.
_ENVIRONMENT = dict.fromkeys(("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS"), "1") | {
    "LOKY_MAX_MEMORY_LEAK_SIZE": "1e12",
}
_PRELOADED = "thermobench._pipeline.preloaded"
_may_fork = False


def leave_out_hypothesis() -> None:
    """Where it is installed, pandera spends a fifth of a second importing it, only to offer data for tests."""
    sys.modules.setdefault("hypothesis", None)  # type: ignore[arg-type]


def tune_this_process() -> None:
    """For a process that is ours alone, before it imports Arrow."""
    leave_out_hypothesis()
    # Arrow's usual pool holds on to freed memory, and glibc's fragments. Only this platform surely has jemalloc.
    has_jemalloc = (platform.system(), platform.machine()) == ("Linux", "x86_64")
    os.environ.setdefault("ARROW_DEFAULT_MEMORY_POOL", "jemalloc" if has_jemalloc else "system")
    # A refresh makes millions of objects that live long. Looking them over would take a tenth of its time.
    gc.set_threshold(100_000)
    # And half a second more as Python ends.
    atexit.register(gc.freeze)


def fork_workers() -> None:
    """From now on one server loads the libraries, and the workers are copies of it that share their memory.

    For our own command only: such a worker imports the program's main script, and takes this process's environment.
    Elsewhere than on Linux, system libraries do not survive a fork.
    """
    global _may_fork
    if platform.system() == "Linux":
        # The server would otherwise import a module of the user's, such as ./random.py, in place of a library.
        os.environ.update(_ENVIRONMENT, PYTHONSAFEPATH="1")
        multiprocessing.set_forkserver_preload([_PRELOADED])
        _may_fork = True


def _fork_server() -> Any:
    """None if there can be none, as where the folder for its socket has too long a name."""
    if _may_fork:
        from multiprocessing import forkserver

        with suppress(OSError):
            forkserver.ensure_running()
            return multiprocessing.get_context("forkserver")
    return None


def _exit_with(parent: int, is_forked: bool) -> None:
    if is_forked and (starter := multiprocessing.parent_process()):
        starter.join()
    while not is_forked and os.getppid() == parent:
        time.sleep(0.5)
    os._exit(1)


def _start_worker(parent: int, is_forked: bool) -> None:
    threading.Thread(target=_exit_with, args=(parent, is_forked), daemon=True).start()
    tune_this_process()
    if hasattr(os, "nice"):
        # Everything waits for the parent, so it goes first.
        os.nice(5)
    __import__(_PRELOADED)


class Workers:
    """They start at once, while this process goes on. Unless forked, they do not import the caller's script."""

    def __init__(self, number: int) -> None:
        server = _fork_server()
        options = {"initializer": _start_worker, "initargs": (os.getpid(), bool(server)), "env": _ENVIRONMENT}
        self._pool = loky.ProcessPoolExecutor(number, context=server, **options)
        self._threads_before = set(threading.enumerate())
        # Until this is done, `submit` waits for the fork server.
        self.readiness = Future[None]()
        threading.Thread(target=self._wait_until_ready, daemon=True).start()

    def _wait_until_ready(self) -> None:
        # Whatever stops them here is reported by the next batch.
        with suppress(Exception):
            self._pool.submit(time.sleep, 0).result()
        self.readiness.set_result(None)

    def submit(self, function: Callable[..., Any], *arguments: Any) -> Future[Any]:
        return self._pool.submit(function, *arguments)

    def stop(self) -> None:
        self._pool.shutdown(wait=True, kill_workers=True)
        # This thread frees the queue's semaphores as it ends. Cut short by our exit, it would leave a warning of a
        # leak.
        for thread in set(threading.enumerate()) - self._threads_before:
            if thread.name == "QueueFeederThread":
                thread.join(timeout=1)
