"""Two routes to the Galois group of y″ = r·y that owe nothing to Kovacic's algorithm."""

import cmath
import itertools
from fractions import Fraction

from flint import acb, acb_mat, acb_poly, arb, ctx, fmpz_poly

SCHWARZ = {
    group: [tuple(map(Fraction, row.split())) for row in rows.split(",")]
    for group, rows in {
        "tetrahedral": "1/2 1/3 1/3, 2/3 1/3 1/3",
        "octahedral": "1/2 1/3 1/4, 2/3 1/4 1/4",
        "icosahedral": """1/2 1/3 1/5, 2/5 1/3 1/3, 2/3 1/5 1/5, 1/2 2/5 1/5, 3/5 1/3 1/5,
            2/5 2/5 2/5, 2/3 1/3 1/5, 4/5 1/5 1/5, 1/2 2/5 1/3, 3/5 2/5 1/3""",
    }.items()
}
_HALF = Fraction(1, 2)
_TERMS = 60  # of a Taylor series, at half the radius on which it is bounded


def kimura(*differences):
    """Kovacic's case for three regular points with these differences of exponents, or None."""
    signed = [
        [s * e for s, e in zip(signs, differences, strict=True)]
        for signs in itertools.product((1, -1), repeat=3)
    ]
    if any(sum(each) % 2 == 1 for each in signed):
        return 1
    if sum(e % 1 == _HALF for e in differences) >= 2:
        return 2
    for row in itertools.chain(*SCHWARZ.values()):
        for each in itertools.chain(*map(itertools.permutations, signed)):
            shifts = [e - entry for e, entry in zip(each, row, strict=True)]
            if all(n % 1 == 0 for n in shifts) and (_HALF in row or sum(shifts) % 2 == 0):
                return 3
    return None


def is_dense(r):
    """Whether the monodromy proves that the group is SL₂. The coefficients must be rational.

    In a triangular or dihedral group any two squares commute up to a unipotent matrix, so their
    commutator has the trace 2. In the three other proper groups, each trace is 2·cos(π·k/60).
    """
    with ctx.workprec(200):
        loops = monodromy(r)
        pairs = list(itertools.combinations(loops, 2))
        words = [*loops, *(g * h for g, h in pairs), *(g * _inverse(h) for g, h in pairs)]
        finite = [2 * (arb(k) / 60).cos_pi() for k in range(61)]
        squares = itertools.combinations([g * g for g in words], 2)
        return any(not any(g.trace().overlaps(acb(c)) for c in finite) for g in words) and any(
            not (g * h * _inverse(g) * _inverse(h)).trace().contains(2) for g, h in squares
        )


def _inverse(g):
    return acb_mat([[g[1, 1], -g[0, 1]], [-g[1, 0], g[0, 0]]])


def monodromy(r):
    """Balls that hold the matrices of one loop around each finite pole, from one base point."""
    above, below = (
        fmpz_poly([p[k, 0] for k in range(p.degrees()[0] + 1)]) for p in (r.above, r.below)
    )
    poles = below.complex_roots()
    places = [complex(pole) for pole, _ in poles]
    base, loops = 0.37 + 0.83j, []

    def along(corners):
        matrix, here = acb_mat([[1, 0], [0, 1]]), corners[0]
        for goal in corners[1:]:
            while here != goal:
                radius = min(abs(here - place) for place in places) / 2
                gap = goal - here
                there = goal if abs(gap) < 0.49 * radius else here + 0.49 * radius * gap / abs(gap)
                matrix = _step(above, below, poles, acb(here), acb(there), arb(radius)) * matrix
                here = there
        return matrix

    for place in places:
        room = min(abs(place - other) for other in [base, *places] if other != place) / 2
        arm = room * (base - place) / abs(base - place)
        square = [place + arm * cmath.exp(0.5j * cmath.pi * k) for k in range(4)]
        approach = along([base, square[0]])
        loops.append(_inverse(approach) * along([*square, square[0]]) * approach)
    return loops


def _step(above, below, poles, here, there, radius):
    """The matrix that carries (y, y′) from here to there, at most half the radius away.

    If |r| ≤ m² on the disc, both solutions are at most (1 + radius)·cosh(m·radius) there, by
    comparison with y″ = m²·y. Cauchy's estimate then bounds the tails of their series.
    """
    top, bottom = (acb_poly(p)(acb_poly([here, 1])).coeffs() for p in (above, below))
    least = arb(abs(below.leading_coefficient()))
    for pole, multiplicity in poles:
        assert abs(here - pole) > radius
        least *= (abs(here - pole) - radius) ** multiplicity
    most = sum(abs(c).upper() * radius**k for k, c in enumerate(top)) / least
    step = there - here
    assert 2 * abs(step) < radius
    tail = (1 + radius) * (most.sqrt() * radius).cosh() * arb(2) ** (1 - _TERMS)
    errors = [arb(0, e.upper()) for e in (tail, tail * 2 * (_TERMS + 1) / radius)]
    columns = []
    for y in ([acb(1), acb(0)], [acb(0), acb(1)]):
        second = []  # the series of y″
        for n in range(_TERMS - 2):
            total = sum(c * y[n - k] for k, c in enumerate(top[: n + 1]))
            total -= sum(c * second[n - k] for k, c in enumerate(bottom[1 : n + 1], 1))
            second.append(total / bottom[0])
            y.append(second[n] / ((n + 1) * (n + 2)))
        series = acb_poly(y)
        values = series(step), series.derivative()(step)
        columns.append([v + acb(e, e) for v, e in zip(values, errors, strict=True)])
    return acb_mat(columns).transpose()
