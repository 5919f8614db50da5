"""Known points of several compounds, arranged and saved at random, and with something left out at random.

Whatever is read must be right, also after each piece of advice has been followed.
"""

import random
import re
from collections import Counter

import pytest
from support import pressure, put
from table_files import save

import thermobench

# The words for the compound, the temperature and the pressure.
LANGUAGES = [
    ("compound", "T", "p"),
    ("species", "Temperature", "Vapor pressure"),
    ("Compuesto", "Temperatura", "Presión de vapor"),
    ("Stoff", "Temperatur", "Dampfdruck"),
    ("Composé", "Température", "Pression de vapeur"),
    ("物质", "温度", "蒸气压"),
]
T_UNITS = {"K": 0.0, "°C": 273.15, "℃": 273.15}
P_UNITS = {"kPa": 1e3, "MPa": 1e6, "mmHg": 133.322368, "Pa": 1.0}
BRACKETS = ["{}/{}", "{} ({})", "{}（{}）"]
FORMATS = [".csv", ".tsv", ".xlsx", ".xls", ".ods", ".docx", ".pdf"]
TEMPERATURES = [300.25, 315.5, 330.75]


def long(heads, t, p, rng):
    names = rng.choice([heads[0], "", "fluid"])
    return [[names, *heads[1:]], *([name, one, other] for name in p for one, other in zip(t, p[name], strict=True))]


def beside_a_model(heads, t, p, rng):
    header, *rows = long(heads, t, p, rng)
    return [[*header[:2], header[2] + " calc", header[2] + " exp"], *([*row[:2], "1.5", row[2]] for row in rows)]


def beside_scratch_cells(heads, t, p, rng):
    rows = long(heads, t, p, rng)
    rows[rng.randrange(len(rows))] += ["", "bath set to", "47"]
    return rows


def beside_constants(heads, t, p, rng):
    header, *rows = long(heads, t, p, rng)
    return [[*header, "Tc/K"], *([*row, "510"] for row in rows)]


def wide(heads, t, p, rng):
    unit = re.search(r"(kPa|MPa|mmHg|Pa)?\W*$", heads[2])[1]
    return [
        [heads[1], *(f"{name} ({unit})" if unit else name for name in p)],
        *map(list, zip(t, *p.values(), strict=True)),
    ]


def wide_under_a_merged_cell(heads, t, p, rng):
    return [[heads[1], heads[2], *[""] * (len(p) - 1)], ["", *p], *map(list, zip(t, *p.values(), strict=True))]


def side_by_side(heads, t, p, rng):
    names, header = [cell for name in p for cell in (name, "")], list(heads[1:]) * len(p)
    rows = [[cell for name in p for cell in (one, p[name][at])] for at, one in enumerate(t)]
    return [*rng.choice([(names, header), (header, names)]), *rows]


ARRANGEMENTS = [
    long,
    beside_a_model,
    beside_scratch_cells,
    beside_constants,
    wide,
    wide_under_a_merged_cell,
    side_by_side,
]


def _printed(value, in_groups):
    whole, _, decimals = f"{value:.{7 if value < 1 else 3}f}".partition(".")
    return f"{whole}.{' '.join(re.findall('.{1,3}', decimals)) if in_groups else decimals}"


def _table(rng, suffix):
    # The fonts of this PDF writer have only Latin letters.
    plain = -1 if suffix == ".pdf" else None
    words, form = rng.choice(LANGUAGES[:plain]), rng.choice(BRACKETS[:plain])
    t_unit, p_unit = rng.choice(list(T_UNITS)[:plain]), rng.choice(list(P_UNITS))
    heads = [words[0], form.format(words[1], t_unit), form.format(words[2], p_unit)]
    for at in (1, 2):
        heads[at] = words[at] if rng.random() < 0.2 else heads[at]
    names, in_groups = rng.sample(["hexane", "heptane", "ethanol", "water"], rng.randint(2, 3)), rng.random() < 0.3
    t = [f"{one - T_UNITS[t_unit]:.2f}" for one in TEMPERATURES]
    p = {name: [_printed(pressure(name, one) / P_UNITS[p_unit], in_groups) for one in TEMPERATURES] for name in names}
    rows = rng.choice(ARRANGEMENTS)(heads, t, p, rng)
    if rng.random() < 0.5:
        caption = "Table 2. Experimental Vapor Pressures p of the Solvents at Temperature T a"
        rows = [[caption], *rows, ["a Standard uncertainties are u(T) = 0.1 K and u(p) = 0.02 kPa."]]
    return rows, names


def _is_whole(shown, names, seed):
    """Every point that is there is right."""
    rows = shown["vapor_pressure"].to_dict("records") if "vapor_pressure" in shown else []
    for row in rows:
        assert row["compound"] in names and row["temperature_k"] in TEMPERATURES, seed
        assert row["pressure_pa"] == pytest.approx(pressure(row["compound"], row["temperature_k"]), rel=1e-3), seed
    assert len(rows) == len(names) * len(TEMPERATURES) or "Open: " in " ".join(shown["verdict"]["verdict"]), seed
    return len(rows) == len(names) * len(TEMPERATURES)


def test_each_is_read_right_or_refused_before_and_after_the_advice(tmp_path):
    outcomes = Counter()
    for seed in range(105):
        rng, suffix = random.Random(seed), FORMATS[seed % len(FORMATS)]
        rows, names = _table(rng, suffix)
        path = save(rows, tmp_path / f"{seed}{suffix}")
        shown = thermobench.check(path)
        outcome = "read" if _is_whole(shown, names, seed) else "refused"
        advice = set(re.findall("add the line `(.*?)`", " ".join(shown["verdict"]["verdict"])))
        for lines in [*({line} for line in advice), advice] if advice else ():
            put(tmp_path / f"{path.name}.toml", "\n".join(lines))
            outcome = "read as advised" if _is_whole(thermobench.check(path), names, seed) else "refused"
        outcomes[outcome] += 1
    assert outcomes["read"] > outcomes["read as advised"] > 5 * outcomes["refused"], outcomes
