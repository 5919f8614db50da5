"""How alike the model takes two molecules to be.

The covariance of two molecules' outputs (a, b, c, ln Pc) is a sum of terms. Each term is a smooth function of their
descriptors, times a likeness of their fragments, times a 4 by 4 matrix that couples the outputs.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
from scipy import sparse

from thermobench._arrays import Array
from thermobench.chemistry.descriptors import FRAGMENT_KINDS, Features
from thermobench.models.structure.line import TYPICAL

OUTPUTS = 4
FRAGMENT_COLUMNS = 1 << 18
# Which of the two metrics the smooth factor uses, if any, and the likeness of fragments, if any.
TERMS: tuple[tuple[int | None, str | None], ...] = (
    (None, "trend"),
    (None, "sum of bonds"),
    (0, None),
    (0, "sum of atoms"),
    (0, "sum of bonds"),
    (0, "sum of environments"),
    (0, "sum of pairs"),
    (1, None),
    (1, "overlap of environments"),
    (1, "overlap of pairs"),
)
METRICS = 2
_LIKENESSES = sorted({name for _, name in TERMS if name})
# A group's share of ln Tb is diluted as the molecule grows.
_DILUTION = 0.9
_FEW_MOLECULES = 200


@dataclass(frozen=True)
class Molecules:
    """The features of many molecules, a row each."""

    descriptors: Array
    traits: Array
    size: Array
    counts: tuple[Any, ...]

    @classmethod
    def of(cls, features: Sequence[Features]) -> "Molecules":
        def matrix(kind: int) -> Any:
            found = [one.fragments[kind] for one in features]
            rows = np.repeat(np.arange(len(found)), [len(one) for one in found])
            columns = np.array([key for one in found for key in one]) % FRAGMENT_COLUMNS
            values = [float(number) for one in found for number in one.values()]
            return sparse.csr_array((values, (rows, columns)), shape=(len(found), FRAGMENT_COLUMNS))

        # Rounded as they are stored, so that a model sees a molecule as it saw those that it learned from.
        arrays = (
            np.array([getattr(one, name) for one in features], np.float16) for name in ("descriptors", "traits", "size")
        )
        descriptors, traits, size = (array.astype(float) for array in arrays)
        return cls(descriptors, traits, size, tuple(map(matrix, range(len(FRAGMENT_KINDS)))))

    def __len__(self) -> int:
        return len(self.size)

    def __getitem__(self, rows: Any) -> "Molecules":
        return Molecules(
            self.descriptors[rows], self.traits[rows], self.size[rows], tuple(one[rows] for one in self.counts)
        )

    @property
    def baseline(self) -> Array:
        """The outputs that size alone suggests."""
        ln_size = self.traits[:, :1]
        return np.append(TYPICAL, 14.8) + ln_size * [0.4, -0.05, 0.0, -0.7]

    @cached_property
    def vectors(self) -> dict[str, Any]:
        ln_size = self.traits[:, 0]
        found = {"trend": sparse.csr_array(np.column_stack([ln_size**0, ln_size, ln_size**2 / 2, ln_size**3 / 6]))}
        for kind, counts in zip(FRAGMENT_KINDS, self.counts, strict=True):
            diluted = counts.data * np.repeat(self.size**-_DILUTION, np.diff(counts.indptr))
            found[f"sum of {kind}"] = sparse.csr_array((diluted, counts.indices, counts.indptr), counts.shape)
            found[f"overlap of {kind}"] = counts.sqrt()
        return {name: found[name] for name in _LIKENESSES}

    @cached_property
    def transposed(self) -> dict[str, Any]:
        return {name: vectors.T.tocsr() for name, vectors in self.vectors.items()}

    @cached_property
    def squared_descriptors(self) -> Array:
        return self.descriptors**2

    @cached_property
    def squared_lengths(self) -> dict[str, Array]:
        return {name: vectors.power(2).sum(axis=1) for name, vectors in self.vectors.items()}


@dataclass(frozen=True)
class Settings:
    """What training tunes. The last two couplings are those of a molecule's own oddity, and of unchecked sources."""

    # For each metric, the inverse length of each descriptor.
    metrics: Array
    couplings: Array
    # For each coupling, how the logarithm of its amplitude follows the traits.
    amplitudes: Array

    def amplitude(self, molecules: Molecules) -> Array:
        return np.exp(self.amplitudes @ molecules.traits.T)


def _products_within(vectors: Any) -> Array:
    """A few molecules use few of the columns, and a dense product over those is much quicker."""
    used, columns = np.unique(vectors.indices, return_inverse=True)
    narrow = np.zeros((vectors.shape[0], used.size))
    narrow[np.repeat(np.arange(len(narrow)), np.diff(vectors.indptr)), columns] = vectors.data
    return narrow @ narrow.T


def likeness(name: str, first: Molecules, second: Molecules) -> Array:
    if first is second and len(first) <= _FEW_MOLECULES:
        shared = _products_within(first.vectors[name])
    else:
        shared = (first.vectors[name] @ second.transposed[name]).toarray()
    if not name.startswith("overlap"):
        return shared
    # Tanimoto's coefficient.
    return shared / (first.squared_lengths[name][:, None] + second.squared_lengths[name] - shared)


def distances(metric: Array, first: Molecules, second: Molecules) -> Array:
    weights = metric**2
    one, two = first.squared_descriptors @ weights, second.squared_descriptors @ weights
    return np.sqrt(np.maximum(one[:, None] + two - 2 * (first.descriptors * weights) @ second.descriptors.T, 0))


def matern(distance: Array) -> Array:
    return (1 + distance) * np.exp(-distance)


def terms(settings: Settings, first: Molecules, second: Molecules) -> Iterator[Array]:
    """For each of TERMS, what multiplies its coupling."""
    smooth = [matern(distances(metric, first, second)) for metric in settings.metrics]
    alike = {name: likeness(name, first, second) for name in _LIKENESSES}
    for (metric, name), one, two in zip(TERMS, settings.amplitude(first), settings.amplitude(second), strict=False):
        term = np.outer(one, two)
        if metric is not None:
            term *= smooth[metric]
        if name:
            term *= alike[name]
        yield term


def own_terms(settings: Settings, molecules: Molecules) -> Array:
    """`terms` between each molecule and itself."""
    lengths = [
        molecules.squared_lengths[name] if name and not name.startswith("overlap") else np.ones(len(molecules))
        for _, name in TERMS
    ]
    return settings.amplitude(molecules)[: len(TERMS)] ** 2 * lengths
