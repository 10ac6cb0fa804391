"""A plane that the user gives by its equations."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

from darboux.tasks.algebra import loci
from darboux.tasks.algebra.formulas import radical_names
from darboux.tasks.algebra.function_fields import Matrix, Scalar
from darboux.tasks.algebra.generic_points import GenericPoint, general_member
from darboux.tasks.algebra.ideals import Ideal
from darboux.tasks.algebra.linear import echelon
from darboux.tasks.algebra.polynomials import Poly, collect, variable
from darboux.tasks.dynamics.hamiltonians import Hamiltonian
from darboux.tasks.errors import InputError
from darboux.tasks.galois.planes.cyclic import CyclicReduction
from darboux.tasks.galois.planes.flows import ALONG, SPEED, PhaseFlow, composed, evaluate
from darboux.tasks.galois.planes.lines import Line
from darboux.tasks.galois.planes.normal import Tangents, is_regular
from darboux.tasks.galois.planes.surfaces import Surface, held

_TURN = "v0"  # stands for I·π/2; the unknowns of the search are idle here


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
) -> tuple[Line, Surface, list[Poly]]:
    """With the first choice of the roots that is invariant, and the equations that hold no pi."""
    is_whole = len(equations) >= 2 * whole.dimension - 2
    reduction = (
        CyclicReduction(whole)
        if is_whole
        else CyclicReduction.of(whole, locus, member, in_any_gauge=False)
    )
    flow = PhaseFlow(reduction, locus, member, wants_velocities=False)
    linear = [_without_exponentials(p, whole) for p in equations]
    if any(flow.scalar(slope) for p, _ in linear for slope in reduction.slopes(p)):
        raise _wrong_size(whole)
    turn = flow.field.generator(_TURN)
    reduced = [flow.scalar(reduction.reduced(p)[0]) - turn * count for p, count in linear]
    angles = [
        (f + turn * count, flow.field(_unit(whole) ** count), True)
        for f, (_, count) in zip(reduced, linear, strict=True)
        if count
    ]
    line = replace(_configurations(flow, reduced), equations=angles)
    reduced = [f for f in reduced if held(f) & {*whole.momenta, *whole.generators}]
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
            return line, surface, [p for p, count in linear if not count]
        fault = f"the plane is not invariant: the motion of {names.get(name, name)} leaves it"
    raise InputError(fault)


def _without_exponentials(p: Poly, whole: Hamiltonian) -> tuple[Poly, int]:
    """exp(L) = Iᵏ, which is how a multiple of pi is read, gives L and k. Any other p has k = 0."""
    terms, unit = collect(p, whole.exponential_names), _unit(whole)
    if len(terms) == 2 and all(map(whole.field.has, terms.values())):
        (high, a), (low, b) = terms.items()
        for count in range(4):
            if not whole.field.reduce(a * unit**count + b):
                pairs = zip(whole.exponentials, high, low, strict=True)
                return sum((e.exponent * (m - n) for e, m, n in pairs), 0 * p), count
    return p, 0


def _unit(whole: Hamiltonian) -> Poly:
    """I, or 0 if the field lacks it."""
    names = (name for name, text in radical_names(whole.field).items() if text == "I")
    return sum((variable(whole.ring, name) for name in names), whole.ring.constant(0))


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
    x = field.generator(ALONG)
    values = dict(zip(free, (x, field.generator(SPEED)), strict=False))
    values |= _solved(rows, pivots, variables, values, len(momenta))
    turns = {q: value.derivative(_TURN) for q, value in values.items()}
    values = {q: value - turns[q] * field.generator(_TURN) for q, value in values.items()}

    def turned(f: Scalar) -> Scalar:
        return sum((f.derivative(q) * c for q, c in turns.items()), field.zero)

    hamiltonian, offsets = flow.hamiltonian, {}
    for name, e in zip(hamiltonian.exponential_names, hamiltonian.exponentials, strict=True):
        exponent = evaluate(field, e.exponent, {**flow.bound, **values})
        count = turned(flow.scalar(e.exponent)).rational
        if count is None or count.q != 1 or exponent.derivative(ALONG) * x != exponent:
            raise InputError(
                "on the plane, each exponent must be a multiple of one coordinate, up to right "
                "angles: shift the coordinates"
            )
        offsets[name] = field(_unit(hamiltonian) ** int(count.p % 4))
    parts = (hamiltonian.numerator, hamiltonian.denominator, *hamiltonian.relations)
    others = (f for f in equations if held(f) & {*momenta, *hamiltonian.generators})
    if any(map(turned, (*map(flow.scalar, parts), *others))):
        raise InputError("a coordinate that is shifted by pi must occur only in sines and cosines")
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
