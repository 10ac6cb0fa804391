"""A real potential in the plane and its equations of motion, as functions of NumPy's arrays."""

from collections.abc import Callable, Sequence
from typing import Any, TypeAlias

import numpy as np
import sympy
from numpy.typing import NDArray

from darboux.tasks.errors import InputError

Array: TypeAlias = NDArray[Any]
# SymPy compiles formulas in these two symbols alone, so no name of the user's enters a program.
COORDINATES = sympy.symbols("x y", real=True)
_MOST_OPERATIONS = 500  # with more, too few steps fit into the time of a picture


class Forces:
    """H = Σ p²/(2m) + V. A state is an array with the rows x, y, px and py."""

    def __init__(self, potential: Any, masses: Sequence[float]) -> None:
        """`potential` is a SymPy expression in the `COORDINATES`."""
        if min(masses) <= 0:
            raise InputError("a Poincaré section needs positive masses")
        if potential.has(sympy.I) or any(p.is_real is False for p in _numbers_in(potential)):
            potential = _in_real_terms(potential)
        self.size = sympy.count_ops(potential)
        if self.size > _MOST_OPERATIONS:
            raise InputError(
                f"the potential has more than {_MOST_OPERATIONS} operations, too many for a section"
            )
        self.masses = np.array(masses)[:, None]
        self.is_polynomial = bool(potential.is_polynomial(*COORDINATES))
        self._potential = _compiled(potential)
        self._force = _compiled(sympy.Tuple(*(-potential.diff(q) for q in COORDINATES)))

    def potential(self, q: Array) -> Array:
        """V, which is NaN where a root is not real."""
        return np.full(q[0].shape, self._potential(q[0], q[1]), float)

    def kinetic(self, state: Array) -> Array:
        return np.asarray((state[2:] ** 2 / self.masses).sum(axis=0) / 2)

    def flow(self, state: Array) -> Array:
        """The derivative of the state by the time."""
        rates = np.empty_like(state)
        rates[:2] = state[2:] / self.masses
        rates[2], rates[3] = self._force(state[0], state[1])
        return rates


def _numbers_in(formula: Any) -> list[Any]:
    return [part for part in formula.atoms(sympy.Pow) if part.is_number]


def _in_real_terms(potential: Any) -> Any:
    """A rational function that is real though its formula is not, as (x + iy)³ + (x - iy)³."""
    above, below = potential.as_numer_denom()
    real, imaginary = sympy.expand(above * below.conjugate()).as_real_imag()
    if sympy.expand(imaginary) != 0:
        raise InputError("a Poincaré section needs a real potential, and this one is complex")
    return sympy.cancel(real / sympy.expand(below * below.conjugate()))


def _compiled(formula: Any) -> Callable[[Array, Array], Any]:
    rounded = sympy.nfloat(formula)
    if any(abs(number) > np.finfo(float).max for number in rounded.atoms(sympy.Float)):
        raise InputError("a coefficient is beyond the range of floating point")
    function: Callable[[Array, Array], Any] = sympy.lambdify(COORDINATES, rounded, [np], cse=True)
    return function
