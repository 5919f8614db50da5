"""What differs between two snapshots: points, curves and rankings."""

from collections.abc import Iterator
from typing import Any

from thermobench.store.query import attach, connect, quoted
from thermobench.store.snapshots import Snapshot, previous

COLUMNS = ("change", "table", "subject", "detail", "before", "after")

_POINTS = """
SELECT CASE WHEN o.point_id IS NULL THEN 'point added' WHEN n.point_id IS NULL THEN 'point removed'
            ELSE 'status changed' END,
       ?, coalesce(n.{subject}, o.{subject}),
       concat_ws(', ', {temperature}, coalesce(n.source_id, o.source_id), coalesce(n.point_id, o.point_id)),
       o.status, n.status
FROM {new} n FULL JOIN {old} o USING (point_id) WHERE n.status IS DISTINCT FROM o.status ORDER BY 1, 3, 4
"""
_LN_P = {
    "antoine_fits": "ln(10) * ({0}.a - {0}.b / (t + {0}.c))",
    "recommended_curves": """CASE {0}.form WHEN 'wagner' THEN {0}.a + {0}.tc_k / t * list_dot_product(
            [{0}.b, {0}.c, {0}.d, {0}.e], [pow(abs(1 - t / {0}.tc_k), k) FOR k IN [1, 1.5, 2.5, 5]])
        ELSE {0}.a + {0}.b / t + {0}.c * ln(t) + {0}.d * pow(t, {0}.e) END""",
}
_CURVES = """
WITH shifts AS (
    SELECT compound_id, arg_max(shift, abs(shift)) AS shift
    FROM (SELECT compound_id, 100 * (exp(least({ln_new} - {ln_old}, 50)) - 1) AS shift
          FROM {new} n JOIN {old} o USING (compound_id), range(21) steps(step),
               (SELECT greatest(n.t_min_k, o.t_min_k) AS low, least(n.t_max_k, o.t_max_k) AS high),
               (SELECT low + (high - low) * step / 20 AS t)
          WHERE low <= high)
    GROUP BY compound_id)
SELECT CASE WHEN o.a IS NULL THEN 'curve added' WHEN n.a IS NULL THEN 'curve removed' ELSE 'curve moved' END,
       ?, coalesce(n.compound, o.compound), format('by up to {{:+.3g}} %', shift),
       format('{{}} points, {{:.1f}} to {{:.1f}} K', o.n_points, o.t_min_k, o.t_max_k),
       format('{{}} points, {{:.1f}} to {{:.1f}} K', n.n_points, n.t_min_k, n.t_max_k)
FROM {new} n FULL JOIN {old} o USING (compound_id) LEFT JOIN shifts USING (compound_id)
WHERE shift IS NULL OR abs(shift) > 1e-6 OR n.t_min_k <> o.t_min_k OR n.t_max_k <> o.t_max_k
ORDER BY 1, abs(shift) DESC, 3
"""
_RANKING = """(SELECT property, subject, string_agg(model, ' > ' ORDER BY rank) AS models
    FROM {} WHERE scope IN ('all', 'family') AND rank IS NOT NULL GROUP BY ALL)"""
_RANKINGS = f"""
SELECT 'ranking changed', 'model_scores', subject, property, o.models, n.models
FROM {_RANKING.format("model_scores")} n FULL JOIN {_RANKING.format("old_model_scores")} o USING (property, subject)
WHERE n.models IS DISTINCT FROM o.models ORDER BY 4, 3
"""


_LEADERS = """(
    SELECT property, league, subject, any_value(model) FILTER (rank = 1) AS leader,
           string_agg(model, ', ' ORDER BY model) FILTER (tied AND rank IS NOT NULL) AS tied FROM {} GROUP BY ALL)"""
_TIES = f"""
SELECT CASE WHEN n.leader <> o.leader THEN 'leader changed' ELSE 'tie changed' END, 'model_comparison', subject,
       property || ', ' || league, CASE WHEN n.leader <> o.leader THEN o.leader ELSE o.tied END,
       CASE WHEN n.leader <> o.leader THEN n.leader ELSE n.tied END
FROM {_LEADERS.format("model_comparison")} n JOIN {_LEADERS.format("old_model_comparison")} o
    USING (property, league, subject)
WHERE n.leader <> o.leader OR n.tied <> o.tied ORDER BY 1, 4, 3
"""


_RANKED = ("model_comparison", "model_scores")


def _queries() -> Iterator[tuple[str, str]]:
    """For each table of curves or of measurements."""
    from thermobench.curate.schemas import TABLES  # Loads pandas, which a query does without.

    for name, table in TABLES.items():
        views = {"new": quoted(name), "old": quoted(f"old_{name}")}
        if name in _LN_P:
            yield name, _CURVES.format(ln_new=_LN_P[name].format("n"), ln_old=_LN_P[name].format("o"), **views)
        elif table.identity:
            subject = "system" if "system" in table.names else "compound"
            at = "coalesce(n.temperature_k, o.temperature_k) || ' K'" if "temperature_k" in table.names else "NULL"
            yield name, _POINTS.format(subject=subject, temperature=at, **views)


def changes(old: Snapshot, new: Snapshot) -> list[tuple[Any, ...]]:
    """One row of COLUMNS for each change."""
    before, after = old.manifest["tables"], new.manifest["tables"]
    differing = {name for name in before.keys() & after.keys() if after[name]["sha256"] != before[name]["sha256"]}
    queries = {name: query for name, query in _queries() if name in differing}
    needed = {*queries, *_RANKED}
    with connect(new, needed, threads=1) as connection:
        attach(connection, old, "old_", needed)
        rows = connection.execute(_TIES).fetchall() + connection.execute(_RANKINGS).fetchall()
        for name, query in queries.items():
            rows += connection.execute(query, [name]).fetchall()
    return rows


def since_previous(snapshot: Snapshot) -> list[tuple[Any, ...]] | None:
    """None if no earlier snapshot is kept, or what would be compared of it is damaged."""
    earlier = previous(snapshot)
    compared = {*dict(_queries()), *_RANKED}
    return changes(earlier, snapshot) if earlier and not earlier.damaged(compared) else None
