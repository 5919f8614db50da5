"""Small files in the forms of real ones, each of a kind that is easy to misread. The values are illustrations."""

import re
import shutil
from pathlib import Path

import openpyxl
import pytest
from support import put, read

import thermobench
from thermobench.curate.screening import screened
from thermobench.ingest.files import read_file
from thermobench.ingest.inputs import input_file
from thermobench.ingest.reading import Reading

CASES = Path(__file__).parent / "cases"
# Each file's tables: the number of rows, and the first of them.
RIGHT = {
    "01a_percent.csv": {"flash_point": (4, {"flash_point_k": 391.15})},
    "02a_mixture_as_pure.txt": {"bubble_point": (3, {"temperature_k": 323.15, "pressure_pa": 20400, "y1": 0.43})},
    "03a_title.txt": {"vapor_pressure": (3, {"compound": "methyl laurate", "pressure_pa": 1050})},
    "04a_second_table.txt": {
        "vapor_pressure": (2, {"compound": "methyl laurate", "pressure_pa": 1052}),
        "density": (3, {}),
    },
    "05a_blocks.csv": {"bubble_point": (4, {"compound_1": "ethanol", "pressure_pa": 101300, "x1": 0.055})},
    "06a_freezing.csv": {"constants": (2, {"compound": "benzene", "tb_k": 353.2, "pc_pa": 4.89e6, "omega": 0.21})},
    "07a_log.csv": {"idac": (2, {"compound_solute": "hexane", "gamma_inf": 11.02})},
    "09a_names.csv": {},
    "10a_solid.txt": {"vapor_pressure": (4, {"phase": "solid", "pressure_pa": 0.0012})},
    "11a_constants.csv": {"constants": (2, {"tc_k": 507.6, "omega": 0.3}), "vaporization_enthalpy": (1, {})},
    "13a_not_saturated.csv": {"density": (3, {"density_kg_m3": 869.8, "pressure_pa": 1e5})},
    "14a_fixed.txt": {"bubble_point": (2, {"temperature_k": 323.15, "pressure_pa": 20400, "x1": 0.08})},
    "15a_blocked.txt": {"vapor_pressure": (2, {"compound": "nitrogen", "pressure_pa": 136870})},
    "16a_doi.txt": {"vapor_pressure": (4, {"compound": "hexane", "source_id": "10.1000/first"})},
    "17a_percent_advice.csv": {"bubble_point": (4, {"compound_1": "methanol", "x1": 0.1, "y1": 0.418})},
    "18a_x_and_y.json": {"bubble_point": (4, {"temperature_k": 377.35, "x1": 0.13, "y1": 0.263})},
    "19a_not_compared.csv": {"bubble_point": (4, {})},
    "20a_below_melting.csv": {"vapor_pressure": (7, {})},
    "21a_model_and_exp.csv": {"constants": (2, {"compound": "octane", "tc_k": 568.7, "pc_pa": 2.49e6})},
    "22a_refrigerant.csv": {"vapor_pressure": (3, {"compound": "pentafluoroethane"})},
    "23a_name_column.csv": {"published_curves": (3, {"compound": "hexane", "a": 4.00266})},
    "24a_celsius_sign.csv": {"vapor_pressure": (3, {"temperature_k": 303.15, "pressure_pa": 10500})},
    "25a_solvent_sheet.csv": {"constants": (3, {"compound": "toluene", "tb_k": 383.75})},
    "26a_webbook_fluid.tsv": {
        "vapor_pressure": (3, {"temperature_k": 300, "pressure_pa": 3536.8}),
        "density": (3, {"density_kg_m3": 996.5}),
        "surface_tension": (3, {"surface_tension_n_m": 0.071686}),
    },
    "27a_digit_groups.csv": {"vapor_pressure": (3, {"temperature_k": 293.15, "pressure_pa": 2339.3})},
    "28a_side_cells.xlsx": {"vapor_pressure": (3, {"pressure_pa": 32000})},
    "29a_wide.csv": {"vapor_pressure": (9, {})},
    "30a_other_language.csv": {"vapor_pressure": (3, {"compound": "water", "pressure_pa": 2340})},
    "31a_idac_headings.csv": {"idac": (3, {"compound_solvent": "hexane", "gamma_inf": 2.1})},
    "32a_two_row_header.xlsx": {"tie_line": (2, {"compound_1": "water", "x1_a": 0.004, "x1_b": 0.967})},
    "33a_constants_unchecked.csv": {"constants": (2, {})},
    "34a_side_by_side.csv": {"vapor_pressure": (9, {})},
    "35a_points_and_constants.csv": {"vapor_pressure": (3, {"pressure_pa": 10727})},
    "calculated_y.xml": {"bubble_point": (2, {"origin": "measured", "y_origin": "calculated"})},
    "he_gas_liquid.xml": {"excess_enthalpy": (2, {"excess_enthalpy_j_mol": -380})},
    "he_pressure.xml": {"excess_enthalpy": (2, {"pressure_pa": 101000, "status": "accepted"})},
    "index_and_regnum.xml": {"vapor_pressure": (1, {"compound": "ethanol"})},
    "mass_unnamed.xml": {"bubble_point": (2, {"x1": 0.019537})},
    "molality.xml": {"bubble_point": (2, {"x1": 0.03478})},
}
_MEASUREMENTS = {name for tables in RIGHT.values() for name in tables}


def tables_of(*names):
    reading = Reading()
    for name in names:
        reading.absorb(read_file(input_file(CASES / name, name)))
    return {
        name: rows.sort_values("row") if "row" in rows else rows
        for name, rows in screened(reading.frames(), []).items()
    }


@pytest.mark.parametrize("name", RIGHT)
def test_each_is_read_right_and_into_no_other_table(name):
    tables = tables_of(name)
    sizes = {table: len(tables[table]) for table in _MEASUREMENTS if len(tables[table])}
    assert sizes == {table: size for table, (size, _) in RIGHT[name].items()}
    assert sizes or len(tables["rejects"])
    for table, (_, first) in RIGHT[name].items():
        for column, value in first.items():
            assert tables[table][column].iloc[0] == (value if isinstance(value, str) else pytest.approx(value, 1e-3))


def test_what_differs_from_row_to_row():
    assert tables_of("01a_percent.csv")["flash_point"]["mole_fractions"].map(min).iloc[0] == pytest.approx(0.0182, 0.01)
    assert list(tables_of("05a_blocks.csv")["bubble_point"]["compound_1"]) == ["ethanol"] * 2 + ["methanol"] * 2
    assert "10.1000/first" not in set(tables_of("16a_doi.txt")["vapor_pressure"]["source_id"][2:])
    assert list(tables_of("he_pressure.xml")["excess_enthalpy"]["status"]) == ["accepted", "not_refined"]
    assert tables_of("label_a.xml", "label_b.xml")["vapor_pressure"]["compound_id"].nunique() == 2


@pytest.mark.parametrize(
    ("name", "where", "pascals"),
    [
        ("29a_wide.csv", "compound == 'ethanol' and temperature_k == 313.15", 17900),
        ("34a_side_by_side.csv", "compound == 'decan-1-ol' and temperature_k == 390.2", 1600),
    ],
)
def test_each_column_goes_to_its_own_compound(name, where, pascals):
    assert tables_of(name)["vapor_pressure"].query(where)["pressure_pa"].item() == pascals


@pytest.mark.parametrize(
    ("name", "said"),
    [
        ("19a_not_compared.csv", ["two components exchanged"]),
        ("20a_below_melting.csv", ["fits the solid's curve"]),
        ("25a_solvent_sheet.csv", ['at what temperature .* add the line `temperature = "25 C"`']),
        ("28a_side_cells.xlsx", ["'bath set to' .row 2., '47' .row 2., '0.982' .row 3."]),
        ("33a_constants_unchecked.csv", ["molar mass of water", "critical temperature of water"]),
        ("34a_side_by_side.csv", []),
        ("35a_points_and_constants.csv", ['add the line `convention = "log10,bar,K"`']),
    ],
)
def test_what_check_says_of_it(name, said):
    shown = thermobench.check(CASES / name)
    texts = {*shown.get("flags", {}).get("message", ()), *shown.get("rejects", {}).get("reason", ())}
    assert len(texts) == len(said) and all(any(re.search(words, text) for text in texts) for words in said)


def test_no_mixture_or_total_pressure_is_taken_for_a_vapor_pressure():
    assert tables_of("02c_mixture_as_pure.csv")["vapor_pressure"].empty
    tables = tables_of("08a_two_columns.csv")
    assert tables["vapor_pressure"].empty and "columns.pressure" in tables["rejects"]["reason"].iloc[0]


def test_an_impossible_curve_is_flagged(tmp_path):
    shown = thermobench.check(CASES / "12a_curve.csv")
    assert shown["flags"]["message"].str.contains("boils at 58[45] K, and toluene at 384 K").any()
    assert "before you refresh" in shown["verdict"]["verdict"].iloc[-1]


def test_a_copied_curve_is_flagged(tmp_path):
    constants = "4.00139,1170.875,-48.833,290,360"
    put(tmp_path / "a.csv.toml", 'convention = "log10,bar,K"')
    text = f"compound,A,B,C,Tmin/K,Tmax/K\nhexane,{constants}\n3-methylpentane,{constants}\n"
    flags = thermobench.check(put(tmp_path / "a.csv", text))["flags"].query("kind == 'copied'")
    assert "that of hexane" in flags.set_index("row")["message"][3]


@pytest.mark.parametrize(
    ("convention", "text"),
    [
        # Water, from Perry's Handbook (8th ed., Table 2-8), and from Reid, Prausnitz and Poling (4th ed., Appendix A).
        ("dippr-101", "A,B,C,D,E,Tmin/K,Tmax/K\nwater,73.649,-7258.2,-7.3037,4.1653e-6,2,274,640"),
        (
            "wagner-3-6",
            "A,B,C,D,Tc/K,Pc/bar,Tmin/K,Tmax/K\nwater,-7.76451,1.45838,-2.7758,-1.23303,647.3,221.2,275,640",
        ),
    ],
)
def test_longer_equations_agree_with_our_curve(convention, text, tmp_path):
    put(tmp_path / "a.csv.toml", f'convention = "{convention}"')
    shown = thermobench.check(put(tmp_path / "a.csv", "compound," + text))
    assert "flags" not in shown and "constants" not in shown
    assert shown["comparison"]["deviation_pct"].abs().max() < 1


def test_check_says_how_far_a_wrong_unit_is_from_our_curve(tmp_path):
    shown = thermobench.check(put(tmp_path / "a.csv", "compound,T/K,p/Pa\nhexane,300,21.9\nhexane,310,32.8\n"))
    assert list(shown["flags"]["kind"]) == ["unit"] and not shown["comparison"]["agrees"].any()


@pytest.mark.parametrize("name", ["MP", "PG", "PEG", "OOO", "polystyrene", "PEG 400"])
def test_no_abbreviation_or_polymer_resolves(name):
    with pytest.raises(thermobench.CompoundError):
        thermobench.identify(name)


def test_a_workbook_of_far_flung_cells_is_refused(tmp_path):
    book = openpyxl.Workbook()
    for _ in range(4):
        book.create_sheet()["XFD1048576"] = 1
    book.save(tmp_path / "a.xlsx")
    assert "cells, the limit" in read(tmp_path / "a.xlsx")["rejects"]["reason"][0]


def test_a_garbled_code_page_gets_a_warning(tmp_path):
    path = put(tmp_path / "a.csv", "compound,T/K,p/Pa,source\nwater,300,3537,Gonçalves e Araújo\n".encode("cp850"))
    assert "encoding" in read(path)["flags"]["message"][0]
    assert "flags" not in read(shutil.copy(path, tmp_path / "b.csv"), 'encoding = "cp850"')
