"""A mixture's components and compositions as columns, for every reader."""

from collections.abc import Sequence
from functools import cache

from thermobench._errors import InputError
from thermobench.chemistry import handbook
from thermobench.chemistry.compound import SYSTEM_JOINER, Compound
from thermobench.chemistry.identity import cas_number
from thermobench.chemistry.structure import molar_mass
from thermobench.ingest.reading import Reading, Row


def grams_per_mole(compound: Compound) -> float:
    mass = molar_mass(compound.smiles) if compound.smiles else compound.stated_molar_mass
    if not mass:
        raise InputError(f"the composition needs the molar mass of {compound.name}, which is unidentified")
    return mass


def _moles_per_unit(compound: Compound, basis: str) -> float:
    mass = grams_per_mole(compound)
    density = handbook.density(cas_number(compound)) if basis == "volume" else 1.0
    if not density > 0:
        raise InputError(
            f"volume fractions need the density of {compound.name}, which is not known: give mass fractions"
        )
    return density / mass


def _from_molalities(compounds: Sequence[Compound], molalities: Sequence[float | None]) -> list[float]:
    """In mol/kg of the one component that has none."""
    if list(molalities).count(None) != 1 or any(value and value < 0 for value in molalities):
        raise InputError("every component but the solvent needs a molality, of zero or more")
    amounts = [
        1000 * _moles_per_unit(one, "mass") if value is None else value
        for one, value in zip(compounds, molalities, strict=True)
    ]
    return [round(amount / sum(amounts), 12) for amount in amounts]


def mole_fractions(
    compounds: Sequence[Compound], fractions: Sequence[float | None], basis: str
) -> tuple[list[float], float]:
    """The mole fractions, and how far the given ones are from adding up to one. One of them may be left out."""
    given = [value for value in fractions if value is not None]
    if len(given) < len(compounds) - 1:
        raise InputError(f"{len(compounds)} components need at least {len(compounds) - 1} fractions")
    if basis == "molality":
        return _from_molalities(compounds, fractions), 0.0
    if not all(0 <= value <= 1 for value in given):
        raise InputError(
            "a fraction is negative"
            if min(given) < 0
            else "a fraction is above 1: for percentages, put (%) in the heading"
        )
    whole = [max(1 - sum(given), 0.0) if value is None else value for value in fractions]
    amounts = whole
    if basis != "mole":
        amounts = [value * _moles_per_unit(compound, basis) for value, compound in zip(whole, compounds, strict=True)]
    if not (total := sum(amounts)):
        raise InputError("all the fractions are zero")
    return [round(amount / total, 12) for amount in amounts], round(sum(whole) - 1, 9)


def system_columns(compounds: Sequence[Compound], reading: Reading, slots: Sequence[str] = ("_1", "_2", "_3")) -> Row:
    """The components keep the source's order. The system's identifier does not depend on it, but for a solute's."""
    ids = [reading.compound(compound) for compound in compounds]
    if len(set(ids)) < len(ids):
        raise InputError("a component is named twice")
    if slots and not 2 <= len(ids) <= len(slots):
        raise InputError(f"this table takes two or three components, not {len(ids)}")
    columns = (
        {f"compound_id{slot}": key for slot, key in zip(slots, ids, strict=False)} if slots else {"compound_ids": ids}
    )
    return columns | {"system_id": SYSTEM_JOINER.join(ids if "_solute" in slots else sorted(ids))}


@cache
def _numbered_names(prefix: str, size: int, suffix: str) -> list[str]:
    return [f"{prefix}{number}{suffix}" for number in range(1, size + 1)]


def numbered(prefix: str, values: Sequence[float], suffix: str = "") -> Row:
    return dict(zip(_numbered_names(prefix, len(values), suffix), values, strict=True))
