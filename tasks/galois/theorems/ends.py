"""The two ends of a potential. The proof is in docs/proofs/monomials.md.

Let V = r^k·F(z), where F behaves as z^k0 at z = 0 and as z^kinf at ∞. Its *ends* are the monomials
r^k·z^k0 and r^k·z^kinf. They are limits of complex rotations of V, so they are integrable if V is.
"""

from darboux.tasks.galois.theorems.monomials import exponents, obstruction_order, written
from darboux.tasks.galois.theorems.rulings import Ruling


def ends_obstruction(k: int, k0: int, kinf: int) -> Ruling | None:
    """The ruling "not integrable" if an end is not integrable, and else None. V is not zero."""
    for a, b in [exponents(k, k0), exponents(k, kinf)]:
        if obstruction_order(a, b) is not None:
            return Ruling(
                "ends",
                "not integrable",
                f"complex rotations take it in the limit to {written(a, b)}, which is not "
                "integrable",
            )
    return None
