"""How much one more paper would narrow the band of each compound, range by range."""

from collections.abc import Iterable
from itertools import pairwise

import numpy as np
import pandas as pd

from thermobench._arrays import Array
from thermobench._units import ATM
from thermobench.chemistry.acylglycerols import is_common
from thermobench.curate.curves.errors import paper_error
from thermobench.models.base import Substance
from thermobench.models.solids.solid import Solid
from thermobench.models.vapor_pressure.liquid_curve import LiquidCurve

# Roughly where effusion, transpiration, static cells and ebulliometers work.
_PRESSURES = (0.1, 10.0, 1e3, ATM)
_ROOM_K, _HOTTEST_K, _SHORTEST_K = 293.15, 553.15, 15.0


def _ends(curve: LiquidCurve, solid: Solid | None) -> Array:
    """Of the ranges, in K. A volatile liquid is measured below room temperature, down to 1 kPa or until it freezes."""
    t = np.nan_to_num(curve.temperature(np.array(_PRESSURES)), nan=_HOTTEST_K)
    coldest = min(_ROOM_K, max(t[2], solid.melting_point.value if solid else 0.0))
    return np.clip(t, coldest, min(_HOTTEST_K, curve.tc))


def measure_next(substances: Iterable[Substance]) -> pd.DataFrame:
    rows = []
    for compound, curve, solid in ((one.compound, one.curve, one.solid) for one in substances if one.curve):
        ends = _ends(curve, solid)
        named = {"compound_id": compound.compound_id, "compound": compound.name, "shorthand": compound.shorthand}
        for low, high in (span for span in pairwise(ends) if span[1] - span[0] >= _SHORTEST_K):
            t = np.linspace(low, high, 9)
            now, new = curve.ln_uncertainty(t), 1.96 * paper_error(curve.ln_p(t))
            rows.append(
                named
                | {
                    "in_oils": is_common(compound),
                    "t_min_k": low,
                    "t_max_k": high,
                    "p_min_pa": curve(low),
                    "p_max_pa": curve(high),
                }
                | {"band_pct": 100 * now.mean(), "band_after_pct": 100 * (now * new / np.hypot(now, new)).mean()}
            )
    return pd.DataFrame(rows)
