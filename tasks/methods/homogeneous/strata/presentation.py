"""Normal forms as formulas: F in z, and the same function as a potential in x and y."""

import itertools
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

from flint import fmpq

from darboux.tasks.algebra import points, singular
from darboux.tasks.algebra.fields import NumberField
from darboux.tasks.algebra.formulas import collected, formula, quotient_formula
from darboux.tasks.algebra.ideals import Ideal, independent_sets
from darboux.tasks.algebra.polynomials import (
    Poly,
    coefficients,
    degree,
    from_coefficients,
    graded_ring,
    lex_ring,
    move,
    numbered,
    primitive,
    rename,
    substitute,
    variable,
    without_content,
)
from darboux.tasks.algebra.radicals import adjoin_i
from darboux.tasks.methods.homogeneous.answers import ImplicitFormulas, NormalFormShown
from darboux.tasks.methods.homogeneous.strata.models import Model
from darboux.tasks.methods.homogeneous.strata.normal_forms import GENERATOR, NormalForm
from darboux.tasks.methods.homogeneous.strata.polar import PolarForm, cartesian

ZERO_FORM = NormalFormShown("0", "0", None, [])


@dataclass(frozen=True)
class Written:
    """The formulas of a normal form, with the function that they stand for.

    That is `polar` times `scale`, and perhaps times i. Those two make the potential simplest.
    """

    shown: NormalFormShown
    polar: PolarForm | None  # None for a curve that has no rational formula
    scale: fmpq
    times_i: bool = False


def written(k: int, form: NormalForm) -> Written:
    """A form that is not implicit, in the position in which it was solved."""
    if form.is_finite:
        minimal = form.ideal.generators[0] if form.ideal.generators else None
        return replace(_formulas(k, form.model, form.blocks, minimal, ()), polar=form.polar(k))
    blocks, minimal, free = _generic_point(form)
    found = _formulas(k, form.model, blocks, minimal, free)
    if minimal is not None:
        return found
    own, shown = lex_ring("u", *free), tuple(found.shown.free)
    blocks = {m: rename(move(block, own), lex_ring("u", *shown)) for m, block in blocks.items()}
    return replace(found, polar=PolarForm(k, form.model, NumberField(), blocks, shown))


def present(k: int, form: NormalForm) -> NormalFormShown:
    """The formulas of a normal form of degree k, in the position in which it was solved."""
    if not form.implicit:
        return written(k, form).shown
    free = [v for v in form.ideal.variables if any(degree(b, v) > 0 for b in form.blocks.values())]
    general = _formulas(k, form.model, form.blocks, None, free).shown
    others = [v for v in form.ideal.variables if v not in free]
    names = dict(zip(free, general.free, strict=True))
    names |= {v: f"t{j}" for j, v in enumerate(others, 1)}
    implicit = ImplicitFormulas(
        members=form.implicit.members,
        unknowns=[names[v] for v in others],
        equations=[formula(p, names) for p in form.ideal.generators],
        sample={names[v]: list(value) for v, value in form.implicit.sample.items()},
    )
    return NormalFormShown(general.F, general.potential, None, general.free, implicit)


def present_model(k: int, model: Model) -> NormalFormShown:
    """The general member of a model that is reported whole, with rotation removed."""
    free = [f"b{j}" for j in range(1, len(model.multiplicities))]
    ring = lex_ring("u", *free)
    u, *unknowns = ring.gens()
    supply = iter([ring.constant(1), *unknowns])
    blocks = {
        m: from_coefficients([*itertools.islice(supply, n), ring.constant(1)], u)
        for m, n in model.block_degrees.items()
    }
    return _formulas(k, model, blocks, None, free).shown


def _generic_point(form: NormalForm) -> tuple[dict[int, Poly], Poly | None, Sequence[str]]:
    """Blocks over Q(free)[t], and the minimal polynomial of t, for a form of positive dimension."""
    used = {v for b in form.blocks.values() for v in form.ideal.variables if degree(b, v) > 0}
    basis = singular.groebner(form.ideal, [v for v in form.ideal.variables if v not in used])
    if not basis.generators:
        return dict(form.blocks), None, basis.variables
    options = [_in_shape_position(basis, free) for free in independent_sets(basis)]
    free, minimal, fractions = min(options, key=lambda option: degree(option[1], GENERATOR))
    ring = lex_ring("u", GENERATOR, *free)
    is_rational = degree(minimal, GENERATOR) == 1
    blocks = {}
    for m, block in form.blocks.items():
        block = move(block, lex_ring("u", *fractions, GENERATOR, *free))
        # Each block is linear in the unknowns, so a resultant substitutes and clears denominators.
        for name, relation in [*fractions.items(), *[(GENERATOR, minimal)] * is_rational]:
            if degree(block, name) > 0:
                block = block.resultant(move(relation, block.context()), name)
        blocks[m] = without_content(move(block, ring), "u")
    return blocks, None if is_rational else move(minimal, lex_ring(GENERATOR, *free)), free


def _in_shape_position(
    basis: Ideal, free: Sequence[str]
) -> tuple[Sequence[str], Poly, dict[str, Poly]]:
    """A primitive element t over Q(free), and for each other variable a relation linear in it."""
    bound = [v for v in basis.variables if v not in free]
    ring = graded_ring(*bound, GENERATOR, *free)
    for form in points.linear_forms(len(bound)):
        generator = sum(
            (c * variable(ring, v) for c, v in zip(form, bound, strict=True)), ring.constant(0)
        )
        ideal = Ideal.of(ring.names(), [*basis.generators, variable(ring, GENERATOR) - generator])
        minimal, *relations = singular.lex_basis_over(ideal, [*bound, GENERATOR], free)
        if len(relations) == len(bound):
            pairs = dict(zip(bound, relations[::-1], strict=True))
            if all(degree(relation, name) == 1 for name, relation in pairs.items()):
                return free, primitive(minimal), pairs
    raise AssertionError("unreachable")


def isotropic_factors(k: int, model: Model, i: Poly) -> list[tuple[Poly, int]]:
    """The powers of x² + y², x + iy and x - iy in a potential of the model, in the ring of i."""
    x, y = i.context().gens()[:2]
    p, q = (k + model.k0) // 2, (k - model.kinf) // 2
    radial = min(p, q, key=abs) if p * q > 0 else 0
    return [(x**2 + y**2, radial), (x + i * y, p - radial), (x - i * y, q - radial)]


def _formulas(
    k: int, model: Model, blocks: Mapping[int, Poly], minimal: Poly | None, free: Sequence[str]
) -> Written:
    """With p, q = x ± iy, the potential is p^((k+k0)/2)·q^((k-kinf)/2)·∏ (q^n·B_m(p/q))^m."""
    field, i = adjoin_i(NumberField())
    shown = ("s",) if len(free) == 1 else numbered("s", len(free) + 1)[1:]
    names = {field.names[0]: "I", **dict(zip(free, shown, strict=True))}
    plane, circle = field.ring("x", "y", GENERATOR, *free), field.ring("z", GENERATOR, *free)
    i, z = move(i, plane), circle.gen(0)

    forms, scale, turns = isotropic_factors(k, model, i), fmpq(1), 0
    for m, block in blocks.items():
        form = cartesian(block, i, field, plane)
        if coefficients(form, field.names[0])[0].is_zero():
            form, turns = form / i, turns - m
        forms.append((primitive(form), m))
        scale *= (primitive(form).leading_coefficient() / form.leading_coefficient()) ** m
    scale *= (-1) ** (turns % 4 // 2)
    polar = [("I", turns % 2), ("z", model.k0)]
    polar += [
        (collected(substitute(b, {"u": z**2}, circle), 1, names), m) for m, b in blocks.items()
    ]
    formulas = NormalFormShown(
        F=quotient_formula(scale, polar),
        potential=quotient_formula(fmpq(1), [(collected(f, 2, names), m) for f, m in forms]),
        minimal_polynomial=None if minimal is None else formula(minimal, names),
        free=list(shown),
    )
    return Written(formulas, None, scale, bool(turns % 2))
