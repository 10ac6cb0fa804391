"""The test searches all faces, or there is no verdict. A search for integrals needs only some."""

import pytest

from darboux.scheduler.walk import Walk
from darboux.tasks.algebra.engines import Engines
from darboux.tasks.core.jobs import Limits, Outcome, State
from darboux.tasks.language.equations import read_equations
from darboux.tasks.methods.integrals import plan
from darboux.tasks.methods.painleve import jobs
from darboux.tasks.methods.painleve.weights import faces, has_more_faces

from support.questions import question
from support.systems import answer

# Its poles pass the test. Its branch points x ~ τ^(1/2) lie inside a face.
BRANCHING = question("painleve", "x x'' + x'^2 = 3 x^4")


@pytest.fixture
def no_guiding_face(monkeypatch):
    monkeypatch.setattr(plan, "_GUIDING_FACES", 0)


def first_jobs(asked):
    walk = Walk(Limits())
    walk.start(0, asked)
    return walk, walk.advance()


def test_a_balance_inside_a_face_decides_the_verdict(no_guiding_face):
    first = jobs.find_balances.compute(jobs.BalancesJob(BRANCHING.system, 0), Engines()).balances
    assert {balance.value.weights[0] for balance in first} == {1}
    assert answer(BRANCHING)["verdict"] == "weak"


def test_faces_that_were_not_searched_leave_no_verdict():
    walk, (job,) = first_jobs(BRANCHING)
    walk.deliver(job.key, Outcome(State.TIME_LIMIT))
    assert not walk.advance()
    (solved,) = walk.take_solved()
    document = solved.to_json()
    assert (solved.complete, document["verdict"]) == (False, None)
    assert [gap["step"] for gap in document["undecided"]] == ["balances"]


@pytest.mark.parametrize("n", [1, 2, 3, 6])
def test_the_faces_are_counted_exactly(n):
    # The polyhedron is a cube with 3^n faces, of which the 2^n vertices are searched elsewhere.
    system = read_equations([f"u{j}' = u{j}^2 + 1/u{j}" for j in range(n)]).system
    count = 3**n - 2**n
    assert len(list(faces(system))) == count
    assert has_more_faces(system, count - 1) and not has_more_faces(system, count)


def test_integrals_share_the_balances_of_the_test_only_if_the_faces_are_few(monkeypatch):
    text = "x' = x^2 + 1/x; y' = y^2 + 1/y"
    (whole,), asked = first_jobs(question("painleve", text))[1], question("integrals", text)
    assert [job.key for job in first_jobs(asked)[1]] == [whole.key]
    monkeypatch.setattr(plan, "_GUIDING_FACES", 4)
    assert [job.arguments.most_faces for job in first_jobs(asked)[1]] == [4]
