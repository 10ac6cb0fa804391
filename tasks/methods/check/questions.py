"""The two forms of the question of `check`."""

from typing import Any, Self

from darboux.tasks.core.data import Formula, Json, Shown, Stored, changed
from darboux.tasks.core.jobs import Bounds, highest
from darboux.tasks.core.questions import Question
from darboux.tasks.dynamics.hamiltonians import Hamiltonian
from darboux.tasks.language.algebraic import GeneralReading
from darboux.tasks.methods.homogeneous.questions import CheckQuestion


class GeneralHeading(Shown, frozen=True):
    """The keys of a homogeneous potential's heading, and the names that the integrals use."""

    potential: Formula
    polar: bool
    degree: int | None
    criteria: list[str]
    variables: list[Formula]
    momenta: list[Formula]
    masses: list[Formula]


class AnyCheck(Question, frozen=True, kw_only=True):
    """A stored question is read as the form that it has."""

    kind = "check"
    takes_bounds = True

    @classmethod
    def from_json(cls, data: Json) -> Any:
        if cls is AnyCheck:
            return (GeneralCheck if "general" in data else CheckQuestion).from_json(data)
        return super().from_json(data)


class GeneralCheck(AnyCheck, frozen=True, kw_only=True):
    """Is this one potential integrable? It is not homogeneous, rational and in the plane."""

    general: Stored[Hamiltonian]
    text: Formula
    coordinates: list[str]
    momenta: list[str]  # their names
    masses: list[Formula]
    settle: dict[str, int]

    @classmethod
    def of(cls, reading: GeneralReading, bounds: Bounds) -> Self:
        return cls(
            general=Stored.of(reading.potential),
            text=reading.text,
            coordinates=list(reading.coordinates),
            momenta=list(reading.momenta),
            masses=list(reading.masses),
            settle=dict(bounds),
            label=reading.label,
        )

    @property
    def subject(self) -> str:
        return self.text

    def heading(self) -> GeneralHeading:
        return GeneralHeading(
            self.text, False, None, [], self.coordinates, self.momenta, self.masses
        )

    def with_bounds(self, bounds: Bounds) -> Self:
        own = {name: bound for name, bound in bounds.items() if name in self.settle}
        return changed(self, settle=highest(self.settle, own))
