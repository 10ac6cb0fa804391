"""The bound on the number of integrals, against systems whose integrals are known."""

import math

import pytest

from darboux.tasks.algebra.engines import Engines
from darboux.tasks.algebra.fields import NumberField
from darboux.tasks.algebra.polynomials import read
from darboux.tasks.core.data import Stored
from darboux.tasks.dynamics.hamiltonians import Hamiltonian
from darboux.tasks.integrals.prolongation import prolong
from darboux.tasks.methods.classify.hamiltonians.jobs import OnPiece
from darboux.tasks.methods.classify.hamiltonians.low_degrees import bound_degree

FREE = "p0^2 + p1^2"
LATTICE = {"exponents": ["q0 - q1", "q1 - q2", "q2 - q0"], "dimension": 3}


def whole(above, below="1", *, exponents=(), roots=(), dimension=2):
    """In the internal names, so that exponents and roots may depend on one another."""
    return Hamiltonian.from_json(
        {
            "dimension": dimension,
            "parameters": 1,
            "field": NumberField().to_json(),
            "exponents": exponents,
            "roots": [[radicand, "1", 2] for radicand in roots],
            "numerator": above,
            "denominator": below,
            "masses": [],
        }
    )


def locus(hamiltonian, *equations):
    everywhere = hamiltonian.everywhere
    return everywhere.plus(*(read(p, everywhere.ring) for p in equations))


def counted(degrees, bound):
    """The monomials in independent integrals of these degrees, up to each bound."""
    totals = [0]
    for degree in degrees:
        totals = [t + k for t in totals for k in range(0, bound - t + 1, degree)]
    return [sum(t <= d for t in totals) for d in range(bound + 1)]


@pytest.mark.parametrize(
    ("hamiltonian", "equations", "degrees"),
    [
        # Hénon-Heiles, with an integral of degree 4 for one ratio.
        (whole(f"{FREE} + q0^2*q1 + a0*q1^3"), [], [2]),
        (whole(f"{FREE} + q0^2*q1 + a0*q1^3"), ["3*a0 - 16"], [2, 4]),
        # A metric of Liouville's, with a potential.
        (whole(f"{FREE} + q0^4 + e0", "q0^3 + q1^2 + 1", exponents=["q1"]), [], [2, 2]),
        # A rotating frame mixes the parities.
        (whole(f"{FREE} + q0*p1 - q1*p0 + (q0^2 + q1^2)^2 + a0*q0^2"), [], [2]),
        (whole(f"{FREE} + q0*p1 - q1*p0 + (q0^2 + q1^2)^2 + a0*q0^2"), ["a0"], [2, 1]),
        # The ion trap.
        (
            whole(
                f"({FREE} + q0^2 + a0*q1^2)*(q0^2 + q1^2) + s0",
                "q0^2 + q1^2",
                roots=["q0^2 + q1^2"],
            ),
            ["a0 - 4"],
            [2, 2],
        ),
        # Of a higher degree in the momenta.
        (whole("p0^4 + p1^3 + q0^3 + q1^2*p1 + q1"), [], [4, 3]),
        # It separates only because e2 is e0·e1 on the locus, and the last two terms cancel.
        (
            whole(f"{FREE} + e0 + q1^4 + e0*e1 - e2", exponents=["q0", "q1", "q0 + a0*q1"]),
            ["a0 - 1"],
            [2, 2],
        ),
        (whole(f"{FREE} + e0 + q1^4 + e0*e1 - e2", exponents=["q0", "q1", "q0 + a0*q1"]), [], [2]),
        (
            whole(f"{FREE} + q0^3 + q1^4 + q1*(e0^3 - e1^2)", exponents=["2*q0", "a0*q0"]),
            ["a0 - 3"],
            [2, 2],
        ),
        # Toda's three particles.
        (whole(f"{FREE} + a0*p2^2 + e0 + e1 + e2", **LATTICE), ["a0 - 1"], [1, 2, 3]),
        (whole(f"{FREE} + a0*p2^2 + e0 + e1 + e2", **LATTICE), [], [1, 2]),
    ],
)
def test_the_bound_is_the_number_of_monomials_in_the_integrals(hamiltonian, equations, degrees):
    bound = 5 if hamiltonian.dimension == 2 else 3
    found = prolong(hamiltonian, locus(hamiltonian, *equations), bound)
    assert found.dimensions == counted(degrees, bound)


@pytest.mark.parametrize("sign", "+-")
def test_an_integral_on_one_branch_counts(sign):
    hamiltonian = whole(f"{FREE} + q0^4 + q1^3 + q1*(q0 {sign} s0)", roots=["q0^2"])
    assert prolong(hamiltonian, hamiltonian.everywhere, 2).first_new == 2


def test_the_sphere_has_all_its_killing_tensors():
    sphere = whole(f"({FREE})*(1 + q0^2 + q1^2)^2")
    found = prolong(sphere, sphere.everywhere, 4)
    assert found.dimensions == [math.comb(d + 3, 3) for d in range(5)]
    assert (found.symmetries, found.first_new) == (1, 1)


def test_the_series_are_those_of_the_integrals():
    hamiltonian = whole(f"{FREE} + (q0^2 + q1^2)^2")
    found = prolong(hamiltonian, hamiltonian.everywhere, 1)
    moment = sum(found.series[1].parts.values())
    p0, p1, q0, q1 = moment.context().gens()
    expected = (q0 + found.point.images["q0"]) * p1 - (q1 + found.point.images["q1"]) * p0
    assert moment * expected.leading_coefficient() == expected * moment.leading_coefficient()


@pytest.mark.parametrize("energy", ["p0^2 + q0*q1", "(p0 + q0*p1)^2 + q1^3", "q0*q1"])
def test_a_degenerate_metric_has_no_bound(energy):
    hamiltonian = whole(energy)
    assert prolong(hamiltonian, hamiltonian.everywhere, 3) is None


@pytest.mark.parametrize(
    ("hamiltonian", "equations", "expected"),
    [
        (whole(f"{FREE} + q0^2*q1 + a0*q1^3"), [], (4, 0)),
        (whole(f"{FREE} + q0^2*q1 + a0*q1^3"), ["3*a0 - 16"], (3, 0)),
        (whole(f"{FREE} + a0*p2^2 + e0 + e1 + e2", **LATTICE), [], (4, 1)),
        (whole(f"{FREE} + a0*p2^2 + e0 + e1 + e2", **LATTICE), ["a0 - 1"], (2, 1)),
        # All its integrals are trivial, and they are a full set.
        (whole(f"{FREE} + (q0^2 + q1^2)^2"), [], None),
    ],
)
def test_the_degree_that_is_proved(hamiltonian, equations, expected):
    asked = OnPiece(Stored.of(hamiltonian), Stored.of(locus(hamiltonian, *equations)), {}, 4)
    witness = bound_degree.compute(asked, Engines()).witness
    assert (witness and (witness.degree, witness.symmetries)) == expected


def test_the_double_pendulum_has_no_further_integral():
    """In imaginary angles, so that each cosine is (e + 1/e)/2."""
    coupling = "(e0^2 + e1^2)"
    below = f"(8*e0^2*e1^2 - {coupling}^2)"
    kinetic = f"2*e0^2*e1^2*(e0*e1*(p0^2 + 2*p1^2) - {coupling}*p0*p1)"
    potential = f"(2*e1*(e0^2 + 1) + e0*(e1^2 + 1))*{below}"
    pendulum = whole(f"2*{kinetic} + {potential}", f"2*e0*e1*{below}", exponents=["q0", "q1"])
    assert prolong(pendulum, pendulum.everywhere, 6).dimensions == counted([2], 6)
