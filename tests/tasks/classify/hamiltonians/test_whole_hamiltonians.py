"""What users see of a Hamiltonian that is not a kinetic energy plus an algebraic potential."""

import csv

import pytest
import sympy as sp
from msgspec.structs import replace

import darboux
from darboux.pictures.sections.members import verdict_at
from darboux.python.result import Answer
from darboux.render.terminal import TextWriter, claim_in_words
from darboux.tasks.algebra.engines import Engines
from darboux.tasks.core.jobs import Certainty
from darboux.tasks.core.method import Solved
from darboux.tasks.language.expressions import expression_of
from darboux.tasks.methods.classify import verification
from darboux.tasks.methods.classify.answers import Case, Classification
from darboux.tasks.methods.classify.method import METHODS
from darboux.tasks.methods.kovacic.only_if import OnlyIf
from darboux.tasks.methods.lookup import jobs
from darboux.tasks.methods.lookup.membership import Likeness

from support.exports import in_sympy
from support.processes import command
from support.questions import question
from support.systems import jobs_of, walked

ATWOOD = "p_r^2/(2*(1 + mu)) + p_theta^2/(2*r^2) + r*(mu - cos(theta))"
SPRING = "p_r^2/2 + p_theta^2/(2*r^2) - r*cos(theta) + k*(r - 1)^2/2"
PENDULUM = "L = (theta'^2 + sin(theta)^2 phi'^2)/2 + cos(theta)"
PENDULA = "-cos(x) - cos(y) - cos(x)*cos(y)/2"


def is_equal(shown, text):
    return sp.simplify(expression_of(str(shown)) - sp.sympify(text)) == 0


@pytest.mark.parametrize("name", ["check", "classify"])
@pytest.mark.parametrize(
    ("text", "options", "energy", "has_potential"),
    [
        ("-x^4 + y^4", {}, "(px^2 + py^2)/2 - x^4 + y^4", True),
        ("z^2 + z^-2", {"polar": True, "degree": 2}, "(px^2 + py^2)/2 + 2*x^2 - 2*y^2", True),
        (PENDULA, {}, f"(px^2 + py^2)/2 {PENDULA}", True),
        ("px py + x^3 y", {}, "px*py + x^3*y", False),
        (PENDULUM, {}, "(p_theta^2 + p_phi^2/sin(theta)^2)/2 - cos(theta)", False),
    ],
)
def test_every_problem_has_its_hamiltonian(name, text, options, energy, has_potential):
    heading = question(name, text, **options).heading()
    assert is_equal(heading.hamiltonian, energy)
    assert (heading.potential is not None) == has_potential
    assert {*heading.variables, *heading.momenta} >= set(map(str, sp.sympify(energy).free_symbols))


def test_a_question_that_was_stored_without_h_has_it_also_where_a_mass_is_infinite():
    asked = question("classify", "a px^2 + py^2/(2 m) - x^2 y + y")
    old = type(asked).from_json({k: v for k, v in asked.to_json().items() if k != "energy"})
    assert is_equal(old.heading().hamiltonian, "a*px^2 + py^2/(2*m) - x^2*y + y")
    assert "/a" not in old.heading().hamiltonian


@pytest.mark.parametrize(
    ("text", "field", "old", "new", "fault"),
    [
        (SPRING, "energy", "cos", "sin", "not the one that was computed on"),
        (PENDULA, "text", "/2", "/3", "not the one that was computed on"),
        (PENDULUM, "lagrangian", "+ cos", "- cos", "Legendre"),
    ],
)
def test_verify_notices_a_formula_that_was_not_computed_on(text, field, old, new, fault):
    asked, answer = question("classify", text), Classification.of([], "")
    wrong = replace(asked, **{field: getattr(asked, field).replace(old, new)})
    with verification.numerics.precision([text]):
        assert not list(verification._faults_of_problem(asked, answer))
        (found,) = verification._faults_of_problem(wrong, answer)
    assert fault in found


@pytest.mark.parametrize(("sign", "faults"), [("+", 0), ("-", 1)])
def test_verify_confirms_an_integral_with_sines(sign, faults):
    """Without its spring, the horizontal momentum is conserved."""
    integral = f"p_r*sin(theta) {sign} p_theta*cos(theta)/r"
    case = Case(ideal=["k"], dimension=0, verdict="integrable", integrals=[integral], reason="")
    with verification.numerics.precision([integral]):
        assert len(list(verification._faults_of_case(question("classify", SPRING), case))) == faults


@pytest.mark.parametrize("name", ["check", "classify"])
def test_given_planes_reach_the_descent(name):
    asked = question(name, PENDULA, plane=["y = 0, py = 0", "x = y, px = py"], momenta=0)
    assert asked.heading().planes[0] == "y = 0, py = 0"
    (job,) = (job for job in jobs_of(asked) if "Kovacic" in job.kind.name)
    assert '"planes":[["q1","p1"],' in job.text


@pytest.mark.parametrize(
    ("arguments", "options", "message"),
    [
        ([PENDULA], {"plane": "y = 2 x, py = 2 px"}, "not invariant"),
        ([PENDULA], {"plane": 3}, "plane must be text"),
        (["x^4 + y^4"], {"plane": "y = 0, py = 0"}, "takes no --plane"),
        ([], {"sweep": 3, "plane": "y = 0, py = 0"}, "does not go with --sweep"),
    ],
)
def test_a_wrong_plane_is_refused(arguments, options, message):
    with pytest.raises(darboux.InputError, match=message):
        question("classify", *arguments, **options)


def test_each_plane_of_a_command_is_read():
    planes = ["--plane", "y = 2 x, py = 2 px", "--plane", "y = 0, py = 0"]
    assert "not invariant" in command("check", PENDULA, *planes, "--dry-run", code=2).stderr


def test_a_report_says_whether_meromorphic_integrals_are_excluded():
    ruled_out = walked(question("check", PENDULA, momenta=0))
    assert ruled_out.answer.meromorphic
    assert "not meromorphically integrable" in claim_in_words(ruled_out.claim())
    assert "sines, cosines and exponentials in H" in claim_in_words(ruled_out.claim())
    by_a_limit = walked(question("check", "x^2 + y^2 + x^2 y - y^3/3", momenta=0))
    assert (by_a_limit.answer.verdict, by_a_limit.answer.meromorphic) == ("not integrable", False)
    assert "Transcendental integrals are not excluded" in claim_in_words(by_a_limit.claim())


def atwood(*only_if):
    """Its published answer."""
    found = Case(ideal=["mu - 3"], dimension=0, verdict="integrable", integrals=["p_r"], reason="")
    rest = Case(ideal=[], dimension=1, verdict="open", integrals=[], reason="no test decides")
    answer = Classification.of([found, replace(rest, only_if=[*only_if]) if only_if else rest], "")
    asked = question("classify", ATWOOD)
    return Solved(METHODS[0], 0, asked, answer, (), None, True, Certainty.PROVED)


def test_an_arithmetic_condition_is_stated_exported_and_applied_to_members():
    words = "mu (j^2 + j - 4) = j^2 + j for an integer j"
    solved = atwood(OnlyIf(["mu*(j**2 + j - 4) - j**2 - j"], ["j"], [], words))
    statement = TextWriter().text(solved.claim().statement)
    assert statement == f"Integrable in this case; any other member only if {words}"
    assert solved.is_open and solved.claim().verdict == "open"
    assert Answer._of(solved, {}).cases[1].only_if[0].integers == (sp.Symbol("j"),)
    assert {o.name: o.formulas for o in solved.objects()}["case_2_only_if_1_integers"] == ["j"]
    assert words in [line.note for line in METHODS[0].sheet(solved.question, solved.answer)]
    verdicts = [verdict_at(solved, {"mu": value}) for value in ("3", "3/2", "2", "1")]
    assert verdicts == ["integrable", "open", "not integrable", "not integrable"]
    stored = jobs.StoredAnswer("classify", solved.question.to_json(), solved.answer.to_json())
    for value, verdict in zip(("3", "3/2", "2", "1"), verdicts, strict=True):
        sought = question("classify", ATWOOD.replace("mu", f"({value})"))
        asked = jobs.Comparing(sought, [stored], [Likeness.SAME])
        assert jobs.compare.compute(asked, Engines()).found[0].verdict == verdict


def test_an_open_answer_names_only_the_bound_that_was_used():
    assert atwood().claim().bound == "momenta 6"


def test_settle_says_that_it_leaves_a_classification_as_it_is():
    darboux.classify(PENDULUM, detach=True)
    assert "changes no problem" in command("settle", "--detach").stderr


def test_exports_hold_the_hamiltonian(sample):
    with darboux.open(sample) as store:
        (problem,) = in_sympy(store.export(1, problem=22, format="sympy"))
        rows = list(csv.DictReader(store.export(1, problem=22, format="csv").splitlines()))
        assert "cos(theta)" in store.export(1, problem=22, format="singular")
        assert store.campaign(1).problems[21].integrals == (sp.Symbol("p_phi"),)
    assert problem["potential"] is None and is_equal(problem["hamiltonian"], SPRING)
    assert is_equal(rows[1]["hamiltonian"], SPRING)


@pytest.mark.parametrize(
    ("sought", "verdict"),
    [
        (SPRING, "integrable in some cases"),
        (SPRING.replace("k*", "3*"), "not integrable"),
        (SPRING.replace("k*", "0*"), "integrable"),
        (PENDULUM, "integrable"),
        (SPRING.replace("cos(theta)", "cos(2*theta)"), None),
        (SPRING.replace("cos(theta)", "cosh(theta)"), None),
        ("px py + x^3 + y^3", None),
    ],
)
def test_a_query_finds_a_hamiltonian_only_as_it_stands(sample, sought, verdict):
    found = darboux.query(contains=sought, campaign=1, db=sample)
    assert (found.verdict, found.unfinished) == (verdict, ())


def test_a_potential_is_not_taken_for_a_hamiltonian_with_the_same_terms():
    stored, sought = question("classify", "px py + x^3 + a y^4"), question("classify", "x^3 + y^4")
    nowhere = jobs.StoredAnswer("classify", stored.to_json(), Classification.of([], "").to_json())
    assert jobs.compare.compute(
        jobs.Comparing(sought, [nowhere], list(Likeness)), Engines()
    ).found == [None]
