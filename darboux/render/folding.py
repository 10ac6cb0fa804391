"""The arithmetic of numbers in a formula, done before another system can do it its own way.

Singular computes 10^12 in machine integers and 3^2/7 by integer division, and Python computes 2^-1
in floating point. After folding, no operation has numbers alone for its operands, but for the bar
of one fraction in lowest terms, and a root.
"""

from flint import fmpq, fmpz

from darboux.tasks.language.syntax import Call, Node, Number, Power, Product, Sum
from darboux.tasks.language.written import integral_parts


def folded(node: Node) -> Node:
    """The same value, with one rational term in a sum at most, and one coefficient in a product.

    >>> from darboux.render.printing import Printer
    >>> from darboux.tasks.language.written import tree_of
    >>> Printer(str)(folded(tree_of("10**3*x*2**(-1) + (1 + 3**2/7)*y")))
    '500*x + 16/7*y'
    """
    return _as_node(_fold(node))


def _fold(node: Node) -> Node | fmpq:
    match node:
        case Number(digits):
            return fmpq(fmpz(digits))
        case Sum(terms):
            constant, others = fmpq(0), []
            for sign, term in terms:
                if isinstance(value := _fold(term), fmpq):
                    constant += sign * value
                else:
                    others.append((sign, value))
            last = [(1, _as_node(constant))] if constant else []
            return Sum(others + last) if others else constant
        case Product(factors):
            coefficient, others = fmpq(1), []
            for exponent, factor, _ in factors:
                if isinstance(value := _fold(factor), fmpq):
                    coefficient *= value**exponent
                else:
                    others.append((exponent, value))
            return _scaled(coefficient, others) if others else coefficient
        case Power():
            base, power = _fold(node.base), _fold(node.exponent)
            if isinstance(base, fmpq) and isinstance(power, fmpq) and power.q == 1:
                return base ** int(power.p)
            return Power(_as_node(base), _as_node(power))
        case Call(function) if parts := integral_parts(node):
            return Call(function, Product([(1, folded(part), None) for part in parts]))
        case Call(function, argument):
            return Call(function, folded(argument))
    return node


def _as_node(value: Node | fmpq) -> Node:
    return _scaled(value, []) if isinstance(value, fmpq) else value


def _scaled(coefficient: fmpq, factors: list[tuple[int, Node]]) -> Node:
    above, below = abs(coefficient.p), coefficient.q
    numbers: list[tuple[int, Node]] = []
    if above != 1 or all(exponent < 0 for exponent, _ in factors):
        numbers.append((1, Number(str(above))))
    if below != 1:
        numbers.append((-1, Number(str(below))))
    parts = numbers + factors
    product = parts[0][1] if len(parts) == 1 else Product([(e, f, None) for e, f in parts])
    return Sum([(-1, product)]) if coefficient < 0 else product
