"""The exact form of a parsed potential or Hamiltonian that may hold roots and masses."""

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
from darboux.tasks.language import names
from darboux.tasks.language.as_typed import as_typed
from darboux.tasks.language.coordinates import (
    phase_of,
    refuse_doubtful,
)
from darboux.tasks.language.expansion import Quotient
from darboux.tasks.language.grammar import Formula
from darboux.tasks.language.kinetic import split_hamiltonian, with_names
from darboux.tasks.language.root_relations import first_root_of_power, simplified_root
from darboux.tasks.language.roots import DependentRoot, RootEvaluator, evaluate_with_roots
from darboux.tasks.systems.general import GeneralPotential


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


def understand(parsed: Formula, chosen: tuple[str, ...]) -> GeneralReading:
    """The reading of a parsed formula. A mistake raises `Fault`."""
    phase = phase_of(parsed, chosen)
    momenta = phase.momenta if phase.typed_momenta else ()
    tree = with_names(parsed.tree, phase.typed_momenta)
    words = names.vocabulary(tree, (*phase.coordinates, *momenta), {})
    names.refuse_calls(tree, words)
    refuse_doubtful(tree, words, phase)
    evaluator, value = evaluate_with_roots(tree, words)
    masses = [Quotient(evaluator.one, evaluator.one)] * len(phase.coordinates)
    if momenta:
        value, masses = split_hamiltonian(evaluator, value, momenta)
    potential = _potential(evaluator, value, masses)
    spelling = _spelling(potential, phase.coordinates, words.parameters)
    return GeneralReading(
        potential,
        phase.coordinates,
        phase.momenta,
        words.parameters,
        as_typed(tree, evaluator, momenta),
        tuple(_quotient_formula(above, below, spelling) for above, below in potential.masses),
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


def expanded(general: GeneralReading) -> str:
    """V as one quotient, if it has no root."""
    potential = general.potential
    spelling = _spelling(potential, general.coordinates, general.parameters)
    return _quotient_formula(potential.numerator, potential.denominator, spelling)


def _quotient_formula(above: Poly, below: Poly, spelling: dict[str, str]) -> str:
    if below.is_one():
        return formula(above, spelling)
    scale = content(above) if above.leading_coefficient() > 0 else -content(above)
    factors = [(above / scale, 1), (below / content(below), -1)]
    return quotient_formula(
        scale / content(below), [(formula(p, spelling), e) for p, e in factors if not p.is_one()]
    )
