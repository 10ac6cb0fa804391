"""The warning that a run is beyond reach. It comes before the run, which then goes on."""

import itertools
from collections.abc import Iterable, Iterator

from darboux.tasks.core.questions import Question
from darboux.tasks.core.wording import readable, shortened

_MOST_WARNINGS = 2  # an estimate may take a second


def warning(title: str, cause: str, advice: str) -> str:
    return f"Beyond reach: {shortened(readable(title), 80)}. {cause} {advice}"


def warnings_for(questions: Iterable[Question]) -> Iterator[str]:
    """One for each of the first few questions that are beyond reach."""
    estimates = ((question, question.reach()) for question in questions)
    found = (warning(q.title, r.cause, r.advice) for q, r in estimates if r and r.beyond)
    return itertools.islice(found, _MOST_WARNINGS)
