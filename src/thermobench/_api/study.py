"""Piva's study, for any selection of compounds."""

import hashlib
from pathlib import Path

import pandas as pd
import pyarrow as pa

from thermobench._api.arguments import Names
from thermobench._api.comparison import current, ranking_of, selected_predictions
from thermobench._api.literature import cited, selected_compounds
from thermobench._api.selecting import Limits, selection_of
from thermobench._api.session import open_session
from thermobench._errors import InputError
from thermobench._workspace import Location, Workspace
from thermobench.chemistry.selection import ALL, Selection
from thermobench.curate.schemas import TABLES
from thermobench.evaluate import leagues
from thermobench.evaluate.predictions import MEASURED
from thermobench.evaluate.statistics import by_subject
from thermobench.report import words
from thermobench.report.content import Reader
from thermobench.report.folder import Folder, write
from thermobench.report.papers import Papers
from thermobench.report.study import chapter
from thermobench.report.study.results import Results
from thermobench.store.query import connect
from thermobench.store.snapshots import Snapshot

_NAME = "vapor_pressure"


def _in_words(selection: Selection) -> str:
    def between(low: str, high: str, limits: tuple[float, float]) -> str:
        return f"from {low} up" if limits[1] == float("inf") else f"from {low} to {high}"

    parts = [words.family(selection.family)] if selection.family != ALL or not selection.compounds else []
    parts += [words.listed([one.name for one in selection.compounds])] if selection.compounds else []
    parts += [f"with the SMARTS pattern {selection.smarts}"] if selection.smarts else []
    if carbons := selection.carbons:
        parts.append("carbon atoms " + between(f"{carbons[0]:g}", f"{carbons[1]:g}", carbons))
    if pressures := selection.pressures:
        parts.append("pressures " + between(words.pressure(pressures[0]), words.pressure(pressures[1]), pressures))
    return "; ".join(parts)


def _results(snapshot: Snapshot, selection: Selection) -> Results:
    names = {one.compound_id: one.name for one in selected_compounds(snapshot, selection)}
    points = snapshot.rows(_NAME, {"compound_id": list(names), "phase": "liquid"})
    if selection.pressures:
        points = points[points["pressure_pa"].between(*selection.pressures)]
    if points.empty:
        raise InputError("the database has no vapor pressure over the liquid for this selection")
    ids = set(points["compound_id"])
    fits, published = (snapshot.rows(name, {"compound_id": list(ids)}) for name in ("antoine_fits", "published_curves"))
    bases = [MEASURED, *leagues.BASES.values()]
    predictions = selected_predictions(snapshot, _NAME, selection, ("basis", "in", bases), ("subject_id", "in", ids))
    scores = by_subject(pa.Table.from_pandas(predictions))
    is_ranked = (scores["league"].notna() & scores["error"].notna()).any()
    comparison: pd.DataFrame = ranking_of(scores, selection) if is_ranked else TABLES["model_comparison"].conform(None)
    measured = predictions[predictions["basis"] == MEASURED]
    names = {key: name for key, name in names.items() if key in ids}
    return Results(names, points, fits, published, measured, scores, comparison)


def _write(files: dict[str, bytes], path: Path) -> None:
    """An earlier study in the folder is replaced. No other file is."""
    try:
        path.mkdir(parents=True, exist_ok=True)
        folder = Folder(path, index=".study.json")
        for name in folder.outdated({name: hashlib.sha256(content).hexdigest() for name, content in files.items()}):
            write(path / name, files[name])
        folder.remove_stale()
    except OSError as error:
        raise InputError(f"{path} cannot be written: {error.strerror or error}") from error


def study(
    folder: str | Path,
    family: str = "all",
    *,
    compounds: Names | None = None,
    file: str | Path | None = None,
    smarts: str | None = None,
    carbons: Limits = None,
    pressure: Limits = None,
    workspace: Location = None,
) -> Path:
    """Write a results chapter on the vapor pressures of some compounds, chosen as in `compare`, and return its page.

    It has the sources, the points kept and dropped, the Antoine constants, each model's deviations and the rankings,
    with tables as CSV and LaTeX and figures as PDF and PNG.

    Example:
        thermobench.study("alcohols", "fatty_alcohol", carbons="8:18")
    """
    path, place, snapshot = Path(folder), Workspace.at(workspace), current(workspace)
    if any(path.resolve().is_relative_to(own.resolve()) for own in (place.raw, place.curated, place.reports)):
        raise InputError(f"{path} lies in a folder that a refresh reads or writes: choose another")
    selection = selection_of(open_session(workspace), family, compounds, file, smarts, carbons, pressure)
    results = _results(snapshot, selection)
    sources = cited(snapshot, [*results.points["source_id"], *results.published_curves["source_id"], "piva-2021"])
    title = f"The vapor pressure of {words.family(selection.label if selection.family == ALL else selection.family)}"
    with connect(snapshot, ["sources"]) as connection:
        papers = Papers(Reader(connection))
    _write(chapter.files(results, title, _in_words(selection), snapshot, sources, papers), path)
    return path / "index.html"
