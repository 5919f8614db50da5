"""The regressed pairs, for the pairs whose data have changed, and the default for every mixture."""

from collections.abc import Collection
from functools import partial
from pathlib import Path

import pandas as pd

from thermobench._cells import row_dicts
from thermobench._pipeline.digests import hashed
from thermobench._pipeline.frames import Frames
from thermobench._pipeline.memo import Cost, Subjects
from thermobench._pipeline.pieces import Piece
from thermobench._pipeline.shelf import read_frame
from thermobench._pipeline.stage import Outputs, Work, stage
from thermobench.chemistry.compound import SYSTEM_JOINER, components_in
from thermobench.curate.merge import as_table
from thermobench.curate.pairs.evidence import EQUILIBRIA, KINDS, well_measured, with_pure_values
from thermobench.curate.pairs.regression import regress_pairs
from thermobench.curate.stored import compounds_by_id, liquid_curves_by_id
from thermobench.evaluate.defaults import mixture_defaults, pair_scores, with_uses
from thermobench.properties.evidence import Defaults
from thermobench.properties.knowledge import Knowledge

_COST = Cost(of_a_subject=600)
_FITTED_FROM = (*KINDS, "compounds", "liquid_curves")
_OF_THE_PAIRS = ("pair_fits", "pair_checks", "mixture_errors", "rival_misses")


def _either_way(system_id: str) -> list[str]:
    """A limiting activity coefficient's system starts with its solute."""
    return [system_id, SYSTEM_JOINER.join(reversed(system_id.split(SYSTEM_JOINER)))]


def _keys(tables: Frames) -> dict[str, str]:
    """For each pair with a phase equilibrium, a digest of its rows and of its compounds'."""
    rows = [tables.rows_by_subject(name) for name in _FITTED_FROM]
    systems = {system for kind in EQUILIBRIA for system in tables.rows_by_subject(kind)}
    named = {system: [*_either_way(system), *system.split(SYSTEM_JOINER)] for system in sorted(systems)}
    return {
        system: hashed(*[table[name].digest if name in table else "" for table in rows for name in names])
        for system, names in named.items()
        if system.count(SYSTEM_JOINER) == 1
    }


def _evidence(tables: Frames, systems: Collection[str]) -> list[pd.DataFrame]:
    ids = components_in(systems)
    own = tables.only([*ids, *(name for system in systems for name in _either_way(system))])
    rows = well_measured(own)
    known = Knowledge(compounds_by_id(own["compounds"]), {}, liquid_curves_by_id(own["liquid_curves"]))
    return [with_pure_values(rows, {key: known.substance(key) for key in components_in(rows["system_id"].unique())})]


@stage("Regress pairs", reads=_FITTED_FROM, writes=("pair_fits", "pair_checks"))
def regress(work: Work) -> Outputs:
    """Fit NRTL to each well-measured pair, and predict each of its papers from the others."""
    tables = work.tables.lean()
    pairs = Subjects(_keys(tables), partial(_evidence, tables), by="system_id")
    found = work.memo.per_subject("pairs", regress_pairs, pairs, cost=_COST)
    work.did(found.redone, found.total, "pairs")
    return {"pair_fits": found.tables.get("fits"), "pair_checks": found.tables.get("checks")}


def _defaults(tables: Frames, known: Frames, comparison: Path) -> Outputs:
    misses, fits, checks = tables["rival_misses"], tables["pair_fits"], tables["pair_checks"]
    defaults, scores = mixture_defaults(tables["mixture_errors"], read_frame("model_comparison", comparison)), None
    if len(checks):
        fits, scores = with_uses(fits, pair_scores(checks, misses, Defaults.of(row_dicts(defaults))))
    ids = [system.split(SYSTEM_JOINER) for system in fits["system_id"]]
    pairs = fits.join(pd.DataFrame(ids, fits.index, ["compound_id_1", "compound_id_2"]))
    return {
        "mixture_defaults": defaults,
        "regressed_pairs": as_table("regressed_pairs", pairs, known["compounds"]),
        "pair_scores": scores,
    }


@stage(
    "Choose defaults",
    reads=(*_OF_THE_PAIRS, "compounds", "mixture_model_comparison"),
    writes=("mixture_defaults", "regressed_pairs", "pair_scores"),
)
def choose_defaults(work: Work) -> Outputs:
    """Put the predictive models in order for each kind of system, and a regressed pair first where it beats them."""
    known = work.tables.named("compounds").only(components_in(work.distinct("pair_fits", "system_id")))
    return work.tables_of(
        Piece("defaults", _defaults, (work.tables.named(*_OF_THE_PAIRS), known, work.path("mixture_model_comparison")))
    )
