"""What a refresh tells of itself: what it holds, which models lead, and what has gone."""

from thermobench._pipeline.plan import Plan
from thermobench.curate.schemas import READ
from thermobench.report.content import Reader
from thermobench.report.findings import FATTY, headline
from thermobench.store.query import connect, over
from thermobench.store.snapshots import Snapshot

_OVERVIEW = """
SELECT count(*), count(DISTINCT compound_id), count(*) FILTER (status = 'accepted'), (SELECT count(*) FROM antoine_fits)
FROM vapor_pressure
"""
_FILES = " UNION ALL ".join(f"SELECT file FROM {table.name}" for table in READ)
_ROWS_OF = (
    f"SELECT count(*) FROM ({_FILES}) WHERE file = $1 OR starts_with(file, $1 || '/') OR starts_with(file, $1 || '#')"
)
_ANNOUNCED = 10


def overview(snapshot: Snapshot) -> list[str]:
    files = snapshot.files()
    with over(**{name: files[name] for name in ("vapor_pressure", "antoine_fits", "model_comparison")}) as connection:
        reader = Reader(connection)
        ((points, compounds, accepted, curves),) = reader.rows(_OVERVIEW)
        leaders = [headline(reader, family) for family in FATTY]
    rows = {name: table["rows"] for name, table in snapshot.manifest["tables"].items()}
    return [
        f"Vapor pressure: {points:,} points of {compounds:,} compounds; "
        f"{accepted:,} accepted on {curves:,} Antoine curves.",
        f"{rows['predictions']:,} predictions, {rows['rejects']:,} rejects, {rows['flags']:,} flags.",
        *filter(None, leaders),
    ]


def losses(plan: Plan, before: Snapshot) -> list[str]:
    """Warnings about the last snapshot's damage, and about its sources that are no longer named."""
    if damaged := before.damaged():
        return [f"{damaged[0]} is damaged, so a new snapshot is built from the sources"]
    named = {file.label for file in plan.files}
    gone = [entry["file"] for entry in before.manifest["inputs"] if entry["file"] not in named]
    if not gone:
        return []
    with connect(before) as connection:
        counts = {label: number for label in gone if (number := connection.execute(_ROWS_OF, [label]).fetchall()[0][0])}
    warnings = [
        f"{label} is no longer among the sources, so its {number:,} points went; snapshot {before.number} has them"
        for label, number in counts.items()
    ]
    if len(warnings) > _ANNOUNCED:
        warnings[_ANNOUNCED:] = [f"{len(counts)} sources went in all, with {sum(counts.values()):,} points"]
    return warnings
