"""Where the stages leave their tables: Parquet files, named by their content."""

import json
import threading
import uuid
from collections.abc import Callable, Collection, Container, Iterable, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import Any, TypeAlias

import pandas as pd
import pyarrow as pa
import pyarrow.parquet as pq
from cachetools import LRUCache, cached

from thermobench._files import sha256_of, write_atomically
from thermobench._frames import rows_among
from thermobench.curate import schemas
from thermobench.curate.arrow_tables import finished
from thermobench.curate.schemas import working
from thermobench.curate.schemas.columns import Table, as_frame
from thermobench.store.joining import join_files
from thermobench.store.snapshots import FORMAT_VERSION, Stored

SCHEMAS: dict[str, Table] = schemas.TABLES | {table.name: table for table in working.TABLES}
Output: TypeAlias = pd.DataFrame | pa.Table | Stored | None
_ROW_GROUP = 250_000
# A file up to this size is decoded whole and kept. It then takes ten times the room, so each process keeps only a few.
_BYTES_WORTH_KEEPING, _MOST_KEPT_BYTES = 3 << 20, 32 << 20
# Only these columns get statistics, by which a query skips row groups. Gathering them slows writing.
_FILTERED_BY = ("property", "basis", "league", "scope")


def _write(table: pa.Table, path: Path) -> None:
    options = {
        "use_dictionary": [field.name for field in table.schema if not pa.types.is_floating(field.type)],
        "write_statistics": [name for name in table.column_names if name in _FILTERED_BY],
        # Without Arrow's own schema, every reader sees plain text where we hold categories.
        "store_schema": False,
    }
    with pq.ParquetWriter(path, table.schema, compression="zstd", **options) as writer:
        writer.write_table(table, row_group_size=_ROW_GROUP)
        writer.add_key_value_metadata({"thermobench_format_version": str(FORMAT_VERSION)})


def checked(name: str, frame: pd.DataFrame | None) -> pa.Table:
    """Typed, in order, and valid by its pandera schema."""
    return finished(SCHEMAS[name], frame)


def read_arrow(name: str, path: Path, columns: Sequence[str] | None = None) -> pa.Table:
    schema = pa.schema(field for field in SCHEMAS[name].arrow_schema() if columns is None or field.name in columns)
    labels = [field.name for field in schema if pa.types.is_dictionary(field.type)]
    return pq.ParquetFile(path, read_dictionary=labels).read(schema.names, use_threads=False).cast(schema)


@cached(LRUCache(_MOST_KEPT_BYTES, getsizeof=lambda table: table.nbytes), lock=threading.Lock())
def _kept(name: str, path: Path) -> pa.Table:
    """Several stages read the same table. Its file is named by its content, so this is never out of date."""
    return read_arrow(name, path)


def subject_column(name: str) -> str:
    return "system_id" if "system_id" in SCHEMAS[name].names else "compound_id"


def read_frame(
    name: str, path: Path, without: Container[str] = (), only: Collection[str] | None = None
) -> pd.DataFrame:
    """With `only`, the rows of these compounds or systems. What the readers gave has no schema yet."""
    if name not in SCHEMAS:
        return pq.ParquetFile(path).read().to_pandas()
    wanted = [column for column in SCHEMAS[name].names if column not in without]
    is_small = path.stat().st_size <= _BYTES_WORTH_KEEPING
    table = _kept(name, path).select(wanted) if is_small else read_arrow(name, path, wanted)
    return as_frame(table if only is None else rows_among(table, subject_column(name), only))


def _read_record(record: Path) -> tuple[Any, dict[str, Any]]:
    found = json.loads(record.read_bytes())
    return found["remarks"], dict(found["tables"])


@dataclass(frozen=True)
class Shelf:
    folder: Path

    def _put(self, write: Callable[[Path], None], rows: int) -> Stored:
        """A file on the shelf is never changed, so snapshots can share it."""
        self.folder.mkdir(parents=True, exist_ok=True)
        draft = self.folder / f"{uuid.uuid4().hex}.draft"
        write(draft)
        sha256 = sha256_of(draft)
        stored = Stored(self.folder / f"{sha256[:32]}.parquet", sha256, rows)
        if stored.is_whole():
            draft.unlink()
        else:
            draft.replace(stored.path)
        return stored

    def put(self, name: str, table: Output) -> Stored:
        """A frame is checked by its schema. Anything else has been, or is yet to be validated."""
        if isinstance(table, Stored):
            return table
        arrow = table if isinstance(table, pa.Table) else checked(name, table)
        return self._put(partial(_write, arrow), arrow.num_rows)

    def join(self, name: str, parts: Sequence[Stored]) -> Stored:
        if not parts:
            return self.put(name, None)
        return self._put(partial(join_files, [part.path for part in parts]), sum(part.rows for part in parts))

    def recall(self, record: Path, is_of_use: Callable[[Any], bool] = bool) -> tuple[Any, dict[str, Stored]]:
        """What `note` was last given; None and no tables if its remarks are of no use, or a file is lost or damaged."""
        with suppress(OSError, ValueError, KeyError, TypeError):
            remarks, listed = _read_record(record)
            tables = {name: Stored(self.folder / file, *rest) for name, (file, *rest) in listed.items()}
            if is_of_use(remarks) and all(stored.is_whole() for stored in tables.values()):
                return remarks, tables
        return None, {}

    def note(self, record: Path, remarks: Any, tables: Mapping[str, Stored]) -> None:
        listed = {name: (one.path.name, one.sha256, one.rows) for name, one in tables.items()}
        write_atomically(record, json.dumps({"remarks": remarks, "tables": listed}).encode())

    def keep_only(self, records: Iterable[Path]) -> None:
        """Remove the files that none of these records lists."""
        used = set()
        for record in records:
            with suppress(OSError, ValueError, KeyError, TypeError):
                used |= {file for file, *_ in _read_record(record)[1].values()}
        for path in self.folder.iterdir():
            if path.name not in used and path.suffix != ".json":
                path.unlink()
