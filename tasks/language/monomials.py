"""Formulas in the same variables, which may have rational exponents, over one field."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

from darboux.tasks.algebra.fields import NumberField
from darboux.tasks.algebra.polynomials import constant_value, move, numbered
from darboux.tasks.algebra.radicals import needed_subfield
from darboux.tasks.language import limits, names
from darboux.tasks.language.budget import Budget, current_budget
from darboux.tasks.language.evaluation import Evaluator
from darboux.tasks.language.expansion import Quotient
from darboux.tasks.language.syntax import Fault, Node, OtherQuestion


@dataclass(frozen=True)
class Values:
    """Quotients in x0, x1, …, a0, a1, …, where the variable j is xj^roots[j]."""

    field: NumberField
    parameters: tuple[str, ...]  # the user's names
    roots: tuple[int, ...]
    quotients: list[Quotient]


class _FinerRoots(Exception):
    """A power needs a higher root of a variable than the evaluation began with."""

    def __init__(self, roots: tuple[int, ...]) -> None:
        self.roots = roots


class _WithRoots(Evaluator):
    def __init__(self, words: names.Vocabulary, roots: tuple[int, ...], budget: Budget) -> None:
        super().__init__(words, numbered("x", len(roots)), budget)
        self.indices = roots
        for name, q in zip(words.coordinates, roots, strict=True):
            self.variables[name] **= q

    def _power(self, base: Quotient, exponent: Quotient, at: int | None) -> Quotient:
        is_number = base.denominator.is_one() and self.arithmetic.is_number(base.numerator)
        if is_number or not (exponent.numerator.is_constant() and exponent.denominator.is_one()):
            return super()._power(base, exponent, at)
        value, n = constant_value(exponent.numerator), len(self.indices)
        if value.q == 1:
            return super()._power(base, exponent, at)
        sides = (base.numerator, base.denominator)
        if any(len(p) > 1 or any(p.monomial(0)[n:]) for p in sides):
            raise OtherQuestion(
                "a root may be taken only of a number or of a monomial in the variables: the "
                "right sides must be sums of monomials",
                at,
            )
        q = int(value.q)
        above, below = ([int(e) for e in p.monomial(0)] for p in sides)
        finer = tuple(
            r * q // math.gcd(q, a, b) for r, a, b in zip(self.indices, above, below, strict=False)
        )
        if max(finer) > limits.EXPONENT:
            raise Fault(f"the index of a root is above the limit of {limits.EXPONENT:,}", at)
        if finer != self.indices:
            raise _FinerRoots(finer)
        top, bottom = (self.ring.term(1, tuple(e // q for e in m)) for m in (above, below))
        scale = self.ring.constant(sides[0].leading_coefficient() / sides[1].leading_coefficient())
        root = Quotient(top if scale.is_one() else top * self._root(scale, q, at), bottom)
        return super()._power(root, Quotient(exponent.numerator * q, self.one), at)


def evaluate_together(trees: Sequence[Node], words: names.Vocabulary) -> Values:
    """The values of some trees, whose names mean what `words` says."""
    variables = words.coordinates
    roots, budget = (1,) * len(variables), current_budget()
    while True:
        evaluator = _WithRoots(words, roots, budget)
        try:
            found = list(map(evaluator.evaluate, trees))
            break
        except _FinerRoots as finer:
            roots = finer.roots
    parts = [p for value in found for p in (value.numerator, value.denominator)]
    field = needed_subfield(evaluator.arithmetic.field, parts)
    ring = field.ring(*numbered("x", len(variables)), *numbered("a", len(words.parameters)))
    moved = [Quotient(move(v.numerator, ring), move(v.denominator, ring)) for v in found]
    return Values(field, words.parameters, roots, moved)
