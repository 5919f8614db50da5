"""What was read to screened tables: valid, with each paper once, and with the curators' decisions."""

import pandas as pd

from thermobench._frames import among
from thermobench._pipeline.frames import Frames, screened_name
from thermobench._pipeline.messages import located
from thermobench._pipeline.pieces import Piece
from thermobench._pipeline.stage import Outputs, Work, stage
from thermobench._pipeline.stages.read import RAW_TABLES
from thermobench.curate.decisions import Decision, bundled_decisions, read_decisions
from thermobench.curate.merge import each_paper_once, ranked_sources
from thermobench.curate.schemas import READ, TABLES
from thermobench.curate.schemas.columns import Tables
from thermobench.curate.screening import accounts, named_curves, screen_table

_ACCOUNTS = ("sources", "rejects", "superseded", "uncurated", "uncurated_causes", "decisions")
_CURVES = "read_handbook_curves"
_LEFT_OVER = ("rejects", "flags", "uncurated")


def written_as(name: str) -> str:
    return screened_name(name) if TABLES[name].identity else name


def _screen(name: str, read: Frames, sources: pd.DataFrame, known: Frames, decisions: list[Decision]) -> Tables:
    rows = read[f"read_{name}"]
    found = screen_table(name, rows if len(rows) else None, sources, known["compounds"], decisions)
    return {written_as(name): found.pop(name), **found}


def _piece(work: Work, name: str, sources: pd.DataFrame, decisions: list[Decision]) -> Piece:
    """A table is checked again only if its own rows, papers or compounds have changed."""
    read = f"read_{name}"
    papers, known = (
        sources[among(sources["source_id"], work.distinct(read, "source_id"))],
        work.about_compounds_in(read, "compounds"),
    )
    return Piece(f"validate_{name}", _screen, (name, work.tables.named(read), papers, known, decisions))


def _name_curves(read: Frames, known: Frames) -> Tables:
    return named_curves(read[_CURVES], known["compounds"])


def _as_read(tables: Frames, *names: str) -> Tables:
    """Without the empty ones, which have no columns."""
    return {name: tables[f"read_{name}"] for name in names if tables.inputs[f"read_{name}"].rows}


def _accounts(left_over: Frames, decisions: list[Decision], *parts: Frames) -> Tables:
    return accounts(_as_read(left_over, *_LEFT_OVER), decisions, parts)


@stage(
    "Validate",
    reads=(*(f"read_{name}" for name in RAW_TABLES), "compounds"),
    writes=(*(written_as(table.name) for table in READ), *_ACCOUNTS, "handbook_curves", "reading_flags"),
    settings=lambda plan: (plan.settings.bundled, plan.digests_of("raw/decisions.toml")),
)
def validate(work: Work) -> Outputs:
    """Check every row with pandera, keep each paper once, and apply the curators' decisions."""
    decisions = bundled_decisions() if work.plan.settings.bundled else []
    decisions += read_decisions(work.plan.workspace.raw / "decisions.toml")
    sources = ranked_sources(_as_read(work.tables, "sources").get("sources"))
    handbooks, *pieces = work.pieces(
        Piece(
            "validate_handbook_curves",
            _name_curves,
            (work.tables.named(_CURVES), work.about_compounds_in(_CURVES, "compounds")),
        ),
        *(_piece(work, table.name, sources, decisions) for table in READ),
    )
    left_over = work.tables.named(*(f"read_{name}" for name in _LEFT_OVER))
    parts = [Frames(piece).named("rejects", "superseded", "met") for piece in pieces]
    tables = Frames(work.tables_of(Piece("accounts", _accounts, (left_over, decisions, *parts))))
    work.warnings += located(work.plan.faults_among(tables["rejects"]), "reason", "rejects")
    work.warnings += [
        f"raw/decisions.toml: {row.decision} {row.number} ({row.selector}) matches no row"
        for row in tables["decisions"].query("n_points == 0").itertuples()
    ]
    screened = {name: stored for piece in pieces for name, stored in piece.items()}
    papers = {"sources": each_paper_once(sources)}
    return {**screened, **handbooks, **tables.inputs, **papers, "reading_flags": tables.inputs["flags"]}
