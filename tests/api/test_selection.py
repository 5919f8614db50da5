"""Rankings for any choice of compounds."""

import numpy as np
import pytest
from support import put

import thermobench
from thermobench.chemistry.identity import resolve
from thermobench.chemistry.selection import Selection

ESTERS = ["ME-C10:0", "ME-C12:0", "ME-C14:0", "ME-C16:0", "ME-C18:1"]


@pytest.fixture(autouse=True)
def _in_the_database(request, monkeypatch):
    if "database" in request.fixturenames:
        monkeypatch.chdir(request.getfixturevalue("database"))


@pytest.mark.parametrize(
    ("family", "members", "others"),
    [
        (
            "fatty_alcohol",
            ["1-hexanol", "cetyl alcohol", "oleyl alcohol"],
            ["1-butanol", "2-octanol", "2-ethylhexanol"],
        ),
        ("methyl_ester", ["ME-C4:0", "methyl linoleate"], ["ethyl oleate", "methyl acetate", "C16:0"]),
        ("ethyl_ester", ["ethyl laurate"], ["methyl laurate", "ethyl benzoate"]),
        ("acylglycerol", ["triolein", "monopalmitin"], ["glycerol"]),
    ],
)
def test_the_members_of_a_family(family, members, others):
    held = [name for name in members + others if Selection(family).holds(resolve(name))]
    assert held == members


def test_a_family_by_its_name_by_a_list_and_by_a_pattern_has_one_ranking(database):
    stored = thermobench.compare("fatty_ester").drop(columns=["subject", "n_flagged"])
    names = thermobench.sql("SELECT compound_id FROM compounds WHERE family = 'fatty_ester'")["compound_id"]
    assert list(dict.fromkeys(stored["league"]))[:2] == ["structure", "boiling-point"]
    for chosen in ({"compounds": list(names)}, {"family": "fatty_ester", "smarts": "C(=O)OC", "carbons": "1:"}):
        found = thermobench.compare(**chosen)
        assert list(found["model"]) == list(stored["model"]) and set(found["subject"]) == {"selection"}
        for column in ("error", "error_low", "difference_high", "n_subjects"):
            assert found[column].astype(float).to_numpy() == pytest.approx(stored[column].astype(float), nan_ok=True)


def test_limits_choose_the_compounds_and_the_points(database, tmp_path):
    listed = put(tmp_path / "list.csv", "compound\n" + "\n".join(ESTERS))
    found = thermobench.compare(file=listed, league="structure", carbons=(13, 17), pressure="1:100mbar")
    expected = thermobench.sql(
        """SELECT avg(error), sum(n) FROM (SELECT avg(abs(ln(predicted / reference))) AS error, count(*) AS n
           FROM predictions WHERE property = 'vapor_pressure' AND league = 'structure' AND model = 'ceriani-meirelles'
           AND subject IN ('methyl laurate', 'methyl myristate', 'methyl palmitate')
           AND reference BETWEEN 100 AND 10000 GROUP BY subject)"""
    ).iloc[0]
    row = found.set_index("model").loc["ceriani-meirelles"]
    assert (row["error"], row["n_points"], row["n_subjects"]) == pytest.approx((*expected, 3))


def test_a_function_is_scored_on_the_same_selection(database):
    def trouton(smiles, temperature_k, tb_k):
        return 101325 * np.exp(10.6 * (1 - tb_k / temperature_k))

    chosen = {"family": "methyl_ester", "league": "boiling-point", "pressure": (1000, None)}
    with_own, without = thermobench.score_model(trouton, **chosen), thermobench.compare(**chosen)
    assert set(with_own["model"]) == {"your-model", *without["model"]}
    assert with_own.set_index("model").loc["your-model", "n_points"] == without["n_points"][0]


def test_a_list_selects_the_mixtures_among_its_compounds(database):
    of_pair = thermobench.compare(property="bubble_point", compounds=["water", "ethanol"])
    with_water = thermobench.compare(property="bubble_point", compounds="water")
    assert of_pair["n_subjects"][0] == 1 < with_water["n_subjects"][0]


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ("--family fatty_alcohols", "none of: fatty_alcohol"),
        ("--smarts '[C'", "is no SMARTS pattern"),
        ("--carbons 18:8", "no range of carbons"),
        ("--carbons many", "no range of carbons"),
        ("--pressure 5mbar", "no range of pressure"),
        ("--pressure 1K:2K", "units of pressure"),
        ("--property tb --pressure 1:2", "applies to vapor_pressure"),
        ("--compound C35:0", "no accepted measurements"),
        ("--compound nonesuch", "unknown compound"),
    ],
)
def test_a_bad_selection_is_explained(database, cli, options, message):
    assert message in cli(f"compare {options}")[0]


def test_a_bad_name_in_a_file_is_located(database, tmp_path):
    with pytest.raises(thermobench.InputError, match=r"list\.txt, row 2: unknown compound"):
        thermobench.compare(file=put(tmp_path / "list.txt", "hexane\nnonesuch\n"))
