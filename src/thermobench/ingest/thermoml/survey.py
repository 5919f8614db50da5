"""What a data set is about, whether or not we curate its property: the rows of `surveyed`."""

from collections import Counter, defaultdict
from collections.abc import Container, Iterator, Mapping
from contextlib import suppress
from math import isfinite

from thermobench.chemistry.compound import SYSTEM_JOINER
from thermobench.ingest.reading import Row
from thermobench.ingest.thermoml.compounds import Compounds
from thermobench.ingest.thermoml.datasets import PRESSURE, TEMPERATURE, Dataset, method_name, property_name
from thermobench.ingest.thermoml.document import Element, children, local_name, term, text

_RANGES = {TEMPERATURE: ("t_min_k", "t_max_k", 1.0), PRESSURE: ("p_min_pa", "p_max_pa", 1e3)}


def value_counts(dataset: Element) -> Mapping[str, int]:
    """By the number of the property."""
    properties = children(dataset, "Property")
    if len(properties) == 1:
        return Counter({text(properties[0], "nPropNumber"): len(children(dataset, "NumValues"))})
    return Counter((entry.text or "").strip() for entry in children(dataset, "NumValues/PropertyValue/nPropNumber"))


def _conditions(dataset: Element) -> dict[str, set[str]]:
    """The texts of each variable and constraint, by its name."""
    found = defaultdict(set)
    for one in children(dataset, "Constraint"):
        found[term(one, "ConstraintID/ConstraintType/*")].add(text(one, "nConstraintValue"))
    names = {text(one, "nVarNumber"): term(one, "VariableID/VariableType/*") for one in children(dataset, "Variable")}
    name = ""
    for element in dataset.iter("{*}nVarNumber", "{*}nVarValue"):
        if local_name(element.tag) == "nVarNumber":
            name = names.get((element.text or "").strip(), "")
        else:
            found[name].add(element.text or "")
    return found


def _ranges(dataset: Element) -> Row:
    ranges, conditions = Row(), _conditions(dataset)
    for name, (lowest, highest, scale) in _RANGES.items():
        # Where the property is curated, a value that is no number is rejected with its line.
        with suppress(ValueError):
            values = [scale * value for value in map(float, conditions[name]) if isfinite(value)]
            ranges |= {lowest: min(values), highest: max(values)}
    return ranges


def surveyed(dataset: Dataset, compounds: Compounds, curated: Container[str]) -> Iterator[Row]:
    """A row for each property. `curated` holds the numbers of those that go to a table of ours."""
    found = (compounds.identified(compounds.key(one)) for one in dataset.components)
    components = sorted(filter(None, found), key=lambda one: one.compound_id)
    if not components or len(components) < len(dataset.components):
        return
    shared = _ranges(dataset.element) | {
        "system_id": SYSTEM_JOINER.join(one.compound_id for one in components),
        "system": SYSTEM_JOINER.join(one.name for one in components),
        "smiles": components[0].smiles if len(components) == 1 else None,
        "dataset": dataset.number,
    }
    counts = value_counts(dataset.element)
    for element in children(dataset.element, "Property"):
        number, name = text(element, "nPropNumber"), property_name(element)
        if name and counts[number]:
            phase, method = term(element, "PropPhaseID/ePropPhase") or None, method_name(element) or None
            about = {"property": name, "phase": phase, "method": method, "n_points": counts[number]}
            yield shared | about | {"is_curated": number in curated}
