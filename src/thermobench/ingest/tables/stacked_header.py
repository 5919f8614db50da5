"""A header of two rows. An upper cell spans the columns up to the next one, as a merged cell does."""

import re
from collections import Counter
from collections.abc import Sequence
from itertools import pairwise

from thermobench.ingest.sidecar import Sidecar
from thermobench.ingest.tables.clues import FROM_ELSEWHERE, Clue, clue_of
from thermobench.ingest.tables.header import Header, read_header
from thermobench.ingest.tables.headings import Heading, parse_heading
from thermobench.ingest.tables.languages import in_english
from thermobench.ingest.tables.numbers import Cell, looks_numeric
from thermobench.ingest.tables.titles import read_statement

_VAPOR = re.compile(r"\b(vapou?r|gas)\b(?!.(pressure|liquid))", re.I)


def _spans(upper: list[str], lower: list[str]) -> list[range]:
    """One for each upper cell. Over columns that repeat, it may be printed anywhere above its own."""
    filled = [at for at, text in enumerate(upper) if text]
    first = next((text for text in lower if text and lower.count(text) > 1), None)
    starts = [at for at, text in enumerate(lower) if text == first]
    before, over = ([at for at in filled if (at >= min(starts, default=0)) == side] for side in (False, True))
    is_one_each = len(over) == len(starts) and all(
        start <= at < end for at, (start, end) in zip(over, pairwise([*starts, len(lower)]), strict=True)
    )
    return [range(*ends) for ends in pairwise([*(before + starts if is_one_each else filled), len(lower)])]


def _is_complete(heading: Heading | None) -> bool:
    return heading is not None and not heading.problem and bool(heading.unit or not heading.kind)


def _says_of_rows(text: str) -> bool:
    statement = read_statement(0, text)
    return bool(statement.compounds or statement.fixed or statement.phase)


def _column(upper: str, lower: str) -> tuple[str, str]:
    """One column's heading, and the title over it if there is one."""
    above, below = parse_heading(upper), parse_heading(lower)
    for text in (f"{upper} ({lower.strip('()[]')})", f"{upper} {lower}", f"{lower} {upper}"):
        if _is_complete(parse_heading(text)):
            return text, ""
    if above and _says_of_rows(lower):
        return upper, lower
    if above and below:
        return lower, ""
    if above or _VAPOR.search(in_english(upper)) or not (below or clue_of(lower) is Clue.HARMLESS):
        return f"{upper} ({lower.strip('()[]')})", ""
    return (f"{upper} ({lower})", "") if FROM_ELSEWHERE.search(upper.lower()) else (lower, upper)


def _understood(header: Header) -> tuple[int, int]:
    """The known columns less those that cannot be told from another; and then, how many lack nothing."""
    kinds = Counter((one.role, one.calculated, header.titles.get(at)) for at, one in header.headings.items())
    return 2 * len(kinds) - kinds.total(), sum(map(_is_complete, header.headings.values()))


def _are_alike(header: Header, spans: list[range]) -> bool:
    """Titles must stand over tables of one kind. A line that commas have cut into cells does not."""
    kinds = [{header.headings[at].role for at in span if at in header.headings} for span in spans]
    return len(kinds) > 1 and bool(set.intersection(*kinds))


def stacked_header(line: int, upper: Sequence[Cell], lower: Sequence[Cell], sidecar: Sidecar) -> Header | None:
    """The header that two rows make together, if more of it is understood than of either row alone."""
    if any(looks_numeric(cell) for cell in (*upper, *lower)) or sum(cell != "" for cell in lower) < 2:
        return None
    width = max(len(upper), len(lower))
    tops, texts = ([str(cell) for cell in row] + [""] * (width - len(row)) for row in (upper, lower))
    if read_statement(line, next(filter(None, tops), "")).is_caption and sum(map(bool, tops)) < 2:
        return None
    titles, titled_spans = {}, []
    for top, span in zip(filter(None, tops), _spans(tops, texts), strict=True):
        for at in span:
            if not texts[at]:
                texts[at] = tops[at] if parse_heading(tops[at]) or len(span) == 1 else ""
                continue
            texts[at], title = _column(top, texts[at])
            if title and not any(title.startswith(start) for start in sidecar.ignore):
                titles[at] = (title,)
        if any(titles.get(at) == (top,) for at in span):
            titled_spans.append(span)
    header = read_header(line, texts, sidecar, titles)
    if titled_spans and not _are_alike(header, titled_spans):
        return None
    alone = [read_header(line, row, sidecar) for row in (upper, lower)]
    is_better = len(header.quantities) > 1 and _understood(header) > max(map(_understood, alone))
    # Under a header whose columns repeat, names are the titles of its panels.
    return header if is_better and not (titles and alone[0].panels) else None
