"""From a syntax tree to an exact function that may hold exponentials of linear forms.

Sines and cosines are written in exp(i x), so that sin² + cos² = 1 needs no relation. Each
generator belongs to one variable: exp(x - y) is a quotient of two.
"""

from collections.abc import Sequence

from flint import fmpq

from darboux.tasks.algebra.cancellation import cancelled
from darboux.tasks.algebra.formulas import radical_names
from darboux.tasks.algebra.polynomials import collect, move, numbered, rename, variable
from darboux.tasks.algebra.radicals import needed_subfield
from darboux.tasks.language.elementary import ElementaryEvaluator, TypedFunction, scaled
from darboux.tasks.language.evaluation import Values, evaluate_together
from darboux.tasks.language.expansion import Quotient
from darboux.tasks.language.faults import Fault, OtherQuestion
from darboux.tasks.language.occurrences import Formula
from darboux.tasks.language.roots import RootEvaluator
from darboux.tasks.language.syntax import Call, Node
from darboux.tasks.language.vocabulary import Vocabulary


class WaveEvaluator(ElementaryEvaluator):
    """All its `functions` are exponentials, whose exponents are independent over Q."""

    kinds = "f"

    def __init__(self, trees: Sequence[Node], words: Vocabulary, spare: Sequence[str] = ()) -> None:
        self.spare, self.for_each_call = tuple(spare), 2 * len(words.coordinates)
        super().__init__(trees, words)

    def lowest(self, value: Quotient) -> Quotient:
        """The arithmetic cancels over Q, and a sine brings i with it."""
        if not self.functions:
            return value
        span = max((value.denominator / value.denominator.term_content()).degrees())
        work = len(value.numerator) * self.ring.nvars() + int(span) ** 2
        self.budget.spend(work, "cancelling its fractions")
        return Quotient(*cancelled(value.numerator, value.denominator, self.arithmetic.field))

    def in_exponentials(self, values: Sequence[Quotient]) -> Values:
        """In x0, x1, …, the exponentials and the parameters."""
        values = list(map(self.lowest, values))
        for root in (r for r in self.roots if any(r.name in v.symbols for v in values)):
            raise OtherQuestion(
                "the method takes no root of a variable beside sines and exponentials, or in a "
                "Lagrangian: take the root as a variable",
                root.at,
            )
        exponents = [f.argument.numerator for f in self.functions]
        parts = [*exponents, *(p for v in values for p in (v.numerator, v.denominator))]
        field, n = needed_subfield(self.arithmetic.field, parts), len(self.coordinates)
        names, parameters = numbered("e", len(exponents)), self.symbols[n:]
        before = field.ring(*self.coordinates, *(f.name for f in self.functions), *parameters)
        ring = field.ring(*numbered("x", n), *names, *parameters)
        moved = iter([rename(move(p, before), ring) for p in parts])
        waves = {name: next(moved) for name in names}
        quotients = list(map(Quotient, moved, moved))
        return Values(field, self.words.parameters, (1,) * n, quotients, waves)

    def _node(self, node: Node, operands: list[Quotient]) -> Quotient:
        return RootEvaluator._node(self, node, operands)  # x^n would need a logarithm

    def _root(self, base: Quotient, exponent: fmpq, at: int | None) -> Quotient:
        return super()._root(self.lowest(base), exponent, at)

    def _is_imaginary(self, value: Quotient) -> bool:
        return False

    def _pair(
        self, angle: Quotient, is_circular: bool, at: int | None
    ) -> tuple[Quotient, Quotient]:
        if not is_circular:
            return super()._pair(angle, False, at)
        times, unit = self.arithmetic.multiply, self._unit()
        even, odd = super()._pair(times(angle, unit), False, at)
        return even, times(odd, scaled(unit, -1))

    def _in_basis(
        self, function: str, argument: Quotient, at: int | None
    ) -> list[tuple[TypedFunction, fmpq]]:
        """One part for each variable, and for real and imaginary frequencies."""
        moving, form = (*self.generators, *self.coordinates), argument.numerator
        terms = collect(form, moving)
        is_plain = argument.symbols.isdisjoint(self.generators)
        divides = self.moves(Quotient(self.one, argument.denominator))
        if divides or max(map(sum, terms)) > 1 or not is_plain:
            raise Fault(
                "the argument of this function is not linear in the variables: if it can serve "
                "as a variable, write the system in that one",
                at,
            )
        if min(map(sum, terms)) == 0:
            raise Fault(
                "the argument of this function has a constant term, which is not taken. Shift the "
                "variable, or expand the function and name its constants: write c exp(x) for "
                "exp(x - 1), and a cos(x) + b sin(x) for cos(x + 1)",
                at,
            )
        if not argument.denominator.is_one():
            raise Fault("a frequency must be a polynomial in the parameters: write k x for x/a", at)
        units = [g for g, text in radical_names(self.arithmetic.field).items() if text == "I"]
        found = []
        for name in self.coordinates:
            whole = form.derivative(name) * variable(self.ring, name)
            real = whole.subs(dict.fromkeys(units, 0))
            for part in filter(None, (real, whole - real)):
                sign = 1 if part.leading_coefficient() > 0 else -1
                own = super()._in_basis(function, Quotient(part * sign, self.one), at)
                found += [(f, multiple * sign) for f, multiple in own]
        return found


def evaluate_with_waves(formula: Formula, words: Vocabulary) -> Values:
    """The values of formulas that hold either exponentials or roots of monomials."""
    if not any(isinstance(node, Call) for node in formula.nodes):
        return evaluate_together(formula.trees, words)
    evaluator = WaveEvaluator(formula.trees, words)
    return evaluator.in_exponentials(evaluator.values)
