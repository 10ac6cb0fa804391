"""The potential V of a Hamiltonian that was typed whole, as H = Σ p²/(2m) + V."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

from darboux.tasks.algebra.polynomials import move, used_variables, variable
from darboux.tasks.algebra.relations import collect
from darboux.tasks.language import names
from darboux.tasks.language.budget import current_budget
from darboux.tasks.language.evaluation import evaluate
from darboux.tasks.language.expansion import Arithmetic, Quotient
from darboux.tasks.language.roots import RootEvaluator
from darboux.tasks.language.syntax import (
    Name,
    Node,
    Number,
    OtherQuestion,
    Power,
    Product,
    Sum,
    bottom_up,
    children,
)


class OtherKineticEnergy(OtherQuestion):
    """The momenta enter otherwise than with constant masses."""

    def __init__(self, cause: str, coordinates: Sequence[str], momenta: Sequence[str]) -> None:
        terms = [f"{p}^2/(2 m{j})" for j, p in enumerate(momenta[:3], 1)] + ["…"] * (
            len(momenta) > 3
        )
        super().__init__(
            f"{cause}: the kinetic energy must be {' + '.join(terms)}, with constant masses"
        )
        self.coordinates = tuple(coordinates)


def without_kinetic_energy(tree: Node, coordinates: Sequence[str]) -> Node:
    """The formula at rest, with 0 for each momentum. One without momenta is returned as it is.

    Any other dependence on the momenta than (px² + py²)/2 is refused.
    """
    momenta = names.momenta(coordinates)
    by_spelling = {name.replace("_", ""): name for name in momenta}
    typed = {
        node.text: momentum
        for node in bottom_up(tree)
        if isinstance(node, Name)
        and (momentum := by_spelling.get(names.identifier(node).replace("_", "")))
    }
    if not typed:
        return tree
    whole = with_names(tree, typed)
    words = names.vocabulary(whole, (*coordinates, *momenta), {})
    field, energy = evaluate(whole, words, ("x", "y", "px", "py"))
    above, below = energy.numerator, energy.denominator
    times = Arithmetic(0, current_budget(), field).times
    is_standard = all(
        below.derivative(p).is_zero()
        and above.derivative(p) == times(variable(above.context(), p), below)
        for p in ("px", "py")
    )
    is_hidden = any(len(parts) > 1 and set(parts) & {*momenta} for parts in words.meanings.values())
    if is_hidden or not is_standard:
        raise OtherQuestion(
            f"the momenta must appear as ({momenta[0]}^2 + {momenta[1]}^2)/2, and nowhere else: "
            "the method has no other masses, no magnetic term and no curved metric"
        )
    return with_names(tree, dict.fromkeys(typed, Number("0")))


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
    coordinates = evaluator.words.coordinates[:n]
    if is_hidden or any(sum(exponents) > 2 for exponents in parts):
        raise OtherKineticEnergy(
            "the Hamiltonian is not quadratic in the momenta", coordinates, momenta
        )
    if any(sum(exponents) == 1 for exponents in parts):
        cause = "a term is linear in the momenta, as in a magnetic field or a rotating frame"
        raise OtherKineticEnergy(cause, coordinates, momenta)
    if any(map(evaluator.moves, parts.values())):
        cause = "the metric is curved, or the coordinates are not Cartesian"
        raise OtherKineticEnergy(cause, coordinates, momenta)
    if any(max(exponents) == 1 for exponents in parts):
        cause = "a term is a product of two momenta, which a linear change of coordinates removes"
        raise OtherKineticEnergy(cause, coordinates, momenta)
    masses = []
    for j, momentum in enumerate(momenta):
        if (part := parts.get(tuple(2 * (k == j) for k in range(n)))) is None:
            cause = f"the Hamiltonian has no term in {momentum}^2"
            raise OtherKineticEnergy(cause, coordinates, momenta)
        masses.append(arithmetic.invert(Quotient(2 * part.numerator, part.denominator), None))
    return potential, masses


def with_names(tree: Node, values: Mapping[str, Node | str]) -> Node:
    """The tree with other nodes, or other spellings, in the place of some names."""
    stack: list[Node] = []
    for node in bottom_up(tree):
        first = len(stack) - len(children(node))
        stack[first:] = [_rebuilt(node, stack[first:], values)]
    return stack[0]


def _rebuilt(node: Node, operands: list[Node], values: Mapping[str, Node | str]) -> Node:
    match node:
        case Name(text):
            value = values.get(text, node)
            return replace(node, text=value) if isinstance(value, str) else value
        case Sum(terms):
            return replace(node, terms=[(s, t) for (s, _), t in zip(terms, operands, strict=True)])
        case Product(factors):
            return Product([(e, f, at) for (e, _, at), f in zip(factors, operands, strict=True)])
        case Power():
            return replace(node, base=operands[0], exponent=operands[1])
    return node
