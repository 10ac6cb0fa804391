"""The question about a Jacobi equation."""

from collections.abc import Sequence

from darboux.tasks.core.data import Formula, Shown, Stored
from darboux.tasks.core.questions import Question
from darboux.tasks.dynamics.system import System


class JacobiHeading(Shown, frozen=True):
    """What the JSON repeats of the equation."""

    form: list[Formula]
    matrix: list[list[Formula]]
    variables: list[Formula]
    generator: Formula | None
    minimal_polynomial: Formula | None


class JacobiQuestion(Question, frozen=True):
    """Which algebraic curves solve P dx + Q dy + R dz = 0?"""

    kind = "jacobi"

    system: Stored[System]  # the canonical vector field, which is linear
    form: list[Formula]  # P, Q and R
    matrix: list[list[Formula]]  # of that vector field
    variables: list[str]
    generator: str | None  # the name of an algebraic number in the coefficients
    minimal_polynomial: Formula | None

    @property
    def subject(self) -> str:
        """The form as one line of text."""
        parts = zip(self.form, self.variables, strict=True)
        return " + ".join(f"({p})*d{name}" for p, name in parts)

    def heading(self) -> JacobiHeading:
        """What the JSON repeats of the question."""
        number = self.generator, self.minimal_polynomial
        return JacobiHeading(self.form, self.matrix, self.variables, *number)

    def own_names(self) -> Sequence[str]:
        """The names that the user gave to the coordinates."""
        return self.variables
