"""The Hamiltonian of a Lagrangian: the stationary value of p·v - L over the velocities v."""

from darboux.tasks.algebra.polynomials import coefficients, collect, degree, substitute, variable
from darboux.tasks.language.expansion import Quotient
from darboux.tasks.language.faults import Fault
from darboux.tasks.language.waves import WaveEvaluator


def transformed(evaluator: WaveEvaluator, lagrangian: Quotient, n: int) -> Quotient:
    """The velocities are the variables from n to 2n, and the momenta take their place.

    One square is completed after another. The result holds the inverse of the matrix of the
    kinetic energy, so its denominator vanishes at all parameters for which that is singular.
    """
    ring, arithmetic, one = evaluator.ring, evaluator.arithmetic, evaluator.one
    velocities = evaluator.coordinates[n : 2 * n]
    if max(map(sum, collect(lagrangian.numerator, velocities)), default=0) > 2:
        raise Fault("the Lagrangian is not quadratic in the velocities: give the Hamiltonian")
    pairs = {p: variable(ring, v) for p, v in zip(evaluator.spare, velocities, strict=True)}
    action = sum((variable(ring, p) * v for p, v in pairs.items()), one * 0)
    value = arithmetic.add(
        Quotient(action, one), Quotient(-lagrangian.numerator, lagrangian.denominator)
    )
    left = list(velocities)
    while left:
        above = value.numerator
        if not any(degree(above, v) == 2 for v in left):  # x' y' has a square after a shear
            other = next((v for v in left if above.derivative(left[0]).derivative(v)), None)
            if other is None:
                raise Fault(
                    "the Lagrangian is singular: its momenta do not determine the velocities of "
                    f"{', '.join(evaluator.words.coordinates[:n])}, so it has no Hamiltonian. "
                    "Solve its constraints first"
                )
            sheared = variable(ring, other) + variable(ring, left[0])
            above = substitute(above, {other: sheared}, ring)
        left.remove(v := next(v for v in left if degree(above, v) == 2))
        c, b, a = coefficients(above, v)
        top = 4 * arithmetic.times(a, c) - arithmetic.times(b, b)
        over = arithmetic.invert(Quotient(4 * arithmetic.times(a, value.denominator), one), None)
        value = evaluator.lowest(arithmetic.multiply(Quotient(top, one), over))
    return Quotient(substitute(value.numerator, pairs, ring), value.denominator)
