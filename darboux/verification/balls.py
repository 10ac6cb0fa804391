"""Stored formulas evaluated in ball arithmetic, at numbers or at power series."""

from collections.abc import Mapping
from typing import Any

from flint import acb, fmpz

from darboux.exports.printing import root_index, tree_of
from darboux.language.syntax import Name, Node, Number, Power, Product, Sum, bottom_up, children


def value_of(formula: str, values: Mapping[str, Any]) -> Any:
    stack: list[Any] = []
    for node in bottom_up(tree_of(formula)):
        first = len(stack) - len(children(node))
        stack[first:] = [_combine(node, stack[first:], values)]
    return stack[0]


def _combine(node: Node, operands: list[Any], values: Mapping[str, Any]) -> Any:
    match node:
        case Number(digits):
            return acb(fmpz(digits))
        case Name(text):
            return acb(0, 1) if text == "I" else values[text]
        case Sum(terms):
            return sum(
                (sign * term for (sign, _), term in zip(terms, operands, strict=True)), acb(0)
            )
        case Product(factors):
            total = acb(1)
            for (exponent, _, _), factor in zip(factors, operands, strict=True):
                total = total * factor if exponent > 0 else total / factor
            return total
        case Power(_, exponent):
            base = operands[0]
            if (index := root_index(exponent)) is None:
                return base ** int(operands[1].unique_fmpz())
            on_the_cut = acb(base.real) if base.imag.contains(0) else base
            return on_the_cut.root(index[1]) ** index[0]


def is_zero(value: acb, size: Any) -> bool:
    """Whether a ball holds 0 and is far smaller than the terms that it is the sum of."""
    return bool(value.contains(0) and value.rad() <= abs(acb(size)).upper() * 2.0**-80)
