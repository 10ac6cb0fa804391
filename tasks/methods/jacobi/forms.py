"""Jacobi forms P dx + Q dy + R dz, as their canonical vector fields."""

from collections.abc import Sequence

from darboux.tasks.algebra.fields import NumberField
from darboux.tasks.algebra.polynomials import Poly, collect, numbered
from darboux.tasks.dynamics.system import System
from darboux.tasks.errors import InputError

COORDINATES = numbered("x", 3)
_CYCLE = ((1, 2), (2, 0), (0, 1))


def of_form(field: NumberField, form: Sequence[Poly]) -> System:
    """The canonical vector field (L, M, N) of the form with the coefficients P, Q and R.

    The form is (L, M, N) × (x, y, z), and the field is canonical if its trace is zero (the paper's
    section 2). The curl of the form is then 3·(L, M, N). A form that is no Jacobi form is refused.
    """
    for name, p in zip("PQR", form, strict=True):
        if degrees := {sum(m) for m in collect(p, COORDINATES)} - {2}:
            raise InputError(
                f"this is not a Jacobi form: {name} must be homogeneous of degree 2, and it has "
                f"a term of degree {max(degrees)}"
            )
    ring = form[0].context()
    if not sum((p * ring.gen(j) for j, p in enumerate(form)), ring.constant(0)).is_zero():
        raise InputError(
            "this is not a Jacobi form: xP + yQ + zR is not 0, so it does not define an equation "
            "on the projective plane"
        )
    curl = [(form[k].derivative(j) - form[j].derivative(k)) / 3 for j, k in _CYCLE]
    return _canonical(field, curl, "the form is zero")


def of_matrix(field: NumberField, rows: Sequence[Sequence[Poly]]) -> System:
    """The canonical vector field of the matrix B, which is B less a third of its trace.

    Matrices that differ by a multiple of the identity have the same form.
    """
    x, y, z = rows[0][0].context().gens()[:3]
    shift = (rows[0][0] + rows[1][1] + rows[2][2]) / 3
    triple = [
        a * x + b * y + c * z - shift * v for (a, b, c), v in zip(rows, (x, y, z), strict=True)
    ]
    return _canonical(
        field, triple, "the matrix is a multiple of the identity, so its form is zero"
    )


def _canonical(field: NumberField, triple: Sequence[Poly], if_zero: str) -> System:
    if all(p.is_zero() for p in triple):
        raise InputError(f"{if_zero}, and every curve solves it")
    return System(field, (), (1, 1, 1), tuple(triple), triple[0].context().constant(1))


def form(triple: System) -> list[Poly]:
    """The coefficients P, Q and R of the Jacobi form of a vector field: `of_form` undone."""
    v, x = triple.numerators, triple.ring.gens()
    return [v[j] * x[k] - v[k] * x[j] for j, k in _CYCLE]
