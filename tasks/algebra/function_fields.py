"""Fields Q(u1, u2, …)(θ1)(θ2)….

One type serves for algebraic numbers, for parameters in general position, and for the generic
point of a variety.
"""

from collections.abc import Iterable, Mapping, Sequence
from typing import Any, Self, TypeAlias

from flint import fmpq

from darboux.tasks.algebra.fields import NumberField
from darboux.tasks.algebra.polynomials import (
    Poly,
    coefficients,
    constant_value,
    degree,
    lex_ring,
    move,
    read,
)

SPARE = "z"  # the variable of a polynomial over the field


class FunctionField:
    """The rational functions of some free generators, with algebraic generators adjoined.

    `relations` maps each algebraic generator, newest first, to its minimal polynomial. That is
    monic, and its coefficients are polynomials in the older generators and the free ones.
    """

    def __init__(self, relations: Mapping[str, Poly], free: Iterable[str]) -> None:
        self.free = tuple(free)
        self.ring = lex_ring(SPARE, *relations, *self.free)
        self.relations = {name: move(p, self.ring) for name, p in relations.items()}
        self.zero, self.one = (Scalar(self, self.ring.constant(c)) for c in (0, 1))

    @classmethod
    def over(cls, field: NumberField, free: Iterable[str] = ()) -> Self:
        """The rational functions of the free variables over a number field."""
        return cls(dict(zip(field.names, field.relations, strict=True)), free)

    def reduce(self, p: Poly) -> Poly:
        """The remainder by the minimal polynomials."""
        for relation in self.relations.values():
            p = p % relation
        return p

    def __call__(self, value: Poly | fmpq | int) -> "Scalar":
        if isinstance(value, Poly):
            return Scalar(self, self.reduce(move(value, self.ring)))
        return Scalar(self, self.ring.constant(value))

    def generator(self, name: str) -> "Scalar":
        """The generator of that name, free or algebraic, as an element."""
        return self(lex_ring(name).gen(0))

    def take(self, value: "Scalar") -> "Scalar":
        """An element of a subfield, as an element of this field."""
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

    __slots__ = ("denominator", "field", "numerator")

    def __init__(self, field: FunctionField, above: Poly, below: Poly | None = None) -> None:
        if below is None:
            below = field.ring.constant(1)
        elif not below.is_one():
            common = above.gcd(below) * below.leading_coefficient()
            above, below = above / common, below / common
        self.field, self.numerator, self.denominator = field, above, below

    def __bool__(self) -> bool:
        return not self.numerator.is_zero()

    def __neg__(self) -> "Scalar":
        return self * -1

    def __add__(self, other: "Scalar") -> "Scalar":
        if self.denominator == other.denominator:
            return Scalar(self.field, self.numerator + other.numerator, self.denominator)
        above = self.numerator * other.denominator + other.numerator * self.denominator
        return Scalar(self.field, above, self.denominator * other.denominator)

    def __sub__(self, other: "Scalar") -> "Scalar":
        return self + -other

    def __mul__(self, other: "Scalar | fmpq | int") -> "Scalar":
        if not isinstance(other, Scalar):
            return Scalar(self.field, self.numerator * other, self.denominator)
        above = self.field.reduce(self.numerator * other.numerator)
        return Scalar(self.field, above, self.denominator * other.denominator)

    def __truediv__(self, other: "Scalar") -> "Scalar":
        return self * other.inverse()

    def __pow__(self, exponent: int) -> "Scalar":
        base, total = self if exponent >= 0 else self.inverse(), self.field.one
        for bit in f"{abs(exponent):b}":
            total = total * total * base if bit == "1" else total * total
        return total

    def inverse(self) -> "Scalar":
        """The reciprocal. By Cayley-Hamilton, an element divides its norm to the next subfield."""
        if not self:
            raise ZeroDivisionError("zero has no inverse")
        field, above, below = self.field, self.denominator, self.numerator
        for name, relation in field.relations.items():
            if degree(below, name) > 0:
                characteristic = field.reduce(relation.resultant(field.ring.gen(0) - below, name))
                norm, *higher = coefficients(characteristic, SPARE)
                cofactor = field.ring.constant(0)
                for c in reversed(higher):
                    cofactor = field.reduce(cofactor * below + c)
                above, below = field.reduce(-above * cofactor), norm
        return Scalar(field, above, below)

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
