"""The rankings, for the properties whose scores have changed."""

from collections.abc import Iterable
from concurrent.futures import ThreadPoolExecutor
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
from thermobench.evaluate.comparison import Rows, league_computations
from thermobench.evaluate.defaults import summed_up_misses
from thermobench.evaluate.score_tables import score_tables
from thermobench.properties.evidence import PROPERTIES as OF_MIXTURES
from thermobench.store.snapshots import Stored

_OF_MIXTURES = {properties: name for properties, name in SCORES_OF.items() if properties[0] in OF_MIXTURES}
_OF_COMPOUNDS = [name for name in SCORES_OF.values() if name not in _OF_MIXTURES.values()]
# Each is written for compounds and for mixtures apart, so that the mixtures' defaults need not wait for the others.
_RANKED, _SHARES = ("model_scores", "side_scores", "model_comparison"), ("pure", "mixture")
_MISSES = ("mixture_errors", "rival_misses")


def _standings(scores: pa.Table, record: Path) -> Rows:
    return [row for rows in per_key(record, league_computations(scores)) for row in rows]


def _rank(path: Path, record: Path) -> Outputs:
    """The resampling goes on beside the statistics. Both run mostly outside Python, and little else can run now."""
    if not len(scores := read_arrow("subject_scores", path)):
        return {}
    with ThreadPoolExecutor(1) as beside:
        comparison = beside.submit(_standings, scores, record).result
        return {**score_tables(scores, comparison), "model_comparison": pd.DataFrame(comparison())}


def _break_down(by_decade: Path, compounds: Path) -> Outputs:
    return {MODEL_BREAKDOWN.name: finished_arrow(MODEL_BREAKDOWN, breakdown.breakdown(by_decade, compounds))}


def _misses_piece(work: Work, properties: tuple[str, ...]) -> Piece:
    checks = work.tables["pair_checks"]
    points = checks.loc[checks["property"].isin(properties), ["point_id"]]
    return Piece(
        f"misses_of_{properties[0]}", summed_up_misses, (predictions_of(work, *properties), properties, points)
    )


def _rank_pieces(work: Work, names: Iterable[str]) -> list[Piece]:
    return [Piece(name, _rank, (work.path(name), work.memo.folder / f"{name}.json")) for name in names]


def _joined(work: Work, pieces: list[dict[str, Stored]], names: Iterable[str], prefix: str = "") -> dict[str, Stored]:
    return {prefix + name: work.shelf.join(name, [one[name] for one in pieces if name in one]) for name in names}


@stage(
    "Rank on compounds",
    reads=(*_OF_COMPOUNDS, "misses_by_decade", "compounds"),
    writes=(*(f"pure_{name}" for name in _RANKED), "model_breakdown"),
)
def rank_on_compounds(work: Work) -> Outputs:
    """Rank the models of pure compounds in each league, with intervals and ties."""
    *pieces, classes = work.pieces(
        *_rank_pieces(work, _OF_COMPOUNDS),
        Piece("breakdown", _break_down, (work.path("misses_by_decade"), work.path("compounds"))),
    )
    return _joined(work, pieces, _RANKED, "pure_") | classes


@stage(
    "Rank on mixtures",
    reads=(*_OF_MIXTURES.values(), *PREDICTED, "pair_checks"),
    writes=(*(f"mixture_{name}" for name in _RANKED), *_MISSES),
)
def rank_on_mixtures(work: Work) -> Outputs:
    """Rank the models of mixtures, and sum up how far each is off."""
    pieces = work.pieces(
        *_rank_pieces(work, _OF_MIXTURES.values()), *(_misses_piece(work, properties) for properties in _OF_MIXTURES)
    )
    return _joined(work, pieces, _RANKED, "mixture_") | _joined(work, pieces, _MISSES)


@stage(
    "Compare",
    reads=(*(f"{share}_{name}" for share in _SHARES for name in _RANKED), *breakdown.FLAGGED_IN),
    writes=_RANKED,
)
def compare(work: Work) -> Outputs:
    """Put the rankings together, with the number of points that were flagged out of each."""
    shares = [{name: work.tables.inputs[f"{share}_{name}"] for name in _RANKED} for share in _SHARES]
    rows = pa.concat_tables(read_arrow("model_comparison", one["model_comparison"].path) for one in shares)
    flagged_in = {name: work.path(name) for name in breakdown.FLAGGED_IN}
    comparison = breakdown.with_flagged(rows.drop_columns("n_flagged").to_pandas(), flagged_in) if len(rows) else None
    return {**_joined(work, shares, ("model_scores", "side_scores")), "model_comparison": comparison}
