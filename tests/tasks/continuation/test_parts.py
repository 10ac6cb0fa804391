"""A stratum in parts gives what it gives in one job. Here the parts are made very small."""

import contextlib
import functools
import json
import math
import random
from fractions import Fraction
from types import SimpleNamespace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import darboux
from darboux.campaigns import launch
from darboux.campaigns.settings import Settings
from darboux.scheduler.coordinator import work_off
from darboux.scheduler.walk import Walk
from darboux.storage.opening import open_database
from darboux.tasks import registry
from darboux.tasks.algebra.engines import Engines
from darboux.tasks.core.data import canonical
from darboux.tasks.core.jobs import Limits, Outcome, State
from darboux.tasks.core.plans import Gap
from darboux.tasks.methods.homogeneous import stratum_jobs, stratum_plan
from darboux.tasks.methods.homogeneous.continuation import growth
from darboux.tasks.methods.homogeneous.continuation.fingerprints import RADIUS
from darboux.tasks.methods.homogeneous.continuation.summaries import GRAIN, MemberSummary
from darboux.tasks.methods.homogeneous.strata.equations import Stratum
from darboux.tasks.methods.homogeneous.strata.models import Model
from darboux.workers import child

from support.mathematics import rationals
from support.questions import question
from support.stores import answers, sql, starts_of_finished_jobs
from support.systems import solved_here

PART, FORMS = stratum_jobs.find_part.name, stratum_jobs.solve_stratum.name


def stratum(k, k0, multiplicities, spectrum, *criteria):
    values = rationals(spectrum) if isinstance(spectrum, str) else spectrum
    return Stratum.of(
        k, Model.of(k0, multiplicities), tuple(sorted(map(Fraction, values))), criteria
    )


def whole(given):
    asked = stratum_jobs.StratumJob(given)
    return stratum_jobs.solve_stratum.compute(asked, Engines(continue_from=0, split_from=math.inf))


def in_parts(given, meddle=lambda job, result: result):
    """The normal forms from about 8 parts, and the jobs that were run. All pass through JSON."""
    seconds = 1.7e-6 * float(given.shape.bound) * given.shape.size**2
    found, done = [], []

    async def plan(*_):
        found.append((await stratum_plan.normal_forms(given, "a stratum"))[0])

    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(registry, "method", lambda _: SimpleNamespace(plan=plan))
        walk = Walk(Limits())
        walk.start(0, SimpleNamespace(kind="any"))
        while asked := walk.advance():
            for job in asked:
                arguments = job.kind.arguments.from_json(json.loads(job.text))
                engines = Engines(continue_from=0, split_from=seconds * 3 / 8)
                result = meddle(job, job.kind.compute(arguments, engines))
                outcome = Outcome(State.DONE, json.loads(canonical(result))) if result else None
                walk.deliver(job.key, outcome or Outcome(State.TIME_LIMIT))
            done += asked
    return found[0], done


def attempts(done):
    """Of the parts, and of the stratum in one job."""
    seeds = {job.arguments.seed for job in done if job.kind.name == PART}
    return len(seeds), sum(job.kind.name == FORMS and job.arguments.whole for job in done)


def random_stratum(pattern, multiplicities, seed, cut=None):
    """Equal letters are equal eigenvalues, and the first of each group makes up its sum.

    With `cut`, so many points and the others are the two groups of a chain.
    """
    chance, k0, gaps = random.Random(seed), -15, []
    for part in (slice(cut), slice(cut, None))[: 1 + bool(cut)]:
        model, letters = Model.of(k0, multiplicities[part]), pattern[part][1:]
        drawn = {c: Fraction(chance.randint(40, 400)) for c in letters}
        rest = model.reciprocal_sum - sum(1 / drawn[c] for c in letters)
        gaps, k0 = [*gaps, 1 / rest, *map(drawn.get, letters)], model.kinf
    return stratum(17, -15, multiplicities, [17 + gap for gap in gaps])


IMPLICIT = stratum(11, -5, [1] * 8, "5 110 110 3476 5555 5555 5555 5555")
STRATA = {
    "implicit": IMPLICIT,
    "four of 318 pass, and some are symmetric": stratum(
        14, -10, [1] * 10, "0 0 182 182 182 182 224 224 224 224", "order2"
    ),
    "none passes, and rules are spared": stratum(
        -9, 9, [-1] * 8, "0 76 238 22351 91791 424566 569763 1550604501", "order2", "jordan"
    ),
    "few and written out": random_stratum("abcd", [1] * 4, 0),
    "with chains": random_stratum("abcdefg", [1] * 7, 1, cut=3),
    "pairs of eigenvalues": random_stratum("abbccddee", [1] * 9, 2),
    "several multiplicities": random_stratum("abbccd", [1, 1, 2, 3, 3, 4], 3),
}


@pytest.mark.parametrize("name", STRATA)
def test_the_parts_give_what_one_job_gives(name):
    found, done = in_parts(STRATA[name])
    assert found.sides and found == whole(STRATA[name])
    assert attempts(done) == (1, 0)
    own = [job for job in done if job.kind.name == PART and job.arguments.of]
    assert len(own) >= 8
    assert (len(done) > len(own) + 2) or name != "with chains"


def test_the_parts_are_about_equal_and_do_not_overlap():
    shape = STRATA["pairs of eigenvalues"].shape
    sizes = [len(growth.approximations(shape, 1, growth.PathShare(j, 4))) for j in range(4)]
    assert sum(sizes) == shape.bound == 2520 and max(sizes) < 1.5 * min(sizes)


@pytest.mark.parametrize(("seeds", "expected"), [({1}, (2, 0)), ({1, 2}, (2, 1))])
def test_members_that_two_parts_found_do_not_make_up_for_lost_ones(seeds, expected):
    """One member is replaced by another, so that the sum of the parts is still the bound."""

    def meddle(job, result):
        if job.kind.name != PART or job.arguments.seed not in seeds:
            return result
        summary, lost = MemberSummary.from_text(result.summary), every.rows[-1, :2]
        summary.rows[(abs(summary.rows[:, :2] - lost) <= 1).all(axis=1)] = every.rows[-2]
        return type(result)(summary.to_text(), result.left, result.spared)

    asked = stratum_jobs.PathsJob(IMPLICIT.shape, 1, 0, 1)
    every = MemberSummary.from_text(stratum_jobs.find_part.compute(asked, Engines()).summary)
    found, done = in_parts(IMPLICIT, meddle)
    assert (found, attempts(done)) == (whole(IMPLICIT), expected)


def test_a_curve_goes_to_elimination():
    curve = stratum(5, -5, [1] * 5, "0 0 20 20 20")
    found, done = in_parts(curve)
    assert (found, attempts(done)) == (whole(curve), (2, 1))


def test_a_part_without_a_result_leaves_the_stratum_undecided():
    def meddle(job, result):
        return None if job.kind.name == PART and job.arguments.number == 3 else result

    assert in_parts(IMPLICIT, meddle)[0] == Gap(PART, State.TIME_LIMIT, None)


PRINTS = st.complex_numbers(max_magnitude=0.99)


@given(st.lists(st.tuples(PRINTS, st.integers(1, 300), st.booleans(), st.booleans())))
def test_a_roll_keeps_all_that_the_count_needs(members):
    prints, rotations, outside, inside = (np.array([m[j] for m in members]) for j in range(4))
    summary = MemberSummary.from_text(
        MemberSummary.of(prints, rotations, outside, inside).to_text()
    )
    assert (abs((summary.rows[:, 0] + 1j * summary.rows[:, 1]) * GRAIN - prints) < RADIUS / 4).all()
    for ends in ((), (1,), (-1,), (-1, 1)):
        joining = (s for _, s, *at in members if all(at[end < 0] for end in ends))
        assert summary.weight(ends) == sum(Fraction(1, s) for s in joining)


@given(PRINTS, st.floats(0, 7))
def test_two_approximations_of_one_member_count_once(fingerprint, angle):
    prints, ones = fingerprint + np.array([2, -2]) * RADIUS * np.exp(1j * angle), np.ones(2)
    assert MemberSummary.of(prints, ones, ones, ones).distinct().sum() == 1


class OnlyFirstParts:
    """A cluster in this process, on which only the first part of each stratum ever ends."""

    is_rationed = False

    def send(self, requests, priority, land):
        for key, request in requests.items():
            asked = json.loads(request)["jobs"][0]
            if not json.loads(asked["arguments"]).get("number"):
                land(key, [child.compute(asked)])
        return dict.fromkeys(requests, SimpleNamespace(release=lambda: None, cancelled=bool))

    def tend(self, demand):
        return 1000

    def close(self):
        pass


def test_parts_are_stored_resumed_shared_and_verified(monkeypatch, client):
    def stop_at_a_part(progress):
        if sql("darboux.db", f"SELECT key FROM jobs WHERE kind = '{PART}' AND result IS NOT NULL"):
            raise KeyboardInterrupt

    asked = question("sweep", "10")
    with (
        monkeypatch.context() as patch,
        contextlib.closing(open_database("darboux.db")) as store,
        pytest.raises(KeyboardInterrupt),
    ):
        patch.setattr(child, "Engines", functools.partial(Engines, split_from=0.002))
        record = launch.record(store, [asked], Settings())
        work_off(store, record, lambda _: OnlyFirstParts(), stop_at_a_part)
    before = starts_of_finished_jobs("darboux.db")
    assert sql("darboux.db", f"SELECT key FROM jobs WHERE kind = '{PART}' AND result IS NULL")

    resumed = darboux.resume(1, client=client).to_json()
    assert before.items() <= starts_of_finished_jobs("darboux.db").items()
    assert (resumed["complete"], resumed["certainty"]) == (True, "proved")
    assert answers(resumed) == answers({"problems": [solved_here(asked)]})
    again = darboux.sweep(10, client=client).to_json()["jobs"]
    assert again["reused"] == again["done"]

    last = f"kind = '{stratum_jobs.write_out.name}'"
    sql("darboux.db", f"""UPDATE jobs SET result = '{{"sides":[[],[],[]]}}' WHERE {last}""")
    faults = darboux.verify(1).faults
    assert len(faults) == len(sql("darboux.db", f"SELECT key FROM jobs WHERE {last}")) > 0
    assert all("another result" in str(fault) for fault in faults)
