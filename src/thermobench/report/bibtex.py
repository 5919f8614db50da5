"""Sources as BibTeX."""

import re
from collections.abc import Iterable, Mapping
from typing import Any

from thermobench.report.latex import escaped

Source = Mapping[str, Any]


def keys_of(source_ids: Iterable[str]) -> dict[str, str]:
    keys: dict[str, str] = {}
    taken = set()
    for source_id in source_ids:
        key = re.sub(r"[^A-Za-z0-9]+", "-", source_id)[:60].strip("-") or "source"
        # BibTeX takes keys that differ only in their capitals for the same.
        keys[source_id] = f"{key}-{len(keys)}" if key.lower() in taken else key
        taken.add(keys[source_id].lower())
    return keys


def _fields(source: Source) -> dict[str, str]:
    names = {"author": "authors", "title": "title", "journal": "journal", "volume": "volume", "pages": "pages"}
    fields = {name: escaped(text) for name, column in names.items() if (text := source.get(column))}
    if "author" in fields:
        fields["author"] = fields["author"].replace("; ", " and ")
    if source.get("year"):
        fields["year"] = f"{source['year']:.0f}"
    if "journal" not in fields:
        fields["note"] = escaped(source["citation"])
    if source["doi"]:
        fields["doi"] = re.sub(r"[{}\\]", "", source["doi"])
    return fields


def bibtex(sources: list[dict[str, Any]]) -> str:
    """Of rows of `sources`."""
    keys, entries = keys_of(source["source_id"] for source in sources), []
    for source in sources:
        fields = _fields(source)
        body = "".join(f"  {name} = {{{text}}},\n" for name, text in fields.items())
        entries.append(f"@{'article' if 'journal' in fields else 'misc'}{{{keys[source['source_id']]},\n{body}}}\n")
    return "\n".join(entries)
