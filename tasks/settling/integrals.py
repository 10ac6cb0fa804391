"""The search for a second first integral that is polynomial in the momenta."""

import contextlib
import functools
import itertools
import random
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace

from flint import fmpq, fmpz, nmod, nmod_poly

from darboux.tasks.algebra.fields import NumberField
from darboux.tasks.algebra.formulas import collected, quotient_formula, radical_names
from darboux.tasks.algebra.polynomials import (
    Poly,
    coefficients,
    move,
    primitive,
    substitute,
    used_variables,
)
from darboux.tasks.errors import DarbouxError
from darboux.tasks.settling.ansatz import Domain, Hamiltonian, Vector, integrals
from darboux.tasks.settling.candidate import Rational, with_unit

PHASE = ("px", "py", "x", "y")


@dataclass(frozen=True)
class Integral:
    formula: str
    momenta: int  # its degree in them
    weight: int  # a coordinate weighs 2, and a momentum k


def find_integral(v: Rational, most: int, spelling: Mapping[str, str]) -> Integral | None:
    """One of least degree in the momenta, up to `most`, and then of least weight.

    A kernel can only grow modulo a prime. So where it holds no more than a power of H there, the
    ansatz has no second integral; only the other weights are solved exactly.
    """
    exact = _exact(v)
    modular, k = _modular(v, exact), exact.degrees[0] - exact.degrees[1]
    for n in range(1, most + 1):
        for d in range(n + 1):  # the leading part is a polynomial in px, py and x·py - y·px
            power, rest = divmod(2 * d + k * n, 2 * k)
            trivial = n % 2 == 0 and not rest and 0 <= 2 * power <= n
            if len(integrals(modular, n, d)) > trivial:
                found = (
                    _written(v, s, n, d, power if trivial else None, spelling)
                    for s in integrals(exact, n, d)
                )
                if texts := [text for text in found if text]:
                    return Integral(min(texts, key=len), n, 2 * d + k * n)
    return None


def _exact(v: Rational) -> Hamiltonian:
    def inverse(c: Poly) -> Poly | None:
        return v.field.inverse(c) if set(used_variables(c)) <= set(v.field.names) else None

    def gcd(values: list[Poly]) -> Poly:
        return functools.reduce(Poly.gcd, values)

    ring = v.field.ring(*v.free)
    above, below = (
        {i: move(c, ring) for i, c in enumerate(coefficients(p.subs({"y": 1}), "x")) if c}
        for p in (v.above, v.below)
    )
    top, bottom = (int(sum(p.monomial(0)[:2])) for p in (v.above, v.below))
    domain = Domain(ring.constant(1), v.field.reduce, inverse, gcd)
    return Hamiltonian(domain, above, below, (top, bottom), v.isotropic)


def _modular(v: Rational, exact: Hamiltonian) -> Hamiltonian:
    """At the first prime over which each generator has a root, and at random parameters."""
    chance = random.Random(0)
    for p in (n for n in itertools.count(2**40 + 1, 2) if fmpz(n).is_prime()):
        values = {name: nmod(chance.randrange(p), p) for name in v.free}
        with contextlib.suppress(IndexError, ZeroDivisionError):
            for g in v.field.generators:
                row = [_residue(c, values, p) for c in coefficients(g.minimal_polynomial, g.name)]
                values[g.name] = nmod_poly([int(c) for c in row], p).roots()[0][0]
            above, below = (
                {i: _residue(c, values, p) for i, c in form.items()}
                for form in (exact.above, exact.below)
            )
            domain = Domain(nmod(1, p), lambda c: c, lambda c: 1 / c, lambda _: 1)
            return replace(exact, domain=domain, above=above, below=below)
    raise AssertionError("unreachable")


def _residue(c: Poly, values: Mapping[str, nmod], p: int) -> nmod:
    total = nmod(0, p)
    for monomial, coefficient in c.terms():
        term = nmod(int(coefficient.p % p), p) / nmod(int(coefficient.q % p), p)
        for name, exponent in zip(c.context().names(), monomial, strict=True):
            term *= values[name] ** int(exponent) if exponent else 1
        total += term
    return total


@dataclass(frozen=True)
class _Pair:
    """H = energy/below and J = integral/below^depth, as polynomials on phase space."""

    field: NumberField
    energy: Poly
    integral: Poly
    below: Poly
    depth: int

    def _gradients(self) -> Iterator[list[Poly]]:
        """Each up to a power of the denominator."""
        for p, e in ((self.energy, 1), (self.integral, self.depth)):
            yield [
                self.field.reduce(p.derivative(v) * self.below - e * p * self.below.derivative(v))
                for v in PHASE
            ]

    def commutes(self) -> bool:
        h, j = self._gradients()
        return self.field.reduce(j[2] * h[0] + j[3] * h[1] - j[0] * h[2] - j[1] * h[3]).is_zero()

    def is_independent(self) -> bool:
        h, j = self._gradients()
        return any(
            self.field.reduce(h[a] * j[b] - h[b] * j[a])
            for a, b in itertools.combinations(range(4), 2)
        )


def _written(
    v: Rational, solution: Vector, n: int, d: int, power: int | None, spelling: Mapping[str, str]
) -> str | None:
    """The formula in Cartesian coordinates, confirmed. None if it is only a power of H."""
    if not _pair(v, v.field, solution, n, d, v.field.ring().constant(1)).is_independent():
        return None
    field, unit = with_unit(v.field) if v.isotropic else (v.field, v.field.ring().constant(1))
    pair = _pair(v, field, solution, n, d, field.reduce(unit ** v.scale[1] * v.scale[0]))
    if v.isotropic:
        ring = pair.energy.context()
        (px, py, x, y), i = ring.gens()[:4], move(unit, ring)
        change = {"px": (px - i * py) / 2, "py": (px + i * py) / 2, "x": x + i * y, "y": x - i * y}
        energy, integral, below = (
            field.reduce(substitute(p, change, ring))
            for p in (pair.energy, pair.integral, pair.below)
        )
        pair = _Pair(field, energy, integral, below, pair.depth)
    pair = min(
        (_normalised(p) for p in _without_energy(pair, power)),
        key=lambda p: (len(p.integral), len(str(p.integral))),
    )
    if not (pair.commutes() and pair.is_independent()):
        raise DarbouxError("an integral was found but not confirmed: this is a fault of Darboux")
    names = radical_names(field) | dict(v.names) | dict(spelling)
    below = field.power(pair.below, pair.depth)
    common = pair.integral.gcd(below)
    factors = [(collected(primitive(pair.integral / common), 4, names), 1)]
    factors += [(collected(f, 4, names), -int(e)) for f, e in (below / common).factor()[1]]
    return quotient_formula(fmpq(1), factors)


def _pair(v: Rational, field: NumberField, solution: Vector, n: int, d: int, scale: Poly) -> _Pair:
    """Scaling V by c scales N_e by c^e."""
    ring = field.ring(*PHASE, *v.free)
    px, py, x, y = ring.gens()[:4]
    above, below, scale = (move(p, ring) for p in (v.above, v.below, scale))
    step, depth = sum(v.above.monomial(0)[:2]), n // 2
    levels = [0 * x] * (depth + 1)
    for (e, i, a), c in solution.items():
        levels[e] += move(c, ring) * x**i * y ** (d + e * step - i) * px**a * py ** (n - 2 * e - a)
    total = 0 * x
    for e, level in enumerate(levels):
        total = field.reduce(total * below + level * scale**e)
    kinetic = 2 * px * py if v.isotropic else (px**2 + py**2) / 2
    return _Pair(field, field.reduce(kinetic * below + scale * above), total, below, depth)


def _coefficients(p: Poly) -> dict[tuple[int, ...], Poly]:
    """By the monomials of phase space."""
    groups: dict[tuple[int, ...], dict[tuple[int, ...], fmpq]] = {}
    for monomial, c in p.terms():
        groups.setdefault(monomial[:4], {})[(0, 0, 0, 0, *monomial[4:])] = c
    return {key: p.context().from_dict(terms) for key, terms in groups.items()}


def _without_energy(pair: _Pair, power: int | None) -> Iterator[_Pair]:
    """J, and J less each multiple of that power of H which cancels one of its terms."""
    yield pair
    if power is not None:
        field = pair.field
        multiple = field.reduce(
            field.power(pair.energy, power) * field.power(pair.below, pair.depth - power)
        )
        ours = _coefficients(pair.integral)
        for monomial, c in _coefficients(multiple).items():
            if monomial in ours and c.is_constant():
                yield replace(
                    pair, integral=field.reduce(pair.integral - ours[monomial] / c * multiple)
                )


def _normalised(pair: _Pair) -> _Pair:
    values = list(_coefficients(pair.integral).values())
    common = functools.reduce(Poly.gcd, values)
    integral, lead = pair.integral / common, values[0] / common
    if set(used_variables(lead)) <= set(pair.field.names):
        with contextlib.suppress(ZeroDivisionError):
            integral = pair.field.reduce(integral * pair.field.inverse(lead))
    return replace(pair, integral=primitive(integral))
