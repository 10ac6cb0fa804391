"""The variable z in which a linear equation has rational coefficients.

The variables that a physicist would try come first: cos x, tanh x, exp x, log x, a root. Then the
roots are made rational one by one. When none is left, Lüroth's theorem gives z if there is one.
Every z is tested exactly, so the search can miss a variable, but cannot give a wrong one.
"""

import math
from collections.abc import Iterator, Sequence
from contextlib import suppress
from functools import reduce

from flint import fmpq

from darboux.tasks.algebra.fields import NumberField, Tower
from darboux.tasks.algebra.formulas import radical_names
from darboux.tasks.algebra.polynomials import (
    Poly,
    coefficients,
    content,
    degree,
    move,
    primitive,
    substitute,
    used_variables,
)
from darboux.tasks.algebra.radicals import needed_subfield
from darboux.tasks.dynamics.linear_equations import Form, LinearEquation
from darboux.tasks.dynamics.typed_equations import ChangeOfVariable
from darboux.tasks.language.chart_formulas import ChartWriter
from darboux.tasks.language.charts import FieldChart, FieldElement, X, Z
from darboux.tasks.language.curves import NoParametrisation, parametrised
from darboux.tasks.language.divisors import divisors
from darboux.tasks.language.expansion import Quotient
from darboux.tasks.language.faults import Fault
from darboux.tasks.language.limits import current_budget
from darboux.tasks.language.roots import ROOT_NAMES


def made_rational(
    form: Form, writer: ChartWriter, symbol: str
) -> tuple[LinearEquation, ChangeOfVariable | None]:
    """The equation whose coefficients are the first values of the writer's evaluator, in the order
    of `TypedEquation`. `symbol` is the name for a new variable."""
    evaluator, first = writer.evaluator, writer.chart
    typed_divisors = list(evaluator.typed_divisors)
    values = list(map(first.of, evaluator.values[: 4 if form == Form.SYSTEM else 3]))
    if form == Form.SCALAR:
        typed_divisors.append(values[0].value.numerator)
        values = [values[1] / values[0], values[2] / values[0]]
    elif form == Form.RICCATI:
        values = [values[1], values[0], -values[2], first.of(0)]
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


def _search(
    chart: FieldChart, values: list[FieldElement], writer: ChartWriter
) -> tuple[FieldElement, list[Poly]]:
    """z in the first chart, and the denominator and the numerators of the matrix in z. The values
    are the p and q of y'' + p y' + q y = 0, or else the matrix."""
    if entries := _in_variable(values, chart.generator(X)):
        return chart.generator(X), entries
    refusal = writer.refusal(values)
    numbers = radical_names(chart.arithmetic.field)
    is_complex = any(numbers.get(name) == "I" for f in values for name in f.value.symbols)
    groups = list(writer.candidates())
    while True:
        for group in (*groups, *_roots(chart)):
            found = [(z, entries) for z in group if (entries := _in_variable(values, z))]
            if len(found) > 1:
                found.sort(key=lambda pair: _poles(chart, pair[1][0]))
            if found:
                return chart.origin(found[0][0]), found[0][1]
        if not set(chart.held(*values, *chart.rates.values())) - set(chart.rates):
            break
        chart, name, images = _without_a_root(chart, is_complex, refusal)
        values = [chart.substituted(f.value, images) for f in values]
        groups = [[chart.generator(name)]]
    with suppress(Fault):  # at a limit, the likelier cause is still that there is no such variable
        last = _lueroth(chart, _invariants(values))
        if last and (entries := _in_variable(values, last)):
            return chart.origin(last), entries
    raise refusal


def _roots(chart: FieldChart) -> Iterator[list[FieldElement]]:
    """Each root may serve as it is, even on a curve of higher genus. So may x/sqrt(1 + x²)."""
    for root in reversed(chart.arithmetic.roots):
        s = chart.generator(root.name) / chart.of(root.below)
        held = chart.held(chart.radicand(root))
        if root.name in ROOT_NAMES:
            is_simple = root.index == 2 and len(held) == 1 and held[0] in chart.rates
            is_conic = is_simple and degree(root.above, held[0]) == 2 and root.below.is_one()
            yield [s, chart.generator(held[0]) / s] if is_conic else [s]


def _without_a_root(
    chart: FieldChart, is_complex: bool, refusal: Fault
) -> tuple[FieldChart, str, list[tuple[str, Quotient]]]:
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


def _in_variable(values: Sequence[FieldElement], z: FieldElement) -> list[Poly] | None:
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


def _poles(chart: FieldChart, denominator: Poly) -> tuple[int, int]:
    """Their number without and with their orders."""
    return sum(degree(f, Z) for f, _ in chart.factors(denominator)), degree(denominator, Z)


def _invariants(values: Sequence[FieldElement]) -> list[FieldElement]:
    """Functions that no change of variable alters, so that they are rational in z if the equation
    is. Unless they are all constant, the converse holds too."""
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


def _lueroth(chart: FieldChart, functions: Sequence[FieldElement]) -> FieldElement | None:
    """A z = N/D in which the functions are rational. Where they all take the values that they have
    at one point, so does z. So two points give two combinations of N and D."""
    moving, pencil = [f.value for f in functions if chart.held(f)], []
    names = list(chart.rates)[::-1]  # so that z is x^n/x², and not its reciprocal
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
    entries = [move(p, ring) for p in entries]
    is_rational = all(set(field.names).isdisjoint(used_variables(p)) for p in entries)
    if not is_rational and degree(common := _common_factor(field, entries, parameters), Z):
        tower, lead = Tower(field.generators), coefficients(common, Z)[-1]
        highest = max(degree(p, Z) for p in entries)
        entries = [tower.quotient(p, common) * lead ** (highest - degree(p, Z)) for p in entries]
        shared = reduce(Poly.gcd, entries)
        entries = [p / shared for p in entries]
    scale = content(*entries) * (1 if entries[0].leading_coefficient() > 0 else -1)
    return [move(p / scale, home) for p in entries]


def _common_factor(field: NumberField, entries: list[Poly], parameters: Sequence[str]) -> Poly:
    """Euclid's algorithm swells with parameters. So it is tried at one point first, and then begins
    with the common factor of the norms, which is small."""
    tower, n, cancelling = Tower(field.generators), field.degree, "cancelling its fractions"
    highest, own = max(degree(p, Z) for p in entries), degree(entries[0], Z)
    current_budget().spend((own * n) ** 2 * (20 + highest * n), cancelling)
    point: dict[str | int, fmpq] = {a: fmpq(101 + 7 * j * j, 13) for j, a in enumerate(parameters)}
    special = [p.subs(point) for p in entries]
    found = reduce(tower.gcd, special)
    if not parameters or (degree(special[0], Z) == own and degree(found, Z) == 0):
        return found
    current_budget().spend(sum(math.comb(len(p) + n - 1, n) for p in entries), cancelling)
    bound = reduce(Poly.gcd, map(tower.norm, entries))
    current_budget().spend(5 * sum(map(len, entries)) * len(bound) ** degree(bound, Z), cancelling)
    return reduce(tower.gcd, entries, bound)
