"""Columns whose cells name compounds, whatever their headings say."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from itertools import islice

from thermobench._errors import CompoundError
from thermobench.chemistry.compound import SKELETON
from thermobench.chemistry.identity import resolve
from thermobench.ingest.tables.clues import Clue, clue_of
from thermobench.ingest.tables.compound_names import drawn_compound, named_compound
from thermobench.ingest.tables.grids import Line
from thermobench.ingest.tables.header import Header
from thermobench.ingest.tables.headings import Heading
from thermobench.ingest.tables.numbers import BLANKS, looks_numeric
from thermobench.ingest.tables.record import Context
from thermobench.ingest.tables.vocabulary import FRACTION, IDENTIFIERS

_SAMPLE = 12


@dataclass(frozen=True)
class _Names:
    role: str
    # The first blocks of their InChIKeys, as a SMILES often leaves out what a name says of the geometry.
    skeletons: frozenset[str]


def distinct_texts(at: int, rows: Sequence[Line]) -> list[str]:
    """The first few of a column, if it holds texts and no numbers."""
    cells = dict.fromkeys(cells[at] for _, cells in rows if at < len(cells) and str(cells[at]).lower() not in BLANKS)
    sample = list(islice(cells, _SAMPLE))
    return [] if any(map(looks_numeric, sample)) else list(map(str, sample))


def _names(at: int, rows: Sequence[Line]) -> _Names | None:
    """A few unknown names among them are each refused in their own rows."""
    texts = distinct_texts(at, rows)
    named = [one for one in map(named_compound, texts) if one]
    if named and (len(named) == len(texts) or (len(named) > 1 and 3 * len(named) >= len(texts))):
        return _Names("compound", frozenset(one.compound_id[:SKELETON] for one in named))
    # Letters such as B, C and N label rows as often as they draw molecules.
    drawn = [one for one in map(drawn_compound, texts) if one] if any(len(text) > 2 for text in texts) else []
    if drawn and len(drawn) == len(texts) and any("c" in text.lower() for text in texts):
        return _Names("smiles", frozenset(one.compound_id[:SKELETON] for one in drawn))
    return None


def _stated_skeletons(context: Context) -> set[str]:
    found = {one.compound_id[:SKELETON] for one in context.scope.compounds}
    for name in () if found else context.sidecar.components or filter(None, [context.sidecar.compound]):
        with suppress(CompoundError):
            name = resolve(name).compound_id[:SKELETON]
        found.add(name)
    return found


def _is_the_only_liquid(header: Header, context: Context) -> bool:
    """Whether a column of solvents has no solute anywhere, as in a table of their properties."""
    roles = [one.role for one in header.headings.values() if not one.component]
    others = [
        role for role in roles if role.split("_")[0] in (*IDENTIFIERS, "mixture", "gamma") or FRACTION.match(role)
    ]
    is_alone = all(role.endswith("_solvent") for role in others)
    return is_alone and not (_stated_skeletons(context) or context.scope.of_a_mixture)


def with_named_columns(header: Header, rows: Sequence[Line], context: Context) -> tuple[Header, list[int]]:
    """The header with the column that names the compound, and the places of those that name a second one."""
    headings = dict(header.headings)
    if _is_the_only_liquid(header, context):
        headings = {at: replace(one, role=one.role.removesuffix("_solvent")) for at, one in headings.items()}
    naming = [at for at, one in headings.items() if one.role.split("_")[0] in (*IDENTIFIERS, "mixture")]
    unknown = [at for at in range(len(header.texts)) if at not in headings and at not in header.ignored]
    harmless = {at for at in unknown if header.texts[at] and clue_of(header.texts[at]) is Clue.HARMLESS}
    found = {at: names for at in unknown if not (naming and at in harmless) and (names := _names(at, rows))}
    if not found:
        return replace(header, headings=headings), []
    if [headings[at].role for at in naming] == ["compound_1"] and len(found) == 1:
        ((at, names),) = found.items()
        return replace(header, headings=headings | {at: Heading(header.name_of(at), f"{names.role}_2")}), []
    if naming:
        own = {key for at in naming if (names := _names(at, rows)) for key in names.skeletons}
        return replace(header, headings=headings), [at for at, one in found.items() if own.isdisjoint(one.skeletons)]
    # Beside a title that names another compound, it may be a solvent or a reference.
    stated, first = _stated_skeletons(context), next(iter(found.values()))
    if any(one.skeletons.isdisjoint(stated or first.skeletons) for one in found.values()):
        return replace(header, headings=headings), [at for at in found if at not in harmless or not stated]
    by_role = {one.role: at for at, one in reversed(found.items())}
    headings |= {at: Heading(header.name_of(at), role) for role, at in by_role.items()}
    return replace(header, headings=headings), []
