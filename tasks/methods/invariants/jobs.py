"""The jobs of `invariants`, each with its arguments and its result."""

import itertools

from msgspec.structs import asdict

from darboux.tasks.algebra.engines import Engines
from darboux.tasks.algebra.ideals import Ideal
from darboux.tasks.algebra.loci import cut, is_inside, projected, whole_space
from darboux.tasks.algebra.polynomials import degrevlex_rank
from darboux.tasks.core.data import Data, Stored
from darboux.tasks.core.descent import Locus
from darboux.tasks.core.jobs import kind
from darboux.tasks.core.wording import counted
from darboux.tasks.dynamics.system import System
from darboux.tasks.methods.for_equations.jobs import SystemJob
from darboux.tasks.methods.invariants.answers import InvariantCase, Invariants
from darboux.tasks.methods.invariants.cases import SpecialMember, Tally
from darboux.tasks.methods.invariants.findings import FlowFindings
from darboux.tasks.methods.invariants.flows import Flow
from darboux.tasks.methods.invariants.jumps import jumps
from darboux.tasks.methods.invariants.writing import written


class InvariantsJob(SystemJob, frozen=True):
    """A system, the highest degree, and the name of the time if integrals may hold it."""

    degree: int
    time: str | None


@kind("invariants", version=2)
def seek_invariants(asked: InvariantsJob, engines: Engines) -> Invariants:
    """The Darboux polynomials for general parameters, and what is made of them."""
    findings = FlowFindings(Flow.of(asked.system.value), asked.degree, bool(asked.time), engines)
    return written(findings, asked.notation(), asked.time)


class CurveLocus(Data, frozen=True):
    """A locus, with the sets of cofactors and parameters above it that have more polynomials."""

    locus: Locus
    cofactors: list[Locus]


class CurveLoci(Data, frozen=True):
    """Those of a system. The whole space of the parameters comes first."""

    loci: list[CurveLocus]


@kind("loci of more curves", version=2)
def seek_curve_loci(asked: InvariantsJob, engines: Engines) -> CurveLoci:
    """The values of the parameters that may have a new Darboux polynomial."""
    system = asked.system.value
    found: dict[Locus, list[Locus]] = {_stored(whole_space(system.field, system.parameters)): []}
    for prime in jumps(system, asked.degree, engines):
        kept = [*system.parameters, *system.field.names]
        found.setdefault(_stored(projected(prime, kept, engines)), []).append(Stored.of(prime))
    return CurveLoci(list(itertools.starmap(CurveLocus, found.items())))


class InvariantsOnLocusJob(InvariantsJob, frozen=True):
    """A locus, its sets from `seek_curve_loci`, and what the cases that hold it have."""

    locus: Locus
    cofactors: list[Locus]
    around: list[Tally]


class InvariantsOnLocus(Data, frozen=True):
    """What the general member of a locus has. If that is nothing new, it is no case."""

    tally: Tally
    case: InvariantCase | None
    smaller: list[Locus]

    def words(self) -> str:
        """As a witness of the descent."""
        if self.case is None:
            return "nothing beyond the larger cases"
        curves = counted(len(self.case.darboux_polynomials), "Darboux polynomial")
        return f"{curves} and {counted(self.tally.integrals, 'integral')}"


@kind("invariants on a locus", version=2)
def examine_locus(asked: InvariantsOnLocusJob, engines: Engines) -> InvariantsOnLocus:
    """The general member, searched like a system of its own."""
    has_time, locus = bool(asked.time), asked.locus.value
    member = SpecialMember(asked.system.value, locus, asked.degree, has_time, engines)
    tally = Tally.of(member.findings)
    if not (tally.exceeds(asked.around) or any(member.has_curve(k.value) for k in asked.cofactors)):
        return InvariantsOnLocus(tally, None, [])
    invariants = written(member.findings, asked.notation(), asked.time, member.point.added)
    case = InvariantCase(**asdict(invariants), **asdict(asked.notation().component(locus)))
    smaller = [*member.with_more_relations(), *member.with_equal_cofactors()]
    return InvariantsOnLocus(tally, case, list(dict.fromkeys(map(_stored, smaller))))


class MeetingsJob(Data, frozen=True):
    """Some cases of one dimension, and the larger ones."""

    system: Stored[System]
    cases: list[Locus]
    larger: list[Locus]


class MeetingLoci(Data, frozen=True):
    """The components of the intersections."""

    loci: list[Locus]


@kind("meetings of cases", version=2)
def seek_meetings(asked: MeetingsJob, engines: Engines) -> MeetingLoci:
    """Where two cases meet, the curves of both together may give a further integral."""
    found, nonzero = list[Ideal](), [asked.system.value.denominator]
    for j, case in enumerate(asked.cases):
        for other in (*asked.larger, *asked.cases[:j]):
            if not is_inside(case.value, other.value):
                found += cut(case.value, other.value.generators, engines, nonzero)
    return MeetingLoci(list(dict.fromkeys(map(_stored, found))))


def _stored(locus: Ideal) -> Locus:
    """With its equations in the order in which they are shown, the lowest leading term first."""
    equations = sorted(locus.generators, key=lambda p: degrevlex_rank(p.monomial(0)))
    return Stored.of(Ideal.of(locus.variables, equations))


KINDS = (seek_invariants, seek_curve_loci, examine_locus, seek_meetings)
