"""The theorems of docs/proofs, as `sweep`, `conditions`, `settle` and `check` use them."""

import random
from fractions import Fraction

import pytest
import sympy as sp

import darboux
from darboux.tasks.algebra.engines import Engines
from darboux.tasks.core.audit import Audit
from darboux.tasks.errors import DarbouxError, InputError
from darboux.tasks.galois.orbits import darboux_points, spectrum_of
from darboux.tasks.language.expressions import expression_of
from darboux.tasks.language.reading import read_potential
from darboux.tasks.methods.homogeneous import rules
from darboux.tasks.methods.homogeneous.probe import Probe
from darboux.tasks.methods.homogeneous.verification import audits

from support.questions import question
from support.systems import jobs_of, solved_here

x, y, px, py, t = sp.symbols("x y px py t")


def checked(potential, **options):
    return solved_here(question("check", potential, **options))


def assert_integral(potential, integral):
    """At one point, exactly: the bracket is zero, and the gradients are independent."""
    h, j = (px**2 + py**2) / 2 + expression_of(potential), expression_of(integral)
    rows = sp.Matrix([h, j]).jacobian([x, y, px, py]).subs({x: 2, y: 3, px: 5, py: 7}).expand()
    bracket = sum(rows[0, n] * rows[1, n + 2] - rows[0, n + 2] * rows[1, n] for n in (0, 1))
    assert sp.expand(bracket) == 0 and rows.rank() == 2


@pytest.mark.parametrize(
    "potential",
    [
        "5",
        "x*y",
        "3*x**2 + sqrt(2)*y**2",
        "(x + I*y)**2",
        "1/x**2 + 1/(x*y)",
        "3*(x + I*y)**2*(x - I*y)**5",
        "(x - I*y)/(x + I*y)**4/7",
    ],
)
def test_a_theorem_gives_the_integral_without_a_search(potential):
    found = checked(potential, momenta=0)
    assert (found["verdict"], found["integrals"]) == ("integrable", [found["integral"]])
    assert_integral(potential, found["integral"])


@pytest.mark.parametrize(
    ("polar", "k", "potential"),
    [
        ("z^2 + 3 + 1/z^2", 2, "5*x**2 + y**2"),
        ("z^4 + 2", -2, "(x + I*y)/(x - I*y)**3 + 2/(x**2 + y**2)"),
        ("5 z^3", 7, "5*(x + I*y)**5*(x - I*y)**2"),
    ],
)
def test_the_integral_of_a_polar_form_is_in_x_and_y(polar, k, potential):
    assert_integral(potential, checked(polar, polar=True, degree=k, momenta=0)["integral"])


@pytest.mark.parametrize(
    ("potential", "theorem"),
    [
        ("x/y", "low degrees"),
        ("x^4/(y (x - y))", "low degrees"),
        ("(x + I y)^3/(x - I y)", "low degrees"),
        ("(x + I y)^2 (x - I y)^3", "monomials"),
        ("(x^2 + y^2)^2 + (x + I y)^4", "exceptional"),
        ("(x^2 + y^2)^3 (x^3 - 3 x y^2)", "ends"),
    ],
)
def test_a_theorem_rules_out_without_a_search(potential, theorem):
    asked = question("check", potential)
    found = solved_here(asked)
    assert (found["verdict"], found["integrals"]) == ("not integrable", [])
    assert found["evidence"]["theorem"] == theorem and len(jobs_of(asked)) == 1
    assert [found["evidence"][key] for key in ("order", "eigenvalue", "ball")] == [None] * 3


def test_one_line_of_poles_in_degree_2_is_open_and_says_why():
    found = checked("x^4/y^2", momenta=2)
    assert found["verdict"] == "open"
    assert "single line of poles" in found["reason"] and "degree 2 in the mom" in found["reason"]


def test_check_gives_python_its_integrals_in_the_users_names(shared):
    found = darboux.check("u v", vars="u,v", **shared)
    assert found.integrals == (expression_of("pu*pv + (u**2 + v**2)/2"),)
    assert darboux.verify(db=shared["db"]).checked["verdicts"] == 1


def test_the_commands_that_need_the_table_name_classify():
    with pytest.raises(InputError, match=r'darboux classify "x\*\*2 \+ a\*y\*\*2"'):
        question("conditions", "x^2 + a y^2")
    with pytest.raises(InputError, match=r"degree -2 is outside.*'darboux classify'"):
        question("sweep", 2, inverse=True)
    with pytest.raises(InputError, match=r"degree 0 is outside.*'darboux classify'"):
        question("spectra", degree=0, count=1, sum="1")
    advice = question("sweep", 20, inverse=True).reach().advice
    assert "'darboux classify --sweep 20 --inverse' needs" in advice


def exceptional_verdicts(asked):
    strata = solved_here(asked)["strata"]
    return {(s["k0"], s["kinf"]): s["verdict"] for s in strata if s["exceptional"]}


def test_an_exceptional_stratum_is_integrable_only_if_it_is_central_or_zero():
    family = question("conditions", "a (x^2 + y^2)^2 + b (x + I y)^4")
    bounds = {"momenta": 1, "order": 0}
    decided = {(0, 0): "integrable", (None, None): "integrable", (0, 4): "not integrable"}
    assert exceptional_verdicts(family.with_bounds(bounds)) == decided


def test_a_sweep_proves_all_its_order2_rules_in_one_job():
    asked = question("sweep", 4)
    eigenvalues = ["0", "60", "144", "544"]
    assert solved_here(asked)["order2"] == {"relied_on": eigenvalues, "certified": eigenvalues}
    assert sum(job.kind is rules.prove_rules for job in jobs_of(asked)) == 1


def test_a_rule_without_a_proof_fails_its_job():
    """x³ + xy²/2 + √3·i·y³/18 is integrable, and has a cubic term at a point with λ = 1."""
    with pytest.raises(DarbouxError, match="no proof for degree 3 and the eigenvalue 1:"):
        rules.prove_rules.compute(rules.RulesJob(3, [Fraction(36), Fraction(1)]), Engines())


def test_verify_notices_a_missing_certificate():
    job = rules.prove_rules.job(rules.RulesJob(4, [Fraction(0), Fraction(60)]), "rules")
    proofs = job.kind.compute(job.arguments, Engines())
    for result, is_sound in ((proofs, True), (rules.RuleProofs(proofs.certificates[1:]), False)):
        audit = Audit(1)
        audits.job(job, result, audit)
        assert (audit.outcome().verified, audit.outcome().unchecked) == (is_sound, [])


def test_check_and_a_query_prove_the_order2_rule_that_rules_a_potential_out():
    potential = "x^4 + 3 x^2 y^2/4 + sqrt(15) I x y^3/330 + 659 y^4/5280"  # λ = 3/2, 12, 60, 144
    found = checked(potential)
    assert (found["verdict"], found["criterion"]) == ("not integrable", "order2")
    assert found["order2"]["certified"] == [found["eigenvalue"]]
    probe = Probe(read_potential(potential).potential, ("x", "y"), potential)
    reason, is_proof = probe.failure()
    assert reason.startswith("order2") and is_proof


@pytest.mark.parametrize("seed", range(6))
def test_the_eigenvalues_are_those_of_the_hessian(seed):
    """On the line y = 1, λ = (x² + 1)·ΔV/V - k(k - 1) where x·Vy = Vx."""
    chance = random.Random(seed)
    k = chance.randint(3, 6)
    v = sum(chance.randint(1, 9) * x**j * y ** (k - j) for j in range(k + 1))
    torque = x * v.diff(y) - v.diff(x)
    pencil = (t + k * (k - 1)) * v - (x**2 + 1) * (v.diff(x, 2) + v.diff(y, 2))
    expected = sp.Poly(sp.resultant(torque.subs(y, 1), pencil.subs(y, 1), x), t).monic()
    points = darboux_points(read_potential(v).potential)
    minimal = [sp.Poly(expression_of(str(point.minimal_polynomial)), t) for point in points]
    powers = (p ** (at.lines.count // p.degree()) for p, at in zip(minimal, points, strict=True))
    assert sp.prod(powers).as_expr() == expected.as_expr()


def test_rational_eigenvalues_need_no_resultant_whatever_the_degree():
    points = darboux_points(read_potential("x^100 + y^100").potential)
    assert spectrum_of(points) == [0, 0, *[100 * 99] * 98]
