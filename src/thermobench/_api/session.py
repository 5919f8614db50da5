"""What a prediction knows: the workspace's database if it has one, and the bundled tables for compounds that it lacks.

What only a look-up needs is imported late, so that an answer for a stored compound starts quickly.
"""

import warnings
from collections.abc import Mapping, Sequence
from dataclasses import replace
from functools import cached_property, lru_cache
from itertools import chain
from pathlib import Path
from typing import Any

import pandas as pd

from thermobench._cells import row_dicts
from thermobench._errors import InputError
from thermobench._files import contents_of
from thermobench._workspace import SETTINGS_FILE, Location, Workspace
from thermobench.chemistry.compound import Compound
from thermobench.chemistry.cosmo.profiles import read_profiles
from thermobench.chemistry.cosmo.surface import SigmaProfile
from thermobench.chemistry.geometry import geometric_isomers
from thermobench.chemistry.identity import resolve
from thermobench.chemistry.names import normalize
from thermobench.chemistry.structure import molar_mass
from thermobench.curate.series.stored import shipped_fit
from thermobench.curate.stored import compounds_by_id, fitted_tables
from thermobench.models.base import ParameterTable, Substance
from thermobench.properties.evidence import CONSTANT_SCORES, SHIPPED_TABLES, Defaults, shipped
from thermobench.properties.isomers import covering_isomers, liquid_covering_isomers
from thermobench.properties.knowledge import KNOWN_FROM, Knowledge
from thermobench.properties.liquid import Curves
from thermobench.store import snapshots

_REMEMBERED_COMPOUNDS = 20_000


def _stamps(paths: Sequence[Path]) -> tuple[Any, ...]:
    return tuple(
        (path, status.st_mtime_ns, status.st_size) for path in paths if path.exists() and (status := path.stat())
    )


def open_session(workspace: Location, cosmo: Location = None) -> "Session":
    """The same one as before, until a newer snapshot is published or a parameter file changes."""
    place = Workspace.at(workspace)
    folders = [place.raw / "parameters", place.raw / "cosmo", *([Path(cosmo)] if cosmo else [])]
    watched = [place.root / SETTINGS_FILE, *(path for folder in folders for path in sorted(folder.glob("*")))]
    watched += [snapshot.path / snapshots.MANIFEST for snapshot in snapshots.all_snapshots(place.curated)[-1:]]
    return _session(place, cosmo and Path(cosmo).resolve(), _stamps(watched))


@lru_cache(maxsize=8)
def _session(workspace: Workspace, cosmo: Location, _version: Any) -> "Session":
    return Session(workspace, cosmo)


class Session:
    def __init__(self, workspace: Workspace, cosmo: Location = None) -> None:
        self.workspace, self._cosmo = workspace, cosmo
        self.snapshot = snapshots.latest(workspace.curated)
        self._substances: dict[str, Substance] = {}
        self._liquids: dict[str, Curves] = {}
        self._sources: dict[str, Sequence[str]] = {}
        self._tables: dict[str, pd.DataFrame] = {}

    def read(self, table: str, **equal: Any) -> pd.DataFrame:
        """The rows whose columns equal, or are among, the given values. Without a database there are none."""
        return self.snapshot.rows(table, equal) if self.snapshot else pd.DataFrame()

    def _whole(self, table: str) -> pd.DataFrame:
        if table not in self._tables:
            self._tables[table] = self.read(table)
        return self._tables[table]

    @cached_property
    def _parameters(self) -> Mapping[str, ParameterTable]:
        from thermobench.ingest.binary_parameters import supplied_tables

        fitted = fitted_tables(self.read("fitted_parameters")) if self.snapshot else {}
        return supplied_tables(contents_of(self.workspace.parameter_files())) | fitted

    @cached_property
    def _profiles(self) -> tuple[Mapping[str, SigmaProfile], Sequence[str]]:
        return read_profiles(contents_of(self.workspace.surface_files(self.workspace.settings(cosmo=self._cosmo))))

    @cached_property
    def _settings(self) -> Mapping[str, Any]:
        """Those of the snapshot, or else those that the first refresh will take."""
        return self.snapshot.manifest["settings"] if self.snapshot else vars(self.workspace.settings())

    @cached_property
    def defaults(self) -> Defaults:
        """An older snapshot lacks some of the tables, and those are then taken as without a database."""
        stored = self.snapshot.manifest["tables"] if self.snapshot else ()
        tables = {name: shipped(name) for name in SHIPPED_TABLES if name not in stored and self._settings["bundled"]}
        return Defaults.of(tables | {name: row_dicts(self.read(name)) for name in SHIPPED_TABLES if name in stored})

    @cached_property
    def _names(self) -> dict[str, str]:
        names = self.read("compound_names") if self.snapshot and self.snapshot.has_curves else None
        return {} if names is None else dict(zip(names["name"].tolist(), names["compound_id"].tolist(), strict=True))

    def _stored(self, compound_id: str) -> Compound:
        if known := self._substances.get(compound_id):
            return known.compound
        return compounds_by_id(self.read("compounds", compound_id=compound_id))[compound_id]

    def compound(self, name: str) -> Compound:
        """Also by the name under which the database holds it, which may be a user's own."""
        if compound_id := self._names.get(normalize(name)):
            return self._stored(compound_id)
        try:
            return resolve(name)
        except InputError:
            stored = self._whole("compounds").reindex(columns=["name", "compound_id"]).astype("str")
            is_same = (stored["name"].str.casefold() == name.strip().casefold()) | (stored["compound_id"] == name)
            if is_same.sum() != 1:
                raise
            return self._stored(stored.loc[is_same, "compound_id"].item())

    def with_new_curve(self, substance: Substance, given: Mapping[str, float]) -> Substance:
        """With its curve evaluated anew: from its evidence, its solid, and the user's constants."""
        from thermobench._api.unstored import evidence_tables
        from thermobench.properties.given import curve_with

        compound = substance.compound
        tables = evidence_tables(self.snapshot, compound, self._settings["bundled"])
        # An older snapshot may hold data of the compound that the shipped fit of the series has not seen.
        is_older = (
            self.snapshot
            and not self.snapshot.has_solids
            and len(self.read("compounds", compound_id=compound.compound_id))
        )
        series_fit, model = None if is_older else self._series_fit, self.workspace.structure_model
        curve, solid = curve_with(given, substance.curve, tables, model, series_fit, substance.solid)
        return replace(substance, curve=curve, solid=solid)

    def melting_neighbors(self) -> pd.DataFrame:
        """The rows of melting_points from which the fatty series fill their gaps, each with its SMILES."""
        from thermobench.curate.solids.melting import shipped_neighbors

        if self.snapshot and self.snapshot.has_solids:
            return self._whole("melting_points").merge(self._whole("compounds")[["compound_id", "smiles"]])
        return shipped_neighbors()[: None if self._settings["bundled"] else 0]

    @cached_property
    def _series_fit(self) -> pd.DataFrame | None:
        if self.snapshot and self.snapshot.has_solids:
            return self.read("series_fit")
        return shipped_fit() if self._settings["bundled"] else None

    def _curated_on_demand(self, compounds: Sequence[Compound]) -> dict[str, Substance]:
        from thermobench._api.unstored import curated
        from thermobench.curate.recipe import Recipe

        recipe = Recipe(
            self._settings["criterion"],
            self._settings["tolerance"],
            self.workspace.structure_model,
            lambda _: self._series_fit,
            melting_neighbors=self.melting_neighbors,
        )
        tables = curated(compounds, self._settings["bundled"], recipe)
        known, used = Knowledge.of(tables), tables["curve_evidence"].query("status == 'used'")
        sources = used.groupby("compound_id")["source_id"].agg(lambda names: sorted(set(names))).to_dict()
        self._sources |= {one.compound_id: sources.get(one.compound_id, []) for one in compounds}
        return {one.compound_id: known.substance(one.compound_id) for one in compounds}

    def _load(self, compounds: Sequence[Compound]) -> dict[str, Substance]:
        found, ids = {}, [compound.compound_id for compound in compounds]
        if self.snapshot:
            known = Knowledge.of({name: self.read(name, compound_id=ids) for name in KNOWN_FROM})
            found = {key: known.substance(key) for key in known.compounds}
            if not self.snapshot.has_curves:
                found = {key: self.with_new_curve(replace(one, curve=None), {}) for key, one in found.items()}
        if missing := [compound for compound in compounds if compound.compound_id not in found]:
            found |= self._curated_on_demand(missing)
        return {key: replace(one, structure_model=self.workspace.structure_model) for key, one in found.items()}

    def _load_covering_isomers(self, compounds: Sequence[Compound]) -> dict[str, Substance]:
        isomers = {one.compound_id: geometric_isomers(one.smiles) for one in compounds}
        found = self._load(list({one.compound_id: one for one in chain(compounds, *isomers.values())}.values()))
        return found | {
            key: covering_isomers(found[key], [found[one.compound_id] for one in both])
            for key, both in isomers.items()
            if both
        }

    def substances(
        self, compounds: Sequence[Compound], with_profiles: bool = False, with_parameters: bool = True
    ) -> list[Substance]:
        found = self._substances
        if new := [one for one in compounds if one.compound_id not in found]:
            # Replaced and never changed, so that other threads may go on reading it.
            found = found | self._load_covering_isomers(new)
            self._substances = found if len(found) < _REMEMBERED_COMPOUNDS else {}
        profiles, unread = self._profiles if with_profiles else ({}, ())
        for warning in unread:
            warnings.warn(warning, stacklevel=2)
        tables = self._parameters if with_parameters else {}
        return [replace(found[one.compound_id], tables=tables, profiles=profiles) for one in compounds]

    def liquids(self, substances: Sequence[Substance]) -> list[Curves]:
        """The five properties of each."""
        from thermobench._api.liquid_curves import looked_up

        found = self._liquids
        if new := [one for one in substances if one.compound.compound_id not in found]:
            found = found | looked_up(new, self.snapshot, self._settings["bundled"])
            for compound in (one.compound for one in new):
                if isomers := geometric_isomers(compound.smiles):
                    of_isomers = self.liquids(self.substances(isomers, with_parameters=False))
                    found[compound.compound_id] = liquid_covering_isomers(found[compound.compound_id], of_isomers)
            self._liquids = found if len(found) < _REMEMBERED_COMPOUNDS else {}
        return [found[one.compound.compound_id] for one in substances]

    def sources(self, compound: Compound) -> Sequence[str]:
        """Those that its curve rests on."""
        if compound.compound_id in self._sources:
            return self._sources[compound.compound_id]
        rows = self.read("curve_evidence", compound_id=compound.compound_id, status="used")
        return sorted(set(rows["source_id"])) if len(rows) else []

    @cached_property
    def _largest_scored(self) -> Mapping[str, float]:
        """The molar mass in g/mol, by family."""
        compounds = self._whole("compounds")
        fitted = compounds[compounds["compound_id"].isin(self.read("antoine_fits")["compound_id"])]
        return (1000 * fitted.groupby("family")["molar_mass_kg_mol"].max()).to_dict()

    def mean_errors(self, substance: Substance, basis: str) -> Mapping[str, float]:
        """Of the vapor-pressure models on its family; none for a molecule larger than any that scores them."""
        if self.snapshot is None:
            return {}
        largest = self._largest_scored.get(substance.compound.family, float("inf"))
        if substance.compound.smiles and molar_mass(substance.smiles) > 1.001 * largest:
            return {}
        return self.scores("vapor_pressure", substance.compound.family, basis)["aard_pct"].to_dict()

    def scores(self, name: str, family: str, basis: str = "measured") -> pd.DataFrame:
        """A family's scores by model, the best first. The overall scores are taken where it has too few."""
        if (key := f"{name} {family} {basis}") not in self._tables:
            self._tables[key] = self._scores(name, family, basis)
        return self._tables[key]

    def _scores(self, name: str, family: str, basis: str) -> pd.DataFrame:
        table, more = ("model_scores", {}) if basis == "measured" else ("side_scores", {"basis": basis})
        rows = self.read(table, property=name, scope=["family", "all"], subject=[family, "all"], **more)
        if self.snapshot is None and self._settings["bundled"] and basis == "measured":
            rows = pd.DataFrame(shipped(CONSTANT_SCORES)).query("property == @name and subject in (@family, 'all')")
        if rows.empty:
            return pd.DataFrame(columns=["aard_pct", "mae", "subject"])
        rows = rows[(rows["n_points"] > 0) & ((rows["n_subjects"] >= 3) | (rows["scope"] == "all"))]
        ordered = rows.sort_values(["scope", "best", "rank", "aard_pct"], ascending=[False, False, True, True])
        return ordered.drop_duplicates("model").set_index("model")
