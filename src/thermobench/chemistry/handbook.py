"""The offline name and structure tables of `chemicals`, with guards against their loose synonyms."""

import re
from functools import lru_cache
from typing import Any

from rdkit import Chem

from thermobench._errors import CompoundError
from thermobench.chemistry.compound import Compound, from_molecule
from thermobench.chemistry.name_tables import search_cas, search_formula, search_inchikey, search_name
from thermobench.chemistry.names import readable
from thermobench.chemistry.structure import parse_formula

_ISOMER_PREFIXES = (
    *(f"{place}-" for place in ("1", "2", "3", "4", "o", "m", "p", "1,1", "1,2", "1,3", "1,4")),
    *("1,2,3-", "1,2,4-", "1,3,5-", "1,1,1-", "1,1,2-", "2,3-", "2,4-", "alpha-", "beta-"),
    *("cis-", "trans-", "(z)-", "(e)-"),
)
_ROOM_K = 293.15
FLASH_POINT_TABLES = ("IEC 60079-20-1 (2010)", "NFPA 497 (2008)", "Serat DIPPR (2017)")
# The tables list thousands of drug codes and trade names: to them, MP is mercaptopurine and PEG is a monomer.
_ABBREVIATION = re.compile(r"[a-z]{1,5}|[^aeiouy\W\d]+")
# A locant has at most two digits, and stands beside a word.
_CODE = re.compile(r".*\d{3}.*|.* (no\.? ?|[a-z]{1,3}-)?\d+[a-z]?|(?=.*\d)(?!(.*[a-z]){6}).*")
_SAFE_ABBREVIATION = re.compile("dmso|dmf|dmac|thf|mtbe|etbe|nmp|mek|mibk|dcm|meoh|etoh|mdea|hfip|pgmea?|hmpa")
_WORDS, _SEARCHED_SYNONYMS = re.compile(r"[a-z][a-z ]{5,29}"), 12
_STATED_GEOMETRY = re.compile(r"\b(cis|trans)\b|\((\d*[ez],?)+\)")


def _usual_name(record: Any) -> str:
    names = (name for name in (record.common_name, record.iupac_name) if name and not re.search(r"[$;]", name))
    return readable(next((name for name in names if not _CODE.fullmatch(name)), record.formula))


@lru_cache(maxsize=16_384)
def _compound(record: Any) -> Compound | None:
    mol = Chem.MolFromInchi(f"InChI=1S/{record.InChI}") if record and record.InChI else None
    return None if mol is None else from_molecule(mol, _usual_name(record), record.CASs)


def by_cas(cas: str) -> Compound | None:
    return _compound(search_cas(cas))


def by_inchikey(inchikey: str) -> Compound | None:
    return _compound(search_inchikey(inchikey))


def by_formula(formula: str) -> Compound | None:
    return _compound(search_formula(formula))


def by_written_formula(text: str) -> Compound | None:
    """A formula as chemists write it, such as NH3 or CH3OH, where the tables list it among a compound's names."""
    record = search_name(text.lower()) or search_formula(text)
    fits = record and not record.charge and parse_formula(record.formula) == parse_formula(text)
    return _compound(record) if fits and (parse_formula(text)["C"] < 2 or text.lower() in record.synonyms) else None


def cas_of(inchikey: str) -> str | None:
    record = search_inchikey(inchikey)
    return record.CASs if record else None


def plain_synonyms(inchikey: str) -> list[str]:
    """The first few that are words alone. The tables list the most used first, and codes and trade names later."""
    record = search_inchikey(inchikey)
    names = (name.lower() for name in (record.synonyms[:_SEARCHED_SYNONYMS] if record else ()))
    return [name for name in names if _WORDS.fullmatch(name) or _SAFE_ABBREVIATION.fullmatch(name)]


def by_name(name: str) -> Compound | None:
    """`name` is normalized. A synonym that stands for several isomers, or for another geometry, is refused."""
    record = search_name(name)
    if not record or record.charge:
        return None
    if _CODE.fullmatch(name):
        raise CompoundError(f"{name.upper()!r} is a catalog's code or a trade name: give the chemical name")
    is_its_own_name = name in (record.common_name, record.iupac_name)
    is_safe = is_its_own_name or _SAFE_ABBREVIATION.fullmatch(name)
    if _ABBREVIATION.fullmatch(name) and not is_safe:
        raise CompoundError(
            f"{name.upper()!r} is an abbreviation, which may stand for several things: give the full name"
        )
    # A record without geometry is the right answer to a name without one, so only its skeleton is compared.
    compared = 14 if "-UHFFFAOYSA-" in record.InChI_key else 27
    isomers = {
        other.InChI_key[:compared]: prefix + name
        for prefix in reversed(() if is_its_own_name else _ISOMER_PREFIXES)
        if (other := search_name(prefix + name)) and other.formula == record.formula
    }
    if len(isomers) > 1 and record.InChI_key[:compared] in isomers:
        raise CompoundError(f"{name!r} names several isomers", sorted(isomers.values()))
    if _STATED_GEOMETRY.search(name) and "-UHFFFAOYSA-" in record.InChI_key:
        raise CompoundError(f"{name!r} states a geometry that the name tables lack: give its SMILES or InChI")
    return _compound(record)


def dipole_moment(cas: str | None) -> float:
    """In debye, from the tables of measurements only; NaN if they lack it."""
    from chemicals import dipole

    values = (dipole.dipole_moment(cas, method) for method in ("CCCBDB", "MULLER", "POLING") if cas)
    return next((value for value in values if value is not None), float("nan"))


def _crc_table(kind: str) -> Any:
    """By its file, as `miscdata.CRC_organic_data` would load six other tables with it."""
    from chemicals import miscdata

    return miscdata.data_source(f"Physical Constants of {kind} Compounds.csv")


def density(cas: str | None) -> float:
    """Of the liquid near 20 °C in kg/m3, from the CRC Handbook; NaN if it lacks one.

    The table has lost its temperatures. What is no liquid at 20 °C was measured at another: methyl palmitate at 75 °C.
    """
    if cas == "7732-18-5":
        from chemicals.iapws import iapws95_rhol_sat

        return float(iapws95_rhol_sat(_ROOM_K))
    table = _crc_table("Organic")
    if cas not in table.index or table.at[cas, "Tm"] > _ROOM_K or table.at[cas, "Tb"] < _ROOM_K:
        return float("nan")
    return float(table.at[cas, "rho"])


def flash_point(cas: str | None) -> tuple[float, str] | None:
    """In K, with the table that gave it."""
    from chemicals import safety

    return next(
        ((value, method) for method in FLASH_POINT_TABLES if cas and (value := safety.T_flash(cas, method))), None
    )
