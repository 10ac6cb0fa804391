"""The method `integrals`, with its rows, its exports and its checks."""

from collections.abc import Iterator

from darboux.tasks.core.audit import Audit
from darboux.tasks.core.method import Method
from darboux.tasks.core.rows import Listed, Row
from darboux.tasks.methods.for_equations import tables
from darboux.tasks.methods.for_equations.questions import introduce
from darboux.tasks.methods.for_equations.verification import check_system
from darboux.tasks.methods.integrals import plan, report, verification
from darboux.tasks.methods.integrals.answers import IntegralsAnswer
from darboux.tasks.methods.integrals.questions import IntegralsQuestion


def _integral_objects(question: IntegralsQuestion, answer: IntegralsAnswer) -> Iterator[Listed]:
    title = f"Independent first integrals up to weight {answer.weight}"
    yield Listed("integrals", title, answer.integrals)
    for number, case in enumerate(answer.cases or (), 1):
        yield Listed(f"case_{number}_ideal", f"Case {number}: its equations", case.ideal)
        words = f"Case {number}: its integrals up to weight {answer.weight}, modulo its equations"
        yield Listed(f"case_{number}_integrals", words, case.integrals)


def _integral_rows(question: IntegralsQuestion, answer: IntegralsAnswer) -> Iterator[Row]:
    cases = answer.cases or []
    yield from tables.case_rows("more integrals", cases)
    yield from tables.integral_rows(answer.integrals, *(case.integrals for case in cases))


def _verify_integrals(question: IntegralsQuestion, answer: IntegralsAnswer, audit: Audit) -> None:
    check_system(question, answer.integrals, audit)
    audit.leave(f"{audit.place}: that there is no further integral up to weight {answer.weight}")
    if answer.cases is not None:
        verification.check_cases(question, answer, audit)
        audit.leave(f"{audit.place}: that no other values of the parameters have more integrals")


METHODS = (
    Method(
        question=IntegralsQuestion,
        answer=IntegralsAnswer,
        plan=plan.integrals,
        introduce=introduce,
        claim=report.claim_of_integrals,
        report=report.integrals,
        verify=_verify_integrals,
        rows=_integral_rows,
        objects=_integral_objects,
        verdicts=(tables.FOUND, tables.NONE_WITHIN_BOUND),
    ),
)
