"""The manual's examples, run on the bundled data."""

import re
import runpy
import shutil

import openpyxl
import pytest
from support import ROOT, put

import thermobench
from thermobench._workspace import Workspace
from thermobench.curate.decisions import read_decisions
from thermobench.ingest.sidecar import parse_sidecar


def blocks(page, language):
    return re.findall(rf"```{language}\n(.*?)```", (ROOT / "docs" / page).read_text(), re.S)


def commands(page):
    text = (ROOT / page).read_text()
    lines = re.findall(r"^    (?:\$ )?thermobench (.*)", text, re.M)
    lines += re.findall(r"\| `thermobench (.*)` \|$", text, re.M) if page == "README.md" else []
    return [line for line in lines if not line.startswith(("refresh", "serve", "check"))]


@pytest.mark.parametrize("query", blocks("tables.md", "sql") + blocks("curves.md", "sql"))
def test_each_recipe_finds_rows(query, bundle):
    assert len(thermobench.sql(query, workspace=bundle))


def test_each_command_answers(database, tmp_path, cli):
    shutil.copytree(database / "curated", tmp_path / "curated", symlinks=True)
    pages = (
        "README.md",
        *(f"docs/{name}.md" for name in ("tables", "models", "curves", "mixtures", "answers", "solids", "liquids")),
        "docs/study.md",
    )
    for line in (line for page in pages for line in commands(page)):
        code, out, err = cli(line)
        assert code == 0 and out and (not err or "curves must be used with care" in err), (line, code, err)


def test_the_tutorial(tmp_path, cli, monkeypatch):
    monkeypatch.setenv("COLUMNS", "120")
    text, book = (ROOT / "docs/tutorial.md").read_text(), openpyxl.Workbook()
    for line in blocks("tutorial.md", "csv")[0].splitlines():
        book.active.append([float(cell) if re.fullmatch(r"[\d.]+", cell) else cell for cell in line.split(",")])
    (tmp_path / "raw").mkdir()
    book.save(tmp_path / "raw/lab.xlsx")
    steps = re.findall(r"^    \$ thermobench (.*)\n((?:    (?!\$).*\n)*)", text, re.M)
    for number, (line, shown) in enumerate(steps):
        code, out, _ = cli(line)
        assert code == (0 if number else 1), (line, out)
        printed = " ".join(out.split())
        assert all(" ".join(part.split()) in printed for part in shown.split("...")), (line, out)
        put(tmp_path / "raw/lab.xlsx.toml", blocks("tutorial.md", "toml")[0])
    assert len(steps) > 4 and all((tmp_path / name).is_file() for name in re.findall(r"`(laurate/\S+)`", text))


def test_the_recipe_recomputes_the_ranking_and_a_function_joins_it(database, monkeypatch):
    monkeypatch.chdir(database)
    recomputed = thermobench.sql(blocks("comparison.md", "sql")[0])
    stored = thermobench.compare("fatty_ester", league="structure").dropna(subset="rank")
    assert list(recomputed["model"]) == list(stored["model"]) and len(stored) > 10
    assert list(recomputed["error"]) == pytest.approx(list(stored["error"]))
    names = {}
    exec(blocks("comparison.md", "python")[0], names)
    assert names["place"] > 5


def test_the_python_example(database, monkeypatch):
    monkeypatch.chdir(database)
    names = {}
    exec(blocks("python.md", "python")[0], names)
    for block in blocks("python.md", "python")[1:]:
        exec(block, names)
    assert names["bubble"]["temperature_k"][0] == pytest.approx(354.7, abs=0.5)
    assert pytest.approx(names["ours"], rel=1e-6) == names["state"].P


def test_the_example_files_are_valid(tmp_path):
    sidecar, decisions, restoring = blocks("data.md", "toml")
    assert parse_sidecar(sidecar.encode(), "a.csv").units == {"pressure": "kPa"}
    assert len(read_decisions(tmp_path / "decisions.toml", decisions.encode())) == 2
    assert read_decisions(tmp_path / "decisions.toml", restoring.encode())[0].action == "restore"
    assert len(thermobench.check(put(tmp_path / "a.csv", blocks("data.md", "csv")[0]))["vapor_pressure"]) == 1
    put(tmp_path / "thermobench.toml", blocks("scheduling.md", "toml")[0])
    assert Workspace(tmp_path).settings().cron == "0 3 * * *"


def test_the_references_are_complete():
    assert (ROOT / "docs/columns.md").read_text() == runpy.run_path(ROOT / "docs/write_columns.py")["page"]()
    assert all(f"`{name}`" in (ROOT / "docs/python.md").read_text() for name in thermobench.__all__)
