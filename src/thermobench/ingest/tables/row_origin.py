"""Where a row comes from: its paper, its place in the file, and whether it was measured."""

from thermobench._errors import InputError
from thermobench.ingest.reading import Document, Row, find_doi
from thermobench.ingest.tables.languages import in_english
from thermobench.ingest.tables.numbers import looks_numeric
from thermobench.ingest.tables.record import Record

_ORIGINS = {"measured": "measured", "experimental": "measured", "calculated": "calculated"}


def _source(record: Record, document: Document) -> str:
    """The row's own, else its block's, else the sidecar's."""
    context, sidecar = record.context, record.context.sidecar
    stated = record.text("doi") if record.has("doi") else ""
    if stated and looks_numeric(stated):
        raise InputError(f"the doi {stated!r} is a number: the cells may have slipped, as after an unquoted comma")
    citation = record.text("citation") or (stated if not find_doi(stated) else "")
    doi = find_doi(stated) or find_doi(citation)
    if not (doi or citation):
        doi, citation = context.scope.doi, context.scope.citation or ""
    if (doi or citation) and (doi is None or doi != find_doi(sidecar.doi)):
        return context.reading.source(document, doi, citation or None)
    return context.reading.source(document, find_doi(sidecar.doi), citation or sidecar.citation, name=sidecar.source_id)


def provenance(record: Record, document: Document) -> Row:
    context = record.context
    calculated = any(heading.calculated for role, heading in record.headings.items() if not role.startswith("y"))
    said = (
        in_english(record.text("origin")).lower(),
        *(note.origin for note in record.notes),
        "calculated" if calculated else None,
    )
    origin = next(filter(None, (*said, context.scope.origin, context.sidecar.origin)), "measured")
    if origin not in _ORIGINS:
        raise InputError(f"the origin {origin!r} is neither measured nor calculated")
    return {
        "source_id": _source(record, document),
        "file": context.file,
        "row": record.line,
        "dataset": record.text("dataset") or None,
        "method": record.text("method") or context.sidecar.method,
        "origin": _ORIGINS[origin],
    }
