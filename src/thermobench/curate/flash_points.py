"""Verdicts on the measured flash points of pure liquids, which would otherwise take the place of a handbook's."""

from collections.abc import Mapping
from contextlib import suppress

import numpy as np
import pandas as pd

from thermobench._errors import DomainError
from thermobench.chemistry import handbook
from thermobench.curate.screening import judge
from thermobench.curate.stored import compounds_by_id, liquid_curves_by_id
from thermobench.models.base import Substance
from thermobench.models.flash_point.pure import PURE_FLASH_ERROR_K, estimated_flash_point

# From an error that nine in ten stay within to three standard deviations.
_TOLERATED = 3 / 1.645


def _objection(value: float, substance: Substance) -> str | None:
    """It takes two to overrule a measurement: the handbook, and the vapor pressure siding with it."""
    listed, source = handbook.flash_point(substance.compound.cas) or (np.nan, "")
    if abs(value - listed) > _TOLERATED * PURE_FLASH_ERROR_K["handbook"]:
        with suppress(DomainError):
            estimate = estimated_flash_point(substance).value
            if abs(estimate - listed) < abs(estimate - value):
                others = f"{source} has {listed:.0f} K, and its vapor pressure suggests {estimate:.0f} K"
                return f"a flash point of {value:.0f} K is doubted: {others}"
    return None


def with_flash_verdicts(tables: Mapping[str, pd.DataFrame]) -> pd.DataFrame:
    """The screened `flash_point`, judged by the `liquid_curves` of the `compounds`."""
    frame, reasons = tables["flash_point"], {}
    pure = frame[(frame["compound_ids"].map(len) == 1) & (frame["status"] == "accepted")]
    named, fitted = (
        rows[rows["compound_id"].isin(pure["system_id"])] for rows in (tables["compounds"], tables["liquid_curves"])
    )
    compounds, curves = compounds_by_id(named), liquid_curves_by_id(fitted)
    for at, key, value in pure[["system_id", "flash_point_k"]].itertuples():
        if key in compounds and key in curves:
            reasons[at] = _objection(value, Substance(compounds[key], curve=curves[key]))
    found = pd.Series(reasons, dtype="str").reindex(frame.index)
    return judge(frame, found.notna(), "outlier", found)
