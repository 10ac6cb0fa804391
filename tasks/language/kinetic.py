"""The potential V of a Hamiltonian that was typed whole, as H = Σ p²/(2m) + V."""

from collections.abc import Sequence

from darboux.tasks.algebra.polynomials import move, used_variables
from darboux.tasks.algebra.relations import collect
from darboux.tasks.language.expansion import Quotient
from darboux.tasks.language.names import Vocabulary
from darboux.tasks.language.roots import RootEvaluator
from darboux.tasks.language.syntax import Node, Number, OtherQuestion, Sum, names_in


def at_rest_and_moving(tree: Node, words: Vocabulary) -> list[Node]:
    """The sum of the terms that hold no momentum, and the sum of the others."""
    momenta = set(words.coordinates[len(words.coordinates) // 2 :])
    parts: list[list[tuple[int, Node]]] = [[(1, Number("0"))], []]
    for sign, term in tree.terms if isinstance(tree, Sum) else [(1, tree)]:
        moves = any(momenta.intersection(words.meanings[name.text]) for name in names_in(term))
        parts[moves].append((sign, term))
    return [Sum(terms) for terms in parts]


def split_hamiltonian(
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
    potential = parts.pop((0,) * n, Quotient(one * 0, one))
    roots = (p for typed in arithmetic.roots for p in (typed.root.above, typed.root.below))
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
