"""The results of `classify`."""

from typing import Any, Literal

from msgspec import UNSET

from darboux.pictures.choice import Values, picture_of
from darboux.pictures.picture import Picture
from darboux.python.linear import OnlyIf
from darboux.python.result import Answer, Expression, Part, Symbols
from darboux.tasks.methods.classify import answers


class Eigenvalues(Part, of=answers.Eigenvalues):
    """Those of one extreme part of a family in space, as functions of the parameters."""

    part: str
    values: tuple[Expression, ...]
    equations: tuple[Expression, ...]  # in `symbol`, for those that are not rational functions
    symbol: Expression


class Case(Part, of=answers.Case):
    """An irreducible set of potentials that are integrable, or that could not be decided."""

    verdict: Literal["integrable", "open"]
    dimension: int
    integrals: tuple[Expression, ...]  # those beside H; an open case has none
    reason: str
    separation: str | None  # the coordinates in which the motion separates
    ideal: tuple[Expression, ...] | None  # its equations in the parameters; None in a sweep
    # The case of a sweep has these in place of an ideal. For a family they are None.
    potential: Expression | None
    free: tuple[Expression, ...] | None
    minimal_polynomial: Expression | None  # of the symbol t, if the formulas hold one
    spectrum: tuple[Expression, ...] | None
    eigenvalues: tuple[Eigenvalues, ...] | None  # of an open case in space
    only_if: tuple[OnlyIf, ...] | None  # each integrable member of an open case meets one

    def __init__(self, data: Any, symbols: Symbols, whole: Any = None) -> None:
        # The symbols of a sweep are not the caller's.
        super().__init__(data, symbols if data.potential is UNSET else {}, whole)

    def _attribute(self, name: str) -> Any:
        return None if getattr(self._data, name) is UNSET else super()._attribute(name)


class Classification(Answer, of=answers.Classification):
    """The answer for a family or a sweep: off its `cases` there is no full set of integrals."""

    hamiltonian: Expression | None  # as it was understood; None for a sweep
    potential: Expression | None  # None unless H is kinetic energy with constant masses plus V
    lagrangian: Expression | None  # if that was given
    degree: int | None  # None unless it is homogeneous, rational and in the plane
    variables: tuple[Expression, ...]
    parameters: tuple[Expression, ...]
    momenta: tuple[Expression, ...]
    masses: tuple[Expression, ...] | None
    decided: bool  # whether no case is open
    cases: tuple[Case, ...]
    reason: str  # why the other potentials are not integrable
    meromorphic: bool  # whether those have no meromorphic integrals either

    def plot(
        self, *, energy: object = None, values: Values = None, line: str | None = None
    ) -> Picture:
        """A Poincaré section of a real system in the plane, at these values. It proves nothing."""
        return picture_of(self._solved, energy=energy, values=values, line=line)
