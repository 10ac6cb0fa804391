"""The job that seeks two loops across a plane whose equations do not split."""

import pytest

from darboux.tasks.algebra.engines import Engines
from darboux.tasks.algebra.polynomials import read
from darboux.tasks.core.data import Stored
from darboux.tasks.galois.monodromy import ziglin
from darboux.tasks.language.general import read_any_potential
from darboux.tasks.methods.classify.hamiltonians.jobs import PlanesJob
from darboux.tasks.methods.classify.hamiltonians.monodromy import seek_loops

# Garnier's potential is integrable for every quadratic form. A further quartic term spoils that.
GARNIER = "(x^2 + y^2 + z^2)^2 + x^2 + 2 y^2 + y z + 3 z^2"
SPOILT = f"{GARNIER} + a x^2 y^2"


def looped(potential, *equations):
    hamiltonian = read_any_potential(potential).potential
    everywhere = hamiltonian.everywhere
    piece = everywhere.plus(*(read(p, everywhere.ring) for p in equations))
    names = {"q0": "x", "q1": "y", "q2": "z", "a0": "a"}
    return seek_loops.compute(PlanesJob(Stored.of(hamiltonian), Stored.of(piece), names), Engines())


@pytest.mark.parametrize(
    ("equations", "covers_all", "is_meromorphic"),
    [(["a0 - 1"], True, True), (["a0^2 - 2"], True, False), ([], False, False)],
)
def test_only_one_hamiltonian_is_ruled_out_as_a_whole(equations, covers_all, is_meromorphic):
    found = looped(SPOILT, *equations)
    assert (found.covers_all, found.witness.excludes_meromorphic) == (covers_all, is_meromorphic)
    assert "across the plane y = 0, z = 0 have" in found.witness.words()


def test_the_integrable_member_is_not_ruled_out(monkeypatch):
    monkeypatch.setattr(ziglin, "_SEARCHES", 1)
    assert looped(SPOILT, "a0").witness is None
