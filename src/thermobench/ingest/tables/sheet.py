"""Read one sheet, block by block. Every column and line is read, known to be harmless, or named in a message."""

from collections.abc import Iterator
from dataclasses import replace
from itertools import pairwise

from thermobench._declarations import Kind, tables_of
from thermobench._errors import CompoundError, InputError
from thermobench.chemistry.identity import resolve
from thermobench.ingest.questions import Choice, OpenQuestionError, Question
from thermobench.ingest.reading import Document, Reading, Row
from thermobench.ingest.sidecar import Sidecar
from thermobench.ingest.tables.blocks import Block, divide, joined
from thermobench.ingest.tables.clues import Clue
from thermobench.ingest.tables.columns import Columns, Panel, resolve_columns
from thermobench.ingest.tables.grids import SPACES, Grid, Line
from thermobench.ingest.tables.header import Header
from thermobench.ingest.tables.numbers import Cell, footnote_mark, proven_marks
from thermobench.ingest.tables.parts import Part, Parts, as_two_liquids
from thermobench.ingest.tables.plan import Plan, plan_block, says
from thermobench.ingest.tables.record import Context, Record
from thermobench.ingest.tables.row_origin import provenance
from thermobench.ingest.tables.saturation import unsaturated
from thermobench.ingest.tables.scope import Scopes
from thermobench.ingest.tables.side_cells import without_side_cells
from thermobench.ingest.tables.titles import Statement, read_statement
from thermobench.ingest.tables.vocabulary import IDENTIFIERS

_CARRIED = (*IDENTIFIERS, "doi", "citation")
_UNREAD = "not_understood"
# What may stand beside every point of a series, and is one value all the same.
_REPEATED = ("constants", "published_curves", "published_correlations", "fusion")
_MOST_SIDE_CELLS = 8


def _decimal_marks(rows: list[Line], header: Header, grid: Grid, sidecar: Sidecar) -> dict[int, str | None]:
    """For each column, the decimal mark of numbers such as 1,013: the one that its column or table proves."""
    places = header.quantities
    proven = {at: proven_marks(cells[at] for _, cells in rows if at < len(cells)) for at in places}
    table = set().union(*proven.values())

    def mark(at: int) -> str | None:
        marks = proven[at] or table
        if marks:
            return next(iter(marks)) if len(marks) == 1 else None
        # Unproven, a point is the decimal mark, unless semicolons hint at a comma country.
        commas = any("," in str(cells[at]) for _, cells in rows if at < len(cells))
        return None if commas or grid.delimiter == ";" else "."

    return {at: sidecar.decimal or mark(at) for at in places}


def _carried_roles(rows: list[Line], panel: Panel) -> set[str]:
    """The labels that are written only at the top of each run of rows. Where one repeats, a blank is a gap."""
    roles = {role: at for role, (at, _) in panel.items() if role.split("_")[0] in _CARRIED}
    return {
        role
        for role, at in roles.items()
        if not any(one[at : at + 1] == two[at : at + 1] != [""] for (_, one), (_, two) in pairwise(rows))
    }


class Sheet:
    def __init__(self, grid: Grid, document: Document, sidecar: Sidecar, reading: Reading) -> None:
        self.grid, self.document, self.reading = grid, document, reading
        self.context = Context(
            document.label, f"{document.label}#{grid.sheet}" if grid.sheet else document.label, sidecar, reading
        )
        self.found = divide(grid, sidecar)
        self.marks: dict[int, str | None] = {}
        self._marks_by_header: dict[tuple[str, ...], dict[int, str | None]] = {}
        self._footnotes: dict[str, Statement] = {}
        self._told: set[str] = set()
        self._parts: Parts | None = None

    def _reject(self, line: Line, reason: str | InputError, kind: str = "row") -> None:
        self.reading.reject(self.context.file, line[0], str(reason), joined(line[1], self.grid.delimiter), kind)
        if isinstance(reason, OpenQuestionError):
            self.reading.questions[reason.question].append((self.context.file, line[0]))

    def _tell(self, line: int, message: str, kind: str = _UNREAD) -> None:
        if message not in self._told:
            self._told.add(message)
            self.reading.flag(self.context.file, line or None, kind, message)

    def _ask(self, line: int, question: Question, rows: list[Line]) -> None:
        """Of something that is left unread while its rows are read."""
        self._tell(line, question.text)
        self.reading.questions[question] += [(self.context.file, number) for number, _ in rows] or [
            (self.context.file, line)
        ]

    def records(self, part: Part, plan: Plan) -> Iterator[tuple[Line, Record]]:
        panel, width = plan.panel, len(part.header.texts)
        carried, previous = _carried_roles(part.rows, panel), dict[str, Cell]()
        headings = {role: heading for role, (_, heading) in panel.items()}
        marks = {role: self.marks.get(at) for role, (at, _) in panel.items()}
        naming = [role for role in panel if role.split("_")[0] in IDENTIFIERS]
        for number, cells in part.rows:
            values = {role: cells[at] if at < len(cells) else "" for role, (at, _) in panel.items()}
            if all(values[role] == "" for role in naming):
                values |= {role: previous[role] for role in carried if previous and values[role] == ""}
            previous = values
            if any(cell != "" for cell in cells[width:]) or len(cells) == 1 < width:
                cause = (
                    "a space within a value" if self.grid.delimiter == SPACES else "an unquoted or another separator"
                )
                self._reject((number, cells), f"its cells do not match the header's {width}: {cause}?")
                continue
            marked = map(footnote_mark, values.values()) if self._footnotes else ()
            notes = [self._footnotes[mark] for mark in marked if mark in self._footnotes]
            yield (number, cells), Record(number, values, headings, marks, self.context, plan.fixed, notes)

    def rows_of(self, record: Record, plan: Plan) -> Iterator[tuple[str, Row] | InputError]:
        """For each table that it has a value for: the row, or why there is none."""
        wanted = [one for one in plan.layouts if not one.values or any(map(record.has, one.values))]
        for layout in wanted or plan.layouts[:1]:
            try:
                if layout.name == "constants" and not wanted:
                    raise InputError("it has no constant")
                table, row = layout.build(record)
                yield table, provenance(record, self.document) | row
            except InputError as error:
                yield error

    def _unsaturated(self, rows: list[tuple[str, Row]], plan: Plan, columns: Columns) -> set[int]:
        """Rejects the rows of vapor pressures that cannot be, and gives their ids."""
        refused, points = set(), [row for table, row in rows if table == "vapor_pressure"]
        of_liquids = {row["row"] for table, row in rows if table in tables_of(Kind.LIQUID)}
        for row, doubt in unsaturated(points, plan.beside, next(iter(columns.with_clue(Clue.UNKNOWN)), "")):
            refused.add(id(row))
            # The pressure is then that at which the row's other property was measured.
            if row["row"] not in of_liquids:
                anyway = Choice("table", "vapor_pressure", "they are all the same")
                self._reject(
                    (row["row"], [row["raw"]]), self.context.refusal(f"these are no vapor pressures: {doubt}", anyway)
                )
        return refused

    def read_rows(self, part: Part, plan: Plan, columns: Columns) -> None:
        rows = []
        for line, record in self.records(part, plan):
            results = list(self.rows_of(record, plan))
            raw = {"raw": joined(line[1], self.grid.delimiter)}
            rows += [(one[0], one[1] | raw) for one in results if isinstance(one, tuple)]
            for error in {str(one): one for one in results if isinstance(one, InputError)}.values():
                self._reject(line, error)
        refused = self._unsaturated(rows, plan, columns) if self.context.sidecar.table != "vapor_pressure" else set()
        seen = set()
        for table, row in rows:
            if table in _REPEATED and len(plan.layouts) > 1:
                if (key := tuple(value for name, value in row.items() if name not in ("row", "raw"))) in seen:
                    continue
                seen.add(key)
            if id(row) not in refused:
                self.reading.add(table, row)

    def _describe(self, part: Part, plan: Plan, columns: Columns) -> None:
        roles = {
            at: f"{role[0]} of {heading.component.name}" if heading.component else role
            for role, (at, heading) in plan.panel.items()
        }
        names = {
            at: text or part.header.name_of(at) for at, text in enumerate(part.header.texts) if text or at in roles
        }
        clues = {text: f"not used ({clue.value})" for text, clue in columns.clues.items()}
        described = ", ".join(f"{name!r}: {roles.get(at) or clues.get(name, 'not used')}" for at, name in names.items())
        tables = " and ".join(layout.name for layout in plan.layouts)
        titles = "".join(f", {one.describe()}" for one in part.titles)
        self.reading.remarks.append(f"{self.context.file}, line {part.header.line}: {tables}{titles}: {described}")

    def _account_for(self, statements: list[Statement], are_notes: bool) -> None:
        """A note under a table comes too late to say what its rows are, so anything but a source needs a look."""
        for one in statements:
            self.reading.remarks.append(f"{self.context.file}, line {one.line}: {one.text[:80]!r}: {one.describe()}")
            is_prose = self.grid.has_prose and not one.is_caption and len(one.text) > 80
            is_late = are_notes and (one.phase == "solid" or one.of_a_mixture or one.origin or one.compounds)
            if is_late or not (one.is_understood or is_prose):
                ignoring = Choice("ignore", (one.text[:60],), "it changes nothing")
                cause = f"the line {one.text[:80]!r} is not understood"
                self._ask(one.line, self.context.question(cause, ignoring, blocks=False), [])

    def _check_against_sidecar(self, line: int) -> None:
        sidecar, named = self.context.sidecar, self.context.scope.compounds
        try:
            stated = [resolve(name).compound_id for name in sidecar.components or filter(None, [sidecar.compound])]
        except CompoundError:
            return
        if named and stated and stated != [one.compound_id for one in named]:
            names = " + ".join(one.name for one in named)
            self._tell(line, f"its title says {names}, and the sidecar otherwise: the title is taken", "identity")

    def _read_part(self, part: Part, is_new: bool) -> None:
        try:
            columns = resolve_columns(part.header, part.rows, self.context)
            self.context.labels = [
                name
                for name, texts in columns.of_texts.items()
                if len(texts) > 1 or columns.clues[name] is Clue.UNKNOWN
            ]
            plan = plan_block(columns, self.context)
        except InputError as error:
            for line in part.rows:
                self._reject(line, error)
            return
        if is_new or part.titles:
            self._describe(part, plan, columns)
        for question in plan.questions:
            self._ask(part.header.line, question, part.rows if question.blocks else [])
        self._check_against_sidecar(part.rows[0][0])
        self.read_rows(part, plan, columns)

    def _table_alone(self, block: Block) -> tuple[Header, list[Line]]:
        header, rows, beside = without_side_cells(block.header, block.rows, self.grid.delimiter is not None)
        if cells := [f"{joined([cell], None)!r} (row {line})" for line, found in beside for cell in found]:
            more = f" and {len(cells) - _MOST_SIDE_CELLS} more" if len(cells) > _MOST_SIDE_CELLS else ""
            listed = ", ".join(cells[:_MOST_SIDE_CELLS]) + more
            self._tell(beside[0][0], f"these cells beside the table are not read: {listed}", "side_cells")
        self.context.has_two_sets = (tied := as_two_liquids(header)) is not header
        return tied if says(self.context, "tie_line") else header, rows

    def _read_block(self, block: Block) -> None:
        header, rows = self._table_alone(block)
        if block.header.texts not in self._marks_by_header:
            under = [row for one in self.found.blocks if one.header.texts == block.header.texts for row in one.rows]
            self._marks_by_header[block.header.texts] = _decimal_marks(under, header, self.grid, self.context.sidecar)
        self.marks, self._footnotes = self._marks_by_header[block.header.texts], block.footnotes
        if self._parts is None or self._parts.header != header:
            self._parts = Parts(header)
        elif any(one.compounds for one in block.below):
            self._parts.forget_compounds()
        scope = self.context.scope
        for part in self._parts.of(rows) if rows else ():
            self.context.scope = scope.under_titles(part.titles)
            self._read_part(part, is_new=block.above is not None)

    def read(self) -> bool:
        """False if it has no header with data under it."""
        named = read_statement(0, self.grid.sheet) if self.grid.sheet else None
        scopes, last = Scopes([named] if named and (named.is_understood or named.of_a_mixture) else []), None
        for block in self.found.blocks:
            scope = scopes.enter(block.above, block.header.texts == last, block.below)
            notes = replace(scope, doi=None, citation=None).with_statements(block.notes)
            source = {} if scope.doi or scope.citation else {"doi": notes.doi, "citation": notes.citation}
            self.context.scope, last = replace(scope, fixed=notes.fixed | scope.fixed, **source), block.header.texts  # type: ignore[arg-type]
            self._account_for([*(block.above or ()), *block.below], are_notes=False)
            self._read_block(block)
            self._account_for(block.notes, are_notes=True)
        for line in self.found.summaries:
            self._reject(line, "a mean, a deviation or the like, not a point", "unusable")
        for line in self.found.orphans if self.found.blocks else ():
            self._reject(line, "these numbers stand above any header")
        return bool(self.found.blocks)
