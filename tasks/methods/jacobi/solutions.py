"""The algebraic solutions of a Jacobi form, computed over its own field.

F is a solution exactly if it divides DF, where D is the canonical vector field. On linear forms
D acts as the transpose of the canonical matrix, so the lines are its eigenvectors.
"""

from dataclasses import dataclass
from enum import StrEnum
from typing import TypeAlias

from darboux.tasks.algebra.linear import characteristic, kernel
from darboux.tasks.algebra.polynomials import (
    Poly,
    coefficients,
    collect,
    constant_value,
    content,
    from_coefficients,
    move,
    primitive,
)
from darboux.tasks.algebra.relations import combination
from darboux.tasks.dynamics.system import System
from darboux.tasks.methods.jacobi.forms import COORDINATES

EIGENVALUE = "t"
Factors: TypeAlias = list[tuple[Poly, int]]  # never expanded: the exponents have no bound


class JordanType(StrEnum):
    """The Jordan forms that the canonical matrix of a non-zero Jacobi form can have."""

    DISTINCT = "three distinct eigenvalues"
    DOUBLE_DIAGONAL = "a double eigenvalue, diagonalisable"
    DOUBLE_BLOCK = "a double eigenvalue with a block of size 2"
    TRIPLE_SMALL_BLOCK = "a triple eigenvalue with a block of size 2"
    TRIPLE_BLOCK = "a triple eigenvalue with a block of size 3"


@dataclass(frozen=True)
class Solutions:
    """The lines that solve a Jacobi form, and the pencil of curves if there is one."""

    characteristic: Poly
    jordan_type: JordanType
    linear: list[Poly]  # each a line, or the product of conjugate lines
    pencil: tuple[Factors, Factors] | None

    @property
    def is_saturated(self) -> bool:
        """Whether P, Q and R have no common factor (the paper's section 2)."""
        return self.jordan_type not in (JordanType.DOUBLE_DIAGONAL, JordanType.TRIPLE_SMALL_BLOCK)


def solve(triple: System) -> Solutions:
    """All irreducible algebraic solutions, each confirmed by differentiation.

    The cases are those of the paper's sections 3 and 4. For B = diag(-4, -1, 5), the pencil is that
    of x²z and y³, where the coordinates are called x0, x1 and x2:

    >>> from darboux.tasks.language.equations import read_equations
    >>> triple = read_equations(["x' = -4 x", "y' = -y", "z' = 5 z"]).system
    >>> [sorted((str(line), n) for line, n in side) for side in solve(triple).pencil]
    [[('x0', 2), ('x2', 1)], [('x1', 3)]]
    """
    polynomial = _characteristic_polynomial(triple)
    factors = triple.field.factor(polynomial)
    groups = [_lines(triple, polynomial, factor) for factor, _ in factors]
    linear = [line for group in groups for line in group]
    repeated = max(exponent for _, exponent in factors)
    pencil: tuple[Factors, Factors] | None = None
    if plane := next((group for group in groups if len(group) == 2), None):
        kind = JordanType.DOUBLE_DIAGONAL if repeated == 2 else JordanType.TRIPLE_SMALL_BLOCK
        pencil = [(plane[0], 1)], [(plane[1], 1)]
    elif repeated == 3:
        kind, pencil = JordanType.TRIPLE_BLOCK, ([(_conic(triple), 1)], [(linear[0], 2)])
    elif repeated == 2:
        kind = JordanType.DOUBLE_BLOCK
    else:
        kind, pencil = JordanType.DISTINCT, _diagonal_pencil(triple, linear)
    _confirm(triple, linear, pencil)
    return Solutions(polynomial, kind, linear, pencil)


def _characteristic_polynomial(triple: System) -> Poly:
    ring = triple.field.ring(EIGENVALUE)
    matrix = [[move(entry, ring) for entry in row] for row in triple.vector_field.jacobian]
    return triple.field.reduce(
        from_coefficients(characteristic(ring.constant, matrix), ring.gen(0))
    )


def _lines(triple: System, polynomial: Poly, factor: Poly) -> list[Poly]:
    """A basis of the lines for an eigenvalue in the field; else the product of the lines for the
    roots of this factor of the characteristic polynomial."""
    field, coordinates = triple.field, triple.ring.gens()[:3]
    constant, *higher = coefficients(factor, EIGENVALUE)
    if len(higher) == 1:
        columns = [triple.derive(x) + move(constant, triple.ring) * x for x in coordinates]
        return [_tidy(triple, combination(r, coordinates, field)) for r in kernel(columns, field)]
    ring = field.ring(EIGENVALUE, *COORDINATES)
    t, slope = ring.gen(0), move(coefficients(polynomial, EIGENVALUE)[1], ring)
    norms = []
    for x in coordinates:
        # χ(D)/(D - t) maps every linear form to an eigenvector for the root t, or to zero.
        once = triple.derive(x)
        line = (
            move(triple.derive(once), ring) + t * move(once, ring) + (t * t + slope) * move(x, ring)
        )
        norms.append(field.reduce(move(factor, ring).resultant(line, EIGENVALUE)))
    return [_tidy(triple, move(next(p for p in norms if not p.is_zero()), triple.ring))]


def _tidy(triple: System, p: Poly) -> Poly:
    lead = next(iter(collect(p, COORDINATES).values()))
    return primitive(triple.field.reduce(p * triple.field.inverse(lead)))


def _conic(triple: System) -> Poly:
    """For a chain u → v → w → 0 of linear forms, D kills v² - 2uw."""
    u = next(x for x in triple.ring.gens()[:3] if not triple.derive(triple.derive(x)).is_zero())
    v = triple.derive(u)
    return _tidy(triple, triple.field.reduce(v * v - 2 * u * triple.derive(v)))


def _diagonal_pencil(triple: System, linear: list[Poly]) -> tuple[Factors, Factors] | None:
    """∏ l_j^q_j is an integral when Σ q_j = Σ q_j λ_j = 0, and the q_j must be rational."""
    field = triple.field
    if len(linear) == 2:
        # With two conjugate eigenvalues that happens only if the third one is 0 (Theorem 4.1).
        line, pair = linear
        return ([(pair, 1)], [(line, 2)]) if triple.derive(line).is_zero() else None
    if len(linear) == 1:
        return None
    a, b, c = (_cofactor(triple, line) for line in linear)
    ratios = [field.reduce(q * field.inverse(a - b)) for q in (b - c, c - a, a - b)]
    if not all(q.is_constant() for q in ratios):
        return None
    exponents = [int(constant_value(q / content(*ratios))) for q in ratios]
    above, below = (
        [(line, q * sign) for line, q in zip(linear, exponents, strict=True) if q * sign > 0]
        for sign in (1, -1)
    )
    return (above, below) if len(above) == 2 else (below, above)


def _cofactor(triple: System, p: Poly) -> Poly:
    """The number c with Dp = cp. This is the confirmation by differentiation."""
    field, derivative = triple.field, triple.derive(p)
    monomial, lead = next(iter(collect(p, COORDINATES).items()))
    image = collect(derivative, COORDINATES).get(monomial, triple.ring.constant(0))
    cofactor = field.reduce(image * field.inverse(lead))
    if not field.reduce(derivative - cofactor * p).is_zero():
        raise ArithmeticError("differentiation does not confirm a solution of the Jacobi form")
    return cofactor


def _confirm(triple: System, linear: list[Poly], pencil: tuple[Factors, Factors] | None) -> None:
    for p in linear:
        _cofactor(triple, p)
    if pencil is not None:
        zero = triple.ring.constant(0)
        first, second = (sum((_cofactor(triple, p) * e for p, e in side), zero) for side in pencil)
        if first != second:
            raise ArithmeticError("differentiation does not confirm the pencil of the Jacobi form")
