"""Kowalevski exponents: the eigenvalues of K = ∂F/∂x(b) + diag(λ); and the resonances."""

from collections.abc import Sequence, Set
from dataclasses import dataclass
from fractions import Fraction

from flint import fmpq_mat, fmpq_poly

from darboux.tasks.algebra.function_fields import (
    SPARE,
    FunctionField,
    Matrix,
    Scalar,
    cleared,
    common_denominator,
)
from darboux.tasks.algebra.linear import characteristic, rank
from darboux.tasks.algebra.polynomials import (
    collect,
    fraction,
    from_coefficients,
    from_univariate,
    rational,
    to_univariate,
)
from darboux.tasks.dynamics.system import System
from darboux.tasks.methods.painleve.balances import Balance
from darboux.tasks.methods.painleve.weights import weigh


@dataclass(frozen=True)
class Block:
    """An irreducible diagonal block of the Kowalevski matrix."""

    variables: tuple[int, ...]
    exponents: tuple[Fraction, ...]  # the rational ones, with multiplicity
    rest: Scalar  # the monic polynomial of the others
    delay: Fraction  # if its entries are zero: the order at which their series begin


def kowalevski_matrix(system: System, balance: Balance) -> Matrix:
    """The Kowalevski matrix K = ∂F/∂x(b) + diag(λ) of a balance (the paper's section 2).

    F is the dominant part of the right sides. The eigenvalues of K are the orders at which a
    perturbation of the balance is free.
    """
    field, n = balance.field, system.dimension
    matrix = [
        [field(rational(w) * (i == j)) for j in range(n)] for i, w in enumerate(balance.weights)
    ]
    inverse = field(system.scale).inverse()
    for term in system.terms:
        if weigh(term.shift, balance.weights) == 1:
            for j in (j for j, e in enumerate(term.exponents) if e):
                entry = field(term.coefficient) * inverse * term.exponents[j]
                for k, (b, e) in enumerate(zip(balance.coefficients, term.exponents, strict=True)):
                    if e != (k == j):
                        entry = entry * b ** (e - (k == j))
                matrix[term.equation][j] += entry
    return matrix


def loops(inputs: Sequence[Set[int]]) -> list[set[int]]:
    """For each variable, those that it depends on and that depend on it, however indirectly."""
    reach = [set(known) for known in inputs]
    for k in range(len(reach)):
        reach = [known | reach[k] if k in known else known for known in reach]
    return [{j for j in known if i in reach[j]} for i, known in enumerate(reach)]


def blocks(matrix: Matrix, balance: Balance) -> list[Block]:
    """The diagonal blocks of K, once the variables are ordered to make it block triangular."""
    inputs = [{i, *(j for j, c in enumerate(row) if c)} for i, row in enumerate(matrix)]
    found = []
    for part in sorted({tuple(sorted(loop)) for loop in loops(inputs)}):
        square = [[matrix[i][j] for j in part] for i in part]
        exponents, rest = _rational_roots(_characteristic_polynomial(square, balance.field))
        is_zero = not any(balance.coefficients[j] for j in part)
        delay = min((e for e in exponents if e > 0 and is_zero), default=Fraction(0))
        found.append(Block(part, exponents, rest, delay))
    return found


def rational_exponents(parts: Sequence[Block]) -> list[Fraction]:
    """The rational eigenvalues of all the blocks, ascending and with multiplicity.

    >>> from darboux.tasks.algebra.engines import Engines
    >>> from darboux.tasks.language.equations import read_equations
    >>> from darboux.tasks.methods.painleve.balances import ComponentFinder, balances
    >>> system = read_equations(["x' = y", "y' = -x - 3x^2"]).system
    >>> (balance,) = balances(system, ComponentFinder((), Engines()))
    >>> list(map(str, rational_exponents(blocks(kowalevski_matrix(system, balance), balance))))
    ['-1', '6']
    """
    return sorted(e for block in parts for e in block.exponents)


def resonances(parts: Sequence[Block]) -> list[Fraction]:
    """The rational exponents, each counted from the first term of its series that is not 0.

    That is how the test of Ablowitz, Ramani and Segur counts them. They differ from the Kowalevski
    exponents only if the balance has a zero coefficient (the paper's section 2).
    """
    return sorted(e - block.delay for block in parts for e in block.exponents)


def shifted(matrix: Matrix, exponent: Fraction) -> Matrix:
    """The matrix exponent·1 - K, which the coefficients of that order of a series must solve."""
    value = matrix[0][0].field(rational(exponent))
    return [
        [value - c if i == j else -c for j, c in enumerate(row)] for i, row in enumerate(matrix)
    ]


def defective(matrix: Matrix, exponents: Sequence[Fraction]) -> list[Fraction]:
    """The exponents with a Jordan block, each of which brings a logarithm."""
    return [
        e
        for e in sorted(set(exponents))
        if exponents.count(e) > 1
        and len(matrix) - rank(shifted(matrix, e), matrix[0][0].field) < exponents.count(e)
    ]


def _characteristic_polynomial(matrix: Matrix, field: FunctionField) -> Scalar:
    n, z = len(matrix), field.generator(SPARE)
    numbers = [value for row in matrix for c in row if (value := c.rational) is not None]
    if len(numbers) == n * n:
        return field(from_univariate(fmpq_mat(n, n, numbers).charpoly(), z.numerator))
    # Fractions would cost a greatest common divisor in every step.
    entries = [c for row in matrix for c in row]
    below, whole = common_denominator(entries), cleared(entries)
    rows = [whole[i * n : (i + 1) * n] for i in range(n)]
    above = from_coefficients(characteristic(field.ring.constant, rows), z.numerator * below)
    return Scalar(field, field.reduce(above), below**n)


def _rational_roots(polynomial: Scalar) -> tuple[tuple[Fraction, ...], Scalar]:
    field, common = polynomial.field, fmpq_poly(0)
    for part in collect(polynomial.numerator, field.ring.names()[1:]).values():
        common = common.gcd(to_univariate(part, SPARE))
    roots = [root for root, count in common.roots() for _ in range(count)]
    above = polynomial.numerator
    for root in roots:
        above = above / (field.ring.gen(0) - root)
    return tuple(sorted(map(fraction, roots))), Scalar(field, above, polynomial.denominator)
