"""The question of `classify`: about one family, or about all polynomials of one degree."""

from collections.abc import Sequence
from typing import Self

from msgspec import field

from darboux.tasks.algebra.formulas import fraction_formula, product, signed_sum
from darboux.tasks.core.data import Formula, Shown, Stored, changed
from darboux.tasks.core.questions import Question
from darboux.tasks.core.reach import Reach
from darboux.tasks.core.rows import Coverage
from darboux.tasks.dynamics.hamiltonians import Hamiltonian
from darboux.tasks.dynamics.potentials import CARTESIAN, Potential
from darboux.tasks.errors import InputError
from darboux.tasks.language import names
from darboux.tasks.language.algebraic import GeneralReading
from darboux.tasks.language.planes import read_plane
from darboux.tasks.language.reading import PotentialReading
from darboux.tasks.methods.classify import reach
from darboux.tasks.methods.classify.bounds import GENERAL_MOMENTA, GENERAL_ORDER
from darboux.tasks.methods.homogeneous.questions import class_of, with_unit_masses
from darboux.tasks.methods.homogeneous.requests import MOMENTA, ORDER
from darboux.tasks.methods.spot_checks import from_polar


class ClassifyHeading(Shown, frozen=True):
    """What the JSON repeats of the question. A sweep has no potential and no Hamiltonian."""

    potential: Formula | None  # None unless H is kinetic energy with constant masses plus V
    polar: bool
    degree: int | None  # None unless it is homogeneous, rational and in the plane
    variables: list[Formula]  # the coordinates, in which the integrals are written
    parameters: list[Formula]
    momenta: list[Formula]
    masses: list[Formula] | None
    hamiltonian: Formula | None
    lagrangian: Formula | None
    planes: list[str]  # as the user typed them


class ClassifyQuestion(Question, frozen=True, kw_only=True):
    """In exactly which cases is there a second algebraic first integral, or in space a full set?"""

    kind = "classify"

    degree: int  # 0 for a general potential
    coordinates: list[str]  # those of the text; a polar form has one
    parameters: list[str]
    potential: Stored[Potential] | None = None  # None for a sweep
    text: Formula | None = None  # the same potential, in the user's names, if H has one
    # In place of `potential`, if it is not homogeneous, rational and in the plane with unit masses.
    general: Stored[Hamiltonian] | None = None
    masses: tuple[Formula, ...] = ()
    own_momenta: tuple[str, ...] = ()
    lower_terms: bool = False  # whether a sweep has them
    real: bool = False  # whether its coefficients are real
    bounds: dict[str, int] = field(default_factory=dict)  # "momenta" and "order", if given
    energy: Formula | None = None  # H in the user's names; see `hamiltonian`
    lagrangian: Formula | None = None  # if that was typed
    planes: tuple[tuple[str, ...], ...] = ()  # equations in the ring of `general.with_momenta()`
    typed_planes: tuple[str, ...] = ()

    @classmethod
    def of(cls, reading: PotentialReading | GeneralReading, planes: Sequence[str] = ()) -> Self:
        """The question about a system that was read, with the invariant planes that were typed."""
        if isinstance(reading, GeneralReading):
            question = cls(
                degree=0,
                coordinates=list(reading.coordinates),
                parameters=list(reading.parameters),
                general=Stored.of(reading.potential),
                text=reading.text,
                masses=reading.masses,
                own_momenta=reading.momenta,
                label=reading.label,
                energy=reading.hamiltonian,
                lagrangian=reading.lagrangian,
            )
            checked = tuple(_checked_plane(text, reading, question.names) for text in planes)
            return changed(question, planes=checked, typed_planes=tuple(planes))
        refuse_planes(planes)
        question = cls(
            degree=reading.potential.k,
            coordinates=list(reading.coordinates),
            parameters=list(reading.parameters),
            potential=Stored.of(reading.potential),
            text=reading.text,
            own_momenta=reading.momenta,
            label=reading.label,
        )
        if taken := sorted({*question.momenta, *question.variables} & {*reading.parameters}):
            raise InputError(f"{taken[0]} is a variable of the integrals: rename that parameter")
        return question

    @classmethod
    def of_sweep(cls, k: int, lower_terms: bool = False, real: bool = False) -> Self:
        """The question about all polynomials of the degree k, or for k < 0 their inverses."""
        return cls(
            degree=k, coordinates=list(CARTESIAN), parameters=[], lower_terms=lower_terms, real=real
        )

    @property
    def is_sweep(self) -> bool:
        return self.potential is None and self.general is None

    @property
    def is_polar(self) -> bool:
        """Whether the text is a polar form F(z)."""
        return len(self.coordinates) == 1

    @property
    def variables(self) -> list[str]:
        """The names of the Cartesian coordinates."""
        return list(CARTESIAN) if self.is_polar else self.coordinates

    @property
    def momenta(self) -> list[str]:
        """The names of their momenta."""
        return list(self.own_momenta or names.momenta(self.variables))

    @property
    def names(self) -> dict[str, str]:
        """The user's name for each symbol of the potential."""
        groups = {"q": self.variables, "p": self.momenta, "a": self.parameters}
        return {f"{s}{j}": name for s, own in groups.items() for j, name in enumerate(own)}

    @property
    def shown_masses(self) -> list[Formula] | None:
        """One for each coordinate, if there is a potential."""
        return None if self.general and self.text is None else list(self.masses) or ["1", "1"]

    @property
    def hamiltonian(self) -> Formula | None:
        """H as one formula. Where none is stored, it is put together from V and the masses."""
        if self.energy or self.text is None:
            return self.energy
        if self.is_polar:
            potential = from_polar(self.text, self.coordinates[0], self.degree)
            return with_unit_masses(self.momenta, potential)
        if self.general is None or self.general.value.has_unit_masses:
            return with_unit_masses(self.momenta, self.text)
        # The inverse of a mass has a value also at a member for which the mass is infinite.
        names = self.general.value.spelling(self.names)
        kinetic = (
            product(fraction_formula(below, 2 * above, names), [f"{p}**2"])
            for p, (above, below) in zip(self.momenta, self.general.value.masses, strict=True)
        )
        return signed_sum([*kinetic, self.text])

    @property
    def search_bounds(self) -> dict[str, int]:
        """The `bounds`, with the usual value of each that is not given."""
        if self.general or self.lower_terms:
            return {"momenta": GENERAL_MOMENTA, "order": GENERAL_ORDER} | self.bounds
        return {"momenta": MOMENTA, "order": ORDER} | self.bounds

    @property
    def subject(self) -> str:
        if self.lower_terms:
            return f"{'real ' * self.real}{class_of(self.degree)}, with all their lower terms"
        if self.is_sweep:
            return class_of(self.degree)
        return self.text or (f"L = {self.lagrangian}" if self.lagrangian else f"H = {self.energy}")

    def heading(self) -> ClassifyHeading:
        return ClassifyHeading(
            self.text,
            self.is_polar,
            self.coverage().degree,
            self.variables,
            self.parameters,
            self.momenta,
            self.shown_masses,
            self.hamiltonian,
            self.lagrangian,
            list(self.typed_planes),
        )

    def reach(self, sized: bool = False) -> Reach | None:
        return reach.of_general(self.general.value) if self.general else None

    def coverage(self) -> Coverage:
        return Coverage(None if self.general else self.degree)


def refuse_planes(planes: Sequence[str]) -> None:
    """The routes for a homogeneous potential take none."""
    if planes:
        raise InputError(
            "a homogeneous rational potential in the plane is tested along all its straight "
            "orbits, and takes no --plane: leave it out"
        )


def _checked_plane(text: str, reading: GeneralReading, names: dict[str, str]) -> tuple[str, ...]:
    from darboux.tasks.galois.planes.given import check_plane  # few questions need it

    equations = read_plane(text, reading)
    try:
        check_plane(reading.potential, equations, names)
    except InputError as error:
        raise InputError(f'--plane "{text}": {error}') from None
    return tuple(map(str, equations))
