import pandas as pd
import pytest
from support import HEADER, put, series

import thermobench
from thermobench.curate.decisions import bundled_decisions, read_decisions
from thermobench.curate.provenance import with_enthalpy_origins
from thermobench.curate.screening import screened
from thermobench.ingest.files import read_file
from thermobench.ingest.inputs import bundled_files

ALKANOLS_BY_CORRELATION = "10.1021/je0503857"


def checked(tmp_path, text):
    return thermobench.check(put(tmp_path / "a.csv", text))["vapor_pressure"]


def stull(decisions):
    (file,) = (file for file in bundled_files() if "stull" in file.label)
    return screened(read_file(file).frames(), decisions)


def test_correlation_chromatography_is_calculated_by_its_method_or_its_title(tmp_path):
    rows = [
        "10.1000/a,correlation GC",
        f"{ALKANOLS_BY_CORRELATION},Gas chromatography",
        f"{ALKANOLS_BY_CORRELATION},Transpiration",
        "10.1000/b,Gas chromatography",
    ]
    lines = "".join(f"hexane,{300 + at},22000,{row}\n" for at, row in enumerate(rows))
    points = checked(tmp_path, HEADER.replace("doi", "doi,method") + lines)
    assert list(points["origin"]) == ["calculated", "calculated", "measured", "measured"]


def test_a_round_table_that_passes_the_limit_of_detection_is_calculated(tmp_path):
    long_chain = "".join(f"tetracontane,{300 + 20 * at},{10.0 ** (at - 12)},10.1000/a\n" for at in range(12))
    points = checked(tmp_path, HEADER + long_chain + series("hexane") + series("heptane", "10.1000/b"))
    assert points.groupby("compound")["origin"].agg(set).to_dict() == {
        "tetracontane": {"calculated"},
        "hexane": {"calculated"},
        "heptane": {"measured"},
    }


def test_the_bundled_decision_excludes_only_stulls_cold_acids():
    tables = stull(bundled_decisions())
    points = tables["vapor_pressure"]
    cold_acid = points["compound"].str.endswith("acid") & (points["pressure_pa"] < 2000)
    assert cold_acid.sum() == 16 * 3 and ((points["status"] == "excluded") == cold_acid).all()
    assert tables["sources"][["authors", "year"]].to_numpy().tolist() == [["Stull, D. R.", 1947]]


def test_a_user_restores_what_a_bundled_decision_excludes(tmp_path):
    text = 'version = 1\n[[restore]]\ndoi = "10.1021/ie50448a022"\ncompound = "C16:0"\nreason = "checked"\n'
    points = stull(bundled_decisions() + read_decisions(tmp_path / "decisions.toml", text.encode()))["vapor_pressure"]
    assert set(points.query("compound == 'palmitic acid'")["status"]) == {"accepted"}
    assert (points["status"] == "excluded").sum() == 15 * 3


@pytest.mark.parametrize(
    ("method", "origin"),
    [("Derived by Second law", "calculated"), ("correlation GC", "calculated"), ("Static calorimetry", "measured")],
)
def test_only_calorimetry_is_a_measured_enthalpy(method, origin):
    rows = pd.DataFrame({"method": [method], "source_id": "10.1000/a", "origin": "measured"})
    assert (
        with_enthalpy_origins(rows, pd.DataFrame({"source_id": ["10.1000/a"], "citation": "A title"}))["origin"][0]
        == origin
    )
