import random

import pytest
import sympy as sp
from flint import ctx

import darboux
from darboux.tasks.algebra import numerics
from darboux.tasks.language.expressions import expression_of
from darboux.tasks.methods.homogeneous.answers import StratumShown
from darboux.tasks.methods.homogeneous.verification.forms import faults_of_form

from support.mathematics import disguised, px, x, y
from support.questions import question
from support.systems import solved_here

s = sp.Symbol("s")


def forms_of(problem, spectrum):
    wanted = tuple(map(sp.Rational, spectrum.split()))
    strata = [t for t in problem.strata if t.spectrum == wanted and t.k0 >= -t.kinf]
    return [form for stratum in strata for form in stratum.normal_forms]


@pytest.mark.parametrize(
    ("k", "spectrum", "potential"),
    [
        (3, "0 0 6", x**3 + s * y**3),
        (3, "1 10 45", x**3 + x * y**2 / 2 + sp.sqrt(3) * sp.I * y**3 / 18),
        (3, "1 15 15", x**3 + x * y**2 / 2),
        (4, "0 0 12 12", x**4 + s * y**4),
        (4, "3/2 12 84 84", x**4 + 3 * x**2 * y**2 / 4 + y**4 / 8),
        (5, "0 0 20 20 20", x**5 + s * y**5),
        (6, "0 0 30 30", x**6 + y**6),
        (-3, "3 3", 1 / (x**2 * y)),  # its Darboux points would need √2
    ],
)
def test_a_normal_form_is_the_one_of_the_literature(swept, k, spectrum, potential):
    (form,) = forms_of(swept(k), spectrum)
    assert (form.potential, form.minimal_polynomial, form.generator) == (potential, None, None)


def settled(potential):
    asked = question("conditions", potential).with_bounds({"momenta": 2, "order": 3})
    return solved_here(asked)


def faults(document):
    with numerics.precision([]):
        cap, ctx.cap = ctx.cap, 32
        try:
            return [
                fault
                for stratum in map(StratumShown.from_json, document["strata"])
                for form in stratum.normal_forms
                for fault in faults_of_form(document["degree"], stratum, form)
            ]
        finally:
            ctx.cap = cap


def only_form(document):
    (stratum,) = document["strata"]
    (form,) = stratum["normal_forms"]
    return form


@pytest.mark.parametrize(
    "potential",
    [
        "1/(28 x^3 - 42 x y^2 + sqrt(14) y^3)",  # the solver's t is ±√-14
        "1/(28 x^3 - 42 x y^2 - sqrt(14) y^3)",
        "1/((x^2 + y^2) (2 x + y) (4 x - y)^2)",  # the solver's t is ±i, and a factor is double
        "1/(x^4 - 4 x^2 y^2 + y^4)",
    ],
)
def test_the_evidence_names_a_darboux_point_of_the_form_that_is_shown(potential):
    document = settled(potential)
    form = only_form(document)
    assert (form["verdict"], form["minimal_polynomial"]) == ("not integrable", None)
    assert "I" not in form["potential"]
    assert faults(document) == []


def test_a_rotated_and_scaled_potential_has_the_same_standard_form():
    chance = random.Random(3)
    for _ in range(3):
        document = settled(disguised(x**4 - y**4, chance))
        assert only_form(document)["potential"] == "x**4 - y**4"
        assert expression_of(only_form(document)["integral"]) == px**2 + 2 * x**4


def test_a_potential_that_is_not_its_polar_form_is_a_fault():
    document = settled("x^4 - y^4")
    only_form(document)["potential"] = "x**4 - 2*y**4"
    assert "F is not the polar form of the potential" in faults(document)


def test_the_symbols_of_a_form_are_not_the_names_of_parameters(shared):
    found = darboux.conditions("s x^3 + c y^3", **shared)
    (form,) = forms_of(darboux.settle(found.id, **shared), "0 0 6")
    assert (form.potential, form.free) == (x**3 + sp.Symbol("r") * y**3, (sp.Symbol("r"),))
    assert form.integral == px**2 + 2 * x**3


def test_the_generator_is_not_the_name_of_a_parameter(shared):
    family = "(x + I y)^2 (x + I t y)^4 (4 x^2 - (16 t + 8) I x y - (40 t^2 + 32 t + 5) y^2)"
    found = darboux.conditions(family, **shared)
    (form,) = forms_of(found, "7/2 56 80")
    assert form.generator == sp.Symbol("w")
    assert form.minimal_polynomial.free_symbols == {form.generator}
    assert form.potential.free_symbols == {x, y, form.generator}
    assert darboux.verify(found.id, db=shared["db"]).faults == []
