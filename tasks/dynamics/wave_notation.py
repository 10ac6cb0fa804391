"""The results about a system in exponentials, with the user's variables, sines and cosines."""

import re
from collections.abc import Sequence
from fractions import Fraction

from darboux.tasks.algebra.formulas import formula, product, signed_sum
from darboux.tasks.algebra.polynomials import (
    Poly,
    collect,
    lex_ring,
    move,
    numbered,
    primitive,
    substitute,
    used_variables,
    variable,
)
from darboux.tasks.dynamics.generators import Exponential
from darboux.tasks.dynamics.hamiltonians import Hamiltonian
from darboux.tasks.dynamics.notation import Notation
from darboux.tasks.dynamics.printing import function_formula
from darboux.tasks.dynamics.system import System


def notation_of(system: System, variables: Sequence[str], parameters: Sequence[str]) -> Notation:
    if system.origins:
        return WaveNotation(system, variables, parameters)
    return Notation(system.field, variables, parameters)


def complexity(text: str) -> tuple[int, bool]:
    """Of the multiples of a formula, the real one with no minus sign has the least."""
    return len(re.findall(r"\bI\b", text)), text.startswith("-")


class WaveNotation(Notation):
    """Its `variables` are the formulas of those of the ring, such as exp(I*x)."""

    def __init__(self, system: System, variables: Sequence[str], parameters: Sequence[str]) -> None:
        super().__init__(system.field, variables, parameters)
        self._system, self._typed = system, variables
        self.internal = system.variables
        self._waves = [self.internal[j] for j in system.exponentials]
        self._units = [g for g in self.field.names if self.names[g] == "I"]
        for x, (k, c) in zip(self.internal, system.origins, strict=True):
            exponent = product(formula(c, self.names), [variables[k]])
            self.names[x] = f"exp({exponent})" if c else variables[k]
            if c:
                angle = next(filter(None, map(c.derivative, self._units)), None)
                real = product(formula(angle or c, self.names), [variables[k]])
                self.exponents[self.names[x]] = real, bool(angle)
        self.variables = tuple(self.names[x] for x in self.internal)
        self._plain = Notation(system.field, self.variables, parameters)
        self._plain.names = self.names

    def polynomial(self, p: Poly) -> str:
        return self._better(self._plain.polynomial(p), p, p**0)

    def quotient(self, above: Poly, below: Poly) -> str:
        return self._better(self._plain.quotient(above, below), above, below)

    def rational(self, above: Poly, below: Poly, roots: Sequence[int]) -> str:
        return self._better(self._plain.rational(above, below, roots), above, below)

    def unsigned(self, p: Poly) -> str:
        return self.power_product(self.parts(p))

    def parts(self, p: Poly) -> list[tuple[str, Fraction]]:
        """Powers of the exponentials, and a sum that is centred, so that it has sines."""
        if not self._has_waves(p):
            return [(self._plain.unsigned(p), Fraction(1))]
        halves = {}
        for x in self._waves:
            powers = [k for (k,) in collect(p, [x])]
            _, is_angle = self.exponents[self.names[x]]
            halves[x] = min(powers) + (max(powers) if is_angle else min(powers))
        rest = self.up_to_a_number(p, p**0, halves)
        found = [(self.names[x], Fraction(k, 2)) for x, k in halves.items() if k]
        return found + [(rest, Fraction(1))] * (rest != "1")

    def power_product(self, powers: Sequence[tuple[str, Fraction]]) -> str:
        """The exponentials become one, so that no branch of a root is chosen."""
        origins = dict(zip(self.variables, self._system.origins, strict=True))
        rates = [(*origins[base], e) for base, e in powers if base in self.exponents]
        exponent = signed_sum(
            product(self.polynomial(c * e.numerator / e.denominator), [self._typed[k]])
            for k, c, e in rates
        )
        others = [(base, e) for base, e in powers if base not in self.exponents]
        return super().power_product([(f"exp({exponent})", Fraction(1))] * bool(rates) + others)

    def up_to_a_number(self, above: Poly, below: Poly, halves: dict[str, int] | None = None) -> str:
        """A multiple of a quotient that is real if it can be, and has no leading minus sign."""

        def written(p: Poly) -> str:
            return self._written(p, below, halves) if halves else self.rational(p, below, roots)

        above, roots = primitive(above), self._system.roots
        units = [variable(above.context(), g) for g in self._units]
        numbers = [above**0, *(c for unit in units for c in (unit, 1 + unit, 1 - unit))]
        multiples = (self.field.reduce(above * sign * c) for c in numbers for sign in (1, -1))
        above = min(multiples, key=lambda p: complexity(written(p)))
        while len(written(above / 2)) < len(text := written(above)):
            above /= 2
        return text

    def _better(self, plain: str, above: Poly, below: Poly) -> str:
        """A function that is not real may be shorter in its exponentials."""
        if not self._has_waves(above, below):
            return plain
        text = self._written(above, below)
        return min(text, plain, key=len) if complexity(text)[0] else text

    def _has_waves(self, *polynomials: Poly) -> bool:
        return any(x in self._waves for p in polynomials for x in used_variables(p))

    def _written(self, above: Poly, below: Poly, halves: dict[str, int] | None = None) -> str:
        """The quotient over the square roots of the exponentials, to the powers in `halves`.

        The printer takes a variable that no exponent and no denominator holds for a momentum.
        """
        system, n = self._system, len(self._typed)
        waves = dict(zip(self._waves, numbered("e", len(self._waves)), strict=True))
        origins = dict(zip(self.internal, system.origins, strict=True))
        places = {k for x, (k, c) in origins.items() if c or x in used_variables(below)}
        own = (*waves.values(), *numbered("p", n), *numbered("q", n))
        others = (v for p in (above, system.denominator) for v in p.context().names())
        rest = dict.fromkeys(v for v in others if v not in (*self.internal, *self.field.names))
        ring = lex_ring(*own, *rest, *self.field.names)
        images = {x: variable(ring, f"{'pq'[k in places]}{k}") for x, (k, _) in origins.items()}
        halved = tuple(Exponential(move(origins[x][1], ring) * images[x] / 2) for x in waves)
        images |= {x: variable(ring, e) ** 2 for x, e in waves.items()}
        above, below = (self.field.reduce(substitute(p, images, ring)) for p in (above, below))
        for x, k in (halves or {}).items():
            below *= variable(ring, waves[x]) ** k
        frame = Hamiltonian(n, system.parameters, self.field, (), above, below, (), halved)
        names = {f"{letter}{k}": name for letter in "pq" for k, name in enumerate(self._typed)}
        return function_formula(above, below, frame, self.names | names)
