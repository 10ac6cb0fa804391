"""The complete search for a second integral of a homogeneous potential V = U/W.

The degrees of an integral's leading terms, its **shape**, bound all its other terms. It is
J = Σ N_e/W^e, with N_e a form of degree n - 2e in the momenta and of degree d + e·deg U in the
coordinates. With T the derivative along free motion, {J, H} = 0 reads

    W·T(N_e) - e·T(W)·N_e = (W·∇U - U·∇W)·∂N_(e-1)/∂p,

so each level e is solved with the few solutions of the levels before it.

docs/proofs/integrals.md shows that this form loses no integral.
"""

import functools
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from typing import TypeAlias

from darboux.tasks.algebra import loci
from darboux.tasks.algebra.function_fields import FunctionField
from darboux.tasks.algebra.linear import Relation, kernel
from darboux.tasks.algebra.polynomials import Poly, move
from darboux.tasks.algebra.relations import relations
from darboux.tasks.algebra.residues import places
from darboux.tasks.core.data import Data
from darboux.tasks.dynamics.potentials import Potential
from darboux.tasks.dynamics.ring import AnyPoly
from darboux.tasks.integrals.frames import PHASE, PlanarPair

_Levels: TypeAlias = list[AnyPoly]  # the N_e


class IntegralShape(Data, frozen=True, order=True):
    """The degrees of an integral's leading terms: those of the highest degree in the momenta.

    These terms commute with free motion, so they are (x·py - y·px)^positions times a form in the
    momenta. A rotation or a scaling of the potential keeps the shape.
    """

    momenta: int
    positions: int

    @property
    def reason(self) -> str:
        """Why a potential with such an integral is integrable, as a clause for a report."""
        return f"it has a second first integral, of degree {self.momenta} in the momenta"


class ShapeSearch:
    """The search for one potential. Its parameters are taken in general position.

    >>> from darboux.tasks.language.reading import read_potential
    >>> search = ShapeSearch(read_potential("x^3 + 2 y^3").potential)
    >>> search.least(4), search.formula(IntegralShape(2, 0), {})
    (IntegralShape(momenta=2, positions=0), 'px**2 + 2*x**3')
    """

    def __init__(self, potential: Potential) -> None:
        self._potential, field = potential, potential.field
        ring = field.ring(*PHASE, *potential.parameters)
        sides = [move(p, ring) for p in potential.forms()]
        top = potential.k + int(sum(sides[1].monomial(0)[2:4]))
        place = next(places(FunctionField.over(field, potential.parameters), sides))
        images = [place.image(p, place.ring(*PHASE)) for p in sides]

        exactly = functools.partial(relations, field=field, parameters=potential.parameters)
        modulo = functools.partial(kernel, over=place)
        self._exact = _LevelEquations(sides, top, potential.is_polar, exactly)
        self._modular = _LevelEquations(images, top, potential.is_polar, modulo)
        self._solved: dict[IntegralShape, list[_Levels]] = {}

    def least(self, most: int) -> IntegralShape | None:
        """That of a second integral of the least degree in the momenta, then in the coordinates.

        None proves that there is none up to the degree `most`. A kernel can only grow modulo a
        prime. So where it holds no more than the lower powers of H there, the shape has no second
        integral; only the other shapes are solved exactly.
        """
        for n in range(1, most + 1):
            for d in range(n + 1):
                shape, starts = IntegralShape(n, d), range(1, n // 2 + 1) if n % 2 == 0 else ()
                powers = sum(d + e * self._potential.k == 0 for e in starts)
                if len(self._modular.solutions(shape)) > powers and self._integrals(shape):
                    return shape
        return None

    def formula(self, shape: IntegralShape, names: Mapping[str, str], times_i: bool = False) -> str:
        """The shortest that is found for a confirmed integral of this shape. One must exist.

        `names` has those of x, y, px, py, the parameters and the field's generators, where they
        differ. With `times_i` the potential is i·V.
        """
        pairs = (self._pair(levels, times_i) for levels in self._integrals(shape))
        return min((pair.formula(names) for pair in pairs), key=len)

    def _integrals(self, shape: IntegralShape) -> list[_Levels]:
        """Their leading terms are no multiple of a power of the kinetic energy, so each is
        independent of H."""
        if shape not in self._solved:
            self._solved[shape] = [levels for levels in self._exact.solutions(shape) if levels[0]]
        return self._solved[shape]

    def _pair(self, levels: _Levels, times_i: bool) -> PlanarPair:
        potential, exact = self._potential, self._exact
        energy = [(exact.kinetic, exact.below**0), (exact.above, exact.below)]
        integral = [(p, exact.below**e) for e, p in enumerate(levels)]
        locus = loci.whole_space(potential.field, potential.parameters)
        pair = PlanarPair(potential.field, locus, energy, integral)
        pair = pair.for_i_times_v() if times_i else pair
        return pair.from_isotropic() if potential.is_polar else pair


class _LevelEquations:
    """Those of one potential, over its field or modulo a prime. `top` is the degree of U.

    In the isotropic coordinates x ± iy the kinetic energy is 2·px·py.
    """

    def __init__(
        self,
        sides: Sequence[AnyPoly],
        top: int,
        is_isotropic: bool,
        solve: Callable[[list[AnyPoly]], Iterable[Relation]],
    ) -> None:
        self.above, self.below = above, below = sides
        self._top, self._is_isotropic, self._solve = top, is_isotropic, solve
        px, py, x, y = below.context().gens()[:4]
        self.kinetic: Poly = 2 * px * py if is_isotropic else (px**2 + py**2) / 2
        self._turning = x * px - y * py if is_isotropic else x * py - y * px
        self._speeds = [self.kinetic.derivative(p) for p in ("px", "py")]
        self._forces = [below * above.derivative(q) - above * below.derivative(q) for q in "xy"]

    def _drift(self, p: AnyPoly) -> AnyPoly:
        """The derivative along free motion."""
        return self._speeds[0] * p.derivative("x") + self._speeds[1] * p.derivative("y")

    def _push(self, p: AnyPoly) -> AnyPoly:
        """∇V·∂p/∂(px, py), times W²."""
        return self._forces[0] * p.derivative("px") + self._forces[1] * p.derivative("py")

    def solutions(self, shape: IntegralShape) -> list[_Levels]:
        """A basis of the integrals of the ansatz; or none, once no leading terms are left.

        A multiple of the highest power of H can be subtracted, so one leading term is left out.
        """
        n, d = shape.momenta, shape.positions
        leading = list(self._monomials(0, n - d))
        if d == 0 and n % 2 == 0:
            del leading[n // 2 if self._is_isotropic else 0]
        found = [[self._turning**d * monomial] for monomial in leading]
        for e in range(1, (n + 1) // 2 + 1):
            if not (found := list(self._continued(found, e, n - 2 * e, d + e * self._top))):
                break
        return found

    def _continued(
        self, found: Sequence[_Levels], e: int, momenta: int, positions: int
    ) -> Iterator[_Levels]:
        """The combinations that some N_e of these degrees continues, each with that N_e."""
        slope, zero = e * self._drift(self.below), 0 * self.below
        places, speeds = list(self._monomials(2, positions)), list(self._monomials(0, momenta))
        images = [self.below * self._drift(place) - slope * place for place in places]
        columns = [speed * image for speed in speeds for image in images]
        count = len(columns)
        columns += [-self._push(levels[-1]) for levels in found]
        for relation in self._solve(columns):
            total = [zero] * (e + 1)
            for j, c in relation.items():
                if j < count:
                    total[e] = total[e] + speeds[j // len(places)] * places[j % len(places)] * c
                else:
                    earlier = [*found[j - count], zero]
                    total = [p + q * c for p, q in zip(total, earlier, strict=True)]
            yield total

    def _monomials(self, first: int, degree: int) -> Iterator[AnyPoly]:
        """Those of one degree in px and py, or from the position 2 on in x and y."""
        u, v = self.below.context().gens()[first : first + 2]
        return (u**j * v ** (degree - j) for j in range(degree + 1))
