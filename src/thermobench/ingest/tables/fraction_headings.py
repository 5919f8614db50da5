"""Headings of fractions in words: `x`, `y_water`, `Liquid mole fraction METHANOL`, `x1 in the organic phase`."""

import re
from dataclasses import dataclass

from thermobench.chemistry.compound import Compound
from thermobench.ingest.tables.compound_names import is_common_name, named_compound
from thermobench.ingest.tables.languages import in_english


def _word(pattern: str) -> re.Pattern[str]:
    return re.compile(rf"(?<![a-z])(?:{pattern})(?![a-z])", re.I)


_SHARE = r"\.?[ -]?(?:frac(?:tions?)?\.?|(?=%)|percent(?:age)?|pct)"
_BASES = {
    "mole": _word(rf"(?:mole?|molar){_SHARE}|(?<=%) ?mole?|mol/mol"),
    "mass": _word(rf"(?:mass|weight|wt){_SHARE}|(?<=%) ?(?:by )?(?:mass|weight|wt)|w/w|m/m|kg/kg|g/g"),
    "volume": _word(rf"vol(?:ume)?{_SHARE}|(?<=%) ?(?:by )?vol(?:ume)?|v/v"),
}
_LETTERS = {"mole": "x", "mass": "w", "volume": "v", None: "z"}
_PERCENT = re.compile(r"%|percent|pct", re.I)
_ONE_OF_TWO_LIQUIDS = _word(
    r"organic|aqueous|org|aq|top|bottom|upper|lower|light|heavy|extract|raffinate|\S+[ -]rich"
    r"|(?:phase|liquid|layer) ?(?:II?|[12ab]|α|β|alpha|beta)"
)
_VAPOR, _LIQUID = _word("vapou?r|vap|gas"), _word("liquid[oa]?|liq")
_SYMBOL = re.compile(r"(?<![\w-])([xyw])(?=\d{0,2}(?![\w-]))", re.I)
_GLUED_SYMBOL = re.compile(r"([xyw])(\w{3,})")
_FILLERS = re.compile(r"(?<!\S)(?:of|in|the|de|en|phase|layer|component|composition)(?!\S)|-phase|%|[(\[]-*[)\]]", re.I)


@dataclass(frozen=True)
class Fraction:
    # As in `vocabulary.FRACTION`.
    letter: str
    basis: str | None
    is_percent: bool
    # Its component, by number or by name. It may have neither.
    number: int | None
    compound: Compound | None
    # The words for one of two liquids.
    liquid: str


def parse_fraction(heading: str) -> Fraction | None:
    """
    >>> [(one.letter, one.compound.name) for one in map(parse_fraction, ["x_water", "Ethanol in vapor (wt%)"])]
    [('x', 'water'), ('y', 'ethanol')]
    """
    text = in_english(heading).replace("_", " ")
    if (glued := _GLUED_SYMBOL.match(text)) and is_common_name(glued[2]):
        text = f"{text[0]} {text[1:]}"
    is_percent = bool(_PERCENT.search(text))

    def take(pattern: re.Pattern[str]) -> str:
        nonlocal text
        found, text = pattern.search(text), pattern.sub(" ", text)
        return found[0].lower() if found else ""

    bases = [basis for basis, pattern in _BASES.items() if take(pattern)]
    liquid, is_vapor, is_liquid = map(take, (_ONE_OF_TWO_LIQUIDS, _VAPOR, _LIQUID))
    if not (bases or is_percent or _SYMBOL.match(re.sub(r"^(\W|phase|layer)+", "", text))):
        return None
    symbol = take(_SYMBOL)
    if len(bases) > 1 or (is_liquid and (is_vapor or symbol == "y")):
        return None
    rest = " ".join(_FILLERS.sub(" ", _FILLERS.sub(" ", text).strip(" ,:;/()[]^")).split()).strip(" ,:;/()[]^")
    # What is left of a unit such as w_m_k. Looking it up would load the name tables.
    if re.match(r"[a-z] ", rest):
        return None
    number, compound = int(rest) if re.fullmatch(r"[1-9]\d?", rest) else None, named_compound(rest)
    # Alone, a w is as likely the acentric factor, and a percent sign a deviation.
    if not (number or compound) and (rest or not (bases or symbol in ("x", "y"))):
        return None
    basis = bases[0] if bases else "mass" if symbol == "w" else None
    letter = "y" if is_vapor or symbol == "y" else _LETTERS[basis] if basis else symbol or "z"
    return Fraction(letter, basis, is_percent, number, compound, liquid)
