"""What to ask of a column whose numbers cannot be converted."""

import math
from collections.abc import Sequence
from contextlib import suppress

from thermobench._errors import InputError
from thermobench.ingest.questions import Choice, Question
from thermobench.ingest.tables.headings import USUAL_UNITS, Heading, parse_unit
from thermobench.ingest.tables.numbers import Cell, parse_number
from thermobench.ingest.tables.record import Context
from thermobench.ingest.tables.vocabulary import FRACTION


def _exceeds_one(cell: Cell) -> bool:
    with suppress(InputError):
        return parse_number(cell, "," if "," in str(cell) else ".").value > 1
    return False


def _restated(heading: Heading) -> list[str]:
    """The heading as it might be written without doubt, by each reading of its logarithm or its power of ten."""
    usual = USUAL_UNITS.get(str(heading.kind), ())
    units = [unit for unit in usual if parse_unit(unit, heading.kind) == heading.unit] or usual
    plain = [f"{heading.role}/({unit})" if "/" in unit else f"{heading.role}/{unit}" for unit in units] or [
        heading.role
    ]
    if heading.base or heading.is_obscure:
        sign = "-" if heading.base and heading.base < 1 else ""
        return [f"{sign}{logarithm}({text})" for text in plain for logarithm in ("log10", "ln")]
    power = abs(round(math.log10(heading.factor)))
    return [f"10^{sign}{power} {text}" for text in plain for sign in ("", "-")]


def unit_question(heading: Heading, cells: Sequence[Cell], context: Context) -> Question:
    key, cause = f"units.{heading.role}", f"column {heading.text!r}: {heading.problem or 'no unit is stated'}"
    if heading.base and heading.factor != 1:
        return context.question(f"{cause}: write the column without its factor")
    if heading.base or heading.is_obscure or heading.factor != 1:
        return context.question(cause, *(Choice(key, text) for text in _restated(heading)))
    if heading.kind:
        return context.question(cause, *(Choice(key, unit) for unit in USUAL_UNITS[heading.kind]))
    if FRACTION.fullmatch(heading.role) and any(map(_exceeds_one, cells)):
        return context.question(cause, Choice(key, "%", "its cells are percentages"))
    return context.question(cause, Choice(key, "1", "its cells are plain numbers"))
