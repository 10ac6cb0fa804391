"""Which pairs of the three terms n ≤ x ≤ y must be sifted.

Each prime power q of the denominator of c divides a gap, and so fixes its S up to sign modulo q.
Take a few large ones, and a bound Y. Then in every solution

    some q divides n;  or some q divides x;  or all divide y, and y ≤ Y;  or y > Y.

The first three are short lists of one term, and in the last x is very near 1/(c - 1/n). The values
of n are taken in bands, and a model of the cost chooses the q and Y for each: that choice cannot
change the result. Floating point gives only ranges of S, from sums of positive numbers or with
little cancellation, and they are widened by far more than its error.
"""

import math
from typing import NamedTuple

import numpy as np

from darboux.tasks.methods.homogeneous.diophantine.sieve import Integers, Sifter, remainder, sift
from darboux.tasks.methods.homogeneous.diophantine.vectors import compiled

LARGEST_ROOT = 1 << 50
_BELOW, _ABOVE = 1 - 2.0**-46, 1 + 2.0**-46

# Work is in nanoseconds of a model machine, so that subtrees are the same on every real one.
CALL_WORK = 220.0
CANDIDATE_WORK = 0.024
_SCAN_WORK = 5.0
_BAND = 4  # how much n - 1/c grows in one


class ThreeTerms(NamedTuple):
    """The equation 1/n + 1/x + 1/y = c in floating point, for the ranges of its terms."""

    shift: int  # the square root of the offset
    inverse: float  # 1/c
    first: int  # the least S of n
    excess: float  # n - 1/c for that S


@compiled  # type: ignore[untyped-decorator, unused-ignore]
def _above(e: ThreeTerms, root: int) -> float:
    return e.excess + float(root - e.first) * float(root + e.first)


@compiled  # type: ignore[untyped-decorator, unused-ignore]
def _least(e: ThreeTerms, root: int) -> float:
    """1/(c - 1/n), which x exceeds by a factor of at most 2."""
    above: float = _above(e, root)
    return e.inverse * (e.inverse + above) / above


@compiled  # type: ignore[untyped-decorator, unused-ignore]
def _root(e: ThreeTerms, gap: float) -> float:
    return math.sqrt(gap + float(e.shift) * e.shift)


@compiled  # type: ignore[untyped-decorator, unused-ignore]
def _sift(
    e: ThreeTerms, s: Sifter, root: int, low: float, high: float, first: int, last: int
) -> None:
    """For the S between two estimates, and from `first` to `last`."""
    first, last = max(first, int(low * _BELOW) + 1), int(min(float(last), high * _ABOVE))
    if last - s.below[last % s.step] >= first:
        sift(s, root, first, last)


@compiled  # type: ignore[untyped-decorator, unused-ignore]
def _each(
    e: ThreeTerms,
    s: Sifter,
    term: int,
    residue: int,
    modulus: int,
    low: int,
    high: int,
    band: tuple[int, int],
) -> None:
    """For each S in a residue class and a range, as that of n (term 0), x (1) or y (2)."""
    root = low + (residue - low) % modulus
    phase, stride = root % s.step, modulus % s.step
    while root <= high:
        if s.below[phase] == 0 and term == 0:
            least = _least(e, root)
            _sift(e, s, root, _root(e, least), _root(e, 2 * least), root, LARGEST_ROOT)
        elif s.below[phase] == 0:
            # x ≥ 2/c and y ≥ 3/c. A smaller gap is in no solution, and any range will do.
            part = min(0.5, e.inverse / (float(root - e.shift) * (root + e.shift)))
            most = 2 / (1 - part) if term == 2 else 1 / max(1 - 2 * part, 1 / 3)
            low_, high_ = _root(e, e.inverse / (1 - part)), _root(e, e.inverse * most)
            _sift(e, s, root, low_, high_, band[0], min(band[1], root))
        root, phase = root + modulus, phase + stride - (s.step if phase + stride >= s.step else 0)


@compiled  # type: ignore[untyped-decorator, unused-ignore]
def _near(e: ThreeTerms, s: Sifter, band: tuple[int, int], bound: float) -> None:
    """For y > bound ≥ 2x′, with x′ = 1/(c - 1/n): x - x′ is below 2x′²/bound."""
    per_step, per_bound = 1 / s.step, 1 / bound
    for which in range(s.progressions):
        for root in range(band[0] + (s.starts[which] - band[0]) % s.step, band[1] + 1, s.step):
            low = _root(e, _least(e, root))
            high = low + low * low * low * per_bound
            last = np.floor(high * _ABOVE)
            if last - s.below[int(remainder(last, float(s.step), per_step))] >= low * _BELOW:
                _sift(e, s, root, low, high, root, LARGEST_ROOT)


@compiled  # type: ignore[untyped-decorator, unused-ignore]
def _plan(
    e: ThreeTerms, density: float, band: tuple[int, int], powers: Integers
) -> tuple[float, int, float]:
    """The work, the number of prime powers and the S of Y."""
    middle = (band[0] + band[1]) // 2
    widest, typical = _root(e, 2 * _least(e, band[0])), _root(e, _least(e, middle))
    count = (band[1] - band[0]) * density + 1
    pairs = count * density * max(0.0, 1.42 * typical - max(typical, middle))
    plain = count * CALL_WORK + pairs * CANDIDATE_WORK
    best, share, product = (plain, 0, 0.0), 0.0, 1.0
    for used in range(1, len(powers) + 1):
        share, product = share + 2 / powers[used - 1], product * powers[used - 1]
        span = (widest - _root(e, _least(e, band[1]))) * density
        fixed = share * (plain + span * CALL_WORK + pairs * CANDIDATE_WORK) + count * _SCAN_WORK
        bound = 2 * widest
        while fixed < best[0] and bound < LARGEST_ROOT and product < 2.0**62:
            lists = (1 << used) * (
                20 + bound * density / product * (CALL_WORK + count * CANDIDATE_WORK)
            )
            near = density * typical * typical * typical / (bound * bound)
            work = fixed + lists + count * (min(1.0, near) * CALL_WORK + near * CANDIDATE_WORK)
            if work < best[0]:
                best = (work, used, bound)
            bound = 2 * bound if lists < best[0] else LARGEST_ROOT
    return best


@compiled  # type: ignore[untyped-decorator, unused-ignore]
def _inverse(a: int, modulus: int) -> int:
    b, x, y = modulus, 1, 0
    while b:
        a, b, x, y = b, a % b, y, x - a // b * y
    return x % modulus


@compiled  # type: ignore[untyped-decorator, unused-ignore]
def _by_divisors(
    e: ThreeTerms, s: Sifter, band: tuple[int, int], powers: Integers, bound: int
) -> None:
    low = int(_root(e, _least(e, band[1])) * _BELOW)
    high = int(_root(e, 2 * _least(e, band[0])) * _ABOVE)
    residues, modulus = np.zeros(1 << len(powers), dtype=np.int64), 1
    for n, q in enumerate(powers):
        for own in (e.shift, -e.shift):
            _each(e, s, 0, own, q, band[0], band[1], band)
            _each(e, s, 1, own, q, low, high, band)
        inverse = _inverse(modulus % q, q)
        for j in range(1 << n):
            r = residues[j]
            residues[j] = r + modulus * ((e.shift - r) % q * inverse % q)
            residues[j + (1 << n)] = r + modulus * ((-e.shift - r) % q * inverse % q)
        modulus *= q
    for residue in residues:
        _each(e, s, 2, residue, modulus, low, bound, band)
    _near(e, s, band, float(bound - e.shift) * (bound + e.shift))


@compiled  # type: ignore[untyped-decorator, unused-ignore]
def search(
    e: ThreeTerms, s: Sifter, last: int, powers: Integers, budget: float, most: float
) -> tuple[float, int]:
    """Sift for every n up to the S `last`. Returns the work, and the first S that is left: there
    the budget is spent, or one n alone takes more than `most` or outgrows the kernel."""
    root, work, density = e.first, 0.0, s.progressions / s.step
    while root <= last and work <= budget:
        if s.below[root % s.step]:
            root += 1
            continue
        if _root(e, 2 * _least(e, root)) > LARGEST_ROOT / 4:
            break
        end = min(last, int(_root(e, e.inverse + _BAND * _above(e, root))))
        band = (root, max(root, end))
        cost, used, bound = _plan(e, density, band, powers)
        while cost > most and band[1] > root:
            band = (root, (root + band[1]) // 2)
            cost, used, bound = _plan(e, density, band, powers)
        if cost > most:
            break
        if used:
            _by_divisors(e, s, band, powers[:used], int(bound))
        else:
            _each(e, s, 0, 0, 1, band[0], band[1], band)
        root, work = band[1] + 1, work + cost
    return work, root
