"""What a resolved name stands for."""

from collections.abc import Iterable
from dataclasses import dataclass

from rdkit import Chem

from thermobench.chemistry.family import family_of
from thermobench.chemistry.lipids import chain_of
from thermobench.chemistry.structure import usual_tautomer

UNIDENTIFIED_PREFIX = "name:"
# Between the components of a mixture, in its name and in its identifier.
SYSTEM_JOINER = " + "
# The length of an InChIKey's first block, which stereoisomers share.
SKELETON = 14


@dataclass(frozen=True)
class Compound:
    """A pure compound. One that a file names but nobody can identify has no InChIKey and no structure."""

    name: str
    inchikey: str | None = None
    smiles: str | None = None
    cas: str | None = None
    # In g/mol, of one that is unidentified, from the formula that its file states.
    stated_molar_mass: float | None = None

    @property
    def compound_id(self) -> str:
        return self.inchikey or UNIDENTIFIED_PREFIX + self.name.casefold().replace(SYSTEM_JOINER, "+")

    @property
    def family(self) -> str:
        return family_of(self.smiles)

    @property
    def shorthand(self) -> str | None:
        chain = chain_of(self.smiles) if self.smiles else None
        return chain.shorthand() if chain and chain.carbons >= 4 else None


def components_in(subject_ids: Iterable[str]) -> set[str]:
    """The identifiers of the compounds in some systems. A compound is its own only component."""
    return {key for subject in subject_ids for key in subject.split(SYSTEM_JOINER)}


def from_molecule(mol: Chem.Mol, name: str = "", cas: str | None = None) -> Compound:
    smiles = usual_tautomer(Chem.MolToSmiles(mol))
    return Compound(name or smiles, Chem.MolToInchiKey(mol) or None, smiles, cas)
