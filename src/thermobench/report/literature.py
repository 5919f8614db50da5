"""Who has measured what: each paper's data on each property, with our verdict, and the gaps."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from typing import Any

from thermobench._declarations import FLASH_POINT, VAPOR_COMPOSITION, VAPOR_PRESSURE, Kind, properties_of
from thermobench.report import words
from thermobench.report.content import Reader
from thermobench.report.papers import Papers

Record = dict[str, Any]
COLUMNS = (
    *("property", "compound", "paper", "authors", "year", "method", "t_min_k", "t_max_k", "p_min_pa", "p_max_pa"),
    *("n_points", "n_accepted", "verdict", "title", "doi", "source_id", "subject_id"),
)
_MELTING = "melting and changes between crystals"
# What a design needs of a compound, and of a pair.
_MEASURED = [one for one in properties_of(Kind.CURVE, Kind.CONSTANT, Kind.LIQUID) if one.dimension]
_NEEDED = (*(one.label for one in _MEASURED), _MELTING, FLASH_POINT.label)
_NEEDED_OF_A_PAIR = tuple(one.label for one in properties_of(Kind.MIXTURE))
_NOT_CURATED = "not curated"


def _points(table: str, label: str, t: str = "temperature_k", p: str = "NULL", where: str = "true") -> str:
    """`label` is SQL. The table `wanted` holds the compounds or the pair."""
    subject = "system_id" if table in {one.table for one in properties_of(Kind.MIXTURE)} else "compound_id"
    return f"""SELECT {subject} AS subject_id, {label} AS property, source_id, dataset, method, status, reason,
                      {t}::DOUBLE AS t, {p}::DOUBLE AS p
               FROM {table} WHERE {subject} IN (FROM wanted) AND {where}"""


def _curated(limited: str = "true") -> Iterator[str]:
    """`limited` is a condition on the vapor and bubble pressures."""
    for one in properties_of(*Kind):
        label = f"'{one.label}'"
        if one is VAPOR_PRESSURE:
            label = f"if(phase = 'solid', 'sublimation pressure', {label})"
            yield _points(one.table, label, p="pressure_pa", where=limited)
        elif one.kind is Kind.CURVE:
            yield _points(one.table, f"if(phase = 'solid', 'enthalpy of sublimation', {label})")
        elif one.kind is Kind.CONSTANT:
            t, p = (one.column if one.unit == unit else "NULL" for unit in ("K", "Pa"))
            yield _points(one.table, label, t, p, f"{one.column} IS NOT NULL")
        else:
            t = one.column if one is FLASH_POINT else "temperature_k"
            where = limited if one.unit == "Pa" else "y1 IS NOT NULL" if one is VAPOR_COMPOSITION else "true"
            yield _points(one.table, label, t, "pressure_pa", where)
    yield _points("fusion", f"'{_MELTING}'")


# A surveyed data set of a curated property is listed only if it made no row.
_SERIES = f"""
    WITH points AS ({" UNION ALL ".join(_curated("pressure_pa BETWEEN $1 AND $2"))}),
    by_status AS (
        SELECT subject_id, property, source_id, method, status,
               if(count(DISTINCT reason) = 1, min(reason), NULL) AS reason, count(*) AS n,
               min(t) AS t_min_k, max(t) AS t_max_k, min(p) AS p_min_pa, max(p) AS p_max_pa FROM points GROUP BY ALL
        UNION ALL SELECT compound_id, 'vapor-pressure equation', source_id, NULL, 'evidence', NULL, count(*),
               min(t_min_k), max(t_max_k), NULL, NULL FROM published_curves WHERE compound_id IN (FROM wanted)
               GROUP BY ALL
        UNION ALL SELECT system_id, property || coalesce(' (' || lower(phase) || ')', ''), source_id, method,
               if(is_curated, 'unusable', '{_NOT_CURATED}'), NULL, n_points, t_min_k, t_max_k, p_min_pa, p_max_pa
        FROM surveyed s WHERE system_id IN (FROM wanted) AND NOT (is_curated AND EXISTS (
            FROM stored o WHERE (o.subject_id, o.source_id) = (s.system_id, s.source_id)
            AND (o.dataset = s.dataset OR contains(s.system_id, ' + ')))))
    SELECT subject_id, property, source_id, authors, year, title, doi,
           string_agg(DISTINCT method, '; ' ORDER BY method) AS method, min(t_min_k) AS t_min_k,
           max(t_max_k) AS t_max_k, min(p_min_pa) AS p_min_pa, max(p_max_pa) AS p_max_pa, sum(n)::INT AS n_points,
           coalesce(sum(n) FILTER (status = 'accepted'), 0)::INT AS n_accepted,
           list([status, n::TEXT, reason] ORDER BY status, reason) AS statuses
    FROM by_status JOIN sources USING (source_id) GROUP BY ALL"""
_STORED = " UNION ALL ".join(_curated())
_SET_ASIDE = """SELECT compound_id, source_id, min(reason) FROM curve_evidence
                WHERE compound_id IN (FROM wanted) AND status = 'wrong'
                AND kind IN ('paper', 'smoothed') GROUP BY ALL"""
_HANDBOOKS = f"""SELECT compound_id, '{VAPOR_PRESSURE.name}' FROM handbook_curves WHERE kind <> 'sublimation_curve'
                 UNION SELECT compound_id, property FROM handbook_liquids"""
_VERDICTS = {"evidence": "taken as evidence for the curve", "unusable": "read, but it makes no row of ours"}


def _verdict(statuses: Sequence[Sequence[str]]) -> str:
    """
    >>> _verdict([["accepted", "9", None], ["outlier", "1", "2 % off"], ["outlier", "2", "3 % off"]])
    '9 accepted, 3 outlier'
    """
    counts: dict[str, int] = defaultdict(int)
    for status, number, _ in statuses:
        counts[_VERDICTS.get(status, words.label(status))] += int(number)
    if len(counts) > 1:
        return ", ".join(f"{number} {label}" for label, number in counts.items())
    status, _, reason = statuses[0]
    return f"{next(iter(counts))}: {reason}" if reason and status != "accepted" else next(iter(counts))


def _is_handbook(row: Record) -> bool:
    return row["source_id"].startswith("handbook-")


class Literature:
    """Of some compounds or pairs, given by identifier with their names and in the order in which to list them."""

    def __init__(self, reader: Reader, names: Mapping[str, str], pressures: tuple[float, float] | None) -> None:
        reader.only(list(names))
        reader.rows(f"CREATE OR REPLACE TEMP VIEW stored AS {_STORED}")
        self._reader, self._names = reader, names
        self._series = reader.records(_SERIES, *(pressures or (0.0, float("inf"))))

    def papers(self) -> list[Record]:
        """A row for each property, subject and paper: the curated properties first, and the oldest paper first."""
        cited, places = Papers(self._reader), {key: place for place, key in enumerate(self._names)}
        set_aside = {(key, source): reason for key, source, reason in self._reader.rows(_SET_ASIDE)}
        order = {label: place for place, label in enumerate((*_NEEDED, *_NEEDED_OF_A_PAIR))}
        rows = []
        for row in (row for row in self._series if not _is_handbook(row)):
            verdict, key = _verdict(row["statuses"]), row["subject_id"]
            if row["property"] == VAPOR_PRESSURE.label and (reason := set_aside.get((key, row["source_id"]))):
                verdict += f"; set aside by the compound's curve: {reason}"
            named = {"compound": self._names[key], "paper": cited.label(row["source_id"])}
            rows.append(row | named | {"verdict": cited.in_text(verdict)})
        rows.sort(key=lambda row: (row["property"], places[row["subject_id"]], row["year"] or 0, row["source_id"]))
        rows.sort(key=lambda row: order.get(row["property"], len(order) + row["property"][0].isupper()))
        return [{name: row[name] for name in COLUMNS} for row in rows]

    def gaps(self) -> list[Record]:
        """For each subject, the properties without a paper and those with only one. Only accepted values count."""
        papers, in_handbooks = defaultdict(set), set()
        for row in self._series:
            if _is_handbook(row):
                in_handbooks.add((row["subject_id"], row["property"]))
            elif row["n_accepted"] or any(status == "too_few_points" for status, _, _ in row["statuses"]):
                papers[row["subject_id"], row["property"]].add(row["source_id"])
        in_handbooks |= {(key, words.property_name(name)) for key, name in self._reader.rows(_HANDBOOKS)}
        rows = []
        for key, name in self._names.items():
            needed = _NEEDED_OF_A_PAIR if " + " in key else _NEEDED
            unmeasured = [label for label in needed if not papers[key, label]]
            gaps = {
                "no_data": [label for label in unmeasured if (key, label) not in in_handbooks],
                "only_handbooks": [label for label in unmeasured if (key, label) in in_handbooks],
                "one_paper": [label for label in needed if len(papers[key, label]) == 1],
            }
            counted = {"compound": name, "n_papers": len(set().union(*(papers[key, label] for label in needed)))}
            rows.append(counted | {kind: ", ".join(labels) for kind, labels in gaps.items()} | {"subject_id": key})
        return rows
