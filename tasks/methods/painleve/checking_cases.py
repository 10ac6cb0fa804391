"""The cases of an answer, each checked at one member that is drawn from the equations shown."""

import random
from collections.abc import Iterator, Sequence

from darboux.tasks.algebra import loci, primes, singular
from darboux.tasks.algebra.engines import Engines
from darboux.tasks.algebra.generic_points import general_member
from darboux.tasks.algebra.ideals import Ideal
from darboux.tasks.algebra.polynomials import variable
from darboux.tasks.algebra.primes import certify_prime
from darboux.tasks.core.audit import Audit
from darboux.tasks.core.data import Formula
from darboux.tasks.methods.for_equations.jobs import SystemJob
from darboux.tasks.methods.for_equations.questions import SystemQuestion
from darboux.tasks.methods.painleve.answers import PainleveCase
from darboux.tasks.methods.painleve.charts import Chart
from darboux.tasks.methods.painleve.examination import OPEN
from darboux.tasks.methods.painleve.special_values import examine


def shown_locus(question: SystemQuestion, ideal: Sequence[Formula], dimension: int) -> Ideal | None:
    """None unless the equations are those of an irreducible set of this dimension."""
    system, notation = question.system.value, question.for_job(SystemJob).notation()
    equations = (notation.read(text, system.ring)[0] for text in ideal)
    basis = singular.groebner(loci.whole_space(system.field, system.constants).plus(*equations))
    is_right = not basis.is_unit and certify_prime(basis) and primes.dimension(basis) == dimension
    return basis if is_right else None


def check_tests(question: SystemQuestion, cases: Sequence[PainleveCase], audit: Audit) -> None:
    """The test is run on one member, with numbers for all parameters."""
    for number, case in enumerate(cases, 1):
        if case.verdict != OPEN:
            audit.check("cases", _faults_of_test(question, case, f"case {number}"))


def _faults_of_test(question: SystemQuestion, case: PainleveCase, name: str) -> Iterator[str]:
    if (prime := shown_locus(question, case.ideal, case.dimension)) is None:
        yield f"the ideal of {name} is not a prime of that dimension"
        return
    system, chance = question.system.value, random.Random(0)
    free = general_member(prime, system.field).free
    values = [variable(prime.ring, a) - chance.randint(100, 10_000) for a in free]
    outcome = examine(Chart(system, loci.cut(prime, values, Engines(proof=True))[0]))
    if outcome.verdict != case.verdict:
        yield f"the verdict on a member of {name} is '{outcome.verdict}', not '{case.verdict}'"
    elif {(*b.exponents,) for b in outcome.balances} != {(*b.exponents,) for b in case.balances}:
        yield f"a member of {name} has other exponents"
