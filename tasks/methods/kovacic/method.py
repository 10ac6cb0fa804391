"""The method `kovacic`, with its rows and its exports."""

from collections.abc import Iterator

from darboux.tasks.core.method import Method
from darboux.tasks.core.rows import CaseRow, Listed
from darboux.tasks.methods.for_equations.tables import algebraic_objects
from darboux.tasks.methods.kovacic import plan, report, verification
from darboux.tasks.methods.kovacic.answers import KovacicAnswer, KovacicCase
from darboux.tasks.methods.kovacic.questions import KovacicQuestion


def _rows(question: KovacicQuestion, answer: KovacicAnswer) -> Iterator[CaseRow]:
    """A case whose conditions are sufficient too leaves nothing open."""
    for number, case in enumerate(answer.cases):
        yield CaseRow(
            number, "exactly if" if case.exactly else case.verdict, case.dimension, case.ideal
        )


def _solutions(name: str, title: str, found: KovacicAnswer | KovacicCase) -> Iterator[Listed]:
    parts = ([s] if isinstance(s, str) else s for s in found.solutions)
    yield Listed(name, title, [formula for part in parts for formula in part])
    yield from algebraic_objects(name, title, found.algebraic)


def _objects(question: KovacicQuestion, answer: KovacicAnswer) -> Iterator[Listed]:
    yield Listed("coefficients", "The coefficients of the equation", question.typed.coefficients)
    yield from _solutions("solutions", "Solutions for general parameters", answer)
    for number, case in enumerate(answer.cases, 1):
        yield Listed(
            f"case_{number}_ideal", f"Case {number} ({case.verdict}): its equations", case.ideal
        )
        if case.solutions:
            yield from _solutions(f"case_{number}_solutions", f"Case {number}: solutions", case)
        for position, entry in enumerate(case.only_if or (), 1):
            integers = f", for integers {', '.join(entry.integers)}" if entry.integers else ""
            title = f"Case {number}: condition {position}{integers}"
            yield Listed(f"case_{number}_only_if_{position}", title, entry.equations)


METHODS = (
    Method(
        question=KovacicQuestion,
        answer=KovacicAnswer,
        plan=plan.kovacic,
        introduce=report.introduce,
        claim=report.claim,
        report=report.report,
        verify=verification.verify,
        rows=_rows,
        objects=_objects,
        verdicts=(report.SOLVABLE, report.NOT_SOLVABLE, report.IN_SPECIAL_CASES, report.OPEN),
    ),
)
