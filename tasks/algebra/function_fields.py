"""Fields Q(u1, u2, …)(θ1)(θ2)….

One type serves for algebraic numbers, for parameters in general position, and for the generic
point of a variety. Its elements may also hold variables, and are then polynomials over the field.

>>> field = FunctionField({}, ["a"], ["x", "y"])
>>> a, x, y = map(field.generator, "axy")
>>> (x * x / a + y).derivative(0).terms
{(1, 0): (2)/(a)}
"""

from collections.abc import Iterable, Mapping, Sequence
from typing import Any, Self, TypeAlias

from flint import fmpq

from darboux.tasks.algebra.fields import Generator, NumberField, Tower
from darboux.tasks.algebra.polynomials import (
    Monomial,
    Poly,
    coefficients,
    collect,
    constant_value,
    degree,
    lex_ring,
    move,
    read,
)

SPARE = "z"  # the variable of a polynomial that `univariates` divides, factors and solves


class FunctionField:
    """The rational functions of some free generators, with algebraic generators adjoined.

    `relations` maps each algebraic generator, newest first, to its minimal polynomial. That is
    monic, and its coefficients are polynomials in the older generators and the free ones.
    """

    def __init__(
        self, relations: Mapping[str, Poly], free: Iterable[str], variables: Iterable[str] = ()
    ) -> None:
        self.free, self.variables = tuple(free), tuple(variables)
        self.ring = lex_ring(SPARE, *self.variables, *relations, *self.free)
        self.relations = {name: move(p, self.ring) for name, p in relations.items()}
        self.tower = Tower(tuple(Generator(*pair) for pair in reversed(self.relations.items())))
        self.reduce = self.tower.reduce
        self.zero, self.one = (Scalar(self, self.ring.constant(c)) for c in (0, 1))

    @classmethod
    def over(cls, field: NumberField, free: Iterable[str] = ()) -> Self:
        """The rational functions of the free variables over a number field."""
        return cls(dict(zip(field.names, field.relations, strict=True)), free)

    def __call__(self, value: Poly | fmpq | int) -> "Scalar":
        if isinstance(value, Poly):
            return Scalar(self, self.reduce(move(value, self.ring)))
        return Scalar(self, self.ring.constant(value))

    def generator(self, name: str) -> "Scalar":
        """The generator or the variable of that name, as an element."""
        return self(lex_ring(name).gen(0))

    def monomial(self, exponents: Monomial) -> "Scalar":
        """A product of powers of the variables."""
        others = (0,) * (len(self.relations) + len(self.free))
        return Scalar(self, self.ring.term(1, (0, *exponents, *others)))

    def polynomial(self, terms: Iterable[tuple[Monomial, "Scalar"]]) -> "Scalar":
        """The sum of some monomials in the variables, each times its coefficient."""
        return sum((self.monomial(m) * c for m, c in terms), self.zero)

    def take(self, value: "Scalar") -> "Scalar":
        """An element of a subfield, as an element of this field."""
        if value.field is self:
            return value
        return Scalar(self, move(value.numerator, self.ring), move(value.denominator, self.ring))

    def evaluate(self, p: Poly, values: Mapping[str, "Scalar"]) -> "Scalar":
        """The value of a polynomial. A variable without a value is the generator of that name."""
        ring = p.context()
        name = next((v for v in ring.names() if v in values and degree(p, v) > 0), None)
        if name is None:
            return self(p)
        total = self.zero
        for part in reversed(coefficients(p, name)):
            total = total * values[name] + self.evaluate(part, values)
        return total

    def to_json(self) -> dict[str, Any]:
        """The field as it enters the keys of jobs."""
        relations = [[name, str(p)] for name, p in self.relations.items()]
        return {"relations": relations, "free": list(self.free)}

    @classmethod
    def from_json(cls, data: dict[str, Any]) -> Self:
        """The inverse of `to_json`."""
        ring = lex_ring(SPARE, *(name for name, _ in data["relations"]), *data["free"])
        return cls({name: read(text, ring) for name, text in data["relations"]}, data["free"])

    def read(self, data: Sequence[str]) -> "Scalar":
        """The element that `Scalar.to_json` wrote."""
        return Scalar(self, read(data[0], self.ring), read(data[1], self.ring))


class Scalar:
    """An element of a `FunctionField`, as a fraction in lowest terms.

    The numerator is reduced. The denominator is monic, and holds free generators only.
    """

    __slots__ = ("_terms", "denominator", "field", "numerator")

    def __init__(
        self, field: FunctionField, above: Poly, below: Poly | None = None, is_lowest: bool = False
    ) -> None:
        if below is None:
            below = field.ring.constant(1)
        elif not (is_lowest or below.is_one()):
            common = above.gcd(below) * below.leading_coefficient()
            above, below = above / common, below / common
        self.field, self.numerator, self.denominator = field, above, below
        self._terms: dict[Monomial, Scalar] | None = None

    def __repr__(self) -> str:
        return f"({self.numerator})/({self.denominator})"

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Scalar):
            return NotImplemented
        return self.numerator == other.numerator and self.denominator == other.denominator

    def __hash__(self) -> int:
        return hash(repr(self))

    def __bool__(self) -> bool:
        return not self.numerator.is_zero()

    def __neg__(self) -> "Scalar":
        return Scalar(self.field, -self.numerator, self.denominator, is_lowest=True)

    def __add__(self, other: "Scalar") -> "Scalar":
        if self.denominator == other.denominator:
            return Scalar(self.field, self.numerator + other.numerator, self.denominator)
        # Only a factor that the denominators share can cancel (Henrici).
        shared = self.denominator.gcd(other.denominator)
        ours, theirs = self.denominator / shared, other.denominator / shared
        above = self.numerator * theirs + other.numerator * ours
        common = shared if shared.is_one() else above.gcd(shared)
        below = ours * (other.denominator / common)
        return Scalar(self.field, above / common, below, is_lowest=True)

    def __sub__(self, other: "Scalar") -> "Scalar":
        return self + -other

    def __mul__(self, other: "Scalar | fmpq | int") -> "Scalar":
        if not isinstance(other, Scalar):
            return Scalar(self.field, self.numerator * other, self.denominator, bool(other))
        if self.numerator.is_zero() or other.numerator.is_zero():
            return self.field.zero
        above = self.field.reduce(self.numerator * other.numerator)
        return Scalar(self.field, above, self.denominator * other.denominator)

    def __truediv__(self, other: "Scalar | int") -> "Scalar":
        return self * (other.inverse() if isinstance(other, Scalar) else fmpq(1, other))

    def __pow__(self, exponent: int) -> "Scalar":
        base, total = self if exponent >= 0 else self.inverse(), self.field.one
        for bit in f"{abs(exponent):b}":
            total = total * total * base if bit == "1" else total * total
        return total

    def inverse(self) -> "Scalar":
        """The reciprocal."""
        if not self:
            raise ZeroDivisionError("zero has no inverse")
        above, below = self.field.tower.reciprocal(self.numerator)
        return Scalar(self.field, above * self.denominator, below)

    def derivative(self, variable: int | str) -> "Scalar":
        """By a name that no relation holds, or by a position in `field.variables`."""
        name = variable if isinstance(variable, str) else self.field.variables[variable]
        above, below = self.numerator, self.denominator
        if below.is_one() or not (slope := below.derivative(name)):
            return Scalar(self.field, above.derivative(name), below)
        return Scalar(self.field, above.derivative(name) * below - above * slope, below * below)

    @property
    def terms(self) -> Mapping[Monomial, "Scalar"]:
        """The coefficients that are not zero of a polynomial in `field.variables`."""
        if self._terms is None:
            field, parts = self.field, collect(self.numerator, self.field.variables)
            self._terms = {m: Scalar(field, c, self.denominator) for m, c in parts.items()}
        return self._terms

    def coefficient(self, monomial: Monomial) -> "Scalar":
        """That of one monomial in `field.variables`."""
        return self.terms.get(monomial, self.field.zero)

    @property
    def degree(self) -> int:
        """The total degree in `field.variables`, and -1 for zero."""
        return max(map(sum, self.terms), default=-1)

    def ratio(self, other: "Scalar") -> fmpq | None:
        """The quotient by an element that is not zero, if it is a rational number."""
        ratio = self.numerator.leading_coefficient() / other.numerator.leading_coefficient()
        return ratio if self == other * ratio else None

    @property
    def rational(self) -> fmpq | None:
        """The value if it is a rational number, and otherwise None."""
        if self.numerator.is_constant() and self.denominator.is_one():
            return constant_value(self.numerator)
        return None

    def to_json(self) -> list[str]:
        """The element as text, which `FunctionField.read` reads back."""
        return [str(self.numerator), str(self.denominator)]


Matrix: TypeAlias = list[list[Scalar]]


def common_denominator(values: Sequence[Scalar]) -> Poly:
    """The least common multiple of the denominators."""
    total = values[0].denominator
    for value in values[1:]:
        total = total * (value.denominator / total.gcd(value.denominator))
    return total


def cleared(values: Sequence[Scalar]) -> list[Poly]:
    """The values times their least common denominator."""
    below = common_denominator(values)
    return [value.numerator * (below / value.denominator) for value in values]
