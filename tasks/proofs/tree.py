"""The steps of a certificate: a descent whose one test tries witnesses with the checker's rules."""

import contextlib
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from typing import TypeAlias

from darboux.tasks.algebra import formulas, loci, singular
from darboux.tasks.algebra.engines import Engines
from darboux.tasks.algebra.fields import NumberField
from darboux.tasks.algebra.ideals import Ideal
from darboux.tasks.algebra.polynomials import (
    Poly,
    graded_ring,
    move,
    numbered,
    substitute,
    used_variables,
    variable,
)
from darboux.tasks.algebra.programs import OverBudget
from darboux.tasks.checker import certificate as c
from darboux.tasks.checker import checking
from darboux.tasks.checker.arithmetic import Excessive, Refuted
from darboux.tasks.checker.covers import ends, integer_choices
from darboux.tasks.checker.reader import Unreadable
from darboux.tasks.checker.work import Left, Work
from darboux.tasks.core.data import Stored, changed
from darboux.tasks.core.descent import Step, Visit, descend
from darboux.tasks.core.plans import Inquiry, without_jobs
from darboux.tasks.proofs import spelling
from darboux.tasks.proofs.cofactors import NoCover, few_integers
from darboux.tasks.proofs.leaves import EFFORT, WHOLE_EFFORT, finished

_MOST_STEPS = 400
FAILURES = (Refuted, Excessive, Unreadable, OverBudget)
_NO_WITNESS = "that its integrable members lie in the cases: no witness of the checker was found"


@dataclass(frozen=True)
class Attempt:
    """A witness that may rule out the general member of a locus."""

    witness: c.AnyRule
    unknowns: Mapping[str, str] = field(default_factory=dict)


@dataclass(frozen=True)
class Unsettled:
    """A locus that needs a step. Its variables are a0, a1, … and the generators of the field."""

    tree: "ProofTree"
    locus: Ideal
    equations: list[str]
    earlier: Sequence[c.AnyRule]  # the witnesses that led to it, the last first

    def work(self, attempt: Attempt | None = None) -> Work:
        """The checker's view of it."""
        attempt = attempt or Attempt(c.Inside())
        step = c.ProofStep("", self.equations, attempt.witness, unknowns=dict(attempt.unknowns))
        return self.tree.work(step)

    def unused(self, wanted: str) -> Iterator[str]:
        problem = self.tree.problem
        return spelling.unused(wanted, {*problem.variables, *problem.momenta, *problem.parameters})


Attempts: TypeAlias = Callable[[Unsettled], Iterable[Attempt]]


@dataclass(frozen=True)
class _Found:
    step: c.ProofStep
    work: Work
    left: list[Left]

    def words(self) -> str:
        return ""


def _renamed(cover: c.Cover, names: Mapping[str, str]) -> c.Cover:
    branches = [_renamed(branch, names) for branch in cover.branches]
    return changed(cover, step=names.get(cover.step or "", cover.step), branches=branches)


def _numbered(steps: Sequence[c.ProofStep], first: int) -> list[c.ProofStep]:
    names = {step.name: f"step {n}" for n, step in enumerate(steps, first)}
    return [
        changed(
            step,
            name=names[step.name],
            leaves=[changed(leaf, cover=_renamed(leaf.cover, names)) for leaf in step.leaves],
        )
        for step in steps
    ]


class ProofTree:
    """For one family. `attempts` proposes witnesses, of which the first that rules out is taken."""

    def __init__(
        self,
        problem: c.CertifiedProblem,
        numbers: NumberField,
        attempts: Attempts | None,
    ) -> None:
        self.problem, self.numbers, self.attempts = problem, numbers, attempts
        self.engines, self._works = Engines(), list[Work]()
        self.own = numbered("a", len(problem.parameters))
        self.names = dict(zip(self.own, problem.parameters, strict=True))
        self.names |= formulas.radical_names(numbers)
        self._cases: list[tuple[Ideal, bool]] = []  # with whether it has arithmetic conditions

    def work(self, step: c.ProofStep) -> Work:
        if sum(EFFORT - work.scope.effort for work in self._works) > WHOLE_EFFORT:
            raise Excessive("the proof is too long")
        self._works.append(Work(self.problem, step, EFFORT))
        return self._works[-1]

    def equations(self, locus: Ideal) -> list[str]:
        """A lexicographic basis, by which the checker reduces, without the field's equations."""
        basis: Sequence[Poly] = locus.generators
        if sum(p.total_degree() > 1 and not self.numbers.has(p) for p in basis):
            basis = singular.in_blocks(locus, *([name] for name in locus.variables))
        ring = self.numbers.ring(*self.own)
        own = (move(p, ring) for p in basis if not self.numbers.has(p))
        return [formulas.formula(p if p.leading_coefficient() > 0 else -p, self.names) for p in own]

    def components(self, work: Work, equations: Sequence[Poly]) -> Iterator[Ideal]:
        """Those of a system of the checker, once its integers have values if they have few."""
        scope, texts = work.scope, [self.names[g] for g in self.numbers.names]
        values = list(map(work.plain, texts))
        given = [*work.facts, *equations]
        given += spelling.constants_in(scope, [*given, *values])
        held = {name for p in (*given, *values) for name in used_variables(p)} - {*work.parameters}
        ring = graded_ring(*sorted(held), *self.own, *self.numbers.names)
        change = {
            inner: variable(ring, a) for inner, a in zip(work.parameters, self.own, strict=True)
        }
        given = [substitute(p, change, ring) for p in given]
        given += [
            move(p, ring) - variable(ring, g)
            for p, g in zip(values, self.numbers.names, strict=True)
        ]
        waiting = loci.cut(Ideal.of(ring.names(), ()), given, self.engines)
        while waiting:
            prime = waiting.pop()
            if (relation := few_integers(prime, work.integers, self.engines)) is None:
                yield loci.projected(prime, (*self.own, *self.numbers.names), self.engines)
            else:
                for choice in integer_choices(relation, work.integers) or ():
                    waiting += loci.cut(prime, [choice], self.engines)

    def case_step(self, number: int, case: c.ClaimedCase) -> c.ProofStep:
        """Its step. If the checker will refuse it, that is for the checker to say."""
        name, work = f"case {number}", self.work(c.ProofStep("", [], c.Inside()))
        ideal = list(map(work.plain, case.ideal))
        parts = loci.largest(self.components(work, ideal))
        equations = self.equations(parts[0]) if len(parts) == 1 else case.ideal
        step = c.ProofStep(name, equations, c.IsCase(number))
        with contextlib.suppress(Refuted):
            problem = changed(self.problem, cases=[case] * number)
            work = Work(problem, step)
            return finished(step, work, checking.apply_rule(work), [step])
        return step

    def _holds(self, locus: Ideal, with_conditions: bool) -> bool:
        """Whether a locus lies in a case that has arithmetic conditions, or in one without."""
        return any(
            has == with_conditions and loci.is_inside(locus, case) for case, has in self._cases
        )

    def _tried(self, place: Unsettled, attempt: Attempt) -> Step[_Found] | None:
        work = place.work(attempt)
        left = checking.apply_rule(work)
        if any(not system.equations for system in left):
            return None
        smaller = []
        for system in left:
            for part in self.components(work, system.equations):
                if not loci.is_inside(place.locus, part):
                    smaller.append(part)
                elif not (work.integers and self._holds(part, with_conditions=True)):
                    return None
        kept = (p for p in loci.largest(smaller) if not self._holds(p, with_conditions=False))
        return Step(_Found(work.step, work, left), list(map(Stored.of, kept)))

    async def _test(self, visit: Visit[_Found]) -> Step[_Found]:
        locus, earlier, origin = visit.locus.value, [], visit.origin
        while origin:
            earlier.append(origin.step.witness.step.witness)
            origin = origin.visit.origin
        place = Unsettled(self, locus, self.equations(locus), earlier)
        last = Attempt(c.Inside() if self._holds(locus, True) else c.Unproved(_NO_WITNESS))
        with contextlib.suppress(*FAILURES):
            for attempt in self._all_attempts(place) if visit.number < _MOST_STEPS else ():
                if isinstance(attempt.witness, c.Unproved):
                    last = attempt if isinstance(last.witness, c.Unproved) else last
                    break
                with contextlib.suppress(*FAILURES):
                    if found := self._tried(place, attempt):
                        return found
        work = Work(self.problem, c.ProofStep("", place.equations, last.witness))
        is_inside = isinstance(last.witness, c.Inside)
        return Step(_Found(work.step, work, checking.apply_rule(work) if is_inside else []))

    def _all_attempts(self, place: Unsettled) -> Iterator[Attempt]:
        yield Attempt(c.IsUndefined())
        yield from self.attempts(place) if self.attempts else ()

    def steps(self, case_steps: Sequence[c.ProofStep] = (), first: int = 1) -> list[c.ProofStep]:
        """Those from all parameters down to the cases, numbered from `first`."""
        whole, work = (
            loci.whole_space(self.numbers, self.own),
            self.work(c.ProofStep("", [], c.Inside())),
        )
        for case in self.problem.cases if case_steps else ():
            parts = self.components(work, list(map(work.plain, case.ideal)))
            self._cases += ((part, bool(case.only_if)) for part in parts)
        if self._holds(whole, with_conditions=False):
            return []
        plan = descend(
            [Stored.of(whole)], [self._test], self.equations, Inquiry(), largest_only=True
        )
        nodes = without_jobs(plan)
        named = [changed(node.step.witness.step, name=str(j)) for j, node in enumerate(nodes)]
        found, needed = [], {named[0].name}
        for j, node in enumerate(nodes):
            if named[j].name not in needed:  # its members were covered by a larger step
                continue
            below = (
                k for k, other in enumerate(nodes) if other.visit.dimension < node.visit.dimension
            )
            own, later = node.step.witness, [*case_steps, *(named[k] for k in below)]
            try:
                found.append(finished(named[j], own.work, own.left, later))
            except (NoCover, *FAILURES):
                reason = "that its leaves lie in later steps: the cofactors were not found"
                found.append(c.ProofStep(named[j].name, named[j].equations, c.Unproved(reason)))
            needed |= {end.step or "" for leaf in found[-1].leaves for end in ends(leaf.cover)}
        return _numbered(found, first)


def certified(
    problem: c.CertifiedProblem,
    numbers: NumberField,
    attempts: Attempts | None,
    wider: NumberField | None = None,
) -> c.CertifiedProblem:
    """A problem about one family, with its steps. Those may be taken over a `wider` field."""
    own = ProofTree(problem, numbers, None)
    cases = [own.case_step(number, case) for number, case in enumerate(problem.cases, 1)]
    cases.sort(key=lambda step: bool(step.equations))
    steps = ProofTree(problem, wider or numbers, attempts).steps(cases)
    return changed(problem, steps=[*steps, *cases])
