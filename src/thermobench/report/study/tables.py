"""The study's tables. Each keeps its numbers whole for CSV, and says how to round them for print."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

import pandas as pd

from thermobench._cells import readable, records, to_csv
from thermobench.report import words
from thermobench.report.content import DROPPED, Link, Table
from thermobench.report.findings import ranking_rows
from thermobench.report.papers import Papers
from thermobench.report.study.results import Results

_PAPER = "source_id"
_RANGE = {"t_min_k": ("From, K", ".1f"), "t_max_k": ("To, K", ".1f")}
_COMPOUND, _SOURCE = {"compound": ("Compound", "")}, {_PAPER: ("Source", "")}


@dataclass(frozen=True)
class StudyTable:
    file: str
    name: str
    caption: str
    rows: pd.DataFrame
    # For each column that is printed: its heading, and the format of its numbers.
    printed: Mapping[str, tuple[str, str]] = field(default_factory=dict)
    # Columns that only spell out others, and so are left out of the CSV.
    only_printed: Sequence[str] = ()

    def as_csv(self) -> str:
        rows = self.rows.drop(columns=list(self.only_printed))
        return to_csv(list(rows.columns), records(rows))

    def for_print(self, papers: Papers, keys: Mapping[str, str]) -> Table:
        """`keys` are the sources' keys in the bibliography."""

        def cell(value: Any, column: str) -> Any:
            if column == _PAPER:
                return Link(papers.label(value), f"#{keys[value]}")
            form = self.printed[column][1]
            return format(value, form) if form and value is not None else papers.in_text(readable(value))

        rows = [tuple(map(cell, row, self.printed)) for row in records(self.rows[list(self.printed)])]
        return Table(self.name, [heading for heading, _ in self.printed.values()], rows, self.caption)


def _counted(points: pd.DataFrame, by: list[str], **more: Any) -> pd.DataFrame:
    marked = points.assign(is_kept=points["status"] == "accepted", is_dropped=points["status"].isin(DROPPED))
    rows = marked.groupby(by, sort=False).agg(
        **more,
        n_points=("status", "size"),
        n_kept=("is_kept", "sum"),
        n_dropped=("is_dropped", "sum"),
        t_min_k=("temperature_k", "min"),
        t_max_k=("temperature_k", "max"),
        p_min_pa=("pressure_pa", "min"),
        p_max_pa=("pressure_pa", "max"),
    )
    return rows.assign(n_not_fitted=rows["n_points"] - rows["n_kept"] - rows["n_dropped"]).reset_index()


def _sources(points: pd.DataFrame) -> StudyTable:
    methods = ("method", lambda names: "; ".join(sorted(set(names.dropna()))))
    rows = _counted(points, ["compound", _PAPER], method=methods)
    pressures = {"p_min_pa": ("From, Pa", ""), "p_max_pa": ("To, Pa", "")}
    counts = {"n_points": ("Points", "d"), "n_kept": ("Kept", "d")}
    caption = "The vapor pressures over the liquid that were read, and how many the refinement kept."
    return StudyTable("sources", "Sources", caption, rows, _COMPOUND | _SOURCE | _RANGE | pressures | counts)


def _refinement(points: pd.DataFrame, rule: str) -> Iterator[StudyTable]:
    counts = {"n_sources": "Sources", "n_points": "Points", "n_kept": "Kept", "n_dropped": "Dropped"}
    printed = {name: (heading, "d") for name, heading in (counts | {"n_not_fitted": "Not fitted"}).items()}
    caption = f"{rule} Calculated values, repeats and compounds with too few points are not fitted."
    rows = _counted(points, ["compound"], n_sources=(_PAPER, "nunique"))
    yield StudyTable("refinement", "Points kept and dropped", caption, rows, _COMPOUND | printed)
    columns = ["compound", _PAPER, "temperature_k", "pressure_pa", "status", "reason", "deviation_pct"]
    rows = points[[*columns, "dropped_round", "dropped_deviation_pct", "flagged", "point_id"]]
    yield StudyTable("points", "Every point", "Each with its verdict.", rows)
    is_by_the_rule = points["dropped_round"].notna() & (points["status"] == "outlier")
    state = {"temperature_k": ("T, K", ".2f"), "pressure_pa": ("P, Pa", ".6g"), "dropped_round": ("Round", ".0f")}
    printed = _COMPOUND | _SOURCE | state | {"dropped_deviation_pct": ("Deviation, %", ".2f")}
    caption = "The round of the refinement in which each was dropped, and how far that round's curve lay above it."
    yield StudyTable("dropped-points", "Points that the rule dropped", caption, rows[is_by_the_rule], printed)
    others = points[~is_by_the_rule & (points["status"] != "accepted")].fillna({"reason": ""})
    rows = others.groupby(["compound", _PAPER, "status", "reason"], sort=False).size().reset_index(name="n_points")
    printed = _COMPOUND | _SOURCE | {"n_points": ("Points", "d"), "reason": ("Why", "")}
    yield StudyTable("points-left-out", "Points that were left out otherwise", "With their reasons.", rows, printed)


def _antoine(fits: pd.DataFrame) -> StudyTable:
    constants = {"a": ("A", ".5f"), "b": ("B", ".3f"), "c": ("C", ".3f")}
    quality = {"n_points": ("Points", "d"), "aard_pct": ("AARD, %", ".2f")}
    printed = (
        _COMPOUND | constants | _RANGE | quality | ({"warning": ("Warning", "")} if fits["warning"].count() else {})
    )
    caption = "log10(P/bar) = A − B/(T/K + C), fitted to all of a compound's kept points, and valid only in its range."
    return StudyTable("antoine-constants", "Antoine constants", caption, fits.drop(columns="compound_id"), printed)


def _deviations(results: Results) -> Iterator[StudyTable]:
    scores = results.in_order(results.scores[results.scores["n_points"] > 0], "subject_id")
    scores = scores.assign(compound=scores["subject"].astype("str"), error_pct=100 * scores["error"])
    kinds = (
        (
            "deviations",
            "Deviation of each model, with the best known constants",
            "AARD in percent, as Piva scored it. A model is given the measured constants where there are any.",
            scores[scores["basis"] == "measured"],
            "aard_pct",
        ),
        (
            "deviations-from-structure",
            "Error of each model from structure alone",
            "The mean of 100 |ln(model / measured)|, by which the models are ranked.",
            scores[scores["league"] == "structure"],
            "error_pct",
        ),
    )
    for file, name, caption, rows, measure in kinds:
        if not (rows := rows.dropna(subset="error")).empty:
            models = rows.groupby("model", observed=True)[measure].median().sort_values().index.astype("str")
            grid = rows.astype({"model": "str"}).pivot_table(measure, "compound", "model", sort=False)[models]
            printed = _COMPOUND | {model: (model, ".1f") for model in models}
            yield StudyTable(file, name, f"{caption} A blank is a compound not covered.", grid.reset_index(), printed)
    statistics = ["n_points", "aard_pct", "median_ard_pct", "bias_pct", "std_pct", "min_pct", "max_pct", "error_pct"]
    rows = scores[["compound", "model", "league", *statistics, "fed_from_data"]]
    yield StudyTable("statistics", "All the statistics", "By compound, model and league.", rows)


def _rankings(results: Results) -> Iterator[StudyTable]:
    for league, ranked in results.rankings.items():
        headings, cells = ranking_rows(ranked)
        stored = results.comparison[results.comparison["league"] == league].drop(columns="n_flagged")
        rows = stored.reset_index(drop=True).join(pd.DataFrame(cells, columns=headings, dtype=object))
        name, printed = f"Ranking when {words.LEAGUES[league]}", {heading: (heading, "") for heading in headings}
        yield StudyTable(f"ranking-{league}", name, words.RANKING_RULE, rows, printed, headings)


def tables(results: Results, rule: str) -> list[StudyTable]:
    points = results.in_order(results.points.sort_values(["temperature_k", "point_id"]))
    fits = results.in_order(results.antoine_fits)
    made = [_sources(points), *_refinement(points, rule), _antoine(fits), *_deviations(results), *_rankings(results)]
    return [table for table in made if len(table.rows)]
