"""`check` compares every kind of row with our answers, and tests its advice before it gives it."""

import re

import pytest
from support import HEADER, put, read

import thermobench

# Water from IAPWS-95, and ethanol from Poling's Antoine constants.
BARE = "species,T,P\nwater,20,23.39\nwater,40,73.85\nethanol,40,179\n"
# Each with a sound value and a wrong one. The sound ones are handbook values, rounded.
KINDS = {
    "points": ("compound,T/K,p/kPa\nwater,298.15,{}", "3.17", "31.7"),
    "sublimation points": ("compound,phase,T/K,p/Pa\nwater,solid,253.15,{}", "103.2", "1032"),
    "enthalpy": ("compound,T/K,ΔHvap (kJ/mol)\nhexane,298.15,{}", "31.56", "41.56"),
    "boiling point": ("compound,Tb/K\nhexane,{}", "341.9", "68.7"),
    "critical temperature": ("compound,Tc/K\nhexane,{}", "507.8", "570.8"),
    "critical pressure": ("compound,Pc/MPa\nhexane,{}", "3.03", "30.3"),
    "acentric factor": ("compound,omega\nhexane,{}", "0.30", "0.03"),
    "melting point": ("compound,Tm/K\nbenzene,{}", "278.7", "287.7"),
    "enthalpy of fusion": ("compound,ΔHfus (kJ/mol)\nbenzene,{}", "9.87", "2.36"),
    "density": ("compound,T/K,density (kg/m3)\nwater,298.15,{}", "997.05", "0.99705"),
    "viscosity": ("compound,T/K,viscosity (mPa s)\nwater,298.15,{}", "0.890", "8.90"),
    "flash point": ("compound,flash point (°C)\ntoluene,{}", "4", "40"),
    "bubble pressure": ("mixture,x1,T/K,p/kPa\nmethanol + water,0.4,348.45,{}", "101.3", "51.3"),
    "activity at infinite dilution": ("solute,solvent,T/K,gamma_inf\nethanol,water,298.15,{}", "3.9", "39"),
    "excess enthalpy": ("mixture,x1,T/K,HE (J/mol)\nbenzene + cyclohexane,0.5,298.15,{}", "800", "-800"),
    "liquid b": ("mixture,T/K,x1_a,x1_b\nwater + 1-butanol,298.15,0.981,{}", "0.51", "0.05"),
    "freezing point": ("mixture,x1,freezing point (K)\nC12:0 + C16:0,0.1,{}", "333.5", "303.5"),
}


def checked(tmp_path, text, **options):
    return thermobench.check(put(tmp_path / "a.csv", text), **options)


def verdict(shown):
    return " ".join(shown["verdict"]["verdict"])


def proposals(shown):
    return set(re.findall("add the line `(.*?)`", verdict(shown)))


@pytest.mark.parametrize("what", KINDS)
def test_every_kind_of_value_is_compared(what, tmp_path):
    text, sound, wrong = KINDS[what]
    shown = checked(tmp_path, text.format(sound))
    assert what in set(shown["comparison"]["what"]) and "Nothing looks wrong" in verdict(shown)
    shown = checked(tmp_path, text.format(wrong))
    assert 2 in set(shown["flags"]["row"]) and "Nothing looks wrong" not in verdict(shown)


def test_one_stray_point_of_a_sound_series_is_flagged(tmp_path):
    rows = "".join(f"water,{t},{p},\n" for t, p in ((293.15, 2339), (303.15, 4247), (313.15, 3785), (323.15, 12352)))
    assert list(checked(tmp_path, HEADER + rows)["flags"]["row"]) == [4]


def test_what_was_not_compared_is_not_said_to_look_right(tmp_path):
    shown = checked(tmp_path, "compound,T/K,p/MPa,density (kg/m3)\nwater,300,50,1017.8\nwater,320,50,1010.1\n")
    assert shown["not_compared"]["n_points"].sum() == 2 and "Nothing looks wrong" not in verdict(shown)


def test_the_units_that_make_the_values_agree_are_named_and_not_assumed(tmp_path):
    shown = checked(tmp_path, BARE)
    assert "vapor_pressure" not in shown
    assert proposals(shown) == {'units.temperature = "C"', 'units.pressure = "mbar"'}
    assert not proposals(checked(tmp_path, "species,T,P\nwater,20,700\nwater,40,500\n"))


def test_units_that_the_values_cannot_tell_apart_are_listed(tmp_path):
    shown = checked(tmp_path, "compound,T/K,P\nwater,373.12,1.005\n")
    assert not proposals(shown)
    assert set(shown["questions"].query("agrees")["line"]) == {'units.pressure = "bar"', 'units.pressure = "atm"'}


def test_all_that_is_missing_is_said_at_once(tmp_path):
    (reason,) = set(read(put(tmp_path / "a.csv", "T,P\n20,23.39\n40,73.85\n"))["rejects"]["reason"])
    assert all(key in reason for key in ("units.temperature", "units.pressure", "compound ="))


@pytest.mark.parametrize(
    ("text", "never"),
    [
        ("ethanol + water\nT/K,p/kPa,x1 (frac.s)\n359.85,101.3,0.0966\n", '"%"'),
        ("ethanol + water\nT/K,p/kPa,y_alc\n359.85,101.3,0.4375\n", "columns.x"),
        ("Table 1. Vapor pressures of fatty alcohols\nT/K,p/kPa\n370.2,2.21\n380.2,1.85\n", "compound ="),
        ("Sample A,,Sample B,\nT/K,p/kPa,T/K,p/kPa\n370.2,2.21,380.2,1.85\n", "compound ="),
        ("water\nT/K,p/kPa,w(NaCl)\n298.15,3.16,0.005\n308.15,5.61,0.005\n", "add the line `ignore"),
    ],
)
def test_advice_that_is_never_given(text, never, tmp_path):
    shown = checked(tmp_path, text)
    assert "rejects" in shown and never not in verdict(shown) + " ".join(shown["rejects"]["reason"])


def test_the_written_sidecar_holds_every_question_and_reads_once_it_is_filled_in(tmp_path):
    sidecar = put(tmp_path / "a.csv.toml", 'citation = "Our laboratory"\n')
    checked(tmp_path, BARE, write_sidecar=True)
    written = sidecar.read_text()
    assert "rejects" in checked(tmp_path, BARE, write_sidecar=True) and sidecar.read_text() == written
    put(sidecar, re.sub(r"(?m)^# (.*then agree with ours)", r"\1", written))
    rows = checked(tmp_path, BARE)["vapor_pressure"]
    assert list(rows["pressure_pa"]) == [2339, 7385, 17900] and set(rows["source_id"]) == {"Our laboratory"}


def test_options_stand_in_for_a_sidecar_and_can_be_kept(tmp_path, cli):
    put(tmp_path / "a.csv", "t,x,y\n87.7,0.1,0.418\n75.3,0.4,0.729\n")
    options = "--compound methanol --compound water --units C -P 1atm"
    assert cli("check a.csv")[0] == 1
    code, out, _ = cli(f"check a.csv {options}")
    assert code == 0 and "Nothing looks wrong" in out and not (tmp_path / "a.csv.toml").exists()
    assert cli(f"check a.csv {options} --write-sidecar")[0] == 0
    assert list(thermobench.check(tmp_path / "a.csv")["bubble_point"]["pressure_pa"]) == [101325] * 2
    assert "already says otherwise" in cli("check a.csv -P 2atm --write-sidecar")[0]
    assert "no column" in cli("check a.csv --units furlongs")[0]


def test_a_doubted_flash_point_does_not_replace_the_handbooks(workspace):
    put(workspace / "raw/flash.csv", "compound,flash point (°C)\ntoluene,40\nethanol,12\n")
    thermobench.refresh(workspace=workspace)
    statuses = thermobench.sql("SELECT system, status FROM flash_point", workspace=workspace)
    assert dict(statuses.to_numpy()) == {"toluene": "outlier", "ethanol": "accepted"}
    assert thermobench.sql("FROM flags WHERE kind = 'flash_point'", workspace=workspace)["row"].tolist() == [2]
    assert thermobench.mixture(["toluene", "ethanol"], workspace=workspace).flash_point([1, 0]) == pytest.approx(
        277, abs=1
    )
