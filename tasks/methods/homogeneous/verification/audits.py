"""What `verify` checks of an answer about potentials, and of each of its jobs."""

import contextlib
import math
from collections.abc import Iterator
from typing import Any

from flint import ctx

from darboux.tasks.algebra import numerics
from darboux.tasks.algebra.engines import CONTINUE_FROM, Engines
from darboux.tasks.core.audit import Audit
from darboux.tasks.core.data import Formula, changed
from darboux.tasks.core.jobs import AnyJob, Job
from darboux.tasks.core.wording import counted
from darboux.tasks.galois.monodromy.obstructions import certify_order2
from darboux.tasks.methods import spot_checks
from darboux.tasks.methods.homogeneous import jobs, rules, stratum_jobs
from darboux.tasks.methods.homogeneous.answers import (
    CheckAnswer,
    ConditionsAnswer,
    NormalFormShown,
    SpectraAnswer,
)
from darboux.tasks.methods.homogeneous.questions import (
    CheckQuestion,
    ConditionsQuestion,
    PotentialQuestion,
    SpectraQuestion,
)
from darboux.tasks.methods.homogeneous.settling import jobs as settling
from darboux.tasks.methods.homogeneous.verification import forms, ideals, searches

_PLAIN_CANDIDATES = 300_000
_MONODROMY_REACH = 500  # the largest λ/k² for which an order2 rule is proved by that route too
_ELIMINATED = 200  # members that a stratum may have


@contextlib.contextmanager
def _in_balls(longest: Formula) -> Iterator[None]:
    """Enough precision for the formula, and power series long enough for every order."""
    with numerics.precision([longest]):
        cap, ctx.cap = ctx.cap, 32
        try:
            yield
        finally:
            ctx.cap = cap


def conditions(question: ConditionsQuestion, answer: ConditionsAnswer, audit: Audit) -> None:
    """Each normal form against its stratum and its verdict, and each component against those."""
    audit.check("potentials", _faults_of_text(question))
    if question.sweep:
        whole = ConditionsQuestion.of_sweep(question.k, question.criteria).potential
        audit.collect(audit.row(), [] if question.potential == whole else ["it is not the sweep"])
    polar_forms = [form.F for stratum in answer.strata for form in stratum.normal_forms]
    by_theorem = 0
    with _in_balls(max(polar_forms, key=len, default="")):
        for j, stratum in enumerate(answer.strata):
            for n, form in enumerate(stratum.normal_forms):
                row = audit.row("normal_forms", f"stratum {j}", f"normal_form {n}")
                audit.check("normal forms", forms.faults_of_form(question.k, stratum, form), row)
                if _is_ruled_out_by_theorem(form):
                    by_theorem += 1
                elif form.verdict != "open":
                    audit.check("verdicts", forms.faults_of_form_verdict(question.k, form), row)
            if question.sweep:
                row = audit.row("strata", f"stratum {j}")
                audit.check("strata in their ideals", _faults_in_sweep(question.k, answer, j), row)
        for j, component in enumerate(() if question.sweep else answer.components):
            if not component.implicit:
                faults = ideals.faults_of_component(question, answer, component)
                audit.check("components", faults, audit.row("components", f"component {j}"))
    if by_theorem:
        audit.leave(
            f"{audit.place}: {counted(by_theorem, 'verdict')} by a theorem of docs/proofs: the "
            "exponents k0 and kinf were checked, and the theorem applied again by the same code"
        )


def _is_ruled_out_by_theorem(facts: NormalFormShown | CheckAnswer) -> bool:
    return facts.verdict == "not integrable" and bool(facts.evidence and facts.evidence.theorem)


def check(question: CheckQuestion, answer: CheckAnswer, audit: Audit) -> None:
    """The integral by its Poisson bracket, or the commutator by other equations."""
    audit.check("potentials", _faults_of_text(question))
    if answer.verdict == "not integrable" and not answer.evidence:
        audit.leave(f"{audit.place}: the criteria were applied again by the same code")
    elif _is_ruled_out_by_theorem(answer):
        audit.leave(f"{audit.place}: a theorem of docs/proofs was applied again by the same code")
    elif answer.verdict != "open":
        k, names = question.k, (*question.coordinates, *question.momenta)
        potential = question.text
        if question.potential.value.is_polar:
            potential = spot_checks.from_polar(potential, question.variable, k, *names[:2])
        with _in_balls(""):
            audit.check("verdicts", forms.faults_of_verdict(k, answer, potential, names, {}))


def spectra(question: SpectraQuestion, answer: SpectraAnswer, audit: Audit) -> None:
    """Each spectrum against the equation. Its job is checked for missing ones."""
    k, wanted = question.degree, (question.count, question.sum)
    wrong = (s for s in answer.spectra if (len(s), sum(1 / (value - k) for value in s)) != wanted)
    audit.check("equations", (f"{list(map(str, s))} does not solve the equation" for s in wrong))


def _faults_of_text(question: PotentialQuestion) -> Iterator[str]:
    """The potential that reports show must be the one on which the jobs were run."""
    v = question.potential.value
    shown = question.coordinates
    if isinstance(question, CheckQuestion) and v.is_polar:
        shown = [question.variable]
    yield from spot_checks.faults_of_text(question.text, [*shown, *question.names], v)


def _faults_in_sweep(k: int, answer: ConditionsAnswer, position: int) -> Iterator[str]:
    on = [
        ideals.sweep_components_of(k, form, answer.components, position)
        for form in answer.strata[position].normal_forms
    ]
    if not all(on):
        yield "a normal form satisfies the ideal of no component"
    for j, component in enumerate(answer.components):
        if position in component.strata and not any(j in found for found in on):
            yield f"no normal form satisfies the ideal of component {j}"


def job(job: AnyJob, result: Any, audit: Audit) -> None:
    """By a plain search where there is one. Otherwise the job is run again, with other engines."""
    match (asked := job.arguments), result:
        case jobs.EquationJob(subtrees=None), jobs.EquationSpectra(shares=[]):
            _plain_search(job, result, audit)
        case jobs.FamilyJob(), jobs.Models() if _is_sweep(asked):
            found = {(m.model.k0, m.model.multiplicities) for m in result.models}
            is_all = found == searches.sweep_models(asked.potential.value.k)
            audit.check_job(job, [] if is_all else ["these are not all the models of the sweep"])
        case rules.RulesJob(), rules.RuleProofs():
            _rules_by_monodromy(job, result, audit)
        case jobs.ModelJob(model=model), jobs.Existence(True) if not model.is_exceptional:
            pass  # it claims nothing
        case (stratum_jobs.PathsJob(), _) | (_, stratum_jobs.NormalForms(sides=[])):
            pass  # its stratum is solved again, in one piece, with the job that gives the forms
        case stratum_jobs.CandidatesJob(of=stratum), _:
            whole = stratum_jobs.solve_stratum.job(stratum_jobs.StratumJob(stratum), job.label)
            _repeat(whole, result, audit)
        case (settling.VariationalJob(), _) | (_, settling.IntegralSearch(integral=str())):
            pass  # it is checked with its verdict
        case _:
            _repeat(job, result, audit)


def _is_sweep(asked: jobs.FamilyJob) -> bool:
    v = asked.potential.value
    return (
        v.is_polar
        and len(v.parameters) == abs(v.k) + 1
        and asked.potential.data == v.sweep(v.k).to_json()
    )


def _rules_by_monodromy(
    job: Job[rules.RulesJob, rules.RuleProofs], result: rules.RuleProofs, audit: Audit
) -> None:
    """The exact proofs are made again. Certified monodromy, which shares no step with them, then
    proves each rule anew, unless its eigenvalue is so large that this would take long."""
    k, eigenvalues = job.arguments.degree, job.arguments.eigenvalues
    small = [value for value in eigenvalues if value <= _MONODROMY_REACH * k**2]

    def faults() -> Iterator[str]:
        if job.kind.compute(job.arguments, Engines()).to_json() != result.to_json():
            yield "proving the order2 rules again gives other certificates"
        for value in small:
            if not certify_order2(k, value):
                yield f"the monodromy does not confirm the order2 rule for the eigenvalue {value}"

    audit.check_job(job, faults())
    if large := len(eigenvalues) - len(small):
        audit.leave(
            f"{job.label}: for {counted(large, 'large eigenvalue')}, only proved again by the "
            "same code"
        )


def _plain_search(
    job: Job[jobs.EquationJob, jobs.EquationSpectra], result: jobs.EquationSpectra, audit: Audit
) -> None:
    asked = job.arguments
    try:
        plain = searches.plain_spectra(asked.degree, asked.count, asked.sum, _PLAIN_CANDIDATES)
    except searches.TooLong:
        _repeat(job, result, audit)
    else:
        agrees = list(map(list, plain)) == result.spectra
        audit.check_job(job, [] if agrees else ["a plain search finds other spectra"])


def _repeat(job: AnyJob, result: Any, audit: Audit) -> None:
    def differs_in_form_only(again: Any) -> bool:
        """To rely on a rule that another route spares is no fault."""
        is_unspared = isinstance(again, stratum_jobs.NormalForms) and not result.spared
        return bool((changed(again, spared=[]) if is_unspared else again) == result)

    # Modulo a prime, elimination soon confirms that a stratum of middling size is empty.
    is_empty = (
        isinstance(result, stratum_jobs.NormalForms) and not result.sides[0] and not result.spared
    )
    least = _ELIMINATED if is_empty else CONTINUE_FROM
    engines = Engines(budget=0, seed=101, continue_from=least, split_from=math.inf)
    audit.repeat(job, result, engines, differs_in_form_only)
