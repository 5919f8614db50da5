"""The questions to ask of a block that fills none of our tables, or of whose columns some are left unread."""

import re
from collections.abc import Iterator, Sequence

from thermobench.chemistry.names import normalize
from thermobench.ingest.questions import OPEN, Choice, Question, in_words
from thermobench.ingest.tables.clues import Clue
from thermobench.ingest.tables.columns import Columns
from thermobench.ingest.tables.layouts import Layout
from thermobench.ingest.tables.mixture_layouts import has_fraction
from thermobench.ingest.tables.record import Context
from thermobench.ingest.tables.vocabulary import FRACTION, LIQUID_ROLES, is_numeric

_ALWAYS_USED = ("tm", "tc", "pc", "molar_mass", "uncertainty", "pressure", "temperature")
_TEMPERATURES = (
    Choice("temperature", "25 C", "every row was measured at 25 °C"),
    Choice("temperature", "20 C", "every row was measured at 20 °C"),
    Choice("temperature", OPEN, "it was at another one", "300 K"),
)
_PRESSURES = (
    Choice("pressure", "101.325 kPa", "every row was measured at one atmosphere"),
    Choice("pressure", OPEN, "it was at another pressure", "100 kPa"),
)
_BOILED = Choice("table", "bubble_point", "the liquid boiled there")
_SPLIT = Choice("table", "binodal", "a second liquid appeared there")
_FROZE = Choice("table", "liquidus", "it began to freeze there")
_TIED = Choice("table", "tie_line", "the two sets of fractions in a row are two liquids in equilibrium")
_OF_THE_VAPOR = re.compile(r"^y|vapou?r|\bgas")
_BY_MASS = re.compile(r"^w|\bwt|mass|weight")
_NO_FRACTION = re.compile(r"molal|molari|mol ?[/·. ] ?(kg|l\b|dm)|g ?/ ?l\b|^ph$")


def other_property(columns: Columns, context: Context) -> str:
    """The first sign of one, in words."""
    if context.scope.of_another_property:
        return f"the title {context.scope.of_another_property!r}"
    of_liquids = [heading.text for role, (_, heading) in columns.panel.items() if role in LIQUID_ROLES]
    return next((f"the column {text!r}" for text in (*of_liquids, *columns.with_clue(Clue.OTHER_PROPERTY))), "")


def second_component(columns: Columns, context: Context) -> str:
    """The first sign of one, in words."""
    of_a_mixture = re.compile(rf"^{FRACTION.pattern}$|_([2-9]|1\d|solvent|solute)$|^mixture")
    texts = [heading.text for role, (_, heading) in columns.panel.items() if of_a_mixture.search(role)]
    if texts := texts + columns.with_clue(Clue.SECOND_COMPONENT):
        return f"the column {texts[0]!r}"
    if context.scope.of_a_mixture:
        return f"the line {context.scope.of_a_mixture!r}"
    return "the sidecar's `components`" if len(context.sidecar.components) > 1 and not context.scope.compounds else ""


def _as_fractions(text: str) -> Iterator[Choice]:
    """What a column of numbers may hold, if its heading allows that it is the liquid's fraction."""
    words = normalize(text)
    if not (_OF_THE_VAPOR.search(words) or _NO_FRACTION.search(words)):
        for letter, basis in [("w", "mass")] if _BY_MASS.search(words) else [("x", "mole"), ("w", "mass")]:
            for number, place in enumerate(("first", "second"), start=1):
                meaning = f"it is the {place} component's {basis} fraction in the liquid"
                yield Choice(f"columns.{letter}{number}", text, meaning)


def which_is_which(names: Sequence[str], context: Context) -> Question:
    choices = [Choice("columns.compound_1", text, "it names the first component, or the solute") for text in names]
    return context.question(f"{in_words([*map(repr, names)], 'and')} each name compounds", *choices)


def _without_a_fraction(sign: str, columns: Columns, context: Context) -> Question:
    cause = f"{sign} points to a second component, so these are not the values of a pure compound"
    suspects = columns.with_clue(Clue.SECOND_COMPONENT)
    numeric = [text for text in (*suspects, *columns.with_clue(Clue.UNKNOWN)) if text not in columns.of_texts]
    choices = [one for text in numeric[:2] for one in _as_fractions(text)]
    lines = [context.scope.of_a_mixture[:60]] if context.scope.of_a_mixture and len(context.scope.compounds) < 2 else []
    # Only the user can know that a column or a line which looks like a mixture's says nothing of the sample.
    if harmless := next((text for text in (*suspects, *lines) if text[:40] in sign), None):
        choices.append(Choice("ignore", (harmless,), "the sample was one pure compound all the same"))
    return context.question(f"{cause}, and no column is known to hold the liquid's fractions", *choices)


def why_no_mixture(sign: str, roles: set[str], columns: Columns, context: Context) -> Question:
    if not has_fraction(roles) and {"t_min", "t_max"} <= roles:
        mixing = Choice("table", "miscible", "each pair mixes in all proportions over its range")
        return context.question("pairs and ranges alone do not say what was seen", mixing)
    if not has_fraction(roles) and not has_fraction(roles, "_b"):
        return _without_a_fraction(sign, columns, context)
    if "temperature" not in roles and "tb" not in roles:
        return _lacking("temperature", columns, context)
    if (beside := other_property(columns, context)) and context.sidecar.table != "bubble_point":
        return context.question(f"{beside} is of a property that we do not take for mixtures", _BOILED)
    is_boiling = roles & {"y1", "y2", "tb"} or "bubble_point" in (context.sidecar.table, *context.scope.kinds)
    if is_boiling or columns.with_clue(Clue.PRESSURE):
        return _lacking("pressure", columns, context)
    choices = (_TIED, _SPLIT) if context.has_two_sets else (_BOILED, _SPLIT, _FROZE)
    return context.question("temperatures and fractions alone do not say what was measured", *choices)


def _lacking(role: str, columns: Columns, context: Context) -> Question:
    unknown = [text for text, clue in columns.clues.items() if clue is not Clue.HARMLESS]
    numeric = [text for text in columns.with_clue(Clue.UNKNOWN) if text not in columns.of_texts]
    likely = columns.with_clue(Clue[role.upper()])
    choices = [Choice(f"columns.{role}", text, f"that column holds the {role}") for text in likely or numeric]
    # A pressure that is the same in every row makes no curve of a pure compound.
    if not likely and (role == "temperature" or any(map(FRACTION.fullmatch, columns.panel))):
        choices += _TEMPERATURES if role == "temperature" else _PRESSURES
    listed = f" ({', '.join(map(repr, unknown))} not understood)" if unknown else ""
    return context.question(f"no column is known to hold the {role}{listed}", *choices)


def _if_it_is(text: str, role: str, context: Context, blocks: bool) -> Question:
    name = role.replace("_", " ")
    cause = f"the column {text!r} is not read, as it may be the {name} or something else"
    return context.question(cause, Choice(f"columns.{role}", text, f"it is the {name}"), blocks=blocks)


def why_nothing(roles: set[str], columns: Columns, context: Context) -> Question:
    for text, role in columns.doubtful.items():
        return _if_it_is(text, role, context, blocks=True)
    if roles.isdisjoint(LIQUID_ROLES) and (beside := other_property(columns, context)):
        return context.question(f"{beside} is of a property that we do not take")
    return _lacking("pressure" if roles & {"temperature", "tb"} else "temperature", columns, context)


def unread(roles: set[str], layouts: Sequence[Layout], columns: Columns, context: Context) -> Iterator[Question]:
    values = {role for layout in layouts for role in layout.values}
    used = values | {role for layout in layouts for role in layout.needs}
    idle = {
        role: heading.text
        for role, (_, heading) in columns.panel.items()
        if is_numeric(role) and role not in used and not (FRACTION.fullmatch(role) or role.endswith("_uncertainty"))
    }
    undated = [text for role, text in idle.items() if role in (*LIQUID_ROLES, "pressure")]
    if undated and "temperature" not in roles and not any(map(FRACTION.fullmatch, roles)):
        cause = f"nothing says at what temperature {in_words([*map(repr, undated)], 'and')} was measured"
        boiling = [heading.text for role, (_, heading) in columns.panel.items() if role == "tb" and "pressure" in idle]
        there = (
            Choice("columns.temperature", text, "each liquid boiled there at its row's pressure") for text in boiling
        )
        yield context.question(cause, *_TEMPERATURES, *there)
    for text, role in columns.doubtful.items():
        if not re.search("kg|/g", normalize(text)):
            yield _if_it_is(text, role, context, blocks=False)
    unused = [text for role, text in idle.items() if role not in (*_ALWAYS_USED, *LIQUID_ROLES, *columns.problems)]
    unknown = [text for text, clue in columns.clues.items() if clue not in (Clue.HARMLESS, Clue.OTHER_PROPERTY)]
    for text in (text for text in (*unused, *unknown) if text not in columns.doubtful):
        ignoring = Choice("ignore", (text,), "it changes nothing")
        yield context.question(f"the column {text!r} is not read", ignoring, blocks=False)
