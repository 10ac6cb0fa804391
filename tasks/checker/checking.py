"""A whole problem: each step by its rule, and each leaf by its cover."""

import functools
import itertools
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, field

from darboux.tasks.checker import cases, eigenvalues, normal_form, planes, sweeps, theorems
from darboux.tasks.checker import certificate as c
from darboux.tasks.checker.arithmetic import Excessive, Poly, Refuted, monic, require, split, total
from darboux.tasks.checker.covers import check_cover
from darboux.tasks.checker.elementary import Substitution
from darboux.tasks.checker.reader import (
    RESERVED,
    Unreadable,
    read_polynomial,
    read_rational,
    undeclared,
)
from darboux.tasks.checker.theorems import Quoted
from darboux.tasks.checker.work import Left, Work

WHOLE = "the whole case"  # the cause of the one leaf of a case


@dataclass
class Checked:
    """Without a fault, the cases hold all integrable members, but for what is `unchecked`."""

    faults: list[tuple[str, str]] = field(default_factory=list)  # each with the name of its step
    unchecked: list[tuple[str, str]] = field(default_factory=list)
    assumed: dict[str, list[Quoted]] = field(default_factory=dict)  # by the name of the step


def check(problem: c.CertifiedProblem) -> Checked:
    """Raises `Unreadable` or `Excessive` for what cannot be checked at all."""
    found = Checked()
    found.faults += [*_faults_of_order(problem), *_faults_of_names(problem)]
    found.unchecked += [("the answer", claim) for claim in problem.further_claims]
    for position, step in enumerate(problem.steps):
        try:
            work = Work(subject_of(problem, step), step)
            left = apply_rule(work)
            _compare_findings(work)
            _check_leaves(
                work, left, {later.name: later for later in problem.steps[position + 1 :]}
            )
        except Refuted as fault:
            found.faults.append((step.name, str(fault)))
        except (LookupError, ValueError, ArithmeticError, StopIteration) as error:
            found.faults.append((step.name, f"its witness cannot be followed: {error!r}"[:200]))
        except (Unreadable, Excessive) as error:
            raise type(error)(f"{step.name}: {error}") from None
        else:
            found.unchecked += [(step.name, note) for note in dict.fromkeys(work.unchecked)]
            found.assumed[step.name] = sorted(work.assumed)
    return found


def _faults_of_order(problem: c.CertifiedProblem) -> Iterator[tuple[str, str]]:
    if sum(x is not None for x in (problem.hamiltonian, problem.sweep, problem.equation)) != 1:
        yield "the problem", "it must have one Hamiltonian, one sweep or one equation"
    if not problem.steps:
        yield "the first step", "it is missing"
    for first in problem.steps[:1]:
        is_start = isinstance(first.witness, c.Families | c.Unproved) or not problem.sweep
        if first.equations or first.family is not None or not is_start:
            yield first.name, "it is the first step, and does not have all members"
    for name, count in Counter(step.name for step in problem.steps).items():
        if count > 1:
            yield name, "two steps have this name"
    shown = {step.witness.case for step in problem.steps if isinstance(step.witness, c.IsCase)}
    for number in sorted(set(range(1, len(problem.cases) + 1)) - shown):
        yield f"case {number}", "its step is missing"


def _faults_of_names(problem: c.CertifiedProblem) -> Iterator[tuple[str, str]]:
    """What the theorem says must not depend on the names that a step declares."""
    names = [*problem.variables, *problem.momenta, *problem.parameters]
    texts = problem.equation.coefficients if problem.equation else [problem.hamiltonian or ""]
    parts = [("the problem", texts, list[str]())]
    for number, case in enumerate(problem.cases, 1):
        texts = [*case.ideal, *case.integrals, case.potential or "", *case.algebraic.values()]
        texts += (text for solution in case.solutions for text in solution)
        parts.append((f"case {number}", texts, [*case.free, *case.algebraic]))
        parts += ((f"case {number}", way.equations, way.integers) for way in case.only_if)
    for where, texts, own in parts:
        if strays := undeclared(texts, [*names, *own]):
            yield where, f"the name {min(strays)[:20]} is not declared"
        if not {*own}.isdisjoint([*names, *RESERVED]) or (problem.sweep and problem.parameters):
            yield where, "it gives one name to two things"


def _case(problem: c.CertifiedProblem, number: int) -> c.ClaimedCase:
    require(1 <= number <= len(problem.cases), f"the answer has no case {number}")
    return problem.cases[number - 1]


def subject_of(problem: c.CertifiedProblem, step: c.ProofStep) -> c.CertifiedProblem:
    """In a sweep, a step is about one of its families or one of its cases."""
    if problem.sweep is None or isinstance(step.witness, c.Families):
        require(step.family is None, "it names a family, and there is none")
        return problem
    if isinstance(step.witness, c.IsCase):
        case = _case(problem, step.witness.case)
        require(case.potential and step.family is None, "the case of a sweep needs a potential")
        return sweeps.with_potential(problem, str(case.potential), case.free)
    if step.family is None:
        return problem
    for family in itertools.islice(sweeps.families(problem, problem.sweep), step.family, None):
        return family
    raise Refuted("the sweep has no such family")


def apply_rule(work: Work) -> list[Left]:
    """What the witness leaves of the members of its step."""
    problem, scope = work.problem, work.scope
    match rule := work.step.witness:
        case c.AtPoint():
            eigenvalues.check_eigenvalue(work, rule)
        case c.AllPoints():
            eigenvalues.check_spectrum(work, rule)
        case c.Brackets():
            normal_form.check_normal_form(work, rule)
        case c.Planes():
            planes.check_planes(work, rule)
        case c.Unsolvable():
            cases.check_unsolvable(work, rule)
        case c.LikeCase():
            sweeps.check_like_case(work, rule, _case(problem, rule.case))
        case c.Squares():
            require(problem.sweep and problem.sweep.real, "the parameters are not real")
            pairs = [(read_rational(w), scope(work.in_parameters(p))) for w, p in rule.squares]
            are_real = all(w > 0 and f.names <= {*work.parameters} for w, f in pairs)
            require(
                are_real and not total(scope, (f * f * w for w, f in pairs)), "its sum is not 0"
            )
            work.leave("real", [f for _, f in pairs])
        case c.Inside():
            work.leave("inside", [])
        case c.IsUndefined():
            _check_undefined(work)
            return []
        case c.Unproved():
            if rule.integrals:
                cases.check_integrals(work, c.ClaimedCase("integrable", [], rule.integrals))
                raise Refuted("its general member is integrable, and lies in no case")
            work.unchecked.append(rule.reason)
            return []
        case c.Families():
            _check_families(work, rule)
            return []
        case c.IsCase():
            return _check_case(work, _case(problem, rule.case))
    if problem.meromorphic and not isinstance(rule, c.Inside):
        if isinstance(rule, c.Planes) and all(work.meromorphic) and not rule.weights:
            work.assume(theorems.MEROMORPHIC)
        else:
            work.unchecked.append("that it excludes meromorphic integrals too")
    return work.left()


def _check_undefined(work: Work) -> None:
    """A divisor of the text vanishes, and does not cancel."""
    on, equation = Substitution(work.scope, {}), work.problem.equation
    if equation and equation.form == "scalar" and not on(work.formulas[0]):
        return  # it is not of order two
    below = (work.scope(f.below) for f in work.formulas)
    require(not all(map(on, below)) and not all(map(on, work.written_divisors)), "it is defined")


def _check_families(work: Work, rule: c.Families) -> None:
    problem = work.problem
    if problem.sweep is None:
        raise Refuted("the problem is no sweep")
    require(not problem.meromorphic, "the families are those for algebraic integrals")
    work.assume(*sweeps.assumed_by(problem.sweep))
    starts = [(s.name, s.family) for s in problem.steps if not s.equations]
    for family, _ in enumerate(sweeps.families(problem, problem.sweep)):
        name = rule.steps[family] if family < len(rule.steps) else f"for family {family}"
        require((name, family) in starts, f"the step {name} is missing")


def _check_case(work: Work, case: c.ClaimedCase) -> list[Left]:
    """The step must lie in the case. Its one leaf is the case, which must lie in the step."""
    ideal = [monic(p) for p in map(work.plain, case.ideal)]
    require(not any(map(work.scope, ideal)), "it does not lie in its case")
    is_first = case.only_if and work.step in work.problem.steps[:1]
    require(not is_first, "no step shows that its members meet one of its conditions")
    if case.verdict == "integrable":
        require(work.problem.hamiltonian, "a linear equation has no integrals")
        cases.check_integrals(work, case)
    elif case.verdict == "liouvillian":
        cases.check_solutions(work, case)
    return [Left(WHOLE, ideal)]


def _compare_findings(work: Work) -> None:
    stated = work.step.findings
    shapes = [[(what, len(values)) for what, values in side] for side in (stated, work.findings)]
    require(shapes[0] == shapes[1], "it does not state what its witness gives")
    for (what, texts), (_, values) in zip(stated, work.findings, strict=True):
        is_same = all(work.read(text).equals(f) for text, f in zip(texts, values, strict=True))
        require(is_same, f"what it states as its {what} is not what its witness gives")


def _check_leaves(work: Work, left: list[Left], later: dict[str, c.ProofStep]) -> None:
    """A stated leaf may lack some equations of a computed one, which only adds members."""
    scope, step = work.scope, work.step
    work.forget_facts()
    stated = [[read_polynomial(scope, e) for e in leaf.equations] for leaf in step.leaves]
    fits = [
        [
            leaf.cause == cause and all(monic(p) in system for p in own)
            for leaf, own in zip(step.leaves, stated, strict=True)
        ]
        for cause, system in left
    ]
    for (cause, _), row in zip(left, fits, strict=True):
        require(any(row), f"its witness leaves members ({cause}) that are in none of its leaves")
    for j, (leaf, equations) in enumerate(zip(step.leaves, stated, strict=True)):
        require(any(row[j] for row in fits), f"its leaf {j + 1} is not one that its witness gives")
        is_case = isinstance(step.witness, c.IsCase)
        facts = equations if is_case else [*work.facts, *equations]
        goal = functools.partial(_goal, work, {step.name: step} if is_case else later)
        check_cover(scope, facts, leaf.cover, work.integers, goal)


def _goal(work: Work, later: dict[str, c.ProofStep], end: c.Cover) -> list[Poly]:
    """The equations of a later step, and in an open case those of one of its conditions."""
    target = later.get(end.step or "")
    if target is None or target.family != work.step.family:
        raise Refuted(f"its leaves lead to {end.step}, and no such step follows it")
    equations = list(map(work.in_parameters, target.equations))
    ways = []
    if isinstance(target.witness, c.IsCase) and target is not work.step:
        ways = _case(work.problem, target.witness.case).only_if
    if end.way is None:
        if ways:
            work.unchecked.append(f"that its members in {target.name} meet one of its conditions")
        return equations
    require(0 <= end.way[0] < len(ways), f"{target.name} has no such condition")
    return equations + way_at(work, ways[end.way[0]], end.way[1])


def way_at(work: Work, way: c.IntegerCondition, values: list[str]) -> list[Poly]:
    """The equations of a condition, whose integers are polynomials in those of the step."""
    require(len(values) == len(way.integers), "a condition lacks a value of its integers")
    defined = {}
    for name, text in zip(way.integers, values, strict=True):
        row = split(p := work.plain(text), work.integers).values()
        is_whole = all(term.is_constant() for term in row) and all(c.q == 1 for c in p.coeffs())
        is_signed = name not in way.nonnegative or all(c > 0 for c in p.coeffs())
        require(is_whole and is_signed, f"{text[:60]} is no value for {name}")
        defined[name] = work.scope(p)
    work.scope.defined |= defined
    try:
        return list(map(work.plain, way.equations))
    finally:
        work.scope.defined.clear()
