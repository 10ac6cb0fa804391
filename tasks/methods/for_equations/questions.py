"""A system with the user's names for its symbols, as a question holds it."""

from collections.abc import Iterator, Sequence
from typing import TYPE_CHECKING, Any, ClassVar, Self, TypeVar

from msgspec import field

from darboux.tasks.algebra.polynomials import used_variables
from darboux.tasks.core.blocks import Block, Equation, Math, Paragraph, joined
from darboux.tasks.core.data import Formula, Shown, Stored
from darboux.tasks.core.questions import Question
from darboux.tasks.dynamics.system import System
from darboux.tasks.methods.for_equations.jobs import SystemJob

if TYPE_CHECKING:  # a worker reads no equations, and their patterns are slow to compile
    from darboux.tasks.language.first_order import SystemReading

J = TypeVar("J", bound=SystemJob)


class SystemHeading(Shown, frozen=True, kw_only=True):
    """What the JSON repeats of a system."""

    equations: list[str]
    variables: list[Formula]
    parameters: list[Formula]
    independent: Formula | None
    point: Formula | None
    right_sides: list[Formula]


class SystemQuestion(Question, frozen=True, kw_only=True):
    """A question about a system of first-order equations."""

    shown: ClassVar[type[SystemHeading]] = SystemHeading  # its fields are those of the question

    system: Stored[System]
    variables: list[str]
    parameters: list[str]
    equations: list[str]  # as they were understood: "x' = y"
    independent: str | None = None  # if the equations hold it
    point: str | None = None  # the name for the position of a movable singularity
    # For the variables that are new: "u_x = exp(I*x)".
    substitutions: list[str] = field(default_factory=list)

    @classmethod
    def of(cls, reading: "SystemReading", **own: Any) -> Self:
        return cls(
            system=Stored.of(reading.system),
            variables=list(reading.variables),
            parameters=list(reading.parameters),
            equations=reading.equations,
            independent=reading.independent,
            point=reading.point,
            substitutions=list(reading.substitutions),
            label=reading.label,
            **own,
        )

    @property
    def subject(self) -> str:
        return ", ".join((*self.equations, *self.substitutions))

    @property
    def right_sides(self) -> list[Formula]:
        return [equation.partition(" = ")[2] for equation in self.equations]

    def heading(self) -> SystemHeading:
        return self.shown(**{name: getattr(self, name) for name in self.shown.__struct_fields__})

    def own_names(self) -> Sequence[str]:
        return [*self.variables, *self.parameters]

    def for_job(self, arguments: type[J], **own: Any) -> J:
        """The arguments of a job about this system."""
        return arguments(
            system=self.system,
            variables=self.variables,
            parameters=self.parameters,
            independent=self.independent if self.point else None,
            point=self.point,
            **own,
        )

    def divisors(self) -> list[str]:
        """The factors of the denominator that hold parameters only.

        Solving for a derivative may bring one: a y'' + y' = y² is of the first order at a = 0.
        """
        system, notation = self.system.value, self.for_job(SystemJob).notation()
        factors = (factor for factor, _ in system.denominator.factor()[1])
        return notation.equations(
            f for f in factors if set(used_variables(f)) <= {*system.constants}
        )

    @property
    def for_general_parameters(self) -> str:
        """A clause for any claim that takes the parameters as symbols."""
        return ", for general values of the parameters" if self.parameters else ""


def introduce(question: SystemQuestion) -> Iterator[Block]:
    """The equations as they were understood."""
    if question.substitutions:
        pairs = (text.split(" = ") for text in question.substitutions)
        meanings = joined(Equation(name, formula) for name, formula in pairs)
        yield Paragraph(["The test is made in ", meanings, ", and its verdict is about these:"])
    for name, side in zip(question.variables, question.right_sides, strict=True):
        yield Paragraph(Equation(f"{name}'", side))
    if question.system.value.origins:
        own = joined(map(Math, question.for_job(SystemJob).notation().variables))
        yield Paragraph(["Monomials, polynomials and their degrees are those in ", own, "."])
    if question.independent:
        yield Paragraph(["independent variable ", Math(question.independent)])
    if question.parameters:
        yield Paragraph(["parameters ", joined(map(Math, question.parameters))])
    if divisors := question.divisors():
        yield Paragraph(
            [
                "These equations have the divisor or the frequency "
                if question.substitutions or question.system.value.origins
                else "These equations divide by ",
                joined(map(Math, divisors)),
                ". The answer leaves out the values at which that is 0. If your equations have a "
                "meaning there, put those values in, and ask again.",
            ]
        )
