import pytest
import sympy
from hypothesis import example, given, settings
from hypothesis import strategies as st

from darboux.tasks.errors import InputError
from darboux.tasks.language.equations import read_equations
from darboux.tasks.language.first_order import Purpose
from darboux.tasks.language.general import read_hamiltonian

from support.questions import question


@pytest.mark.parametrize(
    "equations",
    [
        ["x' = y", "y' = -x - 3x^2"],
        ["x′ = y; y′ = −x − 3x²"],
        ["dx/dt = y, dy/dt = -x - 3*x**2"],
        ["dx/ds = y\ndy/ds = -x (1 + 3x)"],
        ["ẋ = y", "ẏ + x + 3x² = 0"],
        [r"\dot{x} = y", r"\frac{dy}{dt} &= -x - 3x^{2}"],
        ["x'(t) == y(t)", "2 y'(t) == -2 x(t) - 6 x(t)^2"],
        ["dx(t)/dt = y(t)", "y' = -x - 3x^2"],
        [{"x": "y", "y": "-x - 3x^2"}],
    ],
)
def test_the_spellings_of_one_system(equations):
    assert read_equations(equations).equations == ["x' = y", "y' = -3*x**2 - x"]


@pytest.mark.parametrize(
    "equation",
    [
        "x'' = -x - a x'",
        "x″ + a x′ + x = 0",
        "d^2x/dt^2 = -x - a dx/dt",
        "d²x/dt² = -x - a ẋ",
        r"\ddot x = -x - a \dot x",
    ],
)
def test_a_second_order_equation_gains_a_velocity(equation):
    assert read_equations([equation]).equations == ["x' = x_dot", "x_dot' = -x - a*x_dot"]


def test_sympy_equations_and_mappings():
    t, a, u, v = sympy.symbols("t a u v")
    x = sympy.Function("x")(t)
    assert read_equations([sympy.Eq(x.diff(t, 2), -a * x)]).equations == [
        "x' = x_dot",
        "x_dot' = -a*x",
    ]
    assert read_equations([{u: v, v: sympy.sqrt(u)}]).equations == ["u' = v", "v' = u**(1/2)"]


@pytest.mark.parametrize(
    ("equations", "understood"),
    [
        (["S' = -b S I", "I' = b S I"], ["S' = -b*S*I", "I' = b*S*I"]),
        (["i' = I i"], ["i' = I*i"]),
        (["I' = sqrt(-1) I"], ["I' = sqrt(-1)*I"]),
        (["x' = xy", "y' = x^(1/2) + x^(-1/3)"], ["x' = x*y", "y' = x**(1/2) + x**(-1/3)"]),
        (
            ["x' = sqrt(4 x y^3)", "y' = 1/(m x)"],
            ["x' = 2*x**(1/2)*y**(3/2)", "y' = (1/m)*x**(-1)"],
        ),
        (["q_1' = q₂", "q2' = q1"], ["q_1' = q2", "q2' = q_1"]),
        (["t' = 1", "x' = t x"], ["t' = 1", "x' = t*x"]),
        (["m x' = x/(1 + sqrt(2))"], ["x' = ((sqrt(2) - 1)/m)*x"]),
    ],
)
def test_names_and_exponents(equations, understood):
    assert read_equations(equations).equations == understood


@pytest.mark.parametrize(
    "equation",
    [
        "dy/dx = (x + y^2)/(x y)",
        "x y dy - (x + y^2) dx = 0",
        "x y dy = (x + y^2) dx",
        "x y dy/dx = x + y^2",
    ],
)
def test_an_equation_in_the_plane_is_a_polynomial_field(equation):
    assert read_equations([equation], purpose=Purpose.TRAJECTORIES).equations == [
        "x' = x*y",
        "y' = y**2 + x",
    ]


def test_hamiltonians_and_potentials():
    expected = ["q1' = p1", "q2' = p2", "p1' = -2*q1*q2", "p2' = -q1**2"]
    assert read_hamiltonian("H = (p1^2 + p2^2)/2 + q1^2 q2", False).equations == expected
    assert read_hamiltonian("q1^2 q2", True).equations == expected
    assert read_hamiltonian("p^2 q^(1/2)", False).equations == [
        "q' = 2*q**(1/2)*p",
        "p' = -1/2*q**(-1/2)*p**2",
    ]
    assert read_hamiltonian("x y z", True).variables == ("x", "y", "z", "px", "py", "pz")
    assert read_hamiltonian("u^3", True, "u").equations == ["u' = pu", "pu' = -3*u**2"]


def test_a_declared_parameter_may_have_any_name():
    assert read_equations(["x' = t y x"], "t,y").parameters == ("t", "y")


@pytest.mark.parametrize(
    ("method", "equations", "options", "message"),
    [
        ("painleve", [], {}, "an equation is missing"),
        ("painleve", ["x' = y"], {}, "the equation for y is missing"),
        ("painleve", ["x' = p", "y' = q", "p' = x y"], {}, "the equation for q is missing"),
        ("painleve", ["u1' = u2", "u2' = u1 u3"], {}, "the equation for u3 is missing"),
        ("painleve", ["u'' = v'"], {}, "the equation for v is missing"),
        ("painleve", ["x'(t) = f(t) x(t)"], {}, "f is a function of t"),
        ("painleve", ["x'' = x_dot"], {}, "x_dot is needed for a derivative"),
        ("painleve", ["x' = log(t)"], {}, "the function log"),
        ("painleve", ["x' = y", "y' = x' +* 2"], {}, r"position 10\)\n  y' = x' \+\* 2"),
        ("painleve", ["x' = 1/(1 + x)"], {}, "outside the method's class"),
        ("painleve", ["x' = sqrt(1 + x)"], {}, "sums of monomials"),
        ("painleve", ["x' = sin(x^2)"], {}, "not linear"),
        ("painleve", ["x' = x^a"], {}, "exponent must be a rational"),
        ("painleve", ["x' = x", "x' = 1"], {}, "x has two equations"),
        ("painleve", ["x'^2 = x"], {}, "cannot be solved"),
        ("painleve", ["x' + y' = x", "y' = 1"], {}, "cannot be solved"),
        ("painleve", ["x^2"], {}, "has no '='"),
        ("painleve", ["x = 1"], {}, "holds no derivative"),
        ("painleve", ["x' = "], {}, "empty"),
        ("painleve", ["x' = 0,5 x"], {}, "decimals with a point"),
        ("painleve", ["dx/dt = y", "dy/ds = x"], {}, "with respect to s and t"),
        ("painleve", ["I' = i I"], {}, "sqrt"),
        ("painleve", ["x' = x^1001"], {}, "limit of 1,000"),
        ("painleve", ["x' = x"], {"order": "-1"}, "the order must be"),
        ("painleve", ["x' = x"], {"potential": "x^3"}, "only one of"),
        ("integrals", [], {"potential": "px^2 + x^3"}, "px is a momentum"),
        ("integrals", [], {"hamiltonian": "x^3"}, "holds no momentum"),
        ("painleve", [], {"potential": "1/(x^2 + y^2)"}, "outside the method's class"),
        ("integrals", ["x' = x"], {"weight": "0"}, "the weight must be"),
        ("integrals", ["x' = x"], {"weights": "1,2"}, "one number for each"),
        ("integrals", ["x' = x"], {"method": "svd"}, "auto, series, direct"),
        ("rational-integral", ["x' = 1/y", "y' = x"], {}, "must be a polynomial"),
        ("rational-integral", ["dy/dx = sqrt(x)"], {}, "must be a polynomial"),
        ("rational-integral", ["sqrt(x) dx + y dy = 0"], {}, "must be a polynomial"),
        ("integrals", ["sqrt(x) dx + y dy = 0"], {}, "(?s)as dy/dx.*must be a polynomial"),
        ("rational-integral", ["x dx + y = 0"], {}, "one of them in each term"),
        ("rational-integral", ["dy/dx = x"], {"degree": 500}, "limit of 10,000"),
        ("lagutinski", ["x' = x/a"], {"order": 2}, "multiply all of them"),
        ("lagutinski", ["x' = x"], {"order": 0}, "the order must be"),
    ],
)
def test_bad_input_is_refused_with_its_cause(method, equations, options, message):
    with pytest.raises(InputError, match=message):
        question(method, *equations, **options)


WORDS = (
    r"x y t a I 0 2 1/3 ' '' ′ ẋ dx dy /dt /dx = + - * / ^ ( ) (t) sqrt( ; , \dot \frac { }".split()
)


@settings(max_examples=600)
@given(
    st.sampled_from(["", "x' = ", "dy/dx = ", "x dx = "]),
    st.lists(st.sampled_from([*WORDS, " "]), max_size=7),
    st.sampled_from([Purpose.INTEGRALS, Purpose.TRAJECTORIES]),
)
@example("x' = ", [r"\frac.5"], Purpose.INTEGRALS)
def test_any_equation_is_refused_or_reads_back_as_itself(start, words, purpose):
    try:
        reading = read_equations([start + "".join(words)], purpose=purpose)
    except InputError:
        return
    assert read_equations(reading.equations, reading.parameters).equations == reading.equations


def test_the_argument_of_a_derivative_is_the_time():
    assert read_equations(["u''(z) = u(z)^2"]).equations == ["u' = u_dot", "u_dot' = u**2"]
    assert read_equations(["y'(x) = y(x)/x"], purpose=Purpose.TRAJECTORIES).equations == [
        "x' = x",
        "y' = y",
    ]


@pytest.mark.parametrize(
    ("equations", "cause"),
    [
        ("dx/dt^2 = x^2", "same order above and below"),
        ("d^2x/dt^3 = x^2", "same order above and below"),
        ("x'(2) = x", "a value at a point"),
        ("x'(y) = 1; y' = x", "has an equation itself"),
        ("y'(x) = a(x) y", "a is a function"),
        ("α' = alpha^2", "is alpha the variable α"),
        ("u' = p_u; pu' = u", "is p_u the variable pu"),
    ],
)
def test_what_could_be_misread_is_refused(equations, cause):
    with pytest.raises(InputError, match=cause):
        read_equations([equations], purpose=Purpose.TRAJECTORIES)


def test_a_momentum_may_have_a_subscript():
    reading = read_hamiltonian("px^2 + p_y^2 + x y", False)
    assert (reading.variables, reading.parameters) == (("x", "y", "px", "p_y"), ())


@pytest.mark.parametrize(
    ("hamiltonian", "cause"),
    [("px^2 + p2^2 + x y", "p2 is none of the momenta"), ("px^2 + p^2 + x^3", "does p belong")],
)
def test_a_stray_momentum_is_refused(hamiltonian, cause):
    with pytest.raises(InputError, match=cause):
        read_hamiltonian(hamiltonian, False)


def test_a_potential_takes_declared_parameters():
    asked = question("painleve", potential="t x^4 + z x^2", parameters="t,z")
    assert (asked.variables, asked.parameters) == (["x", "px"], ["t", "z"])


def test_a_jacobi_matrix_may_divide_by_the_generator_of_its_field():
    def matrix(entry):
        rows = f"[[{entry},0,0],[0,1,0],[0,0,0]]"
        return question("jacobi", matrix=rows, field="a^2 - 2").matrix

    assert matrix("1/a") == matrix("a/2")
    with pytest.raises(InputError, match="division by zero"):
        matrix("1/(a^2 - 2)")
