"""Doubt the constants that are impossible or that disagree, and choose one measured value for each compound."""

from collections import defaultdict
from collections.abc import Iterator, Mapping

import numpy as np
import pandas as pd

from thermobench._units import ATM
from thermobench.chemistry.structure import molar_mass
from thermobench.curate.schemas.pure import CONSTANT_NAMES
from thermobench.curate.screening import judge
from thermobench.models.vapor_pressure.corresponding_states import lee_kesler_omega

# How far two sound sources may differ: relative, but absolute for omega.
TOLERANCES = {"tb_k": 0.012, "tc_k": 0.015, "pc_pa": 0.10, "omega": 0.06}
# In g/mol. Tables round a molar mass to whole numbers, some downwards.
MOLAR_MASS_TOLERANCE = 1.1
# Doubts: the row, the column and the cause.
Doubts = Iterator[tuple[int, str, str]]


def disagree(name: str, value: float, other: float) -> bool:
    return abs(value - other) > TOLERANCES[name] * (1 if name == "omega" else other)


def _rows_by_compound(frame: pd.DataFrame) -> dict[str, list]:
    groups = defaultdict(list)
    for row in frame.itertuples():
        groups[row.compound_id].append(row)
    return groups


def has_wrong_identity(constants: pd.DataFrame, compounds: pd.DataFrame) -> pd.Series:
    """Whether a row's molar mass is not its compound's."""
    masses = constants["compound_id"].map(compounds.set_index("compound_id")["molar_mass_kg_mol"]).astype(float)
    return (constants["stated_molar_mass_g_mol"] - 1000 * masses).abs() > MOLAR_MASS_TOLERANCE


def _wrong_identity(rows: list, smiles: str) -> Doubts:
    for row in rows:
        if row.wrong_identity:
            cause = f"its molar mass of {row.stated_molar_mass_g_mol:g} is not the structure's {molar_mass(smiles):.2f}"
            yield from ((row.Index, name, cause) for name in CONSTANT_NAMES)


def _disagreements(rows: list, name: str, doubted: set[tuple[int, str]]) -> Doubts:
    values = {row.Index: getattr(row, name) for row in rows if (row.Index, name) not in doubted}
    values = {index: value for index, value in values.items() if np.isfinite(value)}
    for index, value in values.items():
        others = [other for at, other in values.items() if at != index]
        against = [other for other in others if disagree(name, value, other)]
        # A value stands if most of the sources, itself included, are with it.
        if against and 2 * len(against) >= len(values):
            yield (
                index,
                name,
                f"{name} of {value:g} disagrees with the {np.median(against):g} of other sources",
            )


def _impossible(rows: list, doubted: set[tuple[int, str]]) -> Doubts:
    def usual(name: str) -> float:
        values = [getattr(row, name) for row in rows if (row.Index, name) not in doubted]
        return float(np.median([value for value in values if np.isfinite(value)] or [np.nan]))

    typical = [usual(name) for name in CONSTANT_NAMES[:3]]
    for row in rows:
        own = (row.tb_k, row.tc_k, row.pc_pa)
        tb, tc, pc = (value if value > 0 else other for value, other in zip(own, typical, strict=True))
        if tb >= tc and not pc <= ATM:
            yield from ((row.Index, name, f"Tb of {tb:g} K is not below Tc of {tc:g} K") for name in ("tb_k", "tc_k"))
        elif np.isfinite(row.omega) and disagree("omega", row.omega, implied := lee_kesler_omega(tb, tc, pc)):
            yield (
                row.Index,
                "omega",
                f"omega of {row.omega:g} contradicts Tb, Tc and Pc, which give {implied:.3f}",
            )


def curate_constants(
    screened: pd.DataFrame, compounds: pd.DataFrame, contradicted: Mapping[tuple[str, str], str]
) -> pd.DataFrame:
    """`contradicted` holds what the evaluation of the curves found wrong: the cause, by point_id and column."""
    causes: dict[tuple[int, str], str] = {}

    def doubt(found: Doubts) -> None:
        for index, name, cause in list(found):
            if np.isfinite(screened.at[index, name]) and screened.at[index, "decision"] != "pin":
                causes.setdefault((index, name), cause)

    def doubted(rows: list) -> set[tuple[int, str]]:
        return {(row.Index, name) for row in rows for name in CONSTANT_NAMES if (row.Index, name) in causes}

    smiles = compounds.set_index("compound_id")["smiles"].to_dict()
    live = screened.assign(wrong_identity=has_wrong_identity(screened, compounds))[screened["status"] == "accepted"]
    for compound_id, rows in _rows_by_compound(live).items():
        doubt(_wrong_identity(rows, smiles[compound_id]))
        doubt(
            (row.Index, name, contradicted[row.point_id, name])
            for row in rows
            for name in CONSTANT_NAMES
            if (row.point_id, name) in contradicted
        )
        doubt(_impossible(rows, doubted(rows)))
        already = doubted(rows)
        for name in CONSTANT_NAMES:
            doubt(_disagreements(rows, name, already))

    found = pd.DataFrame([(*key, cause) for key, cause in causes.items()], columns=["at", "name", "cause"]).groupby(
        "at"
    )
    reasons = found["cause"].agg(lambda texts: "; ".join(dict.fromkeys(texts))).reindex(screened.index).astype("str")
    return judge(screened, reasons.notna(), "outlier", reasons).assign(
        doubtful=found["name"].agg(" ".join).reindex(screened.index).astype("str")
    )


def best_values(constants: pd.DataFrame) -> pd.DataFrame:
    """For each compound and constant, the sound measured row with the middle value.

    A pinned row comes first, and then a reference equation's, whose Tc and Pc are evaluated as a pair.
    """
    usable = constants[constants["status"].isin(["accepted", "outlier"])]
    long = usable.melt(
        ["compound_id", "point_id", "source_id", "doubtful", "decision"], list(CONSTANT_NAMES), "name"
    ).dropna(subset="value")
    doubted = long[long["doubtful"].notna()]
    long = long.drop([at for at, name, doubtful in doubted[["name", "doubtful"]].itertuples() if name in doubtful])
    groups = [long["compound_id"], long["name"]]
    long = long.assign(distance=(long["value"] - long["value"].groupby(groups).transform("median")).abs().round(9))
    long["unevaluated"] = (long["source_id"] != "handbook-reference-equations").astype(int)
    ranked = long.sort_values(["compound_id", "name", "decision", "unevaluated", "distance", "source_id", "point_id"])
    return ranked.drop_duplicates(["compound_id", "name"])[["compound_id", "name", "value", "point_id", "source_id"]]
