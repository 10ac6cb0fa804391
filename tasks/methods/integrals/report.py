"""The report of `integrals`."""

from collections.abc import Iterator, Sequence
from fractions import Fraction

from darboux.tasks.algebra.formulas import power
from darboux.tasks.core import blocks as b
from darboux.tasks.core.blocks import Block, Claim, Math, Term, Text
from darboux.tasks.core.data import Formula
from darboux.tasks.core.wording import counted
from darboux.tasks.methods.for_equations.advice import try_invariants
from darboux.tasks.methods.for_equations.jobs import SystemJob
from darboux.tasks.methods.for_equations.tables import FOUND, NONE_WITHIN_BOUND
from darboux.tasks.methods.integrals.answers import IntegralsAnswer
from darboux.tasks.methods.integrals.questions import IntegralsQuestion

_ANSATZ = Term("Ansatz", "the monomials of which an integral may be a linear combination.")
_WEIGHT = Term(
    "weight",
    "each variable has one, and that of a monomial is the sum over its factors. It plays the part "
    "of the degree.",
)


def claim_of_integrals(question: IntegralsQuestion, answer: IntegralsAnswer) -> Claim:
    """How many integrals were found, with the weight beyond which nothing is claimed."""
    within: Text = [" up to ", _WEIGHT, f" {answer.weight}{question.for_general_parameters}"]
    scope, bound = "Integrals outside this ansatz are not excluded.", f"weight {answer.weight}"
    if answer.cases:
        within = [within, "; more in ", counted(len(answer.cases), "special case")]
    if answer.cases is not None:
        scope = f"No other values of the parameters have more in the ansatz. {scope}"
        scope = scope if answer.cases else scope.replace("No other", "No special")
    if not answer.integrals:
        return Claim(NONE_WITHIN_BOUND, ["No integral", within], scope, bound)
    scope = f"Every integral in the ansatz is functionally dependent on these. {scope}"
    return Claim(
        FOUND, [counted(len(answer.integrals), "independent integral"), within], scope, bound
    )


def integrals(
    question: IntegralsQuestion, answer: IntegralsAnswer, claim: Claim | None
) -> Iterator[Block]:
    """The report: the ansatz and the method, and then each integral with its weight."""
    ansatz, names = answer.ansatz, question.for_job(SystemJob).notation().variables
    weights = b.joined([Math(v), f": {w}"] for v, w in zip(names, ansatz.weights, strict=True))
    size: Text = [
        f": the {counted(ansatz.monomials, 'monomial')} of ",
        _WEIGHT,
        f" at most {answer.weight}",
    ]
    lines: list[Text] = [
        ["with the powers of ", Math(name), f" from {lowest} on, in steps of {step}"]
        for name, lowest, step in zip(names, ansatz.lowest, ansatz.steps, strict=True)
        if lowest or step != 1
    ]
    lines += [
        ["with the powers of ", Math(f"1/{power(divisor, 1)}"), f", of weight {weight}"]
        for divisor, weight in zip(ansatz.divisors, ansatz.divisor_weights, strict=True)
    ]
    way = "direct"
    if answer.series:
        left = counted(answer.candidates or 0, "candidate")
        way = f"{len(answer.series)} {answer.series[0]} series left {left}, then differentiation"
    yield b.Listing([_ANSATZ, size, ", for the weights ", weights], [*lines, f"method: {way}"])
    found = [_weighed("", answer.integral_weights, answer.integrals)] if answer.integrals else []
    for number, case in enumerate(answer.cases or (), 1):
        count = counted(len(case.integrals), "independent integral")
        caption: Text = [f"Case {number}, with {count}: ", b.conditions_of(case.ideal)]
        found.append(_weighed(caption, case.integral_weights, case.integrals))
    if claim:
        yield claim.showing(*found)
    if not answer.integrals:
        yield from try_invariants(question)


def _weighed(caption: Text, weights: Sequence[Fraction], formulas: Sequence[Formula]) -> b.Listing:
    pairs = zip(weights, formulas, strict=True)
    return b.Listing(caption, [[f"weight {weight}:  ", Math(formula)] for weight, formula in pairs])
