"""compare, literature and study: the commands that take a selection of compounds."""

from pathlib import Path
from typing import Annotated, Any, Literal

from typer import Argument, Option

import thermobench
from thermobench._cells import records
from thermobench._declarations import PROPERTIES
from thermobench_pipelines._cli.common import Format, Where, app
from thermobench_pipelines._cli.printing import say, show, show_rows

Family = Annotated[str, Option(help="Such as fatty_acid, fatty_alcohol, methyl_ester, ethyl_ester or acylglycerol.")]
Compounds = Annotated[list[str] | None, Option("--compound", help="Only this compound; may be repeated.")]
File = Annotated[Path | None, Option(help="Only the compounds that this file lists.")]
Smarts = Annotated[str | None, Option(help="Only the compounds that hold this SMARTS pattern.")]
Carbons = Annotated[str | None, Option(help="Only those with so many carbon atoms, as in 8:18 or 12:.")]
Pressure = Annotated[str | None, Option("--pressure", "-P", help="Only the points in this range, as in 1mbar:1atm.")]
_PAPER_COLUMNS = ["compound", "paper", "method", "t_min_k", "t_max_k", "p_min_pa", "p_max_pa", "n_points", "verdict"]
_NEXT_COLUMNS = ["compound", "t_min_k", "t_max_k", "p_min_pa", "p_max_pa", "band_pct", "band_after_pct"]
_MOST_NEXT = 15


@app.command()
def compare(
    family: Annotated[
        str, Option(help="A family such as fatty_acid or fatty_alcohol, a pair such as 'alcohol + water', or all.")
    ] = "all",
    name: Annotated[str, Option("--property", help=f"One of {', '.join(PROPERTIES)}.")] = "vapor_pressure",
    league: Annotated[str | None, Option(help="structure, boiling-point or critical-point; by default each.")] = None,
    compounds: Compounds = None,
    file: File = None,
    smarts: Smarts = None,
    carbons: Carbons = None,
    pressure: Pressure = None,
    workspace: Where = None,
    form: Format = "table",
) -> None:
    """Rank the models for a family or any selection of compounds, with intervals and ties."""
    chosen = _selection(compounds, file, smarts, carbons, pressure, workspace)
    rows = thermobench.compare(family, name, league, **chosen)
    if form != "table":
        show(rows, form)
        return
    from thermobench.report.findings import RankedModel, ranking_rows, verdict
    from thermobench.report.words import LEAGUES

    for name_of_league, part in rows.groupby("league", sort=False):
        ranked = [RankedModel(*row) for row in records(part[list(RankedModel._fields)])]
        say(f"League {name_of_league}: {LEAGUES[name_of_league]}. {verdict(ranked)}")
        show_rows(*ranking_rows(ranked), form)
        print()


def _selection(compounds: list[str] | None, *others: Any) -> dict[str, Any]:
    names = ("file", "smarts", "carbons", "pressure", "workspace")
    return {"compounds": compounds or None, **dict(zip(names, others, strict=True))}


def _show_papers(papers: Any) -> None:
    if papers.empty:
        say("The database has no paper on it.\n")
    for name, rows in papers.groupby("property", sort=False):
        print(f"# {name}")
        show(rows[_PAPER_COLUMNS].dropna(axis=1, how="all"), "table")
        print()


def _show_gaps(gaps: Any) -> None:
    print("# gaps")
    for row in gaps.itertuples():
        kinds = {"no data": row.no_data, "only handbooks": row.only_handbooks, "one paper": row.one_paper}
        listed = " ".join(f"{kind.capitalize()}: {names}." for kind, names in kinds.items() if names)
        say(f"{row.compound}. {listed or 'Each property has two papers or more.'}", "    ")


@app.command()
def literature(
    family: Family = "all",
    compounds: Compounds = None,
    file: File = None,
    smarts: Smarts = None,
    carbons: Carbons = None,
    pressure: Pressure = None,
    pair: Annotated[tuple[str, str] | None, Option(help="The mixtures of these two compounds instead.")] = None,
    part: Annotated[
        Literal["papers", "gaps", "measure-next"] | None,
        Option("--show", help="Only this part, with every column. CSV and JSON hold the papers unless told otherwise."),
    ] = None,
    bibtex: Annotated[Path | None, Option(help="Write the papers' references to this file.")] = None,
    workspace: Where = None,
    form: Format = "table",
) -> None:
    """List the papers on some compounds or a pair by property, then the gaps and where to measure next."""
    chosen = _selection(compounds, file, smarts, carbons, pressure, workspace)
    chosen |= {"family": family, "pair": pair}
    rows = thermobench.literature(**chosen, show=part or "papers", bibtex=bibtex)
    if part or form != "table":
        show(rows, form)
        return
    _show_papers(rows)
    _show_gaps(thermobench.literature(**chosen, show="gaps"))
    if len(best := thermobench.literature(**chosen, show="measure_next")):
        print(f"\n# where to measure next: the first {min(len(best), _MOST_NEXT)} of {len(best)} vapor-pressure ranges")
        show(best[_NEXT_COLUMNS].head(_MOST_NEXT).round(1), form)


@app.command()
def study(
    folder: Annotated[Path, Argument(help="Where the tables, the figures and their page are written.")],
    family: Family = "all",
    compounds: Compounds = None,
    file: File = None,
    smarts: Smarts = None,
    carbons: Carbons = None,
    pressure: Pressure = None,
    workspace: Where = None,
) -> None:
    """Write a results chapter on the vapor pressures of some compounds: sources, fits, deviations and ranking."""
    print(thermobench.study(folder, family, **_selection(compounds, file, smarts, carbons, pressure, workspace)))
