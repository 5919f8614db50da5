"""Sources as a reader knows them: by author and year."""

import re
from collections.abc import Iterable
from urllib.parse import quote

from thermobench.report.content import Link, Reader

_LONGEST = 70
_SOURCE_ID = re.compile(r"10\.\d{4,9}/(?:[^\s,;()]|\(\w+\))*[\w+]|\bhandbook-[a-z-]+|\b[a-z]+-(?:\d{4}|webbook)\b")
# Where nothing but the DOI is known, it still tells the journal.
_JOURNALS = {
    "1016/j.fluid.": "Fluid Phase Equilib.",
    "1016/j.jct.": "J. Chem. Thermodyn.",
    "1016/j.tca.": "Thermochim. Acta",
    "1021/acs.jced.": "J. Chem. Eng. Data",
    "1021/je": "J. Chem. Eng. Data",
    "1007/s10765-": "Int. J. Thermophys.",
}
_JOURNAL_DOI = re.compile(rf"doi:10\.({'|'.join(map(re.escape, _JOURNALS))})(\S+)")
_SHOWN = "doi, authors, year, citation"


def _label(authors: str | None, year: int | None, citation: str) -> str:
    """
    >>> _label("Verevkin, S. P.; Emel'yanenko, V. N.; Toktonov, A. V.", 2008, "")
    'Verevkin et al. (2008)'
    >>> _label(None, None, "doi:10.1016/j.fluid.2006.09.001")
    'Fluid Phase Equilib., paper 2006.09.001'
    """
    if not authors and (found := _JOURNAL_DOI.fullmatch(citation)):
        return f"{_JOURNALS[found[1]]}, paper {found[2]}"
    if not authors:
        text = citation.partition(", as tabulated in `")[0]
        return text if len(text) <= _LONGEST else text[: _LONGEST - 1] + "…"
    names = [name.partition(",")[0].strip() for name in authors.split(";")]
    who = " and ".join(names) if len(names) < 3 else f"{names[0]} et al."
    return f"{who} ({year})" if year else who


def cited_in(tables: Iterable[str], by: str) -> str:
    """A query for the pages' keys: what each subject's page shows of its papers. Another file can tell more of one."""
    cited = " UNION ".join(f"SELECT {by}, source_id FROM {name}" for name in tables)
    return f"SELECT {by}, {_SHOWN} FROM ({cited}) JOIN sources USING (source_id)"


class Papers:
    def __init__(self, reader: Reader) -> None:
        rows = reader.rows(f"SELECT source_id, {_SHOWN} FROM sources")
        self._rows = {row[0]: row[1:] for row in rows}
        self._links: dict[str, Link] = {}

    def link(self, source_id: str) -> Link:
        if source_id not in self._rows:
            return Link(source_id, "")
        if source_id not in self._links:
            doi, authors, year, citation = self._rows[source_id]
            address = f"https://doi.org/{quote(doi)}" if doi else ""
            self._links[source_id] = Link(_label(authors, year, citation or source_id), address)
        return self._links[source_id]

    def label(self, source_id: str) -> str:
        return self.link(source_id).text

    def in_text(self, text: str) -> str:
        """With authors and years in place of the identifiers that a reason names its sources by."""
        return _SOURCE_ID.sub(lambda found: self.label(found[0]), text)
