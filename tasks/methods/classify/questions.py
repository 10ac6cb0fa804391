"""The question of `classify`: about one family, or about all polynomials of one degree."""

from typing import Self

from msgspec import field

from darboux.tasks.core.data import Formula, Shown, Stored
from darboux.tasks.core.questions import Question
from darboux.tasks.core.reach import Reach
from darboux.tasks.core.rows import Coverage
from darboux.tasks.dynamics.hamiltonians import Hamiltonian
from darboux.tasks.dynamics.potentials import CARTESIAN, Potential
from darboux.tasks.errors import InputError
from darboux.tasks.language import names
from darboux.tasks.language.algebraic import GeneralReading
from darboux.tasks.language.reading import PotentialReading
from darboux.tasks.methods.classify import reach
from darboux.tasks.methods.classify.bounds import GENERAL_MOMENTA, GENERAL_ORDER
from darboux.tasks.methods.homogeneous.questions import class_of
from darboux.tasks.methods.homogeneous.requests import MOMENTA, ORDER


class ClassifyHeading(Shown, frozen=True):
    """What the JSON repeats of the question. A sweep has no potential."""

    potential: Formula | None
    polar: bool
    degree: int | None  # None unless it is homogeneous, rational and in the plane
    variables: list[Formula]  # the coordinates, in which the integrals are written
    parameters: list[Formula]
    momenta: list[Formula]
    masses: list[Formula]


class ClassifyQuestion(Question, frozen=True, kw_only=True):
    """In exactly which cases is there a second algebraic first integral, or in space a full set?"""

    kind = "classify"

    degree: int  # 0 for a general potential
    coordinates: list[str]  # those of the text; a polar form has one
    parameters: list[str]
    potential: Stored[Potential] | None = None  # None for a sweep
    text: Formula | None = None  # the same potential, in the user's names
    # In place of `potential`, if it is not homogeneous, rational and in the plane with unit masses.
    general: Stored[Hamiltonian] | None = None
    masses: tuple[Formula, ...] = ()
    own_momenta: tuple[str, ...] = ()
    lower_terms: bool = False  # whether a sweep has them
    real: bool = False  # whether its coefficients are real
    bounds: dict[str, int] = field(default_factory=dict)  # "momenta" and "order", if given

    @classmethod
    def of(cls, reading: PotentialReading | GeneralReading) -> Self:
        """The question about a potential that was read."""
        if isinstance(reading, GeneralReading):
            return cls(
                degree=0,
                coordinates=list(reading.coordinates),
                parameters=list(reading.parameters),
                general=Stored.of(reading.potential),
                text=reading.text,
                masses=reading.masses,
                own_momenta=reading.momenta,
                label=reading.label,
            )
        question = cls(
            degree=reading.potential.k,
            coordinates=list(reading.coordinates),
            parameters=list(reading.parameters),
            potential=Stored.of(reading.potential),
            text=reading.text,
            own_momenta=reading.momenta,
            label=reading.label,
        )
        if taken := sorted({*question.momenta, *question.variables} & {*reading.parameters}):
            raise InputError(f"{taken[0]} is a variable of the integrals: rename that parameter")
        return question

    @classmethod
    def of_sweep(cls, k: int, lower_terms: bool = False, real: bool = False) -> Self:
        """The question about all polynomials of the degree k, or for k < 0 their inverses."""
        return cls(
            degree=k, coordinates=list(CARTESIAN), parameters=[], lower_terms=lower_terms, real=real
        )

    @property
    def is_polar(self) -> bool:
        """Whether the text is a polar form F(z)."""
        return len(self.coordinates) == 1

    @property
    def variables(self) -> list[str]:
        """The names of the Cartesian coordinates."""
        return list(CARTESIAN) if self.is_polar else self.coordinates

    @property
    def momenta(self) -> list[str]:
        """The names of their momenta."""
        return list(self.own_momenta or names.momenta(self.variables))

    @property
    def names(self) -> dict[str, str]:
        """The user's name for each symbol of the potential."""
        groups = {"q": self.variables, "p": self.momenta, "a": self.parameters}
        return {f"{s}{j}": name for s, own in groups.items() for j, name in enumerate(own)}

    @property
    def shown_masses(self) -> list[Formula]:
        """One for each coordinate."""
        return list(self.masses) or ["1", "1"]

    @property
    def search_bounds(self) -> dict[str, int]:
        """The `bounds`, with the usual value of each that is not given."""
        if self.general or self.lower_terms:
            return {"momenta": GENERAL_MOMENTA, "order": GENERAL_ORDER} | self.bounds
        return {"momenta": MOMENTA, "order": ORDER} | self.bounds

    @property
    def subject(self) -> str:
        if self.lower_terms:
            return f"{'real ' * self.real}{class_of(self.degree)}, with all their lower terms"
        return self.text or class_of(self.degree)

    def heading(self) -> Shown:
        return ClassifyHeading(
            self.text,
            self.is_polar,
            self.coverage().degree,
            self.variables,
            self.parameters,
            self.momenta,
            self.shown_masses,
        )

    def reach(self, sized: bool = False) -> Reach | None:
        return reach.of_general(self.general.value) if self.general else None

    def coverage(self) -> Coverage:
        return Coverage(None if self.general else self.degree)
