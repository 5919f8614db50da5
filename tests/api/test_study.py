"""The literature of some compounds, and their study."""

import re
import shutil
import subprocess

import numpy as np
import pandas as pd
import pytest
from lxml import etree
from PIL import Image
from support import ANTOINE, HEADER, ROOT, put, series
from thermoml_files import T, document, prop, values, variable

import thermobench

needs_latex = pytest.mark.skipif(not shutil.which("pdflatex"), reason="needs LaTeX")


def compiled(folder):
    """The log of the last pass."""
    latex = ["pdflatex", "-interaction=nonstopmode", "-halt-on-error", "-no-shell-escape", "study"]
    for command in (latex, ["bibtex", "study"], latex, latex):
        result = subprocess.run(command, cwd=folder, capture_output=True, text=True, errors="replace")
        assert result.returncode == 0, result.stdout[-2000:]
    return result.stdout


def test_each_paper_is_listed_with_its_points_and_only_those_are_cited(database, tmp_path):
    papers = thermobench.literature("methyl_ester", carbons="13", bibtex=tmp_path / "a.bib", workspace=database)
    query = """SELECT source_id, count(*) AS n, min(temperature_k) AS t, count_if(status = 'accepted') AS kept
               FROM vapor_pressure WHERE compound = 'methyl laurate' AND phase = 'liquid' GROUP BY 1 ORDER BY 1"""
    own = papers.query("property == 'vapor pressure' and compound == 'methyl laurate'").sort_values("source_id")
    stored = thermobench.sql(query, workspace=database)
    assert own[["source_id", "n_points", "t_min_k", "n_accepted"]].to_numpy().tolist() == stored.to_numpy().tolist()
    assert "Stull (1947)" in set(own["paper"]) and "density" in set(papers["property"])
    cited = (tmp_path / "a.bib").read_text()
    assert cited.count("\n@") + 1 == papers["source_id"].nunique() and "Handbook" not in cited


def test_a_pair_in_either_order(database, cli):
    one, other = (
        thermobench.literature(pair=pair, workspace=database) for pair in ("water + ethanol", ["ethanol", "water"])
    )
    assert "bubble pressure" in set(one["property"]) and list(one["source_id"]) == list(other["source_id"])
    code, out, _ = cli(f"literature --pair water ethanol --workspace {database}")
    assert code == 0 and "# gaps" in out


def test_a_property_that_we_do_not_curate_is_surveyed_and_its_compound_is_not_stored(workspace):
    sound = prop(1, "Speed of sound, m/s", "Sing-around technique"), variable(T)
    rows = values(298.15, 1380), values(318.15, 1310)
    put(workspace / "raw/a.xml", document(*sound, *rows, compounds=(("1-decanol", "C10H22O"),)))
    thermobench.refresh(workspace=workspace)
    (row,) = (
        thermobench.literature(smarts="[OX2H]", carbons=10, workspace=workspace)
        .query("doi == '10.1000/a'")
        .itertuples()
    )
    assert (row.property, row.method) == ("Speed of sound, m/s (liquid)", "Sing-around technique")
    assert (row.t_min_k, row.t_max_k, row.n_points, row.verdict) == (298.15, 318.15, 2, "not curated")
    assert thermobench.sql("FROM compounds WHERE formula = 'C10H22O'", workspace=workspace).empty


def test_the_gaps_and_where_to_measure_next(workspace):
    chosen = {"compounds": ["hexane", "1-icosanol"], "workspace": workspace}
    hexane, icosanol = thermobench.literature(**chosen, show="gaps").itertuples()
    assert (hexane.one_paper, icosanol.n_papers) == ("vapor pressure", 0) and "vapor pressure" in icosanol.no_data
    best = thermobench.literature(**chosen, show="measure_next")
    assert best["compound"][0] == icosanol.compound and "hexane" in set(best["compound"])
    assert (best["band_after_pct"] < best["band_pct"]).all()


@pytest.fixture
def lab(workspace):
    """With a slip among the points of octane, from a source whose name LaTeX and HTML would obey."""
    header, *lines = (HEADER + series("octane", doi="")).splitlines()
    name, t, p, _ = lines[3].split(",")
    lines[3] = f"{name},{t},{1.2 * float(p)},"
    put(workspace / "raw/lab.csv", "\n".join([header, *lines]))
    put(workspace / "raw/lab.toml", r"citation = '[Ça] 50% <b>R&D</b> $x_1^{ \input{a} α 测'")
    thermobench.refresh(workspace=workspace)
    return workspace


def test_a_study_has_its_tables_and_figures_and_its_constants_are_the_handbooks(lab, tmp_path):
    folder = tmp_path / "study"
    page = thermobench.study(folder, "hydrocarbon", workspace=lab)
    fits = pd.read_csv(folder / "tables/antoine-constants.csv")
    assert list(fits["compound"]) == ["hexane", "heptane", "octane"]
    for fit in fits.itertuples():
        t, (a, b, c) = np.linspace(fit.t_min_k, fit.t_max_k, 5), ANTOINE[fit.compound]
        assert fit.a - fit.b / (t + fit.c) == pytest.approx(a - b / (t + c), abs=1e-3)
    assert pd.read_csv(folder / "tables/refinement.csv")["n_dropped"].tolist() == [0, 0, 1]
    ranking = pd.read_csv(folder / "tables/ranking-structure.csv")
    stored = thermobench.compare("hydrocarbon", league="structure", workspace=lab)
    assert list(ranking["model"]) == list(stored["model"]) and list(ranking["error"]) == pytest.approx(
        list(stored["error"])
    )
    text = page.read_text()
    assert all((folder / link).is_file() for link in re.findall(r'(?:href|src)="((?!#|https|data:)[^"]+)"', text))
    assert "<b>R" not in text and "&lt;b&gt;R&amp;D" in text and "Snapshot 2" in text and "How to cite" in text
    assert Image.open(folder / "figures/ranges.png").width > 1800
    assert (folder / "figures/compound-03-octane.pdf").read_bytes().startswith(b"%PDF")


@needs_latex
def test_the_latex_compiles_whatever_a_source_is_called(lab, tmp_path):
    thermobench.study(tmp_path / "study", compounds="octane", workspace=lab)
    assert "undefined" not in compiled(tmp_path / "study")


@needs_latex
def test_the_latex_of_a_real_family_fits_its_pages(bundle, tmp_path):
    thermobench.study(tmp_path / "study", "fatty_alcohol", workspace=bundle)
    log = compiled(tmp_path / "study")
    assert "undefined" not in log and all(float(over) < 5 for over in re.findall(r"Overfull \\hbox \(([\d.]+)pt", log))


def test_a_study_replaces_only_an_earlier_study(workspace, tmp_path):
    folder = tmp_path / "study"
    notes = put(folder / "tables/notes.csv", "mine")
    thermobench.study(folder, compounds="hexane", workspace=workspace)
    thermobench.study(folder, compounds="heptane", workspace=workspace)
    assert [path.name for path in folder.glob("figures/compound-*.pdf")] == ["compound-01-heptane.pdf"]
    assert notes.read_text() == "mine"
    mine = put(tmp_path / "thesis/references.bib", "mine")
    with pytest.raises(thermobench.StoreError, match="in the way"):
        thermobench.study(mine.parent, compounds="hexane", workspace=workspace)
    assert mine.read_text() == "mine" and not (mine.parent / "index.html").exists()


def test_a_study_needs_data_and_a_folder_of_its_own(workspace, cli):
    assert "no vapor pressure" in cli(f"study out --family fatty_alcohol --workspace {workspace}")[0]
    assert "choose another" in cli(f"study {workspace}/raw/out --workspace {workspace}")[0]


@pytest.mark.parametrize(
    ("command", "label"),
    [
        ("vapor-pressure C16:0 -T 450", "P/Pa"),
        ("bubble-point ethanol water -P 1atm", "mole fraction of ethanol"),
        ("bubble-point ethanol water methanol -P 1atm", "methanol"),
        ("liquid-split 1-butanol=0.2 water=0.8 -T 300", "T/K"),
        ("liquid-split hexane=0.4 ethanol=0.2 water=0.4 -T 300", "hexane"),
        ("flash-point ethanol water", "flash point/K"),
        ("freezing-point C16:0 C18:0", "palmitic acid crystallizes"),
    ],
)
def test_every_plot_can_be_printed(database, cli, tmp_path, command, label):
    assert cli(f"predict {command} --plot a.svg --workspace {database}")[0] == 0
    assert etree.parse(tmp_path / "a.svg").getroot().tag.endswith("svg") and label in (tmp_path / "a.svg").read_text()


@pytest.mark.parametrize(("name", "start"), [("a.PNG", b"\x89PNG"), ("a.pdf", b"%PDF")])
def test_a_plot_has_the_format_of_its_name(workspace, cli, tmp_path, name, start):
    assert cli(f"predict vapor-pressure hexane -T 320 --plot {name} --workspace {workspace}")[0] == 0
    assert (tmp_path / name).read_bytes().startswith(start)


def test_the_citation_names_this_version():
    version = re.search(r'^version = "(.*)"', (ROOT / "pyproject.toml").read_text(), re.M)[1]
    assert f"\nversion: {version}\n" in (ROOT / "CITATION.cff").read_text()
