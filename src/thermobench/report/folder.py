"""The report's folder, in which the user may keep files too. Only what we wrote is ever replaced or removed."""

import json
import re
from collections.abc import Iterator, Mapping
from contextlib import suppress
from pathlib import Path

from thermobench._errors import StoreError
from thermobench._files import write_atomically

_INDEX = ".written.json"
_OUR_PAGE = re.compile(rb"<title>[^<]* \xc2\xb7 thermobench</title>|\A# Which model to use\n\nWritten by `thermobench")
_ASSET = re.compile(rb'(?:href|src)="(?:\.\./)?((?:tables|static)/[\w.-]+)"')
_LEADS_OUTSIDE = re.compile(r"\.\.|^[/\\]|:")


def _unlisted(folder: Path) -> Iterator[str]:
    """If the index is lost, our pages are known by their titles, and our other files by the links to them."""
    for path in (*folder.glob("*.html"), *folder.glob("*/*.html"), folder / "summary.md"):
        if path.is_file() and _OUR_PAGE.search(content := path.read_bytes()):
            yield path.relative_to(folder).as_posix()
            yield from (name.decode() for name in _ASSET.findall(content))
            if path.name == "index.html":
                yield from ("static/plotly.min.js", "static/names.js")


def _index(folder: Path, index: str = _INDEX) -> dict[str, str] | None:
    """By file: its cache key, a space, and its size. Format 2 has only the key."""
    with suppress(OSError, ValueError, TypeError):
        listed = dict(json.loads((folder / index).read_bytes()))
        return {name: str(entry) for name, entry in listed.items() if not _LEADS_OUTSIDE.search(name)}
    return None


def _entry(path: Path, key: str) -> str | None:
    try:
        return f"{key} {path.stat().st_size}"
    except OSError:
        return None


def is_as_written(folder: Path) -> bool:
    """Whether every file of the report is there, with its size."""
    listed = _index(folder) or {}
    return bool(listed) and all(
        _entry(folder / name, entry.partition(" ")[0]) == entry for name, entry in listed.items()
    )


class Folder:
    """A report's or a study's folder. An index lists each file of ours, with the cache key of what it was made from."""

    def __init__(self, path: Path, force: bool = False, index: str = _INDEX) -> None:
        self._path, self._index, self._wanted = path, index, dict[str, str]()
        indexed = _index(path, index)
        listed = indexed or dict.fromkeys(_unlisted(path) if index == _INDEX else (), "")
        # No page links to the files in tables/. Beside our pages, those that have our names are ours.
        self._owns_tables = bool(listed and not indexed)
        self._ours = dict.fromkeys(listed, "") if force else listed

    def _save(self) -> None:
        write_atomically(self._path / self._index, json.dumps(self._ours, sort_keys=True).encode())

    def _claim(self, names: set[str]) -> None:
        """They are listed before they are written, so that a kill leaves no file of ours looking like the user's."""
        unknown = (name for name in names - self._ours.keys() if not (self._owns_tables and name.startswith("tables/")))
        for path in (self._path / name for name in sorted(unknown)):
            # To replace an empty file loses nothing.
            is_taken = path.is_dir() or (path.is_file() and path.stat().st_size)
            blocking = path if is_taken else path.parent if path.parent.is_file() else None
            if blocking:
                raise StoreError(f"{blocking} was not written by thermobench, and is in the way: move it and try again")
        self._ours |= dict.fromkeys(names, "")
        self._save()

    def outdated(self, wanted: Mapping[str, str]) -> set[str]:
        """The files among these that must be written."""
        found = {name for name, key in wanted.items() if self._ours.get(name, "") != _entry(self._path / name, key)}
        self._claim(found)
        self._wanted |= wanted
        return found

    def remove_stale(self) -> int:
        """Once all that were wanted are written, the rest of ours are removed. Returns how many there are."""
        for name in self._ours.keys() - self._wanted.keys():
            with suppress(FileNotFoundError, IsADirectoryError):
                (self._path / name).unlink()
        self._ours = {name: _entry(self._path / name, key) or "" for name, key in self._wanted.items()}
        self._save()
        return len(self._ours)


def write(path: Path, content: bytes) -> None:
    try:
        path.write_bytes(content)
    except FileNotFoundError:
        path.parent.mkdir(exist_ok=True)
        path.write_bytes(content)
