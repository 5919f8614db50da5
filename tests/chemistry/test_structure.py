import numpy as np
import pytest
import ugropy
from rdkit import Chem

from thermobench.chemistry.catalog import catalog
from thermobench.chemistry.groups import marrero_gani, moller, nannoolal, unifac
from thermobench.chemistry.structure import elements, matches, molecule
from thermobench.models.constants.published import abdulelah_gani_values


def sample(size):
    return np.random.default_rng(0).choice(sorted(one.smiles for one in catalog().by_key.values()), size).tolist()


def test_passing_over_hopeless_patterns_loses_no_match():
    tables = (moller._PATTERNS, nannoolal._PATTERNS, marrero_gani._FIRST_ORDER, unifac._patterns("dortmund", True))
    odd = [
        "[C,c]=,:[C,c]",
        "[!R]",
        "*!@*",
        "[c,C;!a]",
        "[$(c),$(C=O)]",
        "[$(*c);R,X4;$(*C)]",
        "*!=*",
        "[!c;#6]",
        "[R0]",
    ]
    patterns = {smarts: Chem.MolFromSmarts(smarts) for smarts in (*odd, *(row[1] for table in tables for row in table))}
    for smiles in (*sample(80), "[2H]O[2H]", "[H][H]", "ClC(Cl)(Cl)C(Cl)(Cl)Cl"):
        for smarts, pattern in patterns.items():
            assert matches(smiles, smarts) == molecule(smiles).GetSubstructMatches(pattern), (smiles, smarts)


def test_abdulelah_gani_gives_the_values_of_ugropy():
    organic = [one for one in sample(80) if "." not in one and {"C", "H"} <= set(elements(one)) <= set("CHON")]
    assert len(organic) > 40
    # The method takes the first two for rings with double bonds, though RDKit calls them aromatic.
    for smiles in (*organic, "Cc1ccco1", "Cn1ccccc1=O", "CCSSCC", "FC(F)(F)C(Cl)Br", "OC(=O)CCCCC(=O)O", "CC#N"):
        theirs = ugropy.abdulelah_gani.get_groups(smiles, "smiles")
        values = (
            theirs.critical_temperature,
            theirs.critical_pressure,
            theirs.acentric_factor,
            theirs.liquid_molar_volume,
        )
        expected = [one.magnitude * unit for one, unit in zip(values, (1, 1e5, 1, 1), strict=True) if one is not None]
        assert list(abdulelah_gani_values(smiles).values()) == pytest.approx(expected, nan_ok=True), smiles
