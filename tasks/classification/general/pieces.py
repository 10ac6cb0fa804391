"""Irreducible sets of parameters, each as the reduced degrevlex basis of its prime ideal.

Most of them have linear equations. Those are solved here, and only the others go to Singular.
"""

import itertools
from collections.abc import Iterable, Sequence

from darboux.tasks.algebra import primes, singular
from darboux.tasks.algebra.engines import Engines
from darboux.tasks.algebra.ideals import Ideal
from darboux.tasks.algebra.polynomials import (
    Poly,
    coefficients,
    graded_ring,
    move,
    primitive,
    remainder,
    substitute,
)
from darboux.tasks.algebra.programs import OverBudget, capped

_PATIENCE = 1.0  # processor seconds


def reduced(p: Poly, piece: Ideal) -> Poly:
    """The normal form of p on a piece, in the ring of p. That may have further variables."""
    if not piece.generators:
        return p
    others = [name for name in p.context().names() if name not in piece.variables]
    ring = graded_ring(*others, *piece.variables)
    relations = [move(relation, ring) for relation in piece.generators]
    return move(remainder(move(p, ring), relations), p.context())


def vanishes(p: Poly, piece: Ideal) -> bool:
    """Whether p is zero at every point of the piece."""
    return reduced(p, piece).is_zero()


def is_inside(piece: Ideal, other: Ideal) -> bool:
    """Whether the first set lies in the second."""
    return all(vanishes(move(p, piece.ring), piece) for p in other.generators)


def dimension(piece: Ideal) -> int:
    """The number of its free parameters."""
    leads = [p.monomial(0) for p in piece.generators]
    if all(sum(map(bool, lead)) == 1 for lead in leads):  # powers of different variables
        return len(piece.variables) - len(leads)
    return primes.dimension(piece)


def widened(piece: Ideal, *names: str) -> Ideal:
    """The same equations, with further variables."""
    return Ideal.of((*names, *piece.variables), piece.generators)


def largest(pieces: Iterable[Ideal]) -> list[Ideal]:
    """Those that lie in no other, each once, in a fixed order."""
    kept: list[Ideal] = []
    for piece in sorted(map(_sorted, pieces), key=lambda p: (len(p.generators), str(p.generators))):
        if not any(is_inside(piece, other) for other in kept):
            kept = [other for other in kept if not is_inside(other, piece)] + [piece]
    return kept


def cut(piece: Ideal, equations: Iterable[Poly], engines: Engines) -> list[Ideal]:
    """The components of the part of a piece on which the equations hold."""
    return largest(_cut(piece, [move(p, piece.ring) for p in equations], engines))


def _cut(piece: Ideal, equations: Sequence[Poly], engines: Engines) -> list[Ideal]:
    left = {str(p): p for q in equations if (p := primitive(remainder(q, piece.generators)))}
    rest = sorted(left.values(), key=lambda p: (p.total_degree(), len(p), str(p)))
    if not rest:
        return [piece]
    if rest[0].is_constant():
        return []
    for p in rest:
        if (factors := [f for f, _ in p.factor()[1]]) and factors[
            0
        ].total_degree() < p.total_degree():
            others = [q for q in rest if q is not p]
            return [part for f in factors for part in _cut(piece, [f, *others], engines)]
        if p.total_degree() == 1 and is_linear(piece):
            return _cut(_with_equation(piece, p), rest, engines)
    if len(rest) == 1 and is_linear(piece):
        return [_with_equation(piece, rest[0])]
    return components(piece.plus(*rest), engines)


def components(ideal: Ideal, engines: Engines) -> list[Ideal]:
    """Those of any equations. An unknown that one of them gives outright is eliminated first."""
    if ideal.is_unit:
        return []
    unknowns = ideal.variables[::-1] if len(ideal.variables) > 1 else ()
    for p, name in itertools.product(sorted(ideal.generators, key=len), unknowns):
        if len(row := coefficients(p, name)) == 2 and row[1].is_constant():
            change = {name: -row[0] / row[1]}
            others = (substitute(q, change, ideal.ring) for q in ideal.generators)
            smaller = Ideal.of([v for v in ideal.variables if v != name], others)
            found = components(smaller, engines)
            graphs = (Ideal.of(ideal.variables, [p, *prime.generators]) for prime in found)
            return [g if len(g.generators) == 1 else singular.groebner(g) for g in graphs]
    if not ideal.generators:
        return [ideal]
    return largest(prime for basis in engines.pieces(ideal) for prime in _primes(basis))


def _primes(basis: Ideal) -> list[Ideal]:
    """It can take minutes to decompose what is prime, and moments to prove that it is.

    Both ways give the same primes, so the clock decides nothing here.
    """
    try:
        with capped(_PATIENCE):
            return primes.minimal_primes(basis)
    except OverBudget:
        return [basis] if primes.certify_prime(basis) else primes.minimal_primes(basis)


def is_linear(piece: Ideal) -> bool:
    """Whether all its equations are."""
    return all(p.total_degree() == 1 for p in piece.generators)


def _with_equation(linear: Ideal, p: Poly) -> Ideal:
    """For a reduced and irreducible p. Its leading term shares no variable with the others'."""
    return Ideal.of(linear.variables, [*(q % p for q in linear.generators), p])


def _sorted(piece: Ideal) -> Ideal:
    ordered = sorted(piece.generators, key=lambda p: (p.total_degree(), str(p)))
    return Ideal(piece.variables, tuple(ordered))


def projected(piece: Ideal, kept: Sequence[str], engines: Engines) -> Ideal:
    """The closure of a piece's shadow on its last variables."""
    dropped = [name for name in piece.variables if name not in kept]
    places = range(len(dropped))
    upper = [p for p in piece.generators if any(p.degrees()[j] > 0 for j in places)]
    # If the other variables lead every equation that holds them, no consequence is free of them.
    if all(any(p.monomial(0)[j] for j in places) for p in upper):
        return _sorted(Ideal.of(kept, (p for p in piece.generators if p not in upper)))
    return _sorted(engines.groebner(piece, dropped))


def shadows(
    piece: Ideal, equations: Iterable[Poly], kept: Sequence[str], engines: Engines
) -> list[Ideal]:
    """The components of the closure of the shadow of a part of a piece."""
    return largest(projected(part, kept, engines) for part in cut(piece, equations, engines))


def is_prime(ideal: Ideal) -> bool:
    """True is a proof that the equations have one component over Q, and without multiplicity."""
    basis = singular.groebner(ideal)
    return not basis.is_unit and primes.certify_prime(basis)
