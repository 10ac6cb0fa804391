"""Sums, products and derivatives of syntax trees, and a tree as a polynomial in the unknowns.

Nothing is expanded, so the coefficient of y in y'' + n (n + 1) y stays as it was typed.
"""

from collections import Counter, defaultdict
from collections.abc import Iterable, Mapping
from itertools import islice
from typing import TypeAlias

from darboux.tasks.language import limits
from darboux.tasks.language.faults import Fault
from darboux.tasks.language.names import DERIVATIVE, OPERATOR
from darboux.tasks.language.syntax import (
    Call,
    Name,
    Node,
    Number,
    Power,
    Product,
    Sum,
    bottom_up,
    fold,
    rebuilt,
    unbracketed,
)

ZERO, ONE, _TWO = Number("0"), Number("1"), Number("2")
Jet: TypeAlias = tuple[str, int]  # an unknown, and the order of its derivative
Term: TypeAlias = frozenset[tuple[Jet, int]]  # a product of those, with their exponents
Terms: TypeAlias = dict[Term, Node]  # with their coefficients
_MOST_TERMS = 50


class Nonlinear(Fault):
    """An unknown stands where it cannot in a linear equation."""

    def __init__(self, cause: str, at: int | None = None) -> None:
        super().__init__(
            f"the equation is not linear: {cause}. Linearise it about a solution. 'darboux "
            "painleve' and 'darboux integrals' take nonlinear equations that hold no functions",
            at,
        )


def total(terms: Iterable[tuple[int, Node]]) -> Node:
    """The sum of some trees with their signs."""
    kept = [(sign, term) for sign, term in terms if term is not ZERO]
    return ZERO if not kept else kept[0][1] if [s for s, _ in kept] == [1] else Sum(kept)


def negative(node: Node) -> Node:
    return total([(-1, node)])


def product(*factors: Node) -> Node:
    if any(factor is ZERO for factor in factors):
        return ZERO
    parts: list[tuple[int, Node, int | None]] = []
    for factor in factors:
        parts += factor.factors if isinstance(factor, Product) else [(1, factor, None)]
    return Product(kept) if (kept := [part for part in parts if part[1] is not ONE]) else ONE


def reciprocal(node: Node, at: int | None = None) -> Node:
    return node if node is ONE else Product([(-1, node, at)])


def derivative(tree: Node, variable: str) -> Node:
    """That of a tree in which each exponent is constant, and each name has one meaning."""

    def differentiated(node: Node, rates: list[Node]) -> Node:
        if all(rate is ZERO for rate in rates):
            return ONE if isinstance(node, Name) and node.text == variable else ZERO
        match node:
            case Sum(terms):
                return total((sign, rate) for (sign, _), rate in zip(terms, rates, strict=True))
            case Product(factors):
                limits.current_budget().spend(len(factors) ** 2 / 10, "differentiating it")
                summands = []
                for j, (e, factor, at) in enumerate(factors):
                    below = ONE if e > 0 else reciprocal(Power(factor, _TWO), at)
                    others = Product(factors[:j]), Product(factors[j + 1 :])
                    summands.append((e, product(others[0], rates[j], others[1], below)))
                return total(summands)
            case Power(base, exponent, at):
                return product(exponent, Power(base, Sum([(1, exponent), (-1, ONE)]), at), rates[0])
        assert isinstance(node, Call)
        return product(rates[0], outer_derivative(node))

    return _within_limits(fold(tree, differentiated))


def outer_derivative(call: Call) -> Node:
    """f'(u) for the call f(u)."""

    def of(function: str) -> Node:
        return Call(function, call.argument, call.at)

    return {
        "exp": call,
        "log": reciprocal(call.argument),
        "sin": of("cos"),
        "cos": negative(of("sin")),
        "tan": reciprocal(Power(of("cos"), _TWO)),
        "sinh": of("cosh"),
        "cosh": of("sinh"),
        "tanh": reciprocal(Power(of("cosh"), _TWO)),
    }[call.function]


def _within_limits(tree: Node) -> Node:
    """Derivatives and products share their parts, so a tree may be far larger than its text."""
    count = sum(1 for _ in islice(bottom_up(tree), limits.PARTS + 1))
    limits.check(count, limits.PARTS, "written out, a coefficient has more parts than")
    limits.current_budget().spend(2 * count, "collecting its terms")
    return tree


class Collector:
    """Collects the terms of trees. `jets` says which names are unknowns or their derivatives."""

    def __init__(self, jets: Mapping[str, Jet], variable: str) -> None:
        self.jets, self.variable = jets, variable
        self.differentiated: list[Node] = []  # the derivative of 1/a no longer shows that a ≠ 0

    def terms(self, tree: Node) -> Terms:
        found = fold(tree, self._node)
        if any(name == OPERATOR for term in found for (name, _), _ in term):
            raise Fault("write the unknown after each operator such as d/dx, and write powers out")
        return found

    def _node(self, node: Node, operands: list[Terms]) -> Terms:
        if isinstance(node, Name) and node.text in self.jets:
            return {frozenset([(self.jets[node.text], 1)]): ONE}
        if isinstance(node, Call) and node.function == DERIVATIVE:
            return self._derivative(operands[0], node.at)
        if isinstance(node, Call) and node.function == OPERATOR:
            return {frozenset([((OPERATOR, operator_order(node)), 1)]): ONE}
        if not any(map(_holds_unknown, operands)):
            return {frozenset(): rebuilt(node, [terms[frozenset()] for terms in operands])}
        match node:
            case Sum(terms):
                pairs = zip(terms, operands, strict=True)
                return _collected((t, s, c) for (s, _), part in pairs for t, c in part.items())
            case Product(factors):
                found: Terms = {frozenset(): ONE}
                for (e, _, at), factor in zip(factors[::-1], operands[::-1], strict=True):
                    found = self._applied(factor if e > 0 else _inverse(factor, at), found)
                return found
            case Power(_, exponent, at):
                return _power(operands[0], exponent, at)
        assert isinstance(node, Call)
        raise Nonlinear(f"it holds {node.function} of an unknown", node.at)

    def _applied(self, factor: Terms, operand: Terms) -> Terms:
        """The factor acts on all that stands to its right, as in (-d²/dx² + x²) ψ."""
        if not any(map(_order_of_operator, factor)) or operand == {frozenset(): ONE}:
            return _times(factor, operand)
        found = []
        for term, c in factor.items():
            order, part = _order_of_operator(term), operand
            for _ in range(order):
                part = self._derivative(part, None)
            rest = term - {((OPERATOR, order), 1)}
            found += [(t, 1, d) for t, d in _times({rest: c}, part).items()]
        return _collected(found)

    def _derivative(self, terms: Terms, at: int | None) -> Terms:
        if not _holds_unknown(terms):
            raise Fault(
                "ambiguous: does this derivative apply to the unknown too? Put brackets round all "
                "that it applies to, or write the derivative of the coefficient out",
                at,
            )
        self.differentiated += terms.values()
        found = [(term, 1, derivative(c, self.variable)) for term, c in terms.items()]
        for term, c in terms.items():
            for (name, order), e in term:
                step = frozenset([((name, order), -1), ((name, order + 1), 1)])
                multiple = c if abs(e) == 1 else product(Number(str(abs(e))), c)
                found.append((joined(term, step), e // abs(e), multiple))
        return _collected(found)


def operator_order(call: Call) -> int:
    """The n of d^n/dx^n, where that stands alone in a sum."""
    number = unbracketed(call.argument)
    return int(number.digits) if isinstance(number, Number) else 0


def _order_of_operator(term: Term) -> int:
    return next((order for (name, order), e in term if name == OPERATOR and e == 1), 0)


def joined(first: Term, second: Term) -> Term:
    """The product of two terms."""
    exponents = Counter(dict(first))
    exponents.update(dict(second))
    return frozenset((jet, e) for jet, e in exponents.items() if e)


def _holds_unknown(terms: Terms) -> bool:
    return any(terms)


def _collected(parts: Iterable[tuple[Term, int, Node]]) -> Terms:
    found: dict[Term, list[tuple[int, Node]]] = defaultdict(list)
    for term, sign, coefficient in parts:
        found[term].append((sign, coefficient))
    if len(found) > _MOST_TERMS:
        raise Nonlinear(f"it has over {_MOST_TERMS} different products of the unknowns")
    return {term: _within_limits(total(summands)) for term, summands in found.items()}


def _times(first: Terms, second: Terms) -> Terms:
    limits.current_budget().spend(20 * len(first) * len(second), "collecting its terms")
    pairs = ((a, b) for a in first.items() for b in second.items())
    return _collected((joined(s, t), 1, product(c, d)) for (s, c), (t, d) in pairs)


def _inverse(terms: Terms, at: int | None) -> Terms:
    """As in y''/y = x²."""
    if len(terms) > 1:
        raise Nonlinear("it divides by a sum that holds an unknown", at)
    ((term, coefficient),) = terms.items()
    return {frozenset((jet, -e) for jet, e in term): reciprocal(coefficient, at)}


def _power(base: Terms, exponent: Node, at: int | None) -> Terms:
    match unbracketed(exponent):
        case Number("1"):
            return base
        case Number("2"):
            return _times(base, base)
        case Sum([(-1, Number() as positive)]):
            return _inverse(_power(base, positive, at), at)
    raise Nonlinear("it holds a power or a root of an unknown", at)
