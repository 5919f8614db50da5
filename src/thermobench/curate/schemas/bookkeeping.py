"""The tables that say what was read, and what became of it."""

from thermobench.curate.schemas.columns import FILE, ROW, SOURCE_ID, Column, Table, compound_columns, count, number

COMPOUNDS = Table(
    "compounds",
    "Every compound with data, and the catalog's fatty acids and esters.",
    (
        *compound_columns()[:2],
        Column("name", "text", "The name used in every other table", True),
        Column("cas", "text", "CAS number, where the offline tables have one for exactly this structure"),
        Column("smiles", "text", "Structure"),
        Column("formula", "text", "Molecular formula"),
        Column("molar_mass_kg_mol", "number", "Molar mass", above=0),
        Column(
            "family",
            "text",
            "`fatty_acid`, `fatty_ester`, `alcohol`, `hydrocarbon`, ...: from the structure",
            True,
        ),
        Column("shorthand", "text", "Lipid shorthand, such as C18:1, C18:1(9E) or ME-C16:0"),
    ),
    order=("compound_id",),
    unique=True,
)
COMPOUND_NAMES = Table(
    "compound_names",
    "The usual ways to name each compound, in lower case and without accents.",
    (Column("name", "text", "A name, CAS number or shorthand", True), Column("compound_id", "text", "Whose", True)),
    order=("name", "compound_id"),
)
SOURCES = Table(
    "sources",
    "One row for each paper, with the richest file that holds it.",
    (
        Column("source_id", "text", "The DOI in lower case; without one, the citation or the file", True),
        Column("doi", "text", "DOI"),
        Column("citation", "text", "Authors, title and journal, where the file gives them", True),
        FILE,
        Column("sha256", "text", "Checksum of that file"),
        Column("authors", "text", "As `Surname, I.; Surname, I.`"),
        count("year", "Year of publication"),
        Column("title", "text", "Title"),
        Column("journal", "text", "Journal"),
        Column("volume", "text", "Its volume"),
        Column("pages", "text", "Pages"),
    ),
    order=("source_id",),
    unique=True,
)
REJECTS = Table(
    "rejects",
    "What could not be read or failed validation.",
    (
        FILE,
        ROW,
        Column(
            "kind",
            "text",
            "A whole file, one row, or a sound value that is no measurement (a limit, a difference)",
            True,
            choices=("file", "row", "unusable"),
        ),
        Column("reason", "text", "The cause and, where there is one, the remedy", True),
        Column("raw", "text", "The row as it was read"),
    ),
    order=("file", "row", "reason"),
)
FLAGS = Table(
    "flags",
    "Values that were stored but look wrong, with the likely cause.",
    (
        Column(
            "kind",
            "text",
            "`unit`, `temperature_scale`, `falling`, `above_critical`, `cas`, `unidentified`, ...",
            True,
        ),
        *compound_columns(required=False),
        Column("source_id", "text", "The paper"),
        FILE,
        ROW,
        Column("message", "text", "What was seen, and what probably caused it", True),
    ),
    order=("file", "row", "kind", "message"),
)
SUPERSEDED = Table(
    "superseded",
    "Rows left out of their table because a richer file holds the same paper.",
    (
        Column("property", "text", "The table that the row would have gone to", True),
        SOURCE_ID,
        FILE,
        ROW,
        Column("superseded_by", "text", "The richer file", True),
    ),
    order=("property", "file", "row"),
)
UNCURATED = Table(
    "uncurated",
    "ThermoML values that no table takes, counted by property.",
    (
        Column("property", "text", "As ThermoML names it", True),
        count("n_components", "Components in the system"),
        count("n_values", "Values seen"),
    ),
    order=("property", "n_components"),
    unique=True,
)
UNCURATED_CAUSES = Table(
    "uncurated_causes",
    "Why some ThermoML values make no row, though we take their property and their phases.",
    (Column("cause", "text", "What they lack", True), count("n_values", "Values seen")),
    order=("cause",),
    unique=True,
)
SURVEYED = Table(
    "surveyed",
    "Each property of each ThermoML data set that was read, whether or not we curate it. Reactions are left out.",
    (
        Column("system_id", "text", "The components' identifiers, in order and joined by ` + `", True),
        Column("system", "text", "Their names", True),
        Column("smiles", "text", "The structure of a pure compound"),
        Column("property", "text", "As ThermoML names it", True),
        Column("phase", "text", "The phase that the property refers to"),
        Column("method", "text", "The experimental method, as the source states it"),
        count("n_points", "Its values"),
        number("t_min_k", "The lowest temperature among its conditions"),
        number("t_max_k", "The highest"),
        number("p_min_pa", "The lowest pressure among its conditions"),
        number("p_max_pa", "The highest"),
        Column(
            "is_curated", "boolean", "Whether we take this property, in these phases and at all these pressures", True
        ),
        SOURCE_ID,
        FILE,
        Column("dataset", "text", "The table within its paper"),
    ),
    order=("system_id", "source_id", "dataset", "property"),
)
DECISIONS = Table(
    "decisions",
    "The curators' decisions: yours in raw/decisions.toml, and the bundled ones.",
    (
        count("number", "Its place among the decisions of its kind"),
        Column("decision", "text", "What was decided", True, choices=("exclude", "pin", "restore")),
        Column("selector", "text", "Which rows it is meant for", True),
        Column("reason", "text", "The curator's reason", True),
        count("n_points", "Rows that it matched; none means that it is stale"),
        Column("bundled", "boolean", "Whether it ships with thermobench; a `restore` of yours undoes it", True),
    ),
    order=("bundled", "decision", "number"),
    unique=True,
)
TABLES = (
    COMPOUNDS,
    COMPOUND_NAMES,
    SOURCES,
    REJECTS,
    FLAGS,
    SUPERSEDED,
    UNCURATED,
    UNCURATED_CAUSES,
    SURVEYED,
    DECISIONS,
)
