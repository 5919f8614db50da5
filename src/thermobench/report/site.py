"""Write the report from one snapshot. A page whose data have not changed is left as it is."""

import hashlib
import math
from collections.abc import Callable, Iterator, Sequence
from functools import partial
from pathlib import Path
from typing import Any, NamedTuple

from thermobench._cache_key import cache_key
from thermobench._cells import to_csv, to_markdown
from thermobench.report import (
    comparison_pages,
    compound_pages,
    fatty_pages,
    home,
    property_pages,
    record_pages,
    system_pages,
)
from thermobench.report.content import Link, Page, Reader, Row, Table
from thermobench.report.folder import Folder, write
from thermobench.report.papers import Papers
from thermobench.report.plots import as_script_data, plotly_script
from thermobench.report.rendering import Renderer
from thermobench.report.search_index import search_index
from thermobench.store.changes import since_previous
from thermobench.store.query import connect
from thermobench.store.snapshots import Snapshot

_HERE = Path(__file__).parent
# Each has `keys`, which says what every page of its kind depends on, and `pages`, which makes some of them.
_KINDS = {"rankings": comparison_pages, "systems": system_pages, "compounds": compound_pages}
_MENU = (
    Link("Answers", "index.html"),
    Link("Compare models", "comparison.html"),
    Link("Fatty acids", "vapor-pressure.html"),
    Link("Compounds", "compounds.html"),
    Link("Boiling points", "fatty-series.html"),
    Link("Mixtures", "mixtures.html"),
    Link("Where to measure next", "measure-next.html"),
    Link("Methods", "methods.html"),
    Link("Data", "data.html"),
)
_BATCH, _BATCHES_OF_A_KIND = 400, 4
_NAMES = """SELECT DISTINCT subject, subject_id FROM model_scores WHERE scope = 'system'
            UNION SELECT name, compound_id FROM compounds ORDER BY ALL"""


# Starts some jobs, perhaps in other processes, and gives their results in order.
Submit = Callable[[Sequence[Callable[[], Any]]], Iterator[Any]]


class Written(NamedTuple):
    files: int
    of: int
    # What differs from the snapshot before, if that is kept.
    changed: list[Row] | None


def _markdown(table: Table) -> str:
    return to_markdown(table.columns[: table.shown], [row[: table.shown] for row in table.plain_rows])


def _summary(first: Page, renderer: Renderer) -> str:
    """The first page's findings, without what changes at every refresh."""
    parts = ["# Which model to use\n\nWritten by `thermobench refresh`.\n"]
    for section in (section for section in first.sections[:-1] if section.text or section.tables):
        parts += [f"## {section.title}\n", *([f"{section.text}\n"] if section.text else [])]
        parts += [_markdown(renderer.in_words(table)) for table in section.tables if table.rows]
    return "\n".join(parts)


def _scripts(reader: Reader, drawn: home.Drawn) -> dict[str, bytes]:
    """What many pages show, kept apart so that a change in it rewrites none of them."""
    advice = {
        family: [home.advice(reader, family), comparison_pages.file_of((name, league, family))]
        for name, league, family in drawn
        if (name, league) == ("vapor_pressure", "structure")
    }
    values = {"names": search_index(reader), "rankings": comparison_pages.choices(drawn), "advice": advice}
    return {
        f"static/{name}.js": f"const {name.upper()} = {as_script_data(value)};".encode()
        for name, value in values.items()
    }


def _main_pages(reader: Reader, snapshot: Snapshot, changed: list[Row] | None, drawn: home.Drawn) -> list[Page]:
    """Those in the menu, the first page first, and those that are reached from it."""
    others = [
        make(reader, drawn)
        for make in (
            property_pages.constants,
            property_pages.enthalpy,
            property_pages.liquids,
            property_pages.flash_points,
        )
    ]
    mixtures = property_pages.mixtures(reader, drawn)
    return [
        home.home(reader, snapshot, drawn, changed),
        property_pages.comparison(reader, drawn, [*others, mixtures]),
        fatty_pages.piva(reader),
        compound_pages.compound_list(reader),
        fatty_pages.fatty_series(reader),
        mixtures,
        fatty_pages.measure_next(reader),
        record_pages.methods(reader),
        record_pages.data(reader, snapshot, changed),
        *others,
    ]


def _downloads(pages: Sequence[Page], renderer: Renderer) -> Iterator[tuple[str, bytes]]:
    """The main pages' tables as files, for scripts."""
    for table in (table for page in pages for section in page.sections for table in section.tables if table.rows):
        rows = renderer.in_words(table).plain_rows
        for suffix, convert in ((".csv", to_csv), (".md", to_markdown)):
            yield f"tables/{table.slug}{suffix}", convert(table.columns, rows).encode()


def _renderer(reader: Reader, papers: Papers) -> Renderer:
    return Renderer(
        _MENU, lambda: dict(reader.rows(_NAMES)), papers, {name for (name,) in reader.rows("SELECT model FROM models")}
    )


def write_pages(snapshot: Snapshot, folder: Path, kind: str, subjects: list[Any]) -> None:
    with connect(snapshot, threads=1) as connection:
        reader = Reader(connection)
        papers = Papers(reader)
        renderer = _renderer(reader, papers)
        for page in _KINDS[kind].pages(reader, papers, subjects):
            write(folder / page.file, renderer.render(page))


def _batches(subjects: list[Any]) -> list[list[Any]]:
    """Each batch reads the large tables anew, so they are few."""
    size = max(_BATCH, math.ceil(len(subjects) / _BATCHES_OF_A_KIND))
    return [subjects[at : at + size] for at in range(0, len(subjects), size)]


def _write_main_pages(
    reader: Reader, files: Folder, folder: Path, snapshot: Snapshot, changed: list[Row] | None
) -> int:
    drawn = comparison_pages.drawn_rankings(reader)
    pages, renderer = _main_pages(reader, snapshot, changed, drawn), _renderer(reader, Papers(reader))
    made = {f"static/{asset.name}": asset.read_bytes() for asset in (plotly_script(), *(_HERE / "static").iterdir())}
    made |= {page.file: renderer.render(page) for page in pages} | _scripts(reader, drawn)
    made["summary.md"] = _summary(pages[0], renderer).encode()
    made |= _downloads(pages, renderer)
    outdated = files.outdated({name: hashlib.sha256(content).hexdigest() for name, content in made.items()})
    for name in outdated:
        write(folder / name, made[name])
    return len(outdated)


def _outdated_subjects(kind: str, reader: Reader, files: Folder) -> list[Any]:
    keys = _KINDS[kind].keys(reader)
    outdated = files.outdated({file: cache_key(key) for file, key in keys.values()})
    return sorted(subject for subject, (file, _) in keys.items() if file in outdated)


def write_site(snapshot: Snapshot, folder: Path, submit: Submit, force: bool) -> Written:
    """The workers write one kind of page while the next is looked over."""
    files, comparing = Folder(folder, force), submit([partial(since_previous, snapshot)])
    written, writing = 0, []
    with connect(snapshot) as connection:
        reader = Reader(connection)
        for kind in _KINDS:
            if subjects := _outdated_subjects(kind, reader, files):
                written += len(subjects)
                writing.append(
                    submit([partial(write_pages, snapshot, folder, kind, one) for one in _batches(subjects)])
                )
        (changed,) = comparing
        written += _write_main_pages(reader, files, folder, snapshot, changed)
    for batches in writing:
        list(batches)
    return Written(written, files.remove_stale(), changed)
