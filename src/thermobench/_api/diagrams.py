"""The diagrams that `plot` draws: our answer as lines, with the database's measurements on it."""

from pathlib import Path

import numpy as np
import pandas as pd

from thermobench._api.compositions import Feed, sweep
from thermobench._api.session import Session
from thermobench._api.states import States
from thermobench._arrays import Array
from thermobench._errors import InputError
from thermobench.chemistry.compound import SYSTEM_JOINER
from thermobench.models.mixtures.liquid_liquid import miscibility_gap
from thermobench.properties.blend import Blend
from thermobench.report import plots
from thermobench.report.plot_files import save_plot

# Measurements this near the diagram's temperature, or this share of its pressure, are drawn on it.
_NEAR_K, _NEAR_SHARE = 0.5, 0.015
_NEAR_TIE_LINE_K = 5.0
# Dense at the ends, where a phase boundary is steep.
_BINARY = 0.5 - 0.5 * np.cos(np.linspace(0, np.pi, 161))


def _ids(feed: Feed) -> list[str]:
    if len(feed.names) not in (2, 3):
        raise InputError("a diagram is drawn for two or three components")
    return [one.compound.compound_id for one in feed.components]


def _measured(session: Session, table: str, ids: list[str]) -> pd.DataFrame:
    rows = session.read(table, system_id=SYSTEM_JOINER.join(sorted(ids)), status="accepted")
    return rows if len(rows) else pd.DataFrame(columns=["temperature_k", "pressure_pa", "source_id"])


def _fractions(rows: pd.DataFrame, ids: list[str], column: str) -> Array:
    """In the order of `ids`, whatever each paper's. `column` is as in "x{}_a"."""
    found = np.zeros((len(rows), len(ids)))
    for slot in range(1, len(ids) + 1) if len(rows) else ():
        found[np.arange(len(rows)), rows[f"compound_id_{slot}"].map(ids.index)] = rows[column.format(slot)]
    return found


def _model_at(states: States, t: Array) -> str:
    which, models = states.blend.choice.labels(t[np.isfinite(t)])
    return " and ".join(models[at] for at in np.unique(which))


def draw_boiling(states: States, path: Path) -> None:
    """T-x-y or P-x-y for each pressure or temperature; for three components, a map of the bubble point."""
    ids, names, system = _ids(states.feed), states.feed.names, states.blend.system()
    is_isobaric = np.isnan(states.t).all()
    fixed, free, unit, label = (
        ("pressure_pa", "temperature_k", "Pa", "T/K") if is_isobaric else ("temperature_k", "pressure_pa", "K", "P/Pa")
    )
    given = np.column_stack([_BINARY, 1 - _BINARY]) if len(names) == 2 else sweep(3)
    x, measured, traces = given @ states.feed.moles, _measured(states.session, "bubble_point", ids), []
    levels = np.unique(states.p if is_isobaric else states.t)[: None if len(names) == 2 else 1]
    for number, level in enumerate(levels):
        found = (system.bubble_temperature if is_isobaric else system.bubble_pressure)(x, np.full(len(x), level))
        values, shade, at = found.t if is_isobaric else found.p, plots.color(number), f"{level:.7g} {unit}"
        near = measured[(measured[fixed] - level).abs() <= (_NEAR_SHARE * level if is_isobaric else _NEAR_K)]
        if len(names) == 3:
            traces.append(plots.ternary_points(given, label, values=values))
            traces += [plots.ternary_points(_fractions(near, ids, "x{}"), "measured")] if len(near) else []
            continue
        traces.append(plots.line(given[:, 0], values, f"liquid at {at}", shade))
        traces.append(plots.line(found.y @ (states.feed.moles[0] > 0), values, f"vapor at {at}", shade, "dash"))
        for column, phase, symbol in (
            (("x{}", "liquid", "circle"), ("y{}", "vapor", "triangle-up-open")) if len(near) else ()
        ):
            first = _fractions(near, ids, column)[:, 0]
            traces.append(plots.points(first, near[free], f"measured {phase}", shade, near["source_id"], symbol))
    title = f"{SYSTEM_JOINER.join(names)}, by {_model_at(states, found.t)}"
    if len(names) == 3:
        save_plot(plots.ternary(f"Bubble points at {at} of {title}", names, traces), path)
    else:
        save_plot(plots.figure(title, traces, f"mole fraction of {names[0]}", label), path)


def _binary_gap(states: States, ids: list[str]) -> plots.Figure:
    measured = _measured(states.session, "binodal", ids)
    known = [*states.t, *measured["temperature_k"]]
    t = np.linspace(min(known) - 20, max(known) + 30, 120)
    gap = miscibility_gap(states.blend.choice.liquid.ln_gamma, t).richer_first()
    edges = np.where(gap.splits, [gap.second[:, 0], gap.first[:, 0]], np.nan)
    traces = [plots.line(edge, t, name) for edge, name in zip(edges, ("two liquids between these", ""), strict=True)]
    first = _fractions(measured, ids, "x{}")[:, 0]
    traces.append(plots.points(first, measured["temperature_k"], "measured", plots.color(0), measured["source_id"]))
    title = f"The two liquids of {SYSTEM_JOINER.join(states.feed.names)}, by {_model_at(states, t)}"
    return plots.figure(title, traces, f"mole fraction of {states.feed.names[0]}", "T/K")


def _ternary_gap(states: States, ids: list[str]) -> plots.Figure:
    t, feeds = states.t[0], sweep(3, 14)
    found = states.blend.liquids(feeds, np.full(len(feeds), t))
    traces = [plots.tie_lines(found.first[found.splits], found.second[found.splits], "calculated", "#777")]
    measured = _measured(states.session, "tie_line", ids)
    near = measured[(measured["temperature_k"] - t).abs() <= _NEAR_TIE_LINE_K]
    first, second = (_fractions(near, ids, column) for column in ("x{}_a", "x{}_b"))
    traces.append(plots.tie_lines(first, second, f"measured within {_NEAR_TIE_LINE_K:g} K", plots.color(1)))
    title = f"Tie lines at {t:.5g} K in mole fractions, by {_model_at(states, states.t[:1])}"
    return plots.ternary(title, states.feed.names, traces)


def draw_liquids(states: States, path: Path) -> None:
    ids = _ids(states.feed)
    if len(ids) != len(states.feed.names):
        raise InputError("a diagram of two liquids is drawn for pure compounds, not for an oil or a fuel")
    save_plot((_binary_gap if len(ids) == 2 else _ternary_gap)(states, ids), path)


def draw_flash_points(session: Session, feed: Feed, t: Array, title: str, basis: str, path: Path) -> None:
    if len(t) == 1:
        raise InputError("a plot needs a sweep: name two or three components without their fractions")
    ids = _ids(feed)
    measured = _measured(session, "flash_point", ids) if len(ids) == len(feed.names) else ()
    if len(feed.names) == 3:
        figure = plots.ternary(title, feed.names, [plots.ternary_points(feed.given, "flash point/K", values=t)])
    else:
        traces = [plots.line(feed.given[:, 0], t, "calculated")]
        if isinstance(measured, pd.DataFrame) and len(measured):
            moles = np.vstack(measured["mole_fractions"])[:, sorted(ids).index(ids[0])]
            first = np.interp(moles, feed.x[:, 0], feed.given[:, 0])
            traces.append(
                plots.points(first, measured["flash_point_k"], "measured", plots.color(0), measured["source_id"])
            )
        figure = plots.figure(title, traces, f"{basis} fraction of {feed.names[0]}", "flash point/K")
    save_plot(figure, path)


def draw_liquidus(session: Session, feed: Feed, blend: Blend, path: Path) -> None:
    if len(feed.names) != 2:
        raise InputError("a liquidus is drawn for two components")
    found = blend.freezing_points(np.column_stack([_BINARY, 1 - _BINARY]) @ feed.moles)
    traces = []
    for number, at in enumerate(np.unique(found.solid[np.isfinite(found.t)])):
        name = f"{blend.components[at].compound.name} crystallizes"
        traces.append(plots.line(_BINARY, np.where(found.solid == at, found.t, np.nan), name, plots.color(number + 1)))
    ids = _ids(feed)
    if len(ids) == 2 and len(measured := _measured(session, "liquidus", ids)):
        first = _fractions(measured, ids, "x{}")[:, 0]
        traces.append(plots.points(first, measured["temperature_k"], "measured", plots.color(0), measured["source_id"]))
    title = f"Where {SYSTEM_JOINER.join(feed.names)} begins to freeze, by {blend.choice.model} with pure crystals"
    save_plot(plots.figure(title, traces, f"mole fraction of {feed.names[0]}", "T/K"), path)
