"""From a syntax tree to an exact rational function over a field of radicals."""

import re
from collections.abc import Callable, Sequence

from flint import fmpz

from darboux.tasks.algebra.fields import NumberField
from darboux.tasks.algebra.polynomials import Poly, constant_value, lex_ring, move, numbered
from darboux.tasks.algebra.radicals import approximate, embedding, needed_subfield
from darboux.tasks.language import limits
from darboux.tasks.language.budget import Budget, current_budget
from darboux.tasks.language.expansion import Arithmetic, Quotient
from darboux.tasks.language.names import IMAGINARY_UNIT, Vocabulary
from darboux.tasks.language.numerals import decimal
from darboux.tasks.language.syntax import (
    Edit,
    Fault,
    Name,
    Node,
    Number,
    OtherQuestion,
    Power,
    Product,
    Sum,
    fold,
)

_GENERATORS = tuple(f"g{j}" for j in range(limits.FIELD_DEGREE.bit_length() - 1, 0, -1))


class NotRational(OtherQuestion):
    """The formula holds a root of something that is no number."""

    def __init__(self, at: int | None = None) -> None:
        super().__init__(
            "a root may be taken of a number only: the formula must be rational in the "
            "coordinates and the parameters",
            at,
        )


def evaluate(
    tree: Node, words: Vocabulary, coordinates: Sequence[str]
) -> tuple[NumberField, Quotient]:
    """The value in the given internal coordinates and the parameters a0, a1, …"""
    evaluator = Evaluator(words, coordinates)
    value = evaluator.evaluate(tree)
    above, below = value.numerator, value.denominator
    field = needed_subfield(evaluator.arithmetic.field, [above, below])
    ring = field.ring(*coordinates, *numbered("a", len(words.parameters)))
    return field, Quotient(move(above, ring), move(below, ring))


class Evaluator:
    """Computes trees with the same names in one ring, and over one growing field of radicals."""

    def __init__(
        self,
        words: Vocabulary,
        coordinates: Sequence[str],
        budget: Budget | None = None,
        field: NumberField | None = None,
    ) -> None:
        self.words = words
        self.arithmetic = Arithmetic(len(coordinates), budget or current_budget(), field)
        self.ring = lex_ring(*coordinates, *numbered("a", len(words.parameters)), *_GENERATORS)
        self.one = self.ring.constant(1)
        names = (*words.coordinates, *words.parameters)
        self.variables = dict(zip(names, self.ring.gens(), strict=False))
        self.letters = "".join(
            p[0] for p in words.parameters if re.fullmatch(r"[dDeE]\d*|q0", p)
        ).lower()
        self.roots: dict[tuple[str, int], Poly] = {}

    def evaluate(self, tree: Node) -> Quotient:
        """The value of a whole tree."""
        found = fold(tree, self.value)
        for part in (found.numerator, found.denominator):
            self.arithmetic.bits(part)  # refuses a result beyond the limits
        return found

    def value(self, node: Node, operands: list[Quotient]) -> Quotient:
        """The value of one node, from those of its children."""
        arithmetic = self.arithmetic
        arithmetic.budget.spend(18 + sum(len(v.numerator) for v in operands) / 10, "expanding it")
        match node:
            case Number():
                return Quotient(self.ring.constant(decimal(node, self.letters)), self.one)
            case Name(text):
                return self._monomial(self.words.meanings[text])
            case Sum(terms):
                signed = [
                    value if sign > 0 else Quotient(-value.numerator, value.denominator)
                    for (sign, _), value in zip(terms, operands, strict=True)
                ]
                return _in_pairs(arithmetic.add, signed)
            case Product(factors):
                for j, (exponent, factor, at) in enumerate(factors):
                    if exponent < 0:
                        self._refuse_run_together(factor)
                        operands[j] = arithmetic.invert(operands[j], at)
                return _in_pairs(arithmetic.multiply, operands)
            case Power(base, _, at):
                if isinstance(base, Name) and len(parts := self.words.meanings[base.text]) > 1:
                    last = self._power(self._monomial(parts[-1:]), operands[1], at)  # xy² is x·y²
                    return arithmetic.multiply(self._monomial(parts[:-1]), last)
                if node.has_root_sign:
                    self._refuse_real_root(*operands, at=at)
                return self._power(operands[0], operands[1], at)
        raise Fault(f"the function {node.function} has no exact value")

    def _refuse_run_together(self, divisor: Node) -> None:
        while isinstance(divisor, Sum) and divisor.at is None:  # a sign in front
            divisor = divisor.terms[0][1]
        name = divisor.base if isinstance(divisor, Power) else divisor
        if isinstance(name, Name) and len(self.words.meanings[name.text]) > 1:
            raise Fault(
                f"ambiguous: is all of {name.text} below the fraction bar? Put brackets round "
                "the denominator",
                name.at,
                self._bracketed(divisor, name),
            )

    def _bracketed(self, divisor: Node, name: Name) -> list[list[Edit]]:
        """The two readings of /xy and of /xy^2."""
        if name.at is None or name.stop is None:
            return []
        first, *others = self.words.meanings[name.text]
        fixes = [[Edit(name.at, name.stop, "*".join([first, *others]))]]
        stop = divisor.stop if isinstance(divisor, Power) else name.stop
        if stop is not None:
            fixes.insert(0, [Edit(name.at, name.at, "("), Edit(stop, stop, ")")])
        return fixes

    def _refuse_real_root(self, *operands: Quotient, at: int | None) -> None:
        """Under a root sign most readers mean the real cube root of -8, not the principal one."""
        radicand, exponent = (operand.numerator for operand in operands)
        is_odd = exponent.is_constant() and constant_value(exponent).q % 2 and not exponent.is_one()
        if is_odd and self.arithmetic.is_number(radicand):
            size = self.arithmetic.field.degree**2 * (64 + self.arithmetic.number_bits(radicand))
            self.arithmetic.budget.spend(size / 4, "taking its roots")
            value = approximate(radicand, embedding(self.arithmetic.field))
            if value.imag.contains(0) and not value.real >= 0:
                raise Fault(
                    "ambiguous: the real root or the principal one? Write -8^(1/3) for the real "
                    "one, or (-8)^(1/3)",
                    at,
                )

    def _monomial(self, parts: Sequence[str]) -> Quotient:
        values = [
            self._root(-self.one, 2, None)
            if part == IMAGINARY_UNIT and part not in self.variables
            else self.variables[part]
            for part in parts
        ]
        return _in_pairs(self.arithmetic.multiply, [Quotient(value, self.one) for value in values])

    def _power(self, base: Quotient, exponent: Quotient, at: int | None) -> Quotient:
        if not (exponent.numerator.is_constant() and exponent.denominator.is_one()):
            raise Fault("an exponent must be a rational number", at)
        value = constant_value(exponent.numerator)
        if abs(value.p) > limits.EXPONENT:
            raise Fault(f"the exponent is above the limit of {limits.EXPONENT:,}", at)
        if value == 0 and base.numerator.is_zero():
            raise Fault("0^0 has no value", at)
        if value.q != 1:
            if not (base.denominator.is_one() and self.arithmetic.is_number(base.numerator)):
                raise NotRational(at)
            base = Quotient(self._root(base.numerator, value.q, at), self.one)
        if value < 0:
            base = self.arithmetic.invert(base, at)
        return self.arithmetic.power(base, abs(int(value.p)))

    def _root(self, radicand: Poly, index: fmpz | int, at: int | None) -> Poly:
        self.arithmetic.budget.spend(len(radicand) * self.ring.nvars() / 5, "taking its roots")
        if (key := (str(radicand), int(index))) not in self.roots:
            self.roots[key] = self.arithmetic.root(radicand, int(index), at)
        return self.roots[key]


def _in_pairs(
    combine: Callable[[Quotient, Quotient], Quotient], values: list[Quotient]
) -> Quotient:
    """A balanced fold: from the left, a long sum would take quadratic time."""
    while len(values) > 1:
        pairs = zip(values[::2], values[1::2], strict=False)
        values = [combine(a, b) for a, b in pairs] + values[len(values) // 2 * 2 :]
    return values[0]
