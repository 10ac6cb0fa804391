"""Random integrable Hamiltonians, each with its integrals, in random coordinates and gauges.

Their functions are often even, so that they have invariant planes for the obstructions to try.
"""

import itertools
import random
from dataclasses import dataclass

import sympy as sp
from sympy import I, Rational, cos, cosh, exp, sin, sqrt

Q = x, y, z = sp.symbols("x y z")
P = px, py, pz = sp.symbols("px py pz")
a, b = sp.symbols("a b")
_RATIONALS = [-3, -2, -1, 1, 2, 3, 5, Rational(1, 2), Rational(-3, 4)]


@dataclass(frozen=True)
class Planted:
    energy: sp.Expr
    integrals: tuple  # none is given where its integrability is a published theorem
    freedom: int = 2

    @property
    def text(self):
        return f"H = {self.energy}".replace("I", "sqrt(-1)")  # I might be a moment of inertia

    def replaced(self, images):
        energy, *integrals = (f.xreplace(images) for f in (self.energy, *self.integrals))
        return Planted(energy, tuple(integrals), self.freedom)


class Draw(random.Random):
    """The random choices for one system. Some of its constants are `parameter`, if given."""

    def __new__(cls, seed, parameter=None):
        return super().__new__(cls)

    def __init__(self, seed, parameter=None):
        super().__init__(seed)
        self.special = parameter or self.choice([None, None, None, sqrt(2), I])
        self.is_even = self.random() < 0.75

    def number(self):
        is_special = self.special is not None and self.random() < 0.35
        return self.special if is_special else sp.S(self.choice(_RATIONALS))

    def terms(self, u):
        """Functions of one kind, for one coordinate."""
        even, others = self.choice(
            [
                ([u**2, u**4, u**-2, 1 / (u**2 + 1)], [u, u**3, 1 / u]),
                ([u**2, u**4, sqrt(u**2 + 1)], [u, u**3]),
                ([cos(u), cos(2 * u), sin(u) ** -2, cos(u) ** -2], [sin(u)]),
                ([cosh(u), cosh(u) ** -2, cosh(2 * u)], [exp(u), exp(-2 * u)]),
            ]
        )
        return even if self.is_even or self.random() < 0.5 else even + others

    def sum_of(self, terms, most=2):
        return sum(self.number() * term for term in self.sample(terms, self.randint(1, most)))


def liouville(draw):
    """H = (px² + py² + U(x) + V(y))/(f(x) + g(y))."""
    (f, u), (g, v) = ((draw.sum_of(t, 1), draw.sum_of(t)) for t in map(draw.terms, (x, y)))
    energy = (px**2 + py**2 + u + v) / (f + g + draw.choice([0, 1, 3]))
    return Planted(energy, (px**2 + u - f * energy,))


def staeckel(draw):
    """The Stäckel matrix is triangular, as for spherical coordinates, or has two full rows."""
    first, second, third = map(draw.terms, Q)
    inner = pz**2 + draw.sum_of(third, 1)
    along_x = px**2 + draw.sum_of(first, 1)
    along_y = py**2 + draw.sum_of(second, 1) + draw.sum_of(second, 1) * inner
    f = draw.sum_of(first, 1)
    if draw.random() < 0.5:
        return Planted(along_x + (f + 1) * along_y, (along_y, inner), 3)
    energy = (along_x + along_y) / (f + draw.choice(second))
    return Planted(energy, (along_x - f * energy, inner), 3)


def revolution(draw):
    terms = draw.terms(x)
    metric = px**2 / draw.choice([1, 1 + draw.choice(terms)]) + py**2 * (draw.sum_of(terms, 1) + 2)
    return Planted(metric / 2 + draw.choice([0, 1, 1]) * draw.sum_of(terms), (py,))


def toda(draw):
    """Bogoyavlensky's lattices: the simple roots of a root system, finite or affine."""
    roots = draw.choice(
        [
            [x - y, y],
            [x - y, y, -x - y],
            [x - y, 2 * y, -2 * x],
            [x - y, y, -x],
            [x - y, y, -2 * x],
            [x + y, x - y, y - x, -x - y],  # these separate in x ± y
            [2 * x, sqrt(3) * y - x, -sqrt(3) * y - x],
            [2 * x, sqrt(3) * y - 3 * x],
            [x - y, y - z, z - x],
        ]
    )
    n, common = 2 + any(root.has(z) for root in roots), draw.number()
    potential = sum((common if draw.is_even else draw.number()) * exp(root) for root in roots)
    return Planted(sum(p**2 for p in P[:n]) / 2 + potential, (), n)


def magnetic(draw):
    """The field and the potential depend on x alone, or on the distance from an axis."""
    if draw.random() < 0.5:
        terms = draw.terms(x)
        kinetic = px**2 + (py - draw.sum_of([*terms, x], 1)) ** 2
        return Planted(kinetic / 2 + draw.sum_of(terms), (py,))
    square = x**2 + y**2
    field = draw.sum_of([1, square, 1 / square], 1)
    kinetic = (px + field * y) ** 2 + (py - field * x) ** 2
    potential = draw.sum_of([square, square**2, 1 / sqrt(square)])
    return Planted(kinetic / 2 + potential, (x * py - y * px,))


def rotating(draw):
    """A central potential, seen from a rotating frame."""
    n = draw.choice([2, 2, 3])
    square, turning = sum(q**2 for q in Q[:n]), x * py - y * px
    potential = draw.sum_of([square, square**2, square**3, 1 / square, 1 / sqrt(square)])
    total = turning**2 + (y * pz - z * py) ** 2 + (z * px - x * pz) ** 2
    energy = sum(p**2 for p in P[:n]) / 2 - draw.number() * turning + potential
    return Planted(energy, (turning, total)[: n - 1], n)


def calogero(draw):
    """The systems of Calogero and Sutherland for the root systems A2 and BC2."""
    pair = draw.choice([lambda u: u**-2, lambda u: sin(u) ** -2, lambda u: sp.sinh(u) ** -2])
    g = draw.number()
    if draw.random() < 0.7:
        walls = draw.number() * (pair(x) + pair(y))
        return Planted((px**2 + py**2) / 2 + g * (pair(x - y) + pair(x + y)) + walls, ())
    forces = [g * pair(u - v) for u, v in itertools.combinations(Q, 2)]
    cubic = px * py * pz - sum(p * force for p, force in zip(P[::-1], forces, strict=True))
    return Planted(sum(p**2 for p in P) / 2 + sum(forces), (px + py + pz, cubic), 3)


def separated(draw):
    """Two motions that do not interact, or one in polar coordinates with a weight of its own."""
    inner = py**2 / 2 + draw.sum_of(draw.terms(y))
    terms = draw.terms(x)
    weight = draw.choice([1, draw.number() * x**-2, draw.sum_of(terms, 1) + 1])
    return Planted(px**2 / 2 + draw.sum_of(terms) + weight * inner, (inner,))


def top(draw):
    """On the sphere: Kovalevskaya's top, and those of Goryachev and Chaplygin, with p_psi = 0."""
    gravity, fluid = sin(x) * cos(y), sin(x) ** 2 * cos(2 * y)
    inertia, potential = draw.choice([(2, gravity), (4, gravity), (2, fluid)])
    potential *= draw.number()
    potential += draw.choice([0, 1]) * draw.number() / cos(x) ** 2
    return Planted((px**2 + py**2 * (sin(x) ** -2 + inertia - 1)) / 2 + potential, ())


def sporadic(draw):
    """A potential with an integral of degree 3 or 4, or Jacobi's metric of its orbits."""
    c, d = draw.number(), draw.choice([0, 1]) * draw.number()
    potential = draw.choice(
        [
            16 * x**3 / 3 + x * y**2 + c * (16 * x**2 + y**2) + d / y**2,
            8 * x**4 + 6 * x**2 * y**2 + y**4 + c * (4 * x**2 + y**2) + d / y**2,
            9 * x**2 + y**2 + c * x,
            c * (x**2 - y**2) ** Rational(-2, 3),
            (4 * x**2 + 3 * y**2 + c) * y ** Rational(-2, 3),
        ]
    )
    kinetic = (px**2 + py**2) / 2
    return Planted(draw.choice([kinetic + potential, kinetic / (potential + 1)]), ())


KINDS = (liouville, staeckel, revolution, toda, magnetic, rotating, calogero, separated)
KINDS += (top, sporadic)


def point_transformation(images, q, p):
    """The old coordinates and momenta in the new ones, which keep the names."""
    momenta = sp.Matrix(images).jacobian(q).T.inv(method="ADJ") * sp.Matrix(p)
    return dict(zip([*q, *p], [*images, *map(sp.simplify, momenta)], strict=True))


def affine_images(chance, q, shifted):
    """A shear, a stretch and a permutation. Only the coordinates in `shifted` are translated."""
    images = chance.sample(list(q), len(q))
    first, second = chance.sample(range(len(q)), 2)
    images[first] += chance.choice([-1, 1, 2]) * images[second]
    images[second] *= chance.choice([-1, 1, 2])
    return [u + chance.randint(-2, 2) * (old in shifted) for u, old in zip(images, q, strict=True)]


def algebraic_coordinates(energy, q):
    """Those that occur in no exponential, sine or cosine."""
    return [u for u in q if not any(f.has(u) for f in energy.atoms(sp.Function))]


def _images(draw, planted):
    q = Q[: planted.freedom]
    free = algebraic_coordinates(planted.energy, q)
    choices = [q, affine_images(draw, q, free), affine_images(draw, q, free)]
    for u in free:
        other = draw.choice([v for v in q if v != u])
        image = draw.choice([u + other**2, u + cos(other), exp(u), 1 / u, u * (1 + other**2)])
        choices.append([image if v == u else v for v in q])
    if {x, y} <= {*free}:
        choices.append([x * cos(y), x * sin(y), *q[2:]])
    return draw.choice(choices)


def moved(draw, planted):
    """After a point transformation, and often a gauge transformation p → p + ∇S."""
    q, p = Q[: planted.freedom], P[: planted.freedom]
    planted = planted.replaced(point_transformation(_images(draw, planted), q, p))
    gauge = sp.S(draw.choice([0, 0, 0, x * y, x * y**2, x**2 + y, cos(y), x * cos(y)]))
    return planted.replaced({m: m + gauge.diff(u) for u, m in zip(q, p, strict=True)})


def system(kind, seed):
    draw = Draw(f"{kind.__name__} {seed}")
    return moved(draw, kind(draw))


def family(kind, seed):
    """One with a constant a of its own, and a perturbation; and members at which that vanishes."""
    draw = Draw(f"{kind.__name__} family {seed}", a)
    planted = kind(draw)
    is_periodic = {u: u not in algebraic_coordinates(planted.energy, Q) for u in (x, y)}
    own = {f.args[0]: type(f) for f in sorted(planted.energy.atoms(sp.Function), key=str)}
    is_real = any(f in (exp, cosh, sp.sinh) for f in own.values())
    u, v = ((cosh if is_real else cos)(w) if is_periodic[w] else w**2 for w in (x, y))
    perturbation = draw.choice([u * v, v, u * v, v**2, v * py**2, v * px])
    zero = draw.choice([sp.S(0), sp.S(0), sp.S(2), a, a**2 - 1])
    energy = planted.energy + (b - zero) * perturbation
    planted = moved(draw, Planted(energy, planted.integrals, planted.freedom))
    values = (0, 1, -1, 2, -2, 3, Rational(1, 2), Rational(7, 5), I) if energy.has(a) else (0,)
    return planted, [{a: sp.S(value), b: zero.subs(a, value)} for value in values]


def disguised(text, q, p, parameters, seed):
    """The Hamiltonian in other affine coordinates and names, and each parameter's new name."""
    chance = random.Random(f"{text} {seed}")
    names = {name: sp.Symbol(name) for name in (*q, *p, *parameters)}
    energy = sp.parse_expr(text.removeprefix("H = ").replace("^", "**"), names)
    old = [names[name] for name in q]
    images = affine_images(chance, old, algebraic_coordinates(energy, old))
    energy = energy.xreplace(point_transformation(images, old, [names[name] for name in p]))
    letters = chance.sample(["u", "v", "w", "s", "xi", "eta", "rho", "chi"], len(q))
    constants = chance.sample(["A", "B", "g", "kappa", "alpha", "c1"], len(parameters))
    new = [*letters, *(f"p_{letter}" for letter in letters), *constants]
    renamed = energy.xreplace(dict(zip(names.values(), map(sp.Symbol, new), strict=True)))
    return f"H = {renamed}", dict(zip(parameters, constants, strict=True))
