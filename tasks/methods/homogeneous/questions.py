"""The three questions: conditions on a family or a sweep, one potential, and one equation."""

from collections.abc import Sequence
from fractions import Fraction
from typing import Self

from darboux.tasks.algebra.formulas import relations_of, signed_sum
from darboux.tasks.core.data import Formula, Shown, Stored, changed
from darboux.tasks.core.jobs import Bounds, highest
from darboux.tasks.core.questions import Question
from darboux.tasks.core.reach import Reach
from darboux.tasks.core.requests import NameList
from darboux.tasks.core.rows import Coverage
from darboux.tasks.dynamics.potentials import LOW_DEGREES, Potential, require_degree
from darboux.tasks.language import advice, names
from darboux.tasks.language.reading import PotentialReading
from darboux.tasks.methods.homogeneous import reach
from darboux.tasks.methods.homogeneous.strata.criteria import select_criteria
from darboux.tasks.methods.spot_checks import from_polar


class PotentialHeading(Shown, frozen=True):
    """What the JSON repeats of a potential."""

    potential: Formula
    polar: bool
    degree: int
    criteria: list[str]


class CheckHeading(PotentialHeading, frozen=True):
    """The same, with the system that the integrals belong to."""

    hamiltonian: Formula
    variables: list[Formula]
    momenta: list[Formula]


class FamilyHeading(PotentialHeading, frozen=True):
    """The same for a family. `field` has the minimal polynomials of its radicals."""

    parameters: list[Formula]
    field: list[Formula]


class PotentialQuestion(Question, frozen=True, kw_only=True):
    """A potential, with the user's names for its symbols."""

    takes_bounds = True

    potential: Stored[Potential]
    text: Formula  # the same potential, in those names
    names: list[str]  # of the parameters
    coordinates: list[str]
    criteria: list[str]
    settle: dict[str, int] | None = None  # how far to go beyond the criteria, if at all

    @property
    def depths(self) -> tuple[int, int]:
        """The bounds on the degree in the momenta and on the order; 0 if it is not settled."""
        return (self.settle["momenta"], self.settle["order"]) if self.settle else (0, 0)

    @property
    def k(self) -> int:
        return self.potential.value.k

    @property
    def subject(self) -> str:
        return self.text

    def heading(self) -> PotentialHeading:
        return PotentialHeading(self.text, self.potential.value.is_polar, self.k, self.criteria)

    def with_bounds(self, bounds: Bounds) -> Self:
        return changed(self, settle=highest(self.settle, bounds))

    def coverage(self) -> Coverage:
        return Coverage(self.k)


class ConditionsQuestion(PotentialQuestion, frozen=True, kw_only=True):
    """For which parameters can this family be integrable?"""

    kind = "conditions"

    sweep: bool = False  # whether the family is every polynomial of a degree, or every inverse

    @classmethod
    def of(cls, reading: PotentialReading, criteria: NameList, sweep: bool = False) -> Self:
        """The question about a family that was read. The degrees -2, 0 and 2 are refused."""
        question = cls(
            potential=Stored.of(reading.potential),
            text=reading.text,
            names=list(reading.parameters),
            coordinates=list(reading.coordinates),
            criteria=list(map(str, select_criteria(criteria))),
            label=reading.label,
            sweep=sweep,
        )
        if question.k in LOW_DEGREES:
            require_degree(question.k, question.classify_line())
        return question

    @classmethod
    def of_sweep(cls, k: int, criteria: NameList) -> Self:
        """The general polynomial of degree k in polar form, or for k < 0 its inverse."""
        potential, n = Potential.sweep(k), abs(k)
        text = " + ".join(_sweep_term(j, n - 2 * j) for j in range(n + 1))
        text = text if k > 0 else f"1/({text})"
        return cls.of(
            PotentialReading(potential, ("z",), potential.parameters, text), criteria, True
        )

    @property
    def subject(self) -> str:
        return class_of(self.k) if self.sweep else self.text

    def classify_line(self) -> str:
        """The command that gives the final answer to this question; empty if it is too long."""
        if self.sweep:
            return reach.classify_sweep(self.k)
        is_polar = self.potential.value.is_polar
        return advice.potential_line("classify", self.text, is_polar, self.k, self.coordinates)

    def heading(self) -> FamilyHeading:
        potential = self.potential.value
        relations = relations_of(potential.field)
        return FamilyHeading(
            self.text, potential.is_polar, self.k, self.criteria, self.names, relations
        )

    def coverage(self) -> Coverage:
        return Coverage(self.k, self.criteria, self.sweep)

    def reach(self, sized: bool = False) -> Reach | None:
        if deep := reach.of_settling(*self.depths):
            return deep
        if self.sweep:
            return reach.of_sweep(self.k, self.criteria, sized)
        return reach.of_conditions(self.potential.value, self.classify_line())


def class_of(k: int) -> str:
    """What the sweep of a degree covers."""
    return f"{'polynomials' if k > 0 else 'inverses of polynomials'} of degree {abs(k)}"


def _sweep_term(j: int, exponent: int) -> str:
    power = "z" if abs(exponent) == 1 else f"z**{abs(exponent)}"
    return f"a{j}" if exponent == 0 else f"a{j}{'*' if exponent > 0 else '/'}{power}"


class CheckQuestion(PotentialQuestion, frozen=True, kw_only=True):
    """Is this one potential integrable?"""

    kind = "check"

    momenta: list[str]  # their names
    variable: str  # of the text, if that is a polar form

    @classmethod
    def of(cls, reading: PotentialReading, criteria: NameList, bounds: Bounds) -> Self:
        v = reading.potential
        coordinates: Sequence[str] = ("x", "y") if v.is_polar else reading.coordinates
        return cls(
            potential=Stored.of(v),
            text=reading.text,
            names=[],
            coordinates=list(coordinates),
            criteria=list(map(str, select_criteria(criteria))),
            settle=dict(bounds),
            label=reading.label,
            momenta=list(reading.momenta or names.momenta(coordinates)),
            variable=reading.coordinates[0],
        )

    def reach(self, sized: bool = False) -> Reach | None:
        return reach.of_check(self.potential.value) or reach.of_settling(*self.depths)

    def heading(self) -> CheckHeading:
        is_polar = self.potential.value.is_polar
        potential = from_polar(self.text, self.variable, self.k) if is_polar else self.text
        energy = with_unit_masses(self.momenta, potential)
        return CheckHeading(
            self.text, is_polar, self.k, self.criteria, energy, self.coordinates, self.momenta
        )


def with_unit_masses(momenta: Sequence[str], potential: Formula) -> Formula:
    """H as one formula."""
    return signed_sum([f"({' + '.join(f'{p}**2' for p in momenta)})/2", potential])


class SpectraHeading(Shown, frozen=True):
    """What the JSON repeats of an equation for spectra."""

    degree: int
    count: int
    sum: Fraction


class SpectraQuestion(Question, frozen=True):
    """Which `count` eigenvalues of the table have Σ 1/(λ - degree) = sum?"""

    kind = "spectra"

    degree: int
    count: int
    sum: Fraction

    @property
    def subject(self) -> str:
        return f"{self.count} eigenvalues of degree {self.degree} with sum {self.sum}"

    def heading(self) -> SpectraHeading:
        return SpectraHeading(self.degree, self.count, self.sum)

    def coverage(self) -> Coverage:
        return Coverage(self.degree)

    def reach(self, sized: bool = False) -> Reach | None:
        return reach.of_spectra(self.degree, self.count, self.sum, sized)
