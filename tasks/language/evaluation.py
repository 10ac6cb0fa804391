"""From syntax trees to exact values: quotients of polynomials in a ring with generators.

A root of a number is a generator of the field. `Evaluator._root` says what any other root is: it
is refused, or a variable is replaced by its root, or, in `roots`, it is one more generator. A
function is refused by `Evaluator._call`, and `elementary` makes it a generator in the same way.
"""

import dataclasses
import math
import re
from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass

from flint import fmpq

from darboux.tasks.algebra.fields import NumberField
from darboux.tasks.algebra.polynomials import (
    Poly,
    constant_value,
    lex_ring,
    move,
    numbered,
    variable,
)
from darboux.tasks.algebra.radicals import approximate, embedding, needed_subfield
from darboux.tasks.language import limits
from darboux.tasks.language.expansion import Arithmetic, Quotient
from darboux.tasks.language.faults import Fault, OtherQuestion
from darboux.tasks.language.limits import Budget, current_budget
from darboux.tasks.language.names import IMAGINARY_UNIT
from darboux.tasks.language.numerals import decimal
from darboux.tasks.language.syntax import Name, Node, Number, Power, Product, Sum, fold
from darboux.tasks.language.vocabulary import Vocabulary

_RADICALS = tuple(f"g{j}" for j in range(limits.FIELD_DEGREE.bit_length() - 1, 0, -1))


class NotRational(OtherQuestion):
    """The formula holds a root of something that is no number."""

    def __init__(self, at: int | None = None) -> None:
        super().__init__(
            "a root may be taken of a number only: the formula must be rational in the "
            "coordinates and the parameters",
            at,
        )


class HigherIndex(Exception):
    """One of the evaluator's `indices` has been raised, so that it must begin again."""


@dataclass(frozen=True)
class Values:
    """Quotients in the coordinates and a0, a1, … The variable j is the power roots[j] of the
    coordinate j. Any exponentials e0, e1, … follow the coordinates in the ring."""

    field: NumberField
    parameters: tuple[str, ...]  # the user's names
    roots: tuple[int, ...]
    quotients: list[Quotient]
    exponents: Mapping[str, Poly] = dataclasses.field(default_factory=dict)  # of e0, e1, …

    def linear(self, value: Quotient, first: int) -> list[Poly] | None:
        """c, c0, c1, … if the numerator is c + c0·v0 + c1·v1 + … in the variables from `first` on,
        and the denominator holds none of them."""
        above, places = value.numerator, range(first, len(self.roots))
        slopes = [above.derivative(j) for j in places]
        others = (value.denominator, *slopes, *self.exponents.values())
        if any(p.degrees()[j] > 0 for p in others for j in places):
            return None
        if any(self.roots[j] > 1 and above.degrees()[j] > 0 for j in places):
            return None
        return [above.subs(dict.fromkeys(places, 0)), *slopes]


class Evaluator:
    """The `values` of trees, as rational functions of the `coordinates` and of a0, a1, …

    The coordinates are internal names for the variables of `words`.
    """

    generators: tuple[str, ...] = ()  # that come before the coordinates in the ring

    def __init__(
        self,
        trees: Sequence[Node],
        words: Vocabulary,
        coordinates: Sequence[str],
        budget: Budget | None = None,
        field: NumberField | None = None,
    ) -> None:
        self.words, self.coordinates, self.budget = words, coordinates, budget or current_budget()
        self.symbols = (*coordinates, *numbered("a", len(words.parameters)))
        self.ring = lex_ring(*self.generators, *self.symbols, *_RADICALS)
        self.one = self.ring.constant(1)
        letters = (p[0] for p in words.parameters if re.fullmatch(r"[dDeE]\d*|q0", p))
        self.letters = "".join(letters).lower()  # that cannot begin the exponent of a number
        self.exponents: dict[int, fmpq] = {}  # by the id of each power in the trees
        self.indices: dict[str, int] = {}  # of the generators and coordinates that are roots
        while True:
            self._begin(field)
            with suppress(HigherIndex):
                self.values = list(map(self._whole, trees))
                break

    def _begin(self, field: NumberField | None) -> None:
        """Forget all generators, but not their `indices`."""
        leading, words = 0 if self.generators else len(self.coordinates), self.words
        self.arithmetic = Arithmetic(leading, self.budget, field)
        powers = (variable(self.ring, v) ** self.indices.get(v, 1) for v in self.symbols)
        self._variables = dict(zip(words.coordinates + words.parameters, powers, strict=True))

    def results(self) -> Values:
        """The values over the smallest field, if they hold none of the `generators`."""
        parts = [p for value in self.values for p in (value.numerator, value.denominator)]
        field = needed_subfield(self.arithmetic.field, parts)
        ring, roots = field.ring(*self.symbols), (self.indices.get(c, 1) for c in self.coordinates)
        moved = [Quotient(move(v.numerator, ring), move(v.denominator, ring)) for v in self.values]
        return Values(field, self.words.parameters, tuple(roots), moved)

    def moves(self, value: Quotient) -> bool:
        """Whether the value depends on a coordinate."""
        return not value.symbols.isdisjoint((*self.generators, *self.coordinates))

    def number(self, value: fmpq | int) -> Quotient:
        return Quotient(self.ring.constant(value), self.one)

    def _whole(self, tree: Node) -> Quotient:
        found = fold(tree, self._node)
        for part in (found.numerator, found.denominator):
            self.arithmetic.bits(part)  # refuses a result beyond the limits
        return found

    def _node(self, node: Node, operands: list[Quotient]) -> Quotient:
        """The value of one node, from those of its children."""
        arithmetic = self.arithmetic
        self.budget.spend(18 + sum(len(v.numerator) for v in operands) / 10, "expanding it")
        match node:
            case Number():
                return self.number(decimal(node, self.letters))
            case Name():
                return self._monomial(self.words.meaning(node))
            case Sum(terms):
                signed = [
                    value if sign > 0 else Quotient(-value.numerator, value.denominator)
                    for (sign, _), value in zip(terms, operands, strict=True)
                ]
                return _in_pairs(arithmetic.add, signed)
            case Product(factors):
                above = [
                    value if exponent > 0 else arithmetic.invert(value, at)
                    for (exponent, _, at), value in zip(factors, operands, strict=True)
                ]
                return _in_pairs(arithmetic.multiply, above)
            case Power(base, _, at):
                exponent = self.exponents[id(node)] = self._exponent(operands[1], at)
                if isinstance(base, Name) and len(parts := self.words.meaning(base)) > 1:
                    last = self._power(self._monomial(parts[-1:]), exponent, at)  # xy² is x·y²
                    return arithmetic.multiply(self._monomial(parts[:-1]), last)
                if node.has_root_sign and exponent.q % 2 and exponent != 1:
                    self._refuse_real_root(operands[0].numerator, at)
                return self._power(operands[0], exponent, at)
        return self._call(node.function, operands[0], node.at)

    def _monomial(self, parts: Sequence[str]) -> Quotient:
        values = [
            self.arithmetic.radical(-self.one, 2, None)
            if part == IMAGINARY_UNIT and part not in self._variables
            else self._variables[part]
            for part in parts
        ]
        return _in_pairs(self.arithmetic.multiply, [Quotient(value, self.one) for value in values])

    def _exponent(self, value: Quotient, at: int | None) -> fmpq:
        if value.numerator.is_constant() and value.denominator.is_one():
            return constant_value(value.numerator)
        advice = ": for 2^x write exp(k x)" * self.moves(value)
        raise Fault(f"an exponent must be a rational number{advice}", at)

    def _refuse_real_root(self, radicand: Poly, at: int | None) -> None:
        """Under a root sign most readers mean the real cube root of -8, not the principal one."""
        if self.arithmetic.is_number(radicand):
            size = self.arithmetic.field.degree**2 * (64 + self.arithmetic.number_bits(radicand))
            self.budget.spend(size / 4, "taking its roots")
            value = approximate(radicand, embedding(self.arithmetic.field))
            if value.imag.contains(0) and not value.real >= 0:
                raise Fault(
                    "ambiguous: the real root or the principal one? Write -8^(1/3) for the real "
                    "one, or (-8)^(1/3)",
                    at,
                )

    def _power(self, base: Quotient, exponent: fmpq, at: int | None) -> Quotient:
        if exponent.q != 1 and not base.symbols <= set(self.arithmetic.field.names):
            return self._root(base, exponent, at)
        limits.check(abs(exponent.p), limits.EXPONENT, "the exponent is above", at)
        if exponent == 0 and base.numerator.is_zero():
            raise Fault("0^0 has no value", at)
        if exponent.q != 1:
            base = Quotient(self.arithmetic.radical(base.numerator, int(exponent.q), at), self.one)
        if exponent < 0:
            base = self.arithmetic.invert(base, at)
        return self.arithmetic.power(base, abs(int(exponent.p)))

    def _root(self, base: Quotient, exponent: fmpq, at: int | None) -> Quotient:
        """A fractional power of what is no number."""
        raise NotRational(at)

    def _call(self, function: str, argument: Quotient, at: int | None) -> Quotient:
        raise OtherQuestion(f"the function {function} is not allowed here", at)


class _MonomialEvaluator(Evaluator):
    """Each coordinate is so high a root of its variable that all exponents are integers."""

    def _root(self, base: Quotient, exponent: fmpq, at: int | None) -> Quotient:
        sides, q = (base.numerator, base.denominator), int(exponent.q)
        if max(map(len, sides)) > 1 or not base.symbols <= set(self.coordinates):
            raise OtherQuestion(
                "a root may be taken only of a number or of a monomial in the variables: the "
                "right sides must be sums of monomials",
                at,
            )
        above, below = ([int(e) for e in p.monomial(0)] for p in sides)
        finer = {
            name: self.indices.get(name, 1) * q // math.gcd(q, a, b)
            for name, a, b in zip(self.coordinates, above, below, strict=False)
            if a % q or b % q
        }
        if finer:
            limits.check(max(finer.values()), limits.EXPONENT, "the index of a root is above", at)
            self.indices |= finer
            raise HigherIndex
        top, bottom = (self.ring.term(1, tuple(e // q for e in m)) for m in (above, below))
        scale = self.ring.constant(sides[0].leading_coefficient() / sides[1].leading_coefficient())
        if not scale.is_one():
            top *= self.arithmetic.radical(scale, q, at)
        return self._power(Quotient(top, bottom), exponent * q, at)


def evaluate(
    tree: Node, words: Vocabulary, coordinates: Sequence[str]
) -> tuple[NumberField, Quotient]:
    """The value of a rational formula in the given internal coordinates."""
    found = Evaluator([tree], words, coordinates).results()
    return found.field, found.quotients[0]


def evaluate_together(trees: Sequence[Node], words: Vocabulary) -> Values:
    """The values in x0, x1, … of formulas that may hold roots of monomials."""
    return _MonomialEvaluator(trees, words, numbered("x", len(words.coordinates))).results()


def _in_pairs(
    combine: Callable[[Quotient, Quotient], Quotient], values: list[Quotient]
) -> Quotient:
    """A balanced fold: from the left, a long sum would take quadratic time."""
    while len(values) > 1:
        pairs = zip(values[::2], values[1::2], strict=False)
        values = [combine(a, b) for a, b in pairs] + values[len(values) // 2 * 2 :]
    return values[0]
