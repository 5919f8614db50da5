"""What the files leave unsaid of a paper or a series: its authors, its method, and whether it was measured."""

import re
from functools import cache

import pandas as pd

from thermobench._datafiles import bundle, bundled_root
from thermobench.curate.smoothing import on_round_grid
from thermobench.ingest.inputs import TABULATION

BIBLIOGRAPHY = ("authors", "year", "title", "journal", "volume", "pages")
# Almost no apparatus detects a lower pressure.
DETECTION_LIMIT_PA = 1e-6
_CORRELATION_GC = r"correlation[- ](?:gas[- ]chrom|gc\b)|\bgc correlation"
# An enthalpy by one of these follows from vapor pressures, or from the enthalpies of other compounds.
_DERIVED_ENTHALPY = (
    r"deriv|second.law|seclaw|clausius|correlation|chromatogra|transpiration|ebulli|effusion|\b(?:dtg|tga)\b"
)
# Under a title that names correlation chromatography, these methods say nothing against it.
_VAGUE_METHOD = r"(?:gas chromatography|other\b.*)?"


def _bundled(name: str) -> pd.DataFrame:
    return pd.read_csv(bundled_root() / name, dtype={"dataset": "str", "volume": "str", "pages": "str"})


@cache
def _references() -> pd.DataFrame:
    papers = _bundled("thermoml-tabulation/papers.csv").rename(columns={"doi": "source_id"})
    return pd.concat([papers, _bundled("references.csv")]).set_index("source_id")


@cache
def _series() -> pd.DataFrame:
    series = _bundled("thermoml-tabulation/series.csv")
    return series.set_index(series["doi"] + "|" + series["dataset"] + "|" + series["inchikey"])


def with_bibliography(sources: pd.DataFrame) -> pd.DataFrame:
    """Fill in the authors, title and year, and spell out a citation that is only a DOI."""
    listed = _references().reindex(sources["source_id"]).set_axis(sources.index)
    stated = sources.reindex(columns=list(BIBLIOGRAPHY)).astype(object)
    sources = sources.assign(**{name: stated[name].fillna(listed[name]) for name in BIBLIOGRAPHY})
    bare = sources["citation"].astype("str").str.startswith("doi:") & listed["journal"].notna()
    spelled = [
        f"{paper.authors} ({paper.year:.0f}). {paper.title}. {paper.journal} {paper.volume}, {paper.pages}"
        for paper in listed[bare].itertuples()
    ]
    sources.loc[bare, "citation"] = spelled
    return sources


def _with_series(points: pd.DataFrame) -> pd.DataFrame:
    """The bundled tabulation holds bare numbers; the archive's description of each series is bundled beside it."""
    if (bundled := points[points["file"] == TABULATION]).empty:
        return points
    keys = bundled["source_id"] + "|" + bundled["dataset"] + "|" + bundled["compound_id"]
    series = _series().reindex(keys).set_axis(keys.index).reindex(points.index)
    described = {
        "method": series["method"],
        "uncertainty_pa": points["pressure_pa"] * series["uncertainty_pct"] / 100,
        "coverage_factor": series["coverage_factor"],
        "purity_pct": series["purity_pct"].where(series["purity_pct"].between(1, 100)),
    }
    return points.assign(
        **{name: points[name].fillna(values) for name, values in described.items()},
        origin=points["origin"].mask(series["origin"] == "calculated", "calculated"),
    )


def _extrapolated(points: pd.DataFrame) -> pd.Series:
    """Tables in round steps that state no method, of a paper with such a table below the limit of detection."""
    suspects = points.loc[points["pressure_pa"] < DETECTION_LIMIT_PA, "source_id"]
    unstated = points[points["source_id"].isin(suspects.unique()) & points["method"].isna()]
    tables = unstated.groupby(["source_id", "compound_id"])["temperature_k"]
    tabulated = unstated[tables.transform(lambda t: on_round_grid(t.to_numpy())).astype(bool)]
    lowest = tabulated.groupby("source_id")["pressure_pa"].transform("min")
    return (lowest < DETECTION_LIMIT_PA).reindex(points.index, fill_value=False)


def with_enthalpy_origins(enthalpies: pd.DataFrame, sources: pd.DataFrame) -> pd.DataFrame:
    """Marked as calculated where they are no calorimetry, and so no evidence beside the vapor pressures."""
    derived = enthalpies["method"].fillna("").str.contains(_DERIVED_ENTHALPY, flags=re.I)
    derived |= enthalpies["source_id"].isin([*_by_correlation_in_title(sources), *bundle()["calculated"]])
    return enthalpies.assign(origin=enthalpies["origin"].mask(derived, "calculated"))


def _by_correlation_in_title(sources: pd.DataFrame) -> pd.Series:
    return sources.loc[sources["citation"].astype("str").str.contains(_CORRELATION_GC, flags=re.I), "source_id"]


def with_origins(points: pd.DataFrame, sources: pd.DataFrame) -> pd.DataFrame:
    """Vapor pressures with their methods, and marked as calculated where they follow from other values."""
    points = _with_series(points)
    titled = _by_correlation_in_title(sources)
    method = points["method"].fillna("")
    methods = method.unique().tolist()
    named = method.isin([one for one in methods if re.search(_CORRELATION_GC, one, re.I)])
    vague = method.isin([one for one in methods if re.fullmatch(_VAGUE_METHOD, one, re.I)])
    by_correlation = named | (points["source_id"].isin(titled) & vague)
    derivation = points["source_id"].map(bundle()["calculated"]).astype("str")
    derivation = derivation.mask(_extrapolated(points), "Extrapolated: a table in round steps that passes 1 µPa")
    method = points["method"].mask(by_correlation, "Correlation gas chromatography").fillna(derivation)
    return points.assign(method=method, origin=points["origin"].mask(by_correlation | derivation.notna(), "calculated"))
