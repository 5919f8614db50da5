"""pandera on the way in, where a bad row becomes a reject, and on the way out, where it stops the run."""

from contextlib import suppress
from functools import cache, partial

import numpy as np
import pandas as pd
import pandera.pandas as pandera
from pandera.errors import SchemaErrors

from thermobench._errors import StoreError
from thermobench.curate.schemas.columns import VERDICT, Column, Table

_NOT_YET = (*(column.name for column in VERDICT), "recommended_status")


def _checks(column: Column) -> list[pandera.Check]:
    bounds = (
        (column.above, pandera.Check.gt, "must be above"),
        (column.at_least, pandera.Check.ge, "must be at least"),
        (column.at_most, pandera.Check.le, "must be at most"),
    )
    checks = [check(bound, error=f"{words} {bound:g}") for bound, check, words in bounds if bound is not None]
    if column.kind == "number":
        # Infinity passes a lower bound.
        checks.append(pandera.Check(lambda values: ~np.isinf(values), error="must be finite"))
    if column.choices:
        checks.append(pandera.Check.isin(column.choices, error=f"must be one of {', '.join(column.choices)}"))
    return checks


@cache
def _schema(table: Table, leaving_out: tuple[str, ...] = ()) -> pandera.DataFrameSchema:
    """`conform` has given every column its type, so one that may hold anything of that type is not listed."""
    columns = {
        column.name: pandera.Column(checks=_checks(column), nullable=not column.required)
        for column in table.columns
        if column.name not in leaving_out and column.is_constrained
    }
    return pandera.DataFrameSchema(columns, unique=list(table.order) if table.unique else None, name=table.name)


def _are_finite(frame: pd.DataFrame, names: list[str]) -> bool:
    return not any(np.isinf(frame[name].to_numpy()).any() for name in names)


@cache
def _quick_schema(table: Table) -> pandera.DataFrameSchema:
    """The same demands. Each column costs pandera milliseconds, so those that need only be finite share one check."""
    plain = [one.name for one in table.columns if one == Column(one.name, "number", one.description)]
    schema = _schema(table).remove_columns(plain)
    schema.checks = [pandera.Check(partial(_are_finite, names=plain), ignore_na=False)]
    return schema


def _reason(column: str, check: str, value: object) -> str:
    if check == "not_nullable":
        return f"{column} is missing"
    hint = " (are these °C?)" if column.endswith("_k") and check == "must be above 0" else ""
    return f"{column} is {value}, but {check}{hint}"


def admit(table: Table, read: pd.DataFrame | None) -> tuple[pd.DataFrame, pd.DataFrame]:
    """The rows that pass, and the rejects."""
    frame = table.conform(read)
    try:
        if len(frame):
            _schema(table, _NOT_YET).validate(frame, lazy=True, inplace=True)
    except SchemaErrors as errors:
        cases = errors.failure_cases
        reasons = pd.Series(
            map(_reason, cases["column"], cases["check"], cases["failure_case"]), cases["index"].astype(int)
        )
        reason = reasons.groupby(level=0).agg(lambda parts: "; ".join(sorted(set(parts))))
        bad = frame.loc[reason.index]
        values = bad.drop(columns=["file", "row"]).apply(lambda row: str(row.dropna().to_dict()), axis=1)
        raw = read["raw"].loc[bad.index].fillna(values) if read is not None and "raw" in read else values
        return frame.drop(bad.index), bad[["file", "row"]].assign(kind="row", reason=reason, raw=raw)
    return frame, pd.DataFrame()


def validated(table: Table, frame: pd.DataFrame) -> pd.DataFrame:
    with suppress(SchemaErrors):
        return _quick_schema(table).validate(frame, lazy=True, inplace=True) if len(frame) else frame
    try:
        return _schema(table).validate(frame, lazy=True, inplace=True)
    except SchemaErrors as errors:
        case = errors.failure_cases.iloc[0]
        problem = _reason(str(case["column"]), case["check"], case["failure_case"])
        raise StoreError(f"the table {table.name} failed its schema, so nothing was published: {problem}") from errors


def finish(table: Table, frame: pd.DataFrame | None) -> pd.DataFrame:
    """The table as it is stored: typed, in order, and valid."""
    return validated(table, table.conform(frame).sort_values(list(table.order), kind="stable", ignore_index=True))
