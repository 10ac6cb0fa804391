"""What users can ask about Jacobi equations."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Annotated

from darboux.tasks.core import requests as option
from darboux.tasks.core.requests import NameList, Request, Source

if TYPE_CHECKING:
    from darboux.tasks.core.questions import Question


@dataclass(frozen=True, kw_only=True)
class JacobiRequest(Request):
    """The algebraic solutions of the Jacobi equation P dx + Q dy + R dz = 0.

    darboux jacobi "-2 y z" "3 x z" "-x y"
    """

    command = kind = "jacobi"

    form: Annotated[Sequence[Source], option.Arguments(metavar="P Q R")] = ()
    matrix: Annotated[
        Source, option.Option("The matrix, in place of the form.", "[[…],[…],[…]]")
    ] = None
    vars: Annotated[NameList, option.CommaList("The coordinates.  [default: x,y,z]", "U,V,W")] = (
        None
    )
    field: Annotated[
        Source,
        option.Expression("The minimal polynomial of a name, as in a^3 - a - 1.", "POLYNOMIAL"),
    ] = None

    def questions(self) -> list["Question"]:
        """Read the form or the matrix."""
        from darboux.tasks.methods.jacobi.reading import read_jacobi

        return [read_jacobi(self.form, self.matrix, self.vars, self.field)]


REQUESTS = (JacobiRequest,)
