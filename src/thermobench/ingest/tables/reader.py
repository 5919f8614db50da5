"""Read a table file: each of its sheets, and then all that it leaves open."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import partial, reduce

from thermobench._errors import InputError
from thermobench._text import decode, detect_encoding, garbled_line
from thermobench.ingest.questions import OPEN, Choice, Question
from thermobench.ingest.reading import Document, Reading
from thermobench.ingest.sidecar import Sidecar
from thermobench.ingest.tables import pdf
from thermobench.ingest.tables.blocks import header_score
from thermobench.ingest.tables.grids import Grid, is_binary, read_grids
from thermobench.ingest.tables.numbers import Cell
from thermobench.ingest.tables.sheet import Sheet
from thermobench.ingest.tables.tidy import read_tidy

# A choice is tried on this many lines of each sheet.
_TRIED_LINES = 300
_MOST_ROUNDS = 6
# What follows from a wrong answer to these is nonsense.
_NEVER_ASSUMED = ("encoding", "ignore")
_CODE_PAGES = {"cp850": "DOS in western Europe", "gb18030": "Windows in China", "mac_roman": "an old Macintosh"}


def _grids_of(document: Document, sidecar: Sidecar) -> list[Grid]:
    if pdf.is_pdf(document.content):
        return [pdf.pdf_grid(document.content)]
    return read_grids(document, sidecar.encoding, partial(header_score, sidecar=sidecar))


def _garbling(document: Document, sidecar: Sidecar) -> tuple[int, Question] | None:
    if is_binary(document.content) or pdf.is_pdf(document.content) or sidecar.encoding:
        return None
    if detect_encoding(document.content) != "cp1252" or not (line := garbled_line(decode(document.content))):
        return None
    choices = tuple(Choice("encoding", page, f"it was saved by {where}") for page, where in _CODE_PAGES.items())
    return line, Question(document.label, "it is not UTF-8, and as Windows-1252 its text looks garbled", choices)


def _read_grids(grids: Sequence[Grid], document: Document, sidecar: Sidecar) -> Reading:
    reading = Reading()
    if pdf.is_pdf(document.content) and (unconfirmed := pdf.to_confirm(grids[0], document.label, sidecar)):
        reading.refuse(document.label, unconfirmed)
        return reading
    found = [Sheet(grid, document, sidecar, reading).read() for grid in grids]
    if garbled := _garbling(document, sidecar):
        if not reading.sources:
            # Any other question would be about garbled words.
            reading = Reading()
            reading.refuse(document.label, garbled[1])
            return reading
        reading.flag(document.label, garbled[0], "encoding", garbled[1].text)
        reading.questions[garbled[1]].append((document.label, None))
    naming = Choice("header", (OPEN, OPEN), 'it has none: name its columns in order, as in ["T/K", "p/kPa"]')
    nothing = Question(document.label, "no header with data below it was found", (naming,))
    if not any(found):
        reading.refuse(document.label, nothing)
    for grid, has_data in zip(grids, found, strict=True) if any(found) else ():
        if not has_data and any(not isinstance(cell, str) for _, cells in grid.lines for cell in cells):
            reading.refuse(f"{document.label}#{grid.sheet}", nothing)
    return reading


class Trials:
    """Reads the start of one file again and again, with choices added to its sidecar."""

    def __init__(self, document: Document, sidecar: Sidecar, grids: Sequence[Grid] | None = None) -> None:
        self._document, self._sidecar = document, sidecar
        self._grids = {sidecar.encoding: grids} if grids else {}

    def read(self, choices: Sequence[Choice]) -> Reading:
        sidecar = reduce(Sidecar.with_choice, choices, self._sidecar)
        try:
            starts = [replace(grid, lines=grid.lines[:_TRIED_LINES]) for grid in self._grids_by(sidecar)]
            return _read_grids(starts, self._document, sidecar)
        except InputError:
            return Reading()

    def _grids_by(self, sidecar: Sidecar) -> Sequence[Grid]:
        if sidecar.encoding not in self._grids:
            self._grids[sidecar.encoding] = _grids_of(self._document, sidecar)
        return self._grids[sidecar.encoding]

    def all_cells(self) -> Iterator[Sequence[Cell]]:
        """Every line of the file, under the name of its sheet."""
        for grid in self._grids_by(self._sidecar):
            yield from [[grid.sheet]] if grid.sheet else []
            yield from (cells for _, cells in grid.lines)


def _further_questions(reading: Reading, trials: Trials) -> Reading:
    """Those that would come up once the first are answered, as they are here by stand-ins."""
    further, latest, stand_ins = Reading(), list(reading.questions), list[Choice]()
    for _ in range(_MOST_ROUNDS):
        answers = [one.choices[0] for one in latest if one.blocks and one.choices]
        answers = [one for one in answers if one.key not in _NEVER_ASSUMED and (one.example or not one.is_open)]
        if not answers:
            break
        stand_ins += answers
        found, asked = trials.read(stand_ins).questions, [*reading.questions, *further.questions]
        keys = {choice.key for one in asked for choice in one.choices[:1]}
        latest = [one for one in found if one not in asked and one.choices and one.choices[0].key not in keys]
        further.questions |= {one: found[one] for one in latest}
    return further


def read_table(document: Document, sidecar: Sidecar, reading: Reading) -> None:
    if tidy := read_tidy(document, sidecar):
        reading.absorb(tidy)
        return
    grids = _grids_of(document, sidecar)
    own = _read_grids(grids, document, sidecar)
    further = _further_questions(own, Trials(document, sidecar, grids))
    if also := "".join(f". Also, {one.text}" for one in further.questions if one.blocks):
        own.reword({one.text: one.text + also for one in own.questions if one.blocks and one.choices})
    reading.absorb(own)
    reading.absorb(further)
