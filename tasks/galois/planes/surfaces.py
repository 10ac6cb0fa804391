"""The functions on a plane: its two parameters, exponentials of the first, and roots."""

import itertools
import math
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace

from darboux.tasks.algebra import univariates
from darboux.tasks.algebra.function_fields import SPARE, FunctionField, Scalar, cleared
from darboux.tasks.algebra.linear import RATIONALS, LinearSpan
from darboux.tasks.algebra.polynomials import Poly, collect, used_variables
from darboux.tasks.dynamics.ring import OverPoles
from darboux.tasks.galois.planes.flows import ALONG, SPEED, PhaseFlow, composed, evaluate
from darboux.tasks.galois.planes.lines import Line
from darboux.tasks.galois.planes.solving import roots


def held(*functions: Scalar) -> set[str]:
    """The names that occur in some fractions."""
    sides = (side for f in functions for side in (f.numerator, f.denominator))
    return {name for side in sides for name in used_variables(side)}


def squarefree_powers(f: Scalar, name: str) -> list[tuple[Scalar, int]]:
    """Polynomials in one variable and their exponents, whose product is f up to a constant."""
    field, found = f.field, []
    for side, sign in ((f.numerator, 1), (f.denominator, -1)):
        p = evaluate(field, side, {name: field.generator(SPARE)}).numerator
        for order, part in field.tower.squarefree_parts(p).items():
            found.append((evaluate(field, part, {SPARE: field.generator(name)}), sign * order))
    return found


@dataclass(frozen=True)
class Surface:
    """The roots r0, r1, … that are irrational there are free names, until they are `reduced`."""

    flow: PhaseFlow
    field: FunctionField
    values: Mapping[str, Scalar]  # of H's variables and generators, and of bound parameters
    frequencies: Mapping[str, Scalar]  # y0, y1, … are exp(frequency·x)
    radicands: Mapping[str, tuple[Scalar, int]]  # with the indices, innermost first

    @classmethod
    def above(cls, line: Line, flow: PhaseFlow) -> Iterator["Surface"]:
        """One for each choice of the roots that are rational there. H may be singular on it."""
        field, hamiltonian = line.field, flow.hamiltonian
        values = {name: field.take(c) for name, c in flow.bound.items()} | line.values
        slopes = [
            evaluate(field, e.exponent, values).derivative(ALONG) for e in hamiltonian.exponentials
        ]
        span, combinations = LinearSpan(RATIONALS), []
        for j, p in enumerate(cleared([field.one, *slopes])[1:]):
            relation = span.add(dict(p.terms()))
            combinations.append(
                {i: -c for i, c in relation.items() if i != j} if relation else {j: RATIONALS.one}
            )
        frequencies = {}
        values |= line.offsets
        for i in sorted({i for combination in combinations for i in combination}):
            count = math.lcm(*(int(c[i].q) for c in combinations if i in c))
            frequencies[f"y{i}"] = slopes[i] / count
            for name, c in zip(hamiltonian.exponential_names, combinations, strict=True):
                values[name] *= field.generator(f"y{i}") ** int(c.get(i, 0) * count)
        return cls(flow, field, values, frequencies, {})._with_roots(0)

    def _with_roots(self, position: int) -> Iterator["Surface"]:
        hamiltonian = self.flow.hamiltonian
        if position == len(hamiltonian.roots):
            yield self
            return
        name, root = hamiltonian.root_names[position], hamiltonian.roots[position]
        above, below = self.reduced(self.value(root.above)), self.value(root.below)
        if not (above and below):
            return
        for surface, value in self._roots_of(above / below, root.index):
            values = {**surface.values, name: value * value.field.take(below)}
            yield from replace(surface, values=values)._with_roots(position + 1)

    def _roots_of(self, radicand: Scalar, index: int) -> Iterator[tuple["Surface", Scalar]]:
        """Rational functions, or their products with a known root, or else a new root."""
        known = (r for r, (_, own) in self.radicands.items() if own == index)
        for base in (self.field.one, *map(self.field.generator, known)):
            rest = radicand / self.reduced(base**index)
            for variable in sorted(held(rest) & set(self.moving)):
                for part, order in squarefree_powers(rest, variable):
                    power = part ** (order // index)
                    base, rest = base * power, rest / power**index
            if not held(rest) & {*self.moving, *self.radicands}:
                for c in roots(self.field.generator(SPARE) ** index - rest):
                    yield self.over(c.field), c * c.field.take(base)
                return
        name = f"r{sum(s in self.values for s in self.flow.hamiltonian.root_names)}"
        yield self.with_root(name, radicand, index), self.field.generator(name)

    @property
    def moving(self) -> tuple[str, ...]:
        return (ALONG, SPEED, *self.frequencies)

    def with_root(self, name: str, radicand: Scalar, index: int) -> "Surface":
        return replace(self, radicands={**self.radicands, name: (radicand, index)})

    def over(self, field: FunctionField) -> "Surface":
        """The same with more constants."""
        return Surface(
            self.flow,
            field,
            {name: field.take(f) for name, f in self.values.items()},
            {name: field.take(f) for name, f in self.frequencies.items()},
            {name: (field.take(f), index) for name, (f, index) in self.radicands.items()},
        )

    def changed(self, values: Mapping[str, Scalar]) -> "Surface":
        """With other functions in place of x and u, or with values for the momenta."""
        return replace(
            self,
            values={name: composed(self.field, f, values) for name, f in self.values.items()},
            radicands={
                s: (composed(self.field, f, values), k) for s, (f, k) in self.radicands.items()
            },
        )

    def value(self, p: Poly) -> Scalar:
        """That of a polynomial of H's ring."""
        return evaluate(self.field, p, self.values)

    def function(self, f: OverPoles) -> Scalar:
        """That of a function on phase space whose poles do not hold the plane."""
        poles = (self.value(self.flow.ring.poles[j]) ** -order for j, order in f.orders.items())
        return self.reduced(math.prod(poles, start=self.value(f.numerator)))

    def derivative(self, f: Scalar, variable: str = ALONG) -> Scalar:
        """By x or by u, through the exponentials and the roots."""
        total, names = f.derivative(variable), held(f)
        for name in names & self.frequencies.keys() if variable == ALONG else ():
            total += f.derivative(name) * self.field.generator(name) * self.frequencies[name]
        for name in names & self.radicands.keys():
            radicand, index = self.radicands[name]
            growth = self.derivative(radicand, variable) / radicand / index
            total += f.derivative(name) * self.field.generator(name) * growth
        return self.reduced(total)

    def reduced(self, f: Scalar) -> Scalar:
        """With the roots in the numerator only, to powers below their indices."""
        field, z = self.field, self.field.generator(SPARE)
        for name, (radicand, index) in reversed(list(self.radicands.items())):
            if name in held(f):
                relation = z**index - radicand
                above, below = (evaluate(field, p, {name: z}) for p in (f.numerator, f.denominator))
                above = univariates.remainder(
                    above * univariates.inverse_modulo(below, relation), relation
                )
                f = univariates.value_at(above, field.generator(name))
        return f

    def guards(self, divisor: Scalar) -> Iterator[Poly]:
        """Where none of these is the zero polynomial, the divisor is finite and not zero."""
        for p in (divisor.numerator, divisor.denominator):
            for name, (radicand, index) in reversed(list(self.radicands.items())):
                if name in used_variables(p):
                    relation = self.field.generator(name) ** index - radicand
                    p = self.field.reduce(relation.numerator.resultant(p, name))
            yield p
            # At a special member, two of its terms may have one frequency, and cancel.
            if len(self.frequencies) > 1:
                for pair in itertools.combinations(collect(p, list(self.frequencies)), 2):
                    terms = zip(self.frequencies.values(), *pair, strict=True)
                    yield sum((f * (a - b) for f, a, b in terms), self.field.zero).numerator
