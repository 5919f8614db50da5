"""A user's own models in raw/models: curve constants for each compound, or predictions by point."""

import math
import re
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from thermobench._declarations import MOLE_FRACTION, PROPERTIES
from thermobench._errors import InputError
from thermobench._text import read_toml, refuse_unknown
from thermobench.chemistry.identity import INCHIKEY, resolve
from thermobench.ingest.inputs import InputFile
from thermobench.ingest.parameters import read_lines
from thermobench.ingest.questions import Choice, Question
from thermobench.ingest.reading import Reading, Row
from thermobench.ingest.tables.numbers import parse_number
from thermobench.models.registry import MODELS
from thermobench.models.vapor_pressure.conventions import EXAMPLES, LETTERS, Equation

LEAGUES = ("structure", "boiling-point", "critical-point")
# The properties that a column of values may hold. Point identifiers differ between tables, so each says which is meant.
_VALUES = {
    "predicted": [name for name, one in PROPERTIES.items() if one.table == name],
    **{
        one.column: [name for name, other in PROPERTIES.items() if other.column == one.column]
        for one in PROPERTIES.values()
        if one.unit != MOLE_FRACTION
    },
}
_NUMBERS = {
    **{letter: letter for letter in LETTERS},
    "tc_k": "tc",
    "pc_pa": "pc",
    "t_min_k": "t_min",
    "t_max_k": "t_max",
}
_BLANKS = ("nan", "na", "none", "null")

Cells = dict[str, str]


def _settings(file: InputFile) -> dict[str, Any]:
    where = f"the sidecar of {file.label}"
    settings = read_toml(file.sidecar or b"", where)
    refuse_unknown(settings, ("league", "convention", "property", "citation"), where)
    if not all(isinstance(value, str) for value in settings.values()):
        raise InputError(f"{where}: every value must be a text")
    if settings.setdefault("league", LEAGUES[0]) not in LEAGUES:
        raise InputError(f"{where}: the league must be one of {', '.join(LEAGUES)}")
    return settings


def _compound_id(cells: Cells) -> str:
    if key := INCHIKEY.fullmatch(cells.get("inchikey", "").upper()):
        return key[1]
    names = [cells[name] for name in ("inchi", "compound", "name", "cas", "inchikey") if name in cells]
    return resolve(f"smiles:{cells['smiles']}" if "smiles" in cells else next(iter(names), "")).compound_id


def _curve(cells: Cells, mark: str | None, settings: dict[str, Any], label: str) -> Iterator[Row]:
    if not (convention := cells.get("convention") or settings.get("convention")):
        cause = f"the constants need their convention, such as {EXAMPLES}, and no column gives it"
        raise InputError(Question(label, cause, (Choice("convention"),)).text)
    numbers = {name: parse_number(cells[column], mark).value for column, name in _NUMBERS.items() if column in cells}
    if not all(map(math.isfinite, numbers.values())):
        raise InputError("a constant is not finite")
    Equation.parse(convention).curve(numbers)
    yield numbers | {"property": "vapor_pressure", "compound_id": _compound_id(cells), "convention": convention}


def _point(cells: Cells, column: str, mark: str | None, settings: dict[str, Any]) -> Iterator[Row]:
    if cells.get(column, "nan").lower() in _BLANKS:
        return
    stated = cells.get("property") or settings.get("property")
    if stated and (stated := stated.replace("-", "_")) not in PROPERTIES:
        raise InputError(f"the property must be one of {', '.join(PROPERTIES)}")
    value = parse_number(cells[column], mark).value
    if "point_id" not in cells or not math.isfinite(value) or (column == "gamma_inf" and value <= 0):
        raise InputError(f"it needs a point_id, and a possible value of {column}")
    part = int(parse_number(cells.get("part", "0"), ".").value)
    for name in [stated] if stated else _VALUES[column]:
        predicted = math.log(value) if column == "gamma_inf" else value
        yield {"property": name, "point_id": cells["point_id"], "part": part, "predicted": predicted}


def _name(path: Path) -> str:
    name = path.stem.lower()
    if not re.fullmatch(r"\w[\w.+ -]*", name) or name in {"all", "recommended-curve", *(one.name for one in MODELS)}:
        raise InputError("the file's name is the model's: it must be new, and of letters, digits and hyphens")
    return name


def _read(file: InputFile, reading: Reading) -> None:
    if file.path.suffix.lower() != ".csv":
        raise InputError("a model is read from a .csv file")
    name, settings = _name(file.path), _settings(file)
    header, lines, mark = read_lines(file.read_bytes())
    column = next((column for column in _VALUES if column in header), None) if "point_id" in header else None
    if not column and "a" not in header:
        raise InputError("it needs the columns point_id and predicted, or a compound's inchikey and constants a, b, c")
    if not lines:
        raise InputError("it has no rows below its header")
    shared = {"model": name, "league": settings["league"], "citation": settings.get("citation", file.label)}
    seen: set[tuple] = set()
    for number, texts in lines:
        cells = {heading: text for heading, text in zip(header, texts, strict=False) if text}
        try:
            if any(texts[len(header) :]):
                raise InputError("it has more cells than the header")
            rows = list(_point(cells, column, mark, settings) if column else _curve(cells, mark, settings, file.label))
            keys = {tuple(map(row.get, ("property", "point_id", "part", "compound_id", "t_min"))) for row in rows}
            if keys & seen:
                raise InputError("an earlier row gives the same point or compound")
            seen |= keys
        except InputError as error:
            reading.reject(file.label, number, str(error), ",".join(texts))
            continue
        for row in rows:
            reading.add("own_values", shared | row | {"file": file.label, "row": number})


def read_own_model(file: InputFile) -> Reading:
    reading = Reading()
    try:
        _read(file, reading)
    except InputError as error:
        reading.reject(file.label, None, str(error), kind="file")
    return reading
