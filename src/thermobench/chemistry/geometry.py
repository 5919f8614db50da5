"""Double bonds whose geometry a structure leaves open."""

from rdkit import Chem

from thermobench.chemistry.compound import Compound
from thermobench.chemistry.identity import from_structure
from thermobench.chemistry.structure import molecule

# A double bond in a ring of this many atoms is cis unless the structure says otherwise.
_LARGEST_CIS_RING = 10


def _has_two_sides(atom: Chem.Atom) -> bool:
    """Not the middle of an allene, nor an end that holds only isotopes of hydrogen."""
    return atom.GetSymbol() == "C" and atom.GetTotalDegree() == 3 and atom.GetDegree() > 1


def _open_bonds(mol: Chem.Mol) -> list[int]:
    bonds = (
        mol.GetBondWithIdx(one.centeredOn)
        for one in Chem.FindPotentialStereo(mol)
        if one.type == Chem.StereoType.Bond_Double and one.specified != Chem.StereoSpecified.Specified
    )
    return [
        bond.GetIdx()
        for bond in bonds
        if all(_has_two_sides(atom) for atom in (bond.GetBeginAtom(), bond.GetEndAtom()))
        and not 0 < mol.GetRingInfo().MinBondRingSize(bond.GetIdx()) <= _LARGEST_CIS_RING
    ]


def _with_geometry(smiles: str, bonds: list[int], geometry: Chem.BondStereo) -> Compound:
    mol = Chem.Mol(molecule(smiles))
    for bond in map(mol.GetBondWithIdx, bonds):
        ends = bond.GetBeginAtomIdx(), bond.GetEndAtomIdx()
        beside = (
            next(atom.GetIdx() for atom in mol.GetAtomWithIdx(end).GetNeighbors() if atom.GetIdx() not in ends)
            for end in ends
        )
        bond.SetStereoAtoms(*beside)
        bond.SetStereo(geometry)
    Chem.SetDoubleBondNeighborDirections(mol)
    return from_structure(Chem.MolFromSmiles(Chem.MolToSmiles(mol)), smiles)


def geometric_isomers(smiles: str | None) -> list[Compound]:
    """With every open double bond cis, and with every one trans. There are none if the structure leaves none open.

    >>> [one.name for one in geometric_isomers("CCCCCCCCC=CCCCCCCCC(=O)O")], geometric_isomers("C=CC")
    (['oleic acid', 'elaidic acid'], [])
    """
    if not smiles or "=" not in smiles or "." in smiles or not (bonds := _open_bonds(Chem.Mol(molecule(smiles)))):
        return []
    return [_with_geometry(smiles, bonds, one) for one in (Chem.BondStereo.STEREOCIS, Chem.BondStereo.STEREOTRANS)]
