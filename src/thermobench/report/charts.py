"""One ranking in pictures. Each title states what its chart shows."""

from collections.abc import Iterator, Mapping, Sequence
from typing import Any

import numpy as np

from thermobench._declarations import PROPERTIES
from thermobench.report import plots, words
from thermobench.report.findings import ENOUGH, RankedModel
from thermobench.report.plots import Figure

Data = Mapping[str, Any]
MAPPED_MODELS = 12
_MAX_SUBJECTS, _LINES = 30, 4
_DASHES = ("solid", "dash", "dot", "dashdot")


def leaders(rows: Sequence[RankedModel], number: int) -> list[str]:
    return [row.model for row in rows if row.rank][:number]


def _scaled(row: RankedModel, values: Any) -> Any:
    return row.scaled(np.array(values, dtype=float))


def _with_count(row: RankedModel) -> str:
    """A narrower model's error is on other compounds than the ranked ones'."""
    return row.model if row.rank else f"{row.model} (on {row.n_subjects})"


def error_chart(rows: Sequence[RankedModel], most: int = 20) -> Figure:
    first, shown = rows[0], [row for row in rows if row.error is not None][:most]
    tied = [row for row in shown if row.rank and row.tied]
    kinds = {
        "first, or tied with it": (tied, plots.color(1), "diamond"),
        "behind": ([row for row in shown if row.rank and not row.tied], plots.color(0), "circle"),
        "covers too little to rank": ([row for row in shown if not row.rank], "#666", "circle-open"),
    }
    traces = [
        plots.intervals(
            _scaled(first, [(row.error, row.error_low, row.error_high) for row in group]),
            labels=[_with_count(row) for row in group],
            name=name,
            shade=shade,
            mark=mark,
        )
        for name, (group, shade, mark) in kinds.items()
        if group
    ]
    title = f"{first.model} has the smallest error for {words.family(first.subject)}"
    if first.n_subjects < ENOUGH:
        title = f"Too few {first.noun()}s are measured to tell the models apart"
    elif min(shown, key=lambda row: row.error or 0) is not first:
        title = f"{first.model} comes first, but only among the models that cover enough {first.noun()}s to be ranked"
    elif len(tied) > 1:
        title += f", and {words.counted(len(tied) - 1, 'other model')} may be as good"
    plot = plots.figure(
        title,
        traces,
        f"Mean error on {words.counted(first.n_subjects, first.noun())}, {first.unit()}, with 95 % interval",
        "",
    )
    plot["layout"]["xaxis"] |= {"type": "log", "dtick": "D2", "minorloglabels": "complete"}
    return plots.down_the_side(plot, [_with_count(row) for row in shown], margin=160)


def heat_map(rows: Sequence[RankedModel], errors: Data) -> Figure:
    """On the subjects that the ranking is made on. Of many, some are taken evenly from the easiest to the hardest."""
    first, models = rows[0], [row.model for row in rows[:MAPPED_MODELS]]
    cells = dict(zip(zip(errors["subject_id"], errors["model"], strict=True), errors["error"], strict=True))
    names, ranked = dict(zip(errors["subject_id"], errors["subject"], strict=True)), leaders(rows, len(rows))
    subjects = [key for key in names if all((key, model) in cells for model in ranked)]
    by_error, note = sorted(subjects, key=lambda key: cells[key, first.model]), ""
    counted = words.counted(len(subjects), first.noun())
    if len(subjects) > _MAX_SUBJECTS:
        note = f" ({_MAX_SUBJECTS} are shown, from the easiest to the hardest)"
        subjects = [by_error[at] for at in np.linspace(0, len(subjects) - 1, _MAX_SUBJECTS).round().astype(int)]
    values = _scaled(first, [[cells.get((key, model), np.nan) for model in models] for key in subjects])
    labels = [name if len(name) < 34 else f"{name[:24]}…{name[-8:]}" for name in map(names.__getitem__, subjects)]
    title = f"Of the {counted}, {first.model} is furthest off for {names[by_error[-1]]}{note}"
    trace = plots.grid(values, models, labels, first.unit().removeprefix("in "), float(np.nanquantile(values, 0.9)))
    plot = plots.figure(title, [trace], "", "")
    plot["layout"]["xaxis"] |= {"tickangle": -50, "dtick": 1}
    return plots.down_the_side(plot, labels, margin=190)


def breakdown_charts(rows: Sequence[RankedModel], breakdown: Data) -> Iterator[Figure]:
    first = rows[0]
    for split, axis in (("pressure_decade", "Pressure, Pa (each decade at its middle)"), ("carbons", "Carbon atoms")):
        traces, title = [], ""
        for number, model in enumerate(leaders(rows, _LINES)):
            at = (breakdown["split"] == split) & (breakdown["model"] == model)
            classes, errors = breakdown["class"][at], _scaled(first, breakdown["error"][at])
            if at.sum() > 1:
                worst = int(classes[errors.argmax()])
                where = f"at {worst} carbons" if split == "carbons" else f"from {decade(worst)}"
                title = title or f"{model} is at its worst {where}"
                x = classes if split == "carbons" else 10 ** (classes + 0.5)
                marks = {"mode": "lines+markers", "marker": {"symbol": plots.symbol(number)}}
                traces.append(plots.line(x, errors, model, plots.color(number), _DASHES[number], **marks))
        if traces:
            plot = plots.figure(title, traces, axis, f"Mean error, {first.unit()}")
            plot["layout"]["xaxis"] |= {} if split == "carbons" else {"type": "log", "exponentformat": "power"}
            plot["layout"]["yaxis"]["rangemode"] = "tozero"
            yield plot


def decade(power: int) -> str:
    return f"{words.pressure(10.0**power)} to {words.pressure(10.0 ** (power + 1))}"


def parity_chart(rows: Sequence[RankedModel], points: Data) -> Figure:
    first, traces = rows[0], []
    for number, model in enumerate(leaders(rows, 2)):
        at = points["model"] == model
        x, y, names = (points[name][at] for name in ("reference", "predicted", "subject"))
        traces.append(plots.points(x, y, model, plots.color(number), names, plots.symbol(number)))
    own = points["model"] == first.model
    high = np.mean(points["predicted"][own] > points["reference"][own])
    ends, unit = [points["reference"].min(), points["reference"].max()], PROPERTIES[first.property].unit
    title = f"{first.model} is too high at {100 * high:.0f} % of {words.counted(int(own.sum()), 'sampled point')}"
    is_logarithmic = PROPERTIES[first.property].is_plotted_in_logs
    traces.append(plots.line(ends, ends, "", showlegend=False))
    plot = plots.figure(title, traces, f"Measured, {unit}", f"Predicted, {unit}", log_y=is_logarithmic)
    plot["layout"]["xaxis"] |= {"type": "log", "exponentformat": "power"} if is_logarithmic else {}
    return plot
