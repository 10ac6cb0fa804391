"""The search for a second first integral that is polynomial in the momenta."""

import contextlib
import functools
import itertools
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, replace
from typing import Any

from flint import fmpq

from darboux.tasks.algebra.fields import NumberField
from darboux.tasks.algebra.formulas import collected, quotient_formula, radical_names
from darboux.tasks.algebra.function_fields import FunctionField
from darboux.tasks.algebra.linear import Coefficients, Vector
from darboux.tasks.algebra.polynomials import (
    Poly,
    coefficients,
    content,
    move,
    primitive,
    substitute,
    used_variables,
)
from darboux.tasks.algebra.radicals import with_unit
from darboux.tasks.algebra.relations import Monomial, collect
from darboux.tasks.algebra.residues import places, random_primes, seed_of
from darboux.tasks.errors import DarbouxError
from darboux.tasks.methods.homogeneous.settling.ansatz import FormsOfEnergy, integrals
from darboux.tasks.methods.homogeneous.settling.candidate import Rational

PHASE = ("px", "py", "x", "y")
_PRIMES_BELOW = 2**30  # one digit of Python's integers, by which it divides fastest


@dataclass(frozen=True)
class Integral:
    """A second first integral, as a formula in the coordinates and the momenta."""

    formula: str
    momenta: int  # its degree in them
    weight: int  # a coordinate weighs 2, and a momentum k


def find_integral(v: Rational, most: int, spelling: Mapping[str, str]) -> Integral | None:
    """A second integral of degree at most `most` in the momenta; None proves that there is none.

    The integral has the least such degree, and then the least weight. A kernel can only grow modulo
    a prime. So where it holds no more than a power of H there, the ansatz has no second integral;
    only the other weights are solved exactly.
    """
    exact = exact_hamiltonian(v)
    modular, k = _modular(v, exact), exact.degrees[0] - exact.degrees[1]
    for n in range(1, most + 1):
        for d in range(n + 1):  # the leading part is a polynomial in px, py and x·py - y·px
            power = power_of_energy(k, n, d)
            if len(integrals(modular, n, d)) > (power is not None):
                pairs = (cartesian_pair(v, solution, n, d) for solution in integrals(exact, n, d))
                if texts := [_written(v, pair, power, spelling) for pair in pairs if pair]:
                    return Integral(min(texts, key=len), n, 2 * d + k * n)
    return None


def power_of_energy(k: int, n: int, d: int) -> int | None:
    """The power of H that has the weight of a term of degree n in p and d in q, if one fits."""
    power, rest = divmod(2 * d + k * n, 2 * k)
    return power if n % 2 == 0 and not rest and 0 <= 2 * power <= n else None


def exact_hamiltonian(v: Rational) -> FormsOfEnergy:
    """The potential's coefficients as the linear algebra of `ansatz` takes them."""

    def inverse(c: Poly) -> Poly | None:
        return v.field.inverse(c) if set(used_variables(c)) <= set(v.field.names) else None

    ring = v.field.ring(*v.free)
    above, below = (
        {i: move(c, ring) for i, c in enumerate(coefficients(p.subs({"y": 1}), "x")) if c}
        for p in (v.above, v.below)
    )
    top, bottom = (int(sum(p.monomial(0)[:2])) for p in (v.above, v.below))
    arithmetic = Coefficients(ring.constant(1), v.field.reduce, inverse)
    return FormsOfEnergy(arithmetic, above, below, (top, bottom), v.isotropic)


def _modular(v: Rational, exact: FormsOfEnergy) -> FormsOfEnergy:
    """At one place of the field, with random parameters."""
    defined = [*exact.above.values(), *exact.below.values()]
    primes = random_primes(seed_of(defined), _PRIMES_BELOW)
    place = next(places(FunctionField.over(v.field, v.free), defined, primes))
    above, below = ({i: place(c) for i, c in form.items()} for form in (exact.above, exact.below))
    return replace(exact, arithmetic=Coefficients.of(place), above=above, below=below)


@dataclass(frozen=True)
class Pair:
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

    def substituted(self, change: Mapping[str, Poly]) -> "Pair":
        """The same functions after a linear change of the coordinates and the momenta."""
        energy, integral, below = (
            self.field.reduce(substitute(p, change, p.context()))
            for p in (self.energy, self.integral, self.below)
        )
        return Pair(self.field, energy, integral, below, self.depth)

    def confirm(self) -> None:
        """Raise an error unless J is a second integral."""
        if not (self.commutes() and self.is_independent()):
            raise DarbouxError(
                "an integral was found but not confirmed: this is a fault of Darboux"
            )

    def commutes(self) -> bool:
        """Whether the Poisson bracket of H and J is zero."""
        h, j = self._gradients()
        return self.field.reduce(j[2] * h[0] + j[3] * h[1] - j[0] * h[2] - j[1] * h[3]).is_zero()

    def is_independent(self) -> bool:
        """Whether J is not a function of H."""
        h, j = self._gradients()
        return any(
            self.field.reduce(h[a] * j[b] - h[b] * j[a])
            for a, b in itertools.combinations(range(4), 2)
        )


def cartesian_pair(v: Rational, solution: Vector, n: int, d: int) -> Pair | None:
    """H and a solution of the ansatz, in Cartesian coordinates. None for a mere power of H."""
    if not _pair(v, v.field, solution, n, d, v.field.ring().constant(1)).is_independent():
        return None
    field, unit = with_unit(v.field) if v.isotropic else (v.field, v.field.ring().constant(1))
    pair = _pair(v, field, solution, n, d, field.reduce(unit ** v.scale[1] * v.scale[0]))
    if not v.isotropic:
        return pair
    (px, py, x, y), i = pair.energy.context().gens()[:4], move(unit, pair.energy.context())
    return pair.substituted(
        {"px": (px - i * py) / 2, "py": (px + i * py) / 2, "x": x + i * y, "y": x - i * y}
    )


def _written(v: Rational, pair: Pair, power: int | None, spelling: Mapping[str, str]) -> str:
    """The integral with the fewest terms, multiplied out."""
    pair = min(
        (normalised(p) for p in without_energy(pair, power)),
        key=lambda p: (len(p.integral), len(str(p.integral))),
    )
    pair.confirm()
    names = radical_names(pair.field) | dict(v.names) | dict(spelling)
    below = pair.field.power(pair.below, pair.depth)
    common = pair.integral.gcd(below)
    factors = [(collected(primitive(pair.integral / common), 4, names), 1)]
    factors += [(collected(f, 4, names), -int(e)) for f, e in (below / common).factor()[1]]
    return quotient_formula(fmpq(1), factors)


def _pair(v: Rational, field: NumberField, solution: Vector, n: int, d: int, scale: Poly) -> Pair:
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
    return Pair(field, field.reduce(kinetic * below + scale * above), total, below, depth)


def without_energy(pair: Pair, power: int | None) -> Iterator[Pair]:
    """J, and J less each multiple of that power of H which cancels one of its terms."""
    yield pair
    if power is not None:
        field = pair.field
        multiple = field.reduce(
            field.power(pair.energy, power) * field.power(pair.below, pair.depth - power)
        )
        ours = collect(pair.integral, PHASE)
        for monomial, c in collect(multiple, PHASE).items():
            if monomial in ours and c.is_constant():
                yield replace(
                    pair, integral=field.reduce(pair.integral - ours[monomial] / c * multiple)
                )


def normalised(pair: Pair, order: Callable[[Monomial], Any] = tuple) -> Pair:
    """J scaled to coprime coefficients, the greatest in `order` rational if it can be."""
    values = collect(pair.integral, PHASE)
    common = functools.reduce(Poly.gcd, values.values())
    integral, lead = pair.integral / common, values[max(values, key=order)] / common
    if set(used_variables(lead)) <= set(pair.field.names):
        with contextlib.suppress(ZeroDivisionError):
            integral = pair.field.reduce(integral * pair.field.inverse(lead))
    is_negative = collect(integral, PHASE)[max(values, key=order)].leading_coefficient() < 0
    return replace(pair, integral=integral / content(integral) * (-1 if is_negative else 1))
