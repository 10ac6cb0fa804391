"""The search for invariant planes above lines q = c + x·v. See section 3 of the proofs.

It only proposes them: `normal.across` checks each.
"""

import collections
import functools
import itertools
import math
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass

from darboux.tasks.algebra.function_fields import FunctionField, Matrix, Scalar
from darboux.tasks.algebra.linear import echelon, kernel
from darboux.tasks.algebra.polynomials import (
    Monomial,
    Poly,
    collect,
    distinct_factors,
    primitive,
    product,
    used_variables,
)
from darboux.tasks.dynamics.ring import OverPoles, common_orders
from darboux.tasks.galois.planes.cyclic import null_directions
from darboux.tasks.galois.planes.flows import ALONG, SPEED, PhaseFlow, composed, evaluate
from darboux.tasks.galois.planes.solving import Solver

_RESONANCES, _SUBSPACES = 16, 120  # how many hyperplanes of directions, and intersections of them
_LINES = 80  # the simplest so many are proposed
_LINE_TERMS = 60_000  # if a condition on a line may have more, the line is taken through 0
_NORM_TERMS = 400  # a longer condition is not rid of its roots


@dataclass(frozen=True)
class Line:
    """The values of the variables in x and u, and those of the exponentials at x = 0."""

    field: FunctionField
    values: dict[str, Scalar]
    offsets: dict[str, Scalar]
    along: Scalar  # x, as a linear form in the coordinates
    # Each is a linear form, a constant, and whether that is the exponential of the form.
    equations: Sequence[tuple[Scalar, Scalar, bool]] = ()
    divisors: Sequence[Scalar] = ()

    @property
    def cost(self) -> tuple[int, int]:
        parts = (*self.values.values(), *self.offsets.values())
        return len(self.field.relations), len(str(parts))


class LineSearch:
    """It takes linear forms as coordinates: exponents first, as far as they are independent.

    The offset of a line in an exponent is known only by its exponential. So an exponent that is
    tied to other exponents, or to coordinates that occur outside exponentials, has the offset 0.
    """

    def __init__(self, flow: PhaseFlow) -> None:
        self.flow, self.field = flow, flow.field
        field, hamiltonian, size = flow.field, flow.hamiltonian, len(flow.coordinates)
        self.exponents = [
            [flow.scalar(e.exponent.derivative(q)) for q in flow.coordinates]
            for e in hamiltonian.exponentials
        ]
        units = [[field(int(i == j)) for j in range(size)] for i in range(size)]
        rows = [*self.exponents, *self._bare_forms()]
        tied = {j for relation in kernel(rows, field) if len(relation) > 1 for j in relation}
        rows += units
        dependent = {max(relation) for relation in kernel(rows, field)}
        chosen = sorted(set(range(len(rows))) - dependent, key=lambda j: j not in tied)
        self.forms = [rows[j] for j in chosen]
        # The unknown that stands for the offset in each form.
        self.offsets = [
            f"c{i}" if j >= len(self.exponents) else None if j in tied else f"e{j}"
            for i, j in enumerate(chosen)
        ]
        solved, _ = echelon([[*a, *b] for a, b in zip(self.forms, units, strict=True)], size)
        self.inverse = [row[size:] for row in solved]
        self._rates = {name: self._scalar(f) for name, f in flow.rates.items()}
        powers = (collect(f.numerator, flow.coordinates) for f in self._rates.values())
        self._degree = max(sum(monomial) for terms in powers for monomial in (*terms, ()))
        self._poles = [primitive(flow.scalar(p).numerator) for p in flow.ring.poles]

    def lines(self, at_rest: bool, by_norms: bool) -> list[Line]:
        """`at_rest` sets the cyclic momenta to 0. `by_norms` lets terms with roots cancel."""
        solver = Solver(self.flow.hamiltonian.exponential_names)
        found = [
            line
            for basis, pivots in self._subspaces
            for j, pivot in enumerate(pivots)
            for line in self._in_chart(basis[j:], pivot, solver, at_rest, by_norms)
        ]
        return sorted(found, key=lambda line: line.cost)[:_LINES]

    def _scalar(self, f: OverPoles) -> Scalar:
        flow = self.flow
        return flow.scalar(f.numerator) / flow.scalar(flow.ring.denominator(f.orders))

    def _bare_forms(self) -> Matrix:
        """A basis of the forms by which the motion depends on q outside the exponentials."""
        flow, field = self.flow, self.field
        parts = [f.numerator for f in (flow.energy, *flow.rates.values())]
        parts += [*flow.ring.poles, *flow.ring.relations.values()]
        gradients = ([p.derivative(q) for q in flow.coordinates] for p in parts)
        null, every = null_directions(gradients, flow.member), range(len(flow.coordinates))
        return [
            [
                -field.take(null[k].get(j, field.zero)) if k in null else field(int(k == j))
                for k in every
            ]
            for j in every
            if j not in null
        ]

    @functools.cached_property
    def _subspaces(self) -> list[tuple[Matrix, list[int]]]:
        """Echelon bases of all directions, and of those along which some terms grow alike."""
        size, field, found = len(self.forms), self.field, {}
        resonances = self._resonances()
        # The hyperplanes that many pairs of terms share come first, in every codimension.
        choices = (
            (*others, last)
            for j, last in enumerate(resonances)
            for count in range(size - 1)
            for others in itertools.combinations(resonances[:j], count)
        )
        for rows in itertools.chain([()], choices):
            null = kernel([[row[j] for row in rows] or [field.zero] for j in range(size)], field)
            basis = echelon([[w.get(j, field.zero) for j in range(size)] for w in null], size)
            found[str(basis)] = basis
            if len(found) > _SUBSPACES:
                break
        return list(found.values())

    def _resonances(self) -> Matrix:
        """The differences of the exponents of two terms, in those coordinates."""
        flow, names = self.flow, self.flow.hamiltonian.exponential_names
        functions = [flow.energy, *flow.rates.values()]
        orders = common_orders(functions)
        terms = {m for f in functions for m in collect(flow.ring.over(f, orders), names)}
        steps = collections.Counter[Monomial]()
        for low, high in itertools.combinations(sorted(terms), 2):
            step = [b - a for a, b in zip(low, high, strict=True)]
            steps[tuple(n // math.gcd(*step) for n in step)] += 1
        columns = list(zip(*self.inverse, strict=True))
        slopes = [[_dot(row, column) for row in self.exponents] for column in columns]
        return [
            [_dot(row, map(self.field, step)) for row in slopes]
            for step, _ in steps.most_common(_RESONANCES)
        ]

    def _in_chart(
        self, basis: Matrix, pivot: int, solver: Solver, at_rest: bool, by_norms: bool
    ) -> Iterator[Line]:
        """The lines along basis[0] plus any combination of the rest, with x as the form `pivot`."""
        flow, field = self.flow, self.field
        unknowns = [f"v{j}" for j in range(1, len(basis))]
        weights = [field.one, *map(field.generator, unknowns)]
        slopes = [_dot(column, weights) for column in zip(*basis, strict=True)]
        direction = [_dot(row, slopes) for row in self.inverse]
        others = [j for j in range(len(slopes)) if j != pivot]
        shifted = [name for j in others if (name := self.offsets[j])]
        count = len(unknowns) + sum(name[0] == "c" for name in shifted) + 1
        is_large = math.comb(self._degree + count, count) > _LINE_TERMS
        unknowns += [name for name in shifted if name[0] == "e" or not is_large]
        shifts = [
            field.generator(f"c{j}") if f"c{j}" in unknowns else field.zero
            for j in range(len(slopes))
        ]
        x, u = field.generator(ALONG), field.generator(SPEED)
        positions = {
            q: _dot(row, shifts) + x * v
            for q, row, v in zip(flow.coordinates, self.inverse, direction, strict=True)
        }
        if flow.has_velocities:
            impulse, conditions = direction, self._across(flow.momenta, slopes, pivot)
        else:
            # The momenta are u times a form that is 1 on the direction.
            unknowns += [f"d{j}" for j in others]
            duals = [field.generator(f"d{j}") * int(j != pivot) for j in range(len(slopes))]
            duals[pivot] = field.one - _dot(duals, slopes)
            impulse = [_dot(column, duals) for column in zip(*self.forms, strict=True)]
            forces = [self._rates[p] for p in flow.momenta]
            along = _dot(forces, direction)
            conditions = self._across(flow.coordinates, slopes, pivot)
            conditions += [f - along * w for f, w in zip(forces, impulse, strict=True)]
        momenta = {p: u * w for p, w in zip(flow.momenta, impulse, strict=True)}
        momenta |= dict.fromkeys(flow.cyclic if at_rest else (), field.zero)
        names = flow.hamiltonian.exponential_names
        ones = {e: field.one for e in names if e not in unknowns}
        frequencies = [_dot(row, direction) for row in self.exponents]
        equations = (
            c
            for condition in conditions
            for p in self._by_powers(evaluate(field, condition.numerator, momenta), by_norms)
            for group in self._by_growth(p, frequencies)
            for c in collect(evaluate(field, group, positions | ones).numerator, [ALONG]).values()
        )
        coordinates = [field.generator(q) for q in flow.coordinates]
        forms = [_dot(row, coordinates) for row in self.forms]
        fixed = [(forms[j] - slopes[j] * forms[pivot], self.offsets[j]) for j in others]
        if not flow.has_velocities:
            symbols = [field.generator(p) for p in flow.momenta]
            parts = [_dot(column, symbols) for column in zip(*self.inverse, strict=True)]
            fixed += [(parts[j] - duals[j] * _dot(direction, symbols), None) for j in others]
        for larger, values in solver.solutions(field, equations, unknowns):
            yield Line(
                larger,
                {name: composed(larger, f, values) for name, f in (positions | momenta).items()},
                {e: values.get(e, larger.one) for e in names},
                forms[pivot],
                [
                    (
                        composed(larger, f, values),
                        values.get(name or "", larger.zero),
                        name in names,
                    )
                    for f, name in fixed
                ],
                [field(c.denominator) for row in (*self.forms, *self.inverse) for c in row],
            )

    def _across(self, names: Sequence[str], slopes: Sequence[Scalar], pivot: int) -> list[Scalar]:
        """These vanish where the rates of some variables are parallel to the direction."""
        rates = [_dot(row, (self._rates[name] for name in names)) for row in self.forms]
        return [rate - slope * rates[pivot] for rate, slope in zip(rates, slopes, strict=True)]

    def _by_powers(self, condition: Scalar, by_norms: bool) -> Iterator[Poly]:
        """Functions of q that vanish on a line where a condition holds on all or some branches."""
        flow, ring = self.flow, self.field.ring
        roots = flow.hamiltonian.root_names
        apart = [SPEED, *flow.cyclic, *(() if by_norms else roots)]
        for p in collect(condition.numerator, apart).values():
            for name in reversed(roots):
                if name in used_variables(p):
                    relation = flow.scalar(flow.ring.relations[name]).numerator
                    p = relation.resultant(p, name) if len(p) <= _NORM_TERMS else 0 * p
            if p := self.field.reduce(p):
                factors = (f for f in distinct_factors([p]) if primitive(f) not in self._poles)
                yield product(factors, ring)

    def _by_growth(self, p: Poly, frequencies: Sequence[Scalar]) -> Iterable[Poly]:
        """The sums of the terms whose exponentials are proportional along the direction."""
        field, names = self.field, self.flow.hamiltonian.exponential_names
        exponentials = [field.generator(name).numerator for name in names]
        groups: dict[Scalar, Poly] = {}
        for powers, c in collect(p, names).items():
            growth = sum((f * n for f, n in zip(frequencies, powers, strict=True)), field.zero)
            groups[growth] = groups.get(growth, 0 * p) + math.prod(
                map(pow, exponentials, powers), start=c
            )
        return groups.values()


def _dot(row: Sequence[Scalar], column: Iterable[Scalar]) -> Scalar:
    return sum((a * b for a, b in zip(row, column, strict=True)), row[0].field.zero)
