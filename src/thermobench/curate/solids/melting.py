"""Each compound's melting point, enthalpy of fusion and changes between crystals, from all its sources."""

from collections import defaultdict
from collections.abc import Callable, Iterator, Mapping, Sequence
from functools import cache
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from thermobench._cells import row_dicts
from thermobench.chemistry.series import ALKANE, member_of
from thermobench.curate.merge import as_table
from thermobench.curate.schemas.columns import Tables
from thermobench.curate.screening import judge
from thermobench.curate.solids.series import ENTROPY, MELTING_POINT, Series, chain_carbons
from thermobench.curate.stored import solid_row
from thermobench.ingest.handbooks import REFERENCE_EQUATIONS, SOURCE_PREFIX
from thermobench.ingest.reading import OF_THE_STABLE_CRYSTAL
from thermobench.models.solids import entropy
from thermobench.models.solids.solid import Known, Solid

Row = Mapping[str, Any]
# The melting points of the fatty compounds that have values of their own, for a workspace that has no database.
SHIPPED = Path(__file__).parent / "data" / "fatty_melting_points.csv"
# A source's standard deviation: in K, and as a share of the enthalpy. The Open Notebook gathers catalogs' values.
_OF_A_PAPER, _OF_A_HANDBOOK = (0.8, 0.05), (1.5, 0.05)
_BY_SOURCE = {REFERENCE_EQUATIONS: (0.05, 0.01), SOURCE_PREFIX + "open-notebook": (3.0, 0.1)}
# A value is wrong if it is this many standard deviations from the weighted median of all.
_OUTLIER_SIGMAS = 5.0
# A calorimeter does not tell a change this near below the melting point from the melting, so some papers add them.
_MERGED_K = 6.0
# Of the rule's enthalpy, two in three are within this share of the measured one (docs/benchmarks.md).
_RULE_ERROR = 0.3
# A series gives no melting point that is less sure than this.
_LARGEST_ERROR_K = 20.0
_NAMED_SOURCES = 3
_FROM_SOURCES, _SERIES = ("measured", "handbook"), "the rest of its fatty series"
_READ = ["compound_id", "change", "temperature_k", "enthalpy_j_mol", "source_id", "point_id", "decision"]
_UNITS = {"temperature_k": "K", "enthalpy_j_mol": "J/mol"}


def _error(row: Row, column: str) -> float:
    is_handbook = row["source_id"].startswith(SOURCE_PREFIX)
    in_kelvins, share = _BY_SOURCE.get(row["source_id"], _OF_A_HANDBOOK if is_handbook else _OF_A_PAPER)
    return in_kelvins if column == "temperature_k" else share * row[column]


def _agreed(rows: Sequence[Row], column: str, wrong: dict[str, str]) -> Known | None:
    """The weighted median of the values that agree. The others go into `wrong`, with the cause."""
    rows = [row for row in rows if row[column]]
    if not (rows := [row for row in rows if row["decision"] == "pin"] or rows):
        return None
    rows = sorted(rows, key=lambda row: (row[column], row["point_id"]))
    values, errors = np.array([row[column] for row in rows]), np.array([_error(row, column) for row in rows])
    if column != "temperature_k":
        # A share of each value itself would favor the lowest.
        errors *= np.median(values) / values
    # Between equals: a handbook's wrong melting point is mostly a derivative's, and a wrong enthalpy mostly a part.
    half = 0.5 + (-1e-9 if column == "temperature_k" else 1e-9)
    middle = np.searchsorted(np.cumsum(1 / errors), half * (1 / errors).sum())
    agrees = np.abs(values - values[middle]) <= _OUTLIER_SIGMAS * np.hypot(errors, errors[middle]) / np.sqrt(2)
    weights = agrees / errors**2
    shares = (np.cumsum(weights) - weights / 2) / weights.sum()
    value = float(np.interp(0.5, shares[agrees], values[agrees]))
    for row in (row for row, is_kept in zip(rows, agrees, strict=True) if not is_kept):
        wrong[row["point_id"]] = f"{row[column]:g} {_UNITS[column]} disagrees with the {value:.5g} of other sources"
    # Sources copy each other, so the result is taken to be no better than half of the best one.
    variance = max((1 + weights @ (values - value) ** 2) / agrees.sum(), 1.0) / weights.sum()
    error = max(np.sqrt(variance), errors[agrees].min() / 2, np.ptp(values) / 3 * (2 * agrees.sum() <= agrees.size))
    sources = sorted({rows[at]["source_id"] for at in np.flatnonzero(agrees)})
    origin = "handbook" if all(one.startswith(SOURCE_PREFIX) for one in sources) else "measured"
    more = f" and {len(sources) - _NAMED_SOURCES} more" * (len(sources) > _NAMED_SOURCES)
    return Known(value, float(error), origin, ", ".join(sources[:_NAMED_SOURCES]) + more)


def _changes(rows: Sequence[Row], melting_point: float) -> Iterator[tuple[float, float, Sequence[Row]]]:
    """Each change between crystals whose temperature and enthalpy are known, with its rows."""
    by_name = defaultdict(list)
    for row in rows:
        if not row["change"].endswith("liquid"):
            by_name[row["change"]].append(row)
    for own in by_name.values():
        t, enthalpy = ([row[column] for row in own if row[column]] for column in _UNITS)
        if t and enthalpy and np.median(t) < melting_point + _MERGED_K:
            yield float(np.median(t)), float(np.median(enthalpy)), own


def _own_values(rows: Sequence[Row], wrong: dict[str, str]) -> tuple[Known | None, Known | None, list[Any]]:
    """The melting point, the enthalpy of fusion, and the colder changes."""
    melting = [row for row in rows if row["change"] in OF_THE_STABLE_CRYSTAL]
    point = _agreed(melting, "temperature_k", wrong)
    merged, colder = defaultdict[str, float](float), []
    # A sample that melts elsewhere is impure, or another form.
    unsound = {row["source_id"] for row in melting if row["point_id"] in wrong}
    rows = [row for row in rows if row["source_id"] not in unsound]
    for t, enthalpy, own in _changes(rows, point.value) if point else ():
        if point and t < point.value - _MERGED_K:
            colder.append((t, enthalpy))
        else:
            merged.update({row["source_id"]: merged[row["source_id"]] + (row["enthalpy_j_mol"] or 0) for row in own})
    enthalpies = [row for row in rows if row["enthalpy_j_mol"] and row["change"].endswith("liquid")]
    stable = [row for row in enthalpies if row["change"] in OF_THE_STABLE_CRYSTAL]
    totals = [{**row, "enthalpy_j_mol": row["enthalpy_j_mol"] + merged[row["source_id"]]} for row in stable]
    # From a colder crystal, with no temperature, it is the sum of two changes that could not be told apart.
    sums = [row for row in enthalpies if row not in stable and not row["temperature_k"]]
    return (
        point,
        _agreed(sums if len(sums) > len(totals) / 2 and not colder else totals, "enthalpy_j_mol", wrong),
        sorted(colder),
    )


class FattySeries:
    """Fitted to rows of `melting_points`, with each compound's `smiles`. Only values from sources count."""

    def __init__(self, rows: pd.DataFrame) -> None:
        rows = rows.dropna(subset="smiles")
        members = rows["smiles"].map(member_of)
        rows = rows.assign(member=members).loc[[bool(one and one.kind != ALKANE) for one in members]]
        rows = rows[rows["melting_point_origin"].isin(_FROM_SOURCES)].sort_values("compound_id")
        values, errors = rows["melting_point_k"].to_numpy(float), rows["melting_point_error_k"].to_numpy(float)
        self._points = Series(MELTING_POINT, list(rows["member"]), values, errors)
        self._contradicted = set(rows.loc[self._points.is_outlier, "compound_id"])
        rows = rows[rows["fusion_enthalpy_origin"].isin(_FROM_SOURCES) & ~self._points.is_outlier]
        scale = rows["melting_point_k"].to_numpy(float) * [chain_carbons(one) for one in rows["member"]]
        values, errors = (rows[f"fusion_enthalpy{part}_j_mol"].to_numpy(float) / scale for part in ("", "_error"))
        self._entropies = Series(ENTROPY, list(rows["member"]), values, errors)

    def contradicts(self, compound_id: str) -> bool:
        return compound_id in self._contradicted

    def melting_point(self, smiles: str | None) -> Known | None:
        if not (member := member_of(smiles)) or member.kind == ALKANE:
            return None
        value, error = self._points.estimate(member)
        return Known(value, error, "series", _SERIES) if error < _LARGEST_ERROR_K else None

    def enthalpy(self, smiles: str | None, melting_point: float) -> Known | None:
        if not (member := member_of(smiles)) or member.kind == ALKANE:
            return None
        value, error = np.multiply(self._entropies.estimate(member), melting_point * chain_carbons(member)).tolist()
        return Known(value, error, "series", _SERIES) if error < _RULE_ERROR * value else None


@cache
def shipped_neighbors() -> pd.DataFrame:
    return pd.read_csv(SHIPPED, comment="#")


def _by_rule(smiles: str | None, melting_point: float, changes: Sequence[tuple[float, float]]) -> Known | None:
    """The rule gives the entropy of all the changes, of which the melting is taken to keep at least a fifth."""
    if not smiles:
        return None
    whole = entropy.fusion_entropy(smiles)
    of_melting = max(whole - sum(enthalpy / t for t, enthalpy in changes), whole / 5)
    return Known(of_melting * melting_point, _RULE_ERROR * whole * melting_point, "estimated", entropy.SOURCE)


def completed(
    smiles: str | None, point: Known | None, enthalpy: Known | None, changes: Sequence[Any], series: FattySeries
) -> Solid | None:
    """With what is missing from the series, and an enthalpy else by the rule. None if no melting point can be had."""
    if not (point := point or series.melting_point(smiles)):
        return None
    changes = [change for change in changes if change[0] < point.value]
    enthalpy = enthalpy or series.enthalpy(smiles, point.value) or _by_rule(smiles, point.value, changes)
    return Solid(point, enthalpy, tuple(changes)) if enthalpy else None


def _as_neighbors(own: Mapping[str, Any], smiles: Mapping[str, str | None]) -> pd.DataFrame:
    unknown = Known(np.nan, np.nan, "estimated", "")
    rows = [
        {"compound_id": key, "smiles": smiles[key]} | solid_row(Solid(point, enthalpy or unknown))
        for key, (point, enthalpy, _) in own.items()
        if point and member_of(smiles[key])
    ]
    return pd.DataFrame(rows, columns=["compound_id", "smiles", *solid_row(Solid(unknown, unknown))])


def melted(tables: Mapping[str, pd.DataFrame], neighbors: Callable[[], pd.DataFrame] | None = None) -> Tables:
    """`fusion` with its verdicts, and `melting_points`. The series are fitted to these compounds, or to `neighbors`."""
    fusion, compounds = tables["fusion"], tables["compounds"]
    smiles = {row["compound_id"]: row["smiles"] for row in row_dicts(compounds[["compound_id", "smiles"]])}
    by_compound, wrong = defaultdict(list), dict[str, str]()
    for row in row_dicts(fusion.loc[fusion["status"] == "accepted", _READ]):
        by_compound[row["compound_id"]].append(row)
    own = {key: _own_values(rows, wrong) for key, rows in by_compound.items()}
    series = FattySeries(neighbors() if neighbors else _as_neighbors(own, smiles))
    for key, (point, enthalpy, changes) in own.items():
        if (
            point
            and point.origin == "handbook"
            and series.contradicts(key)
            and (rival := series.melting_point(smiles[key]))
        ):
            cause = f"its melting point disagrees with the {rival.value:.0f} K of {_SERIES}"
            wrong |= {row["point_id"]: cause for row in by_compound[key] if row["temperature_k"]}
            own[key] = None, enthalpy, changes
    solids = {key: completed(smiles[key], *own.get(key, (None, None, [])), series) for key in smiles}
    reasons = fusion["point_id"].map(wrong).astype("str")
    fusion = judge(fusion, reasons.notna(), "outlier", reasons)
    is_unstable = fusion["change"].str.endswith("liquid") & ~fusion["change"].isin(OF_THE_STABLE_CRYSTAL)
    is_unstable &= fusion["temperature_k"].notna()
    rows = pd.DataFrame([{"compound_id": key} | solid_row(solid) for key, solid in solids.items() if solid])
    return {
        "fusion": judge(fusion, is_unstable, "not_refined", "the melting of a crystal that is not the stable one"),
        "melting_points": as_table("melting_points", rows, compounds),
    }
