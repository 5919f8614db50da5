"""A pure liquid's own flash point: known, estimated, or none because it does not burn."""

from contextlib import suppress

import numpy as np

from thermobench._errors import DomainError
from thermobench._units import ATM
from thermobench.chemistry.structure import count, elements
from thermobench.models.base import Constant, Substance
from thermobench.models.enthalpy.methods import clapeyron
from thermobench.models.flash_point import catoire
from thermobench.models.mixtures.saturation import saturation
from thermobench.models.vapor_pressure.curves import boiling_temperature

FLASH_POINT = "flash_point_k"
DOES_NOT_BURN = Constant(np.nan, "estimated", "does not burn")
# By origin, nine pure flash points in ten are within this of a new measurement (docs/benchmarks.md).
PURE_FLASH_ERROR_K = {"user": 0.0, "measured": 6.0, "handbook": 6.0, "estimated": 22.0}
# Suppliers print "above 110 °C" where a tester's scale ends, and handbooks copy it as a value. Methyl arachidate
# has 386 K, some 100 K too low. A hot value that far below its estimate is taken for such a limit.
_TOP_OF_SCALE_K = 382.0
_GROSS_K = 40.0
# A fat cracks, and its fumes flash before its own vapor would. Refined fats do so near 620 °F, whatever their
# unsaturation, as experts123.com gives it in "What is a smoke point and how is it affected in cooking oils?".
_CRACKED_FAT = Constant(600.0, "estimated", "typical of refined fats, whose fumes flash before their vapor")
_SEARCH_K = (40.0, 1200.0)
# The molecules of oxygen that each atom takes to burn.
_OXYGEN = {"C": 1.0, "S": 1.0, "Si": 1.0, "P": 1.25, "H": 0.25, "O": -0.5} | dict.fromkeys(
    ("F", "Cl", "Br", "I"), -0.25
)


def _oxygen_demand(smiles: str) -> float:
    return sum(_OXYGEN.get(symbol, 0.0) * number for symbol, number in elements(smiles).items())


def burns(substance: Substance) -> bool:
    """From structure. It raises where that cannot tell, since taking a fuel for an inert would be unsafe."""
    atoms, unknown = elements(substance.smiles), f"no flash point is known for {substance.compound.name}"
    halogens = sum(atoms[symbol] for symbol in ("F", "Cl", "Br", "I"))
    if set(atoms) <= {"C", "H", "O"} and _oxygen_demand(substance.smiles) <= 0:
        return False
    if not atoms["C"]:
        raise DomainError(f"{unknown}: give one, or say that it does not burn")
    # Dichloromethane gives no flash in a closed cup, but difluoromethane burns.
    if halogens <= atoms["H"] and not (atoms["C"] == 1 and halogens - atoms["F"] >= max(atoms["H"], 1)):
        return True
    is_plain = halogens + atoms["C"] + atoms["H"] == atoms.total()
    if is_plain and not (count(substance.smiles, "[#6;!X4]") and (atoms["H"] or atoms["F"])):
        return False
    raise DomainError(f"{unknown}, and with so much halogen it may not burn: give one, or say that it does not")


def _temperature_at(substance: Substance, pressure: float) -> float:
    curve = saturation(substance)
    return boiling_temperature(curve.pressure, pressure, _SEARCH_K[0], min(curve.tc, _SEARCH_K[1]))[0]


def catoire_naudet(substance: Substance) -> float:
    enthalpy = clapeyron(np.array([catoire.STANDARD_T]), saturation(substance).pressure, 1.0)[0]
    return catoire.catoire_naudet(_temperature_at(substance, ATM), enthalpy, elements(substance.smiles)["C"])


def leslie_geniesse(substance: Substance) -> float:
    """Where the vapor pressure is 1 atm / (8 n), with n molecules of oxygen to burn one.

    Leslie and Geniesse, International Critical Tables 2 (1927) 161. Their constant is recalled, not looked up.
    """
    return _temperature_at(substance, ATM / (8 * _oxygen_demand(substance.smiles)))


ESTIMATES = {"leslie-geniesse": leslie_geniesse, "catoire-naudet": catoire_naudet}
_MARKS = {"leslie-geniesse": "leslie-geniesse, whose constant is unverified"}


def estimated_flash_point(substance: Substance, method: str | None = None) -> Constant:
    if not burns(substance):
        return DOES_NOT_BURN
    for name in [method] if method else ESTIMATES:
        with np.errstate(all="ignore"):
            if np.isfinite(value := ESTIMATES[name](substance)):
                return Constant(float(value), "estimated", _MARKS.get(name, name))
    raise DomainError(f"no flash point is known for {substance.compound.name}, and none can be estimated")


def pure_flash_point(substance: Substance) -> Constant:
    """NaN for a compound that does not burn."""
    known = substance.constants.get(FLASH_POINT)
    if known is None:
        estimate = estimated_flash_point(substance)
        is_cracked = substance.compound.family == "acylglycerol" and estimate.value > _CRACKED_FAT.value
        return _CRACKED_FAT if is_cracked else estimate
    if known.origin == "handbook" and known.value > _TOP_OF_SCALE_K:
        with suppress(DomainError):
            estimate = estimated_flash_point(substance)
            return estimate if estimate.value > known.value + _GROSS_K else known
    return known
