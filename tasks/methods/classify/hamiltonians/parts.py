"""The parts of highest and lowest degree. Scaling takes V to them, so they are integrable if V is.

A root counts with the degree of its radicand's extreme part, divided by its index.

In a magnetic field b in the plane, the "potential" is V + `FIELD`·b. The field acts like a term of
V whose degree is higher by 1 + k/2, so that is the degree of `FIELD`.
"""

import functools
import itertools
import math
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction

from darboux.tasks.algebra import formulas, loci
from darboux.tasks.algebra.ideals import Ideal
from darboux.tasks.algebra.polynomials import (
    Poly,
    collect,
    distinct_factors,
    graded_parts,
    numbered,
    solved_for,
    substitute,
    used_variables,
    variable,
)
from darboux.tasks.core.wording import readable
from darboux.tasks.dynamics.generators import Root
from darboux.tasks.dynamics.hamiltonians import Hamiltonian
from darboux.tasks.dynamics.potentials import CARTESIAN, Potential
from darboux.tasks.methods.classify.hamiltonians.witnesses import LimitOfScaling

FIELD = "_b"
MOST_CENTRES = 8  # each costs a test of its own, and one that is left out only rules out less


@dataclass(frozen=True)
class ExtremePart:
    """The part of highest degree, or that of lowest degree at a centre."""

    whole: Hamiltonian  # with the centre as its origin, and perhaps less a constant
    sign: int  # 1 for the highest degree, and -1 for the lowest
    centre: tuple[Poly, ...]

    @functools.cached_property
    def weights(self) -> dict[str, Fraction]:
        """The degree of each coordinate and each root."""
        weights = dict.fromkeys(self.whole.coordinates, Fraction(1))
        for name, root in zip(self.whole.root_names, self.whole.roots, strict=True):
            weights[name] = self._extreme(graded_parts(root.radicand, weights)) / root.index
        if self.is_magnetic:
            sides = (self.whole.numerator.subs({FIELD: 0}), self.whole.denominator)
            above, below = (self._extreme(graded_parts(p, weights)) for p in sides)
            weights[FIELD] = 1 + (above - below) / 2
        return weights

    @property
    def is_magnetic(self) -> bool:
        """Whether there is a magnetic field beside the potential."""
        return FIELD in used_variables(self.whole.numerator)

    def _extreme(self, degrees: Iterable[int | Fraction]) -> Fraction:
        return Fraction(max(degrees, key=lambda degree: self.sign * degree, default=0))

    def degree_of(self, p: Poly) -> Fraction:
        """The extreme degree of a polynomial in the coordinates and the roots."""
        return self._extreme(graded_parts(p, self.weights))

    def layers(self, p: Poly) -> dict[Fraction, Poly]:
        """Its homogeneous parts, by the distance of their degrees from the extreme one."""
        parts = graded_parts(p, self.weights)
        extreme = self._extreme(parts)
        return {abs(degree - extreme): part for degree, part in parts.items()}

    def leading(self, p: Poly) -> Poly:
        """Its extreme part."""
        return self.layers(p).get(Fraction(0), p)

    @functools.cached_property
    def degree(self) -> Fraction:
        """The k of this part."""
        return self.degree_of(self.whole.numerator) - self.degree_of(self.whole.denominator)

    @functools.cached_property
    def step(self) -> Fraction:
        """The greatest number that divides every distance between degrees; 0 if there is none."""
        whole = self.whole
        held = [whole.numerator, whole.denominator, *(root.radicand for _, root in self.roots())]
        distances = [distance for p in held for distance in self.layers(p)]
        below = math.lcm(*(d.denominator for d in distances))
        return Fraction(math.gcd(*(int(d * below) for d in distances)), below)

    def roots(self) -> list[tuple[str, Root]]:
        """The roots that the potential holds, and those inside them, innermost first."""
        return self.whole.held_roots()

    @functools.cached_property
    def alone(self) -> "ExtremePart":
        """This part as a potential of its own."""
        top = self.whole.mapped(self.leading)
        return replace(self, whole=top.with_value(top.numerator, top.denominator))

    @property
    def is_rational(self) -> bool:
        """Whether this part holds no root."""
        return not self.alone.roots()

    @property
    def is_always_integrable(self) -> bool:
        """In the plane: degree -2, a polynomial up to degree 2, or a function of one coordinate."""
        top = self.alone.whole
        used = {*used_variables(top.numerator), *used_variables(top.denominator)}
        is_low = self.degree <= 2 and self.degree_of(top.denominator) == 0
        return self.degree == -2 or (
            self.is_rational and (is_low or not used >= {*top.coordinates})
        )

    @property
    def is_top_of_polynomial(self) -> bool:
        """Whether V is a polynomial in the coordinates, and this is its part of highest degree."""
        return self.sign > 0 and not self.roots() and self.degree_of(self.whole.denominator) == 0

    @property
    def is_product(self) -> bool:
        """Whether this part is a product of rational powers of polynomials."""
        top, names = self.alone, set(self.whole.root_names)
        is_nested = any(names & set(used_variables(root.radicand)) for _, root in top.roots())
        return not is_nested and len(collect(top.whole.numerator, self.whole.root_names)) == 1

    def vanishing(self, p: Poly) -> list[Poly]:
        """The equations of the members at which the extreme part of p vanishes."""
        whole = self.whole
        return list(collect(self.leading(p), (*whole.root_names, *whole.coordinates)).values())

    def as_family(self) -> tuple[Potential, list[str]]:
        """A rational part in the plane as a homogeneous family, and the parameters it holds."""
        top, field = self.alone.whole, self.whole.field
        used = {*used_variables(top.numerator), *used_variables(top.denominator)}
        held = [name for name in top.parameters if name in used]
        own = numbered("a", len(held))
        ring = field.ring(*CARTESIAN, *own)
        change = dict(zip((*top.coordinates, *held), ring.gens(), strict=False))
        above, below = (
            field.reduce(substitute(p, change, ring)) for p in (top.numerator, top.denominator)
        )
        return Potential(int(self.degree), CARTESIAN, own, field, above, below), held

    def described(self, names: Mapping[str, str]) -> LimitOfScaling:
        """This part, as a witness records it."""
        centre = list(map(str, self.centre))
        return LimitOfScaling(self.words(names), self.degree, self.sign > 0, centre)

    def words(self, names: Mapping[str, str]) -> str:
        """Which part this is, for a report."""
        if not self.step and not any(self.centre):
            return "V"
        if self.sign > 0:
            return f"the part of highest degree (k = {self.degree})"
        spelt = {**names, **formulas.radical_names(self.whole.field)}
        point = readable(", ".join(formulas.formula(c, spelt) for c in self.centre))
        return f"the part of lowest degree at ({point}) (k = {self.degree})"


def extreme_parts(hamiltonian: Hamiltonian, piece: Ideal) -> list[ExtremePart]:
    """Those of the general member of a piece that may give a condition, the highest first."""
    member = hamiltonian.restricted(piece)
    origin = (member.ring.constant(0),) * member.dimension
    found = [_without_constant(ExtremePart(member, 1, origin), piece)]
    if found[0].step:
        for centre in _centres(member, piece):
            shift = {
                q: variable(member.ring, q) + c
                for q, c in zip(member.coordinates, centre, strict=True)
            }
            moved = member.mapped(functools.partial(substitute, values=shift, ring=member.ring))
            part = _without_constant(ExtremePart(moved.restricted(piece), -1, centre), piece)
            # Near a regular point there is a formal integral, unless the Hessian vanishes too.
            if not (_is_regular(part) and part.degree < 3):
                found.append(part)
    return [
        part
        for part in found
        if part.whole.numerator and FIELD not in used_variables(part.leading(part.whole.numerator))
    ]


def _is_regular(part: ExtremePart) -> bool:
    held = [part.whole.denominator, *(root.radicand for _, root in part.roots())]
    return all(part.degree_of(p) == 0 for p in held)


def _without_constant(part: ExtremePart, piece: Ideal) -> ExtremePart:
    """If the part is a constant c/d, the next one: that of d·V - c."""
    if part.degree != 0 or not part.is_rational or part.whole.numerator.is_zero():
        return part
    whole = part.whole
    above, below = part.leading(whole.numerator), part.leading(whole.denominator)
    monomial, d = next(iter(collect(below, whole.coordinates).items()))
    c = collect(above, whole.coordinates).get(monomial, 0 * d)
    # A uniform field has the degree 0 too if V has the degree -2, but it acts on the motion.
    if FIELD in used_variables(above) or not loci.vanishes(above * d - below * c, piece):
        return part
    rest = loci.reduced(whole.numerator * d - whole.denominator * c, piece)
    if part.is_magnetic:  # a multiple of V would move in another field
        whole = replace(whole, denominator=loci.reduced(whole.denominator * d, piece))
    return replace(part, whole=replace(whole, numerator=rest))


def _centres(member: Hamiltonian, piece: Ideal) -> list[tuple[Poly, ...]]:
    """The origin, and the singular points of V whose coordinates are polynomials in the parameters.

    There a curve of poles or of branch points crosses itself, another such curve, or an axis.
    """
    q, zero = member.coordinates, member.ring.constant(0)
    held = [member.denominator, *(root.radicand for root in member.roots)]
    curves = [
        f
        for f in distinct_factors(held)
        if set(used_variables(f)) & set(q) and not set(used_variables(f)) & set(member.root_names)
    ]
    systems: list[Sequence[Poly]] = [[f, *map(f.derivative, q)] for f in curves]
    systems += itertools.combinations(curves, len(q))
    for f, axis in itertools.product(curves, q):
        systems.append([f, *(variable(member.ring, other) for other in q if other != axis)])
    found = [(zero,) * len(q)]
    for system in systems:
        for point in _solutions(system, q):
            centre = tuple(loci.reduced(point[name], piece) for name in q)
            if centre not in found:
                found.append(centre)
    return found[:MOST_CENTRES]


def _solutions(equations: Sequence[Poly], unknowns: Sequence[str]) -> Iterator[dict[str, Poly]]:
    """The isolated solutions that are reached by solving linear factors with constant slopes."""
    equations = sorted(filter(None, equations), key=Poly.total_degree)
    if not (unknowns and equations):
        yield from ([{}] if not unknowns and not equations else [])
        return
    for p in equations:
        solved = [pair for f, _ in p.factor()[1] for pair in _linear(f, unknowns)[:1]]
        for name, value in solved:
            rest = [substitute(other, {name: value}, p.context()) for other in equations]
            for point in _solutions(rest, [other for other in unknowns if other != name]):
                yield point | {name: substitute(value, point, p.context())}
        if solved:
            return


def _linear(p: Poly, unknowns: Sequence[str]) -> list[tuple[str, Poly]]:
    return [(name, value) for name in unknowns if (value := solved_for(p, name)) is not None]
