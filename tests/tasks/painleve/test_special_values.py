"""The search for the parameters that pass the Painlevé test."""

import itertools
import random
from fractions import Fraction

import pytest

from darboux.render.terminal import TextWriter
from darboux.tasks.algebra import loci
from darboux.tasks.algebra.diophantine import Range, solutions
from darboux.tasks.algebra.engines import Engines
from darboux.tasks.algebra.polynomials import lex_ring, rational
from darboux.tasks.core.audit import Audit
from darboux.tasks.core.data import changed
from darboux.tasks.language.expressions import expression_of
from darboux.tasks.language.written import read_back
from darboux.tasks.methods.painleve import cases
from darboux.tasks.methods.painleve.cases import examine_set
from darboux.tasks.methods.painleve.charts import Chart
from darboux.tasks.methods.painleve.special_values import examine

from support.questions import question
from support.systems import HENON_HEILES_FAMILY, heavy_top, jobs_of, walked


def verdicts(solved):
    return {", ".join(case.ideal): case.verdict for case in solved.answer.cases}


def report(solved):
    return " ".join(" ".join(TextWriter().lines(solved.report())).split())


def step(equations, *ideal):
    """The verdict on one set, and the smaller sets that it leaves."""
    asked = question("painleve", *equations).for_job(cases.SystemJob)
    system, notation = asked.system.value, asked.notation()
    given = [q.numerator for q in read_back(ideal, asked.parameters, system.constants)[1]]
    (prime,) = loci.cut(loci.whole_space(system.field, system.constants), given, Engines())
    outcome = examine(Chart(system, prime))
    return outcome.verdict, {", ".join(notation.equations(p.generators)) for p in outcome.smaller}


@pytest.fixture(scope="module")
def henon_heiles():
    return walked(question("painleve", *HENON_HEILES_FAMILY))


def test_the_family_of_henon_and_heiles_has_its_three_cases(henon_heiles):
    assert verdicts(henon_heiles) == {
        "d": "passed",
        "C + 6*d": "passed",
        "A - B, C + d": "passed",
        "16*A - B, C + 16*d": "weak",
    }
    principal = henon_heiles.answer.cases[-1].balances[1]
    assert (principal.powers[:2], principal.resonances) == ([Fraction(-1, 2), -2], [-1, 0, 2, 6])
    assert "only the weak test may be missing" in report(henon_heiles)
    assert [row.verdict for row in henon_heiles.rows()] == ["passed"] * 3 + ["weak"]


def test_verify_tests_a_member_of_each_case(henon_heiles):
    right = henon_heiles.answer.cases[-1]
    answer = changed(
        henon_heiles.answer, cases=[right, changed(right, ideal=["A - B", "C + 16*d"])]
    )
    audit = Audit(1)
    henon_heiles.method.verify(henon_heiles.question, answer, audit)
    (fault,) = audit.outcome().faults
    assert "case 2 is 'failed'" in fault.fault


def test_the_exponents_of_a_symmetric_top_lead_to_kovalevskayas_case():
    top = heavy_top(B="A", y0="0", z0="0")
    assert step(top) == ("failed", {"A - 2*C", "A - 4*C", "A - C", "x0"})
    assert step(top, "A - 2*C") == ("passed", {"A - 2*C, x0"})


def test_a_top_with_six_parameters_leaves_out_its_large_balance():
    solved = walked(question("painleve", *heavy_top(), general=True))
    assert (solved.answer.all_balances, solved.answer.cases) == (False, None)
    assert solved.answer.verdict == "depends on the parameters"
    assert "put in numbers for some parameters" in report(solved)
    assert step(heavy_top()) == ("failed", {"x0, y0, z0", "A - B", "A - C", "B - C"})


def test_eulers_top_passes_with_its_large_balance():
    verdict, smaller = step(heavy_top(x0="0", y0="0", z0="0"))
    assert verdict == "passed" and smaller >= {"A - B", "A - C", "B - C"}


def test_a_single_exponent_that_varies_leaves_the_family_open():
    solved = walked(question("painleve", "x' = x^2", "y' = a x y"))
    (case,) = solved.answer.cases
    assert (case.ideal, case.verdict, case.other_exponents) == ([], "open", ["rho + a"])
    assert "Open for all parameters" in report(solved) and "All other" not in report(solved)


@pytest.mark.parametrize(
    ("equations", "ideal", "outcome"),
    [
        # A Jordan block, an irrational exponent, and an exponent that varies with t0.
        (["x' = x^2", "y' = x y + (a - 3) x z", "z' = x z"], [], ("failed", {"a - 3"})),
        (["x' = (a - 1) x^2", "y' = sqrt(2) (a - 1) x y"], [], ("failed", {"a - 1"})),
        (["x' = x^2", "y' = (1 + (a + 2) t) x y"], [], ("failed", {"a + 2"})),
        # The exponents 1/a and a: only a = ±1.
        (["x' = x^2", "y' = a x y", "z' = x z/a"], [], ("failed", {"a + 1", "a - 1"})),
        # On a circle, neither parameter is a rational function of the other.
        (["x' = x^2", "y' = (a^2 + b^2) x y"], ["a**2 + b**2 - 1"], ("passed", set())),
        (["x' = x^2", "y' = x y/(a + b)", "z' = x z/(a - b)"], ["a**2 + b**2 - 1"], None),
    ],
)
def test_each_reason_to_fail_names_the_values_that_escape_it(equations, ideal, outcome):
    # 1/k² + 1/m² = 2 has the solutions k, m = ±1.
    circle = ("failed", {"a - 1, b", "a + 1, b", "a, b - 1", "a, b + 1"})
    assert step(equations, *ideal) == (outcome or circle)


def test_an_exponent_zero_is_forgiven_where_the_balance_joins_a_family():
    verdict, smaller = step(["x' = x^2 + a y^2", "y' = x y"])
    assert (verdict, smaller) == ("failed", {"a"})


@pytest.mark.parametrize("seed", range(2))
def test_every_point_of_a_grid_that_passes_lies_in_a_case(seed):
    chance = random.Random(seed)
    m, n = (chance.randint(-2, 2) for _ in range(2))
    equations = [f"x' = x ({m} + x + (a) y)", f"y' = y ({n} + (b) x + y)"]
    found = walked(question("painleve", *equations)).answer.cases
    passing = 0
    for a, b in itertools.product((-1, 0, 1), repeat=2):
        member = (e.replace("(a)", f"({a})").replace("(b)", f"({b})") for e in equations)
        if walked(question("painleve", *member)).answer.verdict == "passed":
            passing += 1
            point = {"a": a, "b": b}
            assert any(not any(expression_of(p).subs(point) for p in c.ideal) for c in found)
    assert passing and all(case.ideal for case in found)


def test_sets_beyond_the_limit_are_open(monkeypatch):
    monkeypatch.setattr(cases, "MOST_SETS", 2)
    solved = walked(question("painleve", "x' = x^2", "y' = a x y", "z' = x z/a"))
    assert sorted(verdicts(solved).values()) == ["open", "passed"]


@pytest.mark.parametrize("seed", range(25))
def test_no_small_solution_of_a_relation_is_missed(seed):
    chance, ring = random.Random(seed), lex_ring("k", "m", "n")
    choices = [Range(Fraction(1)), Range(Fraction(1, 2)), Range(Fraction(1), Fraction(3))]
    ranges = {name: chance.choice(choices) for name in "kmn"}
    terms = {m: chance.randint(-2, 2) for m in itertools.product((0, 1), repeat=3)}
    relation = ring.from_dict(terms | {(1, 1, 1): 1})
    found = solutions([relation], ranges)

    def values(r):
        multiples = [j * r.step for j in range(-6, 7)]
        return {k if r.trace is None else k * (k - r.trace) for k in multiples}

    for point in itertools.product(*map(values, ranges.values())):
        if not relation(*map(rational, point)):
            assert any(part.items() <= dict(zip("kmn", point)).items() for part in found)  # noqa: B905
    for part in (part for part in found if len(part) == 3):
        assert not relation(*(rational(part[name]) for name in "kmn"))


def test_relations_with_solutions_far_out_bound_nothing():
    k, m = lex_ring("k", "m").gens()
    integers = dict.fromkeys("km", Range(Fraction(1)))
    assert solutions([k - 2 * m], integers) is None
    assert solutions([k**2 - 2 * m**2 - 1], integers) is None


def test_a_failed_set_stores_its_balance_and_its_condition():
    """y = 1/τ² has the resonance 6, at which y'' = 6 y² + a y' needs a = 0."""
    asked = question("painleve", "y'' = 6 y^2 + a y'")
    job = next(job for job in jobs_of(asked) if job.kind is examine_set)
    failure = job.kind.result.from_json(
        job.kind.compute(job.arguments, Engines()).to_json()
    ).failure
    assert [balance.value.weights for balance in failure.balances] == [(2, 3)]
    assert [condition.split("*")[-1] for condition in failure.conditions] == ["a0^6"]
