"""The cases of an answer, each checked at one member that is drawn from the equations shown."""

import random
from collections.abc import Iterator, Sequence

from darboux.tasks.algebra import loci
from darboux.tasks.algebra.engines import Engines
from darboux.tasks.algebra.generic_points import general_member
from darboux.tasks.algebra.polynomials import variable
from darboux.tasks.core.audit import Audit
from darboux.tasks.methods.for_equations.questions import SystemQuestion
from darboux.tasks.methods.painleve.answers import PainleveCase
from darboux.tasks.methods.painleve.charts import Chart
from darboux.tasks.methods.painleve.examination import OPEN
from darboux.tasks.methods.painleve.special_values import examine
from darboux.tasks.methods.spot_checks import fault_of_locus, shown_locus


def check_tests(question: SystemQuestion, cases: Sequence[PainleveCase], audit: Audit) -> None:
    """The test is run on one member, with numbers for all parameters."""
    for number, case in enumerate(cases, 1):
        if case.verdict != OPEN:
            audit.check("cases", _faults_of_test(question, case, f"case {number}"))


def _faults_of_test(question: SystemQuestion, case: PainleveCase, name: str) -> Iterator[str]:
    system, chance = question.system.value, random.Random(0)
    prime, _ = shown_locus(case.ideal, question.parameters, system.field)
    if fault := fault_of_locus(prime, case.dimension):
        yield f"{name}: {fault}"
        return
    free = general_member(prime, system.field).free
    values = [variable(prime.ring, a) - chance.randint(100, 10_000) for a in free]
    outcome = examine(Chart(system, loci.cut(prime, values, Engines(proof=True))[0]))
    if outcome.verdict != case.verdict:
        yield f"the verdict on a member of {name} is '{outcome.verdict}', not '{case.verdict}'"
    elif {(*b.exponents,) for b in outcome.balances} != {(*b.exponents,) for b in case.balances}:
        yield f"a member of {name} has other exponents"
