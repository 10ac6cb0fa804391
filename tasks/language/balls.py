"""Stored formulas evaluated in ball arithmetic, at numbers or at power series."""

from collections.abc import Callable, Iterable, Mapping
from typing import Any

from flint import acb, acb_series, fmpz

from darboux.tasks.language.syntax import Call, Name, Node, Number, Power, Product, Sum, fold
from darboux.tasks.language.written import root_index, tree_of


def value_of(formula: str, values: Mapping[str, Any]) -> Any:
    """The value of a formula. I is the imaginary unit, unless it is among the names given."""
    return fold(tree_of(formula), lambda node, operands: _combine(node, operands, values))


def _combine(node: Node, operands: list[Any], values: Mapping[str, Any]) -> Any:
    match node:
        case Number(digits):
            return acb(fmpz(digits))
        case Name(text):
            return acb(0, 1) if text == "I" and text not in values else values[text]
        case Sum(terms):
            return sum(
                (sign * term for (sign, _), term in zip(terms, operands, strict=True)), acb(0)
            )
        case Product(factors):
            total = acb(1)
            for (exponent, _, _), factor in zip(factors, operands, strict=True):
                total = total * factor if exponent > 0 else total / factor
            return total
        case Call(function):
            return getattr(operands[0], function)()
        case Power(_, exponent):
            base = operands[0]
            if (index := root_index(exponent)) is None:
                return base ** int(operands[1].unique_fmpz())
            if isinstance(base, acb_series):
                return (base.log() * index[0] / index[1]).exp()
            on_the_cut = acb(base.real) if base.imag.contains(0) else base
            return on_the_cut.root(index[1]) ** index[0]


def is_zero(value: acb, size: Any) -> bool:
    """Whether a ball holds 0 and is far smaller than the terms that it is the sum of."""
    return bool(value.contains(0) and value.rad() <= abs(acb(size)).upper() * 2.0**-80)


def coefficient(value: Any, n: int) -> acb:
    """The n-th coefficient of a power series, or of a number as a constant series."""
    row = value.coeffs() if isinstance(value, acb_series) else [value]
    found: acb = row[n] if n < len(row) else acb(0)
    return found


def gradient(
    function: Callable[[Mapping[str, Any]], Any], point: Mapping[str, Any], names: Iterable[str]
) -> list[acb]:
    """The derivatives of a function by some of the names of a point."""
    moved = ({**point, name: acb_series([point[name], 1], prec=2)} for name in names)
    return [coefficient(function(at), 1) for at in moved]
