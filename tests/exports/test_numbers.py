"""An export means the numbers that were typed, in SymPy, Singular and LaTeX themselves."""

import random
import re
import zlib

import pytest
import sympy as sp

import darboux

from support.exports import compiled, formulas_left_as_text, in_singular, in_sympy, renamed
from support.questions import question

x, y, z = sp.symbols("x y z")
R = sp.Rational
# What is typed, and what it means. Machine integers, their division or floats would spoil each.
RATIONAL = {
    "10^12": 10**12,
    "(1 + 3^2/7)": R(16, 7),
    "2^(-1)": R(1, 2),
    "0.1": R(1, 10),
    "1e-3": R(1, 1000),
    "(65536*65536)": 2**32,
    "(2147483647 + 1)": 2**31,
    "((2/3)^2)^(-3)": R(729, 64),
    "(1/(1 + 1/2))": R(2, 3),
    "(-7/2)": R(-7, 2),
    "sqrt(9/4)": R(3, 2),
}
ALGEBRAIC = {"I": sp.I, "sqrt(8)": sp.sqrt(8), "sqrt(-3)": sp.sqrt(-3), "2^(1/3)": sp.cbrt(2)}
NAMES = {name: sp.Symbol(name) for name in "E N Q S Z gamma ring std root1 Integer α".split()}
ANY = RATIONAL | ALGEBRAIC | NAMES
# A command, its text with two coefficients, what these may be, and a formula of its export.
PROBLEMS = [
    ("classify", ["{} x^2 + {} y^3"], ANY, lambda a, b: a * x**2 + b * y**3),
    ("classify", ["{} x^3 + {} x y^2"], ANY, lambda a, b: a * x**3 + b * x * y**2),
    ("classify", ["{} x z + {}/y^2"], ANY, lambda a, b: a * x * z + b / y**2),
    ("classify", ["{} y^(2/3) + x/{}"], RATIONAL, lambda a, b: a * y ** R(2, 3) + x / b),
    ("check", ["{} x^2 y + {} y"], RATIONAL | ALGEBRAIC, lambda a, b: a * x**2 * y + b * y),
    ("check", ["{} x^3 + {} y^3"], RATIONAL | ALGEBRAIC, lambda a, b: a * x**3 + b * y**3),
    ("conditions", ["{} x^4 + {} y^4"], ANY, lambda a, b: a * x**4 + b * y**4),
    *(
        (command, ["x' = y", "y' = {} x^2 + {} y"], RATIONAL | NAMES, lambda a, b: a * x**2 + b * y)
        for command in ("painleve", "integrals", "invariants", "rational_integral")
    ),
    ("lagutinski", ["x' = y", "y' = {} x + {}"], RATIONAL | NAMES, lambda a, b: a * x + b),
]


def value(expression):
    """To 40 digits, at a point that depends on the names alone."""
    point = {s: R(zlib.crc32(s.name.encode()) % 997 + 1, 101) for s in expression.free_symbols}
    return expression.xreplace(point).evalf(40)


def missing(wanted, found):
    values = list(map(value, found))
    close = lambda w: any(abs(w - v) <= abs(w) * 1e-30 for v in values)  # noqa: E731
    return [expression for expression in wanted if not close(value(expression))]


def expressions_in(data):
    if isinstance(data, dict | list):
        entries = data.values() if isinstance(data, dict) else data
        return [found for entry in entries for found in expressions_in(entry)]
    assert not isinstance(data, float)
    return [data] if isinstance(data, sp.Expr) else []


def is_algebraic(expression):
    exponents = (power.exp for power in expression.atoms(sp.Pow))
    return not expression.atoms(sp.Function, sp.Integral) and all(e.is_Rational for e in exponents)


@pytest.mark.parametrize("seed", range(2 * len(PROBLEMS)))
def test_a_typed_formula_keeps_its_value(seed):
    command, texts, pool, formula = PROBLEMS[seed % len(PROBLEMS)]
    chance = random.Random(seed)
    factors = [[chance.choice(list(RATIONAL)), chance.choice(list(pool))] for _ in range(2)]
    if any("E" in pair for pair in factors):  # beside that name, 1e-3 is refused as ambiguous
        factors = [["0.1" if factor == "1e-3" else factor for factor in pair] for pair in factors]
    typed = [text.format(*(f"({a}*{b})" for a, b in factors)) for text in texts]
    meant = formula(*(sp.S(ANY[a]) * ANY[b] for a, b in factors))
    getattr(darboux, command)(
        *typed, detach=True, **{"order": 2} if command == "lagutinski" else {}
    )
    with darboux.open() as store:
        python, script, paper = (store.export(format=f) for f in ("sympy", "singular", "latex"))

    found = expressions_in(in_sympy(python))
    assert not any(expression.has(sp.Float) for expression in found)
    assert not missing([meant], found), typed
    assert not missing([renamed(meant, script)], in_singular(script)), typed
    assert formulas_left_as_text(paper) == []


@pytest.mark.parametrize("typed", RATIONAL | ALGEBRAIC)
def test_a_typeset_potential_reads_as_the_one_that_was_typed(typed):
    text = f"{typed} x^2 + 3*{typed}*y^3/5 - x/{typed}"
    darboux.classify(text, detach=True)
    with darboux.open() as store:
        typeset = re.search(r"\$V = (.*?)\$", store.export(format="latex"), re.DOTALL)[1]
    assert question("classify", typeset).general == question("classify", text).general


def test_singular_and_sympy_agree_on_every_formula_of_every_method(sample):
    with darboux.open(sample) as store:
        for position in range(len(store.campaign(1).problems)):
            script = store.export(1, problem=position, format="singular")
            (problem,) = in_sympy(store.export(1, problem=position, format="sympy"))
            problem.pop("components", None)  # those are ideals, in a ring of their own
            algebraic = filter(is_algebraic, expressions_in(problem))  # the others are text there
            wanted = [renamed(expression, script) for expression in algebraic]
            assert wanted and not missing(wanted, in_singular(script)), position


@pytest.mark.parametrize(
    "potential",
    [
        "10^12 x^2 + (1 + 3^2/7) y^3",
        "sqrt(8 x) + x^(1/3) + 0.5 I y^2",
        "H = p_r^2/2 + p_z^2/(2 E) + r^4 + 2^(-1) z^3",
    ],
)
def test_an_exported_integral_is_one_of_the_exported_potential(potential, client):
    darboux.classify(potential, client=client)
    with darboux.open() as store:
        python, script, paper = (store.export(format=f) for f in ("sympy", "singular", "latex"))
    (problem,) = in_sympy(python)
    v, (integral,) = problem["potential"], problem["case_1_integrals"]
    pairs = zip(problem["variables"], problem["momenta"], problem["masses"], strict=True)
    change = sum(integral.diff(q) * p / m - integral.diff(p) * v.diff(q) for q, p, m in pairs)
    assert abs(value(change)) < 1e-25
    assert not missing([renamed(v, script), renamed(integral, script)], in_singular(script))
    assert compiled(paper) and formulas_left_as_text(paper) == [] and "mathit" not in paper
