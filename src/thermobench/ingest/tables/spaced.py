"""Columns that only spaces separate, as in a table pasted from a paper."""

import re
from collections.abc import Sequence

from thermobench.ingest.tables.headings import parse_heading
from thermobench.ingest.tables.numbers import Cell, looks_numeric

_WIDE_GAP = re.compile(r"\s{2,}")


def _words(line: str) -> list[str]:
    """Words, with the parts of one number (101.3 ± 0.2, 2.5 × 10-3) kept together."""
    return re.sub(r"\s*(±|×|\+/-)\s*|\s+(x)\s+(?=10)|\s+(?=\(\d+\))", lambda gap: gap[1] or gap[2] or "", line).split()


def split_header(line: str) -> list[Cell]:
    """Wide gaps separate headings where there are any; else each heading takes as many words as make sense."""
    line = line.lstrip("# ")
    if _WIDE_GAP.search(line):
        return list(_WIDE_GAP.split(line))
    words, cells = re.sub(r"\s*/\s*", "/", line).split(), list[Cell]()
    while words:
        sizes = range(min(len(words), 5), 0, -1)
        size = next((n for n in sizes if (found := parse_heading(" ".join(words[:n]))) and not found.problem), 1)
        # A bracketed unit belongs to the heading before it, known or not.
        size += size < len(words) and words[size][0] in "(["
        cells.append(" ".join(words[:size]))
        words = words[size:]
    return cells


def spread_over(line: str, width: int) -> list[Cell]:
    """The cells of a line over so many columns, if wide gaps part it evenly. Otherwise it has none."""
    cells = _WIDE_GAP.split(line)
    if len(cells) < 2 or width % len(cells):
        return []
    return [text for cell in cells for text in (cell, *[""] * (width // len(cells) - 1))]


def split_row(line: str, numeric: Sequence[bool]) -> list[Cell]:
    """The cells under a header whose columns are numeric or not. A line that does not fit stays one cell."""
    wide = _WIDE_GAP.split(line)
    if len(wide) == len(numeric):
        return list(wide)
    words = _words(line)
    for at in range(len(words) - 1, 0, -1):
        if re.fullmatch("[a-j*]", words[at]) and looks_numeric(words[at - 1]):
            words[at - 1 : at + 1] = [words[at - 1] + words[at]]
    if len(words) == len(numeric):
        return list(words)
    first = numeric.index(True)
    block = len(numeric) - first - numeric[::-1].index(True)
    starts = [
        at
        for at in range(len(words) - block + 1)
        if all(
            looks_numeric(word)
            for word, wanted in zip(words[at:], numeric[first : first + block], strict=False)
            if wanted
        )
    ]
    # One run of numbers, with at most one column of free text on each side.
    if len(starts) == 1 and first <= 1 and len(numeric) - first - block <= 1:
        before, after = words[: starts[0]], words[starts[0] + block :]
        if (first or not before) and (len(numeric) > first + block or not after):
            cells: list[Cell] = [*[" ".join(before)] * first, *words[starts[0] : starts[0] + block], " ".join(after)]
            return cells[: len(numeric)]
    # The last row of a table that is printed in two halves.
    if len(words) * 2 == len(numeric) and all(numeric) and all(map(looks_numeric, words)):
        return [*words, *[""] * len(words)]
    return [line]
