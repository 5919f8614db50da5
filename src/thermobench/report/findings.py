"""What a ranking says, in sentences and in a few columns, for the report, `compare` and `refresh`."""

from collections import defaultdict
from collections.abc import Sequence
from typing import Any, NamedTuple

from thermobench._cells import significant
from thermobench._declarations import PROPERTIES
from thermobench.properties.evidence import PROPERTIES as OF_MIXTURES
from thermobench.report import words
from thermobench.report.content import Reader

# Property, league and family.
RankingKey = tuple[str, str, str]
FATTY = ("fatty_acid", "fatty_ester")
# As in the ranking rule.
ENOUGH = 5
_NAMED_TIES = 4
_INTERPOLATES = (
    "thermobench-gc never saw the compound that it is scored on, but it saw its homologues: this is interpolation."
)


class RankedModel(NamedTuple):
    """A row of model_comparison."""

    property: str
    league: str
    subject: str
    model: str
    rank: int | None
    tied: bool | None
    error: float | None
    error_low: float | None
    error_high: float | None
    difference: float | None
    n_subjects: int
    coverage: float
    fed_from_data: float | None

    def scaled(self, value: Any) -> Any:
        """A mean |ln(model / measured)| is shown as a percentage."""
        return value if value is None or PROPERTIES[self.property].error_unit else 100 * value

    def shown(self, value: float | None) -> str:
        return significant(self.scaled(value), 2)

    def unit(self) -> str:
        return PROPERTIES[self.property].error_unit or "%"

    def interval(self) -> str:
        return "" if self.error_low is None else f"{self.shown(self.error_low)} to {self.shown(self.error_high)}"

    def noun(self) -> str:
        return "system" if self.property in OF_MIXTURES else "compound"


def _rankings(reader: Reader, variant: str | None) -> dict[RankingKey, list[RankedModel]]:
    table, given = ("comparison_variants WHERE variant = ?", [variant]) if variant else ("model_comparison", [])
    order = "subject, rank, difference, model, property, league"
    query = f"SELECT {', '.join(RankedModel._fields)} FROM {table} ORDER BY {order}"
    found = defaultdict(list)
    for row in map(RankedModel._make, reader.rows(query, *given)):
        found[row.property, row.league, row.subject].append(row)
    return dict(found)


def rankings(reader: Reader, variant: str | None = None) -> dict[RankingKey, list[RankedModel]]:
    """In each the best comes first, and the narrower models last."""
    return reader.once(_rankings, variant)


def ranked_models(
    reader: Reader, name: str, subject: str, league: str, variant: str | None = None
) -> list[RankedModel]:
    return rankings(reader, variant).get((name, league, subject), [])


def is_uncontested(rows: Sequence[RankedModel]) -> bool:
    return sum(bool(row.rank) for row in rows) == 1


def _against_narrower(rows: Sequence[RankedModel]) -> str:
    """How the only ranked model does against each of the others, on the compounds that both cover."""
    found = defaultdict(list)
    for row in (row for row in rows[1:] if row.n_subjects >= ENOUGH):
        found["ties with" if row.tied else "loses to" if (row.difference or 0) < 0 else "beats"].append(row.model)
    parts = [f"{outcome} {_some(found[outcome])}" for outcome in ("loses to", "ties with", "beats") if found[outcome]]
    return f"On the {rows[0].noun()}s that both cover, it {'; it '.join(parts)}." if parts else ""


def _some(models: list[str]) -> str:
    more = [words.counted(len(models) - _NAMED_TIES, "other model")] if len(models) > _NAMED_TIES else []
    return words.listed(models[:_NAMED_TIES] + more)


def _rivals(rows: Sequence[RankedModel]) -> str:
    ranked = [row for row in rows[1:] if row.rank]
    if tied := [row.model for row in ranked if row.tied]:
        return f"The data cannot tell it from {_some(tied)}."
    second = ranked[0]
    return f"It is clearly ahead of the next, {second.model} ({second.shown(second.error)} {second.unit()})."


def _narrower(rows: Sequence[RankedModel]) -> str:
    narrow = [row for row in rows if not row.rank and row.n_subjects >= ENOUGH]
    if better := [row.model for row in narrow if not row.tied and (row.difference or 0) < 0]:
        return f"Where they apply, these narrower models are better: {words.listed(better)}."
    if as_good := [row.model for row in narrow if row.tied]:
        return f"Where they apply, these narrower models do as well: {words.listed(as_good[:_NAMED_TIES])}."
    return ""


def verdict(rows: Sequence[RankedModel]) -> str:
    if not rows:
        return "There are no measurements to rank the models on."
    first = rows[0]
    error, evidence = f"{first.shown(first.error)} {first.unit()}", words.counted(first.n_subjects, first.noun())
    if first.n_subjects < ENOUGH:
        return f"With {evidence}, the data cannot decide. So far {first.model} has the smallest error, {error}."
    off = f"off by {error} on average (95 % interval: {first.interval()}) over {evidence}"
    fed = "It was fed from the data that score it, which flatters it." if (first.fed_from_data or 0) > 0.5 else ""
    if is_uncontested(rows):
        parts = [f"Only {first.model} covers enough to be ranked, so none is named the best. It is {off}."]
        parts.append(_against_narrower(rows))
    else:
        parts = [f"The best is {first.model}, {off}.", _rivals(rows), _narrower(rows)]
    return " ".join(filter(None, (*parts, fed)))


def caveats(reader: Reader, family: str) -> str:
    """What a ranking of a fatty family from structure does not show by itself."""
    rows = ranked_models(reader, "vapor_pressure", family, "structure")
    if family not in FATTY or not rows:
        return ""
    parts = [_INTERPOLATES] if any(row.model == "thermobench-gc" and row.tied for row in rows) else []
    longer = ranked_models(reader, "vapor_pressure", family, "structure", "from-c8")
    if longer and longer[0].n_subjects >= ENOUGH and longer[0].model != rows[0].model:
        first = longer[0]
        parts.append(
            f"From eight carbons up, {first.model} leads, with {first.shown(first.error)} % on {first.n_subjects}."
        )
    return " ".join(parts)


def headline(reader: Reader, family: str) -> str:
    rows = ranked_models(reader, "vapor_pressure", family, "structure")
    found = f"{verdict(rows)} {caveats(reader, family)}".strip()
    return f"{words.sentence(words.family(family))}, from structure alone. {found}" if rows else ""


def _against_the_first(row: RankedModel) -> str:
    if row.rank == 1:
        return "first"
    if row.error is None:
        return f"no {row.noun()} in common"
    return "tied" if row.tied else "better" if (row.difference or 0) < 0 else "worse"


def ranking_rows(rows: Sequence[RankedModel]) -> tuple[list[str], list[tuple[Any, ...]]]:
    """Headings and rows. A model without a rank covers too little, and meets the first only where both apply."""
    unit, noun = (rows[0].unit(), rows[0].noun()) if rows else ("%", "compound")
    headings = ["Rank", "Model", f"Error, {unit}", "95 % interval", f"{noun.title()}s", "The first on these"]
    return [*headings, "Against the first", "Covers, %"], [
        (
            row.rank,
            row.model,
            row.shown(row.error),
            row.interval(),
            row.n_subjects,
            "" if row.error is None else row.shown(row.error - (row.difference or 0)),
            _against_the_first(row),
            round(100 * row.coverage),
        )
        for row in rows
    ]
