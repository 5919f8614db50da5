"""What a study is made from."""

from dataclasses import dataclass
from functools import cached_property

import pandas as pd

from thermobench._cells import records
from thermobench.report.findings import RankedModel


@dataclass(frozen=True)
class Results:
    """Rows of the store's tables, for the selected compounds and pressures."""

    # By identifier, the lightest first: those with measurements over the liquid.
    names: dict[str, str]
    points: pd.DataFrame
    antoine_fits: pd.DataFrame
    published_curves: pd.DataFrame
    # On the accepted points, with the best constants that are known of each compound.
    predictions: pd.DataFrame
    # Each model's statistics on each compound, for those predictions and in each league.
    scores: pd.DataFrame
    comparison: pd.DataFrame

    @cached_property
    def rankings(self) -> dict[str, list[RankedModel]]:
        """By league."""
        return {
            str(league): [RankedModel(*row) for row in records(rows[list(RankedModel._fields)])]
            for league, rows in self.comparison.groupby("league", sort=False, observed=True)
        }

    def in_order(self, rows: pd.DataFrame, by: str = "compound_id") -> pd.DataFrame:
        places = {key: place for place, key in enumerate(self.names)}
        rows = rows[rows[by].isin(places)]
        return rows.sort_values(by, key=lambda keys: keys.astype("str").map(places), kind="stable")
