"""The cases of a degree: each candidate gets an integral, or stays open.

A degree falls into `branches(k)`, which are independent, and its monomials. A potential other than
0 that is no rotation, reflection and multiple of a case has no second rational first integral.
"""

from fractions import Fraction

from darboux.tasks.algebra.formulas import collected, formula
from darboux.tasks.algebra.ideals import Ideal
from darboux.tasks.algebra.polynomials import lex_ring, move
from darboux.tasks.core.data import Stored
from darboux.tasks.dynamics.potentials import Potential
from darboux.tasks.galois.table import EigenvalueTable
from darboux.tasks.galois.theorems.monomials import obstruction_order
from darboux.tasks.galois.variational.linear import is_covered
from darboux.tasks.integrals.shapes import ShapeSearch
from darboux.tasks.methods.classify.degrees import members
from darboux.tasks.methods.classify.degrees.branches import LeastEigenvalue, branches, monomials
from darboux.tasks.methods.classify.degrees.candidates import (
    Candidates,
    candidates,
    general_row,
    unknowns,
)
from darboux.tasks.methods.classify.degrees.cases import SweepCase
from darboux.tasks.methods.classify.degrees.sporadic import sporadic_candidates

MOST_MOMENTA = 6  # the degree to which an integral is sought


def classify_degree(k: int) -> list[SweepCase]:
    """All cases of the degree: those of each branch in turn, and then the monomials."""
    return [
        *(case for branch in branches(k) for case in classify_branch(branch)),
        *monomial_cases(k),
    ]


def classify_branch(branch: LeastEigenvalue) -> list[SweepCase]:
    """The potentials of the branch that are integrable or undecided, up to rotation and scaling."""
    covered = is_covered(branch.k, branch.eigenvalue)
    return cases_of(branch, candidates(branch) if covered else sporadic_candidates(branch))


def cases_of(branch: LeastEigenvalue, found: Candidates) -> list[SweepCase]:
    """Seek an integral for each candidate. One that has none, and is not ruled out, is open."""
    cases = (_decide(branch, member, found.method) for member in found.members)
    unsolved = (_unsolved(branch, prime, found.method) for prime in found.unsolved)
    return [*filter(None, cases), *unsolved]


def monomial_cases(k: int) -> list[SweepCase]:
    """The integrable potentials without a Darboux point, by the theorem on monomials.

    Of a monomial and its mirror image, that with the higher power of x + iy stands for both.
    """
    kept = [(a, b) for a, b in monomials(k) if abs(a) > abs(b) and obstruction_order(a, b) is None]
    return [_case(members.monomial(a, b), (), "no theorem rules it out") for a, b in kept]


def _decide(branch: LeastEigenvalue, member: Potential, method: str) -> SweepCase | None:
    """None if it fails the table, or if it belongs to the branch of a smaller eigenvalue."""
    spectrum, table = members.spectrum(member), EigenvalueTable(branch.k)
    if not member.parameters:
        if spectrum is None or not all(eigenvalue in table for eigenvalue in spectrum):
            return None
        if branch.eigenvalue != branch.k and spectrum[0] < branch.eigenvalue:
            return None
    return _case(member, spectrum or (), method)


def _case(member: Potential, spectrum: tuple[Fraction, ...], method: str) -> SweepCase:
    """Integrable if an integral is found, and else open."""
    search, free = ShapeSearch(member), member.parameters
    shown = (members.written(member), free, members.minimal_polynomial(member), spectrum)
    if (shape := search.least(MOST_MOMENTA)) is None:
        reason = f"{method}, and no integral was found up to degree {MOST_MOMENTA} in the momenta"
        return SweepCase("open", *shown, None, reason)
    integral = search.formula(shape, members.spelling(member))
    orbit = None if free else Stored.of(member)
    return SweepCase("integrable", *shown, integral, shape.reason, shape.momenta, orbit)


def _unsolved(branch: LeastEigenvalue, prime: Ideal, method: str) -> SweepCase:
    """An infinite set of candidates, as the general form with the equations of its coefficients."""
    k, names = branch.k, unknowns(branch.k)
    ring = lex_ring("x", "y", *names)
    x, y = ring.gens()[:2]
    row = enumerate(general_row(k, branch.eigenvalue))
    form = collected(sum((move(c, ring) * x ** (abs(k) - n) * y**n for n, c in row), 0 * x), 2, {})
    where = " and ".join(f"{formula(p)} = 0" for p in prime.generators)
    reason = f"{method} where {where}" if where else method
    return SweepCase("open", form if k > 0 else f"1/({form})", names, None, (), None, reason)
