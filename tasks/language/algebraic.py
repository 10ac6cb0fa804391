"""An energy as Σ p²/(2m) + V, with an exact V that may hold roots."""

from collections.abc import Sequence
from dataclasses import dataclass

from darboux.tasks.algebra.formulas import fraction_formula, radical_names
from darboux.tasks.algebra.polynomials import (
    Poly,
    collect,
    lex_ring,
    move,
    numbered,
    rename,
    used_variables,
)
from darboux.tasks.algebra.radicals import needed_subfield
from darboux.tasks.dynamics.generators import Root
from darboux.tasks.dynamics.hamiltonians import Hamiltonian
from darboux.tasks.language.as_typed import as_typed
from darboux.tasks.language.energy import Energy
from darboux.tasks.language.expansion import DependentRoot, Quotient
from darboux.tasks.language.faults import OtherQuestion
from darboux.tasks.language.root_relations import first_root_of_power, simplified_root
from darboux.tasks.language.roots import RootEvaluator
from darboux.tasks.language.syntax import Node, Number, Sum, names_in
from darboux.tasks.language.vocabulary import Vocabulary


@dataclass(frozen=True)
class GeneralReading:
    """A potential as it was understood, with the names that the user gave.

    Its roots are independent: with them the rational functions form a field, also over C.
    """

    potential: Hamiltonian
    coordinates: tuple[str, ...]
    momenta: tuple[str, ...]
    parameters: tuple[str, ...]
    text: str  # V in Python syntax
    masses: tuple[str, ...]  # likewise
    label: str | None = None


def natural(energy: Energy) -> GeneralReading:
    """The potential and the masses of an autonomous energy. Any other kinetic energy is refused."""
    phase, tree, words = energy.phase, energy.typed.formula.tree, energy.words
    momenta = phase.momenta if energy.is_hamiltonian else ()
    if momenta:
        # Over one denominator with the potential, the kinetic energy of three bodies is too large.
        evaluator = RootEvaluator(_at_rest_and_moving(tree, words), words)
        value, moving = evaluator.values
        rest, masses = _split_hamiltonian(evaluator, moving, momenta)
        value = value if rest.numerator.is_zero() else evaluator.arithmetic.add(value, rest)
    else:
        evaluator = RootEvaluator([tree], words)
        (value,), masses = evaluator.values, [evaluator.number(1)] * len(phase.coordinates)
    potential = _potential(evaluator, value, masses)
    spelling = _spelling(potential, phase.coordinates, words.parameters)
    return GeneralReading(
        potential,
        phase.coordinates,
        phase.momenta,
        words.parameters,
        as_typed(tree, evaluator, momenta),
        tuple(fraction_formula(above, below, spelling) for above, below in potential.masses),
        energy.typed.label,
    )


def _potential(
    evaluator: RootEvaluator, value: Quotient, masses: Sequence[Quotient]
) -> Hamiltonian:
    """In a ring with only those roots and radicals that are left in the value."""
    parts = [p for q in (value, *masses) for p in (q.numerator, q.denominator)]
    kept = []
    for root in reversed(evaluator.arithmetic.roots):
        if any(root.name in used_variables(p) for p in parts):
            kept.append(root)
            parts += [root.above, root.below]
    field = needed_subfield(evaluator.arithmetic.field, parts)
    n, parameters = len(masses), numbered("a", len(evaluator.words.parameters))
    ring = Hamiltonian.ring_for(n, len(parameters), len(kept), field)
    before = lex_ring(*(root.name for root in kept), *ring.names()[len(kept) :])
    kept.reverse()

    def moved(p: Poly) -> Poly:
        return rename(move(p, before), ring)

    potential = Hamiltonian(
        n,
        parameters,
        field,
        tuple(Root(moved(root.above), moved(root.below), root.index) for root in kept),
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
    potential: Hamiltonian, coordinates: Sequence[str], parameters: Sequence[str]
) -> dict[str, str]:
    internal = (*potential.coordinates, *potential.parameters)
    spelling = dict(zip(internal, (*coordinates, *parameters), strict=True))
    return spelling | radical_names(potential.field)


def _at_rest_and_moving(tree: Node, words: Vocabulary) -> list[Node]:
    """The sum of the terms that hold no momentum, and the sum of the others."""
    momenta = set(words.coordinates[len(words.coordinates) // 2 :])
    parts: list[list[tuple[int, Node]]] = [[(1, Number("0"))], []]
    for sign, term in tree.terms if isinstance(tree, Sum) else [(1, tree)]:
        moves = any(momenta.intersection(words.meaning(name)) for name in names_in(term))
        parts[moves].append((sign, term))
    return [Sum(terms) for terms in parts]


def _split_hamiltonian(
    evaluator: RootEvaluator, energy: Quotient, momenta: Sequence[str]
) -> tuple[Quotient, list[Quotient]]:
    """V and the masses. The momenta are the second half of the evaluator's coordinates."""
    n, arithmetic, one = len(momenta), evaluator.arithmetic, evaluator.one
    internal, below = evaluator.coordinates[n:], Quotient(one, energy.denominator)
    arithmetic.budget.spend(len(energy.numerator) * evaluator.ring.nvars(), "expanding it")
    parts = {
        exponents: arithmetic.multiply(Quotient(move(part, evaluator.ring), one), below)
        for exponents, part in collect(energy.numerator, internal).items()
    }
    potential = parts.pop((0,) * n, evaluator.number(0))
    roots = (p for root in arithmetic.roots for p in (root.above, root.below))
    is_hidden = any(set(used_variables(p)) & set(internal) for p in (energy.denominator, *roots))
    squares = [tuple(2 * (k == j) for k in range(n)) for j in range(n)]
    if is_hidden or any(sum(exponents) > 2 for exponents in parts):
        cause = "the Hamiltonian is not quadratic in the momenta"
    elif any(sum(exponents) == 1 for exponents in parts):
        cause = "a term is linear in the momenta, as in a magnetic field or a rotating frame"
    elif any(map(evaluator.moves, parts.values())):
        cause = "the metric is curved, or the coordinates are not Cartesian"
    elif any(max(exponents) == 1 for exponents in parts):
        cause = "a term is a product of two momenta, which a linear change of coordinates removes"
    elif absent := [p for p, square in zip(momenta, squares, strict=True) if square not in parts]:
        cause = f"the Hamiltonian has no term in {absent[0]}^2"
    else:
        doubled = (Quotient(2 * parts[s].numerator, parts[s].denominator) for s in squares)
        return potential, [arithmetic.invert(part, None) for part in doubled]
    terms = [f"{p}^2/(2 m{j})" for j, p in enumerate(momenta[:3], 1)] + ["…"] * (n > 3)
    raise OtherQuestion(
        f"{cause}: the kinetic energy must be {' + '.join(terms)}, with constant masses"
    )
