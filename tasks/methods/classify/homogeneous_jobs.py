"""The jobs of the homogeneous routes, each with its arguments and its result."""

from fractions import Fraction

from darboux.tasks.algebra.engines import Engines
from darboux.tasks.algebra.ideals import Ideal
from darboux.tasks.core.data import Data, Stored
from darboux.tasks.core.jobs import kind
from darboux.tasks.dynamics.potentials import Potential
from darboux.tasks.errors import DarbouxError
from darboux.tasks.integrals.entry import FoundIntegrals, find_integrals
from darboux.tasks.methods.classify import degrees, member_sets
from darboux.tasks.methods.classify.branches import LeastEigenvalue, branches
from darboux.tasks.methods.classify.cases import IntegralShape, Orbit, SweepCase
from darboux.tasks.methods.classify.families import CartesianFamily
from darboux.tasks.methods.classify.local_tests import may_be_integrable
from darboux.tasks.methods.classify.normal_forms import survivors
from darboux.tasks.methods.homogeneous.strata import polar
from darboux.tasks.methods.homogeneous.strata.conditions import zero_conditions
from darboux.tasks.methods.homogeneous.strata.models import Model
from darboux.tasks.methods.homogeneous.strata.normal_forms import NormalForm

LINEAR = (IntegralShape(1, 0), IntegralShape(1, 1))
QUADRATIC = (IntegralShape(2, 0), IntegralShape(2, 1), IntegralShape(2, 2))
_TESTING_SECONDS = 1.5  # of the processor, for one basis; beyond that the strata are solved sooner


class DegreeJob(Data, frozen=True):
    """All polynomials of one degree, or for a negative degree their inverses."""

    degree: int


class Branches(Data, frozen=True):
    """The values that the least eigenvalue can take in a degree."""

    branches: list[Stored[LeastEigenvalue]]


@kind("branches", version=1)
def find_branches(asked: DegreeJob, engines: Engines) -> Branches:
    """Bound the least eigenvalue, by the relation between all of them."""
    return Branches(list(map(Stored.of, branches(asked.degree))))


class BranchJob(Data, frozen=True):
    """One branch. It does not know a family, so all campaigns share its result."""

    branch: Stored[LeastEigenvalue]


class SweepCases(Data, frozen=True):
    """The potentials that are integrable or undecided, up to rotation, reflection and scaling."""

    cases: list[SweepCase]


@kind("cases of a branch", version=1)
def classify_branch(asked: BranchJob, engines: Engines) -> SweepCases:
    """Solve the exact variational equations at the Darboux point of the least eigenvalue."""
    return SweepCases(degrees.classify_branch(asked.branch.value))


@kind("monomial cases", version=1)
def classify_monomials(asked: DegreeJob, engines: Engines) -> SweepCases:
    """The potentials without a Darboux point."""
    return SweepCases(degrees.monomial_cases(asked.degree))


class OfFamily(Data, frozen=True):
    """The arguments of a job about a family."""

    potential: Stored[Potential]


class RuledSet(Data, frozen=True):
    """An irreducible set of members. They have an integral of one of the shapes, or are open."""

    prime: Stored[Ideal]
    shapes: tuple[IntegralShape, ...] = ()
    reason: str = ""  # why they are open


class Pieces(Data, frozen=True):
    """Sets of members. One may lie inside another."""

    pieces: list[RuledSet]


def _integrable(primes: list[Ideal], shape: IntegralShape) -> Pieces:
    return Pieces([RuledSet(Stored.of(prime), (shape,)) for prime in primes])


class ShapeJob(OfFamily, frozen=True):
    """A family, the shape of an integral, and perhaps a potential that has such an integral."""

    shape: IntegralShape
    orbit: Orbit | None = None


@kind("integrable members", version=1)
def find_integrable(asked: ShapeJob, engines: Engines) -> Pieces:
    """The members in that potential's orbit; or without one, all that have such an integral."""
    family = CartesianFamily.of(asked.potential.value)
    if asked.orbit:
        return _integrable(member_sets.in_orbit(family, asked.orbit, engines), asked.shape)
    return _integrable(member_sets.with_integral(family, asked.shape, engines), asked.shape)


@kind("zero members", version=1)
def find_zero(asked: OfFamily, engines: Engines) -> Pieces:
    """The members with V = 0, which have no model."""
    return _integrable(zero_conditions(polar.Family(asked.potential.value), engines), LINEAR[0])


@kind("members of a low degree", version=1)
def apply_theorems(asked: OfFamily, engines: Engines) -> Pieces:
    """The theorems on the degrees -2, 0 and 2, and on linear forms."""
    return Pieces(
        [
            RuledSet(Stored.of(prime), reason=ruling.reason)
            if ruling.verdict == "open"
            else RuledSet(Stored.of(prime), (*LINEAR, *QUADRATIC))
            for prime, ruling in member_sets.by_theorems(
                CartesianFamily.of(asked.potential.value), engines
            )
        ]
    )


class EigenvalueJob(Data, frozen=True):
    """The potentials of one model that have a Darboux point with this eigenvalue."""

    degree: int
    model: Stored[Model]
    eigenvalue: Fraction
    patient: bool = False  # the test is a shortcut


class Possibility(Data, frozen=True):
    """False is a proof that none of them is integrable."""

    may_be_integrable: bool
    ran_out: bool = False


@kind("eigenvalue of a model", version=1)
def try_eigenvalue(asked: EigenvalueJob, engines: Engines) -> Possibility:
    """Impose the exact variational equations at that point, with unknown blocks."""
    step = "solving the conditions at an eigenvalue"
    with engines.budgeted(step, patient=asked.patient, seconds=_TESTING_SECONDS):
        return Possibility(may_be_integrable(asked.degree, asked.model.value, asked.eigenvalue))
    return Possibility(True, ran_out=True)


class NormalFormJob(Data, frozen=True):
    """A normal form of a stratum. It does not know a family, so all campaigns share its result."""

    degree: int
    form: Stored[NormalForm]
    spectrum: list[Fraction]


class Survivor(Data, frozen=True):
    """A form that was not ruled out. With a shape it is integrable."""

    form: Stored[NormalForm]
    shape: IntegralShape | None


class Survivors(Data, frozen=True):
    """They hold every integrable member of a normal form."""

    forms: list[Survivor]


@kind("survivors of a form", version=1)
def examine_form(asked: NormalFormJob, engines: Engines) -> Survivors:
    """Seek an integral, and impose the exact variational equations."""
    found = survivors(asked.degree, asked.form.value, asked.spectrum)
    return Survivors([Survivor(Stored.of(form), shape) for form, shape in found])


class CaseJob(OfFamily, frozen=True):
    """An integrable case, with the degree of its integral and the user's names."""

    prime: Stored[Ideal]
    momenta: int
    names: dict[str, str]


@kind("integral of a case", version=1)
def write_integral(asked: CaseJob, engines: Engines) -> FoundIntegrals:
    """The integral is known to exist, and is found afresh for the general member."""
    family, names = CartesianFamily.of(asked.potential.value), asked.names
    if family.isotropic:
        names = names | {"q1": "(I*y)", "p1": "(-I*py)"}
    found = find_integrals(family.general(), asked.prime.value, names, asked.momenta, engines)
    if found is None:
        raise DarbouxError("an integrable case has no integral: this is a fault of Darboux")
    return found


HOMOGENEOUS_KINDS = (
    find_branches,
    classify_branch,
    classify_monomials,
    find_integrable,
    find_zero,
    apply_theorems,
    try_eigenvalue,
    examine_form,
    write_integral,
)
