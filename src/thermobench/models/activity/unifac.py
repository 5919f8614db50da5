"""UNIFAC and its variants on arrays of states, with the parameter tables of `thermo` read at run time."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache, lru_cache
from types import ModuleType

import numpy as np

from thermobench._arrays import Array, dense
from thermobench._errors import DomainError
from thermobench.chemistry.groups.unifac import subgroups, unifac_groups


@dataclass(frozen=True)
class Variant:
    groups: str
    interactions: str
    # The power of r in the Flory-Huggins term.
    exponent: float = 1.0
    # The energy is a + b (T - t0) + c (T - t0)^2.
    t0: float = 0.0


VARIANTS = {
    "unifac": Variant("original", "UFIP"),
    "unifac-dortmund": Variant("dortmund", "DOUFIP2016", 0.75),
    "unifac-lle": Variant("lle", "LLEUFIP"),
    "unifac-nist": Variant("nist", "NISTKTUFIP", t0=298.15),
    "unifac-2": Variant("dortmund", "DOUF2IP", 0.75),
}


@cache
def _solver() -> ModuleType:
    """Loading the compiled code takes a second."""
    from thermobench.models.activity import group_solver

    return group_solver


@dataclass(frozen=True)
class Unifac:
    """Fredenslund, Jones and Prausnitz, AIChE J. 21 (1975) 1086.

    Acetone (0.047) in pentane at 307 K:

    >>> np.exp(unifac(("CC(C)=O", "CCCCC"), "unifac")(np.array([[0.047, 0.953]]), np.array([307.0]))).round(2)
    array([[4.99, 1.01]])
    """

    variant: Variant
    # Each molecule's volume, and its area by main group; and a, b, c between main groups.
    volumes: Array
    areas: Array
    energies: Array

    def __call__(self, x: Array, t: Array) -> Array:
        """ln gamma."""
        return _solver().ln_gamma(
            dense(x), dense(t), self.variant.t0, self.volumes, self.variant.exponent, self.areas, self.energies
        )


def _energy(variant: Variant, first: int, second: int, names: dict[int, str]) -> Sequence[float]:
    from thermo import unifac as tables  # Takes a second to import.

    if first == second:
        return (0.0, 0.0, 0.0)
    value = getattr(tables, variant.interactions).get(first, {}).get(second)
    if value is None:
        raise DomainError(f"no interaction parameter between the groups {names[first]} and {names[second]}")
    return value if isinstance(value, tuple) else (value, 0.0, 0.0)


@lru_cache(maxsize=1024)
def unifac(smiles: tuple[str, ...], name: str) -> Unifac:
    """The model for these molecules. A missing group or interaction is a DomainError, never a zero."""
    variant = VARIANTS[name]
    table = subgroups(variant.groups)
    molecules = [unifac_groups(one, variant.groups) for one in smiles]
    present = sorted({number for groups in molecules for number in groups})
    names = {table[number].main_group_id: table[number].main_group for number in present}
    for number in present:
        # The UNIFAC-LLE table of thermo 0.6.1 has R = 9183 for FCH2O: a lost decimal point.
        if table[number].R > 20:
            raise DomainError(f"the volume of group {table[number].group} is misprinted in the table of `thermo`")
    counts = np.array([[groups[number] for number in present] for groups in molecules], dtype=float)
    areas = [[table[number].Q * (table[number].main_group_id == main) for main in names] for number in present]
    return Unifac(
        variant,
        volumes=counts @ [table[number].R for number in present],
        areas=counts @ np.array(areas),
        energies=np.array([[_energy(variant, m, n, names) for n in names] for m in names], float)
        .transpose(2, 0, 1)
        .copy(),
    )


def pure_residual(smiles: str, t: Array) -> Array:
    model = unifac((smiles,), "unifac")
    return _solver().pure_residuals(dense(t), 0.0, model.areas[0], model.energies)
