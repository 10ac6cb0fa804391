"""The two routes to the spectra of a model: all that the table allows, or a family's own."""

from collections.abc import Iterable, Sequence
from fractions import Fraction
from typing import TypeAlias

from darboux.tasks.core.data import Stored, changed
from darboux.tasks.core.jobs import AnyJob, Job
from darboux.tasks.core.plans import Gap, run, together
from darboux.tasks.dynamics.potentials import Potential
from darboux.tasks.methods.homogeneous import jobs
from darboux.tasks.methods.homogeneous.strata.models import Model

# With fewer Darboux points, every stratum of the model is cheap, and campaigns share them.
DIRECT_FROM = 5
SWEPT = 9  # so is every stratum of the polynomials up to this degree

Spectra: TypeAlias = list[list[Fraction]]


def equation(k: int, count: int, total: Fraction) -> Job[jobs.EquationJob, jobs.EquationSpectra]:
    """The job for all spectra of `count` eigenvalues with Σ 1/(λ - k) = total."""
    label = f"degree {k}: {count} eigenvalues with sum {total}"
    return jobs.solve_equation.job(jobs.EquationJob(k, count, total), label)


async def of_model(
    potential: Stored[Potential], sides: Sequence[jobs.PossibleModel]
) -> Spectra | Gap:
    """The spectra that a family may take on a model, or on its mirror image."""
    k, model = potential.value.k, sides[0].model
    count = len(model.multiplicities)
    if not is_direct(k, sides[0]):
        return await spectra(equation(k, count, model.reciprocal_sum))
    pieces = (
        jobs.explore_piece.job(
            jobs.PieceJob(potential, side.model, piece),
            f"degree {k}: {count} eigenvalues on piece {j}",
        )
        for side in sides
        for j, piece in enumerate(side.pieces)
    )
    return _united(await together(map(spectra, pieces)))


def is_direct(k: int, possible: jobs.PossibleModel) -> bool:
    """Whether the family's own spectra are sought, on each piece of its parameters."""
    is_costly = len(possible.model.multiplicities) >= DIRECT_FROM
    return is_costly and bool(possible.pieces) and not _is_swept(k, possible.model)


def _is_swept(k: int, model: Model) -> bool:
    return k <= SWEPT and min(model.multiplicities) > 0 and -k <= model.k0 and model.kinf <= k


async def spectra(job: AnyJob) -> Spectra | Gap:
    """The spectra that a job of either route finds, with those of all the jobs that it leads to."""
    if isinstance(found := await run(job), Gap):
        return found
    if isinstance(found, jobs.EquationSpectra):
        further = [changed(job.arguments, subtrees=share) for share in found.shares]
    else:
        further = [changed(job.arguments, cut=cut) for cut in found.cuts]
    parts = await together(spectra(job.kind.job(asked, job.label)) for asked in further)
    return _united([found.spectra, *parts])


def _united(parts: Iterable[Spectra | Gap]) -> Spectra | Gap:
    """All spectra in order, each once; or the first gap."""
    found: set[tuple[Fraction, ...]] = set()
    for part in parts:
        if isinstance(part, Gap):
            return part
        found.update(map(tuple, part))
    return list(map(list, sorted(found)))
