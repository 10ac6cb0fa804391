"""Checks the equations across a plane against the linearised flow, which SymPy derives from H.

Only the printed formulas of the plane are used. The cross-ratio of the solutions at four times is
the same in every frame across the plane, and for every variable.
"""

import numpy as np
import sympy as sp
from scipy.integrate import solve_ivp

TIMES = np.linspace(0, 0.3, 4)
INVERSES = {sp.cos: sp.acos, sp.sin: sp.asin, sp.exp: sp.log}


def parsed(text, names):
    return sp.sympify(text.replace("^", "**"), {name: sp.Symbol(name) for name in names})


def solved(rate, start):
    found = solve_ivp(
        lambda _, z: rate(z), TIMES[[0, -1]], start, "DOP853", TIMES, rtol=1e-11, atol=1e-12
    )
    return found.y.T


def cross_ratios(displacements):
    """From m rows and 2m independent solutions, at each of the four times."""
    size = len(displacements[0])
    a, b, c, d = (np.linalg.solve(y[:, :size], y[:, size:]) for y in displacements)
    return np.linalg.eigvals((a - b) @ np.linalg.inv(b - c) @ (c - d) @ np.linalg.inv(d - a))


class LinearisedFlow:
    """Along one orbit in a plane, for random parameters and a random energy."""

    def __init__(self, text, names, variation, rng):
        self.variation, self.rng = variation, rng
        self.names = names = {**names, **variation.symbols, **variation.unknowns}
        size = sum(name[0] == "q" for name in names)
        q, p = ([sp.Symbol(names[f"{letter}{j}"]) for j in range(size)] for letter in "qp")
        self.z, plane = q + p, variation.plane
        free = (names[name] for name in names if name[0] in "aj")
        self.values = {sp.Symbol(name): rng.uniform(0.6, 1.4) for name in free}
        for name, equation in zip(variation.unknowns.values(), plane.numbers, strict=True):
            polynomial = sp.Poly(self.read(equation), sp.Symbol(name))
            self.values[sp.Symbol(name)] = np.roots(list(map(complex, polynomial.all_coeffs())))[0]
        energy = self.read(text)
        field = sp.Matrix([*(energy.diff(v) for v in p), *(-energy.diff(v) for v in q)])
        self.field, self.jacobian = self.numeric(field), self.numeric(field.jacobian(self.z))
        equations = [self.difference(*pair) for pair in plane.equations]
        line = sp.Matrix([f for f in equations if not f.has(*p)])
        momenta = [self.difference(*pair) for pair in plane.momenta]
        on_plane = sp.Matrix([*equations, *(line.jacobian(self.z) * field), *momenta])
        self.start = self.point(on_plane, [self.difference(*pair) for pair in plane.roots])
        self.values[sp.Symbol(names["h0"])] = complex(self.numeric(energy)(self.start))
        # Displacements that keep the cyclic momenta.
        shifts = rng.normal(size=(2 * size, 2 * len(line))).astype(complex)
        if momenta:
            slopes = self.numeric(sp.Matrix(momenta).jacobian(self.z))(self.start)
            shifts -= np.linalg.pinv(slopes) @ slopes @ shifts
        states = self.carried(lambda z, y: self.jacobian(z) @ y.reshape(shifts.shape), shifts)
        assert abs(self.numeric(on_plane)(states[-1][: 2 * size])).max() < 1e-7, (
            "it leaves the plane"
        )
        across = self.numeric(line.jacobian(self.z))(self.start)
        self.ratios = cross_ratios([across @ y[2 * size :].reshape(shifts.shape) for y in states])

    def read(self, text):
        return parsed(text, self.names.values()).subs(self.values)

    def numeric(self, expression):
        function = sp.lambdify([self.z], expression, "numpy", cse=True)
        return lambda z: np.asarray(function(z), complex)

    def difference(self, left, right):
        left, right = self.read(left), self.read(right)
        return left.args[0] - INVERSES[left.func](right) if left.func in INVERSES else left - right

    def point(self, equations, roots):
        """By Newton's method, until the principal roots are the plane's and the motion is tame."""
        value, slope = self.numeric(equations), self.numeric(equations.jacobian(self.z))
        misfit = self.numeric(sp.Matrix([0, *roots]))
        for _ in range(200):
            z = self.rng.normal(size=len(self.z)) * 1.3 + 0.1j * self.rng.normal(size=len(self.z))
            for _ in range(12):
                z = z - np.linalg.lstsq(slope(z), value(z))[0].ravel()
            is_tame = (
                abs(np.linalg.eigvals(self.jacobian(z))).max() < 4 and abs(self.field(z)).max() < 9
            )
            if is_tame and max(abs(value(z)).max(), abs(misfit(z)).max()) < 1e-11:
                return z
        raise LookupError("no tame orbit lies on the plane with the principal roots")

    def carried(self, rate, start):
        size = len(self.z)

        def joint(state):
            z, y = state[:size], state[size:]
            return np.concatenate([self.field(z).ravel(), rate(z, y).ravel()])

        return solved(joint, np.concatenate([self.start, start.ravel()]))

    def ratios_of(self, variable, even, odd, below, radicand, sign=1):
        """Those of dY/dx0 = (even + odd·√radicand)·Y/below."""
        x, size = sp.Symbol("x0"), len(even)
        known = {
            sp.Symbol(k): self.values[sp.Symbol(v)]
            for k, v in self.names.items()
            if sp.Symbol(v) in self.values
        }
        known[sp.Symbol("g1")] = 1j

        def of_x(rows):
            entries = [
                [sp.sympify(str(p).replace("^", "**")).subs(known) for p in row] for row in rows
            ]
            return sp.lambdify(x, sp.Matrix(entries), "numpy")

        even, odd, scalars = (
            of_x(even),
            of_x(odd),
            of_x([[below, radicand, radicand.derivative("x0")]]),
        )
        variable = self.read(variable)
        value, gradient = (
            self.numeric(variable),
            self.numeric(sp.Matrix([variable]).jacobian(self.z)),
        )

        def rate(z, y):
            x, speed, root = value(z), (gradient(z) @ self.field(z)).item(), y[-1]
            below, _, slope = scalars(x).ravel()
            change = (even(x) + odd(x) * root) @ y[:-1].reshape(size, size) / below
            return np.append(change, slope / (2 * root)) * speed

        root = sign * np.sqrt(complex(scalars(value(self.start))[0, 1]))
        states = self.carried(rate, np.append(self.rng.normal(size=size * size), root))
        return cross_ratios([y[len(self.z) : -1].reshape(size, size)[: size // 2] for y in states])

    def holds(self, ratios):
        return all(abs(self.ratios - ratio).min() < 1e-7 for ratio in ratios)

    def check(self):
        variation = self.variation
        for block, variable in zip(variation.blocks, variation.variables, strict=True):
            rows, one = [block.numerators[:2], block.numerators[2:]], block.denominator**0
            assert self.holds(self.ratios_of(variable, rows, [[0, 0]] * 2, block.denominator, one))
        if system := variation.system:
            parts = (system.variable, system.even, system.odd, system.denominator, system.radicand)
            assert any(self.holds(self.ratios_of(*parts, sign)) for sign in (1, -1))
