"""A choice of compounds: by family, by name, by a SMARTS pattern and by size."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

from thermobench.chemistry.compound import Compound
from thermobench.chemistry.family import FAMILIES
from thermobench.chemistry.lipids import chain_of
from thermobench.chemistry.series import ALKANOL, member_of
from thermobench.chemistry.structure import elements, molecule, pattern

ALL, SELECTION = "all", "selection"


def _is_fatty_alcohol(compound: Compound) -> bool:
    member = member_of(compound.smiles)
    return member is not None and member.kind == ALKANOL


def _is_ester_of(alkyl_carbons: int) -> Callable[[Compound], bool]:
    def is_such(compound: Compound) -> bool:
        chain = chain_of(str(compound.smiles)) if compound.family == "fatty_ester" else None
        return chain is not None and chain.alkyl == alkyl_carbons

    return is_such


# Each is a part of a stored family.
SUBFAMILIES = {"fatty_alcohol": _is_fatty_alcohol, "methyl_ester": _is_ester_of(1), "ethyl_ester": _is_ester_of(2)}
FAMILY_NAMES = (*SUBFAMILIES, *FAMILIES)


@dataclass(frozen=True)
class Selection:
    """A compound is selected if it meets every condition. Limits include their ends."""

    family: str = ALL
    compounds: tuple[Compound, ...] = ()
    smarts: str | None = None
    carbons: tuple[float, float] | None = None
    # In Pa. It limits the points, not the compounds.
    pressures: tuple[float, float] | None = None

    @property
    def label(self) -> str:
        """The family, if nothing narrows it."""
        return self.family if self == Selection(self.family) else SELECTION

    def holds(self, compound: Compound) -> bool:
        """
        >>> [Selection("fatty_alcohol", carbons=(8, 18)).holds(Compound("", smiles="C" * n + "O")) for n in (6, 8)]
        [False, True]
        """
        if self.compounds and all(compound.compound_id != one.compound_id for one in self.compounds):
            return False
        if self.family in FAMILY_NAMES and not self._is_in_family(compound):
            return False
        if compound.smiles is None:
            return not (self.smarts or self.carbons)
        if self.carbons and not self.carbons[0] <= elements(compound.smiles).get("C", 0) <= self.carbons[1]:
            return False
        return not self.smarts or molecule(compound.smiles).HasSubstructMatch(pattern(self.smarts))

    def _is_in_family(self, compound: Compound) -> bool:
        return SUBFAMILIES[self.family](compound) if self.family in SUBFAMILIES else compound.family == self.family

    def holds_system(self, components: Sequence[Compound]) -> bool:
        """A list selects the mixtures among its compounds. Anything else selects the mixtures that hold one."""
        held = map(self.holds, components)
        return all(held) if len(self.compounds) > 1 else any(held)
