"""The theorems of `tasks.galois.theorems`, applied to a model or to one candidate."""

from collections.abc import Mapping

from darboux.tasks.algebra.formulas import radical_names
from darboux.tasks.algebra.polynomials import move, substitute
from darboux.tasks.algebra.radicals import with_unit
from darboux.tasks.errors import DarbouxError
from darboux.tasks.galois.theorems.ends import ends_obstruction
from darboux.tasks.galois.theorems.exceptional import exceptional_obstruction
from darboux.tasks.galois.theorems.low_degrees import low_degree_cases
from darboux.tasks.galois.theorems.monomials import exponents, monomial_ruling, obstruction_order
from darboux.tasks.galois.theorems.phase_space import PhaseFunction, is_second_integral
from darboux.tasks.galois.theorems.rulings import Ruling
from darboux.tasks.methods.homogeneous.settling.candidate import Rational
from darboux.tasks.methods.homogeneous.settling.integrals import PHASE
from darboux.tasks.methods.homogeneous.settling.short_integrals import written_by_degree
from darboux.tasks.methods.homogeneous.strata.models import Model


def obstruction_of_model(k: int, model: Model) -> tuple[str, str] | None:
    """The name of a theorem by which no potential of this model is integrable, and its reason.

    These theorems read the exponents k0 and kinf alone, so they need no job.
    """
    if model.is_monomial:
        a, b = exponents(k, model.k0)
        if obstruction_order(a, b) is None:
            return None
        return "monomials", monomial_ruling(a, b).reason
    if ruling := exceptional_obstruction(k, model.k0, model.kinf, is_monomial=False):
        return "exceptional", ruling.reason
    if ruling := ends_obstruction(k, model.k0, model.kinf):
        return "ends", ruling.reason
    return None


def in_the_plane(v: Rational) -> PhaseFunction:
    """The candidate as a function of the Cartesian coordinates x and y."""
    if not v.isotropic:
        return PhaseFunction(v.field, v.above, v.below)
    field, unit = with_unit(v.field)
    ring = field.ring("x", "y", *v.free)
    (x, y), i = ring.gens()[:2], move(unit, ring)
    above, below = (
        substitute(move(side, ring), {"x": x + i * y, "y": x - i * y}, ring)
        for side in (v.above, v.below)
    )
    return PhaseFunction(
        field, field.reduce(above * v.scale[0] * i ** v.scale[1]), field.reduce(below)
    )


def ruling_on_monomial(potential: PhaseFunction, k: int, k0: int) -> Ruling:
    """The ruling on c·r^k·z^k0. Its coefficient c is its value at x = 1, y = 0."""
    above, below = (side.subs({"x": 1, "y": 0}) for side in potential.sides())
    return monomial_ruling(*exponents(k, k0), PhaseFunction(potential.field, above, below))


def ruling_in_low_degree(potential: PhaseFunction) -> Ruling:
    """The ruling on a potential of degree -2, 0 or 2 that has no parameters."""
    cases = low_degree_cases(potential)
    assert cases is not None and len(cases) == 1
    return cases[0].ruling


def written_integral(
    potential: PhaseFunction, integral: PhaseFunction, spelling: Mapping[str, str]
) -> str:
    """The formula of a theorem's integral, after its Poisson bracket with H was expanded to zero.

    The field of the integral contains that of the potential.
    """
    field = integral.field
    ring = field.ring(*PHASE)
    if not is_second_integral(
        PhaseFunction(field, *(move(p, ring) for p in potential.sides())), integral
    ):
        raise DarbouxError("the integral of a theorem is not confirmed: this is a fault of Darboux")
    above, below = (move(side, ring) for side in integral.sides())
    return written_by_degree(above, below, radical_names(field) | dict(spelling))
