"""Our own compounds, which come before any handbook: the fatty chains and the bundled tables' compounds."""

from dataclasses import dataclass, field, replace
from functools import cache
from pathlib import Path

from rdkit import Chem

from thermobench._datafiles import bundled_root, read_rows
from thermobench.chemistry.compound import Compound, from_molecule
from thermobench.chemistry.lipids import listed_acids, systematic_names
from thermobench.chemistry.names import normalize, readable
from thermobench.chemistry.structure import usual_tautomer

_DATA = Path(__file__).parent / "data"
# Alkyl carbons, English and Portuguese name patterns, and the column of the CAS number.
_FORMS = (
    (0, ("{}ic acid",), "ácido {}ico", "cas"),
    (
        1,
        ("methyl {}ate", "{}ic acid methyl ester", "{}ic acid, methyl ester"),
        "{}ato de metila",
        "cas_methyl",
    ),
    (2, ("ethyl {}ate", "{}ic acid ethyl ester", "{}ic acid, ethyl ester"), "{}ato de etila", "cas_ethyl"),
)


@dataclass
class Catalog:
    by_key: dict[str, Compound] = field(default_factory=dict)
    by_name: dict[str, Compound] = field(default_factory=dict)
    by_cas: dict[str, Compound] = field(default_factory=dict)
    fatty: list[Compound] = field(default_factory=list)

    def add(self, compound: Compound, names: list[str]) -> None:
        known = self.by_key.setdefault(compound.compound_id, compound)
        for name in names:
            self.by_name.setdefault(normalize(name), known)
        if known.cas:
            self.by_cas[known.cas] = known


@cache
def catalog() -> Catalog:
    entries = Catalog()
    for acid, row in listed_acids():
        stems = [name.removesuffix("ic") for name in (*row["names"].split("|"), *systematic_names(acid))]
        for alkyl, english, portuguese, cas in _FORMS:
            names = [form.format(stem) for stem in stems for form in english]
            names += [portuguese.format(name.removesuffix("ico")) for name in row["portuguese"].split("|") if name]
            mol = Chem.MolFromSmiles(replace(acid, alkyl=alkyl).smiles())
            entries.fatty.append(from_molecule(mol, names[0], row[cas] or None))
            entries.add(entries.fatty[-1], names)
    for row in read_rows(_DATA / "other_names.csv"):
        names = row["names"].split("|")
        entries.add(from_molecule(Chem.MolFromSmiles(row["smiles"]), names[0], row["cas"] or None), names)
    usual = {row["listed"]: row["usual"] for row in read_rows(_DATA / "usual_names.csv")}
    for row in read_rows(bundled_root() / "thermoml-tabulation" / "compounds.csv"):
        name = usual.get(row["name"]) or readable(row["name"])
        entries.add(Compound(name, row["inchikey"], usual_tautomer(row["smiles"])), [name, row["name"]])
    return entries
