"""The results of `invariants`."""

from darboux.python.equations import _OfSystem
from darboux.python.result import Expression, Part
from darboux.tasks.methods.invariants import answers


class InvariantCase(Part, of=answers.InvariantCase):
    """An irreducible set of parameters that has more. The rest is as in `Invariants`."""

    ideal: tuple[Expression, ...]
    dimension: int
    darboux_polynomials: tuple[Part, ...]
    pencils: tuple[Part, ...]
    exponential_factors: tuple[Part, ...]
    integrals: tuple[Expression, ...]
    integrating_factor: Expression | None

    @property
    def algebraic(self) -> dict[Expression, Expression]:
        """The algebraic numbers that are no square roots, with their minimal polynomials."""
        return dict(
            self._converted([[n.symbol, n.minimal_polynomial] for n in self._data.algebraic])
        )


class Invariants(_OfSystem, of=answers.InvariantsAnswer):
    """The Darboux polynomials up to a degree, and the first integrals that are made of them."""

    degree: int  # the highest that was searched
    time: Expression | None  # the symbol for the time in integrals, unless that is a variable
    darboux_polynomials: tuple[Part, ...]  # each has a `polynomial` and a `cofactor`
    pencils: tuple[Part, ...]  # each has `members` and a `cofactor`
    exponential_factors: tuple[Part, ...]  # each has an `exponent` and a `cofactor`
    integrals: tuple[Expression, ...]
    integrating_factor: Expression | None  # sought in the plane, if each integral holds the time
    cases: tuple[InvariantCase, ...] | None  # None unless they were asked for

    @property
    def algebraic(self) -> dict[Expression, Expression]:
        """The algebraic numbers that are no square roots, each with its minimal polynomial over
        those before it."""
        numbers = self._found().algebraic
        return dict(self._converted([[n.symbol, n.minimal_polynomial] for n in numbers]))
