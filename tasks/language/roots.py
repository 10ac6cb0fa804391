"""From a syntax tree to an exact function that may hold roots of the coordinates.

Each root is a new variable with its relation. Two spellings share a root only if they have the
same value wherever the radicand is positive, as sqrt(1/f) and 1/sqrt(f) do. Parameters are complex,
so a radicand that holds one may be positive nowhere. It is rewritten only by rules that hold for
all complex numbers: a positive factor comes out, and a root of a root is one root.
"""

import itertools
import math
import random
from collections.abc import Sequence
from dataclasses import dataclass

from flint import fmpq

from darboux.tasks.algebra.polynomials import (
    Poly,
    coefficients,
    constant_value,
    content,
    degree,
    numbered,
    used_variables,
    variable,
)
from darboux.tasks.algebra.radicals import approximate, embedding
from darboux.tasks.dynamics.general import Root
from darboux.tasks.language import limits
from darboux.tasks.language.budget import Budget, current_budget
from darboux.tasks.language.evaluation import Evaluator
from darboux.tasks.language.expansion import Arithmetic, Quotient
from darboux.tasks.language.names import Vocabulary
from darboux.tasks.language.syntax import Fault, Node, Power

ROOT_NAMES = numbered("s", limits.ROOT_DEGREE.bit_length() - 1)
_MOST_TERMS_TO_SPLIT = 200  # of a radicand in which a power is looked for
_TRIAL_POINTS = 30


class DependentRoot(Fault):
    """A root that is, up to a sign or a root of unity, a function of those before it."""

    def __init__(self, at: int | None, relation: str | None = None) -> None:
        super().__init__(
            "this root simplifies, with a sign that may depend on the region, or on the complex "
            f"values of the parameters: {relation or 'for example, sqrt(x^2) is ±x'}. "
            "Write it out with the sign that you mean",
            at,
        )


@dataclass(frozen=True)
class TypedRoot:
    """A root with its variable, and its place in the text."""

    name: str
    root: Root
    at: int | None


class _HigherIndex(Exception):
    """A radicand needs a higher root than the evaluation began with."""


class RootArithmetic(Arithmetic):
    """Numerators are reduced by the relations of the roots, and denominators hold no root."""

    def __init__(self, budget: Budget) -> None:
        super().__init__(0, budget)
        self.roots: list[TypedRoot] = []
        self._root_relations: list[tuple[Poly, int]] = []

    def adjoin(self, root: Root, at: int | None) -> None:
        """Give the next variable to this root."""
        name = ROOT_NAMES[len(self.roots)]
        radicand = self.times(root.above, self._raise(root.below, root.index - 1))
        relation = variable(radicand.context(), name) ** root.index - radicand
        self.roots.append(TypedRoot(name, root, at))
        self._root_relations.insert(0, (relation, self.bits(relation)))

    def invert(self, a: Quotient, at: int | None) -> Quotient:
        above, below = a.denominator, a.numerator
        for typed in reversed(self.roots):
            if degree(below, typed.name) > 0:
                factor = self._conjugates(below, typed)
                above, below = self.times(above, factor), self.times(below, factor)
                if below.is_zero():
                    raise DependentRoot(typed.at)
                above, below = self._cancel(above, below)
        return super().invert(Quotient(below, above), at)

    def power(self, a: Quotient, exponent: int) -> Quotient:
        value = super().power(a, exponent)
        return self._lowest_terms(value.numerator, value.denominator) if self.roots else value

    def _conjugates(self, p: Poly, typed: TypedRoot) -> Poly:
        """A factor whose product with p is free of this root, by Faddeev and LeVerrier."""
        name, index = typed.name, typed.root.index
        self.budget.spend(len(p) * p.context().nvars() / 2, "dividing by roots")
        powers = [k for k, c in enumerate(coefficients(p, name)) if not c.is_zero()]
        shift = variable(p.context(), name) ** (-powers[0] % index)
        n = index // math.gcd(index, *(k - powers[0] for k in powers))
        p, factor = self.times(p, shift), p**0
        for k in range(1, n):
            product = self.times(p, factor)
            factor = product - product.subs({name: 0}) * n / k
        return self.times(factor, shift)

    def _raise(self, p: Poly, exponent: int) -> Poly:
        if exponent < 2 or not set(used_variables(p)) & set(ROOT_NAMES):
            return super()._raise(p, exponent)
        half = self._raise(p, exponent // 2)
        square = self.times(half, half)
        return self.times(square, p) if exponent % 2 else square

    def _relations_beside(self, p: Poly) -> list[tuple[Poly, int]]:
        return [*self._root_relations, *super()._relations_beside(p)]


class RootEvaluator(Evaluator):
    """Computes in the roots, the variables q0, q1, … and the parameters.

    `indices` lists the least index for each radicand, in the order in which they are met.
    """

    arithmetic: RootArithmetic

    def __init__(self, words: Vocabulary, indices: list[int]) -> None:
        self.coordinates = numbered("q", len(words.coordinates))
        super().__init__(words, (*reversed(ROOT_NAMES), *self.coordinates))
        self.arithmetic, self.indices = RootArithmetic(current_budget()), indices
        names = (*words.coordinates, *words.parameters)
        self.variables = dict(zip(names, self.ring.gens()[len(ROOT_NAMES) :], strict=False))
        self.exponents: dict[int, fmpq] = {}  # by the id of each power in the tree

    def value(self, node: Node, operands: list[Quotient]) -> Quotient:
        found = super().value(node, operands)
        if isinstance(node, Power):
            self.exponents[id(node)] = constant_value(operands[1].numerator)
        return found

    def moves(self, value: Quotient) -> bool:
        """Whether the value depends on a coordinate."""
        used = {*used_variables(value.numerator), *used_variables(value.denominator)}
        return bool(used & {*ROOT_NAMES, *self.coordinates})

    def _holds_parameters(self, value: Quotient) -> bool:
        used = {*used_variables(value.numerator), *used_variables(value.denominator)}
        return bool(used - {*ROOT_NAMES, *self.coordinates, *self.arithmetic.field.names})

    def _power(self, base: Quotient, exponent: Quotient, at: int | None) -> Quotient:
        if self.moves(exponent):
            raise Fault("the function exp is not allowed", at)
        is_rational = exponent.numerator.is_constant() and exponent.denominator.is_one()
        is_number = base.denominator.is_one() and self.arithmetic.is_number(base.numerator)
        if is_number or not is_rational or (value := constant_value(exponent.numerator)).q == 1:
            return super()._power(base, exponent, at)
        if not self.moves(base):
            raise Fault(
                "a root of parameters alone is not allowed: give it a name of its own, as w for "
                "sqrt(k), and write w^2 for k",
                at,
            )
        scale, base, multiple = self._as_power(base)
        own, root, power = self._shared_root(base, value * multiple, at)
        # base is `own` times the radicand of the root.
        factors = [(root, power), (scale, value), (own, value * multiple)]
        result = Quotient(self.one, self.one)
        for factor, e in factors:
            if factor != Quotient(self.one, self.one):
                raised = super()._power(factor, self._number(e), at)
                result = self.arithmetic.multiply(result, raised)
        return result

    def _number(self, value: fmpq) -> Quotient:
        return Quotient(self.ring.constant(value), self.one)

    def _as_power(self, base: Quotient) -> tuple[Quotient, Quotient, fmpq]:
        """(c, g, e) with base = c·g^e and c > 0, where g is positive wherever the base is."""
        unchanged = self._number(fmpq(1)), base, fmpq(1)
        sides = (base.numerator, base.denominator)
        if max(map(len, sides)) > _MOST_TERMS_TO_SPLIT:
            return unchanged
        dense = sum(self.arithmetic.most_terms([p]) * (20 + p.total_degree()) for p in sides) // 20
        if dense > 20_000 or max(map(self.arithmetic.bits, sides)) > 500:
            return unchanged
        self.arithmetic.budget.spend(300 + 2 * float(dense), "taking its roots")
        parts = [p.factor_squarefree()[1] for p in sides]
        e = math.gcd(*(int(m) for part in parts for _, m in part))
        while True:
            above, below = (
                math.prod((f ** (int(m) // e) for f, m in part), start=self.one) for part in parts
            )
            if e % 2 or (self._is_never_negative(above) and self._is_never_negative(below)):
                break
            e //= 2
        scale = sides[0].leading_coefficient() / sides[1].leading_coefficient()
        scale /= (above.leading_coefficient() / below.leading_coefficient()) ** e
        if scale < 0 and e % 2 == 0:
            return unchanged
        if scale < 0:
            scale, above = -scale, -above
        if above.is_constant():
            above, below, e = below * above, self.one, -e
        lead = below.leading_coefficient()
        inner, multiple = Quotient(above / lead, below / lead), fmpq(e)
        for typed in self.arithmetic.roots:  # a root of a root
            if inner == Quotient(variable(self.ring, typed.name), typed.root.below):
                inner = Quotient(typed.root.above, typed.root.below)
                multiple /= typed.root.index
                break
        else:
            if self._holds_parameters(inner):
                return unchanged
        if multiple == 1 or not self._may_be_positive(inner):
            return unchanged
        return self._number(scale), inner, multiple

    def _is_never_negative(self, p: Poly) -> bool:
        """Whether p is plainly a sum of squares, or a root."""
        count = len(ROOT_NAMES)
        even = [r.root.below.is_one() and r.root.index % 2 == 0 for r in self.arithmetic.roots]
        signless = {count - 1 - j for j, is_even in enumerate(even) if is_even}
        return not set(used_variables(p)) & set(self.arithmetic.field.names) and all(
            c > 0 and all(e % 2 == 0 or j in signless for j, e in enumerate(monomial))
            for monomial, c in p.terms()
        )

    def _may_be_positive(self, value: Quotient) -> bool:
        """Whether it is positive at one of some real points."""
        if set(ROOT_NAMES) & set(used_variables(value.numerator)):
            return False
        chance, numbers = random.Random(0), embedding(self.arithmetic.field)
        names = [name for name in self.ring.names() if name[0] in "qa"]
        for trial in range(_TRIAL_POINTS):
            size = len(value.numerator) + len(value.denominator)
            self.arithmetic.budget.spend(5 * size * len(names), "taking its roots")
            point: dict[str | int, fmpq] = {
                n: fmpq(chance.randint(-99, 99), 10 ** (trial % 4)) for n in names
            }
            above, below = (
                approximate(p.subs(point), numbers) for p in (value.numerator, value.denominator)
            )
            if (above / below).real > 0 and (above / below).imag.contains(0):
                return True
        return False

    def _shared_root(
        self, base: Quotient, exponent: fmpq, at: int | None
    ) -> tuple[Quotient, Quotient, fmpq]:
        """(c, s, k) with base^exponent = c^exponent·s^k, for a number c > 0 and an integer k."""
        one, roots, index = self._number(fmpq(1)), self.arithmetic.roots, int(exponent.q)
        if index == 1:
            return one, base, exponent
        signs = (1,) if self._holds_parameters(base) else (1, -1)
        for (j, typed), sign in itertools.product(enumerate(roots), signs):
            above, below = (typed.root.above, typed.root.below)[::sign]
            ratios = _ratio(base.numerator, above), _ratio(base.denominator, below)
            if not (ratios[0] and ratios[1] and (scale := ratios[0] / ratios[1]) > 0):
                continue
            if typed.root.index % index:
                self.indices[j] = math.lcm(index, typed.root.index)
                raise _HigherIndex
            root = Quotient(variable(self.ring, typed.name), typed.root.below)
            return self._number(scale), root, exponent * typed.root.index * sign
        if len(self.indices) == len(roots):
            self.indices.append(index)
        index = self.indices[len(roots)] = math.lcm(index, self.indices[len(roots)])
        if math.prod(r.root.index for r in roots) * index > limits.ROOT_DEGREE:
            raise Fault(
                f"the product of the indices of the roots is above the limit of "
                f"{limits.ROOT_DEGREE}" + (": write 1/3, not 0.333" if index % 25 == 0 else ""),
                at,
            )
        # A factor whose root is irrational stays inside, where it does not enlarge the field.
        scale = content(base.numerator) / content(base.denominator)
        if any(n.root(index) ** index != n for n in (scale.p, scale.q)):
            scale = fmpq(1)
        self.arithmetic.adjoin(Root(base.numerator / scale, base.denominator, index), at)
        root = Quotient(variable(self.ring, roots[-1].name), base.denominator)
        return self._number(scale), root, exponent * index


def _ratio(p: Poly, q: Poly) -> fmpq | None:
    """p/q, if that is a rational number."""
    scale = p.leading_coefficient() / q.leading_coefficient()
    return scale if len(p) == len(q) and p == q * scale else None


def evaluate_with_roots(
    trees: Sequence[Node], words: Vocabulary
) -> tuple[RootEvaluator, list[Quotient]]:
    """The values, and the evaluator that holds their roots and their field."""
    indices: list[int] = []
    while True:
        evaluator = RootEvaluator(words, indices)
        try:
            return evaluator, list(map(evaluator.evaluate, trees))
        except _HigherIndex:
            continue
