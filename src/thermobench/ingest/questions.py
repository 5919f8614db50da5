"""What a table leaves open, and the lines of a sidecar that would settle it.

A reader only lists the choices, each with what it would mean. One is proposed only after the values have been read
under every choice and compared with ours, which `thermobench check` does.
"""

import json
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from pathlib import PurePosixPath

from thermobench._errors import InputError

Value = str | tuple[str, ...] | bool
# What only the user can fill in.
OPEN = "..."
# These say what the user knows and the values cannot show: a little salt hardly moves a vapor pressure.
_UNTESTABLE = ("ignore", "keep_unidentified", "confirmed")
_MOST_EXAMPLES = 8


def toml_line(key: str, value: object) -> str:
    return f"{key} = {json.dumps(value, ensure_ascii=False)}"


def in_words(texts: Sequence[str], last: str = "or") -> str:
    return f" {last} ".join(filter(None, [", ".join(texts[:-1]), *texts[-1:]]))


@dataclass(frozen=True)
class Choice:
    key: str
    value: Value = OPEN
    # It follows the word "if".
    meaning: str = ""
    # For an open value: one with which the file can be read on, to see what else it lacks.
    example: Value | None = None

    @property
    def line(self) -> str:
        return toml_line(self.key, self.value)

    @property
    def is_open(self) -> bool:
        return self.value == OPEN or (isinstance(self.value, tuple) and OPEN in self.value)

    @property
    def is_testable(self) -> bool:
        return not self.is_open and self.key not in _UNTESTABLE

    def __str__(self) -> str:
        return f"`{self.line}`" + (f" if {self.meaning}" if self.meaning else "")


def _listed(choices: Sequence[Choice]) -> str:
    """Plain values of one key, such as units, share a line."""
    plain = [one for one in choices if not (one.meaning or one.is_open)]
    if len(plain) < 3:
        return "; or ".join(map(str, choices))
    examples = in_words([f'"{one.value}"' for one in plain[:_MOST_EXAMPLES]])
    shared = f"`{Choice(plain[0].key).line}` with the right value, such as {examples}"
    return "; or ".join([shared, *(str(one) for one in choices if one not in plain)])


@dataclass(frozen=True)
class Question:
    # Of the file.
    label: str
    cause: str
    choices: tuple[Choice, ...] = ()
    # Whether some values stay unread until it is answered.
    blocks: bool = True
    # The choices under which the values agree with ours; None if they have not been compared.
    agreeing: tuple[Choice, ...] | None = None

    @property
    def sidecar(self) -> str:
        return f"{PurePosixPath(self.label).name}.toml"

    @cached_property
    def text(self) -> str:
        if not self.choices:
            return self.cause
        if self.agreeing is None:
            return f"{self.cause}. In {self.sidecar}, write {_listed(self.choices)}"
        if not self.agreeing:
            finding = "No choice that we tried makes the values agree with ours, so look at them again"
            return f"{self.cause}. {finding}. In {self.sidecar}, you may write {_listed(self.choices)}"
        if len(self.agreeing) > 1:
            finding = "Several choices make the values agree with ours"
            return f"{self.cause}. {finding}. In {self.sidecar}, write {_listed(self.agreeing)}"
        (only,) = self.agreeing
        proposal = f"if {only.meaning or 'it is right'}, add the line `{only.line}` to {self.sidecar}"
        return f"{self.cause}. One choice makes the values agree with ours: {proposal}"


class OpenQuestionError(InputError):
    def __init__(self, question: Question) -> None:
        self.question = question
        super().__init__(question.text)
