"""The projector onto the eigenvalues of a matrix outside a circle, along those inside, in balls.

It needs no eigenvector, so multiple eigenvalues and Jordan blocks do no harm.
"""

import cmath

from flint import acb_mat, arb

from darboux.tasks.galois.monodromy.holonomy import norm, unit_columns
from darboux.tasks.galois.monodromy.transport import disc

_LEAST_GAP = 1.5  # between the moduli inside and outside; a narrower one would widen the balls


def expanding_projector(matrix: acb_mat) -> acb_mat | None:
    """The circle lies in the widest gap of the moduli, and the result is None if there is none.

    It raises ZeroDivisionError if the balls are too wide.

    >>> expanding_projector(acb_mat([[3, 2], [0, 1]])).contains(acb_mat([[1, 1], [0, 0]]))
    True
    """
    # The moduli of a symplectic matrix come in reciprocal pairs, and the small ones are inexact.
    size, eigenvalues = matrix.nrows(), matrix.eig(algorithm="approx")
    moduli = sorted((max(abs(value).mid(), arb(0.5)) for value in eigenvalues), reverse=True)
    rank = max(range(1, size // 2 + 1), key=lambda j: (moduli[j - 1] / moduli[j]).mid())
    if not moduli[rank - 1] > _LEAST_GAP * moduli[rank]:
        return None
    radius = (moduli[rank - 1] * moduli[rank]).sqrt().mid()
    guess = _projector(matrix.mid() / radius, is_guess=True)
    # Balls hardly grow in a basis that nearly splits the matrix: mix the columns of each projector.
    mixture = acb_mat(
        [[cmath.exp(1j * (i + 1) * (j + 1)) for j in range(size)] for i in range(size)]
    )
    first = mixture * unit_columns(size, rank) * unit_columns(rank, size)
    basis = (guess * first + (unit_columns(size, size) - guess) * (mixture - first)).mid()
    inverse = basis.inv()
    return basis * _projector(inverse * matrix * basis / radius, is_guess=False) * inverse


def _projector(matrix: acb_mat, is_guess: bool) -> acb_mat:
    """It is (1 + sign S)/2, at every stage of Newton's iteration for S² = 1.

    Cayley's map takes the outside of the unit circle to the right half-plane, which is kept.
    """
    size = matrix.nrows()
    one = unit_columns(size, size)
    sign = one - (matrix + one).inv() * 2
    defect = norm(sign * sign - one)
    for _ in range(12):
        better = (sign + sign.inv()) / 2
        better = better.mid() if is_guess else better
        if not (smaller := norm(better * better - one)) < defect / 2 and defect < 0.01:
            break
        sign, defect = better, smaller
    if not defect < 0.5:
        raise ZeroDivisionError("an eigenvalue may lie on the circle")
    # sign S = S·(S²)^(-1/2), and (1 - δ)^(-1/2) - 1 < δ for δ < 1/2.
    error = norm(sign) * defect
    return (one + sign + acb_mat(size, size, [disc(error)] * size**2)) / 2
