import shlex
import shutil
import sys

import pytest
from hypothesis import settings
from support import HEADER, put, run, series
from thermobench_pipelines._cli import main

import thermobench

settings.register_profile("seeded", derandomize=True, deadline=None, max_examples=25, database=None)
settings.load_profile("seeded")


def pytest_collection_modifyitems(items):
    """One worker compiles the solvers as it builds the database, while the other starts with tests that need few."""

    def may_compile(item):
        return item.path.parent.name not in ("chemistry", "ingest", "evaluate") or "workspace" in item.fixturenames

    items.sort(key=may_compile)


@pytest.fixture(autouse=True)
def _isolated(monkeypatch, tmp_path):
    """No test sees the developer's database or Prefect server."""
    monkeypatch.chdir(tmp_path)
    monkeypatch.delenv("PREFECT_API_URL", raising=False)


@pytest.fixture(scope="session")
def database(tmp_path_factory):
    """The bundled data, refreshed in an empty folder."""
    folder = tmp_path_factory.mktemp("database")
    result = run("refresh", "--direct", cwd=folder)
    assert result.returncode == 0, result.stderr
    return folder


@pytest.fixture(scope="session")
def _small(tmp_path_factory):
    folder = tmp_path_factory.mktemp("small")
    put(folder / "thermobench.toml", "bundled = false\n")
    put(folder / "raw" / "alkanes.csv", HEADER + series("hexane") + series("heptane"))
    thermobench.refresh(workspace=folder)
    return folder


@pytest.fixture
def workspace(_small, tmp_path):
    """A copy of a refreshed workspace with two compounds."""
    return shutil.copytree(_small, tmp_path / "workspace", symlinks=True)


@pytest.fixture
def cli(monkeypatch, capsys):
    """The command line, in this process: a line gives the exit code, the output and the errors."""
    # That would change the environment of all the later tests.
    monkeypatch.setattr("thermobench._pipeline.workers.fork_workers", lambda: None)

    def call(line):
        monkeypatch.setattr(sys, "argv", ["thermobench", *shlex.split(line, comments=True)])
        with pytest.raises(SystemExit) as stop:
            main()
        return stop.value.code, *capsys.readouterr()

    return call
