"""The list of compounds, and a page for each."""

from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np

from thermobench._declarations import Kind, tables_of
from thermobench.models.solids.solid import Solid, solid_of
from thermobench.models.vapor_pressure.correlations import fit_correlation
from thermobench.models.vapor_pressure.liquid_curve import LiquidCurve
from thermobench.report import in_short, liquid_sections, words
from thermobench.report.compound_figures import EVIDENCE, curve_figures, structure
from thermobench.report.content import Keys, Page, Reader, Section, Table, page_of
from thermobench.report.in_short import Record
from thermobench.report.papers import Papers, cited_in
from thermobench.store.query import row_digests

_LIST = """
    SELECT c.name AS "Compound", shorthand AS "Shorthand", family AS "Family", cas AS "CAS number",
           round(tb_k) AS "Boils at, K", grade AS "Grade", n_points AS "Points", formula AS "Formula"
    FROM compounds c LEFT JOIN liquid_curves USING (compound_id) ORDER BY n_points DESC, c.name"""
# By title: the query, whose first column is the compound, and how many columns are shown.
_TABLES = {
    "Sources of the curve": (
        """SELECT compound_id, source_id AS "Source", kind AS "Kind", n_points AS "Points", round(t_min_k) AS "From, K",
                  round(t_max_k) AS "To, K", round(deviation_pct, 1) AS "Above the curve, %", status AS "Verdict",
                  reason AS "Why", title AS "Title", doi AS "DOI"
           FROM curve_evidence LEFT JOIN sources USING (source_id) WHERE {only}
           ORDER BY kind <> 'paper', year DESC, source_id, kind, t_min_k, row""",
        8,
    ),
    "Points that were dropped, and why": (
        """SELECT compound_id, temperature_k AS "T, K", pressure_pa AS "P, Pa", source_id AS "Source",
                  CASE WHEN recommended_status = 'accepted' THEN 'the Antoine fit only'
                       WHEN status = 'accepted' THEN 'our curve only' ELSE 'both' END AS "Dropped from",
                  coalesce(flagged, CASE WHEN status <> 'too_few_points' THEN reason END,
                           format('our curve is {{:+.3g}} % from it, too far for its series',
                               recommended_deviation_pct),
                           'it lies above the critical temperature of our curve') AS "Why",
                  file AS "File", row AS "Row", point_id AS "Point"
           FROM vapor_pressure
           WHERE {only} AND (status IN ('outlier', 'excluded', 'duplicate') OR recommended_status = 'outlier')
           ORDER BY temperature_k, point_id""",
        5,
    ),
    "Points that are kept but not fitted": (
        """SELECT compound_id, source_id AS "Source", count(*) AS "Points", min(temperature_k) AS "From, K",
                  max(temperature_k) AS "To, K", reason AS "Why"
           FROM vapor_pressure WHERE {only} AND status = 'not_refined' GROUP BY ALL ORDER BY ALL""",
        None,
    ),
    "Boiling points and critical constants": (
        """SELECT compound_id, source_id AS "Source", tb_k AS "Boils at, K", tc_k AS "Tc, K", pc_pa / 1e6 AS "Pc, MPa",
                  omega AS "Acentric factor", status AS "Verdict", reason AS "Why" FROM constants WHERE {only} ORDER
                      BY ALL""",
        None,
    ),
    "Sources on the liquid's other properties": (
        """SELECT compound_id, property AS "Property", source_id AS "Source", n_points AS "Points",
                  round(t_min_k) AS "From, K", round(t_max_k) AS "To, K",
                  round(deviation_pct, 2) AS "Above the curve, %",
                  status AS "Verdict", reason AS "Why" FROM property_evidence WHERE {only} ORDER BY ALL""",
        None,
    ),
    "Melting and changes between crystals": (
        """SELECT compound_id, source_id AS "Source", change AS "Change", temperature_k AS "T, K",
                  enthalpy_j_mol / 1000 AS "kJ/mol", status AS "Verdict", reason AS "Why"
           FROM fusion WHERE {only} ORDER BY ALL""",
        None,
    ),
    "Enthalpies of vaporization or sublimation": (
        """SELECT compound_id, source_id AS "Source", temperature_k AS "T, K",
            vaporization_enthalpy_j_mol / 1000 AS "kJ/mol",
                  phase AS "Of the", status AS "Verdict", reason AS "Why" FROM vaporization_enthalpy WHERE {only}
                      ORDER BY ALL""",
        None,
    ),
    "The closest models on its own measurements": (
        """SELECT subject_id, model AS "Model", 100 * error AS "Error, %", bias_pct AS "Bias, %", n_points AS "Points"
           FROM (SELECT subject_id AS compound_id, * FROM model_scores)
           WHERE {only} AND scope = 'compound' AND property = 'vapor_pressure' AND rank <= 5 ORDER BY subject_id,
           rank""",
        None,
    ),
}
_ANTOINE = "SELECT compound_id, a, b, c, t_min_k, t_max_k, curve_deviation_pct, warning FROM antoine_fits WHERE {only}"
_DROPPED = (
    "Our curve drops what contradicts the other evidence. The Antoine fit is stricter: it drops the worst point, "
    "fits again, and goes on until all are within its tolerance."
)


def compound_list(reader: Reader) -> Page:
    caption = (
        "A grade says what the curve rests on. " + "; ".join(": ".join(pair) for pair in words.GRADES.items()) + "."
    )
    table = reader.table("All compounds", _LIST, caption=caption, shown=7)
    return Page("compounds.html", "Compounds", "", [Section("", tables=[table])])


def _about_antoine(deviation: float | None, warning: str | None) -> str:
    within = "" if deviation is None or warning else f", within {abs(deviation):.1f} % of our curve"
    caution = f". Warning: {warning}" if warning else ""
    return f"log10(P/bar) = A − B/(T + C), fitted to the points alone{within}{caution}"


def _for_simulators(curve: LiquidCurve, antoine: list[tuple[Any, ...]]) -> Table:
    t = np.linspace(np.nan_to_num(curve.temperature(1.0), nan=curve.t_low), curve.tc, 40)
    constants, fitted = fit_correlation("dippr-101", t, curve(t), None)
    wagner = f"ln(P/Pa) = A + (B x + C x^1.5 + D x^2.5 + E x^5) Tc/T, with x = 1 − T/Tc and Tc = {curve.tc:.10g} K"
    dippr = (
        f"ln(P/Pa) = A + B/T + C ln T + D T^E, within {100 * np.abs(fitted / curve(t) - 1).max():.2g} % of our curve"
    )
    rows = [
        ("Wagner (our curve itself)", curve.t_low, curve.tc, *curve.coefficients, wagner),
        ("DIPPR 101", t[0], t[-1], *map(float, constants), dippr),
        *(("Antoine", *row[3:5], *row[:3], None, None, _about_antoine(*row[5:])) for row in antoine),
    ]
    columns = ("Form", "From, K", "To, K", *"ABCDE", "Equation, with T in K")
    equations = " ".join(f"{row[0]}: {row[-1]}." for row in rows)
    return Table("Constants", columns, rows, f"With T in K, and only inside each range. {equations}", shown=8)


def _facts(row: Record, curve: LiquidCurve | None, solid: Solid | None) -> dict[str, Any]:
    facts = {
        "Melts": solid and in_short.melting_point(solid),
        "Boils at 1 atm": curve and in_short.boiling_point(row, curve),
        "Critical point": curve and in_short.critical_point(row),
        "Grade": curve and f"{row['grade']}: {words.GRADES[row['grade']]}",
        "Formula": row["formula"] and f"{row['formula']}, {1000 * row['molar_mass_kg_mol']:.2f} g/mol",
        "Also known as": ", ".join(filter(None, (row["shorthand"], row["cas"] and f"CAS {row['cas']}"))),
    }
    return {"facts": {name: text for name, text in facts.items() if text}, "structure": structure(row["smiles"])}


def _calculator(row: Record, solid: Solid | None, sources: Table | None, papers: Papers) -> dict[str, Any]:
    names = ("a", "b", "c", "d", "e", "tc_k", "t_low_k", "band_t_k", "band_pct", "evidence_min_k", "evidence_max_k")
    used = (one for one in (sources.rows if sources else ()) if one[6] == "used" and one[2] > 1)
    series = [(papers.label(source), words.label(kind), low, high) for source, kind, _, low, high, *_ in used]
    of_solid = solid and {
        "melting_point": solid.melting_point.value,
        "enthalpy": solid.fitted_enthalpy,
        "heat_capacity": solid.heat_capacity,
        "changes": solid.changes,
    }
    return {name: row[name] for name in names} | {"series": series, "solid": of_solid}


def _page(
    row: Record,
    solid: Solid | None,
    tables: dict[str, Table],
    antoine: list[tuple[Any, ...]],
    data: Any,
    papers: Papers,
    liquid: Sequence[Section],
) -> Page:
    curve, (sources, dropped, *others) = in_short.curve_of(row), map(tables.get, _TABLES)
    with np.errstate(all="ignore"):
        figures = list(curve_figures(row["name"], curve, solid, data, papers))
    sections = [
        Section("", widget="facts", data=_facts(row, curve, solid)),
        Section("", papers.in_text(" ".join(in_short.what_it_rests_on(row, curve)))),
    ]
    if curve:
        sections.append(Section("Calculator", widget="calculator", data=_calculator(row, solid, sources, papers)))
    sections.append(Section("The curve and its evidence", figures=figures))
    if curve:
        sections.append(Section("What to use", widget="advice", data=row["family"]))
        sections.append(Section("For a simulator", tables=[_for_simulators(curve, antoine)]))
    sections += [
        *liquid,
        Section("Papers and handbooks", tables=[sources] if sources else []),
        Section("Dropped points", _DROPPED if dropped else "", [dropped] if dropped else []),
        Section("More", tables=list(filter(None, others))),
    ]
    return Page(page_of(row["compound_id"]), row["name"], sections=sections, scripts=["advice.js", "compound.js"])


def pages(reader: Reader, papers: Papers, wanted: list[str]) -> Iterator[Page]:
    only = "compound_id IN (FROM wanted)"
    reader.only(wanted)
    found = {title: reader.grouped(query.format(only=only)) for title, (query, _) in _TABLES.items()}
    antoine, evidence = reader.grouped(_ANTOINE.format(only=only))[1], reader.arrays(EVIDENCE)
    liquids = liquid_sections.Liquids(reader, papers)
    solids = {row["compound_id"]: solid_of(row) for row in reader.records(f"FROM melting_points WHERE {only}")}
    for row in reader.records(in_short.COMPOUNDS):
        key = row["compound_id"]
        tables = {
            title: Table(title, columns, groups[key], folded=place > 1, shown=_TABLES[title][1])
            for place, (title, (columns, groups)) in enumerate(found.items())
            if key in groups
        }
        yield _page(
            row, solids.get(key), tables, antoine.get(key, []), evidence.get(key), papers, liquids.sections(key)
        )


def keys(reader: Reader) -> Keys:
    shown = [query.format(only="true") for query, _ in _TABLES.values()]
    whole = (
        "compounds",
        "liquid_curves",
        "antoine_fits",
        "vapor_pressure",
        "handbook_curves",
        "published_curves",
        "melting_points",
        *liquid_sections.TABLES,
    )
    cited = cited_in(
        ("curve_evidence", "property_evidence", "fusion", *tables_of(Kind.CURVE, Kind.CONSTANT)), "compound_id"
    )
    found = row_digests(
        reader.connection, *shown, cited, *(f"SELECT compound_id, * EXCLUDE compound_id FROM {name}" for name in whole)
    )
    return {key: (page_of(key), one) for key, one in found.items()}
