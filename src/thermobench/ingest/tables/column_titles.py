"""Headings that also say whose values they hold, or at what state: `Water (kPa)`, `Density at 20 °C (g/cm3)`."""

import re
from collections.abc import Iterator, Mapping
from dataclasses import replace

from thermobench.ingest.sidecar import Sidecar
from thermobench.ingest.tables.clues import Clue, clue_of
from thermobench.ingest.tables.compound_names import named_compound
from thermobench.ingest.tables.headings import Heading, name_unit_cuts, parse_heading, role_of_unit, with_unit
from thermobench.ingest.tables.languages import in_english
from thermobench.ingest.tables.numbers import plain_signs
from thermobench.ingest.tables.titles import read_statement
from thermobench.ingest.tables.vocabulary import FRACTION, role_of

# The heading without its title, and the title.
Titled = tuple[Heading, str]
_VALUE = r"(?P<value>-?\d+(?:[.,]\d+)?\s*[°º]?\s?[A-Za-z]{1,4})"
_CONDITIONS = (
    re.compile(rf"[\s,]*\(?(?:(?<![^\s(,])(?:at|a|à) |@ ?|\b[TtPp] ?= ?){_VALUE}(?:\)|(?![\w/]))"),
    re.compile(rf"\s*\({_VALUE}\)|(?<=\(){_VALUE.replace('value', 'first')}[,;] *"),
)
_STATE = {"temperature", "pressure"}


def at_a_condition(text: str) -> Titled | None:
    """
    >>> heading, title = at_a_condition("Vapor pressure at 25 °C (mmHg)")
    >>> heading.role, title
    ('pressure', 'at 25 °C')
    """
    plain = in_english(plain_signs(text))
    for found in filter(None, (pattern.search(plain) for pattern in _CONDITIONS)):
        title, rest = f"at {found[found.lastindex or 0]}", plain[: found.start()] + plain[found.end() :]
        heading = parse_heading(rest + ")" * (rest.count("(") - rest.count(")")))
        if heading and (fixed := read_statement(0, title).fixed) and heading.role not in fixed:
            return replace(heading, text=text), title
    return None


def _quantity_and_name(words: str) -> Iterator[tuple[str, str]]:
    """Each way to part `p_water` or `Ethanol vapor pressure` in two."""
    for gap in re.finditer(r"\s+of\s+|[\s_(,]+", words):
        before, after = words[: gap.start()], words[gap.end() :].removesuffix(")")
        yield from ((before, after), (after, before))


def _is_a_temperature(text: str) -> bool:
    return bool(re.fullmatch(_VALUE, text)) and "temperature" in read_statement(0, text).fixed


def _of_a_compound(text: str, bare_role: str | None) -> Titled | None:
    plain = in_english(plain_signs(text))
    if bare_role and (named_compound(plain) or _is_a_temperature(plain)):
        return Heading(text, bare_role), plain
    for words, unit, _ in name_unit_cuts(plain):
        if named_compound(words):
            return (with_unit(Heading(text, role), unit), words) if (role := role_of_unit(unit)) else None
        for quantity, name in _quantity_and_name(words):
            heading = parse_heading(f"{quantity} ({unit.strip('() ')})")
            if heading and heading.unit and heading.kind and named_compound(name):
                return replace(heading, text=text), name
    return None


def compound_columns(unknown: Mapping[int, str], roles: set[str], sidecar: Sidecar) -> dict[int, Titled]:
    """Those of the unknown columns that each hold the values of one compound, or at one temperature.

    Beside a fraction or a total pressure, they would be a mixture's. A name or a temperature alone stands for the
    quantity that the sidecar gives a unit for, else for the one of temperature and pressure that the table lacks.
    """
    roles = roles | {"temperature" for text in unknown.values() if _is_a_temperature(plain_signs(text))}
    if roles.isdisjoint(_STATE) or any(map(FRACTION.fullmatch, roles)):
        return {}
    with_units = [named[0] for name in sidecar.units if (named := role_of(name)) and named[0] not in roles]
    bare_role = next(iter(with_units or _STATE - roles), None)
    found = {at: _of_a_compound(text, bare_role) for at, text in unknown.items() if clue_of(text) is not Clue.HARMLESS}
    return {at: one for at, one in found.items() if one and one[0].role not in roles}
