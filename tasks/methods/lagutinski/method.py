"""The methods `rational-integral` and `lagutinski`, with their rows, exports and checks."""

from collections.abc import Iterator
from dataclasses import replace

from darboux.tasks.algebra.engines import Engines
from darboux.tasks.core.audit import Audit
from darboux.tasks.core.data import Data, changed
from darboux.tasks.core.jobs import AnyJob
from darboux.tasks.core.method import AnyMethod, Method
from darboux.tasks.core.rows import IntegralRow, Listed, Row
from darboux.tasks.methods.for_equations import tables
from darboux.tasks.methods.for_equations.questions import SystemQuestion, introduce
from darboux.tasks.methods.for_equations.verification import check_system
from darboux.tasks.methods.lagutinski import plan, report
from darboux.tasks.methods.lagutinski.answers import (
    IrrationalPoint,
    LagutinskiAnswer,
    RationalIntegralAnswer,
)
from darboux.tasks.methods.lagutinski.questions import LagutinskiQuestion, RationalIntegralQuestion
from darboux.tasks.methods.lagutinski.singular_points import irrational_points

_VERDICTS = (
    tables.FOUND,
    tables.NONE_WITHIN_BOUND,
    tables.NO_RATIONAL_INTEGRAL,
    report.NONE_IN_GENERAL,
)


def _rows(question: SystemQuestion, answer: RationalIntegralAnswer) -> Iterator[Row]:
    if answer.integral:
        yield IntegralRow(0, answer.integral)
    if isinstance(answer, LagutinskiAnswer) and answer.ideals:
        yield from tables.case_rows("has an integral", answer.ideals[-1].components)


def _objects(question: SystemQuestion, answer: RationalIntegralAnswer) -> Iterator[Listed]:
    if isinstance(answer, LagutinskiAnswer):
        yield Listed("basis", "The basis of monomials", answer.basis)
        title = f"The determinants of orders 1 to {len(answer.basis)}"
        yield Listed("determinants", title, answer.determinants)
        if answer.indices:
            yield Listed("indices", "The indices of contraction", answer.indices)
        for entry in answer.ideals:
            name, title = f"J{entry.order}", f"The ideal J{entry.order}"
            yield Listed(name, title, entry.ideal)
            yield from tables.component_objects(name, title, entry.components)
    yield Listed(
        "integral", "A rational first integral", [answer.integral] if answer.integral else []
    )
    if isinstance(proof := answer.obstruction, IrrationalPoint):
        title = "A singular point whose eigenvalues have an irrational ratio"
        yield Listed("singular_point", title, proof.point)
        yield from tables.algebraic_objects("singular_point", "Singular point", proof.algebraic)


def _verify(question: SystemQuestion, answer: RationalIntegralAnswer, audit: Audit) -> None:
    check_system(question, [answer.integral] if answer.integral else [], audit)
    what = "no rational integral" if answer.impossible else "no rational integral within the bound"
    if answer.integral:
        what = f"no rational integral of a degree below {answer.least_degree}"
    audit.leave(f"{audit.place}: that there is {what}")


def _verify_job(job: AnyJob, result: Data, audit: Audit) -> None:
    """Any singular point with an irrational ratio is a proof, and engines find different ones
    first. So the stored point need only be among those that the other engine finds."""
    if not (
        isinstance(result, RationalIntegralAnswer)
        and isinstance(result.obstruction, IrrationalPoint)
    ):
        audit.repeat(job, result)
        return
    other, stored = Engines(budget=0), result.obstruction

    def agrees(again: RationalIntegralAnswer) -> bool:
        return (
            isinstance(again.obstruction, IrrationalPoint)
            and changed(again, obstruction=stored) == result
            and stored in irrational_points(job.arguments, other)
        )

    audit.repeat(job, result, other, agrees)


_RATIONAL_INTEGRAL: AnyMethod = Method(
    question=RationalIntegralQuestion,
    answer=RationalIntegralAnswer,
    plan=plan.rational_integral,
    introduce=introduce,
    claim=report.claim_up_to_degree,
    report=report.rational_integral,
    verify=_verify,
    verify_job=_verify_job,
    rows=_rows,
    objects=_objects,
    verdicts=_VERDICTS,
)
_LAGUTINSKI = replace(
    _RATIONAL_INTEGRAL,
    question=LagutinskiQuestion,
    answer=LagutinskiAnswer,
    plan=plan.lagutinski,
    claim=report.claim_up_to_order,
    report=report.lagutinski,
)
METHODS = (_RATIONAL_INTEGRAL, _LAGUTINSKI)
