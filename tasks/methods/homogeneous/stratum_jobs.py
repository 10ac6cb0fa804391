"""The jobs that find the normal forms of a stratum, in one piece or in parts."""

from fractions import Fraction

from msgspec import field

from darboux.tasks.algebra.engines import Engines
from darboux.tasks.core.data import Data, Stored
from darboux.tasks.core.jobs import kind
from darboux.tasks.methods.homogeneous.answers import NormalFormShown
from darboux.tasks.methods.homogeneous.continuation.shapes import Shape
from darboux.tasks.methods.homogeneous.strata import parts
from darboux.tasks.methods.homogeneous.strata.equations import Stratum
from darboux.tasks.methods.homogeneous.strata.normal_forms import NormalForm
from darboux.tasks.methods.homogeneous.strata.presentation import present
from darboux.tasks.methods.homogeneous.strata.solving import Solution, solve

_COSTLY_RULE = 10_000  # a rule above this eigenvalue is proved only if it was needed


class StratumJob(Data, frozen=True):
    """A stratum. It does not know the family, so that all campaigns share its result."""

    stratum: Stratum
    whole: bool = False  # in one job however large it is, since its parts have not solved it


class FoundForm(Data, frozen=True):
    """A normal form, as further jobs take it and as formulas."""

    form: Stored[NormalForm]
    shown: NormalFormShown


class NormalForms(Data, frozen=True):
    """The normal forms of a stratum, and then those of its mirror image if that is another.

    There is no side at all if the job has not solved the stratum: see `stratum_plan`.
    """

    sides: list[list[FoundForm]]
    spared: list[Fraction] = field(default_factory=list)  # their order2 rule was not needed
    groups: list[parts.Group] = field(default_factory=list)  # if it is to be solved in parts


@kind("normal forms", version=2)
def solve_stratum(asked: StratumJob, engines: Engines) -> NormalForms:
    stratum = asked.stratum
    if not asked.whole and (groups := parts.division(stratum, engines)):
        engines.has_split = True
        return NormalForms([], groups=groups)
    return _presented(stratum, solve(stratum, engines))


class PathsJob(Data, frozen=True):
    """Some of the paths of a large stratum, or of a group in its chains."""

    shape: Shape
    seed: int
    number: int
    among: int
    of: Stratum | None = None  # None for such a group, which other strata may share


@kind("part of a stratum", version=2)
def find_part(asked: PathsJob, engines: Engines) -> parts.FoundPart:
    engines.used_continuation = True
    return parts.find(asked.shape, asked.seed, asked.number, asked.among, asked.of)


class CandidatesJob(Data, frozen=True):
    """A stratum whose parts have reached its bound, with the members that the criteria leave."""

    of: Stratum
    left: parts.LeftOver


@kind("forms of the parts", version=2)
def write_out(asked: CandidatesJob, engines: Engines) -> NormalForms:
    engines.used_continuation = True
    found = parts.solution(asked.of, asked.left)
    return _presented(asked.of, found) if found else NormalForms([])


def _presented(stratum: Stratum, found: Solution) -> NormalForms:
    sides = [found.forms]
    if stratum.model != stratum.model.mirror:
        sides.append([form.mirror for form in found.forms])
    return NormalForms(
        [[FoundForm(Stored.of(f), present(stratum.k, f)) for f in side] for side in sides],
        sorted(e for e in found.spared if e > _COSTLY_RULE),
    )


KINDS = (solve_stratum, find_part, write_out)
