"""One figure as a file of its own, for `--plot`."""

import html
from pathlib import Path

from thermobench._errors import InputError
from thermobench.report.plots import Figure, as_script_data, plotly_script


def _as_page(plot: Figure) -> bytes:
    """One that needs no other file."""
    title = html.escape(plot["title"])
    return (
        f'<!doctype html><meta charset="utf-8"><title>{title}</title><h3>{title}</h3><div id="plot"></div>'
        f"<script>{plotly_script().read_text(encoding='utf-8')}</script>"
        f'<script>Plotly.newPlot("plot", {as_script_data(plot)})</script>'
    ).encode()


def save_plot(plot: Figure, path: Path) -> None:
    """In the format that the file's name says."""
    form = path.suffix.lower().removeprefix(".")
    if form == "html":
        content = _as_page(plot)
    elif form in ("png", "svg", "pdf"):
        from thermobench.report.printed_figures import printed  # Matplotlib takes half a second to import.

        content = printed(plot, [form])[form]
    else:
        raise InputError(f"a plot is written as .html, .png, .svg or .pdf: name it {path.stem}.png, for one")
    try:
        path.write_bytes(content)
    except OSError as error:
        raise InputError(f"{path} cannot be written: {error.strerror}") from error
