"""The vapor over a liquid: an ideal gas of single molecules and of pairs of acids.

This is the chemical theory of Marek and Standart, Collect. Czech. Chem. Commun. 19 (1954) 1074. Two unlike acids pair
with K_ij = 2 sqrt(K_i K_j), as chance would have it, so all the pairs together exert (sum of sqrt(K_i) p_i)^2.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from thermobench._arrays import Array
from thermobench._units import PRESSURE
from thermobench.models.mixtures.saturation import Saturation

_NEWTON_STEPS = 30


@dataclass(frozen=True)
class Vapor:
    """At the temperatures of some states. Arrays are (states, components), and may have further leading axes."""

    # Of each pure liquid: the pressure of its single molecules.
    fugacity: Array
    # The square root of each component's K in 1/Pa; None where there is no acid.
    pairing: Array | None = None

    @classmethod
    def of(cls, pressures: Array, constants: Array) -> "Vapor":
        """From the saturation pressures, and each K."""
        if not constants.any():
            return cls(pressures)
        return cls(2 * pressures / (1 + np.sqrt(1 + 4 * constants * pressures)), np.sqrt(constants))

    def __getitem__(self, states: Any) -> "Vapor":
        return Vapor(self.fugacity[states], None if self.pairing is None else self.pairing[states])

    def over(self, activities: Array) -> tuple[Array, Array]:
        """The pressure, and each component's amount in pressure units, with a pair counted as two."""
        single = np.where(activities == 0, 0.0, activities * self.fugacity)
        if self.pairing is None:
            return np.einsum("...c->...", single), single
        paired = (self.pairing * single).sum(axis=-1)
        return single.sum(axis=-1) + paired**2, single * (1 + 2 * self.pairing * paired[..., None])

    def bubble(self, activities: Array) -> tuple[Array, Array]:
        """The pressure, and the mole fractions."""
        p, amounts = self.over(activities)
        return p, amounts / amounts.sum(axis=-1, keepdims=True)

    def fugacity_coefficients(self, y: Array, p: Array) -> Array:
        if self.pairing is None:
            return np.ones_like(y)
        pairing, p = self.pairing, p[:, None]
        # The root is sqrt of the pairs' pressure. The function is convex, so Newton's steps from zero only rise to it.
        root = np.zeros_like(p)
        for _ in range(_NEWTON_STEPS):
            weights = pairing / (1 + 2 * pairing * root)
            first, second = ((y * weights**power).sum(axis=1, keepdims=True) for power in (1, 2))
            total = p + root**2
            step = (total * first - root) / (1 + 2 * total * second - 2 * root * first)
            root = root + step
            if not np.any(np.abs(step) > 1e-13 * root):
                break
        return (1 + root**2 / p) / (1 + 2 * pairing * root)


def dimer_constants(saturations: Sequence[Saturation], t: Array) -> Array:
    constants = np.zeros((len(t), len(saturations)))
    for column, one in enumerate(saturations):
        if one.dimers:
            constants[:, column] = 10 ** (one.dimers[0] + one.dimers[1] / t) / PRESSURE["mmHg"]
    return constants


def pressures(saturations: Sequence[Saturation], t: Array) -> Array:
    return np.column_stack([one.pressure(t) for one in saturations])


def vapor_at(saturations: Sequence[Saturation], t: Array) -> Vapor:
    return Vapor.of(pressures(saturations, t), dimer_constants(saturations, t))
