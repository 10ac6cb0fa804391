"""What users can ask of `classify`."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Annotated

from darboux.tasks.core import requests as option
from darboux.tasks.core.requests import PotentialsRequest, Source
from darboux.tasks.errors import InputError
from darboux.tasks.methods.classify.bounds import GENERAL_MOMENTA, GENERAL_ORDER
from darboux.tasks.methods.homogeneous.requests import MOMENTA, ORDER, SettlingOptions

if TYPE_CHECKING:
    from darboux.tasks.methods.classify.questions import ClassifyQuestion

HIGHEST_SWEEP = 1_000
HIGHEST_WITH_LOWER_TERMS = 9


@dataclass(frozen=True, kw_only=True)
class SearchBounds(option.Options):
    """How far and where `classify` and `check` search, before they leave a case open."""

    momenta: Annotated[
        int | None,
        option.Integer(
            "Seek integrals up to this degree in them.  "
            f"[default: {MOMENTA} if V is homogeneous, else {GENERAL_MOMENTA}]",
            "N",
        ),
    ] = None
    order: Annotated[
        int | None,
        option.Integer(
            "The highest variational equation.  "
            f"[default: {ORDER} if V is homogeneous, else {GENERAL_ORDER}]",
            "N",
        ),
    ] = None
    plane: Annotated[
        Sequence[str],
        option.Repeated('An invariant plane to test: "y = 0, py = 0". Repeatable.', "EQUATIONS"),
    ] = ()

    def given_bounds(self) -> dict[str, int]:
        """Those that the user has set."""
        checked = SettlingOptions.of(momenta=self.momenta, order=self.order).bounds()
        return {name: value for name, value in checked.items() if getattr(self, name) is not None}


@dataclass(frozen=True, kw_only=True)
class ClassifyRequest(SearchBounds, PotentialsRequest):
    """The cases in which a potential or a Hamiltonian is integrable, with their integrals.

    darboux classify "x^4 + a x^2 y^2 + y^4"
    darboux classify "(A x^2 + B y^2)/2 + d x^2 y - C y^3/3"
    darboux classify "H = (p_r^2/(1 + mu) + p_theta^2/r^2)/2 + r (mu - cos(theta))"
    darboux classify --sweep 3-40
    """

    command = kind = "classify"

    sweep: Annotated[
        Source, option.CommaList("All homogeneous polynomials of these degrees: 3-9,16.", "DEGREES")
    ] = None
    inverse: Annotated[bool, option.Flag("With --sweep: the inverses of the polynomials.")] = False
    lower_terms: Annotated[bool, option.Flag("With --sweep: add all terms of lower degree.")] = (
        False
    )
    real: Annotated[bool, option.Flag("With --lower-terms: real coefficients only.")] = False

    def questions(self) -> list["ClassifyQuestion"]:
        from darboux.tasks.core.data import changed
        from darboux.tasks.language.general import read_any_potential
        from darboux.tasks.language.lists import for_each_potential
        from darboux.tasks.methods.classify.questions import ClassifyQuestion

        if self.real and not self.lower_terms:
            raise InputError("--real goes with --sweep and --lower-terms")
        bounds = self.given_bounds()
        if self.sweep is not None:
            if bounds and not self.lower_terms:
                raise InputError(
                    f"a homogeneous sweep is decided without a bound: leave out --{min(bounds)}"
                )
            sweeps = (
                ClassifyQuestion.of_sweep(k, self.lower_terms, self.real) for k in self._degrees()
            )
            return [changed(sweep, bounds=bounds) for sweep in sweeps]
        if self.lower_terms:
            raise InputError("--lower-terms goes with --sweep, as in --sweep 3 --lower-terms")
        if self.inverse:
            raise InputError("--inverse goes with --sweep: for a potential P, type 1/(P)")
        if not self.potential and self.file is None:
            raise InputError("give a potential, in quotes, or --file, or --sweep with its degrees")

        def question(source: Source) -> ClassifyQuestion:
            reading = read_any_potential(
                source, polar=self.polar, degree=self.degree, variables=self.vars
            )
            return changed(ClassifyQuestion.of(reading, self.plane), bounds=bounds)

        return for_each_potential(question, self.potential, self.file, self.encoding, self.vars)

    def _degrees(self) -> list[int]:
        """Those of the sweep, each once. The inverses have negative ones."""
        from darboux.tasks.language.degrees import read_degrees

        if self.potential:
            raise InputError(
                "--sweep takes no potential. Join several degrees by commas, as in --sweep 8,9"
            )
        others = {"file": self.file, "encoding": self.encoding, "degree": self.degree}
        others |= {"vars": str(self.vars) if self.vars else None, "polar": self.polar or None}
        others["plane"] = str(self.plane) if self.plane else None
        if given := [name for name, value in others.items() if value is not None]:
            raise InputError(f"--{given[0]} is for a potential, and does not go with --sweep")
        degrees = [
            -abs(k) if self.inverse else k for k in read_degrees([self.sweep], HIGHEST_SWEEP)
        ]
        if not degrees:
            raise InputError("--sweep needs a degree, as in --sweep 8 or --sweep 3-40")
        if low := [k for k in degrees if abs(k) < 3]:
            raise InputError(
                f"--sweep begins at the degree 3, and {low[0]} was given. Below that, type the "
                'general potential, as in darboux classify "a x^2 + b x y + c y^2"'
            )
        if self.lower_terms and not 0 < min(degrees) <= max(degrees) <= HIGHEST_WITH_LOWER_TERMS:
            raise InputError(
                f"--lower-terms takes polynomials of the degrees 3 to {HIGHEST_WITH_LOWER_TERMS}, "
                "and not their inverses"
            )
        return list(dict.fromkeys(degrees))

    @property
    def is_single(self) -> bool:
        return False


REQUESTS = (ClassifyRequest,)
