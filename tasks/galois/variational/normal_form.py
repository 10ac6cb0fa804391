"""The normal form K·dw = Σ ω·h_ω(A, B) of the motion across the orbit.

These are steps 1 and 4 of docs/proofs/variational-equations.md. Every series here is divided by
x = (1-w²)^(1/k) and written in the Â and B̂ of `Frame`, and in ε·x^side. That leaves the Poisson
bracket as it is, and makes the coefficients rational in w. The roots of 1 ± w that belong to a
term are known from its monomial.
"""

import itertools
import math
from collections import defaultdict
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction

from flint import fmpq, fmpq_poly

from darboux.tasks.algebra.polynomials import (
    Monomial,
    Poly,
    Ring,
    collect,
    constant_value,
    from_univariate,
    lex_ring,
    move,
    rational,
    remainder,
)
from darboux.tasks.galois.variational.expansions import LocalPotential
from darboux.tasks.galois.variational.forms import BasisForm, Reduction, reduce_form
from darboux.tasks.galois.variational.linear import frame
from darboux.tasks.galois.variational.series import (
    EPSILON,
    MAGNETIC,
    A,
    B,
    Part,
    by_monomial,
    series_ring,
)


@dataclass(frozen=True)
class VariationalForm:
    """The Hamiltonians h_ω, one for each basis form ω that occurs, up to the degree `order`.

    `hamiltonians[ω][n]` is the part of degree n, if that is not zero modulo the relations. It is a
    polynomial in `series_ring(parameters)` without w. A and B have the degree 1, and ε has 2.
    """

    order: int
    parameters: Ring
    relations: tuple[Poly, ...]
    hamiltonians: Mapping[BasisForm, Mapping[int, Poly]]


def normal_form(
    expansion: LocalPotential, order: int, relations: Sequence[Poly] = ()
) -> VariationalForm:
    """The normal form up to this degree, at the parameters where the relations vanish.

    The relations are the minimal polynomials of a number field and any conditions found so far,
    best as a Gröbner basis in `expansion.ring`. The degree N holds the variational equations up to
    the order N - 1. Raises `NotCoveredError` for a sporadic eigenvalue.
    """
    if not 2 <= order <= expansion.order:
        raise ValueError(f"the expansion is known to the degree {expansion.order}, not {order}")
    work = _Normalisation(expansion, order, relations)
    for n in range(3, order + 1):
        work.normalise(n)
    return VariationalForm(order, expansion.ring, tuple(relations), dict(work.hamiltonians))


def response(k: Fraction, eigenvalue: Fraction, n: int) -> Iterator[tuple[BasisForm, int, fmpq]]:
    """How the normal form of the degree n ≥ 3 changes when x^(k-n)·yⁿ is added to 2V.

    Each item is a basis form, a power i, and the non-zero number that is added to the coefficient
    of A^i·B^(n-i) in its Hamiltonian. They come by falling i, and are computed as they are read.
    """
    work = _Normalisation(LocalPotential(k, eigenvalue, lex_ring(), 2, {}), 2, ())
    sides = by_monomial(work.position.numerator)
    first, second = (sides.get(key, work.zero.numerator) for key in ((1, 0, 0), (0, 1, 0)))

    def coefficient(monomial: Monomial) -> Part:
        i, j, _, _ = monomial
        return Part(first**i * second**j * rational(-math.comb(n, i) / k), n * work.position.poles)

    for monomial, reduction, _ in work.reductions(coefficient, n):
        for form, c in reduction.multiples.items():
            yield form, monomial[0], constant_value(c)


class _Normalisation:
    """The Hamiltonian K by degrees, as the Lie transforms change it."""

    def __init__(self, expansion: LocalPotential, order: int, relations: Sequence[Poly]) -> None:
        self.expansion, self.order = expansion, order
        self.frame = frame(expansion.k, expansion.eigenvalue)
        self.ring = series_ring(expansion.ring)
        self.relations = [move(relation, self.ring) for relation in relations]
        self.zero = Part(self.ring.constant(0))
        self.hamiltonians: dict[BasisForm, dict[int, Poly]] = defaultdict(dict)
        self.parts = [self.zero] * (order + 1)
        a, b, _, w = self.ring.gens()[:4]

        def linear(pair: tuple[fmpq_poly, fmpq_poly]) -> Part:
            return Part(from_univariate(pair[0], w) * a + from_univariate(pair[1], w) * b)

        # The generator of degree 2 is a multiple of B², so its flow only adds a multiple of B to A.
        shear = Part(from_univariate(self.frame.shear, w) * b**2 / 2, 1)
        self.parts[2], generator = self._split(shear, 2)
        position, momentum = linear(self.frame.position), linear(self.frame.momentum)
        self.position = position + position.bracket(generator)
        self._expand(self.position, momentum + momentum.bracket(generator))

    def _expand(self, position: Part, momentum: Part) -> None:
        """Fill in the degrees from 3 on, from K = Σ u[e, n, m]·ε^e·yⁿ·w^m·(1 - w² - py²)^μ."""
        one, (epsilon, w, marker) = Part(self.ring.constant(1)), self.ring.gens()[2:5]
        kinetic = momentum * momentum * Part(self.ring.constant(-1), 1)
        positions, kinetics = [one], [one]
        for n in range(self.order):
            positions.append(positions[-1] * position)
            if n % 2:
                kinetics.append(kinetics[-1] * kinetic)
        solved = _solve_for_x(self.expansion, self.order, self.ring, self.relations)
        for (e, n, m), u in solved.items():
            mu, binomial = _exponent(self.expansion, e, n, m), fmpq(1)
            factor = u * epsilon**e * (w * marker) ** m
            for r in range((self.order - 2 * e - n) // 2 + 1):
                if (total := 2 * e + n + 2 * r) > 2 and n + r > 0:
                    term = (positions[n] * kinetics[r]).times(factor * binomial)
                    self.parts[total] += term
                binomial *= (mu - r) / (r + 1)

    def normalise(self, n: int) -> None:
        """Leave only basis forms in the degree n, by the Lie transform with a generator W.

        With G = {K, W} - ∂W/∂w, the new Hamiltonian is K + G + {G, W}/2! + {{G, W}, W}/3! + ….
        """
        old = self.parts[n].simplified(self.relations)
        normal, generator = self._split(old, n)
        self.parts[n] = old
        change = {n: normal + old.times(-1)}
        for m in range(3, self.order - n + 3):
            change[m + n - 2] = self.parts[m].bracket(generator)
        count = 1
        while change:
            change = {m: part.simplified(self.relations) for m, part in change.items() if part}
            for m, part in change.items():
                self.parts[m] += part
            count += 1
            change = {
                m + n - 2: part.bracket(generator).times(fmpq(1, count))
                for m, part in change.items()
                if m + n - 2 <= self.order
            }
        self.parts[n] = normal

    def _exponents(self, monomial: Monomial) -> tuple[Fraction, Fraction]:
        a, b = self.frame.exponents(monomial[0], monomial[1])
        shift = monomial[2] * self.expansion.side / self.expansion.k - Fraction(monomial[3], 2)
        return a + shift, b + shift

    def _split(self, part: Part, n: int) -> tuple[Part, Part]:
        """The normal form of the degree n, and the W with part + {K₂, W} - ∂W/∂w equal to it."""
        numerators = collect(part.numerator, (A, B, EPSILON, MAGNETIC))
        terms = {key: Part(c, part.poles) for key, c in numerators.items()}
        normal = generator = self.zero
        found: dict[BasisForm, Poly] = defaultdict(lambda: self.zero.numerator)
        for key, reduction, poles in self.reductions(lambda key: terms.get(key, self.zero), n):
            monomial = self.ring.term(1, key[:3] + (0,) * (self.ring.nvars() - 3))
            marked = monomial * self.ring.gen(4) ** key[3]
            normal += Part(reduction.rest * marked, poles)
            generator += Part(reduction.primitive * marked, poles - 1)
            for form, c in reduction.multiples.items():
                found[form] += c * monomial
        for form in filter(found.get, found):
            self.hamiltonians[form][n] = found[form]
        return normal.simplified(()), generator.simplified(())

    def reductions(
        self, coefficient: Callable[[Monomial], Part], n: int
    ) -> Iterator[tuple[Monomial, Reduction, int]]:
        """Reduce the form of each monomial of the degree n, over a denominator with so many poles.

        K₂ is a multiple of B², so {K₂, W} passes each primitive on to the next lower power of A.
        """
        shear = by_monomial(self.parts[2].numerator).get((0, 2, 0), self.zero.numerator)
        most = (n + 1) // 2 if self.expansion.perturbation or self.expansion.magnetic else 1
        for e, m in itertools.product(range(most), range(most if self.expansion.magnetic else 1)):
            passed = self.zero
            for i in range(n - 2 * e, -1, -1):
                key = (i, n - 2 * e - i, e, m)
                term, passed = coefficient(key) + passed, self.zero
                if term:
                    a, b = self._exponents(key)
                    poles = max(term.poles, math.floor(max(a, b)) + 1, 1)
                    reduction = reduce_form(term.over(poles), a - poles, b - poles)
                    yield key, reduction, poles
                    numerator = -2 * i * shear * reduction.primitive
                    passed = Part(numerator, self.parts[2].poles + poles - 1).simplified(())


def _exponent(expansion: LocalPotential, e: int, n: int, m: int) -> fmpq:
    """The power μ of 1 - w² - py² that goes with ε^e·yⁿ·w^m in K."""
    return rational((1 + expansion.side * e - n) / expansion.k - Fraction(m, 2))


def _solve_for_x(
    expansion: LocalPotential, order: int, ring: Ring, relations: Sequence[Poly]
) -> dict[Monomial, Poly]:
    """The u[e, n, m] in the solution x = Σ u·ε^e·yⁿ·w^m·c^μ of U = c, for 2e + n ≤ order.

    U is 2V + 2w·a + a², with the vector potential a. Let φ be U - 1 at x = 1. By Lagrange's
    inversion, u is the coefficient of ε^e·yⁿ·w^m in Σ (-φ)^r·(μ+1)(μ+2)…(μ+r-1)/(k·r!), over r ≥ 1.
    """
    given = {(0, n, 0): c for n, c in expansion.taylor.items()}
    given |= {(e, n, 0): c for (e, n), c in expansion.perturbation.items()}
    given |= {(e, n, 1): 2 * c for (e, n), c in expansion.magnetic.items()}
    for ((e, n), c), ((f, j), d) in itertools.product(expansion.magnetic.items(), repeat=2):
        given[e + f, n + j, 0] = given.get((e + f, n + j, 0), 0) + c * d
    phi = {
        key: remainder(move(c, ring), relations)
        for key, c in given.items()
        if 2 * key[0] + key[1] <= order
    }
    phi[0, 2, 0] = ring.constant(rational(expansion.eigenvalue / 2))
    solved: dict[Monomial, Poly] = {(0, 0, 0): ring.constant(1)}
    power = dict(solved)
    for r in range(1, order // 2 + 1):
        product: dict[Monomial, Poly] = defaultdict(lambda: ring.constant(0))
        for (e, n, m), c in power.items():
            for (f, j, h), d in phi.items():
                if 2 * (e + f) + n + j <= order:
                    product[e + f, n + j, m + h] -= c * d / r
        power = {key: remainder(c, relations) for key, c in product.items()}
        for key, c in power.items():
            rising = math.prod(_exponent(expansion, *key) + i for i in range(1, r))
            solved[key] = solved.get(key, 0) + c * rising / rational(expansion.k)
    return {key: u for key, u in solved.items() if not u.is_zero()}
