"""Stored formulas evaluated in ball arithmetic, at numbers or at power series."""

import functools
from collections.abc import Callable, Iterable, Mapping
from typing import Any

from flint import acb, acb_series, fmpz

from darboux.tasks.language.syntax import Call, Name, Node, Number, Power, Product, Sum, fold
from darboux.tasks.language.written import root_index, tree_of

# FLINT's series have no hyperbolic functions, so these are in terms of the exponential.
_HYPERBOLIC: dict[str, Callable[[Any], Any]] = {
    "sinh": lambda e: (e - 1 / e) / 2,
    "cosh": lambda e: (e + 1 / e) / 2,
    "tanh": lambda e: (e * e - 1) / (e * e + 1),
}


def value_of(formula: str, values: Mapping[str, Any]) -> Any:
    """The value of a formula. I is the imaginary unit, unless it is among the names given.

    Branches are principal. Integral(f, x) is the antiderivative that is 1 at the given point.
    """
    found: list[Any] = []
    for node, places in _steps(formula):
        found.append(_combine(node, [found[j] for j in places], values))
    return found[-1]


@functools.lru_cache(maxsize=64)
def _steps(formula: str) -> list[tuple[Node, list[int]]]:
    """Each distinct part of a formula once, with the places of its operands in this list."""
    steps: list[tuple[Node, list[int]]] = []
    places: dict[object, int] = {}

    def place(node: Node, operands: list[int]) -> int:
        if isinstance(node, Call) and node.function == "Integral":
            operands = steps[operands[0]][1]  # the integrand and the variable
        key = (type(node), _operation(node), *operands)
        if key not in places:
            places[key] = len(steps)
            steps.append((node, operands))
        return places[key]

    fold(tree_of(formula), place)
    return steps


def _operation(node: Node) -> object:
    """What tells a node from others of its type with the same operands."""
    match node:
        case Number(text) | Name(text) | Call(text):
            return text
        case Sum(parts) | Product(parts):
            return tuple(part[0] for part in parts)
    return None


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
        case Call("Integral"):
            integrand, x = operands
            is_series = isinstance(x, acb_series)
            return (integrand * x.derivative()).integral() + 1 if is_series else acb(1)
        case Call(function) if function in _HYPERBOLIC:
            return _HYPERBOLIC[function](operands[0].exp())
        case Call(function):
            return getattr(operands[0], function)()
        case Power(_, exponent):
            return _power(operands[0], operands[1], root_index(exponent))


def _power(base: Any, exponent: Any, fraction: tuple[int, int] | None) -> Any:
    is_exact = isinstance(exponent, acb) and exponent.is_exact()
    if is_exact and (whole := exponent.unique_fmpz()) is not None:
        return base ** int(whole)
    # A real base may have a rounding error in its imaginary part, on both sides of the cut.
    if isinstance(base, acb_series):
        base = acb_series([_on_the_cut(coefficient(base, 0)), *base.coeffs()[1:]], prec=base.prec)
    elif fraction:
        return _on_the_cut(base).root(fraction[1]) ** fraction[0]
    else:
        base = _on_the_cut(base)
    return (base.log() * exponent).exp()


def _on_the_cut(number: acb) -> acb:
    return acb(number.real) if number.real < 0 and number.imag.contains(0) else number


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
