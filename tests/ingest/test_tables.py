import json

import numpy as np
import openpyxl
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from support import HEADER, ROOT, SHARED, needs_shared, put, read

import thermobench

PALMITIC = "IPCSVZSSVZVIGE-UHFFFAOYSA-N"
T, P = [450.15, 460.15], [250.0, 412.5]
CLEAN = "compound,T/K,p/Pa\npalmitic acid,450.15,250\npalmitic acid,460.15,412.5\n"
PORTUGUESE = (
    "Composto;Temperatura (°C);Pressão de vapor (kPa)\nácido palmítico;177,0;0,25\nácido palmítico;187,0;0,4125\n"
)
FORMS = {
    "mark": CLEAN.encode("utf-8-sig"),
    "utf-16": CLEAN.replace(",", "\t").encode("utf-16"),
    "windows": PORTUGUESE.replace("\n", "\r\n").encode("cp1252"),
    "old mac line ends": CLEAN.replace("\n", "\r"),
    "title, gaps and notes": "Table 2. Our results\n\n"
    + CLEAN.replace("\n", "\n,,\n")
    + "\nStandard uncertainties are u(T) = 0.1 K.\n",
    "capitals": CLEAN.replace("compound", "COMPOUND").replace("palmitic acid", "PALMITIC ACID"),
    "row of units": "compound,T,P\n,°C,kPa\nC16:0,177,0.25\nC16:0,187,0.4125\n",
    "first row of a block": "compound,t / ºC,Pvap_exp [bar]\nAG-C16:0,177,0.0025\n,187,0.004125\n",
    "heading above a block": "Palmitic acid\nT/K    p/Pa\n450.15   250\n460.15   412.5\n",
    "pasted from a paper": (
        "Hexadecanoic acid\nT/K p/kPa\n450.15 ± 0.02 2.5×10-1\n460.15(5) 0.4125a\na Measured twice.\n"
    ),
}


def assert_clean(tables):
    assert "rejects" not in tables, tables["rejects"]["reason"].tolist()
    rows = tables["vapor_pressure"]
    assert list(rows["compound_id"]) == [PALMITIC] * 2
    assert (list(rows["temperature_k"]), list(rows["pressure_pa"])) == (pytest.approx(T), pytest.approx(P))


@pytest.mark.parametrize("form", FORMS)
def test_text_as_people_save_it(form, tmp_path):
    assert_clean(read(put(tmp_path / "data.txt", FORMS[form])))


def test_json_parquet_and_sheets_named_for_their_compound(tmp_path):
    frame = pd.DataFrame({"compound": "C16:0", "temperature_k": T, "pressure_pa": P})
    frame.to_parquet(tmp_path / "data.parquet")
    put(tmp_path / "data.json", json.dumps(frame.to_dict("records")))
    book = openpyxl.Workbook()
    for name, t, p in zip(("palmitic acid", "ácido palmítico"), T, P, strict=True):
        sheet = book.create_sheet(name)
        sheet.append(["T/K", "p/Pa"])
        sheet.append([t, p])
    book.save(tmp_path / "data.xlsx")
    for suffix in ("parquet", "json", "xlsx"):
        assert_clean(read(tmp_path / f"data.{suffix}"))


@pytest.mark.parametrize(
    ("heading", "cell", "pascals"),
    [
        ("p/MPa", "2.5", 2.5e6),
        ("p/mPa", "2.5", 2.5e-3),
        ("P (mmHg)", "760", 101325),
        ("P (Torr)", "760", 101325),
        ("P (psia)", "14.6959", 101325),
        ("10^3 p/Pa", "2.5", 2.5e-3),
        ("ln(p/Pa)", "−12.5", np.exp(-12.5)),
        ("p/kPa", "101.3 ± 0.2", 101300),
        ("p/kPa", "12.34(5)", 12340),
    ],
)
def test_units_and_numbers(heading, cell, pascals, tmp_path):
    rows = read(put(tmp_path / "a.csv", f"compound,T/K,{heading}\nwater,300.5,{cell}\n"))["vapor_pressure"]
    assert rows["pressure_pa"][0] == pytest.approx(pascals, rel=1e-5)


@given(st.floats(1e-6, 1e7), st.sampled_from(["{!r}", "{:.16e}", "{:.16E}"]))
def test_any_number_is_read_back(tmp_path_factory, value, style):
    path = put(tmp_path_factory.mktemp("n") / "a.csv", HEADER + f"water,300.5,{style.format(value)},\n")
    assert read(path)["vapor_pressure"]["pressure_pa"][0] == pytest.approx(value, rel=1e-11)


@pytest.mark.parametrize(
    ("text", "advice", "sidecar", "pascals"),
    [
        ("compound,T/K,P\nwater,300,3.5\n", "units.pressure", 'units.pressure = "kPa"', 3500),
        ("compound\tT/K\tp/Pa\nwater\t280\t1,013\n", "decimal", 'decimal = "."', 1013),
        ("compound\tT/K\tp/bar\nwater\t373\t1,013\n", "decimal", 'decimal = ","', 101300),
        ("T/K,p/Pa\n300,3537\n", "compound", 'compound = "water"', 3537),
        ("compound,T/K,Paine/Pa\nwater,300,3537\n", "columns.", 'columns.pressure = "Paine/Pa"', 3537),
    ],
)
def test_nothing_is_guessed_and_the_advice_works(text, advice, sidecar, pascals, tmp_path):
    path = put(tmp_path / "a.csv", text)
    tables = read(path)
    assert "vapor_pressure" not in tables and advice in tables["rejects"]["reason"][0]
    assert read(path, sidecar)["vapor_pressure"]["pressure_pa"][0] == pytest.approx(pascals)


def test_antoine_constants_pasted_from_the_webbook(tmp_path):
    text = "Water\nlog10(P) = A − (B / (T + C))\nP = vapor pressure (bar)\nT = temperature (K)\n"
    text += (
        "Temperature (K)\tA\tB\tC\tReference\n344. to 373.\t5.08354\t1663.125\t-45.622\tBridgeman and Aldrich, 1964\n"
    )
    row = read(put(tmp_path / "a.txt", text))["published_curves"].iloc[0]
    assert list(row[["a", "b", "c", "t_min_k", "t_max_k"]]) == pytest.approx([5.08354, 1663.125, -45.622, 344, 373])


def test_each_bad_row_is_a_reject_with_its_line(tmp_path):
    bad = ["water,-3,100,", "water,300,inf,", "water,300,n/a,", "unobtainium,300,100,", "water,300,0,"]
    tables = thermobench.check(put(tmp_path / "a.csv", HEADER + "water,300,3537,\n" + "\n".join(bad)))
    assert list(tables["vapor_pressure"]["row"]) == [2]
    assert sorted(tables["rejects"]["row"]) == [3, 4, 5, 6, 7] and set(tables["rejects"]["file"]) == {"a.csv"}
    assert [path.name for path in tmp_path.iterdir()] == ["a.csv"]


@pytest.mark.parametrize(
    ("text", "table", "column", "expected"),
    [
        ("compound_1,compound_2,T/K,p/kPa,x1,y1\nethanol,water,350,80.1,0.3,0.58", "bubble_point", "y2", 0.42),
        ("compound_1,compound_2,T/K,w1,HE (kJ/mol)\nethanol,water,298,0.5,-0.6", "excess_enthalpy", "x1", 0.28112),
        ("solute,solvent,T/K,gamma_inf\nethanol,water,298,3.9", "idac", "gamma_inf", 3.9),
        ("system,T/K,x1_a,x2_a,x1_b,x2_b\nwater + ethanol + toluene,298,0.9,0.09,0.01,0.04", "tie_line", "x3_b", 0.95),
        ("mixture,x1,flash point (°C)\noctane + decane,0.5,22.5", "flash_point", "flash_point_k", 295.65),
        ("compound,Tc/K,Pc/bar\nhexane,507.6,30.25", "constants", "pc_pa", 3.025e6),
        (
            "compound,T/K,ΔHvap (kJ/mol)\nhexane,298.15,31.56",
            "vaporization_enthalpy",
            "vaporization_enthalpy_j_mol",
            31560,
        ),
    ],
)
def test_the_other_properties(text, table, column, expected, tmp_path):
    assert read(put(tmp_path / "a.csv", text))[table][column][0] == pytest.approx(expected, rel=1e-4)


@pytest.mark.parametrize(
    "text",
    [
        "1,2-propanediol\n\nC16:0\n",
        "compound\r\n1,2-propanediol\r\nC16:0",
        'id,Name\n1,"1,2-propanediol"\n2,C16:0\n',
        "name;note\n1,2-propanediol;a\nC16:0;b",
    ],
)
def test_lists_of_compounds(text, tmp_path):
    from thermobench.ingest.compound_lists import read_compounds

    assert [name for _, name in read_compounds(put(tmp_path / "list.txt", text))] == ["1,2-propanediol", "C16:0"]


@needs_shared
def test_a_published_workbook_of_flash_points():
    tables = read(SHARED / "flash-point/flashpoint_data.xlsx", (ROOT / "benchmarks/flashpoint_data.toml").read_text())
    assert len(tables["flash_point"]) == 332 and "rejects" not in tables


@pytest.mark.parametrize(
    ("text", "sidecar"),
    [
        ("T/K,p/kPa,x_water,y_water,x_ethanol\n359.85,101.3,0.9,0.56,0.1", None),
        ("T/K,p/kPa,x,y\n359.85,101.3,0.9,0.56", 'components = ["water", "ethanol"]'),
        ("water + ethanol\nT/K,p/kPa,x_ethanol,y(ethanol)\n359.85,101.3,0.1,0.44", 'columns.x1 = "x_ethanol"'),
        ("water + ethanol\nT/K,p/kPa,Ethanol in liquid (mol%),Ethanol in vapor (mol%)\n359.85,101.3,10,44", None),
        ("water + ethanol at 1 atm\n,Liquid,Vapor\nT/K,x1,x1\n359.85,0.9,0.56", None),
        ("solvent,T/K,p/kPa,xH2O,yH2O\nethanol,359.85,101.3,0.9,0.56", None),
        ("水 + 乙醇\n温度/K,压力/kPa,液相摩尔分数,气相摩尔分数\n359.85,101.3,0.9,0.56", None),
    ],
)
def test_fractions_by_name_go_to_their_component_and_phase(text, sidecar, tmp_path):
    row = read(put(tmp_path / "a.csv", text), sidecar)["bubble_point"].iloc[0]
    assert row["compound_id_1"] == thermobench.identify("water")["inchikey"]
    assert (row["x1"], row["y1"]) == pytest.approx((0.9, 0.56))


@pytest.mark.parametrize(
    "text",
    [
        "T/K,P total (kPa),x1,water (kPa),ethanol (kPa)\n350,80,0.5,30,50",
        "T/K,P (kPa),water (kPa),ethanol (kPa)\n350,80,30,50",
        "hexane\nT/K,p/kPa,medium\n300,15,squalane\n310,25,squalane",
        "water\n,Liquid,Vapor\nT/K,ρ/(kg/m3),ρ/(kg/m3)\n300,996.5,0.0256",
    ],
)
def test_what_only_looks_like_a_column_for_each_compound(text, tmp_path):
    assert read(put(tmp_path / "a.csv", text)).keys().isdisjoint({"vapor_pressure", "density"})


def test_a_name_part_way_down_one_of_two_panels_holds_for_that_panel_alone(tmp_path):
    text = "T/K,p/kPa,T/K,p/kPa\nhexane,,heptane,\n300,22,300,6.7\noctane,,320,16.5\n320,5.7,330,24.6\n"
    rows = thermobench.check(put(tmp_path / "a.csv", text))["vapor_pressure"]
    assert rows.groupby("compound")["pressure_pa"].agg(list).to_dict() == {
        "hexane": [22000],
        "heptane": [6700, 16500, 24600],
        "octane": [5700],
    }


def test_a_heading_may_state_its_own_temperature(tmp_path):
    text = "Solvent,bp (°C),Density at 20 °C (g/cm3),Vapor pressure @ 25 °C (mmHg)\ntoluene,110.6,0.867,28.4\n"
    tables = read(put(tmp_path / "a.csv", text))
    assert (tables["density"]["temperature_k"].item(), tables["vapor_pressure"]["temperature_k"].item()) == (
        293.15,
        298.15,
    )
    assert tables["constants"]["tb_k"].item() == 383.75 and "flags" not in tables


def test_a_footnote_on_the_caption_is_not_lost(tmp_path):
    text = "Table 1. Vapor pressure of benzene a\nT/K,p/kPa\n270,2.6\na These values are over the solid.\n"
    assert "over the solid" in read(put(tmp_path / "a.csv", text))["flags"]["message"].item()
