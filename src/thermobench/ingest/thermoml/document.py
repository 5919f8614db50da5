"""Parse a ThermoML file into a tree, safely, and find things in it whatever its namespace."""

import re
from functools import cache, lru_cache
from itertools import chain
from typing import Any

from lxml import etree

from thermobench._errors import InputError
from thermobench._text import decode, detect_encoding
from thermobench.ingest.tables.grids import parse_json

Element = Any


@cache
def _steps(path: str) -> tuple[str, ...]:
    return tuple(f"{{*}}{name}" for name in path.split("/"))


def children(element: Element, path: str) -> list[Element]:
    """Step by step, which is quicker than lxml's own paths."""
    steps = _steps(path)
    found = list(element.iterchildren(steps[0]))
    for step in steps[1:]:
        found = (
            list(found[0].iterchildren(step))
            if len(found) == 1
            else [*chain(*(one.iterchildren(step) for one in found))]
        )
    return found


def child(element: Element, path: str) -> Element:
    if "/" not in path:
        return next(element.iterchildren(_steps(path)[0]), None)
    found = children(element, path)
    return found[0] if found else None


def text(element: Element, path: str) -> str:
    found = child(element, path)
    return "" if found is None else (found.text or "").strip()


def term(element: Element, path: str) -> str:
    """One of the schema's fixed phrases, which an editor may have wrapped or given no-break spaces."""
    return " ".join(text(element, path).split())


@lru_cache(maxsize=1024)
def local_name(tag: str) -> str:
    return tag.rpartition("}")[2]


def _from_json(name: str, data: Any) -> Element:
    element = etree.Element(name)
    if not isinstance(data, dict):
        element.text = str(data)
        return element
    for key, value in data.items():
        if key != "tml_elements" and value is not None and re.fullmatch(r"[A-Za-z][\w-]*", key):
            element.extend(_from_json(key, item) for item in (value if isinstance(value, list) else [value]))
    return element


def _from_xml(content: bytes) -> Element:
    options = {"resolve_entities": False, "no_network": True, "load_dtd": False, "remove_blank_text": True}
    if b"\n" not in content and b"\0" not in content:
        # The parser counts no line that ends in a bare carriage return.
        content = content.replace(b"\r", b"\n")
    try:
        return etree.fromstring(content.lstrip(), etree.XMLParser(collect_ids=False, **options))
    except etree.XMLSyntaxError as error:
        # An editor may have saved the file in another encoding than it declares.
        if detect_encoding(content) != "utf-8":
            return _from_xml(re.sub(r"^\s*<\?xml.*?\?>", "", decode(content)).encode())
        raise InputError(f"malformed XML: {error.msg}") from error


def parse(content: bytes, is_json: bool) -> Element:
    try:
        root = _from_json("DataReport", parse_json(decode(content))) if is_json else _from_xml(content)
    except (RecursionError, ValueError) as error:
        raise InputError(str(error)) from error
    if root.getroottree().docinfo.doctype:
        raise InputError("it has a DOCTYPE, which ThermoML never needs: entities are not resolved")
    if etree.QName(root).localname != "DataReport":
        raise InputError(f"not ThermoML: its root element is <{etree.QName(root).localname}>, not <DataReport>")
    return root
