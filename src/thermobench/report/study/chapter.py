"""All the files of a study, and the page and the LaTeX document that tie them together."""

from collections.abc import Iterator, Mapping, Sequence
from typing import Any

from thermobench.report import latex, words
from thermobench.report.bibtex import bibtex, keys_of
from thermobench.report.content import DROPPED
from thermobench.report.findings import verdict
from thermobench.report.papers import Papers
from thermobench.report.plots import Figure
from thermobench.report.printed_figures import printed
from thermobench.report.rendering import style_sheet, templates
from thermobench.report.study.figures import MOST_COMPOUNDS, figures
from thermobench.report.study.results import Results
from thermobench.report.study.tables import tables
from thermobench.store.snapshots import Snapshot

_PREAMBLE = r"""% Compile with: pdflatex study; bibtex study; pdflatex study; pdflatex study
\documentclass[a4paper]{article}
\usepackage[T1]{fontenc}
\usepackage[margin=25mm]{geometry}
\IfFileExists{lmodern.sty}{\usepackage{lmodern}}{}
\usepackage{array,booktabs,longtable,graphicx}
\setlength{\LTcapwidth}{\linewidth}
% A character that the fonts lack is printed as a bold question mark.
\makeatletter\def\UTFviii@undefined@err#1{\textbf{?}}\makeatother
\begin{document}\sloppy"""


def _rule(settings: Mapping[str, Any]) -> str:
    return f"The worst point is dropped and the Antoine equation fitted again, until {words.criterion(settings)}."


def _findings(results: Results, rule: str) -> Iterator[str]:
    points, fits = results.points, results.antoine_fits
    kept, dropped = (int(points["status"].isin(kinds).sum()) for kinds in (["accepted"], DROPPED))
    yield (
        f"{words.counted(points['source_id'].nunique(), 'source')} gave {words.counted(len(points), 'vapor pressure')} "
        f"of {words.counted(len(results.names), 'compound')}. {rule} That kept {kept:,} and dropped {dropped:,}, and "
        f"gave constants for {words.counted(len(fits), 'compound')}."
        + (f" The figures show the {MOST_COMPOUNDS} with most points." if len(fits) > MOST_COMPOUNDS else "")
    )
    for league, ranked in results.rankings.items():
        yield f"When {words.LEAGUES[league]}. {verdict(ranked)}"
    if "thermobench-gc" in set(results.comparison["model"]):
        yield "thermobench-gc never saw the compound that it is scored on, but it may have seen its homologues."
    if flagged := int((points["flagged"].notna() & (points["status"] == "accepted")).sum()):
        yield f"No model is scored on {words.counted(flagged, 'kept point')} that other evidence contradicts."


def _statement(snapshot: Snapshot, selection: str) -> list[str]:
    manifest = snapshot.manifest
    settings, version = manifest["settings"], manifest["versions"]["thermobench"]
    data = "the bundled data" if settings["bundled"] else "none of the bundled data"
    return [
        f"Selection: {selection}.",
        f"Snapshot {snapshot.number}, of {manifest['created'][:10]}, made by thermobench {version} (code "
        f"{manifest['versions']['code']}) from {words.counted(len(manifest['inputs']), 'file')}, with {data}. "
        f"Criterion: {settings['criterion']}. Tolerance: {settings['tolerance']:g} %.",
        "How to cite: cite the papers below for the measurements, Piva (2021) for the refinement, and for the "
        f"results: The thermobench developers, thermobench {version}: a curated database of thermophysical "
        f"measurements, and every estimation model scored against it, snapshot of {manifest['created'][:10]}.",
    ]


def _document(title: str, texts: Sequence[str], table_files: Sequence[str], plots: Mapping[str, Figure]) -> str:
    lines = [_PREAMBLE, rf"\section*{{{latex.escaped(title)}}}", *(latex.escaped(text) + "\n" for text in texts)]
    lines += [rf"\input{{tables/{name}.tex}}" for name in table_files]
    for number, (name, plot) in enumerate(plots.items()):
        lines += [
            # LaTeX can hold only so many floats at once.
            *([r"\clearpage"] if number % 6 == 0 else []),
            rf"\begin{{figure}}[htbp]\centering\includegraphics[width=\linewidth]{{figures/{name}.pdf}}",
            rf"\caption{{{latex.escaped(plot['title'])}.}}\label{{fig:{name}}}\end{{figure}}",
        ]
    ending = r"\clearpage\nocite{*}\bibliographystyle{unsrt}\bibliography{references}"
    return "\n".join([*lines, ending, r"\end{document}", ""])


def files(
    results: Results, title: str, selection: str, snapshot: Snapshot, sources: list[dict[str, Any]], papers: Papers
) -> dict[str, bytes]:
    """By their paths in the folder. `selection` is in words, and `sources` are the rows of the bibliography."""
    rule, keys = _rule(snapshot.manifest["settings"]), keys_of(source["source_id"] for source in sources)
    made, plots = tables(results, rule), figures(results, papers)
    shown = {table.file: table.for_print(papers, keys) for table in made if table.printed}
    findings, statement = list(_findings(results, rule)), _statement(snapshot, selection)
    texts = {f"tables/{one.file}.csv": one.as_csv() for one in made}
    texts |= {f"tables/{name}.tex": latex.table(table) for name, table in shown.items()}
    texts["references.bib"] = bibtex(sources)
    texts["study.tex"] = _document(title, [*findings, *statement], list(shown), plots)
    texts["index.html"] = (templates().get_template("study.html")).render(
        title=title,
        style=style_sheet(),
        findings=findings,
        statement=statement,
        tables=made,
        shown=shown,
        plots=plots,
        sources=sources,
        keys=keys,
    )
    drawn = {
        f"figures/{name}.{form}": content
        for name, plot in plots.items()
        for form, content in printed(plot, ("png", "pdf"), with_title=False).items()
    }
    return {name: text.encode() for name, text in texts.items()} | drawn
