"""The jet of the return map along a Darboux orbit, in ball arithmetic.

On the level H = 1, take τ = log z from the Darboux point, w = p_r/√2 and Π = i·p_θ/(√2·r). With
σ = 1 - w² and L(τ) = zF'/F, the orbits are those of

    (kσ + (k+2)Π²) ∂/∂w  -  2Π ∂/∂τ  +  (2wΠ - (σ + Π²)L) ∂/∂Π.

A polynomial φ in τ and Π, modulo higher degrees, is constant on them when

    (kσ + N) φ' = (σA + wB + C) φ

for the constant matrices below. N is nilpotent, so the only singular points are w = ±1.

The n-jet of a map is its Taylor polynomial of degree n. See docs/proofs/monodromy.md.
"""

import functools
import math
from collections.abc import Sequence
from dataclasses import dataclass

from flint import acb, acb_mat, arb, ctx

# Once round w = 1, anticlockwise, in dyadic steps of about a quarter of the distance to ±1.
_ROUND = [1, 1 + 0.25j, 0.875 + 0.5j, 0.6875 + 0.6875j, 0.5 + 0.875j, 0.25 + 1j]
_LOOP = [1 - 1j**quarter * complex(corner) for quarter in range(4) for corner in _ROUND] + [0j]


def monomials(order: int) -> list[tuple[int, int]]:
    """The exponents of τ and Π, by degree.

    >>> monomials(2)
    [(1, 0), (0, 1), (2, 0), (1, 1), (0, 2)]
    """
    return [(n - j, j) for n in range(1, order + 1) for j in range(n + 1)]


@dataclass(frozen=True)
class _Equation:
    k: int
    order: int
    n: acb_mat
    a: acb_mat
    b: acb_mat
    c: acb_mat

    @functools.cached_property
    def norms(self) -> list[arb]:
        return [norm(matrix) for matrix in (self.n, self.a, self.b, self.c)]


def _equation(k: int, series: Sequence[acb], order: int) -> _Equation:
    """`series` holds the coefficients of τ, τ², … in L.

    τ and Π are first scaled by powers of two. That changes no commutator's vanishing, and keeps the
    norms small on which the bounds depend.
    """
    sizes = [float(abs(c).upper().log()) if c != 0 else -math.inf for c in series]
    slope = max(sizes[0], 0.0)
    shrink = max([slope / 2, *((size - slope) / j for j, size in enumerate(sizes) if j)]) + 1
    x, y = (arb(2) ** round(size / math.log(2)) for size in (-shrink, slope / 2 - shrink))
    position = {m: j for j, m in enumerate(monomials(order))}
    n, a, b, c = (acb_mat(len(position), len(position)) for _ in range(4))

    def add(matrix: acb_mat, row: tuple[int, int], column: int, value: acb) -> None:
        if row in position:
            matrix[position[row], column] += value

    for (i, j), column in position.items():
        add(n, (i, j + 2), column, acb((k + 2) * y * y))
        add(b, (i, j), column, acb(-2 * j))
        add(c, (i - 1, j + 1), column, acb(2 * i * y / x))
        for power, coefficient in enumerate(series[:order], 1):
            term = j * coefficient * x**power / y
            add(a, (i + power, j - 1), column, term)
            add(c, (i + power, j + 1), column, term * y * y)
    return _Equation(k, order, n, a, b, c)


def norm(matrix: acb_mat) -> arb:
    """An upper bound on the largest sum of a column."""
    columns = matrix.transpose().tolist()
    return max(sum((abs(entry) for entry in column), arb(0)).upper() for column in columns)


def _step(equation: _Equation, start: complex, end: complex) -> acb_mat:
    """The values at `end` of the solutions that are τ and Π at `start`, by a Taylor polynomial p.

    In ξ = (w - start)/h, p satisfies the equation up to a residual of three terms, which the
    recurrence gives. By Grönwall's lemma the error on 0 ≤ ξ ≤ 1 is then at most
    exp(K|h|)·‖Q⁻¹‖·‖Q(start)‖ times their sum, with Q = kσ + N and K a bound on the matrix
    of the equation.
    """
    k, w, h = equation.k, acb(start), acb(end) - acb(start)
    size, sigma = equation.n.nrows(), 1 - w * w
    leading = unit_columns(size, size) * (k * sigma) + equation.n
    inverse = leading.inv()  # it is applied last, so that these three stay sparse
    now = (equation.a * sigma + equation.b * w + equation.c) * h
    last = (equation.b - equation.a * (2 * w)) * (h * h)
    earlier = equation.a * -(h**3)
    slope, bend = 2 * k * w * h, k * h * h  # exact, since the corners of the loop are dyadic

    def following(m: int, terms: Sequence[acb_mat]) -> acb_mat:
        """The term of degree m + 1, from those of degree m, m - 1 and m - 2."""
        shifted = terms[0] * (m * slope) + terms[1] * ((m - 1) * bend)
        return inverse * (now * terms[0] + last * terms[1] + earlier * terms[2] + shifted) / (m + 1)

    amplification = _amplification(equation, w, abs(h)) * norm(leading)
    small = arb(2) ** (-2 * ctx.prec // 3) / amplification
    total = unit_columns(size, 2)
    zero, m = total * 0, 0
    terms = (total, zero, zero)
    while m < 3 or m % 8 or (norm(terms[0].mid()) > small and m < 8 * ctx.prec):
        terms, m = (following(m, terms), *terms[:2]), m + 1
        total += terms[0]
    residual = sum((norm(following(m + j, (*[zero] * j, *terms))) for j in range(3)), arb(0))
    tail = (amplification * residual).upper()
    return total + acb_mat(size, 2, [acb(arb(0, tail), arb(0, tail))] * (2 * size))


def _amplification(equation: _Equation, w: acb, reach: arb) -> arb:
    """exp(K·reach)·‖Q⁻¹‖, within `reach` of w."""
    distances = (abs(w - 1) - reach, abs(w + 1) - reach)
    if not all(distance > 0 for distance in distances):
        raise ValueError("the step reaches a singular point")
    least, k = distances[0] * distances[1], abs(equation.k)  # |σ| is no less
    n, a, b, c = equation.norms
    ratio = n / (k * least)
    series = sum((ratio**j for j in range(equation.order // 2 + 1)), arb(0))  # N is nilpotent
    rest = (abs(w) + reach) * b + c
    bound = series / k * (a + rest / least)
    return (bound * reach).exp() * series / (k * least)


def unit_columns(rows: int, count: int) -> acb_mat:
    """The first columns of the identity."""
    return acb_mat([[int(i == j) for j in range(count)] for i in range(rows)])


def loop_round_one(k: int, series: Sequence[acb], order: int) -> acb_mat:
    """The action of the loop a on polynomials in τ and Π, at the working precision.

    The loop goes once round w = 1. `series` holds the coefficients of τ, τ², … in L, and the basis
    of the matrix is `monomials(order)`.
    """
    equation, basis = _equation(k, series, order), monomials(order)

    def along(corners: Sequence[complex]) -> acb_mat:
        """By halves, since balls grow far more in a product that is taken step after step."""
        if len(corners) == 2:
            return _step(equation, *corners)
        middle = len(corners) // 2
        return _substitution(along(corners[middle:]), basis) * along(corners[: middle + 1])

    return _substitution(along(_LOOP), basis)


def _substitution(values: acb_mat, basis: Sequence[tuple[int, int]]) -> acb_mat:
    """A product of first integrals is one, so the images of τ and Π give all the others."""
    columns = values.transpose().tolist()
    factors = [_multiplication(column, basis) for column in columns]
    images = {m: acb_mat(len(basis), 1, column) for m, column in zip(basis, columns, strict=False)}
    for i, j in basis[2:]:
        images[i, j] = factors[0] * images[i - 1, j] if i else factors[1] * images[i, j - 1]
    return acb_mat([images[m].entries() for m in basis]).transpose()


def _multiplication(factor: Sequence[acb], basis: Sequence[tuple[int, int]]) -> acb_mat:
    by_monomial = dict(zip(basis, factor, strict=True))
    return acb_mat([[by_monomial.get((i - p, j - q), 0) for p, q in basis] for i, j in basis])


def reflection(order: int) -> acb_mat:
    """The loop b: the symmetry (w, Π) → (-w, -Π), on the section w = 0."""
    basis = monomials(order)
    return acb_mat([[(-1) ** m[1] * (m == other) for other in basis] for m in basis])
