"""Figures as Plotly's JSON. The browser draws them, which keeps a thousand pages quick to write."""

import html
import re
from collections.abc import Iterable, Sequence
from functools import lru_cache
from importlib.util import find_spec
from pathlib import Path
from typing import Any

import numpy as np
import orjson

from thermobench._arrays import Values

Trace = dict[str, Any]
Figure = dict[str, Any]
_COLORS = ("#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#6a3d9a", "#8c564b", "#555555")
_SYMBOLS = tuple(
    f"{name}-open" for name in ("circle", "square", "diamond", "triangle-up", "triangle-down", "star", "pentagon")
)
_MAX_LEGEND = 10
_NOT_FINITE = re.compile("nan|-?inf")


def plotly_script() -> Path:
    """Found without importing the package, which is slow."""
    return Path(str(find_spec("plotly").origin)).parent / "package_data" / "plotly.min.js"  # type: ignore[union-attr]


def color(number: int) -> str:
    return _COLORS[number % len(_COLORS)]


@lru_cache(maxsize=1024)
def _text(text: str) -> str:
    """Plotly reads tags in every label, and %{...} in some."""
    return html.escape(text, quote=False).replace("%{", "% {")


def _numbers(values: Values) -> orjson.Fragment:
    """A JSON list, to six digits. A report has millions of numbers, so they are formatted in one call."""
    numbers = tuple(np.asarray(values, dtype=float).tolist())
    text = ",".join(["%.6g"] * len(numbers)) % numbers
    return orjson.Fragment(f"[{_NOT_FINITE.sub('null', text) if 'n' in text else text}]")


def line(x: Values, y: Values, name: str, shade: str = "#222", dash: str = "solid", **more: Any) -> Trace:
    style = {"color": shade, "dash": dash, "width": 1.5}
    return {"x": _numbers(x), "y": _numbers(y), "name": _text(name), "mode": "lines", "line": style, **more}


def points(
    x: Values, y: Values, name: str, shade: str, labels: Iterable[str] = (), symbols: Any = "circle-open"
) -> Trace:
    trace: Trace = {"x": _numbers(x), "y": _numbers(y), "name": _text(name), "mode": "markers"}
    marker = {"color": shade, "symbol": symbols, "size": 7}
    return trace | {
        "marker": marker,
        "text": [_text(label) for label in labels],
        "hoverlabel": {"namelength": 40},
    }


def symbol(number: int) -> str:
    """Series differ in shape as well as in color, for print and for color-blind readers."""
    return _SYMBOLS[number % len(_SYMBOLS)]


def ternary_points(xyz: Values, name: str, values: Values = None, **more: Any) -> Trace:
    corners = dict(zip("abc", map(_numbers, np.transpose(xyz)), strict=True))
    trace: Trace = {"type": "scatterternary", "mode": "markers", "name": _text(name), **corners}
    if values is not None:
        scale = {
            "color": _numbers(values),
            "colorscale": "Viridis",
            "colorbar": {"title": {"text": _text(name)}},
        }
        trace |= {"marker": scale | {"size": 14, "symbol": "hexagon"}, "text": [f"{v:.1f}" for v in values]}
    return trace | more


def tie_lines(first: Values, second: Values, name: str, shade: str) -> Trace:
    """One trace, broken after each pair of ends."""
    ends = np.stack([first, second, np.nan * first], axis=1).reshape(-1, 3)
    return ternary_points(ends, name, mode="lines+markers", line={"color": shade, "width": 1})


def band(x: Values, low: Values, high: Values, name: str) -> Trace:
    outline = line([*x, *x[::-1]], [*low, *high[::-1]], name, "rgba(0,0,0,0)")
    return outline | {"fill": "toself", "fillcolor": "rgba(0,114,178,0.2)", "hoverinfo": "skip"}


def intervals(rows: Values, labels: Iterable[str], name: str, shade: str, mark: str) -> Trace:
    """A dot with its interval for each label, down the side. A row is the value and the interval's two ends."""
    x, low, high = np.transpose(rows)
    bars = {
        "symmetric": False,
        "array": _numbers(high - x),
        "arrayminus": _numbers(x - low),
        "color": shade,
        "width": 0,
    }
    return points(x, [], name, shade, (), mark) | {"y": [_text(label) for label in labels], "error_x": bars}


def grid(values: Values, columns: Iterable[str], rows: Iterable[str], unit: str, largest: float) -> Trace:
    labels = {"x": list(map(_text, columns)), "y": list(map(_text, rows)), "z": list(map(_numbers, values))}
    scale = {
        "colorscale": "Cividis",
        "zmin": 0,
        "zmax": largest,
        "colorbar": {"title": {"text": unit}, "thickness": 12},
    }
    return {"type": "heatmap", "name": "", "hoverongaps": False, "xgap": 1, "ygap": 1} | labels | scale


def down_the_side(plot: Figure, labels: Sequence[str], margin: int = 130) -> Figure:
    """The figure with these labels on its y axis from the top, and tall enough for them all."""
    order = {"type": "category", "categoryorder": "array", "categoryarray": list(map(_text, labels)), "dtick": 1}
    plot["layout"]["yaxis"] |= order | {"range": [len(labels) - 0.5, -0.5]}
    return plot | {"height": margin + 22 * len(labels)}


def numbered_down_the_side(plot: Figure, labels: Sequence[str]) -> Figure:
    """The same for traces whose y is a label's place, which may be shifted a little."""
    ticks = {"tickvals": list(range(len(labels))), "ticktext": list(map(_text, labels))}
    plot["layout"]["yaxis"] |= ticks | {"range": [len(labels) - 0.5, -0.5]}
    return plot | {"height": 130 + 22 * len(labels)}


def _figure(title: str, traces: list[Trace], layout: dict[str, Any], most_named: int = _MAX_LEGEND) -> Figure:
    named = [trace for trace in traces if trace["name"] and trace.get("showlegend", True)]
    for trace in named[most_named:]:
        trace["showlegend"] = False
    legend = {"orientation": "h", "yref": "container", "y": 0, "yanchor": "bottom", "font": {"size": 11}}
    frame = {"margin": {"l": 55, "r": 20, "t": 25, "b": 45}, "showlegend": len(named) > 1, "legend": legend}
    return {"title": title, "data": traces, "layout": frame | layout}


def figure(
    title: str, traces: list[Trace], x_label: str, y_label: str, log_y: bool = False, most_named: int = _MAX_LEGEND
) -> Figure:
    x, y = ({"title": {"text": _text(label)}, "automargin": True} for label in (x_label, y_label))
    scales = {"type": "log", "exponentformat": "power"} if log_y else {}
    return _figure(title, traces, {"xaxis": x, "yaxis": y | scales}, most_named)


def ternary(title: str, names: Sequence[str], traces: list[Trace]) -> Figure:
    axes = {f"{axis}axis": {"title": {"text": _text(name)}} for axis, name in zip("abc", names, strict=True)}
    return _figure(title, traces, {"ternary": axes | {"sum": 1}, "margin": {"l": 60, "r": 60, "t": 45, "b": 80}})


def as_script_data(value: Any) -> str:
    """JSON that cannot close the script element which holds it."""
    return orjson.dumps(value, option=orjson.OPT_SERIALIZE_NUMPY).decode().replace("<", "\\u003c")
