"""`verify` on the methods for differential equations: sound campaigns, and damaged ones."""

import pytest

import darboux
from darboux.tasks.algebra.engines import Engines
from darboux.tasks.core.audit import Audit
from darboux.tasks.core.data import changed
from darboux.tasks.methods.lagutinski.jobs import seek_impossibility

from support.questions import question
from support.stores import sql
from support.systems import HOLT, jobs_of, walked

TWO_WITNESSES = "dy/dx = (x^2 + y^2 - 2)/(x - y)"
OSCILLATOR = ["x' = y", "y' = -x - 3x^2"]
FORM = ["-2 y z", "3 x z", "-x y"]


def findings(solved, answer=None):
    audit = Audit(1)
    solved.method.verify(solved.question, answer or solved.answer, audit)
    return audit.outcome()


@pytest.mark.parametrize(
    ("command", "formulas", "options", "sort"),
    [
        ("painleve", [], {"potential": HOLT, "order": 2}, "series"),
        ("painleve", ["x' = y^2 + sqrt(2) x", "y' = I x^2"], {}, "series"),
        ("painleve", ["I'' = sqrt(-1) I^3 + a"], {}, "series"),
        ("painleve", ["y' = sqrt(t) y^2 + a t"], {}, "series"),
        ("painleve", ["u'' = u^2 v", "v'' = u v^2"], {}, "series"),
        ("painleve", ["x'' = x^2/10^60 + 10^60 x"], {}, "series"),
        ("painleve", ["x'' + x' + x^3 = 0"], {}, "series"),
        ("integrals", [], {"potential": HOLT}, "sets of integrals"),
        ("integrals", ["u' = a v w", "v' = u w/m", "w' = sqrt(2) u v"], {}, "sets of integrals"),
        ("integrals", ["S' = -S I", "I' = S I"], {}, "sets of integrals"),
        ("integrals", ["y'' = 6 t"], {"weight": 3}, "sets of integrals"),
        ("rational-integral", ["x' = x - 2^(1/3)", "y' = 3 y + 3 I"], {}, "sets of integrals"),
        ("rational-integral", ["x f' = f^2 - 1"], {}, "sets of integrals"),
        ("rational-integral", ["x' = 0", "y' = 0"], {"degree": 1}, "sets of integrals"),
        ("lagutinski", ["x' = a", "y' = b"], {"order": 3}, "sets of integrals"),
        ("jacobi", [], {"matrix": "[[0,0,0],[0,sqrt(2),0],[0,0,I]]"}, "sets of solutions"),
        ("jacobi", [], {"matrix": "[[0,0,0],[0,1,0],[0,0,10^30]]"}, "sets of solutions"),
        ("jacobi", ["-2 I R", "3 S R", "-S I"], {"vars": "S,I,R"}, "sets of solutions"),
        (
            "jacobi",
            [],
            {"matrix": "[[0,1,0],[0,0,1],[1,1,0]]", "field": "a^3 - a - 1"},
            "sets of solutions",
        ),
    ],
)
def test_a_sound_answer_passes(command, formulas, options, sort):
    found = findings(walked(question(command, *formulas, **options)))
    assert found.faults == [] and found.checked[sort]


@pytest.mark.parametrize(
    "equations", [OSCILLATOR, ["w'' = 2 w^3 + t w + a"], ["x'' = x^(5/3) + 1"], ["x'' = x^5 + 1"]]
)
def test_a_small_error_in_the_last_term_of_a_series_is_found(equations):
    solved = walked(question("painleve", *equations, order=3))
    balance = solved.answer.balances[0]
    for series in balance.series:
        last = (3 if series.direction == "right" else -3) - balance.weights[0]
        formulas = [f"{series.formulas[0]} + tau**({last})/10**9", *series.formulas[1:]]
        wrong = changed(balance, series=[changed(series, formulas=formulas)])
        (fault,) = findings(solved, changed(solved.answer, balances=[wrong])).faults
        assert "series of balance 1 does not solve" in fault.fault


def test_a_series_is_unchecked_from_its_compatibility_condition_on():
    found = findings(walked(question("painleve", "x'' + a x' + b x + x^3 = 0", order=6)))
    assert found.verified and "series of balance 1 beyond order 3" in found.unchecked[0]


def test_a_singular_point_verifies_whichever_the_engine_finds_first(client):
    job = jobs_of(question("rational-integral", TWO_WITNESSES, degree=2))[-1]
    first, other = (seek_impossibility.compute(job.arguments, Engines(budget=b)) for b in (60, 0))
    assert first.obstruction != other.obstruction
    darboux.rational_integral(TWO_WITNESSES, degree=2, client=client)
    found = darboux.verify()
    assert found and found.checked["jobs"] == 1


def replace(table, column, old, new):
    old, new = (text.replace("'", "''") for text in (old, new))
    assert sql("darboux.db", f"SELECT 1 FROM {table} WHERE instr({column}, '{old}')")
    change = f"{column} = replace({column}, '{old}', '{new}')"
    sql("darboux.db", f"UPDATE {table} SET {change}")


@pytest.mark.parametrize(
    ("function", "formulas", "options", "old", "new", "fault"),
    [
        ("painleve", OSCILLATOR, {}, "1/120", "1/121", "does not solve the equations"),
        ("integrals", OSCILLATOR, {}, "2*x**3", "3*x**3", "is not a first integral"),
        ("rational_integral", ["dy/dx = -y/x"], {}, '"x*y"', '"x/y"', "is not a first integral"),
        ("lagutinski", ["dy/dx = y/x"], {"order": 3}, '"x/y"', '"x/x"', "one is constant"),
        ("rational_integral", [TWO_WITNESSES], {"degree": 2}, '"-4"', '"-5"', "another result"),
        ("jacobi", FORM, {}, '"z"', '"z + x"', "a curve does not solve"),
        ("jacobi", FORM, {}, "y**3", "y**2*x", "pencil do not solve"),
        ("jacobi", FORM, {}, "y**3", "2*x**2*z", "pencil are the same"),
    ],
)
def test_a_changed_result_is_found_though_the_rows_agree_with_it(
    client, function, formulas, options, old, new, fault
):
    getattr(darboux, function)(*formulas, client=client, **options)
    assert darboux.verify(1)
    replace("jobs", "result", old, new)
    getattr(darboux, function)(*formulas, client=client, **options)  # from the stored jobs
    faults = str(darboux.verify(2).faults)
    assert fault in faults and "not what the jobs give" not in faults


@pytest.mark.parametrize(
    ("function", "formulas", "old", "new"),
    [
        ("painleve", OSCILLATOR, "-3*x**2", "-4*x**2"),
        ("integrals", OSCILLATOR, "-3*x**2", "-4*x**2"),
        ("rational_integral", ["x' = x", "y' = -y"], "= -y", "= y"),
        ("jacobi", FORM, "-2*y*z", "-5*y*z"),
        ("jacobi", FORM, '"5/3"', '"7/3"'),
    ],
)
def test_equations_that_are_shown_but_were_not_solved_are_found(
    client, function, formulas, old, new
):
    getattr(darboux, function)(*formulas, client=client)
    replace("problem_rows", "arguments", old, new)
    assert "computed on" in str(darboux.verify().faults)


def test_what_only_the_same_code_repeats_is_listed_as_unchecked(client):
    darboux.jacobi(*FORM, client=client)
    found = darboux.verify()
    assert found and (found.checked["jobs"], found.checked["sets of solutions"]) == (0, 1)
    further, repeated = found.unchecked
    assert "no further solution" in further
    assert repeated == "1 job of the kind 'jacobi': only run again, by the same code"

    darboux.rational_integral("x' = 1", "y' = y", degree=2, client=client)
    notes = str(darboux.verify().unchecked)
    assert "no rational integral within the bound" in notes
    assert "'rational integral': only run again" in notes
