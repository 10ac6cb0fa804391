"""The reports of `rational-integral` and `lagutinski`."""

from collections.abc import Iterator

from darboux.tasks.core import blocks as b
from darboux.tasks.core.blocks import Block, Claim, Equation, Math, Paragraph, Term, Text
from darboux.tasks.core.wording import counted
from darboux.tasks.methods.for_equations.advice import try_invariants
from darboux.tasks.methods.for_equations.questions import SystemQuestion
from darboux.tasks.methods.for_equations.tables import (
    FOUND,
    NO_RATIONAL_INTEGRAL,
    NONE_WITHIN_BOUND,
)
from darboux.tasks.methods.lagutinski import answers
from darboux.tasks.methods.lagutinski.answers import LagutinskiAnswer, RationalIntegralAnswer
from darboux.tasks.methods.lagutinski.questions import LagutinskiQuestion, RationalIntegralQuestion

NONE_IN_GENERAL = "none for general parameters"
_INTEGRAL = Term(
    "rational integral",
    "a quotient of two polynomials that is constant along every solution. Its degree is the higher "
    "of their two degrees.",
)
_SINGULAR_POINT = Term(
    "singular point",
    "a point at which all right sides vanish. A rational integral needs a rational ratio between "
    "the eigenvalues of the linearised equations there.",
)
_CONTRACTING = Term(
    "contracting",
    "the origin is a singular point, and the linear part of the equations is triangular. The index "
    "of a monomial is then its own coefficient in its time derivative.",
)
_DETERMINANTS = Term(
    "Determinants",
    "Δn is the Wronskian of the first n monomials along the solutions. It vanishes identically if "
    "a quotient of two combinations of those monomials is a first integral.",
)


def claim_up_to_degree(question: RationalIntegralQuestion, answer: RationalIntegralAnswer) -> Claim:
    """The answer of `rational-integral` in words, with the degree that bounds its search."""
    within = f"of degree at most {question.bound}"
    return _claim(question, answer, within, "Higher degrees", f"degree {question.bound}")


def claim_up_to_order(question: LagutinskiQuestion, answer: LagutinskiAnswer) -> Claim:
    """The answer of `lagutinski` in words, with the number of monomials that bounds its search."""
    within = f"in the first {counted(question.order, 'monomial')}"
    return _claim(question, answer, within, "Integrals with later ones", f"order {question.order}")


def _claim(
    question: SystemQuestion, answer: RationalIntegralAnswer, within: str, beyond: str, bound: str
) -> Claim:
    general = question.for_general_parameters
    if answer.integral is not None:
        is_least = answer.least_degree == answer.degree
        lower = "a lower degree" if is_least else f"a degree below {answer.least_degree}"
        scope = f"None has {lower}{general}."
        found = Claim(FOUND, ["A ", _INTEGRAL, f" of degree {answer.degree}"], scope)
        return found.showing(Paragraph(Math(answer.integral)))
    if answer.obstruction is None:
        statement: Text = ["No ", _INTEGRAL, f" {within}{general}"]
        return Claim(NONE_WITHIN_BOUND, statement, f"{beyond} are not excluded.", bound)
    statement = ["No ", _INTEGRAL, f" of any degree{general}"]
    verdict = NONE_IN_GENERAL if question.parameters else NO_RATIONAL_INTEGRAL
    return Claim(verdict, statement, ["Reason: ", _proof(answer.obstruction), "."])


def _proof(proof: answers.Impossibility) -> Text:
    match proof:
        case answers.IndependentIndices(indices):
            return [
                ["the equations are ", _CONTRACTING, ", and the indices of the variables, "],
                [b.joined(map(Math, indices)), ", are linearly independent over Q"],
            ]
        case answers.PadicPoint(prime, point):
            place: Text = [_SINGULAR_POINT, f" that lifts {tuple(point)} modulo {prime}"]
            return ["the eigenvalues have an irrational ratio at the ", place]
        case answers.IrrationalPoint(algebraic, coordinates, trace, determinant):
            return [
                [
                    "the eigenvalues at the ",
                    _SINGULAR_POINT,
                    " (",
                    b.joined(map(Math, coordinates)),
                ],
                [") have an irrational ratio. Their sum is ", Math(trace)],
                [" and their product is ", Math(determinant)],
                [[", where ", Equation(n.minimal_polynomial, "0")] for n in algebraic],
            ]


def rational_integral(
    question: RationalIntegralQuestion, answer: RationalIntegralAnswer, claim: Claim | None
) -> Iterator[Block]:
    """The report of `rational-integral`: its claim, and where to go on if it found nothing."""
    if claim:
        yield claim
    if answer.integral is None:
        yield from try_invariants(question)


def lagutinski(
    question: LagutinskiQuestion, answer: LagutinskiAnswer, claim: Claim | None
) -> Iterator[Block]:
    """The report of `lagutinski`: each determinant with where it vanishes, and then the claim."""
    lines: list[Block] = []
    for order, formula in enumerate(answer.determinants, 1):
        cases = answer.ideals[order - 1].components if answer.ideals and formula != "0" else []
        vanishing = [["vanishes on ", case.text()] for case in cases]
        lines.append(b.Listing(Equation(f"Δ{order}", formula), vanishing))
        if formula == "0":  # so are all later ones
            break
    if answer.indices:
        indices = b.joined(map(Math, answer.indices))
        lines.insert(0, Paragraph([_CONTRACTING, ", with the indices ", indices]))
    yield b.Section([_DETERMINANTS, " of the monomials ", b.joined(map(Math, answer.basis))], lines)
    if claim:
        yield claim
