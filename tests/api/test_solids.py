import numpy as np
import pytest
from chemicals.iapws import iapws11_Psub
from hypothesis import given
from hypothesis import strategies as st
from support import put

import thermobench
from thermobench._units import R
from thermobench.chemistry.identity import resolve
from thermobench.curate.solids.melting import FattySeries, shipped_neighbors

UNKNOWN = "CCCCCC(C)CC(=O)OCC(C)C"
SOLIDS = ["water", "naphthalene", "C12:0", "C15:0", "C18:1", "ME-C16:0", "1-hexadecanol", "benzene", "tristearin"]


def test_ice(database):
    """Wagner and others, J. Phys. Chem. Ref. Data 40 (2011) 043103, as `chemicals` has it."""
    t = np.arange(233.15, 274, 10)
    found = thermobench.predict_sublimation_pressure("water", t, workspace=database)
    assert found["pressure_pa"].tolist() == pytest.approx([iapws11_Psub(one) for one in t], rel=0.03)
    slope = np.log(iapws11_Psub(263.25) / iapws11_Psub(263.05)) / 0.2
    assert found["sublimation_enthalpy_j_mol"][3] == pytest.approx(R * 263.15**2 * slope, rel=0.01)


def test_benzoic_acid(bundle):
    """Monte and others, J. Chem. Eng. Data 51 (2006) 757, who recommend it as a reference. It is bundled."""
    found = thermobench.predict_sublimation_pressure("benzoic acid", [338.09, 348.08, 358.04, 298.15], workspace=bundle)
    assert found["pressure_pa"][:3].tolist() == pytest.approx([8.217, 20.92, 48.94], rel=0.04)
    # Morawetz, J. Chem. Thermodyn. 4 (1972) 455, by calorimetry.
    assert found["sublimation_enthalpy_j_mol"][3] == pytest.approx(89500, rel=0.025)


def test_naphthalene(bundle):
    """Růžička, Fulem and Růžička, J. Chem. Eng. Data 50 (2005) 1956: 0.8 and 45 Pa at the ends of their range."""
    found = thermobench.predict_sublimation_pressure("naphthalene", [273.7, 313.2], workspace=bundle)
    assert found["pressure_pa"].tolist() == pytest.approx([0.8, 45], rel=0.07)


@pytest.fixture(scope="module")
def solids(tmp_path_factory):
    folder = tmp_path_factory.mktemp("empty")
    melting = thermobench.predict_melting_point(SOLIDS, workspace=folder)
    return [(thermobench.fluid(name, workspace=folder), melting.iloc[at]) for at, name in enumerate(SOLIDS)]


@given(st.integers(0, len(SOLIDS) - 1), st.floats(0.75, 0.9999))
def test_the_curves_meet_and_the_solids_lies_below(solids, at, share):
    fluid, melting = solids[at]
    tm = melting["temperature_k"]
    assert fluid.sublimation_pressure(tm) == pytest.approx(fluid.vapor_pressure(tm), rel=1e-9)
    assert fluid.sublimation_enthalpy(tm) - fluid.vaporization_enthalpy(tm) == pytest.approx(
        melting["fusion_enthalpy_j_mol"]
    )
    t = max(share * tm, fluid.range[0])
    assert fluid.sublimation_pressure(t) < fluid.vapor_pressure(t) and np.isnan(fluid.sublimation_pressure(tm + 0.1))
    steps = np.array([tm - 0.01, tm])
    jump = np.diff(np.log(fluid.sublimation_pressure(steps) / fluid.vapor_pressure(steps)))[0] / 0.01
    assert R * tm**2 * jump == pytest.approx(melting["fusion_enthalpy_j_mol"], rel=1e-3)


def test_odd_and_even_acids_alternate(subset):
    """The CRC Handbook has 43.8, 41.5, 54.2 and 52.3 °C."""
    found = thermobench.predict_melting_point([f"C{n}:0" for n in (12, 13, 14, 15)], workspace=subset)
    assert (found["temperature_k"] - 273.15).tolist() == pytest.approx([43.8, 41.5, 54.2, 52.3], abs=1.5)


def test_an_odd_acid_that_is_left_out_melts_below_the_even_one_before_it():
    """The CRC Handbook has 61.3 °C for C17, and 62.5 °C for C16."""
    acid, neighbors = resolve("C17:0"), shipped_neighbors()
    point = FattySeries(neighbors[neighbors["compound_id"] != acid.compound_id]).melting_point(acid.smiles)
    assert 59.8 < point.value - 273.15 < 62.5 and point.origin == "series"


@pytest.mark.parametrize("model", [None, "lee-kesler"])
def test_the_warning_below_the_melting_point_gives_the_solids_pressure(subset, model):
    solid = thermobench.predict_sublimation_pressure("C16:0", 320, workspace=subset)["pressure_pa"][0]
    options = {"model": model} if model else {}
    notes = thermobench.predict_vapor_pressure("C16:0", [320, 340], workspace=subset, **options)["note"]
    assert float(notes[0].split("solid's pressure is ")[1].split()[0]) == pytest.approx(solid, rel=0.006)
    assert "supercooled" not in notes[1]


def test_a_missing_melting_point_is_asked_for():
    with pytest.raises(thermobench.DomainError, match=r"no melting point is known.*--tm"):
        thermobench.predict_sublimation_pressure(UNKNOWN, 220)
    found = thermobench.predict_sublimation_pressure(UNKNOWN, [220, 240], tm_k="240K")
    assert found["pressure_pa"][1] == pytest.approx(thermobench.fluid(UNKNOWN).vapor_pressure(240.0))
    assert "estimated by the rule of Dannenfelser" in found["note"][0] and "unverified" in found["note"][0]
    with pytest.raises(thermobench.DomainError, match=r"known for CCCCCC\(C\)"):
        thermobench.predict_freezing_point({"C16:0": 0.5, UNKNOWN: 0.5})
    blend = thermobench.predict_freezing_point({"C16:0": 0.5, UNKNOWN: 0.5}, tm_k={UNKNOWN: "240K"})
    assert blend["solid"][0] == "palmitic acid"


@pytest.mark.parametrize(
    "line, message",
    [
        ("sublimation-pressure water -T 5C", "it melts at 273.1"),
        ("sublimation-pressure naphthalene -T 25", "write 25C"),
        ("sublimation-pressure naphthalene -T 25C --hfus 19", "kJ/mol"),
        ("sublimation-pressure naphthalene -T 25C --tm 80", "write 80C"),
        ("freezing-point C16:0=0.5 C18:0=0.5 --tm C12:0=317", "not in the blend"),
    ],
)
def test_bad_input(cli, line, message):
    assert message in cli(f"predict {line}")[0]


def test_a_dilute_solution_freezes_by_the_cryoscopic_constant(subset):
    """For water it is 1.86 K kg/mol (CRC Handbook)."""
    x = [[1, 0], [55.51 / 55.61, 0.1 / 55.61]]
    pure, solution = thermobench.mixture(["water", "glycerol"], workspace=subset).freezing_point(x)
    assert pure == pytest.approx(273.15, abs=0.05) and pure - solution == pytest.approx(0.186, rel=0.02)


def test_a_eutectic_and_its_plot(subset, tmp_path):
    """Lauric with myristic acid begins to freeze at 308.45 K at 0.70 (doi:10.1016/j.fluid.2007.02.007)."""
    found = thermobench.predict_freezing_point(["C12:0", "C14:0"], plot="a.html", workspace=subset)
    assert found["solid"][[2, 19]].tolist() == ["myristic acid", "lauric acid"]
    assert found["mole_fraction_1"][14] == 0.7 and abs(found["temperature_k"][14] - 308.45) < found["error_k"][14] < 3
    assert "solid solutions" in found["note"][1] and "10.1016/j.fluid.2007.02.007" in (tmp_path / "a.html").read_text()


def test_the_liquidus_is_ranked(subset):
    ranking = thermobench.compare(property="liquidus", workspace=subset).set_index("model")
    assert ranking.loc[["ideal", "unifac-dortmund", "consensus"], "error"].between(0.2, 2).all()


def test_a_users_wrong_melting_point_and_unstated_solid_are_flagged(workspace):
    rows = "".join(f"water,{t},{iapws11_Psub(t):.5g},10.1000/ice\n" for t in (233.0, 238.0, 243.0, 248.0))
    put(workspace / "raw/cold.csv", "compound,T/K,p/Pa,doi\n" + rows)
    put(workspace / "raw/melting.csv", "compound,Tm/K,doi\nhexane,278,10.1000/wrong\n")
    thermobench.refresh(workspace=workspace)
    flags = thermobench.sql("FROM flags", workspace=workspace).set_index("source_id")
    assert flags.loc["10.1000/ice", "kind"] == "over_the_solid"
    assert "278 K disagrees with the 177.8" in flags.loc["10.1000/wrong", "message"]
    assert thermobench.explain("hexane", workspace=workspace)["Melting"]["melting_point_k"][0] < 179


def test_an_unidentified_compounds_melting_point_is_no_neighbor_of_the_fatty_series(workspace):
    put(workspace / "raw/melting.csv", "compound,melting point (K),enthalpy of fusion (kJ/mol)\nmy wax,330,40\n")
    put(workspace / "raw/melting.toml", "keep_unidentified = true\n")
    thermobench.refresh(workspace=workspace)
    assert "my wax" in set(thermobench.sql("FROM melting_points", workspace=workspace)["compound"])
    found = thermobench.predict_boiling_point("1-decanol", workspace=workspace)
    assert found["temperature_k"][0] == pytest.approx(504, abs=8)  # CRC Handbook
