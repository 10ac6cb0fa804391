"""Random integrable potentials, from each system of coordinates in which the motion separates."""

import sympy as sp

x, y, z = sp.symbols("x y z")
_TRIPLES = [(3, 4, 5), (5, -12, 13), (-8, 15, 17), (0, 1, 1), (5, 4 * sp.I, 3)]


def _number(chance):
    return chance.choice([-3, -2, -1, 1, 2, 3, 5])


def _sum_of(chance, terms, count=3):
    return sum(_number(chance) * term for term in chance.sample(terms, count))


def _function(chance, u):
    """Of one variable, with a top part, lower terms, and perhaps poles or a root."""
    return _sum_of(chance, [u, u**2, u**3, u**4, 1 / u, u**-2, u**-3, 1 / (u - 1), sp.sqrt(u)])


def cartesian(chance):
    return _function(chance, x) + _function(chance, y)


def polar(chance):
    r = sp.sqrt(x**2 + y**2)
    angular = [x**-2, y**-2, 1 / (x * y), x / y**3, x / (r * y**2), (x + 2 * y) ** -2]
    return _sum_of(chance, [r**k for k in (-4, -3, -1, 1, 2, 3, 4, 6)], 2) + _sum_of(
        chance, angular, 2
    )


def _parabolic_terms(axis, across):
    """((r + axis)^n - (axis - r)^n)/r, for n from -2 to 6, and the Kepler term."""
    r = sp.sqrt(axis**2 + across)
    powers = [sp.expand(((r + axis) ** n - (axis - r) ** n) / r) for n in range(2, 7)]
    return [*powers, 1 / across, axis / across**2, 1 / r, axis / (r * across)]


def parabolic(chance):
    return _sum_of(chance, _parabolic_terms(x, y**2), 4)


def elliptic(chance):
    """(f(u) - g(v))/(u² - v²), where u ± v are the distances from the foci (±c, 0)."""
    c = chance.randint(1, 3)
    total, product = x**2 + y**2 + c**2, c**2 * x**2  # of u² and v²
    powers = [total, total**2 - product, total**3 - 2 * total * product]
    centres = [1 / sp.sqrt((x - sign * c) ** 2 + y**2) for sign in (1, -1)]
    return _sum_of(chance, [*powers, *centres, x**-2, y**-2, total / x**4], 4)


def cylindrical(chance):
    return polar(chance) + _sum_of(chance, [z, z**2, z**3, z**4, z**-2, z**-3], 2)


def spherical(chance):
    r = sp.sqrt(x**2 + y**2 + z**2)
    angular = [z**-2, 1 / (x**2 + y**2), x**-2, 1 / (x * y), (x**2 + y**2) / z**4]
    return _sum_of(chance, [r**k for k in (-3, -1, 1, 2, 4)], 2) + _sum_of(chance, angular, 2)


def paraboloidal(chance):
    return _sum_of(chance, [*_parabolic_terms(z, x**2 + y**2), x**-2])


def ellipsoidal(chance):
    """Garnier's potential, with Rosochatius's poles."""
    lower = [x**2, y**2, z**2, x**-2, y**-2, z**-2]
    return (x**2 + y**2 + z**2) ** 2 + _sum_of(chance, lower, 4)


PLANAR = (cartesian, polar, parabolic, elliptic)
SPATIAL = (cylindrical, spherical, paraboloidal, ellipsoidal)


def moved(chance, potential):
    """After a rotation, which may be complex, and a translation."""
    q = [x, y, z] if potential.has(z) else [x, y]
    new = [name + chance.randint(-2, 2) for name in q]
    for j in range(len(q) - 1):
        c, s, norm = chance.choice(_TRIPLES)
        u, v = new[j : j + 2]
        new[j : j + 2] = sp.expand((c * u + s * v) / norm), sp.expand((c * v - s * u) / norm)
    return potential.xreplace(dict(zip(q, new, strict=True)))
