"""Rows of the curated tables as the objects that models take. It imports little, as every answer waits for it."""

import math
from typing import Any

import numpy as np
import pandas as pd
import pyarrow as pa

from thermobench.chemistry import handbook
from thermobench.chemistry.compound import Compound
from thermobench.curate.schemas.pure import CONSTANT_NAMES
from thermobench.models.base import Constant, ParameterTable
from thermobench.models.vapor_pressure.liquid_curve import LiquidCurve

Constants = dict[str, Constant]
# Each constant's column, and how the columns that describe it begin.
_STEMS = {
    name: name.removesuffix("_k").removesuffix("_pa")
    for name in (*CONSTANT_NAMES, "dipole_debye", "volume_m3_mol", "flash_point_k", "melting_point_k")
}


def _rows(table: pd.DataFrame) -> list[dict[str, Any]]:
    """Several times as quick as `to_dict` on a table with texts. An empty text is None."""
    columns = [
        pa.array(values).to_pylist() if values.dtype == "str" else values.tolist() for _, values in table.items()
    ]
    names = table.columns.tolist()
    return [dict(zip(names, row, strict=True)) for row in zip(*columns, strict=True)]


def compounds_by_id(compounds: pd.DataFrame) -> dict[str, Compound]:
    rows = _rows(compounds[["compound_id", "name", "inchikey", "smiles", "cas"]].astype("str"))
    return {row["compound_id"]: Compound(row["name"], row["inchikey"], row["smiles"], row["cas"]) for row in rows}


def _constants(row: dict) -> Constants:
    known = {}
    for name, stem in _STEMS.items():
        if math.isfinite(row.get(name, math.nan)):
            source = row.get(f"{stem}_source", "handbook")
            origin = "estimated" if source.endswith("(calculated)") else "measured"
            # These tables do not say which of their flash points were measured.
            origin = row.get(f"{stem}_origin", "handbook" if source in handbook.FLASH_POINT_TABLES else origin)
            known[name] = Constant(row[name], origin, source, bool(row.get(f"{stem}_from_curve")))
    return known


def constants_by_id(table: pd.DataFrame) -> dict[str, Constants]:
    return {row["compound_id"]: _constants(row) for row in _rows(table)}


def liquid_curves_by_id(table: pd.DataFrame) -> dict[str, LiquidCurve]:
    def span(low: float, high: float) -> tuple[float, float] | None:
        return (low, high) if low > 0 else None

    return {
        row.compound_id: LiquidCurve(
            (row.a, row.b, row.c, row.d, row.e),
            row.tc_k,
            row.t_low_k,
            (tuple(np.asarray(row.band_t_k).tolist()), tuple(np.divide(row.band_pct, 100).tolist())),
            span(row.evidence_min_k, row.evidence_max_k),
            span(row.t_min_k, row.t_max_k),
            row.tc_origin,
            row.grade,
            row.rests_on,
            row.warning if isinstance(row.warning, str) else "",
            int(row.n_enthalpies),
        )
        for row in table.itertuples()
    }


def fitted_tables(stored: pd.DataFrame) -> dict[str, ParameterTable]:
    return {
        f"{model}/{name}": {row.parameter: {"value": row.value} for row in rows.sort_values("parameter").itertuples()}
        for (name, model), rows in stored.groupby(["property", "model"], observed=True)
    }
