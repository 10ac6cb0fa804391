"""Exact functions of the coordinates, for all members of one set of parameters at once.

A function is a quotient of two polynomials over Q. Each root or exponential in it is one more
variable, a *generator*. Polynomials are reduced by equations that are known to hold, so a function
that comes out as zero is zero at every member, on every branch of its roots.

Nothing is ever concluded because a function does not come out as zero. Each divisor is recorded
instead, and the members at which it vanishes identically are left to later steps. So the equations
need be neither prime nor a Gröbner basis: if they are not, a true step may fail, but no false one
passes.
"""

import functools
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, TypeAlias

from flint import fmpq, fmpq_mpoly, fmpq_mpoly_ctx

Poly: TypeAlias = fmpq_mpoly
Operand: TypeAlias = "Function | Poly | fmpq | int"

EFFORT = 400_000_000  # products of terms in one step: about a minute
MOST_DEGREE, MOST_BITS = 5_000, 1_000_000  # of a power, and of its coefficients
_FUNCTION_SLOTS, _NUMBER_SLOTS = 18, 6
SMALL, SPARE = "small", "spare"  # the ε of a limit, and the unknown of a passing polynomial


class Refuted(Exception):
    """A step does not show what it claims. The message is a clause about that step."""


class Excessive(Exception):
    """A computation is larger than the checker allows."""


def require(holds: object, fault: str) -> None:
    if not holds:
        raise Refuted(fault)


def names_in(*polynomials: Poly) -> set[str]:
    """The variables that occur."""
    rows = (
        zip(p.context().names(), p.degrees(), strict=True)
        for p in polynomials
        if not p.is_constant()
    )
    return {name for row in rows for name, degree in row if degree}


def degree_in(p: Poly, name: str) -> int:
    return int(p.degrees()[p.context().variable_to_index(name)])


def split(p: Poly, names: Sequence[str]) -> dict[tuple[int, ...], Poly]:
    """The coefficient of each monomial in some variables."""
    places = [p.context().variable_to_index(name) for name in names]
    parts: dict[tuple[int, ...], dict[tuple[int, ...], fmpq]] = {}
    for monomial, c in p.terms():
        rest = list(monomial)
        for j in places:
            rest[j] = 0
        parts.setdefault(tuple(int(monomial[j]) for j in places), {})[tuple(rest)] = c
    return {monomial: p.context().from_dict(terms) for monomial, terms in parts.items()}


def monic(p: Poly) -> Poly:
    return p / p.leading_coefficient() if p else p


def reduced(p: Poly, relations: Sequence[Poly]) -> Poly:
    """p less multiples of the relations, until none divides a term of it."""
    while True:
        before = p
        for relation in relations:
            p %= relation
        if len(relations) < 2 or p == before:
            return p


@dataclass(frozen=True)
class Adjoined:
    """A generator g, with dg = rate·d(argument). A root has the relation g^index = argument."""

    name: str
    kind: str  # "root", "exp", "log", "atan", "Integral", or "algebraic"
    argument: "Function"
    rate: "Function"
    index: int = 0
    relation: Poly | None = None
    below: "Function | None" = None  # a root is this times the root of a quotient with it below


class Scope:
    """The functions of one step. Its `variables` are general, and its `constants` are a member's.

    Inside, every symbol is named by its position, so no name of a certificate reaches FLINT.
    """

    def __init__(self, variables: Sequence[str], constants: Sequence[str], effort: int = EFFORT):
        given = [*variables, *constants]
        require(len(set(given)) == len(given), "it gives one name to two things")
        self.inner = {name: f"v{j}" for j, name in enumerate(given)}
        self._slots = [f"g{j}" for j in range(_FUNCTION_SLOTS)]
        self._number_slots = [f"n{j}" for j in range(_NUMBER_SLOTS)]
        self.numbers = frozenset(self._number_slots)
        self.constants = self.numbers | {self.inner[name] for name in constants}
        # A relation leads with its own generator, which is greater than all that it holds.
        names = (*self._slots[::-1], SMALL, SPARE, *self.inner.values(), "pi")
        self.ring = fmpq_mpoly_ctx.get((*names, *self._number_slots[::-1]), "lex")
        self.effort = effort
        self.generators: dict[str, Adjoined] = {}
        self.defined: dict[str, Function] = {}  # further names that formulas may use
        self.eliminated: set[str] = set()  # on a manifold, the variables that have values
        self.relations: list[Poly] = []
        self.divisors: list[Poly] = []
        self.written_divisors: list[Function] = []  # those by which a formula divides in its text
        self.zero, self.one = self(0), self(1)
        self.i = self.adjoin_root(-self.one, 2, is_number=True)

    def __call__(self, value: Operand) -> "Function":
        if isinstance(value, Function):
            return value
        return Function(self, value + self.ring.constant(0), self.ring.constant(1))

    def generator(self, inner: str) -> "Function":
        return self(self.ring.gen(self.ring.variable_to_index(inner)))

    def symbol(self, name: str) -> "Function":
        return self.generator(self.inner[name])

    def spend(self, effort: int) -> None:
        self.effort -= effort
        if self.effort < 0:
            raise Excessive("it needs more arithmetic than the checker allows")

    def adjoin_root(self, f: "Function", index: int, is_number: bool = False) -> "Function":
        """A new generator: the root of f times its denominator, which makes the relation monic."""
        g, below = self.next_slot(is_number), self(f.below)
        radicand = below ** (index - 1) * f.above
        rate = Function(self, g.above, radicand.above * index)
        return self.adjoin("root", g, radicand, rate, index, g.above**index - radicand.above, below)

    def next_slot(self, is_number: bool = False) -> "Function":
        if not (slots := self._number_slots if is_number else self._slots):
            raise Excessive("it holds too many different roots and exponentials")
        return self.generator(slots.pop(0))

    def adjoin(self, kind: str, g: "Function", *more: Any) -> "Function":
        """Make a slot a generator, with the further fields of `Adjoined`."""
        (name,) = g.names
        self.generators[name] = new = Adjoined(name, kind, *more)
        if new.relation is not None:
            self.relations.insert(0, new.relation)
        return g

    def held(self, *functions: "Function") -> list[Adjoined]:
        """The generators in some functions and inside those, but the numbers. Inner ones first."""
        names, found = {name for f in functions for name in f.names}, list[Adjoined]()
        for g in reversed(self.generators.values()):
            if g.name in names - self.numbers:
                names |= g.argument.names
                found.insert(0, g)
        return found

    def nonzero(self, *functions: Operand) -> None:
        """From here on, only members are considered at which none of these is the zero function."""
        for f in map(self, functions):
            require(f, "it divides by zero")
            if not f.above.is_constant():
                self.divisors.append(f.above)

    def ratio(self, f: "Function", g: "Function") -> "Function":
        """The c with f = c·g. Unlike f/g, it holds where g vanishes with a factor of f."""
        require(g, "it divides by zero")
        c = Function(self, f.above * g.below, f.below * g.above)
        self.nonzero(c.below)
        return c

    def resultant(self, p: Poly, q: Poly, name: str, is_reduced: bool = True) -> Poly:
        self.spend(len(p) * len(q) * (1 + degree_in(p, name) * degree_in(q, name)))
        return reduced(p.resultant(q, name), self.relations if is_reduced else [])

    def norm(self, p: Poly) -> Poly:
        """The product over all branches of the roots, but those that are numbers."""
        for g in reversed(self.generators.values()):
            if g.relation is not None and g.name not in self.numbers and degree_in(p, g.name) > 0:
                p = self.resultant(p, g.relation, g.name)
        return p

    def vanishing(self, p: Poly) -> list[Poly]:
        """Equations in the constants that hold if p is the zero function on some branch."""
        p = self.norm(p)
        return list(split(p, sorted(names_in(p) - self.constants)).values())

    def slope(self, p: Poly, name: str, is_formal: bool) -> "Function":
        total = self(p.derivative(name))
        for g in map(self.generators.get, sorted(names_in(p) - self.numbers - {name})):
            is_fixed = g is None or (is_formal and g.relation is None)
            if g and not is_fixed and (inner := g.argument.derivative(name, is_formal)):
                self.nonzero(g.rate.below)
                total += g.rate * inner * p.derivative(g.name)
        return total


class Function:
    """above/below. Off the recorded divisors, `below` is not the zero function."""

    above: Poly
    below: Poly

    def __init__(self, scope: Scope, above: Poly, below: Poly) -> None:
        scope.spend(20 + len(above) + len(below))
        above = above if above.is_constant() else reduced(above, scope.relations)
        if not below.is_constant():
            below = reduced(below, scope.relations)
            require(below, "it divides by zero")
            if not below % scope.i.above:
                above, below = (
                    reduced(-above * scope.i.above, scope.relations),
                    below / scope.i.above,
                )
            common = above.gcd(below)
            above, below = above / common, below / common
        if not below.is_one():
            above, below = above / below.leading_coefficient(), monic(below)
        self.scope, self.above, self.below = scope, above, below

    def __bool__(self) -> bool:
        return not self.above.is_zero()

    def equals(self, other: Operand) -> bool:
        return not self - other

    def __add__(self, other: Operand) -> "Function":
        g = self.scope(other)
        if self.below == g.below:
            return Function(self.scope, self.above + g.above, g.below)
        common = self.below.gcd(g.below)
        ours, theirs = self.below / common, g.below / common
        self.scope.spend(len(self.above) * len(theirs) + len(g.above) * len(ours))
        return Function(self.scope, self.above * theirs + g.above * ours, self.below * theirs)

    def __mul__(self, other: Operand) -> "Function":
        g = self.scope(other)
        self.scope.spend(len(self.above) * len(g.above) + len(self.below) * len(g.below))
        return Function(self.scope, self.above * g.above, self.below * g.below)

    def __neg__(self) -> "Function":
        return Function(self.scope, -self.above, self.below)

    def __sub__(self, other: Operand) -> "Function":
        return self + -self.scope(other)

    def __truediv__(self, other: Operand) -> "Function":
        g = self.scope(other)
        self.scope.nonzero(g)
        return self * Function(self.scope, g.below, g.above)

    def __pow__(self, n: int) -> "Function":
        if n < 0:
            return self.scope.one / self ** (-n)
        if n < 2:
            return self if n else self.scope.one
        sides = (self.above, self.below)
        bits = max(c.height_bits() for p in sides for c in p.coeffs())
        if n * bits > MOST_BITS or n * max(p.total_degree() for p in sides) > MOST_DEGREE:
            raise Excessive("it holds too high a power")
        half = self ** (n // 2)
        return half * half * self ** (n % 2)

    @functools.cached_property
    def names(self) -> frozenset[str]:
        return frozenset(names_in(self.above, self.below))

    @property
    def rational(self) -> fmpq | None:
        """Its value, if that is one rational number for all members."""
        c = self.above.leading_coefficient() / self.below.leading_coefficient() if self else fmpq(0)
        return c if self.above == self.below * c else None

    def depends_on(self, names: Iterable[str]) -> bool:
        """Whether it holds one of these variables, perhaps inside a generator."""
        inside = (g.argument.names for g in self.scope.held(self))
        return not self.names.union(*inside).isdisjoint(names)

    @property
    def is_constant(self) -> bool:
        return not self.depends_on(
            {SMALL, SPARE, *self.scope.inner.values()} - self.scope.constants
        )

    def derivative(self, name: str, is_formal: bool = False) -> "Function":
        """A formal derivative takes the exponentials for independent variables."""
        scope = self.scope
        if self.names.isdisjoint({name, *scope.generators} - scope.numbers):
            return scope.zero
        top, bottom = (scope.slope(p, name, is_formal) for p in (self.above, self.below))
        return (top - self * bottom) * Function(scope, scope.one.above, self.below)

    def coefficients(self, name: str) -> dict[int, "Function"]:
        """Those that are not zero, of a polynomial in one variable."""
        is_inside = any(g.argument.depends_on([name]) for g in self.scope.held(self))
        require(degree_in(self.below, name) < 1 and not is_inside, "it needs a polynomial")
        parts = split(self.above, [name]).items()
        return {n: Function(self.scope, c, self.below) for (n,), c in parts}

    def order(self, name: str) -> int:
        """The exponent of the power of a variable that is a factor of it."""
        require(self, "it needs the order of zero")
        return degree_in(self.above.term_content(), name) - degree_in(
            self.below.term_content(), name
        )


def total(scope: Scope, terms: Iterable[Operand]) -> Function:
    return functools.reduce(Function.__add__, terms, scope.zero)


def product(scope: Scope, factors: Iterable[Operand]) -> Function:
    return functools.reduce(Function.__mul__, factors, scope.one)


class Echelon:
    """Gaussian elimination on sparse vectors. Each pivot is a recorded divisor."""

    def __init__(self, scope: Scope) -> None:
        self._scope, self.count = scope, 0
        self._rows: dict[Any, tuple[dict[Any, Function], dict[int, Function]]] = {}

    def express(self, vector: Mapping[Any, Function], keep: bool = False) -> list[Function] | None:
        """Its coefficients in the vectors that were kept. None if it is independent of them."""
        zero, weights = self._scope.zero, dict[int, Function]()
        rest = {key: c for key, c in vector.items() if c}
        while rest and (pivot := max(rest)) in self._rows:
            row, origin = self._rows[pivot]
            factor = rest[pivot] / row[pivot]
            rest |= {key: rest.get(key, zero) - factor * c for key, c in row.items()}
            rest = {key: c for key, c in rest.items() if c}
            weights |= {j: weights.get(j, zero) + factor * c for j, c in origin.items()}
        if not rest:
            return [weights.get(j, zero) for j in range(self.count)]
        if keep:
            self._scope.nonzero(rest[max(rest)])
            origin = {j: -c for j, c in weights.items()} | {self.count: self._scope.one}
            self._rows[max(rest)] = rest, origin
            self.count += 1
        return None

    def add(self, vector: Mapping[Any, Function]) -> bool:
        """Keep a vector if it is independent of the earlier ones, and say whether it is."""
        return self.express(vector, keep=True) is None
