"""Numbers as they are printed in papers and typed into spreadsheets."""

import re
import unicodedata
from collections.abc import Iterable
from functools import lru_cache
from typing import NamedTuple

from thermobench._errors import InputError

Cell = str | float
BLANKS = ("", "-", "--", "–", "—", "na", "n/a", "n.a.", "nd", "n.d.", "null", "none", "nan", "#n/a")

_SUPERSCRIPTS = str.maketrans("⁰¹²³⁴⁵⁶⁷⁸⁹⁻⁺", "0123456789-+")
_BRACKETS = str.maketrans("【】〔〕", "[]()")
_PLAIN = re.compile(r"[-+]?(\d+\.?\d*|\.\d+)([eE][-+]?\d+)?", re.ASCII)
# Digits may stand in groups of three on either side of the mark, as in 12 345.678 9.
_DECIMALS = r"[.,](?:\d{3}(?: \d{3})*(?: \d{1,2})?|\d*)"
_DIGITS = rf"(?:(?:\d{{1,3}}(?:[ ']\d{{3}})+|\d+)(?:{_DECIMALS})?|\d[\d.,]*|[.,]\d+)"
# Signs such as ℃ and ㎪, subscript digits, and the full-width forms of East Asian keyboards.
_COMPATIBLE = re.compile("[℃℉\u212a₀-₉\u3380-\u33df\uff01-\uff5e]+")
_EXPONENT = r"(?:[eEdD]|\s*[×xX·*⋅]\s*10\s*(?:\^|\*\*|(?=[-+])))\(?([-+]?\d{1,3})\)?|\s*[×xX·⋅]\s*10(\d)"
_NUMBER = re.compile(
    rf"(?P<open>\()?(?P<sign>[-+]?) ?(?P<digits>{_DIGITS})(?: ?\((?P<last>\d{{1,3}})\))?(?P<own>{_EXPONENT})?"
    rf"(?:\s*(?:±|\+/-|\+-)\s*(?P<spread>{_DIGITS}))?(?(open)\))(?P<power>{_EXPONENT})?"
    r"(?:\s*\^?(?:[a-jᵃᵇᶜᵈᵉᶠ](?:,[a-j])*|[*†‡]+|\[[a-j]\]|\([a-j]\)))?",
    re.ASCII,
)
_GROUPED = {mark: re.compile(rf"[1-9]\d{{0,2}}(\{mark}\d{{3}})+") for mark in ".,"}
_OTHER = {".": ",", ",": "."}


class AmbiguousNumberError(InputError):
    pass


class Number(NamedTuple):
    value: float
    uncertainty: float | None = None


def plain_signs(text: str) -> str:
    """One kind of minus, bracket and space, and superscript powers written with a caret."""
    text = _COMPATIBLE.sub(lambda run: unicodedata.normalize("NFKC", run[0]), text).translate(_BRACKETS)
    # TeX prints a degree as a raised ring.
    text = re.sub(r"\^?[◦∘] ?(?=[CF])", "°", text)
    text = re.sub("[⁰¹²³⁴⁵⁶⁷⁸⁹⁻⁺]+", lambda run: "^" + run[0].translate(_SUPERSCRIPTS), text)
    return re.sub(r"\s", " ", re.sub("[−‐-―]", "-", text)).replace("’", "'").strip()


def _match(text: str) -> re.Match[str] | None:
    # Spreadsheets keep a number as text behind an apostrophe.
    found = _NUMBER.fullmatch(plain_signs(text).removeprefix("'")) if len(text) < 80 else None
    # Brackets without an uncertainty mean a negative number to some, an extrapolated one to others.
    return None if found and found["open"] and not found["spread"] else found


@lru_cache(maxsize=1024)
def looks_numeric(cell: Cell) -> bool:
    return not isinstance(cell, str) or bool(_PLAIN.fullmatch(cell) or _match(cell))


def footnote_mark(cell: Cell) -> str | None:
    """The letter or sign after a number."""
    found = re.search(r"(?<=[\d)])\s*[\^(\[]?([a-jᵃᵇᶜᵈ]|[*†‡]+)[)\]]?$", cell) if isinstance(cell, str) else None
    return unicodedata.normalize("NFKD", found[1]) if found else None


def _proven_mark(digits: str) -> str | None:
    """The decimal mark, if these digits can be read in only one way."""
    marks = [letter for letter in digits if letter in ".,"]
    if len(set(marks)) == 2:
        return marks[-1]
    if len(marks) > 1:
        return _OTHER[marks[0]] if _GROUPED[marks[0]].fullmatch(digits) else None
    return marks[0] if marks and not _GROUPED[marks[0]].fullmatch(digits) else None


def proven_marks(cells: Iterable[Cell]) -> set[str]:
    """The decimal marks that some cell proves: 2,5 proves the comma, 1,013 proves nothing."""
    marks = set()
    for cell in cells:
        if isinstance(cell, str) and (("," in cell) or ("." in cell and "." not in marks)) and (found := _match(cell)):
            marks |= {_proven_mark(part) for part in (found["digits"], found["spread"]) if part}
    return {mark for mark in marks if mark}


def _decimal(digits: str, mark: str | None) -> str:
    mark, digits = _proven_mark(digits) or mark, re.sub("[ ']", "", digits)
    if digits.isdigit():
        return digits
    if mark is None:
        raise AmbiguousNumberError(f"{digits!r} may have a decimal mark or a thousands separator")
    whole, _, fraction = digits.partition(mark)
    if (not (whole + "0").isdigit() and not _GROUPED[_OTHER[mark]].fullmatch(whole)) or not (fraction + "0").isdigit():
        raise InputError(f"{digits!r} is not a number")
    return f"{whole.replace(_OTHER[mark], '')}.{fraction}"


def _power(text: str | None) -> int:
    found = re.fullmatch(_EXPONENT, text or "")
    return int(found[1] or found[2]) if found else 0


def parse_number(cell: Cell, mark: str | None) -> Number:
    """`mark` is the decimal mark to assume where the digits leave it open, or None to refuse them.

    >>> parse_number("2.5×10-3", "."), parse_number("12,34(5)", None)
    (Number(value=0.0025, uncertainty=None), Number(value=12.34, uncertainty=0.05))
    """
    if not isinstance(cell, str) or (mark == "." and _PLAIN.fullmatch(cell)):
        return Number(float(cell))
    found = _match(cell)
    if not found:
        cause = "is a limit or an approximation, not a value" if cell[:1] in "<>≤≥~≈" else "is not a number"
        raise InputError(f"{cell!r} {cause}" if cell else "the value is missing")
    if found["own"] and found["power"] and not found["spread"]:
        raise InputError(f"{cell!r} is not a number")
    power = _power(found["own"] or found["power"])
    if power and re.fullmatch(r"\d[.,]\d+", found["digits"]):
        mark = found["digits"][1]
    digits = _decimal(found["digits"], mark)
    value = float(f"{found['sign']}{digits}e{power}")
    if found["spread"]:
        return Number(value, float(f"{_decimal(found['spread'], mark)}e{_power(found['power'])}"))
    if found["last"]:
        return Number(value, float(f"{found['last']}e{power - len(digits.partition('.')[2])}"))
    return Number(value)
