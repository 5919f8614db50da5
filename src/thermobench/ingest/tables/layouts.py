"""Which columns make which table, and how one of its rows is built. A user's table may fill several of ours."""

import re
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial

from thermobench import _declarations
from thermobench._declarations import Kind, Property, properties_of
from thermobench._errors import InputError
from thermobench.chemistry.structure import molar_mass
from thermobench.ingest.questions import Choice
from thermobench.ingest.reading import MELTING, Row
from thermobench.ingest.tables import mixture_layouts as mixtures
from thermobench.ingest.tables.curve_layout import published_curve
from thermobench.ingest.tables.languages import in_english
from thermobench.ingest.tables.record import Record
from thermobench.ingest.tables.titles import BOTH_PHASES, phase_named

CONSTANTS = {one.role: one.column for one in properties_of(Kind.CONSTANT)}
_T = ("temperature", "tb")
_SUBLIMATION_FILE = re.compile(r"(^|[/#])sublima[^/]*$")
_SUBLIMATION = re.compile("sub(?!cool|st|er)", re.I)
_CHANGE = re.compile(r"crystal( \d)? to (liquid|crystal \d)")


@dataclass(frozen=True)
class Layout:
    name: str
    # The roles that hold its own values. A row in which they are all blank has nothing for this table.
    values: tuple[str, ...]
    # The other quantities that it cannot do without, if the table has them.
    needs: tuple[str, ...]
    # The table that the row goes to, and the row.
    build: Callable[[Record], tuple[str, Row]]


def _stated_phase(record: Record, role: str) -> str | None:
    context = record.context
    if record.has("supercooled") and record.text("supercooled").lower() in ("true", "yes", "1"):
        return "liquid"
    if record.has("phase"):
        if (phase := phase_named(record.text("phase"))) in ("liquid", "solid"):
            return str(phase)
        raise InputError(f"the phase {record.text('phase')!r} is neither liquid nor solid")
    is_sublimation = role in record.headings and bool(_SUBLIMATION.search(in_english(record.headings[role].text)))
    said = (*(note.phase for note in record.notes), "solid" if is_sublimation else None, context.scope.phase)
    if (phase := next(filter(None, said), None)) == BOTH_PHASES and not context.sidecar.phase:
        raise context.refusal(
            "the text leaves open whether this is over the solid or the liquid, and no column says",
            *(Choice("phase", one, f"every row is over the {one}") for one in ("solid", "liquid")),
        )
    in_name = record.has("crystal") or _SUBLIMATION_FILE.search(context.file.lower())
    return (None if phase == BOTH_PHASES else phase) or context.sidecar.phase or ("solid" if in_name else None)


def _vapor_pressure(record: Record) -> tuple[str, Row]:
    pressure, phase = record.number("pressure"), _stated_phase(record, "pressure")
    crystal = record.text("crystal").removesuffix(".0") if record.has("crystal") else ""
    if crystal and not crystal.isdecimal():
        raise InputError(
            f"the crystal {crystal!r} is no number: 1 is the form that melts, 2 the next colder, and so on"
        )
    return "vapor_pressure", {
        "compound_id": record.compound_id(),
        "temperature_k": record.temperature(),
        "pressure_pa": pressure.value,
        "uncertainty_pa": pressure.uncertainty or record.optional("uncertainty"),
        "phase": phase or "liquid",
        "phase_assumed": phase is None,
        "crystal": int(crystal) if crystal else None,
    }


def _at_a_temperature(declared: Property, record: Record) -> tuple[str, Row]:
    measured = record.number(declared.role)
    return declared.table, {
        "compound_id": record.compound_id(),
        "temperature_k": record.temperature(),
        declared.column: measured.value,
        declared.uncertainty: measured.uncertainty,
        "phase": _stated_phase(record, declared.role) or "liquid",
    }


def _of_a_liquid(declared: Property, role: str, record: Record) -> tuple[str, Row]:
    """A kinematic viscosity is stored as it is, and gets its density when the compound is evaluated."""
    if (phase := _stated_phase(record, role)) == "solid":
        raise InputError(f"only a liquid's {declared.label} is taken, and this is of the {phase}")
    measured, unit, factor = record.number(role), record.headings[role].unit, 1.0
    if unit and unit.by_molar_mass:
        if not (smiles := record.compound().smiles):
            raise InputError(f"{record.headings[role].text} needs the molar mass: give a smiles column")
        factor = molar_mass(smiles) / 1000
    row = {"compound_id": record.compound_id(), "temperature_k": record.value("temperature")}
    row |= {"pressure_pa": record.optional("pressure"), "phase": "liquid"}
    if role != declared.role:
        return declared.table, row | {"kinematic_viscosity_m2_s": measured.value}
    spread = measured.uncertainty or record.optional(f"{role}_uncertainty")
    return declared.table, row | {
        declared.column: factor * measured.value,
        declared.uncertainty: None if spread is None else factor * spread,
    }


def _fusion(record: Record) -> tuple[str, Row]:
    """Beside a column that names the change, a plain temperature and enthalpy are those of it."""
    change = " ".join(record.text("change").lower().split()) if record.has("change") else MELTING
    if not _CHANGE.fullmatch(change):
        raise InputError(f"the change {change!r} is not like 'crystal to liquid' or 'crystal 2 to crystal 1'")
    t, enthalpy = (
        record.optional(plain if own not in record.cells and "change" in record.cells else own)
        for own, plain in (("tm", "temperature"), ("fusion_enthalpy", "enthalpy"))
    )
    return "fusion", {
        "compound_id": record.compound_id(),
        "change": change,
        "temperature_k": t,
        "enthalpy_j_mol": enthalpy,
    }


def fusion(roles: tuple[str, ...]) -> Layout:
    return Layout("fusion", roles, (), _fusion)


def constants(roles: tuple[str, ...]) -> Layout:
    """Only these roles: a Tb beside a pressure is not the normal one, nor is the Tc of a Wagner curve measured."""

    def build(record: Record) -> tuple[str, Row]:
        values = {CONSTANTS[role]: record.optional(role) for role in roles}
        return "constants", {
            "compound_id": record.compound_id(),
            "stated_molar_mass_g_mol": record.optional("molar_mass"),
        } | values

    return Layout("constants", roles, (), build)


CURVES = Layout("published_curves", ("a", "b", "c"), ("t_min", "t_max", "temperature", *"defg"), published_curve)
VAPOR_PRESSURE = Layout("vapor_pressure", ("pressure",), _T, _vapor_pressure)
# A pressure may be the state of any measurement, so it takes more than its column to make a vapor pressure.
OTHER_CURVE_PROPERTIES = [
    Layout(one.table, (one.role,), _T, partial(_at_a_temperature, one))
    for one in properties_of(Kind.CURVE)
    if one is not _declarations.VAPOR_PRESSURE
]
FLASH_POINT = Layout("flash_point", ("flash_point",), (), mixtures.flash_point)
IDAC = Layout("idac", ("gamma_inf",), ("temperature",), mixtures.idac)
TIE_LINE = Layout("tie_line", (), ("temperature",), mixtures.tie_line)
EXCESS_ENTHALPY = Layout("excess_enthalpy", ("excess_enthalpy",), ("temperature",), mixtures.excess_enthalpy)
BUBBLE_POINT = Layout("bubble_point", ("pressure",), _T, mixtures.bubble_point)
OF_LIQUIDS = tuple(
    Layout(one.table, (role,), ("temperature",), partial(_of_a_liquid, one, role))
    for one, role in (
        *((one, one.role) for one in properties_of(Kind.LIQUID)),
        (_declarations.VISCOSITY, "kinematic_viscosity"),
    )
)
# Their builders take arrays as they take numbers.
OF_ONE_COMPOUND = (VAPOR_PRESSURE, *OTHER_CURVE_PROPERTIES, *OF_LIQUIDS)
BINODAL = Layout("binodal", (), ("temperature",), mixtures.binodal)
LIQUIDUS = Layout("liquidus", (), ("temperature", "tm"), mixtures.liquidus)
MISCIBLE = Layout("miscible", (), ("t_min", "t_max", "temperature"), mixtures.miscible)
