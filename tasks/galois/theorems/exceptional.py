"""The theorem on exceptional potentials, proved in docs/proofs/exceptional.md."""

from darboux.tasks.galois.theorems.rulings import Ruling


def exceptional_obstruction(k: int, k0: int, kinf: int, *, is_monomial: bool) -> Ruling | None:
    """The ruling "not integrable" if the theorem applies to V = r^k·F(z), and else None.

    F is not zero, and behaves as z^k0 at z = 0 and as z^kinf at ∞. The theorem applies if |k| ≥ 3,
    k0·kinf = 0 and F is not constant. `is_monomial` says whether F is exactly w·z^k0. The
    exponents do not tell: (z² + 1)/(z² + 2) has those of a constant.
    """
    if (k - k0) % 2 or (k - kinf) % 2 or (is_monomial and k0 != kinf):
        raise ValueError(f"no such rational potential has k = {k}, k0 = {k0} and kinf = {kinf}")
    if abs(k) < 3 or k0 * kinf != 0 or is_monomial:
        return None
    return Ruling(
        "exceptional",
        "not integrable",
        f"it is exceptional (k0·kinf = 0), and in degree {k} such a potential is integrable only "
        f"if it is a multiple of r^{k}",
    )
