"""COSMO-SAC-HB2 with the parameter set GMHB1808.

The constants were read in lvpp/sigma (pars/GMHB1808) and agree with Froehlich (2024), Tables 3.1
and 3.2. They belong to HF/TZVP surfaces, and to no others.
"""

from collections.abc import Sequence
from dataclasses import dataclass, field

import numpy as np

from thermobench._arrays import Array, Indices, dense
from thermobench.chemistry.cosmo.surface import AVERAGING_RADIUS, CLASSES, SIGMA_NODES, SigmaProfile

_R_KCAL = 0.001987204
_CONTACT_AREA = np.pi * 1.1566674190323565**2
_MISFIT = 0.9087889430359601 * 0.3 * (np.pi * AVERAGING_RADIUS**2) ** 1.5 / 2.395e-4
_BOND_THRESHOLD = 0.007700441517255139
# By donor (water, other) and acceptor (water, alcohol, ketone, ether), in kcal A^4 / (mol e^2).
_BOND_STRENGTH = np.zeros((len(CLASSES), len(CLASSES)))
_BOND_STRENGTH[1:3, 3:] = [
    [15020.482268714331, 14171.015505397998, 9327.21165335225, 4642.642078563898],
    [14171.015505397998, 14171.015505397998, 6866.667164857075, 14171.015505397998],
]


@dataclass(frozen=True)
class CosmoSac:
    areas: Array
    volumes: Array
    # The distinct energies of a contact, and for each two kinds of segment which of them is theirs.
    energies_k: Array
    contacts: Indices
    # By temperature: the pure liquids' terms, which an iteration at fixed temperatures needs again and again.
    _pure: dict[float, list[float]] = field(default_factory=dict)

    def __call__(self, x: Array, t: Array) -> Array:
        """ln gamma: the segments' term, and Flory and Huggins's on the cavity volumes."""
        # Imported here because loading the compiled code takes a second.
        from thermobench.models.activity.segment_solver import segment_terms

        states = np.flatnonzero(np.isfinite(t + x.sum(axis=1)))
        temperatures, size = t[states].tolist(), x.shape[1]
        # The pure liquids go along with the mixtures, so that each temperature is prepared once.
        new = sorted(set(temperatures) - self._pure.keys())
        liquids, at = x[states], dense(temperatures)
        if new:
            liquids, at = np.concatenate([liquids, *[np.eye(size)] * len(new)]), np.append(at, np.repeat(new, size))
        order, terms = np.lexsort((liquids[:, 0], at)), np.empty(liquids.shape)
        terms[order] = segment_terms(dense(liquids[order]), at[order], self.areas, self.energies_k, self.contacts)
        for place, one in enumerate(new):
            self._pure[one] = terms[states.size + place * size :].diagonal().tolist()
        segments = np.full(x.shape, np.nan)
        if states.size:
            segments[states] = terms[: states.size] - [self._pure[one] for one in temperatures]
        bulk = self.volumes / (x @ self.volumes)[:, None]
        return segments / _CONTACT_AREA + np.log(bulk) + 1 - bulk


def cosmo_sac(profiles: Sequence[SigmaProfile]) -> CosmoSac:
    areas = np.array([profile.areas for profile in profiles])
    classes, sigma = np.meshgrid(np.arange(len(CLASSES)), SIGMA_NODES, indexing="ij")
    # A segment that cannot pass the threshold of a hydrogen bond is like any other, which leaves far fewer kinds.
    plain = np.where(classes < 3, sigma > -_BOND_THRESHOLD, sigma < _BOND_THRESHOLD) & (classes > 0)
    areas[:, 0] += (areas * plain).sum(axis=1)
    present = areas.any(axis=0) & ~plain
    classes, sigma = classes[present], sigma[present]
    bond = _BOND_STRENGTH[classes[:, None], classes] * np.outer(sigma + _BOND_THRESHOLD, sigma - _BOND_THRESHOLD)
    energy = _MISFIT / 2 * np.round(sigma[:, None] + sigma, 12) ** 2 + bond + bond.T
    energies, contacts = np.unique(energy, return_inverse=True)
    volumes = np.array([profile.volume for profile in profiles])
    return CosmoSac(np.ascontiguousarray(areas[:, present]), volumes, energies / _R_KCAL, contacts)
