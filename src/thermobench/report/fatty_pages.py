"""The fatty acids: Piva's question answered again, the table of boiling points, and where to measure next."""

from collections.abc import Iterator, Mapping

from thermobench._cells import significant
from thermobench._units import ZERO_CELSIUS
from thermobench.report import charts, plots, words
from thermobench.report.comparison_pages import ranking_table
from thermobench.report.content import Page, Reader, Section, Table
from thermobench.report.findings import ranked_models, verdict
from thermobench.report.home import advice
from thermobench.report.property_pages import thesis_tables

_ACIDS = ("vapor_pressure", "fatty_acid")
_PIVA = "FROM thesis_comparison WHERE thesis = 'Piva 2021' AND topic SIMILAR TO 'Table 4\\.[56].*'"
_CERIANI = "ceriani-gani-liu"
_VARIANTS = {
    "without-stull": "Without Stull's table of 1947",
    "recommended": "On the points that the compounds' own curves accept",
    "from-c8": "From eight carbons up, which are the acids of fats and oils",
}
_SERIES = {"": "acids", "ME-": "methyl esters", "EE-": "ethyl esters"}
_SERIES_CHARTS = {
    "Boiling points at 1 kPa. A filled mark lies inside the evidence": """
        SELECT compound_id, temperature_k AS t, regime = 'interpolated' AS is_measured
        FROM fatty_boiling_points WHERE pressure_pa = 1000""",
    "Melting points. An open mark is estimated from its series": """
        SELECT compound_id, melting_point_k AS t, melting_point_origin <> 'series' AS is_measured
        FROM melting_points""",
}
_THESIS = (
    "The thesis is N. M. de A. Piva, Avaliação de modelos termodinâmicos para a estimativa da pressão de vapor de "
    "ácidos graxos, UFLA, 2021, Tables 4.5 and 4.6."
)
_OTHER_TEMPERATURES = "Other temperatures along her curves."
# Why a model's error along her curves is not the one that she prints. docs/theses.md has the same reasons.
_DIFFERENCES = {
    _CERIANI: "Her table of its constants is corrupt, so we take them from elsewhere.",
    "asher-pankow": "Her table of its constants is corrupt, so we take them from elsewhere.",
    "moller": "She does not print its terms for acids, so we take them from elsewhere.",
    "simpol": "Her Table 3.13 omits its constant term, which we include.",
    "nannoolal": f"We reduce the temperature as T/Tb, as the method does. {_OTHER_TEMPERATURES}",
    "gomez-thodos": "We take the method's polar branch for acids. She took the nonpolar one.",
    "vetere": "Her column for it is a copy of another model's.",
    "reid-prausnitz-sherwood": f"{_OTHER_TEMPERATURES} It is far off at their cold ends, so these decide its mean.",
}
_NEXT = """SELECT compound, shorthand, t_min_k, t_max_k, p_min_pa, p_max_pa, band_pct, band_after_pct
           FROM measure_next WHERE in_oils = ? ORDER BY band_pct - band_after_pct DESC, compound, p_min_pa"""


def _placed(errors: Mapping[str, float | None]) -> dict[str, str]:
    known = sorted((error, model) for model, error in errors.items() if error is not None)
    return {model: f"{significant(error, 3)} ({place})" for place, (error, model) in enumerate(known, start=1)}


def _three_rankings(reader: Reader) -> Table:
    rows = reader.rows(f"SELECT item, printed, ours {_PIVA} AND subject = 'all' AND printed IS NOT NULL ORDER BY 2")
    measured = {row.model: row.scaled(row.error) for row in ranked_models(reader, *_ACIDS, "critical-point")}
    columns = [
        {row[0]: row[1] for row in rows},
        {row[0]: row[2] for row in rows},
        {row[0]: measured.get(row[0]) for row in rows},
    ]
    places = list(map(_placed, columns))
    caption = (
        "The mean error in percent, and in brackets the place among these models. Along her curves "
        "we use her constants "
        "and her weights. On measurements the models are given measured constants, and each acid counts once."
    )
    headings = ("Model", "Piva's result", "Ours, along her curves", "Ours, on measurements", "Why the first two differ")
    cells = [
        (model, *(one.get(model) for one in places), _DIFFERENCES.get(model, _OTHER_TEMPERATURES)) for model, *_ in rows
    ]
    return Table("Her ranking beside ours", headings, cells, caption)


def _why_we_differ(reader: Reader) -> Iterator[str]:
    overall = reader.rows(f"SELECT item, printed, ours {_PIVA} AND subject = 'all' AND printed + ours IS NOT NULL")
    slips = reader.rows(
        f"SELECT subject, printed, ours {_PIVA} AND item = ? AND printed > 0 ORDER BY printed - ours DESC", _CERIANI
    )
    if not overall or not slips:
        return
    hers, ours = (min(overall, key=lambda row: row[at]) for at in (1, 2))
    yield (
        f"Piva scored {len(overall)} models along curves that she had fitted, and found {hers[0]} best, off by "
        f"{hers[1]:.1f} %. Along the same curves we find {ours[0]} best, off by {ours[2]:.1f} %."
    )
    acid, printed, recomputed = slips[0]
    name = reader.rows("SELECT name FROM compounds WHERE shorthand = ?", acid)
    yield (
        f"The change of leader comes from one slip. For {name[0][0] if name else acid} her table gives {_CERIANI} an "
        f"error of {printed:.0f} %, where the method as published gives {recomputed:.0f} %. That one value cost it the "
        "first place."
    )
    yield (
        "She scored each model at the temperatures of her own points, and prints these only for butanoic acid. For "
        "the other acids we take 50 even steps along her curves. Errors grow toward the cold end, so other "
        "temperatures give another mean. The table gives the further reasons, model by model."
    )
    yield (
        "Her curves also reach far below the pressures that open measurements cover, so the errors "
        "along them are larger, "
        "and the last column says little of a high vacuum."
    )
    yield _THESIS


def piva(reader: Reader) -> Page:
    rows = ranked_models(reader, *_ACIDS, "structure")
    variants = {title: ranked_models(reader, *_ACIDS, "structure", name) for name, title in _VARIANTS.items()}
    robust = "\n\n".join(f"{title}. {verdict(found)}" for title, found in variants.items() if found)
    tables = [
        ranking_table(title, found, folded=True)
        for title, found in {"On all accepted points": rows, **variants}.items()
    ]
    sections = [
        Section("The answer", advice(reader, "fatty_acid"), figures=[charts.error_chart(rows)] if rows else []),
        Section("Does it depend on which data we take?", robust, tables),
        Section("Why we differ from Piva", "\n\n".join(_why_we_differ(reader)), [_three_rankings(reader)]),
        Section("Piva's tables, recomputed", tables=list(thesis_tables(reader, "Piva 2021"))),
    ]
    lead = "Which model best gives the vapor pressure of a fatty acid? Piva asked this in 2021, and we ask it again."
    return Page("vapor-pressure.html", "Fatty acids", lead, sections)


def _series_charts(reader: Reader) -> Iterator[plots.Figure]:
    for title, source in _SERIES_CHARTS.items():
        found = reader.arrays(
            f"""SELECT regexp_extract(shorthand, '^(.E-)?', 1),
                       regexp_extract(shorthand, 'C(\\d+)', 1)::INT AS carbons, t, is_measured, name
                FROM ({source}) JOIN compounds USING (compound_id)
                WHERE regexp_full_match(shorthand, '([ME]E-)?C\\d+:0') ORDER BY ALL"""
        )
        traces = []
        for number, (prefix, name) in enumerate(_SERIES.items()):
            if rows := found.get(prefix):
                x, t = rows["carbons"], rows["t"]
                shade, symbol = plots.color(number), plots.symbol(number)
                symbols = [symbol.removesuffix("-open" if measured else "") for measured in rows["is_measured"]]
                traces.append(plots.line(x, t, "", shade, "dot", showlegend=False, hoverinfo="skip"))
                traces.append(plots.points(x, t, name, shade, rows["name"], symbols))
        if traces:
            yield plots.figure(title, traces, "Carbon atoms of the saturated acid", "T, K")


def fatty_series(reader: Reader) -> Page:
    query = """SELECT compound, format('{:g} Pa', pressure_pa),
                      format('{:.0f}{}', temperature_k, CASE regime WHEN 'interpolated' THEN '*' ELSE '' END)
               FROM fatty_boiling_points ORDER BY position, pressure_pa"""
    caption = (
        "The temperature in K at which each pressure is reached. A star marks one inside the evidence; the others are "
        "extrapolated or estimated, and each compound's page has their bands. Long chains decompose "
        "before the higher ones."
    )
    table = reader.crossed("Boiling points of the fatty series", "Compound", query, caption=caption)
    lead = "The acids from C4 to C36, and their methyl and ethyl esters."
    return Page(
        "fatty-series.html", "Boiling points", lead, [Section("", figures=list(_series_charts(reader)), tables=[table])]
    )


def _to_measure(reader: Reader, name: str, in_oils: bool) -> Table:
    rows = [
        (
            compound,
            f"{t_min - ZERO_CELSIUS:.0f} to {t_max - ZERO_CELSIUS:.0f}",
            f"{words.pressure(p_min)} to {words.pressure(p_max)}",
            words.band(now / 100),
            words.band(after / 100),
            shorthand,
        )
        for compound, shorthand, t_min, t_max, p_min, p_max, now, after in reader.rows(_NEXT, in_oils)
    ]
    columns = ("Compound", "Temperature, °C", "Pressure", "Band now", "With one more paper", "Shorthand")
    return Table(name, columns, rows, folded=not in_oils, shown=5)


def measure_next(reader: Reader) -> Page:
    common, rare = _to_measure(reader, "Those of common oils", True), _to_measure(reader, "The rarer ones", False)
    lead = "These are the vapor pressures that a laboratory would do most good to measure, the largest gain first."
    if common.rows:
        name, span, _, now, after, _ = common.rows[0]
        lead += f" One series on {name} from {span} °C would narrow its band from {now} to {after}."
    method = (
        "The band is the 95 % band of the compound's curve, averaged over the range. The new series is taken to be as "
        "good as a typical paper at those pressures. Ranges stop at 280 °C, and at 20 °C or, for a light ester, at "
        "1 kPa; a long saturated chain may freeze inside its range. What one series would show about its "
        "neighbors in the family is not counted. `thermobench literature` gives this list for any compounds."
    )
    return Page("measure-next.html", "Where to measure next", lead, [Section("", method, [common, rare])])
