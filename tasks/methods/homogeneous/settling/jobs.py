"""The jobs that settle a candidate, each with its arguments and its result."""

from fractions import Fraction

from darboux.tasks.algebra.engines import Engines
from darboux.tasks.core.data import Data, Formula, Stored
from darboux.tasks.core.jobs import kind
from darboux.tasks.dynamics.potentials import Potential
from darboux.tasks.galois.monodromy.obstructions import Commutator
from darboux.tasks.integrals.shapes import ShapeSearch
from darboux.tasks.methods.homogeneous.answers import Evidence
from darboux.tasks.methods.homogeneous.strata.equations import Stratum
from darboux.tasks.methods.homogeneous.strata.normal_forms import GENERATOR, NormalForm
from darboux.tasks.methods.homogeneous.strata.polar import polar_form
from darboux.tasks.methods.homogeneous.strata.presentation import Written, written
from darboux.tasks.methods.homogeneous.strata.standard_forms import standard_form


class Candidate(Data, frozen=True):
    """What is to be settled: a user's potential or a normal form, which passes the table."""

    k: int
    spectrum: list[Fraction]
    potential: Stored[Potential] | None = None
    form: Stored[NormalForm] | None = None

    def written(self) -> Written:
        """The copy of the normal form that answers show. Its verdict must speak of that."""
        assert self.form is not None
        solved = written(self.k, self.form.value)
        return standard_form(self.k, self.form, self.spectrum, solved.shown) or solved


class IntegralJob(Data, frozen=True):
    """A search up to a degree in the momenta. `spelling` has the user's names for x, y, px, py."""

    candidate: Candidate
    momenta: int
    spelling: dict[str, str]


class IntegralSearch(Data, frozen=True):
    """The integral that a search found, if any. `searched` is false if V was too large to try."""

    searched: bool = True
    integral: Formula | None = None
    evidence: Evidence = Evidence()


@kind("second integral", version=2)
def seek_integral(asked: IntegralJob, engines: Engines) -> IntegralSearch:
    """Search for a second integral that is polynomial in the momenta, and write it briefly."""
    candidate, times_i = asked.candidate, False
    if candidate.potential:
        v = candidate.potential.value
    elif (shown := candidate.written()).polar:
        v, times_i = shown.polar.potential(shown.scale), shown.times_i
    else:
        return IntegralSearch(searched=False)
    search = ShapeSearch(v)
    if (shape := search.least(asked.momenta)) is None:
        return IntegralSearch()
    evidence = Evidence(shape.momenta, weight=2 * shape.positions + v.k * shape.momenta)
    return IntegralSearch(True, search.formula(shape, asked.spelling, times_i), evidence)


class VariationalJob(Data, frozen=True):
    """The variational equations up to an order, at all Darboux points."""

    candidate: Candidate
    order: int


class Monodromy(Data, frozen=True):
    """Commutators that rule out an integral, if they were found.

    For an implicit form these are two: that of its sample, and that of the mirror image.
    """

    obstructions: list[Evidence]


@kind("variational equation", version=2)
def seek_obstruction(asked: VariationalJob, engines: Engines) -> Monodromy:
    """Try each Darboux point, until one has two loops whose monodromies do not commute."""
    candidate = asked.candidate
    f = polar_form(candidate.potential.value) if candidate.potential else candidate.written().polar
    assert f is not None  # it is no curve
    for point, found in f.log_derivative(candidate.spectrum).obstructions(asked.order):
        t = complex(point.generators.get(GENERATOR, 0)) if candidate.form else None
        return Monodromy([_evidence(found, point.eigenvalue, complex(point.u), t)])
    return Monodromy([])


def _evidence(
    found: Commutator, eigenvalue: Fraction, u: complex, t: complex | None = None
) -> Evidence:
    return Evidence(
        order=found.order,
        words=list(found.words),
        ball=found.ball,
        precision=found.precision,
        eigenvalue=eigenvalue,
        u=_decimals(u),
        t=None if t is None else _decimals(t),
    )


def _decimals(value: complex) -> list[str]:
    """The real and the imaginary part. One that is only noise beside the other is 0."""
    parts = (value.real, value.imag)
    return [f"{part if abs(part) > 1e-20 * abs(value) else 0:.15g}" for part in parts]


class AllMembersJob(Data, frozen=True):
    """The variational equations up to an order, for every member of an implicit normal form."""

    stratum: Stratum
    order: int


@kind("variational equations of all members", version=2)
def rule_out_all(asked: AllMembersJob, engines: Engines) -> Monodromy:
    """Seek an obstruction for each member of the stratum. One member without any leaves it open."""
    from darboux.tasks.methods.homogeneous.settling.implicit import rule_out  # loads Numba

    found = rule_out(asked.stratum, asked.order, engines.seed)
    return Monodromy([_evidence(c, value, u) for value, u, c in found or ()])


KINDS = (seek_integral, seek_obstruction, rule_out_all)
