"""Which problems about homogeneous potentials are beyond reach, and what to do instead.

With `sized`, a function also gives the size of a search for spectra that is within reach, which
takes up to a second.
"""

from collections.abc import Collection
from fractions import Fraction

from darboux.tasks.algebra.polynomials import Poly, degree
from darboux.tasks.core import reach
from darboux.tasks.core.reach import SWEPT, Reach, roughly
from darboux.tasks.dynamics.potentials import Potential
from darboux.tasks.methods.homogeneous import sizes


def classify_sweep(k: int) -> str:
    """The command that classifies the potentials of a sweep, with no search for spectra."""
    return f"darboux classify --sweep {abs(k)}" + (" --inverse" if k < 0 else "")


def _use_classify(line: str) -> str:
    """`line` is the command to type, or is empty."""
    return f"'{line or 'darboux classify'}' needs no such search."


def of_sweep(k: int, criteria: Collection[str], sized: bool = False) -> Reach | None:
    """By the candidates of its search for spectra, which fewer criteria hardly change."""
    if k in SWEPT and not sized:
        return None
    if (size := sizes.of_sweep(k, criteria)) < reach.MOST_CANDIDATES:
        return Reach(False, candidates=size)
    advice = (
        f"Sweeps reach from degree {SWEPT[0]} to {SWEPT[-1]}. {_use_classify(classify_sweep(k))}"
    )
    return Reach(True, _too_many(size), advice, size)


def _too_many(size: float) -> str:
    return f"Its search for spectra has {roughly(size)} candidates or far more."


def of_spectra(k: int, count: int, total: Fraction, sized: bool = False) -> Reach | None:
    """By its candidates, as for a sweep, and by the partial sums that lead to them."""
    if sizes.is_surely_small(k, count, total) and not sized:
        return None
    size = sizes.sampled(k, count, total)
    if size.candidates >= reach.MOST_CANDIDATES:
        cause = _too_many(size.candidates)
    elif size.nodes >= reach.MOST_PARTIAL_SUMS:
        cause = f"Its search forms {roughly(size.nodes)} partial sums or far more, one by one."
    elif count == 2 and size.candidates >= reach.MOST_UNSIEVED:
        cause = (
            f"So small a sum leaves {roughly(size.candidates)} candidates for the first of two "
            "eigenvalues, which are tried one by one."
        )
    else:
        return Reach(False, candidates=size.candidates)
    advice = "Choose a --sum further from 0."
    if count > 3:
        advice = "Choose a lower --count: about 8 is the most for a small sum."
    if abs(k) >= 3:
        advice += f" For the integrable potentials themselves, {_use_classify(classify_sweep(k))}"
    return Reach(True, cause, advice, size.candidates)


def of_conditions(potential: Potential, classify_line: str = "") -> Reach | None:
    """A family costs as much as one member, and with a parameter for each point as much as a sweep.

    The cost of Gröbner bases cannot be foreseen, so a family of which nothing is said may still be
    too hard.
    """
    if too_large := of_check(potential):
        return too_large
    sign, moving = (1 if potential.k > 0 else -1), max(_freedom(potential) - 1, 0)
    if sign * moving in SWEPT or sign * (points := _points(potential)) in SWEPT:
        return None
    return Reach(
        True,
        f"The family has {len(potential.parameters)} parameters and {points} Darboux points. Its "
        "search for spectra is like that of a sweep of so high a degree.",
        _use_classify(classify_line),
    )


def of_check(potential: Potential) -> Reach | None:
    """By the number of Darboux points."""
    most = reach.MOST_POINTS if potential.field.degree == 1 else reach.MOST_POINTS_IF_IRRATIONAL
    if _most_points(potential) <= most or (points := _points(potential)) <= most:
        return None
    return Reach(
        True,
        f"The potential has {points:,} Darboux points, whose eigenvalues are the roots of one "
        "resultant of that degree.",
        f"Take a potential of lower degree, with far fewer than {most} Darboux points.",
    )


def _sides(potential: Potential) -> tuple[Poly, Poly]:
    return potential.numerator, potential.denominator


def _span(p: Poly, is_polar: bool) -> int:
    """The number of roots in z², with their multiplicities."""
    if not is_polar:
        return int(sum(p.monomial(0)[:2]))
    return (degree(p, "z") - int(p.term_content().degrees()[0])) // 2


def _most_points(potential: Potential) -> int:
    return sum(_span(side, potential.is_polar) for side in _sides(potential))


def _points(potential: Potential) -> int:
    """There are as many Darboux points as F has distinct zeros and poles, or a few less."""
    parts = (part for side in _sides(potential) for part, _ in side.factor_squarefree()[1])
    return sum(_span(part, potential.is_polar) for part in parts)


def _freedom(potential: Potential) -> int:
    """At most so many coefficients vary independently."""
    first, count = len(potential.coordinates), len(potential.parameters)
    varying = (
        {m[:first] for m in side.monoms() if any(m[first : first + count])}
        for side in _sides(potential)
    )
    return min(count, sum(map(len, varying)))


def of_settling(momenta: int, order: int) -> Reach | None:
    """By the bounds up to which a potential that stays open is examined."""
    if momenta > reach.MOST_MOMENTA:
        cause = f"An integral of degree {momenta} in the momenta has too many coefficients to seek."
        return Reach(True, cause, f"Choose a --momenta far below {reach.MOST_MOMENTA}.")
    if order > reach.MOST_ORDER:
        cause = f"The variational equations of order {order} have too many terms to expand."
        return Reach(True, cause, f"Choose an --order far below {reach.MOST_ORDER}.")
    return None
