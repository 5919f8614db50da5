"""Pages to HTML. Every text is escaped, whoever wrote it."""

import re
from collections.abc import Callable, Container, Mapping, Sequence
from dataclasses import replace
from functools import cache, lru_cache, partial
from html import escape
from pathlib import Path
from typing import Any

import jinja2
from markupsafe import Markup

from thermobench._cells import readable
from thermobench.report import words
from thermobench.report.content import Link, Page, Table, page_of, slug
from thermobench.report.papers import Papers
from thermobench.report.plots import as_script_data

_LONG_TEXT = 45
_MODEL_COLUMNS = ("Model", "Method", "Best model", "Smallest error", "Ranked model", "Rival", "Better", "Our pick")
# A curve's constants would give wrong pressures if they were rounded like results.
_CONSTANT = re.compile(r"[A-E]|[ab](12|21)(, K)?|alpha")


@lru_cache(maxsize=256)
def _prose(text: str) -> Markup:
    return Markup(re.sub(r"`([^`]+)`", r"<code>\1</code>", escape(text)))


def _address(target: str, root: str) -> str:
    return target if target.startswith("https://") else root + target


@lru_cache(maxsize=1024)
def _digits(column: str) -> int:
    return 10 if _CONSTANT.fullmatch(column) else 5 if column.endswith((", K", ", Pa")) else 3


def _wrapping(text: str) -> str:
    return " class=long" if len(text) > _LONG_TEXT else ""


@lru_cache(maxsize=4096)
def _text_content(value: str) -> str:
    text = readable(value)
    return f"{_wrapping(text)}>{_prose(text)}"


def _content(value: Any, digits: int, root: str) -> str:
    """A cell's attributes and what it holds."""
    if isinstance(value, float):
        return f" class=n>{readable(value, digits)}"
    if isinstance(value, str):
        return _text_content(value)
    if isinstance(value, Link) and value.target:
        link = f'<a href="{escape(_address(value.target, root))}">{escape(readable(value.text))}</a>'
        return f"{_wrapping(value.text)}>{link}"
    if isinstance(value, Link):
        return _text_content(value.text)
    if isinstance(value, bool):
        return ">yes" if value else ">no"
    return f" class=n>{escape(readable(value, digits))}"


def style_sheet() -> Markup:
    """For a page that stands alone."""
    return Markup((Path(__file__).parent / "static" / "report.css").read_text(encoding="utf-8"))


@cache
def templates() -> jinja2.Environment:
    """With all of them compiled."""
    loader = jinja2.PackageLoader("thermobench.report")
    environment = jinja2.Environment(
        loader=loader, autoescape=True, trim_blocks=True, lstrip_blocks=True, auto_reload=False
    )
    environment.filters |= {"prose": _prose, "address": _address, "data": lambda value: Markup(as_script_data(value))}
    for name in environment.list_templates():
        environment.get_template(name)
    return environment


class Renderer:
    def __init__(
        self, menu: Sequence[Link], subjects: Callable[[], Mapping[str, str]], papers: Papers, models: Container[str]
    ) -> None:
        """`subjects` gives the identifiers of the compounds and systems, by name. Few pages need them."""
        self._subjects = cache(subjects)
        # A column with one of these headings holds the store's labels, which are shown in words or as links.
        self._translations: dict[str, Callable[[str], Any]] = {
            **dict.fromkeys(("Compound", "System"), self._link),
            "Source": papers.link,
            **dict.fromkeys(("Why", "Warning", "Rests on", "Detail"), cache(papers.in_text)),
            **dict.fromkeys(_MODEL_COLUMNS, lambda name: Link(name, f"methods.html#{slug(name)}" * (name in models))),
            "Family": words.family,
            "Property": words.property_name,
            **dict.fromkeys(("Kind", "Verdict", "Data"), words.label),
        }
        environment = templates()
        self._template = environment.get_template("page.html")
        # Thousands of pages have the same.
        self._menu = cache(partial(environment.get_template("menu.html").render, links=menu))
        self._in_the_menu = {link.target for link in menu}

    def _link(self, name: str) -> Link:
        return Link(name, page_of(self._subjects()[name]) if name in self._subjects() else "")

    def in_words(self, table: Table) -> Table:
        changes = [self._translations.get(column) for column in table.columns]
        columns = [
            [change(cell) if isinstance(cell, str) else cell for cell in cells] if change else cells
            for change, cells in zip(changes, zip(*table.rows, strict=True), strict=False)
        ]
        return replace(table, rows=list(zip(*columns, strict=True)))

    def _body(self, table: Table, root: str) -> Markup:
        """Not in the template, where a million cells would take too long."""
        shown = table.shown or len(table.columns)
        starts = [("<td" if at < shown else "<td hidden", _digits(column)) for at, column in enumerate(table.columns)]
        rows = (
            "".join(start + _content(cell, digits, root) for (start, digits), cell in zip(starts, row, strict=True))
            for row in self.in_words(table).rows
        )
        return Markup("".join(f"<tr>{cells}\n" for cells in rows))

    def render(self, page: Page) -> bytes:
        root = "../" * page.file.count("/")
        menu = self._menu(root=root, current=page.file if page.file in self._in_the_menu else "")
        return self._template.render(page=page, root=root, menu=Markup(menu), body=self._body).encode()
