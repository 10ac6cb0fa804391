"""Integrals of metrics, magnetic fields and exponentials, by a numerical bracket of the tests' own.

The degrees and the special members are those of the literature.
"""

import itertools
import random

import mpmath
import pytest
import sympy as sp

from darboux.tasks.algebra import loci
from darboux.tasks.algebra.engines import Engines
from darboux.tasks.algebra.polynomials import read
from darboux.tasks.dynamics.printing import function_formula
from darboux.tasks.integrals.fast_search import find_integrals
from darboux.tasks.integrals.special import SpecialSearch
from darboux.tasks.language.general import read_any_potential

FLAT = "(px^2 + py^2)/2"
ATWOOD = "p_r^2/(2*(1 + mu)) + p_theta^2/(2*r^2) + r*(mu - cos(theta))"
TOP = (
    "(p_theta^2 + (p_psi - p_phi*cos(theta))^2/sin(theta)^2 + c*p_phi^2)/2"
    " - a*sin(theta)*sin(phi) - b*cos(theta)"
)
KERR = (
    "((r^2 - 2*M*r + a^2)*p_r^2 + p_theta^2 - ((r^2 + a^2)*W - a*J)^2/(r^2 - 2*M*r + a^2)"
    " + (J - a*W*sin(theta)^2)^2/sin(theta)^2)/(2*(r^2 + a^2*cos(theta)^2))"
)


class Problem:
    """A Hamiltonian, with whole values for some of its parameters."""

    def __init__(self, text, **values):
        self.text, self.values, self.reading = text, values, read_any_potential(text)
        reading, self.hamiltonian = self.reading, self.reading.potential
        groups = {"q": reading.coordinates, "p": reading.momenta, "a": reading.parameters}
        self.names = {f"{s}{j}": name for s, own in groups.items() for j, name in enumerate(own)}
        self.symbols = {name: sp.Symbol(name) for name in self.names.values()}
        self.locus = self.where(**values)

    def where(self, **values):
        space = self.hamiltonian.everywhere
        own = {name: symbol for symbol, name in self.names.items()}
        equations = [read(own[name], space.ring) - c for name, c in values.items()]
        return loci.cut(space, equations, Engines())[0] if values else space

    def integrals(self, momenta=6):
        return find_integrals(self.hamiltonian, self.locus, self.names, momenta, Engines())

    def candidates(self, momenta):
        search = SpecialSearch(self.hamiltonian, self.locus, momenta)
        return {loci.key(locus) for locus in search.candidates([], Engines())}

    def expression(self, text):
        return sp.sympify(text, self.symbols)

    @mpmath.workdps(60)
    def check(self, formulas):
        """They commute with H and each other, and are independent, at a random point."""
        chance, n = random.Random(1), self.hamiltonian.dimension
        point = [mpmath.mpf(self.values.get(s, chance.uniform(0.3, 1.3))) for s in self.symbols]
        gradients = []
        for text in (self.text, *formulas):
            f = sp.lambdify(list(self.symbols.values()), self.expression(text), "mpmath")
            orders = ([int(i == j) for i in range(len(point))] for j in range(2 * n))
            gradients.append([mpmath.diff(f, point, order) for order in orders])
        for f, g in itertools.combinations(gradients, 2):
            assert abs(sum(f[j] * g[n + j] - f[n + j] * g[j] for j in range(n))) < 1e-30
        assert len(gradients) == n
        assert min(mpmath.svd(mpmath.matrix(gradients), compute_uv=False)) > 1e-12

    def moved(self, seed):
        """After a random affine change of the coordinates, and a change of the gauge."""
        chance, n = random.Random(seed), self.hamiltonian.dimension
        q, p = (sp.Matrix(sp.symbols(s)) for s in (self.reading.coordinates, self.reading.momenta))
        change = sp.zeros(n)
        while not change.det():
            change = sp.Matrix(n, n, lambda *_: chance.randint(-2, 2))
        gauge = sp.Matrix([q[0] ** 2 * q[1] + chance.randint(1, 5) * q[-1] ** 2]).jacobian(q).T
        new = [*(change * q), *(change.T.inv() * (p + gauge))]
        images = dict(zip([*q, *p], new, strict=True))
        return Problem(str(self.expression(self.text).xreplace(images)), **self.values)


INTEGRABLE = {
    "Atwood": (ATWOOD, {"mu": 3}, 2),
    "Neumann": ("(p1^2 + p2^2/cos(q1)^2)/2 + sin(q1)^2 + 3*cos(q1)^2*sin(q2)^2", {}, 2),
    "Kerr": (KERR, {}, 2),
    "Kovalevskaya": (TOP, {"c": 2, "b": 0}, 4),
    "Goryachev-Chaplygin": ("(px^2 + py^2*(3 + 1/sin(x)^2))/2 - sin(x)*sin(y)", {}, 3),
    "Toda": ("(p1^2 + p2^2 + p3^2)/2 + exp(q1 - q2) + exp(q2 - q3) + exp(q3 - q1)", {}, 3),
    "B2": (f"{FLAT} + exp(x - y) + a*exp(y) + exp(-x - y)", {}, 4),
    "G2": ("px^2 - 3*px*py + 3*py^2 + exp(x) + exp(y)", {}, 6),
    "Sutherland": (
        "(p1^2 + p2^2 + p3^2)/2 + 1/sin(q1 - q2)^2 + 1/sin(q2 - q3)^2 + 1/sin(q1 - q3)^2",
        {},
        3,
    ),
    "Liouville": ("(px^2 + py^2 + 1/x + cos(y))/(x^2 + 2 + sin(y))", {}, 2),
    "a root of a cosine": ("(px^2 + py^2 + sqrt(2 + cos(x)))/(3 + y^2)", {}, 2),
    "Stäckel": ("px^2 + x^2 + (py^2 + cos(y) + (pz^2 + exp(z))/sin(y)^2)/x^2", {}, 2),
    "paraboloid": ("px^2 + py^2 - 4*(x*px + y*py)^2/(1 + 4*x^2 + 4*y^2) + x^2 + y^2", {}, 1),
    "crossed fields": ("((px - b*y)^2 + (py + b*x)^2)/2 + x", {}, 1),
    "rotating frame": (f"{FLAT} - w*(x*py - y*px) + a*x^2 + b*y^2", {}, 2),
    "quartic": ("px^4 + py^4 + x^2 + cos(y)", {}, 4),
    "degenerate": ("(px + py)^2 + x^2*y + y^3", {}, 0),
}


@pytest.mark.parametrize("name", INTEGRABLE)
def test_a_known_system_has_real_integrals_of_its_known_degree(name):
    text, values, degree = INTEGRABLE[name]
    problem = Problem(text, **values)
    found = problem.integrals()
    assert found.momenta == degree
    assert not any(problem.expression(f).has(sp.I) for f in found.formulas)
    problem.check(found.formulas)


@pytest.mark.parametrize("name", ["Atwood", "Goryachev-Chaplygin", "Toda", "crossed fields"])
def test_other_coordinates_and_another_gauge_keep_the_degree(name):
    text, values, degree = INTEGRABLE[name]
    problem = Problem(text, **values).moved(seed=name)
    found = problem.integrals()
    assert found.momenta == degree
    problem.check(found.formulas)


@pytest.mark.parametrize(
    ("text", "values"),
    [
        (ATWOOD, {"mu": 2}),
        (f"{FLAT} + exp(x + 2*y) + exp(x - 2*y) + exp(-2*x)", {}),
        (f"{FLAT} - (x*py - y*px) + x^4 + y^4", {}),
        # With a = 1, exp((a - 1)·x) is conserved, but it is the constant 1.
        (f"{FLAT} + x^2*y + exp(a*x)*exp(-x)*y^3", {"a": 1}),
        (f"{FLAT} + 1/(exp(a*x) - 1)", {"a": 0}),
    ],
)
def test_nothing_is_found_where_there_is_nothing(text, values):
    assert Problem(text, **values).integrals() is None


@pytest.mark.parametrize(("a", "degree"), [(0, 2), (-1, 4)])
def test_exponents_that_depend_on_each_other_on_a_locus(a, degree):
    """For a = -1, the three terms are those of the lattice B2."""
    problem = Problem(f"{FLAT} + exp(x) + exp(a*x + y) + exp(a^2*x)", a=a)
    found = problem.integrals()
    assert found.momenta == degree
    problem.check(found.formulas)


@pytest.mark.parametrize(
    ("text", "may_degenerate"),
    [
        (f"{FLAT} + exp(x - y) + a*exp(y)", False),
        (f"a*({FLAT} + cos(x) + cos(y))", True),  # H is 0 at a = 0
        (f"{FLAT} - (x*py - y*px) + a*x^2 + b*y^2", True),
    ],
)
def test_the_warning_about_special_members(text, may_degenerate):
    assert Problem(text).integrals().may_degenerate == may_degenerate


def test_the_special_members_of_atwoods_machine_are_among_the_candidates():
    problem = Problem(ATWOOD)
    assert {loci.key(problem.where(mu=mu)) for mu in (0, 3)} <= problem.candidates(2)


def test_kovalevskayas_top_is_a_candidate_among_those_with_a_level_centre_of_mass():
    problem = Problem(TOP, b=0)
    kovalevskaya = loci.key(problem.where(b=0, c=2))
    assert kovalevskaya in problem.candidates(4) - problem.candidates(2)


@pytest.mark.parametrize(
    "potential",
    [
        "-x*cos(y)",
        "sin(x/2)*cos(y)",
        "1/sin(x - y)**2",
        "1/sinh(x - y)**2",
        "1/(a**2*cos(y)**2 + x**2)",
        "exp(x - y) + exp(y)",
        "1/sqrt(cos(x) + 2)",
        "1/sin(x)**2 + 1/sin(x + y)**2 + 1/cos(y)**2",
        "1/(cos(x) + sin(x))",
        "exp(x)*sin(y)",
    ],
)
def test_a_real_function_is_printed_as_shortly_as_it_was_typed(potential):
    problem = Problem(f"px^2 + py^2 + {potential}")
    whole = problem.hamiltonian.with_momenta()
    text = function_formula(whole.numerator, whole.denominator, whole, problem.names)
    assert len(text) <= len(f"px**2 + py**2 + {potential}")
    point = dict(zip(problem.symbols.values(), sp.primerange(20), strict=False))
    assert abs((problem.expression(text) - problem.expression(problem.text)).n(subs=point)) < 1e-9
