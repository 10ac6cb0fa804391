"""What users can ask of the search for integrals in an ansatz."""

import re
from dataclasses import dataclass
from typing import TYPE_CHECKING, Annotated

from darboux.tasks.core import requests as option
from darboux.tasks.core.requests import NameList, positive_number
from darboux.tasks.errors import InputError
from darboux.tasks.methods.for_equations.requests import HIGHEST_ORDER, DynamicsRequest

if TYPE_CHECKING:
    from darboux.tasks.core.questions import Question

_WAYS = ("auto", "series", "direct")


@dataclass(frozen=True, kw_only=True)
class IntegralsRequest(DynamicsRequest):
    """The first integrals that are combinations of monomials, up to a weight.

    darboux integrals --potential "2x^3 + x y^2"
    darboux integrals --potential "a x^3 + x y^2" --cases
    """

    command = kind = "integrals"

    weight: Annotated[
        str | None,
        option.Quantity("The highest weight.  [default: the largest Kowalevski exponent]", "W"),
    ] = None
    weights: Annotated[
        NameList,
        option.CommaList("The weights of the variables.  [default: of a balance]", "A,B,…"),
    ] = None
    method: Annotated[str, option.Words("auto, series or direct.  [default: auto]", "NAME")] = (
        "auto"
    )
    cases: Annotated[
        bool,
        option.Flag("Also find the special values of the parameters that have more integrals."),
    ] = False

    def questions(self) -> list["Question"]:
        """Read the equations, and check the weights and the method."""
        from darboux.tasks.dynamics.wave_notation import notation_of
        from darboux.tasks.language.first_order import Purpose
        from darboux.tasks.methods.integrals.questions import IntegralsQuestion

        if self.method not in _WAYS:
            raise InputError(f"the method is one of {', '.join(_WAYS)}, not {self.method!r}")
        weight = weights = None
        if self.weight is not None:
            # The weights of left series are negative. The ansatz has them with the other sign.
            weight = positive_number(self.weight.lstrip("-−"), "the weight", HIGHEST_ORDER)
        reading, given = self.reading(Purpose.INTEGRALS), self.weights
        if self.cases and not reading.parameters:
            raise InputError("--cases seeks special values of the parameters, and there is none")
        system = reading.system
        owners = [k for k, c in system.origins if c]
        if self.cases and any(
            owners.count(k) > 1 and not system.field.has(c) for k, c in system.origins
        ):
            raise InputError(
                "--cases does not take a parameter in one of several frequencies of a variable: "
                "its special values would tie their exponentials together"
            )
        if given is not None:
            listed = re.split(r"[,\s]+", given.strip()) if isinstance(given, str) else given
            if len(listed) != system.dimension:
                names = ", ".join(
                    notation_of(system, reading.variables, reading.parameters).variables
                )
                raise InputError(f"--weights takes one number for each of {names}")
            what = "the weight of a variable"
            weights = [positive_number(str(w), what, HIGHEST_ORDER) for w in listed]
        energy = [list(monomial) for monomial in reading.energy]
        own = {"weight": weight, "weights": weights, "method": self.method, "energy": energy}
        return [IntegralsQuestion.of(reading, cases=self.cases, **own)]


REQUESTS = (IntegralsRequest,)
