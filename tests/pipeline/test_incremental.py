import re
import shutil
import tarfile

import numpy as np
import pytest
from support import ANTOINE, HEADER, assert_same_tables, put, series, stored
from thermoml_files import T, document, prop, values, variable

import thermobench
from thermobench import InputError
from thermobench._cache_key import versions
from thermobench._pipeline.runner import Runner
from thermobench._pipeline.stages import read
from thermobench.evaluate.predictions import predict_points
from thermobench.evaluate.scoring import EVALUATORS, SCORED_TABLES
from thermobench.evaluate.statistics import scores_with_deviations, with_selections
from thermobench.properties.knowledge import KNOWN_FROM, Knowledge
from thermobench.store.snapshots import open_snapshot


def pages(workspace):
    """Those that are rewritten only when their keys change."""
    return {path.name: path.read_bytes() for path in (workspace / "reports").glob("*/*.html")}


def test_a_copied_workspace_has_nothing_to_do(workspace):
    result = thermobench.refresh(workspace=workspace)
    assert (result.published, result.snapshot, result.files_read) == (False, 1, 0)


def test_one_new_file_reaches_only_what_depends_on_it(workspace):
    pages = {path: path.stat().st_mtime_ns for path in (workspace / "reports/compounds").iterdir()}
    put(workspace / "raw/new.csv", HEADER + series("hexane", "10.1000/b", 1.005, 332) + "hexane,333,1,10.1000/b\n")
    result = thermobench.refresh(workspace=workspace)
    assert (result.files_read, result.compounds_fitted) == (1, 1)
    rewritten = [path.stem for path, time in pages.items() if path.stat().st_mtime_ns != time]
    assert rewritten == [thermobench.identify("hexane")["inchikey"]]

    changes = thermobench.diff(workspace=workspace)
    assert changes.query("change == 'point added'")["after"].value_counts().to_dict() == {"accepted": 12, "outlier": 1}
    assert set(changes.query("change == 'curve moved'")["subject"]) == {"hexane"}
    assert "curve moved" in (workspace / "reports/data.html").read_text()
    assert len(thermobench.sql("FROM vapor_pressure", workspace=workspace, snapshot=1)) == 24


def test_after_random_changes_the_result_equals_a_full_run(workspace, tmp_path):
    random, raw = np.random.default_rng(16), workspace / "raw"
    pairs = "compound_1,compound_2,T/K,p/kPa,x1,doi\n"

    def add_or_change_points():
        name, factor = random.choice(list(ANTOINE)), random.choice([1, 1.01, 1000])
        paper = random.integers(3)
        put(raw / f"{paper}.csv", HEADER + series(name, f"10.1000/{paper}", factor, int(random.integers(290, 330))))

    def add_or_change_a_mixture():
        lines = (
            f"hexane,heptane,330,{23.5 + 46 * x + random.normal(0, 0.2):.2f},{x},10.1000/m\n"
            for x in np.arange(1, 10) / 10
        )
        put(raw / "mixture.csv", pairs + "".join(lines))
        enthalpy = f"hexane,heptane,298,0.5,{random.integers(1, 3)},10.1000/h\n"
        put(raw / "heat.csv", "compound_1,compound_2,T/K,x1,HE/(J/mol),doi\n" + enthalpy)

    def decide():
        action, paper = random.choice(["exclude", "pin"]), random.choice(["0", "1", "2", "a", "m"])
        put(raw / "decisions.toml", f'version = 1\n[[{action}]]\ndoi = "10.1000/{paper}"\nreason = "a trial"\n')

    def remove():
        random.choice(sorted(set(raw.iterdir()) - {raw / "alkanes.csv"})).unlink()

    rounds = [[add_or_change_points] * 3 + [add_or_change_a_mixture, decide]]
    rounds += [
        random.permutation([add_or_change_points, add_or_change_a_mixture, decide, remove])[:3] for _ in range(3)
    ]
    for number, changes in enumerate(rounds):
        for change in changes:
            change()
        thermobench.refresh(workspace=workspace)
        if number % 2:
            shutil.copytree(raw, tmp_path / f"full{number}/raw")
            thermobench.refresh(workspace=tmp_path / f"full{number}", bundled=False)
            assert_same_tables(workspace, tmp_path / f"full{number}")
            assert pages(workspace) == pages(tmp_path / f"full{number}")
    last, before = (workspace / f"curated/snapshots/00000{number}/idac.parquet" for number in (5, 4))
    assert last.samefile(before)
    sizes = [len(list((folder / ".thermobench").rglob("*"))) for folder in (workspace, tmp_path / "full3")]
    assert sizes[0] <= sizes[1] + 2


def test_settings_count_as_a_change_and_old_snapshots_go(workspace):
    put(workspace / "thermobench.toml", "bundled = false\nkeep = 2\n")
    thermobench.refresh(workspace=workspace, criterion="mean")
    thermobench.refresh(workspace=workspace, tolerance=0.2)
    history = thermobench.history(workspace=workspace)
    assert history[["snapshot", "criterion", "tolerance"]].to_numpy().tolist() == [[2, "mean", 1.5], [3, "point", 0.2]]
    assert stored(workspace)["antoine_fits"]["max_ard_pct"].max() <= 0.2


def test_decisions_exclude_and_pin_and_show_in_explain(workspace):
    put(workspace / "raw/new.csv", HEADER + "hexane,327,64000,10.1000/b\n")
    decisions = """version = 1
        [[exclude]]
        doi = "10.1000/a"
        compound = "heptane"
        reason = "impure sample"
        [[pin]]
        doi = "10.1000/b"
        reason = "a reference value"
    """
    put(workspace / "raw/decisions.toml", decisions)
    thermobench.refresh(workspace=workspace)
    points = stored(workspace)["vapor_pressure"]
    assert set(points.query("compound == 'heptane'")["status"]) == {"excluded"}
    assert list(points.query("source_id == '10.1000/b'")["status"]) == ["accepted"]
    assert "impure sample" in thermobench.explain("heptane", workspace=workspace)["Curators' decisions"]["reason"][0]


def test_repeats_richer_files_and_unknown_compounds(workspace):
    rows = [line.split(",") for line in series("hexane").splitlines()]
    table = (prop(1), variable(T), *(values(t, float(p) / 1000) for _, t, p, _ in rows))
    put(workspace / "raw/hexane.xml", document(*table))
    put(workspace / "raw/unknown.xml", document(*table, compounds=(("fluid X", "C9H9"),), doi="10.1000/x"))
    put(workspace / "raw/reprint.csv", HEADER + series("hexane", "10.1000/z"))
    thermobench.refresh(workspace=workspace)
    tables = stored(workspace)
    hexane = tables["vapor_pressure"].query("compound == 'hexane'")
    assert hexane.groupby(["file", "status"]).size().to_dict() == {
        ("raw/hexane.xml", "accepted"): 12,
        ("raw/reprint.csv", "duplicate"): 12,
    }
    assert set(tables["antoine_fits"]["compound"]) == {"hexane", "heptane", "fluid X (C9H9, 10.1000/x)"}


def test_strict_publishes_nothing(workspace):
    put(workspace / "raw/bad.csv", HEADER + "hexane,-1,5,\n")
    with pytest.raises(InputError, match=r"bad\.csv, row 2"):
        thermobench.refresh(workspace=workspace, strict=True)
    assert len(thermobench.history(workspace=workspace)) == 1


def test_mixtures_alone_are_curated_and_scored(tmp_path):
    # Raoult's law gives 46.8 kPa from the Antoine constants in support.py.
    header = "compound_1,compound_2,T/K,p/kPa,x1,x2,doi\n"
    rows = ["hexane,heptane,330,46.8,0.5,0.5,10.1/a"] * 2 + ["hexane,heptane,330,40,0.5,0.6,10.1/a"]
    thermobench.refresh(put(tmp_path / "vle.csv", header + "\n".join(rows)), bundled=False)
    tables = stored(tmp_path)
    assert list(tables["bubble_point"]["status"]).count("accepted") == 1
    assert len(tables["bubble_point"]) + len(tables["rejects"]) == 3
    assert tables["model_scores"].query("property == 'bubble_point' and model == 'ideal'")["aard_pct"].max() < 3


def test_a_compound_scored_alone_gets_its_stored_scores_to_the_last_digit(database):
    snapshot = open_snapshot(database / "curated")
    tables = {name: snapshot.read(name) for name in (*SCORED_TABLES, *KNOWN_FROM)}
    knowledge, evaluator = Knowledge.of(tables), EVALUATORS["vapor_pressure"]
    points, side = (
        evaluator.points(tables, knowledge),
        snapshot.read("side_scores").query("property == 'vapor_pressure'"),
    )
    for name in ("ethanol", "water", "hexane", "toluene", "methanol"):
        key = thermobench.identify(name)["inchikey"]
        own, told = (
            points[points["subject_id"] == key],
            {key: evaluator.needs(knowledge, key).substance(knowledge, key)},
        )
        chosen = {label: own[rows] for label, rows in evaluator.selections(own, told).items()}
        alone = scores_with_deviations(with_selections(predict_points(evaluator, own, told), chosen)).to_pandas()
        both = side.merge(alone, on=["basis", "subject_id", "model"])
        assert "paired-measured" in set(both["basis"]) or name == "water"
        assert both["bias_x"].tolist() == both["bias_y"].tolist() != []


def test_a_large_archive_is_not_read_again_with_another_number_of_cores(workspace, tmp_path, monkeypatch):
    with tarfile.open(workspace / "raw/data.tgz", "w:gz") as archive:
        archive.add(put(tmp_path / "octane.csv", HEADER + series("octane", "10.1000/o")), "octane.csv")
    monkeypatch.setattr(read, "_LARGE_ARCHIVE_BYTES", 0)
    for cores, paper in ((3, "b"), (2, "c")):
        monkeypatch.setattr("loky.cpu_count", lambda cores=cores: cores)
        put(workspace / "raw/new.csv", HEADER + series("hexane", f"10.1000/{paper}", 1.005, 332))
        result = thermobench.refresh(workspace=workspace)
    assert result.files_read == 1 and len(stored(workspace)["vapor_pressure"]) == 48


def test_what_another_release_left_in_the_cache_goes(workspace):
    put(workspace / ".thermobench/code", "another")
    left, download = (put(workspace / ".thermobench" / name, "old") for name in ("subjects/gone", "downloads/kept"))
    thermobench.refresh(workspace=workspace, tolerance=1.4)
    assert download.exists() and not left.exists()


def test_a_new_vapor_pressure_moves_the_bubble_points(workspace):
    def bubble_points(lowest_x):
        rows = (f"ethanol,hexane,330,{70 + 20 * x:.1f},{x},10.1000/m\n" for x in (lowest_x, 0.5, 0.7))
        put(workspace / "raw/mixture.csv", "compound_1,compound_2,T/K,p/kPa,x1,doi\n" + "".join(rows))
        thermobench.refresh(workspace=workspace)
        query = (
            "SELECT predicted FROM predictions WHERE property = 'bubble_point' AND model = 'unifac' ORDER BY point_id"
        )
        return thermobench.sql(query, workspace=workspace)["predicted"].tolist()

    before = bubble_points(0.3)
    put(workspace / "raw/new.csv", HEADER + series("ethanol", "10.1000/b", 1.005, 320))
    after = bubble_points(0.3)
    assert after != before and after == pytest.approx(before, rel=0.01)

    blend = thermobench.mixture(["ethanol", "hexane"], model="unifac", workspace=workspace)
    expected = blend.bubble_pressure(np.array([[x, 1 - x] for x in (0.1, 0.5, 0.7)]), 330)
    assert sorted(bubble_points(0.1)) == pytest.approx(sorted(expected))


def test_a_page_shows_the_authors_that_a_later_file_gives_for_its_paper(workspace):
    rows = (f"hexane,heptane,330,{23.5 + 46 * x:.2f},{x},10.1000/late\n" for x in (0.3, 0.5, 0.7))
    put(workspace / "raw/mixture.csv", "compound_1,compound_2,T/K,p/kPa,x1,doi\n" + "".join(rows))
    put(workspace / "raw/solid.csv", "compound,T/K,p/Pa,phase,doi\nhexane,170,0.4,solid,10.1000/late\n")
    thermobench.refresh(workspace=workspace)
    other = document(prop(1), variable(T), values(350, 20.7), compounds=(("octane", "C8H18"),), doi="10.1000/late")
    put(workspace / "raw/late.xml", other)
    thermobench.refresh(workspace=workspace)
    citing = [page for page in pages(workspace).values() if b"10.1000/late" in page]
    assert len(citing) == 3 and all(b"Author (2000)" in page for page in citing)


def test_a_new_mixture_is_the_only_subject_that_is_scored_and_no_constant_is_chosen_again(workspace, cli):
    rows = "".join(f"hexane,heptane,330,{23.5 + 46 * x:.2f},{x},10.1000/m\n" for x in (0.2, 0.4, 0.6, 0.8))
    put(workspace / "raw/mixture.csv", "compound_1,compound_2,T/K,p/kPa,x1,doi\n" + rows)
    log = cli(f"refresh --direct --workspace {workspace}")[2]
    assert re.search(r"worked on 0 of \d+ compounds for their constants", log) and "Score: worked on 1 of" in log


def test_the_log_says_why_each_stage_ran(workspace, monkeypatch):
    lines = []
    monkeypatch.setattr(Runner, "log", lambda runner, message: lines.append(f"{runner.title}: {message}"))
    thermobench.refresh(workspace=workspace, tolerance=0.2)
    assert {"Read: up to date", "Validate: up to date", "Refine: running, as the criterion changed"} <= set(lines)


def test_force_does_everything_again(workspace, cli):
    before, page = stored(workspace), next((workspace / "reports/compounds").iterdir())
    content = page.read_bytes()
    page.write_bytes(b"x" * len(content))
    code, output, _ = cli(f"refresh --direct --force --workspace '{workspace}'")
    assert code == 0 and "snapshot 2: read 1 of 1 files, fitted 2 compounds" in output and page.read_bytes() == content
    assert all(rows.equals(before[name]) for name, rows in stored(workspace).items())


def test_a_change_to_any_code_rewrites_the_pages(workspace, monkeypatch):
    times = {path: path.stat().st_mtime_ns for path in (workspace / "reports").glob("*/*.html")}
    monkeypatch.setitem(versions(), "code", "with another model")
    thermobench.refresh(workspace=workspace)
    assert times and all(path.stat().st_mtime_ns != time for path, time in times.items())
