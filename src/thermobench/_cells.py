"""Values as cells of CSV, JSON and Markdown. Users' text stays text in all of them."""

import csv
import io
import json
import math
import re
from collections.abc import Iterable, Sequence
from decimal import Decimal
from functools import lru_cache
from typing import Any

Rows = Iterable[Sequence[Any]]
_CONTROL = re.compile(r"[\x00-\x08\x0b-\x1f\x7f-\x9f]")
_MARKDOWN_SIGN = re.compile(r"[\\|<>\[\]*`&]")


def plain(value: Any) -> Any:
    """A built-in value, with None for every kind of blank."""
    value = value.tolist() if hasattr(value, "tolist") else value
    blank = type(value).__name__ in ("NAType", "NaTType") or (isinstance(value, float) and math.isnan(value))
    return None if blank else value


def records(frame: Any) -> list[tuple[Any, ...]]:
    return list(zip(*(map(plain, values.tolist()) for _, values in frame.items()), strict=True))


def row_dicts(frame: Any) -> list[dict[str, Any]]:
    return [dict(zip(frame.columns, row, strict=True)) for row in records(frame)]


def printable(text: str) -> str:
    """Without the characters that a terminal would obey and a workbook refuses."""
    return _CONTROL.sub("\ufffd", text)


def readable(value: Any, digits: int = 4) -> str:
    """For people: a number to a few digits, but never fewer than its whole part has."""
    if isinstance(value, float):
        return f"{value:.0f}" if 10 ** (digits - 1) <= abs(value) < 1e9 else f"{value:.{digits}g}"
    if isinstance(value, list):
        return ", ".join(readable(item, digits) for item in value)
    return "" if value is None else printable(str(value))


def significant(value: float | None, digits: int) -> str:
    """With just so many digits, trailing zeros included.

    >>> [significant(value, 2) for value in (5.0, 0.0123, 99.7, 12345.0, 2.5e-7)]
    ['5.0', '0.012', '100', '12000', '2.5e-07']
    """
    if value is None or not math.isfinite(value):
        return ""
    rounded = float(f"{value:.{digits}g}")
    if not 1e-4 <= abs(rounded) < 1e9:
        return f"{value:.{digits - 1}e}" if value else "0"
    return f"{rounded:.{max(digits - 1 - math.floor(math.log10(abs(rounded))), 0)}f}"


def digits_of(column: str, usual: int) -> int:
    """A curve's constants would give wrong pressures if they were rounded like results."""
    return 10 if column in ("a", "b", "c", "d", "e") else max(usual, 5) if column.endswith("_k") else usual


def _inert(value: Any) -> Any:
    """A spreadsheet would run a text that starts like a formula."""
    return f"'{value}" if isinstance(value, str) and value.lstrip().startswith(tuple("=+-@")) else value


def to_csv(columns: Sequence[str], rows: Rows) -> str:
    text = io.StringIO()
    writer = csv.writer(text, lineterminator="\n")
    writer.writerow(map(_inert, columns))
    writer.writerows([_inert(cell) for cell in row] for row in rows)
    return text.getvalue()


def to_json(columns: Sequence[str], rows: Rows) -> str:
    def finite(value: Any) -> Any:
        value = float(value) if isinstance(value, Decimal) else value
        return None if isinstance(value, float) and not math.isfinite(value) else value

    objects = (
        json.dumps(dict(zip(columns, map(finite, row), strict=True)), default=str, ensure_ascii=False) for row in rows
    )
    return "[" + ",\n ".join(objects) + "]\n"


def _escaped(sign: re.Match[str]) -> str:
    return "\\" + sign[0]


@lru_cache(maxsize=4096)
def _in_markdown(text: str) -> str:
    return _MARKDOWN_SIGN.sub(_escaped, " ".join(printable(text).split()))


def to_markdown(columns: Sequence[str], rows: Rows) -> str:
    digits = [digits_of(column, 3) for column in columns]

    def line(cells: Sequence[Any]) -> str:
        texts = [
            cell if isinstance(cell, str) else readable(cell, number)
            for cell, number in zip(cells, digits, strict=False)
        ]
        return "| " + " | ".join(map(_in_markdown, texts)) + " |\n"

    return line(columns) + "|" + "---|" * len(columns) + "\n" + "".join(map(line, rows))
