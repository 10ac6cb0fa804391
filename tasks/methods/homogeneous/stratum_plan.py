"""The plan of one stratum: one job, or for a large one its parts, their count, and a last job."""

from darboux.tasks.core.data import changed
from darboux.tasks.core.jobs import Job
from darboux.tasks.core.plans import Gap, run, together
from darboux.tasks.methods.homogeneous import stratum_jobs
from darboux.tasks.methods.homogeneous.continuation.counting import ATTEMPTS
from darboux.tasks.methods.homogeneous.continuation.shapes import Shape
from darboux.tasks.methods.homogeneous.strata import parts
from darboux.tasks.methods.homogeneous.strata.equations import Stratum

_Job = Job[stratum_jobs.StratumJob, stratum_jobs.NormalForms]


async def normal_forms(stratum: Stratum, label: str) -> tuple[stratum_jobs.NormalForms | Gap, str]:
    """With them comes the key of the job that stands for the stratum."""
    job = stratum_jobs.solve_stratum.job(
        stratum_jobs.StratumJob.from_json(stratum.to_json()), label
    )
    if isinstance(first := await run(job), Gap) or not first.groups:
        return first, job.key
    found = await _in_parts(stratum, job, first.groups)
    if isinstance(found, Gap) or (found and found.sides):
        return found, job.key
    job = job.kind.job(changed(job.arguments, whole=True), label)
    return await run(job), job.key


async def _in_parts(
    stratum: Stratum, job: _Job, groups: list[parts.Group]
) -> stratum_jobs.NormalForms | Gap | None:
    """None if the count does not reach the bound."""
    found: dict[Shape, list[parts.FoundPart]] = {group.shape.value: [] for group in groups}
    for seed in range(1, 1 + ATTEMPTS):
        asked = [
            _part(job, group, seed, number, group.shape.value == stratum.shape)
            for group in groups
            for number in range(group.parts)
        ]
        for part, result in zip(asked, await together(map(run, asked)), strict=True):
            if isinstance(result, Gap):
                return result
            found[part.arguments.shape.value].append(result)
        if (count := parts.Count(found)).is_complete(stratum.shape):
            left = stratum_jobs.CandidatesJob(job.arguments, count.candidates(stratum))
            return await run(stratum_jobs.write_out.job(left, job.label))
        groups = [group for group in groups if not count.is_complete(group.shape.value)]
    return None


def _part(
    job: _Job, group: parts.Group, seed: int, number: int, is_own: bool
) -> Job[stratum_jobs.PathsJob, parts.FoundPart]:
    asked = stratum_jobs.PathsJob(
        group.shape, seed, number, group.parts, job.arguments if is_own else None
    )
    what = "" if is_own else f" of a group of {group.shape.value.size} points"
    return stratum_jobs.find_part.job(asked, f"part {number + 1}/{group.parts}{what}, {job.label}")
