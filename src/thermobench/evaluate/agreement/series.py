"""Compare every row of some tables with our answers, series by series, and say why one disagrees."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from thermobench._arrays import Array, Indices, Mask
from thermobench._errors import DomainError
from thermobench.chemistry.compound import SYSTEM_JOINER, Compound
from thermobench.curate.curves.causes import CONTRADICTED
from thermobench.curate.slips import SCALE_SLIPS
from thermobench.evaluate.agreement.beside import BANDS_TOLERATED, Beside, Cause, Known
from thermobench.evaluate.agreement.mixtures import OF_MIXTURES
from thermobench.evaluate.agreement.pure import OF_PURE_COMPOUNDS
from thermobench.models.base import Substance
from thermobench.properties.blend import Blend

COMPARED_TABLES = (*OF_PURE_COMPOUNDS, *OF_MIXTURES)
_EXCHANGED = "exchanged", "it would agree with the two components exchanged: are their names in the wrong order?"


@dataclass(frozen=True)
class Series:
    """Some values of one source and subject, beside ours. One that stands alone is a series of one."""

    table: str
    subject: str
    grade: str | None
    file: str
    what: str
    rows: Indices
    # For each row, as `Beside.misses`.
    misses: Array
    # For `check`'s table: its typical value, with ours and the band there. Empty if none is compared.
    typical: Mapping[str, float | str]
    # The rows to look at, with the likely cause.
    flags: Sequence[tuple[int, Cause]] = ()

    @property
    def is_compared(self) -> Mask:
        return ~np.isnan(self.misses)


def _typical(beside: Beside, at: Indices) -> dict[str, float | str]:
    """The point with the median deviation."""
    one = at[np.argsort(beside.deviations[at])[at.size // 2]]
    value, ours, band = (
        float(np.broadcast_to(part, beside.value.shape)[one]) for part in (beside.value, beside.ours, beside.band)
    )
    is_positive = beside.is_ratio or beside.unit in ("K", "g/mol")
    return {
        "deviation_pct": 100 * (value / ours - 1) if is_positive else np.nan,
        "band_pct": 100 * band / (1 if beside.is_ratio else ours) if is_positive else np.nan,
        "value": value,
        "ours": ours,
        "unit": beside.unit,
    }


def _cause(beside: Beside, at: Indices, subject: str) -> Cause:
    if beside.diagnose:
        return beside.diagnose(at)
    typical = _typical(beside, at)
    value, ours, unit = float(typical["value"]), float(typical["ours"]), f" {beside.unit}".rstrip()
    seen = f"the {beside.what} of {subject} is {value:.5g}{unit} here, and we have {ours:.5g}{unit}"
    allowed = BANDS_TOLERATED * float(typical["band_pct"]) / 100
    for shift, cause in SCALE_SLIPS if beside.unit == "K" else ():
        if abs((value + shift) / ours - 1) < allowed:
            return "temperature_scale", f"{seen}: {cause}?"
    decades = np.log10(value / ours) if value * ours > 0 else 0.0
    if round(decades) and abs(decades - round(decades)) * np.log(10) < min(allowed, 0.3):
        return "unit", f"{seen}: a wrong unit, by a factor of {10.0 ** round(decades):g}?"
    return CONTRADICTED, f"{seen}: a typing slip, another compound, or a wrong unit?"


def _besides(table: str, rows: pd.DataFrame, components: Sequence[Substance], known: Known) -> list[Beside]:
    """What we cannot answer is one entry for each row, with nothing beside it."""
    found: list[Beside] = []
    try:
        with np.errstate(all="ignore"):
            if table in OF_MIXTURES:
                found.extend(OF_MIXTURES[table](rows, Blend(components, known.defaults)))
            else:
                found.extend(OF_PURE_COMPOUNDS[table](rows, components[0], known))
    except DomainError:
        rest = ~np.any([np.isfinite(one.value) for one in found], axis=0) | (table == "constants")
        found.append(Beside(table.replace("_", " "), "", np.where(rest, np.ones(len(rows)), np.nan), np.nan, np.nan))
    return found


def _agrees(misses: Array) -> bool:
    return bool((~np.isnan(misses)).any() and np.nanmedian(misses) <= 1)


def _fits_exchanged(table: str, rows: pd.DataFrame, components: Sequence[Substance], known: Known) -> bool:
    if len(components) != 2:
        return False
    given = [one for one in _besides(table, rows, components[::-1], known) if np.isfinite(one.value).any()]
    return all(_agrees(one.misses) for one in given)


def _of_subject(table: str, rows: pd.DataFrame, components: Sequence[Substance], known: Known) -> Iterator[Series]:
    subject, curve = SYSTEM_JOINER.join(one.compound.name for one in components), components[0].curve
    grade = curve.grade if curve and table not in OF_MIXTURES else None
    sources = rows.groupby(["file", "source_id", "dataset"], dropna=False, sort=False).indices.values()
    files, lines = rows["file"].array, rows["row"].fillna(0).to_numpy(np.int64)
    for beside in _besides(table, rows, components, known):
        misses, is_given = beside.misses, ~np.isnan(beside.value)
        for places in sources if beside.is_series else np.arange(len(rows))[:, None]:
            if not (at := places[is_given[places]]).size:
                continue
            compared, flags = at[~np.isnan(misses[at])], list[tuple[int, Cause]]()
            if compared.size and not _agrees(misses[compared]):
                is_exchanged = _fits_exchanged(table, rows.iloc[compared], components, known)
                flags = [(lines[compared].min(), _EXCHANGED if is_exchanged else _cause(beside, compared, subject))]
            elif compared.size:
                flags = [(lines[one], _cause(beside, np.array([one]), subject)) for one in beside.strays(compared)]
            typical = _typical(beside, compared) if compared.size else {}
            yield Series(table, subject, grade, files[at[0]], beside.what, lines[at], misses[at], typical, flags)


def _subjects(rows: pd.DataFrame) -> Mapping[tuple[str, ...], Indices]:
    """The places of the rows with the same components in the same order."""
    if "compound_ids" in rows:
        by_id = rows.groupby("system_id").indices
        return {tuple(rows["compound_ids"].iloc[at[0]]): at for at in by_id.values()}
    slots = [name for name in rows if name.startswith("compound_id")]
    by_ids = rows.groupby(slots, dropna=False).indices
    return {tuple(rows[slots].iloc[at[0]].dropna()): at for at in by_ids.values()}


def compare_with_answers(
    tables: Mapping[str, pd.DataFrame], compounds: Mapping[str, Compound], known: Known
) -> Iterator[Series]:
    """The `tables` have the columns of their schemas."""
    subjects = {name: _subjects(tables[name]) for name in COMPARED_TABLES if name in tables and len(tables[name])}
    ids = sorted({key for of_table in subjects.values() for keys in of_table for key in keys})
    # Compounds that the database lacks are evaluated much sooner together.
    substances = dict(zip(ids, known.substances([compounds[key] for key in ids], with_profiles=True), strict=True))
    for name, of_table in subjects.items():
        for keys, at in of_table.items():
            yield from _of_subject(name, tables[name].iloc[at], [substances[key] for key in keys], known)
