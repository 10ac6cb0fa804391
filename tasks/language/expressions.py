"""The boundary with SymPy. Neither direction goes through `sympify`, which calls `eval`."""

from collections.abc import Collection, Iterable, Mapping
from typing import Any

import sympy
from flint import fmpz

from darboux.tasks.language import limits, written
from darboux.tasks.language.faults import Fault
from darboux.tasks.language.names import not_elementary, unknown_function
from darboux.tasks.language.numerals import decimal
from darboux.tasks.language.syntax import Call, Name, Node, Number, Power, Product, Sum, fold

_MOST_DIGITS = 10  # of a float that is taken for the decimal that it prints as


def tree_of(expression: Any, functions: Collection[str] = ()) -> Node:
    """The syntax tree of a SymPy expression, within the limits of a typed formula. It may call the
    `functions`."""
    if isinstance(expression, sympy.Poly):
        if expression.length() * len(expression.gens) > limits.PARTS // 10:
            raise _too_large()
        expression = expression.as_expr()
    if not isinstance(expression, sympy.Expr):
        kind = type(expression).__name__
        raise Fault(f"a potential is text or a SymPy expression, not an object of type {kind}")
    _check_size(expression)
    return _tree(expression, functions)


def _check_size(expression: Any) -> None:
    """SymPy shares equal parts, so an expression that is small in memory may be a vast tree."""
    waiting, count = [(expression, 0)], 0
    while waiting:
        part, depth = waiting.pop()
        bits = int(part.p).bit_length() + int(part.q).bit_length() if part.is_Rational else 0
        count += 1 + bits // 64
        if depth > 2 * limits.NESTING:  # a bracket holds a sum of products
            raise Fault(f"the nesting is deeper than the limit of {limits.NESTING}")
        if count > limits.PARTS:
            raise _too_large()
        waiting += [(argument, depth + 1) for argument in part.args]


def _too_large() -> Fault:
    return Fault(f"the expression is above the limit of {limits.PARTS:,} parts")


def _tree(expression: Any, functions: Collection[str]) -> Node:
    if expression.is_Rational:
        return _fraction(int(expression.p), int(expression.q))
    if expression.is_Float:
        return _decimal(expression)
    if expression is sympy.I:
        return Name("I")
    if expression.is_Symbol or isinstance(expression, sympy.Indexed):
        return _name(expression)
    if expression.is_Add or expression.is_Mul or expression.is_Pow:
        parts = [_tree(part, functions) for part in expression.args]
        if expression.is_Pow:
            return Power(parts[0], parts[1])
        if expression.is_Add:
            return Sum([(1, part) for part in parts])
        return Product([(1, part, None) for part in parts])
    if expression in (sympy.zoo, sympy.nan):
        raise Fault("zero denominator: the expression is infinite or undefined")
    if expression.is_Function:
        if (name := str(expression.func)) in functions and len(expression.args) == 1:
            return Call(name, _tree(expression.args[0], functions))
        raise (not_elementary if functions else unknown_function)(name, None)
    shown = expression if expression.is_Atom else type(expression).__name__
    raise Fault(f"{shown} is not allowed: a coefficient is a parameter or made of radicals")


def _fraction(above: int, below: int) -> Node:
    value: Node = Number(str(fmpz(abs(above))))
    if below != 1:
        value = Product([(1, value, None), (-1, Number(str(fmpz(below))), None)])
    return Sum([(-1, value)]) if above < 0 else value


def _decimal(number: Any) -> Node:
    mantissa, _, exponent = str(number).partition("e")
    if len(mantissa.replace(".", "").strip("-0")) > _MOST_DIGITS:
        raise Fault(
            f"the float {number} looks rounded, and a rounded coefficient is another "
            "potential: write sympy.Rational(16, 3) for 16/3, or give the formula as text"
        )
    value = Number(f"{mantissa.lstrip('-')}^{exponent or 0}")
    return Sum([(-1 if mantissa.startswith("-") else 1, value)])


def symbols_of(expressions: Iterable[Any]) -> dict[str, Any]:
    """A caller's own symbols by their names in formulas, so that results keep their assumptions."""
    atoms = (
        a
        for e in expressions
        if isinstance(e, sympy.Basic)
        for a in e.atoms(sympy.Symbol, sympy.Indexed)
    )
    return {_name(atom).word: atom for atom in atoms}


def _name(symbol: Any) -> Name:
    return Name(str(symbol.name).lstrip("\\"), literal=True)


def expression_of(text: str, symbols: Mapping[str, Any] | None = None) -> Any:
    """A formula that Darboux wrote. Every name but `I` is a plain symbol."""
    return _expression(written.tree_of(text), symbols or {})


def _expression(tree: Node, symbols: Mapping[str, Any]) -> Any:
    return fold(tree, lambda node, parts: _combine(node, parts, symbols))


def _combine(node: Node, operands: list[Any], symbols: Mapping[str, Any]) -> Any:
    match node:
        case Number():
            value = decimal(node)
            return sympy.Rational(int(value.p), int(value.q))
        case Name(text):
            return symbols.get(text) or (sympy.I if text == "I" else sympy.Symbol(text))
        case Sum(terms):
            return sympy.Add(*(s * t for (s, _), t in zip(terms, operands, strict=True)))
        case Product(factors):
            return sympy.Mul(*(f**e for (e, _, _), f in zip(factors, operands, strict=True)))
        case Power():
            return sympy.Pow(*operands)
        case Call() if parts := written.integral_parts(node):
            return sympy.Integral(*(_expression(part, symbols) for part in parts))
        case Call(function):
            return getattr(sympy, function)(*operands)
