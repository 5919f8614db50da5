"""The figures of plots.py on paper: drawn by Matplotlib, as PNG, SVG or PDF."""

import html
import io
import textwrap
from collections.abc import Iterable
from typing import Any

import matplotlib
import numpy as np
import orjson
from matplotlib.axes import Axes
from matplotlib.figure import Figure as Sheet
from matplotlib.ticker import LogLocator, NullFormatter, ScalarFormatter

from thermobench._arrays import Array
from thermobench.report.plots import Figure, Trace

# The width of a thesis's text, in inches.
_WIDTH, _PIXELS_PER_INCH, _DPI = 6.3, 100, 300
_STYLE: Any = {"font.size": 9, "pdf.fonttype": 42, "svg.hashsalt": "thermobench", "axes.formatter.useoffset": False}
_UNDATED: dict[str, dict[str, Any]] = {"pdf": {"CreationDate": None}, "svg": {"Date": None}, "png": {}}
_DASHES = {"solid": "-", "dash": "--", "dot": ":", "dashdot": "-."}
_MARKERS = {
    **{"circle": "o", "square": "s", "diamond": "D", "triangle-up": "^", "triangle-down": "v", "star": "*"},
    **{"pentagon": "p", "hexagon": "h", "hexagram": "*", "hourglass": "d", "x": "X"},
    **{"x-thin": "x", "cross-thin": "+", "y-up": "2", "y-down": "1"},
}
_CORNERS = np.array([[0.5, np.sqrt(0.75)], [0, 0], [1, 0]])


def _text(text: str) -> str:
    """Matplotlib would read what stands between dollar signs as a formula."""
    return html.unescape(text).replace("$", r"\$")


def _numbers(values: Any) -> Array:
    return np.array(values, dtype=float)


def _shade(color: str) -> Any:
    if color.startswith("rgba"):
        *rgb, alpha = map(float, color[5:-1].split(","))
        return (*(part / 255 for part in rgb), alpha)
    return color


def _label(trace: Trace) -> str | None:
    return _text(trace["name"]) if trace.get("showlegend", True) and trace["name"] else None


def _positions(trace: Trace, layout: dict[str, Any]) -> tuple[Array, Array]:
    if trace.get("type") == "scatterternary":
        x, y = (_numbers([trace[corner] for corner in "abc"]).T @ _CORNERS).T
        return x, y
    categories = layout["yaxis"].get("categoryarray")
    return _numbers(trace["x"]), _numbers([categories.index(one) for one in trace["y"]] if categories else trace["y"])


def _draw_markers(axes: Axes, x: Array, y: Array, trace: Trace) -> None:
    marker, label = trace.get("marker", {}), None if "lines" in trace["mode"] else _label(trace)
    if isinstance(marker.get("color"), list):
        dots = axes.scatter(x, y, c=_numbers(marker["color"]), marker="h", s=90)
        axes.figure.colorbar(dots, ax=axes, label=label, shrink=0.7)
        return
    shade = marker.get("color", trace.get("line", {}).get("color", "#d55e00"))
    symbols = np.broadcast_to(marker.get("symbol", "circle"), len(x))
    for symbol in dict.fromkeys(symbols.tolist()):
        at, face = symbols == symbol, "none" if symbol.endswith("-open") else shade
        style = {"marker": _MARKERS[symbol.removesuffix("-open")], "markersize": 0.65 * marker.get("size", 6)}
        axes.plot(x[at], y[at], linestyle="", color=shade, markerfacecolor=face, label=label, **style)
        label = None


def _draw_heat_map(axes: Axes, trace: Trace) -> None:
    cells = axes.imshow(_numbers(trace["z"]), cmap="cividis", vmin=trace["zmin"], vmax=trace["zmax"], aspect="auto")
    axes.figure.colorbar(cells, ax=axes, label=trace["colorbar"]["title"]["text"], extend="max")
    axes.set_xticks(range(len(trace["x"])), map(_text, trace["x"]), rotation=50, ha="right", rotation_mode="anchor")


def _draw(axes: Axes, trace: Trace, layout: dict[str, Any]) -> None:
    if trace.get("type") == "heatmap":
        _draw_heat_map(axes, trace)
        return
    (x, y), line = _positions(trace, layout), trace.get("line", {})
    if "fill" in trace:
        known = np.isfinite(x + y)
        axes.fill(x[known], y[known], color=_shade(trace["fillcolor"]), linewidth=0, label=_label(trace))
        return
    if "lines" in trace["mode"]:
        dash, width = _DASHES[line.get("dash", "solid")], 0.8 * line["width"]
        axes.plot(x, y, linestyle=dash, linewidth=width, color=_shade(line["color"]), label=_label(trace))
    if bars := trace.get("error_x"):
        axes.hlines(y, x - _numbers(bars["arrayminus"]), x + _numbers(bars["array"]), color=bars["color"])
    if "markers" in trace["mode"]:
        _draw_markers(axes, x, y, trace)


def _frame_ternary(axes: Axes, layout: dict[str, Any]) -> None:
    for place, corner in enumerate("abc"):
        apex, left, right = np.roll(_CORNERS, -place, axis=0)
        for share in np.arange(0, 1, 0.2):
            ends = share * apex + (1 - share) * np.array([left, right])
            axes.plot(*ends.T, color="#ccc" if share else "black", linewidth=0.7, zorder=0)
            if share:
                axes.annotate(f"{share:.1f}", tuple(ends[0] + 0.07 * (left - right)), ha="center", va="center", size=7)
        name, above = _text(layout[f"{corner}axis"]["title"]["text"]), 0.05 if corner == "a" else -0.1
        axes.annotate(name, (apex[0], apex[1] + above), ha="center", annotation_clip=False)
    axes.set(aspect="equal", xlim=(-0.12, 1.12), ylim=(-0.13, 0.97))
    axes.set_axis_off()


def _frame(axes: Axes, layout: dict[str, Any]) -> None:
    for name, axis in (("x", axes.xaxis), ("y", axes.yaxis)):
        given = layout[f"{name}axis"]
        is_log = given.get("type") == "log"
        axes.set(**{f"{name}label": _text(given["title"]["text"])}, **({f"{name}scale": "log"} if is_log else {}))
        if is_log and given.get("dtick") == "D2":
            axis.set_major_locator(LogLocator(subs=(1, 2, 5)))
            axis.set_major_formatter(ScalarFormatter() if name == "y" else "{x:g}")
            axis.set_minor_formatter(NullFormatter())
        if labels := given.get("categoryarray", given.get("ticktext")):
            axis.set_ticks(range(len(labels)), list(map(_text, labels)))
        if "range" in given:
            axes.set(**{f"{name}lim": 10 ** _numbers(given["range"]) if is_log else given["range"]})
        elif given.get("rangemode") == "tozero":
            axes.set(**{f"{name}lim": (0, None)})


def printed(plot: Figure, formats: Iterable[str], with_title: bool = True) -> dict[str, bytes]:
    """The figure in each format. A thesis gives its own captions, and so wants no title."""
    plot = orjson.loads(orjson.dumps(plot, option=orjson.OPT_SERIALIZE_NUMPY))
    layout, files = plot["layout"], {}
    with matplotlib.rc_context(_STYLE):
        sheet = Sheet((_WIDTH, plot.get("height", 430) / _PIXELS_PER_INCH), layout="constrained")
        axes = sheet.subplots()
        for trace in plot["data"]:
            _draw(axes, trace, layout)
        if "ternary" in layout:
            _frame_ternary(axes, layout["ternary"])
        else:
            _frame(axes, layout)
        if with_title:
            sheet.suptitle(textwrap.fill(plot["title"].replace("$", r"\$"), 85), fontsize=9)
        if layout["showlegend"] and (labels := axes.get_legend_handles_labels()[1]):
            columns = max(1, min(3, 105 // (6 + max(map(len, labels)))))
            sheet.legend(loc="outside lower center", ncols=columns, frameon=False, fontsize=8)
        for form in formats:
            sheet.savefig(buffer := io.BytesIO(), format=form, dpi=_DPI, metadata=_UNDATED[form])
            files[form] = buffer.getvalue()
            # The layout holds for the other formats too, and takes as long as the drawing.
            sheet.set_layout_engine("none")
    return files
