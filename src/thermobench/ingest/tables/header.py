"""A header: where each role stands, which columns we do not know, and which belong together."""

from collections import Counter, defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from itertools import count, groupby

from thermobench._errors import InputError
from thermobench.chemistry.names import normalize
from thermobench.ingest.sidecar import Sidecar
from thermobench.ingest.tables.column_titles import at_a_condition, compound_columns
from thermobench.ingest.tables.headings import Heading, parse_heading, with_unit
from thermobench.ingest.tables.numbers import Cell, looks_numeric
from thermobench.ingest.tables.vocabulary import FRACTION, is_numeric, role_of

Titles = Mapping[int, tuple[str, ...]]


@dataclass(frozen=True)
class Header:
    line: int
    texts: tuple[str, ...]
    # By place. The sidecar has ruled out the `ignored` columns, or chosen another column for their role.
    headings: dict[int, Heading]
    ignored: frozenset[int] = frozenset()
    # What is said of some columns alone, such as the compound's name over a pair of them.
    titles: Titles = field(default_factory=dict)

    @cached_property
    def numeric(self) -> list[bool]:
        """Whether each column holds numbers. An unknown column is taken to."""
        return [at not in self.headings or is_numeric(self.headings[at].role) for at in range(len(self.texts))]

    @cached_property
    def quantities(self) -> list[int]:
        return [at for at, heading in self.headings.items() if is_numeric(heading.role)]

    def name_of(self, at: int) -> str:
        """As messages and sidecars call a column."""
        text = self.texts[at] if at < len(self.texts) else ""
        return text if text and self.texts.count(text) == 1 else _by_place(at)

    def _repeats(self, places: list[int]) -> list[list[int]]:
        """The same columns, in the same order and with the same units, printed again to the right."""
        times = Counter(self.headings[at].role for at in places)
        repeated = [at for at in places if times[self.headings[at].role] > 1]
        period = sum(number > 1 for number in times.values())
        runs = [repeated[start : start + period] for start in range(0, len(repeated), period or 1)]
        shapes = {tuple(replace(self.headings[at], text="", name="") for at in run) for run in runs}
        return runs if period > 1 and len(shapes) == 1 else []

    def _set_apart(self) -> list[list[int]]:
        """Tables with an empty column between them, each with the same first quantity."""
        runs = (list(run) for is_filled, run in groupby(range(len(self.texts)), lambda at: bool(self.texts[at])))
        groups = [known for run in runs if (known := [at for at in run if at in self.quantities])]
        is_apart = len(groups) > 1 and len({self.headings[group[0]].role for group in groups}) == 1
        return groups if is_apart and all(len(group) > 1 for group in groups) else []

    @cached_property
    def panels(self) -> list[list[int]]:
        """The columns of each of the tables that stand side by side. The other columns belong to all of them."""
        if not self.titles:
            return self._repeats(sorted(self.headings)) or self._set_apart()
        by_title = defaultdict(list)
        for at, titles in sorted(self.titles.items()):
            by_title[titles].append(at)
        return [
            panel
            for places in by_title.values()
            for panel in self._repeats([at for at in places if at in self.headings]) or [places]
        ]


def _by_place(at: int) -> str:
    return f"column {at + 1}"


def _stated_role(text: str, sidecar: Sidecar) -> str | None:
    for name, heading in sidecar.columns.items():
        if not (named := role_of(name)):
            raise InputError(f"the sidecar's columns name an unknown role {name!r}; docs/data.md lists the roles")
        if normalize(heading) == normalize(text):
            return named[0]
    return None


def _with_numbered_fractions(headings: dict[int, Heading]) -> dict[int, Heading]:
    """A bare `x` is of the one component that another fraction names, else of the first. Liquids go by their order."""
    fractions = {at: one for at, one in headings.items() if FRACTION.fullmatch(one.role)}
    named = list(dict.fromkeys(one.component for one in fractions.values() if one.component))
    taken = {one.role[1:] for one in fractions.values()}
    numbers = dict(zip(named, (number for number in count(1) if str(number) not in taken), strict=False))
    liquids = list(dict.fromkeys(one.liquid for one in fractions.values() if one.liquid))
    suffixes = dict(zip(liquids, ("_a", "_b"), strict=True)) if len(liquids) == 2 else dict.fromkeys(liquids, "_a")
    for at, one in fractions.items():
        if one.role[1:] == "0":
            component = one.component or (named[0] if len(named) == 1 else None)
            one = replace(one, role=f"{one.role[0]}{numbers[component] if component else 1}", component=component)
        fractions[at] = replace(one, role=one.role + suffixes.get(one.liquid, ""))
    return headings | fractions


def read_header(line: int, cells: Sequence[Cell], sidecar: Sidecar, titles: Titles | None = None) -> Header:
    texts = tuple(cell if isinstance(cell, str) else f"{cell:g}" for cell in cells)
    names = [(at, name) for at, text in enumerate(texts) for name in (text, _by_place(at)) if name]
    stated = {at: role for at, name in names if (role := _stated_role(name, sidecar))}
    ignored = {at for at, name in names if normalize(name) in map(normalize, sidecar.ignore)}
    parsed = {
        at: parse_heading(text or _by_place(at), stated.get(at))
        for at, text in enumerate(texts)
        if text or at in stated
    }
    unclear = {at: texts[at] for at, one in parsed.items() if at not in ignored and (one is None or one.problem)}
    titled = {at: found for at, text in unclear.items() if at not in stated and (found := at_a_condition(text))}
    unknown = {at: text for at, text in unclear.items() if at not in titled and at not in stated}
    clear = {one.role for at, one in parsed.items() if one and at not in unknown}
    titled |= compound_columns(unknown, clear, sidecar)
    headings = {at: one for at, one in parsed.items() if one} | {at: one for at, (one, _) in titled.items()}
    headings = _with_numbered_fractions(dict(sorted(headings.items())))
    ignored |= {
        at for at, one in headings.items() if at not in stated and not one.component and one.role in stated.values()
    }
    titles = dict(titles or {})
    titles |= {at: (*titles.get(at, ()), title) for at, (_, title) in titled.items()}
    kept = {at: one for at, one in headings.items() if at not in ignored}
    return Header(line, texts, kept, frozenset(ignored), {at: one for at, one in titles.items() if at not in ignored})


def with_unit_row(header: Header, cells: Sequence[Cell]) -> Header | None:
    """The header completed by the row below it, if that is a row of units."""
    filled = {at: str(cell) for at, cell in enumerate(cells[: len(header.texts)]) if cell != ""}
    lacking = {at: text for at, text in filled.items() if at in header.quantities and not header.headings[at].unit}
    if not lacking or any(
        looks_numeric(text) and text != "1" for at, text in filled.items() if at in header.quantities
    ):
        return None
    completed = {at: with_unit(header.headings[at], text) for at, text in lacking.items()}
    # A lone text under the header, or under each of its panels, is a title unless it is a unit.
    if len(filled) <= max(len(header.panels), 1) and not any(heading.unit for heading in completed.values()):
        return None
    texts = tuple(
        f"{text} ({filled[at].strip('()[]')})" if at in filled and at not in header.headings else text
        for at, text in enumerate(header.texts)
    )
    return replace(header, texts=texts, headings=header.headings | completed)
