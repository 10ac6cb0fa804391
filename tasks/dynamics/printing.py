"""A function on phase space as a formula in the user's names, real where the function is real.

A polynomial in exp(I·θ) is a power of that exponential times a sum of sines and cosines. So each
factor of a quotient is centred, and the powers that are left over cancel or join the numerator.
"""

import itertools
from collections.abc import Iterable, Iterator, Mapping, Sequence
from fractions import Fraction
from typing import NamedTuple, TypeAlias

from flint import fmpq

from darboux.tasks.algebra import formulas
from darboux.tasks.algebra.polynomials import (
    Poly,
    collect,
    graded_ring,
    move,
    product,
    substitute,
    used_variables,
    variable,
)
from darboux.tasks.dynamics.hamiltonians import Hamiltonian
from darboux.tasks.dynamics.trigonometry import Trigonometry, Waves

Factors: TypeAlias = Sequence[tuple[str, int | Fraction]]

_MOST_TO_FACTOR = 300  # terms; nobody reads a longer formula


def function_formula(
    above: Poly, below: Poly, hamiltonian: Hamiltonian, names: Mapping[str, str]
) -> str:
    """A quotient of polynomials in the Hamiltonian's symbols, and in any others that have names.

    Only the numerator may hold momenta and roots.
    """
    writer = FunctionWriter(hamiltonian, names, (*used_variables(above), *used_variables(below)))
    terms = collect(move(above, writer.ring), hamiltonian.momenta)
    texts = []
    for powers in sorted(terms, key=lambda powers: (sum(powers), powers), reverse=True):
        momenta = [(names[p], e) for p, e in zip(hamiltonian.momenta, powers, strict=True) if e]
        texts.append(writer.term(terms[powers], below, momenta))
    return formulas.signed_sum(texts)


class _Factor(NamedTuple):
    """A polynomial, as number·exp(centre)·text."""

    text: str
    centre: Poly
    number: Poly
    is_real: bool


class FunctionWriter:
    """Writes functions of the coordinates. `further` are symbols that H may lack."""

    def __init__(
        self, hamiltonian: Hamiltonian, names: Mapping[str, str], further: Iterable[str] = ()
    ) -> None:
        self._field, self._exponentials = hamiltonian.field, hamiltonian.exponential_names
        own = (*hamiltonian.coordinates, *hamiltonian.momenta, *hamiltonian.generators)
        scalars = (*hamiltonian.parameters, *self._field.names)
        self.ring = graded_ring(*own, *sorted({*further} - {*own, *scalars}), *scalars)
        self._exponents = [move(e.exponent, self.ring) for e in hamiltonian.exponentials]
        spelling = {**names, **formulas.radical_names(self._field)}
        self._sums = Trigonometry(hamiltonian.dimension, self._field, spelling)
        self._factors: dict[str, _Factor] = {}
        # By its symbol: a root's radicand as a formula, its index, and what the symbol multiplies.
        self._roots: dict[str, tuple[str, int, Poly]] = {}
        for name, root in zip(hamiltonian.root_names, hamiltonian.roots, strict=True):
            below = move(root.below, self.ring)
            self._roots[name] = self.term(root.above, below), root.index, below

    def term(self, above: Poly, below: Poly, factors: Factors = (), is_exact: bool = True) -> str:
        """A quotient whose denominator holds no root, times some factors that are written.

        Unless it must be exact, it may lose a constant.
        """
        values = {s: variable(self.ring, s) * root[2] for s, root in self._roots.items()}
        above, below = (
            self._field.reduce(substitute(p, values, self.ring)) for p in (above, below)
        )
        parts = []
        for powers, p in sorted(collect(above, list(self._roots)).items()):
            pairs = zip(self._roots.values(), powers, strict=True)
            parts.append((p, [(base, Fraction(e, index)) for (base, index, _), e in pairs if e]))
        options = [
            self._fraction(p, below, [*r, *factors], is_exact) for p, r in parts if len(parts) == 1
        ]
        pieces = [(*f, roots) for p, roots in parts for f in self._peeled(p, below)]
        if len(pieces) <= 1:
            return options[0] if pieces else "0"
        for sign in (1, -1) if factors else (1,):
            texts = (self._fraction(p * sign, q, r, is_exact) for p, q, r in pieces)
            text = formulas.signed_sum(text for text in texts if text != "0")
            options.append(joined(fmpq(sign), [(text, 1), *factors]) if factors else text)
        return shortest(options)

    def _peeled(self, above: Poly, below: Poly) -> Iterator[tuple[Poly, Poly]]:
        """A sum of quotients: the poles that have a constant strength, such as a/sin(x)², and the
        rest."""
        for pole, order in self._split(below) if len(above) <= _MOST_TO_FACTOR else ():
            for k in range(order if len(pole) > 1 else 0, 0, -1):
                others, misfit = divmod(below, pole**k)
                if misfit or not others % pole:
                    break
                degrees = zip(self.ring.names(), pole.degrees(), strict=True)
                middle = [k * d // 2 * (name in self._exponentials) for name, d in degrees]
                monomial = self.ring.term(1, middle)
                strength, misfit = divmod(above % pole, (others * monomial) % pole)
                if strength and not misfit:
                    yield strength * monomial, pole**k
                    above -= strength * monomial * others
                if not above % pole:
                    above, below = above / pole, below / pole
        if above:
            yield above, below

    def _fraction(self, above: Poly, below: Poly, factors: Factors, is_exact: bool) -> str:
        """With the real factors of the numerator drawn out, if that is shorter."""
        common = above.gcd(below)
        above, below = above / common, below / common
        under, rest = self._real_factors(below)
        last = self._factor(rest)
        texts = []
        for over, rest in (self._real_factors(above), ([], above)):
            shown = [*over, *((f, -e) for f, e in (*under, (last, 1)))]
            centre = sum(f.centre * e for f, e in shown)
            for f, e in shown:
                rest *= (f.number if e > 0 else self._field.inverse(f.number)) ** abs(e)
            is_factor = bool(factors) or any(f.text != "1" for f, _ in shown)
            waves = self._waves(self._field.reduce(rest), centre)
            scale, text = self._sums.formula(waves, is_factor, is_exact or is_factor)
            written = [(text, 1), *((f.text, e) for f, e in shown)]
            plain = sorted((f for f in written if f[0] != "1"), key=lambda f: "(" in f[0])
            texts.append(joined(scale, [*plain, *factors]))
        return shortest(texts)

    def _real_factors(self, p: Poly) -> tuple[list[tuple[_Factor, int]], Poly]:
        """Those that are real up to a number, and the product of the others."""
        pairs = ((f, e, self._factor(f)) for f, e in self._split(p))
        real = [(f, e, factor) for f, e, factor in pairs if factor.is_real]
        rest = p / product((f**e for f, e, _ in real), self.ring)
        return [(factor, e) for _, e, factor in real], rest

    def _split(self, p: Poly) -> list[tuple[Poly, int]]:
        """Its factors. Those whose product is no longer stay together, as in sin x, which is
        2·sin(x/2)·cos(x/2)."""
        if len(p) > _MOST_TO_FACTOR:
            return [(f, int(e)) for f, e in p.term_content().factor()[1]]
        factors = sorted(((f, int(e)) for f, e in p.factor()[1]), key=lambda pair: len(pair[0]))
        while True:
            waves = [pair for pair in factors if len(self._waves(pair[0], 0)) > 1]
            for (f, d), (g, e) in itertools.combinations(waves, 2):
                if len(f * g) <= min(len(f), len(g)):
                    k = min(d, e)
                    others = [pair for pair in factors if pair[0] not in (f, g)]
                    new = [(f * g, k), (f, d - k), (g, e - k)]
                    factors = others + [pair for pair in new if pair[1]]
                    break
            else:
                return factors

    def _factor(self, p: Poly) -> _Factor:
        if (key := str(p)) not in self._factors:
            exponents = [u for u, _ in self._waves(p, 0)]
            # A real sum has the exponents u and its conjugate, so the imaginary parts average 0.
            mean = sum(exponents, 0 * p) / len(exponents)
            real, _ = self._sums.parts(mean)
            centres = [mean - real, mean] if real else [mean]
            numbers = [(c, self._sums.real_multiple(self._waves(p, -c))) for c in centres]
            options = [pair for pair in numbers if pair[1] is not None] or [(exponents[-1], None)]
            factors = (self._centred(p, *pair) for pair in options)
            self._factors[key] = min(factors, key=lambda f: len(f.text))
        return self._factors[key]

    def _centred(self, p: Poly, centre: Poly, real: Poly | None) -> _Factor:
        number = p**0 if real is None else real
        scale, text = self._sums.formula(self._waves(self._field.reduce(p * number), -centre))
        return _Factor(text, centre, self._field.inverse(number) * scale, real is not None)

    def _waves(self, p: Poly, shift: Poly | int) -> Waves:
        """p times the exponential of the shift."""
        start = self.ring.constant(0) + shift
        return [
            (sum((u * e for u, e in zip(self._exponents, powers, strict=True)), start), c)
            for powers, c in collect(p, self._exponentials).items()
        ]


def joined(scale: fmpq, factors: Iterable[tuple[str, int | Fraction]]) -> str:
    """A product in which equal bases are joined, and the power 1/2 is written as a root."""
    exponents: dict[str, Fraction] = {}
    for base, e in factors:
        exponents[base] = exponents.get(base, Fraction(0)) + e
    written = [
        (f"sqrt({base})", 2 * e) if abs(e) == Fraction(1, 2) else (base, e)
        for base, e in exponents.items()
    ]
    return formulas.quotient_formula(scale, written)


def shortest(texts: Iterable[str]) -> str:
    """A leading sign counts only in a tie."""
    return min(texts, key=lambda text: (len(text.removeprefix("-")), text.startswith("-")))
