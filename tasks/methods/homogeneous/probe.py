"""Whether one potential is a member of a stored answer, up to rotation and scaling."""

from collections.abc import Sequence
from dataclasses import replace
from fractions import Fraction

from darboux.tasks.algebra import singular
from darboux.tasks.algebra.ideals import Ideal
from darboux.tasks.algebra.polynomials import Poly, lex_ring, move, numbered, read
from darboux.tasks.algebra.radicals import adjoin_i
from darboux.tasks.core.data import Formula
from darboux.tasks.dynamics.potentials import Potential
from darboux.tasks.galois.variational.order2 import prove_order2
from darboux.tasks.language.written import read_back
from darboux.tasks.methods.homogeneous.answers import CheckAnswer, ComponentShown, ConditionsAnswer
from darboux.tasks.methods.homogeneous.questions import (
    CheckQuestion,
    ConditionsQuestion,
    PotentialQuestion,
)
from darboux.tasks.methods.homogeneous.strata.criteria import Criterion, select_criteria
from darboux.tasks.methods.homogeneous.strata.incidence import rotation_systems
from darboux.tasks.methods.homogeneous.strata.polar import Family, polar_form
from darboux.tasks.methods.homogeneous.strata.verdicts import CheckedPotential

_QUICK_RULE = 10_000  # up to this λ/k², the proof of the order2 rule is quick


class Probe(CheckedPotential):
    """A potential without parameters, to be compared with stored answers."""

    def __init__(self, potential: Potential, coordinates: Sequence[str], text: Formula) -> None:
        """`text` is the same potential, in the user's `coordinates`."""
        super().__init__(potential, coordinates)
        self._coordinates, self._text = coordinates, text
        # The a0, …, an of a multiple of it in the sweep of its degree, if it is there at all.
        self._in_sweep = self.polar.row(1 if self.k > 0 else -1, -self.k, abs(self.k) + 1)

    @property
    def is_swept(self) -> bool:
        """Whether it is a polynomial or the inverse of one, so that a sweep covers it."""
        return self._in_sweep is not None

    def passes(self, criteria: Sequence[str]) -> bool:
        """Whether a problem with these criteria lists it."""
        return self.model.is_exceptional or not any(self.obstructions(criteria))

    def failure(self) -> tuple[str | None, bool]:
        """The first criterion that it fails with the reason, and whether that is a proof."""
        if (found := next(self.obstructions(select_criteria(None)), None)) is None:
            return None, False
        is_proof = found.criterion != Criterion.ORDER2 or self._is_proved(found.eigenvalue)
        return f"{found.criterion}: {found.reason}", is_proof

    def _is_proved(self, eigenvalue: Fraction | None) -> bool:
        """Whether the order2 rule has a proof for it that is quick enough for a query."""
        if eigenvalue is None or eigenvalue > _QUICK_RULE * self.k**2:
            return False
        return prove_order2(self.k, eigenvalue) is not None

    def is_on(
        self, question: ConditionsQuestion, answer: ConditionsAnswer, component: ComponentShown
    ) -> bool:
        """Whether a member of the component is a rotation and a multiple of this potential."""
        if component.implicit:
            stratum = answer.strata[component.strata[0]]
            is_alike = self._has_shape(stratum.k0, stratum.multiplicities, stratum.spectrum)
            if not (is_alike and self.has_rational_spectrum and self.passes(question.criteria)):
                return False
        if question.sweep:
            return self._satisfies(component.ideal)
        return self._is_member(question, component.ideal)

    def is_copy_of(self, question: CheckQuestion, answer: CheckAnswer) -> bool:
        """Whether it is a rotation and a multiple of a potential that was checked."""
        is_alike = self._has_shape(answer.k0, answer.multiplicities, answer.spectrum)
        return question.k == self.k and is_alike and self._is_member(question, [])

    def _has_shape(self, *shape: object) -> bool:
        return shape == (self.model.k0, list(self.model.multiplicities), self.spectrum)

    def _satisfies(self, ideal: Sequence[Formula]) -> bool:
        """A sweep's components are invariant under rotation and scaling."""
        if (point := self._in_sweep) is None:
            return False
        ring = lex_ring(*numbered("a", len(point)))
        values = (read(text.replace("**", "^"), ring).compose(*point) for text in ideal)
        return all(self.polar.field.reduce(value).is_zero() for value in values)

    def _is_member(self, question: PotentialQuestion, ideal: Sequence[Formula]) -> bool:
        """Both potentials and the ideal are brought into one field, with i."""
        theirs, ours = question.potential.value, self.potential
        field, generators = read_back(ideal, question.names, theirs.parameters, theirs.field)
        field, (value,) = read_back([self._text], self._coordinates, ours.coordinates, field)
        field = adjoin_i(field)[0]

        def lifted(potential: Potential, *sides: Poly) -> Potential:
            ring = field.ring(*potential.coordinates, *potential.parameters)
            above, below = (move(side, ring) for side in sides)
            return replace(potential, field=field, numerator=above, denominator=below)

        single = polar_form(lifted(ours, value.numerator, value.denominator))
        family = Family(lifted(theirs, theirs.numerator, theirs.denominator))
        numbers, equations = Ideal.of(field.names, ()), [q.numerator for q in generators]
        systems = rotation_systems(family, single.model.k0, single.blocks, numbers)
        return any(singular.pieces(system.plus(*equations)) for system in systems)
