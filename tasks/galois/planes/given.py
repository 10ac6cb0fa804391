"""A plane that the user gives by its equations."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

from darboux.tasks.algebra import loci
from darboux.tasks.algebra.function_fields import Matrix, Scalar
from darboux.tasks.algebra.generic_points import GenericPoint, general_member
from darboux.tasks.algebra.ideals import Ideal
from darboux.tasks.algebra.linear import echelon
from darboux.tasks.algebra.polynomials import Poly
from darboux.tasks.dynamics.hamiltonians import Hamiltonian
from darboux.tasks.errors import InputError
from darboux.tasks.galois.planes.cyclic import CyclicReduction
from darboux.tasks.galois.planes.flows import ALONG, SPEED, PhaseFlow, composed, evaluate
from darboux.tasks.galois.planes.lines import Line
from darboux.tasks.galois.planes.normal import Tangents, is_regular
from darboux.tasks.galois.planes.surfaces import Surface, held


def check_plane(
    hamiltonian: Hamiltonian, equations: Sequence[Poly], names: Mapping[str, str]
) -> None:
    """Raises `InputError` unless the equations give an invariant plane of the general member.

    They are in the ring of `with_momenta()`. Cyclic coordinates may be left out of them.
    """
    locus = loci.whole_space(hamiltonian.field, hamiltonian.parameters)
    member = general_member(locus, hamiltonian.field)
    given_plane(hamiltonian.with_momenta(), locus, member, equations, names)


def given_plane(
    whole: Hamiltonian,
    locus: Ideal,
    member: GenericPoint,
    equations: Sequence[Poly],
    names: Mapping[str, str],
) -> tuple[Line, Surface]:
    """With the first choice of the roots on which it is invariant."""
    is_whole = len(equations) >= 2 * whole.dimension - 2
    reduction = (
        CyclicReduction(whole)
        if is_whole
        else CyclicReduction.of(whole, locus, member, in_any_gauge=False)
    )
    flow = PhaseFlow(reduction, locus, member, wants_velocities=False)
    if any(flow.scalar(slope) for p in equations for slope in reduction.slopes(p)):
        raise _wrong_size(whole)
    reduced = [flow.scalar(reduction.reduced(p)[0]) for p in equations]
    line = _configurations(flow, reduced)
    fault = "the Hamiltonian is singular on the plane"
    for surface in filter(is_regular, Surface.above(line, flow)):
        if not is_regular(surface := _with_momenta(surface, reduced)):
            continue
        tangents = Tangents(surface)
        areas = map(tangents.area, flow.coordinates, flow.momenta)
        if not surface.reduced(sum(areas, surface.field.zero)):
            raise _not_symplectic()
        leaving = zip(tangents.normal, tangents.of_flow()[1], strict=True)
        if (name := next((name for name, rate in leaving if rate), None)) is None:
            return line, surface
        fault = f"the plane is not invariant: the motion of {names.get(name, name)} leaves it"
    raise InputError(fault)


def _configurations(flow: PhaseFlow, equations: Sequence[Scalar]) -> Line:
    """What the affine equations say of the coordinates alone."""
    field, momenta = flow.field, [*flow.momenta, *flow.cyclic]
    variables, functions = [*momenta, *flow.coordinates], set(flow.ring.names)
    affine = [row for f in equations if not held(*(row := _row(f, variables))) & functions]
    rows, pivots = echelon(affine, len(variables))
    free = [q for q in flow.coordinates if variables.index(q) not in pivots]
    if any(row[-1] for row in rows[len(pivots) :]) or len(free) > 2:
        raise _wrong_size(flow.hamiltonian)
    if not free:
        raise _not_symplectic()
    values = dict(zip(free, map(field.generator, (ALONG, SPEED)), strict=False))
    values |= _solved(rows, pivots, variables, values, len(momenta))
    for exponential in flow.hamiltonian.exponentials:
        exponent = evaluate(field, exponential.exponent, {**flow.bound, **values})
        if exponent != exponent.derivative(ALONG) * field.generator(ALONG):
            raise InputError("on the plane, each exponent must be a multiple of one coordinate")
    offsets = dict.fromkeys(flow.hamiltonian.exponential_names, field.one)
    return Line(field, values, offsets, field.generator(free[0]))


def _with_momenta(surface: Surface, equations: Sequence[Scalar]) -> Surface:
    flow, field = surface.flow, surface.field
    momenta = [*flow.momenta, *flow.cyclic]
    given = [_row(surface.reduced(composed(field, f, surface.values)), momenta) for f in equations]
    if held(*(c for row in given for c in row)) & set(momenta):
        raise InputError("the equations of the plane must be linear in the momenta")
    rows, pivots = echelon(given, len(momenta))
    free = [p for j, p in enumerate(flow.momenta) if j not in pivots]
    has_speed = SPEED in held(*(surface.values[q] for q in flow.coordinates))
    if any(row[-1] for row in rows[len(pivots) :]) or len(free) + has_speed != 1:
        raise _wrong_size(flow.hamiltonian)
    values = dict.fromkeys(free, field.generator(SPEED))
    values |= _solved(rows, pivots, momenta, values, 0)
    if held(*(values[p] for p in flow.cyclic if p in values)) & {
        *surface.moving,
        *surface.radicands,
    }:
        raise InputError("the plane is not invariant: a cyclic momentum varies on it")
    if not all(all(surface.guards(field(f.denominator))) for f in values.values()):
        raise _wrong_size(flow.hamiltonian)
    values = {name: surface.reduced(f) for name, f in values.items()}
    return replace(surface, values={**surface.changed(values).values, **values})


def _row(f: Scalar, variables: Sequence[str]) -> list[Scalar]:
    """The slopes of a function, and its value at the origin."""
    origin = dict.fromkeys(variables, f.field.zero)
    return [*map(f.derivative, variables), composed(f.field, f, origin)]


def _solved(
    rows: Matrix, pivots: Sequence[int], names: Sequence[str], free: dict[str, Scalar], first: int
) -> dict[str, Scalar]:
    """The variables of the pivots from `first` on. Any other without a value stays a name."""
    found = {}
    for row, pivot in zip(rows, pivots, strict=False):
        if pivot >= first:
            values = (free.get(name, row[0].field.generator(name)) for name in names[pivot + 1 :])
            terms = zip(row[pivot + 1 :], values, strict=False)
            found[names[pivot]] = -sum((c * value for c, value in terms), row[-1])
    return found


def _wrong_size(hamiltonian: Hamiltonian) -> InputError:
    return InputError(
        f"the plane must have one degree of freedom: that takes {2 * hamiltonian.dimension - 2} "
        "independent equations that fix the coordinates linearly, or two fewer for each cyclic "
        "coordinate if they hold none"
    )


def _not_symplectic() -> InputError:
    return InputError("the plane is not symplectic: its two variables commute")
