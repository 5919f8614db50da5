"""Every stored table, declared once."""

from thermobench.curate.schemas import bookkeeping, curves, defaults, mixtures, pure, scores

TABLES = {
    table.name: table for module in (pure, curves, mixtures, defaults, scores, bookkeeping) for table in module.TABLES
}
MEASUREMENTS = tuple(table for table in TABLES.values() if table.identity)
# What readers produce, beside the bookkeeping.
READ = (*MEASUREMENTS, pure.PUBLISHED_CURVES, pure.PUBLISHED_CORRELATIONS)
OF_PURE_COMPOUNDS = tuple(table.name for table in MEASUREMENTS if "compound_id" in table.names)
