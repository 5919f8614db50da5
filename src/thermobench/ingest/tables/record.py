"""One data row under its header, from which a layout takes what it needs."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

from thermobench._errors import CompoundError, InputError
from thermobench.chemistry.compound import Compound
from thermobench.chemistry.identity import CAS_NUMBER, cas_is_valid, resolve
from thermobench.ingest.questions import OPEN, Choice, OpenQuestionError, Question
from thermobench.ingest.reading import Reading
from thermobench.ingest.sidecar import Sidecar
from thermobench.ingest.tables.headings import Heading, with_unit
from thermobench.ingest.tables.numbers import BLANKS, AmbiguousNumberError, Cell, Number, parse_number
from thermobench.ingest.tables.scope import Scope
from thermobench.ingest.tables.titles import UNTITLED, Statement
from thermobench.ingest.tables.vocabulary import IDENTIFIERS

_DECIMAL_MARKS = (
    Choice("decimal", ",", "the comma is the decimal mark"),
    Choice("decimal", ".", "the point is the decimal mark"),
)
_STAND_INS = ("water", "ethanol", "methanol", "acetone", "hexane")


@dataclass
class Context:
    """The file that a row is in, and what the text around it says."""

    label: str
    file: str
    sidecar: Sidecar
    reading: Reading
    scope: Scope = field(default_factory=Scope)
    identified: dict[tuple[str, ...], Compound | InputError] = field(default_factory=dict)
    # The block's unknown columns of texts. One may name the compounds.
    labels: Sequence[str] = ()
    # Whether the block has the same fractions twice, as tie lines do.
    has_two_sets: bool = False

    def question(self, cause: str, *choices: Choice, blocks: bool = True) -> Question:
        return Question(self.label, cause, choices, blocks)

    def refusal(self, cause: str, *choices: Choice) -> OpenQuestionError:
        return OpenQuestionError(self.question(cause, *choices))


@dataclass(slots=True)
class Record:
    line: int
    cells: dict[str, Cell]
    headings: dict[str, Heading]
    decimal_marks: dict[str, str | None]
    context: Context
    # The temperature or pressure that a text or the sidecar gives, where no column does.
    fixed: Mapping[str, float]
    # What the row's footnotes say.
    notes: Sequence[Statement] = ()

    def text(self, role: str) -> str:
        cell = self.cells.get(role, "")
        return cell if isinstance(cell, str) else f"{cell:g}"

    def has(self, role: str) -> bool:
        return role in self.cells and self.text(role).lower() not in BLANKS

    def heading(self, role: str) -> Heading:
        """With the row's own unit, if a column gives that."""
        heading = self.headings[role]
        is_given = f"{role}_unit" in self.cells and not heading.unit
        return with_unit(heading, self.text(f"{role}_unit")) if is_given else heading

    def number(self, role: str) -> Number:
        """The value and any stated uncertainty, in SI units."""
        if role not in self.headings:
            return Number(self.fixed[role])
        heading = self.heading(role)
        try:
            if heading.problem:
                raise InputError(heading.problem)
            number = parse_number(self.cells[role], self.decimal_marks[role])
        except AmbiguousNumberError as error:
            cause = f"{heading.text}: a number such as 1,013 may have a decimal mark or a thousands separator"
            raise self.context.refusal(cause, *_DECIMAL_MARKS) from error
        except InputError as error:
            raise InputError(f"{heading.text}: {error}") from error
        spread = heading.spread_to_si(number.uncertainty) if number.uncertainty else None
        return Number(heading.to_si(number.value), spread)

    def value(self, role: str) -> float:
        return self.number(role).value

    def optional(self, role: str) -> float | None:
        """A value that the row may lack."""
        return self.value(role) if self.has(role) else self.fixed.get(role)

    def temperature(self) -> float:
        """A boiling temperature stands in where there is no other."""
        is_given = "temperature" in self.cells or "temperature" in self.fixed
        return self.value("tb" if "tb" in self.cells and not is_given else "temperature")

    def stated_names(self) -> list[Compound | str]:
        """The compounds that the block's title names. Failing those, the sidecar's, unless a title is in the way."""
        scope, sidecar = self.context.scope, self.context.sidecar
        if scope.compounds or scope.unknown_heading:
            return list(scope.compounds)
        return list(sidecar.components or filter(None, [sidecar.compound]))

    def _flag(self, kind: str, message: str, compound: Compound) -> None:
        self.context.reading.flag(self.context.file, self.line, kind, message, compound.compound_id)

    def _identify(self, given: dict[str, str]) -> Compound:
        """A structure outranks a name, and a name a CAS number. Those that disagree are flagged."""
        found: dict[str, Compound] = {}
        errors = []
        for role, text in given.items():
            try:
                found[role] = resolve(f"smiles:{text}" if role == "smiles" else text)
            except CompoundError as error:
                if role in ("smiles", "inchi"):
                    raise
                errors.append(error)
        if not found:
            if not self.context.sidecar.keep_unidentified:
                keep = Choice("keep_unidentified", True, "the name is right, and you cannot add a column of SMILES")
                raise self.context.refusal(str(errors[0]).rstrip("."), keep)
            found["compound"] = Compound(given.get("compound") or next(iter(given.values())))
            self._flag("unidentified", f"kept under its own name: {errors[0]}", found["compound"])
        compound = next(iter(found.values()))
        if compound.name == compound.smiles and "compound" in given:
            compound = Compound(given["compound"], compound.inchikey, compound.smiles)
        if "cas" in given and not cas_is_valid(given["cas"]):
            fault = "fails its check digit" if CAS_NUMBER.fullmatch(given["cas"]) else "is not a CAS number"
            self._flag("cas", f"{given['cas']} {fault}: likely a typing slip; read as {compound.name}", compound)
        for role, other in found.items():
            if other.inchikey != compound.inchikey:
                message = f"{given[role]} is {other.name}, which contradicts {compound.name}; read as the latter"
                self._flag("cas" if role == "cas" else "identity", message, compound)
        return compound

    def unnamed(self, size: int) -> OpenQuestionError:
        """The question for the compound, or for so many components."""
        context = self.context
        if heading := context.scope.unknown_heading:
            ignoring = Choice("ignore", (heading[:60],), "it is no compound's name")
            cause = f"the heading {heading!r} names no known compound: write its full name or its CAS number"
            return context.refusal(cause, *[ignoring] * (heading != UNTITLED))
        if size > 1:
            order = "those are the components, in the order of their fractions"
            return context.refusal(
                "the components are not named", Choice("components", (OPEN,) * size, order, _STAND_INS[:size])
            )
        columns = [Choice("columns.compound", text, "that column names each row's compound") for text in context.labels]
        if context.scope.of_several:
            return context.refusal("its title speaks of several compounds, and no column names them", *columns)
        one = Choice("compound", OPEN, "every row is of that one compound", _STAND_INS[0])
        return context.refusal("no compound is named", *columns, one)

    def compound(self, slot: str = "") -> Compound:
        """The row's compound, or for a mixture the one in `slot` ("_1", "_solute")."""
        context = self.context
        given = {role: self.text(role + slot) for role in IDENTIFIERS if self.has(role + slot)}
        if not given:
            stated, place = self.stated_names(), int(slot[1:]) - 1 if slot[1:].isdigit() else int(slot == "_solvent")
            # One name beside a column of solutes is the solvent, and beside a column of solvents the solute.
            place = 0 if slot in ("_solute", "_solvent") and len(stated) == 1 else place
            if place >= len(stated) or (not slot and len(stated) > 1):
                raise self.unnamed(2 if slot else 1)
            if isinstance(named := stated[place], Compound):
                return named
            given = {"compound": named}
        key = (*given, *given.values())
        if key not in context.identified:
            try:
                context.identified[key] = self._identify(given)
            except InputError as error:
                context.identified[key] = error
        if isinstance(known := context.identified[key], InputError):
            raise known.with_traceback(None)
        return known

    def compound_id(self, slot: str = "") -> str:
        return self.context.reading.compound(self.compound(slot))
