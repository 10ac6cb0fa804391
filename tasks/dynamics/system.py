"""A first-order system whose right sides are rational in the variables, or in roots of them."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property, reduce
from typing import Any, Self

from darboux.tasks.algebra.fields import NumberField
from darboux.tasks.algebra.polynomials import Monomial, Poly, Ring, collect, numbered, read
from darboux.tasks.dynamics.vector_fields import VectorField


@dataclass(frozen=True)
class SystemTerm:
    """A term of the derivative of one root."""

    equation: int
    exponents: Monomial  # of the roots; they may be negative
    coefficient: Poly  # in the parameters and the generators, to be divided by `System.scale`

    @cached_property
    def shift(self) -> Monomial:
        """The exponents of its part in the logarithmic derivative."""
        return tuple(e - (j == self.equation) for j, e in enumerate(self.exponents))


@dataclass(frozen=True)
class System:
    """The variable j is xj^roots[j], and its derivative is numerators[j]/denominator.

    So the ring's x0, x1, … are the **roots** of the variables, in which every exponent is an
    integer. The parameters are a0, a1, … The denominator holds no generator of the field. Unless
    the system `divides_by_sum`, it is a monomial in the roots times a polynomial in the parameters,
    and only then has the system `terms`.

    A system that depends on its independent variable t has one of two forms. For first integrals t
    is the last variable, with t' = 1. For the Painlevé test it is the last parameter, or a root of
    t is, and `time_root` says so: in a balance that parameter stands for the movable point t0.
    """

    field: NumberField
    parameters: tuple[str, ...]
    roots: tuple[int, ...]
    numerators: tuple[Poly, ...]
    denominator: Poly
    time_root: int = 0  # q if the last parameter is t^(1/q); 0 if every parameter is constant
    # If the user's equations hold exponentials, xj is exp(c·v) for the pair (k, c) of the place j,
    # where v is the user's variable k. With c = 0 it is v itself.
    origins: tuple[tuple[int, Poly], ...] = ()

    @property
    def dimension(self) -> int:
        """The number of variables, which is the order of the system."""
        return len(self.roots)

    @property
    def time(self) -> str | None:
        """The parameter that stands for the independent variable, if one does."""
        return self.parameters[-1] if self.time_root else None

    @property
    def constants(self) -> tuple[str, ...]:
        """The parameters without the independent variable."""
        return self.parameters[:-1] if self.time_root else self.parameters

    @property
    def variables(self) -> tuple[str, ...]:
        """The names of the roots in the ring."""
        return numbered("x", self.dimension)

    @property
    def ring(self) -> Ring:
        """The polynomials in the roots, the parameters and the generators of the field."""
        return self.denominator.context()

    @property
    def exponentials(self) -> list[int]:
        """The places of the variables that are exponentials."""
        return [j for j, (_, c) in enumerate(self.origins) if c]

    @property
    def right_sides(self) -> list[tuple[Poly, Poly]]:
        """The derivatives of the user's variables, as quotients."""
        origins = self.origins or [(j, self.ring.constant(0)) for j in range(self.dimension)]
        sides = {
            k: (self.numerators[j], self.denominator * (c * self.ring.gen(j) or 1))
            for j, (k, c) in enumerate(origins)
        }
        return list(sides.values())

    @cached_property
    def divides_by_sum(self) -> bool:
        """Whether a right side is no sum of monomials."""
        return len(collect(self.denominator, self.variables)) > 1

    @cached_property
    def scale(self) -> Poly:
        """The factor of the denominator that holds no variable."""
        return reduce(Poly.gcd, collect(self.denominator, self.variables).values())

    @cached_property
    def divisors(self) -> tuple[Poly, ...]:
        """The irreducible factors over Q of the denominator that hold a variable, and the roots of
        the variables with a fractional power. Off their zeros the system is analytic.
        An exponential is among them, since it has a reciprocal."""
        found = [f for f, _ in (self.denominator / self.scale).factor()[1]]
        found += [self.ring.gen(j) for j, q in enumerate(self.roots) if q > 1]
        found += map(self.ring.gen, self.exponentials)
        distinct = {str(f): f for f in found}
        return tuple(distinct[text] for text in sorted(distinct, key=lambda t: (len(t), t)))

    @cached_property
    def terms(self) -> tuple[SystemTerm, ...]:
        """All terms of the derivatives of the roots, one for each monomial in the variables."""
        (below,) = collect(self.denominator, self.variables)
        return tuple(
            SystemTerm(
                i,
                tuple(e - below[j] - (q - 1) * (j == i) for j, e in enumerate(monomial)),
                c / q,
            )
            for i, (p, q) in enumerate(zip(self.numerators, self.roots, strict=True))
            for monomial, c in collect(p, self.variables).items()
        )

    @cached_property
    def units(self) -> tuple[int, ...]:
        """The variables with a fractional or negative power: the system is not analytic at 0."""
        if self.divides_by_sum:
            return tuple(j for j in range(self.dimension) if self.ring.gen(j) in self.divisors)
        return tuple(
            j
            for j, q in enumerate(self.roots)
            if q > 1 or j in self.exponentials or any(term.exponents[j] < 0 for term in self.terms)
        )

    def monomial(self, exponents: Sequence[int]) -> Poly:
        """The product of the roots with these exponents, none of them negative."""
        return self.ring.term(1, (*exponents, *[0] * (self.ring.nvars() - self.dimension)))

    def degree(self, *polynomials: Poly) -> int:
        """The highest total degree of the polynomials in the roots, parameters aside; 0 for 0."""
        monomials = (m for p in polynomials for m in p.monoms())
        return max((int(sum(m[: self.dimension])) for m in monomials), default=0)

    @cached_property
    def vector_field(self) -> VectorField[Poly]:
        """The derivatives of the roots, all times one factor that makes them polynomials.
        For a polynomial system they are its right sides."""
        velocities = []
        for i, (p, q) in enumerate(zip(self.numerators, self.roots, strict=True)):
            others = [(index - 1) * (j != i) for j, index in enumerate(self.roots)]
            velocities.append(p * self.monomial(others) / q)
        return VectorField(velocities)

    def derive(self, p: Poly) -> Poly:
        """The derivative along the vector field, reduced in the number field."""
        return self.field.reduce(self.vector_field.derive(p))

    def conserves(self, above: Poly, below: Poly) -> bool:
        """Whether the derivative of a quotient vanishes."""
        return self.field.reduce(self.vector_field.derive_quotient(above, below)).is_zero()

    def to_json(self) -> dict[str, Any]:
        """As it enters the keys of jobs."""
        further = {"time_root": self.time_root, "origins": [[k, str(c)] for k, c in self.origins]}
        return {key: value for key, value in further.items() if value} | {
            "field": self.field.to_json(),
            "parameters": len(self.parameters),
            "roots": list(self.roots),
            "numerators": [str(p) for p in self.numerators],
            "denominator": str(self.denominator),
        }

    @classmethod
    def from_json(cls, data: dict[str, Any]) -> Self:
        """The inverse of `to_json`."""
        field, parameters = NumberField.from_json(data["field"]), numbered("a", data["parameters"])
        ring = field.ring(*numbered("x", len(data["roots"])), *parameters)
        numerators = tuple(read(text, ring) for text in data["numerators"])
        below, time_root = read(data["denominator"], ring), data.get("time_root", 0)
        origins = tuple((k, read(text, ring)) for k, text in data.get("origins", ()))
        return cls(field, parameters, tuple(data["roots"]), numerators, below, time_root, origins)
