"""Linear equations as people write them. SymPy and mpmath say what each one means."""

import random
import subprocess
import sys

import mpmath
import pytest
import sympy

from darboux.tasks.algebra.formulas import formula, radical_names
from darboux.tasks.errors import InputError
from darboux.tasks.language.elementary import ElementaryEvaluator
from darboux.tasks.language.linear_equations import read_linear
from darboux.tasks.language.vocabulary import Vocabulary
from darboux.tasks.language.written import tree_of

NAMES = {name: sympy.Symbol(name) for name in ("E", "N", "S", "Q", "gamma", "beta")}


def parsed(text):
    return sympy.sympify(text, NAMES)


def in_names(reading, p, variable="Z"):
    equation = reading.equation
    names = dict(zip(equation.parameters, reading.typed.parameters, strict=True))
    return parsed(formula(p, names | radical_names(equation.field) | {"x0": variable}))


def assert_same_equation(reading, coefficients, seed=0):
    """At a random point, the typed coefficients are those given up to a factor, and the chain rule
    takes them to the matrix in z."""
    typed, chance = reading.typed, random.Random(seed)
    x, z = sympy.symbols([typed.independent, "Z"])
    value = parsed(typed.change.value) if typed.change else x
    stated = parsed(typed.change.derivative) if typed.change else sympy.Integer(1)
    symbols = [x, *map(parsed, typed.parameters)]
    point = [mpmath.mpc(chance.uniform(0.2, 1.8), chance.uniform(0.01, 0.1))]
    point += [mpmath.mpc(chance.uniform(-2, 2), chance.uniform(-2, 2)) for _ in typed.parameters]

    def at(*expressions):
        return list(map(mpmath.mpc, sympy.lambdify(symbols, expressions, "mpmath")(*point)))

    with mpmath.workdps(60):
        ours, given = at(*map(parsed, typed.coefficients)), at(*map(parsed, coefficients))
        function = sympy.lambdify(symbols, value, "mpmath")
        z0, rate, bend = mpmath.diffs(lambda u: function(u, *point[1:]), point[0], 2)
        entries = (*reading.equation.numerators, reading.equation.denominator)
        polynomials = [in_names(reading, p) for p in entries]
        *above, below = sympy.lambdify([z, *symbols[1:]], polynomials, "mpmath")(z0, *point[1:])
        if typed.form == "scalar":
            ours, given = ([c / row[0] for c in row] for row in (ours, given))
            matrix = [0, 1, -given[2] / rate**2, -(bend + given[1] * rate) / rate**2]
        else:
            rows = given if typed.form == "system" else [given[1], given[0], -given[2], 0]
            matrix = [c / rate for c in rows]
        found = [*ours, *at(stated), *(p / mpmath.mpc(below) for p in above)]
        for a, b in zip(found, [*given, rate, *matrix], strict=True):
            assert abs(a - b) <= 1e-25 * (1 + abs(b))


LEGENDRE = ["1 - x**2", "-2*x", "n*(n + 1)"]
OSCILLATOR = ["-1", "0", "x**2 - E"]


@pytest.mark.parametrize(
    ("text", "coefficients"),
    [
        ("y'' = (x^6 - a*x^2 - E)*y", ["1", "0", "-x**6 + a*x**2 + E"]),
        ("x^2y''+xy'+(x^2-n^2)y=0", ["x**2", "x", "x**2 - n**2"]),
        ("y'' + 2/x y' + k^2 y", ["x", "2", "k**2*x"]),
        ("x(1-x) w'' + c(1-x) w' = a b w", ["x*(1 - x)", "c*(1 - x)", "-a*b"]),
        ("((1 - x^2) y')' + n (n + 1) y = 0", LEGENDRE),
        ("d/dx((1 - x^2) dy/dx) + n(n + 1) y = 0", LEGENDRE),
        ("d((1 - x^2) y')/dx = -n(n + 1) y", LEGENDRE),
        (r"\frac{d}{dx}\left[(1-x^2)\frac{dP}{dx}\right] + n(n+1)P = 0", LEGENDRE),
        ("diff((1-x^2)*diff(y(x),x),x) + n*(n+1)*y(x) = 0", LEGENDRE),
        ("D[(1-x^2) y'[x], x] + n (n+1) y[x] == 0", LEGENDRE),
        ("((1-x**2)*y(x).diff(x)).diff(x) + n*(n+1)*y(x)", LEGENDRE),
        ("(p y')' + q y = 0 where p = 1 - x^2, q = n (n + 1)", LEGENDRE),
        ("-psi'' + V(x) psi = E psi, where V(x) = x^2", OSCILLATOR),
        ("(-d^2/dx^2 + x^2) psi = E psi", OSCILLATOR),
        ("(-d/dx + x)(d/dx + x) psi = (E - 1) psi", OSCILLATOR),
        ("-u''/u + x^2 = E", OSCILLATOR),
        ("1/r^2 d/dr(r^2 dR/dr) + k^2 R = 0", ["r", "2", "k**2*r"]),
        ("(x y)'' = a x y", ["x", "2", "-a*x"]),
        ("(y/(1 + x^2))' = y''", ["-1", "1/(1 + x**2)", "-2*x/(1 + x**2)**2"]),
        ("L I'' + R I' + I/C = 0", ["L", "R", "1/C"]),
        ("y'' + y^2 = (y + x)^2 - x^2", ["1", "0", "-2*x"]),
        ("x v' + v^2 = a x - v", ["a", "-1/x", "-1/x"]),
        ("u' = v; t v' = a u - v", ["0", "1", "a/t", "-1/t"]),
        ("du/dx + dv/dx = v, du/dx - dv/dx = x u", ["x/2", "1/2", "-x/2", "1/2"]),
    ],
)
def test_rational_coefficients_are_kept(text, coefficients):
    reading = read_linear([text])
    assert reading.typed.change is None
    assert_same_equation(reading, coefficients)


@pytest.mark.parametrize(
    ("text", "potential", "variable"),
    [
        ("(a - b cos x)", "a - b*cos(x)", "cos(x)"),
        ("(a - 2 q Cos[2 x])", "a - 2*q*cos(2*x)", "cos(2*x)"),
        (r"\omega^2 (1 + h\cos\gamma t)", "omega**2*(1 + h*cos(gamma*t))", "cos(gamma*t)"),
        (r"\sin^{2}{\left(x \right)}", "sin(x)**2", "cos(x)"),
        (r"(\sin\frac{x}{2} + \cos x)", "sin(x/2) + cos(x)", "sin(x/2)"),
        ("(cos 2x + cos 3x)", "cos(2*x) + cos(3*x)", "cos(x)"),
        ("(tan x + sec²x)", "tan(x) + sec(x)**2", "tan(x)"),
        ("(sin x + csc x + cot x)", "sin(x) + csc(x) + cot(x)", "tan(x/2)"),
        ("(exp(I x) + sin x)", "exp(I*x) + sin(x)", "exp(I*x)"),
        ("(exp(I x) + exp(-I x))", "2*cos(x)", "cos(x)"),
        ("sin(I x)", "I*sinh(x)", "sinh(x)"),
        (r"(E + l(l+1) \operatorname{sech}^2 x)", "E + l*(l + 1)/cosh(x)**2", "tanh(x)"),
        ("(a + b cosh 2x)", "a + b*cosh(2*x)", "cosh(2*x)"),
        ("(coth x + csch x)", "coth(x) + csch(x)", "exp(x)"),
        ("D(1 - e^{-a(x - b)})^2", "D*(1 - exp(-a*(x - b)))**2", "exp(-a*(x - b))"),
        ("(A E^(-2 a x) - B %e^(-a x))", "A*exp(-2*a*x) - B*exp(-a*x)", "exp(-a*x)"),
        ("ln x/x^2", "log(x)/x**2", "log(x)"),
        ("cos(a log(x))/x^2", "cos(a*log(x))/x**2", None),
        ("x^n", "x**n", "x**(n + 2)"),
        ("(x^(2n + 1) + x^(n - 1/2))", "x**(2*n + 1) + x**(n - 1/2)", "x**(n + 3/2)"),
        ("(sqrt(x) + x^(1/3) + sqrt(2 x^3))", "sqrt(x) + x**(1/3) + sqrt(2*x**3)", "x**(1/6)"),
        ("sqrt((x - 1)^3)", "sqrt((x - 1)**3)", None),
        ("sqrt((1 + x)/(1 - x))", "sqrt((1 + x)/(1 - x))", "sqrt((1 + x)/(1 - x))"),
        ("(x^2 (x - 1))^(1/3)", "(x**2*(x - 1))**(1/3)", None),
        ("(x + sqrt(x^2 + a))", "x + sqrt(x**2 + a)", "x + sqrt(x**2 + a)"),
        ("(x + sqrt(a^2 - x^2))", "x + sqrt(a**2 - x**2)", "sqrt(a**2 - x**2)/(a + x)"),
        ("(x + sqrt(2 - x^2))", "x + sqrt(2 - x**2)", "(sqrt(2) + sqrt(2 - x**2))/x"),
        ("(x + sqrt(a - x^2))", "x + sqrt(a - x**2)", None),
        ("(sqrt(x) + sqrt(x + a))", "sqrt(x) + sqrt(x + a)", "sqrt(x) + sqrt(x + a)"),
        ("sqrt(1 + exp(x))", "sqrt(1 + exp(x))", "sqrt(1 + exp(x))"),
        ("sqrt(1 + sqrt(x))", "sqrt(1 + sqrt(x))", "sqrt(1 + sqrt(x))"),
        ("sqrt(1 + sin x)", "sqrt(1 + sin(x))", "sqrt(1 + sin(x))"),
        ("x sqrt(x^3 + 1)", "x*sqrt(x**3 + 1)", "sqrt(x**3 + 1)"),
    ],
)
def test_the_variable_is_the_one_that_a_physicist_takes(text, potential, variable):
    reading = read_linear([f"y'' + {text} y = 0"])
    assert_same_equation(reading, ["1", "0", potential])
    assert (
        not variable or sympy.simplify(parsed(reading.typed.change.value) - parsed(variable)) == 0
    )


def test_legendres_equation_in_the_angle_becomes_the_usual_one():
    reading = read_linear(
        [
            r"\frac{1}{\sin\theta}\frac{d}{d\theta}\left(\sin\theta\frac{d\Theta}{d\theta}\right)"
            r" + \left[l(l+1) - \frac{m^2}{\sin^2\theta}\right]\Theta = 0"
        ]
    )
    assert (reading.typed.change.symbol, reading.typed.change.value) == ("z", "cos(theta)")
    _, a, c, b = (in_names(reading, p) for p in reading.equation.numerators)
    assert sympy.cancel(-b / a - parsed("-2*Z/(1 - Z**2)")) == 0
    assert sympy.cancel(-c / a - parsed("(l*(l + 1) - m**2/(1 - Z**2))/(1 - Z**2)")) == 0
    assert read_linear(["y'' + cot(theta) y' + y = 0"]).typed.independent == "theta"


HIDDEN = "cos(x) sin(2*x) tan(x/2) tanh(w*x) exp(-w*x) exp(x**2) log(x) x**w sqrt(x+w) x**(1/3)"
HIDDEN += " x+sqrt(x**2+1) sqrt(1+exp(x)) x*exp(x) x+sin(x) sin(log(x)) exp(sqrt(x)) exp(exp(x))"


@pytest.mark.parametrize("form", ["scalar", "riccati", "system"])
@pytest.mark.parametrize("hidden", HIDDEN.split())
def test_a_rational_equation_is_found_behind_a_change_of_variable(hidden, form):
    chance, x, z = random.Random(hidden + form), sympy.Symbol("x"), parsed(hidden)
    p, q, r, s = (
        (chance.randint(1, 5) * z + chance.choice([1, -2, sympy.Symbol("a")]))
        / chance.choice([1, z, z + 3])
        for _ in range(4)
    )
    rate = z.diff(x)
    if form == "scalar":
        coefficients = [1, p * rate - rate.diff(x) / rate, q * rate**2]
        text = "({})*y'' + ({})*y' + ({})*y = 0"
    elif form == "riccati":
        coefficients, text = [p * rate, q * rate, r * rate], "v' = ({}) + ({})*v + ({})*v^2"
    else:
        coefficients = [p * rate, q * rate, r * rate, s * rate]
        text = "u' = ({})*u + ({})*v; v' = ({})*u + ({})*v"
    reading = read_linear([text.format(*coefficients)], independent="x")
    assert reading.typed.form == form
    assert_same_equation(reading, list(map(str, coefficients)), chance.random())


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("y'' = (x^2 - a) y", []),
        ("x'' + cos(w t) x = 0", ["w"]),
        ("y'' + (x + sqrt(x^2 + a)) y = 0", ["a"]),
        ("y'' + (x + sqrt(x^2 + b x + c)) y = 0", ["b**2 - 4*c"]),
        ("y'' + (sqrt(x + a) + sqrt(x + b)) y = 0", ["a - b"]),
        ("y'' + sqrt((x + a)/(x + 1)) y = 0", ["a - 1"]),
        ("y'' + sqrt(1 + a exp(x)) y = 0", ["a"]),
        ("y'' = x^n y", ["n + 2"]),
        ("y'' = (a^2 - 1)/(a - 1) y", ["a - 1"]),
        ("a x y'' + a y = 0", ["a"]),
        ("(y' + y + 1/a)' + y = 0", ["a"]),
        ("y'' + y + y^2/a = y^2/a", ["a"]),
        ("a u' = 0; v' = u", ["a"]),
        ("(exp(a x) - 1) (y'' + y) = 0", ["a"]),
        ("exp(a x) (y'' + y) = 0", []),
        ("(sqrt(x^2 + a) - x) (y'' + y) = 0", ["a"]),
        ("(a x + b) (y'' + y) = 0", ["a"]),
        ("y'' + y/(a + b cos x) = 0", []),  # at a = b = 0 the denominator in z vanishes too
    ],
)
def test_the_parameters_at_which_the_equation_is_another_are_named(text, expected):
    reading = read_linear([text])
    assert {in_names(reading, p) for p in reading.equation.divisors} == set(map(parsed, expected))


@pytest.mark.parametrize("a", ["1", "a"])
def test_a_common_factor_over_the_field_is_cancelled(a):
    reading = read_linear([f"(x^2 - 2*{a}^2) y'' + (x - sqrt(2)*{a}) y = 0"])
    assert in_names(reading, reading.equation.denominator) == parsed(f"Z + sqrt(2)*{a}")
    assert_same_equation(reading, [f"x + sqrt(2)*{a}", "0", "1"])


def test_sympys_objects_are_read():
    x, n = sympy.symbols("x n")
    y, v = (sympy.Function(name)(x) for name in "yv")
    legendre = sympy.Derivative(sympy.sin(x) * y.diff(x), x) + n * sympy.sin(x) * y
    assert_same_equation(read_linear([legendre]), ["sin(x)", "cos(x)", "n*sin(x)"])
    system = [sympy.Eq(y.diff(x), v), sympy.Eq(v.diff(x), sympy.sech(x) ** 2 * y)]
    assert_same_equation(read_linear(system), ["0", "1", "sech(x)**2", "0"])
    with pytest.raises(InputError, match="besselj is not allowed"):
        read_linear([y.diff(x, 2) + sympy.besselj(0, x) * y])


def test_the_new_variable_has_a_name_of_its_own():
    assert read_linear(["w'' + cos(z) w = 0"]).typed.change.symbol == "u"


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("y'' = y^2", "not linear: it has a term in y^2"),
        ("y'' + sin(y) = 0", "not linear: it holds sin of an unknown"),
        ("y'' = 1/(1 + y)", "divides by a sum"),
        ("y'' + y = x", "not homogeneous"),
        ("y''' + y = 0", "of order 3"),
        ("y' = x y", "linear and of order one"),
        ("y'' = y''", "cancel"),
        ("y'' + y(x - 1) = 0", "delayed"),
        ("y'' + V(x) y = 0", "V is a function of x"),
        ("y'' + k^2(x) y = 0", "k is a function of x"),
        ("y'' + f(x + 1) y = 0", "f is a function of x"),
        ("y'' + sn^2 x y = 0", "is sn a function"),
        ("y'' + arctan(x) y = 0", "arctan is not allowed"),
        ("y'' + pi^2 y = 0", "--parameters pi"),
        ("y'' + exp(1) x y = 0", "exp of a constant"),
        ("y'' + 2^x y = 0", "exp(k x)"),
        ("y'' + (e^2/x + e^{-x}) y = 0", "base of an exponential"),
        ("y'' + e^2x y = 0", "y'' + exp(2x) y = 0"),
        ("y'' + sinx y = 0", "y'' + sin(x) y = 0"),
        ("y'' + sin x/2 y = 0", "y'' + sin (x/2) y = 0"),
        ("y'' + sin^{-1} x y = 0", "inverse function"),
        ("d/dx (1 - x^2) dy/dx + y = 0", "does this derivative apply to the unknown"),
        ("y'' + (r^2 - a) y = 0", "--independent r"),
        ("y'' + cos(u) y = 0", "--independent u"),
        ("y'' + x sin(x) y = 0", "x and sin(x) together"),
        ("y'' + exp(x^2) y = 0", "x and exp(x**2) together"),
        ("y'' + (exp(x) + exp(sqrt(2) x)) y = 0", "exp(x) and exp(sqrt(2)*x) together"),
        ("y'' + (exp(x) + exp(x + a)) y = 0", "may vanish"),  # as it does at a = iπ
        ("y'' + sqrt(x^3 + x + 1) y = 0", "genus 1"),
        ("y'' + (sqrt(x) + sqrt(x + 1) + sqrt(x + 2)) y = 0", "genus 1"),
        ("y'' + (x + sqrt(x^5 + 1)) y = 0", "genus 2"),
        ("y'' + (x + sqrt(a x^2 + b)) y = 0", "as a square"),
        ("y'' + (x + sqrt(x^2)) y = 0", "this root simplifies"),
        ("y'' + (x + sqrt((x - sqrt(2))^2)) y = 0", "this root simplifies"),
        ("u'' = v; v'' = u", "not one problem"),
        ("u' + v' = u; u' + v' = v", "cannot be solved for the derivatives"),
        ("y'' + " + "(x " * 40 + "y" + ")'" * 40, "limit"),
        ("y'' + (cos(999 x) + sin(x))^99 y = 0", "limit"),
        ("y'' + (exp(x) + exp(x/1009)) y = 0", "limit"),
    ],
)
def test_anything_else_is_refused_with_its_cause(text, cause):
    with pytest.raises(InputError) as refusal:
        read_linear([text])
    assert cause in str(refusal.value)


def test_text_is_read_and_refused_without_sympy():
    script = """
import sys
from darboux.tasks.language.linear_equations import InputError, read_linear
read_linear(["y'' = cos(x) y"])
try:
    read_linear(["y'' = x cos(x) y"])
except InputError:
    sys.exit("sympy" in sys.modules)
sys.exit(1)
"""
    assert subprocess.run([sys.executable, "-c", script], check=False).returncode == 0


@pytest.mark.parametrize(
    "identity",
    [
        "cos(x - y) - cos(x)*cos(y) - sin(x)*sin(y)",
        "cos(x + y) + cos(x - y) - 2*cos(x)*cos(y)",
        "cos(a*x) - 1 + 2*sin(a*x/2)^2",
        "exp(x - y)*exp(y/3) - exp(x)/exp(2*y/3)",
        "exp(I*x) - cos(x) - I*sin(x) + cosh(y)^2 - sinh(y)^2 - 1",
    ],
)
def test_the_evaluator_knows_the_identities_in_several_coordinates(identity):
    trees = [tree_of(identity), tree_of(identity.replace(" - ", " + ", 1))]
    zero, other = ElementaryEvaluator(trees, Vocabulary(("x", "y"), ("a",))).values
    assert zero.numerator.is_zero() and not other.numerator.is_zero()
