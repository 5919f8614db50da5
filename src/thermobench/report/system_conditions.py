"""A binary at one pressure or temperature at a time: its measurements, with our default answer solved through them."""

from collections.abc import Callable, Iterator, Mapping
from contextlib import suppress
from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np

from thermobench._arrays import Array, Mask
from thermobench._errors import DomainError
from thermobench.models.mixtures.azeotropes import azeotropes
from thermobench.models.mixtures.vapor_liquid import Saturated
from thermobench.properties.blend import Blend
from thermobench.report import plots
from thermobench.report.content import DROPPED
from thermobench.report.papers import Papers
from thermobench.report.plots import Figure, Trace

# Its columns are source_id, status, t, p, x, and y or the value. x is the mole fraction of the first compound.
Data = Mapping[str, Any]
# By the label in the menu.
Views = dict[str, list[Figure]]
# Dense at the ends, where a phase boundary is steep.
_X = 0.5 - 0.5 * np.cos(np.linspace(0, np.pi, 41))
_BLENDS = np.column_stack([_X, 1 - _X])
# Within these, in K and in ln P, measurements share a condition.
_NEAR_K, _NEAR_LN_P = 0.2, 0.005
_FEWEST_COMPOSITIONS, _MOST_CONDITIONS = 3, 12
_OTHERS = "the other measurements"


@dataclass(frozen=True)
class _Condition:
    is_isobaric: bool
    level: float
    points: Mask

    @property
    def label(self) -> str:
        return f"{self.level / 1000:.4g} kPa" if self.is_isobaric else f"{self.level:.2f} K"


def _conditions(data: Data, among: Mask, is_isobaric: bool) -> Iterator[_Condition]:
    """The one with most points first."""
    levels = data["p" if is_isobaric else "t"]
    scaled = np.log(levels) / _NEAR_LN_P if is_isobaric else levels / _NEAR_K
    left, found = among.copy(), 0
    while left.any() and found < _MOST_CONDITIONS:
        values, counts = np.unique(scaled[left], return_counts=True)
        center = values[np.argmax((np.abs(values[:, None] - values) <= 1) @ counts + counts / counts.sum())]
        points = left & (np.abs(scaled - center) <= 1)
        left &= ~points
        if np.unique(data["x"][points].round(3)).size >= _FEWEST_COMPOSITIONS:
            found += 1
            yield _Condition(is_isobaric, float(np.median(levels[points])), points)


def _marks(data: Data, at: Mask, x: Array, y: Array, papers: Papers, is_vapor: bool = False) -> Iterator[Trace]:
    """A paper keeps its color and shape in every figure of the system. Its vapor's marks are filled."""
    for number, source in enumerate(np.unique(data["source_id"])):
        if (own := at & (data["source_id"] == source) & np.isfinite(x + y)).any():
            symbol = plots.symbol(number).removesuffix("-open" if is_vapor else "")
            symbols = np.where(np.isin(data["status"][own], DROPPED), "x-thin-open", symbol).tolist()
            trace = plots.points(x[own], y[own], papers.label(source), plots.color(number), (), symbols)
            yield trace | ({"showlegend": False} if is_vapor else {})


def _boil(blend: Blend, condition: _Condition) -> Callable[[Array], Saturated]:
    system = blend.system()
    solve = system.bubble_temperature if condition.is_isobaric else system.bubble_pressure
    return lambda x: solve(x, np.full(len(x), condition.level))


def _model_at(blend: Blend, t: Array) -> str:
    which, models = blend.choice.labels(t[np.isfinite(t)])
    return models[which.max(initial=0)]


def _solved(blend: Blend, condition: _Condition) -> tuple[list[Trace], list[Trace], str]:
    """The traces of both figures, and what they show in words."""
    boil = _boil(blend, condition)
    found = boil(_BLENDS)
    values, y = found.t if condition.is_isobaric else found.p / 1000, found.y[:, 0]
    if not np.isfinite(values).any():
        raise DomainError("no bubble point is found")
    curves = [plots.line(_X, values, "bubble curve"), plots.line(y, values, "dew curve", dash="dash")]
    x_y, text = [plots.line(_X, y, "our answer")], f", by {_model_at(blend, found.t)}"
    if len(x := azeotropes(boil, 2)):
        state = boil(x)
        at, unit = (state.t, "K") if condition.is_isobaric else (state.p / 1000, "kPa")
        for traces, heights in ((curves, at), (x_y, x[:, 0])):
            mark = plots.points(x[:, 0], heights, "azeotrope", "#b00020", (), "star")
            traces.append(mark | {"marker": mark["marker"] | {"size": 15}, "zorder": 1})
        places = (f"x = {one:.3f} and {value:.4g} {unit}" for one, value in zip(x[:, 0], at, strict=True))
        text += f": an azeotrope at {', and one at '.join(places)}"
    return curves, x_y, text


def _boiling_figures(data: Data, one: _Condition, blend: Blend | None, name: str, papers: Papers) -> list[Figure]:
    curves, x_y, text = list[Trace](), list[Trace](), ": we have no answer to draw"
    with suppress(DomainError):
        if blend:
            curves, x_y, text = _solved(blend, one)
    values, axis = (data["t"], "T, K") if one.is_isobaric else (data["p"] / 1000, "P, kPa")
    marks = partial(_marks, data, one.points, papers=papers)
    traces = [*curves, *marks(data["x"], values), *marks(data["y"], values, is_vapor=True)]
    figures = [plots.figure(f"Boiling at {one.label}{text}", traces, f"Mole fraction of {name}", axis)]
    if traces := [*x_y, *marks(data["x"], data["y"])]:
        traces.insert(0, plots.line([0, 1], [0, 1], "", "#aaa", "dot", showlegend=False, hoverinfo="skip"))
        figures.append(plots.figure(f"The vapor at {one.label}", traces, f"x of {name}", f"y of {name}"))
    return figures


def _in_menu_order(conditions: list[_Condition]) -> list[_Condition]:
    """The one with most points is shown first, and the others follow by their levels."""
    ordered = sorted(conditions, key=lambda one: (not one.is_isobaric, one.level))
    fullest = max(ordered, key=lambda one: one.points.sum(), default=None)
    return sorted(ordered, key=lambda one: one is not fullest)


def _left_over(data: Data, conditions: list[_Condition]) -> Mask:
    return ~np.any([np.zeros(len(data["t"]), bool), *(one.points for one in conditions)], axis=0)


def boiling_views(data: Data, blend: Blend | None, name: str, papers: Papers) -> Views:
    """`name` is that of the first compound."""
    conditions = [*_conditions(data, data["is_isobaric"], True), *_conditions(data, ~data["is_isobaric"], False)]
    views = {one.label: _boiling_figures(data, one, blend, name, papers) for one in _in_menu_order(conditions)}
    if (rest := _left_over(data, conditions)).any():
        traces = list(_marks(data, rest, data["t"], data["p"] / 1000, papers))
        title = "Bubble points at other conditions, whatever their composition"
        views[_OTHERS] = [plots.figure(title, traces, "T, K", "P, kPa", log_y=True)]
    return views


def enthalpy_views(data: Data, blend: Blend | None, name: str, papers: Papers) -> Views:
    def figure(title: str, at: Mask, *curves: Trace) -> list[Figure]:
        traces = [*_marks(data, at, data["x"], data["y"], papers), *curves]
        return [plots.figure(title, traces, f"Mole fraction of {name}", "Excess enthalpy, J/mol")]

    conditions, views = list(_conditions(data, np.ones(len(data["t"]), bool), False)), {}
    for one in _in_menu_order(conditions):
        title, t = f"The heat of mixing at {one.label}", np.full(len(_X), one.level)
        curves = []
        with suppress(DomainError):
            if blend:
                curves = [plots.line(_X, blend.excess_enthalpy(_BLENDS, t), "our answer")]
                title += f", by {_model_at(blend, t)}"
        views[one.label] = figure(title, one.points, *curves)
    if (rest := _left_over(data, conditions)).any():
        views[_OTHERS] = figure("The heat of mixing at other temperatures", rest)
    return views
