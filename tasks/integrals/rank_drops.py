"""The equations of `jets` with the parameters as symbols, and where their rank may drop.

This is step 5 of docs/proofs/search.md.
"""

import itertools
import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass

from darboux.tasks.algebra import singular
from darboux.tasks.algebra.ideals import Ideal
from darboux.tasks.algebra.loci import Remainders
from darboux.tasks.algebra.polynomials import (
    Poly,
    exact_root,
    graded_ring,
    move,
    numbered,
    product,
    substitute,
    variable,
    without_content,
)
from darboux.tasks.algebra.rank_drops import LocusMatrix, probable_rank_drops, rows_of
from darboux.tasks.dynamics.hamiltonians import Hamiltonian
from darboux.tasks.integrals.expansions import RootAtPoint, TaylorExpansion
from darboux.tasks.integrals.jets import JetEquations

_REACH = 13  # of the coordinates of a base point
_MOST_TERMS = 300_000  # in all the series together, which bounds the memory
# Singular is too slow on a matrix that has more terms than this, and whose entries have a degree
# with more monomials than this.
_LARGE_MATRIX, _MANY_MONOMIALS = 2_000, 10_000


class TooLarge(Exception):
    """The search for special members has reached a bound on its size, which no machine changes."""


@dataclass(frozen=True)
class BasePoint:
    """A point with whole coordinates, and the values there of the roots and of some inverses.

    A value that is not rational is a new variable, which a relation of `ideal` defines.
    """

    place: Mapping[str, int]
    roots: list[RootAtPoint]
    denominator: Poly  # without its factor that holds parameters only
    inverse: Poly
    ideal: Ideal
    blind: list[Ideal]  # the members for which the point is a pole or a branch point


def base_points(hamiltonian: Hamiltonian, prime: Ideal, is_polynomial: bool) -> Iterator[BasePoint]:
    """The simplest first. The potential must be restricted to the prime."""
    if is_polynomial:
        places = [(0,) * hamiltonian.dimension]
    else:
        places = list(itertools.permutations(range(1, _REACH), hamiltonian.dimension))
    points = (_base_point(hamiltonian, prime, place) for place in sorted(places, key=sum))
    return iter(sorted(filter(None, points), key=lambda point: len(point.ideal.variables)))


def _base_point(hamiltonian: Hamiltonian, prime: Ideal, place: tuple[int, ...]) -> BasePoint | None:
    symbols = numbered("t", 2 * len(hamiltonian.roots) + 1)
    ring, unused = graded_ring(*symbols, *prime.variables), iter(symbols)
    remainder = Remainders(prime.variables, prime.generators)
    values = {q: ring.constant(c) for q, c in zip(hamiltonian.coordinates, place, strict=True)}
    relations, zeros, roots = list[Poly](), list[list[Poly]](), []

    def inverse(value: Poly) -> Poly:
        if value.is_constant():
            return 1 / value
        symbol = variable(ring, next(unused))
        zeros.append([*relations, value])
        relations.append(symbol * value - 1)
        return symbol

    for name, root in zip(hamiltonian.root_names, hamiltonian.roots, strict=True):
        if (value := remainder(substitute(root.radicand, values, ring))).is_zero():
            return None
        if not value.is_constant() or (number := exact_root(value, root.index)) is None:
            values[name] = variable(ring, next(unused))
            relations.append(values[name] ** root.index - value)
        else:
            values[name] = number
        roots.append(RootAtPoint(name, root.index, root.radicand, values[name], inverse(value)))
    denominator = without_content(hamiltonian.denominator, *hamiltonian.coordinates)
    if (value := remainder(substitute(denominator, values, ring))).is_zero():
        return None
    below = inverse(value)
    wider = Ideal.of((*symbols[: len(relations)], *prime.variables), prime.generators)
    ideal, blind = wider.plus(*relations), [wider.plus(*equations) for equations in zeros]
    where = dict(zip(hamiltonian.coordinates, place, strict=True))
    return BasePoint(where, roots, denominator, below, ideal, blind)


def jet_rank_drops(
    hamiltonian: Hamiltonian,
    prime: Ideal,
    point: BasePoint,
    momenta: int,
    orders: int,
    known: Sequence[Ideal],
) -> tuple[list[Ideal], int]:
    """Where the equations up to an order may lose rank, off the known primes; and their nullity."""
    basis = point.ideal
    if point.blind or any(not root.value.is_constant() for root in point.roots):
        basis = singular.groebner(basis)
    remainder = Remainders(basis.variables, basis.generators)
    equations = _equations(hamiltonian, point, remainder, momenta)
    jets = dict(enumerate(u for d in equations.degrees[::-1] for u in equations.unknowns(d)))
    matrix = LocusMatrix([], jets, basis)
    for order in range(orders + 1):
        left = {j: equations.advance(jet, order) for j, jet in jets.items()}
        matrix = LocusMatrix([*matrix.rows, *rows_of(left, basis)], jets, basis)
        for j, row in matrix.solved:
            jet = jets.pop(j)
            for i in (i for i in row if i != j):
                factor = -move(row[i], equations.ring)
                jets[i] = equations.combination({0: 1, 1: factor}, [jets[i], jet])
            if sum(len(part) for jet in jets.values() for part in jet.values()) > _MOST_TERMS:
                raise TooLarge
    entries = [p for row in matrix.rows for p in row.values()]
    highest = max((int(p.total_degree()) for p in entries), default=0)
    monomials = math.comb(highest + len(basis.variables), highest)
    if sum(map(len, entries)) > _LARGE_MATRIX and monomials > _MANY_MONOMIALS:
        raise TooLarge
    symbols = len(basis.variables) - len(prime.variables)
    if (found := probable_rank_drops(matrix, symbols, known)) is None:
        raise TooLarge
    drops, nullity = found
    return [prime.plus(*drop) for drop in drops], nullity


def _equations(
    hamiltonian: Hamiltonian, point: BasePoint, remainder: Remainders, momenta: int
) -> JetEquations:
    velocities = numbered("v", hamiltonian.dimension)
    phase = (*hamiltonian.root_names, *velocities, *hamiltonian.coordinates)
    ring = graded_ring(*phase, *point.ideal.variables)
    roots = [
        RootAtPoint(r.name, r.index, *(move(p, ring) for p in (r.radicand, r.value, r.inverse)))
        for r in point.roots
    ]
    # A common factor of the force changes the unit of time only.
    masses = [(move(above, ring), move(below, ring)) for above, below in hamiltonian.masses]
    common = product((above for above, _ in masses), ring)
    weights = [common / above * below for above, below in masses]
    weights = [w / weights[0].gcd(weights[-1]) for w in weights] if len(weights) == 2 else weights
    parts = (move(p, ring) for p in (hamiltonian.numerator, point.denominator, point.inverse))
    numerator, denominator, inverse = parts
    force = TaylorExpansion(point.place, roots, remainder).force(
        numerator, denominator, inverse, weights
    )
    return JetEquations(ring, velocities, hamiltonian.coordinates, force, remainder, momenta)
