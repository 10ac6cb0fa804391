"""A step in full: what its witness found, and how later steps hold the members that it leaves."""

import contextlib
import functools
from collections.abc import Iterator, Sequence

from darboux.tasks.algebra import formulas, loci
from darboux.tasks.algebra.engines import Engines
from darboux.tasks.algebra.ideals import Ideal
from darboux.tasks.algebra.polynomials import (
    Poly,
    solved_for,
    used_variables,
)
from darboux.tasks.checker import certificate as c
from darboux.tasks.checker import checking
from darboux.tasks.checker.arithmetic import SPARE, Function, Refuted, reduced
from darboux.tasks.checker.work import Left, Work
from darboux.tasks.core.data import changed
from darboux.tasks.proofs import spelling
from darboux.tasks.proofs.cofactors import CoverSearch, Goal

# In the checker's products of terms: for one witness, and for all those of one proof. They keep a
# proof that is not found to about a minute, and do not depend on the machine.
EFFORT, WHOLE_EFFORT = 60_000_000, 600_000_000


def _stated(work: Work, what: str, values: Sequence[Function]) -> list[str]:
    """With sines or roots, H reads best as it was typed."""
    if what == "hamiltonian" and work.problem.hamiltonian and work.scope.held(*values):
        return [work.problem.hamiltonian]
    return [spelling.written(f, is_factored=what in ("eigenvalues", "bracket")) for f in values]


def _fewest(systems: Sequence[Left]) -> list[Left]:
    """Each without the equations that follow by division, and none that another one covers."""
    stated: list[Left] = []
    for cause, equations in systems:
        kept: list[Poly] = []
        for p in equations:
            kept += [p] if reduced(p, kept) else []
        stated.append(Left(cause, kept))
    needed: list[Left] = []
    for system, own in sorted(zip(systems, stated, strict=True), key=lambda pair: len(pair[1][1])):
        covering = (other for other in needed if other.cause == system.cause)
        if not any(all(p in system.equations for p in other.equations) for other in covering):
            needed.append(own)
    return [own for own in stated if any(own is other for other in needed)]


def finished(
    step: c.ProofStep, work: Work, left: Sequence[Left], later: Sequence[c.ProofStep]
) -> c.ProofStep:
    """The step of this work, with its findings, and a cover of each leaf by the `later` steps."""
    scope, is_case = work.scope, isinstance(step.witness, c.IsCase)
    findings = [(what, _stated(work, what, values)) for what, values in work.findings]
    work.forget_facts()
    scope.effort = EFFORT
    goals, conditional = list[Goal](), list[tuple[Goal, c.ClaimedCase]]()
    for other in later:
        goal = Goal(other.name, list(map(work.in_parameters, other.equations)))
        if (
            not is_case
            and isinstance(rule := other.witness, c.IsCase)
            and work.problem.cases[rule.case - 1].only_if
        ):
            conditional.append((goal, work.problem.cases[rule.case - 1]))
        else:
            goals.append(goal)
    search = CoverSearch(work, goals, functools.partial(_ways, work, conditional), Engines())
    leaves = []
    for cause, equations in left if is_case else _fewest(left):
        texts = [spelling.equation(scope, p) for p in equations]
        facts = [*([] if is_case else work.facts), *map(work.plain, texts)]
        leaves.append(c.Leaf(cause, texts, search.cover(facts)))
    return changed(step, findings=findings, leaves=leaves)


def _ways(work: Work, cases: Sequence[tuple[Goal, c.ClaimedCase]], prime: Ideal) -> Iterator[Goal]:
    """Each condition with the integers for which it may hold, and then the whole open cases."""
    for goal, case in cases:
        for number, way in enumerate(case.only_if):
            for values in _integers(work, way, prime):
                with contextlib.suppress(Refuted):
                    equations = [*goal.equations, *checking.way_at(work, way, values)]
                    if all({*used_variables(p)} <= {*prime.variables} for p in equations):
                        yield Goal(goal.step, equations, (number, values))
    yield from (
        goal
        for goal, _ in cases
        if all({*used_variables(p)} <= {*prime.variables} for p in goal.equations)
    )


def _integers(work: Work, way: c.IntegerCondition, prime: Ideal) -> Iterator[list[str]]:
    """For one integer, the values that solve the condition and are linear in the leaf's."""
    if len(way.integers) != 1:
        yield from [[]] * (not way.integers)
        return
    scope = work.scope
    scope.defined[way.integers[0]] = scope.generator(SPARE)
    equations = [work.read(text).above for text in way.equations]
    scope.defined.clear()
    held = {name for p in equations for name in used_variables(p)} - {*prime.variables}
    graph = loci.widened(prime, *sorted(held)).plus(*equations)
    others = [name for name in graph.variables if name not in (SPARE, *work.integers)]
    for p in Engines().groebner(graph, others).generators if SPARE in held else ():
        for factor, _ in p.factor()[1]:
            if (value := solved_for(factor, SPARE)) is not None:
                yield [formulas.formula(value, spelling.names_of(scope))]
