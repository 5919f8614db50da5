"""A Word document as lines of cells. A paragraph is a line of one cell."""

import io
from collections.abc import Iterator
from typing import Any

from thermobench._errors import InputError
from thermobench.ingest import limits

_MAX_SPAN = 100
_TEXT = ".//w:r[not(ancestor::w:del)]/*[self::w:t or self::w:br or self::w:tab or self::w:noBreakHyphen or self::w:sym]"
# The characters of the Symbol font that tables of measurements use.
_SYMBOLS = {"2D": "-", "B4": "×", "B1": "±", "B0": "°", "D7": "·", "A5": "∞", "44": "Δ", "67": "γ", "68": "η"}
_SYMBOLS |= {"6C": "λ", "6D": "µ", "72": "ρ", "73": "σ", "77": "ω"}


def _piece(element: Any) -> str:
    name = element.tag.rpartition("}")[2]
    if name == "sym":
        code = next((value for key, value in element.items() if key.endswith("char")), "")
        return _SYMBOLS.get(code[-2:].upper(), "\ufffd")
    return {"t": element.text or "", "noBreakHyphen": "-"}.get(name, " ")


def _text(paragraph: Any) -> str:
    """With a caret before what is raised: a power of ten would otherwise run into its base."""
    pieces, was_raised = [], False
    for element in paragraph.xpath(_TEXT):
        is_raised = bool(element.getparent().xpath("./w:rPr/w:vertAlign[@w:val='superscript']"))
        pieces += ["^" * (is_raised and not was_raised), _piece(element)]
        was_raised = is_raised
    # An equation has no text that we could read.
    return "".join(pieces) + " (equation)" * bool(paragraph.xpath(".//m:oMath"))


def _rows(table: Any) -> Iterator[list[str]]:
    """A cell that spans columns is followed by empty ones. One that spans rows of numbers is repeated in each."""
    above: list[str] = []
    for row in table.tr_lst:
        cells = [""] * min(row.grid_before, _MAX_SPAN)
        has_numbers = any(_text(one).strip()[:1].isdigit() for cell in row.tc_lst for one in cell.p_lst)
        for cell in row.tc_lst:
            text = " ".join(map(_text, cell.p_lst))
            if cell.vMerge == "continue" and has_numbers:
                text = "".join(above[len(cells) : len(cells) + 1])
            cells += [text, *[""] * (min(cell.grid_span, _MAX_SPAN) - 1)]
        yield cells
        above = cells if has_numbers else []


def word_lines(content: bytes) -> list[tuple[int, list[str]]]:
    """Paragraphs and the rows of tables are numbered together."""
    import docx

    lines: list[list[str]] = []
    try:
        for element in docx.Document(io.BytesIO(content)).element.body.inner_content_elements:
            lines += [*_rows(element), []] if element.tag.endswith("tbl") else [[_text(element)]]
    except Exception as error:  # It passes on whatever its zip and XML layers raise.
        raise InputError(f"not a readable Word document: {error}") from error
    limits.check_cells(sum(map(len, lines)))
    return list(enumerate(lines, start=1))
