"""Components against normal forms."""

import itertools
from collections.abc import Iterator

from flint import acb, fmpq

from darboux.tasks.algebra import numerics, singular
from darboux.tasks.algebra.ideals import Ideal
from darboux.tasks.algebra.points import Point
from darboux.tasks.algebra.polynomials import (
    coefficients,
    degree,
    lex_ring,
    numbered,
    read,
    substitute,
)
from darboux.tasks.algebra.primes import dimension, sample_points
from darboux.tasks.language.written import read_back
from darboux.tasks.methods.homogeneous.answers import (
    ComponentShown,
    ConditionsAnswer,
    NormalFormShown,
)
from darboux.tasks.methods.homogeneous.questions import ConditionsQuestion
from darboux.tasks.methods.homogeneous.strata.conditions import LARGEST_IDEAL
from darboux.tasks.methods.homogeneous.strata.polar import Family
from darboux.tasks.methods.homogeneous.verification.forms import has_shape
from darboux.tasks.methods.homogeneous.verification.members import (
    BallMember,
    generator,
    located,
    read_form,
    samples_for,
)

_SAMPLES = 12  # points of a component, of which one must be generic


def sweep_components_of(
    k: int, form: NormalFormShown, components: list[ComponentShown], stratum: int
) -> list[int]:
    """Those whose generators vanish, exactly, at a rotation and a multiple of the form; or the
    implicit one of its stratum, if the form is too large for an ideal."""
    own = [j for j, c in enumerate(components) if c.implicit and c.strata == [stratum]]
    if own and form.implicit:
        return own
    n, (field, value, minimal) = abs(k), read_form(form)
    if own and degree(minimal, generator(form)) > LARGEST_IDEAL:
        return own
    above, below, modulus = (
        p.subs(samples_for(form)) for p in (value.numerator, value.denominator, minimal)
    )
    if k < 0:
        above, below = below, above
    row = coefficients(above * above.context().gen(0) ** (n - degree(below, "z")), "z")
    row += [0 * above] * (2 * n + 1 - len(row))
    point = [3 * row[2 * (n - j)] * fmpq(2, 5) ** j for j in range(n + 1)]
    ring = lex_ring(*numbered("a", n + 1))
    return [
        j
        for j, component in enumerate(components)
        if not component.implicit
        and not any(
            field.reduce(read(p.replace("**", "^"), ring).compose(*point) % modulus)
            for p in component.ideal
        )
    ]


def faults_of_component(
    question: ConditionsQuestion, answer: ConditionsAnswer, component: ComponentShown
) -> Iterator[str]:
    """A general point of a family's component has the stratum that is said to be dense in it."""
    potential = question.potential.value
    family = Family(potential)
    _, values = read_back(component.ideal, question.names, potential.parameters, potential.field)
    generators = [value.numerator for value in values] + family.field.relations
    basis = singular.groebner(Ideal.of(family.ring.names()[1:], generators))
    if basis.is_unit or dimension(basis) != component.dimension:
        yield "its ideal does not have its dimension"
        return
    strata = [answer.strata[j] for j in component.strata]
    for point in itertools.islice(sample_points(basis), _SAMPLES):
        found = _member_at(family, point)
        if component.exceptional:
            if found is None or found.k0 * (found.k0 + sum(m for _, m in found.roots)) == 0:
                return
        elif found and any(has_shape(found, stratum) for stratum in strata):
            return
    yield "its general member is not on its stratum"


def _member_at(family: Family, point: Point) -> BallMember | None:
    """None where F is zero or undefined."""
    if (f := family.at_point(point)) is None:
        return None
    circle = f.field.ring("z")
    in_z = [(substitute(b, {"u": circle.gen(0) ** 2}, circle), m) for m, b in f.blocks.items()]
    root: dict[str, acb] = {"t": numerics.exact_roots(point.minimal_polynomial)[0]}
    return located(f.k, f.model.k0, in_z, root, f.field.reduce)
