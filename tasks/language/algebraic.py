"""An energy as an exact Hamiltonian: as Σ p²/(2m) + V if it is natural, and else whole."""

import re
from collections.abc import Sequence
from dataclasses import dataclass

from darboux.tasks.algebra.formulas import fraction_formula, radical_names, signed_sum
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
from darboux.tasks.dynamics.generators import Exponential, Root
from darboux.tasks.dynamics.hamiltonians import Hamiltonian
from darboux.tasks.dynamics.printing import function_formula
from darboux.tasks.language.as_typed import as_typed
from darboux.tasks.language.elementary import scaled
from darboux.tasks.language.energy import Energy
from darboux.tasks.language.expansion import DependentRoot, Quotient
from darboux.tasks.language.faults import OtherQuestion
from darboux.tasks.language.legendre import transformed
from darboux.tasks.language.root_relations import first_root_of_power, simplified_root
from darboux.tasks.language.syntax import Node, Number, Sum, names_in
from darboux.tasks.language.vocabulary import Vocabulary
from darboux.tasks.language.waves import WaveEvaluator


@dataclass(frozen=True)
class GeneralReading:
    """A Hamiltonian as it was understood, with the names that the user gave.

    Its roots are independent: with them the rational functions form a field, also over C.
    """

    potential: Hamiltonian
    coordinates: tuple[str, ...]
    momenta: tuple[str, ...]
    parameters: tuple[str, ...]
    text: str | None  # V in Python syntax, if H is a potential beside constant masses
    masses: tuple[str, ...]  # likewise
    hamiltonian: str  # likewise
    lagrangian: str | None = None  # if that was typed; its velocities have primes
    label: str | None = None


def energy_values(energy: Energy) -> tuple[WaveEvaluator, Quotient, Quotient]:
    """Two parts of H, of which the first holds no momentum. The second is 0 for a potential.

    Over one denominator with the potential, the kinetic energy of three bodies is too large.
    """
    n, tree, words = len(energy.coordinates), energy.typed.formula.tree, energy.words
    momenta = energy.phase.momenta * energy.is_hamiltonian
    spare = numbered("w", n * bool(energy.typed.moving))
    evaluator = WaveEvaluator(_at_rest_and_moving(tree, words, momenta), words, spare)
    value, moving = map(evaluator.lowest, evaluator.values)
    inner = [Quotient(root.above, root.below) for root in evaluator.roots]
    inner += [
        *(f.argument for f in evaluator.functions),
        Quotient(evaluator.one, moving.denominator),
    ]
    if any(v.symbols.intersection(evaluator.coordinates[n : n + len(momenta)]) for v in inner):
        raise OtherQuestion(
            "the Lagrangian is not quadratic in the velocities: give the Hamiltonian"
            if spare
            else "the Hamiltonian is not polynomial in the momenta"
        )
    if spare:
        return evaluator, scaled(value, -1), transformed(evaluator, moving, n)
    return evaluator, value, moving


def exact(energy: Energy) -> GeneralReading:
    """The Hamiltonian of an autonomous energy."""
    energy.refuse_without_momentum()
    phase, tree, words = energy.phase, energy.typed.formula.tree, energy.words
    evaluator, value, moving = energy_values(energy)
    n, momenta = len(phase.coordinates), phase.momenta * energy.is_hamiltonian
    rest, masses = _split(evaluator, moving) if momenta else (moving, [evaluator.number(1)] * n)
    value = evaluator.lowest(evaluator.arithmetic.add(value, rest)) if rest.numerator else value
    found = _hamiltonian(evaluator, value, masses, n)
    spelling = _spelling(found, phase.coordinates, words.parameters)
    hamiltonian, lagrangian = as_typed(tree, evaluator, ()), None
    if energy.typed.moving:
        primed = {p: f"{c}'" for p, c in zip(momenta, phase.coordinates, strict=True)}
        lagrangian = re.sub(r"\w+", lambda word: primed.get(word[0], word[0]), hamiltonian)
        whole, names = found.with_momenta(), dict(zip(found.momenta, momenta, strict=True))
        hamiltonian = function_formula(whole.numerator, whole.denominator, whole, spelling | names)
        tree = Sum([(-sign, term) for sign, term in _terms(tree)])
    elif not momenta:
        squares = " + ".join(f"{p}**2" for p in phase.momenta)
        hamiltonian = signed_sum([f"({squares})/2", hamiltonian])
    return GeneralReading(
        found.with_momenta() if found.exponentials else found,
        phase.coordinates,
        phase.momenta,
        words.parameters,
        as_typed(tree, evaluator, momenta) if masses else None,
        tuple(fraction_formula(above, below, spelling) for above, below in found.masses),
        hamiltonian,
        lagrangian,
        energy.typed.label,
    )


def _hamiltonian(
    evaluator: WaveEvaluator, value: Quotient, masses: Sequence[Quotient], n: int
) -> Hamiltonian:
    """In a ring with only those roots, exponentials and radicals that are left in the value."""
    parts = [p for q in (value, *masses) for p in (q.numerator, q.denominator)]
    kept = []
    for root in reversed(evaluator.arithmetic.roots):
        if any(root.name in used_variables(p) for p in parts):
            kept.append(root)
            parts += [root.above, root.below]
    used = {name for p in parts for name in used_variables(p)}
    exponents = {f.name: f.argument.numerator for f in evaluator.functions if f.name in used}
    field = needed_subfield(evaluator.arithmetic.field, [*parts, *exponents.values()])
    parameters = numbered("a", len(evaluator.words.parameters))
    count = len(exponents) if exponents or not masses else None
    ring = Hamiltonian.ring_for(n, len(parameters), len(kept), field, count)
    further = () if count is None else (*exponents, *numbered("q", 2 * n)[n:])
    before = lex_ring(*(r.name for r in kept), *further, *ring.names()[len(kept) + len(further) :])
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
        tuple(Exponential(moved(p)) for p in exponents.values()),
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


def _terms(tree: Node) -> list[tuple[int, Node]]:
    return tree.terms if isinstance(tree, Sum) else [(1, tree)]


def _at_rest_and_moving(tree: Node, words: Vocabulary, momenta: Sequence[str]) -> list[Node]:
    """The sum of the terms that hold no momentum, and the sum of the others."""
    if not momenta:
        return [tree, Number("0")]
    parts: list[list[tuple[int, Node]]] = [[(1, Number("0"))], []]
    for sign, term in _terms(tree):
        moves = any(part in momenta for name in names_in(term) for part in words.meaning(name))
        parts[moves].append((sign, term))
    return [Sum(terms) for terms in parts]


def _split(evaluator: WaveEvaluator, energy: Quotient) -> tuple[Quotient, list[Quotient]]:
    """V and the masses, if they are constant, or else the energy and none.

    The momenta are the second half of the evaluator's coordinates.
    """
    n, arithmetic, one = len(evaluator.coordinates) // 2, evaluator.arithmetic, evaluator.one
    arithmetic.budget.spend(len(energy.numerator) * evaluator.ring.nvars(), "expanding it")
    terms = collect(energy.numerator, evaluator.coordinates[n:])
    squares = [tuple(2 * (k == j) for k in range(n)) for j in range(n)]
    if terms.keys() - {(0,) * n} != set(squares):
        return energy, []
    below = Quotient(one, energy.denominator)
    rest, *parts = (
        evaluator.lowest(arithmetic.multiply(Quotient(terms.get(powers, one * 0), one), below))
        for powers in ((0,) * n, *squares)
    )
    if any(map(evaluator.moves, parts)):
        return energy, []
    return rest, [arithmetic.invert(scaled(part, 2), None) for part in parts]
