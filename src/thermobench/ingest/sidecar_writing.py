"""Add to a sidecar: the lines that the user has given, and every open question as a comment to fill in."""

import textwrap
from collections.abc import Iterable, Iterator, Sequence

from thermobench._errors import InputError
from thermobench._text import decode
from thermobench.ingest.questions import Choice, Question
from thermobench.ingest.sidecar import parse_sidecar

_INTRODUCTION = "# What {} leaves open. Under each question, take the # from the one line that is right.\n"


def _comment(text: str) -> str:
    """A line end in a heading must not end the comment."""
    return "".join(f"# {line}\n" for line in textwrap.wrap(" ".join(text.split()), 110))


def _remark(choice: Choice, question: Question) -> str:
    outcome = ""
    if question.agreeing is not None and choice.is_testable:
        outcome = f"the values then {'agree' if choice in question.agreeing else 'do not agree'} with ours"
    remark = "; ".join(filter(None, [choice.meaning and f"if {choice.meaning}", outcome]))
    return f"  # {remark}" if remark else ""


def _commented(questions: Iterable[Question]) -> Iterator[str]:
    """Questions with the same choices, as on the unit of several columns, are asked together."""
    by_choices: dict[tuple[Choice, ...], list[Question]] = {}
    for question in (one for one in questions if one.choices):
        by_choices.setdefault(question.choices, []).append(question)
    for choices, (first, *others) in by_choices.items():
        ordered = sorted(choices, key=lambda choice: choice not in (first.agreeing or ()))
        causes = "".join(_comment(f"{one.cause[0].upper()}{one.cause[1:]}") for one in (first, *others))
        yield causes + "".join(f"# {choice.line}{_remark(choice, first)}\n" for choice in ordered)


def extended_sidecar(content: bytes | None, name: str, given: Sequence[Choice], questions: Iterable[Question]) -> str:
    """Nothing that it holds is changed. What is new goes first, as a key below a [table] would belong to that."""
    old = decode(content) if content else ""
    stated = parse_sidecar(content, name)
    lines = "".join(f"{choice.line}\n" for choice in given if stated.with_choice(choice) != stated)
    asked = [text for text in _commented(questions) if text.partition("\n")[0] not in old]
    parts = [_INTRODUCTION.format(name) * bool(asked and not old), lines, *asked, old]
    text = "\n".join(filter(None, parts))
    try:
        parse_sidecar(text.encode(), name)
    except InputError as error:
        raise InputError(f"the sidecar of {name} already says otherwise, so change it by hand: {error}") from error
    return text
