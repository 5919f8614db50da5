"""What the readers collect: rows for each table, and an account of all that did not become a row."""

import re
from collections import Counter, defaultdict
from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cache, lru_cache
from typing import Any

import pandas as pd
import pyarrow as pa

from thermobench.chemistry.compound import Compound
from thermobench.ingest.questions import Question

Row = dict[str, Any]
DOI = re.compile(r"10\.\d{4,9}/[^\s\"]+")
MELTING = "crystal to liquid"
OF_THE_STABLE_CRYSTAL = (MELTING, "crystal 1 to liquid")
# Where two files hold the same paper, the one that says more about it wins.
RICHNESS = {"table": 1, "thermoml-by-name": 2, "thermoml-json": 3, "thermoml": 4}
_RAW_LENGTH = 500


@lru_cache(maxsize=1024)
def find_doi(text: str | None) -> str | None:
    found = DOI.search(text or "")
    return found[0].rstrip(".,;").lower() if found else None


@dataclass(frozen=True)
class Document:
    """One file's bytes. `label` is how messages and tables name it."""

    label: str
    content: bytes
    sha256: str


def as_arrow(rows: list[Row]) -> pa.Table:
    """With a column for every key of any row."""
    table = pa.Table.from_struct_array(pa.array(rows))
    return table.select(sorted(table.column_names))


@dataclass
class Reading:
    rows: dict[str, list[Row]] = field(default_factory=lambda: defaultdict(list))
    # Further rows, from large tables that were read column by column.
    batches: list[tuple[str, pa.Table]] = field(default_factory=list)
    compounds: dict[tuple[str, str], Compound] = field(default_factory=dict)
    sources: dict[tuple[str, str], Row] = field(default_factory=dict)
    # By property, number of components and cause. The cause is empty for a kind of value that we do not take.
    uncurated: Counter[tuple[str, int, str]] = field(default_factory=Counter)
    # How each table was understood, for `thermobench check`.
    remarks: list[str] = field(default_factory=list)
    # Each with the files and rows that it concerns.
    questions: dict[Question, list[tuple[str, int | None]]] = field(default_factory=lambda: defaultdict(list))

    def add(self, table: str, row: Row) -> None:
        self.rows[table].append(row)

    def compound(self, compound: Compound) -> str:
        self.compounds[compound.compound_id, compound.name] = compound
        return compound.compound_id

    def source(
        self,
        document: Document,
        doi: str | None,
        citation: str | None,
        form: str = "table",
        name: str | None = None,
        bibliography: Row | None = None,
    ) -> str:
        source_id = doi or name or citation or f"file:{document.label}"
        if (source_id, document.label) not in self.sources:
            self.sources[source_id, document.label] = {
                "source_id": source_id,
                "doi": doi,
                "citation": citation or (f"doi:{doi}" if doi else document.label),
                "file": document.label,
                "sha256": document.sha256,
                "richness": RICHNESS[form],
                **(bibliography or {}),
            }
        return source_id

    def reject(self, file: str, row: int | None, reason: str, raw: str = "", kind: str = "row") -> None:
        self.add("rejects", {"file": file, "row": row, "kind": kind, "reason": reason, "raw": raw[:_RAW_LENGTH]})

    def refuse(self, file: str, question: Question) -> None:
        """A whole file or sheet."""
        self.reject(file, None, question.text, kind="file")
        self.questions[question].append((file, None))

    def flag(self, file: str, row: int | None, kind: str, message: str, compound_id: str | None = None) -> None:
        self.add("flags", {"file": file, "row": row, "kind": kind, "message": message, "compound_id": compound_id})

    def absorb(self, other: "Reading") -> None:
        for table, rows in other.rows.items():
            self.rows[table].extend(rows)
        self.compounds |= other.compounds
        self.sources |= other.sources
        self.uncurated.update(+other.uncurated)
        self.remarks += other.remarks
        self.batches += other.batches
        for question, places in other.questions.items():
            self.questions[question] += places

    def reword(self, texts: Mapping[str, str]) -> None:
        """Replace these texts wherever they stand in a reject's reason or a flag's message."""
        pattern = re.compile("|".join(map(re.escape, sorted(texts, key=len, reverse=True))))
        reworded = cache(lambda text: pattern.sub(lambda found: texts[found[0]], text))
        for table, column in (("rejects", "reason"), ("flags", "message")) if texts else ():
            for row in self.rows[table]:
                row[column] = reworded(row[column])

    def expand_batches(self) -> None:
        for name, batch in self.batches:
            self.rows[name] += batch.to_pylist()
        self.batches = []

    def take_frames(self) -> dict[str, pd.DataFrame]:
        """As `frames`, and it lets go of the rows, which would otherwise be held twice."""
        frames, self.rows, self.batches = self.frames(), defaultdict(list), []
        return frames

    def frames(self) -> dict[str, pd.DataFrame]:
        frames = {name: pd.DataFrame(rows) for name, rows in self._listed().items()}
        for name, batch in self.batches:
            rows = batch.to_pandas()
            frames[name] = pd.concat([frames[name], rows], ignore_index=True) if name in frames else rows
        return frames

    def arrow_tables(self) -> dict[str, pa.Table]:
        tables = {name: as_arrow(rows) for name, rows in self._listed().items()}
        for name, batch in self.batches:
            parts = [tables[name], batch] if name in tables else [batch]
            tables[name] = pa.concat_tables(parts, promote_options="permissive")
        return tables

    def _listed(self) -> dict[str, list[Row]]:
        compounds = [
            {"compound_id": c.compound_id, "name": c.name, "inchikey": c.inchikey, "smiles": c.smiles}
            for c in self.compounds.values()
        ]
        uncurated = [
            {"property": name, "n_components": size, "n_values": number, "cause": cause or None}
            for (name, size, cause), number in self.uncurated.items()
        ]
        listed = {"compounds": compounds, "sources": list(self.sources.values()), "uncurated": uncurated}
        return {name: rows for name, rows in (listed | self.rows).items() if rows}
