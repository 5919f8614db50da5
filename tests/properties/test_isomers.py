import numpy as np
import pytest

import thermobench


@pytest.mark.parametrize(
    ("open_one", "isomers", "t"),
    [("ClC=CCl", [r"Cl/C=C\Cl", "Cl/C=C/Cl"], [290.0, 330.0]), ("CC=CC", [r"C/C=C\C", "C/C=C/C"], [250.0, 280.0])],
)
def test_an_open_geometry_is_named_and_its_bands_cover_both_isomers(open_one, isomers, t):
    either = thermobench.fluid(open_one)
    assert "E or Z" in either.note
    for isomer in map(thermobench.fluid, isomers):
        assert "E or Z" not in isomer.note
        assert (np.abs(np.log(isomer.vapor_pressure(t) / either.vapor_pressure(t))) < either.curve_band(t)).all()
        assert (np.abs(np.log(isomer.density(t) / either.density(t))) < either.property_band("density", t)).all()


@pytest.mark.parametrize("smiles", ["C=CCCCC", "CC(C)=CC", "C1=CCCCCCC1", "CC=C=CC"])
def test_other_double_bonds_are_not_open(smiles):
    assert "E or Z" not in thermobench.fluid(smiles).note
