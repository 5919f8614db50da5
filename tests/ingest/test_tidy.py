"""A large table is read column by column, with the same result as line by line."""

import random

import pandas as pd
import pytest
from support import pressure, put

from thermobench.ingest.files import read_file
from thermobench.ingest.inputs import input_file
from thermobench.ingest.tables import tidy

HEADER = "compound,t/°C,p/mmHg,ρ/(g/cm3),doi,comment"
ROWS = 1200


def lines(seed):
    rng = random.Random(seed)
    for number in range(ROWS):
        name, t = rng.choice(["hexane", "water", "ethanol", "unobtainium"]), round(rng.uniform(20, 60), 2)
        p = pressure(name.replace("unobtainium", "water"), t + 273.15) / 133.322
        density = rng.choice(["", f"{rng.uniform(0.6, 1):.4f}"])
        yield f"{name},{t},{p:.5g},{density},10.1000/{rng.choice('ab')},run {number}"


def both_ways(path, monkeypatch):
    readings = []
    for smallest in (0, 10**9):
        monkeypatch.setattr(tidy, "SMALLEST_BYTES", smallest)
        readings.append(read_file(input_file(path, path.name)))
    is_quick, (quick, ordinary) = bool(readings[0].batches), (one.frames() for one in readings)
    assert quick.keys() == ordinary.keys()
    for name in ordinary:
        one, other = (
            rows[name].sort_values(sorted({"row", "compound_id", "source_id"} & set(rows[name])), ignore_index=True)
            .dropna(axis=1, how="all")
            for rows in (quick, ordinary)
        )  # fmt: skip
        pd.testing.assert_frame_equal(one, other, check_like=True, check_exact=True, check_dtype=False, obj=name)
    return is_quick


@pytest.mark.parametrize("delimiter", [",", ";"])
def test_the_quick_way_gives_the_same_rows_and_rejects(delimiter, tmp_path, monkeypatch):
    text = "\r\n".join(["Our measurements", HEADER, *lines(0), ""])
    if delimiter == ";":
        text = text.replace(",", ";").replace(".", ",").replace("10,1000", "10.1000")
    assert both_ways(put(tmp_path / "a.csv", text), monkeypatch)


@pytest.mark.parametrize(
    "late",
    [
        "",
        "heptane",
        ",30,100,,,",
        "mean,30,100,,10.1000/a,",
        "water,30,31.8 ± 0.1,,10.1000/a,",
        "water,30,<5,,10.1000/a,",
        "#water,30,31.8,,10.1000/a,",
        'water,30,31.8,,10.1000/a,"two\nlines"',
        "compound,T/K,p/Pa,ρ/(kg/m3),doi,comment",
        "octane,30,760,,10.1000/a,\noctane,50,760,,10.1000/a,",
    ],
)
def test_anything_else_late_in_the_file_sends_it_the_ordinary_way(late, tmp_path, monkeypatch):
    rows = list(lines(1))
    text = "\n".join([HEADER, *rows[:-5], late, *rows[-5:]])
    assert not both_ways(put(tmp_path / "a.csv", text), monkeypatch)
