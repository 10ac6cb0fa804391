"""Degrees -2, 0 and 2, and linear potentials. The proofs are in docs/proofs/low-degrees.md."""

import functools
from collections.abc import Iterator
from dataclasses import dataclass

from darboux.tasks.algebra.fields import NumberField
from darboux.tasks.algebra.polynomials import (
    Poly,
    coefficients,
    move,
    primitive,
)
from darboux.tasks.algebra.subresultants import resultant_of_forms
from darboux.tasks.dynamics.potentials import LOW_DEGREES, Potential
from darboux.tasks.galois.theorems.rulings import Ruling

LOW_DEGREE_MOMENTA = 2  # the highest degree in the momenta of an integral in these theorems


@dataclass(frozen=True)
class LowDegreeCase:
    """A ruling on the members where all the equations vanish, unless an earlier case has them."""

    equations: tuple[Poly, ...]  # in the ring of the parameters and the field's generators
    ruling: Ruling


def is_of_low_degree(potential: Potential) -> bool:
    """Whether these theorems cover it: the degrees -2, 0 and 2, and linear forms."""
    return potential.k in LOW_DEGREES or (potential.k == 1 and potential.is_polynomial_or_inverse)


def low_degree_cases(potential: Potential) -> list[LowDegreeCase]:
    """The rulings on a family that these theorems cover, over its own field.

    A member falls under the *first* case whose equations it satisfies. The last case has no
    equations, and a potential with no parameters has no other. A case may be empty. Nothing is said
    of the values of the parameters at which the denominator is zero.
    """
    if not is_of_low_degree(potential):
        raise ValueError(f"these theorems do not cover a potential of degree {potential.k}")
    field, cases = potential.field, []
    for equations, ruling in _rulings(potential):
        reduced = (
            primitive(field.reduce(move(p, field.ring(*potential.parameters)))) for p in equations
        )
        distinct = {str(p): p for p in reduced if not p.is_zero()}
        if not any(field.has(p) for p in distinct.values()):
            cases.append(LowDegreeCase(tuple(distinct.values()), ruling))
        if not distinct:
            break
    return cases


def _rulings(potential: Potential) -> Iterator[tuple[list[Poly], Ruling]]:
    """The equations and the ruling of each case, the most special first."""
    ruling = functools.partial(Ruling, "low degrees")
    if potential.k == -2:
        yield [], ruling("integrable", "it has degree -2")
    elif potential.k == 1:
        yield [], ruling("integrable", "it is linear")
    elif potential.k == 0:
        yield _polynomial_equations(potential), ruling("integrable", "it is constant")
        reason = "it has degree 0 and is not constant, so no second integral is rational"
        yield [], ruling("not integrable", reason)
    else:
        yield _polynomial_equations(potential), ruling("integrable", "it is a quadratic form")
        reason = (
            "it has degree 2 and may have a single line of poles, which no theorem here decides"
        )
        yield _open_case_equations(potential), ruling("open", reason)
        reason = (
            "it has degree 2, and has poles on two lines, or a pole or a zero of order 3 or more "
            "on a line x = ±iy"
        )
        yield [], ruling("not integrable", reason)


def _polynomial_equations(potential: Potential) -> list[Poly]:
    """Equations that hold exactly where V is a polynomial: k + 1 derivatives in x give zero."""
    above, below = potential.forms()
    below /= functools.reduce(Poly.gcd, _row(below))  # this factor is not zero at any member
    for power in range(1, potential.k + 2):
        above = above.derivative("x") * below - power * above * below.derivative("x")
        above = potential.field.reduce(above)
    return _row(above)


def _open_case_equations(potential: Potential) -> list[Poly]:
    """Equations that hold wherever V, of degree 2, has one line of poles and integrable ends.

    There the two sides share a factor, or the denominator is a power of a linear form, so that its
    Hessian vanishes. A pole or a triple zero on a line x = ±iy makes an end not integrable. If
    every member shows one, only a shared factor can remove it. With no parameters, the equations
    hold in no other case.
    """
    field, (above, below) = potential.field, potential.lowest_terms()
    shared = _resultant(field, above, below)
    if _has_isotropic_factor(potential, below, 1) or _has_isotropic_factor(potential, above, 3):
        return [shared]
    mx, my = below.derivative("x"), below.derivative("y")
    hessian = mx.derivative("x") * my.derivative("y") - mx.derivative("y") ** 2
    return [shared * c for c in _row(hessian)]


def _has_isotropic_factor(potential: Potential, form: Poly, power: int) -> bool:
    """Whether this power of x + iy, or of x - iy, divides the form for all parameters.

    It does if the terms y^n·∂^n(form)/∂x^n with n < power all vanish on one of the two lines. Their
    sum with the weights s^n then shares that line with x² + y², for every s. The resultant has a
    degree of at most 2·(power - 1) in s, so 2·power - 1 values of s decide.
    """
    if potential.is_polar:  # x and y stand for those two
        return bool(max(form.term_content().degrees()[:2]) >= power)
    field, (x, y) = potential.field, form.context().gens()[:2]
    terms = [form]
    while len(terms) < power:
        terms.append(y * terms[-1].derivative("x"))
    sums = (sum((s**n * t for n, t in enumerate(terms)), 0 * x) for s in range(2 * power - 1))
    return all(_resultant(field, x**2 + y**2, total).is_zero() for total in sums)


def _resultant(field: NumberField, first: Poly, second: Poly) -> Poly:
    return field.reduce(resultant_of_forms(first, field.reduce(second), "x", "y"))


def _row(form: Poly) -> list[Poly]:
    """The coefficients of a form in x and y, by rising powers of x."""
    return coefficients(form.subs({"y": 1}), "x")


def _form_degree(form: Poly) -> int:
    return int(sum(form.monomial(0)[:2]))
