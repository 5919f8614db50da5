"""Whether a text that may be anything, such as a title or a cell, is a compound's name."""

import re
from functools import lru_cache

from thermobench._errors import CompoundError
from thermobench.chemistry.catalog import catalog
from thermobench.chemistry.compound import Compound
from thermobench.chemistry.identity import CAS_NUMBER, INCHIKEY, by_name, find, resolve
from thermobench.chemistry.lipids import parse_shorthand
from thermobench.chemistry.names import foreign_names, normalize
from thermobench.chemistry.refrigerants import parse_refrigerant

_ESTER = re.compile(r"(methyl|ethyl|propyl|butyl) ester of (?:the )?(.+ acid)")
# Shorter synonyms in the handbook are mostly trade names, which collide with words such as "Results".
_MIN_HANDBOOK_NAME = 8
_USUAL_SHORT_FORMS = re.compile(r"H2O|CO2|NH3|CH3OH|MeOH|EtOH|DMSO|DMF|THF|MTBE|EPA|DHA")


@lru_cache(maxsize=4096)
def named_compound(text: str) -> Compound | None:
    text = _ESTER.sub(r"\2 \1 ester", text)
    name = normalize(text)
    try:
        # A sheet's name cannot hold a colon, so C16:0 is written C16_0 or C16-0.
        shorthand = re.sub(r"(?<=\d)[_.-](?=\d$)", ":", text) if re.search(r"[cC]\d", text) else text
        if parse_shorthand(shorthand):
            return resolve(shorthand)
        is_code = any(pattern.fullmatch(text) for pattern in (CAS_NUMBER, INCHIKEY, _USUAL_SHORT_FORMS))
        if is_code or text.startswith("InChI=") or name in foreign_names() or parse_refrigerant(name):
            return find(text)
        compound = by_name(text.replace("_", " ")) if re.search(r"[^\W\d]{3}", text) else None
    except CompoundError:
        return None
    trusted = compound and (len(text) >= _MIN_HANDBOOK_NAME or compound.name == text.lower())
    return compound if compound and (trusted or (compound.compound_id in catalog().by_key and len(text) > 3)) else None


def is_common_name(text: str) -> bool:
    """Without a look at the name tables, which take long to load."""
    return normalize(text) in catalog().by_name or bool(_USUAL_SHORT_FORMS.fullmatch(text))


def drawn_compound(text: str) -> Compound | None:
    """Of a SMILES."""
    try:
        return find(f"smiles:{text}") if " " not in text else None
    except CompoundError:
        return None
