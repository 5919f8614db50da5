import re

import pytest

import thermobench
from thermobench import CompoundError, identify
from thermobench.chemistry import handbook
from thermobench.chemistry.catalog import catalog
from thermobench.chemistry.identity import resolve
from thermobench.chemistry.names import foreign_names
from thermobench.chemistry.refrigerants import listed_refrigerants
from thermobench.chemistry.structure import elements, molar_mass

OLEIC = "ZQPPMHVWECSIRJ-KTKRTIGZSA-N"


@pytest.mark.parametrize(
    "text",
    [
        "oleic acid",
        " Oleic  Acid ",
        "ácido oleico",
        "C18:1",
        "AG-C18:1",
        "112-80-1",
        OLEIC,
        r"CCCCCCCC/C=C\CCCCCCCC(=O)O",
        "InChI=1S/C18H34O2/c1-2-3-4-5-6-7-8-9-10-11-12-13-14-15-16-17-18(19)20/h9-10H,2-8,11-17H2,1H3,(H,19,20)/b10-9-",
    ],
)
def test_every_kind_of_name_finds_oleic_acid(text):
    found = identify(text)
    assert (found["inchikey"], found["cas"], found["family"]) == (OLEIC, "112-80-1", "fatty_acid")


def test_cis_trans_and_unspecified_isomers_stay_apart():
    keys = [identify(text)["inchikey"] for text in ("oleic acid", "elaidic acid", "CCCCCCCCC=CCCCCCCCC(=O)O")]
    assert keys == [OLEIC, "ZQPPMHVWECSIRJ-MDZDMXLPSA-N", "ZQPPMHVWECSIRJ-UHFFFAOYSA-N"]


def test_portuguese_ester():
    assert identify("laurato de etila")["cas"] == "106-33-2"


@pytest.mark.parametrize("carbons", range(4, 37))
def test_the_catalog_has_each_acid_and_its_esters(carbons):
    chain = "C" * (carbons - 1)
    for prefix, smiles in (("", f"{chain}C(=O)O"), ("ME-", f"{chain}C(=O)OC"), ("EE-", f"{chain}C(=O)OCC")):
        assert identify(f"{prefix}C{carbons}:0")["inchikey"] == identify(smiles)["inchikey"]


@pytest.mark.parametrize(
    ("text", "hint"), [("CO", "carbon monoxide"), ("palmitc acid", "palmitic acid"), ("biodiesel", "mixture")]
)
def test_doubt_gets_suggestions_and_no_guess(text, hint):
    with pytest.raises(CompoundError, match=hint):
        thermobench.identify(text)


@pytest.mark.parametrize(
    ("text", "cas"),
    [("R125", "354-33-6"), ("R718", "7732-18-5"), ("r-134a", "811-97-2"), ("HFO-1234ze(E)", "29118-24-9")],
)
def test_refrigerant_numbers(text, cas):
    """The CAS numbers are CoolProp's."""
    assert identify(text)["cas"] == cas


@pytest.mark.parametrize("row", listed_refrigerants().values(), ids=lambda row: row["number"])
def test_each_refrigerant_follows_the_rule_of_its_number(row):
    """ASHRAE 34: double bonds, carbons less one, hydrogens plus one, and fluorines; or 700 plus the molar mass."""
    number, atoms = int(re.search(r"\d+", row["number"])[0]), elements(row["smiles"])
    if number // 100 == 7:
        assert round(molar_mass(row["smiles"])) == number - 700
    elif number // 100 == 6:
        assert atoms["C"] == number - 596 and set(+atoms) == {"C", "H"}
    else:
        assert number == 1000 * ("=" in row["smiles"]) + 100 * (atoms["C"] - 1) + 10 * (atoms["H"] + 1) + atoms["F"]


@pytest.mark.parametrize("text", ["R410A", "R999", "R1234ze", "R357", "SBB057836", "Santicizer 3", "2,4-D"])
def test_no_code_is_matched(text):
    with pytest.raises(CompoundError):
        identify(text)


@pytest.mark.parametrize(
    ("text", "name"),
    [
        ("57-88-5", "cholesterol"),
        (".DELTA.5-cholesten-3.beta.-ol", "cholesterol"),
        ("DHA", "docosahexaenoic acid"),
        ("undecylenic acid", "10-undecenoic acid"),
        ("106-24-1", "geraniol"),
        ("931-40-8", "glycerol carbonate"),
        ("but-1-yne", "1-butyne"),
        ("Essigsäure", "acetic acid"),
        ("棕榈酸", "palmitic acid"),
    ],
)
def test_usual_names(text, name):
    assert identify(text)["name"] == name


def test_every_listed_name_is_readable_and_leads_back():
    for compound in catalog().by_key.values():
        assert not re.search(r"\.[a-zA-Z]{4,}\.|, ", compound.name) and resolve(compound.name) == compound
    assert all(resolve(name) == resolve(english) for name, english in foreign_names().items())


def test_our_structures_have_the_skeletons_of_their_cas_numbers():
    """Wherever `chemicals` holds the number."""
    pairs = [(one, handbook.by_cas(cas)) for cas, one in catalog().by_cas.items()]
    assert len(held := [(ours, theirs) for ours, theirs in pairs if theirs]) > 20
    assert [ours.name for ours, theirs in held if ours.inchikey[:14] != theirs.inchikey[:14]] == []
