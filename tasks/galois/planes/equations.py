"""The normal equations of one plane in their final form, with the members at which they fail."""

import functools
import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass

from darboux.tasks.algebra.engines import Engines
from darboux.tasks.algebra.function_fields import Scalar
from darboux.tasks.algebra.polynomials import Poly
from darboux.tasks.dynamics.linear_equations import Form, LinearEquation
from darboux.tasks.galois.planes.flows import ALONG, SPEED, composed
from darboux.tasks.galois.planes.lines import Line
from darboux.tasks.galois.planes.normal import Normal
from darboux.tasks.galois.planes.sheets import PlaneSheet, members_with
from darboux.tasks.galois.planes.surfaces import Surface, held
from darboux.tasks.galois.planes.variables import RationalChart, rational_chart
from darboux.tasks.galois.planes.variations import NormalSystem, NormalVariation
from darboux.tasks.galois.planes.writing import PlaneWriter


@dataclass(frozen=True)
class RationalEquations:
    """Those of one plane that need the same field of constants, which is that of the `orbit`."""

    orbit: Surface
    blocks: list[RationalChart]  # each holds the I of η̈ = I·η
    system: RationalChart | None  # holds the matrix, row by row
    divisors: list[Scalar]  # of the blocks' directions

    @property
    def charts(self) -> list[RationalChart]:
        return self.blocks + ([self.system] if self.system else [])

    @property
    def has_exponentials(self) -> bool:
        flow = self.orbit.flow
        exponents = (e.exponent for e in flow.reduction.whole.exponentials)
        drifts = any(flow.scalar(slope) for p in exponents for slope in flow.reduction.slopes(p))
        return drifts or any(self.orbit.frequencies.keys() - {c.source} for c in self.charts)

    @functools.cached_property
    def key(self) -> str:
        """The same text for the same blocks, also after x0 → -x0."""
        field, texts = self.orbit.field, set()
        for chart in self.blocks or self.charts:
            functions = [*chart.even, *chart.odd, chart.square]
            mirrored = [composed(field, f, {ALONG: -field.generator(ALONG)}) for f in functions]
            texts.add(min(str(functions), str(mirrored)))
        return str((sorted(texts), field.relations, self.has_exponentials))


def rational_equations(normal: Normal) -> Iterator[RationalEquations]:
    """The blocks and the system that some variable makes rational."""
    orbit, blocks = normal.orbit, []
    for larger, invariant, divisors in normal.blocks():
        varies = held(invariant) & {*orbit.moving, *orbit.radicands}
        if varies and (chart := rational_chart(larger, [invariant], [])):
            blocks.append((chart, divisors))
    entries = [f for row in normal.matrix for f in row]
    even = [composed(orbit.field, f, {SPEED: orbit.field.zero}) for f in entries]
    system = rational_chart(orbit, even, [f.derivative(SPEED) for f in entries])
    charts = [chart for chart, _ in blocks] + ([system] if system else [])
    for key, field in {str(c.field.relations): c.field for c in charts}.items():
        own = [block for block in blocks if str(block[0].field.relations) == key]
        yield RationalEquations(
            orbit.over(field),
            [chart for chart, _ in own],
            system if system and str(system.field.relations) == key else None,
            [f for _, divisors in own for f in divisors],
        )


@dataclass(frozen=True)
class Derivation:
    """How the normal equations of a plane were found."""

    line: Line
    normal: Normal
    names: Mapping[str, str]
    typed: Sequence[Poly]  # the user's equations, if the plane is theirs
    parting: list[list[Poly]]  # where the roots may have several branches

    def finished(self, equations: RationalEquations, engines: Engines) -> NormalVariation | None:
        """None if a divisor may vanish for the general member, on some branch above the plane."""
        orbit, charts, system = equations.orbit, equations.charts, equations.system
        flow, field, reduction = orbit.flow, orbit.field, orbit.flow.reduction
        divisors = [*self.line.divisors, *self.normal.divisors, *equations.divisors]
        divisors += [flow.scalar(w[k]) for k, w in reduction.directions.items()]
        guards = [p for f in divisors for p in orbit.guards(field.take(f))]
        guards += [p for c in charts for f in c.guards for p in (f.numerator, f.denominator)]
        if not all(guards):
            return None
        sheet = PlaneSheet(
            flow, field, [p for p in flow.cyclic if p not in orbit.values], self.names
        )
        systems = map(sheet.vanishing, {str(p): p for p in guards if not p.is_constant()}.values())
        write = PlaneWriter(orbit, sheet, field.take(self.normal.along))
        return NormalVariation(
            write.plane(self.line, self.typed),
            sheet.ideal(engines),
            members_with([*self.parting, *systems], flow.locus, engines),
            sheet.symbols,
            sheet.unknowns,
            [_scalar_equation(chart, sheet) for chart in equations.blocks],
            [write.function(chart.variable) for chart in equations.blocks],
            len(flow.coordinates) - 1,
            _system(system, sheet, write.function(system.variable)) if system else None,
            bool(reduction.directions),
            equations.has_exponentials,
            not (reduction.directions or orbit.frequencies),
            orbit,
        )


def _scalar_equation(chart: RationalChart, sheet: PlaneSheet) -> LinearEquation:
    """With W = (dx0/dt)², the equation η̈ = I·η is W·η″ + W′·η′/2 = I·η."""
    square, (invariant,) = chart.square, chart.even
    first, second, third = sheet.polynomials([square, square.derivative(ALONG) / 2, -invariant])
    field = sheet.flow.hamiltonian.field
    return LinearEquation(
        Form.SCALAR, field, sheet.parameters, (0 * first, first, -third, -second), first
    )


def _system(chart: RationalChart, sheet: PlaneSheet, variable: str) -> NormalSystem:
    """The second half of the unknowns is divided by dx0/dt = √W. Then B = 0 if time reverses."""
    field, square, size = chart.field, chart.square, math.isqrt(len(chart.even))
    rational, irrational = [], []  # each times W, whose inverse would bring conjugate poles
    for position, (even, odd) in enumerate(zip(chart.even, chart.odd, strict=True)):
        i, j = divmod(position, size)
        if (2 * i < size) == (2 * j < size):
            even, odd = odd * square, even
        elif i < j:
            even, odd = even * square, odd * square
        rational.append(even - square.derivative(ALONG) / 2 if size <= 2 * i == 2 * j else even)
        irrational.append(odd)
    radicand = field.one
    if any(irrational):
        scale, parts = (square.numerator * square.denominator).factor_squarefree()
        outer = math.prod((field(p) ** (k // 2) for p, k in parts), start=field.one)
        radicand = math.prod((field(p) for p, k in parts if k % 2), start=field(scale))
        irrational = [f * outer / field(square.denominator) for f in irrational]
    below, *above = sheet.polynomials([square, *rational, *irrational])
    rows = [above[j : j + size] for j in range(0, len(above), size)]
    root, _ = sheet.polynomials([radicand, field.one])
    field_of_numbers = sheet.flow.hamiltonian.field
    return NormalSystem(
        field_of_numbers, sheet.parameters, rows[:size], rows[size:], below, root, variable
    )
