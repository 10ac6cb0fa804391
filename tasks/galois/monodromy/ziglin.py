"""Two closed loops whose monodromy shows that a Galois group is too large for integrability.

A matrix's **expanding projector** keeps its eigenvectors whose eigenvalues lie outside a circle.
It is also a polynomial in each power of the matrix, and some power lies in the identity component.
So if that component is abelian, all such projectors commute. See docs/proofs/monodromy.md.
"""

import contextlib
import functools
import itertools
import random
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass

from flint import acb, acb_mat, acb_poly, ctx

from darboux.tasks.algebra import numerics
from darboux.tasks.algebra.generic_points import general_member
from darboux.tasks.algebra.ideals import Ideal
from darboux.tasks.algebra.loci import reduced
from darboux.tasks.algebra.polynomials import Poly, coefficients
from darboux.tasks.algebra.radicals import approximate, embedding
from darboux.tasks.core.data import Data, Stored
from darboux.tasks.galois.monodromy.holonomy import norm
from darboux.tasks.galois.monodromy.projectors import expanding_projector
from darboux.tasks.galois.monodromy.transport import BallSystem, GaveUp, Transport, WithRoots
from darboux.tasks.galois.planes.variations import NormalSystem, NormalVariation, Plane

_SHARP = 1e-3  # the radius of a narrow ball
_WORDS_FOR_A_LOOP, _LONGEST_WORD, _COMPARED = 8, 5, 4
_SEARCHES, _TERMS = 3, 32  # the terms of a Taylor step give about 1.5 bits each
_WORK = 4_000_000  # a step costs its size times its terms squared, which is about microseconds


class TwoLoops(Data, frozen=True):
    """Products of lassos, which close on the curve and whose expanding projectors do not commute.

    The lasso j goes round `points[j - 1]` anticlockwise, and -j clockwise. It starts at `base`.
    """

    values: dict[str, int]  # 64 times those of the energy and the cyclic momenta
    base: tuple[float, float]
    points: list[tuple[float, float]]
    words: tuple[list[int], list[int]]
    is_solvable: bool  # False if the identity component is proved not to be
    ball: str  # the trace of the commutator's square, or else one entry of the commutator
    terms: int


class LoopsAcrossPlane(Data, frozen=True, tag=True):
    """The monodromy of the variational equations across an invariant plane."""

    plane: Plane
    sheet: Stored[Ideal]  # in the plane's unknowns and the parameters
    loops: TwoLoops
    excludes_meromorphic: bool

    def words(self) -> str:
        lacking = "abelian" if self.loops.is_solvable else "solvable"
        return (
            f"by the certified monodromy of two loops, the variational equations across the plane "
            f"{self.plane.words()} have a Galois group whose identity component is not {lacking}"
        )


def two_loops(variations: Iterable[NormalVariation]) -> tuple[NormalVariation, TwoLoops] | None:
    """Search the first planes in turn, at random energies. To find nothing proves nothing.

    A search whose balls were too wide is repeated at the end, with more terms.
    """
    planes = itertools.cycle((v, v.system) for v in variations if v.system)
    first = ((*plane, seed, _TERMS) for seed, plane in zip(range(_SEARCHES), planes, strict=False))
    again = list[tuple[NormalVariation, NormalSystem, int, int]]()
    work, weaker = _WORK, None
    for variation, system, seed, terms in itertools.chain(first, again):
        chance, cost = random.Random(seed), len(system.even) * terms**2
        symbols = {name: chance.randrange(33, 128, 2) * (-1) ** seed for name in variation.symbols}
        with numerics.precision([]), ctx.workprec(4 * terms), contextlib.suppress(GaveUp):
            steps = min(work, _WORK // 2) // cost
            balls = _in_balls(variation, system, symbols, terms, steps)
            search = _Search(balls, symbols)
            found, work = search.run(), work - (steps - balls.steps) * cost
            if found and not found.is_solvable:
                return variation, found
            # Further exponentials on the orbit may account for a group that is solvable.
            if found and not variation.has_exponentials:
                weaker = variation, found
            if terms == _TERMS and (found or search.sharpness < 0):
                again.append((variation, system, seed, 2 * terms))
    return weaker


def _in_balls(
    variation: NormalVariation,
    system: NormalSystem,
    symbols: Mapping[str, int],
    terms: int,
    steps: int,
) -> BallSystem:
    values = numerics.random_member(general_member(variation.sheet, system.field), system.field)
    values |= embedding(system.field) | {name: acb(value) / 64 for name, value in symbols.items()}

    def in_x(p: Poly) -> acb_poly:
        return acb_poly([approximate(c, values) for c in coefficients(p, "x0")])

    def with_roots(p: Poly) -> WithRoots:
        constant, factors = reduced(p, variation.sheet).factor_squarefree()
        return WithRoots([(acb_poly([constant]), 1), *((in_x(f), int(e)) for f, e in factors)])

    even, odd = ([list(map(in_x, row)) for row in rows] for rows in (system.even, system.odd))
    below, radicand = with_roots(system.denominator), with_roots(system.radicand)
    return BallSystem(even, odd, below, radicand, terms, steps)


@dataclass(frozen=True)
class _Path:
    word: tuple[int, ...]
    transport: Transport

    def then(self, later: "_Path") -> "_Path":
        return _Path(self.word + later.word, self.transport.then(later.transport))

    def backwards(self) -> "_Path":
        return _Path(tuple(-j for j in reversed(self.word)), self.transport.backwards())


class _Search:
    """Loops are added one at a time, and each is tried in some products with those before it."""

    def __init__(self, system: BallSystem, values: dict[str, int]) -> None:
        self._system, self._values = system, values
        self.sharpness = 0  # the number of projectors in narrow balls, less that of the others
        self._approach = functools.cache(self._approach_on_sheet)
        if len(points := system.points) < 2:
            raise GaveUp
        central = min(points, key=lambda s: sum(abs(s - t) for t in points))
        self._base = central + self._room(central) * (0.9 + 0.7j)  # off the lines of symmetry
        self._points = sorted(points, key=lambda s: abs(s - self._base))
        value = system.radicand.whole(acb(self._base))
        self._root = value.sqrt() if value.real.mid() > 0 else 1j * (-value).sqrt()

    def run(self) -> TwoLoops | None:
        """It goes on after two loops that leave the group solvable, since others may show more."""
        chance, weaker = random.Random(0), None
        letters, projectors = list[_Path](), list[tuple[_Path, acb_mat]]()
        with contextlib.suppress(GaveUp):
            for loop in self._loops():
                letters += [loop, loop.backwards()]
                for count in range(_WORDS_FOR_A_LOOP):
                    others = chance.choices(letters, k=min(count, _LONGEST_WORD - 1))
                    word = functools.reduce(_Path.then, others, loop)
                    if (new := self._projector(word.transport.matrix)) is None:
                        continue
                    for old_word, old in projectors[:_COMPARED]:
                        found = self._compared(old_word, word, old * new - new * old)
                        if found and not found.is_solvable:
                            return found
                        weaker = weaker or found
                    projectors.append((word, new))
        return weaker

    def _compared(self, first: _Path, second: _Path, commutator: acb_mat) -> TwoLoops | None:
        trace = (commutator * commutator).trace()
        ball = next((c for c in (trace, *commutator.entries()) if not c.contains(0)), None)
        if ball is None:
            return None
        base, *points = ((s.real, s.imag) for s in (self._base, *self._points))
        words, terms = (list(first.word), list(second.word)), self._system.terms
        shown = ball.str(8, more=True)
        return TwoLoops(self._values, base, points, words, ball is not trace, shown, terms)

    def _projector(self, matrix: acb_mat) -> acb_mat | None:
        """None if there is none, or it cannot be enclosed."""
        try:
            projector = expanding_projector(matrix)
        except ZeroDivisionError:
            self.sharpness -= 1
            return None
        if projector is not None:
            self.sharpness += 1 if norm(projector - projector.mid()) < _SHARP else -1
        return projector

    def _loops(self) -> Iterator[_Path]:
        """Closed ones on the curve. The first lasso that changes the sheet closes the others."""
        bridge: _Path | None = None
        for sheet in (1, -1):
            for j in range(len(self._points)) if sheet > 0 or bridge else ():
                lasso, end = self._lasso(j, sheet)
                if bridge is None and end < 0:
                    bridge = lasso
                elif bridge is None:
                    yield lasso
                else:
                    lasso = lasso if sheet > 0 else bridge.then(lasso)
                    yield lasso if end > 0 else lasso.then(bridge.backwards())

    def _lasso(self, j: int, sheet: int) -> tuple[_Path, int]:
        """And the sheet on which it ends."""
        there, root = self._approach(j, sheet)
        around, after = self._system.along(self._square(j), root)
        if (after - root).contains(0) == (changes := (after + root).contains(0)):
            raise GaveUp
        end = -sheet if changes else sheet
        back = self._approach(j, end)[0].backwards()
        return _Path((j + 1,), there.then(around).then(back)), end

    def _approach_on_sheet(self, j: int, sheet: int) -> tuple[Transport, acb]:
        return self._system.along([self._base, self._square(j)[0]], sheet * self._root)

    def _square(self, j: int) -> list[complex]:
        point = self._points[j]
        towards = (self._base - point) / abs(self._base - point)
        corners = [point + self._room(point) * towards * turn for turn in (1, 1j, -1, -1j)]
        return [*corners, corners[0]]

    def _room(self, point: complex) -> float:
        return 0.45 * min(abs(point - other) for other in self._system.points if other != point)
