"""Headings and titles in other languages, by the words in data/headings.csv."""

import re
import unicodedata
from functools import cache, lru_cache
from pathlib import Path

from thermobench.chemistry.names import translations

_GAP = r"[\s_'’-]*"
_LETTER = "[A-Za-z]"


def _squeezed(text: str) -> str:
    return re.sub(_GAP, "", text).casefold()


@cache
def _glossary() -> tuple[re.Pattern[str], dict[str, str]]:
    english = translations(Path(__file__).parent / "data" / "headings.csv")
    phrases = (_GAP.join(map(re.escape, re.split(r"[ '-]", one))) for one in sorted(english, key=len, reverse=True))
    # Chinese has no spaces between its words.
    patterns = (f"(?<!{_LETTER}){one}(?!{_LETTER})" if one.isascii() else one for one in phrases)
    return re.compile("|".join(patterns), re.I), {_squeezed(one): words for one, words in english.items()}


@lru_cache(maxsize=4096)
def in_english(text: str) -> str:
    """With each phrase that we know translated. The rest keeps its case, and loses its accents.

    >>> in_english("Presión de vapor del etanol"), in_english("乙醇的蒸气压")
    ('vapor pressure of etanol', '乙醇 of vapor pressure')
    """
    pattern, english = _glossary()

    def translated(found: re.Match[str]) -> str:
        words = english.get(_squeezed(found[0]), found[0])
        return words if found[0].isascii() else f" {words} "

    bare = "".join(letter for letter in unicodedata.normalize("NFD", text) if not unicodedata.combining(letter))
    return " ".join(pattern.sub(translated, bare).split())
