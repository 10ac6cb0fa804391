"""An invariant plane, and the variational equations across it."""

from dataclasses import dataclass
from typing import TYPE_CHECKING

from darboux.tasks.algebra.fields import NumberField
from darboux.tasks.algebra.ideals import Ideal
from darboux.tasks.algebra.polynomials import Poly
from darboux.tasks.core.data import Data, Formula
from darboux.tasks.dynamics.linear_equations import LinearEquation

if TYPE_CHECKING:
    from darboux.tasks.galois.planes.surfaces import Surface

Equality = tuple[Formula, Formula]


class Plane(Data, frozen=True):
    """A surface in phase space on which the motion has one degree of freedom."""

    equations: tuple[Equality, ...]  # a line of configurations, or what the user gave
    momenta: tuple[Equality, ...] = ()  # each cyclic momentum, with its symbol or its value
    roots: tuple[Equality, ...] = ()  # those that are rational on it, with their values
    numbers: tuple[Formula, ...] = ()  # these vanish, and define the algebraic constants in it

    def words(self) -> str:
        """Such as "theta = 0, with p_phi = J". It is meant for `prose`."""
        further = (*self.momenta, *self.roots, *((p, "0") for p in self.numbers))
        main, rest = (", ".join(map(" = ".join, pairs)) for pairs in (self.equations, further))
        return f"{main}, with {rest}" if rest else main


@dataclass(frozen=True)
class NormalSystem:
    """dY/dx0 = (A + B·√D)·Y, where A and B are `even` and `odd` over the `denominator`.

    The polynomials lie in `field.ring("x0", *parameters)`. D is 1 if B is zero.
    """

    field: NumberField
    parameters: tuple[str, ...]
    even: list[list[Poly]]
    odd: list[list[Poly]]
    denominator: Poly
    radicand: Poly  # D
    variable: Formula  # what x0 is


@dataclass(frozen=True)
class NormalVariation:
    """Take a member off `lost`, any point of the `sheet` above it, and general `symbols`.

    The member has one branch. If it is integrable, the Galois groups of the `system` and of each
    block have nilpotent identity components, or with `has_exponentials` solvable ones. For a
    block modulo scalars, nilpotent is abelian.

    The `parameters` of the equations are the symbols, the sheet's unknowns, and those of H.
    """

    plane: Plane
    sheet: Ideal  # prime, in t0, t1, … and the variables of the locus, and finite over the locus
    lost: list[Ideal]
    symbols: dict[str, str]  # h0 is the energy, and j0, j1, … are cyclic momenta; with their names
    unknowns: dict[str, str]  # t0, t1, …, with their names in `plane`
    # Scalar equations. Those with constant coefficients in the time say nothing, and are left out.
    blocks: list[LinearEquation]
    variables: list[Formula]  # what x0 is in each block
    directions: int  # the number of degrees of freedom across the plane
    system: NormalSystem | None  # None if no variable makes it rational
    is_reduced: bool  # whether cyclic coordinates were removed
    has_exponentials: bool  # whether some on the orbit may not be algebraic in x0
    is_algebraic: bool = False  # whether the orbit is: nothing is cyclic, and no exponential varies
    orbit: "Surface | None" = None  # with the equations of motion, for the higher orders
