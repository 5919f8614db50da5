"""What the text around a block says of its rows, and how far each statement reaches.

A title reaches to the next title or header. A line that only gives a phase or a fixed temperature changes just that.
"""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace

from thermobench.chemistry.compound import Compound
from thermobench.ingest.tables.titles import BOTH_PHASES, Statement


@dataclass(frozen=True)
class Scope:
    compounds: tuple[Compound, ...] = ()
    phase: str | None = None
    origin: str | None = None
    doi: str | None = None
    citation: str | None = None
    fixed: dict[str, float] = field(default_factory=dict)
    kinds: frozenset[str] = frozenset()
    # The lines that point to a mixture, and to a property that we do not take.
    of_a_mixture: str = ""
    of_another_property: str = ""
    of_several: bool = False
    # A heading that may name a compound which we do not know. No other name may stand in for it.
    unknown_heading: str = ""
    lines: tuple[str, ...] = ()

    def with_statements(self, statements: Sequence[Statement]) -> "Scope":
        scope = self
        for one in statements:
            scope = replace(
                scope,
                compounds=one.compounds or scope.compounds,
                phase=one.phase or scope.phase,
                origin=one.origin or scope.origin,
                doi=one.doi or scope.doi,
                citation=one.citation or scope.citation,
                fixed=scope.fixed | one.fixed,
                kinds=scope.kinds | one.kinds,
                of_a_mixture=one.text if one.of_a_mixture else scope.of_a_mixture,
                of_another_property=one.text if one.of_another_property else scope.of_another_property,
                of_several=one.of_several or scope.of_several,
                lines=(*scope.lines, one.text),
            )
        return scope

    def under_titles(self, titles: Sequence[Statement]) -> "Scope":
        """For the columns that these stand over."""
        scope = self.with_statements(titles)
        if unknown := [one.text for one in titles if not one.is_understood]:
            return replace(scope, compounds=(), unknown_heading=unknown[-1])
        return replace(scope, unknown_heading="") if any(one.compounds for one in titles) else scope


def _is_title(one: Statement) -> bool:
    return bool(one.compounds) or one.is_caption or not one.is_understood or one.of_another_property


class Scopes:
    """Follows one sheet from block to block."""

    def __init__(self, sheet: Sequence[Statement]) -> None:
        self._sheet = Scope().with_statements(sheet)
        # What stands above the present header and names no compound, and so holds for every block under it.
        self._table = self._current = self._sheet
        self._is_first = True
        self._solid_caption = False

    def _titled(self, base: Scope, statements: Sequence[Statement]) -> Scope:
        scope = base.with_statements(statements)
        unknown = [one.text for one in statements if not one.is_understood]
        if unknown and not self._is_first and not any(one.compounds for one in statements):
            scope = replace(scope, compounds=(), unknown_heading=unknown[-1])
            # It may be the name of a phase, too.
            if self._current.phase == "solid" and not any(one.phase for one in statements):
                scope = replace(scope, phase=BOTH_PHASES)
        return scope

    def _under_header(self, statements: Sequence[Statement]) -> Scope:
        if any(map(_is_title, statements)):
            return self._titled(self._table, statements)
        if any(one.doi or one.citation for one in statements):
            return replace(self._current, doi=None, citation=None).with_statements(statements)
        return self._current.with_statements(statements)

    def _new_table(self, above: Sequence[Statement]) -> None:
        named = next((at for at, one in enumerate(above) if one.compounds), len(above))
        self._table = (
            self._titled(self._sheet, above[:named])
            if named == len(above)
            else self._sheet.with_statements(above[:named])
        )
        self._current = self._titled(self._sheet, above)
        if named < len(above):
            self._table = replace(self._table, doi=None, citation=None)
        # "Sublimation pressures" at the top of a file may mean the first of its tables, or all of them.
        if self._is_first:
            self._solid_caption = self._table.phase == "solid" and named < len(above)
        elif self._solid_caption and self._current.phase is None and not self._current.kinds:
            self._current = replace(self._current, phase=BOTH_PHASES)

    def enter(self, above: Sequence[Statement] | None, same_header: bool, below: Sequence[Statement]) -> Scope:
        """The next block's scope. `above` stands over its own header, if it has one, and `below` under the header."""
        if above is not None and same_header and not any(map(_is_title, above)):
            self._current = self._under_header(above)
        elif above is not None:
            self._new_table(above)
        if above is not None and not any(one.compounds for one in below):
            self._current = self._titled(self._current, below)
        else:
            self._current = self._under_header(below)
        self._is_first = False
        return self._current
