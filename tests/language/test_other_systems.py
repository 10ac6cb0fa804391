"""No label, spelling or definition turns a text into another system in silence."""

import re

import pytest
import sympy

from darboux.tasks.errors import InputError

from support.questions import question, questions

LAGRANGIAN = "(px^2+py^2)/2 - x^2 - y^4"


def refusal(command, *arguments, **options):
    with pytest.raises(InputError) as caught:
        questions(command, *arguments, **options)
    return str(caught.value)


def corrections(message):
    return re.findall(r"^(?:Write|or):\n  (.*)$", message, re.MULTILINE)


def is_potential(text, expected, **options):
    found = question("classify", text, **options).text
    return sympy.expand(sympy.sympify(found) - sympy.sympify(expected)) == 0


@pytest.fixture
def file(tmp_path):
    def written(text):
        (path := tmp_path / "list.csv").write_text(text)
        return str(path)

    return written


@pytest.mark.parametrize(
    "layout",
    [
        "L: @",
        "L1: @",
        r"\mathcal{L}: @",
        "Lagrangian: F = @",
        "Lagrange function: @",
        "LAGRANGIAN = @",
        "Ltot = @",
        "HH: @  (Lagrangian)",
    ],
)
def test_a_lagrangian_is_refused_by_any_label(layout, file):
    text = layout.replace("@", LAGRANGIAN)
    assert "this is a Lagrangian" in refusal("classify", text)
    assert "this is a Lagrangian" in refusal("integrals", hamiltonian=text)
    assert "this is a Lagrangian" in refusal("classify", file=file(text))


@pytest.mark.parametrize(
    ("layout", "cause"),
    [
        ("name,Lagrangian\nHH,@", "this is a Lagrangian"),
        ("name,L\nHH,@", "this is a Lagrangian"),
        ("name;$\\mathcal{L}$\nHH;@", "this is a Lagrangian"),
        ("Some Lagrangians\nname,formula\nHH,@", "this is a Lagrangian"),
        ("Lagrangians\nHH: @", "this is a Lagrangian"),
        ("Lagrangian:\n@", "this is a Lagrangian"),
        ("name,2H\nHH,@", "has a factor"),
        ("name,H/2\nHH,@", "has a factor"),
        ("-H: @", "has a factor"),
        ("2 H = @", "a label, or a factor"),
        ("2 H = @\n3 H = @", "a label, or a factor"),
    ],
)
def test_a_file_that_says_its_formulas_are_something_else_is_refused(layout, cause, file):
    assert cause in refusal("classify", file=file(layout.replace("@", LAGRANGIAN)))


@pytest.mark.parametrize(
    "text",
    [
        "name,L,V\nHH,2,x^3 + y^3",
        "name,potential\nLagrangian points,x^3 + y^3",
        "L4: x^3 + y^3",
        "L: V = x^3 + y^3",
        "Lagrange top: x^3 + y^3",
        "1 V = x^3 + y^3\n2 V = x^3 + y^3",
    ],
)
def test_a_potential_may_have_any_name(text, file):
    assert {asked.text for asked in questions("classify", file=file(text))} == {"x**3 + y**3"}


@pytest.mark.parametrize(
    ("head", "factors"),
    [
        ("2 V", ["1", "2"]),
        ("2.5  V(x,y)", ["1", "5/2"]),
        ("(2)V", ["1", "2"]),
        ("(m) V", ["1", "m"]),
        ("Mass V", ["1", "Mass"]),
        ("mV", ["m", "1"]),
        ("2mV", ["2*m"]),
        ("2*V", ["2"]),
        ("1/2 V", ["1/2"]),
        ("-V", ["-1"]),
        ("- 2 V", ["-2"]),
    ],
)
def test_what_stands_before_a_head_may_be_a_factor(head, factors):
    lines = corrections(refusal("classify", f"{head} = x^2 y + x^2"))
    for line, factor in zip(lines, factors, strict=True):
        assert is_potential(line, f"(x**2*y + x**2)/({factor})")


def test_a_dash_before_an_equation_may_be_a_sign():
    lines = corrections(refusal("integrals", "-\tx' = y", "y' = x"))
    assert [question("integrals", line).right_sides[0] for line in lines] == ["y", "-y"]


@pytest.mark.parametrize(
    ("first", "second", "names"),
    [
        ("k_{1,12}", "k_{11,2}", ("k_1_12", "k_11_2")),
        ("k[1,11]", "k[11,1]", ("k_1_11", "k_11_1")),
        ("k_{a,bc}", "k_{ab,c}", ("k_a_bc", "k_ab_c")),
        (r"\bar{a}", r"\overline{a}", ("a_bar", "a_bar")),
    ],
)
def test_indices_tell_parameters_apart(first, second, names):
    a, b = names
    asked = question("integrals", f"x' = {first} y", f"y' = {second} x")
    assert asked.right_sides == [f"{a}*y", f"{b}*x"]
    assert is_potential(f"{first} x^3 + {second} x y^2", f"{a}*x**3 + {b}*x*y**2")


def test_a_definition_reaches_no_other_name():
    assert is_potential("k_{1,12} x^3 + k_{11,2} y^3, k_{1,12} = 2", "2*x**3 + k_11_2*y**3")
    assert "that is defined" in refusal("classify", "k_{1,2} x^3 + k_{12} y^3, k_{1,2} = 2")


@pytest.mark.parametrize(
    ("first", "second"),
    [
        (r"\bar{a}", "a_bar"),
        (r"\tilde a_1", "a_tilde_1"),
        ("a^*", "a_*"),
        ("a^*", "a_star"),
        ("k_+", "k_{plus}"),
        ("k_{+1}", "k_p1"),
        (r"\mathcal{E}", "E"),
        (r"\mathrm{e}", "e"),
        (r"\hbar", r"\bar{h}"),
        ("𝐚", "a"),
        ("ℓ", "l"),
        ("ϕ", "φ"),
        ("%i", "i"),
        ("I", "i"),
        ("k_{1,2}", "k_{12}"),
        ("k_ab", "ka_b"),
    ],
)
def test_two_spellings_that_may_differ_are_never_merged(first, second):
    for message in (
        refusal("integrals", f"x' = {first} y", f"y' = {second} x"),
        refusal("classify", f"{first} x^3 + {second} y^3"),
    ):
        assert "rename one" in message
        assert not corrections(message)


def test_a_variable_is_not_merged_with_a_constant():
    assert "rename one" in refusal("integrals", "ϕ' = y", "y' = φ")


@pytest.mark.parametrize(
    ("text", "meant"),
    [
        ("r_0 x^2 + y^4 - 1/r", "r_0*x**2 + y**4 - 1/r_0_2"),
        ("ax y^2 + a_x y^3 + x^3", "a_x_2*y**2 + a_x*y**3 + x**3"),
        ("a(1) x^3 + a(1) x + a_{1} y^3", "a_1_2*(x**3 + x) + a_1*y**3"),
    ],
)
def test_a_name_that_the_advice_makes_up_is_new(text, meant):
    assert any(is_potential(line, meant) for line in corrections(refusal("classify", text)))


@pytest.mark.parametrize(
    ("text", "options"),
    [
        ("x^2 y + 2 y^3, y = 2", {}),
        ("V(x,y) = x^2 y + 2 y^3, y = 2", {}),
        ("x^2 y + z^3, z = 2", {}),
        ("q1^3 + q1 q2^2, q2 = 1", {}),
        ("x^2 y, x = q1 + q2, y = q1 - q2", {}),
        ("V(u,v,w) = u^2 v + w^3, w = 2", {}),
        ("u^2 v + v^3, v = 2", {"vars": "u,v"}),
        ("(px^2+py^2)/2 + x^2 y, py = 2", {}),
    ],
)
def test_a_coordinate_or_a_momentum_cannot_be_defined(text, options):
    kind = "hamiltonian" if "px" in text else "potential"
    assert "cannot be defined" in refusal("classify", text, **options)
    assert "cannot be defined" in refusal("integrals", **{kind: text}, **options)


@pytest.mark.parametrize(
    ("text", "options", "meant"),
    [
        ("x^4 + z x^2 y^2 + y^4, z = 2", {}, "x**4 + 2*x**2*y**2 + y**4"),
        ("z^3 + x, z = x + i y", {}, "(x + I*y)**3 + x"),
        ("V(r) = r^4, r^2 = x^2 + y^2", {}, "(x**2 + y**2)**2"),
        ("q1 x^3 + y^3, q1 = 2", {}, "2*x**3 + y**3"),
        ("x^2 y, x = u + v, y = u - v", {"vars": "u,v"}, "(u + v)**2*(u - v)"),
    ],
)
def test_a_name_that_would_be_no_coordinate_can_be_defined(text, options, meant):
    assert is_potential(text, meant, **options)
