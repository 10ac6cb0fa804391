"""One potential to settle, from a normal form or from a user."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any, Self

from flint import acb

from darboux.tasks.algebra.fields import NumberField
from darboux.tasks.algebra.formulas import radical_names
from darboux.tasks.algebra.polynomials import Poly, coefficients, degree, move, read
from darboux.tasks.algebra.radicals import embedding
from darboux.tasks.dynamics.potentials import Potential
from darboux.tasks.methods.homogeneous.strata.models import Model
from darboux.tasks.methods.homogeneous.strata.normal_forms import GENERATOR, NormalForm
from darboux.tasks.methods.homogeneous.strata.polar import Family, factored
from darboux.tasks.methods.homogeneous.strata.presentation import Written, written
from darboux.tasks.methods.homogeneous.strata.standard_forms import StandardBlocks


@dataclass(frozen=True)
class Rational:
    """V = scale·above/below, in the ring of x, y, the free parameters and the field.

    If `isotropic`, then x and y stand for x + iy and x - iy, and no i is needed.
    """

    field: NumberField
    free: tuple[str, ...]
    above: Poly
    below: Poly
    isotropic: bool
    scale: tuple[Any, int]  # a rational, and a power of i
    names: Mapping[str, str]


@dataclass(frozen=True)
class Polar:
    """F up to a constant, with a way to approximate the generators of its field."""

    k: int
    model: Model
    blocks: Mapping[int, Poly]
    field: NumberField
    embed: Callable[[], dict[str, acb]]

    @classmethod
    def of_potential(cls, potential: Potential) -> Self:
        """The polar form of a user's potential, which has no parameters."""
        family = Family(potential)
        model, blocks = factored(family.field, family.shift, *family.at({}))
        return cls(potential.k, model, blocks, family.field, lambda: embedding(family.field))

    @classmethod
    def of_form(cls, k: int, form: NormalForm) -> Self:
        """The polar form of a normal form, at one root of its minimal polynomial.

        Any root will do: conjugate potentials have conjugate rational integrals.
        """
        field = NumberField.simple(GENERATOR, form.modulus)
        blocks = {m: move(block, field.ring("u")) for m, block in form.blocks.items()}

        def embed() -> dict[str, acb]:
            roots: Any = form.modulus.complex_roots()
            return {GENERATOR: roots[0][0]}

        return cls(k, form.model, blocks, field, embed)


def rational_of_potential(potential: Potential) -> Rational:
    """A user's potential as a quotient. One that was given in polar form is in x ± iy."""
    field, names = potential.field, radical_names(potential.field)
    if not potential.is_polar:
        return Rational(field, (), potential.numerator, potential.denominator, False, (1, 0), names)
    family = Family(potential)
    sides = dict(zip((1, -1), family.at({}), strict=True))
    return Rational(
        field, (), *_isotropic(potential.k, family.shift, sides, field, ()), True, (1, 0), names
    )


def rational_of_form(k: int, form: NormalForm) -> Rational | None:
    """A normal form as a quotient; None for a curve that has no rational formula."""
    shown: Written = written(k, form)
    field = NumberField()
    if shown.minimal is not None:
        if shown.free:
            return None
        field = NumberField.simple(GENERATOR, form.modulus)
    sides = _isotropic(k, form.model.k0, shown.blocks, field, shown.free)
    return Rational(field, shown.free, *sides, True, (shown.scale, shown.turns), shown.names)


def rational_of_standard_form(k: int, data: StandardBlocks) -> Rational:
    """The potential of a standard form."""
    field, free = data.field.value, tuple(data.free)
    blocks = {m: read(text, field.ring("u", *free)) for m, text in data.blocks}
    return Rational(field, free, *_isotropic(k, data.k0, blocks, field, free), True, (1, 0), {})


def _isotropic(
    k: int, k0: int, blocks: Mapping[int, Poly], field: NumberField, free: tuple[str, ...]
) -> tuple[Poly, Poly]:
    """r^k·z^k0·∏ B_m(u)^m, with r² = xy and u = x/y."""
    ring = field.ring("x", "y", *free)
    x, y = ring.gens()[:2]
    kinf = k0 + 2 * sum(m * degree(block, "u") for m, block in blocks.items())
    factors = [(x, (k + k0) // 2), (y, (k - kinf) // 2)]
    for m, block in blocks.items():
        row = coefficients(block, "u")
        terms = (move(c, ring) * x**j * y ** (len(row) - 1 - j) for j, c in enumerate(row))
        factors.append((sum(terms, 0 * x), m))
    above, below = (
        field.product([field.power(f, sign * m) for f, m in factors if sign * m > 0], ring)
        for sign in (1, -1)
    )
    return above, below
