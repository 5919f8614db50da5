"""Three methods on a user's table, and as `-refit` on our own groups.

Each is a transform that makes the property a plain sum over groups, as Evangelista (2021) prints it.
"""

from collections import Counter
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from functools import cache

import numpy as np

from thermobench._arrays import Array
from thermobench._errors import DomainError
from thermobench.chemistry.groups.joback import joback_groups, joback_table
from thermobench.chemistry.groups.marrero_pardillo import marrero_pardillo_groups
from thermobench.chemistry.groups.splitting import assign
from thermobench.chemistry.structure import count, molecule, remembered
from thermobench.models.base import Estimate, ParameterTable, Series, Substance, group_sum, published_table
from thermobench.models.constants.han_peng import omega_from_sum
from thermobench.models.constants.published import BAR, positive
from thermobench.models.fitting import NEEDS_REFRESH, Block, combine, fit_leaving_out

FOLDS = 10


@dataclass(frozen=True)
class Form:
    """From the group sum to the property and back, given the SMILES."""

    value: Callable[[float, str], float]
    total: Callable[[float, str], float]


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


FORMS = {
    ("ourique-telles", "tb"): Form(lambda total, _: 172.69 + total, lambda tb, _: tb - 172.69),
    ("ourique-telles", "tc"): Form(lambda total, _: 299.80 + total, lambda tc, _: tc - 299.80),
    # The thesis prints Pc^-2, which would cap Pc at 3.2 bar. The exponent of the other methods is assumed.
    ("ourique-telles", "pc"): Form(
        lambda total, _: BAR / positive(0.0951 + total) ** 2, lambda pc, _: (pc / BAR) ** -0.5 - 0.0951
    ),
    ("sanghvi-yalkowsky", "tb"): Form(
        lambda total, smiles: 1000 * total / boiling_entropy(smiles),
        lambda tb, smiles: tb * boiling_entropy(smiles) / 1000,
    ),
    ("han-peng", "omega"): Form(
        lambda total, _: omega_from_sum(total),
        lambda omega, _: np.exp((omega / 0.004423) ** (1 / 3.651)) - 3.3063,
    ),
}


def from_table(smiles: str, method: str, name: str, table: ParameterTable) -> Estimate:
    """Groups by the table's SMARTS patterns. Ourique and Telles add a row "a+b" for each bonded pair of groups."""
    assigned = assign(smiles, [(group, row["smarts"]) for group, row in table.items() if "smarts" in row])
    counts = Counter(group for group, _ in assigned)
    owner = {atom: (at, group) for at, (group, atoms) in enumerate(assigned) for atom in atoms}
    for bond in molecule(smiles).GetBonds() if method == "ourique-telles" else ():
        first, second = owner[bond.GetBeginAtomIdx()], owner[bond.GetEndAtomIdx()]
        counts["+".join(sorted((first[1], second[1])))] += first != second
    return Estimate(FORMS[method, name].value(group_sum(table, counts, name), smiles))


@cache
def _vocabulary(with_pairs: bool) -> tuple[str, ...]:
    if not with_pairs:
        return tuple(sorted(joback_table()))
    bonds = published_table("constants", "marrero_pardillo_1999")
    return (*sorted({group for bond in bonds for group in bond.split()[:2]}), *bonds)


@dataclass(frozen=True)
class Refit:
    method: str
    name: str

    def _design(self, smiles: str) -> Array:
        with_pairs = self.method == "ourique-telles"
        counts = sum(marrero_pardillo_groups(smiles), Counter[str]()) if with_pairs else joback_groups(smiles)
        if unknown := set(counts) - set(_vocabulary(with_pairs)):
            raise DomainError(f"no term for {sorted(unknown)[0]}")
        return np.array([[counts[term] for term in _vocabulary(with_pairs)]], dtype=float)

    def estimate(self, substance: Substance) -> Estimate:
        table = substance.table(f"{self.method}-refit/{self.name}", NEEDS_REFRESH)
        total = combine(self._design(substance.smiles), table)[0]
        if np.isnan(total):
            raise DomainError("no compound that the fit saw has one of its groups")
        return Estimate(FORMS[self.method, self.name].value(total, substance.smiles))

    def fit(self, data: Sequence[Series]) -> tuple[ParameterTable, Mapping[str, ParameterTable]]:
        """Weighted so that the relative errors of the property are what is minimized."""
        form, blocks = FORMS[self.method, self.name], []
        for series in data:
            try:
                smiles, value = series.substance.smiles, series.values[0]
                total = form.total(value, smiles)
                weight = (0.001 / (form.total(1.001 * value, smiles) - total)) ** 2
                blocks.append(
                    Block(series.substance.compound.compound_id, self._design(smiles), np.array([total]), weight)
                )
            except DomainError:
                continue
        return fit_leaving_out(blocks, min_compounds=50, ridge=1e-3, folds=FOLDS)
