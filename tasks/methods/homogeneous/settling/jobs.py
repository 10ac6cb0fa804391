"""The jobs that settle a candidate, each with its arguments and its result."""

from dataclasses import asdict
from fractions import Fraction

from darboux.tasks.algebra.engines import Engines
from darboux.tasks.core.data import Data, Formula, Stored
from darboux.tasks.core.jobs import kind
from darboux.tasks.dynamics.potentials import Potential
from darboux.tasks.methods.homogeneous.settling import theorems
from darboux.tasks.methods.homogeneous.settling.candidate import (
    Polar,
    Rational,
    rational_of_form,
    rational_of_potential,
    rational_of_standard_form,
)
from darboux.tasks.methods.homogeneous.settling.integrals import find_integral
from darboux.tasks.methods.homogeneous.settling.obstructions import Commutator, DarbouxPoints
from darboux.tasks.methods.homogeneous.settling.short_integrals import short_integral
from darboux.tasks.methods.homogeneous.strata.equations import Stratum
from darboux.tasks.methods.homogeneous.strata.normal_forms import NormalForm
from darboux.tasks.methods.homogeneous.strata.standard_forms import StandardBlocks


class Candidate(Data, frozen=True, kw_only=True):
    """What is to be settled: a potential, or a degree with a normal form in one of two shapes."""

    potential: Stored[Potential] | None = None
    degree: int | None = None
    form: Stored[NormalForm] | None = None
    standard: StandardBlocks | None = None

    def rational(self) -> Rational | None:
        """The potential as a function of x and y; None if it is too large to seek its integrals."""
        if self.potential:
            return rational_of_potential(self.potential.value)
        assert self.degree is not None
        if self.standard:
            return rational_of_standard_form(self.degree, self.standard)
        assert self.form is not None
        return rational_of_form(self.degree, self.form.value)

    def polar(self) -> Polar:
        """The polar form of the potential, which the variational equations need."""
        if self.potential:
            return Polar.of_potential(self.potential.value)
        assert self.degree is not None and self.form is not None
        return Polar.of_form(self.degree, self.form.value)


class Evidence(Data, frozen=True):
    """What a verdict rests on. Each verdict has some of these fields."""

    momenta: int | None = None  # the degree of the integral in them, or of the search that failed
    weight: int | None = None  # of the integral
    order: int | None = None  # of the variational equation with an obstruction, or the last tried
    words: list[str] | None = None  # two loops whose monodromies do not commute
    ball: str | None = None  # one coefficient of their commutator
    precision: int | None = None  # bits
    eigenvalue: Fraction | None = None
    u: list[str] | None = None  # z² at the Darboux point: its real and imaginary part
    t: list[str] | None = None  # the conjugate of the normal form's generator
    theorem: str | None = None  # "exceptional", "monomials", "ends" or "low degrees"


class TheoremEvidence(Evidence, frozen=True, omit_defaults=False):
    """Its JSON has the other fields too, as null: programs read them after seeing the verdict."""


def decimals(value: complex, digits: int = 15, noise: float = 1e-20) -> list[str]:
    """The real and the imaginary part. One that is only noise beside the other is 0."""
    parts = (value.real, value.imag)
    return [f"{part if abs(part) > noise * abs(value) else 0:.{digits}g}" for part in parts]


def _evidence(
    found: Commutator,
    eigenvalue: Fraction | None = None,
    u: complex | None = None,
    t: complex | None = None,
) -> Evidence:
    return Evidence(
        order=found.order,
        words=list(found.words),
        ball=found.ball,
        precision=found.precision,
        eigenvalue=eigenvalue,
        u=None if u is None else decimals(u),
        t=None if t is None else decimals(t),
    )


class IntegralJob(Candidate, frozen=True):
    """A search up to a degree in the momenta. `spelling` has the user's names for x, y, px, py."""

    momenta: int
    spelling: dict[str, str]


class SecondIntegral(Data, frozen=True):
    """A first integral that is independent of H."""

    formula: Formula
    momenta: int
    weight: int


class IntegralSearch(Data, frozen=True):
    """The integral that a search found, if any. `searched` is false if V was too large to try."""

    searched: bool
    integral: SecondIntegral | None


@kind("second integral", version=1)
def seek_integral(asked: IntegralJob, engines: Engines) -> IntegralSearch:
    """Search for a second integral that is polynomial in the momenta, up to the given degree."""
    v = asked.rational()
    found = find_integral(v, asked.momenta, asked.spelling) if v else None
    return IntegralSearch(v is not None, SecondIntegral(**asdict(found)) if found else None)


class ShortIntegralJob(IntegralJob, frozen=True):
    """The degree and the weight of an integral that is known to exist."""

    weight: int


class ShortIntegral(Data, frozen=True):
    """That integral, in the shortest form that was found."""

    formula: Formula


@kind("short integral", version=1)
def shorten_integral(asked: ShortIntegralJob, engines: Engines) -> ShortIntegral:
    """Find a known integral again, and write it as briefly as possible."""
    v = asked.rational()
    assert v is not None  # an integral of it has been found
    return ShortIntegral(short_integral(v, asked.momenta, asked.weight, asked.spelling))


class MonomialJob(Candidate, frozen=True):
    """A monomial that is integrable by the theorem on monomials."""

    spelling: dict[str, str]


@kind("integral of a monomial", version=1)
def write_monomial_integral(asked: MonomialJob, engines: Engines) -> ShortIntegral:
    """The second integral that the theorem on monomials gives, as a formula."""
    v, f = asked.rational(), asked.polar()
    assert v is not None  # only a curve may have no such form
    potential = theorems.in_the_plane(v)
    integral = theorems.ruling_on_monomial(potential, f.k, f.model.k0).integral
    assert integral is not None
    return ShortIntegral(theorems.written_integral(potential, integral, asked.spelling))


class VariationalJob(Candidate, frozen=True):
    """The variational equations up to an order, at the Darboux points with these eigenvalues."""

    spectrum: list[Fraction]
    order: int


class Monodromy(Data, frozen=True):
    """A commutator that rules out an integral, if one was found."""

    obstruction: Evidence | None


@kind("variational equation", version=1)
def seek_obstruction(asked: VariationalJob, engines: Engines) -> Monodromy:
    """Try each Darboux point, until one has two loops whose monodromies do not commute."""
    points = DarbouxPoints(asked.polar(), asked.spectrum)
    for eigenvalue, root, found in points.obstructions(asked.order):
        t = complex(points.generators["t"]) if "t" in points.generators else None
        return Monodromy(_evidence(found, eigenvalue, complex(root), t))
    return Monodromy(None)


class AllMembersJob(Data, frozen=True):
    """The variational equations up to an order, for every member of an implicit normal form."""

    stratum: Stored[Stratum]
    order: int


class AllMonodromies(Data, frozen=True):
    """If all members are ruled out: the commutator of the sample, and of its mirror image."""

    obstruction: list[Evidence] | None


@kind("variational equations of all members", version=1)
def rule_out_all(asked: AllMembersJob, engines: Engines) -> AllMonodromies:
    """Seek an obstruction for each member of the stratum. One member without any leaves it open."""
    from darboux.tasks.methods.homogeneous.settling.implicit import rule_out  # loads Numba

    found = rule_out(asked.stratum.value, asked.order, engines.seed)
    return AllMonodromies([_evidence(c, value, u) for value, u, c in found] if found else None)


KINDS = (
    seek_integral,
    shorten_integral,
    write_monomial_integral,
    seek_obstruction,
    rule_out_all,
)
