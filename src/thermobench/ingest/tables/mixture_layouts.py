"""Rows of the mixture tables from users' columns: compound_1, x1, y1, w1, x1_a and so on."""

import re
from collections.abc import Sequence
from functools import lru_cache

from thermobench._errors import CompoundError, InputError
from thermobench._units import MAX_CLOSURE
from thermobench.chemistry.compound import Compound
from thermobench.chemistry.identity import resolve
from thermobench.ingest.mixtures import mole_fractions, numbered, system_columns
from thermobench.ingest.questions import Choice
from thermobench.ingest.reading import Row
from thermobench.ingest.tables.record import Record
from thermobench.ingest.tables.vocabulary import IDENTIFIERS

_BASES = {"x": "mole", "w": "mass", "v": "volume", "z": None}
# Commas between digits, or after N, are part of a name.
_BETWEEN_NAMES = re.compile(r"\s+\+\s+|\s*[;/]\s+|,\s+|(?<![\dN]),|,(?![\dN])")
_NAMED_SLOT = rf"({'|'.join(IDENTIFIERS)})_\d+"


@lru_cache(maxsize=256)
def _roles_like(pattern: str, *roles: str) -> list[str]:
    """Every row of a block asks the same."""
    return [role for role in roles if re.fullmatch(pattern, role)]


def has_fraction(roles: set[str], suffix: str = "") -> bool:
    return any(f"{letter}{number}{suffix}" in roles for letter in _BASES for number in (1, 2))


def _with_named_fractions(record: Record, named: list[Compound]) -> list[Compound]:
    """The compounds of the headings, and the one other that a column or a title names."""
    stated = record.stated_names()
    if len(stated) > 1:
        return [record.compound(f"_{number}") for number in range(1, len(stated) + 1)]
    has_other = stated or any(map(record.has, IDENTIFIERS))
    if has_other and (other := record.compound()).compound_id not in [one.compound_id for one in named]:
        return [*named, other]
    liquid = [role for role in _roles_like(r"[xwvz]\d+(_a)?", *record.cells) if record.has(role)]
    if len(liquid) < 2 or abs(sum(map(record.value, liquid)) - 1) > MAX_CLOSURE:
        raise record.unnamed(len(named) + 1)
    return named


def _components(record: Record) -> list[Compound]:
    if record.has("mixture"):
        try:
            return [resolve(name) for name in _BETWEEN_NAMES.split(record.text("mixture"))]
        except CompoundError as error:
            raise InputError(f"in the mixture {record.text('mixture')!r}: {error}") from error
    slots = [int(role.rpartition("_")[2]) for role in _roles_like(_NAMED_SLOT, *record.cells) if record.has(role)]
    beside_a_solvent = [role for role in record.cells if role.endswith("_solvent")]
    if beside_a_solvent and not slots:
        solute = any(role.endswith("_solute") for role in record.cells)
        return [record.compound("_solute" if solute else ""), record.compound("_solvent")]
    if not slots and (named := list(dict.fromkeys(one.component for one in record.headings.values() if one.component))):
        return _with_named_fractions(record, named)
    size = max(slots) if len(slots) > 1 else max([*slots, len(record.stated_names())])
    if size <= 1 and not slots and not has_fraction(set(record.cells)):
        return [record.compound()]
    if size <= 1 and not slots and ("flash_point" not in record.cells or not size):
        raise record.unnamed(max(2, *(int(role[1]) for role in _roles_like(r"[xywvz]\d.*", *record.cells))))
    return [record.compound(f"_{number}") for number in range(1, max(size, 1) + 1)]


def _number_of(record: Record, role: str, compounds: Sequence[Compound]) -> int:
    """Of the component whose fraction it is."""
    if not (component := record.headings[role].component):
        return int(role[1:].partition("_")[0])
    ids = [one.compound_id for one in compounds]
    if component.compound_id not in ids:
        names = " + ".join(one.name for one in compounds)
        raise InputError(f"{record.headings[role].text!r} is the fraction of {component.name}, which is not in {names}")
    return ids.index(component.compound_id) + 1


def _composition(
    record: Record, compounds: Sequence[Compound], suffix: str = "", vapor: bool = False
) -> tuple[list[float], float]:
    letters = (one for one in ("y" if vapor else _BASES) if _roles_like(rf"{one}\d+{suffix}", *record.cells))
    letter = next(letters, "x")
    units = [record.headings[role].unit for role in _roles_like(rf"{letter}\d+{suffix}", *record.headings)]
    if len(in_headings := {unit.basis for unit in units if unit and unit.basis}) > 1:
        raise InputError("its fractions are on different bases")
    stated = record.text("basis").lower() or next(iter(in_headings), None)
    # A sidecar fills a gap: w and v say what they are.
    basis = stated or (_BASES[letter] if letter in "wv" else record.context.sidecar.basis or _BASES.get(letter, "mole"))
    if basis not in ("mole", "mass", "volume", "molality"):
        choices = (Choice("basis", one, f"they are {one} fractions") for one in ("mole", "mass", "volume"))
        raise record.context.refusal("the fractions' basis is not stated", *choices)
    roles = _roles_like(rf"{letter}\d+{suffix}", *record.cells)
    fractions = {_number_of(record, role, compounds): record.optional(role) for role in roles}
    if len(fractions) < len(roles):
        raise InputError("two columns hold the fraction of one component")
    if any(value for number, value in fractions.items() if number > len(compounds)):
        raise InputError(f"it has more fractions than its {len(compounds)} named components")
    return mole_fractions(compounds, [fractions.get(number + 1) for number in range(len(compounds))], basis)


def _one_liquid(record: Record) -> tuple[list[Compound], Row]:
    compounds = _components(record)
    x, closure = _composition(record, compounds)
    columns = system_columns(compounds, record.context.reading) | numbered("x", x)
    return compounds, columns | {
        "closure": closure,
        "temperature_k": record.temperature(),
        "pressure_pa": record.optional("pressure"),
    }


def bubble_point(record: Record) -> tuple[str, Row]:
    compounds, row = _one_liquid(record)
    if record.has("y1") or record.has("y2"):
        y, closure = _composition(record, compounds, vapor=True)
        calculated = any(record.headings[role].calculated for role in ("y1", "y2") if role in record.headings)
        row |= numbered("y", y) | {
            "closure": max(closure, row["closure"], key=abs),
            "y_origin": "calculated" if calculated else "measured",
        }
    fixed = record.text("fixed").lower() or (next(iter(record.fixed)) if len(record.fixed) == 1 else None)
    return "bubble_point", row | {"pressure_pa": record.value("pressure"), "fixed": fixed}


def excess_enthalpy(record: Record) -> tuple[str, Row]:
    return "excess_enthalpy", _one_liquid(record)[1] | {"excess_enthalpy_j_mol": record.value("excess_enthalpy")}


def binodal(record: Record) -> tuple[str, Row]:
    return "binodal", _one_liquid(record)[1]


def liquidus(record: Record) -> tuple[str, Row]:
    compounds = _components(record)
    if len(compounds) != 2:
        raise InputError(f"this table takes two components, not {len(compounds)}")
    x, closure = _composition(record, compounds)
    state = {"temperature_k": record.value("tm" if "tm" in record.cells else "temperature"), "closure": closure}
    return "liquidus", system_columns(compounds, record.context.reading) | numbered("x", x) | state


def miscible(record: Record) -> tuple[str, Row]:
    if len(compounds := _components(record)) != 2:
        raise InputError(f"this table takes two components, not {len(compounds)}")
    is_range = record.has("t_min") or record.has("t_max")
    low, high = map(record.value, ("t_min", "t_max") if is_range else ("temperature", "temperature"))
    if low > high:
        raise InputError(f"its range runs backwards, from {low:g} to {high:g} K")
    return "miscible", system_columns(compounds, record.context.reading) | {"t_min_k": low, "t_max_k": high}


def tie_line(record: Record) -> tuple[str, Row]:
    compounds = _components(record)
    row = system_columns(compounds, record.context.reading) | {
        "temperature_k": record.value("temperature"),
        "pressure_pa": record.optional("pressure"),
    }
    (a, one), (b, other) = (_composition(record, compounds, suffix) for suffix in ("_a", "_b"))
    return "tie_line", row | numbered("x", a, "_a") | numbered("x", b, "_b") | {"closure": max(one, other, key=abs)}


def idac(record: Record) -> tuple[str, Row]:
    slots = ("_solute", "_solvent")
    named = any(role.endswith(slots) for role in record.cells)
    if named or record.has("compound"):
        compounds = [record.compound("" if record.has("compound") else "_solute"), record.compound("_solvent")]
    else:
        compounds = _components(record)
    state = {"temperature_k": record.value("temperature"), "gamma_inf": record.value("gamma_inf")}
    return "idac", system_columns(compounds, record.context.reading, slots) | state | {
        "pressure_pa": record.optional("pressure")
    }


def flash_point(record: Record) -> tuple[str, Row]:
    compounds = _components(record)
    x, closure = _composition(record, compounds)
    # A component at zero is not in the blend: a pure liquid is then one, in whichever table it stands.
    present = sorted(
        ((c, share) for c, share in zip(compounds, x, strict=True) if share),
        key=lambda pair: pair[0].compound_id,
    )
    columns = system_columns([compound for compound, _ in present], record.context.reading, ())
    return "flash_point", columns | {
        "mole_fractions": [share for _, share in present],
        "closure": closure,
        "flash_point_k": record.value("flash_point"),
        "pressure_pa": record.optional("pressure"),
    }
