"""Equations y″ = r·y whose Galois group is planted, and ways to hide it."""

import math
import random
import re
from dataclasses import dataclass, replace
from fractions import Fraction

import sympy

from support.linear_groups import SCHWARZ, is_dense, kimura
from support.linear_solutions import faults
from support.questions import question
from support.quotients import Quotient, t, x
from support.systems import solved_here

F = Fraction
HALF = F(1, 2)
ORDERS = {"tetrahedral": 24, "octahedral": 48, "icosahedral": 120}
CASES = {
    **dict.fromkeys(("cyclic", "multiplicative", "additive", "Borel"), 1),
    **dict.fromkeys(("dihedral", "infinite dihedral"), 2),
    **dict.fromkeys(ORDERS, 3),
    "SL2": None,
}
IRRATIONALS = ("sqrt(2)", "sqrt(3)", "sqrt(5)", "sqrt(-1)", "2^(1/3)")


@dataclass(frozen=True)
class Planted:
    """The equation that y·exp(-∫slope) satisfies, where y″ = r·y."""

    r: Quotient
    group: str
    order: int | None = None
    t: str = "sqrt(2)"
    slope: Quotient = 0 * x

    @property
    def expected(self):
        return {
            "liouvillian": self.group != "SL2",
            "case": CASES[self.group],
            "group": self.group,
            "order": ORDERS.get(self.group, self.order),
            "abelian": self.group not in ("Borel", "SL2"),
        }

    def written(self, formula):
        return re.sub(r"\bt\b", f"({self.t})", str(formula))

    @property
    def coefficients(self):
        """p and q of y″ + p y′ + q y = 0, as text."""
        q = self.slope.prime + self.slope**2 - self.r
        return self.written(2 * self.slope), self.written(q)

    def typed(self, second="y''", first="y'", unknown="y"):
        p, q = self.coefficients
        return f"{second} + {f'{p}*{first} + ' if self.slope else ''}{q}*{unknown} = 0"


def answer_to(*equations):
    """Darboux's, as `--json` would print it."""
    return solved_here(question("kovacic", *equations, independent="x"))


def disagreements(planted, answer):
    expected = planted.expected
    found = [f"{key}: {answer[key]}, not {v}" for key, v in expected.items() if answer[key] != v]
    if bool(answer["solutions"]) != expected["liouvillian"]:
        found.append(f"{len(answer['solutions'])} solutions")
    return found + faults(answer, planted.typed())


def _fraction(chance, denominators=(3, 4, 5, 7)):
    """In lowest terms, with one of those denominators."""
    below = chance.choice(denominators)
    return F(
        chance.choice([n for n in range(-below - 1, 2 * below) if math.gcd(n, below) == 1]), below
    )


def _small(chance):
    return chance.choice((-3, -2, -1, 1, 2, 3))


def _irreducible(chance):
    return chance.choice((x**2 + 1, x**2 - 2, x**2 + x + 1, x**3 - 2, x**3 - x - 1))


# One solution is given.


def with_solution(slope):
    """The r that has the solution exp(∫slope)."""
    return slope.prime + slope**2


def additive(chance):
    """y₁ is algebraic, and ∫dx/y₁² is not: it has a logarithm, or Euler's beta as a period."""
    if chance.random() < 0.5:
        p = _irreducible(chance)
        slope = HALF / (x - _small(chance)) + _fraction(chance, (1, 2, 3, 4)) * p.prime / p
    else:
        slope = _fraction(chance, (3, 4)) / x + _fraction(chance, (5, 7)) / (x - _small(chance))
    return Planted(with_solution(slope), "additive")


def borel(chance):
    """y₁ is not algebraic, and ∫dx/y₁² has a logarithm, or is an error or gamma function."""
    p, n = _irreducible(chance), chance.randrange(6)
    r = chance.choice(
        [
            x**2 - (2 * n + 1),
            with_solution(_fraction(chance) / x + _small(chance)),
            with_solution(HALF / x + _small(chance) * x ** chance.choice((-3, -2, 1, 2))),
            with_solution(HALF * p.prime / p + _small(chance) * x),
            with_solution(HALF / x + t / (x - 1)),
        ]
    )
    return Planted(r, "Borel", t=chance.choice(IRRATIONALS))


# The ratio of two solutions is given.


def with_ratio(h):
    """The r that has the solutions h^(-1/4)·exp(±∫√h/2), whose ratio is exp(∫√h)."""
    return h / 4 - h.prime.prime / (4 * h) + 5 * h.prime**2 / (16 * h**2)


def cyclic(chance):
    """The ratio f is a product of powers. The order clears the exponents of y₁ = f/√f′."""
    bases = chance.sample([x, x - 1, x + 2, _irreducible(chance)], chance.choice((1, 2)))
    powers = [_fraction(chance, (1, 2, 3, 5)) for _ in bases]
    if not (w := sum(e * p.prime / p for e, p in zip(powers, bases, strict=True))):
        return cyclic(chance)
    exponents = [(e + 1) / 2 for e in powers if e]
    exponents += [F(m, 2) for _, m in w.above.factor()[1]]
    return Planted(with_ratio(w**2), "cyclic", math.lcm(*(e.denominator for e in exponents)))


def conjugate_cyclic(chance):
    """The ratio is ((x - √d)/(x + √d))^e, so the two invariant lines are conjugate."""
    e, d = _fraction(chance, (2, 3, 4, 5)), chance.choice((-1, 2, -3, 5))
    order = ((e + 1) / 2).denominator
    return Planted(with_ratio(4 * d * e**2 / (x**2 - d) ** 2), "cyclic", order)


def multiplicative(chance):
    """The ratio is not algebraic. The lines are conjugate unless the factor is 1."""
    p = _irreducible(chance)
    w = chance.choice(
        [x + _small(chance), 1 + _fraction(chance) / x, 1 / x**2 + _small(chance), p, 1 / p**2]
    )
    h = chance.choice((1, 1, -1, 2)) * w**2
    if chance.random() < 0.3:
        h = chance.choice([2 * (p.prime / p) ** 2, (t / x + 1 / (x - 1)) ** 2, 1 / (x**2 + 1) ** 2])
    return Planted(with_ratio(h), "multiplicative", t=chance.choice(IRRATIONALS))


def _logarithmic(a, b, curve):
    """√curve times the logarithmic derivative of (a + b√curve)/(a - b√curve)."""
    return (a * b * curve.prime + 2 * curve * (a * b.prime - a.prime * b)) / (a**2 - b**2 * curve)


def _on_a_curve(chance, genus):
    """The h of a ratio (a + Y)/(a - Y), which has a simple zero and so is no power."""
    curves = (x, x**2 + 1, x * (x - 1)), (x**3 - x, x**3 + 2, x**4 + 1), (x**5 + 2, x**6 + x + 2)
    while True:
        curve, a = chance.choice(curves[genus]), _small(chance) + chance.choice((0, 0, 1)) * x
        norm = a**2 - curve
        if any(m == 1 and f.gcd(curve.above).is_constant() for f, m in norm.above.factor()[1]):
            return _logarithmic(a, 1 + 0 * x, curve) ** 2 / curve


def dihedral(chance, genus=0):
    """The ratio is an n-th root of a function on a curve Y² = Q(x)."""
    e = _fraction(chance, (2, 3, 4, 5, 6))
    return Planted(with_ratio(e**2 * _on_a_curve(chance, genus)), "dihedral", 4 * e.denominator)


def infinite_dihedral(chance, genus=0):
    """The ratio is an irrational power of a function on the curve."""
    h = chance.choice((-1, 2, 3, (1 + t) ** 2)) * _on_a_curve(chance, genus)
    return Planted(with_ratio(h), "infinite dihedral")


def irregular_dihedral(chance):
    """∫√h has a pole."""
    c = _small(chance)
    h = chance.choice([c / x, c * x, c / x**3, (x + c) / x, (x + c) ** 2 / x, x**2 + c, x**3 + c])
    return Planted(with_ratio(h), "infinite dihedral")


def tate_curve(order, s):
    """The cubic Q of a curve Y² = Q(x), whose points over x = 0 have that order (Kubert)."""
    d = s * (s - 1)
    b, c = {
        5: (s, s),
        6: (s + s**2, s),
        7: (s * d, d),
        8: ((2 * s - 1) * (s - 1), F((2 * s - 1) * (s - 1), s)),
        9: (s * d * (d + 1), s * d),
    }[order]
    return 4 * x**2 * (x - b) + ((1 - c) * x - b) ** 2, b


def _vanishing_at_zero(curve, height, order):
    """a and b such that a + b·Y has the divisor order·(P - ∞), where P = (0, height)."""
    root, derivative, scale = [], 1 + 0 * x, F(height)
    for k in range(order):  # the k-th derivative of Y, over Y
        value = derivative(0)
        root.append(scale * F(int(value.above(0, 0)), int(value.below(0, 0))))
        derivative, scale = (
            derivative.prime + derivative * curve.prime / (2 * curve),
            scale / (k + 1),
        )
    size = order // 2 + 1
    rows = [[root[k - j] for j in range(order - size)] for k in range(size, order)]
    (kernel,) = sympy.Matrix(rows).nullspace()
    b = [F(int(c.p), int(c.q)) for c in kernel]
    a = [-sum(c * root[k - j] for j, c in enumerate(b[: k + 1])) for k in range(size)]
    return (sum(c * x**k for k, c in enumerate(p)) for p in (a, b))


def at_torsion_point(order, s=2, shift=0):
    """The ratio has one zero and one pole, at ±P. Some power of it is a function on the curve,
    unless `shift` adds a holomorphic form to its logarithmic derivative."""
    curve, height = tate_curve(order, s)
    w = _logarithmic(*_vanishing_at_zero(curve, height, order), curve) / order + shift
    if shift:
        return Planted(with_ratio(w**2 / curve), "infinite dihedral")
    return Planted(with_ratio(w**2 / curve), "dihedral", 4 * order // math.gcd(order, 2))


def at_torsion_point_of_genus(genus, a, shift=0):
    """The same on Y² = a² + x^n, for a prime n = 2·genus + 1. There a + Y has one zero."""
    n = 2 * genus + 1
    curve = a**2 + x**n
    h = (_logarithmic(a, 1 + 0 * x, curve) / n + shift) ** 2 / curve
    return Planted(with_ratio(h), *(("infinite dihedral",) if shift else ("dihedral", 4 * n)))


def torsion(chance, shift=0):
    if chance.random() < 0.5:
        return at_torsion_point(chance.randint(5, 9), chance.choice((2, 3, -2)), shift)
    return at_torsion_point_of_genus(chance.choice((1, 2)), 1 + chance.choice((0, 1, 2)) * x, shift)


def lame(curve, n, energy):
    """The r of y″ = (n(n + 1)·℘ + energy)·y in x = ℘, where ℘′² = 4·curve."""
    return with_solution(curve.prime / (4 * curve)) + (n * (n + 1) * x + energy) / (4 * curve)


# Three singular points.


def triangle(at_zero, at_one, at_infinity):
    """The r with those differences of exponents."""
    a, b, c = ((e * e - 1) / Quotient.of(4) for e in (at_zero, at_one, at_infinity))
    return a / x**2 + b / (x - 1) ** 2 + (c - a - b) / (x * (x - 1))


def shifted(chance, row, most=1):
    while True:
        shifts = [chance.randint(-most, most) for _ in row]
        if HALF in row or sum(shifts) % 2 == 0:
            return chance.sample([e + n for e, n in zip(row, shifts, strict=True)], 3)


def polyhedral(chance, group=None):
    group = group or chance.choice(list(ORDERS))
    return Planted(triangle(*shifted(chance, chance.choice(SCHWARZ[group]))), group)


def conjugate_polyhedral(chance):
    """Two or all three of the points are conjugate."""
    d, n = chance.choice((-1, 2, 3, -3)), chance.randint(-1, 1)
    group = chance.choice(list(ORDERS))
    row = chance.choice([row for row in SCHWARZ[group] if row[1] == row[2]])
    single, pair = row[0] + 2 * chance.randint(-1, 0), row[1] + n
    if row[0] == row[1]:
        return Planted((row[0] ** 2 - 1) * 45 * x / (4 * (x**3 - 5) ** 2), group)
    return Planted((pair**2 - 1) * d / (x**2 - d) ** 2 + (single**2 - 1) / (4 * (x**2 - d)), group)


# No solution.


def hypergeometric(chance):
    """Outside Kimura's table, though with its denominators."""
    while True:
        differences = [_fraction(chance, (1, 2, 3, 3, 4, 5, 5)) for _ in range(3)]
        if not kimura(*differences):
            return Planted(triangle(*differences), "SL2")


def confluent(chance):
    """Bessel's, Whittaker's and Weber's away from their special values, or an odd polynomial."""
    r = chance.choice(
        [
            (_fraction(chance, (1, 3, 4)) ** 2 - F(1, 4)) / x**2 - 1,
            F(1, 4) - _fraction(chance, (1, 2)) / x + (_fraction(chance) ** 2 - F(1, 4)) / x**2,
            x**2 - 2 * _small(chance),
            x ** chance.choice((1, 3, 5)) + _small(chance),
        ]
    )
    return Planted(r, "SL2")


def heun(chance):
    """Four regular points with the exponents of a polyhedron, but with a dense monodromy."""
    while True:
        a, b, c, d = ((_fraction(chance, (2, 3, 3, 4, 5)) ** 2 - 1) / 4 for _ in range(4))
        third, accessory = chance.choice((-1, 2, 3)), F(chance.randint(-6, 6), 4)
        r = a / x**2 + b / (x - 1) ** 2 + c / (x - third) ** 2
        r += ((d - a - b - c) * x + accessory) / (x * (x - 1) * (x - third))
        if is_dense(r):
            return Planted(r, "SL2")


# Ways to hide the group.


def composed(r, inner):
    """The r of the solutions y(inner)/√inner′."""
    bend = inner.prime.prime / inner.prime
    return r(inner) * inner.prime**2 - (bend.prime - bend**2 / 2) / 2


def _with_minus_one(planted, r):
    """At a new singular point the monodromy is -1, which only an odd cyclic group lacks."""
    return replace(planted, r=r, order=planted.order and math.lcm(planted.order, 2))


def plain(chance, planted):
    return planted


def moebius(chance, planted):
    a, b, c = (_small(chance) for _ in range(3))
    if a * c == b:
        return moebius(chance, planted)
    return replace(planted, r=composed(planted.r, (a * x + b) / (x + c)))


def irrational_moebius(chance, planted):
    inner = chance.choice([t * x + 1, (x + t) / (x - 1), (x - t) / (x + t)])
    return replace(planted, r=composed(planted.r, inner))


def pullback(chance, planted):
    """The double cover branches over an ordinary point, so the projective group stays."""
    value = chance.choice([c for c in range(-4, 5) if not planted.r.has_pole_at(c)])
    return _with_minus_one(planted, composed(planted.r, chance.choice((1, -1, 2)) * x**2 + value))


def rescaled(chance, planted):
    return replace(planted, slope=_fraction(chance, (1, 2, 3)) / x + chance.choice((0, 1, x)))


def gauged(chance, planted):
    """The equation of u = a·y + y′. The Wronskian gains a factor, and the group its root."""
    r = planted.r
    while True:
        a = chance.randint(-3, 3) + chance.choice((0, 0, 1)) * x
        factor = a**2 - a.prime - r
        if factor and factor.has_odd_zero_apart_from(r):
            break
    c = a.prime + r  # u′ = c·y + a·y′
    slope = -factor.prime / (2 * factor)
    q = (c * (c + a.prime) - a * (c.prime + a * r)) / factor
    return replace(_with_minus_one(planted, slope.prime + slope**2 - q), slope=slope)


KINDS = {
    1: (borel, additive, multiplicative, cyclic, conjugate_cyclic),
    2: (dihedral, infinite_dihedral, irregular_dihedral, torsion),
    3: (polyhedral, polyhedral, conjugate_polyhedral),
    None: (hypergeometric, confluent, heun),
}
DISGUISES = (plain, moebius, rescaled, pullback, gauged, irrational_moebius)


def generated(count, seed):
    """That many for each of the four outcomes, with each disguise equally often."""
    chance = random.Random(seed)
    for n in range(count):
        turn, place = divmod(n, len(DISGUISES))
        for kinds in KINDS.values():
            yield DISGUISES[place](chance, kinds[(turn + place) % len(kinds)](chance))
