"""Sources as a reader knows them: by author and year."""

from collections.abc import Iterable
from urllib.parse import quote

from thermobench.report.content import Link, Reader

_LONGEST = 70
_SHOWN = "doi, authors, year, citation"


def _label(authors: str | None, year: int | None, citation: str) -> str:
    """
    >>> _label("Verevkin, S. P.; Emel'yanenko, V. N.; Toktonov, A. V.", 2008, "")
    'Verevkin et al. (2008)'
    """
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
