import duckdb
import numpy as np
import openpyxl
import pandas as pd
import pytest
from support import pressure

import thermobench


def test_each_format_holds_the_same_table(workspace, tmp_path):
    readers = {
        "csv": pd.read_csv,
        "xlsx": pd.read_excel,
        "parquet": pd.read_parquet,
        "duckdb": lambda path: duckdb.connect(path).sql("FROM antoine_fits").df(),
    }
    plain = pd.read_parquet(workspace / "curated/current/antoine_fits.parquet")
    for suffix, read in readers.items():
        assert list(
            read(thermobench.export("antoine_fits", tmp_path / f"a.{suffix}", workspace=workspace))["b"]
        ) == pytest.approx(list(plain["b"]), rel=1e-14)


def test_text_is_never_a_formula(workspace, tmp_path):
    query = "SELECT '=1+1' AS name, -2.5 AS value"
    sheet = openpyxl.load_workbook(thermobench.export(query, tmp_path / "a.xlsx", workspace=workspace)).active
    assert (sheet["A2"].value, sheet["A2"].data_type, sheet["B2"].value) == ("=1+1", "s", -2.5)
    assert thermobench.export(query, tmp_path / "a.csv", workspace=workspace).read_text() == "name,value\n'=1+1,-2.5\n"


def test_every_text_is_a_text_in_a_workbook(workspace, tmp_path):
    texts = ["=A1", "#N/A", "+1", "-1", "@x", "12", "TRUE", " =1"]
    path = thermobench.export(f"SELECT unnest({texts}), 1", tmp_path / "a.xlsx", workspace=workspace)
    _, *rows = openpyxl.load_workbook(path).active
    assert [(text.value, text.data_type, one.data_type) for text, one in rows] == [(text, "s", "n") for text in texts]


@pytest.mark.parametrize(
    ("form", "convention", "equation"),
    [
        ("antoine", "ln,mmHg,C", lambda r, t: 133.322 * np.exp(r.a - r.b / (t - 273.15 + r.c))),
        ("dippr-101", None, lambda r, t: np.exp(r.a + r.b / t + r.c * np.log(t) + r.d * t**r.e)),
        (
            "wagner",
            None,
            lambda r, t: (
                r.pc_pa
                * np.exp(r.tc_k / t * np.dot([r.b, r.c, r.d, r.e], (1 - t / r.tc_k) ** np.array([1, 1.5, 2.5, 5])))
            ),
        ),
    ],
)
def test_exported_constants_give_the_published_pressure(form, convention, equation, workspace):
    row = thermobench.export_curves(form, "hexane", convention=convention, workspace=workspace).iloc[0]
    assert equation(row, 330.0) == pytest.approx(pressure("hexane", 330), rel=0.004)


def test_references(workspace):
    assert "doi = {10.1000/a}" in thermobench.export_references(workspace=workspace)
