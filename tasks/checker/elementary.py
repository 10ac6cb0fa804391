"""Roots and exponentials, and putting values into functions that hold them."""

import math
from collections.abc import Collection, Mapping

from flint import fmpq, fmpz

from darboux.tasks.checker.arithmetic import (
    SMALL,
    Echelon,
    Excessive,
    Function,
    Poly,
    Scope,
    degree_in,
    names_in,
    product,
    require,
    split,
)

_MOST_INDEX, _MOST_FACTORED = 1_000, 120  # of a root; and the bits of a number under one


def root(f: Function, index: int, taken: Collection[str] = (), is_number: bool = False) -> Function:
    """A root that stands for all its branches. A generator is used again unless it is `taken`."""
    scope = f.scope
    if not f:
        return f
    if order := f.order(SMALL):
        require(order % index == 0, "it needs a finer root of ε")
        small = scope.generator(SMALL)
        return root(f / small**order, index, taken) * small ** (order // index)
    known = _known_root(f, index, taken, is_number)
    return (known or scope.adjoin_root(f, index, is_number)) / f.below


def _known_root(
    f: Function, index: int, taken: Collection[str], is_number: bool
) -> Function | None:
    scope = f.scope
    for g in (g for g in scope.generators.values() if g.index == index and g.name not in taken):
        is_same = g.below and g.below.equals(f.below) and g.argument.equals(f * g.below**index)
        if is_same and (g.name in scope.numbers) == is_number:
            return scope.generator(g.name)
    return None


def power(f: Function, exponent: fmpq) -> Function:
    """A rational power, made of roots of prime indices. Equal radicands get equal roots."""
    if exponent.q > _MOST_INDEX:
        raise Excessive("it holds too high a root")
    if not f and exponent > 0:
        return f
    value = f.scope.one
    for prime, count in exponent.q.factor():
        part, whole = prime**count, f
        share = exponent.p * pow(int(exponent.q // part), -1, int(part)) % part
        for _ in range(count):
            whole = _prime_root(whole, int(prime))
        value, exponent = value * whole ** int(share), exponent - fmpq(share, part)
    return value * f ** int(exponent)


def _prime_root(f: Function, index: int) -> Function:
    """A positive rational factor comes out, so that √8·√x and √(8x) are the same function."""
    scope = f.scope
    is_number = f.names <= scope.numbers
    if not is_number and _known_root(f, index, (), False):
        return root(f, index)
    row = f.above.coeffs()
    content = fmpq(math.gcd(*(int(c.p) for c in row)), math.lcm(*(int(c.q) for c in row)))
    if content.height_bits() > _MOST_FACTORED:
        content = fmpq(1)
    rest, value = f / content, scope.one / int(content.q)
    for prime, count in fmpz(content.p * content.q ** (index - 1)).factor():
        value *= int(prime) ** (count // index)
        if count % index:
            value *= root(scope(int(prime)), index, is_number=True) ** (count % index)
    return value if rest.equals(1) else value * root(rest, index, is_number=is_number)


def exponential(f: Function) -> Function:
    """A product of powers of the known exponentials, if its exponent depends on theirs over Q."""
    scope, pi = f.scope, f.scope.generator("pi")
    if "pi" in f.names:
        quarters = (f.derivative("pi") * 2 / scope.i).rational
        require(quarters is not None and quarters.q == 1, "π must come in right angles")
        assert quarters is not None
        return scope.i ** int(quarters.p % 4) * exponential(f - pi * scope.i * quarters / 2)
    known = [g for g in scope.generators.values() if g.kind == "exp"]
    known = [g for g in known if not g.argument.depends_on(scope.eliminated)]
    if not scope.eliminated:  # one that a manifold has brought is read back as itself
        known.sort(key=lambda g: not g.argument.equals(f))
    span, common = Echelon(scope), product(scope, (g.argument.below for g in known)) * f.below

    def terms(exponent: Function) -> dict[tuple[int, ...], Function]:
        whole = exponent * common
        return {(whole.below.is_one(), *m): scope(c) for m, c in whole.above.terms()}

    known = [g for g in known if span.add(terms(g.argument))]
    if (weights := span.express(terms(f))) is not None:
        pairs = [(g, c.rational or fmpq(0)) for g, c in zip(known, weights, strict=True)]
        if sum((g.argument * c for g, c in pairs), scope.zero).equals(f):
            return product(scope, (power(scope.generator(g.name), c) for g, c in pairs))
    return scope.adjoin("exp", new := scope.next_slot(), f, new)


class Substitution:
    """Values for some variables and generators, by their inner names. It records its divisors.

    Any other root stays, or becomes zero, or goes to a root of its new radicand. That is never one
    which stays, which a value holds, or to which another root goes: their branches are independent.
    """

    def __init__(self, scope: Scope, values: Mapping[str, Function]) -> None:
        self._scope, self.values = scope, dict(values)
        self._staying = {
            n for n, g in scope.generators.items() if not g.argument.depends_on(values)
        }
        self._taken = self._staying | {g.name for g in scope.held(*values.values())}

    def __call__(self, f: Function) -> Function:
        for g in (g for g in self._scope.held(f) if g.name not in self.values):
            inner = self(g.argument)
            require(g.kind in ("root", "exp"), f"it cannot put values into {g.kind}")
            if not g.index:
                image = exponential(inner)
            elif g.name in self._staying and inner.equals(g.argument):
                image = self._scope.generator(g.name) if inner else inner
            else:
                image = root(inner, g.index, self._taken)
            self._taken |= {h.name for h in self._scope.held(image)[-1:]}
            self.values[g.name] = image
        return self._of(f.above) / self._of(f.below)

    def analytic(self, f: Function) -> Function:
        """The value at a point at which no root of f branches."""
        self._scope.nonzero(*(self(g.argument) for g in self._scope.held(f) if g.index))
        return self(f)

    def _of(self, p: Poly) -> Function:
        """By Horner's rule, in one variable after the other."""
        if not (names := names_in(p) & self.values.keys()):
            return self._scope(p)
        name = min(names)
        value, last = self._scope.zero, degree_in(p, name)
        for (n,), c in sorted(split(p, [name]).items(), reverse=True):
            value, last = value * self.values[name] ** (last - n) + self._of(c), n
        return value * self.values[name] ** last
