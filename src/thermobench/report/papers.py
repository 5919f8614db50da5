"""Sources as a reader knows them: by author and year."""

from urllib.parse import quote

from thermobench.report.content import Link, Reader

_LONGEST = 70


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


class Papers:
    def __init__(self, reader: Reader) -> None:
        self._known = {
            source_id: Link(
                _label(authors, year, citation or source_id), f"https://doi.org/{quote(doi)}" if doi else ""
            )
            for source_id, doi, authors, year, citation in reader.rows(
                "SELECT source_id, doi, authors, year, citation FROM sources"
            )
        }

    def link(self, source_id: str) -> Link:
        return self._known.get(source_id) or Link(source_id, "")

    def label(self, source_id: str) -> str:
        return self.link(source_id).text
