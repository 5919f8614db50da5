"""Train thermobench-gc on a snapshot's data, and on every other compound that the handbooks hold."""

from contextlib import suppress
from functools import partial
from pathlib import Path

import pandas as pd

from thermobench._errors import DomainError, StoreError
from thermobench._files import write_atomically
from thermobench._pipeline.runner import Runner
from thermobench._workspace import TRAINED_FILE, Workspace
from thermobench.chemistry.descriptors import Features, features_of
from thermobench.curate.curves.evidence import EVIDENCE_TABLES, SOLID_KINDS, STRUCTURE, gather, in_order
from thermobench.curate.schemas.columns import Tables
from thermobench.curate.screening import screened
from thermobench.curate.solids.melting import melted
from thermobench.curate.stored import compounds_by_id
from thermobench.curate.training.training import train
from thermobench.ingest.handbooks import read_other_compounds
from thermobench.models.structure.kernel import Settings
from thermobench.models.structure.trained import structure_model
from thermobench.store.snapshots import open_snapshot


def _evidence(own: Tables) -> pd.DataFrame:
    read = read_other_compounds(compounds_by_id(own["compounds"]).values())
    tables = screened(read.frames(), [])
    others = gather(tables | melted(tables))
    return in_order([gather(own), others[~others["compound_id"].isin(own["compounds"]["compound_id"])]])


def _features(structures: list[tuple[str, str]]) -> dict[str, Features]:
    found = {}
    for key, smiles in structures:
        with suppress(DomainError):
            found[key] = features_of(smiles)
    return found


def train_on(tables: Tables, path: Path, runner: Runner, settings: Settings | None, with_solids: bool = True) -> Path:
    """Without `settings`, those of the kernel are tuned too. Leaving out the solids shows what they add."""
    runner.title = "Train"
    runner.log("gathering the evidence")
    evidence = _evidence(tables)
    if not with_solids:
        evidence = evidence[~evidence["kind"].isin(SOLID_KINDS)]
    rows = evidence[evidence["kind"] == STRUCTURE]
    structures = list(zip(rows["compound_id"], rows["series"], strict=True))
    runner.log(f"describing {len(structures):,} molecules")
    runner.start_workers()
    try:
        jobs = [partial(_features, structures[at :: runner.cores]) for at in range(runner.cores)]
        features = {key: one for part in runner.map(jobs) for key, one in part.items()}
    finally:
        runner.stop_workers()
    write_atomically(path, train(evidence, features, runner.log, settings))
    return path


def train_workspace(workspace: Workspace, runner: Runner) -> Path:
    snapshot = open_snapshot(workspace.curated)
    if not snapshot.has_solids:
        raise StoreError("this database was made by an earlier release: run `thermobench refresh` first")
    tables = {name: snapshot.read(name) for name in EVIDENCE_TABLES}
    return train_on(tables, workspace.raw / "parameters" / TRAINED_FILE, runner, structure_model().process.settings)
