"""Potentials with roots, masses and any number of coordinates."""

import random

import pytest
import sympy
from flint import acb, ctx, fmpq

from darboux.tasks.algebra.radicals import approximate, embedding
from darboux.tasks.dynamics.hamiltonians import Hamiltonian
from darboux.tasks.errors import InputError
from darboux.tasks.language.advice import read_energy
from darboux.tasks.language.algebraic import GeneralReading, exact
from darboux.tasks.language.balls import value_of
from darboux.tasks.language.general import parameter_note, read_any_potential
from darboux.tasks.language.options import Declarations
from darboux.tasks.language.reading import read_potential


def read_general(text, variables=None):
    """As a general potential, even if it is homogeneous."""
    return read_energy(text, Declarations.of(variables), lambda energy: exact(energy.autonomous()))


def value_at(reading, point):
    """The value of the exact form, with each root principal."""
    potential, values = reading.potential, embedding(reading.potential.field)
    internal = (*potential.coordinates, *potential.parameters)
    for own, name in zip(internal, (*reading.coordinates, *reading.parameters), strict=True):
        values[own] = point[name]
    for name, root in zip(potential.root_names, potential.roots, strict=True):
        above, below = approximate(root.above, values), approximate(root.below, values)
        values[name] = below * (above / below).root(root.index)
    return approximate(potential.numerator, values) / approximate(potential.denominator, values)


def refusal(text, **options):
    with pytest.raises(InputError) as error:
        read_any_potential(text, **options)
    return str(error.value)


@pytest.mark.parametrize(
    ("typed", "coordinates", "text"),
    [
        ("(A x^2 + B y^2)/2 + d x^2 y", "x y", "(A*x**2 + B*y**2)/2 + d*x**2*y"),
        (r"V = -\frac{k}{\sqrt{x^2+y^2}}", "x y", "-k/sqrt(x**2 + y**2)"),
        ("V[x_, y_] := x/y^(2/3) - Sqrt[x]", "x y", "x/y**(2/3) - sqrt(x)"),
        ("x² + √y + 0.5 xy^3 + x^1.5", "x y", "x**2 + sqrt(y) + 1/2*x*y**3 + x**(3/2)"),
        ("xyz - (x - z)", "x y z", "x*y*z - (x - z)"),
        ("x y z", "x y z", "x*y*z"),
        ("x^2 z + z^3", "x y z", "x**2*z + z**3"),
        ("(px^2 + pz^2)/2 + x^2 z + z^2", "x z", "x**2*z + z**2"),
        ("V(x,y,z) = x^4 + z x^2 y^2", "x y z", "x**4 + z*x**2*y**2"),
        ("V(u,v,w) = u v w", "u v w", "u*v*w"),
        ("V(x,y; z) = x^2 + z y", "x y", "x**2 + z*y"),
        ("H(q,p) = (p_1^2+p_2^2+p_3^2)/2 + q_1 q_2", "q1 q2 q3", "q1*q2"),
        ("H(x,y,px,py) = (px^2 + py^2 + x^2)/2 + y", "x y", "x**2/2 + y"),
        ("V(r) = z - k/r where r^2 = x^2 + z^2", "x y z", "z - k/sqrt(x**2 + z**2)"),
        ("(px^2 + py^2)/2 + V; V = x + a_1 y^3, a1 = 2", "x y", "x + 2*y**3"),
        (r"(p_\rho^2 + p_{z}^2)/2 + z/\rho^2 + z", "rho z", "z/rho**2 + z"),
        ("x^2 + x^4", "x y", "x**2 + x**4"),
        ("(px^2 + py^2)/2", "x y", "0"),
    ],
)
def test_coordinates_and_text(typed, coordinates, text):
    reading = read_any_potential(typed)
    assert isinstance(reading, GeneralReading)
    assert (reading.coordinates, reading.text) == (tuple(coordinates.split()), text)
    assert reading.potential.has_unit_masses
    assert read_general(text, variables=coordinates).potential == reading.potential


@pytest.mark.parametrize(
    ("typed", "masses"),
    [
        ("p_x^2/(2m) + p_y^2/(2m) + x^3", ("m", "m")),
        ("px^2/(2 m1) + py^2/(2 m2) + x^3", ("m1", "m2")),
        ("px^2 - py^2 + x^3", ("1/2", "-1/2")),
        ("(p1^2 + a p2^2)/2 + x^3", ("1", "1/a")),
        ("px^2/2 + (1/m + 1/M) py^2/2 + x^3", ("1", "M*m/(M + m)")),
    ],
)
def test_masses(typed, masses):
    reading = read_any_potential(f"Pair: {typed}")
    assert (reading.masses, reading.text, reading.label) == (masses, "x**3", "Pair")
    assert Hamiltonian.from_json(reading.potential.to_json()) == reading.potential


@pytest.mark.parametrize(
    ("typed", "indices"),
    [
        ("sqrt(x) + x^(1/3) + cbrt(8x)", [6]),
        ("sqrt(1/(x^2+y^2)) + sqrt((x^2+y^2)^3) + sqrt(2x^2+2y^2)", [2]),
        ("sqrt(x/y) + sqrt(y/x)", [2]),
        ("sqrt(sqrt(x)) + sqrt(x)", [4]),
        ("sqrt(x + sqrt(x^2+y^2))/sqrt(x^2+y^2)", [2, 2]),
        ("1/(1 + x^(1/3) + sqrt(y))", [3, 2]),
        ("sqrt(x^4) + sqrt(y)^2", []),
        ("sqrt(x + I y) + (x^2)^(1/3)", [2, 3]),
    ],
)
def test_roots_are_few_and_keep_their_value(typed, indices):
    reading = read_general(typed)
    assert [root.index for root in reading.potential.roots] == indices
    for x, y in [(2, 3), (-2, -3)][: 1 + ("sqrt(x)" not in typed and "sqrt(y)" not in typed)]:
        point = {"x": acb(x), "y": acb(y)}
        assert abs(value_at(reading, point) - value_of(reading.text, point)) < 1e-9


def random_formula(chance, depth):
    """A formula that is positive for positive names, and its value."""
    if depth == 0:
        name = chance.choice(["x", "y", "z", "x", "y", "a x", "2", "4 y"])
        values = {"x": fmpq(7, 5), "y": fmpq(2, 3), "z": fmpq(11, 4), "a x": fmpq(21, 5)}
        return f"({name})", acb((values | {"2": 2, "4 y": fmpq(8, 3)})[name])
    (left, u), (right, v) = (random_formula(chance, chance.randrange(depth)) for _ in range(2))
    p, q = chance.choice([(1, 2), (-1, 2), (3, 2), (2, 3), (-1, 3), (2, 1)])
    return chance.choice(
        [
            (f"({left} + {right})", u + v),
            (f"({left} {right})", u * v),
            (f"({left}/{right})", u / v),
            (f"({left}^({p}/{q}))", u.root(q) ** p),
            (f"({left} + {right}^({p}/{q}))", u + v.root(q) ** p),
        ]
    )


def test_random_formulas_keep_their_value():
    chance, accepted = random.Random(14), 0
    point = {"x": fmpq(7, 5), "y": fmpq(2, 3), "z": fmpq(11, 4), "a": 3}
    with ctx.workprec(300):
        point = {name: acb(value) for name, value in point.items()}
        for _ in range(150):
            (left, u), (right, v) = (random_formula(chance, 3) for _ in range(2))
            try:
                reading = read_general(f"-{left} - {right}", variables="x,y,z")
            except InputError as error:
                assert any(word in str(error) for word in ("limit", "simplifies", "alone"))
                continue
            accepted += 1
            potential = reading.potential
            assert abs(value_at(reading, point) + u + v) < 1e-30
            assert abs(value_of(reading.text, point) + u + v) < 1e-30
            assert potential.reduce(potential.numerator) == potential.numerator
            assert potential.numerator.gcd(potential.denominator).is_one()
            assert not any(potential.denominator.degrees()[: len(potential.roots)])
    assert accepted > 120


@pytest.mark.parametrize(
    "typed",
    ["x^2 y - y^3/3", "H = (px^2 + py^2)/2 + x^4 + a y^4", "x^4 + z x^2 y^2 + y^4", "r x^3 + y^3"],
)
def test_homogeneous_planar_potentials_keep_their_reading(typed):
    assert read_any_potential(typed) == read_potential(typed)


def test_z_is_a_parameter_only_where_that_is_said():
    typed = "x^4 + z x^2 y^2 + y^4"
    reading = read_any_potential(typed)
    assert "--vars x,y,z" in parameter_note(reading.coordinates, reading.parameters)
    assert parameter_note(("x", "y"), ("a",)) == ""
    assert read_any_potential(typed, variables="x,y,z").parameters == ()
    assert "is z a coordinate, or a parameter" in refusal(typed, family=False)
    assert read_any_potential("x y z", variables="x,y").parameters == ("z",)


def test_a_potential_whose_roots_cancel_is_homogeneous():
    assert read_any_potential("sqrt(x^2 + y^2)^4") == read_potential("(x^2 + y^2)^2")


def test_sympy():
    x, y, z, k = sympy.symbols("x y z k")
    reading = read_any_potential(-k / sympy.sqrt(x**2 + y**2 + z**2) + z)
    assert reading.potential == read_general("z - k/sqrt(x^2 + y^2 + z^2)").potential


@pytest.mark.parametrize(
    ("typed", "words"),
    [
        ("-1/r", "Write:\n  -1/sqrt(x^2 + y^2)"),
        ("z - 1/r^2", "z - 1/(x^2 + y^2 + z^2)"),
        ("x^2 - 1/r1", "does r1 stand for a distance"),
        ("p^2/2 + x^2 + y^3", "(px^2 + py^2)/2 + x^2 + y^3"),
        ("x^2 + y^3 + az^2", "a*z^2"),
        ("x^2 + y3", "x^2 + y^3"),
        ("x1^2 + x1 x2^2", "--vars x1,x2"),
        ("V(x,y,a) = x^2 + a y", "are all of x, y, a coordinates"),
        ("x + q1^2", "both x and q1"),
        ("sqrt(k) x + y^2", "give it a name"),
        ("sqrt(4x^2) + y", "sqrt(x^2) is ±x"),
        ("sqrt(x^2 + 2 x y + y^2) + y", "is ±(x + y)"),
        ("x + a, a = b, b = a", "defined by itself"),
        ("V = x^3, W = y^3", "one formula at a time"),
        ("x + a0, " + ", ".join(f"a{j} = a{j + 1} + a{j + 1}" for j in range(40)), "parts"),
        ("(v_x^2 + v_y^2)/2 + x^3", "kinetic energy"),
        ("X^2 + X Y^2", "--vars X,Y"),
        ("1/(sqrt(x y) - sqrt(x) sqrt(y))", "simplifies"),
        ("sqrt(x^2 + 2 I x y - y^2)", "simplifies"),
        ("1/(sqrt(x^2) - x)", "simplifies"),
        ("x^0.333 + y", "write 1/3"),
        ("px^2/2 + x^2 + y", "y has no momentum"),
        ("sqrt(1 + px^2 + py^2) + x", "not polynomial in the momenta"),
        ("(px^2 + py^2 + pz^2)/2 + q1^3", "none of the momenta"),
        ("1/(1 + sqrt(x) + sqrt(y) + sqrt(z) + sqrt(x+y) + sqrt(x+z) + sqrt(y+z))", "limit"),
    ],
)
def test_refusals(typed, words):
    assert words in refusal(typed)


@pytest.mark.parametrize(
    "typed", ["x^2 + y^3", "1/sqrt(x^2 + y^2)", "x^3 + y^3 + z^3", "px py + x^3", "cos(x) y"]
)
def test_conditions_points_to_classify(typed):
    with pytest.raises(InputError) as error:
        read_potential(typed)
    assert f'darboux classify "{typed}"' in str(error.value)


def test_options():
    assert "two or more" in refusal("u^2 + u", variables="u")
    assert "leave it out" in refusal("x^2 + y", degree=2)
    assert "not the degree 2" in refusal("x^3 + y^3", degree=2)
    assert read_any_potential("0", variables="u,v,w").potential.dimension == 3
