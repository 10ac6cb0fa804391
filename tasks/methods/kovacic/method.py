"""The method `kovacic`, with its rows and its exports."""

from collections.abc import Iterator

from darboux.tasks.core.method import Method, on_demand
from darboux.tasks.core.rows import CaseRow, SheetLine
from darboux.tasks.methods.kovacic import plan, report, verification
from darboux.tasks.methods.kovacic.answers import KovacicAnswer, KovacicCase
from darboux.tasks.methods.kovacic.questions import KovacicQuestion


def _rows(question: KovacicQuestion, answer: KovacicAnswer) -> Iterator[CaseRow]:
    """A case whose conditions are sufficient too leaves nothing open."""
    for number, case in enumerate(answer.cases):
        yield CaseRow(
            number, "exactly if" if case.exactly else case.verdict, case.dimension, case.ideal
        )


def _solutions(found: KovacicAnswer | KovacicCase, number: int | None) -> Iterator[SheetLine]:
    for solution in found.solutions:
        formula = solution if isinstance(solution, str) else f"[{', '.join(solution)}]"
        yield SheetLine("solution", number, formula=formula, note=found.group)
    for root in found.algebraic:
        polynomial = root.minimal_polynomial
        yield SheetLine("root", number, formula=root.symbol, minimal_polynomial=polynomial)


def _sheet(question: KovacicQuestion, answer: KovacicAnswer) -> Iterator[SheetLine]:
    """A line has the number of its case, or none if it is about general parameters."""
    yield from _solutions(answer, None)
    for row, case in zip(_rows(question, answer), answer.cases, strict=True):
        number, ideal = row.case_number, f"[{', '.join(case.ideal)}]"
        yield SheetLine(
            "case", number, dimension=case.dimension, verdict=row.verdict, formula=ideal
        )
        for entry in case.only_if or ():
            equations = f"[{', '.join(entry.equations)}]"
            yield SheetLine("only_if", number, formula=equations, note=entry.words)
        yield from _solutions(case, number)


METHODS = (
    Method(
        question=KovacicQuestion,
        answer=KovacicAnswer,
        plan=plan.kovacic,
        introduce=report.introduce,
        claim=report.claim,
        report=report.report,
        verify=verification.verify,
        certify=on_demand("darboux.tasks.methods.kovacic.proof", "certify"),
        rows=_rows,
        sheet=_sheet,
        verdicts=(report.SOLVABLE, report.NOT_SOLVABLE, report.IN_SPECIAL_CASES, report.OPEN),
    ),
)
