"""Irreducible sets of values of a system's parameters, as prime ideals.

The variables of such an ideal are the constants of the system and the generators of its field.
"""

import functools
from collections.abc import Iterable, Iterator, Sequence

from darboux.tasks.algebra import polynomials, primes
from darboux.tasks.algebra.engines import Engines
from darboux.tasks.algebra.function_fields import Scalar
from darboux.tasks.algebra.ideals import Ideal
from darboux.tasks.algebra.loci import GenericPoint, generic_point, ideal_over, prime_components
from darboux.tasks.algebra.polynomials import (
    Poly,
    coefficients,
    graded_ring,
    move,
    primitive,
    substitute,
    variable,
)
from darboux.tasks.algebra.relations import collect
from darboux.tasks.algebra.singular import groebner
from darboux.tasks.systems.system import System


def all_values(system: System) -> Ideal:
    """The prime of the whole space of the parameters."""
    ideal = ideal_over(system.field, system.constants, [])
    return _in_order(groebner(ideal)) if ideal.generators else ideal


def remainder(p: Poly, basis: Ideal) -> Poly:
    """The normal form modulo a degrevlex Gröbner basis."""
    return polynomials.remainder(move(p, basis.ring), basis.generators)


def lies_in(inner: Ideal, outer: Ideal) -> bool:
    """Whether the zeros of the first prime are zeros of the second."""
    return all(remainder(p, inner).is_zero() for p in outer.generators)


def dimension(prime: Ideal) -> int:
    """The number of parameters that stay free."""
    if sum(p.total_degree() > 1 for p in prime.generators) < 2:
        return len(prime.variables) - len(prime.generators)
    return primes.dimension(prime)


def key(prime: Ideal) -> str:
    """The same text for the same prime, if it comes from this module."""
    return ", ".join(map(str, prime.generators))


def parts(
    system: System, prime: Ideal, equations: Iterable[Poly], nonzero: Iterable[Poly] = ()
) -> list[Ideal]:
    """The components of the zeros of some equations in a set.

    Those are left out on which one of `nonzero` vanishes, or the denominator of the system.
    """
    others = [name for name in system.ring.names() if name not in prime.variables]
    needed = [list(collect(system.denominator, others).values()), *([p] for p in nonzero)]
    pieces = _split(Ideal(prime.variables, ()), prime.plus(*equations).generators, set())
    return largest(
        part
        for part in map(_in_order, pieces)
        if not any(all(remainder(p, part).is_zero() for p in group) for group in needed)
    )


def largest(sets: Iterable[Ideal]) -> list[Ideal]:
    """Those that lie in no other, in a fixed order."""
    found = [prime for _, prime in sorted({key(prime): prime for prime in sets}.items())]
    return [p for p in found if not any(q is not p and lies_in(p, q) for q in found)]


def _split(linear: Ideal, equations: Sequence[Poly], seen: set[str]) -> Iterator[Ideal]:
    """Primes with the same zeros as a reduced basis of linear equations and some further ones.

    Most conditions on parameters are products of linear ones, or share a large factor. Those need
    no engine.
    """
    left = {str(q): q for p in equations if (q := primitive(remainder(p, linear)))}
    if (state := f"{key(_in_order(linear))}; {sorted(left)}") in seen or "1" in left:
        return
    seen.add(state)
    rest = sorted(left.values(), key=lambda p: (p.total_degree(), len(p)))
    if rest and rest[0].total_degree() == 1:
        solved = Ideal.of(linear.variables, [*(p % rest[0] for p in linear.generators), rest[0]])
        yield from _split(solved, rest[1:], seen)
        return
    common = functools.reduce(Poly.gcd, rest) if rest else None
    if common is not None and not common.is_constant():
        for factor, _ in common.factor()[1]:
            if factor.total_degree() == 1:
                yield from _split(linear, [factor], seen)
            else:
                yield linear.plus(primitive(factor))
        yield from _split(linear, [p / common for p in rest], seen)
        return
    for p in rest:
        factors = [factor for factor, _ in p.factor()[1]]
        if all(factor.total_degree() == 1 for factor in factors):
            for factor in factors:
                yield from _split(linear, [factor, *(q for q in rest if q is not p)], seen)
            return
    yield from prime_components(linear.plus(*rest), Engines(proof=True)) if rest else [linear]


def _in_order(prime: Ideal) -> Ideal:
    def size(p: Poly) -> tuple[int, list[int]]:
        return int(p.total_degree()), [-int(e) for e in p.monomial(0)]

    return Ideal(prime.variables, tuple(sorted(prime.generators, key=size)))


class GeneralMember:
    """The general member of a set. Some parameters stay free, and the others are functions of them.

    Where those are not rational, `field` has further generators, whose minimal polynomials may hold
    the free parameters.
    """

    def __init__(self, system: System, prime: Ideal) -> None:
        point = _generic_point(system, prime)
        self.prime, self.field, self.values = prime, point.field, point.values
        self.free = tuple(name for name in system.constants if name in point.free)
        self.added = [name for name in self.field.relations if name not in system.field.names]
        self._generators = {name: self._in_parameters(name) for name in self.added}
        self._known: dict[str, Scalar] = {}

    def _in_parameters(self, generator: str) -> Poly:
        """A generator is a parameter times a polynomial in the free ones."""
        ring = self.prime.ring
        for name, value in self.values.items():
            factor, rest = divmod(value.numerator, variable(self.field.ring, generator))
            if factor and factor.is_constant() and not rest:
                return move(value.denominator / factor, ring) * variable(ring, name)
        # Or else it is a square root, and a parameter is linear in it.
        name, value = next(pair for pair in self.values.items() if pair[1].rational is None)
        constant, slope = (move(c, ring) for c in coefficients(value.numerator, generator))
        return (variable(ring, name) - constant) / slope

    def value(self, p: Poly) -> Scalar:
        """That of a polynomial in the parameters."""
        if (text := str(p)) not in self._known:
            self._known[text] = self.field.evaluate(p, self.values)
        return self._known[text]

    def lifted(self, p: Poly, *others: str) -> Poly:
        """A polynomial in the generators of the field and some others, in the parameters."""
        return substitute(p, self._generators, graded_ring(*others, *self.prime.variables))


def _generic_point(system: System, prime: Ideal) -> GenericPoint:
    """Its free parameters are chosen so that the others need few roots."""
    names, found = system.constants, []
    for j in range(max(len(names), 1)):
        turned = Ideal.of([*names[j:], *names[:j], *system.field.names], prime.generators)
        point = generic_point(groebner(turned) if j else prime, system.field, ())
        assert point is not None  # there are no further parameters that it could lie above
        if not point.free or len(point.field.relations) == len(system.field.names):
            return point
        found.append(point)
    return min(found, key=lambda point: len(str(point.field.relations)))
