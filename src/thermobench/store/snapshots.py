"""Find and describe the published snapshots.

A snapshot is a numbered folder in curated/snapshots, put there by one rename. The highest number
is the current one; curated/current is only a convenience for other programs.
"""

import json
from collections.abc import Callable, Container, Mapping
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING, Any

from thermobench._errors import StoreError
from thermobench._files import sha256_of

if TYPE_CHECKING:
    import pandas as pd

FORMAT_VERSION = 4
MANIFEST = "manifest.json"


@dataclass(frozen=True)
class Stored:
    """A table's file, and what it must hold."""

    path: Path
    sha256: str
    rows: int

    def checksum_matches(self) -> bool:
        return self.path.is_file() and sha256_of(self.path) == self.sha256


@dataclass(frozen=True)
class Snapshot:
    path: Path

    @property
    def number(self) -> int:
        return int(self.path.name)

    @cached_property
    def manifest(self) -> dict[str, Any]:
        try:
            manifest = json.loads((self.path / MANIFEST).read_bytes())
            newer = manifest["format_version"] > FORMAT_VERSION
        except (OSError, ValueError, KeyError, TypeError) as error:
            raise StoreError(
                f"{self.path} is damaged ({error}): move it away, and the one before it is used"
            ) from error
        if newer:
            raise StoreError(
                f"{self.path} has format {manifest['format_version']}, and this release reads up to "
                f"{FORMAT_VERSION}: upgrade thermobench"
            )
        return manifest

    @property
    def is_current_format(self) -> bool:
        return self.manifest["format_version"] == FORMAT_VERSION

    @property
    def has_curves(self) -> bool:
        """Format 1 has neither the compounds' curves, nor the rankings, nor the mixtures' defaults."""
        return self.manifest["format_version"] >= 2

    @property
    def has_solids(self) -> bool:
        """Format 2 has neither the solids, nor the liquids' other properties, nor the fit of the fatty series."""
        return self.manifest["format_version"] >= 3

    def files(self) -> dict[str, Path]:
        return {name: self.path / f"{name}.parquet" for name in self.manifest["tables"]}

    def damaged(self, only: Container[str] | None = None) -> list[Path]:
        """The files that are missing, or differ from their checksums; with `only`, of those tables."""
        tables = self.manifest["tables"]
        files = {name: path for name, path in self.files().items() if only is None or name in only}
        stored = (Stored(path, tables[name]["sha256"], tables[name]["rows"]) for name, path in files.items())
        return [one.path for one in stored if not one.checksum_matches()]

    def altered(self, only: Container[str] | None = None) -> list[Path]:
        """A quick `damaged`. Only a file that has another size, or is newer than the manifest, gets its checksum."""
        published = (self.path / MANIFEST).stat().st_mtime_ns

        def is_suspect(name: str, path: Path) -> bool:
            status = path.stat() if path.is_file() else None
            return (
                not status or status.st_size != self.manifest["tables"][name]["bytes"] or status.st_mtime_ns > published
            )

        files = self.files().items()
        return self.damaged({name for name, path in files if (only is None or name in only) and is_suspect(name, path)})

    def require_unaltered(self, only: Container[str] | None = None) -> None:
        if altered := self.altered(only):
            raise StoreError(self.damage_in_words(altered[0]))

    def damage_in_words(self, path: Path) -> str:
        is_newest = all_snapshots(self.path.parents[1])[-1] == self
        advice = "run `thermobench refresh` to rebuild it" if is_newest else "restore it, or delete that old snapshot"
        return f"{path} is damaged, or was changed after it was published: {advice}"

    def is_intact(self) -> bool:
        return not self.damaged()

    def rows(self, table: str, equal: Mapping[str, Any]) -> "pd.DataFrame":
        """Those whose columns equal, or are among, the given values."""
        import pyarrow as pa
        import pyarrow.compute as pc
        import pyarrow.parquet as pq

        def selected(path: Path) -> "pd.DataFrame":
            # Filters in pandas would load pyarrow.dataset, which takes longer than reading a small table whole.
            rows = pq.ParquetFile(path).read(use_threads=False)
            for name, value in equal.items():
                rows = rows.filter(
                    pc.is_in(rows[name], pa.array(value if isinstance(value, list) else [value], pa.string()))
                )
            return rows.to_pandas()

        return self._load(table, selected)

    def read(self, table: str, **options: Any) -> "pd.DataFrame":
        import pandas as pd

        return self._load(table, lambda path: pd.read_parquet(path, **options))

    def _load(self, table: str, read: Callable[[Path], "pd.DataFrame"]) -> "pd.DataFrame":
        self.require_unaltered([table])
        try:
            stored = read(self.path / f"{table}.parquet") if table in self.manifest["tables"] else None
        except (OSError, ValueError) as error:
            if self.is_intact():
                raise
            raise StoreError(f"{self.path} is damaged ({error}): run `thermobench refresh`") from error
        if stored is not None and self.is_current_format:
            return stored
        from thermobench.store.migrations import completed

        return completed(table, stored)


def all_snapshots(curated: Path) -> list[Snapshot]:
    """Oldest first."""
    folders = (path for path in (curated / "snapshots").glob("*") if path.name.isascii() and path.name.isdigit())
    return sorted((Snapshot(path) for path in folders), key=lambda snapshot: snapshot.number)


def latest(curated: Path) -> Snapshot | None:
    found = all_snapshots(curated)
    return found[-1] if found and found[-1].manifest else None


def previous(snapshot: Snapshot) -> Snapshot | None:
    return next(
        (other for other in reversed(all_snapshots(snapshot.path.parents[1])) if other.number < snapshot.number),
        None,
    )


def open_snapshot(curated: Path, number: int | None = None) -> Snapshot:
    found = all_snapshots(curated)
    if not found:
        raise StoreError(f"there is no database in {curated} yet: run `thermobench refresh`")
    chosen = [snapshot for snapshot in found if number in (None, snapshot.number)]
    if not chosen:
        raise StoreError(f"there is no snapshot {number}; those kept are {', '.join(str(s.number) for s in found)}")
    return chosen[-1]
