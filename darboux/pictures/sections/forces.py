"""A real Hamiltonian with two degrees of freedom and its flow, as functions of NumPy's arrays."""

import math
from collections.abc import Callable
from typing import Any, TypeAlias

import numpy as np
import sympy
from numpy.typing import NDArray

from darboux.tasks.errors import InputError

Array: TypeAlias = NDArray[Any]
# SymPy compiles formulas in these four symbols alone, so no name of the user's enters a program.
COORDINATES = sympy.symbols("x y", real=True)
MOMENTA = sympy.symbols("px py", real=True)
_MOST_OPERATIONS = 500  # with more, too few steps fit into the time of a picture
_MOST_TURNS = 12  # of an angle, after which H must repeat
_SAMPLES = np.array([[0.83, 1.31, 2.07, 0.29], [1.13, 0.41, 1.77, 2.93]])  # general points


class NotPositive(InputError):
    """The kinetic energy has no minimum, so no energy confines the motion."""


class Forces:
    """H = (p - b)·G(p - b)/2 + V, where b, G and V depend on the coordinates.

    A state is an array with the rows x, y, px and py. V is the least energy at a place, so in a
    rotating frame it includes the centrifugal term. b is the momentum of a particle at rest.
    """

    @np.errstate(all="ignore")
    def __init__(self, energy: Any) -> None:
        """`energy` is a SymPy expression in the `COORDINATES` and the `MOMENTA`."""
        energy = sum(map(_in_real_terms, energy.as_independent(*MOMENTA, as_Add=True)))
        self.size = sympy.count_ops(energy)
        if self.size > _MOST_OPERATIONS:
            raise InputError(
                f"the formula has more than {_MOST_OPERATIONS} operations, too many for a section"
            )
        velocities, at_zero = [energy.diff(p) for p in MOMENTA], dict.fromkeys(MOMENTA, 0)
        metric = [v.diff(p) for v in velocities for p in MOMENTA]
        if any(entry.has(*MOMENTA) for entry in metric):
            raise InputError(
                "a Poincaré section needs a Hamiltonian that is quadratic in the momenta"
            )
        linear = [v.subs(at_zero) for v in velocities]
        self.is_reversible = linear == [0, 0]  # whether -p runs an orbit backwards
        self.is_polynomial = bool(energy.is_polynomial(*COORDINATES))
        self._energy, self._metric = _compiled(energy), _compiled(*metric)
        self._linear = _compiled(energy.subs(at_zero), *linear)
        self._flow = _compiled(*velocities, *(-energy.diff(q) for q in COORDINATES))
        self.walls = _compiled(*_poles_of(metric))
        self._side = self._positive_side()
        is_curved = any(entry.has(*COORDINATES) for entry in metric)
        self.periods = tuple(self._period(energy, axis, is_curved) for axis in range(2))

    def _positive_side(self) -> Array:
        """The signs of the `walls` at a place where the kinetic energy is positive, as r > 0."""
        q = np.hstack([_SAMPLES * scale for scale in (1, 0.1, 10, -1)])
        if not (is_positive := self._is_positive(q)).any():
            raise NotPositive(
                "a Poincaré section needs positive masses, or a positive kinetic energy"
            )
        return np.asarray(np.sign(self.walls(q)[:, is_positive.argmax()]))

    def _is_positive(self, q: Array) -> Array:
        a, b, _, d = self._metric(q)
        return np.asarray((a > 0) & (a * d > b * b))

    def _period(self, energy: Any, axis: int, is_curved: bool) -> float:
        """That of an angle, or 0. On a curved surface, a cyclic coordinate counts as one."""
        q, waves = COORDINATES[axis], energy.atoms(sympy.sin, sympy.cos, sympy.tan)
        rates = sorted(abs(float(r)) for w in waves if (r := w.args[0].diff(q)) and r.is_number)
        if not (rates or (is_curved and not energy.has(q))):
            return 0
        state, step = np.vstack([_SAMPLES, _SAMPLES[::-1]]), np.eye(4)[:, [axis]]
        here = np.nan_to_num(self.energy(state))
        periods = (math.tau * n / r for r in (1, *rates) for n in range(1, _MOST_TURNS + 1))
        later = ((t, np.nan_to_num(self.energy(state + t * step))) for t in periods)
        return next((t for t, there in later if np.allclose(here, there, 1e-10, 0)), 0)

    def energy(self, state: Array) -> Array:
        return np.asarray(self._energy(state)[0])

    def masses(self, q: Array) -> Array:
        """The matrix G⁻¹, in the first two axes."""
        a, b, _, d = self._metric(q)
        return np.asarray(np.array([[d, -b], [-b, a]]) / (a * d - b * b))

    def momenta(self, q: Array, velocities: Array | float = 0) -> Array:
        """Those at which the coordinates change at these rates."""
        return np.asarray((self.masses(q) * (velocities - self._linear(q)[1:])).sum(axis=1))

    def potential(self, q: Array) -> Array:
        """V. It is NaN where a root is not real, and infinite beyond a pole of G."""
        rest, *linear = self._linear(q[:2])
        if not self.is_reversible:
            rest = rest + (self.momenta(q[:2]) * linear).sum(axis=0) / 2
        is_inside = (self.walls(q[:2]).T * self._side > 0).all(axis=-1).T
        return np.where(is_inside & self._is_positive(q[:2]), rest, np.inf)

    def kinetic(self, state: Array) -> Array:
        """H - V."""
        velocities = self.flow(state)[:2]
        return np.asarray(((state[2:] - self.momenta(state[:2])) * velocities).sum(axis=0) / 2)

    def flow(self, state: Array) -> Array:
        """The derivative of the state by the time."""
        return self._flow(state)

    def wrapped(self, differences: Array, axis: int) -> Array:
        """Those of an angle are taken within half a period of 0."""
        period = self.periods[axis]
        return differences - period * np.round(differences / period) if period else differences


def _poles_of(metric: list[Any]) -> list[Any]:
    """Functions that change sign where it is infinite, as r and sin θ do. At least one."""
    factors = (f for entry in metric for f in sympy.Mul.make_args(sympy.denom(entry.together())))
    return [sympy.Integer(1), *{f.as_base_exp()[0] for f in factors if f.has(*COORDINATES)}]


def _numbers_in(formula: Any) -> list[Any]:
    return [part for part in formula.atoms(sympy.Pow) if part.is_number]


def _in_real_terms(formula: Any) -> Any:
    """A function that is real though its formula is not, as (x + iy)³ + (x - iy)³."""
    if not (formula.has(sympy.I) or any(p.is_real is False for p in _numbers_in(formula))):
        return formula
    above, below = formula.as_numer_denom()
    real, imaginary = sympy.expand(above * below.conjugate()).as_real_imag()
    if sympy.expand(imaginary) != 0:
        raise InputError(
            "a Poincaré section needs a real potential or Hamiltonian, and this one is complex"
        )
    return sympy.cancel(real / sympy.expand(below * below.conjugate()))


def _compiled(*formulas: Any) -> Callable[[Array], Array]:
    """A row of values for each formula, from a state, or its coordinates if those suffice."""
    rounded = sympy.nfloat(sympy.Tuple(*formulas))
    if any(abs(number) > np.finfo(float).max for number in rounded.atoms(sympy.Float)):
        raise InputError("a coefficient is beyond the range of floating point")
    symbols = (*COORDINATES, *MOMENTA) if rounded.has(*MOMENTA) else COORDINATES
    function = sympy.lambdify(symbols, rounded, [np], cse=True)

    def values(state: Array) -> Array:
        rows = np.empty((len(formulas), *state.shape[1:]))
        for j, row in enumerate(function(*state[: len(symbols)])):
            rows[j] = row
        return rows

    return values
