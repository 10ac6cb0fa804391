"""Solutions of dY/dx = (A + B·√D)·Y, carried along polygons in ball arithmetic.

The bounds are those of docs/proofs/monodromy.md, under "Across a plane".
"""

import contextlib
import itertools
import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Self

from flint import acb, acb_mat, acb_poly, acb_series, arb, arb_mat, ctx

from darboux.tasks.galois.monodromy.holonomy import unit_columns

# In units of the distance from a step's middle to the nearest singular point: half of the step,
# and the radius of the disc on which the coefficients are bounded.
_REACH, _DISC = 0.26, 0.75
_MOST_GROWTH = 500  # of the majorant within one step


class GaveUp(Exception):
    """The steps are used up, or a path comes too close to a singular point for this precision."""


@dataclass(frozen=True)
class Transport:
    """A matrix with its inverse, since inverting a long product would widen the balls."""

    matrix: acb_mat
    inverse: acb_mat

    def then(self, later: Self) -> "Transport":
        return Transport(later.matrix * self.matrix, self.inverse * later.inverse)

    def backwards(self) -> "Transport":
        return Transport(self.inverse, self.matrix)


class WithRoots:
    """A polynomial, as a product of linear factors with approximate roots, and a small rest."""

    def __init__(self, factors: Sequence[tuple[acb_poly, int]]) -> None:
        self.whole = math.prod((p**e for p, e in factors), start=acb_poly([1]))
        self.roots = [root for p, e in factors for root in _approximate_roots(p) * e]
        self._lead = self.whole.coeffs()[-1]
        self._rest = self.whole - acb_poly.from_roots(self.roots) * self._lead

    def least(self, centre: acb, radius: arb) -> arb:
        """A positive lower bound of its modulus on a disc."""
        distances = [abs(centre - root) - radius for root in self.roots]
        least = math.prod(distances, start=abs(self._lead))
        least -= _greatest(self._rest, abs(centre) + radius)
        if not all(x > 0 for x in (least, *distances)):
            raise GaveUp
        return least.lower()


def _approximate_roots(p: acb_poly) -> list[acb]:
    """The eigenvalues of the companion matrix. They may be multiple, and need not be right."""
    *row, lead = p.coeffs()
    if lead.contains(0):
        raise GaveUp
    size = len(row)
    companion = [[int(i == j + 1) for j in range(size - 1)] + [-row[i] / lead] for i in range(size)]
    return [root.mid() for root in acb_mat(companion).eig(algorithm="approx")] if row else []


def _greatest(p: acb_poly, radius: arb | int) -> arb:
    """An upper bound of |p| on a disc about 0."""
    total = arb(0)
    for c in reversed(p.coeffs()):
        total = total * radius + c.abs_upper()
    return total


@dataclass
class BallSystem:
    """A and B are `even` and `odd` over the denominator. Each step is a Taylor polynomial."""

    even: list[list[acb_poly]]
    odd: list[list[acb_poly]]
    denominator: WithRoots
    radicand: WithRoots
    terms: int
    steps: int  # that may still be tried

    def __post_init__(self) -> None:
        self.size, self.points = len(self.even), list[complex]()
        for root in map(complex, (*self.radicand.roots, *self.denominator.roots)):
            if all(abs(root - point) > 1e-9 * (1 + abs(root)) for point in self.points):
                self.points.append(root)

    def along(self, corners: Sequence[complex], root: acb) -> tuple[Transport, acb]:
        """Carry the solutions and a value of √D from the first corner to the last.

        It goes by halves, since balls grow far more in a product that is taken step after step.
        """
        if len(corners) == 2:
            if found := self._step(corners[0], corners[1], root):
                return found
            corners = [corners[0], sum(corners) / 2, corners[1]]
        middle = len(corners) // 2
        first, root = self.along(corners[: middle + 1], root)
        second, root = self.along(corners[middle:], root)
        return first.then(second), root

    def _step(self, start: complex, end: complex, root: acb) -> tuple[Transport, acb] | None:
        """In z from -1 to 1, with x = centre + half·z. None if it is too long."""
        distance = min(abs((start + end) / 2 - point) for point in self.points)
        if self.steps <= 0 or abs(end - start) <= 1e-12 * abs(start):
            raise GaveUp
        if abs(end - start) / 2 > _REACH * distance:
            return None
        self.steps -= 1
        centre, half = (acb(start) + end) / 2, (acb(end) - start) / 2
        radius, line = arb(_DISC * distance), acb_poly([centre, half])
        ratio = abs(half) / radius  # Cauchy: the term of z^k is at most the bound times ratio^k
        tail, far = ratio**self.terms / (1 - ratio), 1 / ratio

        self.radicand.least(centre, radius)
        radicand = self.radicand.whole(line) * (1 / self.radicand.whole(centre))
        with _series_up_to(self.terms):
            over = acb_poly((half / acb_series(self.denominator.whole(line))).coeffs())
            shape = acb_poly(acb_series(radicand).sqrt().coeffs())
        shape_bound = _greatest(radicand, far).sqrt()
        middle = root / (shape(-1) + disc(shape_bound * tail))
        root = middle * (shape(1) + disc(shape_bound * tail))

        over_bound = abs(half) / self.denominator.least(centre, radius)
        rooted, root_bound = (over * shape * middle).truncate(self.terms), abs(middle) * shape_bound
        series, bounds = [], []
        for a, b in zip(itertools.chain(*self.even), itertools.chain(*self.odd), strict=True):
            a, b = a(line), b(line)
            series.append((a * over + b * rooted).truncate(self.terms))
            bounds.append((_greatest(a, far) + _greatest(b, far) * root_bound) * over_bound)
        found = self._solved(series, arb_mat(self.size, self.size, bounds), ratio)
        return (found, root) if found else None

    def _solved(self, series: Sequence[acb_poly], bound: arb_mat, ratio: arb) -> Transport | None:
        """All bounds go entry by entry, so that the units of the unknowns do not matter."""
        size, count = self.size, self.terms
        within = arb_mat(size, size, [_greatest(p, 1) for p in series])
        growth = (within + bound * (ratio**count / (1 - ratio))).exp()
        if not growth.trace() < _MOST_GROWTH:
            return None
        matrices = [acb_mat(size, size, [p[k] for p in series]) for k in range(count)]
        terms = [unit_columns(size, size)]
        for k in range(1, count + 1):
            products = [m * term for m, term in zip(matrices, reversed(terms), strict=False)]
            terms.append(sum(products[1:], products[0]) / k)
        weighted = arb_mat(size, size)
        for term in terms:
            weighted = weighted * ratio + arb_mat(
                size, size, [c.abs_upper() for c in term.entries()]
            )
        errors = growth * bound * weighted / (1 - ratio)
        even = sum(terms[::2], acb_mat(size, size, [disc(e) for e in errors.entries()]))
        odd = sum(terms[3::2], terms[1])
        try:
            return Transport((even + odd) * (even - odd).inv(), (even - odd) * (even + odd).inv())
        except ZeroDivisionError:
            return None


def disc(radius: arb) -> acb:
    """A ball that holds all complex numbers of at most this modulus."""
    return acb(arb(0, radius.upper()), arb(0, radius.upper()))


@contextlib.contextmanager
def _series_up_to(terms: int) -> Iterator[None]:
    """FLINT's length of a series is one for the whole process."""
    before, ctx.cap = ctx.cap, terms
    try:
        yield
    finally:
        ctx.cap = before
