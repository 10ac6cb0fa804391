"""The two forms of the question of `check`."""

from typing import Any, Self

from darboux.tasks.core.data import Formula, Json, Shown, Stored, changed
from darboux.tasks.core.jobs import Bounds, highest
from darboux.tasks.core.questions import Question
from darboux.tasks.dynamics.hamiltonians import Hamiltonian
from darboux.tasks.methods.classify.questions import ClassifyQuestion
from darboux.tasks.methods.homogeneous.questions import CheckQuestion


class GeneralHeading(Shown, frozen=True):
    """The keys of a homogeneous potential's heading, and the names that the integrals use."""

    potential: Formula | None
    polar: bool
    degree: int | None
    criteria: list[str]
    variables: list[Formula]
    momenta: list[Formula]
    masses: list[Formula] | None
    hamiltonian: Formula | None
    lagrangian: Formula | None
    planes: list[str]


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
    """Is this one system integrable? It is no homogeneous rational potential in the plane.

    Its fields are those of a `ClassifyQuestion`.
    """

    general: Stored[Hamiltonian]
    text: Formula | None
    coordinates: list[str]
    momenta: list[str]  # their names
    masses: list[Formula]
    settle: dict[str, int]
    energy: Formula | None = None
    lagrangian: Formula | None = None
    planes: tuple[tuple[str, ...], ...] = ()
    typed_planes: tuple[str, ...] = ()

    @classmethod
    def of(cls, asked: ClassifyQuestion, bounds: Bounds) -> Self:
        assert asked.general is not None
        return cls(
            general=asked.general,
            text=asked.text,
            coordinates=asked.coordinates,
            momenta=asked.momenta,
            masses=list(asked.masses),
            settle=dict(bounds),
            label=asked.label,
            energy=asked.energy,
            lagrangian=asked.lagrangian,
            planes=asked.planes,
            typed_planes=asked.typed_planes,
        )

    def as_family(self) -> ClassifyQuestion:
        """The same question for `classify`, about a family with one member."""
        return ClassifyQuestion(
            degree=0,
            coordinates=self.coordinates,
            parameters=[],
            general=self.general,
            text=self.text,
            masses=tuple(self.masses),
            own_momenta=tuple(self.momenta),
            bounds=self.settle,
            energy=self.energy,
            lagrangian=self.lagrangian,
            planes=self.planes,
            typed_planes=self.typed_planes,
        )

    @property
    def subject(self) -> str:
        return self.as_family().subject

    def heading(self) -> GeneralHeading:
        return GeneralHeading.from_json(self.as_family().heading().to_json() | {"criteria": []})

    def with_bounds(self, bounds: Bounds) -> Self:
        own = {name: bound for name, bound in bounds.items() if name in self.settle}
        return changed(self, settle=highest(self.settle, own))
