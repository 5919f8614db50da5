"""The study's figures: Piva's two kinds, and those of the ranking."""

from collections.abc import Iterator
from typing import Any

import numpy as np
import pandas as pd

from thermobench.models.vapor_pressure.antoine import antoine
from thermobench.report import charts, plots, words
from thermobench.report.content import DROPPED, slug
from thermobench.report.papers import Papers
from thermobench.report.plots import Figure, Trace
from thermobench.report.study.results import Results

# Of a larger selection, the compounds with most kept points are drawn.
MOST_COMPOUNDS = 24
_NAMED_PAPERS, _MODELS = 6, 2
Named = tuple[str, Figure]


def _bars(rows: pd.DataFrame, places: dict[str, float], name: str, shade: str) -> Trace:
    """One trace, broken after each range."""
    ends = np.column_stack([rows["t_min_k"], rows["t_max_k"], np.full(len(rows), np.nan)])
    trace = plots.line(ends.ravel(), np.repeat(rows["compound_id"].map(places).to_numpy(float), 3), name, shade)
    trace["line"]["width"] = 5
    return trace


def _ranges(results: Results, fits: pd.DataFrame) -> Figure:
    """As Piva's Figure 4.1."""
    published = results.published_curves[results.published_curves["compound_id"].isin(fits["compound_id"])]
    traces = [
        _bars(rows, {key: at + shift for at, key in enumerate(fits["compound_id"])}, name, plots.color(number))
        for number, (rows, name, shift) in enumerate(((fits, "this study", -0.17), (published, "published", 0.17)))
        if len(rows)
    ]
    plot = plots.figure("The temperatures for which the Antoine constants hold", traces, "T, K", "")
    return plots.numbered_down_the_side(plot, fits["compound"].tolist())


def _curve(fit: Any, name: str, shade: str) -> Trace:
    t = np.linspace(fit.t_min_k, fit.t_max_k, 60)
    return plots.line(t, antoine(t, fit.a, fit.b, fit.c), name, shade)


def _all_curves(results: Results, fits: pd.DataFrame) -> Figure:
    traces, kept = [], results.points[results.points["status"] == "accepted"]
    for number, fit in enumerate(fits.itertuples()):
        own, shade = kept[kept["compound_id"] == fit.compound_id], plots.color(number)
        marks = plots.points(own["temperature_k"], own["pressure_pa"], fit.compound, shade, (), plots.symbol(number))
        traces += [marks, _curve(fit, "", shade)]
    title = "The kept points and their Antoine curves"
    return plots.figure(title, traces, "T, K", "P, Pa", log_y=True, most_named=MOST_COMPOUNDS) | {"height": 560}


def _marks(points: pd.DataFrame, values: pd.Series, papers: Papers) -> Iterator[Trace]:
    kept = points["status"] == "accepted"
    named = points.loc[kept, "source_id"].value_counts().index[:_NAMED_PAPERS]
    groups = [
        (papers.label(source), kept & (points["source_id"] == source), plots.color(number), plots.symbol(number))
        for number, source in enumerate(named)
    ]
    groups.append(("other papers", kept & ~points["source_id"].isin(named), plots.color(6), plots.symbol(6)))
    groups.append(("dropped", points["status"].isin(DROPPED), "#444", "x-thin-open"))
    for name, at, shade, symbol in groups:
        if at.any():
            yield plots.points(points.loc[at, "temperature_k"], values[at], name, shade, (), symbol)


def _of_a_compound(results: Results, fit: Any, papers: Papers) -> Figure:
    """As Piva's Figure 4.2: the points, their Antoine curve, and the published models that come closest."""
    points = results.points[results.points["compound_id"] == fit.compound_id]
    traces = [*_marks(points, points["pressure_pa"], papers), _curve(fit, "Antoine", "#222")]
    scores = results.scores
    ranked = scores["model"].isin(results.comparison["model"]) & (scores["basis"] == "measured")
    closest = (
        scores[ranked & (scores["subject_id"] == fit.compound_id)].dropna(subset="error").nsmallest(_MODELS, "error")
    )
    own = results.predictions[results.predictions["subject_id"] == fit.compound_id].sort_values("temperature_k")
    for model, dash in zip(closest["model"], ("dash", "dot"), strict=False):
        rows = own[own["model"] == model]
        traces.append(plots.line(rows["temperature_k"], rows["predicted"], model, "#666", dash))
    title = f"The vapor pressure of {fit.compound}, with the models that come closest"
    return plots.figure(title, traces, "T, K", "P, Pa", log_y=True, most_named=12)


def _residuals(results: Results, fits: pd.DataFrame) -> Figure:
    points = results.points.merge(fits[["compound_id", "a", "b", "c"]])
    with np.errstate(all="ignore"):
        off = 100 * (antoine(*(points[name] for name in ("temperature_k", "a", "b", "c"))) / points["pressure_pa"] - 1)
    traces = [
        plots.points(points.loc[at, "pressure_pa"], off[at], status, shade, (), symbol)
        for status, at, shade, symbol in (
            ("kept", points["status"] == "accepted", plots.color(0), "circle-open"),
            ("dropped", points["status"] == "outlier", plots.color(1), "x-thin-open"),
        )
        if at.any()
    ]
    reach = 5 * max(1.0, float(np.abs(off[points["status"] == "accepted"]).max()))
    title = f"Each point's deviation from its Antoine curve, up to ±{reach:.1f} %"
    plot = plots.figure(title, traces, "P, Pa", "100 (fitted / measured − 1)")
    plot["layout"]["xaxis"]["type"], plot["layout"]["yaxis"]["range"] = "log", [-reach, reach]
    return plot


def _of_the_rankings(results: Results) -> Iterator[Named]:
    for league, ranked in results.rankings.items():
        scores = results.in_order(results.scores[results.scores["league"] == league], "subject_id")
        errors = {name: values.to_numpy() for name, values in scores.dropna(subset="error").items()}
        for name, plot in (("ranking", charts.error_chart(ranked)), ("errors", charts.heat_map(ranked, errors))):
            yield f"{name}-{league}", plot | {"title": f"When {words.LEAGUES[league]}: {plot['title']}"}


def figures(results: Results, papers: Papers) -> dict[str, Figure]:
    """By the names of their files."""
    fits, made = results.in_order(results.antoine_fits.nlargest(MOST_COMPOUNDS, "n_points")), {}
    if len(fits):
        made = {"ranges": _ranges(results, fits), "curves": _all_curves(results, fits)}
        made["residuals"] = _residuals(results, fits)
    made |= _of_the_rankings(results)
    for number, fit in enumerate(fits.itertuples(), start=1):
        made[f"compound-{number:02}-{slug(fit.compound)}".strip("-")] = _of_a_compound(results, fit, papers)
    return made
