"""Degrees -2, 0 and 2, and linear potentials. The proofs are in docs/proofs/low-degrees.md."""

import functools
import itertools
from collections.abc import Iterable, Iterator
from dataclasses import dataclass

from darboux.tasks.algebra.fields import NumberField
from darboux.tasks.algebra.polynomials import (
    Poly,
    coefficients,
    degree,
    move,
    primitive,
    substitute,
    used_variables,
)
from darboux.tasks.galois.theorems.phase_space import PhaseFunction, angular_momentum, quotient
from darboux.tasks.galois.theorems.rulings import Ruling


@dataclass(frozen=True)
class LowDegreeCase:
    """A ruling on the members where all the equations vanish, unless an earlier case has them."""

    equations: tuple[Poly, ...]  # in the ring of the parameters and the field's generators
    ruling: Ruling


def low_degree_cases(potential: PhaseFunction) -> list[LowDegreeCase] | None:
    """The rulings on a homogeneous family in x and y, or None if these theorems do not cover it.

    They cover the degrees -2, 0 and 2, linear forms, and zero. A member falls under the *first*
    case whose equations it satisfies, and that case's integral is independent of H there. The last
    case has no equations, and a potential with no parameters has no other. A case may be empty.
    Nothing is said of the values of the parameters at which the denominator is zero.
    """
    field, (above, below) = potential.field, potential.sides()
    if above.is_zero():
        return [LowDegreeCase((), Ruling("integrable", "it is zero", angular_momentum(potential)))]
    k = _form_degree(above) - _form_degree(below)
    if k not in (-2, 0, 2) and (k, _form_degree(below)) != (1, 0):
        return None
    ring, cases = field.ring(*potential.parameters), []
    for equations, ruling in _rulings(PhaseFunction(field, above, below), k):
        reduced = (primitive(field.reduce(move(p, ring))) for p in equations)
        distinct = {str(p): p for p in reduced if not p.is_zero()}
        if not any(_is_number(field, p) for p in distinct.values()):
            cases.append(LowDegreeCase(tuple(distinct.values()), ruling))
        if not distinct:
            break
    return cases


def _rulings(potential: PhaseFunction, k: int) -> Iterator[tuple[list[Poly], Ruling]]:
    """The equations and the ruling of each case, the most special first."""
    if k == -2:
        yield [], Ruling("integrable", "it has degree -2", _inverse_square_integral(potential))
        return
    is_polynomial = _polynomial_equations(potential, k)
    if k == 0:
        yield is_polynomial, Ruling("integrable", "it is constant", angular_momentum(potential))
        reason = "it has degree 0 and is not constant, so no second integral is rational"
        yield [], Ruling("not integrable", reason)
        return
    row = _row(potential.denominator)
    for top, lead in enumerate(row):
        if not lead.is_zero():
            form = _divided(potential, k, top)
            for equations, ruling in _linear(form) if k == 1 else _quadratic(form):
                yield [*is_polynomial, *row[top + 1 :], *equations], ruling
    reason = "it has degree 2 and may have a single line of poles, which no theorem here decides"
    yield _open_case_equations(potential), Ruling("open", reason)
    reason = (
        "it has degree 2, and has poles on two lines, or a pole or a zero of order 3 or more on "
        "a line x = ±iy"
    )
    yield [], Ruling("not integrable", reason)


def _inverse_square_integral(potential: PhaseFunction) -> PhaseFunction:
    """(x·py - y·px)² + 2r²·V."""
    x, y, px, py = potential.phase_ring.gens()[:4]
    above, below = potential.numerator, potential.denominator
    total = (x * py - y * px) ** 2 * below + 2 * (x**2 + y**2) * above
    return quotient(potential.field, total, below)


def _linear(form: PhaseFunction) -> Iterator[tuple[list[Poly], Ruling]]:
    """For V = a·x + b·y, the momentum across the force."""
    ring = form.phase_ring
    px, py = ring.gens()[2:4]
    a, b = form.numerator.derivative("x"), form.numerator.derivative("y")
    yield [a, b], Ruling("integrable", "it is zero", angular_momentum(form))
    integral = PhaseFunction(form.field, b * px - a * py, ring.constant(1))
    yield [], Ruling("integrable", "it is linear", integral)


def _quadratic(form: PhaseFunction) -> Iterator[tuple[list[Poly], Ruling]]:
    """For V = a·x² + b·xy + c·y², the integral p·Mp + q·M∇V with M = [[a - c, b], [b, c - a]]."""
    x, y, px, py = form.phase_ring.gens()[:4]
    vx, vy = form.numerator.derivative("x"), form.numerator.derivative("y")
    gap, b = (vx.derivative("x") - vy.derivative("y")) / 2, vx.derivative("y")
    yield [gap, b], Ruling("integrable", "it is a multiple of r^2", angular_momentum(form))
    kinetic = gap * (px**2 - py**2) + 2 * b * px * py
    rest = gap * (x * vx - y * vy) + b * (x * vy + y * vx)
    integral = quotient(form.field, kinetic * form.denominator + rest, form.denominator)
    yield [], Ruling("integrable", "it is a quadratic form", integral)


def _polynomial_equations(potential: PhaseFunction, k: int) -> list[Poly]:
    """Equations that hold exactly where V is a polynomial: k + 1 derivatives in x give zero."""
    above, below = potential.numerator, potential.denominator
    below /= functools.reduce(Poly.gcd, _row(below))  # this factor is not zero at any member
    for power in range(1, k + 2):
        above = above.derivative("x") * below - power * above * below.derivative("x")
        above = potential.field.reduce(above)
    return _row(above)


def _divided(potential: PhaseFunction, k: int, top: int) -> PhaseFunction:
    """V as a form of degree k, at the members where it is one and the denominator has the degree
    `top` in x. This is long division, and leaves the leading coefficient as a denominator."""
    x, y = potential.phase_ring.gens()[:2]
    divisor = _row(potential.denominator)[: top + 1]
    rest = _row(potential.numerator) + [0 * x] * (top + k + 1)
    lead, form = divisor[top], 0 * x
    for j in range(k, -1, -1):
        c = rest[top + j]
        form = form * lead + c * x**j * y ** (k - j)
        rest = [entry * lead for entry in rest]
        for n, entry in enumerate(divisor):
            rest[j + n] -= c * entry
    return quotient(potential.field, form, lead ** (k + 1))


def _open_case_equations(potential: PhaseFunction) -> list[Poly]:
    """Equations that hold wherever V, of degree 2, has one line of poles and integrable ends.

    There the two sides share a factor, or the denominator is a power of a linear form, so that its
    Hessian vanishes. A pole or a triple zero on a line x = ±iy makes an end not integrable. If
    every member shows one, only a shared factor can remove it. With no parameters, the equations
    hold in no other case.
    """
    field, (above, below) = potential.field, _lowest_terms(potential)
    shared = _resultant(field, above, below)
    if _has_isotropic_factor(field, below, 1) or _has_isotropic_factor(field, above, 3):
        return [shared]
    mx, my = below.derivative("x"), below.derivative("y")
    hessian = mx.derivative("x") * my.derivative("y") - mx.derivative("y") ** 2
    return [shared * c for c in _row(hessian)]


def _has_isotropic_factor(field: NumberField, form: Poly, power: int) -> bool:
    """Whether this power of x + iy, or of x - iy, divides the form for all parameters.

    It does if the terms y^n·∂^n(form)/∂x^n with n < power all vanish on one of the two lines. Their
    sum with the weights s^n then shares that line with x² + y², for every s. The resultant has a
    degree of at most 2·(power - 1) in s, so 2·power - 1 values of s decide.
    """
    x, y = form.context().gens()[:2]
    terms = [form]
    while len(terms) < power:
        terms.append(y * terms[-1].derivative("x"))
    sums = (sum((s**n * t for n, t in enumerate(terms)), 0 * x) for s in range(2 * power - 1))
    return all(_resultant(field, x**2 + y**2, total).is_zero() for total in sums)


def _lowest_terms(potential: PhaseFunction) -> tuple[Poly, Poly]:
    """The two sides without common factors. With parameters, only those over Q are found."""
    field, ring = potential.field, potential.phase_ring
    cancelled = quotient(field, potential.numerator, potential.denominator)
    sides = cancelled.numerator, cancelled.denominator
    if not set(potential.parameters).isdisjoint(
        used_variables(sides[0]) + used_variables(sides[1])
    ):
        return sides
    # Over Q, y has already been cancelled. The other lines are seen at y = 1.
    flat = [move(side.subs({"y": 1}), field.ring("x")) for side in sides]
    common, (x, y) = field.gcd(*flat), ring.gens()[:2]

    def without_common(side: Poly, at_one: Poly) -> Poly:
        size = _form_degree(side) - degree(common, "x")
        row = coefficients(field.quotient(at_one, common), "x")
        return sum((move(c, ring) * x**j * y ** (size - j) for j, c in enumerate(row)), 0 * x)

    return without_common(sides[0], flat[0]), without_common(sides[1], flat[1])


def _resultant(field: NumberField, first: Poly, second: Poly) -> Poly:
    """The resultant of two forms in x and y: it vanishes exactly where they share a line.

    A shear does not change it, and one is chosen that gives both forms their full degree in x.
    """
    ring = first.context()
    x, sizes = ring.gen(0), [_form_degree(first), _form_degree(second)]
    for slope in itertools.count():
        flat = [field.reduce(substitute(p, {"y": 1 + slope * x}, ring)) for p in (first, second)]
        if [degree(p, "x") for p in flat] == sizes:
            break
    return field.reduce(flat[0].resultant(flat[1], "x"))


def _row(form: Poly) -> list[Poly]:
    """The coefficients of a form in x and y, by rising powers of x."""
    return coefficients(form.subs({"y": 1}), "x")


def _form_degree(form: Poly) -> int:
    """The degree in x and y of a polynomial of the phase ring, which must be a form in those."""
    monomials: Iterable[tuple[int, ...]] = form.monoms()
    degrees = {int(m[0] + m[1]) for m in monomials}
    if len(degrees) != 1 or {"px", "py"} & set(used_variables(form)):
        raise ValueError(f"{form} is not a homogeneous polynomial in x and y")
    return degrees.pop()


def _is_number(field: NumberField, p: Poly) -> bool:
    return set(used_variables(p)) <= set(field.names)
