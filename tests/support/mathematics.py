"""Mathematics done another way than the product does it: by SymPy, and by plain fractions."""

import math
from fractions import Fraction

import mpmath
import sympy as sp

x, y, z, t, px, py = sp.symbols("x y z t px py")

INTEGRABLE = {
    2 * x**3 + x * y**2: "1 15 15",
    sp.Rational(16, 3) * x**3 + x * y**2: "3/8 45 45",
    2 * x**3 + x * y**2 + sp.I * sp.sqrt(3) / 9 * y**3: "1 10 45",
    x**3 + 2 * y**3: "0 0 6",
    sp.Rational(4, 3) * x**4 + x**2 * y**2 + y**4 / 12: "3/2 24 24 24",
    sp.Rational(4, 3) * x**4 + x**2 * y**2 + y**4 / 6: "3/2 12 84 84",
    x**5 + x**3 * y**2 + sp.Rational(3, 16) * x * y**4: "2 35 35 35 35",
    1 / x + 3 / y: "2 2 2",
    (x + sp.I * y) ** 2 * (x - sp.I * y) ** 5: "",
    (x**2 + y**2) ** 2: "",
    1 / (x**2 + y**2) ** 2: "",
}


def parabolic(k):
    """The series that separates in parabolic coordinates."""
    return sum(
        2 ** (k - 2 * j) * math.comb(k - j, j) * x ** (2 * j) * y ** (k - 2 * j)
        for j in range(k // 2 + 1)
    )


def rationals(text):
    return tuple(map(sp.Rational, text.split()))


def disguised(potential, chance):
    """Rotated by a random complex angle, and scaled."""
    turn = sp.Rational(chance.randint(1, 9), chance.randint(1, 9)) + sp.I * chance.randint(0, 3)
    cos, sin = (
        sp.expand(sp.radsimp(v)) for v in ((turn + 1 / turn) / 2, (turn - 1 / turn) / (2 * sp.I))
    )
    scale = sp.Rational(chance.randint(1, 9), chance.randint(1, 9)) * chance.choice([1, -1, sp.I])
    return scale * potential.subs({x: cos * x - sin * y, y: sin * x + cos * y}, simultaneous=True)


def polar(potential):
    return potential.subs({x: (z + 1 / z) / 2, y: (z - 1 / z) / (2 * sp.I)}, simultaneous=True)


def sweep_coordinates(potential, k):
    """The values of a0…an, or None if the potential is in no sweep."""
    n = abs(k)
    above, below = sp.fraction(sp.together(potential if k > 0 else 1 / potential))
    if below.has(x, y):
        return None
    laurent = sp.expand(polar(sp.expand(above / below)))
    return {sp.Symbol(f"a{j}"): laurent.coeff(z, n - 2 * j) for j in range(n + 1)}


def lies_on(component, point):
    return all(sp.expand(p.xreplace(point)) == 0 for p in component.ideal)


def basis(generators, parameters):
    return tuple(sp.groebner(list(generators), *parameters, order="grevlex", domain=sp.QQ).exprs)


def hessian_eigenvalues(potential, k, root=0):
    """Numerically, from the definition: at each line where ∇V is radial, r² ≠ 0 and V ≠ 0.

    The potential may hold the symbol t, whose value is `root`.
    """
    tilted = potential.subs({x: (5 * x - 12 * y) / 13, y: (12 * x + 5 * y) / 13}, simultaneous=True)
    torque = 0  # (x V_y - y V_x)/V on x = 1, times the product of the distinct factors of V
    factors = [(sp.expand(f), m) for f, m in tilted.as_powers_dict().items() if f.has(x, y)]
    if tilted.is_Add:
        factors = [(sp.expand(tilted), 1)]
    for j, (f, m) in enumerate(factors):
        others = sp.prod(g for n, (g, _) in enumerate(factors) if n != j)
        torque += m * (x * f.diff(y) - y * f.diff(x)) * others
    laplacian = sp.lambdify(
        (y, t), ((tilted.diff(x, 2) + tilted.diff(y, 2)) / tilted).subs(x, 1), "mpmath"
    )
    line = sp.Poly(torque.subs(x, 1), y, t, gaussian=True)
    while (
        line.rem(isotropic := sp.Poly(y - sp.I, y, t)).is_zero
        or line.rem(isotropic := sp.Poly(y + sp.I, y, t)).is_zero
    ):
        line = line.quo(isotropic)
    row = [sp.lambdify(t, c, "mpmath")(root) for c in sp.Poly(line.as_expr(), y).all_coeffs()]
    sizes = sp.lambdify((y, t), [(f.subs(x, 1)) for f, _ in factors], "mpmath")
    found = []
    for slope in mpmath.polyroots(row, maxsteps=2000, extraprec=800):
        if min(map(abs, [1 + slope**2, *sizes(slope, root)])) > 1e-8:
            # The trace of the Hessian at a Darboux point is k(k - 1) + λ.
            found.append(complex((1 + slope**2) * laplacian(slope, root)) - k * (k - 1))
    return sorted(found, key=lambda value: value.real)


def table_values(k, indices):
    """The paper's Theorem 1, with its misprint for k = 5 corrected."""
    half, eighth = Fraction(1, 2), Fraction(1, 8)
    sporadic = {
        3: (-eighth, eighth, 6, ("2", "3/2", "6/5", "12/5")),
        -3: (-25 * eighth, eighth, 6, ("2", "3/2", "6/5", "12/5")),
        4: (-half, half, 4, ("4/3",)),
        -4: (-9 * half, half, 4, ("4/3",)),
        5: (-9 * eighth, eighth, 10, ("10/3", "4")),
        -5: (-49 * eighth, eighth, 10, ("10/3", "4")),
    }
    constant, factor, step, starts = sporadic.get(k, (0, 0, 0, ()))
    values = set()
    for j in indices:
        values |= {half * j * k * (j * k + k - 2), half * (j * k + 1) * (j * k + k - 1)}
        values |= {constant + factor * (Fraction(a) + step * j) ** 2 for a in starts}
    return values


def plain_search(k, count, total, least=None):
    """The paper's MoralesRamisDiophantineSolve, in fractions."""
    if count == 0:
        return [()] if total == 0 else []
    if count == 1:
        last = k + 1 / total if total else None
        if last is None or (least is not None and last < least):
            return []
        reach = math.isqrt(2 * abs(int(last))) // abs(k)
        near = [sign * (reach + j) for sign in (1, -1) for j in range(-4, 5)]
        return [(last,)] * (last in table_values(k, near))
    bound = k + count / total if total > 0 else k
    reach = math.isqrt(2 * abs(int(bound))) // abs(k) + 4
    values = table_values(k, range(-reach, reach + 1))
    return [
        (value, *rest)
        for value in sorted(values)
        if value != k and value <= bound and (least is None or value >= least)
        for rest in plain_search(k, count - 1, total - 1 / (value - k), value)
    ]


def assert_second_integral(potential, integral, **values):
    """Exactly, at two rational points of phase space."""
    energy, variables = (px**2 + py**2) / 2 + potential, (x, y, px, py)
    for numbers in ((3, 7, 2, 5), (-2, 5, 11, 4)):
        point = dict(zip(variables, numbers, strict=True)) | {
            sp.Symbol(n): v for n, v in values.items()
        }
        h, j = ([sp.expand(f.diff(v).subs(point)) for v in variables] for f in (energy, integral))
        assert sp.simplify(sp.expand(j[0] * h[2] + j[1] * h[3] - j[2] * h[0] - j[3] * h[1])) == 0
        assert any(
            abs(complex(h[a] * j[b] - h[b] * j[a])) > 1e-30 for a in range(4) for b in range(a)
        )
