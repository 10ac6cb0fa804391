"""Solutions of linear equations hold functions, powers and integrals, which every medium keeps."""

import re
from xml.etree import ElementTree

import pytest
import sympy as sp
from msgspec.structs import replace
from sympy.parsing.mathematica import parse_mathematica

from darboux.campaigns.documents import Document
from darboux.render.terminal import TextWriter
from darboux.render.typesetting import latex, mathml
from darboux.render.writing import pieces
from darboux.tasks.core.blocks import Math, Paragraph
from darboux.tasks.core.prose import prose
from darboux.tasks.core.wording import readable

from support.exports import compiled, document_of, in_singular, in_sympy

x, n = sp.symbols("x n")
FORMULAS = [
    x ** (sp.Rational(1, 2) + n) * sp.sin(x) / sp.cosh(n * x / 3),
    (x - 1) ** (sp.I * sp.sqrt(3) / 2) * sp.tan(x) ** 2 - sp.cos(x) * sp.tanh(x),
    sp.sinh(x) * sp.Integral(sp.exp(x**2 / 2) / x**2, x),
    sp.Integral(1, x) + sp.Integral(x * sp.sin(sp.Integral(2**x + n, x)), x) ** 2,
]


@pytest.fixture(scope="module")
def export(sample):
    """That of an answer whose integrals are these formulas."""
    document = document_of(sample, 10)
    (solved,) = document.solved()
    listed = {"integrals": list(map(str, FORMULAS)), "integral_weights": [1] * len(FORMULAS)}
    solved = replace(solved, answer=replace(solved.answer, **listed))
    return lambda format: "".join(pieces(format, Document(document.heading, 1, lambda: [solved])))


def _listed(pattern, text):
    return re.search(rf'(?s)"integrals" {pattern}', text)[1]


def test_sympy_gets_the_same_expressions(export):
    assert in_sympy(export("sympy"))[0]["integrals"] == FORMULAS


def test_mathematica_gets_integrals_that_it_does_not_evaluate(export):
    text = _listed(r"-> (\{.*?\})", export("mathematica")).replace("\n", "")
    assert text.count("Inactive[Integrate][") == 4
    read = parse_mathematica(text.replace("Inactive[Integrate]", "F"))
    assert [e.replace(sp.Function("F"), sp.Integral) for e in read] == FORMULAS


def test_maple_gets_inert_integrals(export):
    text = _listed(r"= (\[.*?\])", export("maple"))
    assert "Integral" not in text and sp.sympify(text, {"Int": sp.Integral}) == FORMULAS


def test_sage_gets_integrals_on_hold(export):
    def integrate(f, variable, hold):
        return sp.Integral(f, variable)

    text = re.search(r"(?s)'integrals': (\[.*?\])", export("sage"))[1]
    text = text.replace("QQbar.gen()", "I").replace("QQbar(", "SR(")
    assert sp.sympify(text, {"SR": sp.S, "integrate": integrate}) == FORMULAS


def test_singular_gets_them_as_text(export):
    script = export("singular")
    texts = re.findall(r'"(.*?)"', _listed(r"*, (list\(.*?\"\))", script))
    assert sp.sympify(texts) == FORMULAS
    assert in_singular(script)


def test_latex_compiles(export):
    assert compiled(export("latex"))


@pytest.mark.parametrize(
    ("formula", "plain", "typeset", "on_a_page"),
    [
        (
            "x**(1/2 + n)*sin(x)",
            "x^(1/2 + n) sin(x)",
            r"x^{\frac{1}{2} + n} \sin(x)",
            "x12+nsin(x)",
        ),
        (
            "x*Integral(tanh(x), x)",
            "x ∫ tanh(x) dx",
            r"x \int \tanh(x)\,\mathrm{d}x",
            "x∫tanh(x)dx",
        ),
        ("Integral(t, t)**2", "(∫ t dt)^2", r"(\int t\,\mathrm{d}t)^{2}", "(∫tdt)2"),
        ("x*y1''*a'", "x y1'' a'", "x y_{1}'' a'", "xy1′′a′"),
        ("1/Integral(x, x)", "1/(∫ x dx)", r"\frac{1}{\int x\,\mathrm{d}x}", "1∫xdx"),
        ("Integral(x + 1, x)", "∫ x + 1 dx", r"\int (x + 1)\,\mathrm{d}x", "∫(x+1)dx"),
    ],
)
def test_a_reader_sees_the_usual_notation(formula, plain, typeset, on_a_page):
    assert readable(formula) == plain
    assert latex(formula).replace("\n", " ") == typeset
    assert "".join(ElementTree.fromstring(mathml(formula)).itertext()) == on_a_page


@pytest.mark.parametrize(
    ("sentence", "formulas"),
    [
        ("a is an odd integer and |a| ≥ 3", ["a", "a"]),
        ("n - 1/2 is an integer", ["n - 1/2"]),
        ("a/b is one of 3, 5, 7, …", ["a/b"]),
        ("sqrt(4 a + 1) is a multiple of 1/3", ["sqrt(4*a + 1)", "1/3"]),
        ("a and b are (1/2, 1/3) or (2/3, 1/4)", ["a", "b"]),
        ("2 a sqrt(b) - alpha is a positive integer", ["2*a*sqrt(b) - alpha"]),
    ],
)
def test_an_arithmetic_condition_has_its_formulas_marked(sentence, formulas):
    found = prose(sentence, ["alpha"])
    assert [piece.formula for piece in found if isinstance(piece, Math)] == formulas
    assert TextWriter().text(found) == sentence


def test_a_line_of_the_terminal_does_not_end_inside_a_short_bracket(monkeypatch):
    monkeypatch.setenv("COLUMNS", "40")
    formula = " + ".join(f"(x - {j})**(n + {j})" for j in range(9))
    lines = list(TextWriter().lines([Paragraph(Math(formula))]))
    assert len(lines) > 3 and all(line.count("(") == line.count(")") for line in lines)
