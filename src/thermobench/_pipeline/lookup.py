"""A refresh in small, for a few compounds that no database holds: the same evidence, and the same evaluation."""

import csv
from collections.abc import Sequence
from functools import cache
from pathlib import Path

from thermobench.chemistry.compound import Compound
from thermobench.curate.curves.evidence import EVIDENCE_TABLES, gather
from thermobench.curate.curves.tables import evaluate_compounds
from thermobench.curate.curves.verdicts import curve_tables
from thermobench.curate.decisions import bundled_decisions
from thermobench.curate.model_inputs import chosen_constants, constants_evidence
from thermobench.curate.schemas import TABLES
from thermobench.curate.schemas.columns import Tables
from thermobench.curate.screening import screened
from thermobench.ingest.files import read_bytes, read_file
from thermobench.ingest.handbooks import read_handbooks
from thermobench.ingest.inputs import TABULATION, InputFile, bundled_files
from thermobench.ingest.reading import Reading

_CONSTANTS = ("constants.csv", "annex_a.csv", "flash_points.csv")


@cache
def _small_tables(with_pressures: bool) -> Reading:
    reading = Reading()
    for file in bundled_files():
        if file.path.name in _CONSTANTS or (with_pressures and Path(file.label).parent != Path(TABULATION).parent):
            reading.absorb(read_file(file.path, file.label, file.sidecar))
    return reading


@cache
def _lines(path: Path) -> tuple[str, list[str], list[tuple[str, str]]]:
    """The header, the other lines, and the paper and the compound of each."""
    header, *lines = path.read_text(encoding="utf-8").splitlines()
    return header, lines, [(row["doi"], row["inchikey"]) for row in csv.DictReader([header, *lines])]


def _papers_on(ids: set[str], file: InputFile) -> Reading:
    """The large tabulation is cut to the papers that hold these compounds."""
    header, lines, rows = _lines(file.path)
    papers = {paper for paper, key in rows if key in ids}
    reading = Reading()
    if papers:
        kept = (line for line, (paper, _) in zip(lines, rows, strict=True) if paper in papers)
        read_bytes(file.label, "\n".join([header, *kept]).encode(), file.sidecar, reading)
    return reading


def screened_tables(compounds: Sequence[Compound], bundled: bool) -> Tables:
    """What the handbooks hold of these compounds, and with `bundled` what all the bundled tables do."""
    reading = read_handbooks(compounds, add_compounds=False)
    ids = {reading.compound(compound) for compound in compounds}
    reading.absorb(_small_tables(bundled))
    if bundled:
        reading.absorb(_papers_on(ids, next(file for file in bundled_files() if file.label == TABULATION)))
    papers = {row["source_id"] for row in reading.rows["vapor_pressure"] if row["compound_id"] in ids}
    for name in EVIDENCE_TABLES[1:]:
        # A paper's other series say whether it measured this one.
        reading.rows[name] = [
            row
            for row in reading.rows[name]
            if row["compound_id"] in ids or (name == "vapor_pressure" and row["source_id"] in papers)
        ]
    reading.rows["flash_point"] = [row for row in reading.rows["flash_point"] if row["system_id"] in ids]
    needed = ids | {row["compound_id"] for row in reading.rows["vapor_pressure"]}
    reading.compounds = {key: compound for key, compound in reading.compounds.items() if key[0] in needed}
    tables = screened(reading.frames(), bundled_decisions())
    return tables | {name: tables[name][tables[name]["compound_id"].isin(ids)] for name in EVIDENCE_TABLES}


def look_up(tables: Tables, model: Path | None) -> Tables:
    tables = tables | curve_tables(
        evaluate_compounds(gather(tables), model), tables["compounds"], tables["vapor_pressure"]
    )
    tables["antoine_fits"] = TABLES["antoine_fits"].conform(None)
    return tables | chosen_constants(*constants_evidence(tables, tables["antoine_fits"]))
