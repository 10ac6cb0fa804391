"""The method `painleve`, with its rows, its exports and its checks."""

from collections.abc import Iterator

from darboux.tasks.core.audit import Audit
from darboux.tasks.core.method import Method
from darboux.tasks.core.rows import CaseRow, Listed, Row
from darboux.tasks.methods.for_equations import tables
from darboux.tasks.methods.for_equations.questions import introduce
from darboux.tasks.methods.for_equations.verification import check_system
from darboux.tasks.methods.painleve import checking_cases, plan, report, verification
from darboux.tasks.methods.painleve.answers import PainleveAnswer
from darboux.tasks.methods.painleve.examination import NO_BALANCE, Verdict
from darboux.tasks.methods.painleve.questions import PainleveQuestion


def _balance_objects(question: PainleveQuestion, answer: PainleveAnswer) -> Iterator[Listed]:
    for number, balance in enumerate(answer.balances, 1):
        name, title = f"balance_{number}", f"Balance {number}"
        yield Listed(f"{name}_weights", f"{title}: the weights", list(map(str, balance.weights)))
        yield Listed(name, f"{title}: the leading coefficients", balance.coefficients)
        yield from tables.algebraic_objects(name, title, balance.algebraic)
        words = f"{title}: rational Kowalevski exponents"
        yield Listed(f"{name}_exponents", words, list(map(str, balance.exponents)))
        if balance.other_exponents:
            words = f"{title}: polynomials in {balance.exponent_symbol} for the other exponents"
            yield Listed(f"{name}_other_exponents", words, balance.other_exponents)
        for s in balance.series:
            words = f"{title}: the {s.direction} series in {balance.time}, to order {s.order}"
            yield Listed(f"{name}_{s.direction}_series", words, s.formulas)
    title = "The compatibility conditions"
    yield from tables.component_objects("conditions", title, answer.conditions or ())
    for number, case in enumerate(answer.cases or (), 1):
        name, title = f"case_{number}", f"Case {number} ({case.verdict})"
        yield Listed(f"{name}_ideal", f"{title}: its equations", case.ideal)
        for n, exception in enumerate(case.exceptions or (), 1):
            words = f"{title}: the equations of its exception {n} ({exception.verdict})"
            yield Listed(f"{name}_exception_{n}", words, exception.ideal)
        if case.other_exponents:
            words = f"{title}: polynomials in {case.exponent_symbol} for the exponents that vary"
            yield Listed(f"{name}_other_exponents", words, case.other_exponents)


def _test_rows(question: PainleveQuestion, answer: PainleveAnswer) -> Iterator[Row]:
    yield from tables.case_rows("compatible", answer.conditions or ())
    for number, case in enumerate(answer.cases or (), len(answer.conditions or ())):
        yield CaseRow(number, case.verdict, case.dimension, case.ideal)


def _verify_series(question: PainleveQuestion, answer: PainleveAnswer, audit: Audit) -> None:
    check_system(question, [], audit)
    verification.check_series(question, answer, audit)
    audit.leave(
        f"{audit.place}: the list of balances, their exponents, and the verdict of the test"
    )
    if answer.cases is not None:
        checking_cases.check_tests(question, answer.cases, audit)
        audit.leave(f"{audit.place}: that no other values of the parameters pass the test")


METHODS = (
    Method(
        question=PainleveQuestion,
        answer=PainleveAnswer,
        plan=plan.painleve,
        introduce=introduce,
        claim=report.claim_of_painleve,
        report=report.painleve,
        verify=_verify_series,
        rows=_test_rows,
        objects=_balance_objects,
        verdicts=(*map(str, Verdict), NO_BALANCE),
    ),
)
