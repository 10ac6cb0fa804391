"""A real potential in the plane as an expression of heyoka, which differentiates and compiles it.

The expression is built from the syntax tree by arithmetic. No text reaches the compiler.
"""

import cmath
import functools
import math
from collections.abc import Sequence
from typing import Any, TypeAlias

import heyoka
import numpy as np
from numpy.typing import NDArray

from darboux.tasks.language.numerals import decimal
from darboux.tasks.language.syntax import Name, Node, Number, Power, Product, Sum, fold

Array: TypeAlias = NDArray[Any]
Expression: TypeAlias = Any  # of heyoka, which has no types
_Operand: TypeAlias = Expression | complex

X, Y = heyoka.make_vars("x", "y")
# Compiling takes a tenth of a second, which is worth neither threads nor a file in the user's home.
heyoka.set_nthreads(1)
heyoka.llvm_state.set_diskcache_enabled(False)
heyoka.set_logger_level_error()  # it would warn of every orbit that meets a pole


class ComplexNumber(Exception):
    """The formula holds a number that is not real."""


class Forces:
    """H = Σ p²/(2m) + V. Positions and momenta are arrays of two rows."""

    def __init__(self, tree: Node, coordinates: Sequence[str], masses: Sequence[float]) -> None:
        self.masses = np.array(masses)[:, None]
        self.size = 0  # the operations in V
        self._names = dict(zip(coordinates, (X, Y), strict=False))
        self.expression: Expression = _real(fold(tree, self._combined))  # V, in X and Y

    def potential(self, q: Array) -> Array:
        """V, which is NaN where a root is not real."""
        points = np.ascontiguousarray(q.reshape(2, -1), float)
        return np.asarray(self._compiled(points)).reshape(q.shape[1:])

    def energy(self, q: Array, p: Array) -> Array:
        return np.asarray((p * p / self.masses).sum(axis=0) / 2 + self.potential(q))

    @functools.cached_property
    def _compiled(self) -> Any:
        return heyoka.cfunc([self.expression], [X, Y], compact_mode=True, opt_level=0)

    def _combined(self, node: Node, operands: list[_Operand]) -> _Operand:
        match node:
            case Number():
                return complex(float(decimal(node)))
            case Name(text):
                return self._names.get(text, 1j)
            case Sum(terms):
                signed = [v if s > 0 else -v for (s, _), v in zip(terms, operands, strict=True)]
                numbers, others = self._apart(signed)
                return heyoka.sum([_real(sum(numbers, 0j)), *others]) if others else sum(numbers)
            case Product(factors):
                powers = [_power(v, e) for (e, _, _), v in zip(factors, operands, strict=True)]
                numbers, others = self._apart(powers)
                number = math.prod(numbers)
                return math.prod(others, start=_real(number)) if others and number else number
            case Power():
                base, exponent = operands[0], complex(operands[1]).real
                if not isinstance(base, complex) and exponent not in (0, 1):
                    self.size += max(1, int(math.log2(abs(exponent))))  # by repeated squaring
                return _power(base, exponent)
        raise AssertionError("a potential calls no function")

    def _apart(self, operands: list[_Operand]) -> tuple[list[complex], list[Expression]]:
        """The numbers, which may be complex as long as together they are real, and the others."""
        numbers = [v for v in operands if isinstance(v, complex)]
        others = [v for v in operands if not isinstance(v, complex)]
        self.size += len(others) - (not numbers) if others else 0
        return numbers, others


def _power(base: _Operand, exponent: float) -> _Operand:
    if isinstance(base, complex):
        return complex(base.real, base.imag + 0.0) ** exponent  # -0.0 is beyond the cut
    if exponent % 1 or exponent < 0:
        return base**exponent
    if exponent < 2:
        return base if exponent else 1 + 0j
    # heyoka's series of any other power divides by the base, and orbits start on an axis.
    square = _power(base, exponent // 2) ** 2
    return square * base if exponent % 2 else square


def _real(value: _Operand) -> Expression:
    if not isinstance(value, complex):
        return value
    if not cmath.isclose(value, value.real, rel_tol=1e-13):
        raise ComplexNumber
    return heyoka.expression(value.real)
