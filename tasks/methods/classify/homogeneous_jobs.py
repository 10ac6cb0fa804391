"""The jobs of the homogeneous routes, each with its arguments and its result."""

from fractions import Fraction

from darboux.tasks.algebra.engines import Engines
from darboux.tasks.algebra.ideals import Ideal
from darboux.tasks.core.data import Data, Stored, changed
from darboux.tasks.core.jobs import kind
from darboux.tasks.errors import DarbouxError
from darboux.tasks.galois.theorems.low_degrees import LOW_DEGREE_MOMENTA
from darboux.tasks.integrals.fast_search import FoundIntegrals, find_integrals
from darboux.tasks.integrals.shapes import IntegralShape
from darboux.tasks.methods.classify import member_sets
from darboux.tasks.methods.classify.degrees import deciding
from darboux.tasks.methods.classify.degrees.branches import LeastEigenvalue, branches
from darboux.tasks.methods.classify.degrees.cases import SweepCase
from darboux.tasks.methods.classify.local_tests import may_be_integrable
from darboux.tasks.methods.classify.normal_forms import survivors
from darboux.tasks.methods.classify.quotients import Divided
from darboux.tasks.methods.homogeneous.jobs import FamilyJob
from darboux.tasks.methods.homogeneous.settling.jobs import Candidate
from darboux.tasks.methods.homogeneous.strata import polar
from darboux.tasks.methods.homogeneous.strata.conditions import zero_conditions
from darboux.tasks.methods.homogeneous.strata.models import Model
from darboux.tasks.methods.homogeneous.strata.normal_forms import NormalForm

_TESTING_SECONDS = 1.5  # of the processor, for one basis; beyond that the strata are solved sooner


class DegreeJob(Data, frozen=True):
    """All polynomials of one degree, or for a negative degree their inverses."""

    degree: int


class Branches(Data, frozen=True):
    """The values that the least eigenvalue can take in a degree."""

    branches: list[LeastEigenvalue]


@kind("branches", version=2)
def find_branches(asked: DegreeJob, engines: Engines) -> Branches:
    """Bound the least eigenvalue, by the relation between all of them."""
    return Branches(branches(asked.degree))


class BranchJob(Data, frozen=True):
    """One branch. It does not know a family, so all campaigns share its result."""

    branch: LeastEigenvalue


class SweepCases(Data, frozen=True):
    """The potentials that are integrable or undecided, up to rotation, reflection and scaling."""

    cases: list[SweepCase]


@kind("cases of a branch", version=2)
def classify_branch(asked: BranchJob, engines: Engines) -> SweepCases:
    """Solve the exact variational equations at the Darboux point of the least eigenvalue."""
    return SweepCases(deciding.classify_branch(asked.branch))


@kind("monomial cases", version=2)
def classify_monomials(asked: DegreeJob, engines: Engines) -> SweepCases:
    """The potentials without a Darboux point."""
    return SweepCases(deciding.monomial_cases(asked.degree))


class RuledSet(Data, frozen=True):
    """An irreducible set of members, which are integrable or open."""

    prime: Stored[Ideal]
    momenta: int | None = None  # they have an integral of at most this degree in them
    reason: str = ""  # or else, why they are open


class Pieces(Data, frozen=True):
    """Sets of members. One may lie inside another."""

    pieces: list[RuledSet]


def _integrable(primes: list[Ideal], momenta: int) -> Pieces:
    return Pieces([RuledSet(Stored.of(prime), momenta) for prime in primes])


class ShapeJob(FamilyJob, frozen=True):
    """A family of polynomials or of their inverses, and the shape of an integral."""

    shape: IntegralShape


@kind("integrable members", version=2)
def find_integrable(asked: ShapeJob, engines: Engines) -> Pieces:
    """The members that have such an integral."""
    found = member_sets.with_integral(asked.potential.value, asked.shape, engines)
    return _integrable(found, asked.shape.momenta)


class OrbitJob(FamilyJob, frozen=True):
    """Such a family, and one integrable potential of its degree."""

    case: SweepCase


@kind("members in an orbit", version=2)
def find_in_orbit(asked: OrbitJob, engines: Engines) -> Pieces:
    """The members that are rotations and multiples of that potential."""
    assert asked.case.orbit and asked.case.momenta
    found = member_sets.in_orbit(asked.potential.value, asked.case.orbit.value, engines)
    return _integrable(found, asked.case.momenta)


@kind("zero members", version=2)
def find_zero(asked: FamilyJob, engines: Engines) -> Pieces:
    """The members with V = 0, which have no model."""
    return _integrable(zero_conditions(polar.Family(asked.potential.value), engines), 1)


@kind("members of a low degree", version=2)
def apply_theorems(asked: FamilyJob, engines: Engines) -> Pieces:
    """The theorems on the degrees -2, 0 and 2, and on linear forms."""
    return Pieces(
        [
            RuledSet(Stored.of(prime), reason=ruling.reason)
            if ruling.verdict == "open"
            else RuledSet(Stored.of(prime), LOW_DEGREE_MOMENTA)
            for prime, ruling in member_sets.by_theorems(asked.potential.value, engines)
        ]
    )


class EigenvalueJob(Data, frozen=True):
    """The potentials of one model that have a Darboux point with this eigenvalue."""

    degree: int
    model: Model
    eigenvalue: Fraction
    patient: bool = False  # the test is a shortcut


class Possibility(Data, frozen=True):
    """False is a proof that none of them is integrable."""

    may_be_integrable: bool
    ran_out: bool = False


@kind("eigenvalue of a model", version=2)
def try_eigenvalue(asked: EigenvalueJob, engines: Engines) -> Possibility:
    """Impose the exact variational equations at that point, with unknown blocks."""
    step = "solving the conditions at an eigenvalue"
    with engines.budgeted(step, patient=asked.patient, seconds=_TESTING_SECONDS):
        return Possibility(may_be_integrable(asked.degree, asked.model, asked.eigenvalue))
    return Possibility(True, ran_out=True)


class Survivor(Data, frozen=True):
    """A form that was not ruled out. It is integrable or open, as a `RuledSet` is."""

    form: Stored[NormalForm]
    momenta: int | None = None
    reason: str = ""


class Survivors(Data, frozen=True):
    """They hold every integrable member of a normal form."""

    forms: list[Survivor]


@kind("survivors of a form", version=2)
def examine_form(asked: Candidate, engines: Engines) -> Survivors:
    """Seek an integral of a normal form, and impose the exact variational equations."""
    assert asked.form
    found = survivors(asked.k, asked.form.value, asked.spectrum)
    return Survivors([Survivor(Stored.of(form), momenta) for form, momenta in found])


class CaseJob(FamilyJob, frozen=True):
    """An integrable case, with the degree of its integral and the user's names."""

    prime: Stored[Ideal]
    momenta: int
    names: dict[str, str]


@kind("integral of a case", version=3)
def write_integral(asked: CaseJob, engines: Engines) -> FoundIntegrals:
    """The integral is known to exist, and is found afresh for the general member."""
    v, prime = asked.potential.value, asked.prime.value
    hamiltonian, names = v.hamiltonian(), asked.names
    quotient = Divided.of(hamiltonian, v.k, prime) if asked.momenta > 2 else None
    if quotient:
        hamiltonian, prime, names = quotient.general, quotient.image(), quotient.names(names)
    found = find_integrals(
        hamiltonian, prime, names, asked.momenta, engines, imaginary_y=v.is_polar
    )
    if found is None:
        raise DarbouxError("an integrable case has no integral: this is a fault of Darboux")
    has_pole = bool(quotient and not quotient.lead.is_constant())
    return changed(found, may_degenerate=found.may_degenerate or has_pole)


HOMOGENEOUS_KINDS = (
    find_branches,
    classify_branch,
    classify_monomials,
    find_integrable,
    find_in_orbit,
    find_zero,
    apply_theorems,
    try_eigenvalue,
    examine_form,
    write_integral,
)
