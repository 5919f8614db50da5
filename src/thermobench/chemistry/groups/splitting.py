"""Divide a molecule so that every heavy atom is in exactly one group."""

from collections import Counter
from collections.abc import Hashable, Iterable
from functools import cache
from typing import TypeVar

from thermobench._errors import DomainError
from thermobench.chemistry.structure import matches, molecule

Group = TypeVar("Group", bound=Hashable)
_MAX_ATOMS = 400

ESTER = "[CX3;!$(C(O)O)](=O)[OX2H0;$(O(C)[#6;!$(C=O)])]"
KETONE = "[CX3;$(C(=O)([#6])[#6])]=O"
ETHER = "[OX2H0;!$(O[#6]=O);!$(O[!#6])]"


def assign(smiles: str, patterns: Iterable[tuple[Group, str]]) -> list[tuple[Group, tuple[int, ...]]]:
    """Each group with its atoms. An earlier pattern wins unless it would leave an atom without a group."""
    mol = molecule(smiles)
    if mol.GetNumAtoms() > _MAX_ATOMS:
        raise DomainError(f"more than {_MAX_ATOMS} heavy atoms")
    candidates = [
        (group, atoms, sum(1 << atom for atom in atoms))
        for group, smarts in patterns
        for atoms in sorted(matches(smiles, smarts))
    ]
    holding: list[set[int]] = [set() for _ in range(mol.GetNumAtoms())]
    for _, atoms, mask in candidates:
        for atom in atoms:
            holding[atom].add(mask)
    if not all(holding):
        raise DomainError(f"no group holds one of its {mol.GetAtomWithIdx(holding.index(set())).GetSymbol()} atoms")

    @cache
    def coverable(free: int) -> bool:
        if not free:
            return True
        lowest = (free & -free).bit_length() - 1
        return any(coverable(free ^ mask) for mask in holding[lowest] if mask & free == mask)

    free = (1 << mol.GetNumAtoms()) - 1
    if not coverable(free):
        raise DomainError("its atoms cannot be divided among the method's groups")
    chosen = []
    for group, atoms, mask in candidates:
        if mask & free == mask and coverable(free ^ mask):
            free ^= mask
            chosen.append((group, atoms))
    return chosen


def split(smiles: str, patterns: Iterable[tuple[Group, str]]) -> Counter[Group]:
    return Counter(group for group, _ in assign(smiles, patterns))
