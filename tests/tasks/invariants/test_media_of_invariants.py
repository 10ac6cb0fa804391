"""The command, the Python function, `verify`, queries and exports."""

import re
import runpy
import shlex

import pytest
import sympy as sp
from sympy.parsing.mathematica import parse_mathematica

import darboux
from darboux.tasks.algebra import singular
from darboux.tasks.core.audit import Audit
from darboux.tasks.core.data import changed

from support.processes import command, document
from support.questions import question
from support.systems import walked

PREY = ["x' = a x - b x y", "y' = -c y + d x y"]
a, b, c, d, t, x, y = sp.symbols("a b c d t x y")


def test_the_command_prints_the_keys_of_the_interface():
    found = document("invariants", *PREY)
    assert found["darboux_polynomials"][0] == {"polynomial": "x", "cofactor": "-b*y + a"}
    assert set(found["exponential_factors"][0]) == {"exponent", "cofactor"}
    assert found["integrals"] == ["d*x + b*y - c*log(x) - a*log(y)"]
    assert (found["degree"], found["cases"], found["certainty"]) == (4, None, "proved")


def test_python_queries_and_exports_agree():
    found = darboux.invariants("x' = a x - y", "y' = x + a y", degree=2, cases=True)
    square = x**2 + y**2
    assert found.integrals == (2 * a * sp.atan(y / x) - sp.log(square), square * sp.exp(-2 * a * t))
    assert (found.cases[0].ideal, found.cases[0].integrals[0]) == ((a,), square)
    assert darboux.verify().checked["cases"] == len(found.cases)
    with darboux.open() as store:
        assert (100, "x**2 + y**2") in set(store.sql("SELECT integral, formula FROM integrals"))
        store.export(1, output="results.py")
        assert tuple(runpy.run_path("results.py")["problems"][0]["integrals"]) == found.integrals
        text = " ".join(store.export(1, format="mathematica").split())
        listed = re.search(r'"integrals" -> (\{[^{}]*\})', text)[1]
        assert tuple(parse_mathematica(listed)) == found.integrals
        assert "arctan(y/x)" in store.export(1, format="maple")
        assert singular.run_script(store.export(1, format="singular") + 'print("@read");') == [
            "read"
        ]


def test_a_variable_named_i_is_not_the_imaginary_unit():
    s, i = sp.symbols("S I")
    found = darboux.invariants("S' = -S I", "I' = S I - 2 I")
    assert found.integrals == (s * sp.exp(-s / 2 - i / 2),)


@pytest.mark.parametrize(
    "asked",
    [
        ["integrals", *PREY, "--weight", 2],
        ["rational-integral", "f'(t) = 2 t f", "--degree", 2],
    ],
)
def test_a_search_that_finds_nothing_names_the_command_that_does(asked):
    line = command(*asked).stdout.partition(" darboux invariants ")[2].partition("\n")[0]
    assert len(document("invariants", *shlex.split(line))["integrals"]) == 1


@pytest.mark.parametrize(
    ("equations", "options", "cause"),
    [
        (["x' = sqrt(x)"], {}, "x has a fractional power"),
        (PREY, {"degree": 0}, "from 1 to"),
        (PREY, {"degree": 50}, "more monomials than the limit"),
    ],
)
def test_refusals(equations, options, cause):
    with pytest.raises(darboux.InputError, match=cause):
        question("invariants", *equations, **options)


def test_verify_finds_each_kind_of_wrong_formula():
    solved = walked(question("invariants", "x'' + a x' + 2 x + x^3 = 0", cases=True))
    answer, case = solved.answer, solved.answer.cases[-1]

    def faults(wrong):
        audit = Audit(1)
        solved.method.verify(solved.question, wrong, audit)
        return " ".join(found.fault for found in audit.outcome().faults)

    def in_case(**wrong):
        return faults(changed(answer, cases=[changed(case, **wrong)]))

    curve, factor = case.darboux_polynomials[0], case.exponential_factors[0]
    assert faults(answer) == ""
    assert "not a Darboux" in in_case(darboux_polynomials=[changed(curve, cofactor="x")])
    assert "have the cofactor" in in_case(exponential_factors=[changed(factor, exponent="x**5")])
    assert "not a first integral" in in_case(integrals=[f"x + {case.integrals[0]}"])
    assert "not independent" in in_case(integrals=case.integrals * 2)
    assert "not an integrating factor" in in_case(integrating_factor="x")
    assert "not a first integral" in in_case(ideal=["a - 4"])
    assert "not prime" in in_case(ideal=["a**2 - 9"])


@pytest.mark.parametrize(
    ("equations", "is_full"),
    [
        (PREY, False),
        (["x' = y", "y' = -x"], True),
        (["dy/dx = x y"], True),
        (["x'' = 6 x^2"], False),
    ],
)
def test_the_report_says_whether_there_can_be_more_integrals(equations, is_full):
    text = " ".join(command("invariants", *equations).stdout.split())
    assert ("Every other first integral is locally a function" in text) == is_full
    assert ("are not excluded" in text) != is_full
