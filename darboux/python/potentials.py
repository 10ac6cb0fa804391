"""The results about homogeneous potentials."""

from collections.abc import Sequence
from typing import Any, Literal, TypeAlias

from darboux.pictures.choice import Values, picture_of
from darboux.pictures.picture import Picture
from darboux.python.result import Answer, Expression, Part, Symbols
from darboux.tasks.language.expressions import expression_of
from darboux.tasks.methods.homogeneous import answers

Verdict: TypeAlias = Literal["integrable", "not integrable", "open"]


class NormalForm(Part, of=answers.NormalFormShown):
    """One potential, which stands for all its rotations, multiples and Galois conjugates."""

    F: Expression  # the polar form, in z
    potential: Expression  # the same function in x and y
    minimal_polynomial: Expression | None  # of `generator`, if the form holds that symbol
    generator: Expression
    free: tuple[Expression, ...]  # the parameters of a curve of potentials
    verdict: Verdict
    reason: str | None  # None until the campaign is settled
    integral: Expression | None  # in x, y, px and py

    @property
    def members(self) -> int | None:
        """How many potentials an implicit form stands for; None for any other form."""
        return int(self._data.implicit.members) if self._data.implicit else None

    @property
    def equations(self) -> tuple[Expression, ...]:
        """The equations that bind the symbols of an implicit form. Any other form has none."""
        return tuple(self._converted(self._data.implicit.equations if self._data.implicit else []))

    def plot(self) -> Picture:
        """The zeros, poles and Darboux points of F."""
        from darboux.pictures.roots import roots_picture

        return roots_picture(self._whole.degree, self._data)


class Stratum(Part, of=answers.StratumShown):
    """The potentials with one pattern of zeros and poles, and one list of eigenvalues."""

    k0: int | None  # the exponent of F at 0; None for F = 0
    kinf: int | None  # and at infinity
    multiplicities: tuple[int, ...]
    exceptional: bool
    spectrum: tuple[Expression, ...] | None  # ascending; None if it is exceptional
    verdict: Verdict
    normal_forms: tuple[NormalForm, ...]

    def __init__(self, data: Any, symbols: Symbols, whole: Any = None) -> None:
        super().__init__(data, {}, whole)  # the x and y of a normal form are not the caller's

    @property
    def degree(self) -> int:
        return int(self._whole.degree)


class Component(Part, of=answers.ComponentShown):
    """An irreducible set of parameters, by the reduced Gröbner basis of its prime ideal."""

    ideal: tuple[Expression, ...]
    dimension: int
    exceptional: bool
    implicit: bool  # whether its ideal is too large to write out; `ideal` is then empty


class Conditions(Answer, of=answers.ConditionsAnswer):
    """The answer for a family or a sweep: it can be integrable only on its `components`."""

    potential: Expression  # as it was understood; in z if it was given in polar form
    degree: int
    parameters: tuple[Expression, ...]
    strata: tuple[Stratum, ...]
    components: tuple[Component, ...]
    _shown_if_incomplete = ("strata", "components")

    def plot(self) -> Picture:
        """The components of a family with one or two parameters."""
        return picture_of(self._solved)


class Check(Answer, of=answers.CheckAnswer):
    """The verdict on one potential or Hamiltonian."""

    hamiltonian: Expression
    potential: Expression | None  # None unless H is kinetic energy with constant masses plus V
    variables: tuple[Expression, ...]
    momenta: tuple[Expression, ...]
    degree: int | None  # None unless it is homogeneous, rational and in the plane
    verdict: Verdict
    reason: str
    meromorphic: bool  # whether meromorphic integrals are ruled out too
    integral: Expression | None
    integrals: tuple[Expression, ...]  # those beside H: one in the plane, n - 1 in n dimensions
    spectrum: tuple[Expression, ...] | None  # the rational eigenvalues, ascending
    k0: int | None
    kinf: int | None
    multiplicities: tuple[int, ...]
    exceptional: bool
    _shown_if_incomplete = ("spectrum", "k0", "kinf", "multiplicities", "exceptional")

    @property
    def other_eigenvalues(self) -> tuple[tuple[Expression, int], ...]:
        """Minimal polynomials in t, each with the multiplicity of its roots."""
        others = self._found().other_eigenvalues
        return tuple((expression_of(e.minimal_polynomial), e.multiplicity) for e in others)

    def plot(
        self, *, energy: object = None, line: str | None = None, values: Values = None
    ) -> Picture:
        """A Poincaré section, which proves nothing. `values` are those of cyclic momenta."""
        return picture_of(self._solved, energy=energy, values=values, line=line)


class Spectra(Answer, Sequence[tuple[Expression, ...]], of=answers.SpectraAnswer):
    """A sequence of spectra, each a tuple of rationals."""

    spectra: tuple[tuple[Expression, ...], ...]

    def __len__(self) -> int:
        return len(self.spectra)

    def __getitem__(self, index: Any) -> Any:
        return self.spectra[index]
