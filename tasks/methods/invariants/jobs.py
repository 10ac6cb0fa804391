"""The jobs of `invariants`, each with its arguments and its result."""

from msgspec.structs import asdict

from darboux.tasks.algebra.engines import Engines
from darboux.tasks.core.data import Data
from darboux.tasks.core.jobs import kind
from darboux.tasks.methods.for_equations.jobs import SystemJob
from darboux.tasks.methods.invariants.answers import InvariantCase, Invariants
from darboux.tasks.methods.invariants.cases import special_cases
from darboux.tasks.methods.invariants.findings import FlowFindings
from darboux.tasks.methods.invariants.flows import Flow
from darboux.tasks.methods.invariants.writing import written


class InvariantsJob(SystemJob, frozen=True):
    """A system, the highest degree, and the name of the time if integrals may hold it."""

    degree: int
    time: str | None


@kind("invariants", version=1)
def seek_invariants(asked: InvariantsJob, engines: Engines) -> Invariants:
    """The Darboux polynomials for general parameters, and what is made of them."""
    findings = FlowFindings.of(Flow.of(asked.system.value), asked.degree, bool(asked.time), engines)
    return written(findings, asked.notation(), asked.time)


class Cases(Data, frozen=True):
    """The sets of parameters that have more, the largest first."""

    cases: list[InvariantCase]


@kind("cases of invariants", version=2)
def seek_cases(asked: InvariantsJob, engines: Engines) -> Cases:
    """The special values of the parameters, each with all that holds there."""
    found = []
    for case in special_cases(asked.system.value, asked.degree, bool(asked.time), engines):
        invariants = written(case.findings, asked.notation(), asked.time, case.roots)
        locus = asked.notation().component(case.prime)
        found.append(InvariantCase(**asdict(invariants), **asdict(locus)))
    return Cases(found)


KINDS = (seek_invariants, seek_cases)
