"""Gröbner bases over Q from their images modulo primes. The result is probable, and not proved."""

import itertools
from collections.abc import Callable

from flint import fmpq

from darboux.tasks.algebra.polynomials import Poly
from darboux.tasks.classification.search.modular import moduli

_MOST_MODULI = 10
_MARGIN = 2**20  # a random residue passes for a fraction once in about 50,000 times


class TooLarge(Exception):
    """The search for special members has reached a bound on its size, which no machine changes."""


def reconstructed(image: Callable[[int], list[list[Poly]]], problem: str) -> list[list[Poly]]:
    """`image` gives reduced monic bases modulo a prime. Primes are added until all is fractions."""
    total, bases = 1, list[list[Poly]]()
    for modulus in itertools.islice(moduli(2, problem), _MOST_MODULI):
        new = image(modulus)
        if total > 1 and _leads(new) == _leads(bases):
            old_part, new_part = modulus * pow(modulus, -1, total), total * pow(total, -1, modulus)
            bases = [
                [p * old_part + q * new_part for p, q in zip(*pair, strict=True)]
                for pair in zip(bases, new, strict=True)
            ]
            total *= modulus
        else:
            total, bases = modulus, new
        try:
            return [[_rational(p, total) for p in basis] for basis in bases]
        except ArithmeticError:
            continue
    raise TooLarge


def _leads(bases: list[list[Poly]]) -> list[list[tuple[int, ...]]]:
    return [[p.monomial(0) for p in basis] for basis in bases]


def _rational(p: Poly, modulus: int) -> Poly:
    return p.context().from_dict({m: _fraction(int(c.p), modulus) for m, c in p.terms()})


def _fraction(residue: int, modulus: int) -> fmpq:
    """The smallest fraction that Euclid's algorithm meets, if it is small beyond chance.

    >>> _fraction(3 * pow(-4, -1, 2**31 - 1), 2**31 - 1)
    -3/4
    """
    (r, t), (s, u), met = (modulus, 0), (residue % modulus, 1), [(modulus, 0, 1)]
    while s:
        met.append((abs(s * u), s, u))
        (r, t), (s, u) = (s, u), (r % s, t - r // s * u)
    size, above, below = min(met)
    if above and size * _MARGIN > modulus:
        raise ArithmeticError
    return fmpq(above, below)
