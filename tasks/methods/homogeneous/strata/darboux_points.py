"""The polynomial D whose roots are the Darboux points.

A Darboux point is a direction in which the force is radial. There the polar form F has a critical
point, and so its logarithmic derivative L = zF'/F vanishes.
"""

from collections.abc import Iterable
from fractions import Fraction

from darboux.tasks.algebra.polynomials import Poly, Ring, rational


def log_derivative(
    constant: int | Fraction, factors: Iterable[tuple[int | Fraction, Poly]], ring: Ring
) -> tuple[Poly, Poly]:
    """The numerator and the denominator of constant + u·Σ weight·f'/f, for pairs (weight, f).

    u is the first variable of the ring. The denominator is the product of the f.
    """
    above, below = ring.constant(rational(Fraction(constant))), ring.constant(1)
    for weight, f in factors:
        above = above * f + ring.gen(0) * f.derivative(0) * below * rational(Fraction(weight))
        below = below * f
    return above, below


def darboux_polynomial(
    k0: int, blocks: Iterable[tuple[int, Poly]], ring: Ring
) -> tuple[Poly, Poly]:
    """D and P with L = D/P, for F = z^k0·∏ B(u)^m given by its pairs (m, B), and u = z².

    P is the product of the B. At a root of D, the Hessian has the eigenvalue λ = k - 2u·D'/P.

    These are the paper's Definition 2 and Proposition 3, and D is its Z1 (Definition 7), all in u.
    For F = z⁻³·(u + 1), the one Darboux point is u = -3:

    >>> from darboux.tasks.algebra.polynomials import lex_ring
    >>> ring = lex_ring("u")
    >>> darboux_polynomial(-3, [(1, ring.gen(0) + 1)], ring)
    (-u - 3, u + 1)
    """
    return log_derivative(k0, ((2 * m, block) for m, block in blocks), ring)
