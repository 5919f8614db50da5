"""Send each file, or each member of an archive, to its reader. One broken file never stops the rest."""

import hashlib
import io
import re
import zlib
from collections.abc import Sequence
from functools import reduce
from pathlib import PurePosixPath
from typing import IO

from thermobench._errors import InputError
from thermobench._text import WEB_PAGE, decode, is_web_page
from thermobench.ingest import archives, limits
from thermobench.ingest.inputs import InputFile, is_data
from thermobench.ingest.questions import Choice
from thermobench.ingest.reading import Document, Reading
from thermobench.ingest.sidecar import Sidecar, parse_sidecar, sidecar_names
from thermobench.ingest.tables.grids import TABLE_SUFFIXES
from thermobench.ingest.tables.reader import Trials, read_table
from thermobench.ingest.thermoml.reader import is_thermoml_json, read_thermoml

Answers = Sequence[Choice]
_ADVICE = dict.fromkeys((".doc", ".odt", ".rtf"), "save it as .docx") | dict.fromkeys(
    (".xlsb", ".numbers"), "save it as .xlsx"
)
_CELL_WITH_A_NUMBER = re.compile(r"\| *[-+−]?\d[\d.,()± ]*(\||$)", re.M)


def _is_html_workbook(document: Document) -> bool:
    return document.label.lower().endswith(".xls") and b"<table" in document.content.lower()


def _read_document(document: Document, sidecar: Sidecar, reading: Reading) -> None:
    suffix = PurePosixPath(document.label).suffix.lower()
    if is_web_page(document.content) and suffix not in (".html", ".htm") and not _is_html_workbook(document):
        raise InputError(WEB_PAGE)
    if suffix == ".md" and not _CELL_WITH_A_NUMBER.search(decode(document.content, sidecar.encoding)):
        reading.remarks.append(f"{document.label}: notes, with no table of numbers")
        return
    if not document.content.strip():
        raise InputError("the file is empty")
    if (
        suffix == ".xml"
        or (not suffix and b"<DataReport" in document.content[:2048])
        or (suffix == ".json" and is_thermoml_json(document.content))
    ):
        read_thermoml(document, reading)
    elif suffix in TABLE_SUFFIXES:
        read_table(document, sidecar, reading)
    else:
        advice = _ADVICE.get(suffix, f"the readers take .xml, {', '.join(filter(None, TABLE_SUFFIXES))} and archives")
        raise InputError(f"no reader for {suffix} files: {advice}")


def read_bytes(label: str, content: bytes, sidecar: bytes | None, reading: Reading, answers: Answers = ()) -> bool:
    """Read one file into `reading`, whole or not at all. False if it was refused. `answers` add to the sidecar."""
    document = Document(label, content, hashlib.sha256(content).hexdigest())
    own = Reading()
    try:
        _read_document(document, reduce(Sidecar.with_choice, answers, parse_sidecar(sidecar, label)), own)
    except InputError as error:
        reading.reject(label, None, str(error), kind="file")
        return False
    reading.absorb(own)
    return True


def _read_archive(
    label: str, stream: IO[bytes], budget: limits.Budget, reading: Reading, shard: tuple[int, int], depth: int
) -> None:
    """XML members are read as they pass. The others wait for a second pass, when their sidecars and twins are known."""
    if depth > limits.MAX_NESTING:
        raise limits.LimitError(f"archives are nested more than {limits.MAX_NESTING} deep, the limit")
    waiting: set[str] = set()
    sidecars: dict[str, bytes] = {}
    papers: set[str] = set()

    def first_pass(name: str) -> bool:
        # Sharding by stem keeps a paper's XML and JSON together.
        if not is_data(name) or zlib.crc32(name.rsplit(".", 1)[0].encode(errors="replace")) % shard[1] != shard[0]:
            return name.endswith(".toml")
        if not name.lower().endswith(".xml"):
            waiting.add(name)
        return name not in waiting

    for name, content in archives.members(stream, budget, first_pass):
        if name.endswith(".toml"):
            sidecars[name] = content
        elif read_bytes(f"{label}/{name}", content, None, reading):
            papers.add(name[:-4] + ".json")
    waiting -= papers
    if not waiting:
        return
    for name, content in archives.members(stream, limits.Budget(limits.MAX_EXPANDED_BYTES), waiting.__contains__):
        if archives.is_archive(name):
            _try_archive(f"{label}/{name}", io.BytesIO(content), budget, reading, (0, 1), depth + 1)
        else:
            sidecar = next((sidecars[other] for other in sidecar_names(name) if other in sidecars), None)
            read_bytes(f"{label}/{name}", content, sidecar, reading)


def _try_archive(
    label: str, stream: IO[bytes], budget: limits.Budget, reading: Reading, shard: tuple[int, int], depth: int
) -> None:
    try:
        _read_archive(label, stream, budget, reading, shard, depth)
    except InputError as error:
        if depth > 1 and isinstance(error, limits.LimitError):
            raise
        reading.reject(label, None, str(error), kind="file")


def read_file(file: InputFile, shard: tuple[int, int] = (0, 1), answers: Answers = ()) -> Reading:
    """`shard` is (this part, number of parts): an archive's members can be shared among processes."""
    reading, label = Reading(), file.label
    try:
        size = file.path.stat().st_size
        if archives.holds_archive(file.path, label):
            limits.check_size(size, limits.MAX_ARCHIVE_BYTES, "the archive")
            with file.opened() as stream:
                _try_archive(label, stream, limits.Budget(size), reading, shard, 1)
        else:
            limits.check_size(size, limits.MAX_FILE_BYTES, "the file")
            read_bytes(label, file.read_bytes(), file.sidecar, reading, answers)
    except limits.LimitError as error:
        reading.reject(label, None, str(error), kind="file")
    return reading


def trials_of(file: InputFile) -> Trials | None:
    """None for anything but a file of tables."""
    if PurePosixPath(file.label).suffix.lower() not in TABLE_SUFFIXES or archives.holds_archive(file.path, file.label):
        return None
    return Trials(Document(file.label, file.read_bytes(), file.sha256), parse_sidecar(file.sidecar, file.label))
