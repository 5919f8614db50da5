"""Tables as compact files, to pass between processes and to keep in the cache."""

import io
import zipfile
from collections import defaultdict
from collections.abc import Iterable, Mapping
from pathlib import Path

import pandas as pd
import pyarrow as pa

from thermobench.ingest.reading import Reading


def _zipped(tables: Iterable[tuple[str, pa.Table]]) -> bytes:
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w") as archive:
        for name, table in tables:
            sink = pa.BufferOutputStream()
            options = pa.ipc.IpcWriteOptions(compression="zstd" if table.num_rows > 1000 else None)
            with pa.ipc.new_stream(sink, table.schema, options=options) as stream:
                stream.write_table(table)
            archive.writestr(name, sink.getvalue().to_pybytes())
    return buffer.getvalue()


def pack(reading: Reading) -> bytes:
    return pack_arrow(reading.arrow_tables())


def pack_arrow(tables: Mapping[str, pa.Table]) -> bytes:
    return _zipped(tables.items())


def is_intact(path: Path) -> bool:
    try:
        with zipfile.ZipFile(path) as archive:
            return archive.testzip() is None
    except (zipfile.BadZipFile, ValueError, OSError, NotImplementedError, EOFError):
        return False


def unpack_arrow(readings: Iterable[Path], only: str | None = None) -> dict[str, pa.Table]:
    """Each table, joined over all the readings."""
    parts = defaultdict(list)
    for path in readings:
        with zipfile.ZipFile(path) as archive:
            for name in archive.namelist():
                if only in (None, name):
                    parts[name].append(pa.ipc.open_stream(archive.read(name)).read_all())
    return {name: pa.concat_tables(tables, promote_options="permissive") for name, tables in parts.items()}


def unpack(readings: Iterable[Path], only: str | None = None) -> dict[str, pd.DataFrame]:
    return {name: table.to_pandas() for name, table in unpack_arrow(readings, only).items()}
