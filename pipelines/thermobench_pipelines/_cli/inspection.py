"""models, explain and check."""

from pathlib import Path
from typing import Annotated, Any

import typer
from typer import Option

import thermobench
from thermobench._errors import InputError
from thermobench_pipelines._cli.common import Format, Where, app
from thermobench_pipelines._cli.printing import say, show, show_tables

_SHOWN_ROWS = 20


@app.command()
def models(
    name: Annotated[str | None, Option("--property", help="Only the models of this property.")] = None,
    workspace: Where = None,
    form: Format = "table",
) -> None:
    """List the models, with their inputs, domains and citations."""
    table = thermobench.list_models(workspace=workspace)
    chosen = table[table["property"] == name.replace("-", "_")] if name else table
    if chosen.empty:
        raise InputError(f"the properties are {', '.join(table['property'].unique())}")
    show(chosen, form)


@app.command()
def explain(compound: str, workspace: Where = None, form: Format = "table") -> None:
    """Tell a compound's story: its sources, what was dropped and why, its curves and the best models."""
    tables = thermobench.explain(compound, workspace=workspace)
    if form == "table":
        say(" ".join(tables.pop("In short")["sentence"]))
        print()
    show_tables(tables, form)


def _by_cause(rejects: Any) -> Any:
    """One line for all the rows that have the same cause."""
    causes = rejects.groupby(["file", "kind", "reason"], sort=False, as_index=False)
    return causes.agg(first_row=("row", "min"), n_rows=("reason", "size"))[["file", "first_row", "n_rows", "reason"]]


@app.command()
def check(
    file: Path,
    compound: Annotated[list[str] | None, Option(help="What was measured; for a mixture, repeat it in order.")] = None,
    units: Annotated[str | None, Option(help="Of the columns that state none, as in C,mbar or x1=%.")] = None,
    temperature: Annotated[str | None, Option("--temperature", "-T", help="Of every row, as in 25C.")] = None,
    pressure: Annotated[str | None, Option("--pressure", "-P", help="Of every row, as in 1atm.")] = None,
    phase: Annotated[str | None, Option(help="liquid or solid.")] = None,
    basis: Annotated[str | None, Option(help="Of the fractions: mole, mass or volume.")] = None,
    convention: Annotated[str | None, Option(help="Of a curve's constants, as in log10,bar,K.")] = None,
    table: Annotated[str | None, Option(help="The kind of data, where the columns leave it open.")] = None,
    write_sidecar: Annotated[
        bool, Option("--write-sidecar", help="Write these options, and every open question, beside the file.")
    ] = False,
    write_csv: Annotated[Path | None, Option(help="Write the file's cells here, as for a PDF.")] = None,
    workspace: Where = None,
    form: Format = "table",
) -> None:
    """Show how a file would be read, and compare it with our answers. The exit status is 1 if anything is rejected."""
    from thermobench._pipeline import workers

    workers.tune_this_process()
    tables = thermobench.check(
        file,
        workspace=workspace,
        compound=compound,
        units=units,
        temperature=temperature,
        pressure=pressure,
        phase=phase,
        basis=basis,
        convention=convention,
        table=table,
        write_sidecar=write_sidecar,
        write_csv=write_csv,
    )
    has_faults = "rejects" in tables and (tables["rejects"]["kind"] != "unusable").any()
    verdict: Any = ()
    if form == "table":
        # The verdict has the questions in words.
        verdict, _ = tables.pop("verdict")["verdict"], tables.pop("questions", None)
        tables |= {"rejects": _by_cause(tables["rejects"])} if "rejects" in tables else {}
    # A PDF's rows are there to be confirmed, so all are shown.
    show_tables(tables, form, None if file.suffix.lower() == ".pdf" else _SHOWN_ROWS)
    for sentence in verdict:
        say(sentence)
    if has_faults:
        raise typer.Exit(1)
