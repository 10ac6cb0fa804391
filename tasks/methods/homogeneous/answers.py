"""The answers about homogeneous potentials. docs/reference.md explains each key."""

import hashlib
from fractions import Fraction

import msgspec

from darboux.tasks.core.blocks import Equation, Lines, Math, Multiset, Text, joined, vanishing
from darboux.tasks.core.data import Data, Formula, Shown, canonical
from darboux.tasks.core.jobs import State
from darboux.tasks.core.plans import Gap
from darboux.tasks.core.wording import counted, multiset

IMPLICIT_COMPONENT = "too large to write out: see the normal forms of this stratum"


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


class ImplicitFormulas(Data, frozen=True):
    """The equations of a normal form that stands for all the members of a stratum."""

    members: int
    unknowns: list[Formula]  # the symbols in the equations that are not in the potential
    equations: list[Formula]
    sample: dict[str, list[str]]  # each symbol at one member: its real and imaginary part


class NormalFormShown(Shown, frozen=True):
    """One potential, which stands for all its rotations, multiples and Galois conjugates."""

    F: Formula
    potential: Formula
    minimal_polynomial: Formula | None
    free: list[Formula]
    implicit: ImplicitFormulas | None = None
    generator: Formula | None = None  # the root of the minimal polynomial
    verdict: str = "open"
    reason: str | None = None  # None until the campaign is settled
    integral: Formula | None = None
    evidence: Evidence | None = None
    identity: str = ""  # a hash of the formulas as the solver gave them, whatever is shown

    def __post_init__(self) -> None:
        _restore_evidence(self)
        if not self.identity:
            text = canonical(
                [self.F, self.minimal_polynomial, self.implicit and self.implicit.equations]
            )
            msgspec.structs.force_setattr(
                self, "identity", hashlib.sha256(text.encode()).hexdigest()[:20]
            )
        if self.minimal_polynomial and self.generator is None:
            msgspec.structs.force_setattr(self, "generator", "t")

    def text(self) -> Text:
        """The potential, with what binds its symbols. An implicit form is only counted."""
        if self.implicit:
            members = counted(self.implicit.members, "potential")
            return f"[{members}, defined by {len(self.implicit.equations)} equations]"
        pieces: list[Text] = [Math(self.potential)]
        if self.minimal_polynomial:
            pieces += ["  where ", Equation(self.minimal_polynomial, "0")]
        if self.free:
            pieces += ["  (", joined(map(Math, self.free)), " free)"]
        return pieces


def model_words(k0: int | None, kinf: int | None, multiplicities: list[int]) -> str:
    return f"k0 = {k0}, kinf = {kinf}, multiplicities {multiset(multiplicities) or 'none'}"


class StratumShown(Shown, frozen=True):
    """The potentials with one model and one spectrum. For F = 0, k0 and kinf are None."""

    k0: int | None
    kinf: int | None
    multiplicities: list[int]
    exceptional: bool
    spectrum: list[Fraction] | None
    normal_forms: list[NormalFormShown]
    verdict: str = "open"
    job: str | None = None  # the key of the job that found the normal forms

    def digest(self) -> str:
        """Unlike its position, this stays the same when a resumed problem gains strata."""
        spectrum = None if self.spectrum is None else list(map(str, self.spectrum))
        shape = canonical([self.k0, self.multiplicities, spectrum])
        return hashlib.sha256(shape.encode()).hexdigest()[:10]

    def eigenvalues(self) -> Text:
        if self.spectrum is None:
            return "exceptional"
        return Multiset(self.spectrum) if self.spectrum else "none"

    def text(self) -> Text:
        shape = model_words(self.k0, self.kinf, self.multiplicities)
        forms = joined((form.text() for form in self.normal_forms), "; ")
        return [shape, "; eigenvalues ", self.eigenvalues(), ": ", forms]


class ComponentShown(Shown, frozen=True):
    """An irreducible set of parameters on which the family may be integrable."""

    ideal: list[Formula]
    dimension: int
    exceptional: bool
    strata: list[int]  # the positions of those that are dense in it
    implicit: bool

    def text(self) -> Text:
        """Its equations, the simplest first."""
        if self.implicit or not self.ideal:
            return IMPLICIT_COMPONENT if self.implicit else "all parameters"
        ordered = self.ideal[::-1]
        ordered.sort(key=lambda p: not p.isidentifier())
        return Lines(list(map(vanishing, ordered)))


class Order2Rules(Shown, frozen=True):
    """The eigenvalues for which an answer uses the criterion `order2`, and has a proof of it."""

    relied_on: list[Fraction] = msgspec.field(default_factory=list)
    certified: list[Fraction] = msgspec.field(default_factory=list)

    @property
    def uncertified(self) -> list[Fraction]:
        return [value for value in self.relied_on if value not in self.certified]


class StratumGap(Gap, frozen=True):
    """A job without a result, with the strata that it leaves undecided. None stands for all."""

    k0: int | None
    kinf: int | None
    multiplicities: list[int]
    spectrum: list[Fraction] | None

    def describe(self) -> str:
        subject = {
            "exceptional": "the conditions of the exceptional members and of F = 0",
            "components": "the components",
            "order2": "the proof of the order2 rule",
        }.get(self.step, "the whole problem")
        if self.k0 is not None:
            subject = model_words(self.k0, self.kinf, self.multiplicities)
            if self.spectrum:
                subject += f", spectrum {{{', '.join(map(str, self.spectrum))}}}"
            elif self.multiplicities and self.k0 and self.kinf:
                subject += ", every spectrum"
        fate = "not run yet" if self.state == State.PENDING else self.cause
        return f"{subject} ({self.step}: {fate})"


class ConditionsAnswer(Shown, frozen=True):
    """The strata that a family meets, and the parameters for which it meets them."""

    strata: list[StratumShown]
    components: list[ComponentShown]
    order2: Order2Rules = msgspec.field(default_factory=Order2Rules)
    excerpt: bool = False  # whether this is one stratum of the answer, with its components


class OtherEigenvalues(Shown, frozen=True):
    """Conjugate eigenvalues that are not rational."""

    minimal_polynomial: Formula
    multiplicity: int


class CheckAnswer(Shown, frozen=True):
    """The verdict on one potential, after the criteria and whatever else it took."""

    k0: int | None  # None unless it is homogeneous, rational and in the plane
    kinf: int | None
    multiplicities: list[int]
    exceptional: bool
    verdict: str
    reason: str
    criterion: str | None  # the first that it fails
    darboux_point: str | None  # at which it fails
    eigenvalue: Fraction | None
    spectrum: list[Fraction]
    other_eigenvalues: list[OtherEigenvalues]
    integral: Formula | None
    evidence: Evidence | None = None
    order2: Order2Rules = msgspec.field(default_factory=Order2Rules)
    integrals: list[Formula] = msgspec.field(default_factory=list)  # all beside H
    meromorphic: bool = False  # whether meromorphic integrals are ruled out too

    def __post_init__(self) -> None:
        _restore_evidence(self)
        if self.integral and not self.integrals:  # it was stored without the list
            msgspec.structs.force_setattr(self, "integrals", [self.integral])


def _restore_evidence(holder: NormalFormShown | CheckAnswer) -> None:
    """All evidence is read from JSON as `Evidence`."""
    if holder.evidence and (theorem := holder.evidence.theorem):
        msgspec.structs.force_setattr(holder, "evidence", TheoremEvidence(theorem=theorem))


class SpectraAnswer(Shown, frozen=True):
    """All solutions of one equation for the eigenvalues."""

    spectra: list[list[Fraction]]
