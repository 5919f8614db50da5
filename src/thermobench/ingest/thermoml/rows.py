"""The <NumValues> of a data set as plain texts. The archive has millions, so they are gathered in one pass."""

from typing import NamedTuple

from thermobench.ingest.thermoml.document import Element, child, local_name

# The texts inside one <VariableValue> or <PropertyValue>, by tag. The first of a name counts.
Entry = dict[str, str]
LIMIT = "PropLimit"
_TEXTS = frozenset(
    (
        *("nVarNumber", "nVarValue", "nPropNumber", "nPropValue"),
        *("nCombExpandUncertValue", "nExpandUncertValue", "nCombStdUncertValue", "nStdUncertValue"),
    )
)
# These hold some of the same tags, and are no part of a row.
_DECLARATIONS = ("Property", "Variable", "Equation")
_TAGS = [f"{{*}}{name}" for name in (*_TEXTS, LIMIT, "NumValues", "VariableValue", "PropertyValue", *_DECLARATIONS)]


class Row(NamedTuple):
    # In a JSON file, which has no lines, its place in the data set.
    line: int
    variables: list[Entry]
    properties: list[Entry]


def rows_of(dataset: Element) -> list[Row]:
    rows, row, entry = list[Row](), Row(0, [], []), Entry()
    for element in dataset.iter(*_TAGS):
        if (name := local_name(element.tag)) in _TEXTS:
            if name not in entry:
                entry[name] = (element.text or "").strip()
            continue
        if name == LIMIT:
            if (limit := child(element, "*")) is not None:
                entry[LIMIT] = limit.text
            continue
        entry = {}
        if name == "VariableValue":
            row.variables.append(entry)
        elif name == "PropertyValue":
            row.properties.append(entry)
        elif name == "NumValues":
            rows.append(row := Row(element.sourceline or len(rows) + 1, [], []))
    return rows
