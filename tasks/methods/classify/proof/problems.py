"""The certificate of a classification."""

import contextlib
import functools
import re
from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import TypeAlias

from darboux.tasks.algebra import formulas, loci
from darboux.tasks.algebra.fields import NumberField
from darboux.tasks.algebra.polynomials import coefficients, move, numbered, read
from darboux.tasks.checker import certificate as c
from darboux.tasks.checker import sweeps
from darboux.tasks.checker.arithmetic import Function, split
from darboux.tasks.checker.elementary import Substitution
from darboux.tasks.checker.reader import read as read_function
from darboux.tasks.checker.work import Work
from darboux.tasks.core.data import changed
from darboux.tasks.dynamics.hamiltonians import Hamiltonian
from darboux.tasks.integrals.fast_search import find_integrals
from darboux.tasks.language.written import read_back
from darboux.tasks.methods.classify.answers import Case, Classification
from darboux.tasks.methods.classify.degrees.members import ROOT
from darboux.tasks.methods.classify.hamiltonians import space
from darboux.tasks.methods.classify.hamiltonians.parts import extreme_parts
from darboux.tasks.methods.classify.hamiltonians.witnesses import ForbiddenHessian
from darboux.tasks.methods.classify.proof import planes, points
from darboux.tasks.methods.classify.questions import ClassifyQuestion
from darboux.tasks.proofs.spelling import written
from darboux.tasks.proofs.tree import FAILURES, Attempt, ProofTree, Unsettled, certified

_FIRST_ORDER, _MOST_ORDER = 7, 13  # of the variational equations: before the planes, and at all
_MOST_SWEPT = 12  # a higher degree needs higher orders than those
_MOMENTA = 4  # of an integral that shows a set which nothing rules out to be a missing case


def _claimed(case: Case) -> c.ClaimedCase:
    free = [*(case.free or ()), *[ROOT] * bool(case.minimal_polynomial)]
    ways = [c.IntegerCondition(w.equations, w.integers, w.nonnegative) for w in case.only_if or ()]
    return c.ClaimedCase(
        case.verdict, case.equations, case.integrals, case.potential or None, free, ways
    )


def certify(question: ClassifyQuestion, answer: Classification, seeks: bool) -> c.CertifiedProblem:
    """See `Method.certify`."""
    problem = c.CertifiedProblem(
        0,
        question.hamiltonian,
        question.variables,
        question.momenta,
        question.parameters,
        list(map(_claimed, answer.cases)),
        [],
        meromorphic=answer.meromorphic,
    )
    if question.is_sweep:
        return _of_sweep(
            changed(problem, sweep=c.Swept(question.degree, question.lower_terms, question.real)),
            seeks,
        )
    if question.potential is not None:
        own = question.potential.value.hamiltonian()
    else:
        assert question.general is not None
        own = question.general.value
    found = certified(
        problem, own.field, functools.partial(_attempts, question, own) if seeks else None
    )
    field = read_back(["I"], [], [], own.field)[0]
    if not (seeks and own.is_natural and _gaps(found)) or field.names == own.field.names:
        return found
    # Where V vanishes on a line x = ±iy, the two signs of i need steps of their own.
    ring = own.ring_for(own.dimension, len(own.parameters), len(own.roots), field)
    wider = replace(own.mapped(lambda p: move(p, ring)), field=field)
    again = certified(problem, own.field, functools.partial(_attempts, question, wider), field)
    return min(found, again, key=_gaps)


def _gaps(problem: c.CertifiedProblem) -> int:
    return sum(
        isinstance(step.witness, c.Unproved) and not step.witness.integrals
        for step in problem.steps
    )


def _attempts(question: ClassifyQuestion, own: Hamiltonian, place: Unsettled) -> Iterator[Attempt]:
    names, engines = question.names, place.tree.engines
    given = [[read(p, own.with_momenta().ring) for p in plane] for plane in question.planes]
    across = planes.across_planes(place, own, names, given) if question.general else iter(())
    yield from planes.again(place)
    if place.tree.problem.meromorphic:  # only planes show that
        yield from across
    parts = [c.Extreme(True)]
    if question.general and own.has_unit_masses:
        found = extreme_parts(own, place.locus)
        parts = [_extreme(place, part.sign > 0, part.centre) for part in found]
    if own.dimension == 2:
        yield from _in_plane(place, parts, across)
    elif own.has_unit_masses:
        yield from _in_space(place, own, names)
    yield from across
    if not own.is_natural:
        yield from planes.across_limits(place, own, names)
    missed = (
        None if question.is_polar else find_integrals(own, place.locus, names, _MOMENTA, engines)
    )
    if missed:
        yield Attempt(c.Unproved("its general member has these integrals", list(missed.formulas)))


def _extreme(place: Unsettled, is_highest: bool, centre: Sequence[object]) -> c.Extreme:
    ring = place.locus.ring
    texts = [formulas.formula(read(str(p), ring), place.tree.names) for p in centre]
    return c.Extreme(is_highest, [] if set(texts) <= {"0"} else texts)


def _in_plane(
    place: Unsettled, parts: Sequence[c.Extreme], across: Iterator[Attempt]
) -> Iterator[Attempt]:
    """The table, the low orders of the normal form, the planes, and the high orders."""
    usable = list(points.rays(place))
    for extreme in parts:
        with contextlib.suppress(*FAILURES):
            part = points.PartInPlane(place, extreme)
            yield from part.by_table()
            usable += part.points if part.k else []
            yield from part.by_its_own_terms(range(2, min(part.size + 2, _MOST_ORDER)))
            yield from part.by_relation()
    # A perturbation of the oscillator or of Kepler's potential has a formal integral.
    likely = [point for point in usable if point.k not in (2, -1, -2)]
    start = next(
        (
            rule.order
            for rule in place.earlier
            if isinstance(rule, c.Brackets) and not rule.is_alone
        ),
        2,
    )
    yield from points.by_normal_forms(place, likely, range(start, max(start, _FIRST_ORDER) + 1))
    yield from across
    yield from points.by_normal_forms(
        place, [p for p in usable if p not in likely], range(2, _FIRST_ORDER + 1)
    )
    if start < _MOST_ORDER:
        yield from points.by_normal_forms(
            place, likely, range(max(start, _FIRST_ORDER) + 1, _MOST_ORDER + 1)
        )


def _in_space(place: Unsettled, own: Hamiltonian, names: dict[str, str]) -> Iterator[Attempt]:
    with contextlib.suppress(*FAILURES), place.tree.engines.budgeted("Darboux points"):
        found = space.by_hessians(own, place.locus, names, place.tree.engines)
        if not (found and isinstance(witness := found.witness, ForbiddenHessian)):
            return
        t = next(place.unused("t"))

        def in_t(text: str) -> str:
            return re.sub(r"\bx\b", t, text).replace("^", "**")

        part = _extreme(place, witness.part.is_highest, witness.part.centre)
        point, unknowns = (
            [in_t(witness.point[q]) for q in own.coordinates],
            {t: in_t(witness.minimal_polynomial)},
        )
        work = place.work(Attempt(c.Inside(), unknowns))
        point = [written(work.read(text)) for text in point]
        is_used = any(work.scope.inner[t] in work.read(text).names for text in point)
        attempts = list(points.in_space(place, part, point, unknowns if is_used else {}))
        yield from attempts


def _of_sweep(problem: c.CertifiedProblem, seeks: bool) -> c.CertifiedProblem:
    sweep, steps, cases = problem.sweep, list[c.ProofStep](), []
    assert sweep is not None
    for number, case in enumerate(problem.cases, 1):
        own = sweeps.with_potential(problem, str(case.potential), case.free)
        cases.append(ProofTree(own, _field([case]), None).case_step(number, case))
    if not seeks or abs(sweep.degree) > _MOST_SWEPT or (sweep.lower_terms and not sweep.real):
        reason = "that the sweep has no further case: no proof within the checker's reach was found"
        return changed(problem, steps=[c.ProofStep("step 1", [], c.Unproved(reason)), *cases])
    starts = []
    for number, family in enumerate(sweeps.families(problem, sweep)):
        tree = ProofTree(
            family, NumberField() if sweep.real else _field(problem.cases, "I"), _in_sweep
        )
        found = tree.steps(first=len(steps) + 2)
        starts.append(found[0].name)
        steps += (changed(step, family=number) for step in found)
    return changed(problem, steps=[c.ProofStep("step 1", [], c.Families(starts)), *steps, *cases])


def _field(cases: Sequence[c.ClaimedCase], *further: str) -> NumberField:
    """That of the numbers in the potentials of a sweep."""
    numbers = {n for case in cases for n in re.findall(r"\bI\b|sqrt\(\d+\)", str(case.potential))}
    return read_back(sorted({*numbers, *further}), [], numbered("a", 0))[0]


def _in_sweep(place: Unsettled) -> Iterator[Attempt]:
    problem = place.tree.problem
    is_real, work = bool(problem.sweep and problem.sweep.real), place.work()
    given = _terms(work)
    for number, case in enumerate(problem.cases, 1):
        theirs = Work(
            sweeps.with_potential(problem, str(case.potential), case.free),
            c.ProofStep("", [], c.Inside()),
        )
        known = _terms(theirs)
        for is_mirrored in (False, True)[: 2 - is_real] if given.keys() <= known.keys() else ():
            with contextlib.suppress(*FAILURES):
                values = _values(given, known, theirs, is_mirrored)
                yield Attempt(c.LikeCase(number, values, is_mirrored))
    if is_real and not loci.is_linear(place.locus):
        yield from _not_real(place)
    size = max(map(sum, given))
    if any(f.depends_on(work.parameters) for m, f in given.items() if sum(m) == size):
        with contextlib.suppress(*FAILURES):
            start = next((rule.order for rule in place.earlier if isinstance(rule, c.Brackets)), 2)
            yield from points.by_normal_forms(
                place, [points.on_the_axis(place)], range(start, size + 2)
            )
    yield from _in_plane(place, [c.Extreme(True)], iter(()))


_Terms: TypeAlias = dict[tuple[int, ...], Function]


def _terms(work: Work) -> _Terms:
    """Those of the polynomial that V is, or of which it is the inverse."""
    v = Substitution(work.scope, dict.fromkeys(work.p, work.scope.zero))(work.hamiltonian)
    form = work.scope.one / v if work.problem.sweep and work.problem.sweep.degree < 0 else v
    return {m: work.scope(p) / form.below for m, p in split(form.above, work.q).items()}


def _values(given: _Terms, known: _Terms, theirs: Work, is_mirrored: bool) -> dict[str, str]:
    """Each symbol of a case is read off a coefficient that holds it alone, and linearly."""
    values, ours = {}, next(iter(given.values())).scope
    for name, inner in zip(theirs.problem.parameters, theirs.parameters, strict=True):
        for (i, j), f in known.items():
            if f.names & {*theirs.parameters} == {inner} and (
                slope := f.derivative(inner).rational
            ):
                found = given.get((i, j), ours.zero) * (-1) ** (j * is_mirrored)
                rest = read_function(ours, written(f - theirs.scope.generator(inner) * slope))
                values[name] = written((found - rest) / slope)
                break
    return values


def _not_real(place: Unsettled) -> Iterator[Attempt]:
    """If a locus has two conjugate halves, P + iQ vanishes on one, and P² + Q² on both."""
    wider = loci.widened(place.locus, "i")
    i = wider.ring.gen(0)
    halves = loci.cut(wider, [i**2 + 1], place.tree.engines)
    for p in halves[0].generators if len(halves) > 1 else ():
        parts = [move(q, place.locus.ring) for q in coefficients(p % (i**2 + 1), "i")]
        yield Attempt(c.Squares([("1", formulas.formula(q, place.tree.names)) for q in parts]))
    for p in (p for p in place.locus.generators if all(e % 2 == 0 for m in p.monoms() for e in m)):
        roots = ((weight, p.context().term(1, [e // 2 for e in m])) for m, weight in p.terms())
        yield Attempt(
            c.Squares([(str(w), formulas.formula(q, place.tree.names)) for w, q in roots])
        )
