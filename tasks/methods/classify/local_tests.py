"""The exact variational equations for a potential that is given by its factors.

They rule out whole strata before those are solved: all that have one model and hold one eigenvalue.
This is step 4 of docs/proofs/families.md.
"""

import itertools
from collections.abc import Iterable, Sequence
from fractions import Fraction

from darboux.tasks.algebra import singular
from darboux.tasks.algebra.ideals import Ideal
from darboux.tasks.algebra.polynomials import (
    Poly,
    coefficients,
    from_coefficients,
    graded_ring,
    move,
    numbered,
    rational,
    remainder,
    variable,
)
from darboux.tasks.algebra.primes import minimal_primes
from darboux.tasks.galois.variational.conditions import surviving_components
from darboux.tasks.galois.variational.expansions import LocalPotential, series_at
from darboux.tasks.galois.variational.linear import algebraic_solution
from darboux.tasks.methods.homogeneous.strata.models import Model

Factors = Sequence[tuple[Poly, int]]  # polynomials in y that begin with 1, with their exponents

_LONGEST_SOLUTION = 4  # the degree of the polynomial f of the first variational equation


def cheap_eigenvalues(k: int, spectrum: Iterable[Fraction]) -> list[Fraction]:
    """Those at which the exact equations apply and are short, the shortest first."""
    # The degree of f is about √(2λ)/|k|, so a large eigenvalue needs no look at its f.
    small = {e for e in spectrum if e <= (k * (_LONGEST_SOLUTION + 2)) ** 2}
    costs = {e: found.f.degree() for e in small if (found := algebraic_solution(Fraction(k), e))}
    return sorted((e for e in costs if costs[e] <= _LONGEST_SOLUTION), key=lambda e: (costs[e], e))


def isotropic_factors(k: int, model: Model, y: Poly, i: Poly) -> Factors:
    """The powers of x + iy and x - iy in a potential of the model, on the line x = 1."""
    return [(1 + i * y, (k + model.k0) // 2), (1 - i * y, (k - model.kinf) // 2)]


def series_of(factors: Factors, basis: Ideal, order: int) -> list[Poly]:
    """The coefficients of 1, y, …, y^order in the product, modulo a Gröbner basis.

    The factors are in the ring of y and the variables of the basis, ordered by degree.
    """
    ring = graded_ring("y", *basis.variables)
    relations, y = [move(p, ring) for p in basis.generators], ring.gen(0)

    def side(sign: int) -> list[Poly]:
        total = y**0
        for factor, exponent in factors:
            for _ in range(sign * exponent):
                total = remainder(total * factor % y ** (order + 1), relations)
        return [move(c, basis.ring) for c in coefficients(total, "y")]

    return series_at(side(1), side(-1), basis.ring.constant(1), order, basis.generators)


def may_be_integrable(k: int, model: Model, eigenvalue: Fraction) -> bool:
    """False is a proof that no potential of the model with this eigenvalue is integrable.

    With that Darboux point on the x axis, each block is a polynomial 1 + b·y + … on the line x = 1.
    Its coefficients are the unknowns.
    """
    names = {m: numbered(f"b{j}_", n) for j, (m, n) in enumerate(model.block_degrees.items())}
    ring = graded_ring("y", *itertools.chain(*(own[::-1] for own in names.values())), "unit")
    y, i = ring.gen(0), variable(ring, "unit")
    blocks = {
        m: from_coefficients([y**0, *(variable(ring, name) for name in own)], y)
        for m, own in names.items()
    }
    factors = [*isotropic_factors(k, model, y, i), *((block, m) for m, block in blocks.items())]
    # Where one of these vanishes, two roots have met, and the potential has another model.
    walls = [
        p.resultant(q, "y") for p, q in itertools.combinations([*blocks.values(), 1 + y**2], 2)
    ]
    walls += [block.discriminant("y") for m, block in blocks.items() if len(names[m]) > 1]

    def has_model(prime: Ideal) -> bool:
        return all(remainder(move(wall, prime.ring), prime.generators) for wall in walls)

    everywhere = Ideal.of(ring.names()[1:], [i**2 + 1])
    _, slope, half = series_of(factors, everywhere, 2)
    left = minimal_primes(
        singular.groebner(everywhere.plus(slope, half - rational(eigenvalue / 2)))
    )
    for order in range(3, len(model.multiplicities) + 4):
        left = [
            smaller
            for prime in left
            for smaller in surviving_components(
                LocalPotential.of_series(k, series_of(factors, prime, order)), prime, [order]
            )
            if has_model(smaller)
        ]
    return bool(left)
