"""A page for each ranking: one property, for one family, in one league."""

from collections.abc import Iterator, Sequence
from typing import Any

from thermobench._declarations import PROPERTIES, Kind, names_of
from thermobench.report import charts, words
from thermobench.report.content import Keys, Link, Page, Reader, Section, Table, slug
from thermobench.report.findings import RankedModel, RankingKey, ranking_rows, rankings, verdict
from thermobench.store.query import row_digests

# With fewer compounds there is nothing to draw.
_FEWEST = 3
_PARITY_POINTS = 200
# The table `wanted` lists the rankings to draw, each as its league and its family.
_SHOWN = """(SELECT *, row_number() OVER (PARTITION BY league, subject ORDER BY rank, difference, model) AS place
    FROM model_comparison WHERE property = $1 AND league || ' ' || subject IN (FROM wanted))"""
# Only the predictions say of what kind a system is.
_OF_COMPOUNDS = "SELECT compound_id AS subject_id, family, molar_mass_kg_mol FROM compounds"
_OF_SYSTEMS = "SELECT DISTINCT subject_id, family, NULL AS molar_mass_kg_mol FROM predictions WHERE property = $1"
# Both a page's charts and its key are made from these.
_SUBJECT_SCORES = """(FROM (FROM model_scores UNION ALL BY NAME FROM side_scores)
    WHERE scope IN ('compound', 'system') AND league IS NOT NULL)"""
_ERRORS = f"""
    SELECT s.league || ' ' || ranked_on, s.subject, s.model, s.error, s.subject_id FROM (
        SELECT *, unnest([family, 'all']) AS ranked_on FROM {_SUBJECT_SCORES} JOIN ({{subjects}}) USING (subject_id)
        WHERE property = $1 AND error IS NOT NULL) s
    SEMI JOIN {_SHOWN} c
        ON (c.league, c.subject, c.model) = (s.league, ranked_on, s.model)
        AND (place <= {charts.MAPPED_MODELS} OR c.rank IS NOT NULL)
    ORDER BY 1, molar_mass_kg_mol, 2, 3, 5"""
# The first by a hash are a fair sample. It is of the values, as only a change in those has the page written again.
_POINTS = f"""
    SELECT league || ' ' || ranked_on, model,
           unnest(min_by(struct_pack(subject, reference, predicted), hash(subject, reference, predicted),
                         {_PARITY_POINTS}), recursive := true)
    FROM predictions
    JOIN (SELECT league, subject AS ranked_on, model FROM {_SHOWN} WHERE rank <= 2) USING (league, model)
    WHERE property = $1 AND predicted IS NOT NULL AND ranked_on IN ('all', family)
    GROUP BY league, ranked_on, model ORDER BY ALL"""
_SCORES_BY_RANKING = f"""
    SELECT property || ' ' || league || ' ' || unnest([family, 'all']), subject, model, n_points, error, mae
    FROM {_SUBJECT_SCORES} LEFT JOIN compounds ON compound_id = subject_id"""
_BREAKDOWN = (
    "SELECT league || ' ' || subject, split, model, class, error FROM model_breakdown WHERE property = $1 ORDER BY ALL"
)


def drawn_rankings(reader: Reader) -> dict[RankingKey, list[RankedModel]]:
    """Those with enough compounds for a page."""
    return {key: rows for key, rows in rankings(reader).items() if rows[0].n_subjects >= _FEWEST}


def file_of(key: RankingKey) -> str:
    return f"comparison/{'--'.join(map(slug, key))}.html"


def link_to(key: RankingKey, drawn: dict[RankingKey, Any], text: str) -> Link:
    return Link(text, file_of(key) if key in drawn else "")


def choices(drawn: dict[RankingKey, Any]) -> list[list[str]]:
    """For the three menus that choose a ranking: the words of each, and its file."""
    order = sorted(
        drawn,
        key=lambda one: (
            list(PROPERTIES).index(one[0]),
            not one[2].startswith("fatty"),
            one[2],
            list(words.LEAGUES).index(one[1]),
        ),
    )
    return [[words.property_name(one[0]), words.family(one[2]), words.LEAGUES[one[1]], file_of(one)] for one in order]


def ranking_table(name: str, rows: Sequence[RankedModel], folded: bool = False) -> Table:
    return Table(name, *ranking_rows(rows), caption=words.RANKING_RULE, folded=folded)


def _page(key: RankingKey, rows: list[RankedModel], errors: Any, breakdown: Any, points: Any) -> Page:
    name, league, family = key
    figures = [charts.error_chart(rows), *([charts.heat_map(rows, errors)] if errors else [])]
    figures += charts.breakdown_charts(rows, breakdown) if breakdown else []
    figures += [charts.parity_chart(rows, points)] if points else []
    sections = [
        Section("", widget="chooser", data=file_of(key)),
        Section("", f"When {words.LEAGUES[league]}. {verdict(rows)}", figures=figures),
        Section("The ranking", tables=[ranking_table("Every model", rows)]),
    ]
    title = f"{words.sentence(words.property_name(name))} of {words.family(family)}"
    return Page(
        file_of(key), title, sections=sections, scripts=["rankings.js", "chooser.js"], qualifier=f", {league} league"
    )


def pages(reader: Reader, _papers: object, wanted: list[RankingKey]) -> Iterator[Page]:
    drawn = drawn_rankings(reader)
    for name in dict.fromkeys(key[0] for key in wanted):
        reader.only([" ".join(key[1:]) for key in wanted if key[0] == name])
        errors = _ERRORS.format(subjects=_OF_SYSTEMS if name in names_of(Kind.MIXTURE) else _OF_COMPOUNDS)
        parts = [reader.arrays(query, name) for query in (errors, _BREAKDOWN, _POINTS)]
        for key in (key for key in wanted if key[0] == name):
            yield _page(key, drawn[key], *(part.get(" ".join(key[1:])) for part in parts))


def keys(reader: Reader) -> Keys:
    """The charts also show the subjects that the rankings leave out. A kind of system counts with all systems."""
    scores = row_digests(reader.connection, _SCORES_BY_RANKING)

    def charted(name: str, league: str, family: str) -> str | None:
        return scores.get(f"{name} {league} {'all' if name in names_of(Kind.MIXTURE) else family}")

    return {key: (file_of(key), repr((rows, charted(*key)))) for key, rows in drawn_rankings(reader).items()}
