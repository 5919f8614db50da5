"""The arguments that choose compounds, checked, and the stored points that they choose."""

import math
from collections.abc import Mapping, Sequence
from pathlib import Path

import pandas as pd

from thermobench._api.arguments import Names, Scalar, listed
from thermobench._api.session import Session
from thermobench._errors import InputError
from thermobench._quantities import parse
from thermobench.chemistry.compound import SYSTEM_JOINER, Compound
from thermobench.chemistry.selection import ALL, FAMILY_NAMES, Selection
from thermobench.chemistry.structure import pattern
from thermobench.ingest.compound_lists import read_compounds

# As "8:18", "1mbar:1atm" or "8:", or the two ends.
Limits = str | int | Sequence[Scalar | None] | None
# The properties whose measured value is a pressure.
_OF_PRESSURES = ("vapor_pressure", "bubble_point")


def _pressure(end: Scalar) -> float:
    return parse(end, "pressure")[0][0] if isinstance(end, str) else float(end)


def _limits(given: Limits, name: str) -> tuple[float, float] | None:
    if given is None:
        return None
    ends = list(given.split(":")) if isinstance(given, str) else [given] if isinstance(given, int) else list(given)
    convert, example = (float, "8:18") if name == "carbons" else (_pressure, "1mbar:1atm")
    refusal = f"{given!r} is no range of {name}: write the lowest and the highest, as in {example}"
    if len(ends) != 2 and (name, len(ends)) != ("carbons", 1):
        raise InputError(refusal)
    if name == "pressure" and all(isinstance(end, str) and end for end in ends):
        # A unit on one end holds for both.
        low, *_, high = parse(f"{ends[0]}:{ends[1]}", "pressure")[0]
    else:
        try:
            low, high = (
                default if end is None or end == "" else convert(end)
                for end, default in ((ends[0], 0.0), (ends[-1], math.inf))
            )
        except (TypeError, ValueError) as error:
            raise InputError(refusal) from error
    if not 0 <= low <= high:
        raise InputError(refusal)
    return low, high


def _from_file(session: Session, path: Path) -> list[Compound]:
    found = []
    for row, name in read_compounds(path):
        try:
            found.append(session.compound(name))
        except InputError as error:
            raise InputError(f"{path}, row {row}: {error}") from error
    return found


def selection_of(
    session: Session,
    family: str,
    compounds: Names | None,
    file: str | Path | None,
    smarts: str | None,
    carbons: Limits,
    pressure: Limits,
) -> Selection:
    family = family.replace("-", "_")
    if family != ALL and not set(family.split(SYSTEM_JOINER)) <= set(FAMILY_NAMES):
        raise InputError(f"the family {family!r} has no ranking, and is none of: {', '.join(FAMILY_NAMES)}")
    if smarts is not None and not (smarts.strip() and pattern(smarts)):
        raise InputError(f"{smarts!r} is no SMARTS pattern; one for a primary alcohol is [CH2][OX2H]")
    if compounds is not None and not listed(compounds):
        raise InputError("no compound is named")
    named = [*map(session.compound, listed(compounds or ())), *(_from_file(session, Path(file)) if file else ())]
    distinct = tuple({one.compound_id: one for one in named}.values())
    return Selection(family, distinct, smarts, _limits(carbons, "carbons"), _limits(pressure, "pressure"))


def selected_points(
    points: pd.DataFrame, name: str, selection: Selection, compounds: Mapping[str, Compound]
) -> pd.DataFrame:
    """Of one property's points or predictions."""
    subjects = [
        subject
        for subject in points["subject_id"].unique().tolist()
        if selection.holds_system([compounds[key] for key in subject.split(SYSTEM_JOINER)])
    ]
    is_selected = points["subject_id"].isin(subjects)
    if SYSTEM_JOINER in selection.family:
        is_selected &= points["family"] == selection.family
    if selection.pressures:
        if name not in _OF_PRESSURES:
            raise InputError(f"a limit on pressure applies to {' and '.join(_OF_PRESSURES)}, not to {name}")
        is_selected &= points["reference"].between(*selection.pressures)
    return points[is_selected].reset_index(drop=True)
