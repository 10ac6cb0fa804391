"""What users can ask about homogeneous potentials."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from fractions import Fraction
from typing import TYPE_CHECKING, Annotated

from darboux.tasks.core import requests as option
from darboux.tasks.core.requests import NameList, Request, Sequel, Source, in_range
from darboux.tasks.errors import InputError

if TYPE_CHECKING:
    from darboux.tasks.core.questions import Question

MOMENTA = 10  # the degree in the momenta up to which an integral is sought
ORDER = 7  # of the highest variational equation; below 2 there are none
MOST_EIGENVALUES = 200
Criteria = Annotated[
    NameList, option.CommaList("Some of table,order2,jordan,improper.  [default: all]", "LIST")
]


@dataclass(frozen=True, kw_only=True)
class SweepRequest(Request):
    """Conditions for all homogeneous polynomials of some degrees.

    DEGREES are numbers or ranges: 8 9, or 3-9.
    """

    command, kind = "sweep", "conditions"

    degrees: Annotated[Sequence[Source], option.Arguments()]
    inverse: Annotated[bool, option.Flag("The inverses of the polynomials.")] = False
    criteria: Criteria = None

    def questions(self) -> Iterator["Question"]:
        from darboux.tasks.language.degrees import read_degrees
        from darboux.tasks.methods.homogeneous.questions import ConditionsQuestion

        degrees = [-abs(k) if self.inverse else k for k in read_degrees(self.degrees)]
        if not degrees:
            raise InputError("a sweep needs a degree, as in 'sweep 8 9' or 'sweep 3-9'")
        return (ConditionsQuestion.of_sweep(k, self.criteria) for k in dict.fromkeys(degrees))

    @property
    def is_single(self) -> bool:
        return False


@dataclass(frozen=True, kw_only=True)
class OfPotentials(option.PotentialsRequest):
    """Potentials, and the criteria to apply to them."""

    criteria: Criteria = None


@dataclass(frozen=True, kw_only=True)
class ConditionsRequest(OfPotentials):
    """Conditions on the parameters of a family of potentials.

    darboux conditions "x^4 + a x^2 y^2 + b y^4"
    """

    command, kind, table = "conditions", "conditions", "family"

    def questions(self) -> list["Question"]:
        from darboux.tasks.language.lists import for_each_potential
        from darboux.tasks.language.reading import read_potential

        def question(source: Source) -> "Question":
            read = read_potential(source, polar=self.polar, degree=self.degree, variables=self.vars)
            # Only now, since an input error must not wait for the mathematics to load.
            from darboux.tasks.methods.homogeneous.questions import ConditionsQuestion

            return ConditionsQuestion.of(read, self.criteria)

        return for_each_potential(question, self.potential, self.file, self.encoding, self.vars)

    @property
    def is_single(self) -> bool:
        return False


@dataclass(frozen=True, kw_only=True)
class SettlingOptions(option.Options):
    """The options that bound the searches."""

    momenta: Annotated[
        int, option.Integer(f"Seek integrals up to this degree in them.  [default: {MOMENTA}]", "N")
    ] = MOMENTA
    order: Annotated[
        int, option.Integer(f"The highest variational equation.  [default: {ORDER}]", "N")
    ] = ORDER

    def bounds(self) -> dict[str, int]:
        return {
            "momenta": in_range(self.momenta, "momenta", 0, 100),
            "order": in_range(self.order, "order", 0, 20),
        }


@dataclass(frozen=True, kw_only=True)
class SpectraRequest(Request):
    """The multisets of table eigenvalues with Σ 1/(λ-k) = C."""

    command = kind = "spectra"

    degree: Annotated[int, option.Integer("The degree k.", "K")]
    count: Annotated[int, option.Integer("The number of eigenvalues.", "P")]
    sum: Annotated[str, option.Quantity("A fraction, such as -1/9.", "C")]

    def questions(self) -> list["Question"]:
        from darboux.tasks.dynamics.potentials import require_degree
        from darboux.tasks.language.reading import check_degree
        from darboux.tasks.methods.homogeneous.questions import SpectraQuestion

        check_degree(self.degree)
        require_degree(self.degree)
        in_range(self.count, "the count", 0, MOST_EIGENVALUES)
        text = self.sum.strip().replace("−", "-").replace(" ", "")
        if not re.fullmatch(r"[+-]?(\d{1,1000}(/\d{1,1000})?|\d{0,1000}\.\d{1,1000})", text):
            raise InputError(f"the sum must be a rational number such as -1/9, not {self.sum!r}")
        try:
            return [SpectraQuestion(self.degree, self.count, Fraction(text))]
        except ZeroDivisionError:
            raise InputError(f"zero denominator in the sum {text}") from None


@dataclass(frozen=True, kw_only=True)
class SettleRequest(SettlingOptions, Sequel):
    """Find an integral for each normal form, or prove that it has none.

    CAMPAIGN is an id or a name; the default is the latest.
    """

    command = "settle"


REQUESTS = (SweepRequest, ConditionsRequest, SpectraRequest, SettleRequest)
