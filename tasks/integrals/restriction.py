"""A potential on a prime ideal of its parameters."""

from darboux.tasks.algebra.ideals import Ideal
from darboux.tasks.dynamics.general import GeneralPotential


def restricted(potential: GeneralPotential, prime: Ideal) -> GeneralPotential:
    return potential.restricted(prime, joins_equal_roots=True)


varies = GeneralPotential.varies_on
