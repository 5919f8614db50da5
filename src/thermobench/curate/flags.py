"""The flags table: all that was stored but looks wrong, for a curator to look at."""

from collections.abc import Mapping, Sequence

import pandas as pd

from thermobench._declarations import VAPOR_PRESSURE
from thermobench.curate.flash_points import with_flash_verdicts
from thermobench.curate.imported_curves import curve_flags
from thermobench.curate.merge import as_table
from thermobench.curate.model_inputs import measured_critical_points
from thermobench.curate.plausibility import implausible
from thermobench.curate.schemas import OF_PURE_COMPOUNDS, TABLES
from thermobench.curate.stored import liquid_curves_by_id


def imported_curve_flags(tables: Mapping[str, pd.DataFrame]) -> pd.DataFrame:
    return curve_flags(tables, liquid_curves_by_id(tables["liquid_curves"]))


def all_flags(judged: Mapping[str, pd.DataFrame], earlier: Sequence[pd.DataFrame]) -> pd.DataFrame:
    """The flags of earlier steps, with those of implausible series and of outliers among the other values."""
    critical = measured_critical_points(judged["model_inputs"])
    series = implausible(judged["vapor_pressure"], critical, phases=("solid",))
    outliers = [
        judged[name].query("status == 'outlier'").assign(kind=name, message=lambda rows: rows["reason"])
        for name in (*OF_PURE_COMPOUNDS, "fusion")
        if name != VAPOR_PRESSURE.table
    ]
    flashes = with_flash_verdicts(judged).query("status == 'outlier'")
    outliers.append(flashes.assign(kind="flash_point", message=flashes["reason"], compound_id=flashes["system_id"]))
    wrong = judged["property_evidence"].query("status == 'wrong'")
    outliers.append(wrong.assign(kind=wrong["property"], message=wrong["reason"]))
    flags = pd.concat(map(TABLES["flags"].conform, (*earlier, series, *outliers)), ignore_index=True)
    return as_table("flags", flags, judged["compounds"])
