"""What `verify` checks of a classification: each integral, in balls at a point of its case.

The checks read the formulas that the report shows, and share no code with the searches.
"""

import random
from collections.abc import Iterator

from flint import acb

from darboux.tasks.algebra import numerics
from darboux.tasks.algebra.radicals import approximate, embedding
from darboux.tasks.core.audit import Audit
from darboux.tasks.core.wording import counted
from darboux.tasks.dynamics.hamiltonians import Hamiltonian
from darboux.tasks.language.balls import value_of
from darboux.tasks.language.written import PRIME
from darboux.tasks.methods import spot_checks
from darboux.tasks.methods.classify.answers import Case, Classification
from darboux.tasks.methods.classify.degrees.members import ROOT
from darboux.tasks.methods.classify.questions import ClassifyQuestion
from darboux.tasks.methods.homogeneous.questions import with_unit_masses
from darboux.tasks.methods.spot_checks import random_point

_TRIALS = 8  # values of the parameters at which the formulas are compared with what was computed on


def verify(question: ClassifyQuestion, answer: Classification, audit: Audit) -> None:
    """That there is no further case is for the checker of certificates to show."""
    formulas = [text for case in answer.cases for text in (*case.equations, *case.integrals)]
    with numerics.precision([question.subject, question.hamiltonian or "", *formulas]):
        audit.check("lists of cases", _faults_of_problem(question, answer))
        for number, case in enumerate(answer.cases):
            sort = "integrals" if case.integrals else "open cases"
            audit.check(sort, _faults_of_case(question, case), audit.row("cases", f"case {number}"))


def _faults_of_problem(question: ClassifyQuestion, answer: Classification) -> Iterator[str]:
    if answer.decided == any(case.verdict == "open" for case in answer.cases):
        yield "it must be decided exactly if no case is open"
    if question.potential and question.text:
        names = [*question.coordinates, *question.parameters]
        yield from spot_checks.faults_of_text(question.text, names, question.potential.value)
    if question.general:
        general = question.general.value
        trials = range(_TRIALS if general.parameters else 1)
        if not all(_is_shown(question, general, seed) for seed in trials):
            yield spot_checks.NOT_SHOWN
    if question.lagrangian and not _is_legendre_transform(question, question.lagrangian):
        yield "H is not the Legendre transform of the Lagrangian that is shown"


def _is_shown(question: ClassifyQuestion, general: Hamiltonian, seed: int) -> bool:
    """At positive coordinates and complex parameters, where a root may take another branch."""
    whole, chance = general.with_momenta(), random.Random(seed)
    inner = random_point(list(question.names), seed)
    for name in whole.parameters:
        inner[name] *= acb(chance.uniform(-1, 1)).exp_pi_i()
    shown = {question.names[name]: value for name, value in inner.items()}
    inner |= embedding(whole.field)
    for name, function in zip(whole.exponential_names, whole.exponentials, strict=True):
        inner[name] = approximate(function.exponent, inner).exp()
    for name, root in zip(whole.root_names, whole.roots, strict=True):
        above, below = approximate(root.above, inner), approximate(root.below, inner)
        inner[name] = below * value_of(f"c**(1/{root.index})", {"c": above / below})
    energies = [str(question.hamiltonian)]
    if question.text:
        pairs = zip(question.momenta, question.masses, strict=True)
        energies.append(" + ".join([*(f"{p}**2/(2*({m}))" for p, m in pairs), question.text]))
    sides = whole.numerator, whole.denominator
    return all(spot_checks.is_quotient(energy, shown, *sides, inner) for energy in energies)


def _is_legendre_transform(question: ClassifyQuestion, lagrangian: str) -> bool:
    """H = p·v - L, where p = ∂L/∂v."""
    velocities = [q + PRIME for q in question.variables]
    point = random_point([*question.variables, *velocities, *question.parameters])
    momenta = spot_checks.slopes(lagrangian, point, velocities)
    phase = point | dict(zip(question.momenta, momenta, strict=True))
    terms = [-p * point[v] for p, v in zip(momenta, velocities, strict=True)]
    energy = value_of(str(question.hamiltonian), phase)
    return spot_checks.cancel([energy, value_of(lagrangian, point), *terms])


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
            energy = question.hamiltonian or with_unit_masses(question.momenta, str(case.potential))
            point = {**random_point(phase), **member}
            yield from spot_checks.faults_of_involution(energy, case.integrals, point, phase)

    yield from spot_checks.faults_of_case(case.equations, symbols, case.dimension, faults_at)
