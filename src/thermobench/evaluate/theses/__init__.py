"""What the theses print, beside what we compute: rows of the thesis_comparison table."""

from pathlib import Path

import pandas as pd

from thermobench.curate.schemas.columns import Tables
from thermobench.evaluate.statistics import over
from thermobench.evaluate.theses import evangelista, froehlich, nascimento, piva, tofik
from thermobench.properties.knowledge import Knowledge

THESIS_TABLES = (
    "vapor_pressure",
    "antoine_fits",
    "published_curves",
    "constants",
    "vaporization_enthalpy",
    "flash_point",
)
_THESES = {
    "Piva 2021": piva.compare,
    "Tofik 1984": tofik.compare,
    "Froehlich 2024": froehlich.compare,
    "Nascimento 2020": nascimento.compare,
}


def predictions_for_theses(path: Path) -> Tables:
    """The few rows that the theses speak of, as all of them would not fit in memory."""
    queries = {
        "constant_predictions": evangelista.PREDICTIONS,
        "flash_predictions": nascimento.PREDICTIONS,
        "mixture_predictions": froehlich.PREDICTIONS,
    }
    with over(predictions=path) as connection:
        return {name: connection.sql(query).to_arrow_table().to_pandas() for name, query in queries.items()}


def compare_with_theses(tables: Tables, knowledge: Knowledge) -> pd.DataFrame:
    rows = [(thesis, *row) for thesis, compare in _THESES.items() for row in compare(tables, knowledge)]
    frame = pd.DataFrame(rows, columns=["thesis", "topic", "subject", "item", "printed", "ours"])
    return frame.assign(position=range(len(frame)))
