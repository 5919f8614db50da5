"""What a column that we do not read may mean for the columns that we do."""

import re
from enum import Enum

from thermobench.chemistry.names import normalize
from thermobench.ingest.tables.compound_names import named_compound
from thermobench.ingest.tables.headings import kind_of_unit
from thermobench.ingest.tables.languages import in_english
from thermobench.ingest.tables.numbers import plain_signs
from thermobench.ingest.tables.titles import MIXTURE_WORDS, OTHER_PROPERTY_WORDS


class Clue(Enum):
    HARMLESS = "changes nothing"
    OTHER_PROPERTY = "holds another property"
    SECOND_COMPONENT = "points to a second component"
    TEMPERATURE = "holds a temperature too"
    PRESSURE = "holds a pressure too"
    UNKNOWN = "is not understood"


FROM_ELSEWHERE = re.compile(
    r"(calcd?|calculated|pred(icted)?|model|fit(ted)?|corr|lit(erature)?|antoine|nrtl|wilson|uni(fac|quac)|joback)\b"
)
_ABOUT_A_VALUE = re.compile(
    # Uncertainties and deviations
    r"^(10+\s*(\^-?\d+)?\s*[·x×*]?\s*)?(u[cr]?\s*[(_]|u$|[σδ∆±]|delta|sigma|d[pt]\b|s\(|\(p.*-.*p)"
    r"|(?<![a-z])(uncert|incert|err(or|o)?\b|dev|desvio|resid|std|sd\b|a?ard\b|aad\b|rd\b|rms|r\^?2\b|diff|toleran)"
    rf"|{FROM_ELSEWHERE.pattern}|purity|pureza"
)
_BOOKKEEPING = re.compile(
    r"(n|no|nr|num(ber)?|#|id|index|row|item|entry|run|point|ponto|trial|test|ensaio|rep(licate)?|sample|amostra|lot|batch"
    r"|date|data|time|tempo|hora|year|ano|operator|analyst|author|autor|lab|instrument|apparatus|supplier|status|flag"
    r"|notes?|notas?|comments?|remarks?|obs|observ\w+|description|formula|family|class|type|synonyms?|title|journal|url"
    r"|unnamed: \d+|carbons?|nc|n.?points|points|grade|equation)\b.{0,20}"
    r"|t\s*[/(\[]\s*(s|min|h).?|1(000)?\s*k?/\s*t\b.*"
)
# What follows from a mixture's columns, and constants that tables print beside those that we take.
_DERIVED = re.compile(
    r"(ln|log)?[\s_(]*(gamma|alpha|phi)[\s_]*\d{0,2}\)?|(g|v)\^?_?e\b.*|k_?\d|(z|v|rho|d)_?c\b.*|dipole.*"
)
_OTHER_SYMBOLS = re.compile(
    r"(10\^?-?\d\s*)?(ρ|rho|d|η|eta|μ|ν|n_?d|n20|c_?[pv],?m?|v_?m?|[hsu]|λ|κ|ε|c|w|u)\s*[/(\[].*[/·.^].*|n_?d(20)?|ρ"
    r"|.*(k?g\s*[/·. ]\s*(c?m\^?-?3|m?l\b)|pa\s*[·. *]\s*s\b|\bcp\b|\bcst\b|m\s*/\s*s"
    r"|n/m\b|j\s*/\s*\(?k?g|j\s*/\s*\(?mol.{1,3}k).*"
)
# As the NIST WebBook heads the columns of the saturated liquid and vapor.
_OF_ONE_PHASE = re.compile(r"\([lv], ")
_FUSION = re.compile(
    r"t_?(m|f|fp|fus|tp|t|melt\w*|g)\b.*|(mp|fp|pf|m\.p\.)\b.*|.*(melting|freezing|triple|fusao|fusion).*"
)
_COMPOSITION = re.compile(
    r"^(10+\s*(\^-?\d+)?\s*)?[xywz]('|\*|\s*\(.*|[\s_,].*|\d.*|[ab]|)$|^(ph|i|salinity)$|%|frac|fracao|conc|molal|molar(ity|idade)"
    r"|content|teor|composi|loading|humid|\bsalt|\bsal\b|additive|solute|solvent|ionic|brix|ppm|\bwt\b"
    r"|mol\s*[/·. ]\s*(kg|l\b|dm)|g\s*/\s*(kg|l\b|100)|(?<!\bn)(?<!\bmn)[(\[/]m?m[)\]]?$"
)


def _names_a_compound(text: str) -> bool:
    name = re.sub(r"^[cmnpxyw][_ (]|\s*[(\[/].*|\)$", "", text)
    return bool(named_compound(name) or re.fullmatch(r"(Li|Na|K|Mg|Ca)(Cl|Br|I|OH)\d?|H2O|CO2", name))


def clue_of(heading: str) -> Clue:
    """
    >>> [clue_of(text).name for text in ("u(p)/kPa", "m (mol/kg)", "density (kg/m3)", "Damptryk (mmHg)", "Farbe")]
    ['HARMLESS', 'SECOND_COMPONENT', 'OTHER_PROPERTY', 'PRESSURE', 'UNKNOWN']
    """
    text = normalize(in_english(plain_signs(heading)).replace("Δ", "∆")).lstrip("# ") or "#"
    spaced = text.replace("_", " ")
    if _ABOUT_A_VALUE.search(text) or _ABOUT_A_VALUE.search(spaced):
        return Clue.HARMLESS
    if (OTHER_PROPERTY_WORDS.search(spaced) and not _FUSION.fullmatch(spaced)) or _OF_ONE_PHASE.search(text):
        return Clue.OTHER_PROPERTY
    if _COMPOSITION.search(text) or MIXTURE_WORDS.search(spaced):
        return Clue.SECOND_COMPONENT
    if _FUSION.fullmatch(spaced) or _DERIVED.fullmatch(text):
        return Clue.HARMLESS
    if kind := kind_of_unit(heading):
        return Clue[kind.upper()]
    if _BOOKKEEPING.fullmatch(spaced):
        return Clue.HARMLESS
    if _OTHER_SYMBOLS.fullmatch(text):
        return Clue.OTHER_PROPERTY
    return Clue.SECOND_COMPONENT if _names_a_compound(heading) else Clue.UNKNOWN
