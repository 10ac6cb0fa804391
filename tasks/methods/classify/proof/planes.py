"""Witnesses across the invariant planes that `galois.planes` finds."""

import contextlib
import itertools
from collections.abc import Iterator, Mapping, Sequence

from darboux.tasks.algebra import formulas
from darboux.tasks.algebra.polynomials import Poly
from darboux.tasks.checker import certificate as c
from darboux.tasks.checker.arithmetic import Function
from darboux.tasks.checker.elementary import Substitution
from darboux.tasks.checker.parts import take_limit
from darboux.tasks.checker.work import Work
from darboux.tasks.core.data import changed
from darboux.tasks.dynamics.hamiltonians import Hamiltonian
from darboux.tasks.galois.planes.search import normal_variations
from darboux.tasks.galois.planes.variations import NormalVariation, Plane
from darboux.tasks.methods.classify.hamiltonians.faces import faces
from darboux.tasks.proofs.spelling import written
from darboux.tasks.proofs.tree import FAILURES, Attempt, Unsettled

_MOST_PLANES, _MOST_FACES = 6, 4
_RIGHT_ANGLES = {("cos", "-1"): "pi", ("sin", "1"): "pi/2", ("sin", "-1"): "-pi/2"}


def again(place: Unsettled) -> Iterator[Attempt]:
    """The small sets that planes leave mostly fall to one of the same planes."""
    for rule in place.earlier:
        if isinstance(rule, c.Planes):
            yield from (Attempt(changed(rule, planes=[plane])) for plane in rule.planes)
            return


def across_planes(
    place: Unsettled,
    hamiltonian: Hamiltonian,
    names: Mapping[str, str],
    given: Sequence[Sequence[Poly]],
) -> Iterator[Attempt]:
    """Each plane alone, and each with those before it."""
    yield from _of_limit(place, hamiltonian, names, given, {})


def across_limits(
    place: Unsettled, hamiltonian: Hamiltonian, names: Mapping[str, str]
) -> Iterator[Attempt]:
    member = hamiltonian.restricted(place.locus).with_momenta()
    for face in [] if member.exponentials else faces(member)[:_MOST_FACES]:
        weights = {names[v]: weight for v, weight in face.weights.items()}
        yield from _of_limit(place, face.hamiltonian, names, (), weights)


def _of_limit(
    place: Unsettled,
    hamiltonian: Hamiltonian,
    names: Mapping[str, str],
    given: Sequence[Sequence[Poly]],
    weights: dict[str, int],
) -> Iterator[Attempt]:
    earlier: list[tuple[c.Across, dict[str, str]]] = []
    variations = normal_variations(hamiltonian, place.locus, names, place.tree.engines, given)
    for variation in itertools.islice((v for v in variations if v.blocks), _MOST_PLANES):
        unknowns = dict(zip(variation.unknowns.values(), variation.plane.numbers, strict=True))
        found: list[c.Across] = []
        with contextlib.suppress(*FAILURES):
            found += _witnesses(place, variation, names, unknowns, weights)
        for plane in found:
            for is_sl2 in (True, False) if place.tree.problem.meromorphic else (False,):
                yield Attempt(c.Planes([changed(plane, is_sl2=is_sl2)], weights), unknowns)
        for plane, (other, theirs) in itertools.product(found, earlier):
            if not (theirs and unknowns):
                pairs = zip((other, plane), itertools.islice(place.unused("j"), 1, 3), strict=True)
                both = [changed(p, equation=changed(p.equation, integer=j)) for p, j in pairs]
                yield Attempt(c.Planes(both, weights), theirs | unknowns)
        earlier += [(plane, unknowns) for plane in found]


def _witnesses(
    place: Unsettled,
    variation: NormalVariation,
    names: Mapping[str, str],
    unknowns: dict[str, str],
    weights: dict[str, int],
) -> Iterator[c.Across]:
    """Each block with each simple displacement. The checker will tell which belong together."""
    plane, symbols = variation.plane, list(variation.symbols.values())
    z = next(name for name in place.unused("z") if name not in (*symbols, *unknowns))
    constants = {symbols[0]: "H"} | {value: f for f, value in plane.momenta if value in symbols}
    equation = c.Reduced(z, "0", "0", next(place.unused("j")))
    blank = c.Across(
        {}, "0", constants, equation, [f for f, v in plane.momenta if v not in symbols]
    )
    work = place.work(Attempt(c.Planes([blank], weights), unknowns))
    if weights:
        take_limit(work, weights)
    values, normals = _manifold(work, plane, symbols)
    energy = written(work.hamiltonian) if weights else str(work.problem.hamiltonian)
    spelt = {**place.tree.names, **variation.symbols, **variation.unknowns, "x0": z}
    normals += [f + g * sign for f, g in itertools.combinations(normals, 2) for sign in (1, -1)]
    for block, value in zip(variation.blocks, variation.variables, strict=True):
        entries = (
            work.read(formulas.formula(p, spelt)) for p in (*block.numerators, block.denominator)
        )
        r = _reduced(work.scope.inner[z], *entries)
        for normal in normals:
            yield changed(
                blank,
                values=values,
                across=written(normal),
                constants=constants | {symbols[0]: energy},
                equation=changed(equation, value=value, r=written(r)),
            )


def _reduced(
    z: str, _: Function, a: Function, c: Function, b: Function, below: Function
) -> Function:
    """The r of a scalar equation, whose matrix is (0, a; c, b) over a denominator."""
    friction = b / below
    return a * c / below**2 + friction * friction / 4 - friction.derivative(z) / 2


def _manifold(
    work: Work, plane: Plane, symbols: Sequence[str]
) -> tuple[dict[str, str], list[Function]]:
    """The values of the variables that its equations fix, and the functions normal to it."""
    scope, normals = work.scope, []
    for left, right in plane.equations:
        if angle := _RIGHT_ANGLES.get((left[:3], right)):
            left, right = left[3:], angle
        normals.append(work.read(left) - work.read(right))
    on = {
        min(work.read(root).names - scope.constants): work.read(value) / work.read(root)
        for root, value in plane.roots
    }
    on = {name: ratio * scope.generator(name) for name, ratio in on.items()}
    rates = [work.bracket(f, work.hamiltonian) for f in normals]
    fixed = [work.read(f) - work.read(value) for f, value in plane.momenta if value not in symbols]
    first = [scope.inner.get(left, "") for left, _ in plane.equations]
    first += [work.p[work.q.index(q)] for q in first if q in work.q]
    for f in (*normals, *rates, *fixed):
        f = Substitution(scope, on)(f)
        order = [v for v in (*first, *work.p, *work.q) if v and f.derivative(v)]
        if name := next((v for v in order if not f.derivative(v).depends_on([v])), None):
            value = scope.generator(name) - f / f.derivative(name)
            on = {v: Substitution(scope, {name: value})(g) for v, g in on.items()} | {name: value}
    return {written(scope.generator(v)): written(value) for v, value in on.items()}, [
        Substitution(scope, {"pi": scope.zero})(f) for f in normals
    ]
