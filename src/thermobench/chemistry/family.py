"""The chemical family under which a compound's scores are summarized."""

from functools import lru_cache

from thermobench.chemistry.lipids import chain_of
from thermobench.chemistry.structure import count, elements, molecule

HYDROXYL = "[OX2H][CX4]"
CARBOXYL = "[CX3](=O)[OX2H]"
ESTER = "[CX3](=O)[OX2][#6;!$(C=O)]"
_OXYGEN_FAMILIES = (
    ("acid", CARBOXYL, 2),
    ("ester", "[CX3;!$(C(O)(O)=O)](=O)[OX2][#6;!$(C=O)]", 2),
    ("alcohol", HYDROXYL, 1),
    ("phenol", "[OX2H]c", 1),
    ("ketone", "[#6][CX3](=O)[#6]", 1),
    ("aldehyde", "[CX3;H1,H2;!$(C-O)]=O", 1),
    ("ether", "[#8X2]([#6;!$(C=O)])[#6;!$(C=O)]", 1),
)
_HALOGENS = {"F", "Cl", "Br", "I"}
FAMILIES = (
    *("fatty_acid", "fatty_ester", "acylglycerol", "hydrocarbon", "polyol"),
    *(name for name, _, _ in _OXYGEN_FAMILIES),
    *("other_oxygenated", "halogenated", "sulfur_compound", "nitrogen_compound"),
    *("water", "salt", "inorganic", "other", "unidentified"),
)
ACIDS = ("fatty_acid", "acid")
ALCOHOLS = ("alcohol", "polyol")


def _oxygenated(smiles: str, oxygens: int) -> str:
    chain = chain_of(smiles)
    if chain and chain.carbons >= 4:
        return "fatty_ester" if chain.alkyl else "fatty_acid"
    esters = count(smiles, ESTER)
    backbone = count(smiles, "O[CH2;!R][CH1](O)[CH2]O")
    if backbone and esters and oxygens == 3 + esters:
        return "acylglycerol"
    for name, smarts, atoms in _OXYGEN_FAMILIES:
        if count(smiles, smarts) * atoms == oxygens:
            return "polyol" if name == "alcohol" and oxygens > 1 else name
    return "other_oxygenated"


@lru_cache(maxsize=16_384)
def family_of(smiles: str | None) -> str:
    """A fatty acid is unbranched with four carbons or more; a fatty ester is its n-alkyl ester.

    >>> [family_of(smiles) for smiles in ("CCCC(=O)O", "CC(=O)O", "CCCC(=O)OC", "OCCO")]
    ['fatty_acid', 'acid', 'fatty_ester', 'polyol']
    """
    if not smiles:
        return "unidentified"
    if "." in smiles and any(atom.GetFormalCharge() for atom in molecule(smiles).GetAtoms()):
        return "salt"
    atoms = elements(smiles)
    present = set(atoms)
    if atoms == {"H": 2, "O": 1}:
        return "water"
    if "C" not in present or (atoms["C"] == 1 and not present & {"H", *_HALOGENS}):
        return "inorganic"
    if "." in smiles or present - {"C", "H", "O", "N", "S", *_HALOGENS}:
        return "other"
    for name, marks in (("halogenated", _HALOGENS), ("sulfur_compound", {"S"}), ("nitrogen_compound", {"N"})):
        if present & marks:
            return name
    return _oxygenated(smiles, atoms["O"]) if "O" in present else "hydrocarbon"


def associates(smiles: str) -> bool:
    """Whether the vapor holds dimers or larger clusters: carboxylic acids, and hydrogen fluoride."""
    return bool(count(smiles, CARBOXYL)) or elements(smiles) == {"H": 1, "F": 1}


def is_nonpolar(smiles: str) -> bool:
    """For the methods that have a nonpolar branch: hydrocarbons, elements, CO2, CS2 and fully halogenated carbon."""
    atoms = elements(smiles)
    others = set(atoms) - {"C"}
    perhalogenated = len(others) == 1 and others <= _HALOGENS
    return len(atoms) == 1 or others == {"H"} or perhalogenated or atoms in ({"C": 1, "O": 2}, {"C": 1, "S": 2})
