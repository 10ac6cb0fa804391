"""What `verify` checks of a classification: each integral, in balls at a point of its case.

The checks read the formulas that the report shows, and share no code with the searches.
"""

import functools
import random
import re
from collections.abc import Iterator, Sequence

from flint import acb, acb_poly

from darboux.tasks.algebra import numerics, points, singular
from darboux.tasks.algebra.formulas import formula
from darboux.tasks.algebra.loci import ideal_over
from darboux.tasks.algebra.polynomials import numbered
from darboux.tasks.algebra.primes import certify_prime, specialise
from darboux.tasks.algebra.radicals import approximate, embedding
from darboux.tasks.core.audit import Audit
from darboux.tasks.core.wording import counted
from darboux.tasks.dynamics.general import GeneralPotential
from darboux.tasks.language.balls import gradient, is_zero, value_of
from darboux.tasks.language.written import read_back
from darboux.tasks.methods.classify.answers import Case, Classification
from darboux.tasks.methods.classify.members import ROOT
from darboux.tasks.methods.classify.questions import ClassifyQuestion
from darboux.tasks.methods.for_equations.verification import faults_of_integrals, random_point

_NOT_SHOWN = "the potential that is shown is not the one that was computed on"
_TRIALS = 8  # values of the parameters at which those two are compared


def verify(question: ClassifyQuestion, answer: Classification, audit: Audit) -> None:
    """That the cases are all cannot be checked by another route, and is listed as unchecked."""
    formulas = [text for case in answer.cases for text in (*case.equations, *case.integrals)]
    with numerics.precision([question.subject, *formulas]):
        audit.check("lists of cases", _faults_of_problem(question, answer))
        for number, case in enumerate(answer.cases):
            sort = "integrals" if case.integrals else "open cases"
            audit.check(sort, _faults_of_case(question, case), audit.row("cases", f"case {number}"))
    if not any(case.ideal == [] for case in answer.cases):
        audit.leave(f"{audit.place}: that no potential off the cases is integrable")


def _faults_of_problem(question: ClassifyQuestion, answer: Classification) -> Iterator[str]:
    if answer.decided == any(case.verdict == "open" for case in answer.cases):
        yield "it must be decided exactly if no case is open"
    if question.potential and question.text:
        v = question.potential.value
        inner = random_point([*v.coordinates, *v.parameters])
        shown = zip([*question.coordinates, *question.parameters], inner.values(), strict=True)
        value, inner = value_of(question.text, dict(shown)), inner | embedding(v.field)
        ratio = approximate(v.numerator, inner) / approximate(v.denominator, inner)
        if not is_zero(value - ratio, abs(value) + 1):
            yield _NOT_SHOWN
    if question.general and question.text:
        general, text = question.general.value, question.text
        trials = range(_TRIALS if general.parameters else 1)
        if not all(_is_shown(question, general, text, seed) for seed in trials):
            yield _NOT_SHOWN


def _is_shown(question: ClassifyQuestion, v: GeneralPotential, text: str, seed: int) -> bool:
    """At positive coordinates and complex parameters, where a root may take another branch."""
    inner, chance = random_point([*v.coordinates, *v.parameters], seed), random.Random(seed)
    for name in v.parameters:
        inner[name] *= acb(chance.uniform(-1, 1)).exp_pi_i()
    shown = dict(zip([*question.coordinates, *question.parameters], inner.values(), strict=True))
    inner |= embedding(v.field)
    for name, root in zip(v.root_names, v.roots, strict=True):
        above, below = approximate(root.above, inner), approximate(root.below, inner)
        inner[name] = below * value_of(f"c**(1/{root.index})", {"c": above / below})
    quotients = [(v.numerator, v.denominator), *v.masses]
    for written, (p, q) in zip([text, *question.masses], quotients, strict=True):
        value = value_of(written, shown)
        if not is_zero(value - approximate(p, inner) / approximate(q, inner), abs(value) + 1):
            return False
    return True


def _faults_of_case(question: ClassifyQuestion, case: Case) -> Iterator[str]:
    """The ideal must be prime and of its dimension, and its integrals a full set."""
    n = len(question.variables)
    if len(case.integrals) != (n - 1) * (case.verdict == "integrable"):
        yield f"an integrable case must have {counted(n - 1, 'integral')}, and an open case none"
    symbols = question.parameters
    if isinstance(case.free, list):
        symbols = [*case.free, *([ROOT] if case.minimal_polynomial else [])]
    if (found := _general_point(case.equations, symbols)) is None:
        yield "its ideal is not prime"
        return
    values, dimension = found
    if dimension != case.dimension:
        yield f"its dimension is {dimension}"
    if case.integrals:
        phase = [*question.variables, *question.momenta]
        point = random_point(phase) | values
        text = case.potential if isinstance(case.potential, str) else question.subject
        functions = [*case.integrals, _energy(question, text)]
        # Each must be constant along the flow of H, and along that of every other but the last.
        for flow in (functions[-1], *case.integrals[:-1]):
            slopes = gradient(functools.partial(value_of, flow), point, phase)
            velocity = iter([*slopes[n:], *(-slope for slope in slopes[:n])])
            if faults := list(faults_of_integrals(functions, phase, velocity, point)):
                yield from faults if flow == functions[-1] else ["its integrals do not commute"]
                return


def _energy(question: ClassifyQuestion, potential: str) -> str:
    """H as a formula. For a polar form, r^k·F(z) is written with z = (x + iy)/r."""
    pairs = zip(question.momenta, _inverse_masses(question), strict=True)
    kinetic = " + ".join(f"{p}**2*{inverse}" for p, inverse in pairs)
    if question.is_polar:
        radius, name = "((x**2 + y**2)**(1/2))", re.escape(question.coordinates[0])
        turned = re.sub(rf"\b{name}\b", f"((x + I*y)/{radius})", potential)
        potential = f"{radius}**({question.degree})*({turned})"
    return f"({kinetic})/2 + ({potential})"


def _inverse_masses(question: ClassifyQuestion) -> list[str]:
    """They have a value also where a mass is infinite. `_is_shown` compares them with the text."""
    if question.general is None:
        return ["1"] * len(question.momenta)
    v = question.general.value
    names = v.spelling(question.names)
    return [f"({formula(below, names)})/({formula(above, names)})" for above, below in v.masses]


def _general_point(
    equations: Sequence[str], symbols: Sequence[str]
) -> tuple[dict[str, acb], int] | None:
    """A random zero of the equations, and their dimension. None if their ideal is not prime."""
    if not equations:
        return random_point(symbols, seed=1), len(symbols)
    own, chance = numbered("a", len(symbols)), random.Random(0)
    field, read = read_back(equations, symbols, own)
    basis = singular.groebner(ideal_over(field, own, (value.numerator for value in read)))
    if basis.is_unit or not certify_prime(basis):
        return None
    free, radicals = singular.independent_sets(basis)[0], embedding(field)
    fibre = specialise(basis, {name: chance.randint(100, 9999) for name in free})
    point = points.solve(singular.groebner(fibre))[0]
    conjugates = (
        {name: acb_poly(c)(root) for name, c in point.coordinates().items()}
        for root in numerics.exact_roots(point.minimal_polynomial)
    )
    # The radicals of a formula are principal roots, and only some conjugates give those.
    chosen = next(c for c in conjugates if all(c[g].overlaps(v) for g, v in radicals.items()))
    return {symbol: chosen[name] for symbol, name in zip(symbols, own, strict=True)}, len(free)
