"""Every property that is curated and scored, declared once.

The readers' vocabulary, the tables, the scores, the command line and the report's labels derive from this list.
docs/adding-a-model.md says how to add one.
"""

from collections.abc import Mapping
from dataclasses import dataclass, field
from enum import Enum
from typing import Any

from thermobench import _units

MOLE_FRACTION = "mole fraction"


class Kind(Enum):
    CONSTANT = "one value for a compound"
    CURVE = "a compound's value at each temperature"
    LIQUID = "a liquid's value at each temperature, near 1 atm or at saturation"
    MIXTURE = "a value for each state of a mixture"


@dataclass(frozen=True)
class Dimension:
    """The units that a reader accepts for a quantity."""

    name: str
    # By unit: the scale, then the offset, to SI.
    units: Mapping[str, tuple[float, float]]
    # The units that are tried and listed where a column states none.
    usual: tuple[str, ...]
    # Those of the units whose values must also be multiplied by the molar mass in kg/mol.
    by_molar_mass: tuple[str, ...] = ()


def _scaled(factors: Mapping[str, float]) -> dict[str, tuple[float, float]]:
    return {unit: (factor, 0.0) for unit, factor in factors.items()}


_DEGREES = {prefix + name: terms for name, terms in _units.TEMPERATURE.items() for prefix in ("", "o", "deg")}
_SCALES = {"kelvin": "K", "celsius": "C", "fahrenheit": "F"}
TEMPERATURE = Dimension(
    "temperature", _DEGREES | {word: _DEGREES[unit] for word, unit in _SCALES.items()}, ("K", "C", "F")
)
PRESSURE = Dimension(
    "pressure",
    _scaled({**_units.PRESSURE, "uPa": 1e-6, "pascal": 1.0}),
    ("kPa", "Pa", "bar", "mmHg", "mbar", "MPa", "atm", "psi", "mPa"),
)
MOLAR_ENERGY = Dimension("energy", _scaled(_units.MOLAR_ENERGY), ("kJ/mol", "J/mol", "kcal/mol", "cal/mol", "J/kmol"))
MOLAR_MASS = Dimension("molar_mass", _scaled({"g/mol": 1.0, "kg/kmol": 1.0, "kg/mol": 1e3}), ("g/mol", "kg/mol"))


def _product(
    name: str, usual: tuple[str, ...], factors: Mapping[str, float], by_molar_mass: Mapping[str, float]
) -> Dimension:
    """Each unit is its parts with spaces between them. The dimension tells which of them divide."""
    return Dimension(name, _scaled({**factors, **by_molar_mass}), usual, tuple(by_molar_mass))


_CALORIE, _POUND, _FOOT, _BTU_PER_F = 4.184, 0.45359237, 0.3048, 1055.05585262 * 1.8
_DENSITY = _product(
    "density",
    ("kg/m3", "g/cm3", "mol/L", "mol/m3", "lb/ft3"),
    {"kg m3": 1, "g dm3": 1, "g l": 1, "lb ft3": _POUND / _FOOT**3}
    | dict.fromkeys(("g cm3", "g ml", "g cc", "kg l", "kg dm3"), 1e3),
    {"mol m3": 1, "mol l": 1e3, "mol dm3": 1e3, "kmol m3": 1e3},
)
_VISCOSITY = _product(
    "viscosity",
    ("mPa s", "Pa s", "uPa s"),
    {"pa s": 1, "kg m s": 1, "n s m2": 1, "mpa s": 1e-3, "cp": 1e-3, "upa s": 1e-6},
    {},
)
KINEMATIC_VISCOSITY = _product(
    "kinematic_viscosity", ("mm2/s", "m2/s", "cm2/s"), {"m2 s": 1, "cm2 s": 1e-4, "mm2 s": 1e-6, "cst": 1e-6}, {}
)
_HEAT_CAPACITY = _product(
    "heat_capacity",
    ("J/(mol K)", "J/(g K)", "J/(kg K)", "cal/(mol K)", "cal/(g K)", "J/(kmol K)"),
    {"j mol k": 1, "kj kmol k": 1, "j kmol k": 1e-3, "kj mol k": 1e3, "cal mol k": _CALORIE},
    {"j kg k": 1, "j g k": 1e3, "kj kg k": 1e3, "btu lb f": _BTU_PER_F / _POUND}
    | dict.fromkeys(("cal g k", "kcal kg k"), 1e3 * _CALORIE),
)
_SURFACE_TENSION = _product(
    "surface_tension", ("mN/m", "N/m"), {"n m": 1} | dict.fromkeys(("mn m", "dyn cm", "dyne cm", "mj m2"), 1e-3), {}
)
_CONDUCTIVITY = _product(
    "thermal_conductivity",
    ("W/(m K)", "mW/(m K)", "mW/(cm K)"),
    {"w m k": 1, "mw m k": 1e-3, "w cm k": 100, "mw cm k": 0.1, "btu h ft f": _BTU_PER_F / 3600 / _FOOT},
    {},
)


@dataclass(frozen=True)
class Property:
    name: str
    label: str
    kind: Kind
    # Where its measurements are stored, and the unit in which it is scored.
    table: str
    column: str
    unit: str
    # `ln` for |ln(model / measured)|. `absolute` where the value passes through zero or a ratio means little.
    error: str = "ln"
    # In a user's table: the column's name in a sidecar, its usual headings, and its units (None for a pure number).
    # Headings are in lower case, without accents, spaces or signs. Other languages are in
    # ingest/tables/data/headings.csv.
    role: str = ""
    headings: str = ""
    dimension: Dimension | None = None
    # Headings that have other meanings too, and so count only with one of its units.
    symbols: str = ""
    # Its name in ThermoML, with the factor from that name's unit to SI.
    thermoml: Mapping[str, float] = field(default_factory=dict)
    # For a curve: the column of its stated uncertainty, and the largest value that can be real.
    uncertainty: str = ""
    largest: float | None = None
    # What a model of it predicts, as `export points` states it.
    quantity: str = ""
    is_plotted_in_logs: bool = False

    @property
    def error_unit(self) -> str:
        """What follows an absolute error in a sentence. It is empty for a relative error."""
        if self.error == "ln":
            return ""
        return self.unit if self.dimension else f"in {self.unit}"


VAPOR_PRESSURE = Property(
    "vapor_pressure",
    "vapor pressure",
    Kind.CURVE,
    table="vapor_pressure",
    column="pressure_pa",
    unit="Pa",
    role="pressure",
    headings="p pres press pressure pvap psat ps pv vp p0 vaporpressure vapourpressure "
    "saturationpressure saturatedvaporpressure bubblepressure psub "
    "sublimationpressure",
    dimension=PRESSURE,
    thermoml={"Vapor or sublimation pressure, kPa": 1e3},
    uncertainty="uncertainty_pa",
    largest=1e10,
    quantity="P/Pa",
    is_plotted_in_logs=True,
)
VAPORIZATION_ENTHALPY = Property(
    "vaporization_enthalpy",
    "enthalpy of vaporization",
    Kind.CURVE,
    table="vaporization_enthalpy",
    column="vaporization_enthalpy_j_mol",
    unit="J/mol",
    role="enthalpy",
    headings="hvap dhvap dvaph dvaphm deltahvap dhv hv enthalpy vaporizationenthalpy enthalpyofvaporization "
    "heatofvaporization dsubh dhsub hsub enthalpyofsublimation sublimationenthalpy",
    dimension=MOLAR_ENERGY,
    thermoml={"Molar enthalpy of vaporization or sublimation, kJ/mol": 1e3},
    uncertainty="uncertainty_j_mol",
    largest=1e6,
    quantity="enthalpy/(J/mol)",
)


def _of_a_liquid(name: str, suffix: str, unit: str, dimension: Dimension, largest: float, **more: Any) -> Property:
    label = name.replace("_", " ")
    column, uncertainty, quantity = f"{name}_{suffix}", f"uncertainty_{suffix}", f"{label}/({unit})"
    more |= {"dimension": dimension, "uncertainty": uncertainty, "largest": largest, "quantity": quantity}
    return Property(name, label, Kind.LIQUID, name, column, unit, role=name, **more)


DENSITY = _of_a_liquid(
    "density",
    "kg_m3",
    "kg/m3",
    _DENSITY,
    25_000,
    headings="density liquiddensity rho rhol rholiq ρ ρl ρliq",
    symbols="d dens",
    thermoml={"Mass density, kg/m3": 1},
)
VISCOSITY = _of_a_liquid(
    "viscosity",
    "pa_s",
    "Pa s",
    _VISCOSITY,
    1e6,
    headings="viscosity dynamicviscosity liquidviscosity",
    symbols="eta η mu μ visc",
    thermoml={"Viscosity, Pa*s": 1},
    is_plotted_in_logs=True,
)
HEAT_CAPACITY = _of_a_liquid(
    "heat_capacity",
    "j_mol_k",
    "J/(mol K)",
    _HEAT_CAPACITY,
    1e5,
    headings="heatcapacity molarheatcapacity specificheat specificheatcapacity liquidheatcapacity",
    symbols="cp cpm cpl csat",
    thermoml={f"Molar heat capacity at {at} pressure, J/K/mol": 1 for at in ("constant", "saturation")},
)
SURFACE_TENSION = _of_a_liquid(
    "surface_tension",
    "n_m",
    "N/m",
    _SURFACE_TENSION,
    3,
    headings="surfacetension surftension",
    symbols="sigma σ gamma γ st",
    thermoml={"Surface tension liquid-gas, N/m": 1},
)
THERMAL_CONDUCTIVITY = _of_a_liquid(
    "thermal_conductivity",
    "w_m_k",
    "W/(m K)",
    _CONDUCTIVITY,
    200,
    headings="thermalconductivity thermcond",
    symbols="k kl lambda λ kappa κ conductivity",
    thermoml={"Thermal conductivity, W/m/K": 1},
)
BOILING_POINT = Property(
    "tb",
    "normal boiling point",
    Kind.CONSTANT,
    table="constants",
    column="tb_k",
    unit="K",
    role="tb",
    headings="tb bp nbp tboil teb tnb tbp boilingpoint normalboilingpoint boilingtemperature",
    dimension=TEMPERATURE,
    thermoml={"Normal boiling temperature, K": 1},
    quantity="Tb/K",
)
CRITICAL_TEMPERATURE = Property(
    "tc",
    "critical temperature",
    Kind.CONSTANT,
    table="constants",
    column="tc_k",
    unit="K",
    role="tc",
    headings="tc criticaltemperature",
    dimension=TEMPERATURE,
    thermoml={"Critical temperature, K": 1},
    quantity="Tc/K",
)
CRITICAL_PRESSURE = Property(
    "pc",
    "critical pressure",
    Kind.CONSTANT,
    table="constants",
    column="pc_pa",
    unit="Pa",
    role="pc",
    headings="pc criticalpressure",
    dimension=PRESSURE,
    thermoml={"Critical pressure, kPa": 1e3},
    quantity="Pc/Pa",
    is_plotted_in_logs=True,
)
ACENTRIC_FACTOR = Property(
    "omega",
    "acentric factor",
    Kind.CONSTANT,
    table="constants",
    column="omega",
    unit="omega",
    error="absolute",
    role="omega",
    headings="omega ω acentricfactor",
    quantity="omega",
)
BUBBLE_POINT = Property(
    "bubble_point",
    "bubble pressure",
    Kind.MIXTURE,
    table="bubble_point",
    column="pressure_pa",
    unit="Pa",
    quantity="P/Pa",
    is_plotted_in_logs=True,
)
VAPOR_COMPOSITION = Property(
    "vapor_composition",
    "vapor composition",
    Kind.MIXTURE,
    table="bubble_point",
    column="y1",
    unit=MOLE_FRACTION,
    error="absolute",
    quantity="y of component number part + 1",
)
EXCESS_ENTHALPY = Property(
    "excess_enthalpy",
    "excess enthalpy",
    Kind.MIXTURE,
    table="excess_enthalpy",
    column="excess_enthalpy_j_mol",
    unit="J/mol",
    error="absolute",
    role="excess_enthalpy",
    headings="he hme hem excessenthalpy",
    dimension=MOLAR_ENERGY,
    thermoml={"Excess molar enthalpy (molar enthalpy of mixing), kJ/mol": 1e3},
    quantity="enthalpy/(J/mol)",
)
INFINITE_DILUTION = Property(
    "idac",
    "activity at infinite dilution",
    Kind.MIXTURE,
    table="idac",
    column="gamma_inf",
    unit="ln gamma",
    error="absolute",
    role="gamma_inf",
    headings="gammainf gamma∞ gammainfinity idac gamma1inf gamma1∞ gamma∞1 gamma13∞ gamma∞13 gamma12∞ "
    "infinitedilutionactivitycoefficient activitycoefficientatinfinitedilution activitycoefficient gamma",
    thermoml={"Activity coefficient": 1},
    quantity="ln gamma of the first component in the second",
)
BINODAL = Property(
    "binodal",
    "mutual solubility",
    Kind.MIXTURE,
    table="binodal",
    column="x1",
    unit=MOLE_FRACTION,
    error="absolute",
    thermoml={"Liquid-liquid equilibrium temperature, K": 1},
    quantity="x of the first component, in the liquid that is nearer to x1",
)
TIE_LINE = Property(
    "tie_line",
    "tie lines",
    Kind.MIXTURE,
    table="tie_line",
    column="x1_a",
    unit=MOLE_FRACTION,
    error="absolute",
    quantity="parts 0 to 2: x in the liquid nearer to x_a; parts 3 to 5: in the other",
)
LIQUIDUS = Property(
    "liquidus",
    "freezing point",
    Kind.MIXTURE,
    table="liquidus",
    column="temperature_k",
    unit="K",
    error="absolute",
    dimension=TEMPERATURE,
    thermoml={"Solid-liquid equilibrium temperature, K": 1},
    quantity="freezing point/K",
)
FLASH_POINT = Property(
    "flash_point",
    "flash point",
    Kind.MIXTURE,
    table="flash_point",
    column="flash_point_k",
    unit="K",
    error="absolute",
    role="flash_point",
    headings="fp tfp tflash flashpoint pf",
    dimension=TEMPERATURE,
    quantity="flash point/K",
)

# In the order in which they are declared, which is that of the report.
PROPERTIES = {one.name: one for one in list(globals().values()) if isinstance(one, Property)}


def properties_of(*kinds: Kind) -> list[Property]:
    return [one for one in PROPERTIES.values() if one.kind in kinds]


def names_of(*kinds: Kind) -> tuple[str, ...]:
    return tuple(one.name for one in properties_of(*kinds))


def tables_of(*kinds: Kind) -> tuple[str, ...]:
    return tuple(dict.fromkeys(one.table for one in properties_of(*kinds)))
