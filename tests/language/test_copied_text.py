"""Text as it arrives from a PDF, from Wikipedia and from the source of a program."""

import re

import pytest

from darboux.tasks.errors import InputError
from darboux.tasks.language.equations import read_equations
from darboux.tasks.language.general import read_hamiltonian
from darboux.tasks.language.reading import read_potential

FIRST = "y'' = 6 y^2 + x"
OSCILLATOR = "x' = y; y' = -x^3"


def system(text, *options):
    return read_equations([text], *options).equations


def potential(text):
    return read_potential(text).text


def offered(read, text):
    with pytest.raises(InputError) as refusal:
        read(text)
    return [line.strip() for line in re.findall(r"\n(?:Write|or):\n(.*)", str(refusal.value))]


@pytest.mark.parametrize(
    ("copied", "typed"),
    [
        ("d2y/dx2 = 6y^2 + x", FIRST),
        ("d^2 y / d x^2 = 6y^2 + x", FIRST),
        ("𝑑²𝑦/𝑑𝑥² = 6𝑦² + 𝑥", FIRST),
        ("y ′′ = 6y^2 + x", FIRST),
        ("I. y'' = 6y^2 + x", FIRST),
        ("32.2.1 y'' = 6y^2 + x", FIRST),
        ("(a)  y'' = 6y^2 + x", FIRST),
        ("y'' = 6y^2 + x   (a)", FIRST),
        ("y'' = 6y^2 + x  (see above)", FIRST),
        ("y'' = 6y^2 + x  (Eq. 3)", FIRST),
        (r"\dv[2]{y}{x} = 6y^2 + x", FIRST),
        ("diff(y, 2) == 6*y^2 + x", FIRST),
        ("(y'')[x] == 6 y[x]^2 + x", FIRST),
        (r"(y^\[Prime]\[Prime])[x] == 6 y[x]^2 + x", FIRST),
        (r"{y''}(x) = 6 \mathit{y}(x)^2 + x", FIRST),
        (r"\begin{split} y'' = {} & 6y^2 \\ & + x \end{split}", FIRST),
        ("˙x = y, y˙ = −x³", OSCILLATOR),
        ("x' = y and y' = -x^3", OSCILLATOR),
        (r"x' = y \text{ and } y' = -x^3", OSCILLATOR),
        ("x' = y  % velocity\ny' = -x^3  % force", OSCILLATOR),
        (
            r"{\displaystyle {\begin{aligned}{\dot {x}}(t)&=y(t),\\[6pt]"
            r"{\dot {y}}(t)&=-{x}(t)^{3}.\end{aligned}}}",
            OSCILLATOR,
        ),
        (r"m{\ddot {x}}(t) = x(t)^2", "m x'' = x^2"),
        ("ż = z²", "z' = z^2"),
        (r"\dot x = p_x, \dot p_x = -x^3", "x' = p_x; p_x' = -x^3"),
        (r"\dot v = v^2 + I_{\rm ext} + I_{\text{ext}}", "v' = v^2 + 2 I_ext"),
        ("Subscript[x, 1]'[t] == Subscript[x, 1][t]^2", "x_1' = x_1^2"),
        ("y' = (1 + I) y^2", "y' = (1 + i) y^2"),
        ("(a) x'' + (b) x = 0", "a x'' + b x = 0"),
    ],
)
def test_a_copied_equation_is_the_typed_one(copied, typed):
    assert system(copied) == system(typed)


@pytest.mark.parametrize(
    ("copied", "readings"),
    [
        ("y′′ = 6y2 + x", [FIRST]),
        ("y' = y^2 + ax2", ["y' = y^2 + a x^2"]),
        ("y'' = y′2", ["y'' = (y')^2"]),
        ("(i) y' = y^2", ["y' = y^2", "i y' = y^2"]),
        ("2.5  y' = y^2", ["y' = y^2", "5/2 y' = y^2"]),
        ("y' = y^2 (KdV)", ["y' = y^2", "y' = KdV*y^2"]),
        ("y' = y^2 (logistic)", ["y' = y^2", "y' = logistic*y^2"]),
        ("v' = v + I", ["v' = v + I_0", "v' = v + i"]),
        ("v' = (-v + I)/a", ["v' = (-v + I_0)/a", "v' = (-v + i)/a"]),
        ("v' = v^2 + I", ["v' = v^2 + I_0", "v' = v^2 + i"]),
        ("(y')(x) = y^2", ["y' = y^2", "x y' = y^2"]),
        (r"\left(\frac{dy}{dx}\right)(x) = y^2", ["y' = y^2", "x y' = y^2"]),
        (r"y' = \frac{1}{y}(x)", ["y' = 1/y", "y' = x/y"]),
        ("y'' = 2/x y'", ["x y'' = 2 y'", "y'' = 2/(x y')"]),
    ],
)
def test_an_equation_with_two_readings_is_refused_with_lines_that_work(copied, readings):
    lines = offered(system, copied)[: len(readings)]
    assert list(map(system, lines)) == list(map(system, readings))


@pytest.mark.parametrize(
    ("text", "name"),
    [("x'' + sinx = 0", "sinx"), ("x'' = x^3 + cost", "cost"), ("x' = x2", "x2")],
)
def test_a_likely_slip_is_a_parameter_only_if_it_is_declared(text, name):
    with pytest.raises(InputError, match=f"--parameters {name}"):
        system(text)
    assert read_equations([text], [name]).parameters == (name,)


def test_a_series_of_constants_has_lost_no_superscript():
    assert read_equations(["x' = (x - x1)(x - x2)"]).parameters == ("x1", "x2")
    assert potential("x2 x^3 + y^3") == "x2*x**3 + y**3"


def test_a_lost_superscript_in_a_hamiltonian_is_refused():
    with pytest.raises(InputError, match="lost a superscript"):
        read_hamiltonian("x^2 y - y3/3", True)


def test_a_capital_may_be_the_independent_variable():
    assert offered(system, "Y'' = 6Y^2 + X")[0].endswith("--independent X")
    assert read_equations(["N' = N (1 - N/T)"]).parameters == ("T",)


@pytest.mark.parametrize(
    "text", ["dx = y\ndy = -x^3", "D(x) ~ y, D(y) ~ -x^3", "Dx = y; Dy = -x^3"]
)
def test_the_source_of_a_program_is_read_as_with_primes(text):
    assert read_equations([text]).equations == ["x' = y", "y' = -x**3"]


@pytest.mark.parametrize(
    "copied",
    [
        r"{\displaystyle V(x,y)=x^{2}y-{\frac {y^{3}}{3}}.}",
        r"x^2 y - {1 \over 3} y^3",
        "V = @(x,y) x.^2.*y - y.^3/3;",
        "V = lambda x, y: x**2*y - y**3/3",
        "V(x, y) = x^2*y - 1//3*y^3",
        r"x^2*y + %i \imath y^3/3",
        "`x^2 y - y^3/3`",
    ],
)
def test_a_copied_potential_is_the_typed_one(copied):
    assert potential(copied) == "x**2*y - 1/3*y**3"


def test_an_exponent_may_come_before_the_index():
    assert potential(r"V(\mathbf{q}) = q^2_1 q_2 + q^{3}_{2}") == "q1**2*q2 + q2**3"


@pytest.mark.parametrize(
    ("copied", "typed"),
    [
        ("V = x2y − y3/3", "x^2 y - y^3/3"),
        ("2V = x^3 + y^3", "x^3/2 + y^3/2"),
        ("x^3 + 2im*y^3", "x^3 + 2 i y^3"),
        ("x^3 + 1.5f0*y^3", "x^3 + 3/2 y^3"),
        ("x^3 + 1.5 x 10^-3 y^3", "x^3 + 3/2000 y^3"),
        ("x^3 + y^3 (SK)", "x^3 + y^3"),
    ],
)
def test_the_first_line_offered_for_a_potential_is_the_likely_one(copied, typed):
    assert potential(offered(potential, copied)[0]) == potential(typed)


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("Re (x + i y)^3", "function Re"),
        ("x^3 + y^3 is integrable", "is a word"),
        ("x**3 + 7//2*y**3", "rounds down"),
        ("x^3 + a/1//2*y^3", "brackets"),
    ],
)
def test_what_would_be_misread_is_refused_with_its_cause(text, cause):
    with pytest.raises(InputError, match=cause):
        potential(text)
