"""The papers on some compounds or on a pair, the gaps that they leave, and where to measure next."""

from collections.abc import Iterable, Sequence
from pathlib import Path

import pandas as pd

from thermobench._api.arguments import Names
from thermobench._api.comparison import current
from thermobench._api.exporting import write_text
from thermobench._api.selecting import Limits, selection_of
from thermobench._api.session import Session, open_session
from thermobench._cells import row_dicts
from thermobench._errors import InputError
from thermobench._workspace import Location
from thermobench.chemistry.compound import SYSTEM_JOINER, Compound
from thermobench.chemistry.identity import resolve
from thermobench.chemistry.selection import Selection
from thermobench.chemistry.series import ALKANOL, smiles_of
from thermobench.chemistry.structure import molar_mass
from thermobench.curate.schemas import TABLES
from thermobench.curate.stored import compounds_by_id
from thermobench.properties.measure_next import measure_next
from thermobench.report.bibtex import bibtex as as_bibtex
from thermobench.report.content import Reader
from thermobench.report.literature import COLUMNS, Literature
from thermobench.store.query import connect
from thermobench.store.snapshots import Snapshot

_SHOWN = ("papers", "gaps", "measure_next")
# The catalog lists the fatty acids and esters that nobody has measured, but not the alcohols.
_FATTY_ALCOHOLS = range(6, 31)


def _surveyed(snapshot: Snapshot) -> Iterable[Compound]:
    rows = snapshot.read("surveyed", columns=["system_id", "system", "smiles"]).dropna(subset="smiles")
    return (Compound(name, key, smiles) for key, name, smiles in rows.drop_duplicates("system_id").to_numpy())


def selected_compounds(snapshot: Snapshot, selection: Selection) -> list[Compound]:
    """Those that the database knows of, or that are named or belong to the series. The lightest comes first."""
    if SYSTEM_JOINER in selection.family:
        raise InputError(f"{selection.family!r} is a kind of mixture: name one family, or a pair of compounds")
    is_of_alcohols = selection.family == "fatty_alcohol"
    series = [resolve(smiles_of(ALKANOL, carbons)) for carbons in _FATTY_ALCOHOLS] if is_of_alcohols else []
    known = selection.compounds or (
        *series,
        *_surveyed(snapshot),
        *compounds_by_id(snapshot.read("compounds")).values(),
    )
    found = list(filter(selection.holds, {one.compound_id: one for one in known}.values()))
    if not found:
        raise InputError("no compound in the database meets every condition")
    return sorted(found, key=lambda one: (molar_mass(one.smiles) if one.smiles else float("inf"), one.name))


def cited(snapshot: Snapshot, source_ids: Iterable[str]) -> list[dict]:
    """Their rows of `sources`."""
    sources = snapshot.read("sources")
    return row_dicts(sources[sources["source_id"].isin(set(source_ids))].sort_values(["authors", "year", "source_id"]))


def _pair(session: Session, pair: str | Sequence[str]) -> dict[str, str]:
    names = pair.split(SYSTEM_JOINER) if isinstance(pair, str) else pair
    found = {one.compound_id: one.name for one in map(session.compound, names)}
    if len(found) != 2:
        raise InputError("a pair is two different compounds, as in 'ethanol + water'")
    return {SYSTEM_JOINER.join(sorted(found)): SYSTEM_JOINER.join(found.values())}


def _to_measure(session: Session, compounds: Sequence[Compound], selection: Selection) -> pd.DataFrame:
    """A compound that only the survey knows has no curve at hand, and is left out unless it is named."""
    stored = set(session.read("compounds")["compound_id"])
    is_short_list = bool(selection.compounds) or selection.family == "fatty_alcohol"
    wanted = [one for one in compounds if one.compound_id in stored or is_short_list]
    rows = TABLES["measure_next"].conform(measure_next(session.substances(wanted, with_parameters=False)))
    if selection.pressures:
        rows = rows[(rows["p_max_pa"] > selection.pressures[0]) & (rows["p_min_pa"] < selection.pressures[1])]
    gain = rows["band_pct"] - rows["band_after_pct"]
    return rows.loc[gain.sort_values(ascending=False, kind="stable").index].reset_index(drop=True)


def literature(
    family: str = "all",
    *,
    compounds: Names | None = None,
    file: str | Path | None = None,
    smarts: str | None = None,
    carbons: Limits = None,
    pressure: Limits = None,
    pair: str | Sequence[str] | None = None,
    show: str = "papers",
    bibtex: str | Path | None = None,
    workspace: Location = None,
) -> pd.DataFrame:
    """List the papers on some compounds, chosen as in `compare`, or on a `pair`: a row for each property and paper.

    `show="gaps"` gives what is missing of each compound instead, and `show="measure_next"` the vapor pressures that
    would narrow their bands most. `bibtex` names a file for the papers' references.

    Example:
        thermobench.literature("fatty_alcohol", bibtex="alcohols.bib")
    """
    if (show := show.replace("-", "_")) not in _SHOWN:
        raise InputError(f"{show!r} cannot be shown: choose one of {', '.join(_SHOWN)}")
    snapshot, session = current(workspace), open_session(workspace)
    selection = selection_of(session, family, compounds, file, smarts, carbons, pressure)
    if pair is not None and selection != Selection(pressures=selection.pressures):
        raise InputError("give a pair, or choose compounds, but not both")
    chosen = selected_compounds(snapshot, selection) if pair is None else []
    names = {one.compound_id: one.name for one in chosen} if pair is None else _pair(session, pair)
    with connect(snapshot) as connection:
        found = Literature(Reader(connection), names, selection.pressures)
        papers, gaps = found.papers(), found.gaps()
    if bibtex:
        write_text(as_bibtex(cited(snapshot, (row["source_id"] for row in papers))), Path(bibtex), workspace)
    if show == "measure_next":
        return _to_measure(session, chosen, selection)
    return pd.DataFrame(gaps) if show == "gaps" else pd.DataFrame(papers, columns=COLUMNS).astype({"year": "Int64"})
