"""Spelling: one form for comparing names, foreign names in English, and an index's names as people write them."""

import re
import unicodedata
from functools import cache
from pathlib import Path

from thermobench._datafiles import read_rows

_GREEK = {"α": "alpha", "β": "beta", "γ": "gamma", "δ": "delta"}
_DOTTED_GREEK = re.compile(r"\.(alpha|beta|gamma|delta|epsilon|omega)\.", re.I)
SPELLING = (
    (r"^acido (.+)ico$", r"\1ic acid"),
    (r"^alcool (.+)ilico$", r"\1il alcohol"),
    (r"^(.+)ato de (.+)il[ao]$", r"\2il \1ate"),
    (r"aldeido$", "aldehyde"),
    (r"cetona$", "@"),
    (r"^a@$", "acetone"),
    (r" ?@$", " ketone"),
    (r"(an|en|on)[oa]$", r"\1e"),
    (r"ino$", "yne"),
    (r"ina$", "ine"),
    (r"met(?=il|an|ox)", "meth"),
    (r"(?<![a-z])(di|tri|tetra|iso)?et(?=il|an|en|ox|er|yn)", r"\1eth"),
    (r"(?<=il|ro|mo)et(?=il|an|en)", "eth"),
    (r"(?<=eth|rop|but|ent|hex|ept|oct|non|dec|fen|vin|enz)il", "yl"),
    (r"\bestear", "stear"),
    (r"\bformiate", "formate"),
    *{
        "ciclo": "cyclo",
        "clor": "chlor",
        "fen": "phen",
        "naft": "naphth",
        "hidr": "hydr",
        "oxi": "oxy",
    }.items(),
    *{"glic": "glyc", "xilen": "xylen", "terc-": "tert-", "butir": "butyr", "mirist": "myrist"}.items(),
    *{"capril": "capryl", "araquid": "arachid", "been": "behen", "pirid": "pyrid", "furane": "furan"}.items(),
)


def normalize(name: str) -> str:
    """Lower case, no accents, one kind of dash and space, Greek letters spelled out."""
    text = unicodedata.normalize("NFKD", name).casefold()
    if not text.isascii():
        text = "".join(_GREEK.get(letter, letter) for letter in text if not unicodedata.combining(letter))
        text = re.sub(r"[‐-―−]", "-", text)
    return " ".join(_DOTTED_GREEK.sub(r"\1", text).split())


def translations(path: Path) -> dict[str, str]:
    """From a file with a column for each language: the English of each normalized foreign text."""
    return {
        normalize(text): row["english"]
        for row in read_rows(path)
        for language, texts in row.items()
        for text in texts.split("|")
        if text and language != "english"
    }


@cache
def foreign_names() -> dict[str, str]:
    return translations(Path(__file__).parent / "data" / "foreign_names.csv")


def to_english(name: str) -> str:
    """A normalized name, translated, or respelled by rule. It counts only if a table then holds it exactly.

    >>> [to_english(name) for name in ("acetato de butila", "2-metil-1-propanol", "ciclohexano")]
    ['butyl acetate', '2-methyl-1-propanol', 'cyclohexane']
    """
    if name in foreign_names():
        return foreign_names()[name]
    name = name.replace("ciclo-hex", "ciclohex")
    for spelling, english in SPELLING:
        name = re.sub(spelling, english, name)
    return name


def readable(name: str) -> str:
    """A name from an index, which puts the parent first and dots around Greek letters, in its usual order.

    >>> [readable(name) for name in ("2-heptanol, 2-methyl-", "hexanoic acid, hexyl ester", ".gamma.-valerolactone")]
    ['2-methyl-2-heptanol', 'hexyl hexanoate', 'gamma-valerolactone']
    """
    name = _DOTTED_GREEK.sub(r"\1", name).replace("(.+-.)-", "")
    if ester := re.fullmatch(r"(\w+)ic acid, ([\w-]+yl) ester", name):
        return f"{ester[2]} {ester[1]}ate"
    if named_by_class := re.fullmatch(r"(ether|sulfide|ketone), (\w+yl \w+yl)", name):
        return f"{named_by_class[2]} {named_by_class[1]}"
    if inverted := re.fullmatch(r"(\S+), (\S+(?:yl|o|oxy|\)))-?", name):
        parent, substituents = inverted.groups()
        return substituents + ("" if parent[0].islower() else "-") + parent
    if stereo := re.fullmatch(r"(\S+), (\(\w+\)-)", name):
        return stereo[2] + stereo[1].lower()
    return name
