"""Test each answer to a file's open questions: read the file under it, and compare the values with ours."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import replace
from itertools import product
from math import prod

from thermobench._api.session import Session
from thermobench.curate.schemas import TABLES
from thermobench.evaluate.agreement.series import COMPARED_TABLES, compare_with_answers
from thermobench.ingest.questions import Choice, Question
from thermobench.ingest.reading import Reading
from thermobench.ingest.tables.reader import Trials

# A value, by its file, row, table, subject and kind; and whether it agrees with ours.
Outcomes = dict[tuple[str, int, str, str, str], bool]
_MOST_TRIALS = 300
# A choice agrees if this share of the values that it lets us compare do.
_AGREEING = 0.8


def _outcomes(reading: Reading, session: Session) -> Outcomes:
    frames = reading.frames()
    tables = {name: TABLES[name].conform(frames[name]) for name in COMPARED_TABLES if name in frames}
    compounds = {key: compound for (key, _), compound in reading.compounds.items()}
    return {
        (one.file, row, one.table, one.subject, one.what): bool(miss <= 1)
        for one in compare_with_answers(tables, compounds, session)
        for row, miss in zip(one.rows[one.is_compared].tolist(), one.misses[one.is_compared], strict=True)
    }


def _agreeing(
    question: Question, rows: set[tuple[str, int | None]], tried: Mapping[tuple[Choice, ...], Outcomes]
) -> tuple[Choice, ...] | None:
    """Each choice is judged by the best answers to the other questions. None if no value can be compared."""
    is_of_the_file = any(row is None for _, row in rows)
    shares: dict[Choice, float] = defaultdict(float)
    own = {
        choices: {key: agrees for key, agrees in outcomes.items() if is_of_the_file or key[:2] in rows}
        for choices, outcomes in tried.items()
    }
    # A choice under which most rows cannot even be compared does not agree by the few that can.
    if not (most := max(len({key[:2] for key in found}) for found in own.values())):
        return None
    for choices, found in own.items():
        share = sum(found.values()) / len(found) * len({key[:2] for key in found}) / most if found else 0.0
        for choice in choices:
            shares[choice] = max(shares[choice], share)
    return tuple(choice for choice in question.choices if shares[choice] >= _AGREEING)


def tested(reading: Reading, trials: Trials, given: Sequence[Choice], session: Session) -> dict[Question, Question]:
    """Each of one file's questions that the values bear on, and the same with the choices that agree."""
    testable = {
        question: choices
        for question in reading.questions
        if question.blocks and (choices := tuple(one for one in question.choices if one.is_testable))
    }
    axes = list(dict.fromkeys(testable.values()))
    if not axes or prod(map(len, axes)) > _MOST_TRIALS:
        return {}
    before, tried = _outcomes(trials.read(given), session), {}
    for choices in product(*axes):
        outcomes = _outcomes(trials.read([*given, *choices]), session)
        tried[choices] = {key: agrees for key, agrees in outcomes.items() if key not in before}
    return {one: replace(one, agreeing=_agreeing(one, set(reading.questions[one]), tried)) for one in testable}
