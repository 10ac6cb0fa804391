"""A stored family and the potential that is sought, in one form and over one field."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Self

from darboux.tasks.algebra.fields import NumberField
from darboux.tasks.algebra.formulas import formula, radical_names
from darboux.tasks.algebra.polynomials import Poly, collect, numbered, substitute, variable
from darboux.tasks.dynamics.hamiltonians import Hamiltonian
from darboux.tasks.language.written import read_back
from darboux.tasks.methods.check.questions import GeneralCheck
from darboux.tasks.methods.classify.answers import Case
from darboux.tasks.methods.classify.degrees.members import ROOT
from darboux.tasks.methods.classify.questions import ClassifyQuestion
from darboux.tasks.methods.homogeneous.questions import CheckQuestion


@dataclass(frozen=True)
class NamedFamily:
    """A potential with the user's names for its parameters. There may be none."""

    potential: Hamiltonian
    names: Sequence[str]

    @classmethod
    def of(cls, question: ClassifyQuestion | CheckQuestion | GeneralCheck) -> Self:
        """That of a question which is not a sweep."""
        if isinstance(question, GeneralCheck):
            return cls(question.general.value, [])
        if isinstance(question, CheckQuestion):
            return cls(question.potential.value.in_x_and_y().hamiltonian(), [])
        if question.general is not None:
            return cls(question.general.value, question.parameters)
        assert question.potential is not None
        return cls(question.potential.value.in_x_and_y().hamiltonian(), question.parameters)

    @classmethod
    def of_sweep(cls, case: Case) -> Self:
        """The potentials of one case of a sweep. Its equations are not yet imposed."""
        names = [*(case.free or ()), *([ROOT] if case.minimal_polynomial else [])]
        own = numbered("a", len(names))
        field, (value,) = read_back([str(case.potential)], ["x", "y", *names], ["q0", "q1", *own])
        return cls(Hamiltonian.planar(field, own, value.numerator, value.denominator), names)

    def flat(self) -> Self:
        """A whole Hamiltonian as a potential whose coordinates are all its variables.

        Two with the same exponentials are equal exactly if these are, since the coordinates, the
        momenta and the exponentials are algebraically independent.
        """
        if (h := self.potential).is_natural:
            return self
        variables = (*h.coordinates, *h.momenta, *h.exponential_names)
        ring = h.ring_for(n := len(variables), len(h.parameters), len(h.roots), h.field)
        places = {name: variable(ring, f"q{j}") for j, name in enumerate(variables)}
        flat = h.mapped(lambda p: substitute(p, places, ring))
        masses = ((ring.constant(1),) * 2,) * n
        return replace(self, potential=replace(flat, dimension=n, masses=masses, exponentials=()))

    def with_equations(self, ideals: Sequence[Sequence[str]]) -> tuple[Self, list[list[Poly]]]:
        """The family over a field that holds the radicals of these equations, and the equations."""
        v, texts = self.potential, [text for ideal in ideals for text in ideal]
        field, values = read_back(texts, self.names, v.parameters, v.field)
        rest = (value.numerator for value in values)
        return replace(self, potential=over(v, field)), [[next(rest) for _ in i] for i in ideals]


def have_the_same_functions(family: Hamiltonian, sought: Hamiltonian) -> bool:
    """Whether both are whole, with the same exponentials, whatever their parameters."""

    def exponents(h: Hamiltonian, stem: str) -> list[str]:
        names = dict(zip(h.parameters, numbered(stem, len(h.parameters)), strict=True))
        return [formula(e.exponent, names | radical_names(h.field)) for e in h.exponentials]

    if family.is_natural or sought.is_natural or family.dimension != sought.dimension:
        return False
    return exponents(family, "a") == exponents(sought, "b")


def over(
    hamiltonian: Hamiltonian, field: NumberField, images: Sequence[Poly] | None = None
) -> Hamiltonian:
    """The potential over a larger field, in which its own generators have these `images`.

    Without them, the larger field must be a tower on top of its own.
    """
    v = hamiltonian
    ring = v.ring_for(v.dimension, len(v.parameters), len(v.roots), field)
    change = {} if images is None else dict(zip(v.field.names, images, strict=True))
    return replace(v.mapped(lambda p: field.reduce(substitute(p, change, ring))), field=field)


def over_one_field(family: Hamiltonian, sought: Hamiltonian) -> tuple[Hamiltonian, Hamiltonian]:
    """Both over a tower on top of the family's field. Each radical keeps its principal value."""
    spelt = radical_names(sought.field)
    field, values = read_back([spelt[name] for name in sought.field.names], [], [], family.field)
    images = [value.numerator / value.denominator for value in values]
    return over(family, field), over(sought, field, images)


def degrees_in(p: Poly, hamiltonian: Hamiltonian) -> set[int]:
    """Those of the terms of p, in the coordinates of the potential."""
    return {sum(monomial) for monomial in collect(p, hamiltonian.coordinates)}


def without_constant(hamiltonian: Hamiltonian) -> Hamiltonian:
    """A polynomial less its value at the origin. Any other potential stays as it is."""
    v = hamiltonian
    if v.roots or degrees_in(v.denominator, v) != {0}:
        return v
    origin = {name: 0 * variable(v.ring, name) for name in v.coordinates}
    return replace(v, numerator=v.numerator - substitute(v.numerator, origin, v.ring))


def is_homogeneous(hamiltonian: Hamiltonian) -> bool:
    """Whether it is a quotient of two forms."""
    sides = (hamiltonian.numerator, hamiltonian.denominator)
    return not hamiltonian.roots and all(len(degrees_in(p, hamiltonian)) == 1 for p in sides)
