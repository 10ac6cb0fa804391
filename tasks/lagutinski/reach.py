"""Which determinants and searches for a rational integral are beyond reach.

Times are processor seconds on one core of an AMD EPYC.
"""

import math
import random

from darboux.tasks.algebra.residues import Place, split_primes
from darboux.tasks.core.reach import LONG, Reach, affordable, roughly
from darboux.tasks.lagutinski.determinants import basis, determinants
from darboux.tasks.lagutinski.trajectories import first_relation
from darboux.tasks.systems.system import System

_PROBED_BITS = 300_000  # a determinant of this size takes a fraction of a second
_PROBED_ORDER = 30
_SEARCHED_MONOMIALS = 300
_BYTES_AN_ENTRY = 80


def of_determinants(system: System, order: int) -> Reach | None:
    """By the size of the last determinant: its terms times the bits of its largest coefficient.

    The first determinants are expanded, and their sizes are extrapolated by a power of the order.
    For a quadratic field, orders 10 and 12 have 180,000 and 640,000 bits and take 0.1 and 1 s.
    With two parameters, orders 7 and 8 have 540,000 and 2,200,000 bits and take 0.24 and 3.2 s.
    All four fit order²·size^1.6. The Gröbner bases of the ideals are not foreseen.
    """
    if _seconds(order, _most_bits(system, order)) < LONG:
        return None
    sizes = _first_sizes(system, order)
    if not sizes[-1] or len(sizes) == order:
        return None
    last = len(sizes)
    earlier = max(1, min(last - 1, round(0.7 * last)))
    exponent = math.log(sizes[-1] / sizes[earlier - 1]) / math.log(last / earlier)

    def size(n: int) -> float:
        return math.exp(min(math.log(sizes[-1]) + exponent * math.log(n / last), 200))

    def seconds(n: int) -> float:
        return _seconds(n, size(n))

    if seconds(order) < LONG or seconds(order := _last_non_zero(system, order)) < LONG:
        return None
    return Reach(
        True,
        f"The determinant of order {order} would have some {roughly(size(order) * 0.3)} digits, "
        "and all before it are needed.",
        f"Choose --order {affordable(seconds, order)} or less. To decide only whether there is a "
        "rational integral, use 'darboux rational-integral', which expands no determinant.",
    )


def _seconds(order: int, bits: float) -> float:
    return float((order / 12) ** 2 * (bits / 640_000) ** 1.6)


def _most_bits(system: System, order: int) -> float:
    """As if every monomial up to its degrees occurred. Radicals count as parameters."""
    n, derivatives = system.dimension, order * (order - 1) // 2
    monomials = [m for p in system.numerators for m in p.monoms()]
    in_variables = max((int(sum(m[:n])) for m in monomials), default=0)
    in_others = max((int(sum(m[n:])) for m in monomials), default=0)
    degree = max(in_variables - 1, 0) * derivatives + sum(map(sum, basis(n, order)))
    others = system.ring.nvars() - n
    terms = math.comb(degree + n, n) * math.comb(in_others * derivatives + others, others)
    height = max((c.height_bits() for p in system.numerators for c in p.coeffs()), default=0)
    return float(min(terms * derivatives * (height + degree.bit_length()), 10**80))


def _first_sizes(system: System, order: int) -> list[int]:
    """Those of Δ1, Δ2, …, until one is zero or the next promises to be slow."""
    sizes = [1]
    while len(sizes) < min(order, _PROBED_ORDER):
        found = determinants(system, len(sizes) + 1)[-1]
        sizes.append(len(found) * max((c.height_bits() for c in found.coeffs()), default=0))
        if not sizes[-1] or (len(sizes) > 2 and sizes[-1] ** 2 > _PROBED_BITS * sizes[-2]):
            break
    return sizes


def _last_non_zero(system: System, order: int) -> int:
    """With a rational integral the determinants vanish from some order on, and cost nothing."""
    chance, place = random.Random(0), next(split_primes(system.field, system.numerators))[0]
    values = {name: chance.getrandbits(60) for name in system.parameters}
    start = [chance.getrandbits(60) for _ in system.variables]
    monomials = basis(system.dimension, min(order, _SEARCHED_MONOMIALS))
    found = first_relation(system, Place(place.prime, {**place.images, **values}), start, monomials)
    return order if found is None else max(found)


def of_rational_integral(system: System, degree: int) -> Reach | None:
    """By the square matrix of the search, which has a row for each monomial.

    With 500 and 1,200 monomials it takes 0.5 and 2.1 s, and 80 bytes an entry. So the limit of
    10,000 monomials needs 8 GB and is within reach; from 2 GB on, the memory is named.
    """
    monomials = math.comb(degree + system.dimension, degree)
    if (gigabytes := _BYTES_AN_ENTRY * monomials**2 / 1e9) < 2:
        return None
    return Reach(
        gigabytes > 16,
        f"Unless it ends early with an integral, the search among {monomials:,} monomials needs "
        f"about {roughly(gigabytes)} GB of memory.",
        "A lower --degree needs much less.",
    )
