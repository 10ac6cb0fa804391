"""What users can ask of `check`."""

from dataclasses import dataclass
from typing import TYPE_CHECKING

from darboux.tasks.core.requests import Source
from darboux.tasks.errors import InputError
from darboux.tasks.methods.classify.bounds import GENERAL_MOMENTA, GENERAL_ORDER
from darboux.tasks.methods.classify.requests import SearchBounds
from darboux.tasks.methods.homogeneous.requests import MOMENTA, ORDER, OfPotentials

if TYPE_CHECKING:
    from darboux.tasks.core.questions import Question


@dataclass(frozen=True, kw_only=True)
class CheckRequest(SearchBounds, OfPotentials):
    """The verdict on one potential or Hamiltonian, and its reason.

    darboux check "x^2 y - y^3/3"
    darboux check "(x^2 + y^2)/2 + x^2 y - y^3/3"
    darboux check "L = (theta'^2 + sin(theta)^2 phi'^2)/2 + cos(theta)"
    """

    command = kind = "check"

    def questions(self) -> list["Question"]:
        from darboux.tasks.language.algebraic import GeneralReading
        from darboux.tasks.language.general import read_any_potential
        from darboux.tasks.language.lists import for_each_potential
        from darboux.tasks.methods.check.questions import GeneralCheck
        from darboux.tasks.methods.classify.questions import ClassifyQuestion, refuse_planes
        from darboux.tasks.methods.homogeneous.questions import CheckQuestion

        usual = {"momenta": MOMENTA, "order": ORDER} | self.given_bounds()
        general = {"momenta": GENERAL_MOMENTA, "order": GENERAL_ORDER} | self.given_bounds()

        def question(source: Source) -> "Question":
            reading = read_any_potential(
                source, polar=self.polar, degree=self.degree, variables=self.vars, family=False
            )
            if not isinstance(reading, GeneralReading):
                refuse_planes(self.plane)
                return CheckQuestion.of(reading, self.criteria, usual)
            if self.criteria is not None:
                raise InputError(
                    "--criteria is for a homogeneous rational potential in the plane: leave it out"
                )
            return GeneralCheck.of(ClassifyQuestion.of(reading, self.plane), general)

        return for_each_potential(question, self.potential, self.file, self.encoding, self.vars)

    @property
    def is_single(self) -> bool:
        return len(self.potential) == 1


REQUESTS = (CheckRequest,)
