"""Which families are beyond the reach of `classify`."""

from darboux.tasks.algebra.polynomials import collect, used_variables
from darboux.tasks.core.reach import Reach
from darboux.tasks.dynamics.hamiltonians import Hamiltonian


def of_general(hamiltonian: Hamiltonian) -> Reach | None:
    """A planar polynomial with a parameter for each term of its two highest degrees.

    Its cases are whole orbits under rotations and translations, whose equations fill pages.
    """
    q = hamiltonian.coordinates
    if len(q) > 2 or hamiltonian.roots or not hamiltonian.is_natural:
        return None
    if set(used_variables(hamiltonian.denominator)) & set(q):
        return None
    terms = collect(hamiltonian.numerator, q)
    k = max(map(sum, terms), default=0)
    own = {used_variables(c) for m, c in terms.items() if sum(m) >= k - 1}
    if k < 3 or sum(bool(set(names) & set(hamiltonian.parameters)) for names in own) < 2 * k + 1:
        return None
    return Reach(
        True,
        f"Every term of the degrees {k} and {k - 1} has a parameter of its own. So each case comes "
        "with all its rotations and translations, and has very long equations.",
        f"For the answer up to those motions, run darboux classify --sweep {k} --lower-terms, "
        "with --real for real coefficients.",
    )
