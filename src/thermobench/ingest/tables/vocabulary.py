"""What people call each column: in lower case, without accents, spaces or signs."""

import re
from functools import lru_cache

from thermobench._declarations import (
    KINEMATIC_VISCOSITY,
    MOLAR_ENERGY,
    MOLAR_MASS,
    PRESSURE,
    PROPERTIES,
    TEMPERATURE,
    Dimension,
    Kind,
    properties_of,
)
from thermobench.chemistry.names import normalize
from thermobench.ingest.tables.languages import in_english

# By role: the units that the quantity needs (None for a pure number), and its headings.
QUANTITIES: dict[str, tuple[Dimension | None, str]] = {
    "temperature": (TEMPERATURE, "t temp temperature tsat θ"),
    **{one.role: (one.dimension, one.headings) for one in PROPERTIES.values() if one.role},
    "uncertainty": (PRESSURE, "up ucp uncertainty pressureuncertainty"),
    "molar_mass": (MOLAR_MASS, "m mw mm molarmass molecularweight"),
    "tm": (
        TEMPERATURE,
        "tm tfus tmelt mp meltingpoint meltingtemperature freezingpoint",
    ),
    "fusion_enthalpy": (
        MOLAR_ENERGY,
        "hfus dhfus dfush dfushm dhm enthalpyoffusion fusionenthalpy heatoffusion",
    ),
    "kinematic_viscosity": (KINEMATIC_VISCOSITY, "kinematicviscosity"),
    **{f"{one.role}_uncertainty": (one.dimension, "") for one in properties_of(Kind.LIQUID)},
    "t_min": (TEMPERATURE, "tmin"),
    "t_max": (TEMPERATURE, "tmax"),
    **{letter: (None, f"{letter} c{place}") for place, letter in enumerate("abcdefg", start=1)},
}
LIQUID_ROLES = (*(one.role for one in properties_of(Kind.LIQUID)), "kinematic_viscosity")
# By role: the headings that mean it only with one of its units.
_SYMBOLS = {
    **{one.role: one.symbols for one in properties_of(Kind.LIQUID)},
    "kinematic_viscosity": "nu ν v viscosity visc",
    **{
        f"{one.role}_uncertainty": " ".join(
            ["u uncertainty", *(f"u{word}" for word in (one.symbols + " " + one.headings).split())]
        )
        for one in properties_of(Kind.LIQUID)
    },
}
# These words have other meanings too, such as a freezing point or a heat content. They count where a text agrees.
_NEEDS_CONTEXT = {
    **dict.fromkeys(("fp", "tfp", "pf"), re.compile("flash|fulgor", re.I)),
    **dict.fromkeys(("enthalpy", "hv"), re.compile(r"vapori[sz]|evapor|latent|\bchange\b", re.I)),
    **dict.fromkeys(("activitycoefficient", "gamma"), re.compile("solute|dilut|idac|∞", re.I)),
}
_GENERAL_PRESSURES = ("p", "pres", "press", "pressure", "p0")
_LABELS = {
    "compound": "compound compoundname name substance component chemical fattyacid",
    "mixture": "mixture system blend",
    "cas": "cas casno casnumber casrn",
    "smiles": "smiles",
    "inchi": "inchi",
    "inchikey": "inchikey",
    "doi": "doi",
    "citation": "citation reference ref source",
    "dataset": "dataset series",
    "phase": "phase state",
    "crystal": "crystal polymorph",
    "supercooled": "supercooled subcooled",
    "change": "change",
    "origin": "origin",
    "method": "method",
    "basis": "basis base",
    "fixed": "fixed",
    "convention": "convention",
    "temperature_unit": "temperatureunit tunit",
    "pressure_unit": "pressureunit punit",
}
IDENTIFIERS = ("smiles", "inchi", "inchikey", "compound", "cas")
_ROLES = {word: role for role, words in _LABELS.items() for word in words.split()}
_ROLES |= {word: role for role, (_, words) in QUANTITIES.items() for word in words.split()}
_SLOT = r"(?P<slot>\d{1,2}|solute|solvent)"
# As in smiles_2, and as in solute_smiles or component_2_smiles.
_IN_A_SLOT = (re.compile(rf"(?P<what>[a-z]*?){_SLOT}"), re.compile(rf"(?:compound|component)?{_SLOT}(?P<what>[a-z]+)"))
# x liquid mole, y vapor mole, w mass and v volume fraction; z takes its basis from elsewhere.
FRACTION = re.compile(r"([xywvz])_?(\d{1,2})(?:_?(a|b|i|ii|alpha|beta))?")
_LIQUIDS = {None: "", "a": "_a", "i": "_a", "alpha": "_a", "b": "_b", "ii": "_b", "beta": "_b"}
_MEASURED = re.compile(r"(experimental|expt?l?|obs|observed|measured)$|^(experimental|measured|exp)")
_CALCULATED = re.compile(
    r"(calculated|estimated|calcd?|cal|model|pred|predicted|fit|fitted)$|^(calculated|predicted|estimated|calc)"
)


def is_numeric(role: str) -> bool:
    return role in QUANTITIES or bool(FRACTION.fullmatch(role))


def _word(name: str) -> str:
    return re.sub(r"[^\w∞]|_", "", normalize(in_english(name).replace("∆", "Δ").replace("Δ", "d")))


def roles_by_unit(name: str) -> list[str]:
    """Those that a symbol may stand for. Its unit tells which."""
    word = _MEASURED.sub("", _word(name.replace("µ", "μ")))
    return [
        role for role, symbols in _SYMBOLS.items() if word in symbols.split() and not name.startswith(("Δ", "∆", "δ"))
    ]


def is_marked_measured(name: str) -> bool:
    return bool(_MEASURED.search(_word(name)))


def context_needed(name: str) -> re.Pattern[str] | None:
    return _NEEDS_CONTEXT.get(_MEASURED.sub("", _word(name)))


def is_any_pressure(name: str) -> bool:
    """Whether the name leaves open what pressure it is."""
    return _MEASURED.sub("", _word(name)) in _GENERAL_PRESSURES


def _role(word: str) -> str | None:
    if fraction := FRACTION.fullmatch(word):
        return f"{fraction[1]}{fraction[2]}{_LIQUIDS[fraction[3]]}"
    for found in filter(None, (pattern.fullmatch(word) for pattern in _IN_A_SLOT)):
        if (role := _ROLES.get(found["what"] or "compound")) in IDENTIFIERS and not word.isdigit():
            return f"{role}_{found['slot']}"
    return _ROLES.get(word)


@lru_cache(maxsize=4096)
def role_of(name: str) -> tuple[str, bool] | None:
    """A column's role, and whether its name says that it was calculated.

    >>> role_of("Pvap_exp"), role_of("P calc"), role_of("Componente 2")
    (('pressure', False), ('pressure', True), ('compound_2', False))
    """
    # A sign, a ratio or a power makes it another quantity.
    if re.match(r"1\s*/|-|exp\s*\(", name) or re.search(r"[%‰]|\^\s*-?[1-9]", name):
        return None
    word = _word(name)
    for candidate, calculated in (
        (word, False),
        (_MEASURED.sub("", word), False),
        (_CALCULATED.sub("", word), True),
    ):
        if role := _role(candidate):
            return role, calculated
    return None
