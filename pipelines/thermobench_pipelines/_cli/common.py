"""The application, the options that commands share, and how a composition is written."""

from collections.abc import Sequence
from pathlib import Path
from typing import Annotated, Any, Literal

import typer
from typer import Option

from thermobench._errors import InputError
from thermobench_pipelines._cli.printing import Formats

_STYLE: dict[str, Any] = {
    "no_args_is_help": True,
    "pretty_exceptions_enable": False,
    "rich_markup_mode": None,
}
app = typer.Typer(add_completion=False, **_STYLE)
predict = typer.Typer(help="Estimate a property of a compound or a mixture.", **_STYLE)
app.add_typer(predict, name="predict")

Where = Annotated[Path | None, Option("--workspace", file_okay=False, help="The folder to work in.")]
Format = Annotated[Formats, Option("--format", help="How results are printed.")]
Model = Annotated[str | None, Option(help="A name from `thermobench models`.")]
Cosmo = Annotated[Path | None, Option(help="A folder of COSMO surfaces (GAMESS .gout).")]
Snapshot = Annotated[int | None, Option(help="A number from `thermobench history`.")]
_T = Option("--temperature", "-T", help="In K, or as 130C, or a range 150C:250C:10; may be repeated.")
_P = Option("--pressure", "-P", help="In Pa, or as 5mbar, 10mmHg or 1atm, or a range; may be repeated.")
Temperatures = Annotated[list[str], _T]
MaybeTemperatures = Annotated[list[str] | None, _T]
Pressures = Annotated[list[str], _P]
MaybePressures = Annotated[list[str] | None, _P]
Basis = Annotated[Literal["mole", "mass", "volume"], Option(help="The basis of the fractions.")]
Plot = Annotated[Path | None, Option(help="Also draw the result in this file: .html, .png, .svg or .pdf.")]
Units = Annotated[str | None, Option(help="Show temperatures or pressures in other units, as in C,mbar.")]


def _show_version(wanted: bool) -> None:
    if wanted:
        from importlib.metadata import version

        print(version("thermobench"))
        raise typer.Exit


@app.callback()
def _options(
    context: typer.Context,
    workspace: Where = None,
    form: Format = "table",
    version: Annotated[bool, Option("--version", callback=_show_version, is_eager=True)] = False,
) -> None:
    """Curate thermophysical measurements, score every model against them, and predict with the best."""
    # Before the command, these options are the defaults of the same options after it.
    shared = {"workspace": workspace, "form": form}
    commands = {
        name: shared | dict.fromkeys(getattr(one, "commands", ()), shared)
        for name, one in getattr(context.command, "commands", {}).items()
    }
    context.default_map = commands


def number(text: str) -> float:
    try:
        return float(text)
    except ValueError:
        raise InputError(f"{text!r} is not a number") from None


def composition(parts: Sequence[str]) -> dict[str, float] | list[str]:
    """NAME=FRACTION for every part, or names alone. A SMILES, an InChI or a profile may hold = too."""
    split = [("", "", part) if part.endswith(")") else part.rpartition("=") for part in parts]
    given = [
        bool(name) and value.strip()[:1] in tuple("0123456789.+-") and not any(map(str.isupper, value.replace("E", "")))
        for name, _, value in split
    ]
    if not any(given):
        return list(parts)
    if not all(given):
        raise InputError(f"{parts[given.index(False)]!r} has no fraction: write each component as ethanol=0.3")
    fractions = {name.strip(): number(value) for name, _, value in split}
    if len(fractions) < len(parts):
        raise InputError("a component is named twice")
    return fractions
