"""Spelling: one form for comparing names, and Portuguese names in English."""

import re
import unicodedata

_GREEK = {"α": "alpha", "β": "beta", "γ": "gamma", "δ": "delta"}
_WHOLE_NAMES = {
    "agua": "water",
    "amonia": "ammonia",
    "glicerina": "glycerol",
    "cloroformio": "chloroform",
    "eter etilico": "diethyl ether",
    "eter dietilico": "diethyl ether",
    "etilenoglicol": "ethylene glycol",
    "propilenoglicol": "propylene glycol",
    "dioxido de carbono": "carbon dioxide",
}
_SPELLING = (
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
    return " ".join(re.sub(r"\.(alpha|beta|gamma|delta)\.", r"\1", text).split())


def to_english(name: str) -> str:
    """A normalized Portuguese name respelled by rule. It counts only if a table then holds it exactly.

    >>> [to_english(name) for name in ("acetato de butila", "2-metil-1-propanol", "ciclohexano")]
    ['butyl acetate', '2-methyl-1-propanol', 'cyclohexane']
    """
    if name in _WHOLE_NAMES:
        return _WHOLE_NAMES[name]
    name = name.replace("ciclo-hex", "ciclohex")
    for spelling, english in _SPELLING:
        name = re.sub(spelling, english, name)
    return name
