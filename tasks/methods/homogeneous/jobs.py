"""The jobs of the algorithm for homogeneous potentials, each with its arguments and its result."""

import functools
from collections.abc import Iterable
from fractions import Fraction

from darboux.tasks.algebra.engines import Engines
from darboux.tasks.algebra.fields import NumberField
from darboux.tasks.algebra.ideals import Ideal
from darboux.tasks.core.data import Data, Formula, Stored
from darboux.tasks.core.jobs import kind
from darboux.tasks.dynamics.potentials import LOW_DEGREES, Potential
from darboux.tasks.errors import DarbouxError
from darboux.tasks.galois.theorems.low_degrees import LOW_DEGREE_MOMENTA, low_degree_cases
from darboux.tasks.integrals.shapes import ShapeSearch
from darboux.tasks.methods.homogeneous import stratum_jobs
from darboux.tasks.methods.homogeneous.answers import CheckAnswer, OtherEigenvalues, TheoremEvidence
from darboux.tasks.methods.homogeneous.rules import prove_rules
from darboux.tasks.methods.homogeneous.settling import jobs as settling
from darboux.tasks.methods.homogeneous.strata import conditions
from darboux.tasks.methods.homogeneous.strata.candidates import candidate_models, sample_model
from darboux.tasks.methods.homogeneous.strata.components import FoundComponent, components
from darboux.tasks.methods.homogeneous.strata.direct import Cut, Piece
from darboux.tasks.methods.homogeneous.strata.existence import may_take
from darboux.tasks.methods.homogeneous.strata.models import Model
from darboux.tasks.methods.homogeneous.strata.normal_forms import NormalForm
from darboux.tasks.methods.homogeneous.strata.polar import Family
from darboux.tasks.methods.homogeneous.strata.spectra import Search, Subtree
from darboux.tasks.methods.homogeneous.strata.stratification import taken_models
from darboux.tasks.methods.homogeneous.strata.verdicts import CheckedPotential

# The processor time of the two shortcuts: in all, and for one basis.
_SPLITTING_SECONDS, _PRUNING_SECONDS = 20.0, 0.5


class FamilyJob(Data, frozen=True):
    """The arguments of a job about a family."""

    potential: Stored[Potential]


@functools.lru_cache(maxsize=8)
def _family(potential: Stored[Potential]) -> Family:
    return Family(potential.value)


def _stored(primes: Iterable[Ideal]) -> list[Stored[Ideal]]:
    return list(map(Stored.of, primes))


class PossibleModel(Data, frozen=True):
    """A model that a family may take."""

    model: Model
    taken: bool  # whether some member is known to have it
    pieces: list[Stored[Ideal]]  # those members, if the parameters were split


class Models(Data, frozen=True):
    """All models that a family may take."""

    real: bool  # whether its coefficients are, so that it takes a model and its mirror image alike
    models: list[PossibleModel]
    ran_out: bool = False  # of time for splitting the parameters


class ModelsJob(FamilyJob, frozen=True):
    """To split the parameters by model is a shortcut."""

    patient: bool = False


@kind("models", version=3)
def find_models(asked: ModelsJob, engines: Engines) -> Models:
    """With few parameters, they are split by model. Otherwise the models are only bounded."""
    family = _family(asked.potential)
    candidates = functools.cache(lambda: candidate_models(family))
    # To decide large exceptional models one by one would cost still more than to split.
    is_worth_splitting = not family.is_complete and (
        len(family.potential.parameters) <= 2
        or any(m.is_exceptional and len(m.multiplicities) > 4 for m in candidates())
    )
    pieces, ran_out = None, is_worth_splitting
    if is_worth_splitting:
        step = "splitting the parameters by model"
        with engines.budgeted(step, patient=asked.patient, seconds=_SPLITTING_SECONDS) as seconds:
            pieces, ran_out = taken_models(family, seconds), False
    models = candidates() if pieces is None else list(pieces)
    taken = set(models if family.is_complete else pieces or [sample_model(family)])
    possible = [PossibleModel(m, m in taken, _stored(pieces[m] if pieces else ())) for m in models]
    return Models(family.has_adjoined_i, possible, ran_out)


class ModelJob(FamilyJob, frozen=True):
    """A family and one of its possible models."""

    model: Model


class ExistenceJob(ModelJob, frozen=True):
    """To rule a model out is a shortcut, unless it is exceptional."""

    patient: bool = False


class Existence(Data, frozen=True):
    """False is a proof that no member has the model."""

    may_take: bool
    ran_out: bool = False


@kind("existence", version=2)
def decide_existence(asked: ExistenceJob, engines: Engines) -> Existence:
    family, model = _family(asked.potential), asked.model
    if model.is_exceptional:
        return Existence(may_take(family, model))
    step = "deciding whether the family takes a model"
    with engines.budgeted(step, patient=asked.patient, seconds=_PRUNING_SECONDS):
        return Existence(may_take(family, model))
    return Existence(True, ran_out=True)


class EquationJob(Data, frozen=True):
    """The equation Σ 1/(λ - degree) = sum in `count` eigenvalues, or a share of its search."""

    degree: int
    count: int
    sum: Fraction
    subtrees: list[list[str]] | None = None  # the terms chosen so far, and the range of the next


class EquationSpectra(Data, frozen=True):
    """The solutions that were found, and the shares of the search that are left for other jobs."""

    spectra: list[list[Fraction]]
    shares: list[list[list[str]]]


@kind("spectra", version=2)
def solve_equation(asked: EquationJob, engines: Engines) -> EquationSpectra:
    search = Search(asked.degree, asked.count, asked.sum)
    subtrees = [
        Subtree(tuple(map(int, head)), int(low), int(high))
        for *head, low, high in asked.subtrees or ()
    ]
    found, shares = search.run(subtrees or search.roots())
    return EquationSpectra(
        list(map(list, found)),
        [[list(map(str, (*s.head, s.low, s.high))) for s in share] for share in shares],
    )


class PieceJob(ModelJob, frozen=True):
    """An irreducible set of parameters with one model, or a cut of it."""

    piece: Stored[Ideal]
    cut: Cut | None = None


class PieceSpectra(Data, frozen=True):
    """The spectra that were found on a piece, and the cuts that are left for other jobs."""

    spectra: list[list[Fraction]]
    cuts: list[Cut]


@functools.lru_cache(maxsize=8)
def _piece(potential: Stored[Potential], model: Model, piece: Stored[Ideal]) -> Piece:
    return Piece(_family(potential), model, piece.value)


@kind("direct route", version=2)
def explore_piece(asked: PieceJob, engines: Engines) -> PieceSpectra:
    found, cuts = _piece(asked.potential, asked.model, asked.piece).explore(asked.cut)
    return PieceSpectra(list(map(list, found)), cuts)


class FormJob(FamilyJob, frozen=True):
    """A family and one normal form."""

    form: Stored[NormalForm]


class Members(Data, frozen=True):
    """The prime ideals of the members that are rotations and multiples of a normal form."""

    primes: list[Stored[Ideal]]
    implicit: bool = False  # whether they would be too large, and were not computed


@kind("conditions", version=2)
def find_members(asked: FormJob, engines: Engines) -> Members:
    family, form = _family(asked.potential), asked.form.value
    if conditions.is_too_large(family, form):
        return Members([], implicit=True)
    return Members(_stored(conditions.form_conditions(family, form, engines)))


class ExceptionalMembers(Data, frozen=True):
    """The prime ideals of the members with k0·kinf = 0, and of those with F = 0."""

    primes: list[Stored[Ideal]]
    zero: list[Stored[Ideal]]


@kind("exceptional", version=2)
def find_exceptional(asked: FamilyJob, engines: Engines) -> ExceptionalMembers:
    family = _family(asked.potential)
    return ExceptionalMembers(
        _stored(conditions.exceptional_conditions(family, engines)),
        _stored(conditions.zero_conditions(family, engines)),
    )


class PrimesJob(Data, frozen=True):
    """Prime ideals in the parameters, with the user's names for those."""

    primes: list[Stored[Ideal]]
    field: Stored[NumberField]
    names: list[str]


class Components(Data, frozen=True):
    """The irreducible components of the union of some sets of parameters."""

    components: list[FoundComponent]


@kind("components", version=2)
def find_components(asked: PrimesJob, engines: Engines) -> Components:
    primes = [prime.value for prime in asked.primes]
    return Components(components(primes, asked.field.value, asked.names))


class CheckJob(FamilyJob, frozen=True):
    """One potential, with the names in which to speak of it."""

    criteria: list[str]
    coordinates: list[str]
    momenta: list[str]

    @property
    def spelling(self) -> dict[str, str]:
        """The user's names for x, y, px and py."""
        return dict(zip(("x", "y", "px", "py"), self.coordinates + self.momenta, strict=True))


@kind("check", version=2)
def apply_criteria(asked: CheckJob, engines: Engines) -> CheckAnswer:
    """In the degrees -2, 0 and 2 the criteria say nothing, and theorems take their place."""
    v, (x, y), (px, py) = asked.potential.value, asked.coordinates, asked.momenta
    checked, found, integral = CheckedPotential(v, (x, y)), None, None
    if checked.is_central:
        verdict, reason = "integrable", "V is central, so the angular momentum is conserved"
        integral = f"{x}*{py} - {y}*{px}"
    elif v.k in LOW_DEGREES:
        (case,) = low_degree_cases(v)
        verdict, reason = case.ruling.verdict, case.ruling.reason
        if verdict == "integrable":
            integral = _integral_of_low_degree(v, asked.spelling)
    elif found := next(checked.obstructions(asked.criteria), None):
        verdict, reason = "not integrable", f"{found.criterion}: {found.reason}"
    else:
        passed = ", ".join(asked.criteria)
        verdict, reason = "open", f"V passes the criteria ({passed}), which are only necessary"
    return CheckAnswer(
        k0=checked.model.k0,
        kinf=checked.model.kinf,
        multiplicities=list(checked.model.multiplicities),
        exceptional=checked.model.is_exceptional,
        verdict=verdict,
        reason=reason,
        criterion=str(found.criterion) if found else None,
        darboux_point=found.point if found else None,
        eigenvalue=found.eigenvalue if found else None,
        spectrum=checked.spectrum,
        other_eigenvalues=[OtherEigenvalues(*e) for e in checked.other_eigenvalues().items()],
        integral=integral,
        evidence=TheoremEvidence(theorem="low degrees") if v.k in LOW_DEGREES else None,
    )


def _integral_of_low_degree(v: Potential, spelling: dict[str, str]) -> Formula:
    search = ShapeSearch(v)
    if (shape := search.least(LOW_DEGREE_MOMENTA)) is None:
        raise DarbouxError("the integral of a theorem is not found: this is a fault of Darboux")
    return search.formula(shape, spelling)


KINDS = (
    find_models,
    decide_existence,
    solve_equation,
    explore_piece,
    *stratum_jobs.KINDS,
    find_members,
    find_exceptional,
    find_components,
    apply_criteria,
    prove_rules,
    *settling.KINDS,
)
