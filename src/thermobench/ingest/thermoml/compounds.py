"""The compounds of a ThermoML file: by InChI where it has one, else by a name that fits the formula."""

import re
from dataclasses import replace
from functools import lru_cache

from rdkit import Chem

from thermobench._errors import CompoundError, InputError
from thermobench.chemistry.catalog import catalog
from thermobench.chemistry.compound import Compound
from thermobench.chemistry.identity import POLYMER, by_name, from_structure, resolve
from thermobench.chemistry.structure import elements, formula, formula_mass, parse_formula
from thermobench.ingest.reading import Reading
from thermobench.ingest.thermoml.document import Element, children, text

# A label such as "3b", "IL-2" or "compound A" means something only inside its paper.
_LOCAL_LABEL = re.compile(
    r"(?!.*[^\W\d]{6}|\[).*|.*[ _-]\(?(\d{1,2}[a-z]?|[IVX]{1,4}|[A-Z])\)?"
    r"|(?i:.*\b(compound|sample|unknown|product|derivative|complex|ligand|isomer|substance)\b.{0,6})"
)


def _references(element: Element) -> list[tuple[str, str]]:
    """The schema has three ways to point at a compound, and a file may mix them."""
    paths = ("RegNum/nOrgNum", "RegNum/nCASRNum", "nCompIndex")
    return [(path, number) for path in paths if (number := text(element, path))]


@lru_cache(maxsize=32_768)
def _identify(inchi: str, key: str, cas: str, names: tuple[str, ...], stated: str) -> tuple[Compound, str]:
    """The compound, and why it is unidentified if it is."""
    if key in catalog().by_key:
        return catalog().by_key[key], ""
    label = names[0] if names else stated
    doubts = []
    if inchi:
        try:
            return from_structure(Chem.MolFromInchi(inchi), inchi, label or inchi), ""
        except CompoundError as error:
            doubts.append(str(error))
    for name in filter(None, (key, cas and f"{cas[:-3]}-{cas[-3:-1]}-{cas[-1]}", *names)):
        try:
            found = by_name(name) if name in names else resolve(name)
        except CompoundError as error:
            doubts.append(str(error))
            continue
        if found and (not stated or elements(str(found.smiles)) == parse_formula(stated)):
            return found, ""
        if found:
            doubts.append(f"{name!r} would be {formula(str(found.smiles))}, but the file says {stated}")
    if not label:
        raise InputError("a compound has no name, formula or structure")
    # A polymer's formula is often that of its repeating unit.
    mass = None if POLYMER.search(label.lower()) else formula_mass(stated)
    return Compound(label, stated_molar_mass=mass), doubts[
        0
    ] if doubts else f"{label!r} is not in the offline name tables"


class Compounds:
    """Identifies a file's compounds as they are needed."""

    def __init__(self, root: Element, file: str, paper: str, reading: Reading) -> None:
        self._elements = {str(place): element for place, element in enumerate(children(root, "Compound"), start=1)}
        self._keys = {way: key for key, element in self._elements.items() for way in _references(element)}
        self._paper = paper
        self._known: dict[str, tuple[Compound, str]] = {}
        self._flagged: set[str] = set()
        self._file, self._reading = file, reading

    def key(self, element: Element) -> str:
        """Of the compound that an element points at; empty if it points at none."""
        ways = _references(element)
        return next((self._keys[way] for way in ways if way in self._keys), f"no. {ways[0][1]}" if ways else "")

    def key_of_number(self, number: Element) -> str:
        """The same, given the <RegNum> or <nCompIndex> itself."""
        ways = [(f"RegNum/{tag}", text(number, tag)) for tag in ("nOrgNum", "nCASRNum")]
        ways.append(("nCompIndex", (number.text or "").strip()))
        return next((self._keys[way] for way in ways if way in self._keys), "")

    def _described(self, key: str) -> tuple[Compound, str]:
        """The compound, and why it is unidentified if it is."""
        if key not in self._elements:
            raise InputError(f"the data refer to compound {key}, which the file does not describe")
        if key not in self._known:
            element = self._elements[key]
            names = [
                (e.text or "").strip()
                for tag in ("sCommonName", "sIUPACName", "sCASName")
                for e in children(element, tag)
            ]
            identifiers = (text(element, path) for path in ("sStandardInChI", "sStandardInChIKey", "RegNum/nCASRNum"))
            stated = text(element, "sFormulaMolec")
            compound, doubt = _identify(*identifiers, tuple(filter(None, names)), stated)
            if doubt and _LOCAL_LABEL.fullmatch(compound.name):
                compound = replace(compound, name=f"{compound.name} ({', '.join(filter(None, (stated, self._paper)))})")
            self._known[key] = compound, doubt
        return self._known[key]

    def identified(self, key: str) -> Compound | None:
        """For the survey, which flags nothing."""
        try:
            return self._described(key)[0]
        except InputError:
            return None

    def __getitem__(self, key: str) -> Compound:
        compound, doubt = self._described(key)
        if doubt and key not in self._flagged:
            self._flagged.add(key)
            message = f"kept under its own name: {doubt}"
            line = self._elements[key].sourceline
            self._reading.flag(self._file, line, "unidentified", message, compound.compound_id)
        return compound

    def purity(self, component: Element) -> tuple[float | None, str | None]:
        """The sample's purity in percent after its last step of purification, and the basis."""
        number = text(component, "nSampleNm")
        samples = children(self._elements[self.key(component)], "Sample")
        chosen = [sample for sample in samples if text(sample, "nSampleNm") == number or len(samples) == 1]
        for step in reversed(children(chosen[0], "purity")) if chosen else ():
            for tag, basis in (
                ("nPurityMol", "mole"),
                ("nPurityMass", "mass"),
                ("nPurityVol", "volume"),
                ("nUnknownPerCent", None),
            ):
                if (value := text(step, tag)).replace(".", "", 1).isdigit() and 0 < float(value) <= 100:
                    return float(value), basis
        return None, None
