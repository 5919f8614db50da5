"""A phase's mole fractions, from any of the ways in which ThermoML states a composition.

Each statement is one linear equation in the amounts: `so much of a compound = value * so much of some others`.
"""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from thermobench._arrays import Array
from thermobench._errors import InputError
from thermobench.chemistry.compound import Compound
from thermobench.ingest.mixtures import grams_per_mole, mole_fractions
from thermobench.ingest.thermoml.datasets import Quantity


class _Ratio(NamedTuple):
    of: str
    per: str
    # Whose amount the value is relative to: `all`, the `solvent`, or the solvent's `other` component.
    among: str


_PLAIN = {"Mole fraction": "mole", "Mass fraction": "mass"}
_IN_SOLVENT = "Solvent: "
_RATIOS = {
    "Mole fraction": _Ratio("mol", "mol", "all"),
    "Mass fraction": _Ratio("kg", "kg", "all"),
    "Molality, mol/kg": _Ratio("mol", "kg", "solvent"),
    "Amount ratio of solute to solvent": _Ratio("mol", "mol", "solvent"),
    "Mass ratio of solute to solvent": _Ratio("kg", "kg", "solvent"),
    "Solvent: Mole fraction": _Ratio("mol", "mol", "solvent"),
    "Solvent: Mass fraction": _Ratio("kg", "kg", "solvent"),
    "Solvent: Molality, mol/kg": _Ratio("mol", "kg", "other"),
    "Solvent: Amount ratio of component to other component of binary solvent": _Ratio("mol", "mol", "other"),
    "Solvent: Mass ratio of component to other component of binary solvent": _Ratio("kg", "kg", "other"),
}
COMPOSITIONS = frozenset(_RATIOS)
# The mole fractions, and how far the given ones are from adding up to one.
Composition = tuple[list[float], float]


@dataclass(frozen=True)
class _Fractions:
    """Plain fractions of all the compounds, or of all but one."""

    compounds: list[Compound]
    quantities: list[Quantity | None]
    basis: str

    def __call__(self, values: Mapping[Quantity, float]) -> Composition | None:
        return mole_fractions(self.compounds, [values[one] if one else None for one in self.quantities], self.basis)


@dataclass(frozen=True)
class _Equations:
    """For each quantity, `own - value * among` times the amounts is zero."""

    quantities: list[Quantity]
    own: Array
    among: Array

    def __call__(self, values: Mapping[Quantity, float]) -> Composition | None:
        stated, size = np.array([[values[one]] for one in self.quantities]), self.own.shape[1]
        equations = np.concatenate([np.ones((1, size)), self.own - stated * self.among])
        amounts, _, rank, _ = np.linalg.lstsq(equations, [1.0] + [0.0] * len(stated))
        if rank < size:
            return None
        if min(amounts := amounts.tolist()) < -1e-9:
            raise InputError("the composition is impossible: an amount comes out negative")
        total = sum(map(abs, amounts))
        return [round(abs(amount) / total, 12) for amount in amounts], 0.0


def _equations(stated: list[Quantity], compounds: Mapping[str, Compound]) -> _Equations | None:
    solutes = {quantity.compound for quantity in stated if not quantity.name.startswith(_IN_SOLVENT)}

    def total(keys: set[str], unit: str) -> list[float]:
        return [
            (grams_per_mole(one) / 1000 if unit == "kg" else 1.0) if key in keys else 0.0
            for key, one in compounds.items()
        ]

    sides = []
    for quantity in stated:
        ratio, own = _RATIOS[quantity.name], {quantity.compound}
        solvent = set(quantity.solvent) or set(compounds) - solutes
        among = {"all": set(compounds), "solvent": solvent, "other": solvent - own}[ratio.among]
        if not among or (quantity.name.startswith(_IN_SOLVENT) and not own < solvent):
            return None
        sides.append((total(own, ratio.of), total(among, ratio.per)))
    return _Equations(stated, *np.swapaxes(sides, 0, 1))


class Compositions:
    """Of one set of compounds, by the file's keys. Many states have the same quantities, which are sorted out once."""

    def __init__(self, compounds: Mapping[str, Compound]) -> None:
        self._compounds = compounds
        self._ways: dict[tuple[str, tuple[Quantity, ...]], _Fractions | _Equations | None] = {}

    def _way(self, phase: str, quantities: tuple[Quantity, ...]) -> _Fractions | _Equations | None:
        compounds = self._compounds
        stated = [one for one in quantities if one.phase == phase and one.name in _RATIOS and one.compound in compounds]
        for name, basis in _PLAIN.items():
            given = {quantity.compound: quantity for quantity in stated if quantity.name == name}
            if len(given) >= len(compounds) - 1:
                return _Fractions(list(compounds.values()), list(map(given.get, compounds)), basis)
        return _equations(stated, compounds) if len(stated) >= len(compounds) - 1 else None

    def of(self, values: Mapping[Quantity, float], phase: str) -> Composition | None:
        """None if the values do not fix it."""
        if (key := (phase, tuple(values))) not in self._ways:
            self._ways[key] = self._way(*key)
        return way(values) if (way := self._ways[key]) else None
