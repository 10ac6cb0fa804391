import pytest
import sympy as sp
from hypothesis import example, given, settings
from hypothesis import strategies as st

from darboux.tasks.errors import InputError
from darboux.tasks.language.expressions import expression_of
from darboux.tasks.language.reading import read_potential

from support.mathematics import x, y

a = sp.Symbol("a")


@pytest.mark.parametrize(
    ("text", "understood"),
    [
        ("x^3 + a x y**2", "x**3 + a*x*y**2"),
        ("-x^3+2y^3", "-x**3 + 2*y**3"),
        ("2x(x+y)(x-y)", "2*x**3 - 2*x*y**2"),
        ("x³ − a·x²×y", "x**3 - a*x**2*y"),
        ("x⁻³", "1/x**3"),
        ("xy^2", "x*y**2"),
        ("q₁^3 + q_2^3 + q1q2^2", "q1**3 + q1*q2**2 + q2**3"),
        ("a[1] x^3 + a[12] y^3", "a_1*x**3 + a_12*y**3"),
        ("V(x; a) = a x^2 y", "a*x**2*y"),
        (r"\frac\alpha2 x^3 + cbrt(8) y^3", "1/2*alpha*x**3 + 2*y**3"),
        ("V = x^3", "x**3"),
        ("V(x,y) := x^3 + y^3;", "x**3 + y**3"),
        ("V(u, v) = u^3 + x v^3", "u**3 + x*v**3"),
        ("V[x_, y_] := Sqrt[3] x^3", "sqrt(3)*x**3"),
        ("V := (x, y) -> x^3:", "x**3"),
        (
            r"$V=\frac{3}{16}x^{4} + \alpha_{1}\,x^2 y^2 + \frac12\left(y\right)^4$",
            "3/16*x**4 + alpha_1*x**2*y**2 + 1/2*y**4",
        ),
        (r"\sqrt{3}\cdot x^3 + \sqrt[3]{2} y^3", "sqrt(3)*x**3 + 2**(1/3)*y**3"),
        ("x^5 + 3/16 x y^4", "x**5 + 3/16*x*y**4"),
        ("0.1 x^3 + 1.5e-3 y^3 + .5 x y^2", "1/10*x**3 + 1/2*x*y**2 + 3/2000*y**3"),
        ("e x^3 + E y^3 + S x^2 y + N x y^2", "e*x**3 + S*x**2*y + N*x*y**2 + E*y**3"),
        ("lambda x^3 + beta y^3 + α x y^2", "lambda_*x**3 + α*x*y**2 + beta*y**3"),
        ("i x^3 + i^2 y^3", "I*x**3 - y**3"),
        ("a(x + y)^3 - 3a x y (x + y)", "a*x**3 + a*y**3"),
        ("sqrt(12) x^3 - sqrt(3)^2 y^3 + sqrt(4) x y^2", "sqrt(12)*x**3 + 2*x*y**2 - 3*y**3"),
        ("(x^2 + x)/(x + 1)", "x"),
        ("(x^2 - 2)/(x - sqrt(2)) - sqrt(2)", "x"),
        (r"{x^3 \over xy + y^2}", "x**3/(y*(x + y))"),
        ("1/x + a/y", "(a*x + y)/(x*y)"),
        ("energy x^3 + xi y^3", "energy*x**3 + xi*y**3"),
        ("(" * 200 + "x" + ")" * 200, "x"),
        ("9" * 5000 + " x", "9" * 5000 + "*x"),
    ],
    ids=lambda text: text[:40],
)
def test_formulas_are_read_as_people_write_them(text, understood):
    assert read_potential(text).text == understood


def test_a_radical_that_cancels_is_no_part_of_the_field():
    first, second = ("x (x + I y)(x - I y)", "sqrt(3) a y^3")
    readings = [
        read_potential(f"{p} + {q}").potential for p, q in ((first, second), (second, first))
    ]
    assert readings[0] == readings[1]
    assert readings[0].field.degree == 2


def test_parameters_are_in_natural_order():
    assert read_potential("a10 x + b y + a2 x").parameters == ("a2", "a10", "b")


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("x^3 + * y^3", r"syntax error: unexpected '\*' \(position 7\)"),
        ("(x^3 + y^3", r"ends too early \(position 11\)"),
        ("x^3 2", "operator is missing"),
        ("0,5 x^3", "decimals with a point"),
        ("__import__('os').system('true')", "syntax error"),
        ("", "empty"),
        ("x^3 + y^2 + 1", "not homogeneous.*degrees 0, 2 and 3"),
        ("x/(x^2 + y)", "not homogeneous.*denominator of degree 1 and 2"),
        ("u^3 + v^3", "--vars"),
        ("x^3 sin(x/y)", "function sin"),
        (r"x^3 \cos y", "function cos"),
        ("x^3 f(x/y)", "function f"),
        ("x^3 bessel(x/y)", "function bessel"),
        ("sqrt(x^2 + y^2)", "root may be taken of a number only"),
        ("x^a", "exponent must be a rational number"),
        ("x^3/(y - y)", "zero denominator"),
        ("x^3/(sqrt(2) sqrt(3) - sqrt(6))", "zero denominator"),
        ("x^3 - x^3", "identically zero"),
        ("ax^2 y", r"ambiguous.*a\*x"),
        ("(x + iy)^3", r"ambiguous.*i\*y"),
        ("1/2x", r"ambiguous.*\(1/2\)\*x or 1/\(2\*x\)"),
        ("x^5/xy", "ambiguous"),
        ("(2e+1) x^3", "ambiguous"),
        ("a1 x^3 + a_1 y^3", "ambiguous"),
        ("lambda x^3 + lambda_ y^3", "ambiguous"),
        (r"\alpha x^3 + α y^3", "ambiguous"),
        (r"\sqrt[3]{-8} x^3", "real root or the principal"),
        ("cbrt(1 - sqrt(2)) x^3", "real root or the principal"),
        ("V(a,b) = a x^3 + b y^3", "coordinates a, b or x, y"),
        (r"\frac{1}ab x^3", "braces"),
        (r"\frac a2 x", "braces"),
        (r"\sqrt23x^3", "braces"),
        ("y^5/-xy", "ambiguous"),
        ("0.1(6) y^3", "repeating"),
        ("SQRT[3] y^3", r"sqrt\(3\)"),
        ("Surd[2,3] y^3", "function Surd"),
        ("x^3 + q1^3", "both x and q1"),
        ("px^2 + x^3", "one coordinate x"),
        ("x+" * 500_000 + "x", "limit of 50,000 characters"),
        ("(" * 201 + "x" + ")" * 201, "limit of 200"),
        ("x^" + "1^" * 5000 + "1", "limit of 200"),
        ("x^1001", "limit of 1,000"),
        ("x^(10^100)", "limit of 1,000"),
        ("(x^1000)^1000", "limit of 1,000"),
        ("+".join(f"a{j} x" for j in range(101)), "limit of 100"),
        ("(x + y + a + b + c)^1000", "limit of 10,000 terms"),
        ("".join(f"(x + a{j} y)" for j in range(40)), "limit of 10,000 terms"),
        ("((9^1000)^1000)^1000 x", "digits"),
        ("2^(1/1000) x", "limit of degree 32"),
    ],
    ids=lambda text: text[:40],
)
def test_each_mistake_has_its_own_message(text, words):
    with pytest.raises(InputError, match=words):
        read_potential(text)


@pytest.mark.parametrize(
    ("text", "degree", "words"),
    [
        ("z^2 + 1", 3, "must be odd, and this one is even"),
        ("z + 1", 4, "neither"),
        ("z", None, "--degree"),
        ("x z", 3, "Cartesian"),
    ],
)
def test_a_polar_form_is_checked_against_its_degree(text, degree, words):
    with pytest.raises(InputError, match=words):
        read_potential(text, polar=True, degree=degree)


@pytest.mark.parametrize(
    "number",
    [
        "sqrt(-3)*sqrt(-2)",
        "(-8)^(1/3) + I",
        "sqrt(3 + 2*sqrt(2)) - sqrt(2)",
        "sqrt(I*sqrt(-3))",
        "1/(1 + 2^(1/3))",
        "sqrt(2)*sqrt(I) + (-1)^(1/4)",
        "sqrt(1 - sqrt(5))",
    ],
)
def test_radicals_keep_their_principal_values(number):
    understood = expression_of(read_potential(f"({number})*x").text)
    assert complex(understood.subs(x, 1)) == pytest.approx(complex(expression_of(number)))


def test_a_sympy_expression_is_read_without_its_text():
    odd = sp.Symbol("ax")
    reading = read_potential(odd * x**3 + sp.Float("0.1") * sp.sqrt(3) * sp.I * y**3)
    assert expression_of(reading.text) == odd * x**3 + sp.sqrt(3) * sp.I * y**3 / 10
    for bad, words in [
        (sp.sin(x), "function sin"),
        (sp.pi * x, "pi"),
        (16 / 3 * x**3, "rounded"),
        (2**0.5 * x, "rounded"),
        (sp.Symbol("I") * x, "imaginary"),
        (sp.Symbol("a;b") * x, "name"),
        (3.5, "float"),
    ]:
        with pytest.raises(InputError, match=words):
            read_potential(bad)


WORDS = (
    "x y q1 a I e 0 1 2 3 1000 .5 1e3 + - * / ^ ** ( ) [ ] { } _ , = := ; ² ⁻ ₁ ½ √ "
    r"sqrt sin V \frac \sqrt \alpha \ $"
).split()


@settings(max_examples=1500)
@given(
    st.lists(st.sampled_from([*WORDS, " "]), max_size=12).map("".join) | st.text(max_size=20),
    st.booleans(),
)
@example("\ud800", False)
def test_any_text_is_read_or_refused(text, polar):
    try:
        reading = read_potential(
            text.replace("x", "z") if polar else text, polar=polar, degree=3 if polar else None
        )
    except InputError as error:
        assert str(error)
    else:
        assert expression_of(reading.text) != 0


coefficients = st.recursive(
    st.sampled_from([a, sp.Symbol("beta"), sp.I, sp.sqrt(3), sp.Rational(-2, 7), sp.Integer(5)]),
    lambda inner: st.tuples(inner, inner).flatmap(
        lambda p: st.sampled_from([p[0] + p[1], p[0] * p[1], p[0] / (p[1] + 11), p[0] ** 2])
    ),
    max_leaves=4,
)


@settings(max_examples=80)
@given(
    st.lists(coefficients, min_size=3, max_size=3),
    st.sampled_from([str, sp.latex, sp.mathematica_code, lambda e: e]),
)
def test_what_sympy_prints_is_read_back(row, printer):
    potential = (x**4 + row[0] * x * y**3 + row[1] * y**4) / (x + row[2] * y)
    understood = expression_of(read_potential(printer(potential)).text)
    point = {x: sp.Rational(3, 11), y: 2, a: sp.Rational(5, 13), sp.Symbol("beta"): 7}
    assert complex(understood.subs(point)) == pytest.approx(complex(potential.subs(point)))


@pytest.mark.parametrize(("text", "k"), [("x y", 2), ("x/y", 0), ("5", 0), ("a/x^2", -2)])
def test_the_degrees_without_a_table_are_read(text, k):
    assert read_potential(text).potential.k == k
