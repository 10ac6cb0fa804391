"""The solutions of a zero-dimensional ideal, one for each Galois orbit."""

import functools
import itertools
import operator
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from flint import fmpq_mat, fmpq_poly, fmpz, nmod_mat, nmod_poly

from darboux.tasks.algebra import singular
from darboux.tasks.algebra.ideals import Ideal
from darboux.tasks.algebra.polynomials import Poly, from_univariate, variable

_PRIME = 2**61 - 1


@dataclass(frozen=True)
class Point:
    """The points with coordinates numerator(θ)/denominator(θ), θ a root of an irreducible
    polynomial. The denominator stays because its inverse is far longer than all the rest."""

    minimal_polynomial: fmpq_poly
    denominator: fmpq_poly
    numerators: Mapping[str, fmpq_poly]

    @property
    def degree(self) -> int:
        """How many conjugate points it stands for."""
        return self.minimal_polynomial.degree()

    def satisfies(self, p: Poly) -> bool:
        """Whether the polynomial vanishes at the point."""
        return self.ratios([p])[0].is_zero()

    def ratios(self, polynomials: Sequence[Poly]) -> list[fmpq_poly]:
        """The values of the polynomials at the point, all times one power of the denominator."""
        return self._values(polynomials, lambda exact: exact)

    def has_irrational_ratio(self, polynomials: Sequence[Poly]) -> bool:
        """True proves that two of the polynomials have values whose ratio is not rational.

        The test is a rank modulo a prime, which can only be too low. So False proves nothing.
        """

        def image(p: fmpq_poly) -> nmod_poly:
            return nmod_poly(p.numer(), _PRIME) * pow(int(p.denom()), -1, _PRIME)

        try:
            if image(self.minimal_polynomial).degree() < self.degree:
                return False
            values = self._values(polynomials, image)
        except ValueError:  # the prime divides a denominator
            return False
        rows = [[int(value[j]) for j in range(self.degree)] for value in values]
        return bool(nmod_mat(rows, _PRIME).rank() > 1)

    def _values(self, polynomials: Sequence[Poly], image: Callable[[fmpq_poly], Any]) -> list[Any]:
        top, modulus = max(p.total_degree() for p in polynomials), image(self.minimal_polynomial)
        bases = {v: image(p) for v, p in {"": self.denominator, **self.numerators}.items()}

        powers = {v: [modulus**0] for v in bases}

        @functools.cache
        def term(names: tuple[str, ...], monomial: tuple[int, ...]) -> Any:
            total = modulus**0
            for v, e in zip(("", *names), (top - sum(monomial), *monomial), strict=True):
                while e and len(powers[v]) <= e:
                    powers[v].append(powers[v][-1] * bases[v] % modulus)
                total = total * powers[v][e] % modulus if e else total
            return total

        return [
            sum(
                (image(fmpq_poly([c])) * term(p.context().names(), m) for m, c in p.terms()),
                0 * modulus,
            )
            for p in polynomials
        ]

    def coordinates(self) -> dict[str, fmpq_poly]:
        """The coordinates as polynomials in θ."""
        inverse = invert(self.denominator, self.minimal_polynomial)
        return {v: n * inverse % self.minimal_polynomial for v, n in self.numerators.items()}


def invert(element: fmpq_poly, modulus: fmpq_poly) -> fmpq_poly:
    """The reciprocal of an element of Q[θ]/(modulus)."""
    gcd, inverse, _ = element.xgcd(modulus)
    if not gcd.is_one():
        raise ZeroDivisionError("the element is not invertible")
    return inverse


def is_finite(basis: Ideal) -> bool:
    """Whether a Gröbner basis has finitely many solutions."""
    supports = [{j for j, e in enumerate(p.monomial(0)) if e} for p in basis.generators]
    return basis.is_unit or all({j} in supports for j in range(len(basis.variables)))


def linear_forms(count: int) -> Iterator[list[int]]:
    """The coordinates, then Σ n^j·x_j for n = 1, 2, …: all but finitely many of the latter
    separate a given finite set."""
    for index in range(count):
        yield [int(j == index) for j in range(count)]
    for n in itertools.count(1):
        yield [n**j for j in range(count)]


def solve(basis: Ideal) -> list[Point]:
    """The points of a Gröbner basis with finitely many solutions, from its multiplication
    matrices. The outcome depends on the ideal alone, not on the engine that gave the basis.

    >>> from darboux.tasks.algebra.polynomials import graded_ring
    >>> x, y = graded_ring("x", "y").gens()
    >>> [point.degree for point in solve(Ideal.of(("x", "y"), [x - y, y**2 - 2]))]
    [2]
    """
    if basis.is_unit:
        return []
    if not basis.variables:
        return [Point(fmpq_poly([0, 1]), fmpq_poly(1), {})]
    matrices = _multiplication_matrices(basis)
    # Each form has a prime of its own, since one prime may divide the discriminants of all.
    moduli = (n for n in range(_PRIME, 2, -2) if fmpz(n).is_prime())
    for attempt, form in enumerate(linear_forms(len(matrices))):
        # Callers put auxiliary unknowns first, and those make long polynomials.
        matrix = _combination(form, matrices[::-1])
        if _has_simple_eigenvalues(matrix, next(moduli)):
            return _points(matrix, dict(zip(basis.variables, matrices, strict=True)))
        if attempt == len(matrices) + 2:
            # Seidenberg's lemma: these squarefree parts make the ideal radical.
            parts = [
                from_univariate(_squarefree_part(m.charpoly()), variable(basis.ring, name))
                for name, m in zip(basis.variables, matrices, strict=True)
            ]
            matrices = _multiplication_matrices(singular.groebner(basis.plus(*parts)))
    raise AssertionError("unreachable")


def _combination(form: Sequence[int], matrices: Sequence[fmpq_mat]) -> fmpq_mat:
    total = matrices[0] * 0
    for c, matrix in zip(form, matrices, strict=True):
        if c:
            total += matrix * c
    return total


def _squarefree_part(p: fmpq_poly) -> fmpq_poly:
    return p // p.gcd(p.derivative())


def _has_simple_eigenvalues(matrix: fmpq_mat, prime: int) -> bool:
    """True is a proof, since a repeated root stays one modulo a prime."""
    reduced = nmod_mat(matrix.numer_denom()[0], prime).charpoly()
    return bool(reduced.gcd(reduced.derivative()).degree() == 0)


def staircase(basis: Ideal) -> list[tuple[int, ...]]:
    """The monomials outside the leading ideal, from 1 on: a basis of the finite quotient."""
    leading = [tuple(map(int, p.monomial(0))) for p in basis.generators]
    monomials = [(0,) * len(basis.variables)]
    for monomial in monomials:
        for j in range(len(monomial)):
            step = (*monomial[:j], monomial[j] + 1, *monomial[j + 1 :])
            # A leading term that divides the step, and not the monomial, has just been reached.
            reached = (lead for lead in leading if lead[j] == step[j] or not any(lead))
            if step not in monomials and not any(all(map(operator.ge, step, m)) for m in reached):
                monomials.append(step)
    return monomials


def _multiplication_matrices(basis: Ideal) -> list[fmpq_mat]:
    """For each variable, its action on the quotient."""
    position = {monomial: j for j, monomial in enumerate(staircase(basis))}
    size = len(position)
    products = [x * basis.ring.term(1, m) for x in basis.ring.gens() for m in position]
    matrices = [fmpq_mat(size, size) for _ in basis.variables]
    for index, remainder in enumerate(singular.reduce(products, basis)):
        for monomial, c in remainder.terms():
            matrices[index // size][position[tuple(map(int, monomial))], index % size] = c
    return matrices


def _points(separating: fmpq_mat, matrices: Mapping[str, fmpq_mat]) -> list[Point]:
    """Rouillier's rational univariate representation, split by the factors of its polynomial."""
    size, eliminant = separating.nrows(), separating.charpoly()
    powers = [fmpq_mat(size, 1, [1] + [0] * (size - 1))]
    while len(powers) < size:
        powers.append(separating * powers[-1])
    krylov = _from_columns(powers)
    denominator = krylov * fmpq_mat(size, 1, eliminant.derivative().coeffs())
    solved = krylov.solve(_from_columns([m * denominator for m in matrices.values()]))
    numerators = dict(zip(matrices, map(fmpq_poly, solved.transpose().tolist()), strict=True))
    return split_by_factors(eliminant, numerators)


def split_by_factors(eliminant: fmpq_poly, numerators: Mapping[str, fmpq_poly]) -> list[Point]:
    """The points with the coordinates numerator/eliminant′, at the roots of a monic eliminant."""
    derivative = eliminant.derivative()
    factors = sorted((f for f, _ in eliminant.factor()[1]), key=lambda f: (f.degree(), str(f)))
    return [Point(f, derivative % f, {v: n % f for v, n in numerators.items()}) for f in factors]


def _from_columns(columns: Sequence[fmpq_mat]) -> fmpq_mat:
    return fmpq_mat([column.entries() for column in columns]).transpose()
