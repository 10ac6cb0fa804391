"""The variable z in which a linear equation has rational coefficients.

The variables that a physicist would try come first: cos x, tanh x, exp x, log x, a root. Then the
roots are made rational one by one. When none is left, Lüroth's theorem gives z if there is one.
Every z is tested exactly, so the search can miss a variable, but cannot give a wrong one.
"""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from fractions import Fraction
from functools import reduce

from flint import fmpq

from darboux.tasks.algebra.fields import NumberField, Tower
from darboux.tasks.algebra.formulas import formula, power, quotient_formula, radical_names
from darboux.tasks.algebra.polynomials import (
    Poly,
    coefficients,
    content,
    degree,
    move,
    primitive,
    substitute,
    used_variables,
    variable,
)
from darboux.tasks.algebra.radicals import needed_subfield
from darboux.tasks.dynamics.linear_equations import Form, LinearEquation
from darboux.tasks.dynamics.typed_equations import ChangeOfVariable
from darboux.tasks.language.charts import Chart, CoefficientEvaluator, Function, X, Z
from darboux.tasks.language.curves import NoParametrisation, parametrised
from darboux.tasks.language.divisors import divisors
from darboux.tasks.language.elementary import TypedFunction
from darboux.tasks.language.expansion import Quotient
from darboux.tasks.language.faults import Fault, TooMuchWork
from darboux.tasks.language.limits import current_budget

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


def made_rational(
    form: Form, evaluator: CoefficientEvaluator, symbol: str
) -> tuple[LinearEquation, ChangeOfVariable | None]:
    """The equation whose coefficients are the first values of the evaluator, in the order of
    `TypedEquation`. `symbol` is the name for a new variable."""
    typed_divisors = list(evaluator.arithmetic.divisors)
    first = Chart.first(evaluator)
    values = list(map(first.of, evaluator.values[: 4 if form == Form.SYSTEM else 3]))
    if form == Form.SCALAR:
        typed_divisors.append(values[0].value.numerator)
        values = [values[1] / values[0], values[2] / values[0]]
    elif form == Form.RICCATI:
        values = [values[1], values[0], -values[2], first.of(0)]
    writer = _Writer(evaluator, first)
    z, entries = _search(first, values, writer)
    field, parameters = first.arithmetic.field, evaluator.symbols[1:]
    below, *above = _without_common_factor(field, entries, parameters)
    lost = divisors(evaluator, z, typed_divisors, below)
    field = needed_subfield(field, [below, *above, *lost])
    ring = field.ring("x0", *parameters)

    def moved(polynomials: Sequence[Poly]) -> tuple[Poly, ...]:
        return tuple(substitute(p, {Z: ring.gen(0)}, ring) for p in polynomials)

    equation = LinearEquation(form, field, parameters, moved(above), moved([below])[0], moved(lost))
    is_same = z == first.generator(X)
    return equation, None if is_same else ChangeOfVariable(symbol, *writer.change(z))


def _search(chart: Chart, values: list[Function], writer: "_Writer") -> tuple[Function, list[Poly]]:
    """z in the first chart, and the denominator and the numerators of the matrix in z. The values
    are the p and q of y'' + p y' + q y = 0, or else the matrix."""
    refusal = writer.refusal(values)
    numbers = radical_names(chart.arithmetic.field)
    is_complex = any(numbers.get(name) == "I" for f in values for name in f.value.symbols)
    groups = [[chart.generator(X)], *writer.candidates()]
    while True:
        for group in (*groups, *_roots(chart)):
            found = [(z, entries) for z in group if (entries := _in_variable(values, z))]
            if found:
                z, entries = (
                    min(found, key=lambda pair: _poles(chart, pair[1][0]))
                    if found[1:]
                    else found[0]
                )
                return chart.origin(z), entries
        if not set(chart.held(*values, *chart.rates.values())) - set(chart.rates):
            break
        chart, name, images = _without_a_root(chart, is_complex, refusal)
        values = [chart.substituted(f.value, images) for f in values]
        groups = [[chart.generator(name)]]
    with suppress(TooMuchWork):
        if (z := _lueroth(chart, _invariants(values))) and (entries := _in_variable(values, z)):
            return chart.origin(z), entries
    raise refusal


def _roots(chart: Chart) -> Iterator[list[Function]]:
    """Each root may serve as it is, even on a curve of higher genus. So may x/sqrt(1 + x²)."""
    for root in reversed(chart.arithmetic.roots):
        s, held = (
            chart.generator(root.name) / chart.of(root.below),
            chart.held(chart.radicand(root)),
        )
        if root.name[0] == "s":
            is_simple = root.index == 2 and len(held) == 1 and held[0] in chart.rates
            is_conic = is_simple and degree(root.above, held[0]) == 2 and root.below.is_one()
            yield [s, chart.generator(held[0]) / s] if is_conic else [s]


def _without_a_root(
    chart: Chart, is_complex: bool, refusal: Fault
) -> tuple[Chart, str, list[tuple[str, Quotient]]]:
    """The next chart, the name of its new generator, and the substitutions that lead there."""
    for root in chart.arithmetic.roots:
        held = chart.held(chart.radicand(root))
        if len(held) == 1 and held[0] in chart.rates:
            try:
                new, old, value = parametrised(chart, root, held[0], is_complex)
            except NoParametrisation as fault:
                refusal = fault
                continue
            other, images = chart.traded(root, held[0], new, old.value, value.value)
            return other, held[0], images
    raise refusal


def _in_variable(values: Sequence[Function], z: Function) -> list[Poly] | None:
    """The denominator and the numerators of the matrix in z, if that is rational."""
    chart, rate = z.chart, z.derivative()
    if not rate:
        return None
    if len(values) == 2:
        p, q = values
        changed = [-q / rate**2, -(rate.derivative() / rate + p) / rate]
    else:
        changed = [f / rate for f in values]
    entries = [chart.of(0), chart.of(1)][: 4 - len(changed)]
    for f in changed:
        if (entry := chart.in_terms_of(f, z)) is None:
            return None
        entries.append(entry)
    return chart.arithmetic.cleared([entry.value for entry in entries])


def _poles(chart: Chart, denominator: Poly) -> tuple[int, int]:
    """Their number without and with their orders."""
    return sum(degree(f, Z) for f, _ in chart.factors(denominator)), degree(denominator, Z)


def _invariants(values: Sequence[Function]) -> list[Function]:
    """Functions that no change of variable alters, so that they are rational in z if the equation
    is. Conversely, the equation is rational in any z in which they are, unless they are constant."""
    if len(values) == 4:
        scale = next(filter(None, values))
        ratios = [f / scale for f in values]
        return [*ratios, *(f.derivative() / scale for f in ratios)]
    p, q = values
    if not q:
        return []
    weighted = q.derivative() / q + p * 2  # it gains a factor dz/dx, and q its square
    rate = (first := weighted**2 / q).derivative()
    return [first, rate**2 / q, rate * weighted / q]


def _lueroth(chart: Chart, functions: Sequence[Function]) -> Function | None:
    """A z = N/D in which the functions are rational. Where they all take the values that they have
    at one point, so does z. So two points give two combinations of N and D."""
    moving, names, pencil = [f.value for f in functions if chart.held(f)], list(chart.rates), []
    times = chart.arithmetic.times
    for seed in (2, 3) if moving else ():
        point: dict[str | int, fmpq] = {
            n: fmpq(seed + 5 * j, 7 + 4 * j) for j, n in enumerate(names)
        }
        levels = (
            times(f.numerator, f.denominator.subs(point))
            - times(f.denominator, f.numerator.subs(point))
            for f in moving
        )
        pencil.append(reduce(chart.arithmetic.gcd, levels))
    if len(pencil) < 2 or not all(chart.held(chart.of(p)) for p in pencil):
        return None
    for j in (0, 1):  # the combinations with the fewest terms
        own, other = (chart.parts(p, names) for p in (pencil[j], pencil[1 - j]))
        if not own:
            return None
        top = max(own)
        pencil[1 - j] = times(pencil[1 - j], own[top]) - times(
            pencil[j], other.get(top, 0 * chart.one)
        )
    above, below = (
        p / reduce(chart.arithmetic.gcd, chart.parts(p, names).values()) for p in pencil
    )
    return chart.of(primitive(above)) / chart.of(primitive(below))


def _without_common_factor(
    field: NumberField, entries: list[Poly], parameters: Sequence[str]
) -> list[Poly]:
    """With coprime integer coefficients. Over Q the entries are coprime already."""
    ring, home = field.ring(Z, *parameters), entries[0].context()
    if any(set(used_variables(p)) & set(field.names) for p in entries):
        tower, entries = Tower(field.generators), [move(p, ring) for p in entries]
        highest = max(degree(p, Z) for p in entries)
        work = (degree(entries[0], Z) * field.degree) ** 2 * (20 + highest * field.degree)
        current_budget().spend(work, "cancelling its fractions")
        point: dict[str | int, fmpq] = {
            a: fmpq(101 + 7 * j * j, 13) for j, a in enumerate(parameters)
        }
        special = [p.subs(point) for p in entries]
        if degree(special[0], Z) < degree(entries[0], Z) or degree(reduce(tower.gcd, special), Z):
            terms = sum(map(len, entries))
            current_budget().spend(
                work * terms ** min(len(parameters), 2) / 100, "cancelling its fractions"
            )
            common = reduce(tower.gcd, entries)
            lead = coefficients(common, Z)[-1]
            entries = [
                tower.quotient(p, common) * lead ** (highest - degree(p, Z)) for p in entries
            ]
            shared = reduce(Poly.gcd, entries)
            entries = [p / shared for p in entries]
    scale = content(*entries) * (1 if entries[0].leading_coefficient() > 0 else -1)
    return [move(p / scale, home) for p in entries]


class _Writer:
    """Writes the elements of the first chart in the user's names."""

    def __init__(self, evaluator: CoefficientEvaluator, chart: Chart) -> None:
        self.evaluator, self.chart = evaluator, chart
        self.functions = {f.name: f for f in evaluator.functions}
        self.functions |= {f.sine: f for f in evaluator.functions}

    def candidates(self) -> Iterator[list[Function]]:
        """Groups of equally familiar variables. The one with the fewest poles is taken."""
        for f in reversed(self.evaluator.functions):
            known = {name: z for name, scale, z in self._kin(f) if scale == 1}
            if f.function == "cos":
                yield [known[name] for name in ("cos", "sin", "tan")]
                continue
            if f.function == "exp" and self.evaluator.has_hyperbolic:
                yield [known[name] for name in ("tanh", "cosh", "sinh")]
            yield [self.chart.generator(f.name)]

    def _kin(self, f: TypedFunction) -> list[tuple[str, Poly, Function]]:
        """(name, k, z) for the functions z = name(k·argument) that are rational in a generator."""
        t, one = self.chart.generator(f.name), self.chart.one
        if f.function == "exp":
            cosh, sinh = (t + t**-1) / 2, (t - t**-1) / 2
            return [
                ("exp", one, t),
                ("tanh", one, sinh / cosh),
                ("cosh", one, cosh),
                ("sinh", one, sinh),
            ]
        if f.function == "log":
            return []
        s = self.chart.generator(f.sine)
        found = [
            ("cos", one, t),
            ("sin", one, s),
            ("tan", one, s / t),
            ("tan", one / 2, s / (t + 1)),
        ]
        numbers = radical_names(self.chart.arithmetic.field)
        units = (self.chart.generator(name) for name in numbers if numbers[name] == "I")
        return found + [("exp", i.value.numerator, t + s * i) for i in units]

    def change(self, z: Function) -> tuple[str, str]:
        """z and its derivative."""
        for f in self.evaluator.functions:
            for name, scale, other in self._kin(f):
                if other == z:
                    argument = self.chart.of(f.argument) * self.chart.of(scale)
                    sign, outer, exponent = _RATES[name]
                    inner, rate = self.written(argument), argument.derivative() * sign
                    return f"{name}({inner})", self.written(rate, (f"{outer}({inner})", exponent))
        return self.written(z), self.written(z.derivative())

    def written(self, f: Function, *further: tuple[str, int]) -> str:
        """With its numerator and denominator in factors, times some further powers."""
        chart, ring = self.chart, self.chart.one.context()
        # The generator of a root is the typed root times the denominator of the radicand.
        scaled = [
            (r.name, Quotient(variable(ring, r.name) * r.below, chart.one))
            for r in chart.arithmetic.roots
        ]
        value = chart.substituted(f.value, scaled).value
        names = {name: self._name(name) for name in value.symbols}
        scale, factors = fmpq(1), []
        for p, sign in ((value.numerator, 1), (value.denominator, -1)):
            scale *= p.leading_coefficient() ** sign
            for factor, e in sorted(
                chart.factors(p),
                key=lambda pair: (len(pair[0]), bool(chart.held(chart.of(pair[0])))),
            ):
                scale /= factor.leading_coefficient() ** (sign * e)
                factors.append((formula(factor, names), sign * e))
        return quotient_formula(scale, [*factors, *further])

    def _name(self, name: str) -> str:
        evaluator, chart = self.evaluator, self.chart
        if f := self.functions.get(name):
            return (
                f"{'sin' if name == f.sine else f.function}({self.written(chart.of(f.argument))})"
            )
        for root in evaluator.roots:
            if root.name == name:
                radicand = chart.of(root.above) / chart.of(root.below)
                inner = self.written(radicand)
                return (
                    f"sqrt({inner})" if root.index == 2 else power(inner, Fraction(1, root.index))
                )
        words = evaluator.words
        typed = dict(zip(evaluator.symbols, (*words.coordinates, *words.parameters), strict=True))
        return (typed | radical_names(chart.arithmetic.field))[name]

    def refusal(self, values: Sequence[Function]) -> Fault:
        """For when no variable is found."""
        names, places = self.chart.held(*values), []
        for name in names:
            places += [self.functions[name].at] if name in self.functions else []
        shown = list(dict.fromkeys(map(self._name, names)))
        listed = (
            f"{', '.join(shown[:-1])} and {shown[-1]} together" if shown[1:] else "".join(shown)
        )
        return Fault(
            f"no change of variable was found that makes the equation rational: it holds {listed}. "
            "The method needs coefficients that are rational in one function, such as cos(x) or "
            "exp(x), and frequencies whose ratios are rational numbers",
            places[-1] if places else None,
        )
