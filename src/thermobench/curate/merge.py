"""Join what all the files gave: validate it, keep each paper once, and give each point and compound its identity."""

import hashlib
from collections.abc import Mapping, Sequence

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from thermobench.chemistry.catalog import catalog
from thermobench.chemistry.compound import SYSTEM_JOINER, Compound
from thermobench.chemistry.identity import cas_number, names_of
from thermobench.chemistry.structure import formula, molar_mass
from thermobench.curate.provenance import with_bibliography, with_enthalpy_origins, with_origins
from thermobench.curate.schemas import TABLES
from thermobench.curate.schemas.columns import Table, Tables
from thermobench.curate.stored import compounds_by_id
from thermobench.curate.validation import admit
from thermobench.ingest.reading import RICHNESS

_SLICE = 50_000


def named_once(read: pd.DataFrame) -> pd.DataFrame:
    """One name for each compound, whatever the order of the files: the catalog's, else the shortest."""
    found: dict[str, Compound] = {}
    rows = pa.Table.from_pandas(read, preserve_index=False).to_pylist()
    for row in sorted(
        rows,
        key=lambda row: (row["name"] == row["smiles"], len(row["name"]), row["name"], row["smiles"] or ""),
    ):
        listed = catalog().by_key.get(row["compound_id"])
        found.setdefault(row["compound_id"], listed or Compound(row["name"], row["inchikey"], row["smiles"]))
    found |= {compound.compound_id: compound for compound in catalog().fatty}
    named = [(key, one.name, one.inchikey, one.smiles, None) for key, one in sorted(found.items())]
    return pd.DataFrame(named, columns=["compound_id", "name", "inchikey", "smiles", "cas"], dtype="str")


def describe_compounds(tables: Tables) -> Tables:
    """Rows of `compounds` and `compound_names`, for the compounds in the table `named`."""
    compounds = compounds_by_id(tables["named"])
    rows = (
        {
            "compound_id": compound_id,
            "inchikey": compound.inchikey,
            "name": compound.name,
            "cas": cas_number(compound),
            "smiles": compound.smiles,
            "formula": compound.smiles and formula(compound.smiles),
            "molar_mass_kg_mol": compound.smiles and round(molar_mass(compound.smiles) / 1000, 9),
            "family": compound.family,
            "shorthand": compound.shorthand,
        }
        for compound_id, compound in compounds.items()
    )
    names = [(name, key) for key, compound in compounds.items() for name in names_of(compound)]
    return {
        "compounds": TABLES["compounds"].conform(pd.DataFrame(rows)),
        "compound_names": pd.DataFrame(names, columns=["name", "compound_id"], dtype="str"),
    }


def _looked_up(keys: pd.Series, texts: pd.Series) -> pd.Series:
    """As `keys.map(texts)`, which would make a Python string of every key."""
    places, distinct = pd.factorize(keys)
    return pd.Series(texts.reindex(distinct.astype("str")).array.take(places, allow_fill=True), keys.index)


def with_names(frame: pd.DataFrame, compounds: pd.DataFrame) -> pd.DataFrame:
    """Fill in the InChIKey and the name beside each compound_id column."""
    known = compounds[["compound_id", "inchikey", "name"]].astype("str").set_index("compound_id")
    slots = [
        name.removeprefix("compound_id") for name in frame if name.startswith("compound_id") and name != "compound_ids"
    ]
    if "system_id" in frame:
        name_of = known["name"].to_dict().__getitem__
        names = {
            key: SYSTEM_JOINER.join(map(name_of, key.split(SYSTEM_JOINER)))
            for key in frame["system_id"].unique().tolist()
        }
        frame = frame.assign(system=frame["system_id"].map(names).astype("str"))
    return frame.assign(
        **{
            column + slot: _looked_up(frame[f"compound_id{slot}"], known[source])
            for slot in slots
            for column, source in (("inchikey", "inchikey"), ("compound", "name"))
        }
    )


def as_table(name: str, frame: pd.DataFrame | None, compounds: pd.DataFrame) -> pd.DataFrame:
    return with_names(TABLES[name].conform(frame), compounds)


def _spell(value: object) -> str:
    if isinstance(value, str):
        return value
    return f"{value:.9g}" if isinstance(value, float) else ",".join(map(_spell, value))  # type: ignore[call-overload]


def _spelled(values: pd.Series) -> pa.Array:
    if values.dtype == "str":
        return pa.array(values.fillna("nan"), pa.large_string())
    if values.dtype != float:
        return pa.array(map(_spell, values), pa.large_string())
    # Numbers repeat, so each is spelled once. By their bits, minus zero stays apart from zero.
    places, bits = pd.factorize(values.to_numpy().view(np.int64))
    return pa.array((f"{value:.9g}" for value in bits.view(float)), pa.large_string(), size=bits.size).take(places)


def value_keys(frame: pd.DataFrame, columns: tuple[str, ...]) -> pd.Series:
    """One text for each row, equal where the columns are equal to nine digits."""
    keys = pc.binary_join_element_wise(*(_spelled(frame[name]) for name in columns), pa.scalar("|", pa.large_string()))
    return pd.Series(pd.array(keys, "str"), frame.index)


def _superseded(frame: pd.DataFrame, table: Table, sources: pd.DataFrame) -> pd.Series:
    """For each row that a richer file of the same paper stands in for, that file.

    A ThermoML file holds its whole paper, so it replaces a poorer ThermoML file outright. It replaces
    a table's rows only where it has the same compounds or the same numbers: the others are news.
    """
    thermoml = sources[sources["richness"] > RICHNESS["table"]]
    if thermoml.empty:
        return frame["file"][:0]
    best = frame["source_id"].map(each_paper_once(thermoml).set_index("source_id")["file"]).astype("str")
    contested = frame[frame["source_id"].isin(frame["source_id"][best.notna() & (best != frame["file"])].unique())]
    if contested.empty:
        return best[:0]
    richer = contested["file"] == best[contested.index]
    replaced = contested["file"].isin(thermoml["file"])
    slots = tuple(column for column in table.identity if column.startswith("compound_id"))
    numbers = tuple(c.name for c in table.columns if c.name in table.identity and c.kind == "number")
    # Mixtures may list their components in either order.
    systems = value_keys(contested, slots).map(lambda key: "|".join(sorted(key.split("|"))))
    for keys in (systems, value_keys(contested, numbers)):
        keys = contested["source_id"] + keys
        replaced |= richer.groupby(keys).transform("any")
    return best[contested.index[replaced & ~richer]]


def _digests(keys: pd.Series) -> pa.Array:
    """In slices, as a million Python strings would take far more memory than the table."""
    slices = (pa.array(keys[start : start + _SLICE], pa.large_binary()) for start in range(0, len(keys), _SLICE))
    hashed = ([hashlib.blake2b(key, digest_size=8).hexdigest() for key in part.to_pylist()] for part in slices)
    return pa.chunked_array([pa.array(part, pa.large_string()) for part in hashed], pa.large_string())


def _point_ids(frame: pd.DataFrame, table: Table) -> pd.Series:
    """A value that a paper repeats is numbered, a measured one first."""
    digests = _digests(f"{table.name}|" + value_keys(frame, ("source_id", *table.identity)))
    ids = pd.Series(pd.array(digests, "str"), frame.index)
    precedence = frame.loc[ids.duplicated(keep=False), ["origin", "file", "dataset", "row"]]
    repeated = ids[precedence.sort_values(list(precedence), ascending=[False, True, True, True]).index]
    numbers = repeated.groupby(repeated).cumcount() + 1
    numbered = (repeated + "-" + numbers.astype("str"))[numbers > 1]
    return numbered.reindex(ids.index).fillna(ids)


def ranked_sources(read: pd.DataFrame | None) -> pd.DataFrame:
    """A row for each paper and file that holds it, the richest file first."""
    sources = pd.DataFrame(columns=[*TABLES["sources"].names, "richness"]) if read is None else read
    return with_bibliography(sources.sort_values(["source_id", "richness", "file"], ascending=[True, False, True]))


def each_paper_once(ranked: pd.DataFrame) -> pd.DataFrame:
    """Of `ranked_sources`: its richest file stands for it."""
    return ranked.drop_duplicates("source_id")


def merge(table: Table, read: pd.DataFrame | None, sources: pd.DataFrame, compounds: pd.DataFrame) -> Tables:
    """One table's rows under its name, and those of them that are `rejects` or `superseded`."""
    frame, rejects = admit(table, read)
    superseded = pd.DataFrame()
    if table.identity:
        richer = _superseded(frame, table, sources)
        superseded = frame.loc[richer.index, ["source_id", "file", "row"]]
        superseded = superseded.assign(property=table.name, superseded_by=richer)
        if len(richer):
            frame = frame.drop(richer.index)
        if table.name == "vapor_pressure":
            frame = with_origins(frame, sources)
        elif table.name == "vaporization_enthalpy":
            frame = with_enthalpy_origins(frame, sources)
        frame = frame.assign(point_id=_point_ids(frame, table))
    return {
        table.name: with_names(frame, compounds).reset_index(drop=True),
        "rejects": rejects,
        "superseded": superseded,
    }


def bookkeeping(read: Mapping[str, pd.DataFrame], merged: Sequence[Mapping[str, pd.DataFrame]]) -> Tables:
    """The account of what was read. `merged` holds each table's `rejects` and `superseded`."""
    rejects = [read.get("rejects", pd.DataFrame()).drop_duplicates(), *(one["rejects"] for one in merged)]
    uncurated = TABLES["uncurated"].conform(read.get("uncurated"))
    causes = TABLES["uncurated_causes"].conform(read.get("uncurated"))
    return {
        "uncurated_causes": causes.groupby("cause", as_index=False).sum(),
        "rejects": TABLES["rejects"].conform(pd.concat(rejects, ignore_index=True)),
        "superseded": pd.concat([pd.DataFrame(), *(one["superseded"] for one in merged)], ignore_index=True),
        "flags": TABLES["flags"].conform(read.get("flags")),
        "uncurated": uncurated.groupby(["property", "n_components"], as_index=False).sum().query("n_values > 0"),
    }
