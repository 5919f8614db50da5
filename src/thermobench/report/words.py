"""The store's labels in the words of a chemical engineer."""

import math
from collections.abc import Mapping, Sequence
from typing import Any

from thermobench._cells import significant
from thermobench._declarations import BINODAL, FLASH_POINT, INFINITE_DILUTION, PROPERTIES, Kind, names_of
from thermobench._units import ZERO_CELSIUS
from thermobench.chemistry.compound import SYSTEM_JOINER

LEAGUES = {
    "structure": "only the structure is known",
    "boiling-point": "the normal boiling point is measured",
    "critical-point": "the boiling point and the critical point are measured",
    "curve": "the vapor-pressure curve is known",
}
RANKING_RULE = (
    "Each compound or system counts once, however many points it has. A percentage is the mean of "
    "|ln(model / measured)|, times 100. The ranked models are scored on those that they all cover. A model without a "
    "rank covers too little: its error is on those that it shares with the first, whose error there is beside it."
)
# Flash points have a page of their own.
MIXTURE_PROPERTIES = tuple(name for name in names_of(Kind.MIXTURE) if name != FLASH_POINT.name)
_FAMILIES = {
    "all": "all substances",
    "acid": "other acids",
    "ester": "other esters",
    "water": "water",
    "selection": "the selected compounds",
    "halogenated": "halogenated compounds",
    "methyl_ester": "fatty methyl esters",
    "ethyl_ester": "fatty ethyl esters",
    "other_oxygenated": "other oxygen compounds",
    "other": "other compounds",
    "unidentified": "unidentified compounds",
    "inorganic": "inorganic compounds",
}


_LABELS = {
    "paper": "measurements",
    "smoothed": "smoothed table",
    "calculated": "calculated values",
    "evaluated_curve": "handbook curve",
    "sublimation": "measurements over the solid",
    "sublimation_curve": "handbook curve of the solid",
    "enthalpy": "enthalpy of vaporization",
    "wrong": "set aside",
    "copy": "a copy of another",
    "not_refined": "stored, not fitted",
    "duplicate": "repeated",
    **{one.name: one.label for one in (INFINITE_DILUTION, BINODAL)},
}
GRADES = {
    "A": "three or more independent papers",
    "B": "two papers",
    "C": "one paper",
    "D": "smoothed tables only, or data that failed a check",
    "E": "handbook values, calculated series or pressures over the solid only",
    "F": "its structure alone, or the rest of its fatty series",
}


def label(text: str) -> str:
    return _LABELS.get(text, text.replace("_", " "))


def property_name(name: str) -> str:
    return PROPERTIES[name].label if name in PROPERTIES else label(name)


def pressure(pascals: float) -> str:
    """
    >>> pressure(100.0), pressure(999.99), pressure(1e5)
    ('100 Pa', '1 kPa', '100 kPa')
    """
    pascals = float(f"{pascals:.3g}")
    scale, unit = next(one for one in ((1e6, "MPa"), (1e3, "kPa"), (1.0, "Pa")) if pascals >= one[0] or one[0] == 1)
    return f"{pascals / scale:.3g} {unit}"


def temperature(kelvins: float, decimals: int = 1) -> str:
    return f"{kelvins:.{decimals}f} K ({kelvins - ZERO_CELSIUS:.{decimals}f} °C)"


def band(width: float) -> str:
    """A half-width in ln P.

    >>> band(0.03), band(1.1)
    ('±3.0 %', 'a factor of 3.0')
    """
    return (
        f"±{significant(100 * width, 2)} %"
        if width < 0.3
        else f"a factor of {significant(math.exp(min(width, 50)), 2)}"
    )


def family(label: str) -> str:
    """
    >>> family("fatty_acid"), family("alcohol + water")
    ('fatty acids', 'alcohols with water')
    """
    return " with ".join(_FAMILIES.get(part, part.replace("_", " ") + "s") for part in label.split(SYSTEM_JOINER))


def criterion(settings: Mapping[str, Any]) -> str:
    """When the Antoine refinement stops.

    >>> criterion({"criterion": "point", "tolerance": 1.5})
    'every point is within ±1.5 %'
    """
    bound = "every point is" if settings["criterion"] == "point" else "the mean deviation is"
    return f"{bound} within ±{settings['tolerance']:g} %"


def listed(items: Sequence[str]) -> str:
    """
    >>> listed(["a", "b", "c"])
    'a, b and c'
    """
    return " and ".join(filter(None, (", ".join(items[:-1]), *items[-1:])))


def counted(number: int, noun: str) -> str:
    return f"{number:,} {noun}" if number == 1 else f"{number:,} {noun}s"


def sentence(text: str) -> str:
    return text[:1].upper() + text[1:]
