"""The paper's own equations, Z1 | Z2,S in the variable z, against the multilinear ones."""

from fractions import Fraction

import pytest
import sympy as sp
from sympy.utilities.iterables import partitions

from darboux.tasks.algebra import primes, singular
from darboux.tasks.algebra.engines import Engines
from darboux.tasks.algebra.ideals import Ideal
from darboux.tasks.algebra.polynomials import coefficients, lex_ring, move, numbered, variable
from darboux.tasks.dynamics.potentials import Potential
from darboux.tasks.methods.homogeneous.strata.conditions import form_conditions
from darboux.tasks.methods.homogeneous.strata.equations import Stratum
from darboux.tasks.methods.homogeneous.strata.models import Model
from darboux.tasks.methods.homogeneous.strata.polar import Family
from darboux.tasks.methods.homogeneous.strata.solving import solve

from support.literal import literal_equations
from support.mathematics import plain_search


def models(k):
    for size in range(1, k + 1):
        for blocks in partitions(size):
            for k0 in range(-k, k - 2 * size + 1, 2):
                if k0 * (k0 + 2 * size):
                    yield k0, k0 + 2 * size, dict(blocks)


def literal_variety(k, k0, degrees, allowed):
    """Its components in the sweep's parameters, with the rotation s and the scale w put back."""
    slice_, inverses, g = literal_equations(k, k0, degrees, allowed)
    unknowns, parameters = g.context().names()[1:], numbered("a", k + 1)
    ring = lex_ring("z", "w", "s", *unknowns, *parameters)
    z, w, s = ring.gens()[:3]
    row = coefficients(move(g, ring) * z ** (k0 + k), "z")[::2] + [ring.constant(0)] * k
    graph = [variable(ring, f"a{k - j}") - w * s**j * row[j] for j in range(k + 1)]
    return [
        singular.groebner(
            Ideal.of(ring.names()[1:], [*prime.generators, *graph]), ["w", "s", *unknowns]
        )
        for prime in primes.minimal_primes(singular.groebner(slice_, inverses))
    ]


@pytest.mark.parametrize("k", [3, 4])
def test_the_literal_equations_give_the_same_strata(swept, k):
    family, non_empty = Family(Potential.sweep(k)), set()
    for k0, kinf, degrees in models(k):
        model = Model.of(k0, [m for m, n in degrees.items() for _ in range(n)])
        spectra = plain_search(
            k, len(model.multiplicities), (Fraction(1, k0) - Fraction(1, kinf)) / 2
        )
        for spectrum in spectra:
            literal = literal_variety(k, k0, degrees, set(spectrum))
            inside = [other for other in spectra if set(other) <= set(spectrum)]
            forms = [
                f
                for s in inside
                for f in solve(Stratum.of(k, model, s, ["table"]), Engines()).forms
            ]
            ours = [prime for form in forms for prime in form_conditions(family, form, Engines())]
            assert set(map(str, literal)) == set(map(str, ours))
            if literal:
                non_empty.add((k0, model.multiplicities, tuple(map(sp.Rational, spectrum))))
    assert non_empty == {
        (s.k0, s.multiplicities, s.spectrum) for s in swept(k, "table").strata if s.spectrum
    }
