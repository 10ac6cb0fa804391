"""From a syntax tree to an exact function that may hold exponentials, sines and logarithms.

The arguments of the exponentials span a lattice, and so do the angles. Each element of a basis gets
a generator: exp(g), or cos(g) together with sin(g), whose square is 1 - cos(g)². So sin(x/2) and
cos(x) are polynomials in the sine and cosine of x/2, and cos(x - y) beside cos(x) and cos(y) needs
no new generator. Hyperbolic functions are written in exponentials.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass

from flint import fmpq

from darboux.tasks.algebra.fields import NumberField
from darboux.tasks.algebra.formulas import radical_names
from darboux.tasks.algebra.linear import RATIONALS, kernel
from darboux.tasks.algebra.polynomials import Poly, numbered, variable
from darboux.tasks.language import limits
from darboux.tasks.language.evaluation import HigherIndex
from darboux.tasks.language.expansion import Quotient, TypedRoot
from darboux.tasks.language.faults import Fault
from darboux.tasks.language.roots import ROOT_NAMES, RootEvaluator
from darboux.tasks.language.syntax import Call, Name, Node, Power, bottom_up
from darboux.tasks.language.vocabulary import Vocabulary

_RECIPROCALS = {"cot": "tan", "sec": "cos", "csc": "sin"}
RECIPROCALS = {name + h: other + h for name, other in _RECIPROCALS.items() for h in ("", "h")}


@dataclass(frozen=True)
class TypedFunction:
    """The generator `name` is exp, cos or log of the argument. `at` is its place in the text."""

    name: str
    function: str
    argument: Quotient
    at: int | None

    @property
    def sine(self) -> str:
        """The generator that goes with a cosine."""
        return "n" + self.name[1:]


class ElementaryEvaluator(RootEvaluator):
    """Computes in the roots, the `functions` f0, f1, …, the sines n0, n1, …, the variables q0,
    q1, … and the parameters. The generators satisfy their relations; that they satisfy no others is
    for the caller to see to, as exp(x) and exp(x + a) show."""

    spare: tuple[str, ...] = ()  # further variables of the ring
    kinds, for_each_call = "nf", 1  # the letters of the generators, and how many a call may need

    def __init__(self, trees: Sequence[Node], words: Vocabulary) -> None:
        calls = sum(_generators_for(n) for t in trees for n in bottom_up(t))
        count = min(calls * self.for_each_call, limits.FUNCTIONS)
        self._names = numbered("f", count)
        own = (name for kind in self.kinds for name in numbered(kind, count))
        self.generators = (*ROOT_NAMES[::-1], *own, *self.spare)
        self.has_hyperbolic = False
        super().__init__(trees, words)

    def _begin(self, field: NumberField | None) -> None:
        super()._begin(field)
        self.functions: list[TypedFunction] = []

    def generator(self, name: str) -> Quotient:
        return Quotient(variable(self.ring, name), self.one)

    def _may_be_positive(self, value: Quotient) -> bool:
        """A radicand that holds a function is left as it was typed."""
        is_algebraic = value.symbols.isdisjoint(self.generators)
        return is_algebraic and super()._may_be_positive(value)

    def _node(self, node: Node, operands: list[Quotient]) -> Quotient:
        """x^n is exp(n log x). Such a power has no entry in `exponents`."""
        if not (isinstance(node, Power) and operands[1].symbols):
            return super()._node(node, operands)
        base, exponent = operands
        front = self.number(1)
        if isinstance(node.base, Name) and len(parts := self.words.meaning(node.base)) > 1:
            front, base = self._monomial(parts[:-1]), self._monomial(parts[-1:])
        if not self.moves(base):
            raise Fault(
                "a power of a constant must have a rational exponent: write exp(k x) for 2^x, and "
                "give a power such as a^n a name of its own",
                node.at,
            )
        product = self.arithmetic.multiply(exponent, self._call("log", base, node.at))
        return self.arithmetic.multiply(front, self._exponential(product, node.at))

    def _call(self, function: str, argument: Quotient, at: int | None) -> Quotient:
        arithmetic = self.arithmetic
        if function in RECIPROCALS:
            return arithmetic.invert(self._call(RECIPROCALS[function], argument, at), at)
        if not self.moves(argument):
            raise Fault(
                f"this is {function} of a constant, which is not an algebraic number: give it a "
                "name of its own, as a parameter. If the variable belongs to the argument, put "
                "brackets round that",
                at,
            )
        if function == "log":
            same = (f for f in self.functions if (f.function, f.argument) == ("log", argument))
            return self.generator((next(same, None) or self._adjoin("log", argument, at)).name)
        if function == "exp" and not self._is_imaginary(argument):
            return self._exponential(argument, at)
        even, odd = self._pair(argument, function in ("sin", "cos", "tan"), at)
        if function == "exp":
            return arithmetic.add(even, odd)
        if function.startswith("tan"):
            return arithmetic.multiply(odd, arithmetic.invert(even, at))
        return even if function.startswith("cos") else odd

    def _unit(self) -> Quotient:
        return Quotient(self.arithmetic.radical(-self.one, 2, None), self.one)

    def _is_imaginary(self, value: Quotient) -> bool:
        """Whether it is written as i times something. exp(i x) must not be a stranger to cos(x)."""
        units = {name for name, text in radical_names(self.arithmetic.field).items() if text == "I"}
        if units.isdisjoint(value.symbols):
            return False
        return units.isdisjoint(self.arithmetic.multiply(value, self._unit()).symbols)

    def _pair(
        self, angle: Quotient, is_circular: bool, at: int | None
    ) -> tuple[Quotient, Quotient]:
        """cos and sin, or cosh and sinh."""
        add, times = self.arithmetic.add, self.arithmetic.multiply
        if self._is_imaginary(angle):
            real = times(scaled(angle, -1), self._unit())
            even, odd = self._pair(real, not is_circular, at)
            return even, times(odd, self._unit())
        if not is_circular:
            self.has_hyperbolic = True
            rising = self._exponential(angle, at)
            falling = self.arithmetic.invert(rising, at)
            halves = (scaled(add(rising, scaled(falling, s)), fmpq(1, 2)) for s in (1, -1))
            return next(halves), next(halves)
        cos, sin = self.number(1), self.number(0)
        for f, multiple in self._in_basis("cos", angle, at):
            limits.check(abs(multiple.p), limits.EXPONENT, "a multiple of an angle is above", at)
            c, s = self.generator(f.name), scaled(self.generator(f.sine), multiple / abs(multiple))
            for _ in range(abs(int(multiple.p))):
                cos, sin = (
                    add(times(cos, c), scaled(times(sin, s), -1)),
                    add(times(sin, c), times(cos, s)),
                )
        return cos, sin

    def _exponential(self, exponent: Quotient, at: int | None) -> Quotient:
        found = self.number(1)
        for f, multiple in self._in_basis("exp", exponent, at):
            base = f.argument if f.function == "log" else self.generator(f.name)
            found = self.arithmetic.multiply(found, self._power(base, multiple, at))
        return found

    def _in_basis(
        self, function: str, argument: Quotient, at: int | None
    ) -> list[tuple[TypedFunction, fmpq]]:
        """The argument as a sum of integer multiples of those of the generators. An exponent may
        also hold rational multiples of logarithms, since x^(n + 1/2) is x^n sqrt(x)."""
        kinds = ("exp", "log") if function == "exp" else (function,)
        known = [f for f in self.functions if f.function in kinds]
        basis = [self.generator(f.name) if f.function == "log" else f.argument for f in known]
        target, *others = self.arithmetic.cleared([argument, *basis])[1:]
        self.budget.spend(20 * len(basis) * sum(map(len, (target, *others))), "expanding it")
        if (multiples := combination(target, others)) is None:
            new = self._adjoin(function, argument, at)
            return [(new, fmpq(self.indices.get(new.name, 1)))]
        found = [(f, m) for f, m in zip(known, multiples, strict=True) if m]
        if finer := {f.name: int(m.q) for f, m in found if m.q > 1 and f.function != "log"}:
            self.indices |= {name: q * self.indices.get(name, 1) for name, q in finer.items()}
            highest = math.prod(self.indices[name] for name in finer)
            limits.check(highest, limits.EXPONENT, "the ratio of two frequencies is above", at)
            raise HigherIndex
        return found

    def _adjoin(self, function: str, argument: Quotient, at: int | None) -> TypedFunction:
        limits.check(len(self.functions) + 1, limits.FUNCTIONS, "more functions than", at)
        name = self._names[len(self.functions)]
        new = TypedFunction(
            name, function, scaled(argument, fmpq(1, self.indices.get(name, 1))), at
        )
        self.functions.append(new)
        if function == "cos":
            square = 1 - variable(self.ring, name) ** 2
            self.arithmetic.adjoin(TypedRoot(new.sine, square, self.one, 2, at))
        return new


def _generators_for(node: Node) -> int:
    """At most."""
    if isinstance(node, Power):
        return 2 * any(isinstance(part, Name | Power) for part in bottom_up(node.exponent))
    return isinstance(node, Call)


def scaled(value: Quotient, factor: fmpq | int) -> Quotient:
    return Quotient(value.numerator * factor, value.denominator)


def combination(target: Poly, others: Sequence[Poly]) -> list[fmpq] | None:
    """The rational multiples of the others whose sum is the target, if there are any."""
    relations = kernel([p.to_dict() for p in (*others, target)], RATIONALS)
    found = next((relation for relation in relations if len(others) in relation), None)
    return None if found is None else [-fmpq(found.get(j, 0)) for j in range(len(others))]
