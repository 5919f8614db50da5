"""The verdicts that need no fit, alike for every table of measurements."""

from collections import defaultdict
from collections.abc import Callable, Mapping
from functools import cache
from typing import Any

import numpy as np
import pandas as pd

from thermobench._declarations import Kind, tables_of
from thermobench._units import ATM, MAX_PRESSURE
from thermobench.curate.decisions import Decision, apply_decisions, listed
from thermobench.curate.merge import (
    as_table,
    bookkeeping,
    describe_compounds,
    each_paper_once,
    merge,
    named_once,
    ranked_sources,
    value_keys,
)
from thermobench.curate.schemas import READ, TABLES
from thermobench.curate.schemas.columns import Table, Tables

# A flash point counts as atmospheric within this share of 1 atm.
_WEATHER = 0.05
# Runs a function of some compounds' rows, perhaps in parts and through a cache. It is given a name for the results,
# the function, its tables, of which the first lists the compounds, and all else that the results depend on.
PerCompound = Callable[[str, Callable[[Tables], Tables], Tables, Any], Tables]


def uncached(_name: str, function: Callable[[Tables], Tables], tables: Tables, _settings: Any) -> Tables:
    """The plain `PerCompound`. As from a cache, a table without rows is an empty frame."""
    ids = next(iter(tables.values()))["compound_id"].unique()
    own = {name: rows[rows["compound_id"].isin(ids)] for name, rows in tables.items()}
    return defaultdict(pd.DataFrame, function(own) if len(ids) else {})


def judge(frame: pd.DataFrame, rows: pd.Series, status: str, reason: pd.Series | str) -> pd.DataFrame:
    """Give a status to those of the rows that are still accepted. A curator's pin protects a row from `outlier`."""
    rows = rows.reindex(frame.index, fill_value=False) & (frame["status"] == "accepted")
    if status == "outlier":
        rows &= frame["decision"] != "pin"
    return frame.assign(status=frame["status"].mask(rows, status), reason=frame["reason"].mask(rows, reason))


def _at_usual_pressure(frame: pd.DataFrame, table: Table) -> pd.DataFrame:
    """These values are compared with models that know nothing of pressure."""
    if table.name == "flash_point":
        is_far = (frame["pressure_pa"] / ATM - 1).abs() > _WEATHER
        return judge(frame, is_far, "not_refined", "not at atmospheric pressure")
    return judge(frame, frame["pressure_pa"] > MAX_PRESSURE, "not_refined", "above 1 MPa: a compressed liquid")


def _originals(frame: pd.DataFrame, table: Table) -> pd.Series:
    """For each accepted row that repeats another, that one's source.

    Of equal values, a pinned one stays, else a measured one, else that of the first paper by its identifier.
    """
    keys = value_keys(frame.loc[frame["status"] == "accepted", list(table.identity)], table.identity)
    precedence = ["decision", "origin", "source_id", "point_id"]
    equal = frame.loc[keys.index[keys.duplicated(keep=False)], precedence]
    ranked = equal.sort_values(precedence, ascending=[True, False, True, True])
    first = ranked["source_id"].groupby(keys[ranked.index], sort=False).transform("first").astype("str")
    return first[keys[ranked.index].duplicated()].reindex(frame.index)


def screen(frame: pd.DataFrame, table: Table) -> pd.DataFrame:
    """Excluded rows, then repeats, then calculated values. What is left is accepted until a fit says otherwise."""
    frame = frame.assign(
        status=pd.Series("accepted", frame.index, dtype="str").mask(frame["decision"] == "exclude", "excluded")
    )
    if "pressure_pa" in frame and "pressure_pa" not in table.identity and table.name not in tables_of(Kind.LIQUID):
        frame = _at_usual_pressure(frame, table)
    originals = _originals(frame, table)
    frame = judge(frame, originals.notna(), "duplicate", "repeats a value of " + originals)
    return judge(frame, frame["origin"] == "calculated", "not_refined", "calculated, not measured")


@cache
def _empty(table: Table) -> pd.DataFrame:
    return table.conform(None)


def screened(
    read: Mapping[str, pd.DataFrame], decisions: list[Decision], per_compound: PerCompound = uncached
) -> Tables:
    """From what the readers gave to tables with every verdict that needs no fit."""
    named = named_once(read.get("compounds", pd.DataFrame()))
    described = per_compound("identities", describe_compounds, {"named": named}, None)
    tables = {name: TABLES[name].conform(described[name]) for name in ("compounds", "compound_names")}
    sources, compounds = ranked_sources(read.get("sources")), tables["compounds"]
    merged, counts = [], np.zeros(len(decisions), int)
    tables |= {table.name: _empty(table).copy(deep=False) for table in READ}
    for table in (table for table in READ if table.name in read):
        merged.append(merge(table, read[table.name], sources, compounds))
        rows = merged[-1][table.name]
        if table.identity and len(rows):
            marked, matched = apply_decisions(table.name, rows, decisions, compounds)
            rows, counts = screen(marked, table), counts + np.array(matched, int)
        tables[table.name] = table.sorted(rows)
    tables |= {name: as_table(name, read.get(name), compounds) for name in ("handbook_curves", "handbook_liquids")}
    tables |= {"decisions": listed(decisions, counts.tolist()), "sources": each_paper_once(sources)}
    # Of a paper in several files, the richest stands for it.
    surveyed = TABLES["surveyed"].conform(read.get("surveyed"))
    tables["surveyed"] = surveyed.merge(tables["sources"][["source_id", "file"]].astype("str"))
    return tables | bookkeeping(read, merged)
