"""On a slow machine an answer is the same, or else says that it is incomplete."""

import math

import pytest

from darboux.tasks.algebra import programs
from darboux.tasks.algebra.engines import EXACT_BUDGET
from darboux.tasks.algebra.programs import OverBudget

from support.processes import command, document
from support.questions import question
from support.systems import jobs_of, solved_here

TRAP = "-1/sqrt(x^2+y^2) + a x^2 + b y^2 + F x + c/y^2 + g/x^2"


@pytest.fixture
def slow_down(monkeypatch):
    """Makes every call of an engine run out that has at most so many seconds."""
    wait, stopped = programs._wait, []

    def down_to(seconds):
        def slowly(process, budget):
            if budget is not None and budget <= seconds:
                stopped.append(budget)
                raise OverBudget
            return wait(process, budget)

        monkeypatch.setattr(programs, "_wait", slowly)
        return stopped

    monkeypatch.setattr("darboux.tasks.methods.homogeneous.jobs._SPLITTING_SECONDS", EXACT_BUDGET)
    return down_to


def conclusions(found):
    entries = found["cases" if found["kind"] == "classify" else "components"]
    return sorted((str(e["ideal"]), e.get("verdict"), e.get("implicit")) for e in entries)


@pytest.mark.parametrize(
    ("name", "potential"),
    [
        ("conditions", "x^4 + a x^2 y^2 + b y^4"),
        ("classify", "(a x^2 + y^2)/y^6"),
        ("classify", "x^2 + y^2 + z^2 + g (x^2 y^2 + y^2 z^2 + z^2 x^2)"),
        ("classify", "(x^2 + y^2)/2 + a x^3 + b x^2 y + c x y^2 + d y^3"),
    ],
)
def test_shortcuts_that_give_up_change_no_answer(slow_down, name, potential):
    asked = question(name, potential)
    usual = solved_here(asked)
    stopped = slow_down(EXACT_BUDGET)
    assert conclusions(solved_here(asked)) == conclusions(usual)
    assert stopped


def test_a_shortcut_is_taken_again_where_the_long_way_leaves_something_open(slow_down, monkeypatch):
    """Every form is too large here, so each model that is not ruled out leaves a component."""
    monkeypatch.setattr(
        "darboux.tasks.methods.homogeneous.jobs.conditions.is_too_large", lambda *_: True
    )
    asked = question("conditions", "x^2 (x^2 + a x y + b y^2)")
    usual = solved_here(asked)
    slow_down(EXACT_BUDGET)
    assert conclusions(solved_here(asked)) == conclusions(usual)
    assert any(getattr(job.arguments, "patient", False) for job in jobs_of(asked))


@pytest.mark.parametrize(
    ("potential", "step"),
    [
        ("x^2 y^2 + y^2 z^2 + z^2 x^2", "solving for the Darboux points"),
        (
            "(x^2 + y^2)/2 + a x^3 + b x^2 y + c x y^2 + d y^3",
            "solving the variational equations|.* across a plane",
        ),
        (
            TRAP,
            "the search for members .*|solving the variational equations",
        ),
    ],
)
def test_a_step_on_which_the_answer_depends_gives_no_result_if_it_runs_out(
    slow_down, potential, step
):
    slow_down(math.inf)
    with pytest.raises(OverBudget, match=f"({step}) went over its budget of 32 processor seconds"):
        # In space, the invariant planes would decide with no engine.
        solved_here(question("classify", potential, order=0 if "z" in potential else None))


def test_a_slow_node_leaves_the_answer_incomplete_and_a_later_run_finishes_it():
    slow = {"DARBOUX_EXACT_BUDGET": "0.001"}
    report = command("classify", TRAP, env=slow, code=3).stdout
    assert "INCOMPLETE" in report and "DARBOUX_EXACT_BUDGET" in report
    assert "exactly" not in report
    (found,) = document("resume", 1, "--proof")["problems"]
    assert (found["complete"], found["certainty"]) == (True, "proved")
    cases = [sorted(case["ideal"]) for case in found["cases"] if case["verdict"] == "integrable"]
    assert sorted(cases) == [
        ["4*a - b", "F"],
        ["F", "a - 4*b"],
        ["F", "a - b"],
        ["a - 4*b", "g"],
        ["a - b", "g"],
    ]
