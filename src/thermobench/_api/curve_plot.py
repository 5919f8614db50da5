"""A compound's curve as a figure, with its band and its measurements."""

from collections.abc import Iterator, Sequence
from pathlib import Path

import numpy as np
import pandas as pd

from thermobench._api.session import Session
from thermobench.models.base import Substance
from thermobench.properties.fluid import curve_of
from thermobench.report import plots
from thermobench.report.plot_files import save_plot

# Below this pressure the curve is drawn only as far as it was asked for.
_FAINT_PA = 1e-3


def _traces(session: Session, substance: Substance, asked: pd.Series, shade: str) -> Iterator[plots.Trace]:
    curve, name = curve_of(substance), substance.compound.name
    start = max(np.nanmin([curve.temperature(_FAINT_PA), asked.min(), 0.6 * curve.tc]), curve.t_low)
    t = np.linspace(start, curve.tc, 150)
    p, width = curve(t), np.exp(curve.ln_uncertainty(t))
    yield plots.band(t, p / width, p * width, f"95 % band of {name}")
    yield plots.line(t, p, name, shade)
    rows = session.read("vapor_pressure", compound_id=substance.compound.compound_id, phase="liquid")
    for status, label, symbol in (("accepted", "measured", "circle-open"), ("outlier", "set aside", "x-thin-open")):
        if len(rows) and len(own := rows[rows["recommended_status"] == status]):
            yield plots.points(own["temperature_k"], own["pressure_pa"], label, shade, own["source_id"], symbol)


def draw_curves(session: Session, substances: Sequence[Substance], answers: pd.DataFrame, path: Path) -> None:
    traces = [
        trace
        for number, substance in enumerate(substances)
        for trace in _traces(session, substance, answers["temperature_k"], plots.color(number))
    ]
    traces.append(
        plots.points(
            answers["temperature_k"], answers["pressure_pa"], "your answers", "#000", answers["model"], "diamond"
        )
    )
    title = "Vapor pressure of " + ", ".join(one.compound.name for one in substances)
    save_plot(plots.figure(title, traces, "T/K", "P/Pa", log_y=True), path)
