"""The tables of a PDF that has text. Their cells are inferred from the print, so the user must confirm them."""

import hashlib
import io
import logging
from typing import Any

from thermobench._errors import InputError
from thermobench.ingest.questions import Choice, Question
from thermobench.ingest.sidecar import Sidecar
from thermobench.ingest.tables.grids import Grid, text_cell
from thermobench.ingest.tables.pdf_layout import Row, Span, reading_order, tables_in

_MOST_PAGES = 1000
# A picture that covers this share of a page is the page. Any text on it was recognized by a program.
_SCANNED = 0.7
_SCAN = "this PDF is a scan, a picture of its pages: type its tables, or find the publisher's own file"


def is_pdf(content: bytes) -> bool:
    return content.startswith(b"%PDF-")


def _is_scan(page: Any) -> bool:
    covered = sum(image["width"] * image["height"] for image in page.images)
    return covered > _SCANNED * page.width * page.height or bool(page.images and not page.chars)


def _rows(page: Any) -> list[Row]:
    words = page.dedupe_chars().extract_words(x_tolerance_ratio=0.12, extra_attrs=["size"])
    spans = [
        Span(word["text"], word["x0"], word["x1"], word["top"], word["bottom"], word["size"])
        for word in words
        if word["upright"]
    ]
    return reading_order(spans, (page.bbox[0] + page.bbox[2]) / 2)


def pdf_grid(content: bytes) -> Grid:
    """Its lines are numbered as in the file that `check --write-csv` writes."""
    import pdfplumber

    # It logs every flaw of a file that it reads all the same.
    logging.getLogger("pdfminer").setLevel(logging.ERROR)
    rows, scans = list[Row](), []
    try:
        with pdfplumber.open(io.BytesIO(content)) as document:
            if len(document.pages) > _MOST_PAGES:
                raise InputError(f"it has more than {_MOST_PAGES:,} pages, the limit")
            for page in document.pages:
                if _is_scan(page):
                    scans.append(page.page_number)
                else:
                    rows += _rows(page)
                page.close()
    except InputError:
        raise
    except Exception as error:  # pdfminer has no common class for what a damaged file raises.
        raise InputError(f"not a readable PDF: {error or 'it is damaged, or needs a password'}") from error
    if not (lines := list(tables_in(rows))):
        raise InputError(_SCAN if scans else "no table of numbers was found in the text of this PDF")
    lines += [[f"Not read, as scans: pages {', '.join(map(str, scans))}"]] if scans else []
    numbered = [(number, list(map(text_cell, cells))) for number, cells in enumerate(lines, start=1)]
    return Grid(numbered, delimiter="|", checksum=hashlib.sha256(repr(lines).encode()).hexdigest()[:12])


def to_confirm(grid: Grid, label: str, sidecar: Sidecar) -> Question | None:
    """None once the sidecar holds the checksum of these very cells."""
    if sidecar.confirmed == grid.checksum:
        return None
    cause = (
        "a PDF's rows count only once you have compared them with its pages. `thermobench check` shows them, and with "
        "--write-csv writes them to a file that you can correct and use instead"
    )
    return Question(label, cause, (Choice("confirmed", grid.checksum, "they are right"),))
