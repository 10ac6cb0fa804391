"""The question about a linear equation of order two."""

from collections.abc import Sequence

from darboux.tasks.algebra.formulas import product, signed_sum
from darboux.tasks.core.data import Formula, Shown, Stored
from darboux.tasks.core.questions import Question
from darboux.tasks.dynamics.linear_equations import Form, LinearEquation
from darboux.tasks.dynamics.typed_equations import ChangeOfVariable, TypedEquation


class KovacicHeading(Shown, frozen=True):
    """What the JSON repeats of the equation."""

    equations: list[str]
    form: Form
    unknowns: list[Formula]
    independent: Formula
    parameters: list[Formula]
    coefficients: list[Formula]
    change: ChangeOfVariable | None


class KovacicQuestion(Question, frozen=True):
    """Which Liouvillian solutions has this equation, and for which parameters?"""

    kind = "kovacic"

    equation: Stored[LinearEquation]
    typed: TypedEquation
    members: int  # how many values of each arithmetic condition are followed

    @property
    def sides(self) -> list[tuple[str, Formula]]:
        """Each equation, solved for its highest derivative unless that has a coefficient."""
        names, given = self.typed.unknowns, self.typed.coefficients
        y = names[0]
        if self.typed.form == Form.SCALAR:
            return [(_combination(given, [f"{y}''", f"{y}'", y]), "0")]
        if self.typed.form == Form.RICCATI:
            return [(f"{y}'", _combination(given[::-1], [f"{y}**2", y, ""]))]
        return [
            (f"{v}'", _combination(given[2 * j : 2 * j + 2], names)) for j, v in enumerate(names)
        ]

    @property
    def equations(self) -> list[str]:
        return [f"{left} = {right}" for left, right in self.sides]

    @property
    def subject(self) -> str:
        return ", ".join(self.equations)

    def heading(self) -> KovacicHeading:
        own = {name: getattr(self.typed, name) for name in self.typed.__struct_fields__}
        return KovacicHeading(self.equations, **own)

    def own_names(self) -> Sequence[str]:
        return [*self.typed.unknowns, self.typed.independent, *self.typed.parameters]


def _combination(coefficients: Sequence[Formula], terms: Sequence[str]) -> str:
    pairs = zip(coefficients, terms, strict=True)
    return signed_sum(product(c, [term]) for c, term in pairs if c != "0")
