"""From whatever a person wrote to exactly one compound, or to suggestions."""

import difflib
import re
from collections import defaultdict
from dataclasses import replace
from functools import cache, lru_cache

from rdkit import Chem

from thermobench._errors import CompoundError
from thermobench.chemistry import handbook
from thermobench.chemistry.acylglycerols import parse_acylglycerol
from thermobench.chemistry.catalog import catalog
from thermobench.chemistry.compound import Compound, from_molecule
from thermobench.chemistry.lipids import parse_shorthand
from thermobench.chemistry.names import foreign_names, normalize, to_english
from thermobench.chemistry.refrigerants import parse_refrigerant
from thermobench.chemistry.structure import formula, heavy_atoms, parse_formula

CAS_NUMBER = re.compile(r"\d{2,7}-\d\d-\d")
INCHIKEY = re.compile(r"(?:INCHIKEY=)?([A-Z]{14}-[A-Z]{10}-[A-Z])")
_FORMULA = re.compile(r"([A-Z][a-z]?\d*)+")
_MIXTURE = re.compile(
    r"\b(oils?|oleo de|biodiesel|diesel|gasolin[ea]|kerosene|querosene|naphtha|petroleum|mixture|mistura|blend"
    r"|solution|tallow|wax|turpentine|spirits?|isomers)\b| \+ "
    r"|^(air|fame|faee|vinegar|formalin|brine|paraffin|(hexane|heptane|pentane|xylene|cresol)s|natural gas)$"
)
POLYMER = re.compile(
    r"\bpol[iy]|polymer|\b(m?peg|ppg|pdms|pvc|nylon|teflon|carbowax|macrogol|tween|cellulose|starch|lignin|resin|rubber)"
    r"(\b|\d)"
)
_MIXTURE_PARTS = {"biodiesel": ("methyl oleate", "methyl linoleate", "methyl palmitate")}
# Longer than any real identifier, and short enough for RDKit and difflib to stay quick.
_MAX_LENGTH = 2000


def cas_is_valid(cas: str) -> bool:
    """
    >>> cas_is_valid("57-10-3"), cas_is_valid("57-10-4")
    (True, False)
    """
    if not CAS_NUMBER.fullmatch(cas):
        return False
    *digits, check = map(int, cas.replace("-", ""))
    return sum(place * digit for place, digit in enumerate(reversed(digits), start=1)) % 10 == check


def _known(compound: Compound) -> Compound:
    """The catalog's entry for the same structure, so that a compound has one name."""
    return catalog().by_key.get(compound.compound_id, compound)


def from_structure(mol: Chem.Mol | None, text: str, name: str = "") -> Compound:
    if mol is None or not mol.GetNumAtoms():
        raise CompoundError(f"{text!r} is not a valid structure")
    compound = from_molecule(mol, name)
    if compound.inchikey is None:
        raise CompoundError(f"{text!r} is not one definite structure")
    if compound.inchikey in catalog().by_key or name:
        return _known(compound)
    if len(Chem.GetMolFrags(mol)) > 1 and not any(atom.GetFormalCharge() for atom in mol.GetAtoms()):
        raise CompoundError(f"{text!r} is a mixture, not a pure compound", str(compound.smiles).split("."))
    listed = handbook.by_inchikey(compound.inchikey)
    return replace(compound, name=listed.name) if listed else compound


def _by_cas(cas: str) -> Compound:
    if not cas_is_valid(cas):
        raise CompoundError(f"CAS number {cas} fails its check digit")
    compound = catalog().by_cas.get(cas) or handbook.by_cas(cas)
    if compound is None:
        raise CompoundError(f"CAS number {cas} is not in the offline tables: give the SMILES or InChI")
    return _known(compound)


def _in_catalog(name: str) -> Compound | None:
    names = catalog().by_name
    return names.get(name) or names.get(name.removeprefix("n-")) or names.get(to_english(name))


def by_name(text: str) -> Compound | None:
    name = normalize(text)
    if compound := _in_catalog(name):
        return compound
    if refrigerant := parse_refrigerant(name):
        return from_structure(Chem.MolFromSmiles(refrigerant["smiles"]), text, refrigerant["name"])
    if compound := parse_acylglycerol(text, name) or parse_acylglycerol(
        "", to_english(name).replace("estear", "stear")
    ):
        return _known(compound)
    if _MIXTURE.search(name):
        parts = _MIXTURE_PARTS.get(name) or (name.split(" + ") if " + " in name else ())
        raise CompoundError(f"{text!r} is a mixture: name its pure components", parts)
    if POLYMER.search(name):
        raise CompoundError(f"{text!r} is a polymer, not one pure compound: for a definite oligomer, give its SMILES")
    compound = handbook.by_name(foreign_names().get(name, name)) or handbook.by_name(to_english(name))
    return _known(compound) if compound else None


def _by_smiles(text: str) -> Compound | None:
    mol = None if " " in text else Chem.MolFromSmiles(text)
    if mol is None:
        return None
    compound = from_structure(mol, text)
    # Only a short run of letters can also be a formula (CO) or an acronym (PS, OOO).
    if re.fullmatch("[A-Z]{2,4}", text) and ("C" not in text or re.search("[PB]", text)):
        raise CompoundError(
            f"{text!r} may be an abbreviation: give the full name, or write smiles:{text} for that structure"
        )
    if text.isalpha() and 1 < len(text) <= 4 and len(set(text)) == len(text):
        other = handbook.by_formula(text)
        if other and other.inchikey != compound.inchikey and heavy_atoms(str(other.smiles)) > 1:
            raise CompoundError(f"{text!r} is ambiguous", [f"{compound.name} (smiles:{text})", other.name])
    return compound


def _by_formula(text: str) -> Compound | None:
    """Only a formula with at most one carbon is taken to fix a structure, and only a well-known one."""
    atoms = parse_formula(text) if _FORMULA.fullmatch(text) else {}
    # Capitals alone, as in KI or HF, are as likely an acronym. One symbol alone may be an atom or its molecule.
    if not atoms or (text.isalpha() and (len(atoms) < 2 or text.isupper()) and text not in ("HF", "HI", "HCN", "KOH")):
        return None
    isomers = [c.name for c in catalog().by_key.values() if formula(str(c.smiles)) == text]
    if re.match(r"C\d+H", text):
        raise CompoundError(f"{text!r} is a formula, which does not fix a structure", sorted(isomers)[:6])
    if len(isomers) == 1:
        return catalog().by_name[normalize(isomers[0])]
    listed = handbook.by_written_formula(text)
    return _known(listed) if listed else None


@lru_cache(maxsize=16_384)
def find(text: str) -> Compound | None:
    """As `resolve`, but None for an unknown name: its suggestions take long to find."""
    text = text.strip()
    if not text or len(text) > _MAX_LENGTH:
        raise CompoundError("no compound is named" if not text else f"a name of {len(text)} characters is too long")
    if text.lower().startswith("inchi="):
        return from_structure(Chem.MolFromInchi(text), text)
    if text.lower().startswith("smiles:"):
        return from_structure(Chem.MolFromSmiles(text[7:].strip()), text)
    if key := INCHIKEY.fullmatch(text.upper()):
        if compound := catalog().by_key.get(key[1]) or handbook.by_inchikey(key[1]):
            return compound
        raise CompoundError(f"InChIKey {key[1]} is not in the offline tables: give the SMILES or InChI")
    if CAS_NUMBER.fullmatch(text):
        return _by_cas(text.lstrip("0"))
    if chain := parse_shorthand(text):
        return from_structure(Chem.MolFromSmiles(chain.smiles()), text)
    return _in_catalog(normalize(text)) or _by_smiles(text) or _by_formula(text) or by_name(text)


def resolve(text: str) -> Compound:
    """Find a compound by name, CAS number, InChI, InChIKey, SMILES or lipid shorthand.

    >>> resolve("C18:1").name
    'oleic acid'
    """
    if compound := find(text := text.strip()):
        return compound
    close = difflib.get_close_matches(to_english(normalize(text)), catalog().by_name, n=5, cutoff=0.7)
    suggestions = list(dict.fromkeys(catalog().by_name[name].name for name in close))
    raise CompoundError(f"unknown compound {text!r}", suggestions)


def cas_number(compound: Compound) -> str | None:
    """The catalog's CAS number, else the handbook's for exactly this structure."""
    listed = catalog().by_key.get(compound.compound_id)
    if listed and listed.cas:
        return listed.cas
    cas = handbook.cas_of(compound.inchikey) if compound.inchikey else None
    # The handbook files some cis and trans isomers under the structure without geometry.
    return None if cas in catalog().by_cas else cas


@cache
def _catalog_names() -> dict[str, list[str]]:
    names = defaultdict(list)
    for name, compound in catalog().by_name.items():
        names[compound.compound_id].append(name)
    return names


def names_of(compound: Compound) -> list[str]:
    """Normalized texts that `resolve` takes for exactly this compound, however they are capitalized."""

    def leads_back(text: str) -> bool:
        try:
            return (found := find(text)) is not None and found.compound_id == compound.compound_id
        except CompoundError:
            return False

    listed = handbook.by_inchikey(compound.inchikey) if compound.inchikey else None
    # A shorter name could be a SMILES or a formula in other capitals.
    words = [
        name for name in (compound.name, listed and listed.name) if name and len(name) > 5 and name != compound.smiles
    ]
    others = map(normalize, filter(None, (*words, compound.shorthand, cas_number(compound))))
    return sorted({*_catalog_names().get(compound.compound_id, ()), *filter(leads_back, others)})
