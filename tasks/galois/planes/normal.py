"""The variational equations across a plane, and their blocks. See section 4 of the proofs."""

import itertools
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from darboux.tasks.algebra.function_fields import SPARE, Matrix, Scalar, cleared
from darboux.tasks.algebra.linear import characteristic, independent, kernel
from darboux.tasks.algebra.polynomials import coefficients, collect, degree, used_variables
from darboux.tasks.galois.planes.flows import ALONG, ENERGY, SPEED
from darboux.tasks.galois.planes.solving import roots
from darboux.tasks.galois.planes.surfaces import Surface, held


class Tangents:
    """The plane as a graph over two of the variables. The others are the `normal` ones."""

    def __init__(self, surface: Surface) -> None:
        self.surface, flow = surface, surface.flow
        names = [*flow.coordinates, *flow.momenta]
        self.by_x = {name: surface.derivative(surface.values[name]) for name in names}
        self.by_u = {name: surface.derivative(surface.values[name], SPEED) for name in names}
        conjugate = zip(flow.coordinates, flow.momenta, strict=True)
        pairs = [*conjugate, *itertools.combinations(names, 2)]
        self.base = next(pair for pair in pairs if self.area(*pair))
        self.normal = [name for name in names if name not in self.base]

    def area(self, first: str, second: str) -> Scalar:
        return self.by_x[first] * self.by_u[second] - self.by_u[first] * self.by_x[second]

    def split(self, vector: dict[str, Scalar]) -> tuple[Scalar, list[Scalar]]:
        """The component of a vector along x, and what is left across the plane."""
        (a, b), area = self.base, self.area(*self.base)
        x = (vector[a] * self.by_u[b] - vector[b] * self.by_u[a]) / area
        u = (vector[b] * self.by_x[a] - vector[a] * self.by_x[b]) / area
        rest = (vector[name] - x * self.by_x[name] - u * self.by_u[name] for name in self.normal)
        return self.surface.reduced(x), list(map(self.surface.reduced, rest))

    def of_flow(self) -> tuple[Scalar, list[Scalar]]:
        rates = self.surface.flow.rates
        return self.split({name: self.surface.function(f) for name, f in rates.items()})


def is_regular(surface: Surface) -> bool:
    """Whether the general point of the plane is off the poles and the branch points of the flow."""
    return all(all(surface.guards(surface.value(pole))) for pole in surface.flow.ring.poles)


@dataclass(frozen=True)
class Normal:
    """dY/dt = matrix·Y, along an orbit of general energy. On it u is dx/dt, and is a root."""

    orbit: Surface
    matrix: Matrix
    along: Scalar  # x, as a linear form in H's variables
    divisors: list[Scalar]  # the derivation holds where these are finite and not zero

    def blocks(self) -> Iterator[tuple[Surface, Scalar, list[Scalar]]]:
        """Each equation η̈ = I·η that a constant direction across the plane carries.

        It comes as the orbit over the field of that direction, I, and further divisors.
        """
        size = len(self.matrix) // 2
        quarters = [
            [row[j : j + size] for row in self.matrix[i : i + size]]
            for i, j in itertools.product((0, size), repeat=2)
        ]
        field = self.orbit.field
        units = [[field(int(i == j)) for j in range(size)] for i in range(size)]
        for direction in _eigenvectors(self._constant_parts(quarters) if size > 1 else [], units):
            orbit = self.orbit.over(direction[0].field)
            j, lead = next((j, entry) for j, entry in enumerate(direction) if entry)
            a, b, c, d = (_applied(quarter, direction)[j] / lead for quarter in quarters)
            if not all(orbit.guards(b)):
                continue

            def dot(f: Scalar, orbit: Surface = orbit) -> Scalar:
                return orbit.derivative(f) * orbit.field.generator(SPEED)

            friction = a + d + dot(b) / b
            force = dot(a) + a * a + b * c - a * friction
            invariant = orbit.reduced(force + friction * friction / 4 - dot(friction) / 2)
            yield orbit, invariant, [b, lead, *(orbit.field(c.denominator) for c in direction)]

    def _constant_parts(self, matrices: Sequence[Matrix]) -> list[Matrix]:
        """Constant matrices that span the values of the given ones."""
        field, size, rows = self.orbit.field, len(matrices[0]), []
        names = [name for name in field.free if name not in self.orbit.flow.member.free]
        for matrix in matrices:
            parts = [collect(p, names) for p in cleared([f for row in matrix for f in row])]
            monomials = sorted({monomial for part in parts for monomial in part})
            rows += [[field(part.get(m, 0)) for part in parts] for m in monomials]
        rows.sort(key=lambda row: sum(len(c.numerator) for c in row))
        return [
            [rows[k][j : j + size] for j in range(0, size * size, size)]
            for k in independent(rows, field)
        ]


def across(surface: Surface, along: Scalar) -> Normal | None:
    """None if the plane is not invariant, or the energy on it is quadratic in neither parameter."""
    flow, field = surface.flow, surface.field
    if not is_regular(surface):
        return None
    x, u = field.generator(ALONG), field.generator(SPEED)
    if degree(surface.function(flow.energy).numerator, SPEED) != 2 and not surface.frequencies:
        surface = surface.changed({ALONG: u, SPEED: x})
        ratios = ((name, surface.values[name] / x) for name in flow.rates)
        along = next(
            field.generator(name) / c for name, c in ratios if c and not held(c) & {ALONG, SPEED}
        )
    speed, leaving = Tangents(surface).of_flow()
    slope = surface.derivative(speed, SPEED)
    radicands = [radicand for radicand, _ in surface.radicands.values()]
    if any(leaving) or not all(surface.guards(slope)) or SPEED in held(slope, *radicands):
        return None
    divisors = [slope, field(speed.denominator)]
    if speed != u:
        surface = surface.changed({SPEED: u + (u - speed) / slope})
    energy = surface.function(flow.energy)
    parts = [Scalar(field, c, energy.denominator) for c in coefficients(energy.numerator, SPEED)]
    if len(parts) != 3 or parts[1] or SPEED in used_variables(energy.denominator):
        return None
    if not all(surface.guards(parts[2])):
        return None
    tangents = Tangents(surface)
    columns = [
        tangents.split({a: surface.function(row[name]) for a, row in flow.jacobian.items()})[1]
        for name in tangents.normal
    ]
    square = surface.reduced((field.generator(ENERGY) - parts[0]) / parts[2])
    orbit = surface.with_root(SPEED, square, 2)
    matrix = [[orbit.reduced(f) for f in row] for row in zip(*columns, strict=True)]
    divisors += [parts[2], square, tangents.area(*tangents.base), *radicands]
    divisors += map(surface.values.__getitem__, flow.hamiltonian.exponential_names)
    divisors += [*map(surface.value, flow.ring.poles), *surface.frequencies.values()]
    fractions = (*surface.values.values(), *(f for row in matrix for f in row))
    return Normal(orbit, matrix, along, [*divisors, *(field(f.denominator) for f in fractions)])


def _applied(matrix: Matrix, vector: Sequence[Scalar]) -> list[Scalar]:
    field = vector[0].field
    return [
        sum((field.take(a) * b for a, b in zip(row, vector, strict=True)), field.zero)
        for row in matrix
    ]


def _eigenvectors(matrices: Sequence[Matrix], basis: Matrix) -> Iterator[list[Scalar]]:
    """One for each common eigenspace inside a span, up to conjugation."""
    if not matrices:
        yield basis[0]
        return
    field = basis[0][0].field
    matrix = [[field.take(c) for c in row] for row in matrices[0]]
    terms = enumerate(characteristic(field, matrix))
    for value in roots(sum((c * field.generator(SPARE) ** k for k, c in terms), field.zero)):
        larger = value.field
        vectors = [[larger.take(c) for c in vector] for vector in basis]
        images = [
            [a - b * value for a, b in zip(_applied(matrix, v), v, strict=True)] for v in vectors
        ]
        columns = [list(column) for column in zip(*vectors, strict=True)]
        inside = [
            _applied(columns, [w.get(j, larger.zero) for j in range(len(vectors))])
            for w in kernel(images, larger)
        ]
        if inside:
            yield from _eigenvectors(matrices[1:], inside)
