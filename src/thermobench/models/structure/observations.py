"""What the model was told of its molecules, without the values."""

from dataclasses import dataclass

import numpy as np

from thermobench._arrays import Array, Indices
from thermobench.models.structure.kernel import TERMS, Molecules, Settings

ODDITY = len(TERMS)


@dataclass(frozen=True)
class Observations:
    """Each row says that `design` times its molecule's outputs was seen, with an error of one. Sorted by molecule."""

    molecule: Indices
    design: Array
    # By molecule: 1 if it rests on a single handbook value, towards 0 the better it is checked.
    unchecked: Array
    # By row: the further variance that it is allowed, because the other molecules predict it badly.
    slack: Array

    def rows_of(self, chosen: Indices) -> Indices:
        """`chosen` are sorted molecules."""
        starts, ends = np.searchsorted(self.molecule, chosen), np.searchsorted(self.molecule, chosen, side="right")
        sizes = ends - starts
        return np.repeat(starts - np.cumsum(sizes) + sizes, sizes) + np.arange(sizes.sum())

    def of(self, chosen: Indices) -> "Observations":
        rows = self.rows_of(chosen)
        molecule = np.searchsorted(chosen, self.molecule[rows])
        return Observations(molecule, self.design[rows], self.unchecked[chosen], self.slack[rows])

    def own_variances(self, settings: Settings, molecules: Molecules) -> Array:
        """What multiplies the last two couplings, which join a molecule only to itself."""
        oddity, unchecked = settings.amplitude(molecules)[ODDITY:] ** 2
        return np.array([oddity, unchecked * self.unchecked])

    def add_own_errors(self, covariance: Array, settings: Settings, molecules: Molecules) -> None:
        own = np.einsum("km,kab->mab", self.own_variances(settings, molecules), settings.couplings[ODDITY:])
        for gap in range(self.design.shape[1]):
            first = np.flatnonzero(self.molecule[gap:] == self.molecule[: self.molecule.size - gap])
            values = np.einsum("pa,pab,pb->p", self.design[first], own[self.molecule[first]], self.design[first + gap])
            covariance[first + gap, first] += values
            covariance[first, first + gap] += values if gap else 1 + self.slack


def coupled(settings: Settings, terms: list[Array], first: Observations, second: Observations) -> Array:
    """The covariance of two sets of rows, from the `terms` between their molecules."""
    total = np.zeros((first.molecule.size, second.molecule.size))
    for term, coupling in zip(terms, settings.couplings, strict=False):
        part = first.design @ coupling @ second.design.T
        part *= term.take(second.molecule, axis=1).take(first.molecule, axis=0)
        total += part
    return total
