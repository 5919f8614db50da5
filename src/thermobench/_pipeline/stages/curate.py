"""The steps of `curate/recipe.py` as stages, and the liquids. The last also judges the mixtures, and flags."""

from collections.abc import Iterable
from functools import partial

import pandas as pd

from thermobench._declarations import Kind, tables_of
from thermobench._pipeline.messages import located
from thermobench._pipeline.stage import Outputs, Work, stage
from thermobench._pipeline.table_cache import CachedTables, TableCache
from thermobench.chemistry.catalog import catalog
from thermobench.curate.curves.evidence import EVIDENCE_TABLES
from thermobench.curate.flags import all_flags, imported_curve_flags
from thermobench.curate.liquids import tables as liquids
from thermobench.curate.mixtures import curate_mixture
from thermobench.curate.schemas import OF_PURE_COMPOUNDS
from thermobench.curate.schemas.columns import Tables
from thermobench.curate.schemas.working import SCREENED
from thermobench.properties.fatty_table import fatty_table
from thermobench.properties.knowledge import KNOWN_FROM, Knowledge
from thermobench.properties.measure_next import measure_next
from thermobench.store.snapshots import Stored

_REFINED = (SCREENED + "antoine_fits", "antoine_verdicts")
_EVALUATED = (
    "liquid_curves",
    "recommended_curves",
    "curve_evidence",
    "paper_bias",
    "curve_verdicts",
    "curve_flags",
    "fusion",
    "melting_points",
)
_EVIDENCE = [name for name in EVIDENCE_TABLES if name != "melting_points"]
_JUDGED = (*OF_PURE_COMPOUNDS, *tables_of(Kind.MIXTURE))
_FATTY_TABLES = ("fatty_boiling_points", "measure_next")


def _as_validated(names: Iterable[str]) -> list[str]:
    return [
        SCREENED + name if name in (*tables_of(*Kind), "fusion", "flags") else name for name in dict.fromkeys(names)
    ]


@stage(
    "Refine",
    reads=_as_validated(["vapor_pressure", "compounds"]),
    writes=_REFINED,
    settings=lambda plan: {"the criterion": plan.criterion},
)
def refine(work: Work) -> Outputs:
    """Fit Antoine's equation, and drop points until the rest are within the tolerance."""
    return dict(zip(_REFINED, work.recipe.refine(work.tables).values(), strict=True))


@stage(
    "Evaluate",
    reads=_as_validated([*_EVIDENCE, "fusion"]),
    writes=(*_EVALUATED, "series_fit"),
    settings=lambda plan: {"the trained model": plan.structure_model_identity},
)
def evaluate(work: Work) -> Outputs:
    """Update each compound's prior from structure by its evidence, reject wrong sources, and fit the fatty series."""
    return work.recipe.evaluate(work.tables)


@stage(
    "Liquids",
    reads=_as_validated(liquids.READS),
    writes=liquids.WRITES,
)
def evaluate_liquids(work: Work) -> Outputs:
    """Evaluate each liquid's density, viscosity, heat capacity, surface tension and thermal conductivity."""
    return liquids.evaluate_liquids(work.tables, work.per_compound)


def _judge_mixture(name: str, tables: CachedTables, cache: TableCache) -> Stored:
    return cache.put(name, curate_mixture(name, tables))


def _of_fatty_compounds(known: Tables) -> Tables:
    knowledge = Knowledge.of(known)
    fatty = (knowledge.substance(one.compound_id) for one in knowledge.fatty().values())
    return {"fatty_boiling_points": fatty_table(knowledge), "measure_next": measure_next(fatty)}


def _fatty_tables(work: Work, known: Tables) -> Outputs:
    fatty = [compound.compound_id for compound in catalog().fatty]
    rows = {name: known[name][known[name]["compound_id"].isin(fatty)] for name in KNOWN_FROM}
    found = work.per_compound("tabulated boiling points", _of_fatty_compounds, rows, None)
    return {name: found[name] for name in _FATTY_TABLES}


@stage(
    "Judge",
    reads=(*_as_validated([*_EVIDENCE, *_JUDGED, "flags"]), *_REFINED, *_EVALUATED, "property_evidence"),
    writes=(*_JUDGED, "antoine_fits", "model_inputs", "flags", *_FATTY_TABLES),
)
def judge(work: Work) -> Outputs:
    """Give every measurement its verdict, choose the constants that the models are given, and flag what looks wrong."""
    mixtures = tables_of(Kind.MIXTURE)
    judged_mixtures = work.runner.submit(
        [partial(_judge_mixture, one, work.tables, work.table_cache) for one in mixtures]
    )
    of_curves = work.runner.submit([partial(imported_curve_flags, work.tables)])
    judged = work.recipe.judge(work.tables)
    known: dict[str, pd.DataFrame] = {
        name: work.tables[name]
        for name in ("compounds", "liquid_curves", "fusion", "melting_points", "property_evidence", "flash_point")
    } | judged
    flags = all_flags(known, [work.tables["flags"], work.tables["curve_flags"], *of_curves])
    work.warnings += located(work.plan.of_the_user(flags), "message", "flags")
    return {
        **{name: judged[name] for name in (*OF_PURE_COMPOUNDS, "antoine_fits", "model_inputs")},
        **dict(zip(mixtures, judged_mixtures, strict=True)),
        **_fatty_tables(work, known),
        "flags": flags,
    }
