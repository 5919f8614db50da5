"""What users of earlier releases rely on."""

import inspect
import tarfile
from collections import defaultdict
from operator import attrgetter
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
import typer
from thermobench_pipelines._cli import app

import thermobench
from thermobench.models.structure.trained import SHIPPED

HERE = Path(__file__).parent
PROMISED = defaultdict(list)
for kind, *words in map(str.split, (HERE / "interface.txt").read_text().splitlines()):
    PROMISED[kind].append(tuple(words))
BLEND = {"ethanol": 0.3, "water": 0.7}
CALLS = {
    "predict_vapor_pressure": ("C16:0", 500),
    "predict_boiling_point": ("methyl oleate", 1000),
    "predict_constants": ("CCCCCC(=O)O",),
    "predict_liquid_split": ({"1-butanol": 0.2, "water": 0.8}, 300),
    "predict_infinite_dilution": ("ethanol", "water", 350),
    "predict_flash_point": (BLEND,),
    "fit_vapor_pressure": ("ethanol",),
    "identify": ("C18:1",),
    "list_models": (),
    "history": (),
    "compare": (),
    "export_curves": (),
    "export_pairs": (),
    "predict_azeotrope": (["ethanol", "water"],),
    "predict_flash": (BLEND, 355, 101325),
    "predict_flash_limit": ("methanol", "methyl oleate", 403),
    **{f"predict_{name}": ("ethanol", 350) for name in ("vaporization_enthalpy", "liquid_volume", "second_virial")},
    **{f"predict_{name}": (BLEND, 350) for name in ("activity", "excess_enthalpy", "bubble_point", "dew_point")},
}


def parameters(name):
    from thermobench_pipelines.flows import refresh_flow

    return inspect.signature(refresh_flow.fn if name == "refresh_flow" else attrgetter(name)(thermobench)).parameters


def test_names_and_arguments():
    assert {name for (name,) in PROMISED["name"]} <= set(thermobench.__all__)
    for owner, member in PROMISED["member"]:
        found = getattr(thermobench, owner)
        assert hasattr(found, member) or member in found.__annotations__, (owner, member)
    for name, argument in PROMISED["argument"]:
        assert argument in parameters(name), name
    for name, argument, place in PROMISED["position"]:
        found = [one for one in parameters(name).values() if one.name != "self"][int(place)]
        assert (found.name, found.kind) == (argument, found.POSITIONAL_OR_KEYWORD), name
    for name, argument in PROMISED["optional"]:
        assert parameters(name)[argument].default is not inspect.Parameter.empty, name


def test_commands_and_flags():
    def flags(words):
        command = root
        for word in words:
            command = command.commands[word]
        return {"--help", *(flag for one in command.params for flag in (*one.opts, *one.secondary_opts))}

    root = typer.main.get_command(app)
    assert all(flags(words) for words in PROMISED["command"])
    for *words, flag in PROMISED["flag"]:
        assert flag in flags(words), words


def test_models_tables_and_results(database, monkeypatch):
    monkeypatch.chdir(database)
    models = thermobench.list_models()
    assert set(PROMISED["model"]) <= set(zip(models["property"], models["model"], strict=True))
    columns = thermobench.sql("SELECT table_name, column_name FROM information_schema.columns")
    assert set(PROMISED["column"]) <= set(map(tuple, columns.to_numpy()))
    results = {(name, column) for name, given in CALLS.items() for column in getattr(thermobench, name)(*given)}
    assert set(PROMISED["result"]) <= results


@pytest.fixture(params=["format-1.tar.gz", "format-2.tar.xz", "format-3.tar.xz"])
def old(tmp_path, request):
    with tarfile.open(HERE / request.param) as archive:
        archive.extractall(tmp_path, filter="data")
    return tmp_path


def test_a_workspace_of_an_earlier_format_opens_whole(old):
    for path in (old / "curated/snapshots/000002").glob("*.parquet"):
        stored = pd.read_parquet(path)
        shown = thermobench.sql(f"FROM {path.stem}")
        assert len(shown) == len(stored) and set(stored) <= set(shown), path.stem
    is_format_1 = not (old / "raw/models").exists()
    assert ("status changed" if is_format_1 else "curve moved") in set(thermobench.diff()["change"])
    assert thermobench.predict_vapor_pressure("water", 373.124)["pressure_pa"][0] == pytest.approx(101325, rel=0.005)
    assert thermobench.predict_bubble_point(BLEND, 350, model="nrtl")["pressure_pa"][0] == pytest.approx(84e3, rel=0.05)
    assert thermobench.predict_bubble_point(BLEND, 350)["pressure_pa"][0] == pytest.approx(84e3, rel=0.05)
    assert len(thermobench.export_curves("wagner")) and "Antoine curve" in thermobench.explain("ethanol")
    assert thermobench.write_report().is_file() and "curve_deviation_pct" in thermobench.export_curves()
    assert thermobench.predict_relative_volatility("C16:0", "C18:0", 480)["band_pct"][0] > 0


def test_a_refresh_builds_on_it_and_leaves_its_snapshots_as_they_were(old):
    files = {path: path.read_bytes() for path in (old / "curated/snapshots").rglob("*.*")}
    assert thermobench.refresh().snapshot == 3
    assert all(path.read_bytes() == content for path, content in files.items())
    own = thermobench.diff().query("table in ('vapor_pressure', 'bubble_point')")
    assert not own["change"].isin(["point added", "point removed"]).any()
    assert thermobench.sql("FROM decisions")["n_points"][0] == 2


def test_a_model_that_was_trained_before_the_bands_were_widened_keeps_working(tmp_path):
    arrays = {name: values for name, values in np.load(SHIPPED).items() if name not in ("widening", "remoteness")}
    arrays["means_in_ten_folds"] = arrays.pop("means_without_series")
    (tmp_path / "raw/parameters").mkdir(parents=True)
    np.savez(tmp_path / "raw/parameters/thermobench-gc.npz", **arrays)
    found = thermobench.predict_boiling_point(["decane", "CCCCCC(C)CC(=O)OCC(C)C"], model="thermobench-gc")
    assert found["temperature_k"][0] == pytest.approx(447.3, abs=2) and (found["band_k"] > 0).all()
