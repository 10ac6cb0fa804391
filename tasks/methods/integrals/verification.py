"""The cases of an answer, each checked at one member that is drawn from the equations shown."""

import functools
from collections.abc import Iterator

from darboux.tasks.algebra import numerics
from darboux.tasks.core.audit import Audit
from darboux.tasks.methods.for_equations.questions import SystemQuestion
from darboux.tasks.methods.for_equations.verification import faults_at
from darboux.tasks.methods.integrals.answers import IntegralCase, IntegralsAnswer
from darboux.tasks.methods.spot_checks import faults_of_case


def check_cases(question: SystemQuestion, answer: IntegralsAnswer, audit: Audit) -> None:
    """In ball arithmetic, with no code of the search for integrals."""
    for number, case in enumerate(answer.cases or ()):
        with numerics.precision([*question.equations, *case.ideal, *case.integrals]):
            faults = _faults_of_integrals(question, case, len(answer.integrals))
            audit.check("cases", faults, audit.row("cases", f"case {number}"))


def _faults_of_integrals(
    question: SystemQuestion, case: IntegralCase, general: int
) -> Iterator[str]:
    if len(case.integrals) <= general:
        yield "the case has no more integrals than general parameters have"
    field = question.system.value.field
    at_member = functools.partial(faults_at, question, case.integrals)
    yield from faults_of_case(case.ideal, question.parameters, case.dimension, at_member, field)
