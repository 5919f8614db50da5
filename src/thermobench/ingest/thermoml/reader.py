"""One ThermoML file: rows for the properties that we curate, and a survey of them all."""

import re
from collections.abc import Iterator
from pathlib import PurePosixPath

from thermobench._errors import InputError
from thermobench.ingest.reading import Document, Reading, Row, find_doi
from thermobench.ingest.thermoml.compounds import Compounds
from thermobench.ingest.thermoml.datasets import Dataset, UnusableValueError, Value, property_name
from thermobench.ingest.thermoml.document import Element, child, children, parse, term, text
from thermobench.ingest.thermoml.mixtures import OF_MIXTURES, System, wanted_properties
from thermobench.ingest.thermoml.pure import (
    OF_A_CHANGE,
    OF_A_LIQUID,
    PURE,
    condensed_phase,
    crystal_number,
    is_of_a_liquid,
    phase_change,
)
from thermobench.ingest.thermoml.survey import surveyed, value_counts

_DOI_PREFIXES = (
    (r"j\.(tca|jct|fluid)\.\d{4}\.[\d.]+", "10.1016"),
    (r"s10765-\d{3}-\d{4}-\w", "10.1007"),
    (r"je\d{6}\w|acs\.jced\.\d\w\d{5}", "10.1021"),
)


def is_thermoml_json(content: bytes) -> bool:
    return b'"Citation"' in content and (b'"PureOrMixtureData"' in content or b'"ReactionData"' in content)


def _doi_from_name(label: str) -> str | None:
    """The older edition states no DOI, but NIST names each file for the DOI's suffix."""
    stem = PurePosixPath(label).stem.lower()
    return next((f"{prefix}/{stem}" for suffix, prefix in _DOI_PREFIXES if re.fullmatch(suffix, stem)), None)


def _bibliography(element: Element) -> Row:
    authors = "; ".join(re.sub(r"\[.*?\]", "", author.text or "").strip() for author in children(element, "sAuthor"))
    tags = {"title": "sTitle", "journal": "sPubName", "volume": "sVol", "pages": "sPage"}
    texts = {"authors": authors} | {name: text(element, tag) for name, tag in tags.items()}
    year = text(element, "yrPubYr")
    found: Row = {name: " ".join(value.split()) or None for name, value in texts.items()}
    return found | {"year": int(year) if re.fullmatch(r"[0-9]{4}", year) else None}


def _citation(paper: Row) -> str:
    def joined(separator: str, *parts: str | None) -> str:
        return separator.join(filter(None, parts))

    place = joined(", ", joined(" ", paper["journal"], paper["volume"]), paper["pages"])
    return joined(". ", joined(" ", paper["authors"], paper["year"] and f"({paper['year']})"), paper["title"], place)


class _File:
    def __init__(self, document: Document, reading: Reading) -> None:
        is_json = document.label.lower().endswith(".json")
        self.root = parse(document.content, is_json)
        self.label, self.reading = document.label, reading
        self.systems: dict[tuple[frozenset[str], frozenset[str]], System] = {}
        has_inchi = child(self.root, "Compound/sStandardInChI") is not None
        form = "thermoml-json" if is_json else "thermoml" if has_inchi else "thermoml-by-name"
        cited = child(self.root, "Citation")
        doi, paper = (None, None) if cited is None else (find_doi(text(cited, "sDOI")), _bibliography(cited))
        citation = _citation(paper) if paper else None
        self.source_id = reading.source(
            document, doi or _doi_from_name(document.label), citation or None, form, bibliography=paper
        )
        self.compounds = Compounds(self.root, document.label, self.source_id, reading)

    def _count_uncurated(self, element: Element, names: dict[str, str], components: int) -> None:
        if not names:
            return
        counts = value_counts(element)
        for number, name in names.items():
            self.reading.uncurated[name, components, ""] += counts[number]

    def _usable(self, dataset: Dataset, wanted: dict[str, Element]) -> Iterator[Value]:
        for value in dataset.values(wanted):
            if isinstance(value, Value):
                yield value
            else:
                kind = "unusable" if isinstance(value[1], UnusableValueError) else "row"
                self.reading.reject(self.label, value[0], str(value[1]), f"data set {dataset.number}", kind)

    def provenance(self, dataset: Dataset, value: Value) -> Row:
        return {
            "source_id": self.source_id,
            "file": self.label,
            "row": value.line,
            "dataset": dataset.number,
            "method": value.property.method,
            "origin": value.property.origin,
        }

    def _read_pure(self, dataset: Dataset, wanted: dict[str, Element], phase: str) -> None:
        """`phase` is the condensed one, or the change between two."""
        shared: Row = {}
        for value in self._usable(dataset, wanted):
            name = value.property.quantity.name
            if name in OF_A_LIQUID and not is_of_a_liquid(value, dataset.phases):
                self.reading.uncurated[name, 1, ""] += 1
                dataset.passed_over.add(name)
                continue
            try:
                if not shared:
                    compound = self.reading.compound(self.compounds[self.compounds.key(dataset.components[0])])
                    purity, basis = self.compounds.purity(dataset.components[0])
                    shared = {"compound_id": compound, "purity_pct": purity, "purity_basis": basis}
                for table, row in (OF_A_CHANGE[name] if name in OF_A_CHANGE else PURE[name][0])(value, phase):
                    if table == "vapor_pressure":
                        row["crystal"] = crystal_number(dataset.phases)
                    self.reading.add(table, self.provenance(dataset, value) | shared | row)
            except InputError as error:
                self.reading.reject(self.label, value.line, str(error), str(value))

    def _gather_mixture(self, dataset: Dataset, wanted: dict[str, Element]) -> None:
        keys = tuple(map(self.compounds.key, dataset.components))
        if len(set(keys)) < len(keys):
            raise InputError("a component is named twice")
        identity = (frozenset(keys), dataset.phases)
        if identity not in self.systems:
            self.systems[identity] = System({key: self.compounds[key] for key in keys}, dataset.phases, self.reading)
        system = self.systems[identity]
        for value in self._usable(dataset, wanted):
            system.add(value, self.provenance(dataset, value))

    def _read_dataset(self, dataset: Dataset) -> None:
        properties = {text(element, "nPropNumber"): element for element in children(dataset.element, "Property")}
        names = {number: property_name(element) for number, element in properties.items()}
        wanted = {}
        if len(dataset.components) == 1 and not PURE.keys().isdisjoint(names.values()):
            phases = dataset.phases or frozenset(term(e, "PropPhaseID/ePropPhase") for e in properties.values())
            phase = condensed_phase(phases)
            wanted = {n: properties[n] for n, name in names.items() if name in PURE and phase in PURE[name][1]}
            if wanted:
                self._read_pure(dataset, wanted, str(phase))
        elif (
            len(dataset.components) == 1
            and OF_A_CHANGE.keys() & names.values()
            and (change := phase_change(dataset.phases))
        ):
            wanted = {n: properties[n] for n, name in names.items() if name in OF_A_CHANGE}
            self._read_pure(dataset, wanted, change)
        elif len(dataset.components) in (0, 2, 3) and not OF_MIXTURES.isdisjoint(names.values()):
            wanted = {
                n: properties[n]
                for n, name in names.items()
                if name in wanted_properties(dataset.phases, len(dataset.components))
            }
            if wanted:
                self._gather_mixture(dataset, wanted)
        others = {number: name for number, name in names.items() if number not in wanted}
        self._count_uncurated(dataset.element, others, len(dataset.components))
        whole = [number for number in wanted if names[number] not in dataset.passed_over]
        for row in surveyed(dataset, self.compounds, whole):
            self.reading.add("surveyed", row | {"source_id": self.source_id, "file": self.label})

    def read(self) -> None:
        for ordinal, element in enumerate(children(self.root, "PureOrMixtureData"), start=1):
            try:
                self._read_dataset(Dataset(element, ordinal, self.compounds))
            except InputError as error:
                self.reading.reject(self.label, element.sourceline, str(error), f"data set {ordinal}")
        for system in self.systems.values():
            system.finish()
        for element in children(self.root, "ReactionData"):
            names = {text(entry, "nPropNumber"): property_name(entry) for entry in children(element, "Property")}
            self._count_uncurated(element, names, len(children(element, "Participant")))


def read_thermoml(document: Document, reading: Reading) -> None:
    _File(document, reading).read()
