"""The invariant planes of the general member of a locus, each with its normal equations."""

import contextlib
import itertools
from collections.abc import Iterator, Mapping, Sequence

from darboux.tasks.algebra.engines import Engines
from darboux.tasks.algebra.generic_points import general_member
from darboux.tasks.algebra.ideals import Ideal
from darboux.tasks.algebra.polynomials import Poly, used_variables
from darboux.tasks.dynamics.hamiltonians import Hamiltonian
from darboux.tasks.errors import InputError
from darboux.tasks.galois.planes.branches import where_branches_part
from darboux.tasks.galois.planes.cyclic import CyclicReduction
from darboux.tasks.galois.planes.equations import Derivation, rational_equations
from darboux.tasks.galois.planes.flows import PhaseFlow
from darboux.tasks.galois.planes.given import given_plane
from darboux.tasks.galois.planes.lines import Line, LineSearch
from darboux.tasks.galois.planes.normal import across
from darboux.tasks.galois.planes.surfaces import Surface
from darboux.tasks.galois.planes.variations import NormalVariation


def normal_variations(
    hamiltonian: Hamiltonian,
    locus: Ideal,
    names: Mapping[str, str],
    engines: Engines,
    given: Sequence[Sequence[Poly]] = (),
) -> Iterator[NormalVariation]:
    """The user's planes first, and then the simplest. Those with the same equations come once.

    A plane comes again for each direction across it that needs further algebraic constants.
    """
    if not hamiltonian.is_defined_on(locus):
        return
    whole = hamiltonian.restricted(locus).with_momenta()
    if (parting := where_branches_part(whole, locus)) is None:
        return
    seen, settled = set[str](), set[str]()
    for line, surface, typed in _planes(whole, locus, names, given):
        # The cyclic momenta at 0 add nothing to a plane that has a block at all their values.
        place = _place(surface)
        if place in settled or not (normal := across(surface, line.along)):
            continue
        derivation = Derivation(line, normal, names, typed, parting)
        for equations in rational_equations(normal):
            if equations.blocks:
                settled.add(place)
            if equations.key not in seen and (variation := derivation.finished(equations, engines)):
                seen.add(equations.key)
                yield variation


def _planes(
    whole: Hamiltonian, locus: Ideal, names: Mapping[str, str], given: Sequence[Sequence[Poly]]
) -> Iterator[tuple[Line, Surface, Sequence[Poly]]]:
    member = general_member(locus, whole.field)
    for equations in given:
        # A plane of the general member may degenerate on a smaller locus.
        with contextlib.suppress(InputError):
            yield given_plane(whole, locus, member, equations, names)
    reduction = CyclicReduction.of(whole, locus, member, in_any_gauge=True)
    if len(reduction.kept) < 2:
        return
    flow = PhaseFlow(reduction, locus, member, wants_velocities=True)
    search, seen = LineSearch(flow), set[str]()
    forces = {name for f in flow.rates.values() for name in used_variables(f.numerator)}
    passes = (sorted({False, bool(forces & {*own})}) for own in (whole.root_names, flow.cyclic))
    for by_norms, at_rest in itertools.product(*passes):
        for line in search.lines(at_rest, by_norms):
            if (key := str((line.field.relations, line.values, line.offsets))) not in seen:
                seen.add(key)
                yield from ((line, surface, ()) for surface in Surface.above(line, flow))


def _place(surface: Surface) -> str:
    values = (pair for pair in surface.values.items() if pair[0] not in surface.flow.cyclic)
    return str((surface.field.relations, *values))
