"""Settle a block's columns: one for each role, each with its unit, and a clue to each of the others."""

from collections import defaultdict
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from math import isclose

from thermobench._errors import InputError
from thermobench.ingest.questions import Choice, Question
from thermobench.ingest.sidecar import Sidecar
from thermobench.ingest.tables.clues import Clue, clue_of
from thermobench.ingest.tables.grids import Line
from thermobench.ingest.tables.header import Header
from thermobench.ingest.tables.headings import Heading, parse_unit, with_unit
from thermobench.ingest.tables.named_columns import distinct_texts, with_named_columns
from thermobench.ingest.tables.numbers import BLANKS, looks_numeric, parse_number
from thermobench.ingest.tables.record import Context
from thermobench.ingest.tables.unit_questions import unit_question
from thermobench.ingest.tables.vocabulary import (
    FRACTION,
    IDENTIFIERS,
    LIQUID_ROLES,
    context_needed,
    is_any_pressure,
    is_numeric,
    role_of,
)

Panel = dict[str, tuple[int, Heading]]
# How far one quantity in two units may differ through rounding.
_ROUNDING = {"temperature": 0.002, "pressure": 0.02}


@dataclass
class Columns:
    panel: Panel
    clues: dict[str, Clue] = field(default_factory=dict)
    # By role: why its column cannot be read, with the remedy. It stops only the tables that need it.
    problems: dict[str, Question] = field(default_factory=dict)
    # Columns that mean a role only where a text agrees, with that role.
    doubtful: dict[str, str] = field(default_factory=dict)
    # The unknown columns of texts, with some of those; and the ones whose texts name further compounds.
    of_texts: dict[str, list[str]] = field(default_factory=dict)
    second_names: list[str] = field(default_factory=list)
    # Whether each row is of another compound, as in a handbook and unlike a series.
    is_a_list: bool = False

    def with_clue(self, clue: Clue) -> list[str]:
        return [text for text, found in self.clues.items() if found is clue]


def _with_sidecar_unit(heading: Heading, sidecar: Sidecar) -> Heading:
    stated = {(role_of(name) or (name,))[0]: unit for name, unit in sidecar.units.items()}
    if heading.role not in stated:
        return heading
    unit = parse_unit(stated[heading.role], heading.kind)
    if (
        unit
        and heading.unit
        and (unit.scale, unit.offset) != (heading.unit.scale, heading.unit.offset)
        and not heading.problem
    ):
        raise InputError(
            f"the sidecar gives the {heading.role} in {stated[heading.role]}, but its column says {heading.text!r}"
        )
    return heading if unit and heading.unit and not heading.problem else with_unit(heading, stated[heading.role])


def _agree(one: tuple[int, Heading], other: tuple[int, Heading], rows: Sequence[Line]) -> bool:
    """Whether two columns are one quantity in two forms."""
    if not is_numeric(one[1].role) or one[1].problem or other[1].problem:
        return not is_numeric(one[1].role) or bool(other[1].base)
    pairs = []
    for _, cells in rows:
        with suppress(InputError, IndexError):
            pairs.append(
                [
                    heading.to_si(parse_number(cells[at], "," if "," in str(cells[at]) else ".").value)
                    for at, heading in (one, other)
                ]
            )
    return bool(pairs) and all(isclose(*pair, rel_tol=_ROUNDING.get(str(one[1].kind), 0.01)) for pair in pairs)


def one_of_two(role: str, first: str, second: str, context: Context) -> Question:
    choices = (Choice(f"columns.{role}", text, "that is the one to take") for text in (first, second))
    return context.question(f"two columns could hold the {role}, {first!r} and {second!r}", *choices)


def _is_known(heading: Heading, header: Header, context: Context, columns: Columns) -> bool:
    """A letter alone is a constant only beside a, b and c, and "m" is no molar mass in mol/kg."""
    roles = {one.role for one in header.headings.values()}
    if heading.role in "abcdefg":
        return {"a", "b", "c"} <= roles
    needed = None if heading.role in LIQUID_ROLES else context_needed(heading.name)
    if needed and heading.role == "gamma_inf" and any(map(FRACTION.fullmatch, roles)):
        return False
    if needed and not needed.search(
        " ".join([context.file, context.sidecar.method or "", *context.scope.lines, *header.texts])
    ):
        columns.doubtful[heading.text] = heading.role
        return False
    is_odd = heading.problem and not heading.unit and " may be " not in heading.problem and heading.name
    return not (
        is_odd
        and (
            heading.role in ("molar_mass", "uncertainty")
            or clue_of(heading.text) in (Clue.HARMLESS, Clue.OTHER_PROPERTY)
        )
    )


def _is_empty(at: int, rows: Sequence[Line]) -> bool:
    return all(str(cells[at]).lower() in BLANKS for _, cells in rows if at < len(cells))


def _outranked(heading: Heading, others: Sequence[Heading]) -> bool:
    """A column that says it was measured outranks one that says nothing, and that a calculated one."""
    rank = heading.measured - heading.calculated
    return any(one.role == heading.role and one.measured - one.calculated > rank for one in others)


def _take_unknown(at: int, header: Header, rows: Sequence[Line], columns: Columns) -> None:
    name, texts = header.texts[at] or header.name_of(at), distinct_texts(at, rows)
    if header.texts[at] or not at:
        columns.clues[name] = clue_of(header.texts[at])
    else:
        has_numbers = any(looks_numeric(cells[at]) for _, cells in rows if at < len(cells))
        columns.clues[name] = Clue.UNKNOWN if has_numbers else Clue.HARMLESS
    if texts:
        columns.of_texts[name] = texts


def resolve_columns(header: Header, rows: Sequence[Line], context: Context) -> Columns:
    header, second_names = with_named_columns(header, rows, context)
    columns, by_role = Columns({}), defaultdict(list)
    known = {at: heading for at, heading in header.headings.items() if _is_known(heading, header, context, columns)}
    for at, heading in known.items():
        if not _outranked(heading, list(known.values())):
            by_role[heading.role].append((at, _with_sidecar_unit(heading, context.sidecar)))
    for at in range(len(header.texts)):
        if at not in known and at not in header.ignored and not _is_empty(at, rows):
            _take_unknown(at, header, rows, columns)
    columns.second_names = [header.texts[at] or header.name_of(at) for at in second_names]
    columns.clues |= dict.fromkeys(columns.second_names, Clue.SECOND_COMPONENT)
    for role, found in by_role.items():
        first, *others = sorted(
            found, key=lambda one: (bool(one[1].problem or one[1].base), is_any_pressure(one[1].name))
        )
        at, heading = columns.panel[role] = first
        for other in (other for other in others if not _agree(first, other, rows)):
            columns.problems[role] = one_of_two(role, header.name_of(at), header.name_of(other[0]), context)
        if heading.problem or (heading.kind and not heading.unit and f"{role}_unit" not in by_role):
            cells = [cells[at] for _, cells in rows if at < len(cells)]
            columns.problems.setdefault(role, unit_question(heading, cells, context))
    naming = [columns.panel[role][0] for role in IDENTIFIERS if role in columns.panel]
    columns.is_a_list = any(len({str(cells[at : at + 1]) for _, cells in rows}) == len(rows) for at in naming)
    return columns
