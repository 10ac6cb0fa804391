"""An exact proof of the `order2` rule: at a point with the eigenvalue λ, the cubic term vanishes.

This is step 7 of docs/proofs/variational-equations.md.
"""

import itertools
from fractions import Fraction

from flint import fmpq, fmpz

from darboux.tasks.algebra.polynomials import constant_value, lex_ring, rational
from darboux.tasks.core.data import Data
from darboux.tasks.galois.variational.conditions import bracket_coefficients
from darboux.tasks.galois.variational.expansions import LocalPotential
from darboux.tasks.galois.variational.linear import LinearSolution, algebraic_solution
from darboux.tasks.galois.variational.normal_form import normal_form

_FIRST_PRIME = 2**31 - 1


class Order2Certificate(Data, frozen=True):
    """A rational number that is not zero, and that proves the rule.

    It is computed exactly, and can have thousands of digits. So only its residue is kept, modulo a
    prime that divides neither its numerator nor its denominator.
    """

    witness: str  # what the number is
    prime: int
    residue: int


def prove_order2(k: int, eigenvalue: Fraction) -> Order2Certificate | None:
    """A proof that an integrable potential has no cubic term at a point with this eigenvalue.

    None means that the normal form of degree 3 allows a cubic term. There is also a proof for some
    eigenvalues to which `order2` is not applied: λ = k, and the second family if |k| ≥ 4. Raises
    `NotCoveredError` for a sporadic eigenvalue, to which the rule is never applied.
    """
    solution = algebraic_solution(Fraction(k), eigenvalue)
    if solution is not None and _cube_decides(solution) and (number := _reduced_cube(solution)):
        return _certificate("the cube of the algebraic solution, modulo exact forms", number)
    # Each coefficient of a bracket is a multiple of v3 or of v3², so v3 = 1 stands for all.
    ring = lex_ring()
    expansion = LocalPotential(Fraction(k), eigenvalue, ring, 3, {3: ring.constant(1)})
    for found in bracket_coefficients(normal_form(expansion, 3)):
        i, j, _ = found.monomial
        witness = f"the coefficient of A^{i} B^{j} in a bracket of the normal form"
        return _certificate(witness, constant_value(found.value))
    return None


def _cube_decides(solution: LinearSolution) -> bool:
    """Whether A³ and B² have different classes, B² is not exact, and A³ has one basis form."""
    return solution.is_first_family and abs(solution.k) > (2 if solution.alpha else 3)


def _reduced_cube(solution: LinearSolution) -> fmpq:
    """The number m with Y³·dw/x² = f³·ω(a, a) ≡ m·ω(a, a), modulo exact forms.

    Odd powers of w are exact, and w^(i+2)·ω(a, a) ≡ (i + 1)/(i + 2a + 3)·w^i·ω(a, a). For |k| ≥ 3,
    neither ω(a, a) is exact nor is a denominator zero.
    """
    a = rational(3 * solution.alpha - 2 / solution.k)
    cube, total = solution.f**3, fmpq(0)
    row = cube.numer().coeffs()
    for i in reversed(range(0, len(row), 2)):
        total = row[i] + total * (i + 1) / (i + 2 * a + 3)
    return total / cube.denom()


def _certificate(witness: str, number: fmpq) -> Order2Certificate:
    primes = (p for p in itertools.count(_FIRST_PRIME) if fmpz(p).is_prime())
    prime = next(p for p in primes if number.p % p and number.q % p)
    residue = int(number.p % prime) * pow(int(number.q % prime), -1, prime) % prime
    return Order2Certificate(witness, prime, residue)
