"""The normal equations of one plane in their final form, with the members at which they fail."""

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass

from darboux.tasks.algebra import formulas
from darboux.tasks.algebra.engines import Engines
from darboux.tasks.algebra.function_fields import FunctionField, Scalar
from darboux.tasks.algebra.polynomials import Poly
from darboux.tasks.dynamics.linear_equations import Form, LinearEquation
from darboux.tasks.dynamics.printing import function_formula
from darboux.tasks.galois.planes.flows import ALONG, SPEED, composed
from darboux.tasks.galois.planes.lines import Line
from darboux.tasks.galois.planes.normal import Normal
from darboux.tasks.galois.planes.sheets import Sheet, members_with
from darboux.tasks.galois.planes.surfaces import held
from darboux.tasks.galois.planes.variables import Chart, rational_chart
from darboux.tasks.galois.planes.variations import Equality, NormalSystem, NormalVariation, Plane


@dataclass(frozen=True)
class Writer:
    line: Line
    normal: Normal
    names: Mapping[str, str]
    typed: Sequence[Poly]  # the user's equations, if the plane is theirs

    def variations(self, parting: list[list[Poly]], engines: Engines) -> Iterator[NormalVariation]:
        """One for each field of constants that the blocks and the system need."""
        orbit, blocks = self.normal.orbit, []
        for larger, invariant, divisors in self.normal.blocks():
            varies = held(invariant) & {*orbit.moving, *orbit.radicands}
            if (
                varies
                and SPEED not in varies
                and (chart := rational_chart(larger, [invariant], []))
            ):
                blocks.append((chart, divisors))
        entries = [f for row in self.normal.matrix for f in row]
        even = [composed(orbit.field, f, {SPEED: orbit.field.zero}) for f in entries]
        system = rational_chart(orbit, even, [f.derivative(SPEED) for f in entries])
        charts = [chart for chart, _ in blocks] + [system] * (system is not None)
        for key, field in {str(c.field.relations): c.field for c in charts if c}.items():
            own = [block for block in blocks if str(block[0].field.relations) == key]
            whole = system if system and str(system.field.relations) == key else None
            yield self._variation(field, own, whole, parting, engines)

    def _variation(
        self,
        field: FunctionField,
        blocks: Sequence[tuple[Chart, list[Scalar]]],
        system: Chart | None,
        parting: list[list[Poly]],
        engines: Engines,
    ) -> NormalVariation:
        orbit, flow = self.normal.orbit.over(field), self.normal.orbit.flow
        reduction = flow.reduction
        sheet = Sheet(flow, field, [p for p in flow.cyclic if p not in orbit.values], self.names)
        charts = [chart for chart, _ in blocks] + ([system] if system else [])
        divisors = [*self.line.divisors, *self.normal.divisors]
        divisors += [f for _, further in blocks for f in further]
        divisors += [flow.scalar(w[k]) for k, w in reduction.directions.items()]
        guards = [p for f in dict.fromkeys(divisors) for p in orbit.guards(field.take(f))]
        fractions = (f for chart in charts for f in chart.guards)
        guards += [p for f in fractions for p in (f.numerator, f.denominator)]
        systems = map(sheet.vanishing, {str(p): p for p in guards if not p.is_constant()}.values())
        drifts = (s for e in reduction.whole.exponentials for s in reduction.slopes(e.exponent))
        return NormalVariation(
            self._plane(sheet),
            sheet.ideal(engines),
            members_with([*parting, *systems], flow.locus, engines),
            sheet.symbols,
            sheet.unknowns,
            [_scalar_equation(chart, sheet) for chart, _ in blocks],
            [self._spelt(chart.variable, sheet) for chart, _ in blocks],
            len(flow.coordinates) - 1,
            system and _system(system, sheet, self._spelt(system.variable, sheet)),
            bool(reduction.directions),
            any(map(flow.scalar, drifts))
            or any(orbit.frequencies.keys() - held(chart.variable) for chart in charts),
        )

    def _spelt(self, f: Scalar, sheet: Sheet) -> str:
        field = sheet.field
        along, frequencies = field.take(self.line.along), self.normal.orbit.frequencies
        spelt = {y: f"exp({sheet.formula(field.take(c) * along)})" for y, c in frequencies.items()}
        return sheet.formula(composed(field, field.take(f), {ALONG: along}), spelt)

    def _plane(self, sheet: Sheet) -> Plane:
        orbit, field = self.normal.orbit.over(sheet.field), sheet.field
        reduction = orbit.flow.reduction
        whole, one = reduction.whole, reduction.whole.ring.constant(1)
        equations = [(function_formula(p, one, whole, self.names), "0") for p in self.typed]
        equations += [_equality(sheet, *equation) for equation in self.line.equations]
        momenta = [
            (formulas.formula(reduction.momentum(k), sheet.names), sheet.formula(value))
            for k, p in zip(reduction.directions, orbit.flow.cyclic, strict=True)
            for value in [orbit.values.get(p, field.generator(p))]
        ]
        roots = [
            (sheet.names[s], self._spelt(orbit.values[s], sheet))
            for s, _ in whole.held_roots()
            if s in orbit.values
        ]
        numbers = (formulas.formula(p, sheet.names) for p in sheet.relations.values())
        return Plane(tuple(equations), tuple(momenta), tuple(roots), tuple(numbers))


def _equality(sheet: Sheet, form: Scalar, value: Scalar, is_exponent: bool) -> Equality:
    field = sheet.field
    form, value = field.take(form), field.take(value)
    if is_exponent and value != field.one:
        return f"exp({sheet.formula(form)})", sheet.formula(value)
    first = next(q for q in sheet.flow.coordinates if form.derivative(q))
    slope, coordinate = form.derivative(first), field.generator(first)
    rest = coordinate - (form - (field.zero if is_exponent else value)) / slope
    return sheet.formula(coordinate), sheet.formula(rest)


def _scalar_equation(chart: Chart, sheet: Sheet) -> LinearEquation:
    """With W = (dx0/dt)², the equation η̈ = I·η is W·η″ + W′·η′/2 = I·η."""
    square, (invariant,) = chart.square, chart.even
    first, second, third = sheet.polynomials(
        [square.field.one, square.derivative(ALONG) / square / 2, -invariant / square]
    )
    field = sheet.flow.hamiltonian.field
    return LinearEquation(
        Form.SCALAR, field, sheet.parameters, (0 * first, first, -third, -second), first
    )


def _system(chart: Chart, sheet: Sheet, variable: str) -> NormalSystem:
    """The second half of the unknowns is divided by dx0/dt = √W, so that B = 0 for reversible motion."""
    field, square, size = chart.field, chart.square, math.isqrt(len(chart.even))
    rational, irrational = [], []
    for position, (even, odd) in enumerate(zip(chart.even, chart.odd, strict=True)):
        i, j = divmod(position, size)
        if (2 * i < size) == (2 * j < size):
            even, odd = odd, even / square
        elif i > j:
            even, odd = even / square, odd / square
        rational.append(
            even - square.derivative(ALONG) / square / 2 if size <= 2 * i == 2 * j else even
        )
        irrational.append(odd)
    radicand = field.one
    if any(irrational):
        scale, parts = (square.numerator * square.denominator).factor_squarefree()
        outer = math.prod((field(p) ** (k // 2) for p, k in parts), start=field.one)
        radicand = math.prod((field(p) for p, k in parts if k % 2), start=field(scale))
        irrational = [f * outer / field(square.denominator) for f in irrational]
    below, *above = sheet.polynomials([field.one, *rational, *irrational])
    rows = [above[j : j + size] for j in range(0, len(above), size)]
    (root,) = sheet.polynomials([radicand])
    field_of_numbers = sheet.flow.hamiltonian.field
    return NormalSystem(
        field_of_numbers, sheet.parameters, rows[:size], rows[size:], below, root, variable
    )
