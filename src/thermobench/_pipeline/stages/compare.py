"""The rankings, for the properties whose scores have changed."""

from pathlib import Path

import pandas as pd
import pyarrow as pa

from thermobench._pipeline.memo import per_key
from thermobench._pipeline.pieces import Piece
from thermobench._pipeline.shelf import read_arrow
from thermobench._pipeline.stage import Outputs, Work, stage
from thermobench._pipeline.stages.score import PREDICTED, SCORES_OF, predictions_of
from thermobench.curate.arrow_tables import finished_arrow
from thermobench.curate.schemas.scores import MODEL_BREAKDOWN
from thermobench.evaluate import breakdown
from thermobench.evaluate.comparison import league_computations
from thermobench.evaluate.defaults import summed_up_misses
from thermobench.evaluate.score_tables import score_tables
from thermobench.properties.evidence import PROPERTIES as OF_MIXTURES

_JOINED = ("model_scores", "side_scores", "mixture_errors", "rival_misses")


def _rank(path: Path, standings: Path) -> Outputs:
    if not len(scores := read_arrow("subject_scores", path)):
        return {}
    comparison = [row for rows in per_key(standings, league_computations(scores)) for row in rows]
    return {**score_tables(scores, comparison), "model_comparison": pd.DataFrame(comparison)}


def _break_down(by_decade: Path, compounds: Path) -> Outputs:
    return {MODEL_BREAKDOWN.name: finished_arrow(MODEL_BREAKDOWN, breakdown.breakdown(by_decade, compounds))}


def _misses_piece(work: Work, properties: tuple[str, ...]) -> Piece:
    checks = work.tables["pair_checks"]
    points = checks.loc[checks["property"].isin(properties), ["point_id"]]
    return Piece(
        f"misses_of_{properties[0]}", summed_up_misses, (predictions_of(work, *properties), properties, points)
    )


def _with_flagged(work: Work, standings: list[Path]) -> pd.DataFrame:
    rows = pa.concat_tables(read_arrow("model_comparison", path) for path in standings).drop_columns("n_flagged")
    return breakdown.with_flagged(rows.to_pandas(), {name: work.path(name) for name in breakdown.FLAGGED_IN})


@stage(
    "Compare",
    reads=(*PREDICTED, "pair_checks", "misses_by_decade", *SCORES_OF.values(), *breakdown.FLAGGED_IN),
    writes=("model_comparison", "model_breakdown", *_JOINED),
)
def compare(work: Work) -> Outputs:
    """Rank the models in each league, with intervals and ties."""
    *pieces, classes = work.pieces(
        *(Piece(name, _rank, (work.path(name), work.memo.folder / f"{name}.json")) for name in SCORES_OF.values()),
        *(_misses_piece(work, properties) for properties in SCORES_OF if properties[0] in OF_MIXTURES),
        Piece("breakdown", _break_down, (work.path("misses_by_decade"), work.path("compounds"))),
    )
    joined = {name: work.shelf.join(name, [tables[name] for tables in pieces if name in tables]) for name in _JOINED}
    standings = [one["model_comparison"].path for one in pieces if "model_comparison" in one]
    return {"model_comparison": _with_flagged(work, standings) if standings else None, **joined, **classes}
