"""Gröbner bases over Q from their images modulo primes. The result is probable, and not proved."""

import itertools
from collections.abc import Callable

from darboux.tasks.algebra.polynomials import Poly
from darboux.tasks.algebra.residues import reconstruct
from darboux.tasks.integrals.modular import moduli

_MOST_MODULI = 10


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
    terms = {}
    for m, c in p.terms():
        if (value := reconstruct(int(c.p), modulus)) is None:
            raise ArithmeticError
        terms[m] = value
    return p.context().from_dict(terms)
