"""One member of a normal form in ball arithmetic: its zeros, poles and Darboux points."""

from collections.abc import Callable
from dataclasses import dataclass

from flint import acb, fmpq

from darboux.tasks.algebra import numerics
from darboux.tasks.algebra.fields import NumberField
from darboux.tasks.algebra.polynomials import (
    Poly,
    coefficients,
    degree,
    to_univariate,
    used_variables,
)
from darboux.tasks.algebra.radicals import embedding
from darboux.tasks.galois.orbits import log_derivative
from darboux.tasks.language.expansion import Quotient
from darboux.tasks.language.written import read_back
from darboux.tasks.methods.homogeneous.answers import NormalFormShown
from darboux.tasks.methods.homogeneous.strata.polar import order


@dataclass(frozen=True)
class BallMember:
    """One F, in balls at the working precision."""

    k0: int
    roots: list[tuple[acb, int]]  # in z, with multiplicities, negative for poles
    darboux: list[tuple[acb, acb]]  # with eigenvalues
    values: dict[str, acb]  # of t and the free parameters


def samples_for(form: NormalFormShown) -> dict[str | int, fmpq]:
    """A value in general position for each parameter of a curve."""
    free = () if form.implicit else form.free
    return {s: fmpq(7 + 11 * j * j, 3 + j) for j, s in enumerate(free)}


def sample_of(form: NormalFormShown) -> dict[str, acb]:
    """The symbols of an implicit form, near one of its members."""
    sample = form.implicit.sample if form.implicit else {}
    return {name: acb(*parts).mid() for name, parts in sample.items()}


def generator(form: NormalFormShown) -> str:
    """The symbol of the form's minimal polynomial; `t` if it has none."""
    return form.generator or "t"


def read_form(form: NormalFormShown) -> tuple[NumberField, Quotient, Poly]:
    """The field of its radicals, F, and its minimal polynomial, which is `t` if it has none."""
    symbols = ["z", generator(form), *form.free]
    formulas = [form.F, form.minimal_polynomial or "t"]
    field, (value, minimal) = read_back(formulas, symbols, symbols)
    return field, value, minimal.numerator


def member(k: int, form: NormalFormShown, near: complex | None = None) -> BallMember:
    """At a sample of its free symbols, and the conjugate whose t is `near`, or else the first."""
    name, samples = generator(form), samples_for(form)
    field, value, minimal = read_form(form)
    conjugates = numerics.exact_roots(to_univariate(minimal.subs(samples), name))
    t = (
        conjugates[0]
        if near is None
        else min(conjugates, key=lambda root: abs(complex(root) - near))
    )
    values = embedding(field) | {name: t} | {str(s): acb(v) for s, v in samples.items()}
    values |= sample_of(form)
    if value.numerator.is_zero():
        return BallMember(0, [], [], values)
    z, k0, blocks = value.numerator.context().gen(0), 0, []
    for sign, side in ((1, value.numerator.subs(samples)), (-1, value.denominator.subs(samples))):
        low = order(coefficients(side, "z"))
        k0 += sign * low
        side /= z**low
        if set(used_variables(side)) <= {"z", *field.names}:  # radicals hide its repeated factors
            parts = [(f, m) for m, f in field.squarefree_parts(side).items()]
        else:
            parts = side.factor_squarefree()[1]
        blocks += [(f, sign * int(m)) for f, m in parts if degree(f, "z") > 0]
    return located(k, k0, blocks, values, field.reduce)


def located(
    k: int,
    k0: int,
    blocks: list[tuple[Poly, int]],
    values: dict[str, acb],
    reduce: Callable[[Poly], Poly],
) -> BallMember:
    """For F = z^k0·∏ f^m, with the f squarefree and coprime."""
    if not blocks:
        return BallMember(k0, [], [], values)
    z = blocks[0][0].context().gen(0)
    d = reduce(log_derivative(k0, ((m, f) for f, m in blocks), z.context())[0])
    roots = [(root, m) for f, m in blocks for root in numerics.roots(f, "z", values)]
    parts = (d / z ** order(coefficients(d, "z"))).factor_squarefree()[1]
    points = [point for f, _ in parts for point in numerics.roots(f, "z", values)]
    # λ = k - z·L'(z), with L = k0 + Σ m·z/(z - r).
    darboux = [(w, sum((m * w * r / (w - r) ** 2 for r, m in roots), acb(k))) for w in points]
    return BallMember(k0, roots, darboux, values)
