import os
import subprocess
import sys
import time
from pathlib import Path

import pandas as pd
import psutil
import pytest
from support import put

from thermobench import StoreError
from thermobench._pipeline.graph import Graph, Step
from thermobench._pipeline.pieces import Piece, run_pieces
from thermobench._pipeline.runner import Runner, Weight
from thermobench._pipeline.shelf import Shelf, checked


@pytest.fixture
def runner():
    made = Runner()
    made.cores = 2
    yield made
    made.release()


@pytest.fixture(scope="module")
def started():
    """Workers take seconds to start, so the tests that do not watch them start share these."""
    made = Runner()
    made.cores = 2
    made.map(os.getpid, [(), ()])
    yield made
    made.release()


def test_only_heavy_batches_start_workers_and_light_ones_do_not_wait_for_them(runner):
    for weight in (Weight.LIGHT, Weight.MODERATE):
        assert runner.map(os.getpid, [(), ()], weight) == [os.getpid()] * 2
    runner.start_workers()
    assert runner.map(os.getpid, [(), ()], Weight.LIGHT) == [os.getpid()] * 2
    assert os.getpid() not in runner.map(os.getpid, [(), ()], Weight.MODERATE)


def test_a_lone_batch_stays_here_until_the_workers_have_loaded_something(runner):
    runner.start_workers()
    assert runner.map(os.getpid, [()]) == [os.getpid()]
    assert os.getpid() not in runner.map(os.getpid, [(), ()]) + runner.map(os.getpid, [()])


def run_graph(runner, *steps):
    """Each step is a function, and the places of the earlier steps that it is handed."""
    graph, calls = Graph(), []
    for function, *handed in steps:
        calls.append(graph.add(Step("", function, ""), *(calls[place] for place in handed)))
    runner.run_graph(graph)
    return [graph.results[call] for call in calls]


def test_steps_take_turns_while_they_wait_and_a_failure_loses_no_other_steps_work(started):
    events = []

    def named(name, seconds=0.1, fails=False):
        def function(runner, *handed):
            events.append(f"{name} starts")
            time.sleep(0.05)
            events.append(f"{name} waits")
            runner.map(time.sleep, [(seconds,)], Weight.MODERATE)
            if fails:
                raise StoreError(name)
            events.append(f"{name} ends")
            return "".join([*handed, name])

        return function

    assert run_graph(started, [named("a")], [named("b")], [named("c"), 1, 0]) == ["a", "b", "bac"]
    assert events[:4] == ["a starts", "a waits", "b starts", "b waits"]
    with pytest.raises(StoreError, match="d"):
        run_graph(started, [named("d", fails=True)], [named("e", 0.5)], [named("f"), 0])
    assert events[-1] == "e ends" and "f starts" not in events


def test_a_step_does_not_wait_for_one_that_it_is_not_handed(started, tmp_path):
    signal = tmp_path / "signal"
    waiting = f"import os, time\nwhile not os.path.exists({str(signal)!r}): time.sleep(0.01)"
    results = run_graph(
        started,
        [lambda runner: runner.map(subprocess.call, [([sys.executable, "-c", waiting],)])],
        [lambda _: "first"],
        [lambda _, text: signal.write_text(text), 1],
    )
    assert results == [[0], "first", 5]


def test_started_batches_run_before_their_results_are_asked_for(started, tmp_path):
    files = [tmp_path / "a", tmp_path / "b"]
    results = started.start(Path.write_text, [(file, file.name * 2) for file in files])
    started.map(time.sleep, [(0.3,), (0.3,)])
    assert [file.read_text() for file in files] == ["aa", "bb"] and list(results) == [2, 2]


def test_a_step_that_waits_for_the_workers_to_start_lets_the_next_go_on(runner):
    runner.start_workers()
    _, here = run_graph(
        runner, [lambda _: runner.map(os.getpid, [(), ()])], [lambda _: runner.map(os.getpid, [()], Weight.LIGHT)]
    )
    assert here == [os.getpid()]


def test_a_piece_is_redone_when_a_cell_changes_or_its_file_is_damaged(runner, tmp_path):
    calls = []

    def count(rows):
        calls.append(1)
        return {"met": pd.DataFrame({"position": [0], "n_points": [len(rows)]})}

    def run(last):
        rows = pd.DataFrame({"band": [[1.0, 2.0], [1.0, last]]})
        return run_pieces(runner, Shelf(tmp_path / "shelf"), tmp_path, [Piece("count", count, (rows,))])[0]["met"]

    assert run(3.0) == run(3.0) and len(calls) == 1
    run(3.0 + 1e-12).path.write_bytes(b"")
    assert run(3.0 + 1e-12).is_whole() and len(calls) == 3


def test_an_infinite_result_stops_the_run_and_is_named():
    rows = pd.DataFrame(
        {"point_id": ["a"], "recommended_status": "accepted", "recommended_deviation_pct": float("inf")}
    )
    with pytest.raises(StoreError, match="recommended_deviation_pct is inf, but must be finite"):
        checked("curve_verdicts", rows)


FORKING = """
import os, time
from thermobench._pipeline.runner import Runner
from thermobench._pipeline.workers import fork_workers

if __name__ == "__main__":
    fork_workers()
    runner = Runner()
    runner.cores = 2
    print(*set(runner.map(os.getppid, [(), ()])), flush=True)
    runner.map(time.sleep, [(60,), (60,)])
"""


@pytest.mark.skipif(sys.platform != "linux", reason="only there are the workers forked")
def test_forked_workers_import_nothing_from_the_workspace_and_end_with_a_killed_parent(tmp_path):
    script = put(tmp_path / "program/refresh.py", FORKING)
    put(tmp_path / "numpy.py", "raise SystemExit")
    with subprocess.Popen(
        [sys.executable, script], cwd=tmp_path, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL
    ) as parent:
        server = int(parent.stdout.readline())
        assert len(psutil.Process(server).children()) == 2 and server != parent.pid
        parent.kill()
        # Each of them holds this pipe, so it closes when the last has gone.
        assert parent.communicate(timeout=20)[0] == b""
