"""What Numba lacks for the sieve: plain pointers, and words taken eight at a time.

An array that is passed on is counted atomically, and checked for negative indices. That would cost
several times the work itself. LLVM maps the vectors to whatever the processor has.
"""

import hashlib
from pathlib import Path
from typing import Any

import numba
from llvmlite import ir
from numba.core import cgutils
from numba.extending import intrinsic as _intrinsic

from darboux.tasks.compilation import compile_and_cache

Pointer = Any

WIDE = 16  # rows that are read side by side
LANES = 8

intrinsic: Any = _intrinsic

_SOURCES = b"".join(path.read_bytes() for path in sorted(Path(__file__).parent.glob("*.py")))
_DIGEST = hashlib.sha256(_SOURCES).hexdigest()[:12]


def compiled(function: Any) -> Any:
    """The function compiled by Numba, and cached until any file of this package changes.

    Numba's cache watches a function's own file only, and not those of the functions that it calls.
    So the name under which it is kept depends on them all.
    """
    function.__qualname__ += f"_{_DIGEST}"
    return compile_and_cache(function, error_model="numpy")


@intrinsic  # type: ignore[untyped-decorator, unused-ignore]
def pointer(typing: Any, array: Any) -> Any:
    """A pointer to the first entry of the array. The caller keeps the array alive."""

    def build(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return context.make_array(array)(context, builder, arguments[0]).data

    return numba.types.CPointer(array.dtype)(array), build


@intrinsic  # type: ignore[untyped-decorator, unused-ignore]
def first_common(typing: Any, words: Any, places: Any, start: Any, stop: Any) -> Any:
    """The least i ≥ start at which the words at place + i, for the WIDE places, share a bit; or
    some i ≥ stop. It reads up to LANES words beyond."""

    def build(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        table, offsets, first, end = arguments
        word = ir.IntType(64)
        vector, mask = ir.VectorType(word, LANES), ir.IntType(LANES)
        rows = [
            builder.gep(
                table, [builder.fptosi(builder.load(builder.gep(offsets, [word(n)])), word)]
            )
            for n in range(WIDE)
        ]
        result, done = cgutils.alloca_once_value(builder, end), builder.append_basic_block()
        with cgutils.for_range_slice(builder, first, end, word(LANES)) as (i, _):
            common = vector([-1] * LANES)
            for row in rows:
                address = builder.bitcast(builder.gep(row, [i]), vector.as_pointer())
                common = builder.and_(common, builder.load(address, align=8))
            flags = builder.bitcast(builder.icmp_unsigned("!=", common, vector(None)), mask)
            with builder.if_then(builder.icmp_unsigned("!=", flags, mask(0)), likely=False):
                lane = builder.cttz(builder.zext(flags, word), cgutils.true_bit)
                builder.store(builder.add(i, lane), result)
                builder.branch(done)
        builder.branch(done)
        builder.position_at_end(done)
        return builder.load(result)

    return numba.int64(words, places, numba.int64, numba.int64), build


@intrinsic  # type: ignore[untyped-decorator, unused-ignore]
def moved(typing: Any, place: Any, count: Any) -> Any:
    """The pointer `place`, advanced by `count` entries."""

    def build(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return builder.gep(arguments[0], [arguments[1]])

    return place(place, numba.int64), build
