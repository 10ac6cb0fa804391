"""The Morales-Ramis table, and the spectra that it allows a potential in the plane.

At a Darboux point with the eigenvalue λ, the variational equation is hypergeometric, with the
exponent differences 1/2, 1/k and τ, where λ = ((2kτ)² - (k - 2)²)/8. Kimura's theorem lists the τ.
"""

import heapq
import itertools
from collections.abc import Callable, Iterator

from flint import fmpq

from darboux.tasks.checker.arithmetic import require

HALF = fmpq(1, 2)
# The rows (1/2, a, b) of Schwarz's list: 1/k and τ are a and b, up to order, signs and integers.
_SCHWARZ = [(fmpq(1, 3), b) for b in (fmpq(1, 3), fmpq(1, 4), fmpq(1, 5), fmpq(2, 5))]
_SCHWARZ += [(fmpq(1, 5), fmpq(2, 5))]


def _fractional(x: fmpq) -> fmpq:
    return x - x.floor()


def differences(k: fmpq) -> set[fmpq]:
    """The τ between 0 and 1: the first family, the second, and the sporadic rows."""
    require(k != 0 and _fractional(1 / k) != HALF, f"the table says nothing in degree {k}")
    rows = (pair for row in _SCHWARZ for pair in (row, row[::-1]))
    sporadic = [b for a, b in rows if a in (_fractional(1 / k), _fractional(-1 / k))]
    return {_fractional(sign * tau) for tau in (HALF - 1 / k, HALF, *sporadic) for sign in (1, -1)}


def square_root(x: fmpq) -> fmpq | None:
    return fmpq(x.p.isqrt(), x.q.isqrt()) if x >= 0 and (x.p * x.q).is_square() else None


def _difference(k: fmpq, eigenvalue: fmpq) -> fmpq | None:
    return square_root(((k - 2) ** 2 + 8 * eigenvalue) / (2 * k) ** 2)


def is_allowed(k: fmpq, eigenvalue: fmpq) -> bool:
    allowed, tau = differences(k), _difference(k, eigenvalue)
    return tau is not None and _fractional(tau) in allowed


def is_in_first_family(k: fmpq, eigenvalue: fmpq) -> bool:
    tau = _difference(k, eigenvalue)
    return tau is not None and any((sign * tau - HALF + 1 / k).q == 1 for sign in (1, -1))


def allowed_values(k: fmpq) -> Iterator[fmpq]:
    """The whole table, ascending."""
    taus = heapq.merge(*(map(start.__add__, itertools.count()) for start in differences(k)))
    return (((2 * k * tau) ** 2 - (k - 2) ** 2) / 8 for tau in taus)


def spectra(
    k: fmpq, count: int, total: fmpq, stops: Callable[[list[fmpq]], bool], start: list[fmpq]
) -> Iterator[list[fmpq]]:
    """The ascending lists of up to `count` more values λ ≠ k of the table with Σ 1/(λ - k) = total.

    A list is given as soon as its start `stops`, whether it can be completed or not.
    """
    if start and stops(start):
        yield start
        return
    if count and total != 0:
        last = k + 1 / total
        if is_allowed(k, last) and all(last >= value for value in start):
            yield [*start, last]
    if count > 1:
        for value in allowed_values(k):
            # Above k all further terms are positive, and none is greater than this one.
            if value > k and (total <= 0 or count / (value - k) < total):
                break
            is_next = value != k and all(value >= earlier for earlier in start)
            if is_next and (value < k or 1 / (value - k) < total):
                yield from spectra(k, count - 1, total - 1 / (value - k), stops, [*start, value])
