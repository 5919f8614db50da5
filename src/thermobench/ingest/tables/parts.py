"""Part a block into the tables that stand side by side in it, each with the titles over its own columns."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace

from thermobench.ingest.tables.grids import Line
from thermobench.ingest.tables.header import Header
from thermobench.ingest.tables.headings import Heading
from thermobench.ingest.tables.numbers import BLANKS, Cell, looks_numeric
from thermobench.ingest.tables.titles import UNTITLED, Statement, read_statement
from thermobench.ingest.tables.vocabulary import FRACTION, is_any_pressure, is_numeric

_UNTITLED = Statement(0, UNTITLED, is_understood=False)


@dataclass(frozen=True)
class Part:
    header: Header
    rows: list[Line]
    titles: Sequence[Statement] = field(default_factory=tuple)


def title_in(cells: Sequence[Cell], panel: Sequence[int]) -> str | None:
    """A text that stands alone in a panel's columns, over the rows below it."""
    filled = [str(cells[at]) for at in panel if at < len(cells) and str(cells[at]).lower() not in BLANKS]
    is_alone = len(panel) > 1 and len(filled) == 1 and not looks_numeric(filled[0])
    return filled[0] if is_alone and re.search(r"[^\W\d]", filled[0]) else None


def _title(line: int, text: str) -> Statement:
    """It is there to tell its panel from the others, so one that seems to say nothing is not understood."""
    found = read_statement(line, text)
    says = (found.compounds, found.fixed, found.phase, found.origin, found.doi, found.citation, found.is_caption)
    return found if any(says) else replace(found, is_understood=False)


def _is_state(heading: Heading) -> bool:
    """Whether a column that the panels share says something of their values, and holds none of its own."""
    role = heading.role
    if role == "pressure":
        return is_any_pressure(heading.name) or not heading.name
    is_condition = role in ("temperature", "molar_mass", "t_min", "t_max") or role.endswith("uncertainty")
    return is_condition or not is_numeric(role) or bool(FRACTION.fullmatch(role))


def _without(header: Header, hidden: set[int]) -> Header:
    texts = tuple("" if at in hidden else text for at, text in enumerate(header.texts))
    headings = {at: one for at, one in header.headings.items() if at not in hidden}
    return Header(header.line, texts, headings, header.ignored | hidden)


def as_two_liquids(header: Header) -> Header:
    """Two untitled panels of the same fractions, as the two ends of tie lines."""
    panels = header.panels
    if header.titles or len(panels) != 2 or not all(FRACTION.fullmatch(header.headings[at].role) for at in panels[0]):
        return header
    ends = {at: suffix for panel, suffix in zip(panels, ("_a", "_b"), strict=True) for at in panel}
    headings = {at: replace(one, role=one.role + ends.get(at, "")) for at, one in header.headings.items()}
    return replace(header, headings=headings)


class Parts:
    """Follows the panels of one header from block to block."""

    def __init__(self, header: Header) -> None:
        self.header = header
        self._titles = [
            [_title(header.line, text) for text in header.titles.get(panel[0], ())] for panel in header.panels
        ]

    def forget_compounds(self) -> None:
        """A name across the whole table ends those over its panels."""
        self._titles = [[one for one in titles if not one.compounds] for titles in self._titles]

    def _runs(self, number: int, rows: Sequence[Line]) -> Iterator[tuple[list[Statement], list[Line]]]:
        panel, run = self.header.panels[number], list[Line]()
        for line, cells in rows:
            if text := title_in(cells, panel):
                yield self._titles[number], run
                title, run = _title(line, text), []
                is_new = title.compounds or not title.is_understood
                kept = [one for one in self._titles[number] if not is_new or (one.fixed and not one.compounds)]
                self._titles[number] = [*kept, title]
            elif any(str(cells[at]).lower() not in BLANKS for at in panel if at < len(cells)):
                run.append((line, cells))
        yield self._titles[number], run

    def _shown_with(self, panel: Sequence[int], titles: Sequence[Statement]) -> Header:
        """The panel's own columns, and the shared ones that state what it leaves open."""
        headings, in_panels = self.header.headings, {at for one in self.header.panels for at in one}
        own = {headings[at].role for at in panel if at in headings} | {role for one in titles for role in one.fixed}
        apart = {at for at, one in headings.items() if one.role in own or not _is_state(one)}
        return _without(self.header, (in_panels | apart) - set(panel))

    def of(self, rows: list[Line]) -> Iterator[Part]:
        header, in_panels = self.header, {at for panel in self.header.panels for at in panel}
        if not in_panels:
            yield Part(header, rows)
            return
        if any(not _is_state(one) for at, one in header.headings.items() if at not in in_panels):
            yield Part(_without(header, in_panels), rows)
        # A table may flow from one panel into the next, so that the top of that continues the end of this.
        has_flowed = False
        for number, panel in enumerate(header.panels):
            runs = [(titles, run) for titles, run in self._runs(number, rows) if run]
            for titles, run in runs:
                yield Part(self._shown_with(panel, titles), run, titles or [_UNTITLED] * has_flowed)
            has_flowed |= any(titles for titles, _ in runs)
