"""The normal forms of a stratum: one for each class under rotation, scaling and conjugation."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, Self

from flint import fmpq_poly

from darboux.tasks.algebra.fields import NumberField
from darboux.tasks.algebra.ideals import Ideal
from darboux.tasks.algebra.points import Point
from darboux.tasks.algebra.polynomials import (
    Poly,
    coefficients,
    from_coefficients,
    from_univariate,
    lex_ring,
    move,
    primitive,
    read,
    to_univariate,
)
from darboux.tasks.core.data import Data
from darboux.tasks.methods.homogeneous.strata.equations import Stratum
from darboux.tasks.methods.homogeneous.strata.models import Model
from darboux.tasks.methods.homogeneous.strata.polar import PolarForm

GENERATOR = "t"


class Implicit(Data, frozen=True):
    """All the members of a stratum that has too many to write out: their count, and one of them."""

    stratum: Stratum
    members: int
    sample: dict[str, list[str]]  # the variables at one member, in decimals


@dataclass(frozen=True)
class NormalForm:
    """F = z^k0 ∏ B_m(u)^m, as the coefficients of the B_m run over the zeros of a prime ideal.

    The blocks need not be monic, but are non-degenerate at every zero: none is missing or extra.
    The ideal is zero in no variable for one rational point, a minimal polynomial in t for
    conjugate points, and otherwise a curve or larger.

    An implicit form is all the members of a stratum at once, where they are too many to write out.
    Its ideal is that of the stratum's system: radical and with finitely many zeros, but not split.
    """

    model: Model
    ideal: Ideal
    blocks: Mapping[int, Poly]  # in lex_ring("u", *ideal.variables)
    implicit: Implicit | None = None

    @classmethod
    def monomial(cls, model: Model) -> Self:
        """The form F = z^k0."""
        return cls(model, Ideal.of((), ()), {})

    @classmethod
    def at_point(cls, model: Model, blocks: Mapping[int, Poly], point: Point) -> Self:
        """The finite form whose blocks are these, with the point's values for their unknowns."""
        names, ring = (GENERATOR,) if point.degree > 1 else (), lex_ring("u", GENERATOR)
        u, t = ring.gens()
        values = {}
        for m, block in blocks.items():
            row = [from_univariate(c, t) for c in point.ratios(coefficients(block, "u"))]
            values[m] = move(primitive(from_coefficients(row, u)), lex_ring("u", *names))
        relations = [from_univariate(point.minimal_polynomial, t)] if names else []
        return cls(model, Ideal.of(names, relations), values)

    @property
    def is_finite(self) -> bool:
        """Whether the form is one potential with its conjugates, and not a curve or implicit."""
        return self.ideal.variables in ((), (GENERATOR,))

    @property
    def conjugates(self) -> int:
        """How many members it stands for; 1 for a curve."""
        if self.implicit:
            return self.implicit.members
        return self.modulus.degree() if self.is_finite else 1

    @property
    def modulus(self) -> fmpq_poly:
        """The minimal polynomial of t, for a finite form."""
        relations = self.ideal.generators
        return to_univariate(relations[0], GENERATOR) if relations else fmpq_poly([0, 1])

    @property
    def mirror(self) -> "NormalForm":
        """The form of F(1/z), which is the potential with y → -y."""
        blocks = {
            m: from_coefficients(coefficients(b, "u")[::-1], b.context().gen(0))
            for m, b in self.blocks.items()
        }
        return NormalForm(self.model.mirror, self.ideal, blocks, self.implicit)

    def polar(self, k: int) -> PolarForm:
        """A finite form over the field of its t."""
        is_rational = self.conjugates == 1
        field = NumberField() if is_rational else NumberField.simple(GENERATOR, self.modulus)
        blocks = {m: move(block, field.ring("u")) for m, block in self.blocks.items()}
        return PolarForm(k, self.model, field, blocks)

    def to_json(self) -> dict[str, Any]:
        """The form in which a job stores it, with each block as text."""
        return {
            "model": self.model.to_json(),
            "ideal": self.ideal.to_json(),
            "blocks": [[m, str(block)] for m, block in self.blocks.items()],
        } | ({"implicit": self.implicit.to_json()} if self.implicit else {})

    @classmethod
    def from_json(cls, data: dict[str, Any]) -> Self:
        """The inverse of `to_json`."""
        ideal = Ideal.from_json(data["ideal"])
        ring = lex_ring("u", *ideal.variables)
        blocks = {m: read(text, ring) for m, text in data["blocks"]}
        implicit = Implicit.from_json(data["implicit"]) if "implicit" in data else None
        return cls(Model.from_json(data["model"]), ideal, blocks, implicit)
