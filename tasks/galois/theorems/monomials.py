"""The monomials V = c·(x + iy)^a·(x - iy)^b, for all integers a and b.

Each has either an integral or an obstruction. The steps named here are those of
docs/proofs/monomials.md.
"""

from fractions import Fraction

from darboux.tasks.galois.theorems.rulings import Ruling

MONOMIAL_MOMENTA = 4  # the highest degree in the momenta of an integral in the theorem's table


def exponents(k: int, k0: int) -> tuple[int, int]:
    """The a and b with r^k·z^k0 = (x + iy)^a·(x - iy)^b."""
    if (k + k0) % 2:
        raise ValueError(f"r^{k}·z^{k0} is not rational in x and y")
    return (k + k0) // 2, (k - k0) // 2


def written(a: int, b: int) -> str:
    """The monomial as a user would type it."""
    return f"(x + I y)^{a} (x - I y)^{b}"


def monomial_obstruction(a: int, b: int) -> Ruling | None:
    """The ruling on c·(x + iy)^a·(x - iy)^b for c ≠ 0. None if it is integrable."""
    if (order := obstruction_order(a, b)) is None:
        return None
    return Ruling(
        "monomials",
        "not integrable",
        f"it is the monomial {written(a, b)}, where the expansion of an integral in the energy "
        f"fails at order {order}",
    )


def obstruction_order(a: int, b: int) -> int | None:
    """The power of the energy at which the expansion of a second integral is proved to fail.

    It is None exactly if the monomial is integrable.
    """
    if a == b or 0 in (a, b):
        return None
    if -1 in (a, b):
        return 1  # step 1
    alpha, beta = Fraction(-a, a + 1), Fraction(-b, b + 1)
    if 1 in (a, b) or not _is_inexact(alpha, beta):
        return None
    if _is_inexact(2 * alpha + 1, 2 * beta):
        return 2  # step 5
    if _third_residue(alpha, beta) or _third_residue(beta, alpha):
        return 3  # step 6
    return None


def _is_inexact(p: Fraction, q: Fraction) -> bool:
    """Whether the lemma on exact forms denies t^p·(1 - t)^q an algebraic primitive."""
    if integers := [n for n in (p, q) if n.denominator == 1]:
        return max(integers) < 0
    return (p + q).denominator > 1 or p + q > -2


def _third_residue(alpha: Fraction, beta: Fraction) -> Fraction:
    """The residue at t = 0 of (3β + 1)·t²·g³ - (α - β)·g·U.

    Here g = t^α·(1 - t)^β, and U is the algebraic primitive of t·g². Both products are t^(3α + 2)
    times a power series, so the residue is the coefficient n = -3α - 3 of those series.
    """
    if (3 * alpha).denominator > 1 or alpha > -1:
        return Fraction(0)
    n = int(-3 * alpha - 3)
    primitive = [_taylor(2 * beta, j) / (2 * alpha + 2 + j) for j in range(n + 1)]
    product = sum(u * _taylor(beta, n - j) for j, u in enumerate(primitive))
    return (3 * beta + 1) * _taylor(3 * beta, n) - (alpha - beta) * product


def _taylor(exponent: Fraction, n: int) -> Fraction:
    """The coefficient of t^n in (1 - t)^exponent."""
    value = Fraction(1)
    for j in range(n):
        value *= (j - exponent) / (j + 1)
    return value
