"""What a stored answer of `classify` or `check` says of one potential."""

from collections.abc import Sequence
from typing import Any

from darboux.tasks.algebra import loci
from darboux.tasks.algebra.engines import Engines
from darboux.tasks.algebra.ideals import Ideal
from darboux.tasks.algebra.polynomials import (
    Poly,
    collect,
    constant_value,
    numbered,
    rename,
    used_variables,
    variable,
)
from darboux.tasks.algebra.radicals import approximate, embedding
from darboux.tasks.core.data import Data, Formula, changed
from darboux.tasks.dynamics.hamiltonians import Hamiltonian
from darboux.tasks.methods.check.questions import GeneralCheck
from darboux.tasks.methods.classify import report
from darboux.tasks.methods.classify.answers import Classification
from darboux.tasks.methods.classify.questions import ClassifyQuestion
from darboux.tasks.methods.homogeneous.answers import CheckAnswer
from darboux.tasks.methods.homogeneous.questions import CheckQuestion
from darboux.tasks.methods.homogeneous.strata.components import components
from darboux.tasks.methods.lookup.arithmetic import is_excluded
from darboux.tasks.methods.lookup.families import (
    NamedFamily,
    degrees_in,
    have_the_same_functions,
    is_homogeneous,
    without_constant,
)
from darboux.tasks.methods.lookup.membership import Comparison, Likeness, may_be_alike

INTEGRABLE, NOT_INTEGRABLE, OPEN = "integrable", "not integrable", "open"


class LookupFinding(Data, frozen=True):
    """A stored problem is about the potential. For a family, about its general member."""

    relation: str  # a `Likeness`; or "family" if it is the stored family, or "sweep"
    verdict: str | None  # None if the problem does not give one
    reason: str
    cases: tuple[int, ...] = ()  # the positions of those that give the verdict
    member: tuple[Formula, ...] = ()  # equations for the parameters of the stored family


_UNFINISHED = "that problem is unfinished"


def about(sought: NamedFamily, finding: LookupFinding) -> LookupFinding:
    """A family whose general member is not integrable may have special ones that are."""
    if sought.names and finding.relation != "family" and finding.verdict == NOT_INTEGRABLE:
        return changed(finding, verdict=f"{NOT_INTEGRABLE} for general parameters")
    return finding


def by_check(
    sought: NamedFamily,
    question: CheckQuestion | GeneralCheck,
    answer: CheckAnswer | None,
    likeness: Likeness,
    engines: Engines,
) -> LookupFinding | None:
    """The verdict on a potential is that on all which are like it.

    It holds on every branch: a root that is typed twice is read as one.
    """
    checked = NamedFamily.of(question)
    if not _are_worth_comparing(checked.potential, sought.potential, likeness):
        return None
    compared = Comparison.of(checked.flat().potential, sought.flat().potential, likeness)
    return of_check(answer, likeness) if compared.has_member([], engines) else None


def of_check(answer: CheckAnswer | None, likeness: Likeness) -> LookupFinding:
    """For a potential that is known to be like the one that was checked."""
    if answer is None:
        return LookupFinding(likeness, None, _UNFINISHED)
    return LookupFinding(likeness, answer.verdict, answer.reason)


def _are_worth_comparing(family: Hamiltonian, sought: Hamiltonian, likeness: Likeness) -> bool:
    if not (family.is_natural and sought.is_natural):
        return likeness is Likeness.SAME and have_the_same_functions(family, sought)
    return may_be_alike(family, sought) and (likeness is not Likeness.BRANCH or bool(sought.roots))


def by_family(
    sought: NamedFamily,
    question: ClassifyQuestion,
    answer: Classification | None,
    likeness: Likeness,
    engines: Engines,
) -> LookupFinding | None:
    """The verdict of a case that holds a member like it. Off all cases it is not integrable."""
    family, cases = NamedFamily.of(question), answer.cases if answer else []
    if sought.names and family.potential.to_json() == sought.potential.to_json():
        if answer is None:
            return LookupFinding("family", None, _UNFINISHED)
        verdict = report.claim(question, answer).verdict
        pairs = zip(family.names, _apart(sought.names, family.names), strict=True)
        renamed = [f"{a} - {b}" for a, b in pairs] if sought.names != family.names else []
        return LookupFinding(
            "family", verdict, answer.reason, tuple(range(len(cases))), tuple(renamed)
        )
    if not _are_worth_comparing(family.potential, sought.potential, likeness):
        return None
    family, ideals = family.flat().with_equations([case.equations for case in cases])
    compared = Comparison.of(family.potential, sought.flat().potential, likeness)

    def finding(members: Ideal) -> LookupFinding | None:
        shown = _written(members, compared, family.names, sought.names)
        if answer is None:
            return LookupFinding(likeness, None, _UNFINISHED, (), shown)
        piece = compared.in_family(members)
        sets = (Ideal.of(piece.variables, equations) for equations in ideals)
        holding = [j for j, case in enumerate(sets) if loci.is_inside(piece, case)]
        values = _rational_values(piece, family.names)
        if values and holding and all(is_excluded(cases[j], values) for j in holding):
            reason = "it meets none of the conditions of that case"
            return LookupFinding(likeness, NOT_INTEGRABLE, reason, tuple(holding), shown)
        for verdict in (INTEGRABLE, OPEN):
            if own := tuple(j for j in holding if cases[j].verdict == verdict):
                if verdict == INTEGRABLE and not compared.is_on_a_claimed_branch(members):
                    return None
                return LookupFinding(likeness, verdict, cases[own[0]].reason, own, shown)
        return LookupFinding(likeness, NOT_INTEGRABLE, answer.reason, (), shown)

    def rank(found: LookupFinding) -> tuple[bool, bool, int]:
        return found.verdict != INTEGRABLE, found.verdict == OPEN, sum(map(len, found.member))

    return min(filter(None, map(finding, compared.members(engines))), key=rank, default=None)


def _rational_values(piece: Ideal, names: Sequence[str]) -> dict[str, Formula]:
    """Those of the parameters, if they are all constant and rational on a piece."""
    values = [loci.reduced(variable(piece.ring, a), piece) for a in numbered("a", len(names))]
    is_rational = all(value.is_constant() for value in values)
    return dict(zip(names, map(str, values), strict=True)) if is_rational else {}


def _written(
    members: Ideal, compared: Comparison, theirs: Sequence[str], ours: Sequence[str]
) -> tuple[Formula, ...]:
    """The equations of a set of members."""
    names, field = [*theirs, *_apart(ours, theirs)], compared.family.field
    alike = Ideal.of((*numbered("a", len(names)), *field.names), ())
    renamed = alike.plus(*(rename(p, alike.ring) for p in members.generators))
    return tuple(components([renamed], field, names)[0].ideal) if theirs else ()


def _apart(ours: Sequence[str], theirs: Sequence[str]) -> list[str]:
    """Our parameters in an equation with theirs. If both have an a, ours is a_sought."""
    names: list[str] = []
    for name in ours:
        while name in (*theirs, *names):
            name += "_sought"
        names.append(name)
    return names


def by_sweep(
    sought: NamedFamily, question: ClassifyQuestion, answer: Classification | None, engines: Engines
) -> LookupFinding | None:
    """A sweep speaks of every potential of its class: one that is like no case is not integrable.

    A case stands for its rotations, reflections, multiples and translations, so no dilation is
    needed. A real polynomial that is like no case over C is like none over R.
    """
    if not sought.potential.is_natural:
        return None
    u = without_constant(sought.potential)
    if not _is_swept(u, question):
        return None
    if question.real and not _is_real(u):
        return LookupFinding(
            "sweep", None, "that sweep covers polynomials with real coefficients only"
        )
    if answer is None:
        return LookupFinding("sweep", None, _UNFINISHED)
    for j, case in sorted(enumerate(answer.cases), key=lambda pair: pair[1].verdict == OPEN):
        family, (equations,) = NamedFamily.of_sweep(case).with_equations([case.equations])
        compared = Comparison.of(family.potential, u, Likeness.SIMILAR, dilates=False)
        if compared.has_member(equations, engines):
            return LookupFinding("sweep", case.verdict, case.reason, (j,))
    return LookupFinding("sweep", NOT_INTEGRABLE, answer.reason)


def _is_swept(u: Hamiltonian, question: ClassifyQuestion) -> bool:
    if u.dimension != 2 or u.roots:
        return False
    above, below = degrees_in(u.numerator, u), degrees_in(u.denominator, u)
    if question.degree < 0:
        return (above, below) == ({0}, {-question.degree})
    is_of_degree = below == {0} and max(above, default=0) == question.degree
    return is_of_degree and (question.lower_terms or is_homogeneous(u))


def _is_real(u: Hamiltonian) -> bool:
    """Whether a polynomial has real numbers as coefficients, and positive rational masses."""
    field, sides = u.field, [side for mass in u.masses for side in mass]
    if u.parameters or not all(p.is_constant() and constant_value(p) > 0 for p in sides):
        return False
    value = field.reduce(u.numerator * field.inverse(u.denominator))

    def is_real(number: Poly) -> bool:
        # FLINT gives the real roots of a polynomial an imaginary part that is exactly zero.
        ball = approximate(number, embedding(field))
        zeros: list[Any] = field.matrix(number).minpoly().complex_roots()
        return all(root.imag.is_zero() for root, _ in zeros if root.overlaps(ball))

    return all(is_real(c) for c in collect(value, u.coordinates).values() if used_variables(c))
