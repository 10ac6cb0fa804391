"""Formulas as they are pasted from programs and papers: labels, calls, numbers, and the advice."""

import re
import shlex

import pytest

from darboux.tasks.errors import InputError
from darboux.tasks.language.reading import read_potential

from support.questions import question

V = "x^3 + 3 x y^2"
UNDERSTOOD = "x**3 + 3*x*y**2"


def refusal(text, make=read_potential):
    with pytest.raises(InputError) as caught:
        make(text)
    return str(caught.value)


def offered(message):
    return re.findall(r"^(?:Write|or):\n  (.*)$", message, re.MULTILINE)


@pytest.mark.parametrize(
    ("text", "label"),
    [
        (f"(2) {V}", "2"),
        (f"[2] {V}", "2"),
        (f"2) {V}", "2"),
        (f"b) {V}", "b"),
        (f"iv. {V}", "iv"),
        (f"(A.1) {V}", "A.1"),
        (f"2\t{V}", "2"),
        (f"(3.1a)\t{V}", "3.1a"),
        (f"2: {V}", "2"),
        (f"2. V = {V}", "2"),
        (f"2.1. {V}", "2.1"),
        (f"{V}    (2)", "2"),
        (f"{V} (2)", "2"),
        (f"{V}, (3.1)", "3.1"),
        (f"{V} (3.1a)", "3.1a"),
        (f"{V} [12]", "12"),
        (f"{V}\t(2)", "2"),
        (rf"{V} \qquad (2)", "2"),
        (rf"{V} \tag{{4}}", "4"),
        (rf"\begin{{equation}}\label{{eq:hh}} V_{{1}}(x,y) = {V}\,. \end{{equation}}", "eq:hh"),
        (f"Cubic\t{V}", "Cubic"),
        (f"a\t{V}", "a"),
        (f"{V}\tCubic", "Cubic"),
        (f"7\tCubic\t{V}", "Cubic"),
        (f"Cubic: {V}", "Cubic"),
        (f"(Cubic) {V}", "Cubic"),
        (f"{V} [Cubic]", "Cubic"),
        (f"Cubic    {V}", "Cubic"),
        (f"{V}  (Henon-Heiles)", "Henon-Heiles"),
        (f"Hénon–Heiles 1:6: V(x, y) = {V}  (2)", "Hénon–Heiles 1:6"),
        (f"\x1b[2J<b>: {V}", "[2J<b>"),
        (f"In[1]:= {V}", None),
        (f"Out[3]= {V}", None),
        (f"Out[3]//InputForm= {V}", None),
        (f"In [2]: {V}", None),
        (f">>> {V}", None),
        (f"> V := {V}:", None),
        (f"(%o2) {V}", None),
        (rf"\[ {V} \]", None),
        (f"{V} (* cubic *)", None),
        (f"{V} ! the cubic", None),
        ("x^3\t+\t3 x y^2", None),
        ("x^3 +\n 3 x y^2", None),
        ("x^3 \\\n + 3 x y^2", None),
        ("x**3 + &\n  & 3*x*y**2", None),
        ("V &= x^3 \\\\\n &\\quad + 3 x y^2 \\nonumber", None),
    ],
)
def test_a_label_is_no_factor(text, label):
    reading = read_potential(text)
    assert (reading.text, reading.label) == (UNDERSTOOD, label)
    assert reading.potential == read_potential(V).potential


@pytest.mark.parametrize(
    ("text", "understood"),
    [
        ("1.5d0*x**3 + 1.D-1*y**3 + 2d0*x*y**2", "3/2*x**3 + 2*x*y**2 + 1/10*y**3"),
        ("1.5d2*x**3 + 1.0_dp*y**3 + 2.5e0_8*x*y**2", "150*x**3 + 5/2*x*y**2 + y**3"),
        ("dsqrt(3d0)*x**3 + dcmplx(0, 2)*y**3", "sqrt(3)*x**3 + 2*I*y**3"),
        ("Rational[1,3] x^3 + 2 Rational[-1, 2] y^3", "1/3*x**3 - y**3"),
        ("Plus[Power[x, 3], Times[-1, Complex[0, 1], x, Power[y, 2]]]", "x**3 - I*x*y**2"),
        ("Power[xy, 2]", "x**2*y**2"),
        (r"\[Alpha] x^3 + Subscript[\[CapitalOmega], 1] y^3", "alpha*x**3 + Omega_1*y**3"),
        ("1.5*^-3 x^3 + 2*^2 y^3 + 0.5`20. x y^2", "3/2000*x**3 + 1/2*x*y**2 + 200*y**3"),
        ("Rational(1,3)*x**3 + S(1)/3*y**3", "1/3*x**3 + 1/3*y**3"),
        ("sp.Rational(1, 3)*pow(x, 3) + sympy.sqrt(2)*y.^3", "1/3*x**3 + sqrt(2)*y**3"),
        ("a_{1,2} x^3", "a_1_2*x**3"),
        # What only looks like a label, a number or a call.
        ("2. x^3 + 3. y^3", "2*x**3 + 3*y**3"),
        ("(2) x^3 + (3) y^3", "2*x**3 + 3*y**3"),
        ("(2)*x^3 + y^ (3)", "2*x**3 + y**3"),
        ("(x)^3 + y^2 (y)", "x**3 + y**3"),
        ("x^3 + y^3 sqrt (4)", "x**3 + 2*y**3"),
        ("(2a)x^3", "2*a*x**3"),
        ("(2d+1) x^3", "(2*d + 1)*x**3"),
        ("S(x + y) x^2", "S*x**3 + S*x**2*y"),
        (r"\lambda\left[x + y\right] x^2", "lambda_*x**3 + lambda_*x**2*y"),
        ("g(x^2 + y^2) x + a(x y)^2/x", "g*x**3 + (a + g)*x*y**2"),
        ("Omega[1] x^3 + Lambda y^3", "Omega_1*x**3 + Lambda*y**3"),
        ("Cubic\t-x^3 + y^3", "-x**3 + y**3"),
    ],
)
def test_the_spellings_of_programs_are_understood(text, understood):
    assert read_potential(text).text == understood


@pytest.mark.parametrize(
    "call",
    r"""f(x) Foo[x] a[x] a[x+y] Foo[2] Gamma[3] gamma(1/3) g(x/y) f(x,y) BesselJ[0,1] a(1) c(1,2)
    \alpha(x) f\left(x+y\right) g{\left(x+y\right)} \operatorname{J}(x+y) f_1(x+y) f^2(x) Ai(x+y)
    x(t) y[t] x(1) a^{(2)} real(3,dp)""".split(),
)
def test_an_unknown_call_is_no_product_and_no_parameter(call):
    assert re.match("the function|ambiguous", refusal(f"x^3 + y^2 {call} + y^3"))


@pytest.mark.parametrize(
    ("text", "lines"),
    [
        ("x^3 + rx^2 y + sy^3", ["x^3 + r*x^2 y + s*y^3"]),
        ("(q_2 + iq_1)^3 + iq_1^3", ["(q_2 + i*q_1)^3 + i*q_1^3"]),
        ("1/2x", ["(1/2)*x", "1/(2*x)"]),
        ("1/2x^3 - 1/3y^3 + ax^2 y", ["(1/2)*x^3 - (1/3)*y^3 + a*x^2 y"]),
        ("y^5/ax^2 + x^3", ["y^5/(a*x^2) + x^3"]),
        ("y^6/xy^2 + x^3", ["y^6/(xy^2) + x^3"]),
        ("0,5 x^3 + 1,25 y^3", ["0.5 x^3 + 1.25 y^3"]),
        ("(2e+1) x^3", ["((2*10^(+1))) x^3", "(2*e+1) x^3"]),
        ("1.5d2 x^3", ["(1.5*10^(2)) x^3", "1.5*d2 x^3"]),
        ("2j*x**3", ["2*I*x**3", "2*j*x**3"]),
        ("x^3 2", ["x^3*2"]),
        ("1½ x^3", ["(1 + ½) x^3", "1*½ x^3"]),
        ("a1 x^3 + a_1 y^3", ["a1 x^3 + a1 y^3"]),
        ("a(1)*x**3 + a(2)*y**3", ["a_1*x**3 + a_2*y**3", "a*(1)*x**3 + a*(2)*y**3"]),
        ("x[t]^3 + y[t]^3", ["x ^3 + y ^3"]),
        (f"2. {V}", [f"2: {V}", f"2*{V}"]),
        (f"2   {V}", [f"2: {V}", f"2*{V}"]),
        (f"(a) {V}", [f"a: {V}", f"a*{V}"]),
        (f"Cubic {V}", [f"Cubic: {V}", f"Cubic*{V}"]),
        (f"{V} Cubic", [f"{V} (Cubic)", f"{V}*Cubic"]),
        (f"{V} (2a)", [f"{V}    (2a)", f"{V}*2a"]),
        (f"{V}(2)", [f"{V}    (2)", f"{V}*2"]),
        (f"{V} (cubic)", [f"{V}    (cubic)", f"{V}*cubic"]),
        ("x^3\ny^4", []),
        ("x^3\ty^4", []),
        ("Cubic: ax^3 + y^3", ["Cubic: a*x^3 + y^3"]),
    ],
)
def test_a_refusal_gives_whole_lines_that_are_accepted(text, lines):
    assert offered(refusal(text)) == lines
    readings = {read_potential(line).text for line in lines}
    assert len(readings) == len(lines)


@pytest.mark.parametrize(
    ("text", "option"),
    [
        ("(x^2 + y^2)/2 + x^2 y - y^3/3", "--potential"),
        ("Toda: x^2 + 1/y^2  (4)", "--potential"),
        (r"\frac{x^2}{2} + \alpha y^3", "--potential"),
        ("H = (px^2 + py^2)/2 + x^3 + y^2", "--hamiltonian"),
    ],
)
def test_a_formula_of_another_class_is_sent_to_the_commands_that_take_it(text, option):
    message = refusal(text, lambda text: question("conditions", text))
    lines = [shlex.split(line) for line in re.findall("darboux .*", message)]
    assert lines.pop(0)[1] == "classify"
    assert [line[1:3] for line in lines] == [["painleve", option], ["integrals", option]]
    for _, command, _, formula in lines:
        assert question(command, **{option[2:]: formula}).kind == command


@pytest.mark.parametrize(
    ("text", "command"),
    [
        ("x'' = -x^3", "painleve"),
        ("x' = y, y' = x^2", "painleve"),
        ("dy/dx = y/x", "rational-integral"),
    ],
)
def test_an_equation_is_sent_to_the_commands_that_take_it(text, command):
    message = refusal(text)
    assert message.startswith("this is a differential equation")
    assert f'darboux {command} "{text}"' in message


def test_a_degree_outside_the_table_is_sent_to_classify():
    message = refusal("x^2 + 4 y^2", lambda text: question("conditions", text))
    assert message.endswith('darboux classify "x**2 + 4*y**2"')


def test_no_command_is_named_that_would_refuse_the_formula_too():
    assert re.findall(r"darboux (\w+)", refusal("x^3 + 1/(x + y)")) == ["classify", "integrals"]
    assert re.findall(r"darboux (\w+)", refusal("x^3 + sqrt(x + y)")) == ["classify"]


def test_check_sends_a_family_to_conditions_with_its_options():
    message = refusal("z^3 + a/z", lambda text: question("check", text, polar=True, degree=3))
    assert message.endswith('darboux conditions "z^3 + a/z" --polar --degree 3')


def test_only_a_named_potential_has_a_label_among_its_arguments():
    plain, named = (question("check", text) for text in (V, f"Cubic\t{V}"))
    assert "label" not in plain.to_json()
    assert named.to_json() == plain.to_json() | {"label": "Cubic"}


@pytest.mark.parametrize("text", [f"(2) {V}", f"Cubic\t{V}", f"{V}    (2)"])
def test_a_label_is_no_factor_of_a_potential_for_the_methods_of_systems(text):
    named, plain = (question("painleve", potential=given) for given in (text, V))
    assert plain.label is None
    assert named.to_json() == plain.to_json() | {"label": "Cubic" if "Cubic" in text else "2"}
