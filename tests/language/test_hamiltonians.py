"""Hamiltonians with metrics, sines and exponentials, Lagrangians, and planes."""

import cmath
import random

import pytest
import sympy

from darboux.tasks.algebra.radicals import embedding
from darboux.tasks.errors import InputError
from darboux.tasks.language.general import read_any_potential
from darboux.tasks.language.lists import entries
from darboux.tasks.language.planes import read_plane

SPRING = "p_r^2/2 + p_theta^2/(2*r^2) - r*cos(theta) + k*(r - 1)^2/2"


def point_of(reading):
    chance, names = random.Random(0), (*reading.coordinates, *reading.momenta, *reading.parameters)
    return {name: chance.uniform(0.3, 1.2) for name in names}


def formula_at(text, point):
    symbols = {name: sympy.Symbol(name) for name in point}
    return complex(sympy.sympify(text, symbols).evalf(subs={symbols[v]: point[v] for v in point}))


def exact_at(reading, point):
    whole = reading.potential.with_momenta()
    values = {name: complex(value) for name, value in embedding(whole.field).items()}
    values |= zip(
        (*whole.coordinates, *whole.momenta, *whole.parameters), point.values(), strict=True
    )

    def at(p):
        return complex(sympy.sympify(str(p)).evalf(subs=values))

    for name, function in zip(whole.exponential_names, whole.exponentials, strict=True):
        values[name] = cmath.exp(at(function.exponent))
    for name, root in zip(whole.root_names, whole.roots, strict=True):
        values[name] = at(root.below) * (at(root.above) / at(root.below)) ** (1 / root.index)
    return at(whole.numerator) / at(whole.denominator)


@pytest.mark.parametrize(
    ("typed", "coordinates", "exponentials"),
    [
        (SPRING, "r theta", 1),
        ("(p_theta^2 + p_phi^2/sin(theta)^2)/2 - cos(theta)", "theta phi", 1),
        ("p_theta^2 + (p_psi - p_phi*cos(theta))^2*csc(theta)^2 - sin(phi)", "theta psi phi", 2),
        ("-p_t^2/(1 - 2*M/r) + (1 - 2*M/r)*p_r^2 + p_phi^2/r^2", "t r phi", 0),
        ("(p_r - a*r)^2 + (p_theta - E*r^2)^2/r^2", "r theta", 0),
        ("p1^2/m + p2^2 + p3^2 + exp(q1 - q2) + exp(q2 - q3) + exp(q3 - q1)", "q1 q2 q3", 3),
        ("px^2 + py^2 + 1/sin(x - y)^2 + cos(x/2) + tan(x/3)", "x y", 2),
        ("px*py^2 + (1 - exp(-a*x))^2 + tanh(a*x/2)*sin(x) + exp((1 + I)*y)", "x y", 4),
        ("px^2 + y*px + py^2 + cosh(x + sqrt(3)*y)/sqrt(3 - cos(x) - sin(y))", "x y", 4),
    ],
)
def test_a_hamiltonian_keeps_its_value(typed, coordinates, exponentials):
    reading = read_any_potential(typed)
    assert reading == read_any_potential(f"H = {typed}")
    assert reading.coordinates == tuple(coordinates.split())
    assert len(reading.potential.exponentials) == exponentials and not reading.potential.is_natural
    point = point_of(reading)
    meant = pytest.approx(formula_at(typed, point))
    assert exact_at(reading, point) == meant and formula_at(reading.hamiltonian, point) == meant


def test_a_potential_with_sines_keeps_its_text_and_its_masses():
    reading = read_any_potential(r"px^2/(2m) + py^2 - \cos x + e^{y}")
    assert (reading.text, reading.masses) == ("-cos(x) + exp(y)", ("m", "1/2"))
    assert read_any_potential("-cos(x)").hamiltonian == "(px**2 + py**2)/2 - cos(x)"
    assert read_any_potential(SPRING).text is None
    x, y = sympy.symbols("x y")
    assert read_any_potential(sympy.sin(x) * y) == read_any_potential("y sin(x)")


@pytest.mark.parametrize(
    ("typed", "simpler"),
    [
        ("cos(x)^2/(1 + sin(x)) + y", "1 - sin(x) + y"),
        ("1/(2 + sin(x)) + 1/(2 + sin(x))^2", "(3 + sin(x))/(2 + sin(x))^2"),
        ("(sin(x)^2 - sin(y)^2)/(sin(x) + sin(y))", "sin(x) - sin(y)"),
        ("sin(x)^2 + cos(x)^2 + x y^2", "1 + x y^2"),
    ],
)
def test_a_factor_that_cancels_leaves_no_pole(typed, simpler):
    assert read_any_potential(typed).potential == read_any_potential(simpler).potential


@pytest.mark.parametrize(
    "typed",
    [
        "q1'^2 + q2'^2/2 + q1'*q2'*cos(q1 - q2) + 2*cos(q1) + cos(q2)",
        "m*(theta'^2 + sin(theta)^2*phi'^2)/2 + cos(theta)",
        "x'*y' + y'*z' + a*x'*z' + b*x*y' - x^3",
        "m*x'^2 + y'^2 - x^2*y + 1",
        "(x'^2 + y'^2)*sqrt(x^2 + y^2) + x*y'",
    ],
)
def test_the_hamiltonian_of_a_lagrangian_is_its_energy(typed):
    reading = read_any_potential(f"L = {typed}")
    point = point_of(reading)
    given = {**point, **{f"{q}_v": 0.4 + j for j, q in enumerate(reading.coordinates)}}
    lagrangian = sympy.sympify(typed.replace("'", "_v"))
    energy = -formula_at(lagrangian, given)
    assert formula_at(reading.lagrangian.replace("'", "_v"), given) == pytest.approx(-energy)
    for q, p in zip(reading.coordinates, reading.momenta, strict=True):
        point[p] = formula_at(lagrangian.diff(f"{q}_v"), given).real
        energy += point[p] * given[f"{q}_v"]
    assert exact_at(reading, point) == pytest.approx(energy)
    assert formula_at(reading.hamiltonian, point) == pytest.approx(energy)


@pytest.mark.parametrize(
    "typed",
    [
        r"\mathcal{L} = (\dot x^2 + \dot{y}^2)/2 - x^2 y",
        "L(x, y, x', y') = (ẋ² + ẏ²)/2 - x² y",
        "Lagrangian: ((dx/dt)^2 + (dy/dt)^2)/2 - x^2 y",
    ],
)
def test_the_spellings_of_a_lagrangian(typed):
    assert read_any_potential(typed).potential == read_any_potential("x^2 y").potential


@pytest.mark.parametrize(
    "layout", ["L = @", "name,Lagrangian\nTop,@", "Lagrangians\nTop: @", "Lagrangian: @"]
)
def test_a_list_of_lagrangians(layout):
    (entry,) = entries(layout.replace("@", "theta'^2 + phi'^2 + cos(theta - phi)"), "list")
    assert read_any_potential(entry.formula).text == "-cos(theta - phi)"


def test_a_lagrangian_is_singular_at_the_poles_of_its_hamiltonian():
    typed = r"L(q, \dot q) = \dot q_1^2 + 2 a \dot q_1 \dot q_2 + \dot q_2^2 + q_1"
    assert str(read_any_potential(typed).potential.denominator) == "a0^2 - 1"


@pytest.mark.parametrize(
    ("typed", "words"),
    [
        ("L = (x' + y')^2 - x^2", "singular"),
        ("L = x'^2 - x^2 y", "singular"),
        ("L = x'^4 + y'^2", "not quadratic"),
        ("L = sqrt(x'^2 + y'^2)", "not quadratic"),
        ("L = x''^2 + y'^2", "only first derivatives"),
        ("L = (dx/ds)^2 + (dy/ds)^2 - s x^3", "holds the time s"),
        ("L = x'^2 + y'^2 + px x", "px is a momentum"),
        ("L(x, y, x', y') = x^3 + y^3", "only its head"),
        ("L = I theta'^2 + phi'^2 + cos(theta - phi)", "moment of inertia"),
        ("x'^2 + y'^2 + cos(x)", "Begin a Lagrangian with 'L ='"),
        ("p^2/2 + cos(q)", "one degree of freedom"),
        ("x cos(w t) + y^3", "holds the time t"),
        ("cos(px) + py^2 + x", "not polynomial in the momenta"),
        ("cos(x + a) + y", "constant term"),
        ("exp(-x/a) + y", "write k x for x/a"),
        ("sin(x y)", "not linear"),
        ("exp(exp(x)) + y", "not linear"),
        ("sin(sqrt(x)) + y", "not linear"),
        ("cos(1000 x) + 1/(2 + sin(999 x)) + y", "limit of work"),
        ("log(x) + y", "function log"),
        ("x^a + y", "rational number"),
        ("sqrt(1 - cos(x)^2) + y", "simplifies"),
    ],
)
def test_refusals(typed, words):
    with pytest.raises(InputError) as error:
        read_any_potential(typed)
    assert words in str(error.value)


@pytest.mark.parametrize(
    ("typed", "plane", "equations"),
    [
        (SPRING, "theta = 0, p_theta = 0", "q1, p1"),
        (SPRING, "θ = π; ptheta = 0", "e0 + 1, p1"),
        (SPRING, r"\theta = -\pi/2 and r = 1/k", "e0 + g1, q0*a0 - 1"),
        ("cos(x) + cos(y/2)", "x = y + pi, p_x = py = 0", "e0 + e1^2, p0 - p1, p1"),
    ],
)
def test_a_plane(typed, plane, equations):
    assert ", ".join(map(str, read_plane(plane, read_any_potential(typed)))) == equations


@pytest.mark.parametrize(
    ("plane", "words"),
    [
        ("theta = pi/3", "right angle"),
        ("r = pi", "only in sines"),
        ("y = 0", "y is none of r, theta"),
        ("theta, p_theta", "no equation"),
        ("r = sqrt(2)", "root of a number"),
    ],
)
def test_a_plane_is_refused(plane, words):
    with pytest.raises(InputError, match=words):
        read_plane(plane, read_any_potential(SPRING))
