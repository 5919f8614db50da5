"""Rows of constants: Antoine's, or those of a longer equation."""

import re

from thermobench._errors import InputError
from thermobench.ingest.questions import Choice
from thermobench.ingest.reading import Row
from thermobench.ingest.tables.numbers import parse_number, plain_signs
from thermobench.ingest.tables.record import Record
from thermobench.models.vapor_pressure.conventions import EXAMPLES, LETTERS, Equation

_UNITS = ("bar", "mmHg", "kPa", "Pa", "MPa", "mbar")
_WAGNER = ("wagner-2.5-5", "wagner-3-6")
# By the number of constants.
_CONVENTIONS = {
    3: [f"{logarithm},{unit},{scale}" for unit in _UNITS for logarithm in ("log10", "ln") for scale in "KC"],
    4: _WAGNER,
    5: ("dippr-101", *(f"dippr-101,{unit},K" for unit in _UNITS if unit != "Pa"), *_WAGNER),
    7: [f"extended-antoine,{unit},K" for unit in _UNITS],
}


def _convention(record: Record) -> str:
    if stated := record.text("convention") or record.context.sidecar.convention:
        return stated
    # The NIST WebBook prints the equation and its units above the table.
    above = plain_signs(" ".join(record.context.scope.lines))
    logarithm = re.search(r"(log10|ln) ?\(P\) = A - \(?B ?/ ?\(T \+ C\)", above)
    units = [re.search(rf"{symbol} = [a-z ]+\((.+?)\)", above) for symbol in "PT"]
    if logarithm and units[0] and units[1]:
        return f"{logarithm[1]},{units[0][1]},{units[1][1]}"
    number = sum(record.has(name) and (name in "abc" or record.value(name) != 0) for name in LETTERS)
    choices = (Choice("convention", one) for one in _CONVENTIONS.get(number, _CONVENTIONS[3]))
    raise record.context.refusal(f"the constants need their convention, such as {EXAMPLES}", *choices)


def _range(record: Record) -> Row:
    low, high = record.optional("t_min"), record.optional("t_max")
    ends = re.split(r" to | a |(?<=[\d.]) ?- ?(?=\d)", plain_signs(record.text("temperature")))
    if len(ends) == 2:
        low, high = (record.headings["temperature"].to_si(parse_number(end, ".").value) for end in ends)
    return {"t_min_k": low, "t_max_k": high}


def published_curve(record: Record) -> tuple[str, Row]:
    convention = _convention(record)
    equation, letters = Equation.parse(convention), {name: record.value(name) for name in LETTERS if record.has(name)}
    shared = {"compound_id": record.compound_id()} | _range(record)
    if equation.form != "antoine":
        critical = {name: record.value(name) for name in ("tc", "pc") if record.has(name) and "wagner" in equation.form}
        equation.curve(letters | critical)
        columns = {"convention": convention, "tc_k": critical.get("tc"), "pc_pa": critical.get("pc")}
        return "published_correlations", shared | letters | columns
    if other := re.search("wagner|dippr", " ".join(record.context.scope.lines), re.I):
        raise InputError(
            f"its title says {other[0]}, but the convention {convention!r} is Antoine's: give one of {EXAMPLES}"
        )
    # A table may pad Antoine's three constants with zeros.
    equation.curve({name: value for name, value in letters.items() if value or name in "abc"})
    return "published_curves", shared | dict(
        zip("abc", equation.antoine.to_stored(*map(letters.get, "abc")), strict=True)
    )
