"""A syntax tree in Python syntax, with its terms and factors in the order of the user's text."""

from collections.abc import Collection
from enum import IntEnum
from typing import NamedTuple

from flint import fmpq

from darboux.tasks.language.elementary import RECIPROCALS
from darboux.tasks.language.evaluation import Evaluator
from darboux.tasks.language.faults import Fault
from darboux.tasks.language.numerals import decimal
from darboux.tasks.language.syntax import Name, Node, Number, Power, Product, Sum, fold


class _Binding(IntEnum):
    SUM, QUOTIENT, PRODUCT, POWER, ATOM = range(5)


class _Text(NamedTuple):
    body: str
    binding: _Binding
    sign: int = 1

    def within(self, least: _Binding) -> str:
        """The body, in brackets if it binds less than that."""
        return self.body if self.binding >= least else f"({self.body})"

    @property
    def atom(self) -> str:
        return self.within(_Binding.ATOM) if self.sign > 0 else f"({self.whole})"

    @property
    def whole(self) -> str:
        return self.body if self.sign > 0 else f"-{self.within(_Binding.QUOTIENT)}"


_DIVISION = "the formula divides by a momentum: cancel it first"
_ZERO, _ONE = _Text("0", _Binding.ATOM), _Text("1", _Binding.ATOM)


def as_typed(tree: Node, evaluator: Evaluator, zeros: Collection[str]) -> str:
    """The tree that this evaluator has computed, without the terms that vanish with `zeros`."""
    return fold(tree, lambda node, operands: _written(node, operands, evaluator, zeros)).whole


def _written(
    node: Node, operands: list[_Text], evaluator: Evaluator, zeros: Collection[str]
) -> _Text:
    def factors_of(name: Name) -> list[_Text]:
        parts = evaluator.words.meaning(name)
        return [_ZERO if part in zeros else _Text(part, _Binding.ATOM) for part in parts]

    match node:
        case Number():
            value = decimal(node, evaluator.letters)
            return _Text(str(value), _Binding.ATOM if value.q == 1 else _Binding.QUOTIENT)
        case Name():
            return _product([(1, factor) for factor in factors_of(node)])
        case Sum(terms):
            signed = zip(terms, operands, strict=True)
            return _sum([t._replace(sign=t.sign * s) for (s, _), t in signed if t.body != "0"])
        case Product(factors):
            return _product([(e, f) for (e, _, _), f in zip(factors, operands, strict=True)])
        case Power(base):
            *others, last = factors_of(base) if isinstance(base, Name) else operands[:1]
            raised = _power(last, evaluator.exponents.get(id(node), operands[1]))  # xy² is x·y²
            return _product([(1, factor) for factor in (*others, raised)])
    call = _Text(
        f"{RECIPROCALS.get(node.function, node.function)}({operands[0].whole})", _Binding.ATOM
    )
    return _product([(-1, call)]) if node.function in RECIPROCALS else call


def _sum(terms: list[_Text]) -> _Text:
    if len(terms) < 2:
        return terms[0] if terms else _ZERO
    first, *others = (term.whole for term in terms)
    rest = (f" - {text[1:]}" if text[0] == "-" else f" + {text}" for text in others)
    return _Text(first + "".join(rest), _Binding.SUM)


def _product(factors: list[tuple[int, _Text]]) -> _Text:
    if any(factor.body == "0" for e, factor in factors if e < 0):
        raise Fault(_DIVISION)
    if any(factor.body == "0" for _, factor in factors):
        return _ZERO
    sign = (-1) ** sum(factor.sign < 0 for _, factor in factors)
    factors = [(e, factor) for e, factor in factors if factor.body != "1"]
    if not factors or factors[0][0] < 0:
        factors.insert(0, (1, _ONE))
    if len(factors) == 1:
        return factors[0][1]._replace(sign=sign)
    parts = [
        f"*{factor.within(_Binding.QUOTIENT)}" if e > 0 else f"/{factor.within(_Binding.POWER)}"
        for e, factor in factors
    ]
    return _Text("".join(parts)[1:], _Binding.PRODUCT, sign)


def _power(base: _Text, exponent: fmpq | _Text) -> _Text:
    if isinstance(exponent, _Text):
        return _Text(f"{base.atom}**{exponent.atom}", _Binding.POWER)
    if exponent == 0:
        return _ONE
    if exponent < 0 and base.body == "0":
        raise Fault(_DIVISION)
    if exponent == 1 or base.body == "0":
        return base
    if exponent == fmpq(1, 2):
        return _Text("I" if base.whole == "-1" else f"sqrt({base.whole})", _Binding.ATOM)
    above = str(exponent) if exponent.q == 1 and exponent > 0 else f"({exponent})"
    return _Text(f"{base.atom}**{above}", _Binding.POWER)
