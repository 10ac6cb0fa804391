"""The Galois group G ⊂ SL₂ of y″ = r·y, by the lines and the forms that it leaves invariant.

    case 1   G fixes a line: a solution has a rational logarithmic derivative
    case 2   G permutes two lines: there is an invariant of degree 4
    case 3   G is tetrahedral, octahedral or icosahedral: there is one of degree 6, 8 or 12

Otherwise G is SL₂, and no solution but 0 is Liouvillian. See sections 3 to 5 of
docs/proofs/kovacic.md.
"""

import dataclasses
import itertools
import math
from collections.abc import Iterator
from dataclasses import dataclass
from enum import StrEnum
from fractions import Fraction

from darboux.tasks.algebra import univariates
from darboux.tasks.algebra.function_fields import SPARE, Scalar
from darboux.tasks.algebra.rational_functions import VARIABLE, RationalFunctions
from darboux.tasks.algebra.univariates import Univariate, degree
from darboux.tasks.galois.kovacic import torsion
from darboux.tasks.galois.kovacic.ansatz import PowerAnsatz, for_invariants, for_lines
from darboux.tasks.galois.kovacic.singular_points import ReducedEquation


class GaloisGroup(StrEnum):
    """The algebraic subgroups of SL₂, up to conjugation."""

    CYCLIC = "cyclic"
    MULTIPLICATIVE = "multiplicative"  # all diagonal matrices
    ADDITIVE = "additive"  # the triangular ones whose diagonal lies in a finite group
    BOREL = "Borel"  # all triangular ones
    DIHEDRAL = "dihedral"
    INFINITE_DIHEDRAL = "infinite dihedral"  # all diagonal and antidiagonal ones
    TETRAHEDRAL = "tetrahedral"
    OCTAHEDRAL = "octahedral"
    ICOSAHEDRAL = "icosahedral"
    SL2 = "SL2"

    @property
    def is_virtually_abelian(self) -> bool:
        """Whether its identity component is abelian."""
        return self not in (GaloisGroup.BOREL, GaloisGroup.SL2)


@dataclass(frozen=True)
class Polyhedron:
    """A group of case 3."""

    group: GaloisGroup
    order: int
    power: int  # the least degree of an invariant
    denominators: frozenset[int]  # that an exponent difference may have


POLYHEDRA = (
    Polyhedron(GaloisGroup.TETRAHEDRAL, 24, 6, frozenset({1, 2, 3})),
    Polyhedron(GaloisGroup.OCTAHEDRAL, 48, 8, frozenset({1, 2, 3, 4})),
    Polyhedron(GaloisGroup.ICOSAHEDRAL, 120, 12, frozenset({1, 2, 3, 5})),
)


@dataclass(frozen=True)
class SemiInvariant:
    """A form in two solutions that G multiplies by constants: exp(∫θ)·P."""

    ansatz: PowerAnsatz
    polynomial: Univariate

    @property
    def line(self) -> RationalFunctions:
        return self.ansatz.equation.line.over(self.polynomial.field)

    @property
    def theta(self) -> Scalar:
        line = self.line
        return line(self.ansatz.twist) / line(self.ansatz.equation.scale)

    @property
    def slope(self) -> Scalar:
        """Its logarithmic derivative."""
        p = self.line(self.polynomial)
        return self.theta + p.derivative(VARIABLE) / p

    def riccati_polynomial(self) -> list[Univariate]:
        """The roots are S·y′/y for its linear factors y. The constant coefficient comes first."""
        terms = enumerate(self.ansatz.derivatives(self.polynomial)[:-1])
        return [p / ((-1) ** k * math.factorial(k)) for k, p in terms][::-1]


@dataclass(frozen=True)
class Pair:
    """Two solutions √w·exp(±∫κ/w) that G permutes, with w = zeros·powers·√radicand."""

    line: RationalFunctions
    zeros: Univariate
    powers: Scalar  # of the poles of r
    radicand: Univariate  # monic and squarefree
    square: Scalar  # κ²
    # If the group is finite and the radicand's degree is above 2: a rational σ for which the ratio
    # of the two solutions, to the power of a quarter of the order, is (κ + σ·w)/(κ - σ·w).
    ratio: Scalar | None = None

    @property
    def rational(self) -> Scalar:
        """w/√radicand."""
        return self.line(self.zeros) * self.powers

    @property
    def frequency_squared(self) -> Scalar:
        """h = κ²/w²."""
        return self.line(self.square) / (self.rational**2 * self.line(self.radicand))


@dataclass(frozen=True)
class Decision:
    """The group, and the solutions that show it."""

    group: GaloisGroup
    case: int | None = None
    order: int | None = None  # if it is finite. A dihedral group without one may be infinite
    forms: tuple[
        SemiInvariant, ...
    ] = ()  # one or two solutions in case 1, and the invariant in case 3
    pair: Pair | None = None


def decide(equation: ReducedEquation) -> Decision:
    """The group over the rational functions with complex coefficients."""
    if lines := invariant_lines(equation):
        return _reducible(equation, lines)
    if equation.must_have_logarithm:
        return Decision(GaloisGroup.SL2)
    if quartics := _invariants(equation, 4):
        return _dihedral(equation, quartics)
    for solid in POLYHEDRA:
        fits = equation.denominators is not None and equation.denominators <= solid.denominators
        if fits and (found := _invariants(equation, solid.power)):
            return Decision(solid.group, 3, solid.order, (found[0],))
    return Decision(GaloisGroup.SL2)


def _solutions(ansatz: PowerAnsatz | None) -> list[SemiInvariant]:
    return [SemiInvariant(ansatz, p) for p in ansatz.solutions()] if ansatz else []


def _invariants(equation: ReducedEquation, power: int) -> list[SemiInvariant]:
    return _solutions(for_invariants(equation, power))


def invariant_lines(equation: ReducedEquation) -> list[SemiInvariant]:
    """Up to two independent solutions with rational logarithmic derivatives: as many as there are.

    If the field defines no such line, there are none or two. Their product is then rational.
    """
    if lines := _lines_over_field(equation):
        return lines
    if equation.must_have_logarithm or not (products := _invariants(equation, 2)):
        return []
    constant, linear, leading = products[0].riccati_polynomial()
    discriminant = linear * linear - constant * leading * 4  # a constant times a square
    root = univariates.square_root(univariates.leading(discriminant))
    return _lines_over_field(equation.over(root.field))


def _lines_over_field(equation: ReducedEquation) -> list[SemiInvariant]:
    """Two ansatzes differ by more than an integer in some exponent, so they share no solution."""
    found = itertools.chain.from_iterable(map(_solutions, for_lines(equation)))
    return list(itertools.islice(found, 1 if equation.must_have_logarithm else 2))


def _reducible(equation: ReducedEquation, lines: list[SemiInvariant]) -> Decision:
    """A solution on an invariant line is algebraic exactly if all its exponents are rational."""
    if equation.denominators is None:
        group = GaloisGroup.MULTIPLICATIVE if len(lines) == 2 else GaloisGroup.BOREL
        return Decision(group, 1, None, tuple(lines))
    if len(lines) == 1:
        return Decision(GaloisGroup.ADDITIVE, 1, None, tuple(lines))
    exponents = (((point.difference or 0) + Fraction(1)) / 2 for point in equation.points)
    return Decision(
        GaloisGroup.CYCLIC, 1, math.lcm(*(e.denominator for e in exponents)), tuple(lines)
    )


def _dihedral(equation: ReducedEquation, quartics: list[SemiInvariant]) -> Decision:
    pair = _pair(quartics[0] if len(quartics) == 1 else _square_in_pencil(*quartics))
    if equation.denominators is None:
        return Decision(GaloisGroup.INFINITE_DIHEDRAL, 2, pair=pair)
    h, line = pair.frequency_squared, pair.line
    differences = [point.difference for point in equation.points if point.difference]
    turns = 2 if len(quartics) == 2 else torsion.only_possible_order(h, line, differences)
    if turns is None:
        return Decision(GaloisGroup.DIHEDRAL, 2, pair=pair)
    if turns and degree(pair.radicand) <= 2:
        return Decision(GaloisGroup.DIHEDRAL, 2, 4 * turns, pair=pair)
    if turns:
        # The ratio of the solutions of this equation is that power of the ratio of ours.
        faster = ReducedEquation.of(line(equation.r) + h * (turns**2 - 1), line)
        for form in invariant_lines(faster)[:1]:
            ratio = (form.slope + form.line(h.derivative(VARIABLE) / h) / 4) / turns
            pair = dataclasses.replace(
                pair, line=form.line, powers=form.line(pair.powers), ratio=ratio
            )
            return Decision(GaloisGroup.DIHEDRAL, 2, 4 * turns, pair=pair)
    return Decision(GaloisGroup.INFINITE_DIHEDRAL, 2, pair=pair)


def _square_in_pencil(first: SemiInvariant, second: SemiInvariant) -> SemiInvariant:
    """The quaternion group has a pencil of quartic invariants, and three of them are squares.

    A quartic Aω⁴ + Bω³ + Cω² + Dω + E is a square if B³ - 4ABC + 8A²D vanishes for all x.
    """
    field = first.polynomial.field
    t = field.generator(SPARE)
    rows = list(zip(first.riccati_polynomial(), second.riccati_polynomial(), strict=True))

    def cubics() -> Iterator[Univariate]:
        for x in map(field, itertools.count()):
            _, d, c, b, a = (
                univariates.value_at(p, x) + t * univariates.value_at(q, x) for p, q in rows
            )
            yield b**3 - a * b * c * 4 + a * a * d * 8

    cubic = next(filter(None, cubics()))
    if degree(cubic) < 3:
        return second
    root = univariates.adjoin(univariates.factors(cubic)[0])
    one, other = (root.field.take(form.polynomial) for form in (first, second))
    return SemiInvariant(first.ansatz, one + root * other)


def _pair(square: SemiInvariant) -> Pair:
    """From the invariant w², by its Riccati polynomial w²·(ω² - (w′/w)·ω + …)²."""
    line, field, equation = square.line, square.polynomial.field, square.ansatz.equation
    rest, powers, radicand = univariates.monic(square.polynomial), line.field.one, field.one
    for point in equation.finite_points:
        half, is_odd = divmod(point.least_order(4) or 0, 2)
        powers *= line(point.factor) ** half
        # Over a larger field, the orders of w² at conjugate points may differ.
        part = field.take(point.factor)
        rest *= part**is_odd
        for is_even in itertools.cycle((False, True)):
            if not degree(part := univariates.gcd(univariates.remainder(rest, part), part)):
                break
            rest = univariates.divide(rest, part)[0]
            radicand = univariates.divide(radicand, part)[0] if is_even else radicand * part
            powers *= line(part) ** is_even
    zeros = _square_root(rest)
    # h = (3·P1² - 4·P0·P2)/(4·P0·S)², and w² and P0·S are monic up to the factor of P0.
    first, second, third = square.ansatz.derivatives(square.polynomial)[:3]
    top = univariates.leading(second * second * 3 - first * third * 4)
    line = line.over(field, zeros, radicand)
    return Pair(line, zeros, powers, radicand, top / (univariates.leading(first) * 4) ** 2)


def _square_root(square: Univariate) -> Univariate:
    """That of a monic polynomial which is a square, term by term from the top."""
    x, half = square.field.generator(SPARE), degree(square) // 2
    root = x**half
    while rest := square - root * root:
        if degree(rest) < half:
            raise ArithmeticError("the invariant of a dihedral group is no square")
        root += univariates.leading(rest) * x ** (degree(rest) - half) / 2
    return root
