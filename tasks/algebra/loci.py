"""Sets of parameters. A *locus* is an irreducible one, as the reduced degrevlex basis of its prime.

Every method that follows special values of its parameters cuts, compares and projects them here.
Over a number field, the generators of the field are the last variables of a locus.

>>> plane = Ideal.of(["a", "b"], [])
>>> a, b = plane.ring.gens()
>>> [key(part) for part in cut(plane, [a * b * (a - 1), b * (b - 2)], Engines())]
['b', 'a - 1, b - 2', 'a, b - 2']
"""

import functools
import itertools
from collections.abc import Iterable, Iterator, Sequence

from darboux.tasks.algebra import primes, singular
from darboux.tasks.algebra.engines import Engines
from darboux.tasks.algebra.fields import NumberField
from darboux.tasks.algebra.ideals import Ideal
from darboux.tasks.algebra.polynomials import (
    Poly,
    collect,
    graded_ring,
    move,
    primitive,
    remainder,
    solved_for,
    substitute,
)
from darboux.tasks.algebra.programs import OverBudget, capped

_PATIENCE = 1.0  # processor seconds for a decomposition, before a proof of primality is tried


def ideal_over(field: NumberField, variables: Sequence[str], equations: Iterable[Poly]) -> Ideal:
    """The ideal over Q that stands for equations over a number field.

    The generators of the field become the last variables, so primes over the field are primes over
    Q.
    """
    return Ideal.of([*variables, *field.names], [*equations, *field.relations])


def whole_space(field: NumberField, parameters: Sequence[str]) -> Ideal:
    """The locus of all values of the parameters."""
    return in_order(singular.groebner(ideal_over(field, parameters, ())))


def in_order(locus: Ideal) -> Ideal:
    """The same equations by rising degree, so that equal loci are equal values."""

    def size(p: Poly) -> tuple[int, list[int]]:
        return int(p.total_degree()), [-int(e) for e in p.monomial(0)]

    return Ideal(locus.variables, tuple(sorted(locus.generators, key=size)))


def key(locus: Ideal) -> str:
    """The same text for the same locus."""
    return ", ".join(map(str, in_order(locus).generators))


def widened(locus: Ideal, *names: str) -> Ideal:
    """The same equations, with further variables."""
    return Ideal.of((*names, *locus.variables), locus.generators)


class Remainders:
    """Reduces the coefficients of polynomials, in any ring, by a degrevlex Gröbner basis."""

    def __init__(self, variables: Sequence[str], basis: Sequence[Poly]) -> None:
        self._variables, self._basis = tuple(variables), basis
        self._divisors: dict[tuple[str, ...], list[Poly]] = {}

    def __call__(self, p: Poly) -> Poly:
        if not self._basis or p.is_constant():
            return p
        if (names := p.context().names()) not in self._divisors:
            others = (name for name in names if name not in self._variables)
            ring = graded_ring(*others, *self._variables)
            self._divisors[names] = [move(relation, ring) for relation in self._basis]
        divisors = self._divisors[names]
        return move(remainder(move(p, divisors[0].context()), divisors), p.context())


def reduced(p: Poly, locus: Ideal) -> Poly:
    """The normal form of p on a locus, in the ring of p. That may have further variables."""
    if p.context() is locus.ring:
        return remainder(p, locus.generators)
    return Remainders(locus.variables, locus.generators)(p)


def vanishes(p: Poly, locus: Ideal) -> bool:
    """Whether p is zero at every point of the locus."""
    return reduced(p, locus).is_zero()


def conditions(p: Poly, variables: Sequence[str]) -> list[Poly]:
    """The equations in some variables that make p vanish for all values of its other ones."""
    return list(collect(p, [v for v in p.context().names() if v not in variables]).values())


def is_inside(locus: Ideal, other: Ideal) -> bool:
    """Whether the first set lies in the second."""
    return all(vanishes(move(p, locus.ring), locus) for p in other.generators)


def largest(sets: Iterable[Ideal]) -> list[Ideal]:
    """Those that lie in no other, each once, in a fixed order."""
    found = sorted(map(in_order, sets), key=lambda locus: (len(locus.generators), key(locus)))
    return [found[j] for j in primes.minimal_among(found)]


def cut(
    locus: Ideal, equations: Iterable[Poly], engines: Engines, nonzero: Iterable[Poly] = ()
) -> list[Ideal]:
    """The components of the part of a locus on which the equations hold.

    Those are left out on which one of `nonzero` vanishes. These may hold further variables.
    """
    if left := [p for q in equations if (p := reduced(move(q, locus.ring), locus))]:
        space = Ideal(locus.variables, ())
        parts = largest(_split(space, [*locus.generators, *left], engines, set()))
    else:
        parts = [in_order(locus)]
    for p in nonzero:
        parts = [part for part in parts if not vanishes(p, part)]
    return parts


def _split(
    linear: Ideal, equations: Sequence[Poly], engines: Engines, seen: set[str]
) -> Iterator[Ideal]:
    """Loci with the same points as a linear one and some further equations.

    Most conditions on parameters are linear, or factor. Those need no engine.
    """
    left = {str(p): p for q in equations if (p := primitive(reduced(q, linear)))}
    if (state := f"{key(linear)}; {sorted(left)}") in seen or "1" in left:
        return
    seen.add(state)
    rest = sorted(left.values(), key=lambda p: (p.total_degree(), len(p), str(p)))
    if not rest:
        yield linear
    elif rest[0].total_degree() == 1:
        yield from _split(_with_equation(linear, rest[0]), rest[1:], engines, seen)
    elif choices := _choices(rest):
        for choice in choices:
            yield from _split(linear, choice, engines, seen)
    elif len(rest) == 1:
        yield _with_equation(linear, rest[0])
    else:
        yield from components(linear.plus(*rest), engines)


def _choices(equations: Sequence[Poly]) -> list[list[Poly]]:
    """Simpler systems whose zeros together are those of the equations, if one of them factors."""
    common = functools.reduce(Poly.gcd, equations)
    if len(equations) > 1 and not common.is_constant():
        return [[common], [p / common for p in equations]]
    for p in equations:
        factors = [factor for factor, _ in p.factor()[1]]
        if factors[0].total_degree() < p.total_degree():
            return [[factor, *(q for q in equations if q is not p)] for factor in factors]
    return []


def _with_equation(linear: Ideal, p: Poly) -> Ideal:
    """For a reduced and irreducible p. Its leading term shares no variable with the others'."""
    return Ideal.of(linear.variables, [*(q % p for q in linear.generators), p])


def components(ideal: Ideal, engines: Engines) -> list[Ideal]:
    """Those of any equations. An unknown that one of them gives outright is eliminated first."""
    if ideal.is_unit:
        return []
    unknowns = ideal.variables[::-1] if len(ideal.variables) > 1 else ()
    for p, name in itertools.product(sorted(ideal.generators, key=len), unknowns):
        if (value := solved_for(p, name)) is not None:
            others = (substitute(q, {name: value}, ideal.ring) for q in ideal.generators)
            smaller = Ideal.of([v for v in ideal.variables if v != name], others)
            found = components(smaller, engines)
            graphs = (Ideal.of(ideal.variables, [p, *prime.generators]) for prime in found)
            return [g if len(g.generators) == 1 else singular.groebner(g) for g in graphs]
    return [in_order(prime) for prime in prime_components(ideal, engines)]


def prime_components(ideal: Ideal, engines: Engines, eliminate: Sequence[str] = ()) -> list[Ideal]:
    """The minimal primes that the engines find once some variables are eliminated, in order."""
    if ideal.is_unit:
        return []
    if not ideal.generators:
        return [Ideal(tuple(v for v in ideal.variables if v not in eliminate), ())]
    found = [p for basis in engines.pieces(ideal, eliminate) for p in _primes(basis)]
    return sorted((found[j] for j in primes.minimal_among(found)), key=lambda p: str(p.generators))


def _primes(basis: Ideal) -> list[Ideal]:
    """It can take minutes to decompose what is prime, and moments to prove that it is.

    Both ways give the same primes, so the clock decides nothing here.
    """
    try:
        with capped(_PATIENCE):
            return primes.minimal_primes(basis)
    except OverBudget:
        return [basis] if primes.certify_prime(basis) else primes.minimal_primes(basis)


def is_linear(locus: Ideal) -> bool:
    """Whether all its equations are."""
    return all(p.total_degree() == 1 for p in locus.generators)


def projected(locus: Ideal, kept: Sequence[str], engines: Engines) -> Ideal:
    """The closure of the shadow of a locus on its last variables."""
    dropped = [name for name in locus.variables if name not in kept]
    places = range(len(dropped))
    upper = [p for p in locus.generators if any(p.degrees()[j] > 0 for j in places)]
    # If the other variables lead every equation that holds them, no consequence is free of them.
    if all(any(p.monomial(0)[j] for j in places) for p in upper):
        return in_order(Ideal.of(kept, (p for p in locus.generators if p not in upper)))
    return in_order(engines.groebner(locus, dropped))


def shadows(
    locus: Ideal, equations: Iterable[Poly], kept: Sequence[str], engines: Engines
) -> list[Ideal]:
    """The components of the closure of the shadow of a part of a locus."""
    return largest(projected(part, kept, engines) for part in cut(locus, equations, engines))


def is_prime(ideal: Ideal) -> bool:
    """True is a proof that the equations have one component over Q, and without multiplicity."""
    basis = singular.groebner(ideal)
    return not basis.is_unit and primes.certify_prime(basis)
