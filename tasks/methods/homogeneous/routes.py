"""The two routes to the spectra of a model: all that the table allows, or a family's own."""

from collections.abc import Iterable, Mapping
from fractions import Fraction
from typing import TypeAlias

from darboux.tasks.algebra.ideals import Ideal
from darboux.tasks.core.data import Stored, changed
from darboux.tasks.core.jobs import Job
from darboux.tasks.core.plans import Gap, run, together
from darboux.tasks.dynamics.potentials import Potential
from darboux.tasks.methods.homogeneous import jobs
from darboux.tasks.methods.homogeneous.strata.models import Model

# With fewer Darboux points, every stratum of the model is cheap, and campaigns share them.
DIRECT_FROM = 5
SWEPT = 9  # so is every stratum of the polynomials up to this degree

EquationRoute: TypeAlias = Job[jobs.EquationJob, jobs.EquationSpectra]
DirectRoute: TypeAlias = Job[jobs.PieceJob, jobs.PieceSpectra]
Spectra: TypeAlias = list[list[Fraction]]


def equation(k: int, count: int, total: Fraction) -> EquationRoute:
    """The job for all spectra of `count` eigenvalues with Σ 1/(λ - k) = total."""
    label = f"degree {k}: {count} eigenvalues with sum {total}"
    return jobs.solve_equation.job(jobs.EquationJob(k, count, total), label)


def direct(
    potential: Stored[Potential], pieces: Mapping[Model, list[Stored[Ideal]]]
) -> list[DirectRoute]:
    """A job for each piece of the parameters; or none, if the equation is the better route."""
    k = potential.value.k
    return [
        jobs.explore_piece.job(
            jobs.PieceJob(potential, Stored.of(model), piece),
            f"degree {k}: {len(model.multiplicities)} eigenvalues on piece {j}",
        )
        for model, listed in pieces.items()
        if len(model.multiplicities) >= DIRECT_FROM and not _is_swept(k, model)
        for j, piece in enumerate(listed)
    ]


def _is_swept(k: int, model: Model) -> bool:
    return k <= SWEPT and min(model.multiplicities) > 0 and -k <= model.k0 and model.kinf <= k


async def by_equation(job: EquationRoute) -> Spectra | Gap:
    """The spectra that a job finds, with those of all the jobs that it leads to."""
    if isinstance(found := await run(job), Gap):
        return found
    shares = (job.kind.job(changed(job.arguments, subtrees=s), job.label) for s in found.shares)
    return united([found.spectra, *await together(map(by_equation, shares))])


async def by_piece(job: DirectRoute) -> Spectra | Gap:
    """The same on the direct route."""
    if isinstance(found := await run(job), Gap):
        return found
    cuts = (job.kind.job(changed(job.arguments, cut=cut), job.label) for cut in found.cuts)
    return united([found.spectra, *await together(map(by_piece, cuts))])


def united(parts: Iterable[Spectra | Gap]) -> Spectra | Gap:
    """All spectra in order, each once; or the first gap."""
    found: set[tuple[Fraction, ...]] = set()
    for part in parts:
        if isinstance(part, Gap):
            return part
        found.update(map(tuple, part))
    return list(map(list, sorted(found)))
