"""The plan of one stratum: one job, or for a large one its parts, their count, and a last job."""

from darboux.tasks.core.data import changed
from darboux.tasks.core.jobs import Job
from darboux.tasks.core.plans import Gap, run, together
from darboux.tasks.methods.homogeneous import stratum_jobs
from darboux.tasks.methods.homogeneous.continuation.counting import ATTEMPTS
from darboux.tasks.methods.homogeneous.continuation.shapes import Shape
from darboux.tasks.methods.homogeneous.strata import parts
from darboux.tasks.methods.homogeneous.strata.equations import Stratum


async def normal_forms(stratum: Stratum, label: str) -> tuple[stratum_jobs.NormalForms | Gap, str]:
    """With them comes the key of the job that stands for the stratum."""
    job = stratum_jobs.solve_stratum.job(stratum_jobs.StratumJob(stratum), label)
    if isinstance(first := await run(job), Gap) or not first.groups:
        return first, job.key
    found = await _in_parts(stratum, first.groups, label)
    if isinstance(found, Gap) or (found and found.sides):
        return found, job.key
    job = job.kind.job(changed(job.arguments, whole=True), label)
    return await run(job), job.key


async def _in_parts(
    stratum: Stratum, groups: list[parts.Group], label: str
) -> stratum_jobs.NormalForms | Gap | None:
    """None if the count does not reach the bound."""
    found: dict[Shape, list[parts.FoundPart]] = {group.shape: [] for group in groups}
    for seed in range(1, 1 + ATTEMPTS):
        asked = [
            _part(stratum, group, seed, number, label)
            for group in groups
            for number in range(group.parts)
        ]
        for part, result in zip(asked, await together(map(run, asked)), strict=True):
            if isinstance(result, Gap):
                return result
            found[part.arguments.shape].append(result)
        if (count := parts.Count(found)).is_complete(stratum.shape):
            left = stratum_jobs.CandidatesJob(stratum, count.candidates(stratum))
            return await run(stratum_jobs.write_out.job(left, label))
        groups = [group for group in groups if not count.is_complete(group.shape)]
    return None


def _part(
    stratum: Stratum, group: parts.Group, seed: int, number: int, label: str
) -> Job[stratum_jobs.PathsJob, parts.FoundPart]:
    is_own = group.shape == stratum.shape
    asked = stratum_jobs.PathsJob(
        group.shape, seed, number, group.parts, stratum if is_own else None
    )
    what = "" if is_own else f" of a group of {group.shape.size} points"
    return stratum_jobs.find_part.job(asked, f"part {number + 1}/{group.parts}{what}, {label}")
