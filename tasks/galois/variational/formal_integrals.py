"""Higher orders along any invariant line, where the first has an abelian group of dimension 1.

That group keeps a quadratic form in y and y′. In an integrable system, the form is the start of a
power series that is constant on the orbits, and whose coefficients are rational in x up to one
common factor. Each degree of it solves a linear differential equation, which may have no rational
solution. This is section 11 of docs/proofs/variational-equations.md.
"""

from collections.abc import Sequence

from darboux.tasks.algebra.function_fields import SPARE, Scalar
from darboux.tasks.algebra.ideals import Ideal
from darboux.tasks.algebra.polynomials import Poly
from darboux.tasks.algebra.rational_functions import VARIABLE, RationalFunctions
from darboux.tasks.algebra.rational_solutions import rational_solutions
from darboux.tasks.core.data import Data, Stored
from darboux.tasks.galois.kovacic.algorithm import GaloisGroup, decide
from darboux.tasks.galois.kovacic.singular_points import ReducedEquation
from darboux.tasks.galois.planes.flows import ENERGY
from darboux.tasks.galois.planes.surfaces import held
from darboux.tasks.galois.planes.variations import Plane
from darboux.tasks.galois.variational.orbit_equation import Jet, OrbitEquation


class NoFormalIntegral(Data, frozen=True, tag=True):
    """A plane along which the first order allows integrability, and a higher one does not."""

    plane: Plane
    sheet: Stored[Ideal]  # in the plane's unknowns and the parameters
    order: int
    group: GaloisGroup  # of the first order

    def words(self) -> str:
        return (
            f"across the plane {self.plane.words()}, the first variational equation has a "
            f"quadratic integral, and those of order {self.order} show that it does not extend"
        )


def failing_order(equation: OrbitEquation) -> tuple[int, GaloisGroup, list[Poly]] | None:
    """An order of the variational equations that rules out integrability, and the first's group.

    That holds for each member at which none of the polynomials vanishes for all energies. None
    proves nothing.
    """
    line, force = equation.line, equation.force
    friction = force[0, 1]
    r = force[1, 0] + friction * friction / 4 - friction.derivative(VARIABLE) / 2
    found = decide(ReducedEquation.of(r, line))
    if found.group == GaloisGroup.MULTIPLICATIVE:
        twist = line.field.zero
    elif found.group == GaloisGroup.INFINITE_DIHEDRAL and found.pair:
        line = found.pair.line
        radicand = line(found.pair.radicand)
        twist = radicand.derivative(VARIABLE) / radicand / 2
    elif found.group == GaloisGroup.ADDITIVE and equation.is_algebraic:
        line, twist = found.forms[0].line, found.forms[0].theta * 2
    else:
        return None
    force = {key: line.field.take(c) for key, c in force.items()}
    series = _Series(line, force, twist - force[0, 1])
    jets: list[Jet] = []
    for n in range(2, max(map(sum, force)) + 2):
        if (longer := series.continued(jets, n)) is None:
            return None
        jets = longer
        if not any(jet.get((0, 2)) for jet in jets):
            if n == 2:
                raise ArithmeticError("the group of the first order keeps no quadratic form")
            return n - 1, found.group, [line.constants.tower.norm(p) for p in series.pivots]
    return None


class _Series:
    """The integrals exp(∫twist)·Σ a[j, i]·y^j·y′^i with rational a, up to some degree."""

    def __init__(self, line: RationalFunctions, force: Jet, twist: Scalar) -> None:
        self.line, self.force, self.twist, self.zero = line, force, twist, line.field.zero
        self.pivots: list[Poly] = []  # those that hold parameters

    def _inverse(self, pivot: Scalar) -> Scalar:
        if held(pivot) & {*pivot.field.free} - {ENERGY}:
            self.pivots.append(pivot.numerator)
        return pivot.inverse()

    def continued(self, jets: Sequence[Jet], n: int) -> list[Jet] | None:
        """A basis of those up to the degree n, from one up to n - 1. None if that is too costly."""
        field, unforced = self.line.field, [self.zero] * (n + 1)
        sources = [self._source(jet, n) for jet in jets]

        def operator(shift: Scalar) -> Scalar:
            return self._chain(field.one, unforced, shift + field.generator(SPARE))[-1]

        rests = [self._chain(self.zero, source, self.zero)[-1] for source in sources]
        if (solutions := rational_solutions(self.line, operator, rests, self._inverse)) is None:
            return None
        longer: list[Jet] = []
        for first, weights in solutions:
            jet = dict[tuple[int, int], Scalar]()
            for old, weight in zip(jets, weights, strict=True):
                jet |= {key: jet.get(key, self.zero) + c * weight for key, c in old.items()}
            *terms, _ = self._chain(first, self._source(jet, n), self.zero)
            longer.append(jet | {(j, n - j): c for j, c in enumerate(terms)})
        return longer

    def _source(self, jet: Jet, n: int) -> list[Scalar]:
        """What the lower degrees add to the derivative in the degree n, by the power of y."""
        source = [self.zero] * (n + 1)
        for (j, i), c in jet.items():
            for (power, other), f in self.force.items() if c and i else ():
                if j + i - 1 + power + other == n:
                    source[j + power] += c * f * i
        return source

    def _chain(self, first: Scalar, source: Sequence[Scalar], shift: Scalar) -> list[Scalar]:
        """From that of y′ⁿ, each equation gives the next coefficient. The last must give 0."""
        n, terms = len(source) - 1, [self.zero, first]
        for j, forcing in enumerate(source):
            rate = self.twist + shift + self.force[0, 1] * (n - j)
            total = terms[-1].derivative(VARIABLE) + terms[-1] * rate + forcing
            terms.append((total + terms[-2] * self.force[1, 0] * (n - j + 1)) / -(j + 1))
        return terms[1:]
