"""Text and tables as LaTeX. Every text is escaped, whoever wrote it."""

import re
import unicodedata
from collections.abc import Iterator, Sequence
from typing import Any

from thermobench._cells import printable
from thermobench.report.content import Link, Table

_SIGNS = {
    **{sign: "\\" + sign for sign in "&%$#_"},
    **{"\\": r"\textbackslash{}", "~": r"\textasciitilde{}", "^": r"\textasciicircum{}"},
    **{"{": r"\textbraceleft{}", "}": r"\textbraceright{}", "<": r"\textless{}", ">": r"\textgreater{}"},
    **{"|": r"\textbar{}", "±": r"$\pm$", "°": r"$^\circ$", "−": "$-$", "≤": r"$\le$", "≥": r"$\ge$"},
    **{"µ": r"$\mu$", "…": r"\dots{}", "′": "$'$", "→": r"$\to$", "∞": r"$\infty$"},
}
_GREEK = "αβγδεζηθικλμνξπρστυφχψωΓΔΘΛΞΠΣΦΨΩ"
_LONG_TEXT, _SHORTEST_WRAP, _LINE = 24, 13, 105


def _greek(letter: str) -> str:
    name = unicodedata.name(letter).split()[-1].replace("LAMDA", "LAMBDA")
    return f"$\\{name.lower() if letter.islower() else name.title()}$"


_ESCAPES = str.maketrans(_SIGNS | {letter: _greek(letter) for letter in _GREEK})


def escaped(text: str) -> str:
    r"""
    >>> print(escaped("5 % of α-pinene & C_2"))
    5 \% of $\alpha$-pinene \& C\_2
    """
    return " ".join(unicodedata.normalize("NFC", printable(text)).split()).translate(_ESCAPES)


def _is_number(text: str) -> bool:
    return bool(re.fullmatch(r"-?[\d.]+(e[-+]\d+)?", text))


def _length(text: str) -> int:
    """A power of ten is longer in print."""
    return len(text) + 3 * (_is_number(text) and "e" in text)


def _cell(value: Any) -> str:
    """A link to `#key` is a citation. Braces keep a bracket that starts a row from being read as an option."""
    if isinstance(value, Link):
        return f"{{}}{escaped(value.text)} \\cite{{{value.target[1:]}}}" if value.target else _cell(value.text)
    if _is_number(value):
        return "$" + re.sub(r"e\+?(-?)0*(\d+)", r"\\times10^{\1\2}", value) + "$"
    return "{}" * value.startswith(("[", "*")) + escaped(value)


def _widths(headings: Sequence[str], columns: Sequence[Sequence[str]]) -> list[int]:
    """In characters. Long texts wrap sooner if the table then fits one page."""
    words = [1 + max(map(len, re.split(r"[ -]", heading))) for heading in headings]
    cells = [max(map(_length, column)) for column in columns]
    choices = [
        [2 + max(word, min(cell, wrap)) for word, cell in zip(words, cells, strict=False)]
        for wrap in range(_LONG_TEXT, _SHORTEST_WRAP, -1)
    ]
    return next((widths for widths in choices if sum(widths) <= _LINE), choices[0])


def _blocks(widths: Sequence[int]) -> Iterator[list[int]]:
    """The columns in groups that fit a page, each led by the first."""
    block = [0]
    for at in range(1, len(widths)):
        if len(block) > 1 and sum(widths[one] for one in (*block, at)) > _LINE:
            yield block
            block = [0]
        block.append(at)
    yield block


def _longtable(caption: str, label: str, kinds: Sequence[str], rows: Sequence[Sequence[str]]) -> str:
    head, *body = (" & ".join(row) + r" \\" for row in rows)
    ruled = rf"\toprule {head} \midrule"
    lines = [
        r"{\footnotesize\setlength{\tabcolsep}{3pt}",
        rf"\begin{{longtable}}{{{''.join(kinds)}}}",
        rf"\caption{{{escaped(caption)}}}\label{{{label}}}\\",
        rf"{ruled} \endfirsthead",
        rf"{ruled} \endhead",
        r"\bottomrule \endfoot",
    ]
    return "\n".join([*lines, *body, r"\end{longtable}}", ""])


def _kinds(block: Sequence[int], widths: Sequence[int], columns: Sequence[Sequence[str]]) -> Iterator[str]:
    """The column with the longest texts takes the room that the others leave."""
    longest = {at: max(map(_length, columns[at])) + 2 for at in block}
    widest, spare = max(block, key=longest.__getitem__), max(_LINE - sum(widths[at] for at in block), 0)
    for at in block:
        width = max(widths[at], min(longest[at], widths[at] + spare)) if at == widest else widths[at]
        side = "raggedleft" if all(_is_number(cell) for cell in columns[at] if cell) else "raggedright"
        yield rf">{{\{side}\arraybackslash}}p{{\dimexpr {width / _LINE:.3f}\linewidth-2\tabcolsep}}"


def table(shown: Table) -> str:
    """Its cells are texts or links. It needs the packages array, booktabs and longtable."""
    columns = list(zip(*shown.plain_rows, strict=True))[: shown.shown]
    widths = _widths(shown.columns, columns)
    rows = [list(map(_cell, row)) for row in (shown.columns, *shown.rows)]
    return "".join(
        _longtable(
            f"{shown.name} (continued)." if number else f"{shown.name}. {shown.caption}",
            f"tab:{shown.slug}{f'-{number + 1}' if number else ''}",
            list(_kinds(block, widths, columns)),
            [[row[at] for at in block] for row in rows],
        )
        for number, block in enumerate(_blocks(widths))
    )
