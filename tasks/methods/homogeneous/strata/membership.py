"""Whether one potential lies on a component, up to rotation and scaling."""

from collections.abc import Mapping, Sequence

from darboux.tasks.algebra import singular
from darboux.tasks.algebra.fields import NumberField
from darboux.tasks.algebra.ideals import Ideal
from darboux.tasks.algebra.polynomials import Poly, coefficients, move, substitute
from darboux.tasks.methods.homogeneous.strata.incidence import incidence_systems
from darboux.tasks.methods.homogeneous.strata.models import Model
from darboux.tasks.methods.homogeneous.strata.polar import Family


def sweep_coordinates(
    k: int, field: NumberField, model: Model, blocks: Mapping[int, Poly]
) -> list[Poly] | None:
    """The a0, …, an of a multiple of F in the sweep of degree k, if it is there at all."""
    sign, n, ring = (1 if k > 0 else -1), abs(k), field.ring("u")
    if any(sign * m < 0 for m in blocks) or max(abs(model.k0), abs(model.kinf)) > n:
        return None
    powers = [field.power(move(block, ring), sign * m) for m, block in blocks.items()]
    row = coefficients(
        field.product([ring.gen(0) ** ((n + sign * model.k0) // 2), *powers], ring), "u"
    )
    return [ring.constant(0)] * (n + 1 - len(row)) + row[::-1]


def has_member_like(
    family: Family,
    equations: Sequence[Poly],
    model: Model,
    blocks: Mapping[int, Poly],
) -> bool:
    """Whether a member that satisfies the equations is a rotation and a multiple of the F with this
    model and these blocks, which are over the family's field."""
    ring = family.field.ring("u", "rotation")
    u, rotation = ring.gens()[:2]
    turned = {m: substitute(block, {"u": rotation * u}, ring) for m, block in blocks.items()}
    systems = incidence_systems(family, model.k0, turned, Ideal.of(["rotation"], ()), [rotation])
    return any(singular.pieces(system.plus(*equations)) for system in systems)
