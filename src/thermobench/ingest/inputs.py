"""Which files a refresh reads: the bundled ones, the workspace's raw/, and each --source."""

import hashlib
import os
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, replace
from pathlib import Path, PurePosixPath
from typing import IO

from thermobench._datafiles import bundle, bundled_root
from thermobench._errors import InputError, StoreError
from thermobench._files import is_left_behind, sha256_of
from thermobench.ingest.sidecar import sidecar_names

# What these hold is not measurements, and is read where it is used.
SETTING_FOLDERS = ("parameters", "cosmo", "models")
TABULATION = "raw/thermoml-tabulation/vapor_pressure.csv"
_NOT_DATA = (".toml", ".xsd", ".bib", ".py", ".sha256", ".gout", ".surf")


class ChangedInputError(StoreError):
    """It stops the refresh, where a fault of the file itself would only make a reject."""


@dataclass(frozen=True)
class InputFile:
    path: Path
    label: str
    sha256: str
    sidecar: bytes | None = None
    bundled: bool = False

    @property
    def identity(self) -> tuple[str, str, str]:
        """All that decides how the file is read, for a cache key."""
        return self.label, self.sha256, (self.sidecar or b"").hex()

    @property
    def in_manifest(self) -> dict[str, str]:
        sidecar = hashlib.sha256(self.sidecar).hexdigest() if self.sidecar else ""
        return {"file": self.label, "sha256": self.sha256, "sidecar_sha256": sidecar}

    def _require(self, is_unchanged: bool) -> None:
        if not is_unchanged:
            raise ChangedInputError(f"{self.label} changed while it was being read: run the refresh again")

    def read_bytes(self) -> bytes:
        """The very bytes that have our checksum. Any others would be cached under a key that is not theirs."""
        self._require(self.path.is_file())
        content = self.path.read_bytes()
        self._require(hashlib.sha256(content).hexdigest() == self.sha256)
        return content

    @contextmanager
    def opened(self) -> Iterator[IO[bytes]]:
        """As `read_bytes`, for a file that is too large to hold. It must not be written to while it is open."""
        with self.path.open("rb") as stream:
            modified = os.fstat(stream.fileno()).st_mtime_ns
            self._require(hashlib.file_digest(stream, "sha256").hexdigest() == self.sha256)
            stream.seek(0)
            yield stream
            self._require(os.fstat(stream.fileno()).st_mtime_ns == modified)


def is_data(name: str) -> bool:
    """False for what accompanies data: sidecars, notes, hidden and lock files."""
    path = PurePosixPath(name)
    hidden = any(map(is_left_behind, path.parts))
    notes = path.stem.upper() in ("README", "LICENSE", "CHANGELOG")
    return not (hidden or notes or path.suffix.lower() in _NOT_DATA)


def sidecar_path(path: Path) -> Path:
    """The one that a file has, or else the one to give it."""
    paths = [path.with_name(name) for name in sidecar_names(path.name)]
    return next(filter(Path.is_file, paths), paths[0])


def with_sidecar_from(file: InputFile, raw: Path) -> InputFile:
    """A download, or a file in a folder that is not the user's, may have its sidecar in raw/ as NAME.EXT.toml."""
    described = raw / sidecar_names(file.path.name)[0]
    outside = not (file.sidecar or file.bundled or file.path.is_relative_to(raw) or (raw / file.path.name).exists())
    return replace(file, sidecar=described.read_bytes()) if outside and described.is_file() else file


def input_file(path: Path, label: str, bundled: bool = False) -> InputFile:
    try:
        sidecar = found.read_bytes() if (found := sidecar_path(path)).is_file() else None
        return InputFile(path, label.encode(errors="replace").decode(), sha256_of(path), sidecar, bundled)
    except OSError as error:
        raise InputError(f"{path} cannot be read: {error.strerror}") from error


def bundled_files() -> list[InputFile]:
    return [input_file(bundled_root() / name, f"raw/{name}", bundled=True) for name in bundle()["measurements"]]


def _below(folder: Path, above: tuple[Path, ...]) -> Iterator[Path]:
    """Links are followed. One that leads nowhere is listed too, so that its data do not vanish without a word."""
    if (real := folder.resolve()) in above:
        return
    if above and above[0].is_relative_to(real):
        raise InputError(f"{folder} links to {real}, which holds the link itself: link to the folder of data alone")
    try:
        entries = sorted(path for path in folder.iterdir() if not is_left_behind(path.name))
    except OSError as error:
        raise InputError(f"{folder} cannot be read: {error.strerror}") from error
    for path in entries:
        if path.is_dir():
            yield from _below(path, (*above, real))
        elif path.is_file() or not path.exists():
            yield path


def _walk(folder: Path) -> Iterator[tuple[Path, str]]:
    for path in _below(folder, ()) if os.path.lexists(folder) else ():
        if is_data(name := path.relative_to(folder).as_posix()):
            yield path, name


def raw_files(raw: Path) -> list[InputFile]:
    """The user's own files in raw/. In a checkout, the bundled ones lie there too."""
    listed = bundle()
    ours = {*listed["measurements"], *listed["reference"]}
    return [
        input_file(path, f"raw/{name}")
        for path, name in _walk(raw)
        if name not in ours and name.split("/")[0] not in SETTING_FOLDERS
    ]


def source_files(source: Path) -> list[InputFile]:
    """Labels count from the source's own name, so that tables do not depend on where it is kept."""
    if source.is_file():
        return [input_file(source, source.name)]
    if not source.is_dir():
        raise InputError(f"the source {source} does not exist")
    return [input_file(path, f"{source.name}/{name}") for path, name in _walk(source)]


def model_files(raw: Path) -> list[InputFile]:
    return [input_file(path, f"raw/models/{name}") for path, name in _walk(raw / "models")]
