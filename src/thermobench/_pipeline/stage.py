"""A stage names the tables that it reads and writes, and is skipped when nothing that it depends on has changed."""

import shutil
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import pyarrow as pa
import pyarrow.compute as pc
import pyarrow.parquet as pq

from thermobench._files import write_atomically
from thermobench._pipeline.frames import Frames
from thermobench._pipeline.graph import Step
from thermobench._pipeline.memo import Memo
from thermobench._pipeline.pieces import Piece, run_pieces
from thermobench._pipeline.plan import Plan, digest
from thermobench._pipeline.runner import Runner
from thermobench._pipeline.shelf import Output, Shelf
from thermobench.store.snapshots import Stored


@dataclass(frozen=True)
class Done:
    """What a stage hands on: where its tables are, and never the tables themselves."""

    tables: Mapping[str, Stored]
    # Lists, as Prefect would take the one empty tuple that all stages share for a link between them.
    warnings: list[str]
    # Sources of which an earlier copy had to stand in.
    stale: list[str]
    # The files, compounds or systems that it really worked on in this run.
    redone: int = 0


class Work:
    """What a stage's function is given."""

    def __init__(self, runner: Runner, plan: Plan, shelf: Shelf, inputs: Mapping[str, Stored]) -> None:
        self.runner, self.plan, self.shelf, self.tables = runner, plan, shelf, Frames(inputs)
        self.warnings: list[str] = []
        self.stale: list[str] = []
        self.redone = 0

    def path(self, name: str) -> Path:
        return self.tables.inputs[name].path

    def distinct(self, name: str, prefix: str) -> list[str]:
        """The values in a table's columns of texts that start so, without loading the rest."""
        file = pq.ParquetFile(self.path(name))
        columns = file.read([column for column in file.schema_arrow.names if column.startswith(prefix)]).columns
        found = (pc.list_flatten(one) if pa.types.is_list(one.type) else one for one in columns)
        return list({value for one in found for value in one.unique().to_pylist()} - {None})

    def about_compounds_in(self, name: str, *tables: str) -> Frames:
        """The rows of these tables that are about the compounds which the first one names."""
        return self.tables.named(*tables).only(self.distinct(name, "compound_id"))

    def pieces(self, *pieces: Piece) -> list[dict[str, Stored]]:
        """Each piece's tables."""
        return run_pieces(self.runner, self.shelf, records_of(self.plan), pieces)

    def tables_of(self, *pieces: Piece) -> dict[str, Stored]:
        """Together, for pieces that name their tables differently."""
        return {name: stored for tables in self.pieces(*pieces) for name, stored in tables.items()}

    @property
    def memo(self) -> Memo:
        return Memo(self.runner, _memos_of(self.plan))

    def did(self, redone: int, total: int, noun: str) -> None:
        self.redone += redone
        self.runner.log(f"Worked on {redone:,} of {total:,} {noun}; the others were unchanged.")


Outputs = Mapping[str, Output]


@dataclass(frozen=True)
class _Stage:
    function: Callable[[Work], Outputs]
    reads: tuple[str, ...]
    writes: tuple[str, ...]
    settings: Callable[[Plan], Any]

    def _run(self, work: Work) -> Done:
        outputs = self.function(work)
        tables = {name: work.shelf.put(name, outputs[name]) for name in self.writes}
        return Done(tables, work.warnings, work.stale, work.redone)

    def __call__(self, runner: Runner, plan: Plan, *upstream: Done) -> Done:
        available = {name: stored for done in upstream for name, stored in done.tables.items()}
        inputs, shelf = {name: available[name] for name in self.reads}, shelf_of(plan)
        key = digest(self.settings(plan), {name: stored.sha256 for name, stored in inputs.items()})
        record = records_of(plan) / f"{self.function.__name__}.json"
        remarks, tables = shelf.recall(record, lambda last: last["key"] == key)
        if remarks:
            runner.skipped()
            return Done(tables, remarks["warnings"], remarks["stale"])
        done = self._run(Work(runner, plan, shelf, inputs))
        shelf.note(record, {"key": key, "warnings": done.warnings, "stale": done.stale}, done.tables)
        runner.log("Wrote " + ", ".join(f"{name} ({one.rows:,} rows)" for name, one in done.tables.items() if one.rows))
        return done


def shelf_of(plan: Plan) -> Shelf:
    return Shelf(plan.workspace.cache / "tables")


def _memos_of(plan: Plan) -> Path:
    return plan.workspace.cache / "subjects"


def parts_of(plan: Plan) -> Path:
    return plan.workspace.cache / "predictions"


def records_of(plan: Plan) -> Path:
    """The folder that says, for each stage and piece, what it last wrote and from what."""
    return plan.workspace.cache / "stages"


def forget_work_of_other_code(plan: Plan) -> None:
    """None of it can be used, and this code would never replace what it no longer has a name for."""
    stamp = plan.workspace.cache / "code"
    if not (stamp.is_file() and stamp.read_bytes() == digest().encode()):
        for folder in (records_of(plan), _memos_of(plan), parts_of(plan)):
            shutil.rmtree(folder, ignore_errors=True)
        write_atomically(stamp, digest().encode())


def stage(
    title: str, *, reads: tuple[str, ...], writes: tuple[str, ...], settings: Callable[[Plan], Any] = lambda _: None
) -> Callable[[Callable[[Work], Outputs]], Step]:
    """`settings` gives all else that the result depends on. The code and its libraries always count."""
    return lambda function: Step(title, _Stage(function, reads, writes, settings), function.__doc__ or "")
