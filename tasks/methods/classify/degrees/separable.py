"""The potentials x^k·S(y/x), for a power series S, that have an integral quadratic in the momenta.

Let T be a quadratic form in the momenta that commutes with free motion. Then T + U(x, y) is an
integral for some U exactly if the force term Σ ∂T/∂p·∂V/∂q is the derivative of a function along
free motion: the Bertrand-Darboux equation, which is linear in V. See step 4 of
docs/proofs/every-degree.md.
"""

from collections import defaultdict
from collections.abc import Iterator
from fractions import Fraction

from flint import fmpq, fmpq_poly

from darboux.tasks.algebra.polynomials import Poly, Ring, lex_ring, rational
from darboux.tasks.integrals.frames import PHASE

_Equation = dict[int, dict[int, fmpq]]  # by power of y, the factor of each coefficient of S


def kinetic_parts(ring: Ring) -> list[tuple[Poly, Poly]]:
    """For the degrees 0, 1 and 2 in x and y, a basis of the forms T, modulo px² + py².

    The ring begins with `PHASE`. The degree 2 has one form, so its pair begins with zero.
    """
    px, py, x, y = ring.gens()[:4]
    turning = x * py - y * px
    return [(px * py, py**2), (turning * px, turning * py), (0 * x, turning**2)]


def separable_series(k: int, eigenvalue: Fraction) -> Iterator[list[fmpq_poly]]:
    """Each S = 1 + λ·y²/2 + … that solves the equation, up to y^(2|k| + 2).

    The coefficients are polynomials in one free symbol, and for each of its values the series goes
    on to a solution. The symbol is a parameter of T, or a coefficient that is left free.
    """
    length, one, symbol = 2 * abs(k) + 3, fmpq_poly(1), fmpq_poly([0, 1])
    for first, second in kinetic_parts(lex_ring(*PHASE)):
        pencils = [[(first, one), (second, symbol)]] if not first.is_zero() else []
        for pencil in [*pencils, [(second, one)]]:
            start = _solve(k, pencil, 3)
            matches = start is not None and start[2] == rational(eigenvalue / 2)
            if matches and (series := _solve(k, pencil, length)):
                yield series


def _solve(k: int, pencil: list[tuple[Poly, fmpq_poly]], length: int) -> list[fmpq_poly] | None:
    """The first coefficients of the solution 1 + 0·y + …, for T = Σ weight·form.

    The first form of the pencil decides which power of y gives each new coefficient.
    """
    lag = 2 if len(pencil) > 1 else 1
    equations = [(_equation(k, form, length), weight) for form, weight in pencil]
    series = [fmpq_poly(1)]
    for n in range(1, length):
        rest = fmpq_poly(0)
        for equation, weight in equations:
            rest += weight * sum(c * series[j] for j, c in equation[n - lag].items() if j < n)
        factor = equations[0][0][n - lag].get(n, 0)
        if factor != 0 and n > 1:
            series.append(-rest / factor)
        elif rest.is_zero():
            series.append(fmpq_poly([0, 1] if n > 1 else 0))
        else:
            return None
    return series


def _equation(k: int, form: Poly, length: int) -> _Equation:
    """∂/∂y(T₁₁·Vx + T₁₂·Vy) - ∂/∂x(T₁₂·Vx + T₂₂·Vy) at x = 1, with T₁₂ = ∂²T/∂px∂py and so on."""
    equation: _Equation = defaultdict(lambda: defaultdict(fmpq))
    for (i, _, a, b), c in form.terms():
        for n in range(length):
            if i == 2:
                equation[int(n + b - 1)][n] += 2 * c * (k - n) * (n + b)
            elif i == 1:
                equation[int(n + b - 2)][n] += c * n * (n + b - 1)
                equation[int(n + b)][n] -= c * (k - n) * (k - n - 1 + a)
            else:
                equation[int(n + b - 1)][n] -= 2 * c * n * (k - n + a)
    return equation
