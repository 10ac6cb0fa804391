"""The descent through the parameters, with the tests of `classify`."""

import inspect
import random
from pathlib import Path

import pytest

from darboux.tasks.algebra import loci, primes, singular
from darboux.tasks.algebra.engines import Engines
from darboux.tasks.algebra.ideals import Ideal, independent_sets
from darboux.tasks.algebra.polynomials import product, read
from darboux.tasks.core.data import Stored
from darboux.tasks.core.descent import Step
from darboux.tasks.methods.classify.hamiltonians import jobs, steps
from darboux.tasks.methods.classify.hamiltonians.family import (
    GeneralFamily,
    NotAsked,
    PieceStep,
    PieceVisit,
)

from support.questions import question
from support.systems import jobs_of, solved_here, walked

HENON_HEILES = "(x^2 + a y^2)/2 + x^2 y + b y^3"


async def only_at_one(family: GeneralFamily, visit: PieceVisit) -> PieceStep | None:
    piece = visit.locus.value
    equation = piece.ring.gen(0) - 1
    if loci.vanishes(equation, piece):
        return None
    smaller = loci.cut(piece, [equation], Engines())  # a longer computation belongs in a job
    return Step(NotAsked("its first parameter is not 1"), list(map(Stored.of, smaller)))


def test_the_test_in_the_manual_joins_the_descent(monkeypatch):
    """With a = 1, Hénon-Heiles is integrable for b = 1/3 and for b = 2."""
    page = (Path(__file__).parents[3] / "docs" / "architecture.md").read_text()
    assert inspect.getsource(only_at_one) in page
    monkeypatch.setattr(steps, "TESTS", (only_at_one, *steps.TESTS))
    cases = solved_here(question("classify", HENON_HEILES))["cases"]
    assert sorted(sorted(case["ideal"]) for case in cases) == [
        ["3*b - 1", "a - 1"],
        ["a - 1", "b - 2"],
    ]


def test_a_test_that_leaves_no_smaller_set_is_a_fault_and_no_endless_loop(monkeypatch):
    async def idle(family, visit):
        return Step(NotAsked("nothing was done"), [visit.locus])

    monkeypatch.setattr(steps, "TESTS", (idle,))
    with pytest.raises(ArithmeticError, match="holds for all of them"):
        walked(question("classify", HENON_HEILES))


def test_the_tree_names_each_set_and_what_was_found_there():
    (everything,) = (
        branch
        for branch in walked(question("classify", HENON_HEILES)).tree.children
        if branch.label == "all parameters"
    )
    assert "highest degree" in everything.note
    below = {branch.label: branch for branch in everything.children}
    assert below["b - 2 = 0"].note.startswith("integrable")
    assert "variational equations" in below["3 b - 16 = 0"].note


def test_a_stored_witness_has_the_orbit_and_the_conditions():
    """For b = 16/3 they must leave just the member a = 16."""
    asked = question("classify", "(x^2 + a y^2)/2 + x^2 y + 16/3 y^3")
    (job,) = (job for job in jobs_of(asked) if job.kind is jobs.seek_obstruction)
    found = job.kind.compute(job.arguments, Engines())
    witness = jobs.Narrowed.from_json(found.to_json()).witness
    assert (witness.part.degree, witness.part.is_highest) == (3, True)
    sheet, conditions = witness.orbits[0].sheet.value, witness.orbits[0].conditions
    left = loci.shadows(sheet, [read(text, sheet.ring) for text in conditions], ["a0"], Engines())
    assert list(map(loci.key, left)) == ["a0 - 16"]


@pytest.mark.parametrize("seed", range(10))
def test_the_dimension_of_monomials_is_singulars(seed):
    chance, space = random.Random(seed), Ideal.of([f"a{j}" for j in range(14)], [])
    factors = (chance.sample(space.ring.gens(), chance.randint(1, 4)) for _ in range(12))
    basis = singular.groebner(space.plus(*(product(some, space.ring) for some in factors)))
    assert primes.dimension(basis) == len(independent_sets(basis)[0])
