"""pandera on the way in, where a bad row becomes a reject, and on the way out, where it stops the run."""

from collections.abc import Callable
from functools import cache, partial

import numpy as np
import pandas as pd
import pandera.pandas as pandera
from pandera.errors import SchemaErrors

from thermobench._arrays import Mask
from thermobench._errors import StoreError
from thermobench.curate.schemas.columns import VERDICT, Column, Table

_NOT_YET = (*(column.name for column in VERDICT), "recommended_status")
# Which of a column's values break a rule. An empty one breaks none.
Breach = Callable[[pd.Series], Mask]


def _beyond(compare: np.ufunc, bound: float, values: pd.Series) -> Mask:
    return compare(values.to_numpy(float, na_value=np.nan), bound)


def _unlisted(choices: tuple[str, ...], values: pd.Series) -> Mask:
    others = [one for one in values.unique().tolist() if one not in choices and pd.notna(one)]
    return values.isin(others).to_numpy() if others else np.zeros(len(values), bool)


@cache
def _rules(column: Column) -> dict[str, Breach]:
    bounds = (
        (column.above, np.less_equal, "must be above"),
        (column.at_least, np.less, "must be at least"),
        (column.at_most, np.greater, "must be at most"),
    )
    rules: dict[str, Breach] = {
        f"{words} {bound:g}": partial(_beyond, compare, bound) for bound, compare, words in bounds if bound is not None
    }
    if column.kind == "number":
        # Infinity passes a lower bound.
        rules["must be finite"] = lambda values: np.isinf(values.to_numpy())
    if column.choices:
        rules[f"must be one of {', '.join(column.choices)}"] = partial(_unlisted, column.choices)
    return rules


def _keeping(breach: Breach, values: pd.Series) -> pd.Series:
    return pd.Series(~breach(values), values.index)


def _constrained(table: Table, leaving_out: tuple[str, ...]) -> list[Column]:
    """`conform` has given every column its type, so one that may hold anything of that type needs no check."""
    return [column for column in table.columns if column.name not in leaving_out and column.is_constrained]


def _unique(table: Table) -> list[str] | None:
    return list(table.order) if table.unique else None


@cache
def _schema(table: Table, leaving_out: tuple[str, ...]) -> pandera.DataFrameSchema:
    """Column by column, so that it names each value that fails."""
    columns = {
        column.name: pandera.Column(
            checks=[pandera.Check(partial(_keeping, one), error=words) for words, one in _rules(column).items()],
            nullable=not column.required,
        )
        for column in _constrained(table, leaving_out)
    }
    return pandera.DataFrameSchema(columns, unique=_unique(table), name=table.name)


def _is_sound(values: pd.Series, column: Column) -> bool:
    if column.required and values.hasnans:
        return False
    return not any(breach(values).any() for breach in _rules(column).values())


@cache
def _quick_schema(table: Table, leaving_out: tuple[str, ...]) -> pandera.DataFrameSchema:
    """The same rules in one check, as each column of a schema costs pandera milliseconds."""
    columns = _constrained(table, leaving_out)
    check = pandera.Check(lambda frame: all(_is_sound(frame[one.name], one) for one in columns), ignore_na=False)
    return pandera.DataFrameSchema(checks=check, unique=_unique(table), name=table.name)


def _failures(table: Table, frame: pd.DataFrame, leaving_out: tuple[str, ...] = ()) -> pd.DataFrame | None:
    """pandera's failure cases, if there are any."""
    for schema in (_quick_schema, _schema):
        try:
            schema(table, leaving_out).validate(frame, lazy=True, inplace=True)
        except SchemaErrors as errors:
            cases = errors.failure_cases
        else:
            return None
    return cases


def _reason(column: str, check: str, value: object) -> str:
    if check == "not_nullable":
        return f"{column} is missing"
    hint = " (are these °C?)" if column.endswith("_k") and check == "must be above 0" else ""
    return f"{column} is {value}, but {check}{hint}"


def admit(table: Table, read: pd.DataFrame | None) -> tuple[pd.DataFrame, pd.DataFrame]:
    """The rows that pass, and the rejects."""
    frame = table.conform(read)
    if frame.empty or (cases := _failures(table, frame, _NOT_YET)) is None:
        return frame, pd.DataFrame()
    reasons = pd.Series(
        map(_reason, cases["column"], cases["check"], cases["failure_case"]), cases["index"].astype(int)
    )
    reason = reasons.groupby(level=0).agg(lambda parts: "; ".join(sorted(set(parts))))
    bad = frame.loc[reason.index]
    values = bad.drop(columns=["file", "row"]).apply(lambda row: str(row.dropna().to_dict()), axis=1)
    raw = read["raw"].loc[bad.index].fillna(values) if read is not None and "raw" in read else values
    return frame.drop(bad.index), bad[["file", "row"]].assign(kind="row", reason=reason, raw=raw)


def validated(table: Table, frame: pd.DataFrame) -> pd.DataFrame:
    if frame.empty or (cases := _failures(table, frame)) is None:
        return frame
    case = cases.iloc[0]
    problem = _reason(str(case["column"]), case["check"], case["failure_case"])
    raise StoreError(f"the table {table.name} failed its schema, so nothing was published: {problem}")
