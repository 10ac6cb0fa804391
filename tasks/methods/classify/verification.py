"""What `verify` checks of a classification: each integral, in balls at a point of its case.

The checks read the formulas that the report shows, and share no code with the searches.
"""

import random
from collections.abc import Iterator

from flint import acb

from darboux.tasks.algebra import numerics
from darboux.tasks.algebra.formulas import formula
from darboux.tasks.algebra.radicals import approximate, embedding
from darboux.tasks.core.audit import Audit
from darboux.tasks.core.wording import counted
from darboux.tasks.dynamics.hamiltonians import Hamiltonian
from darboux.tasks.language.balls import value_of
from darboux.tasks.methods import spot_checks
from darboux.tasks.methods.classify.answers import Case, Classification
from darboux.tasks.methods.classify.degrees.members import ROOT
from darboux.tasks.methods.classify.questions import ClassifyQuestion
from darboux.tasks.methods.spot_checks import random_point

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
        names = [*question.coordinates, *question.parameters]
        yield from spot_checks.faults_of_text(question.text, names, question.potential.value)
    if question.general and question.text:
        general, text = question.general.value, question.text
        trials = range(_TRIALS if general.parameters else 1)
        if not all(_is_shown(question, general, text, seed) for seed in trials):
            yield spot_checks.NOT_SHOWN


def _is_shown(question: ClassifyQuestion, v: Hamiltonian, text: str, seed: int) -> bool:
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
    pairs = zip([text, *question.masses], quotients, strict=True)
    return all(spot_checks.is_quotient(written, shown, p, q, inner) for written, (p, q) in pairs)


def _faults_of_case(question: ClassifyQuestion, case: Case) -> Iterator[str]:
    """The ideal must be prime and of its dimension, and its integrals a full set."""
    n = len(question.variables)
    if len(case.integrals) != (n - 1) * (case.verdict == "integrable"):
        yield f"an integrable case must have {counted(n - 1, 'integral')}, and an open case none"
    symbols = question.parameters
    if isinstance(case.free, list):
        symbols = [*case.free, *([ROOT] if case.minimal_polynomial else [])]

    def faults_at(member: spot_checks.Values) -> Iterator[str]:
        if case.integrals:
            phase = [*question.variables, *question.momenta]
            text = case.potential if isinstance(case.potential, str) else question.subject
            energy, point = _energy(question, text), {**random_point(phase), **member}
            yield from spot_checks.faults_of_involution(energy, case.integrals, point, phase)

    yield from spot_checks.faults_of_case(case.equations, symbols, case.dimension, faults_at)


def _energy(question: ClassifyQuestion, potential: str) -> str:
    """H as a formula."""
    pairs = zip(question.momenta, _inverse_masses(question), strict=True)
    kinetic = " + ".join(f"{p}**2*{inverse}" for p, inverse in pairs)
    if question.is_polar:
        potential = spot_checks.from_polar(potential, question.coordinates[0], question.degree)
    return f"({kinetic})/2 + ({potential})"


def _inverse_masses(question: ClassifyQuestion) -> list[str]:
    """They have a value also where a mass is infinite. `_is_shown` compares them with the text."""
    if question.general is None:
        return ["1"] * len(question.momenta)
    v = question.general.value
    names = v.spelling(question.names)
    return [f"({formula(below, names)})/({formula(above, names)})" for above, below in v.masses]
