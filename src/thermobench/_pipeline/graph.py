"""Steps that are handed each other's results, and so have an order."""

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any


@dataclass(frozen=True)
class Step:
    """One step of a refresh. Its function is given the runner first."""

    title: str
    function: Callable[..., Any]
    description: str


def step(title: str) -> Callable[[Callable[..., Any]], Step]:
    return lambda function: Step(title, function, function.__doc__ or "")


@dataclass(frozen=True, eq=False)
class Call:
    """As another call's argument, it stands for its result."""

    step: Step
    arguments: tuple[Any, ...]


@dataclass
class Graph:
    waiting: list[Call] = field(default_factory=list)
    results: dict[Call, Any] = field(default_factory=dict)

    def add(self, step: Step, *arguments: Any) -> Call:
        self.waiting.append(Call(step, arguments))
        return self.waiting[-1]

    def take_next(self) -> tuple[Call, list[Any]] | None:
        """The first call that waits for nothing, with its arguments."""
        for call in self.waiting:
            if all(one in self.results for one in call.arguments if isinstance(one, Call)):
                self.waiting.remove(call)
                return call, [self.results[one] if isinstance(one, Call) else one for one in call.arguments]
        return None
