"""The functions of one variable that some coefficients are made of, as a field with a derivation.

A chart writes them in free generators, such as x and exp(x), and in roots, among which are the
sines. A root on a curve of genus 0 can be traded for a new free generator, in another chart.
"""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Self

from flint import fmpq

from darboux.tasks.algebra.polynomials import Poly, coefficients, collect, degree, variable
from darboux.tasks.language.elementary import ElementaryEvaluator
from darboux.tasks.language.expansion import Arithmetic, Quotient, TypedRoot
from darboux.tasks.language.faults import Fault
from darboux.tasks.language.syntax import Node
from darboux.tasks.language.vocabulary import Vocabulary

X, Z = "q0", "z"  # the independent variable, and the one that is sought
_MOST_TERMS_TO_FACTOR, _HIGHEST_DEGREE_TO_FACTOR, _MOST_BITS_TO_FACTOR = 200, 60, 500


class CoefficientEvaluator(ElementaryEvaluator):
    """Its identities hold for the principal branches, all along the positive axis."""

    spare = (Z,)

    def __init__(self, trees: Sequence[Node], words: Vocabulary) -> None:
        super().__init__(trees, words)
        self.typed_divisors = tuple(self.arithmetic.divisors)  # a chart goes on dividing

    def _may_be_positive(self, value: Quotient) -> bool:
        """Left of 1, sqrt((x - 1)³) is not (x - 1)^(3/2). So only powers of x are taken apart."""
        return value == self.generator(X)


@dataclass(frozen=True)
class FieldElement:
    """An element of a chart. Each operation keeps to the limits of reading."""

    chart: "FieldChart"
    value: Quotient

    def __add__(self, other: "FieldElement | int") -> "FieldElement":
        return self._with(self.chart.arithmetic.add(self.value, self.chart.of(other).value))

    def __mul__(self, other: "FieldElement | int") -> "FieldElement":
        return self._with(self.chart.arithmetic.multiply(self.value, self.chart.of(other).value))

    def __neg__(self) -> "FieldElement":
        return self._with(Quotient(-self.value.numerator, self.value.denominator))

    def __sub__(self, other: "FieldElement | int") -> "FieldElement":
        return self + -other

    def __truediv__(self, other: "FieldElement | int") -> "FieldElement":
        return self * self.chart.of(other) ** -1

    def __pow__(self, exponent: int) -> "FieldElement":
        arithmetic = self.chart.arithmetic
        base = self.value if exponent >= 0 else arithmetic.invert(self.value, None)
        return self._with(arithmetic.power(base, abs(exponent)))

    def __bool__(self) -> bool:
        return not self.value.numerator.is_zero()

    def _with(self, value: Quotient) -> "FieldElement":
        return FieldElement(self.chart, value)

    def derivative(self) -> "FieldElement":
        """With respect to the independent variable that was typed."""
        above, below = map(self.chart.rate_of, (self.value.numerator, self.value.denominator))
        return (above - self * below) / self.chart.of(self.value.denominator)


class FieldChart:
    """`rates` has the derivative of each free generator. The roots are those of `arithmetic`."""

    def __init__(self, arithmetic: Arithmetic, one: Poly) -> None:
        self.arithmetic, self.one = arithmetic, one
        self.rates: dict[str, FieldElement] = {}
        # The chart that this one was made from, and the substitutions that lead back there.
        self._parent: FieldChart | None = None
        self._back: list[tuple[str, Quotient]] = []

    @classmethod
    def first(cls, evaluator: ElementaryEvaluator) -> Self:
        """The chart of the generators that were typed."""
        chart = cls(evaluator.arithmetic, evaluator.one)
        chart.rates[X] = chart.of(1)
        for f in evaluator.functions:
            argument = chart.of(f.argument)
            if f.function == "log":
                outer = argument**-1
            else:
                outer = chart.generator(f.name) if f.function == "exp" else -chart.generator(f.sine)
            chart.rates[f.name] = outer * argument.derivative()
        return chart

    def of(self, value: FieldElement | Quotient | Poly | fmpq | int) -> FieldElement:
        if isinstance(value, FieldElement):
            return value
        if isinstance(value, Quotient):
            return FieldElement(self, value)
        return FieldElement(self, Quotient(self.one * value, self.one))

    def generator(self, name: str) -> FieldElement:
        return self.of(variable(self.one.context(), name))

    @property
    def names(self) -> list[str]:
        """Of all that depends on the independent variable."""
        return [*self.rates, *(root.name for root in self.arithmetic.roots)]

    def held(self, *values: FieldElement) -> list[str]:
        """Those of the `names` that occur."""
        symbols = set().union(*(f.value.symbols for f in values))
        return [name for name in self.names if name in symbols]

    def radicand(self, root: TypedRoot) -> FieldElement:
        """The power of the root's generator that is free of it."""
        return self.of(root.above) * self.of(root.below) ** (root.index - 1)

    def rate_of(self, p: Poly) -> FieldElement:
        """The derivative of a polynomial in the generators."""
        found, roots = self.of(0), {root.name: root for root in self.arithmetic.roots}
        for name in self.held(self.of(p)):
            if root := roots.get(name):
                radicand = self.radicand(root)
                rate = radicand.derivative() / radicand * self.generator(name) / root.index
            else:
                rate = self.rates[name]
            found += self.of(p.derivative(name)) * rate
        return found

    def square_root(self, number: Poly) -> FieldElement:
        """The principal root of a number, which every chart up to the first then knows."""
        if self._parent is None:
            return self.of(self.arithmetic.radical(number, 2, None))
        root = self._parent.square_root(number)
        self.arithmetic.field = self._parent.arithmetic.field
        return self.of(root.value)

    def can_factor(self, p: Poly) -> bool:
        """Factoring has no useful bound on its time, so it is for small polynomials."""
        return (
            len(p) <= _MOST_TERMS_TO_FACTOR
            and max((p / p.term_content()).degrees()) <= _HIGHEST_DEGREE_TO_FACTOR
            and self.arithmetic.bits(p) <= _MOST_BITS_TO_FACTOR
        )

    def factors(self, p: Poly) -> list[tuple[Poly, int]]:
        """The irreducible factors over Q. A large polynomial is left whole."""
        rest, budget = p / p.term_content(), self.arithmetic.budget
        if not self.can_factor(p):
            monomial = p.term_content().factor()[1]
            return [(f, int(e)) for f, e in (*monomial, (rest, 1)) if not f.is_constant()]
        budget.spend(200 + min(self.arithmetic.most_terms([rest]), len(p) ** 3), "factoring it")
        return [(f, int(e)) for f, e in p.factor()[1]]

    def parts(self, p: Poly, names: Sequence[str]) -> dict[tuple[int, ...], Poly]:
        """The coefficients of the monomials in some variables."""
        self._spend_on_terms(p)
        return collect(p, names)

    def powers(self, p: Poly, name: str) -> list[Poly]:
        """The coefficients of the powers 0, 1, … of one variable."""
        self._spend_on_terms(p)
        return coefficients(p, name)

    def _spend_on_terms(self, p: Poly) -> None:
        work = len(p) * (5 + p.context().nvars() / 2) + 3 * int(p.total_degree())
        self.arithmetic.budget.spend(work, "changing the variable")

    def substituted(self, value: Quotient, images: Iterable[tuple[str, Quotient]]) -> FieldElement:
        """With one variable after another replaced by an element of this chart."""
        times, found = self.arithmetic.times, self.of(value)
        for name, image in images:
            sides = [self.powers(p, name) for p in (found.value.numerator, found.value.denominator)]
            if (count := max(map(len, sides))) == 1:
                continue
            results = []
            for side in sides:
                result, below = self.one * 0, self.one
                for c in reversed(side + [self.one * 0] * (count - len(side))):
                    result = times(result, image.numerator) + times(c, below)
                    below = times(below, image.denominator)
                results.append(self.of(result))
            found = results[0] / results[1]
        return found

    def traded(
        self, root: TypedRoot, name: str, new: FieldElement, old: Quotient, value: Quotient
    ) -> tuple["FieldChart", list[tuple[str, Quotient]]]:
        """The chart in which `name` stands for `new`, and the substitutions that lead there. In it
        the former generator of that name is `old`, and the root has this `value`."""
        chart = FieldChart(Arithmetic(0, self.arithmetic.budget, self.arithmetic.field), self.one)
        images = [(name, old), (root.name, value)]
        for other in self.arithmetic.roots:
            if other is not root:
                radicand = chart.substituted(self.radicand(other).value, images).value
                above, below = radicand.numerator, radicand.denominator
                chart.arithmetic.adjoin(TypedRoot(other.name, above, below, other.index, other.at))
                generator = variable(self.one.context(), other.name)
                images.append((other.name, Quotient(generator, below)))
                chart._back.append((other.name, Quotient(generator * below, self.one)))
        chart._parent = self
        chart._back.append((name, new.value))
        for free, rate in (self.rates | {name: new.derivative()}).items():
            chart.rates[free] = chart.substituted(rate.value, images)
        return chart, images

    def origin(self, f: FieldElement) -> FieldElement:
        """The same function in the first chart."""
        if self._parent is None:
            return f
        return self._parent.origin(self._parent.substituted(f.value, self._back))

    def in_terms_of(self, f: FieldElement, z: FieldElement) -> FieldElement | None:
        """The rational function R of the variable Z with f = R(z), if one is found. z is free of
        roots, or is such a function times the generator of one."""
        held = z.value.symbols
        root = next((r for r in reversed(self.arithmetic.roots) if r.name in held), None)
        if root is None:
            return self._through(f, z, 1)
        found, generator = self.of(0), self.generator(root.name)
        for k, part in enumerate(self.powers(f.value.numerator, root.name)):
            if not part.is_zero():
                rest = self.of(part) / self.of(f.value.denominator) * (generator / z) ** k
                if (own := self._through(rest, z**root.index, root.index)) is None:
                    return None
                found += own * self.generator(Z) ** k
        return found

    def _through(self, f: FieldElement, g: FieldElement, exponent: int) -> FieldElement | None:
        """R(Z^exponent) if f = R(g). Modulo g - Z^exponent, the numerator and the denominator of f
        then have the ratio R, which is free of all generators."""
        times, ring = self.arithmetic.times, self.one.context()
        relation = g.value.numerator - variable(ring, Z) ** exponent * g.value.denominator
        if not (free := self.held(g)) or not self.rates.keys() >= set(free):
            return None  # a later chart has fewer roots
        name = min(free, key=lambda n: degree(relation, n))
        u, sides = variable(ring, name), [f.value.numerator, f.value.denominator]
        *lower, lead = self.powers(relation, name)
        if g.value == Quotient(u, self.one):
            images = [variable(ring, Z) ** exponent if v == u else v for v in ring.gens()]
            sides = [p.compose(*images) for p in sides]
        while (top := max(degree(p, name) for p in sides)) >= len(lower):
            multiple = relation * u ** (top - len(lower))
            sides = [times(p, lead) - times(p // u**top, multiple) for p in sides]
        above, below = (self.parts(p, self.names) for p in sides)
        if not below:
            raise Fault("a denominator vanishes, since its roots are not independent")
        monomial = min(below, key=lambda m: len(below[m]))
        a, b = above.get(monomial, self.one * 0), below[monomial]
        is_ratio = len(above) <= 1 == len(below) and above.keys() <= below.keys()
        return (
            self.of(a) / self.of(b)
            if is_ratio or times(sides[0], b) == times(sides[1], a)
            else None
        )
