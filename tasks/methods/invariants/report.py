"""The report of `invariants`."""

from collections.abc import Iterator

from darboux.tasks.core import blocks as b
from darboux.tasks.core.blocks import Block, Claim, Math, Paragraph, Term, Text
from darboux.tasks.core.wording import counted
from darboux.tasks.dynamics.notation import where
from darboux.tasks.methods.for_equations.tables import FOUND, NONE_WITHIN_BOUND
from darboux.tasks.methods.invariants.answers import Invariants, InvariantsAnswer
from darboux.tasks.methods.invariants.questions import InvariantsQuestion

_POLYNOMIALS = Term(
    "Darboux polynomials",
    "a polynomial f with f' = k f, where the cofactor k is a polynomial, divided by the common "
    "denominator of the equations. A solution that starts on f = 0 stays there, unless that "
    "denominator vanishes.",
)
_PENCILS = Term(
    "Pencils",
    "polynomials with one cofactor. Each of their linear combinations is a Darboux polynomial, and "
    "the quotient of two is a first integral.",
)
_EXPONENTIALS = Term(
    "Exponential factors",
    "a function F = exp(g/h) with F' = k F, where the cofactor k is like that of a Darboux "
    "polynomial. It is the trace of two invariant curves that have merged.",
)
_MULTIPLIER = Term(
    "Integrating factor",
    "a function R such that R times the right sides has no divergence. A first integral then "
    "follows by quadrature.",
)


def claim(question: InvariantsQuestion, answer: InvariantsAnswer) -> Claim:
    """The integrals, or that the method gives none, with the degree that bounds the search."""
    within: Text = [
        " from the ",
        _POLYNOMIALS,
        f" and exponential factors of degree at most {question.degree}",
        question.for_general_parameters,
    ]
    count, bound = len(answer.integrals), f"degree {question.degree}"
    scope = _scope(question, count)
    if not count:
        return Claim(NONE_WITHIN_BOUND, ["No first integral", within], scope, bound)
    number = counted(count, "independent first integral") if count > 1 else "A first integral"
    found = Claim(FOUND, [number, within], scope, bound)
    return found.showing(*(Paragraph(Math(f)) for f in answer.integrals), *where(answer.algebraic))


def _scope(question: InvariantsQuestion, count: int) -> str:
    """What is left open once so many independent integrals are found."""
    is_full = count >= max(1, len(question.variables) - (question.time is None))
    if is_full:
        these = "these" if count > 1 else "this one"
        scope = f"Every other first integral is locally a function of {these}."
    else:
        others = "Further integrals" if count else "Integrals"
        scope = f"{others} of higher degrees or of other kinds are not excluded."
    if question.parameters and not question.cases:
        special = "need other formulas" if is_full else "have more"
        scope += f" Special values of the parameters may {special}: --cases seeks them."
    return scope


def report(
    question: InvariantsQuestion, answer: InvariantsAnswer, claim: Claim | None
) -> Iterator[Block]:
    """The polynomials and exponential factors, the claim, and then each case."""
    within = f" of degree at most {question.degree}{question.for_general_parameters}"
    if answer.darboux_polynomials:
        rest = "linear combinations of products" if answer.pencils else "products"
        yield from _ingredients(
            answer, [within, f". All others of such degrees are {rest} of these."]
        )
    else:
        yield b.Listing(["There are no ", _POLYNOMIALS, within, "."], [])
        yield from _ingredients(answer)
    if claim:
        yield claim
    elif answer.integrals:
        yield b.Listing("First integrals", list(map(Math, answer.integrals)))
    if not (claim and answer.integrals):
        yield from where(answer.algebraic)
    yield from _multiplier(answer)
    if answer.cases is not None and question.parameters:
        yield _scope_of_cases(len(answer.cases), question.degree)
    for number, case in enumerate(answer.cases or (), 1):
        blocks = list(_ingredients(case))
        if case.integrals:
            blocks.append(b.Listing("First integrals", list(map(Math, case.integrals))))
        blocks += [*_multiplier(case), *where(case.algebraic)]
        yield b.Section([f"Case {number}: ", case.text()], blocks)


def _scope_of_cases(count: int, degree: int) -> Block:
    start = f"{counted(count, 'special case')}. At" if count else "No special case was found. At"
    source = "the general ones and those of the cases" if count else "the general ones"
    words = (
        f" of degree at most {degree} arise from {source}, by products, sums and limits. "
        "Further values with more integrals are not excluded, and a formula may degenerate at "
        "values that are not listed."
    )
    values = " all values of the parameters for which the equations are defined, the "
    return b.Listing([start, values, _POLYNOMIALS, words], [])


def _ingredients(found: Invariants, remark: Text = "") -> Iterator[Block]:
    if found.darboux_polynomials:
        rows = [[Math(p.polynomial), Math(p.cofactor)] for p in found.darboux_polynomials]
        yield b.Table(["Irreducible ", _POLYNOMIALS, remark], ["polynomial", "cofactor"], rows)
    if found.pencils:
        families: list[list[Text]] = [
            [b.joined(map(Math, p.members)), Math(p.cofactor)] for p in found.pencils
        ]
        yield b.Table(_PENCILS, ["every linear combination of", "cofactor"], families)
    if found.exponential_factors:
        rows = [[Math(f"exp({e.exponent})"), Math(e.cofactor)] for e in found.exponential_factors]
        yield b.Table(_EXPONENTIALS, ["factor", "cofactor"], rows)


def _multiplier(found: Invariants) -> Iterator[Block]:
    if found.integrating_factor:
        yield b.Listing(_MULTIPLIER, [Math(found.integrating_factor)])
