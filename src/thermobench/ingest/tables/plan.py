"""Decide which of our tables a block fills, from its columns and the text around it. A doubt is never guessed away."""

import re
from dataclasses import dataclass, field, replace

from thermobench._errors import InputError
from thermobench._units import ATM
from thermobench.ingest.questions import OpenQuestionError, Question
from thermobench.ingest.tables import doubts, layouts
from thermobench.ingest.tables.clues import Clue
from thermobench.ingest.tables.columns import Columns, Panel, one_of_two
from thermobench.ingest.tables.headings import parse_quantity
from thermobench.ingest.tables.layouts import Layout
from thermobench.ingest.tables.mixture_layouts import has_fraction
from thermobench.ingest.tables.record import Context
from thermobench.ingest.tables.vocabulary import FRACTION, is_any_pressure, role_of

_OF_FUSION = ("tm", "fusion_enthalpy")
# What in a file's path names a table. "Immiscible" and "partly miscible" say the opposite, so that word must lead.
_FILE_NAMES = {"binodal": "binodal", "liquidus": "liquidus", "miscible": r"(^|[/#])miscible[^/]*$"}

# A title that says "liquid-liquid" leaves open which of the two tables it is.
_ALSO = {"tie_line": ("binodal",)}


@dataclass
class Plan:
    layouts: list[Layout]
    panel: Panel
    fixed: dict[str, float]
    # On what is left unread although the block is read.
    questions: list[Question] = field(default_factory=list)
    # A column or title of another property, beside which a pressure need not be a vapor pressure.
    beside: str = ""


def _fixed(roles: set[str], context: Context) -> dict[str, float]:
    fixed = {}
    for role, example in (("temperature", "323.15 K"), ("pressure", "101.3 kPa")):
        if text := getattr(context.sidecar, role):
            parts = re.fullmatch(r"\s*([-+\d.,eE]+)\s*(\S.*)", text)
            if not parts or (value := parse_quantity(parts[1], parts[2], role)) is None:
                raise InputError(f'the sidecar\'s {role} needs a number and a unit, as in "{example}"')
            fixed[role] = value
    return {role: value for role, value in (fixed | context.scope.fixed).items() if role not in roles}


def says(context: Context, table: str) -> bool:
    """The block's own title comes before the sidecar and the file's name."""
    if kinds := context.scope.kinds:
        return table in kinds or (
            context.sidecar.table == table and not kinds - {"vapor_pressure", *_ALSO.get(table, ())}
        )
    in_name = _FILE_NAMES.get(table)
    return context.sidecar.table == table or bool(in_name and re.search(in_name, context.file.lower()))


def _is_boiling(roles: set[str], panel: Panel, columns: Columns, context: Context) -> bool:
    """T, p and x are the state of any measurement on a mixture, so something must say that it boiled."""
    if roles & {"y1", "y2", "tb"} or says(context, "bubble_point") or says(context, "vapor_pressure"):
        return True
    if "pressure" in panel and not is_any_pressure(panel["pressure"][1].name):
        return True
    return "pressure" in panel and "excess_enthalpy" not in roles and not doubts.other_property(columns, context)


def _mixture_layouts(roles: set[str], panel: Panel, columns: Columns, context: Context) -> list[Layout]:
    found = [layouts.EXCESS_ENTHALPY] if {"excess_enthalpy", "temperature"} <= roles else []
    if "temperature" in roles and has_fraction(roles, "_b"):
        return [layouts.TIE_LINE]
    is_freezing = "temperature" in roles and says(context, "liquidus") and "y1" not in roles
    if has_fraction(roles) and (is_freezing or ("tm" in roles and "temperature" not in roles)):
        return [*found, layouts.LIQUIDUS]
    if "temperature" in roles and has_fraction(roles) and says(context, "binodal") and "y1" not in roles:
        return [*found, layouts.BINODAL]
    if (
        "pressure" in roles
        and roles & {"temperature", "tb"}
        and has_fraction(roles)
        and _is_boiling(roles, panel, columns, context)
    ):
        found.append(layouts.BUBBLE_POINT)
    return found


def _has_vapor_pressures(roles: set[str], columns: Columns, fixed: dict[str, float], context: Context) -> bool:
    panel = columns.panel
    if "pressure" in panel:
        # In a list of liquids, a vapor pressure beside the boiling point is at some other temperature.
        is_listed = columns.is_a_list and not is_any_pressure(panel["pressure"][1].name or "p")
        return "temperature" in roles or ("tb" in roles and not is_listed)
    if "pressure" not in fixed or "a" in roles:
        return False
    is_reduced = "tb" in roles and abs(fixed["pressure"] / ATM - 1) >= 0.005
    return is_reduced or ("temperature" in panel and says(context, "vapor_pressure"))


def _pure_layouts(roles: set[str], columns: Columns, fixed: dict[str, float], context: Context) -> list[Layout]:
    found, constants = [], [role for role in layouts.CONSTANTS if role in roles]
    if "change" in roles:
        return [layouts.fusion(tuple(role for role in (*_OF_FUSION, "temperature", "enthalpy") if role in roles))]
    if {"a", "b", "c"} <= roles:
        found.append(layouts.CURVES)
        constants = constants if "d" not in roles else [role for role in constants if role not in ("tc", "pc")]
    if _has_vapor_pressures(roles, columns, fixed, context):
        found.append(layouts.VAPOR_PRESSURE)
    if layouts.VAPOR_PRESSURE in found and "temperature" not in roles:
        constants = [role for role in constants if role != "tb"]
    if roles & {"temperature", "tb"}:
        found += [one for one in layouts.OTHER_CURVE_PROPERTIES if roles.issuperset(one.values)]
    if "temperature" in roles:
        # Beside a dynamic viscosity, a kinematic one is the same measurement.
        given = roles - ({"kinematic_viscosity"} if "viscosity" in roles else set())
        found += [one for one in layouts.OF_LIQUIDS if given.issuperset(one.values)]
    # Beside an enthalpy of vaporization or sublimation, Tm is as often the mean temperature.
    if (of_fusion := tuple(role for role in _OF_FUSION if role in roles)) and "enthalpy" not in roles:
        found.append(layouts.fusion(of_fusion))
    return found + ([layouts.constants(tuple(constants))] if constants else [])


def _candidates(roles: set[str], columns: Columns, fixed: dict[str, float], context: Context) -> list[Layout]:
    panel, sign = columns.panel, doubts.second_component(columns, context)
    if len(columns.second_names) > 1:
        raise OpenQuestionError(doubts.which_is_which(columns.second_names, context))
    found = [layouts.IDAC] if {"gamma_inf", "temperature"} <= roles else []
    if "flash_point" in roles and (not sign or any(map(FRACTION.fullmatch, roles))):
        found.append(layouts.FLASH_POINT)
    if any(map(FRACTION.fullmatch, roles)):
        found += _mixture_layouts(roles, panel, columns, context)
    elif sign and says(context, "miscible") and roles & set(layouts.MISCIBLE.needs):
        found.append(layouts.MISCIBLE)
    elif not found or not sign:
        pure = _pure_layouts(roles, columns, fixed, context)
        # In a table of constants, a lone "w" is as likely the acentric factor.
        found += [one for one in pure if not sign or (one.name == "constants" and len(one.values) > 1)]
    if not found:
        raise OpenQuestionError(
            doubts.why_no_mixture(sign, roles, columns, context)
            if sign
            else doubts.why_nothing(roles, columns, context)
        )
    return found


def _problem(layout: Layout, columns: Columns, context: Context) -> Question | None:
    panel = columns.panel
    needed = [
        role
        for role in (*layout.values, *layout.needs)
        if role != "tb" or "temperature" not in panel or role in layout.values
    ]
    if layout not in layouts.OF_ONE_COMPOUND and layout.name != "constants":
        needed += [role for role in panel if FRACTION.fullmatch(role)]
    chosen = {(role_of(name) or (name,))[0] for name in context.sidecar.columns}
    for role in (role for role in needed if role in panel):
        if role in columns.problems:
            return columns.problems[role]
        rivals = (
            columns.with_clue(Clue[role.upper()]) if role in ("temperature", "pressure") and role not in chosen else []
        )
        if rivals and layout is not layouts.CURVES:
            return one_of_two(role, panel[role][1].text, rivals[0], context)
    return None


def plan_block(columns: Columns, context: Context) -> Plan:
    """Raises if no table can be filled. A column that only another table would need blocks nothing."""
    panel = columns.panel
    fixed = _fixed(set(panel), context)
    roles = {*panel, *fixed}
    problems = {layout: _problem(layout, columns, context) for layout in _candidates(roles, columns, fixed, context)}
    sound = [layout for layout, problem in problems.items() if not problem]
    if not sound:
        raise OpenQuestionError(next(filter(None, problems.values())))
    if "pressure" in columns.problems and set(sound) & set(layouts.OF_LIQUIDS):
        raise OpenQuestionError(columns.problems["pressure"])
    plan = Plan(sound, {role: column for role, column in panel.items() if role not in columns.problems}, fixed)
    is_general = "pressure" in panel and is_any_pressure(panel["pressure"][1].name)
    if is_general and "temperature" in roles and not says(context, "vapor_pressure"):
        plan.beside = doubts.other_property(columns, context)
    plan.questions = [
        replace(problem, cause=f"no {layout.name} is read, as {problem.cause}")
        for layout, problem in problems.items()
        if problem
    ]
    plan.questions += doubts.unread(roles, list(problems), columns, context)
    return plan
