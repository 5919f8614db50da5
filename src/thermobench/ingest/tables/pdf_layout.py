"""Find the tables on a printed page, from where its words stand."""

import math
import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import combinations, groupby, pairwise

from thermobench.ingest.tables.languages import in_english
from thermobench.ingest.tables.numbers import looks_numeric

# In heights of the type: the gap that parts two cells, and the one that sets a table off from the text.
_CELL_GAP, _BAND_GAP = 0.75, 1.2
_PROSE_WORDS = 7
_CAPTION_LINES, _HEADER_LINES = 5, 3
_CAPTION = re.compile(r"(table|tab\.) ?s?(\d+|[ivx]+)\b(?! (shows|lists|gives|and|presents|contains))", re.I)
_FOOTNOTE = re.compile(r"\^[a-j]|[*†‡]|[a-j] [A-Z]|Standard unc|Notes?\b|Source\b")


@dataclass(frozen=True)
class Span:
    """A word, or the words of one cell."""

    text: str
    left: float
    right: float
    top: float
    bottom: float
    size: float


Row = list[Span]


def _are_two_numbers(first: str, second: str) -> bool:
    """They may stand as close as words, where one is set to the right of its column and the next to the left."""
    is_one = looks_numeric(f"{first} {second}") or looks_numeric(first + second)
    return looks_numeric(first) and looks_numeric(second) and not is_one


def _joined(words: Sequence[Span]) -> Row:
    """The cells of one line. What is small and raised gets a caret."""
    cells: Row = []
    tallest = max(words, key=lambda word: word.size)
    for word in sorted(words, key=lambda word: word.left):
        is_raised = word.size < 0.9 * tallest.size and word.bottom < tallest.bottom - 0.25 * tallest.size
        text, gap = "^" * is_raised + word.text, word.left - cells[-1].right if cells else float("inf")
        if gap > _CELL_GAP * tallest.size or (not is_raised and gap > 0 and _are_two_numbers(cells[-1].text, text)):
            cells.append(Span(text, word.left, word.right, tallest.top, tallest.bottom, tallest.size))
        else:
            last, space = cells.pop(), " " * (gap > 0.12 * tallest.size and not is_raised)
            cells.append(Span(last.text + space + text, last.left, word.right, last.top, last.bottom, last.size))
    return cells


def _lines(words: Sequence[Span]) -> list[list[Span]]:
    """A word belongs to the line that its middle is nearest to. The large type goes first, so that scripts find it."""
    lines: list[list[Span]] = []
    for word in sorted(words, key=lambda word: (-round(word.size), word.top)):
        middle = (word.top + word.bottom) / 2
        nearest = min(lines, key=lambda line: abs((line[0].top + line[0].bottom) / 2 - middle), default=None)
        if nearest and abs((nearest[0].top + nearest[0].bottom) / 2 - middle) < 0.55 * nearest[0].size:
            nearest.append(word)
        else:
            lines.append([word])
    return sorted(lines, key=lambda line: line[0].top)


def _is_prose(row: Row) -> bool:
    return len(row) == 1 and len(row[0].text.split()) >= _PROSE_WORDS


def _is_caption(row: Row) -> bool:
    return bool(_CAPTION.match(in_english(row[0].text)))


def _is_data(row: Row) -> bool:
    return len(row) > 1 and 3 * sum(looks_numeric(cell.text) for cell in row) >= len(row)


def _bands(words: Sequence[Span], middle: float) -> Iterator[list[Span]]:
    """Stretches of the page that white space parts, or a change between lines that cross its middle and others."""
    band: list[Span] = []
    bottom, crossed = 0.0, False
    for line in _lines(words):
        crosses = any(cell.left < middle < cell.right for cell in _joined(line))
        if band and (crosses != crossed or line[0].top - bottom > _BAND_GAP * line[0].size):
            yield band
            band = []
        band, bottom, crossed = band + line, max(word.bottom for word in line), crosses
    yield band


def reading_order(words: Sequence[Span], middle: float) -> list[Row]:
    """A page's lines of cells. Where it is set in two columns, the left one comes first."""
    rows, right_column = list[Row](), list[Row]()
    for band in _bands(words, middle) if words else ():
        whole = [_joined(line) for line in _lines(band)]
        left, right = (
            [_joined(line) for line in _lines([word for word in band if (word.left > middle) == side])]
            for side in (False, True)
        )
        is_split = not any(cell.left < middle < cell.right for row in whole for cell in row) and (
            not (left and right) or sum(map(_is_prose, left + right)) > 1 or any(map(_is_caption, right))
        )
        rows += left if is_split else right_column + whole
        right_column = right_column + right if is_split else []
    return rows + right_column


def _columns(rows: Sequence[Row]) -> list[tuple[float, float]]:
    """The stretches that the cells of the rows of numbers cover."""
    columns: list[tuple[float, float]] = []
    for cell in sorted((cell for row in rows if _is_data(row) for cell in row), key=lambda cell: cell.left):
        if columns and cell.left <= columns[-1][1]:
            columns[-1] = columns[-1][0], max(columns[-1][1], cell.right)
        else:
            columns.append((cell.left, cell.right))
    return columns


def _placed(row: Row, columns: Sequence[tuple[float, float]], is_upper: bool) -> list[str]:
    """Each cell in the column under its middle. One that is centered over several goes in the first of those."""
    if len(row) == len(columns):
        return [cell.text for cell in row]
    cells, centers = [""] * len(columns), [(left + right) / 2 for left, right in columns]
    middles = [(cell.left + cell.right) / 2 for cell in row]
    bounds = [-math.inf, *((one + other) / 2 for one, other in pairwise(middles)), math.inf]
    for cell, middle, (low, high) in zip(row, middles, pairwise(bounds), strict=True):
        at = min(range(len(columns)), key=lambda at: abs(centers[at] - middle))
        under = [place for place, center in enumerate(centers) if is_upper and low < center < high]
        runs = [
            first
            for first, last in combinations(under, 2)
            if abs(centers[first] + centers[last] - 2 * middle) < 2 * cell.size
        ]
        at = min(runs, default=at)
        cells[at] = f"{cells[at]} {cell.text}".strip()
    return cells


def _paragraph(rows: Sequence[Row]) -> str:
    lines = "\n".join(" ".join(cell.text for cell in row) for row in rows)
    return lines.replace("-\n", "-").replace("\n", " ")


def _above(rows: Sequence[Row]) -> tuple[list[str], list[Row]]:
    """From the lines over a table's first numbers: its caption or its short titles, and its header."""
    caption = next((at for at in reversed(range(len(rows))) if _is_caption(rows[at])), None)
    if caption is not None and len(rows) - caption <= _CAPTION_LINES + _HEADER_LINES:
        end = next((at for at in range(caption + 1, len(rows)) if len(rows[at]) > 1), len(rows))
        # The last line of text is the header's if it stands apart from the caption.
        end -= end - 1 > caption and rows[end - 1][0].left > rows[caption][0].left + 5 * rows[caption][0].size
        return [_paragraph(rows[caption:end])], list(rows[end:])
    start = next((at + 1 for at in reversed(range(len(rows))) if _is_prose(rows[at])), 0)
    return [], list(rows[start:][-_HEADER_LINES - 1 :])


def _footnotes(rows: Sequence[Row]) -> list[str]:
    """The marked lines right under a table, with the lines that continue them."""
    if not rows or not _FOOTNOTE.match(rows[0][0].text):
        return []
    lines = [rows[0]]
    for last, row in pairwise(rows):
        is_near = 0 < row[0].top - last[0].top < 1.6 * last[0].size and abs(row[0].size - last[0].size) < 0.3
        if not is_near or _is_caption(row) or (last[-1].text.endswith(".") and not _FOOTNOTE.match(row[0].text)):
            break
        lines.append(row)
    text = re.sub(r"\^([a-j]) ?", r"^\1 ", _paragraph(lines))
    return re.split(r"(?<=\.) ?(?=\^[a-j] )", text)


def tables_in(rows: Sequence[Row]) -> Iterator[list[str]]:
    """The lines of every table, each with its caption and footnotes and an empty line after it."""
    # Within a table, a line or two may stand between rows of numbers, as the titles of its parts.
    data = [at for at, row in enumerate(rows) if _is_data(row)]
    breaks = {
        after
        for before, after in pairwise(data)
        if after - before > 3
        or any(_is_prose(row) or _is_caption(row) or _FOOTNOTE.match(row[0].text) for row in rows[before + 1 : after])
    }
    done = 0
    for _, group in groupby(data, lambda at: sum(one <= at for one in breaks)):
        first, *_, last = [*(places := list(group)), places[-1]]
        (caption, header), columns = _above(rows[done:first]), _columns(rows[first : last + 1])
        if header and len(columns) > 1:
            yield from ([text] for text in caption)
            for at, row in enumerate([*header, *rows[first : last + 1]]):
                is_title = len(row) == 1 and not (caption and at == 0 < len(header) - 1)
                is_upper = at < len(header) - 1 and len(row) < len(columns)
                yield [row[0].text] if is_title else _placed(row, columns, is_upper)
            yield from ([text] for text in _footnotes(rows[last + 1 :]))
            yield []
        elif done and len(columns) > 1:
            yield from (_placed(row, columns, False) for row in rows[first : last + 1])
        done = last + 1
