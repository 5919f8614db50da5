"""The pages on the methods, and on the data behind the snapshot."""

from collections import Counter

from thermobench._declarations import Kind, tables_of
from thermobench.report import words
from thermobench.report.content import Page, Reader, Row, Section, Table
from thermobench.store.snapshots import Snapshot

_MAX_ROWS = 2000
_CAPPED = f"Up to {_MAX_ROWS} rows; `thermobench sql` and `thermobench diff` have all."
_MODELS = """SELECT property AS "Property", model AS "Model", parameters AS "Parameters", domain AS "Applies to",
                    citation AS "Reference", inputs AS "Needs" FROM models ORDER BY model, property"""
_UNVERIFIED = """SELECT property AS "Property", model AS "Model", note AS "What is unverified", count(*) AS "Points"
                 FROM predictions WHERE contains(note, 'unverified') GROUP BY ALL ORDER BY ALL"""
_MEASUREMENTS = (*tables_of(*Kind), "fusion", "miscible")
_LISTS = {
    "Curators' decisions": """SELECT decision AS "Decision", reason AS "Why", n_points AS "Points", bundled AS "Ours",
                                     selector AS "Applies to" FROM decisions""",
    "What could not be read": 'SELECT file AS "File", row AS "Row", reason AS "Why", raw AS "As written" FROM rejects',
    "What looks wrong": 'SELECT compound AS "Compound", message AS "Why", file AS "File", row AS "Row" FROM flags',
    "ThermoML properties that we do not take": """SELECT property AS "ThermoML's name", n_components AS "Components",
                                                         n_values AS "Values" FROM uncurated""",
    "ThermoML values that make no row": 'SELECT cause AS "Why", n_values AS "Values" FROM uncurated_causes',
    "Sources": """SELECT source_id AS "Source", coalesce(title, citation) AS "Title", journal AS "Journal"
                  FROM sources ORDER BY year DESC, source_id""",
}


def methods(reader: Reader) -> Page:
    lead = (
        "A model's parameters are published, partial (only some could be had), unavailable (it runs once you supply "
        "the table), or fitted by us. A model that we fit is scored only on compounds that it never saw. "
        "For a model of yours, we cannot know what it was trained on, so its place may flatter it."
    )
    tables = [
        reader.table("Models", _MODELS, shown=5),
        reader.table("Scores that rest on unverified parameters", _UNVERIFIED),
    ]
    return Page("methods.html", "Methods", lead, [Section("", tables=tables)])


def _changes(changed: list[Row] | None) -> Section:
    if changed is None:
        return Section("What changed", "No earlier snapshot is kept.")
    counts = [(*key, number) for key, number in Counter(row[:2] for row in changed).items()]
    tables = [
        Table("Changes in number", ("Change", "Data", "Number"), counts),
        Table("Each change", ("Change", "Data", "Of", "Detail", "Before", "After"), changed[:_MAX_ROWS], _CAPPED, True),
    ]
    return Section("What changed", f"{words.counted(len(changed), 'change')} since the refresh before.", tables)


def data(reader: Reader, snapshot: Snapshot, changed: list[Row] | None) -> Page:
    query = " UNION ALL ".join(
        f"(SELECT '{name}', status, count(*) FROM {name} GROUP BY ALL ORDER BY ALL)" for name in _MEASUREMENTS
    )
    counts = reader.crossed("Values by verdict", "Data", query)
    tables = [Table(counts.name, [words.sentence(words.label(column)) for column in counts.columns], counts.rows)]
    tables += [
        reader.table(name, f"{query} LIMIT {_MAX_ROWS}", caption=_CAPPED, folded=True) for name, query in _LISTS.items()
    ]
    lead = (
        "Nothing is deleted: every value that was read has a verdict. "
        f"Each Antoine fit drops points until {words.criterion(snapshot.manifest['settings'])}."
    )
    return Page("data.html", "Data", lead, [_changes(changed), Section("What was read", tables=tables)])
