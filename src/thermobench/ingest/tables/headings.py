"""A column's heading: what it holds, and how its numbers become SI. A unit is never guessed."""

import math
import re
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, field, replace
from functools import lru_cache
from itertools import permutations

import numpy as np

from thermobench._arrays import Array, Values
from thermobench._errors import InputError
from thermobench.chemistry.compound import Compound
from thermobench.ingest.tables.fraction_headings import parse_fraction
from thermobench.ingest.tables.languages import in_english
from thermobench.ingest.tables.numbers import parse_number, plain_signs
from thermobench.ingest.tables.vocabulary import (
    FRACTION,
    LIQUID_ROLES,
    QUANTITIES,
    is_marked_measured,
    is_numeric,
    role_of,
    roles_by_unit,
)

_DIMENSIONS = [dimension for dimension, _ in QUANTITIES.values() if dimension]
_UNITS = {one.name: one.units for one in _DIMENSIONS}
# For a unit of several parts: by each way to run those together, its scale and whether the molar mass multiplies it.
_PRODUCTS = {
    one.name: {
        "".join((unit.split()[0], *rest)): (scale, unit in one.by_molar_mass)
        for unit, (scale, _) in one.units.items()
        for rest in permutations(unit.split()[1:])
    }
    for one in _DIMENSIONS
    if any(" " in unit for unit in one.units)
}
USUAL_UNITS = {one.name: one.usual for one in _DIMENSIONS}
_TOLD_BY_THEIR_UNIT = ("pressure", "temperature", *LIQUID_ROLES)
_LOGARITHM = re.compile(r"(-?)\s*(ln|log_?10|log_?e|lg|log)(?![a-z]{6})[\s_]*(.+)", re.I)
_POWER = r"10\s*(?:\^|\*\*|(?=-))\(?([-+]?\d+)\)?"
_BASES = {"ln": math.e, "loge": math.e, "log_e": math.e, "log10": 10.0, "log_10": 10.0, "lg": 10.0}
_TIMES = r"\s*[×x·*⋅]\s*"
# The units of a fraction: the scale, and the basis that each states.
_FRACTIONS = (
    (r"-*|1|fraction|dimensionless", 1.0, None),
    (r"%|pct|percent|porcento", 0.01, None),
    (r"‰", 1e-3, None),
    (r"ppm", 1e-6, None),
    (r"mol/mol|molmol\^?-1|mol[ea]?r?frac(tion)?", 1.0, "mole"),
    (r"kg/kg|g/g|w/w|m/m|(mass|weight|wt)frac(tion)?", 1.0, "mass"),
    (r"v/v|l/l|vol(ume)?frac(tion)?", 1.0, "volume"),
    (r"(mol[ea]?r?)(%|pct|percent)|%(mol[ea]?r?)", 0.01, "mole"),
    (r"(wt|w|mass|weight)(%|pct|percent)|%(by|em)?(wt|massa?|weight|w/w|m/m|p/p)|g/100g", 0.01, "mass"),
    (r"(vol|v|volume)(%|pct|percent)|%(by|em)?(vol|volume|v/v)", 0.01, "volume"),
    (r"g/kg|mg/g", 1e-3, "mass"),
    (r"mg/kg|ppmw", 1e-6, "mass"),
    (r"mol/kg|molkg\^?-1", 1.0, "molality"),
)
# What would change a column's numbers, if it is still in a heading after all that we understand is taken out.
_MODIFIER = re.compile(
    r"(?<![a-z])(ln|log|lg|exp(?=\s*\()|sqrt|ppm|pct|percent)|[%‰]|\b10+\b|\^\s*-?[1-9]|^-|^1\s*/|√", re.I
)
_ORIGIN_LAST = re.compile(
    r"(.*(?:[)\]]|/\S+))[\s,_]+\(?((?P<measured>exp(?:t?l?|erimental)|measured|obs)|calc(?:d|ulated)?|model|pred\w*)\.?\)?",
    re.I,
)
# The NIST WebBook heads the saturated liquid's columns so.
_OF_THE_LIQUID = re.compile(r"\(l, ")


@dataclass(frozen=True)
class Unit:
    scale: float = 1.0
    offset: float = 0.0
    # Of a fraction, if its unit says: mole, mass or volume.
    basis: str | None = field(default=None, repr=False)
    # Whether the molar mass must multiply the value too, as with J/(g K).
    by_molar_mass: bool = field(default=False, repr=False)


def _rounded(value: float) -> float:
    """Without the binary noise of a conversion, so that equal values compare equal."""
    return float(f"{value:.12g}")


@dataclass(frozen=True)
class Heading:
    """A cell holds `factor` times the quantity over `unit`, or the logarithm of that to `base`."""

    text: str
    role: str
    unit: Unit | None = None
    factor: float = 1.0
    base: float | None = None
    # Whether it says so.
    calculated: bool = False
    measured: bool = False
    # Why the column cannot be converted, beyond a missing unit.
    problem: str = ""
    # The words that name the quantity, if the heading itself names it.
    name: str = ""
    # Whether it holds a logarithm or a factor that we could not make out.
    is_obscure: bool = False
    # Of a fraction that is headed in words: the component, which outranks the role's number, and one of two liquids.
    component: Compound | None = None
    liquid: str = ""

    @property
    def kind(self) -> str | None:
        dimension = QUANTITIES[self.role][0] if self.role in QUANTITIES else None
        return dimension.name if dimension else None

    def _converted(self, value: Values) -> Values:
        unit = self.unit or Unit()
        return (self.base**value if self.base else value) / self.factor * unit.scale + unit.offset

    def to_si(self, value: float) -> float:
        try:
            return _rounded(self._converted(value))
        except OverflowError:
            return math.inf

    def all_to_si(self, values: Array) -> Array:
        with np.errstate(all="ignore"):
            return np.fromiter(map(_rounded, self._converted(values).tolist()), float, values.size)

    def spread_to_si(self, spread: float) -> float | None:
        return None if self.base else replace(self, unit=Unit((self.unit or Unit()).scale)).to_si(spread)


def parse_unit(text: str, kind: str | None) -> Unit | None:
    """None if the text is no unit of this kind.

    >>> parse_unit("(10^5 Pa)", "pressure"), parse_unit("ºC", "temperature")
    (Unit(scale=100000.0, offset=0.0), Unit(scale=1.0, offset=273.15))
    """
    text = plain_signs(text).strip("()[]{} /")
    if kind is None:
        word = re.sub(r"[\s._()\[\]·]", "", text.lower())
        if power := re.fullmatch(_POWER, word):
            return Unit(10.0 ** int(power[1]))
        return next((Unit(scale, basis=basis) for words, scale, basis in _FRACTIONS if re.fullmatch(words, word)), None)
    multiple = 1.0
    if power := re.match(_POWER + r"\s*[×x·*]?\s*", text):
        multiple, text = 10.0 ** int(power[1]), text[power.end() :]
    if kind in _PRODUCTS:
        joined = re.sub(r"-1|[\W_]", "", re.sub(r"(?i)(°|º|deg)\s*c", "k", text).lower().replace("º", ""))
        scale, by_molar_mass = _PRODUCTS[kind].get(re.sub("[µμ]", "u", joined), (0, False))
        return Unit(scale * multiple, by_molar_mass=by_molar_mass) if scale else None
    text = re.sub(r"[ ·⋅._*]?(k?mol)(\^?-1)?$", r"/\1", text, flags=re.I).replace("//", "/")
    text = re.sub(r"[°º˚^ _]", "", text.replace("μ", "µ"))
    known = _UNITS[kind]
    names = [text] if text in known else [name for name in known if name.lower() == text.lower()]
    if len(names) > 1:
        raise InputError(f"{text!r} may be {' or '.join(names)}")
    return Unit(known[names[0]][0] * multiple, known[names[0]][1]) if names else None


def _once(heading: Heading) -> Heading:
    """In `100 w (%)` the hundred and the percent sign say the same."""
    repeated = heading.kind is None and heading.factor == 100 and heading.unit and heading.unit.scale == 0.01
    return replace(heading, factor=1.0) if repeated else heading


def with_unit(heading: Heading, text: str) -> Heading:
    """The heading with a unit stated elsewhere: in a row of units, a column of units or the sidecar."""
    restated = parse_heading(text)
    if restated and restated.role == heading.role and (restated.unit or not restated.kind):
        # The heading's own logarithm or factor stays, unless this says what it is.
        kept = {
            "base": restated.base or heading.base,
            "factor": restated.factor if restated.factor != 1 else heading.factor,
        }
        silent = (heading.base and not restated.base) or (heading.factor != 1 and restated.factor == 1)
        problem = restated.problem or (heading.problem if silent else "")
        return _once(replace(heading, unit=restated.unit or heading.unit, problem=problem, **kept))  # type: ignore[arg-type]
    try:
        unit = parse_unit(text, heading.kind)
    except InputError as error:
        return replace(heading, problem=str(error))
    if unit is None:
        return replace(heading, problem=f"{text!r} is not a known unit of {heading.kind or 'a pure number'}")
    # A unit alone says nothing of a doubtful logarithm or power of ten.
    ambiguity = heading.problem if heading.base or heading.factor != 1 or heading.is_obscure else ""
    return _once(replace(heading, unit=unit, problem=ambiguity))


def name_unit_cuts(text: str) -> Iterator[tuple[str, str, bool]]:
    """Each way to part a name from its unit, the longest name first, and whether a bracket or slash parts them."""
    for cut in reversed(list(re.finditer(r"\s+(?:in|em|en)\s+|[\s_,/(\[°º]|(?=%)", text))):
        rest = text[cut.end() :]
        yield text[: cut.start()], rest, (cut[0] or " ") in "/([" or (rest or " ")[0] in "/(["
    # A percent sign may come first.
    if first := re.fullmatch(r"((?:wt|mol|vol|mass)?\.?\s*%)\s*(.+)", text, re.I):
        yield first[2], first[1], True


def _name_and_unit(original: str, text: str) -> Heading | None:
    # "T_C" and "T (C)" are a temperature in Celsius, and "Tc" is the critical one. Nor is "x1 (1)" x11.
    if (named := role_of(text)) and not re.fullmatch(r"\w[\W_º]+(C|c(?<![ _,]c))[)\]]?|\w\d ?[/(\[].*1.?", text):
        return Heading(original, named[0], calculated=named[1], name=text)
    unknown = None
    for name, unit, set_off in name_unit_cuts(text):
        for role in roles_by_unit(name):
            if (heading := with_unit(Heading(original, role, name=name), unit)).unit:
                return heading
        if not (named := role_of(name)):
            continue
        heading = with_unit(Heading(original, named[0], calculated=named[1], name=name), unit)
        if is_numeric(heading.role) and (heading.unit or " may be " in heading.problem):
            return heading
        if heading.kind and set_off and "/" not in name and "(" not in name:
            unknown = heading
    return unknown


def _in_words(original: str, text: str) -> Heading | None:
    """A fraction whose heading gives no number has the number 0, until its header gives it one."""
    origin = re.search(r"(?i)[\s_,(]+(?:(?P<measured>exp(erimental)?|measured)|calc(ulated)?)\.?\)?$", text)
    if not (found := parse_fraction(text[: origin.start()] if origin else text)):
        return None
    return Heading(
        original,
        f"{found.letter}{found.number or 0}",
        Unit(0.01 if found.is_percent else 1.0, basis=found.basis) if found.is_percent or found.basis else None,
        calculated=bool(origin and not origin["measured"]),
        measured=bool(origin and origin["measured"]),
        name=text,
        component=found.compound,
        liquid=found.liquid,
    )


def _with_origin(original: str, text: str) -> Heading | None:
    """The word for measured or calculated may stand in the name, or after the unit."""
    last = _ORIGIN_LAST.fullmatch(in_english(text))
    heading = _name_and_unit(original, last[1] if last else text)
    if heading is None:
        return _in_words(original, text)
    if last:
        return replace(heading, calculated=not last["measured"], measured=bool(last["measured"]))
    return replace(heading, measured=is_marked_measured(heading.name))


def _of_stated_role(original: str, text: str, role: str) -> Heading:
    """The sidecar says what the column is. What the heading says of its numbers still holds."""
    heading = Heading(original, role)
    if not is_numeric(role):
        return heading
    for name, unit, _ in name_unit_cuts(text):
        if (found := with_unit(heading, unit)).unit and unit.strip():
            heading, text = found, name
            break
    if modifier := _MODIFIER.search(text):
        problem = f"{modifier[0].strip()!r} changes its numbers in a way that is not understood"
        return replace(heading, problem=problem, is_obscure=True)
    if not (heading.kind or heading.unit) and (ratio := re.search(r"\w+ ?/ ?\w+|mol|\bM\b", text)):
        return replace(heading, problem=f"{ratio[0]!r} is not a known unit of a pure number")
    return heading


def _without_log_and_factor(text: str) -> tuple[str, float | None, float, str]:
    """The heading without its logarithm and its factor; those two; and any ambiguity about them."""
    base, factor, ambiguity = None, 1.0, ""
    if logarithm := _LOGARITHM.fullmatch(text):
        text = re.sub(r"^[(\[]([^()\[\]]*)[)\]]", r"\1", logarithm[3])
        base = _BASES.get(logarithm[2].lower(), 10.0) ** (-1 if logarithm[1] else 1)
        ambiguity = "" if logarithm[2].lower() in _BASES else "'log' may be ln or log10"
    number = rf"(?:{_POWER}|1(00+)(?![\d.]))"
    if found := re.match(rf"{number}\s*(?:[×·*⋅]|x(?= ))?\s*", text) or re.search(
        rf"\(?(?<=.){_TIMES}{number}\)?(?!\s*[A-Za-z])", text
    ):
        factor = 10.0 ** (int(found[1]) if found[1] else len(found[2]))
        text = text[: found.start()] + text[found.end() :]
    return text.strip(), base, factor, ambiguity


@lru_cache(maxsize=4096)
def parse_heading(original: str, role: str | None = None) -> Heading | None:
    """With a `role`, the sidecar has named the column, and the heading need not be understood.

    >>> parse_heading("10^3 p/Pa").to_si(2.5), round(parse_heading("ln(p/kPa)").to_si(0.0))
    (0.0025, 1000)
    >>> parse_heading("w1 (%)").to_si(0.2), round(parse_heading("ln_activity", "gamma_inf").to_si(2.4), 2)
    (0.002, 11.02)
    """
    whole = re.sub(r"\s*(\^[a-j]|[ᵃᵇᶜᵈ*†]+)$", "", _OF_THE_LIQUID.sub("(", plain_signs(original)).lstrip("# "))
    if not role and (not whole or len(whole) > 80 or not re.search(r"[^\W\d]", whole)):
        return None
    text, base, factor, ambiguity = _without_log_and_factor(whole)
    heading = _with_origin(original, text)
    if role and heading and FRACTION.fullmatch(role) and (heading.component or heading.role[1:] == "0"):
        heading = replace(heading, role=heading.role if heading.component else role, liquid="")
    elif role and (heading is None or heading.role != role):
        heading = _of_stated_role(original, text, role)
    if heading is None:
        return None
    if factor != 1 and heading.kind and "/" not in text:
        ambiguity = "authors use a power of ten beside a bracketed unit in both directions"
    if factor != 1 and base:
        ambiguity = "a factor with a logarithm may stand inside it or outside"
    heading = replace(heading, name="", calculated=False, measured=False) if role else heading
    return _once(replace(heading, base=base, factor=factor, problem=heading.problem or ambiguity))


def role_of_unit(unit: str) -> str | None:
    """The one measured quantity that has this unit."""
    roles = [role for role in _TOLD_BY_THEIR_UNIT if with_unit(Heading("", role), unit).unit]
    return roles[0] if len(roles) == 1 else None


def kind_of_unit(text: str) -> str | None:
    """Whether a heading that we do not know ends in a unit of temperature or of pressure."""
    for name, unit, set_off in name_unit_cuts(plain_signs(text)):
        for kind in ("temperature", "pressure") if name.strip() and (set_off or len(unit) > 1) else ():
            with suppress(InputError):
                if parse_unit(unit, kind):
                    return kind
    return None


def parse_quantity(number: str, unit: str, kind: str) -> float | None:
    """A value in a line of text, in SI units. None if the unit is not of this kind, or the number is ambiguous."""
    with suppress(InputError):
        if found := parse_unit(unit, kind):
            return Heading("", kind, found).to_si(parse_number(number, "." if "," not in number else None).value)
    return None
