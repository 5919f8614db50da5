"""All that the refitted methods for Tb, Tc, Pc and omega take from a structure, in a form that JSON keeps."""

from collections import Counter
from collections.abc import Callable, Mapping
from typing import NamedTuple

from thermobench._errors import DomainError
from thermobench.chemistry.groups.joback import joback_groups
from thermobench.chemistry.groups.marrero_pardillo import marrero_pardillo_groups
from thermobench.chemistry.structure import count, molecule, remembered


class RefitTerms(NamedTuple):
    """Where a method cannot divide the molecule, its reason stands in place of the counts."""

    joback_groups: Mapping[str, int] | str
    groups_and_bonds: Mapping[str, int] | str
    boiling_entropy: float


@remembered
def boiling_entropy(smiles: str) -> float:
    """87 + 0.35 tau + 15 HBP in J/(mol K), from the molecule's flexibility and hydrogen bonds.

    >>> round(boiling_entropy("CCCCCC"), 2), round(boiling_entropy("CCO"), 2)
    (88.05, 102.0)
    """
    mol = molecule(smiles)
    rings = [set(ring) for ring in mol.GetRingInfo().AtomRings()]
    systems = sum(not any(ring & earlier for earlier in rings[:at]) for at, ring in enumerate(rings))
    flexibility = (
        count(smiles, "[!R;!D1;^3,$([OX2])]") + 0.5 * count(smiles, "[!R;!D1;^2;!$([OX2])]") + 0.5 * systems - 1
    )
    return 87 + 0.35 * max(flexibility, 0) + 15 * (count(smiles, "[OX2H]") + 0.0625 * count(smiles, "[NX3;!H0]")) ** 0.5


def _groups_and_bonds(smiles: str) -> Counter[str]:
    groups, bonds = marrero_pardillo_groups(smiles)
    return groups + bonds


def _counts_or_reason(divide: Callable[[str], Counter[str]], smiles: str) -> Mapping[str, int] | str:
    try:
        return divide(smiles)
    except DomainError as error:
        return str(error)


def refit_terms(smiles: str) -> RefitTerms:
    """
    >>> terms = refit_terms("CCN")
    >>> terms.joback_groups["-NH2"], terms.groups_and_bonds
    (1, 'no groups for N')
    """
    return RefitTerms(
        _counts_or_reason(joback_groups, smiles), _counts_or_reason(_groups_and_bonds, smiles), boiling_entropy(smiles)
    )
