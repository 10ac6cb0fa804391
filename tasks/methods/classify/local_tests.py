"""The exact variational equations for a potential that is given by its factors.

They rule out whole strata before those are solved: all that have one model and hold one eigenvalue.
This is step 4 of docs/proofs/families.md.
"""

import itertools
from collections.abc import Iterable
from fractions import Fraction

from darboux.tasks.algebra import singular
from darboux.tasks.algebra.fields import NumberField
from darboux.tasks.algebra.ideals import Ideal
from darboux.tasks.algebra.polynomials import (
    Poly,
    from_coefficients,
    graded_ring,
    move,
    rational,
    remainder,
    variable,
)
from darboux.tasks.algebra.primes import minimal_primes
from darboux.tasks.dynamics.potentials import homogenised
from darboux.tasks.galois.variational.conditions import surviving_components
from darboux.tasks.galois.variational.expansions import Factors, LocalPotential, series_of
from darboux.tasks.galois.variational.linear import algebraic_solution
from darboux.tasks.methods.homogeneous.strata.equations import unknown_block_names
from darboux.tasks.methods.homogeneous.strata.models import Model

_LONGEST_SOLUTION = 4  # the degree of the polynomial f of the first variational equation


def cheap_eigenvalues(k: int, spectrum: Iterable[Fraction]) -> list[Fraction]:
    """Those at which the exact equations apply and are short, the shortest first."""
    # The degree of f is about √(2λ)/|k|, so a large eigenvalue needs no look at its f.
    small = {e for e in spectrum if e <= (k * (_LONGEST_SOLUTION + 2)) ** 2}
    costs = {e: found.f.degree() for e in small if (found := algebraic_solution(Fraction(k), e))}
    return sorted((e for e in costs if costs[e] <= _LONGEST_SOLUTION), key=lambda e: (costs[e], e))


def isotropic_powers(k: int, model: Model, y: Poly, i: Poly) -> Factors:
    """The powers of x + iy and x - iy in a potential of the model, on the line x = 1."""
    return [(1 + i * y, (k + model.k0) // 2), (1 - i * y, (k - model.kinf) // 2)]


def on_the_axis(block: Poly, root: Poly, y: Poly, i: Poly) -> Poly:
    """A block on the line x = 1, after the rotation that takes the point u = root to the x axis.

    There u is root·(1 + iy)/(1 - iy). The denominator is one of the `isotropic_powers`.
    """
    return homogenised(block, root * (1 + i * y), 1 - i * y, NumberField())


def may_be_integrable(k: int, model: Model, eigenvalue: Fraction) -> bool:
    """False is a proof that no potential of the model with this eigenvalue is integrable.

    With that Darboux point on the x axis, each block is a polynomial 1 + b·y + … on the line x = 1.
    Its coefficients are the unknowns.
    """
    names = unknown_block_names(model)
    ring = graded_ring("y", *itertools.chain(*(own[::-1] for own in names.values())), "unit")
    y, i = ring.gen(0), variable(ring, "unit")
    blocks = {
        m: from_coefficients([y**0, *(variable(ring, name) for name in own)], y)
        for m, own in names.items()
    }
    factors = [*isotropic_powers(k, model, y, i), *((block, m) for m, block in blocks.items())]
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
