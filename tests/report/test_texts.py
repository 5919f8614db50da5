"""What every page says, read without a browser."""

import re

from lxml import html


def shown(path):
    page = html.parse(path).getroot()
    for hidden in page.xpath("//script | //svg | //td[@hidden]"):
        hidden.drop_tree()
    return page


def test_no_page_shows_a_missing_number_a_bare_identifier_or_markup(database):
    slips = re.compile(r"\b(nan|None|inf|halogenateds)\b|`|\b10\.\d{4}/\S|\bhandbook-[a-z]")
    # The page of data quotes decisions and rejected rows as they were written.
    for path in (path for path in (database / "reports").rglob("*.html") if path.name != "data.html"):
        found = slips.search(text := " ".join(shown(path).itertext()))
        assert not found, (path.name, text[max(found.start() - 80, 0) : found.end() + 20])


def test_every_dropped_point_has_a_reason(database):
    pages = (shown(path) for path in (database / "reports/compounds").glob("*.html"))
    reasons = "//details[summary = 'Points that were dropped, and why']//tbody/tr/td[5]"
    cells = [cell.text_content().strip() for page in pages for cell in page.xpath(reasons)]
    assert len(cells) > 100 and all(cells)


def test_a_heat_map_counts_as_its_text_does(database):
    paths = list((database / "reports/comparison").glob("*.html"))
    for text in (shown(path).text_content() for path in paths):
        counts = re.findall(r"(?:over|With|Of the) ([\d,]+) (?:compound|system)", text)
        assert len(counts) == 2 and len(set(counts)) == 1, text[:400]
    assert len(paths) > 20
