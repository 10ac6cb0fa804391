import re
import shlex
from pathlib import Path

import pytest
import sympy

from darboux.campaigns.campaign_file import CampaignFile
from darboux.tasks.errors import InputError
from darboux.tasks.language.equations import read_equations
from darboux.tasks.language.first_order import Purpose

from support.questions import question

OSCILLATOR = ["x' = y", "y' = -3*x**2 - x"]


def understood(*equations, **options):
    return question("painleve", *equations, **options).equations


def advice(refused):
    return re.findall(r"^(?:Write|or):\n  (.*)$", str(refused.value), re.MULTILINE)


def run_as_in_a_shell(line, method):
    words = shlex.split(line)
    if words[0] == "darboux":
        method, words = words[1], words[2:]
    first = next((j for j, word in enumerate(words) if word.startswith("--")), len(words))
    options = {k[2:]: v for k, v in zip(words[first::2], words[first + 1 :: 2], strict=True)}
    return question(method, *words[:first], **options)


@pytest.mark.parametrize(
    "equation",
    [
        "y'' = 6 y^2 + x",
        "y′′ = 6y² + x",
        "y″ = 6y² + x.",
        'y" = 6y^2 + x',
        "y''(x) = 6 y(x)^2 + x",
        "y'' = 6 y^2(x) + x",
        "y_{xx} = 6y^2 + x",
        "d²y/dx² = 6y² + x    (1.1)",
        "PI: y'' - 6y^2 - x",
        "Painlevé I   y'' = 6y^2 + x",
        "y'' = 6y^2 + x (Painlevé I)",
        "In[1]:= y''[x] == 6 y[x]^2 + x",
        "y''[x] == 6 y[x]^2 + x",
        "D[y[x], {x, 2}] == 6 y[x]^2 + x",
        "D[y[x], x, x] == 6 y[x]^2 + x",
        "ode = Derivative[2][y][x] == 6*y[x]^2 + x",
        "ode := diff(y(x),x$2) = 6*y(x)^2 + x;",
        "diff(diff(y(x),x),x) - 6*y(x)^2 - x:",
        "(D@@2)(y)(x) = 6*y(x)^2 + x",
        "(D(D(y)))(x) = 6*y(x)^2 + x",
        "y(x).diff(x, 2) - 6*y(x)**2 - x",
        "y(x).diff(x).diff(x) - 6*y(x)**2 - x",
        "Eq(Derivative(y(x), (x, 2)), x + 6*y(x)**2)",
        r"y^{\prime\prime} = 6 y^{2} + x",
        r"\[ \frac{\mathrm{d}^2 y}{\mathrm{d} x^2} = 6y^2 + x \tag{1} \]",
        r"\frac{{\mathrm{d}}^{2}y}{{\mathrm{d}x}^{2}}=6y^{2}+x,",
        r"\frac{{{d^2}y}}{{d{x^2}}} = 6{y^2} + x",
        r"{d^2 y \over dx^2} = 6y^2 + x \qquad (P_I)",
        r"\frac{d^{2}}{d x^{2}} y{\left(x \right)} = x + 6 y^{2}{\left(x \right)}",
        r"{\frac {{\rm d}^{2}}{{\rm d}{x}^{2}}}y \left( x \right) =6\, y \left( x \right) ^{2}+x",
        "d**2y/dx**2 = 6.0d0*y**2 &\n  & + x",
    ],
)
def test_the_spellings_of_the_first_painleve_equation(equation):
    assert understood(equation) == ["y' = y_dot", "y_dot' = 6*y**2 + x"]


@pytest.mark.parametrize(
    "text",
    [
        "{x'[t] == y[t], y'[t] == -x[t] - 3 x[t]^2}",
        "eqs = {D[x[t], t] == y[t],\n y'[t] == -x[t]\n - 3 x[t]^2};",
        "x'[t] == y[t] && y'[t] == -x[t] - 3 x[t]^2",
        "sys := [D(x)(t) = y(t), diff(y(t), t) = -x(t) - 3*x(t)^2]:",
        "[Eq(Derivative(x(t), t), y(t)), Eq(Derivative(y(t), t), -3*x(t)**2 - x(t))]",
        "-y(t) + Derivative(x(t), t)\n3*x(t)**2 + x(t) + Derivative(y(t), t)",
        r"\begin{aligned} \dot{x} &= y \\ \dot{y} &= -x \\ &\quad - 3x^2 \end{aligned}",
        r"$$\left\{\begin{array}{l} \dot x = y, \\[2pt] \dot y = -x-3x^2. \end{array}\right.$$",
        r"\begin{cases} \frac{{dx}}{{dt}} = y & (1) \\ y' = -x - 3x^2 & (2) \end{cases}",
        r"\dot x &=& y \label{a} \\ \dot y &=& -x - 3x^2 \nonumber",
        "(1) x' = y\n(2) y' = -x - 3x^2",
        "1. x' = y\n2. y' = -x -\n3x^2",
        "1\tx' = y\nSecond\ty' = -x - 3x^2",
        "a) x' = y, b) y' = -x - 3x^2",
        "x' = y,   (2.1a)\ny' = -x - 3x^2.   (2.1b)",
    ],
)
def test_lists_labels_and_continued_lines(text):
    assert understood(text) == OSCILLATOR


@pytest.mark.parametrize(
    ("equation", "side"),
    [
        ("x'(t) = x(t)(t - 1)", "(t - 1)*x"),
        ("x' = x(x - t)", "x**2 - t*x"),
        ("x' = t(t - 1)", "t**2 - t"),
        ("(2t) x' = 1", "1/(2*t)"),
        ("x' = sqrt (4)", "2"),
        ("(2) x' + (3) x = 0", "-3/2*x"),
        ("x' = x Vmax", "Vmax*x"),
        (r"\frac{dx}{dt}(t + 1) = 1", "1/(t + 1)"),
        ("x'(t) = tx(t)", "t*x"),
    ],
)
def test_a_plain_product_stays_one(equation, side):
    assert understood(equation) == [f"x' = {side}"]


def test_sympy_objects_may_hold_their_variable():
    z, a = sympy.symbols("z a")
    w = sympy.Function("w")(z)
    for given in (
        sympy.Eq(w.diff(z, 2), 2 * w**3 + z * w + a),
        w.diff(z, 2) - 2 * w**3 - z * w - a,
    ):
        assert understood(given) == ["w' = w_dot", "w_dot' = 2*w**3 + z*w + a"]
    with pytest.raises(InputError, match="delays"):
        understood(w.diff(z) - w.subs(z, z - 1))


@pytest.mark.parametrize(
    ("equation", "cause"),
    [
        ("x' = x(t-1)", "delayed or shifted"),
        ("x'(t) = x (t - 1)", "delayed or shifted"),
        ("x'(t) = x(t - x(t))", "delayed or shifted"),
        ("x'[t] == x[t - tau]^2", "delayed or shifted"),
        ("x'(t + 1) = x", "delayed or shifted"),
        ("y' = y(2x)", "delayed or shifted"),
        (r"\dot x = x\left(t - 1\right)", "delayed or shifted"),
        ("x' = f(t) x", "f is a function of t"),
        ("y' = g(1 + x) y", "g is a function of x"),
        ("dy/dx = a(x) y", "a is a function of x"),
        (r"\partial_t u = u", "partial derivatives"),
        ("u_t = u_{xx}", "partial derivatives"),
        ("D[u[x, t], t] == u[x, t]", "partial derivatives"),
        ("u(x, t).diff(t) - u(x, t)", "partial derivatives"),
        ("x[i]'[t] == x[i + 1][t]", "an index must be a number"),
        ("x' = x[i]", "an index must be a number"),
        ("x_n' = x_{n+1}", "an index must be a number"),
        ("x_i' = x_i x_j", "the index of x_j must be a number"),
        ("y'' = y_x", "is y_x a derivative of y"),
        ("(x y')' = y", "not an expression"),
        (r"\frac{d}{dt}(x^2) + x' = 0", "not an expression"),
        ("x' = d(x^2)/dt", "not an expression"),
        ("d/dt x y = 1; y' = 1", "not an expression"),
        ("diff(x(t)^2, t) = 1", "not an expression"),
        pytest.param("x' = " + "a1" * 20_000, "a name is longer than the limit", id="long"),
        ("x' = x & a", "unexpected '&'"),
        ("x' = \theta x", "control character"),
        ("x' = \nu x", "control character"),
    ],
)
def test_what_is_not_understood_is_refused_with_its_cause(equation, cause):
    with pytest.raises(InputError, match=re.escape(cause)):
        understood(equation)


@pytest.mark.parametrize(
    ("equation", "last_sides"),
    [
        ("xy' = y^2 + x", ["(1/x)*y**2 + 1"]),
        ("mv' = -k v", ["(-k/m)*v"]),
        ("y'' = 6y^2 + at", ["6*y**2 + a*t"]),
        ("y'' = 6y^2 + az + b", ["6*y**2 + a*z + b"]),
        ("y'' = 2y^3 + ty + αy", ["2*y**3 + (α + t)*y", "2*y**3 + t*y + α_y"]),
        ("Riccati y' = y^2", ["y**2", "(1/Riccati)*y**2"]),
        ("x' = x^2 (2)", ["x**2", "2*x**2"]),
        ("(2.5) x' = x", ["x", "2/5*x"]),
        ("2. x'[t] == x[t]", ["x", "1/2*x"]),
        ("x' = x (t)", ["x", "t*x"]),
        ("x' = x(t-1)", []),
        ("y^{(4)} = y y''", ["y*y_dot2", "y**3"]),
        ("y^(4) = y y''", ["y*y_dot2", "y**3"]),
        ("DSolve[y'[x] == y[x], y[x], x]", ["y"]),
    ],
)
def test_a_refusal_gives_a_corrected_equation_for_each_reading(equation, last_sides):
    with pytest.raises(InputError) as refused:
        understood(equation)
    assert [understood(line)[-1].partition(" = ")[2] for line in advice(refused)] == last_sides


@pytest.mark.parametrize(
    ("equations", "name"),
    [
        (["y'' = 6 y^2 + s"], "s"),
        (["y' = y^2 + tau"], "tau"),
        ([r"y'' = 6 y^2 + \xi"], "xi"),
        (["u'' + 2u'/r + u^5 = 0"], "r"),
        (["u' = v", "v' = -2v/r - u^5"], "r"),
        (["u' = v", "v' = 6u^2 + z"], "z"),
        (["y' = z", "z' = 6y^2 + x"], "x"),
    ],
)
def test_a_doubtful_name_is_asked_about_with_a_line_for_each_reading(equations, name):
    with pytest.raises(InputError, match=f"is {name} the independent variable, or a") as refused:
        understood(*equations)
    varying, constant = (run_as_in_a_shell(line, "painleve") for line in advice(refused))
    assert (varying.independent, varying.parameters) == (name, [])
    assert (constant.independent, constant.parameters) == (None, [name])


@pytest.mark.parametrize(
    ("method", "equations", "options", "kind"),
    [
        ("painleve", ["x dy - y dx = 0"], {}, "rational-integral"),
        ("painleve", ["y' = 1/(x + y)"], {}, "rational-integral"),
        ("integrals", ["(x + 1) dy - y dx = 0"], {}, "rational-integral"),
        ("rational-integral", ["x' = 1/y", "y' = x"], {}, "integrals"),
        ("painleve", ["{x'[t] == y[t], y'[t] == x[t], x[0] == 1}"], {}, "painleve"),
        ("painleve", ["diff(y(x), x$2) = x"], {"independent": "t"}, "painleve"),
        ("painleve", ["y'' = x y + z"], {}, "painleve"),
    ],
)
def test_a_refusal_gives_a_command_line_that_is_accepted(method, equations, options, kind):
    with pytest.raises(InputError) as refused:
        question(method, *equations, **options)
    assert {run_as_in_a_shell(line, method).kind for line in advice(refused)} == {kind}


def test_each_method_takes_the_independent_variable_in_its_own_way():
    equation = ["x y'' = y + a"]
    series = question("painleve", *equation).to_json()
    assert [series[key] for key in ("variables", "parameters", "independent", "point")] == [
        ["y", "y_dot"],
        ["a"],
        "x",
        "x0",
    ]
    assert read_equations(equation).equations[1:] == ["y_dot' = y*x**(-1) + a*x**(-1)", "x' = 1"]
    field = read_equations(equation, purpose=Purpose.TRAJECTORIES)
    assert field.equations == ["y' = y_dot*x", "y_dot' = y + a", "x' = x"]


@pytest.mark.parametrize(
    "equation", ["x f' = f^2 - 1", "x f'(x) = f^2 - 1", "x df/dx = f(x)^2 - 1"]
)
def test_a_first_order_equation_is_a_field_in_the_plane(equation):
    problem = question("rational-integral", equation)
    assert problem.equations == ["x' = x", "f' = f**2 - 1"]


def test_a_number_before_a_differential_is_not_dropped_as_a_label():
    field = question("rational-integral", "(2) dx + (x y) dy = 0").equations
    assert field == ["x' = x*y", "y' = -2"]
    with pytest.raises(InputError, match="a label or a number"):
        question("rational-integral", "(2) dx + y dy = 0")


def test_the_label_of_a_hamiltonian_or_a_jacobi_form_is_no_factor():
    assert understood(hamiltonian="(2) p^2/2 - q^3    (2)") == ["q' = p", "p' = 3*q**2"]
    form = "-2 y z dx + 3 x z dy - x y dz"
    assert question("jacobi", f"(2) {form} = 0    (2)") == question("jacobi", form)


def test_a_hamiltonian_may_hold_the_time():
    assert understood(hamiltonian="p^2/2 - 2q^3 - t q") == ["q' = p", "p' = 6*q**2 + t"]
    assert understood(potential="-2x^3 - z x", independent="z") == ["x' = px", "px' = 6*x**2 + z"]


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"independent": "z", "parameters": "z"}, "both --independent and --parameters"),
        ({"independent": "x,t"}, "takes one name"),
        ({"independent": "y"}, "has an equation itself"),
        ({"encoding": "utf-8"}, "goes with --file"),
        ({"file": "system.txt"}, "either equations, in quotes, or --file"),
    ],
)
def test_options_that_contradict_each_other_are_refused(options, cause):
    with pytest.raises(InputError, match=cause):
        understood("y' = y^2 + z", **options)


@pytest.mark.parametrize(
    ("text", "encoding"),
    [
        ("# an oscillator\n(1) x' = y  # velocity\n\n(2) y' = -x\n   - 3x^2\n", "utf-8"),
        ("Duffing's system\r\nx′ = y\r\ny′ = −x \\\r\n − 3x²\r\n", "utf-16"),
        (
            "% draft\n\\begin{align}\n\\dot x &= y \\\\ % first\n\\dot y\n&= -x-3x^2\n\\end{align}",
            "ascii",
        ),
        ('"x\' = y",,\n"y\' = -x - 3x²",,\n', "utf-8-sig"),
    ],
)
def test_a_file_is_one_system(tmp_path, text, encoding):
    (path := tmp_path / "system.txt").write_bytes(text.encode(encoding))
    assert understood(file=path) == OSCILLATOR


def test_a_campaign_file_names_a_file_beside_it_and_the_independent_variable(tmp_path):
    (tmp_path / "first.txt").write_text("y'' = 6 y^2 + s\n")
    (path := tmp_path / "campaign.toml").write_text(
        "".join(
            f"[[{table}]]\nfile = 'first.txt'\nindependent = 's'\n"
            for table in ("painleve", "integrals", "rational-integral", "lagutinski")
        )
        + "order = 2\n"
    )
    problems = CampaignFile(path).questions()
    assert [problem.independent for problem in problems] == ["s"] * 4


def test_the_title_of_a_file_and_the_name_of_a_hamiltonian_are_labels(tmp_path):
    (path := tmp_path / "system.txt").write_text("# draft\nDuffing's system:\nx'' = -x^3\n")
    assert question("integrals", file=path).label == "Duffing's system"
    path.write_text("x' = y\ny' = -x^3\n")
    assert question("integrals", file=path).label is None
    assert question("integrals", hamiltonian="Duffing: p^2/2 + q^4/4").label == "Duffing"


@pytest.mark.parametrize(
    ("text", "place"),
    [
        ("Title\n# a comment\n\nx' = y\ny' = x ? 2\n", ", line 5: syntax error"),
        ("(1) x' = y ? 2\n(2) y' = x\n", ", line 1: syntax error"),
        ("x' = y\ny' = x\n  + x ? 2\n  + x^3\n", ", line 3: syntax error"),
        ("\\begin{align}\nx' &= y \\\\\ny' &= x ? 2\n\\end{align}", ", line 3: syntax error"),
        ("x' = y\ny' = 1/2x\n", ", line 2: ambiguous"),
        ("x' = x\nx' = 1\n", ": x has two equations"),
    ],
)
def test_an_error_in_a_file_names_the_file_and_the_line(text, place):
    Path("system.txt").write_text(text)
    with pytest.raises(InputError, match=f"^system.txt{place}"):
        understood(file="system.txt")


@pytest.mark.parametrize(
    ("data", "line"),
    [
        (b"x' = x\0\n", 1),
        (b"x' = y\ry' = x\r" + bytes(500), 3),
        ("x' = y\ny' = \0x".encode("utf-8-sig"), 2),
        ("x' = y\ny' = \0x".encode("utf-16"), 2),
    ],
    ids=["short", "padded", "utf-8-sig", "utf-16"],
)
def test_a_nul_byte_is_named_with_its_line(data, line):
    Path("system.txt").write_bytes(data)
    with pytest.raises(InputError, match=f"^system.txt, line {line}: a NUL byte"):
        understood(file="system.txt")
