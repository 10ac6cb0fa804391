"""The paper's own equations, Z1 | Z2,S in the variable z."""

from darboux.tasks.algebra import primes
from darboux.tasks.algebra.ideals import Ideal
from darboux.tasks.algebra.polynomials import coefficients, lex_ring, product, rational


def literal_equations(k, k0, degrees, allowed):
    """The G = z^k0·g of a model with Π(G) ≠ 0 for which Z1 divides Z2,S, on a slice across the
    rotations. Returns their ideal, its auxiliary variables, and g."""
    unknowns = [f"b{m}_{j}" for m, n in degrees.items() for j in range(n)]
    ring = lex_ring("z", *unknowns)
    z, *rest = ring.gens()
    named = dict(zip(unknowns, rest, strict=True))
    blocks = {
        m: z ** (2 * n) + sum(named[f"b{m}_{j}"] * z ** (2 * j) for j in range(n))
        for m, n in degrees.items()
    }
    p = product(blocks.values(), ring)
    z1 = k0 * p + z * sum(m * b.derivative("z") * (p / b) for m, b in blocks.items())
    g = product((b**m for m, b in blocks.items()), ring)
    second = (
        k0 * (k0 - 1) * g
        + 2 * k0 * z * g.derivative("z")
        + z**2 * g.derivative("z").derivative("z")
    )
    z2 = ring.constant(1)
    for eigenvalue in allowed:
        factor = g * rational(k - eigenvalue) - second
        z2 = z2 * (factor / factor.gcd(g)) % z1
    slice_ = Ideal.of(unknowns, [*coefficients(z2, "z"), rest[0] - 1])
    discriminant = p.deflate([2] + [1] * len(unknowns)).discriminant("z")
    return *primes.inverting(slice_, p.subs({"z": 0}), discriminant), g
