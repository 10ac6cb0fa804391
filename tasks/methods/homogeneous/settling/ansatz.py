"""The first integrals of one weight, as the kernel of a sparse block-bidiagonal system.

For V = U/W the ansatz is J = Σ N_e/W^e, with N_e a form of degree n - 2e in the momenta and of
degree d + e·deg U in the coordinates. With T the derivative along free motion, {J, H} = 0 reads

    W·T(N_e) - e·T(W)·N_e = (W·∇U - U·∇W)·∂N_(e-1)/∂p,

so each level is solved with the few solutions of the levels before it.

docs/proofs/integrals.md shows that this form loses no integral.
"""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import Any, TypeAlias

from darboux.tasks.algebra.linear import Coefficients, LinearSpan, Vector

Scalar: TypeAlias = Any  # a residue, or a polynomial in parameters and algebraic numbers
Form: TypeAlias = Mapping[int, Scalar]  # a form in x and y, by the exponent of x


@dataclass(frozen=True)
class FormsOfEnergy:
    """(px² + py²)/2 + U/W; or 2·px·py + U/W, which is the same in the coordinates x ± iy."""

    arithmetic: Coefficients
    above: Form
    below: Form
    degrees: tuple[int, int]
    isotropic: bool

    def force(self, axis: int) -> Form:
        """The numerator W·∂U - U·∂W of the derivative of V, by x (axis 0) or by y (axis 1)."""
        found: dict[int, Scalar] = {}
        for i, u in self.above.items():
            for j, w in self.below.items():
                factor = (self.degrees[0] - i) - (self.degrees[1] - j) if axis else i - j
                if factor:
                    key = i + j - (1 - axis)
                    found[key] = found.get(key, 0) + u * w * factor
        return {key: self.arithmetic.reduce(value) for key, value in found.items()}


def integrals(h: FormsOfEnergy, n: int, d: int) -> list[Vector]:
    """A basis of the integrals whose leading part has the degree n in p and d in x and y.

    The keys of a vector are (e, exponent of x, exponent of px) of the terms of N_e.
    """
    forces = (h.force(0), h.force(1))
    solutions: list[Vector] = []
    for e in range((n + 1) // 2 + 1):
        columns = list(_free_columns(h, e, n - 2 * e, d + e * h.degrees[0]))
        columns += [(_pushed(h, forces, s, e - 1, n - 2 * e + 2), s) for s in solutions]
        span = LinearSpan(h.arithmetic)
        solutions = [found for image, source in columns if (found := span.add(image, source))]
    return solutions


def _free_columns(
    h: FormsOfEnergy, e: int, momenta: int, size: int
) -> Iterator[tuple[Vector, Vector]]:
    """The image of each monomial of N_e, by the exponents of x and px."""
    below, top = (h.below, h.degrees[1]) if e else ({0: h.arithmetic.one}, 0)
    along_x, along_y, speed = (0, 1, 2) if h.isotropic else (1, 0, 1)
    for a in range(momenta + 1):
        for i in range(size + 1):
            image: Vector = {}
            for j, w in below.items():
                _add(image, (i + j - 1, a + along_x), w * (speed * (i - e * j)))
                _add(image, (i + j, a + along_y), w * (speed * (size - i - e * (top - j))))
            yield image, {(e, i, a): h.arithmetic.one}


def _pushed(
    h: FormsOfEnergy, forces: tuple[Form, Form], solution: Vector, e: int, momenta: int
) -> Vector:
    image: Vector = {}
    for (level, i, a), c in solution.items():
        for force, exponent, lowered in ((forces[0], a, a - 1), (forces[1], momenta - a, a)):
            if level == e and exponent:
                for j, f in force.items():
                    _add(image, (i + j, lowered), c * f * -exponent)
    return image


def _add(vector: Vector, key: tuple[int, ...], value: Scalar) -> None:
    if total := vector.pop(key) + value if key in vector else value:
        vector[key] = total
