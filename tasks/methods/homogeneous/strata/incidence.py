"""The equations which say that a member of a family has given blocks."""

from collections.abc import Iterator, Mapping, Sequence

from darboux.tasks.algebra.ideals import Ideal
from darboux.tasks.algebra.polynomials import (
    Poly,
    coefficients,
    degree,
    from_coefficients,
    lex_ring,
    move,
    numbered,
    product,
    substitute,
    variable,
)
from darboux.tasks.algebra.primes import inverting
from darboux.tasks.methods.homogeneous.strata.polar import Family


def incidence_systems(
    family: Family, k0: int, blocks: Mapping[int, Poly], unknowns: Ideal, units: Sequence[Poly]
) -> Iterator[Ideal]:
    """F = w·z^k0·∏ B_m^m with w ≠ 0, as one ideal for each degree of what cancels in N/M.

    The blocks are non-degenerate, so the fraction A/B that they make is in lowest terms, and
    N/M = w·A/B says that M = B·C and N = w·A·C for a polynomial C that is not zero. `unknowns`
    holds the variables of the blocks with their relations.
    """
    excess = (k0 - family.shift) // 2
    degrees = [
        max(sign * excess, 0)
        + sum(sign * m * degree(b, "u") for m, b in blocks.items() if sign * m > 0)
        for sign in (1, -1)
    ]
    room = min(
        degree(family.numerator, "u") - degrees[0], degree(family.denominator, "u") - degrees[1]
    )
    own = [v for v in unknowns.variables if v not in family.field.names]
    for size in range(room + 1):
        cofactor = numbered("c", size + 1)
        ring = family.field.ring("u", "w", *cofactor, *own, *family.potential.parameters)
        u, w = ring.gens()[:2]
        common = from_coefficients([variable(ring, c) for c in cofactor], u)
        equations = [*unknowns.generators, *family.field.relations]
        for sign, side, scale in ((1, family.numerator, w), (-1, family.denominator, 1)):
            powers = (move(b, ring) ** (sign * m) for m, b in blocks.items() if sign * m > 0)
            model = scale * u ** max(sign * excess, 0) * product(powers, ring) * common
            equations += coefficients(move(side, ring) - model, "u")
        unit = product([w, variable(ring, cofactor[-1]), *(move(p, ring) for p in units)], ring)
        yield inverting(Ideal.of(ring.names()[1:], equations), unit)[0]


def rotation_systems(
    family: Family, k0: int, blocks: Mapping[int, Poly], unknowns: Ideal
) -> Iterator[Ideal]:
    """The same for the members that are any rotation of such an F."""
    ring = lex_ring("u", "rotation", *unknowns.variables)
    u, rotation = ring.gens()[:2]
    turned = {m: substitute(block, {"u": rotation * u}, ring) for m, block in blocks.items()}
    unknowns = Ideal.of(ring.names()[1:], unknowns.generators)
    return incidence_systems(family, k0, turned, unknowns, [rotation])
