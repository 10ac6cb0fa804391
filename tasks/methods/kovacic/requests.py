"""What users can ask about linear equations of order two."""

from dataclasses import dataclass
from typing import TYPE_CHECKING, Annotated

from darboux.tasks.core import requests as option
from darboux.tasks.core.requests import in_range
from darboux.tasks.methods.for_equations.requests import SystemRequest

if TYPE_CHECKING:
    from darboux.tasks.core.questions import Question

MEMBERS, _MOST_MEMBERS = 3, 100


@dataclass(frozen=True, kw_only=True)
class KovacicRequest(SystemRequest):
    """Solve a linear equation of order two in closed form, and say for which parameters.

    darboux kovacic "y'' = (x^2 - a) y"
    """

    command = kind = "kovacic"

    members: Annotated[
        int, option.Integer("How many values of each arithmetic condition are solved.", "N")
    ] = MEMBERS
    file: Annotated[
        str | None, option.File("A list of equations; - is standard input.", "PATH")
    ] = None

    def questions(self) -> list["Question"]:
        """Read the equation, or each of a list."""
        from darboux.tasks.core.data import Stored
        from darboux.tasks.language.linear_equations import read_linear_problems
        from darboux.tasks.methods.kovacic.questions import KovacicQuestion

        members = in_range(self.members, "--members", 0, _MOST_MEMBERS)
        names = self.parameters, self.independent
        return [
            KovacicQuestion(Stored.of(found.equation), found.typed, members, label=found.label)
            for found in read_linear_problems(self.equations, self.file, self.encoding, *names)
        ]

    @property
    def is_single(self) -> bool:
        """Several arguments may be one system, or a list."""
        return self.file is None and (len(self.equations) < 2 or len(self.questions()) == 1)


REQUESTS = (KovacicRequest,)
