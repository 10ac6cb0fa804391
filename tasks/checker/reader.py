"""Formulas as functions. The text is parsed here, and never run."""

import re
from collections.abc import Collection, Iterable

from flint import fmpq, fmpz

from darboux.tasks.checker.arithmetic import SPARE, Function, Poly, Scope, require
from darboux.tasks.checker.elementary import exponential, power

_TOKEN = re.compile(r"\*\*|\w+|\S")
_MOST_NESTED = 100
RESERVED = ("I", "pi", "lambda")  # the last is the unknown of an equation for eigenvalues


def undeclared(texts: Iterable[str], declared: Collection[str]) -> set[str]:
    """The other names in some formulas, but I and the functions."""
    words = (word for text in texts for word in re.findall(r"\b[^\W\d]\w*\b(?!\s*\()", text))
    return {*words} - {*declared, "I"}


class Unreadable(Exception):
    """A text is no formula in the names of its step."""


def read(scope: Scope, text: str) -> Function:
    reader = _Reader(scope, text)
    value = reader.sum()
    reader.expect("")
    return value


def read_polynomial(scope: Scope, text: str) -> Poly:
    """One in the constants of a step."""
    f = read(scope, text)
    require(f.below.is_one() and f.names <= scope.constants, f"{text[:60]} is no equation")
    return f.above


def read_rational(text: str) -> fmpq:
    if not (match := re.fullmatch(r"(-?[0-9]{1,2000})(?:/([1-9][0-9]{0,2000}))?", text)):
        raise Unreadable(f"{text[:60]!r} is no rational number")
    return fmpq(fmpz(match[1]), fmpz(match[2] or 1))


class _Reader:
    """Python's syntax: sums of products of signed powers."""

    def __init__(self, scope: Scope, text: str) -> None:
        self.scope, self.text, self.depth = scope, text, 0
        self.tokens: list[str] = ["", *reversed(_TOKEN.findall(text))]

    def takes(self, *wanted: str) -> str:
        return self.tokens.pop() if self.tokens[-1] in wanted else ""

    def fail(self, cause: str) -> Unreadable:
        return Unreadable(f"{cause}, in the formula {self.text[:60]!r}")

    def expect(self, token: str) -> None:
        if (found := self.tokens.pop()) != token:
            raise self.fail(f"unexpected {repr(found[:20]) if found else 'end'}")

    def sum(self) -> Function:
        terms = [self.product()]
        while sign := self.takes("+", "-"):
            terms.append(self.product() if sign == "+" else -self.product())
        while len(terms) > 1:  # in pairs, or a long sum would take a time like its square
            terms = [sum(terms[j + 1 : j + 2], terms[j]) for j in range(0, len(terms), 2)]
        return terms[0]

    def product(self) -> Function:
        value = self.signed()
        while sign := self.takes("*", "/"):
            value = value * self.signed() if sign == "*" else value / self.divisor(self.signed())
        return value

    def divisor(self, f: Function) -> Function:
        self.scope.written_divisors.append(f)
        return f

    def signed(self) -> Function:
        if (depth := self.depth) > _MOST_NESTED:
            raise self.fail("the nesting is too deep")
        self.depth += 1
        value = -self.signed() if self.takes("-") else self.raised(self.atom())
        self.depth = depth
        return value

    def raised(self, base: Function) -> Function:
        if not self.takes("**"):
            return base
        if (number := (exponent := self.signed()).rational) is not None:
            return power(self.divisor(base) if number < 0 else base, number)
        return exponential(exponent * self.primitive("log", base, self.scope.one / base))

    def atom(self) -> Function:
        scope, token = self.scope, self.tokens[-1]
        if self.takes("("):
            value = self.sum()
            self.expect(")")
            return value
        if not token.isidentifier() and not (token.isascii() and token.isdigit()):
            raise self.fail(f"unexpected {repr(token[:20]) if token else 'end'}")
        self.tokens.pop()
        if self.takes("("):
            value = self.call(token, self.sum())
            self.expect(")")
            return value
        if token.isdigit():
            return scope(fmpq(fmpz(token)))
        if token in scope.defined:
            return scope.defined[token]
        if token in scope.inner:
            return scope.symbol(token)
        if token in RESERVED:
            return scope.i if token == "I" else scope.generator("pi" if token == "pi" else SPARE)
        raise self.fail(f"the name {token[:20]} is not declared")

    def call(self, name: str, f: Function) -> Function:
        one, i = self.scope.one, self.scope.i
        if name in ("sin", "cos", "tan", "sinh", "cosh", "tanh"):
            unit = one if name.endswith("h") else i
            e = exponential(f * unit)
            sine, cosine = (e - one / e) / unit / 2, (e + one / e) / 2
            return sine if name[0] == "s" else cosine if name[0] == "c" else sine / cosine
        if name in ("sqrt", "exp"):
            return exponential(f) if name == "exp" else power(f, fmpq(1, 2))
        if name in ("log", "atan"):
            return self.primitive(name, f, one / (f if name == "log" else f * f + 1))
        if name == "Integral":
            self.expect(",")
            return self.primitive(name, self.signed(), f)
        raise self.fail(f"the function {name[:20]} is not known")

    def primitive(self, kind: str, argument: Function, rate: Function) -> Function:
        for g in self.scope.generators.values():
            if g.kind == kind and g.argument.equals(argument) and g.rate.equals(rate):
                return self.scope.generator(g.name)
        return self.scope.adjoin(kind, self.scope.next_slot(), argument, rate)
