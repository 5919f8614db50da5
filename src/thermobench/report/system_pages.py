"""A page for each mixture: its measurements with the models' curves through them, and each model's score on it."""

from collections import defaultdict
from collections.abc import Iterator
from typing import Any

import numpy as np

from thermobench._declarations import PROPERTIES, Kind, tables_of
from thermobench.chemistry.compound import SYSTEM_JOINER, Compound
from thermobench.properties.blend import Blend
from thermobench.properties.evidence import SHIPPED_TABLES, Defaults
from thermobench.properties.knowledge import KNOWN_FROM, Knowledge
from thermobench.report import plots, words
from thermobench.report.content import DROPPED, Keys, Link, Page, Reader, Section, Table, page_of
from thermobench.report.papers import Papers, cited_in
from thermobench.report.plots import Figure, Trace
from thermobench.report.system_conditions import boiling_views, enthalpy_views
from thermobench.store.query import row_digests

Data = dict[str, Any]
# x is the mole fraction of the system's first compound, whichever the source put first.
_FIRST = "CASE WHEN starts_with(system_id, compound_id_1 || ' + ') THEN {0}1{1} ELSE {0}2{1} END"
_X, _Y, _XA, _XB = (_FIRST.format(*parts) for parts in (("x", ""), ("y", ""), ("x", "_a"), ("x", "_b")))
_BINARY = "compound_id_3 IS NULL"
# A straight line across a wider gap in composition would show a curve that no model gives.
_WIDEST_STEP = 0.35
_WANTED = "system_id IN (FROM wanted)"
_AT_CONDITIONS = {
    "Boiling": (
        boiling_views,
        f"""SELECT system_id, source_id, status, temperature_k AS t, pressure_pa AS p, {_X} AS x, {_Y} AS y,
                   fixed IS NOT DISTINCT FROM 'pressure' AS is_isobaric
            FROM bubble_point WHERE {_BINARY} AND {_WANTED} ORDER BY ALL""",
        "Open marks are liquids, filled marks are their vapors, and a cross was set aside. ",
    ),
    "Heat of mixing": (
        enthalpy_views,
        f"""SELECT system_id, source_id, status, temperature_k AS t, {_X} AS x, excess_enthalpy_j_mol AS y
            FROM excess_enthalpy WHERE {_BINARY} AND {_WANTED} ORDER BY ALL""",
        "",
    ),
}
_OUR_ANSWER = "Lines are the default of `thermobench predict`. A regressed model was fitted to these same points."
_COMPONENTS = "compound_id IN (SELECT unnest(string_split(id, ' + ')) FROM wanted)"
# By title: the property, and the query's x, temperature, and x of the other phase.
_DIAGRAMS = {
    "Mutual solubilities": ("binodal", f"{_X}, temperature_k, NULL FROM binodal WHERE {_BINARY}"),
    "Two liquids": ("", f"{_XA}, temperature_k, {_XB} FROM tie_line WHERE {_BINARY}"),
    "Freezing points": ("liquidus", f"{_X}, temperature_k, NULL FROM liquidus WHERE {_BINARY}"),
    "Flash points": (
        "flash_point",
        """mole_fractions[list_position(compound_ids, list_min(compound_ids))], flash_point_k, NULL
           FROM flash_point WHERE len(compound_ids) = 2""",
    ),
}
# Read once for all the diagrams, as the predictions are many.
_BEST = f"""CREATE OR REPLACE TEMP TABLE best AS
    SELECT property, point_id,
           any_value(predicted) FILTER (rank = 1) AS value_1, any_value(predicted) FILTER (rank = 2) AS value_2
    FROM predictions
    JOIN (FROM model_scores WHERE scope = 'system' AND rank <= 2 AND subject_id IN (FROM wanted))
        USING (property, subject_id, model)
    WHERE basis = 'measured' AND ({" OR ".join(f"property = '{parts[0]}'" for parts in _DIAGRAMS.values())})
    GROUP BY property, point_id"""
_SCORES = """SELECT subject_id, subject, property, rank, model, error, n_points FROM model_scores
             WHERE scope = 'system' AND error IS NOT NULL AND {only} ORDER BY subject_id, property, rank, model"""
_TIE_LINES = f"""SELECT system_id, [compound_1, compound_2, compound_3, source_id], x1_a, x2_a, x3_a, x1_b, x2_b, x3_b
                 FROM tie_line WHERE compound_id_3 IS NOT NULL AND status = 'accepted' AND {_WANTED} ORDER BY ALL"""
_PAIR = """SELECT system_id, a12 AS "a12, K", a21 AS "a21, K", b12, b21, alpha, t_min_k AS "From, K",
    t_max_k AS "To, K",
                  used_for IS NOT NULL AS "Used by default" FROM regressed_pairs"""
_NAMES = "SELECT DISTINCT subject_id, subject FROM model_scores WHERE scope = 'system'"
_COMPOUNDS = "SELECT compound_id, name, inchikey, smiles FROM compounds"
_SOLVED = " UNION ".join(
    f"SELECT system_id FROM {name} WHERE {_BINARY}" for name in ("bubble_point", "excess_enthalpy")
)
_MEASUREMENTS = tables_of(Kind.MIXTURE)
_SOURCES = " UNION ALL ".join(
    f"""SELECT system_id, source_id AS "Source", '{name}' AS "Data", status AS "Verdict", count(*) AS "Points",
               min(reason) AS "Why" FROM {name} WHERE {_WANTED} GROUP BY ALL"""
    for name in _MEASUREMENTS
)


def _diagram_data(reader: Reader, name: str, source: str) -> dict[str, Data]:
    """Each point, with the values of the two models that are best on its system."""
    return reader.arrays(
        f"""SELECT system_id, source_id, x, y, status, other::DOUBLE AS other, value_1, value_2
            FROM (SELECT system_id, source_id, status, point_id, {source} AND {_WANTED})
                d(system_id, source_id, status, point_id, x, y, other)
            LEFT JOIN (FROM best WHERE property = ?) USING (point_id) ORDER BY ALL""",
        name,
    )


def _defaults(reader: Reader) -> Defaults:
    return Defaults.of({name: reader.records(f"FROM {name}") for name in SHIPPED_TABLES})


def _knowledge(reader: Reader, where: str) -> Knowledge:
    queries = {name: reader.connection.sql(f"FROM {name} WHERE {where}") for name in KNOWN_FROM}
    return Knowledge.of({name: query.to_arrow_table().to_pandas() for name, query in queries.items()})


def _blend(key: str, knowledge: Knowledge, defaults: Defaults) -> Blend | None:
    components = [knowledge.substance(one) for one in key.split(SYSTEM_JOINER)]
    return Blend(components, defaults) if all(one.compound.smiles for one in components) else None


def _model_line(data: Data, values: Any, along_x: bool) -> tuple[Any, Any]:
    """Broken between series. A solubility runs along the temperature, on one side of the gap or the other."""
    x, y = (values, data["y"]) if along_x else (data["x"], values)
    runs = (values > np.nanmean([np.nanmin(values), np.nanmax(values)])) if along_x else data["source_id"]
    at, numbers = np.flatnonzero(np.isfinite(values)), np.unique(runs, return_inverse=True)[1]
    at = at[np.lexsort(((y if along_x else x)[at], numbers[at]))]
    breaks = 1 + np.flatnonzero((np.diff(numbers[at]) != 0) | (np.abs(np.diff(x[at])) > _WIDEST_STEP))
    return tuple(np.insert(np.column_stack([x[at], y[at]]), breaks, np.nan, axis=0).T)


def _traces(data: Data, models: list[str], along_x: bool, papers: Papers) -> Iterator[Trace]:
    for model, column, dash in zip(models, ("value_1", "value_2"), ("solid", "dash"), strict=False):
        if np.isfinite(data[column]).any():
            marks = {"mode": "lines+markers", "marker": {"size": 3}}
            yield plots.line(*_model_line(data, data[column], along_x), model, "#333", dash, **marks)
    for number, paper in enumerate(np.unique(data["source_id"])):
        at, shade = data["source_id"] == paper, plots.color(number)
        labels = list(map(words.label, data["status"][at]))
        symbols = ["x-thin-open" if status in DROPPED else plots.symbol(number) for status in data["status"][at]]
        yield plots.points(data["x"][at], data["y"][at], papers.label(paper), shade, labels, symbols)
        if np.isfinite(data["other"][at]).any():
            yield plots.points(data["other"][at], data["y"][at], "the other phase", shade, labels, "cross-thin-open")


def _ternaries(rows: list[tuple], papers: Papers) -> Iterator[Figure]:
    tables: dict[tuple[str, ...], list] = defaultdict(list)
    for labels, *fractions in rows:
        tables[tuple(labels)].append(fractions)
    for (*names, paper), ends in tables.items():
        first, second = np.hsplit(np.array(ends), 2)
        trace = plots.tie_lines(first, second, "", plots.color(0))
        yield plots.ternary(f"Tie lines of {papers.label(paper)}, in mole fractions", names, [trace])


def _error(name: str, error: float) -> str:
    unit = PROPERTIES[name].error_unit
    return f"{error:.2g} {unit}" if unit and error < 100 else f"{error:.0f} {unit}" if unit else f"{100 * error:.3g} %"


def pages(reader: Reader, papers: Papers, wanted: list[str]) -> Iterator[Page]:
    names: dict[str, str] = dict(reader.rows(_NAMES))
    reader.only(wanted)
    reader.rows(_BEST)
    knowledge, defaults = _knowledge(reader, _COMPONENTS), reader.once(_defaults)
    at_conditions = {title: reader.arrays(query) for title, (_, query, _) in _AT_CONDITIONS.items()}
    diagrams = {title: _diagram_data(reader, *parts) for title, parts in _DIAGRAMS.items()}
    scores, tie_lines = (
        reader.grouped(_SCORES.format(only="subject_id IN (FROM wanted)"))[1],
        reader.grouped(_TIE_LINES)[1],
    )
    (pair_columns, pairs), (source_columns, sources) = reader.grouped(_PAIR), reader.grouped(f"{_SOURCES} ORDER BY ALL")
    for key in wanted:
        parts, own, figures = names[key].split(SYSTEM_JOINER), scores.get(key, []), []
        for title, (name, _) in _DIAGRAMS.items():
            if key in diagrams[title]:
                best = [(model, error) for _, one, rank, model, error, _ in own if one == name and rank in (1, 2)]
                traces = list(_traces(diagrams[title][key], [model for model, _ in best], name == "binodal", papers))
                finding = f": {best[0][0]} comes closest, off by {_error(name, best[0][1])}" if best else ""
                figures.append(plots.figure(title + finding, traces, f"Mole fraction of {parts[0]}", "T, K"))
        figures += _ternaries(tie_lines.get(key, []), papers)
        ranking = [(name, rank, model, _error(name, error), points) for _, name, rank, model, error, points in own]
        nrtl = f"tau = a/T + b, with {parts[0]} as component 1."
        solved = []
        for title, (views_of, _, marks) in _AT_CONDITIONS.items():
            if data := at_conditions[title].get(key):
                with np.errstate(all="ignore"):
                    views = views_of(data, _blend(key, knowledge, defaults), parts[0], papers)
                shown = [plot | {"view": label} for label, some in views.items() for plot in some]
                solved.append(Section(title, marks + _OUR_ANSWER, figures=shown))
        sections = [
            Section(
                "", links=[Link(name, page_of(one)) for name, one in zip(parts, key.split(SYSTEM_JOINER), strict=False)]
            ),
            *solved,
            Section(
                "Liquids, solids and flash points" if solved else "",
                "Marks are measurements, and a cross was set aside. Lines join a model's values at the same states."
                if figures
                else "",
                figures=figures,
            ),
            Section("Our regression", tables=[Table("NRTL", pair_columns, pairs.get(key, []), nrtl)]),
            Section(
                "The models",
                tables=[Table("Errors on this system", ("Property", "Rank", "Model", "Mean error", "Points"), ranking)],
            ),
            Section("Papers", tables=[Table("Measurements", source_columns, sources.get(key, []))]),
        ]
        yield Page(page_of(key), names[key], sections=sections)


def keys(reader: Reader) -> Keys:
    measured = (f"SELECT system_id, * EXCLUDE system_id FROM {name}" for name in _MEASUREMENTS)
    found = row_digests(
        reader.connection, _SCORES.format(only="true"), _PAIR, cited_in(_MEASUREMENTS, "system_id"), *measured
    )
    of_compounds = row_digests(reader.connection, *(f"SELECT compound_id, * FROM {name}" for name in KNOWN_FROM))
    compounds = {key: Compound(*row) for key, *row in reader.rows(_COMPOUNDS)}
    defaults, is_solved = reader.once(_defaults), {key for (key,) in reader.rows(_SOLVED)}

    def of_the_default(key: str) -> str:
        """All that our answer for a pair depends on."""
        pair = [compounds[one] for one in key.split(SYSTEM_JOINER)]
        evidence = defaults.regressed(pair), defaults.regressed_homologue(pair), defaults.known_phases(pair)
        return repr(([of_compounds[one.compound_id] for one in pair], evidence))

    return {
        key: (page_of(key), found[key] + (of_the_default(key) if key in is_solved else ""))
        for key, _ in reader.rows(_NAMES)
    }
