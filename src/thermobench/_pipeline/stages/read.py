"""Files and handbooks to rows in SI units. Only the files that are not in the cache are read."""

import hashlib
from pathlib import Path

import pandas as pd
import pyarrow as pa

from thermobench._errors import InputError
from thermobench._files import sha256_of, write_atomically
from thermobench._frames import among
from thermobench._pipeline.keeping import last_good_rows
from thermobench._pipeline.memo import Cost, Subjects
from thermobench._pipeline.pieces import Piece
from thermobench._pipeline.plan import digest
from thermobench._pipeline.runner import MOST_WORKERS, Weight, share_out
from thermobench._pipeline.stage import Outputs, Work, stage
from thermobench.chemistry.catalog import catalog
from thermobench.chemistry.compound import Compound
from thermobench.curate.merge import describe_compounds, named_once
from thermobench.curate.schemas import READ
from thermobench.ingest import packing
from thermobench.ingest.archives import holds_archive
from thermobench.ingest.files import read_file
from thermobench.ingest.handbooks import read_handbooks
from thermobench.ingest.inputs import InputFile
from thermobench.ingest.own_models import read_own_model
from thermobench.store.snapshots import Stored

RAW_TABLES = (
    *(table.name for table in READ),
    "sources",
    "rejects",
    "flags",
    "uncurated",
    "handbook_curves",
)
DESCRIBED = ("compounds", "compound_names")
_BATCH_BYTES = 2 << 20
_ARCHIVE_EXPANSION = 20
_LOOK_UP_PARTS, _FEW_COMPOUNDS = 2, 300

# A file, this part of it, and the number of parts.
Job = tuple[InputFile, int, int]


def read_batch(jobs: list[tuple[Job, Path]]) -> None:
    for (file, part, parts), path in jobs:
        is_model = file.label.startswith("raw/models/")
        reading = read_own_model(file) if is_model else read_file(file.path, file.label, file.sidecar, (part, parts))
        # Otherwise the cache would hold the new content under the old content's key.
        if sha256_of(file.path) != file.sha256:
            raise InputError(f"{file.label} changed while it was being read: run the refresh again")
        write_atomically(path, packing.pack(reading))


def look_up(named: pd.DataFrame, fatty: bool, add_compounds: bool, shard: tuple[int, int], path: Path) -> None:
    compounds = [Compound(row.name, row.inchikey, row.smiles) for row in named.itertuples()]
    found = read_handbooks([*(catalog().fatty if fatty else ()), *compounds], add_compounds, shard)
    write_atomically(path, packing.pack(found))


def _cached_as(folder: Path, job: Job) -> Path:
    return folder / digest(job[0].digest, job[1:])


def _shares(file: InputFile, folder: Path, cores: int) -> dict[Job, float]:
    """A large archive is shared among the cores, unless it was read before with another number of them."""
    packed = holds_archive(file.path, file.label)
    size, parts = file.path.stat().st_size * (_ARCHIVE_EXPANSION if packed else 1), 1
    if packed and size > 5 * _BATCH_BYTES:
        earlier = (number for number in range(1, MOST_WORKERS + 1) if _cached_as(folder, (file, 0, number)).is_file())
        # Every part must unpack the whole archive, so more parts than cores would only add work.
        parts = next(earlier, cores)
    return {(file, part, parts): size / parts + 10_000 for part in range(parts)}


def _read_files(work: Work, folder: Path) -> dict[Job, Path]:
    files, cores = work.plan.files + work.plan.models, work.runner.cores
    costs = {job: cost for file in files for job, cost in _shares(file, folder, cores).items()}
    paths = {job: _cached_as(folder, job) for job in costs}
    missing = {job: cost for job, cost in costs.items() if not packing.is_whole(paths[job])}
    batches = [([(job, paths[job]) for job in jobs],) for jobs in share_out(missing, cores, _BATCH_BYTES)]
    work.runner.map(read_batch, batches, Weight.HEAVY if len(batches) > 1 else Weight.LIGHT)
    work.did(len({job[0] for job in missing}), len({job[0] for job in costs}), "files")
    return paths


def _identified(readings: list[Path]) -> pd.DataFrame:
    found = packing.unpack(readings, only="compounds").get("compounds", pd.DataFrame())
    return found.reindex(columns=["name", "inchikey", "smiles"]).dropna(subset="inchikey").drop_duplicates("inchikey")


def _handbooks(work: Work, folder: Path, bundled: list[Path], own: list[Path]) -> list[Path]:
    """The user's further compounds are looked up apart, so that a new one does not repeat the long look-up."""

    def cached(named: pd.DataFrame, *options: bool) -> list[Path]:
        parts = _LOOK_UP_PARTS if len(named) > _FEW_COMPOUNDS else 1
        paths = [folder / digest("handbooks", options, part, sorted(named["inchikey"])) for part in range(parts)]
        missing = [
            (named, *options, (part, parts), path) for part, path in enumerate(paths) if not packing.is_whole(path)
        ]
        work.runner.map(look_up, missing)
        return paths

    usual = cached(_identified(bundled), True, work.plan.settings.bundled)
    named, known = _identified(own), _identified([*bundled, *usual])
    further = named[~among(named["inchikey"].astype("str"), known["inchikey"].astype("str"))]
    return [*usual, *cached(further, False, False)] if len(further) else usual


def _joined(name: str, *readings: Path) -> Outputs:
    nothing = pa.table({"file": pa.array([], pa.string())})
    return {f"read_{name}": packing.unpack_arrow(readings, only=name).get(name, nothing)}


def _raw_tables(work: Work, readings: list[Path]) -> dict[str, Stored]:
    """A table is joined again only if a file that adds to it has changed."""
    held = {path: packing.tables_in(path) for path in readings}
    pieces = (
        Piece(f"read_{name}", _joined, (name, *(path for path in readings if name in held[path])))
        for name in RAW_TABLES
    )
    return work.tables_of(*pieces)


@stage(
    "Read",
    reads=(),
    writes=(*(f"read_{name}" for name in RAW_TABLES), *DESCRIBED, "own_values"),
    settings=lambda plan: (plan.settings.bundled, [file.digest for file in plan.files + plan.models]),
)
def read(work: Work) -> Outputs:
    """Files and handbooks to rows in SI units."""
    folder = work.plan.workspace.cache / "readings"
    paths = _read_files(work, folder)
    bundled, own = ([path for job, path in paths.items() if job[0].bundled == ours] for ours in (True, False))
    if kept := last_good_rows(work.plan, own):
        own.append(folder / hashlib.sha256(kept.packed).hexdigest())
        write_atomically(own[-1], kept.packed)
        work.warnings += kept.warnings
        work.stale += kept.sources
    readings = [*bundled, *own, *_handbooks(work, folder, bundled, own)]
    for unused in set(folder.iterdir()) - set(readings):
        unused.unlink()
    rows = _raw_tables(work, readings)
    named = named_once(packing.unpack(readings, only="compounds").get("compounds", pd.DataFrame()))
    described = work.memo.per_subject(
        "compounds", describe_compounds, Subjects.of(named), cost=Cost(of_a_subject=2)
    ).tables
    # Later stages get fresh workers, without the name tables that these have loaded.
    work.runner.renew_workers()
    return {**rows, **described, "own_values": packing.unpack(readings, only="own_values").get("own_values")}
