"""Refrigerants by their numbers."""

import re
from functools import cache
from pathlib import Path

from thermobench._datafiles import read_rows
from thermobench._errors import CompoundError

_NUMBER = re.compile(
    r"(?:r|refrigerant|freon|genetron|forane|suva|h?c?fc|hc?fo|hc|pfc|(?P<ether>hfe))[- ]?"
    r"(?P<number>(?:[ce]-?)?\d{2,4}(?:[a-z]{1,4}\d?)?(?: ?\([ez]\))?)"
)
_BLEND = re.compile(r"[45]\d\d[a-z]?|729")


def _key(number: str) -> str:
    return re.sub(r"[-() ]", "", number.lower())


@cache
def listed_refrigerants() -> dict[str, dict[str, str]]:
    return {_key(row["number"]): row for row in read_rows(Path(__file__).parent / "data" / "refrigerants.csv")}


def parse_refrigerant(name: str) -> dict[str, str] | None:
    """The name and SMILES that a normalized text such as `r-134a` stands for; None if it is no such number.

    >>> parse_refrigerant("hfc-125")["name"]
    'pentafluoroethane'
    """
    if not (found := _NUMBER.fullmatch(name)):
        return None
    key, listed = ("e" if found["ether"] else "") + _key(found["number"]), listed_refrigerants()
    if key in listed:
        return listed[key]
    if _BLEND.fullmatch(key):
        raise CompoundError(f"{name.upper()!r} is a mixture: name its pure components")
    alike = [f"R{row['number']}" for other, row in listed.items() if re.fullmatch(rf"{key}[a-z]+", other)]
    raise CompoundError(f"{name.upper()!r} is no refrigerant that we list: give its name or SMILES", alike)
