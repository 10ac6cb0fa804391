"""The potential that is sought is read as `classify` reads it. For a page, that is a job too."""

from typing import Any

from darboux.tasks.algebra.engines import Engines
from darboux.tasks.core.data import Data
from darboux.tasks.core.jobs import kind
from darboux.tasks.language.general import read_any_potential
from darboux.tasks.methods.classify.questions import ClassifyQuestion


class TypedPotential(Data, frozen=True):
    """A potential as it was given, with the options that describe it."""

    source: Any
    polar: bool
    degree: int | None
    variables: Any

    def question(self) -> ClassifyQuestion:
        reading = read_any_potential(
            self.source, polar=self.polar, degree=self.degree, variables=self.variables
        )
        return ClassifyQuestion.of(reading)


@kind("reading of a potential", version=2)
def read(typed: TypedPotential, engines: Engines) -> ClassifyQuestion:
    return typed.question()
