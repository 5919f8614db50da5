"""A ThermoML data set as plain values: each property value with the state at which it holds."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from statistics import NormalDist
from typing import NamedTuple

from thermobench._declarations import INFINITE_DILUTION
from thermobench._errors import InputError
from thermobench.ingest.thermoml.compounds import Compounds
from thermobench.ingest.thermoml.document import Element, child, children, term, text
from thermobench.ingest.thermoml.rows import LIMIT, Entry, Row, rows_of

TEMPERATURE = "Temperature, K"
PRESSURE = "Pressure, kPa"
_DIRECT = "Direct value, X"
# The archive gives this label to coefficients at infinite dilution too, which do refer to the pure liquid.
_DILUTE_STATE = "Infinite dilution solute"
# "Calculated from Knudsen effusion weight loss" is a measurement, so only these openings count.
_CALCULATED = re.compile(
    r"calculat(ion|ed(?! from knudsen))|derived|seclaw|estimat|predict|extrapolat|simulat|smooth", re.I
)


class Quantity(NamedTuple):
    """A name as ThermoML spells it, and for a composition the compound and phase that it refers to."""

    name: str
    compound: str = ""
    phase: str = ""
    # The compounds that a molality or a ratio refers to, if the file lists them.
    solvent: tuple[str, ...] = ()


@dataclass(frozen=True)
class Property:
    quantity: Quantity
    method: str | None
    origin: str
    presentation: str
    standard_state: str
    coverage_factor: float | None


@dataclass(slots=True)
class Value:
    line: int
    property: Property
    state: dict[Quantity, float]
    value: float
    uncertainty: float | None
    coverage_factor: float | None

    def at(self, name: str) -> float:
        if Quantity(name) not in self.state:
            raise InputError(f"no variable or constraint gives the {name}")
        return self.state[Quantity(name)]

    def __str__(self) -> str:
        state = "; ".join(f"{quantity.name} = {number:g}" for quantity, number in self.state.items())
        return f"{self.property.quantity.name} = {self.value:g}; {state}"


class UnusableValueError(InputError):
    """A sound ThermoML value that is no measurement of the property itself: a limit, or a difference."""


def _as_number(found: str | None, path: str) -> float | None:
    try:
        return float(found) if found else None
    except ValueError:
        raise InputError(f"<{path.split('/')[-1]}> holds {found!r}, which is not a number") from None


def _number(element: Element, path: str) -> float | None:
    return _as_number(text(element, path), path)


def _solvent(element: Element, compounds: Compounds) -> tuple[str, ...]:
    listed = [one for tag in ("RegNum", "nCompIndex") for one in children(element, f"Solvent/{tag}")]
    return tuple(sorted({compounds.key_of_number(one) for one in listed}))


def _condition(element: Element, kind: str, phase_path: str, compounds: Compounds) -> Quantity:
    identifier = child(element, f"{kind}ID")
    name = "" if identifier is None else term(identifier, f"{kind}Type/*")
    if name in (TEMPERATURE, PRESSURE, ""):
        return Quantity(name)
    return Quantity(name, compounds.key(identifier), term(element, phase_path), _solvent(element, compounds))


def _coverage_factor(element: Element) -> float | None:
    """As stated, else that of a normal distribution at the stated level of confidence (2 for 95 %, by custom)."""
    factor = _number(element, "CombinedUncertainty/nCombCoverageFactor") or _number(
        element, "PropUncertainty/nCoverageFactor"
    )
    level = _number(element, "CombinedUncertainty/nCombUncertLevOfConfid") or _number(
        element, "PropUncertainty/nUncertLevOfConfid"
    )
    if factor or not level or not 0 < level < 100:
        return factor
    return 2.0 if level == 95 else round(NormalDist().inv_cdf(0.5 + level / 200), 2)


def property_name(element: Element) -> str:
    return term(element, "Property-MethodID/PropertyGroup/*/ePropName")


def method_name(element: Element) -> str:
    group = "Property-MethodID/PropertyGroup/*"
    return term(element, f"{group}/eMethodName") or text(element, f"{group}/sMethodName")


def _property(element: Element, compounds: Compounds) -> Property:
    identifier = child(element, "Property-MethodID")
    group = child(identifier, "PropertyGroup/*")
    computed = [tag for tag in ("Prediction", "CriticalEvaluation") if child(group, tag) is not None]
    method = method_name(element) or next(iter(computed), "")
    phase = term(element, "PropPhaseID/ePropPhase")
    return Property(
        Quantity(term(group, "ePropName"), compounds.key(identifier), phase, _solvent(element, compounds)),
        method or None,
        "calculated" if computed or _CALCULATED.match(method) else "measured",
        term(element, "ePresentation") or _DIRECT,
        term(element, "eStandardState"),
        _coverage_factor(element),
    )


class Dataset:
    def __init__(self, element: Element, ordinal: int, compounds: Compounds) -> None:
        self.element, self._ordinal, self._compounds = element, ordinal, compounds
        self.components = children(element, "Component")
        # The properties of which the reader has left out some values, as those of a compressed liquid.
        self.passed_over: set[str] = set()

    @cached_property
    def number(self) -> str:
        return text(self.element, "nPureOrMixtureDataNumber") or str(self._ordinal)

    @cached_property
    def phases(self) -> frozenset[str]:
        """Most data sets are passed over by their properties' names, before this is asked."""
        return frozenset(term(phase, "ePhase") for phase in children(self.element, "PhaseID"))

    def values(self, wanted: dict[str, Element]) -> Iterator[Value | tuple[int, InputError]]:
        """The values of the wanted properties, by number. One that cannot be used comes as its line and the cause."""
        properties = {number: _property(element, self._compounds) for number, element in wanted.items()}
        variables = {
            text(element, "nVarNumber"): _condition(element, "Variable", "VarPhaseID/eVarPhase", self._compounds)
            for element in children(self.element, "Variable")
        }
        constraints = {
            _condition(element, "Constraint", "ConstraintPhaseID/eConstraintPhase", self._compounds): number
            for element in children(self.element, "Constraint")
            if (number := _number(element, "nConstraintValue")) is not None
        }
        for row in rows_of(self.element):
            for entry in row.properties:
                if found := properties.get(entry.get("nPropNumber", "")):
                    try:
                        yield _value(row.line, found, constraints | _state(row, variables), entry)
                    except InputError as error:
                        yield row.line, error


def _stated(entry: Entry, tag: str) -> float | None:
    return _as_number(entry[tag], tag) if tag in entry else None


def _state(row: Row, variables: dict[str, Quantity]) -> dict[Quantity, float]:
    state = {}
    for entry in row.variables:
        number, key = _as_number(entry.get("nVarValue"), "nVarValue"), entry.get("nVarNumber", "")
        if key not in variables or number is None:
            raise InputError(f"variable {key!r} is not declared, or has no value")
        state[variables[key]] = number
    return state


def _refers_to_pure_compound(found: Property, number: float) -> bool:
    """On the scale of an infinitely dilute solute, an activity coefficient of 1 is the definition of that scale."""
    if found.standard_state == _DILUTE_STATE:
        return found.quantity.name in INFINITE_DILUTION.thermoml and number != 1
    return not found.standard_state or found.standard_state.startswith("Pure")


def _value(line: int, found: Property, state: dict[Quantity, float], entry: Entry) -> Value:
    number = _as_number(entry.get("nPropValue"), "nPropValue")
    if number is None and LIMIT in entry:
        raise UnusableValueError(f"{found.quantity.name}: {entry[LIMIT]} is a limit, not a value")
    if number is None:
        raise InputError(f"{found.quantity.name}: the value is missing")
    if found.presentation != _DIRECT:
        raise UnusableValueError(f"{found.quantity.name}: {number:g} is not a direct value but a {found.presentation}")
    if not _refers_to_pure_compound(found, number):
        state_name = f"the standard state {found.standard_state!r}"
        raise UnusableValueError(f"{found.quantity.name}: {number:g} refers to {state_name}, not to the pure liquid")
    if expanded := _stated(entry, "nCombExpandUncertValue") or _stated(entry, "nExpandUncertValue"):
        return Value(line, found, state, number, expanded, found.coverage_factor)
    standard = _stated(entry, "nCombStdUncertValue") or _stated(entry, "nStdUncertValue")
    return Value(line, found, state, number, standard, 1.0 if standard else None)
