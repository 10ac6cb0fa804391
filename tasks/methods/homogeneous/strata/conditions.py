"""Back to the user's parameters: the prime ideals of the members that have a normal form.

Every ideal here is a degrevlex Gröbner basis in the parameters and the generators of the field of
the potential's coefficients, and holds the minimal polynomials of those generators.
"""

from collections.abc import Iterable, Iterator

from flint import fmpq_poly

from darboux.tasks.algebra import singular
from darboux.tasks.algebra.engines import Engines
from darboux.tasks.algebra.fields import NumberField
from darboux.tasks.algebra.ideals import Ideal
from darboux.tasks.algebra.loci import prime_components
from darboux.tasks.algebra.polynomials import (
    Poly,
    coefficients,
    degree,
    lex_ring,
    move,
    numbered,
    to_univariate,
)
from darboux.tasks.algebra.primes import minimal_among, minimal_primes
from darboux.tasks.algebra.vanishing import orbit_ideal
from darboux.tasks.dynamics.potentials import Potential
from darboux.tasks.methods.homogeneous.strata.candidates import (
    Projection,
    adjoined_names,
    end_loci,
    first_non_zero,
    members_where,
)
from darboux.tasks.methods.homogeneous.strata.incidence import rotation_systems
from darboux.tasks.methods.homogeneous.strata.normal_forms import GENERATOR, NormalForm
from darboux.tasks.methods.homogeneous.strata.polar import Family

# Conjugates. In a sweep, the ideal of 12 has up to 500 kB, and one of 20 has 9 MB.
LARGEST_IDEAL = 12
_LARGEST_FOR_QUOTIENTS = 4  # there 4 have 70 kB, and 6 can take minutes


def is_too_large(family: Family, form: NormalForm) -> bool:
    """Whether the equations of the members with this form are too long to be worth computing.

    The component is then left implicit. A family that is not general meets few forms, so there the
    ideal is worth its cost: it is mostly empty.
    """
    is_quotient = family.is_linear and not family.one_sided
    largest = _LARGEST_FOR_QUOTIENTS if is_quotient else LARGEST_IDEAL
    return (form.implicit is not None or form.conjugates > largest) and family.is_general


def form_conditions(family: Family, form: NormalForm, engines: Engines) -> list[Ideal]:
    """The prime ideals of the members that are a rotation and a multiple of the normal form.

    This is the elimination in step 6 of the paper's IntegrabilityConditions (Theorem 5). Its result
    is closed, so it holds the limits of those members too.
    """
    if form.is_finite and family.one_sided:
        sign, side = family.one_sided
        row = coefficients(side, "u")[::-1]
        if (own := form.polar(family.potential.k).row(sign, family.shift, len(row))) is None:
            return []
        point = [to_univariate(move(c, lex_ring(GENERATOR)), GENERATOR) for c in own]
        parameters = family.potential.parameters
        if tuple(map(str, row)) == parameters and not family.field.names:
            return [orbit_ideal(parameters, point, form.modulus)]  # a sweep
        systems = [_in_orbit(family, row, point, form.modulus)]
    elif family.is_free:
        return _by_coefficients(family, form, engines)
    else:
        systems = list(_incidences(family, form))
    # In a complete family the members with an irreducible set of normal forms are irreducible.
    if family.is_complete and _stays_prime(form.ideal, family.field):
        return [image for system in systems if not (image := engines.groebner(*system)).is_unit]
    return _primes(systems, engines)


def _primes(systems: Iterable[Projection], engines: Engines) -> list[Ideal]:
    """Sorted and irredundant, so that the result does not depend on the engine."""
    each = (prime_components(ideal, engines, gone) for ideal, gone in systems)
    return _irredundant([prime for primes in each for prime in primes])


def _irredundant(primes: list[Ideal]) -> list[Ideal]:
    return sorted((primes[j] for j in minimal_among(primes)), key=lambda p: str(p.generators))


def _by_coefficients(family: Family, form: NormalForm, engines: Engines) -> list[Ideal]:
    """Rotation and scaling only scale the coefficients of N and M, so in those the ideal is sparse
    and soon found. With its mirror image it is real, and is carried over without i."""
    sizes = degree(family.numerator, "u"), degree(family.denominator, "u")
    plain = Family(Potential.quotient(family.potential.k, family.shift, *sizes))
    kept = (*family.potential.parameters, *family.potential.field.names)
    found = []
    for system in _incidences(plain, form):
        if (ideal := engines.groebner(*system)).is_unit:
            continue
        if family.has_adjoined_i:
            a = ideal.ring.gens()
            mirror = (p.compose(*a[sizes[0] :: -1], *a[: sizes[0] : -1]) for p in ideal.generators)
            ideal = singular.intersection([ideal, Ideal.of(ideal.variables, mirror)])
        rows = [family.field.reduce(p.compose(*family.coefficients)) for p in ideal.generators]
        for i in adjoined_names(family):
            rows = [part for p in rows for part in coefficients(p, i)]
        found.append(engines.groebner(Ideal.of(kept, rows + family.potential.field.relations)))
    if not _stays_prime(form.ideal, family.field):
        found = [prime for ideal in found for prime in minimal_primes(ideal)]
    return _irredundant(found)


def _incidences(family: Family, form: NormalForm) -> Iterator[Projection]:
    kept = (*family.potential.parameters, *family.potential.field.names)
    for system in rotation_systems(family, form.model.k0, form.blocks, form.ideal):
        yield system, tuple(v for v in system.variables if v not in kept)


def _in_orbit(
    family: Family, row: list[Poly], point: list[fmpq_poly], modulus: fmpq_poly
) -> Projection:
    """An orbit is the part of its closure on which its first and last coefficients are not zero."""
    orbit = orbit_ideal(numbered("y", len(row)), point, modulus)
    equations = [family.field.reduce(p.compose(*row)) for p in orbit.generators]
    support = [c for c, value in zip(row, point, strict=True) if not value.is_zero()]
    units = () if family.is_complete else (support[0], support[-1])
    return members_where(family, equations, *units)


def _stays_prime(prime: Ideal, field: NumberField) -> bool:
    if not prime.variables or not field.names:
        return True
    both = Ideal.of((*prime.variables, *field.names), [*prime.generators, *field.relations])
    return len(minimal_primes(singular.groebner(both))) == 1


def exceptional_conditions(family: Family, engines: Engines) -> list[Ideal]:
    """The prime ideals of the members with k0·kinf = 0 (the paper's Definition 4, case 2).

    They need no model: the first and the last coefficients of N and M decide k0 and kinf.
    """
    loci = [locus for end in (True, False) for k, locus in end_loci(family, end) if k == 0]
    return _primes(loci, engines)


def zero_conditions(family: Family, engines: Engines) -> list[Ideal]:
    """The closure of the members with F = 0."""
    above = coefficients(family.numerator, "u")
    cases = first_non_zero(family, family.denominator, at_zero=True)
    return _primes((members_where(family, above + below, c) for _, below, c in cases), engines)
