"""The first page: which model to use, how wrong it will be, and how sure we are."""

from collections import Counter

from thermobench._cells import significant
from thermobench._declarations import FLASH_POINT, PROPERTIES, Kind, tables_of
from thermobench.report import charts, words
from thermobench.report.comparison_pages import link_to
from thermobench.report.content import Link, Page, Reader, Row, Section, Table
from thermobench.report.findings import (
    ENOUGH,
    FATTY,
    RankedModel,
    RankingKey,
    caveats,
    is_uncontested,
    ranked_models,
    verdict,
)
from thermobench.store.snapshots import Snapshot

Drawn = dict[RankingKey, list[RankedModel]]
_MIXTURE_TABLES = [name for name in tables_of(Kind.MIXTURE) if name != FLASH_POINT.table]
LEAD = (
    "For a number, use the compound's own curve: it rests on every measurement that we hold, and says how far to "
    "trust it. Search for the compound above, or run `thermobench predict`. "
    "Where you need a published method instead, the answers below say which to take."
)
_BY_PRESSURE = """
    SELECT class, arg_min(model, (error, model)), min(error), max(n_subjects) FROM (
        FROM model_breakdown b SEMI JOIN (FROM model_comparison WHERE rank IS NOT NULL) USING (property, league,
            subject, model)
        WHERE property = 'vapor_pressure' AND league = 'structure' AND subject = ? AND split = 'pressure_decade'
        QUALIFY n_points = max(n_points) OVER (PARTITION BY class))
    GROUP BY class ORDER BY class"""


def advice(reader: Reader, family: str) -> str:
    """From structure alone, and then with a measured boiling point."""
    rows = ranked_models(reader, "vapor_pressure", family, "structure")
    if not rows:
        return f"The database has no vapor pressures of {words.family(family)} to rank the models on."
    found = f"{verdict(rows)} {caveats(reader, family)}".strip()
    parts = [f"For {words.family(family)}, when only the structure is known: {_in_lower_case(found)}"]
    if given := ranked_models(reader, "vapor_pressure", family, "boiling-point"):
        parts.append(f"With a measured boiling point: {_in_lower_case(verdict(given))}")
    return "\n\n".join(parts)


def _in_lower_case(sentence: str) -> str:
    return sentence[0].lower() + sentence[1:]


def _by_pressure(reader: Reader, family: str) -> Table:
    rows = [
        (charts.decade(power), model, significant(100 * error, 2), compounds)
        for power, model, error, compounds in reader.rows(_BY_PRESSURE, family)
    ]
    caption = "1 mbar is 100 Pa. Fewer than five compounds give only a hint. Outside these pressures nothing is tested."
    columns = ("Pressure", "Smallest error", "Error, %", "Compounds")
    return Table(f"{words.sentence(words.family(family))} by pressure", columns, rows, caption, family != FATTY[0])


def leaders_table(name: str, drawn: Drawn, chosen: list[RankingKey], by: str, folded: bool = False) -> Table:
    """The first of each ranking. `by` is what tells the rankings apart: Property or Family."""
    rows = []
    for key in chosen:
        first, tied = drawn[key][0], [row.model for row in drawn[key][1:] if row.rank and row.tied]
        label = words.property_name(key[0]) if by == "Property" else words.family(key[2])
        error = f"{first.shown(first.error)} {first.unit()}"
        rows.append(
            (
                link_to(key, drawn, label),
                f"none named: only {first.model} is ranked" if is_uncontested(drawn[key]) else first.model,
                error,
                first.n_subjects,
                len(tied),
                first.interval(),
                ", ".join(tied),
            )
        )
    columns = (by, "Best model", "Mean error", "Tested on", "Others tied", "95 % interval", "Those tied")
    return Table(name, columns, rows, "Tested on so many compounds or systems. A name leads to its charts.", folded, 6)


def _head_to_head(drawn: Drawn, chosen: list[RankingKey]) -> Table:
    rows = [
        (
            words.property_name(key[0]),
            drawn[key][0].model,
            rival.model,
            rival.n_subjects,
            f"{rival.shown((rival.error or 0) - (rival.difference or 0))} {rival.unit()}",
            f"{rival.shown(rival.error)} {rival.unit()}",
            "tied" if rival.tied else rival.model if (rival.difference or 0) < 0 else drawn[key][0].model,
        )
        for key in chosen
        if is_uncontested(drawn[key])
        for rival in drawn[key][1:]
        if rival.n_subjects >= ENOUGH
    ]
    columns = ("Property", "Ranked model", "Rival", "Both cover", "Its error", "The rival's", "Better")
    caption = "No other model covers enough to be ranked. So it meets each rival on the compounds that both cover."
    return Table("Where only one model is ranked", columns, rows, caption)


def _size(reader: Reader, snapshot: Snapshot) -> str:
    rows = {name: table["rows"] for name, table in snapshot.manifest["tables"].items()}
    ((compounds,),) = reader.rows("SELECT count(DISTINCT compound_id) FROM vapor_pressure")
    return (
        f"It holds {rows['vapor_pressure']:,} vapor pressures of {compounds:,} compounds, "
        f"{sum(rows.get(name, 0) for name in _MIXTURE_TABLES):,} measurements of mixtures and "
        f"{words.counted(rows['flash_point'], 'flash point')}, from {words.counted(rows['sources'], 'source')}. "
        f"This is snapshot {snapshot.number}, of {snapshot.manifest['created'][:10]}."
    )


def _news(changed: list[Row] | None) -> str:
    if changed is None:
        return "No earlier refresh is kept to compare it with."
    counts = Counter(row[0] for row in changed)
    parts = [
        f"{words.counted(number, change.split()[0])} {change.split(' ', 1)[1]}" for change, number in counts.items()
    ]
    return (
        f"In the last refresh: {words.listed(parts)}."
        if parts
        else "The last refresh changed no point, curve or ranking."
    )


def _for_fatty(reader: Reader, drawn: Drawn, family: str, with_chart: bool) -> Section:
    key = ("vapor_pressure", "structure", family)
    title = f"Which model for {words.family(family)}?"
    if key not in drawn:
        return Section(title, advice(reader, family))
    links = [link_to(key, drawn, f"All the charts for {words.family(family)}")]
    figures = [charts.error_chart(drawn[key], most=10)] if with_chart else []
    return Section(title, advice(reader, family), [_by_pressure(reader, family)], figures, links)


def home(reader: Reader, snapshot: Snapshot, drawn: Drawn, changed: list[Row] | None) -> Page:
    overall = [key for name in PROPERTIES if (key := (name, "structure", "all")) in drawn]
    sections = [
        *(_for_fatty(reader, drawn, family, family == FATTY[0]) for family in FATTY),
        Section(
            "And for everything else?",
            tables=[
                leaders_table("The best model from structure alone", drawn, overall, "Property"),
                _head_to_head(drawn, overall),
            ],
        ),
        Section(
            "The database",
            f"{_size(reader, snapshot)}\n\n{_news(changed)}",
            links=[Link("What was read, and each change", "data.html")],
        ),
    ]
    return Page("index.html", "Which model to use, and how far to trust it", LEAD, sections)
