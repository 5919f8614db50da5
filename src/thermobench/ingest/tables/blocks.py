"""Divide a grid into blocks: runs of data rows, each with its header and the text that goes with it."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import lru_cache

from thermobench.chemistry.names import normalize
from thermobench.ingest.sidecar import Sidecar
from thermobench.ingest.tables import spaced
from thermobench.ingest.tables.grids import SPACES, Grid, Line
from thermobench.ingest.tables.header import Header, read_header, with_unit_row
from thermobench.ingest.tables.headings import parse_heading
from thermobench.ingest.tables.languages import in_english
from thermobench.ingest.tables.numbers import BLANKS, Cell, footnote_mark, looks_numeric
from thermobench.ingest.tables.parts import title_in
from thermobench.ingest.tables.stacked_header import stacked_header
from thermobench.ingest.tables.titles import Statement, read_statement

_DECORATION = re.compile(r"[-=_+|:*\s]*|sep=.?", re.I)
_SUMMARY = re.compile(
    r"(overall |grand |standard |std\.? |rel(ative|\.)? |mean |average |abs(olute|\.)? )*"
    r"(mean|average|avg|media|median[a]?|s\.?d|rsd|std|stdev|σ|sigma|dev(iation)?|desvio( padrao)?|error|erro"
    r"|rms[de]?|a?ard|aad|mae|bias|total|sum|soma|min(imum|imo)?|max(imum|imo)?|range|uncertainty|incerteza|u\(.*\)|r2|cv)"
    r"( values?)?\b[^a-z]*(\(.*\))?:?"
)
_WORDS = re.compile(r"(?!#)(.*[^\W\d]{2}|[^\W\d]$|.*=)")
_COMMENT = re.compile(r"#(?!N/A|VALUE|DIV|REF|NUM)", re.I)
_RANGE = re.compile(r"[-−\d.,]+\s*(to|a|até)\s*[-−\d.,]+")
_FOOTNOTE = re.compile(r"[\^(\[]?([a-jᵃᵇᶜᵈ]|[*†‡]+)[)\]:.]?(?:\s+|(?<=[ᵃᵇᶜᵈ*†‡])|(?=[A-Z][a-z]))(\w.*)")


@dataclass
class Block:
    header: Header
    # The text above its own header, or None if it goes on under the last block's; and the text under the header.
    above: list[Statement] | None
    below: list[Statement]
    rows: list[Line] = field(default_factory=list)
    # The text that follows its last row, and belongs to no later block.
    notes: list[Statement] = field(default_factory=list)
    # By their marks. The blocks of one table share them.
    footnotes: dict[str, Statement] = field(default_factory=dict)


@dataclass
class Division:
    blocks: list[Block] = field(default_factory=list)
    # Rows of means and deviations, and rows of numbers under no header.
    summaries: list[Line] = field(default_factory=list)
    orphans: list[Line] = field(default_factory=list)


def joined(cells: Sequence[Cell], delimiter: str | None) -> str:
    return (delimiter or " ").join([cell if isinstance(cell, str) else f"{cell:.15g}" for cell in cells])


def _pieces(raw: list[Cell], grid: Grid) -> list[Cell]:
    return list(str(raw[0]).split()) if grid.delimiter == SPACES else [cell for cell in raw if cell != ""]


def _is_wordy(cell: Cell) -> bool:
    return (
        isinstance(cell, str)
        and cell.lower() not in BLANKS
        and bool(_WORDS.match(cell) or (cell[:1].isalpha() and parse_heading(cell)))
        and not looks_numeric(cell)
        and not _RANGE.fullmatch(cell)
    )


@lru_cache(maxsize=1024)
def names_a_summary(cell: Cell) -> bool:
    return isinstance(cell, str) and bool(_SUMMARY.fullmatch(normalize(in_english(cell))))


def _numbers_in(cells: Sequence[Cell], sidecar: Sidecar) -> int:
    """Not counting a heading that is a number, such as a component's 1, where the sidecar names it."""
    named = set(sidecar.columns.values())
    texts = [joined([cell], None) for cell in cells]
    is_named = bool(named) and named <= set(texts)
    return sum(looks_numeric(cell) for cell, text in zip(cells, texts, strict=True) if not (is_named and text in named))


def header_score(grid: Grid, sidecar: Sidecar) -> float:
    """How well the grid's delimiter suits the file: how many columns its best header has that are understood.

    Where none is, it is the share of the lines that fall into numbers.
    """
    if sidecar.header:
        rows = (
            spaced.split_row(str(raw[0]), [True] * len(sidecar.header)) if grid.delimiter == SPACES else raw
            for _, raw in grid.lines
            if raw
        )
        return sum(len(cells) == len(sidecar.header) and any(map(looks_numeric, cells)) for cells in rows)
    lines = [(raw, len(pieces := _pieces(raw, grid)), _numbers_in(pieces, sidecar)) for _, raw in grid.lines if raw]
    texts = [raw for raw, size, numbers in lines if not numbers or (3 * numbers <= size and grid.delimiter != SPACES)]
    if grid.delimiter == SPACES:
        # Splitting at spaces can make some sense of almost any line, so it is the last resort. It is slow too,
        # and not tried where it finds no line of numbers.
        headers = (read_header(0, spaced.split_header(str(raw[0])), sidecar) for raw in texts)
        return int(len(texts) < len(lines) and any(one.quantities for one in headers))
    headers = (read_header(0, raw, sidecar) for raw in texts if len(raw) > 1)
    with_numbers = sum(numbers > 1 for *_, numbers in lines) / (len(lines) + 1)
    return max((1 + len(one.headings) for one in headers if one.quantities), default=with_numbers)


class _Walk:
    def __init__(self, grid: Grid, sidecar: Sidecar) -> None:
        self.grid, self.sidecar, self.found = grid, sidecar, Division()
        self.header = read_header(0, list(sidecar.header), sidecar) if sidecar.header else None
        self.block: Block | None = None
        self.above: list[Statement] | None = [] if sidecar.header else None
        self.texts: list[Statement] = []
        # How many of those texts follow the last row with no gap, once a gap has been seen.
        self.attached: int | None = None
        self.in_summary = False
        self.footnotes: dict[str, Statement] = {}

    def _cells(self, raw: list[Cell]) -> list[Cell]:
        return (
            spaced.split_row(str(raw[0]), self.header.numeric) if self.header and self.grid.delimiter == SPACES else raw
        )

    def _repeats_a_label(self, cells: list[Cell], following: list[Cell]) -> bool:
        labels = [
            at
            for at, numeric in enumerate(self.header.numeric if self.header else ())
            if not numeric and at < len(cells)
        ]
        neighbors = [
            self._cells(following) if following else [],
            *(row for _, row in (self.block.rows[-1:] if self.block else ())),
        ]
        return any(cells[at] != "" and row[at : at + 1] == [cells[at]] for at in labels for row in neighbors)

    def _is_data(self, cells: list[Cell], following: list[Cell]) -> bool:
        """A damaged row must not pass for a note, nor a title with a number in it for a row."""
        if self.header is None or _COMMENT.match(str(cells[0])):
            return False
        if len(cells) == 1 < len(self.header.texts):
            words = re.split(r"[\s;,|]+", str(cells[0]))
            return sum(map(looks_numeric, words)) * 2 > len(words) > 1 and "=" not in str(cells[0])
        values = [
            cells[at] for at in self.header.quantities or range(len(cells)) if at < len(cells) and cells[at] != ""
        ]
        wordy = [str(cell) for cell in values if _is_wordy(cell)]
        if not wordy or self._repeats_a_label(cells, following):
            return bool(values)
        is_short = all(len(cell.split()) < 3 and "=" not in cell for cell in wordy)
        is_full = len(values) == len(self.header.quantities) and not _is_wordy(
            cells[0] if self.header.numeric[0] else ""
        )
        return (
            is_short
            and any(map(looks_numeric, values))
            and (is_full or not read_statement(0, self._text(cells)).is_understood)
        )

    def _as_header(self, number: int, raw: list[Cell], following: list[Cell]) -> Header | None:
        """Any row of words over a row of numbers is a header, whether we know its columns or not."""
        cells = spaced.split_header(str(raw[0])) if self.grid.delimiter == SPACES else raw
        filled = [cell for cell in cells if cell != ""]
        if _numbers_in(filled, self.sidecar) * 3 > len(filled) or any(
            "=" in str(cell) and not str(cell).startswith("u") for cell in filled[:1]
        ):
            return None
        header = read_header(number, cells, self.sidecar)
        with_unit = [one for one in header.headings.values() if one.unit]
        if len(filled) == 1:
            return header if with_unit and len(_pieces(following, self.grid) if following else ()) == 1 else None
        if (
            header.quantities
            and len(header.headings) > 1
            and (self.grid.delimiter != SPACES or 2 * len(header.headings) >= len(filled))
        ):
            return header
        numbers = sum(map(looks_numeric, _pieces(following, self.grid))) if following else 0
        if numbers and with_unit:
            return header
        is_alike = self.grid.delimiter != SPACES and numbers > 1 and len(filled) == len(_pieces(following, self.grid))
        statement = read_statement(number, self._text(raw)) if is_alike else None
        return (
            header
            if statement and not (statement.is_understood or statement.is_caption or _FOOTNOTE.match(statement.text))
            else None
        )

    def _text(self, raw: list[Cell]) -> str:
        text = joined([cell for cell in raw if cell != ""], "," if self.grid.delimiter == "," else " ")
        # The space after a comma was lost with it, but 1,2-propanediol has none.
        return re.sub(r"(?<![\dN]),|,(?![\dN])", ", ", text) if self.grid.delimiter == "," else text

    def _take_texts(self) -> list[Statement]:
        """Those that go with what comes next. The notes right under the last block stay with it."""
        texts, self.texts = self.texts, []
        attached, self.attached = texts[: self.attached or 0], None
        if (
            self.found.blocks
            and self.above is None
            and not any(
                one.compounds or one.is_caption or one.fixed or (one.phase and one.is_understood) for one in attached
            )
        ):
            self.found.blocks[-1].notes += attached
            return texts[len(attached) :]
        return texts

    def _add_header(self, header: Header) -> None:
        texts = self._take_texts()
        # A header with no rows under it was a title after all, such as names over pairs of columns.
        if self.above is not None and self.header is not None and self.header.line:
            texts = [*self.above, read_statement(self.header.line, " ".join(filter(None, self.header.texts))), *texts]
        self.header, self.above, self.block, self.in_summary = header, texts, None, False
        self.footnotes = {} if self.footnotes else self.footnotes

    def _add_row(self, number: int, cells: list[Cell]) -> None:
        assert self.header is not None
        if self.in_summary or any(map(names_a_summary, cells[:3])):
            self.found.summaries.append((number, cells))
            return
        if self.block is None:
            below = self._take_texts()
            self.block, self.above = Block(self.header, self.above, below, footnotes=self.footnotes), None
            self.found.blocks.append(self.block)
        self.block.rows.append((number, cells))
        self.attached = None

    def _add_footnote(self, mark: str, note: Statement) -> None:
        """One that marks no cell is on the caption or a heading, and so on the whole table."""
        self.footnotes[mark] = note
        blocks = [block for block in self.found.blocks if block.footnotes is self.footnotes]
        if not any(footnote_mark(cell) == mark for block in blocks for _, cells in block.rows for cell in cells):
            for block in blocks:
                block.notes.append(note)

    def _titles_a_panel(self, cells: list[Cell], following: list[Cell]) -> bool:
        """Whether it holds the title of one of the tables side by side, and not of all."""
        panels = self.header.panels if self.header else []
        titles = [title_in(cells, panel) for panel in panels]
        if (
            not any(titles)
            or self.header is None
            or any(parse_heading(str(cell)) for cell in cells if cell not in titles)
        ):
            return False
        has_rows_below = sum(map(looks_numeric, _pieces(following, self.grid) if following else ())) > 1
        is_first_alone = sum(cell != "" for cell in cells) == 1 and titles[0]
        is_name = bool(self.header.titles and read_statement(0, titles[0] or "").compounds)
        return any(map(looks_numeric, cells)) or (has_rows_below and (not is_first_alone or is_name))

    def _stacked(self, number: int, raw: list[Cell], following: list[Cell]) -> Header | None:
        if self.grid.delimiter == SPACES and following:
            lower = spaced.split_header(str(following[0]))
            return stacked_header(number, spaced.spread_over(str(raw[0]), len(lower)), lower, self.sidecar)
        return stacked_header(number, raw, following, self.sidecar)

    def _add_text(self, number: int, raw: list[Cell]) -> None:
        text, pieces = self._text(raw), _pieces(raw, self.grid)
        self.in_summary = self.header is not None and bool(_SUMMARY.fullmatch(normalize(text)))
        label = " ".join(str(piece) for piece in pieces if not looks_numeric(piece)).rstrip(" =")
        if any(normalize(text).startswith(normalize(start)) for start in self.sidecar.ignore) or self.in_summary:
            return
        if self.header and _SUMMARY.fullmatch(normalize(label)):
            self.found.summaries.append((number, raw))
        elif self.header is None and sum(map(looks_numeric, pieces)) * 2 > max(len(pieces), 2):
            self.found.orphans.append((number, raw))
        elif self.header and (note := _FOOTNOTE.fullmatch(text)) and not read_statement(number, text).compounds:
            self._add_footnote(normalize(note[1]), read_statement(number, note[2]))
        else:
            statement = read_statement(number, text)
            is_comment = text.startswith("#") and not (
                statement.is_understood or statement.of_a_mixture or statement.phase
            )
            if not is_comment or self.found.blocks:
                self.block = None
                self.texts.append(statement)

    def _unit_cells(self, raw: list[Cell], header: Header) -> list[Cell]:
        """A row of units split at spaces has no entry under the columns that need none."""
        if self.grid.delimiter != SPACES:
            return raw
        places, units = [at for at, heading in header.headings.items() if heading.kind], str(raw[0]).split()
        if len(units) != len(places):
            return cells if len(cells := self._cells(raw)) > 1 else []
        return [units[places.index(at)] if at in places else "" for at in range(len(header.texts))]

    def take(self, number: int, raw: list[Cell], following: list[Cell]) -> bool:
        """True if it takes the following line too."""
        is_fresh = self.header is not None and self.above is not None and not self.texts and self.header.line > 0
        if is_fresh and self.header and (completed := with_unit_row(self.header, self._unit_cells(raw, self.header))):
            self.header = completed
        elif self._is_data(cells := self._cells(raw), following) or self._titles_a_panel(cells, following):
            self._add_row(number, cells)
        elif header := self._stacked(number, raw, following):
            self._add_header(header)
            return True
        elif header := self._as_header(number, raw, following):
            self._add_header(header)
        else:
            self._add_text(number, raw)
        return False

    def gap(self) -> None:
        self.in_summary = False
        if self.attached is None and (self.texts or self.block):
            self.attached = len(self.texts)


def divide(grid: Grid, sidecar: Sidecar) -> Division:
    walk = _Walk(grid, sidecar)
    is_blank = [bool(_DECORATION.fullmatch(joined(raw, " "))) or raw[:1] == ["sep="] for _, raw in grid.lines]
    filled = iter([raw for (_, raw), blank in zip(grid.lines, is_blank, strict=True) if not blank][1:])
    is_taken = False
    for (number, raw), blank in zip(grid.lines, is_blank, strict=True):
        if blank:
            walk.gap()
        else:
            following = next(filled, [])
            is_taken = not is_taken and walk.take(number, raw, following)
    if walk.found.blocks:
        walk.found.blocks[-1].notes += walk.texts
    return walk.found
