"""The certificate of an answer of `kovacic`."""

from collections.abc import Iterator

from darboux.tasks.checker import certificate as c
from darboux.tasks.methods.kovacic.answers import KovacicAnswer, KovacicCase
from darboux.tasks.methods.kovacic.questions import KovacicQuestion
from darboux.tasks.proofs.tree import Attempt, Unsettled, certified


def _claimed(found: KovacicAnswer | KovacicCase) -> c.ClaimedCase:
    solutions = [[s] if isinstance(s, str) else s for s in found.solutions]
    roots = {number.symbol: number.minimal_polynomial for number in found.algebraic}
    if isinstance(found, KovacicAnswer):
        return c.ClaimedCase("liouvillian", [], solutions=solutions, algebraic=roots)
    ways = [c.IntegerCondition(w.equations, w.integers, w.nonnegative) for w in found.only_if or ()]
    return c.ClaimedCase(
        found.verdict, found.ideal, only_if=ways, solutions=solutions, algebraic=roots
    )


def certify(question: KovacicQuestion, answer: KovacicAnswer, seeks: bool) -> c.CertifiedProblem:
    """See `Method.certify`. The checker tells solvable from unsolvable, and names no group."""
    typed, cases = question.typed, list[KovacicAnswer | KovacicCase](answer.cases)
    cases = cases or [answer] * answer.liouvillian
    further = ["the Galois groups of the solvable equations"] * any(
        case.solutions for case in cases
    )
    further += [
        f"that every member which meets a condition of case {number} is solvable"
        for number, case in enumerate(answer.cases, 1)
        if case.exactly
    ]
    problem = c.CertifiedProblem(
        0,
        None,
        [typed.independent],
        [],
        typed.parameters,
        list(map(_claimed, cases)),
        [],
        equation=c.Linear(typed.form.value, typed.coefficients),
        further_claims=further,
    )

    def attempts(place: Unsettled) -> Iterator[Attempt]:
        z, value = (
            (typed.change.symbol, typed.change.value) if typed.change else [typed.independent] * 2
        )
        integer = next(name for name in place.unused("j") if name != z)
        equation = c.Reduced(z, value, answer.reduced, integer)
        yield from (Attempt(c.Unsolvable(equation, is_second)) for is_second in (False, True))

    return certified(problem, question.equation.value.field, attempts if seeks else None)
