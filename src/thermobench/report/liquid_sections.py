"""A compound's five liquid properties, on its page: each curve with its evidence, and its constants."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from thermobench._declarations import PROPERTIES, Kind, properties_of
from thermobench.models.liquids.curve import PropertyCurve, property_curve_of
from thermobench.report import plots, words
from thermobench.report.content import Reader, Section, Table
from thermobench.report.papers import Papers

TABLES = ("property_curves", "property_evidence", *(one.table for one in properties_of(Kind.LIQUID)))
_POINTS = " UNION ALL ".join(
    f"""SELECT compound_id || ' {one.name}' AS key, source_id, temperature_k AS t, {one.column} AS value,
               status = 'accepted' AS is_accepted
        FROM {one.table} WHERE compound_id IN (FROM wanted) AND status IN ('accepted', 'outlier')"""
    for one in properties_of(Kind.LIQUID)
)
_ROOM_K = 298.15
_CAPTION = "In K and SI units, and only inside each range. "


def _figure(name: str, curve: PropertyCurve, points: Mapping[str, Any], papers: Papers) -> plots.Figure:
    declared, t = PROPERTIES[name], points["t"]
    grid = np.linspace(max(curve.span[0], t.min() - 40), min(curve.span[1], t.max() + 80), 25)
    values, width = curve(grid), np.exp(curve.uncertainty(grid))
    traces = [plots.band(grid, values / width, values * width, "95 % band"), plots.line(grid, values, "our curve")]
    for label, at, symbol in (
        ("measured", points["is_accepted"], "circle-open"),
        ("set aside", ~points["is_accepted"], "x"),
    ):
        if at.any():
            sources = map(papers.label, points["source_id"][at])
            traces.append(
                plots.points(t[at], points["value"][at], label, plots.color(len(traces) - 2), sources, symbol)
            )
    title = f"Its {declared.label}, from {papers.in_text(curve.rests_on)}"
    return plots.figure(title, traces, "T, K", f"{declared.label}, {declared.unit}", log_y=declared.is_plotted_in_logs)


def _row(name: str, curve: PropertyCurve) -> tuple[Any, ...]:
    t, declared = float(np.clip(_ROOM_K, *(curve.supported or curve.span))), PROPERTIES[name]
    at_one = f"{float(curve(t)):.4g} {declared.unit} at {t:.0f} K, {words.band(float(curve.uncertainty(t)))}"
    form = f"DIPPR {curve.form.number}"
    return (
        words.sentence(declared.label),
        at_one,
        curve.warning,
        form,
        *curve.span,
        *curve.constants,
        curve.tc,
        curve.rests_on,
    )


class Liquids:
    """Of the compounds that are wanted."""

    def __init__(self, reader: Reader, papers: Papers) -> None:
        self._papers, self._points = papers, reader.arrays(f"FROM ({_POINTS}) ORDER BY ALL")
        rows = reader.records("FROM property_curves WHERE compound_id IN (FROM wanted)")
        self._curves = {(row["compound_id"], row["property"]): property_curve_of(row) for row in rows}

    def sections(self, key: str) -> Sequence[Section]:
        curves = {one.name: curve for one in properties_of(Kind.LIQUID) if (curve := self._curves.get((key, one.name)))}
        if not curves:
            return []
        columns = ("Property", "Value", "Warning", "Form", "From, K", "To, K", *"abcde", "Tc, K", "Rests on")
        forms = " ".join(dict.fromkeys(f"DIPPR {one.form.number} is {one.form.equation}." for one in curves.values()))
        table = Table(
            "Properties of the liquid", columns, [_row(*one) for one in curves.items()], _CAPTION + forms, shown=12
        )
        figures = [
            _figure(name, curve, points, self._papers)
            for name, curve in curves.items()
            if (points := self._points.get(f"{key} {name}"))
        ]
        return [Section("The liquid", tables=[table], figures=figures)]
