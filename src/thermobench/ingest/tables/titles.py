"""What a title, a heading, a note or a sheet's name says of the rows that it goes with. A name is matched whole."""

import re
from dataclasses import dataclass, field

from thermobench.chemistry.compound import Compound
from thermobench.chemistry.names import normalize
from thermobench.ingest.reading import DOI, find_doi
from thermobench.ingest.tables.compound_names import named_compound
from thermobench.ingest.tables.headings import parse_quantity
from thermobench.ingest.tables.languages import in_english
from thermobench.ingest.tables.numbers import plain_signs
from thermobench.ingest.tables.plain_words import PLAIN_WORDS

BOTH_PHASES = "both"
UNTITLED = "(none, though the columns to its left have one)"
MIXTURE_WORDS = re.compile(
    r"\b(mix(tures?|ed)|misturas?|blends?|binar(y|ies|io)|ternar\w+|aq(ueous|uosa)?|solutions?|soluc\w+|brine"
    r"|dissolved|dilut\w+|containing|contendo|azeotrop\w+|(wt|mol|vol|mass)\.? ?%|molal\w*|mol ?/ ?(kg|l))(?![a-z])"
    r"|\s\+\s|\w\+\w|\(2\)"
)
OTHER_PROPERTY_WORDS = re.compile(
    r"densi|viscosi|heat capac|specific (heat|volume|grav)|molar volume|\bvolume \(|sound|refract|refra[cç]"
    r"|surface tension|conductiv|permittiv|compressib|entropy|internal energy|\benthalpy \(|diffus|solubilit"
    r"|solid.liquid|melting|freezing|\bpvt\b"
)
# The tables that a title may name.
_KINDS = {
    "vapor_pressure": r"vapou?r.pressure|saturat\w+ pressure|sublimation|press\w+ de vapor|boiling|ebulic",
    "bubble_point": r"vapou?r.{1,3}liquid|\bvle\b|\belv\b|liquido.vapor|bubble|boiling|ebulic|\b[pt].?x.?y\b",
    "binodal": r"liquid.{1,3}liquid|\blle\b|\bell\b|liquido.liquido|binodal|cloud.point|mutual solub",
    "tie_line": r"tie.?lines?",
    "liquidus": r"solid.{1,3}liquid|\bsle\b|solido.liquido|liquidus",
}
_SOLID = re.compile(r"subli?ma|\bsolid[oa]?s?\b(?!.liquid)|cr[iy]stal|\((cr|s)\)|^(cr|s)( [iv]+)?$|\bice\b")
_LIQUID = re.compile(
    r"(?<!solid.)\bliquid[oa]?s?\b|(sub|super|under)-?cooled|\((l|liq)\)|^(l|liq)$|vapou?r \w* ?and sublim|and vapou?r"
)
_CAPTION = re.compile(
    r"(table|tab\.|quadro|sheet|planilha|series|set|run)\s*(s?\d+[a-z]?(\.\d+)?|[ivx]+\b|(?=:))[\s.:)-]*", re.I
)
_CONTINUED = re.compile(r"\bcont(inued|inuacao|'d|\.)")
_HARMLESS = re.compile(
    r"uncertaint|incertez|\bu[cr]?\s*\(\w+\)|^(date|data:|operator|analyst|apparatus|instrument|purity|pureza|supplier|generated"
    r"|exported|printed|page|copyright|©)|^(log10|ln) ?\(p\) =|^[pt] = [a-z ]+\(\w+\)$"
)
_AUTHOR = r"[A-ZÀ-Ý][\w'’-]+,?(?: ?[A-Z]\.)*"
_CITATION = re.compile(
    r"(?i:source|ref(?:erence)?|fonte|data from|quelle|fuente|taken from)[.:]?\s+(.+)"
    rf"|((?!(?:Jan|Feb|Ma[ry]|Apr|Ju[nl]|Aug|Sep|Oct|Nov|Dec)\w*\s+\d)"
    rf"(?:[A-Z]\. ?)*{_AUTHOR}(?:[,;]? (?:and |& |e )?{_AUTHOR})*"
    r"(?: et al\.?)?,? \(?(?:18|19|20)\d\d\)?(?:[.,;:] .*)?)\.?"
)
_NUMBER = r"\(?([-+]?\d+(?:[.,]\d+)?(?:[eE][-+]?\d+)?)(?:\s*±\s*[\d.,]+)?\)?"
_UNIT = r"([°º]\s?[CF]|[A-Za-zµ]{1,5})(?![\w/·^])"
_SYMBOL = r"(?<![\w(])(?:(?i:temperatur[ea]|pressure|press[aã]o)|[TtPp])"
_VALUE = re.compile(
    rf"{_SYMBOL}\s*[/(\[]\s*(\S{{1,5}}?)[)\]]?\s*[=:,]\s*{_NUMBER}|(?:{_SYMBOL}\s*[=:]?\s*|\b(?:at|and|a|e)\s+|^){_NUMBER}[\s,]*{_UNIT}"
)
_RANGE = re.compile(
    rf"(?:from|between|de|entre)?\s*(?:{_SYMBOL}\s*=\s*)?\(?[\d.]+\s*(?:K|°C)?\s*(?:to|a|-|and|,)\s+[\d.]+\)?\s*{_UNIT}"
)
# A journal's caption names the two phases as if they were components, and ends in its footnote's mark.
_TWO_PHASES = re.compile(r"\(?\b(vapou?r|liquid|solid) ?\+ ?(liquid|vapou?r)\b\)?", re.I)
_FOOTNOTE_MARK = re.compile(r"(?<=[\w)])(\s*\^[a-j](,[a-j])*| [a-d](,[a-j])*|\s*[ᵃᵇᶜᵈ†‡]+)$")
_CLASS_OF_COMPOUNDS = re.compile(
    r"(?<!\S)(?:(?:two|three|four|five|six|some|fatty(?: acid)?|(?:un)?saturated|methyl|ethyl|organic|linear) )*"
    r"(?:[n1]-)?(?:acids|alcohols|alkanols|esters|alkanes|hydrocarbons|ketones|amines|compounds|solvents|liquids)\b",
    re.I,
)
_MAX_LENGTH = 300


@dataclass(frozen=True)
class Statement:
    line: int
    text: str
    # One compound, or a mixture's components in their order.
    compounds: tuple[Compound, ...] = ()
    phase: str | None = None
    origin: str | None = None
    doi: str | None = None
    citation: str | None = None
    # The temperature or the pressure of all its rows, in SI units.
    fixed: dict[str, float] = field(default_factory=dict)
    kinds: frozenset[str] = frozenset()
    of_a_mixture: bool = False
    of_another_property: bool = False
    # Whether it names a class of compounds, such as "fatty alcohols".
    of_several: bool = False
    # A caption starts a new table, whatever else it says.
    is_caption: bool = False
    is_understood: bool = True

    def describe(self) -> str:
        parts = [" + ".join(one.name for one in self.compounds), self.phase, self.origin, self.doi, self.citation]
        parts += [f"{name} {value:g} {'K' if name == 'temperature' else 'Pa'}" for name, value in self.fixed.items()]
        return ", ".join(filter(None, parts)) or ("changes nothing" if self.is_understood else "not understood")


def phase_named(text: str) -> str | None:
    solid, liquid = (bool(words.search(normalize(in_english(text)))) for words in (_SOLID, _LIQUID))
    return BOTH_PHASES if solid and liquid else "solid" if solid else "liquid" if liquid else None


def _take_fixed(text: str) -> tuple[str, dict[str, float]]:
    """The text without its temperatures and pressures, and those of them that are the only one of their kind."""
    found: dict[str, set[float]] = {"temperature": set(), "pressure": set()}

    def taken(match: re.Match[str]) -> str:
        number, unit = match[2] or match[3], match[1] or match[4]
        for kind, values in found.items():
            if (value := parse_quantity(number, unit, kind)) is not None:
                values.add(value)
                return " "
        return match[0]

    rest = _VALUE.sub(taken, _RANGE.sub(" ", re.sub(r"(?i)atmospheric pressure", "p = 101325 Pa", text)))
    return rest, {kind: values.pop() for kind, values in found.items() if len(values) == 1}


def _is_filler(word: str) -> bool:
    bare = normalize(word).strip(".,:;()[]{}/-")
    return all(not part or part in PLAIN_WORDS for part in re.split("[-/]", bare))


def _whole_name(text: str) -> Compound | None:
    """The compound that all of the text names, once known words are taken from its two ends."""
    # What follows in brackets may be a CAS number or a purity.
    words = re.sub(r"\s*\((CAS|\d[\d.]* ?%|\d+-\d|[wx] ?[=>]|purity|[>≥]).*?\)", "", text).split()
    first = next((at for at, word in enumerate(words) if not _is_filler(word)), len(words))
    last = max((at + 1 for at, word in enumerate(words) if not _is_filler(word)), default=0)
    return named_compound(" ".join(words[first:last]).strip(",:;.{}")) if first < last else None


def _compounds(text: str) -> tuple[Compound, ...]:
    """Components are in the order of their numbers, where they have any."""
    parts = re.split(r"\s*\+\s*(?!\))|(?<=\(\d\))\s*(?:[-/,]|and|e|in|with)\s*(?=.*\(\d\))", text)
    if len(parts) == 1:
        if whole := _whole_name(text):
            return (whole,)
        parts = re.split(r"\s+(?:in|em)\s+", text) if re.search(r"(?i)dilu", text) else []
        parts = parts[-2:] if all(map(_is_filler, " ".join(parts[:-2]).split())) else []
    numbers = [int(found[1]) if (found := re.search(r"\((\d)\)", part)) else at + 1 for at, part in enumerate(parts)]
    names = [re.sub(r"\(\d\)", " ", part) for part in parts]
    named = [_whole_name(name) or _whole_name(re.sub(r"(^|\s)[({]|[)}](\s|$)", " ", name)) for name in names]
    if len(parts) < 2 or not all(named) or sorted(numbers) != list(range(1, len(parts) + 1)):
        return ()
    return tuple(one for _, one in sorted(zip(numbers, named, strict=True), key=lambda pair: pair[0]) if one)


def _origin(text: str) -> str | None:
    calculated = re.search(r"calculated|calculad|predicted|smoothed|extrapolated|estimated", text)
    return "calculated" if calculated and not re.search(r"experiment|measured|medid", text) else None


def read_statement(line: int, original: str) -> Statement:
    """
    >>> read_statement(1, "Table 2. Vapor pressure of the methyl ester of lauric acid").describe()
    'methyl laurate'
    >>> read_statement(1, "VLE of water (2) + ethanol (1) at T = 50 °C").describe()
    'ethanol + water, temperature 323.15 K'
    """
    text, doi = plain_signs(original)[:_MAX_LENGTH].strip("#*:. "), find_doi(original)
    if doi:
        text = re.sub(r"(?i)[(\[]?(https?://(dx\.)?doi\.org/|doi[:\s]*)?" + DOI.pattern, " ", text).strip(" ,;:.")
    cited, text = _CITATION.fullmatch(text), _TWO_PHASES.sub(r"\1-\2", in_english(text))
    words = normalize(text)
    if _HARMLESS.search(words) and not _CAPTION.match(text):
        return Statement(line, original, doi=doi)
    caption = _CAPTION.match(text)
    rest, fixed = _take_fixed(_FOOTNOTE_MARK.sub("", text[caption.end() :]) if caption else text)
    compounds = _compounds(rest)
    if cited and not (compounds or caption or fixed):
        return Statement(line, original, doi=doi, citation=cited[1] or cited[2])
    unnamed = _CLASS_OF_COMPOUNDS.sub(" ", rest)
    understood = bool(compounds) or all(map(_is_filler, unnamed.split()))
    kinds = frozenset(kind for kind, pattern in _KINDS.items() if re.search(pattern, words))
    return Statement(
        line,
        original,
        compounds,
        phase_named(rest.strip()),
        _origin(words),
        doi,
        fixed=fixed,
        kinds=kinds,
        of_a_mixture=len(compounds) > 1 or (not compounds and bool(MIXTURE_WORDS.search(words) or "in water" in words)),
        of_another_property=bool(OTHER_PROPERTY_WORDS.search(words)) and not kinds,
        of_several=unnamed != rest,
        is_caption=bool(caption) and not _CONTINUED.search(words),
        is_understood=understood or (bool(doi) and not caption),
    )
