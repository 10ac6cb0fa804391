"""Why a job's process or an engine died, where its last words or the machine tell."""

import platform
import re
import resource

from darboux.workers import memory

# The words of Python and NumPy, GMP, FLINT, Singular, C++ and the loader of libraries.
_NO_MEMORY = re.compile(
    r"out of memory|MemoryError|(Cannot|Unable to) (re)?allocate|no more memory|bad_alloc"
    r"|failed to map segment"
)
# msolve does not check its allocations, and Numba hides why a library could not be loaded.
_WORDLESS = re.compile(r"SIGSEGV|SIGABRT|SIGBUS|shared object")
_ENGINE_DIED = re.compile(r"(Singular|msolve) was killed by (SIGILL|SIGSEGV)")


def lack_of_memory(cause: str, kernel_has_killed: bool) -> str | None:
    """The crash in other words, if memory was its cause. Those name what would help."""
    if "SIGKILL" in cause and kernel_has_killed:
        return (
            "out of memory: the kernel killed the job. It needs more memory on its machine, or "
            "fewer --workers; a higher --job-memory cannot help"
        )
    cap = min(map(memory.soft_limit, (resource.RLIMIT_AS, resource.RLIMIT_DATA)))
    is_capped, is_certain = cap < memory.UNLIMITED, _NO_MEMORY.search(cause)
    is_likely = _WORDLESS.search(cause) and not _engine_too_new(cause)
    if is_capped and (is_certain or is_likely):
        verdict = "out of memory" if is_certain else f"probably out of memory ({cause})"
        return (
            f"{verdict}: ulimit -v or -d allows a process {cap / 1e6:,.0f} MB. Raise that, since "
            "--job-memory cannot go beyond it"
        )
    if is_certain:
        return "out of memory: the job asked for more than its machine has, whatever --job-memory"
    return None


def is_beyond_limits(cause: str | None) -> bool:
    """Whether `lack_of_memory` has given this cause, so that a higher --job-memory cannot help."""
    return (cause or "").removeprefix("probably ").startswith("out of memory")


def with_advice(cause: str) -> str:
    """The same, with what to do if an engine was built for a newer processor than this."""
    if not (engine := _engine_too_new(cause)):
        return cause
    return (
        f"{cause}. It was probably built for a newer processor: on x86-64, pip's build needs the "
        "ADX instructions (Intel Broadwell, AMD Zen, or later). Use such a machine, or set "
        f"DARBOUX_{engine.upper()} to a build for this one"
    )


def _engine_too_new(cause: str) -> str | None:
    died = _ENGINE_DIED.search(cause)
    return died[1] if died and (died[2] == "SIGILL" or _lacks_adx()) else None


def _lacks_adx() -> bool:
    from llvmlite import binding

    return platform.machine() == "x86_64" and not binding.get_host_cpu_features()["adx"]
