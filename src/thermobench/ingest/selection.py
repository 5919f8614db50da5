"""What the bundled tables and the handbooks hold on a few compounds, without reading all of them."""

import csv
from collections.abc import Sequence
from functools import cache
from pathlib import Path, PurePosixPath

from thermobench._datafiles import bundle, bundled_root
from thermobench._declarations import Kind, tables_of
from thermobench.chemistry.compound import Compound
from thermobench.ingest.files import read_bytes, read_file
from thermobench.ingest.handbooks import read_handbooks, read_liquid_handbooks
from thermobench.ingest.inputs import TABULATION, InputFile, input_file
from thermobench.ingest.reading import Reading


def _bundled(of_liquids: bool) -> tuple[list[InputFile], list[InputFile]]:
    """The small tables, and the large ones on pure compounds: their five liquid properties, or all the rest."""
    small, large = [], []
    for name in bundle()["measurements"]:
        label = PurePosixPath("raw", name)
        if label.parent != PurePosixPath(TABULATION).parent:
            small.append(input_file(bundled_root() / name, str(label)))
        elif label.stem not in (*tables_of(Kind.MIXTURE), "miscible") and of_liquids == (
            label.stem in tables_of(Kind.LIQUID)
        ):
            large.append(input_file(bundled_root() / name, str(label)))
    return small, large


@cache
def _read_whole(file: InputFile) -> Reading:
    return read_file(file)


@cache
def _lines(path: Path) -> tuple[str, list[tuple[str, str, str]]]:
    """The header, and each other line with its paper and its compound."""
    header, *lines = path.read_text(encoding="utf-8").splitlines()
    paper, compound = map(header.split(",").index, ("doi", "inchikey"))
    return header, [(line, cells[paper], cells[compound]) for line, cells in zip(lines, csv.reader(lines), strict=True)]


def _read_lines_on(ids: set[str], file: InputFile, reading: Reading, whole_papers: bool) -> None:
    header, lines = _lines(file.path)
    if papers := {paper for _, paper, key in lines if key in ids}:
        kept = (line for line, paper, key in lines if key in ids or (whole_papers and paper in papers))
        read_bytes(file.label, "\n".join([header, *kept]).encode(), file.sidecar, reading)


def read_about(compounds: Sequence[Compound], bundled: bool, of_liquids: bool = False) -> Reading:
    """The rows of these compounds, and the other vapor pressures of their papers, which show how they were obtained."""
    reading = read_liquid_handbooks(compounds) if of_liquids else read_handbooks(compounds, add_compounds=False)
    ids = {reading.compound(compound) for compound in compounds}
    small, large = _bundled(of_liquids) if bundled else ((), ())
    for file in small:
        reading.absorb(_read_whole(file))
    for file in large:
        _read_lines_on(ids, file, reading, whole_papers=not of_liquids)
    reading.expand_batches()
    papers = {row["source_id"] for row in reading.rows["vapor_pressure"] if row["compound_id"] in ids}
    for name, rows in reading.rows.items():
        rows[:] = [
            row
            for row in rows
            if row.get("compound_id", row.get("system_id")) in ids
            or (name == "vapor_pressure" and row["source_id"] in papers)
        ]
    needed = ids | {row["compound_id"] for row in reading.rows["vapor_pressure"]}
    reading.compounds = {key: compound for key, compound in reading.compounds.items() if key[0] in needed}
    return reading
