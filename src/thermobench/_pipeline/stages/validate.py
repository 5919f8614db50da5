"""What was read to screened tables: valid, with each paper once, and with the curators' decisions."""

from thermobench._errors import InputError
from thermobench._pipeline.messages import located
from thermobench._pipeline.stage import Outputs, Work, stage
from thermobench._pipeline.stages.read import AS_READ, RAW_TABLES
from thermobench.curate.decisions import bundled_decisions, read_decisions
from thermobench.curate.schemas import MEASUREMENTS
from thermobench.curate.schemas.working import SCREENED
from thermobench.curate.screening import screened

# Later stages add their verdicts to these.
_UNFINISHED = (*(table.name for table in MEASUREMENTS), "flags")
_FINISHED = (
    *("compounds", "compound_names", "miscible", "published_curves", "published_correlations", "handbook_curves"),
    "handbook_liquids",
    *("sources", "rejects", "superseded", "uncurated", "uncurated_causes", "surveyed", "decisions"),
)


@stage(
    "Validate",
    reads=(AS_READ + name for name in RAW_TABLES),
    writes=(*(SCREENED + name for name in _UNFINISHED), *_FINISHED),
    settings=lambda plan: {
        "the settings": (plan.settings.bundled, plan.settings.strict),
        "the decisions": plan.identities("raw/decisions.toml"),
    },
)
def validate(work: Work) -> Outputs:
    """Check every row with pandera, keep each paper once, and apply the curators' decisions."""
    decisions = bundled_decisions() if work.plan.settings.bundled else []
    for path, text in work.plan.contents("raw/decisions.toml").items():
        decisions += read_decisions(path, text)
    read = {name.removeprefix(AS_READ): rows for name, rows in work.tables.items() if len(rows)}
    tables = screened(read, decisions, work.per_compound)
    faults = work.plan.faults_among(tables["rejects"])
    if work.plan.settings.strict and len(faults):
        refusal = f"{len(faults)} rejects under --strict, so nothing was published:"
        raise InputError("\n  ".join([refusal, *located(faults, "reason", "rejects")[:5]]))
    work.warnings += located(faults, "reason", "rejects")
    work.warnings += [
        f"raw/decisions.toml: {row.decision} {row.number} ({row.selector}) matches no row"
        for row in tables["decisions"].query("n_points == 0").itertuples()
    ]
    return tables | {SCREENED + name: tables[name] for name in _UNFINISHED}
