"""An energy as Σ p²/(2m) + V, with an exact V that may hold roots."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

from darboux.tasks.algebra.formulas import formula, quotient_formula, radical_names
from darboux.tasks.algebra.polynomials import (
    Poly,
    content,
    lex_ring,
    move,
    numbered,
    rename,
    used_variables,
)
from darboux.tasks.algebra.radicals import needed_subfield
from darboux.tasks.dynamics.general import GeneralPotential
from darboux.tasks.language.as_typed import as_typed
from darboux.tasks.language.energy import Energy
from darboux.tasks.language.expansion import Quotient
from darboux.tasks.language.kinetic import at_rest_and_moving, split_hamiltonian
from darboux.tasks.language.root_relations import first_root_of_power, simplified_root
from darboux.tasks.language.roots import DependentRoot, RootEvaluator, evaluate_with_roots


@dataclass(frozen=True)
class GeneralReading:
    """A potential as it was understood, with the names that the user gave.

    Its roots are independent: with them the rational functions form a field, also over C.
    """

    potential: GeneralPotential
    coordinates: tuple[str, ...]
    momenta: tuple[str, ...]
    parameters: tuple[str, ...]
    text: str  # V in Python syntax
    masses: tuple[str, ...]  # likewise
    label: str | None = None


def natural(energy: Energy) -> GeneralReading:
    """The potential and the masses of an autonomous energy. Any other kinetic energy is refused."""
    phase, tree, words = energy.phase, energy.tree, energy.words
    momenta = phase.momenta if energy.is_hamiltonian else ()
    if momenta:
        # Over one denominator with the potential, the kinetic energy of three bodies is too large.
        evaluator, (value, moving) = evaluate_with_roots(at_rest_and_moving(tree, words), words)
        rest, masses = split_hamiltonian(evaluator, moving, momenta)
        value = value if rest.numerator.is_zero() else evaluator.arithmetic.add(value, rest)
    else:
        evaluator, (value,) = evaluate_with_roots([tree], words)
        masses = [Quotient(evaluator.one, evaluator.one)] * len(phase.coordinates)
    potential = _potential(evaluator, value, masses)
    spelling = _spelling(potential, phase.coordinates, words.parameters)
    return GeneralReading(
        potential,
        phase.coordinates,
        phase.momenta,
        words.parameters,
        as_typed(tree, evaluator, momenta),
        tuple(_quotient_formula(above, below, spelling) for above, below in potential.masses),
        energy.typed.label,
    )


def _potential(
    evaluator: RootEvaluator, value: Quotient, masses: Sequence[Quotient]
) -> GeneralPotential:
    """In a ring with only those roots and radicals that are left in the value."""
    parts = [p for q in (value, *masses) for p in (q.numerator, q.denominator)]
    kept = []
    for typed in reversed(evaluator.arithmetic.roots):
        if any(typed.name in used_variables(p) for p in parts):
            kept.append(typed)
            parts += [typed.root.above, typed.root.below]
    field = needed_subfield(evaluator.arithmetic.field, parts)
    n, parameters = len(masses), numbered("a", len(evaluator.words.parameters))
    ring = GeneralPotential.ring_for(n, len(parameters), len(kept), field)
    before = lex_ring(*(typed.name for typed in kept), *ring.names()[len(kept) :])
    kept.reverse()

    def moved(p: Poly) -> Poly:
        return rename(move(p, before), ring)

    potential = GeneralPotential(
        n,
        parameters,
        field,
        tuple(replace(t.root, above=moved(t.root.above), below=moved(t.root.below)) for t in kept),
        moved(value.numerator),
        moved(value.denominator),
        tuple((moved(mass.numerator), moved(mass.denominator)) for mass in masses),
    )
    if (dependent := first_root_of_power(potential)) is not None:
        words = evaluator.words
        spelling = potential.spelling(_spelling(potential, words.coordinates[:n], words.parameters))
        raise DependentRoot(kept[dependent].at, simplified_root(potential, dependent, spelling))
    return potential


def _spelling(
    potential: GeneralPotential, coordinates: Sequence[str], parameters: Sequence[str]
) -> dict[str, str]:
    internal = (*potential.coordinates, *potential.parameters)
    spelling = dict(zip(internal, (*coordinates, *parameters), strict=True))
    return spelling | radical_names(potential.field)


def _quotient_formula(above: Poly, below: Poly, spelling: dict[str, str]) -> str:
    if below.is_one():
        return formula(above, spelling)
    scale = content(above) if above.leading_coefficient() > 0 else -content(above)
    factors = [(above / scale, 1), (below / content(below), -1)]
    return quotient_formula(
        scale / content(below), [(formula(p, spelling), e) for p, e in factors if not p.is_one()]
    )
