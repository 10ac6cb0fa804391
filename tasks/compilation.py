"""Compiling with Numba, whose cache on disk saves time and must never cost a result.

Numba keeps compiled code in $NUMBA_CACHE_DIR, beside the source, or in the home folder. On a
compute node all three may be read-only or full. Each process then compiles for itself.
"""

import contextlib
import hashlib
import pickle
from typing import Any

import numba
from numba.core.caching import CompileResultCacheImpl, FunctionCache
from numba.core.registry import cpu_target
from numba.core.types import unliteral

_Cache: Any = FunctionCache  # Numba has no types for these
_Files: Any = CompileResultCacheImpl


class _FilesOfThisProcessor(_Files):  # type: ignore[misc]
    """Numba numbers its files without a lock. Two kinds of processor that compiled at once in a
    shared folder could take the same number, and one would then run the other's instructions."""

    def get_filename_base(self, fullname: str, abiflags: str) -> str:
        processor = repr(cpu_target.target_context.codegen().magic_tuple())
        mark = hashlib.sha256(processor.encode()).hexdigest()[:12]
        return f"{super().get_filename_base(fullname, abiflags)}-{mark}"


class _OptionalCache(_Cache):  # type: ignore[misc]
    """A cache whose files may be unreadable, cut short, or impossible to write."""

    _impl_class = _FilesOfThisProcessor

    def load_overload(self, sig: Any, target_context: Any) -> Any:
        with contextlib.suppress(OSError, EOFError, pickle.UnpicklingError):
            return super().load_overload(sig, target_context)
        return None

    def save_overload(self, sig: Any, data: Any) -> None:
        with contextlib.suppress(OSError, EOFError, pickle.UnpicklingError):
            super().save_overload(sig, data)


def compile_and_cache(function: Any, **options: Any) -> Any:
    """Like `numba.njit(cache=True, **options)`, but it also works where nothing can be cached."""
    options["no_cfunc_wrapper"] = True  # no C code calls it
    compiled = numba.njit(**options)(function)
    # Numba would compile a function once more for each constant that another passes to it.
    template = compiled.get_call_template
    compiled.get_call_template = lambda args, kws: template(tuple(map(unliteral, args)), kws)
    with contextlib.suppress(RuntimeError, OSError):  # Numba found no folder to write to
        compiled._cache = _OptionalCache(function)
    return compiled
