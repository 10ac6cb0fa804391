"""A branch whose least eigenvalue is sporadic, so that its own Darboux point cannot be used.

That happens only for |k| ≤ 5, where the strata are few and small. They are solved as in a sweep,
under the table alone. This is step 6 of docs/proofs/every-degree.md.
"""

from collections.abc import Iterator
from fractions import Fraction

from darboux.tasks.algebra import points, singular
from darboux.tasks.algebra.ideals import Ideal
from darboux.tasks.algebra.polynomials import coefficients, lex_ring, move, product, substitute
from darboux.tasks.dynamics.potentials import Potential
from darboux.tasks.errors import DarbouxError
from darboux.tasks.galois.variational.conditions import conditions
from darboux.tasks.galois.variational.linear import is_covered
from darboux.tasks.methods.classify.degrees.branches import LeastEigenvalue
from darboux.tasks.methods.classify.degrees.candidates import (
    TRIANGULAR_ORDER,
    Candidates,
    general_expansion,
    member_at,
    unknowns,
)
from darboux.tasks.methods.classify.local_tests import isotropic_powers, on_the_axis
from darboux.tasks.methods.homogeneous.strata.candidates import candidate_models
from darboux.tasks.methods.homogeneous.strata.equations import Stratum, stratum_system
from darboux.tasks.methods.homogeneous.strata.polar import Family
from darboux.tasks.methods.homogeneous.strata.spectra import spectra


def sporadic_candidates(branch: LeastEigenvalue) -> Candidates:
    """The potentials of the branch that pass the table, and the variational equations elsewhere."""
    left = (stratum for stratum in strata(branch) if not _is_ruled_out(stratum))
    found = (point for stratum in left for point in _coefficients(stratum, branch.eigenvalue))
    members = {str(member): member for member in (member_at(branch, point) for point in found)}
    return Candidates(tuple(members.values()), "the variational equations do not rule it out")


def strata(branch: LeastEigenvalue) -> Iterator[Stratum]:
    """Those with this least eigenvalue. Of a model and its mirror image, one stands for both."""
    k = branch.k
    for model in candidate_models(Family(Potential.sweep(k))):
        if model == model.representative and not (model.is_exceptional or model.is_monomial):
            for spectrum in spectra(k, len(model.multiplicities), model.reciprocal_sum):
                if spectrum[0] == branch.eigenvalue:
                    yield Stratum.of(k, model, spectrum, ())


def _is_ruled_out(stratum: Stratum) -> bool:
    """Whether each of its potentials fails a condition at a point that is not sporadic."""
    eigenvalue = next((v for v in stratum.spectrum if is_covered(stratum.k, v)), None)
    if eigenvalue is None:
        return False
    left = list(_coefficients(stratum, eigenvalue))
    expansion = general_expansion(stratum.k, eigenvalue, TRIANGULAR_ORDER)
    for order in range(3, TRIANGULAR_ORDER + 1):
        if left:
            found = conditions(expansion, order)
            left = [point for point in left if all(map(point.satisfies, found))]
    return not left


def _coefficients(stratum: Stratum, eigenvalue: Fraction) -> Iterator[points.Point]:
    """The `unknowns` of its potentials, with each point of this eigenvalue on the x axis.

    That point is u = root. The two roots i of i² + 1 give the two mirror images.
    """
    k, model, system = stratum.k, stratum.model, stratum_system(stratum)
    ring = lex_ring("y", "root", "i", *system.ideal.variables)
    y, root, i = ring.gens()[:3]
    factors = list(isotropic_powers(k, model, y, i))
    factors += [(on_the_axis(block, root, y, i), m) for m, block in system.blocks.items()]
    polynomial = product((factor ** abs(m) for factor, m in factors), ring) % (i**2 + 1)
    on_axis = substitute(system.darboux[eigenvalue], {"u": root}, ring)
    basis = singular.groebner(
        Ideal.of(ring.names()[1:], [*system.ideal.generators, i**2 + 1, on_axis])
    )
    if not points.is_finite(basis):
        raise DarbouxError("a sporadic stratum is not finite: this is a fault of Darboux")
    form = [move(c, basis.ring) for c in coefficients(polynomial, "y")]
    for point in points.solve(basis):
        first, _, _, *values = point.ratios(form)
        numerators = dict(zip(unknowns(k), values, strict=True))
        yield points.Point(point.minimal_polynomial, first, numerators)
