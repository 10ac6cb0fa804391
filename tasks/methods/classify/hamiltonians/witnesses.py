"""Why the general member of a piece is not integrable: the part, the orbit, and the condition.

These are stored with the jobs that find them, and reports are written from them. Polynomials are in
the internal names of the potential.
"""

from fractions import Fraction
from typing import TypeAlias

from darboux.tasks.core.data import Data, Stored
from darboux.tasks.core.descent import Locus
from darboux.tasks.dynamics.hamiltonians import Hamiltonian
from darboux.tasks.dynamics.linear_equations import LinearEquation
from darboux.tasks.galois.monodromy.ziglin import LoopsAcrossPlane
from darboux.tasks.galois.planes.variations import Plane
from darboux.tasks.galois.variational.formal_integrals import NoFormalIntegral

_OUTSIDE = "is not in the Morales-Ramis table"


class LimitOfScaling(Data, frozen=True):
    """An extreme part: that of highest degree, or that of lowest degree at a centre."""

    name: str  # as a report calls it
    degree: Fraction
    is_highest: bool
    centre: list[str]


class StraightOrbit(Data, frozen=True):
    """The line through a Darboux point in the plane, for the members on one sheet."""

    sheet: Locus  # in the slope t, the values of the roots and the parameters
    is_vertical: bool  # the direction is (0, 1), and not (1, t)
    eigenvalue: Fraction | None  # None if it is not one rational number
    conditions: tuple[str, ...] = ()  # each vanishes at every integrable member on the sheet


class PartRuledOut(Data, frozen=True, tag=True):
    """A rational extreme part, which as a homogeneous family is integrable on these sets only."""

    part: LimitOfScaling
    formula: str
    sets: list[Locus]

    def words(self) -> str:
        shown = f", {self.formula}," if len(self.formula) < 200 else ""
        return f"{self.part.name}{shown} is not integrable"


class EigenvalueOutside(Data, frozen=True, tag=True):
    """A Darboux point that the table forbids, with one orbit for each branch of the roots."""

    part: LimitOfScaling
    orbits: list[StraightOrbit]

    def words(self) -> str:
        value = self.orbits[0].eigenvalue
        which = "an irrational eigenvalue" if value is None else f"the eigenvalue {value}"
        return f"{self.part.name} has a Darboux point with {which}, which {_OUTSIDE}"


class LeastEigenvalueOutside(Data, frozen=True, tag=True):
    """A product of powers that has none of the few eigenvalues of which it must have one."""

    part: LimitOfScaling

    def words(self) -> str:
        return f"the least eigenvalue of {self.part.name} {_OUTSIDE}"


class BracketsNotZero(Data, frozen=True, tag=True):
    """The conditions of the exact variational equations of one order, along some orbits."""

    part: LimitOfScaling
    orbits: list[StraightOrbit]
    order: int

    def words(self) -> str:
        return (
            f"the exact variational equations of order {self.order} have no solution at a Darboux "
            f"point of {self.part.name}, with the eigenvalue {self.orbits[0].eigenvalue}"
        )


class ForbiddenHessian(Data, frozen=True, tag=True):
    """A Darboux point in space, whose coordinates and roots are polynomials in a number x."""

    part: LimitOfScaling
    minimal_polynomial: str  # of x
    point: dict[str, str]
    fault: str  # the eigenvalue or the Jordan block

    def words(self) -> str:
        return f"{self.part.name} has a Darboux point with {self.fault}"


class GroupAcrossPlane(Data, frozen=True):
    """One equation of order two for the motion across an invariant plane, and its Galois group."""

    plane: Plane
    sheet: Locus  # in the plane's unknowns and the parameters
    equation: Stored[LinearEquation]
    variable: str  # of the equation
    group: str  # for the general member, and a general energy
    excludes_meromorphic: bool


class NotAbelianAcross(Data, frozen=True, tag=True):
    """Planes whose groups are not abelian. Of several, each leaves arithmetic conditions."""

    planes: list[GroupAcrossPlane]

    @property
    def excludes_meromorphic(self) -> bool:
        return all(found.excludes_meromorphic for found in self.planes)

    def words(self) -> str:
        names = {"SL2": "the Galois group SL2", "Borel": "the group of all triangular matrices"}
        each = (f"across the plane {p.plane.words()} has {names[p.group]}" for p in self.planes)
        start = "by Kovacic's algorithm, the variational equation "
        return (
            start
            + ", and that ".join(dict.fromkeys(each))
            + ", whose identity component is not abelian"
        )


class SimplerRuledOut(Data, frozen=True, tag=True):
    """A limit or an equivalent of H, whose own descent rules out its general member."""

    relation: str  # to H, as the start of a clause
    hamiltonian: Stored[Hamiltonian]
    reason: str  # the first obstruction of that descent

    def words(self) -> str:
        return self.relation + self.reason


Obstacle: TypeAlias = (
    LoopsAcrossPlane
    | NoFormalIntegral
    | SimplerRuledOut
    | NotAbelianAcross
    | PartRuledOut
    | EigenvalueOutside
    | LeastEigenvalueOutside
    | BracketsNotZero
    | ForbiddenHessian
)
