"""A header row: where each role stands, and which columns we do not know."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property

from thermobench._errors import InputError
from thermobench.chemistry.names import normalize
from thermobench.ingest.sidecar import Sidecar
from thermobench.ingest.tables.headings import Heading, parse_heading, with_unit
from thermobench.ingest.tables.numbers import Cell, looks_numeric
from thermobench.ingest.tables.vocabulary import is_numeric, role_of


@dataclass(frozen=True)
class Header:
    line: int
    texts: tuple[str, ...]
    # By place. The sidecar has ruled out the `ignored` columns, or chosen another column for their role.
    headings: dict[int, Heading]
    ignored: frozenset[int] = frozenset()

    @cached_property
    def numeric(self) -> list[bool]:
        """Whether each column holds numbers. An unknown column is taken to."""
        return [at not in self.headings or is_numeric(self.headings[at].role) for at in range(len(self.texts))]

    @cached_property
    def quantities(self) -> list[int]:
        return [at for at, heading in self.headings.items() if is_numeric(heading.role)]


def _stated_role(text: str, sidecar: Sidecar) -> str | None:
    for name, heading in sidecar.columns.items():
        if not (named := role_of(name)):
            raise InputError(f"the sidecar's columns name an unknown role {name!r}; docs/data.md lists the roles")
        if normalize(heading) == normalize(text):
            return named[0]
    return None


def read_header(line: int, cells: Sequence[Cell], sidecar: Sidecar) -> Header:
    texts = tuple(cell if isinstance(cell, str) else f"{cell:g}" for cell in cells)
    stated = {at: role for at, text in enumerate(texts) if text and (role := _stated_role(text, sidecar))}
    ignored = {at for at, text in enumerate(texts) if normalize(text) in map(normalize, sidecar.ignore)}
    headings = {at: found for at, text in enumerate(texts) if text and (found := parse_heading(text, stated.get(at)))}
    ignored |= {at for at, heading in headings.items() if at not in stated and heading.role in stated.values()}
    return Header(line, texts, {at: one for at, one in headings.items() if at not in ignored}, frozenset(ignored))


def with_unit_row(header: Header, cells: Sequence[Cell]) -> Header | None:
    """The header completed by the row below it, if that is a row of units."""
    filled = {at: str(cell) for at, cell in enumerate(cells[: len(header.texts)]) if cell != ""}
    lacking = {at: text for at, text in filled.items() if at in header.quantities and not header.headings[at].unit}
    if not lacking or any(
        looks_numeric(text) and text != "1" for at, text in filled.items() if at in header.quantities
    ):
        return None
    completed = {at: with_unit(header.headings[at], text) for at, text in lacking.items()}
    # A lone text under the header is a block's title, unless it is a unit.
    if len(filled) == 1 and not any(heading.unit for heading in completed.values()):
        return None
    texts = tuple(
        f"{text} ({filled[at].strip('()[]')})" if at in filled and at not in header.headings else text
        for at, text in enumerate(header.texts)
    )
    return replace(header, texts=texts, headings=header.headings | completed)
