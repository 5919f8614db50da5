"""What the theses print, beside what we compute: rows of the thesis_comparison table."""

from collections.abc import Callable, Collection, Mapping
from dataclasses import dataclass
from pathlib import Path

import pandas as pd

from thermobench.evaluate.theses import froehlich, nascimento, piva, tofik
from thermobench.evaluate.theses.printed import Comparisons
from thermobench.properties.knowledge import Knowledge
from thermobench.store.query import over


def predictions_for(query: str, path: Path) -> pd.DataFrame:
    """The few rows that a thesis speaks of, as all of them would not fit in memory."""
    with over(predictions=path) as connection:
        return connection.sql(query).to_arrow_table().to_pandas(use_threads=False)


def _as_rows(comparisons: Comparisons) -> pd.DataFrame:
    return pd.DataFrame(list(comparisons), columns=["topic", "subject", "item", "printed", "ours"])


@dataclass(frozen=True)
class OnCompounds:
    """A thesis whose figures we compute from the rows of a few compounds."""

    tables: tuple[str, ...]
    compounds: Callable[[], Collection[str]]
    compare: Callable[[Mapping[str, pd.DataFrame], Knowledge], Comparisons]
    # The properties whose refitted models it runs.
    refitted: tuple[str, ...] = ()

    def rows(self, tables: Mapping[str, pd.DataFrame], knowledge: Knowledge) -> pd.DataFrame:
        return _as_rows(self.compare(tables, knowledge))


@dataclass(frozen=True)
class OnPredictions:
    """A thesis whose figures follow from what `query` takes of these properties' predictions."""

    tables: tuple[str, ...]
    properties: tuple[str, ...]
    query: str
    compare: Callable[[Mapping[str, pd.DataFrame], pd.DataFrame], Comparisons]

    def rows(self, tables: Mapping[str, pd.DataFrame], predictions: Path) -> pd.DataFrame:
        return _as_rows(self.compare(tables, predictions_for(self.query, predictions)))


THESES: dict[str, OnCompounds | OnPredictions] = {
    "Piva 2021": OnCompounds(
        ("vapor_pressure", "antoine_fits", "published_curves", "constants"),
        piva.acids,
        piva.compare,
        ("vapor_pressure",),
    ),
    "Tofik 1984": OnCompounds(("vapor_pressure", "vaporization_enthalpy"), tofik.compounds, tofik.compare),
    "Froehlich 2024": OnPredictions(("compounds",), froehlich.PROPERTIES, froehlich.PREDICTIONS, froehlich.compare),
    "Nascimento 2020": OnPredictions(("flash_point",), ("flash_point",), nascimento.PREDICTIONS, nascimento.compare),
}
