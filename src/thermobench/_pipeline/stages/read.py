"""Files and handbooks to rows in SI units. Only the files that are not in the cache are read."""

from functools import partial
from pathlib import Path

import pandas as pd
import pyarrow as pa

from thermobench._cache_key import cache_key
from thermobench._files import write_atomically
from thermobench._pipeline.stage import Outputs, Work, stage
from thermobench._pipeline.unreadable import last_good_rows
from thermobench._pipeline.workers import MOST_WORKERS
from thermobench.chemistry.catalog import catalog
from thermobench.chemistry.compound import Compound
from thermobench.curate.schemas import READ
from thermobench.ingest import packing
from thermobench.ingest.archives import holds_archive
from thermobench.ingest.files import read_file
from thermobench.ingest.handbooks import read_handbooks, read_liquid_handbooks
from thermobench.ingest.inputs import InputFile
from thermobench.ingest.own_models import read_own_model

# What starts the name of a table that has not been validated.
AS_READ = "read_"
RAW_TABLES = (
    *(table.name for table in READ),
    "compounds",
    "sources",
    "rejects",
    "flags",
    "uncurated",
    "surveyed",
    "handbook_curves",
    "handbook_liquids",
)
_LARGE_ARCHIVE_BYTES = 500_000
_MOST_JOBS = 64
_HANDBOOK_SHARDS, _FEW_COMPOUNDS = 2, 300
# A file, this shard of it, and the number of shards.
Shard = tuple[InputFile, int, int]


def _read_shards(shards: list[tuple[Shard, Path]]) -> None:
    for (file, shard, number), path in shards:
        is_model = file.label.startswith("raw/models/")
        reading = read_own_model(file) if is_model else read_file(file, (shard, number))
        write_atomically(path, packing.pack(reading))


def _read_handbooks(named: pd.DataFrame, fatty: bool, add_compounds: bool, shard: tuple[int, int], path: Path) -> None:
    compounds = [Compound(row.name, row.inchikey, row.smiles) for row in named.itertuples()]
    found = read_handbooks([*(catalog().fatty if fatty else ()), *compounds], add_compounds, shard)
    found.absorb(read_liquid_handbooks(list(found.compounds.values())))
    write_atomically(path, packing.pack(found))


def _cached_as(folder: Path, shard: Shard) -> Path:
    return folder / cache_key(shard[0].identity, shard[1:])


def _shards(file: InputFile, folder: Path, cores: int) -> list[Shard]:
    """A large archive is shared among the cores, unless it was read before with another number of them."""
    number = 1
    if holds_archive(file.path, file.label) and file.path.stat().st_size > _LARGE_ARCHIVE_BYTES:
        earlier = (one for one in range(1, MOST_WORKERS + 1) if _cached_as(folder, (file, 0, one)).is_file())
        # Every shard must unpack the whole archive, so more shards than cores would only add work.
        number = next(earlier, cores)
    return [(file, shard, number) for shard in range(number)]


def _read_files(work: Work, folder: Path) -> dict[Shard, Path]:
    files = work.plan.files + work.plan.models
    paths = {shard: _cached_as(folder, shard) for file in files for shard in _shards(file, folder, work.runner.cores)}
    missing = [(shard, path) for shard, path in paths.items() if not packing.is_intact(path)]
    missing.sort(key=lambda one: -one[0][0].path.stat().st_size)
    work.runner.map([partial(_read_shards, missing[at::_MOST_JOBS]) for at in range(min(len(missing), _MOST_JOBS))])
    work.did(len({shard[0] for shard, _ in missing}), len(files), "files")
    return paths


def _identified(readings: list[Path]) -> pd.DataFrame:
    found = packing.unpack(readings, only="compounds").get("compounds", pd.DataFrame())
    return found.reindex(columns=["name", "inchikey", "smiles"]).dropna(subset="inchikey").drop_duplicates("inchikey")


def _handbooks(work: Work, folder: Path, bundled: list[Path], own: list[Path]) -> list[Path]:
    """The user's further compounds are looked up apart, so that a new one does not repeat the long look-up."""

    def cached(named: pd.DataFrame, fatty: bool, add_compounds: bool) -> list[Path]:
        number, ids = _HANDBOOK_SHARDS if len(named) > _FEW_COMPOUNDS else 1, sorted(named["inchikey"])
        paths = [folder / cache_key("handbooks", fatty, add_compounds, shard, ids) for shard in range(number)]
        missing = [(shard, path) for shard, path in enumerate(paths) if not packing.is_intact(path)]
        look_up = partial(_read_handbooks, named, fatty, add_compounds)
        work.runner.map([partial(look_up, (shard, number), path) for shard, path in missing])
        return paths

    usual = cached(_identified(bundled), True, work.plan.settings.bundled)
    named, known = _identified(own), _identified([*bundled, *usual])
    further = named[~named["inchikey"].isin(known["inchikey"])]
    return [*usual, *cached(further, False, False)] if len(further) else usual


@stage(
    "Read",
    reads=(),
    writes=(*(AS_READ + name for name in RAW_TABLES), "own_values"),
    settings=lambda plan: {
        "the list of files": (plan.settings.bundled, [file.identity for file in plan.files + plan.models])
    },
)
def read(work: Work) -> Outputs:
    """Files and handbooks to rows in SI units."""
    folder = work.plan.cache.readings
    paths = _read_files(work, folder)
    bundled, own = ([path for shard, path in paths.items() if shard[0].bundled == ours] for ours in (True, False))
    if kept := last_good_rows(work.plan, own):
        own.append(folder / "unreadable")
        write_atomically(own[-1], kept.packed)
        work.warnings += kept.warnings
        work.stale += kept.sources
    readings = [*bundled, *own, *_handbooks(work, folder, bundled, own)]
    for unused in set(folder.iterdir()) - set(readings):
        unused.unlink()
    tables, nothing = packing.unpack_arrow(readings), pa.table({"file": pa.array([], pa.string())})
    own_values = tables["own_values"].to_pandas() if "own_values" in tables else None
    return {**{AS_READ + name: [tables.get(name, nothing)] for name in RAW_TABLES}, "own_values": own_values}
