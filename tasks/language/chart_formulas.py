"""The functions of a chart in the user's names, and the variables that have a name of their own."""

from collections.abc import Iterator, Sequence
from fractions import Fraction

from flint import fmpq

from darboux.tasks.algebra.formulas import (
    formula,
    fraction_formula,
    power,
    quotient_formula,
    radical_names,
)
from darboux.tasks.algebra.polynomials import Poly, constant_value, variable
from darboux.tasks.core.wording import shortened
from darboux.tasks.language.charts import CoefficientEvaluator, FieldChart, FieldElement, X
from darboux.tasks.language.elementary import TypedFunction
from darboux.tasks.language.expansion import Quotient
from darboux.tasks.language.faults import Fault

# The derivative of each function, as a sign and a power of another.
_RATES = {
    "exp": (1, "exp", 1),
    "cos": (-1, "sin", 1),
    "sin": (1, "cos", 1),
    "tan": (1, "cos", -2),
    "cosh": (1, "sinh", 1),
    "sinh": (1, "cosh", 1),
    "tanh": (1, "cosh", -2),
}


class ChartWriter:
    """For the first `chart`, whose generators are the functions and the roots that were typed."""

    def __init__(self, evaluator: CoefficientEvaluator) -> None:
        self.evaluator, self.chart = evaluator, FieldChart.first(evaluator)
        self._functions = {name: f for f in evaluator.functions for name in (f.name, f.sine)}
        words = evaluator.words
        typed = (*words.coordinates, *words.parameters)
        self._names = dict(zip(evaluator.symbols, typed, strict=True))

    def candidates(self) -> Iterator[list[FieldElement]]:
        """Groups of variables that are equally familiar."""
        for f in reversed(self.evaluator.functions):
            if f.function == "cos" or (f.function == "exp" and self.evaluator.has_hyperbolic):
                yield [z for _, _, z in self._kin(f)[:3]]
            if f.function != "cos":
                yield [self.chart.generator(f.name)]

    def _kin(self, f: TypedFunction) -> list[tuple[str, Poly, FieldElement]]:
        """(name, k, z) for the functions z = name(k·argument) that are rational in a generator."""
        t, one = self.chart.generator(f.name), self.chart.one
        if f.function == "log":
            return []
        if f.function == "exp":
            cosh, sinh = (t + t**-1) / 2, (t - t**-1) / 2
            plain = {"tanh": sinh / cosh, "cosh": cosh, "sinh": sinh, "exp": t}
            return [(name, one, z) for name, z in plain.items()]
        s, numbers = self.chart.generator(f.sine), radical_names(self.chart.arithmetic.field)
        found = [(name, one, z) for name, z in {"cos": t, "sin": s, "tan": s / t}.items()]
        units = (self.chart.generator(name) for name in numbers if numbers[name] == "I")
        found += [("exp", i.value.numerator, t + s * i) for i in units]
        return [*found, ("tan", one / 2, s / (t + 1))]

    def change(self, z: FieldElement) -> tuple[str, str]:
        """z and its derivative."""
        chart = self.chart
        for f in self.evaluator.functions:
            if found := self._power_change(f, z):
                return found
            for name, scale, _ in (kin for kin in self._kin(f) if kin[2] == z):
                argument, (sign, outer, e) = chart.of(f.argument) * chart.of(scale), _RATES[name]
                inner, slope = self.written(argument), argument.derivative() * sign
                return f"{name}({inner})", self.written(slope, (f"{outer}({inner})", e))
        return self.written(z), self.written(z.derivative())

    def _power_change(self, f: TypedFunction, z: FieldElement) -> tuple[str, str] | None:
        """x^n times x² is written x^(n + 2)."""
        if not (pair := self._as_power(f)):
            return None
        base, exponent = pair
        whole = z.derivative() / z * base / base.derivative()
        shift = (whole - exponent).value
        if shift.symbols or (k := constant_value(shift.numerator)).q > 1:
            return None
        if z != self.chart.generator(f.name) * base ** int(k):
            return None
        lower = self._power(base, whole - 1), 1
        return self._power(base, whole), self.written(whole * base.derivative(), lower)

    def _as_power(self, f: TypedFunction) -> tuple[FieldElement, FieldElement] | None:
        """The base and the exponent, if a generator is exp(n log u)."""
        chart, argument = self.chart, self.chart.of(f.argument)
        for log in (self._functions.get(name) for name in chart.held(argument)):
            if f.function == "exp" and log and log.function == "log":
                exponent = argument / chart.generator(log.name)
                if not chart.held(exponent) and chart.rates[log.name]:
                    return chart.of(log.argument), exponent
        return None

    def _power(self, base: FieldElement, exponent: FieldElement) -> str:
        texts = (self._expanded(f.value) for f in (base, exponent))
        return "**".join(text if text.isidentifier() else f"({text})" for text in texts)

    def _expanded(self, value: Quotient) -> str:
        value = self._in_typed_roots(value)
        names = {name: self._name(name) for name in value.symbols}
        return fraction_formula(value.numerator, value.denominator, names)

    def _in_typed_roots(self, value: Quotient) -> Quotient:
        """The generator of a root is the typed root times the denominator of the radicand."""
        chart, ring = self.chart, self.chart.one.context()
        scaled = (
            (root.name, Quotient(variable(ring, root.name) * root.below, chart.one))
            for root in self.evaluator.roots
        )
        return chart.substituted(value, scaled).value

    def written(self, f: FieldElement | Quotient, *further: tuple[str, int]) -> str:
        """In factors, times some further powers. A root goes below the bar if that is shorter."""
        value = self._in_typed_roots(self.chart.of(f).value)
        if value.numerator.is_zero():
            return "0"
        found = [self._factored(value, further)]
        roots = self.chart.arithmetic.roots
        for root in (root for root in roots if root.index == 2):
            s, radicand = variable(self.evaluator.ring, root.name), Quotient(root.above, root.below)
            is_inner = radicand.symbols.isdisjoint(other.name for other in roots)
            if is_inner and (value.numerator % s).is_zero():
                rest = Quotient(value.numerator / s, value.denominator)
                raised = self.chart.arithmetic.multiply(rest, radicand)
                found.insert(0, self._factored(raised, [*further, (self._name(root.name), -1)]))
        return min(found, key=len)

    def _factored(self, value: Quotient, further: Sequence[tuple[str, int]]) -> str:
        chart, names = self.chart, {name: self._name(name) for name in value.symbols}
        scale, factors = fmpq(1), []
        for p, sign in ((value.numerator, 1), (value.denominator, -1)):
            scale *= p.leading_coefficient() ** sign
            for factor, e in chart.factors(p):
                scale /= factor.leading_coefficient() ** (sign * e)
                text = formula(factor, names)
                factors.append((bool(chart.held(chart.of(factor))), len(text), text, sign * e))
        return quotient_formula(scale, [*(factor[2:] for factor in sorted(factors)), *further])

    def _name(self, name: str) -> str:
        if name not in self._names:
            self._names[name] = self._spelt(name)
        return self._names[name]

    def _spelt(self, name: str) -> str:
        if f := self._functions.get(name):
            if pair := self._as_power(f):
                return self._power(*pair)
            return f"{'sin' if name == f.sine else f.function}({self.written(f.argument)})"
        for root in (root for root in self.evaluator.roots if root.name == name):
            inner = self._expanded(Quotient(root.above, root.below))
            return f"sqrt({inner})" if root.index == 2 else power(inner, Fraction(1, root.index))
        return radical_names(self.chart.arithmetic.field)[name]

    def refusal(self, values: Sequence[FieldElement]) -> Fault:
        """For when no variable is found."""
        chart = self.chart
        names = chart.held(*values)
        if len(names) == 1 and names[0] in chart.rates and X in chart.rates[names[0]].value.symbols:
            names.insert(0, X)  # which the derivative of exp(x²) brings in
        shown = [shortened(self._name(name), 60) for name in names]
        listed = " and ".join(shown) + " together" * (len(shown) > 1)
        return Fault(
            f"no change of variable was found that makes the equation rational: it needs {listed}. "
            "The coefficients must be rational in one function, such as cos(x) or exp(x). So "
            "frequencies must have rational ratios, and cos(x + a) beside cos(x) must be written "
            "as b cos(x) + c sin(x)",
            next((self._functions[n].at for n in names[::-1] if n in self._functions), None),
        )
