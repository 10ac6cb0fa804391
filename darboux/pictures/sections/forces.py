"""A real potential in the plane as a program for NumPy, with its forces."""

import cmath
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from darboux.tasks.language.numerals import decimal
from darboux.tasks.language.syntax import (
    Name,
    Node,
    Number,
    Power,
    Product,
    Sum,
    bottom_up,
    children,
)

Array: TypeAlias = NDArray[Any]
_NUDGE = 1e-60  # V(x + iε) = V(x) + iε·V'(x), with no difference to lose digits in
_NUDGES = 1j * _NUDGE * np.eye(2)[:, :, None]


class ComplexNumber(Exception):
    """The formula holds a number that is not real."""


@dataclass(frozen=True)
class _Slot:
    """A value that depends on the coordinates, by its place among those of the program."""

    place: int


_Operand: TypeAlias = _Slot | complex


class Forces:
    """H = Σ p²/(2m) + V. Positions and momenta are arrays of two rows."""

    def __init__(self, tree: Node, coordinates: Sequence[str], masses: Sequence[float]) -> None:
        self.masses = np.array(masses)[:, None]
        self._steps: list[tuple[Callable[..., Any], list[_Slot | float]]] = []
        stack: list[_Operand] = []
        for node in bottom_up(tree):
            first = len(stack) - len(children(node))
            stack[first:] = [self._compiled(node, stack[first:], coordinates)]
        if isinstance(stack[0], _Slot):
            self._result = stack[0]
        else:
            self._result = self._step(lambda x, value: 0 * x + value, _Slot(0), stack[0])

    @property
    def size(self) -> int:
        """The operations of one evaluation."""
        return len(self._steps)

    def potential(self, q: Array) -> Array:
        """V, which is NaN where a root is not real."""
        values = [q[0], q[1]]
        for function, operands in self._steps:
            values.append(function(*[values[v.place] if type(v) is _Slot else v for v in operands]))
        return np.asarray(values[self._result.place])

    def force(self, q: Array) -> Array:
        """-∇V, which is huge where a root is not real."""
        return np.asarray(self.potential(q[:, None] + _NUDGES).imag * (-1 / _NUDGE))

    def energy(self, q: Array, p: Array) -> Array:
        return np.asarray((p * p / self.masses).sum(axis=0) / 2 + self.potential(q))

    def _compiled(
        self, node: Node, operands: list[_Operand], coordinates: Sequence[str]
    ) -> _Operand:
        match node:
            case Number():
                return complex(float(decimal(node)))
            case Name(text):
                return _Slot(coordinates.index(text)) if text in coordinates else 1j
            case Sum(terms):
                return self._folded(np.add, np.subtract, [s for s, _ in terms], operands)
            case Product(factors):
                return self._folded(np.multiply, np.divide, [e for e, _, _ in factors], operands)
            case Power():
                base, exponent = operands
                assert isinstance(exponent, complex)
                return self._power(base, exponent.real)
        raise AssertionError("a potential calls no function")

    def _folded(
        self, forward: np.ufunc, backward: np.ufunc, signs: list[int], operands: list[_Operand]
    ) -> _Operand:
        """A sum or a product, with its numbers taken together."""
        number, moving = complex(forward.identity), []
        for sign, operand in zip(signs, operands, strict=True):
            if isinstance(operand, _Slot):
                moving.append((sign, operand))
            else:
                number = complex((forward if sign > 0 else backward)(number, operand))
        if forward is np.multiply and number == 0:
            return number
        moving.sort(key=lambda pair: -pair[0])
        total: _Operand = number
        if moving and number == forward.identity and moving[0][0] > 0:
            total = moving.pop(0)[1]
        for sign, operand in moving:
            total = self._step(forward if sign > 0 else backward, total, operand)
        return total

    def _power(self, base: _Operand, exponent: float) -> _Operand:
        if not isinstance(base, _Slot):
            return complex(base.real, base.imag + 0.0) ** exponent  # -0.0 is beyond the cut
        if exponent < 0:
            return self._step(np.reciprocal, self._power(base, -exponent))
        if exponent % 1 == 0.5:
            return self._power(self._step(np.sqrt, base), 2 * exponent)
        if exponent % 1:
            return self._step(np.power, base, complex(exponent))
        if exponent < 2:
            return base if exponent else 1 + 0j
        half = self._power(base, exponent // 2)
        square = self._step(np.multiply, half, half)
        return self._step(np.multiply, square, base) if exponent % 2 else square

    def _step(self, function: Callable[..., Any], *operands: _Operand) -> _Slot:
        numbers = (v for v in operands if isinstance(v, complex))
        if not all(cmath.isclose(v, v.real, rel_tol=1e-13) for v in numbers):
            raise ComplexNumber
        self._steps.append((function, [v if isinstance(v, _Slot) else v.real for v in operands]))
        return _Slot(len(self._steps) + 1)
