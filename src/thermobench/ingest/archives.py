"""Members of tar and zip archives, streamed from memory: nothing is ever unpacked to disk."""

import lzma
import tarfile
import zipfile
import zlib
from collections.abc import Callable, Iterator
from contextlib import suppress
from pathlib import Path, PurePosixPath
from typing import IO

from thermobench._errors import InputError
from thermobench._text import WEB_PAGE, is_web_page
from thermobench.ingest.limits import Budget

SUFFIXES = (".tgz", ".tar.gz", ".tar.xz", ".txz", ".tar.bz2", ".tar", ".zip")
_NEVER_ARCHIVES = (".xlsx", ".xlsm", ".ods", ".odt", ".docx", ".csv", ".xml", ".json", ".txt", ".gz")
_SIGNATURES = (b"\x1f\x8b", b"\xfd7zXZ", b"BZh9", b"PK\x03\x04")
_DAMAGE = (tarfile.TarError, zipfile.BadZipFile, EOFError, zlib.error, lzma.LZMAError, OSError, RuntimeError)


def is_archive(name: str) -> bool:
    return name.lower().endswith(SUFFIXES)


def holds_archive(path: Path, label: str) -> bool:
    """A file that its name says nothing of, as a download's often does, is told by its content."""
    if is_archive(label) or PurePosixPath(label).suffix.lower() in _NEVER_ARCHIVES:
        return is_archive(label)
    with path.open("rb") as file:
        start = file.read(512)
    if start.startswith(b"PK") and zipfile.is_zipfile(path):
        with suppress(*_DAMAGE), zipfile.ZipFile(path) as archive:
            # A workbook is a zip archive too.
            return "[Content_Types].xml" not in archive.namelist()
    return start.startswith(_SIGNATURES) or start[257:262] == b"ustar"


def _zip_members(stream: IO[bytes], budget: Budget, wanted: Callable[[str], bool]) -> Iterator[tuple[str, bytes]]:
    with zipfile.ZipFile(stream) as archive:
        files = [member for member in archive.infolist() if not member.is_dir()]
        # Python never returns more than a member declares, so the declared sizes can be trusted.
        for member in files:
            budget.spend(member.filename, member.file_size)
        for member in files:
            if wanted(member.filename):
                yield member.filename, archive.read(member)


def _tar_members(stream: IO[bytes], budget: Budget, wanted: Callable[[str], bool]) -> Iterator[tuple[str, bytes]]:
    with tarfile.open(fileobj=stream, mode="r:*") as archive:
        while member := archive.next():
            budget.spend(member.name, member.size)
            name = member.name.removeprefix("./")
            if member.isfile() and wanted(name) and (file := archive.extractfile(member)):
                yield name, file.read()
        # tarfile takes a cut between two members for the end; the closing blocks and checksum tell them apart.
        if not archive.fileobj.read(1 << 20):
            raise EOFError("the closing blocks are missing")


def members(stream: IO[bytes], budget: Budget, wanted: Callable[[str], bool]) -> Iterator[tuple[str, bytes]]:
    """Each wanted regular file's name and bytes. The kind of archive is told by content, not by name."""
    stream.seek(0)
    start = stream.read(2048)
    stream.seek(0)
    if is_web_page(start):
        raise InputError(WEB_PAGE)
    try:
        yield from (_zip_members if start.startswith(b"PK") else _tar_members)(stream, budget, wanted)
    except _DAMAGE as error:
        cause = "it is not a tar or zip archive" if "could not be opened" in str(error) else error
        raise InputError(f"the archive is damaged or cut short: {cause}") from error
