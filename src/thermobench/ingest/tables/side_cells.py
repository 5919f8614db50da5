"""Scratch cells beside a table: notes and sums that belong to none of its columns."""

from collections import Counter
from dataclasses import replace

from thermobench.ingest.tables.grids import Line
from thermobench.ingest.tables.header import Header


def _side_columns(header: Header, rows: list[Line], is_delimited: bool) -> set[int]:
    """Those beyond an empty column. In a text file, a cell right beside the table may be one that has slipped."""
    width = max(len(header.texts), *(len(cells) for _, cells in rows))
    texts = [*header.texts, *[""] * width][:width]
    if all(texts):
        return set()
    filled = Counter(at for _, cells in rows for at, cell in enumerate(cells) if cell != "")
    dense = [at for at in header.headings if 2 * filled[at] > len(rows)]
    last = max([0, *dense, *(at for panel in header.panels for at in panel)])
    edge = next((at for at in range(last + 1, width) if not texts[at] and not (is_delimited and filled[at])), width)
    # A column with a heading and a cell in every row may say something of the rows, wherever it stands.
    side = {at for at in range(edge, width) if not texts[at] or filled[at] < len(rows)}
    return side - header.ignored


def without_side_cells(header: Header, rows: list[Line], is_delimited: bool) -> tuple[Header, list[Line], list[Line]]:
    """The table alone, and the cells beside it by their lines."""
    if not (side := _side_columns(header, rows, is_delimited)):
        return header, rows, []
    lines: list[Line] = [(header.line, list(header.texts)), *rows]
    beside = [
        (line, found)
        for line, cells in lines
        if (found := [cell for at, cell in enumerate(cells) if at in side and cell != ""])
    ]
    texts = tuple("" if at in side else text for at, text in enumerate(header.texts))
    headings = {at: one for at, one in header.headings.items() if at not in side}
    cleared = ((line, ["" if at in side else cell for at, cell in enumerate(cells)]) for line, cells in rows)
    kept = [(line, cells) for line, cells in cleared if any(cell != "" for cell in cells)]
    return replace(header, texts=texts, headings=headings), kept, beside
